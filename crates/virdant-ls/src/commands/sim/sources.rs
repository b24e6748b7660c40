//! Which files a simulation compiles: those that the testbench leads to, each once. So other testbenches, and second
//! copies of a module, may lie about.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use rustc_hash::{FxHashMap, FxHashSet};
use verilog_header::{Links, links};
use virdant_hir::{
    Database, Folder,
    foreign::{VerilogFile, find_verilog, verilog_files},
};

use crate::{
    output::Plan,
    workspace::{disk, normalize},
};

pub(super) struct Sources {
    /// In the order to compile them.
    pub(super) files: Vec<PathBuf>,
    /// The testbench's modules that nothing instantiates.
    pub(super) roots: Vec<String>,
    /// What generated files include and is not there. The module may still be in another file.
    pub(super) absent_includes: Vec<String>,
    /// Every file that the compiler may read.
    pub(super) known: FxHashSet<PathBuf>,
}

impl Sources {
    pub(super) fn gather(
        db: &Database,
        folder: Folder,
        root: &Path,
        plan: &Plan,
        bench: &Path,
    ) -> Result<Sources> {
        let mut walk = Walk::new(db, folder, root, plan);
        walk.pending.push(bench.to_owned());
        let mut done = 0;
        while let Some(path) = walk.pending.get(done).cloned() {
            walk.visit(&path, false);
            done += 1;
        }
        let own = links(walk.text(bench)).modules;
        ensure!(!own.is_empty(), "there is no module in {}", bench.display());
        let roots = own
            .into_iter()
            .filter(|name| walk.instantiated.insert(name))
            .map(str::to_owned)
            .collect();
        let files = walk.order.into_iter().filter(|path| !walk.included.contains(path)).collect();
        Ok(Sources { files, roots, absent_includes: walk.absent_includes, known: walk.seen })
    }
}

/// Where `` `include `` looks, from the root, after the including file's own folder.
pub(super) fn include_folders() -> impl Iterator<Item = &'static str> {
    ["."].into_iter().chain(disk::VERILOG_FOLDERS)
}

struct Walk<'a> {
    db: &'a Database,
    folder: Folder,
    root: &'a Path,
    plan: &'a Plan,
    generated_modules: FxHashMap<&'a str, &'a Path>,
    /// The first hand-written file with a definition of each name.
    modules: FxHashMap<&'a str, &'a Path>,
    preludes: FxHashMap<&'a str, &'a Path>,
    /// The modules, macros and packages of the files seen so far.
    defined: FxHashSet<&'a str>,
    instantiated: FxHashSet<&'a str>,
    seen: FxHashSet<PathBuf>,
    included: FxHashSet<PathBuf>,
    absent_includes: Vec<String>,
    pending: Vec<PathBuf>,
    order: Vec<PathBuf>,
}

impl<'a> Walk<'a> {
    fn new(db: &'a Database, folder: Folder, root: &'a Path, plan: &'a Plan) -> Walk<'a> {
        let [mut generated_modules, mut modules, mut preludes]: [FxHashMap<_, _>; 3] =
            Default::default();
        for (path, output) in &plan.files {
            generated_modules
                .extend(links(&output.text).modules.into_iter().map(|name| (name, path.as_path())));
        }
        for file in verilog_files(db, folder).iter().rev() {
            let (found, path) = (links(file.text(db)), file.path(db));
            modules.extend(found.modules.into_iter().map(|name| (name, path)));
            preludes.extend(found.preludes.into_iter().map(|name| (name, path)));
        }
        Walk {
            db,
            folder,
            root,
            plan,
            generated_modules,
            modules,
            preludes,
            defined: FxHashSet::default(),
            instantiated: FxHashSet::default(),
            seen: FxHashSet::default(),
            included: FxHashSet::default(),
            absent_includes: Vec::new(),
            pending: Vec::new(),
            order: Vec::new(),
        }
    }

    fn text(&self, path: &Path) -> &'a str {
        match self.plan.files.get(path) {
            Some(output) => &output.text,
            None => VerilogFile::new(self.db, path.to_owned()).text(self.db),
        }
    }

    /// Macros and packages go before the file that uses them. Modules go after it, and so inherit its time scale.
    fn visit(&mut self, path: &Path, is_included: bool) {
        self.included.extend(is_included.then(|| path.to_owned()));
        if !self.seen.insert(path.to_owned()) {
            return;
        }
        let Links { modules, preludes, includes, module_uses, prelude_uses } =
            links(self.text(path));
        self.defined.extend(modules.into_iter().chain(preludes));
        for include in includes {
            match self.find_include(path, include) {
                Some(found) => self.visit(&found, true),
                None if self.plan.files.contains_key(path) => {
                    self.absent_includes.push(include.to_owned())
                }
                None => {}
            }
        }
        for name in prelude_uses {
            if let Some(&owner) = self.preludes.get(name).filter(|_| !self.defined.contains(name)) {
                self.visit(owner, false);
            }
        }
        self.order.push(path.to_owned());
        for name in module_uses {
            if self.instantiated.insert(name) && !self.defined.contains(name) {
                self.pending.extend(self.owner_of(name).map(Path::to_owned));
            }
        }
    }

    /// The design's own module wins, then the one that an `ext mod` of that name binds to.
    fn owner_of(&self, module: &str) -> Option<&'a Path> {
        self.generated_modules.get(module).copied().or_else(|| {
            let first = *self.modules.get(module)?;
            Some(
                find_verilog(self.db, self.folder, module)
                    .map_or(first, |found| found.file.path(self.db)),
            )
        })
    }

    fn find_include(&self, from: &Path, include: &str) -> Option<PathBuf> {
        let folders = from.parent().map(Path::to_owned).into_iter();
        let folders = folders.chain(include_folders().map(|folder| self.root.join(folder)));
        folders.map(|folder| normalize(&folder.join(include))).find(|path| path.is_file())
    }
}
