//! A whole design: which modules go in which output file, and what Verilog calls them.

use rustc_hash::{FxHashMap, FxHashSet};
use virdant_hir::{
    Applied, ComponentKind, Db, File, Item, ItemKind, Name, body, diagnostics,
    foreign::verilog_name, items, package_docs,
};

use crate::Style;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Design {
    pub files: Vec<File>,
    /// Where two 2024 packages use one name, this one's module keeps it.
    pub entry: Option<File>,
    /// Keep only what this module needs.
    pub top: Option<Item>,
}

/// One output file.
#[derive(Debug)]
pub struct Unit {
    pub file: File,
    pub package: Name,
    pub is_library: bool,
    pub docs: Option<String>,
    /// The `ext` modules whose Verilog this file includes.
    pub includes: Vec<Name>,
    pub modules: Vec<Applied>,
}

fn modules_of(db: &dyn Db, file: File) -> impl Iterator<Item = Item> {
    items(db, file).iter().copied().filter(move |item| item.kind(db) == ItemKind::Module)
}

fn is_generic(db: &dyn Db, item: Item) -> bool {
    !item.info(db).generics.is_empty()
}

/// The modules that `roots` lead to, themselves included. It follows only the instances that `follows` accepts.
fn instantiated(db: &dyn Db, roots: Vec<Applied>, follows: impl Fn(Item) -> bool) -> Vec<Applied> {
    let mut seen: FxHashSet<Applied> = roots.iter().cloned().collect();
    let mut all = roots;
    let mut done = 0;
    while let Some(parent) = all.get(done).cloned() {
        done += 1;
        // The Verilog of an `ext` module comes from elsewhere, whatever its body holds.
        for component in
            body(db, parent.item).components.iter().filter(|_| !parent.item.info(db).is_ext)
        {
            if let ComponentKind::Instance { module: Some(module), .. } = &component.kind
                && follows(module.item)
            {
                all.extend(
                    module.substitute(parent.args()).filter(|module| seen.insert(module.clone())),
                );
            }
        }
    }
    all
}

impl Design {
    /// The output files, for a design with no errors.
    pub fn units(&self, db: &dyn Db) -> Vec<Unit> {
        let builtin = db.library().builtin;
        let has_builtin = self.files.iter().any(|&file| Style::of(db, file) == Style::Escaped);
        let files: Vec<File> =
            self.files.iter().copied().chain(has_builtin.then_some(builtin)).collect();
        let needed = match self.top {
            Some(top) => instantiated(db, vec![Applied::plain(top)], |_| true),
            None => plain_and_generic(db, &files),
        };
        let mut by_file: FxHashMap<File, Vec<Applied>> = FxHashMap::default();
        needed
            .into_iter()
            .for_each(|module| by_file.entry(module.item.file(db)).or_default().push(module));
        let mut included = FxHashSet::default();
        let mut units = Vec::new();
        for file in files {
            let is_always_written = file == builtin
                || (self.top.is_none()
                    && (Style::of(db, file) == Style::Plain
                        || modules_of(db, file).next().is_some()));
            if let Some(modules) =
                by_file.remove(&file).or_else(|| is_always_written.then(Vec::new))
            {
                let mut unit = Unit::new(db, file, modules);
                unit.includes.retain(|name| included.insert(name.clone()));
                units.push(unit);
            }
        }
        units
    }

    /// The output for one file that has no errors, nor has any that it uses. Other files may have some.
    pub fn unit(&self, db: &dyn Db, file: File) -> Unit {
        let is_sound =
            |other: &File| !diagnostics(db, *other).iter().any(|found| found.blocks_build());
        let mut users = vec![file];
        if modules_of(db, file).any(|module| is_generic(db, module)) {
            users
                .extend(self.files.iter().copied().filter(|other| *other != file).filter(is_sound));
        }
        let modules =
            plain_and_generic(db, &users).into_iter().filter(|module| module.item.file(db) == file);
        Unit::new(db, file, modules.collect())
    }
}

/// Every plain module of these files, and the generic ones under each argument list that those lead to.
fn plain_and_generic(db: &dyn Db, files: &[File]) -> Vec<Applied> {
    let plain = files
        .iter()
        .flat_map(|&file| modules_of(db, file))
        .filter(|&module| !is_generic(db, module));
    instantiated(db, plain.map(Applied::plain).collect(), |module| is_generic(db, module))
}

impl Unit {
    fn new(db: &dyn Db, file: File, mut modules: Vec<Applied>) -> Unit {
        modules
            .sort_by_cached_key(|module| (module.item.position(db), module.display_args(db, None)));
        let (external, modules): (Vec<_>, Vec<_>) =
            modules.into_iter().partition(|module| module.item.info(db).is_ext);
        let style = Style::of(db, file);
        let includes = external
            .iter()
            .filter(|_| style == Style::Plain)
            .map(|module| module.item.name(db).clone())
            .collect();
        let is_library = db.library().contains(file);
        let docs = package_docs(db, file).filter(|_| !is_library);
        Unit { file, package: file.name(db).clone(), is_library, docs, includes, modules }
    }
}

/// The Verilog names of a design's modules.
pub struct ModuleNames {
    /// The 2024 modules that cannot keep their names.
    renamed: FxHashMap<Item, String>,
}

impl ModuleNames {
    pub fn new(db: &dyn Db, design: &Design) -> ModuleNames {
        let mut renamed = FxHashMap::default();
        if design.files.iter().all(|&file| Style::of(db, file) == Style::Escaped) {
            return ModuleNames { renamed };
        }
        let mut users: FxHashMap<String, usize> = FxHashMap::default();
        let mut fixed = FxHashSet::default();
        let mut movable = Vec::new();
        for (file, &item) in design
            .files
            .iter()
            .flat_map(|&file| items(db, file).iter().map(move |item| (file, item)))
        {
            let (info, is_plain) = (item.info(db), Style::of(db, file) == Style::Plain);
            if matches!(info.kind, ItemKind::Module | ItemKind::Function)
                && (is_plain || info.is_export)
            {
                *users.entry(info.name.to_string()).or_default() += 1;
                if info.is_ext || info.is_export {
                    _ = fixed.insert(&info.name)
                } else {
                    movable.push((file, item))
                }
            }
        }
        let entry = design.entry.or(design.top.map(|top| top.file(db)));
        movable.retain(|(file, item)| {
            fixed.contains(item.name(db))
                || (users[item.name(db).as_str()] > 1 && Some(*file) != entry)
        });
        for (file, item) in movable {
            let mut name = format!("{}__{}", file.name(db), item.name(db));
            while users.insert(name.clone(), 1).is_some() {
                name.push('_');
            }
            renamed.insert(item, name);
        }
        ModuleNames { renamed }
    }

    /// Not yet escaped.
    pub fn of(&self, db: &dyn Db, module: &Applied) -> String {
        self.renamed.get(&module.item).cloned().unwrap_or_else(|| verilog_name(db, module))
    }
}
