//! A whole design, and which of its modules go in which output file.

use rustc_hash::{FxHashMap, FxHashSet};
use virdant_hir::{
    Applied, Arg, Db, File, Item, ItemKind, Layouts, Name,
    queries::{diagnostics, items},
    reachable,
};
use virdant_netlist::submodules;

use crate::style::Style;

/// Files that are built together.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Design {
    pub files: Vec<File>,
    /// Where two 2024 packages use one name, this one's module keeps it.
    pub entry: Option<File>,
    /// If set, only this module and those below it are written.
    pub top: Option<Item>,
}

/// What goes in the output file of one package.
pub(crate) struct Unit {
    pub(crate) file: File,
    /// Any file of the design. A package of the library has no manifest, so this file's manifest
    /// decides how its types are laid out.
    pub(crate) user: File,
    /// The `ext` modules whose hand-written Verilog this file includes.
    pub(crate) includes: Vec<Name>,
    /// In source order. A generic module is here once for each list of arguments in use.
    pub(crate) modules: Vec<Applied>,
}

impl Design {
    /// The output files, for a design with no errors.
    pub(crate) fn units(&self, db: &dyn Db) -> Vec<Unit> {
        let mut files = self.files.clone();
        if files.iter().any(|&file| Style::of(db, file) == Style::Escaped) {
            files.push(db.library().builtin);
        }
        let needed = match self.top {
            Some(top) => reachable([Applied::plain(top)], |module| submodules(db, module)),
            None => all_modules(db, &files, |_| true),
        };
        let mut modules_by_file: FxHashMap<File, Vec<Applied>> = FxHashMap::default();
        for module in needed {
            modules_by_file.entry(module.item.file(db)).or_default().push(module);
        }

        // `virt` gets a file only if the design uses `virt::Hello`.
        for package in db.library().files_with_logic(db) {
            if package != db.library().builtin && modules_by_file.contains_key(&package) {
                files.push(package);
            }
        }

        let mut included = FxHashSet::default();
        let mut units = Vec::new();
        for file in files {
            let modules = modules_by_file.remove(&file).unwrap_or_default();
            if modules.is_empty() && !self.writes_even_if_empty(db, file) {
                continue;
            }
            let mut unit = Unit::new(db, self, file, modules);
            // A second `include` of one file would define its module twice.
            unit.includes.retain(|name| included.insert(name.clone()));
            units.push(unit);
        }
        units
    }

    /// Whether `file` gets an output file even if the design needs none of its modules.
    fn writes_even_if_empty(&self, db: &dyn Db, file: File) -> bool {
        if file == db.library().builtin {
            return true;
        }
        if self.top.is_some() {
            return false;
        }
        Style::of(db, file) == Style::Plain || modules_of(db, file).next().is_some()
    }

    /// The output for one file. Neither it nor any file that it uses may have errors, but the
    /// rest of the design may.
    pub(crate) fn unit(&self, db: &dyn Db, file: File) -> Unit {
        // Other files matter only for the arguments that they give to this one's generic modules.
        let mut users = vec![file];
        if modules_of(db, file).any(|module| is_generic(db, module)) {
            for &other in &self.files {
                if other != file && !has_errors(db, other) {
                    users.push(other);
                }
            }
        }
        // A generic module with errors may pass on arguments that nothing has checked, or
        // instantiate itself without end, as `Grow[n]` does with a `Grow[n + 1]` inside.
        let valid_files: FxHashSet<File> = users.iter().copied().collect();
        let is_valid = |module: &Applied| {
            valid_files.contains(&module.item.file(db)) && arguments_have_widths(db, module)
        };
        let mut modules = all_modules(db, &users, is_valid);
        modules.retain(|module| module.item.file(db) == file);
        Unit::new(db, self, file, modules)
    }
}

impl Unit {
    fn new(db: &dyn Db, design: &Design, file: File, mut all: Vec<Applied>) -> Unit {
        all.sort_by_cached_key(|module| (module.item.position(db), module.display_args(db, None)));
        let user = design.files.first().copied().unwrap_or(file);
        let mut unit = Unit { file, user, includes: Vec::new(), modules: Vec::new() };
        for module in all {
            if !module.item.info(db).is_ext {
                unit.modules.push(module);
            } else if Style::of(db, file) == Style::Plain {
                unit.includes.push(module.item.name(db).clone());
            }
        }
        unit
    }
}

/// The modules of `files` that are not generic, and those that they need at any depth which are
/// written only on demand: the library's, and generic ones under each list of arguments.
///
/// An on-demand module that fails `is_valid` is left out, and so is what only it instantiates.
fn all_modules(db: &dyn Db, files: &[File], is_valid: impl Fn(&Applied) -> bool) -> Vec<Applied> {
    let mut roots = Vec::new();
    for &file in files {
        for module in modules_of(db, file) {
            if !is_generic(db, module) {
                roots.push(Applied::plain(module));
            }
        }
    }
    reachable(roots, |module| {
        let submodules = submodules(db, module).into_iter();
        submodules
            .filter(|submodule| is_written_on_demand(db, submodule.item) && is_valid(submodule))
    })
}

fn is_written_on_demand(db: &dyn Db, module: Item) -> bool {
    is_generic(db, module) || db.library().contains(module.file(db))
}

/// A file without errors may still pass on a type that has one, as in `Fifo[other::Broken]`. No
/// hardware can be built for that.
fn arguments_have_widths(db: &dyn Db, module: &Applied) -> bool {
    let mut layouts = Layouts::new(db, module.item.file(db));
    module.args().iter().all(|arg| match arg {
        Arg::Type(ty) => layouts.bits(ty).is_some(),
        Arg::Nat(_) => true,
    })
}

fn modules_of(db: &dyn Db, file: File) -> impl Iterator<Item = Item> {
    items(db, file).iter().copied().filter(move |item| item.kind(db) == ItemKind::Module)
}

fn is_generic(db: &dyn Db, item: Item) -> bool {
    !item.info(db).generics.is_empty()
}

fn has_errors(db: &dyn Db, file: File) -> bool {
    diagnostics(db, file).iter().any(|diagnostic| diagnostic.blocks_build())
}
