//! Which files a simulation compiles.
//!
//! A project's Verilog folders may hold other testbenches, and second copies of a module, so we
//! cannot compile all that is there. We start at the testbench, and follow what it names.

use std::{
    collections::VecDeque,
    path::{Path, PathBuf},
};

use anyhow::{Result, ensure};
use rustc_hash::{FxHashMap, FxHashSet};
use verilog_header::{Links, links};
use virdant_hir::{
    Database, Folder,
    foreign::{VerilogFile, find_verilog, verilog_files},
};

use crate::{
    Plan, disk,
    links::real_path,
    paths::{self, VERILOG_FOLDERS},
};

pub(super) struct Inputs {
    /// In order. A file that another includes is not among them.
    pub(super) files_to_compile: Vec<PathBuf>,
    /// The testbench's modules that nothing instantiates.
    pub(super) top_modules: Vec<String>,
    /// Files that the generated Verilog includes and that do not exist. That need not be an error,
    /// since the module that was expected there may be in another file.
    pub(super) missing_includes: Vec<String>,
    /// Every file that the compiler may read.
    pub(super) all_files: FxHashSet<PathBuf>,
    /// The modules, macros and packages that those files define.
    pub(super) defined: FxHashSet<String>,
    /// The names that seem to be instantiated, and that none of those files defines. Sorted.
    pub(super) undefined_modules: Vec<String>,
}

impl Inputs {
    pub(super) fn gather(available: &AvailableFiles<'_>, testbench: &Path) -> Result<Inputs> {
        let mut walk = Walk::default();
        walk.pending.push_back(testbench.to_owned());
        while let Some(path) = walk.pending.pop_front() {
            walk.visit(available, &path);
        }

        let testbench_modules = links(available.text(testbench)).modules;
        ensure!(!testbench_modules.is_empty(), "there is no module in {}", testbench.display());
        let mut top_modules: Vec<String> = Vec::new();
        for name in testbench_modules {
            // The branches of an `ifdef` may define one module twice.
            let is_listed = top_modules.iter().any(|listed| listed == name);
            if !is_listed && !walk.instantiated.contains(name) {
                top_modules.push(name.to_owned());
            }
        }

        let undefined = walk.instantiated.difference(&walk.defined);
        let mut undefined_modules: Vec<String> = undefined.map(|&name| name.to_owned()).collect();
        undefined_modules.sort();

        let mut files_to_compile = walk.order;
        files_to_compile.retain(|path| !walk.included.contains(&real_path(path)));
        Ok(Inputs {
            files_to_compile,
            top_modules,
            missing_includes: walk.missing_includes,
            all_files: walk.spellings,
            defined: walk.defined.into_iter().map(str::to_owned).collect(),
            undefined_modules,
        })
    }
}

/// Where `` `include `` looks, from the root, after the including file's own folder.
pub(super) fn include_folders() -> impl Iterator<Item = &'static str> {
    std::iter::once(".").chain(VERILOG_FOLDERS)
}

/// The generated and the hand-written Verilog, by the names that each file defines.
pub(super) struct AvailableFiles<'a> {
    db: &'a Database,
    folder: Folder,
    root: &'a Path,
    plan: &'a Plan,
    generated_modules: FxHashMap<&'a str, &'a Path>,
    /// The first hand-written file that defines each module.
    hand_written_modules: FxHashMap<&'a str, &'a Path>,
    /// The same for preludes: macros and packages, which must be compiled before their users.
    preludes: FxHashMap<&'a str, &'a Path>,
}

impl<'a> AvailableFiles<'a> {
    pub(super) fn new(db: &'a Database, folder: Folder, root: &'a Path, plan: &'a Plan) -> Self {
        let mut generated_modules = FxHashMap::default();
        for (path, output) in plan.outputs() {
            for name in links(&output.text).modules {
                generated_modules.insert(name, path);
            }
        }
        let mut available = AvailableFiles {
            db,
            folder,
            root,
            plan,
            generated_modules,
            hand_written_modules: FxHashMap::default(),
            preludes: FxHashMap::default(),
        };
        for &file in verilog_files(db, folder) {
            available.add(file, links(file.text(db)));
        }
        available
    }

    /// For each name, the file that was added first wins.
    fn add(&mut self, file: VerilogFile, file_links: Links<'a>) {
        for name in file_links.modules {
            self.hand_written_modules.entry(name).or_insert(file.path(self.db));
        }
        for name in file_links.preludes {
            self.preludes.entry(name).or_insert(file.path(self.db));
        }
    }

