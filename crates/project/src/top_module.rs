//! Choosing the module that a command works on.

use anyhow::{Context, Result, bail};
use rustc_hash::FxHashSet;
use virdant_hir::{Db, File, Item, ItemKind, queries::references};

use crate::{Target, manifest, paths};

/// How many modules an error message offers.
const MAX_LISTED: usize = 10;

impl Target {
    /// The module that `Name` or `package::Name` means, or with no name the obvious one.
    pub fn top_module(&self, name: Option<&str>) -> Result<Item> {
        match name {
            Some(name) => self.module_named(name),
            None => self.obvious_top_module(),
        }
    }

    /// The module that the manifest's `[prog] top` names. `None` if there is no such key, or if it
    /// does not apply: the target spans several folders, or is a file that does not hold the module.
    pub fn manifest_top(&self) -> Result<Option<Item>> {
        let db = self.db();
        let Some(folder) = self.files().first().map(|file| file.folder(db)) else {
            return Ok(None);
        };
        if self.files().iter().any(|file| file.folder(db) != folder) {
            return Ok(None);
        }
        let Some(manifest) = self.sources().manifest(folder) else { return Ok(None) };
        let config = folder.config(db);
        let module = config.top.as_deref().map(|name| self.module_named(name));

        // If the project's files are not all loaded, a missing module is no mistake.
        let is_whole_project = self.named_file().is_none() && config.is_project;
        if !is_whole_project {
            let Some(Ok(module)) = module else { return Ok(None) };
            let is_elsewhere = self.named_file().is_some_and(|file| file != module.file(db));
            return Ok(if is_elsewhere { None } else { Some(module) });
        }

        let manifest_name = self.path_style().display(manifest.path(db));
        let ignored = format!("`[prog] top` in {manifest_name} is ignored");
        match module {
            Some(module) => module.map(Some).context(ignored),
            None if manifest::has_top_key(manifest.text(db)) => {
                bail!("{ignored}: it must be a string, such as \"top::Top\"")
            }
            None => Ok(None),
        }
    }

    /// If several modules have the name, the one in the entry file wins.
    fn module_named(&self, name: &str) -> Result<Item> {
        let db = self.db();
        let modules = self.modules();
        if modules.is_empty() {
            bail!("there is no module `{name}`, nor any other");
        }
        let mut matches = modules.clone();
        matches.retain(|module| module.name(db) == name || module.display(db, None) == name);
        if matches.is_empty() {
            bail!("there is no module `{name}`; these exist:{}", self.list(&modules));
        }
        let preferred = prefer(&matches, |module| self.is_entry(module.file(db)));
        let [module] = prefer(&preferred, |module| self.has_usual_extension(*module))[..] else {
            bail!(
                "`{name}` could be any of these; add its package, or name its file:{}",
                self.list(&matches)
            );
        };
        if self.is_generic(module) {
            bail!("`{name}` is generic; name a module that instantiates it");
        }
        Ok(module)
    }

    /// The only module that nothing instantiates. If there are several, those in the entry file
    /// win, and then the one called `Top`.
    fn obvious_top_module(&self) -> Result<Item> {
        let db = self.db();
        let mut roots = self.modules();
        let instantiated: FxHashSet<Item> =
            roots.iter().flat_map(|&module| references(db, module)).copied().collect();
        roots.retain(|&module| !instantiated.contains(&module) && !self.is_generic(module));

        let roots = prefer(&roots, |module| self.is_entry(module.file(db)));
        let roots = prefer(&roots, |module| module.name(db) == "Top");
        let roots = prefer(&roots, |module| self.has_usual_extension(*module));
        match roots[..] {
            [only] => Ok(only),
            [] => {
                bail!("there is no module to use: an `ext` or generic module cannot be the top one")
            }
            _ => bail!("say with --top which module is meant:{}", self.list(&roots)),
        }
    }

    /// The modules that are written in Virdant, which leaves out the `ext` ones.
    fn modules(&self) -> Vec<Item> {
        let db = self.db();
        let items =
            self.files().iter().flat_map(|&file| virdant_hir::queries::items(db, file)).copied();
        items.filter(|item| item.kind(db) == ItemKind::Module && !item.info(db).is_ext).collect()
    }

    /// A module in `a.vir` wins over one in `OLD.VIR`, which the first release did not read.
    fn has_usual_extension(&self, module: Item) -> bool {
        paths::has_usual_extension(module.file(self.db()).path(self.db()))
    }

    fn is_generic(&self, module: Item) -> bool {
        !module.info(self.db()).generics.is_empty()
    }

    /// A line for each module, as in "\n  lib::Pass in src/lib.vir".
    fn list(&self, modules: &[Item]) -> String {
        let db = self.db();
        let mut list = String::new();
        for module in modules.iter().take(MAX_LISTED) {
            let path = self.path_style().display(module.file(db).path(db));
            list += &format!("\n  {} in {path}", module.display(db, None));
        }
        if modules.len() > MAX_LISTED {
            list += "\n  ...";
        }
        list
    }
}

/// Whether the manifest's `[prog] top` names the module `name` of `file`.
pub fn is_named_as_top(db: &dyn Db, file: File, name: &str) -> bool {
    let Some(top) = &file.folder(db).config(db).top else { return false };
    match top.split_once("::") {
        Some((package, module)) => package == file.name(db) && module == name,
        None => top == name,
    }
}

/// The preferred ones of `modules`, or all of them if none is preferred.
fn prefer(modules: &[Item], is_preferred: impl Fn(&Item) -> bool) -> Vec<Item> {
    let preferred: Vec<Item> = modules.iter().copied().filter(is_preferred).collect();
    if preferred.is_empty() { modules.to_vec() } else { preferred }
}