    /// Adds the Verilog in the testbench's own folder, for the names that the project lacks.
    pub(super) fn add_files_beside(&mut self, testbench: &Path) {
        let Some(folder) = testbench.parent() else { return };
        let mut neighbours: Vec<PathBuf> =
            disk::entries(folder).map(|entry| entry.path()).collect();
        neighbours.retain(|path| paths::is_verilog(path) && !paths::is_hidden(path));
        neighbours.sort();

        let testbench_modules = links(self.text(testbench)).modules;
        let mut usable = Vec::new();
        for path in neighbours {
            let file = VerilogFile::new(self.db, path);
            let file_links = links(file.text(self.db));
            // Testbenches often share a name such as `tb`, and two of those cannot be compiled
            // together.
            if !file_links.modules.iter().any(|name| testbench_modules.contains(name)) {
                usable.push((file, file_links));
            }
        }
        // If several files define `Stim`, then `Stim.sv` or `stim.sv` is the one that is meant.
        for (file, file_links) in &usable {
            let stem = paths::stem(file.path(self.db));
            for name in file_links.modules.iter().filter(|name| name.eq_ignore_ascii_case(&stem)) {
                self.hand_written_modules.entry(name).or_insert(file.path(self.db));
            }
        }
        for (file, file_links) in usable {
            self.add(file, file_links);
        }
    }

    pub(super) fn text(&self, path: &Path) -> &'a str {
        match self.plan.output_at(path) {
            Some(output) => &output.text,
            None => VerilogFile::new(self.db, path.to_owned()).text(self.db),
        }
    }

    fn is_generated(&self, path: &Path) -> bool {
        self.plan.output_at(path).is_some()
    }

    /// The design's own module wins. Next is the one that an `ext mod` of that name binds to, and
    /// then the first of any.
    fn file_with_module(&self, name: &str) -> Option<&'a Path> {
        if let Some(path) = self.generated_modules.get(name) {
            return Some(path);
        }
        let first = self.hand_written_modules.get(name)?;
        match find_verilog(self.db, self.folder, name) {
            Some(bound) => Some(bound.file.path(self.db)),
            None => Some(first),
        }
    }

    fn find_include(&self, including_file: &Path, include: &str) -> Option<PathBuf> {
        let mut folders = Vec::from_iter(including_file.parent().map(Path::to_owned));
        folders.extend(include_folders().map(|folder| self.root.join(folder)));
        let mut candidates = folders.iter().map(|folder| paths::normalize(&folder.join(include)));
        candidates.find(|path| path.is_file())
    }
}

#[derive(Default)]
struct Walk<'a> {
    pending: VecDeque<PathBuf>,
    /// Every path by which a file was reached.
    spellings: FxHashSet<PathBuf>,
    /// By their real paths, so that a file is compiled once even if links give it several names.
    visited: FxHashSet<PathBuf>,
    /// The visited files, in the order in which they must be compiled.
    order: Vec<PathBuf>,
    /// The real paths of the files that another one includes.
    included: FxHashSet<PathBuf>,
    missing_includes: Vec<String>,
    /// The modules, macros and packages that the visited files define.
    defined: FxHashSet<&'a str>,
    /// The modules that the visited files instantiate.
    instantiated: FxHashSet<&'a str>,
}

impl<'a> Walk<'a> {
    fn visit(&mut self, available: &AvailableFiles<'a>, path: &Path) {
        self.spellings.insert(path.to_owned());
        if !self.visited.insert(real_path(path)) {
            return;
        }
        let file_links = links(available.text(path));
        self.defined.extend(file_links.modules);
        self.defined.extend(file_links.preludes);

        for include in file_links.includes {
            if let Some(included) = available.find_include(path, include) {
                self.visit(available, &included);
                self.included.insert(real_path(&included));
            } else if available.is_generated(path) {
                self.missing_includes.push(include.to_owned());
            }
        }

        // Macros and packages go before the file that uses them.
        for name in file_links.prelude_uses {
            if !self.defined.contains(name)
                && let Some(definer) = available.preludes.get(name)
            {
                self.visit(available, definer);
            }
        }
        self.order.push(path.to_owned());

        // Modules go after the file that uses them, and so inherit its time scale.
        for name in file_links.module_uses {
            let is_first_use = self.instantiated.insert(name);
            if is_first_use
                && !self.defined.contains(name)
                && let Some(definer) = available.file_with_module(name)
            {
                self.pending.push_back(definer.to_owned());
            }
        }
    }
}
