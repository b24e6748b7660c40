//! Which source files are built together.
//!
//! A project's `src/` is one design. A loose file, which is one outside any project, makes a design
//! with the packages that it *reaches*: those that it uses, those that they use, and so on. So a
//! folder of unrelated examples has no clashes of names.

use rustc_hash::FxHashSet;
use virdant_hir::{
    Database, Edition, File, Folder,
    queries::{dependencies, edition, reach},
};
use virdant_verilog::Design;

/// The package that is a project's entry.
const TOP_PACKAGE: &str = "top";

/// A file, with the packages that it reaches.
pub(crate) fn of_file(db: &Database, file: File) -> Design {
    let mut files = reach(db, &[file]);
    files.sort_by_key(|file| file.name(db));
    Design { files, entry: Some(file), top: None }
}

/// All of a folder's packages, if it is a project's `src/`.
pub(crate) fn of_project(db: &Database, folder: Folder) -> Option<Design> {
    if !folder.config(db).is_project {
        return None;
    }
    let files = folder.packages(db).values().copied().collect();
    Some(Design { files, entry: project_entry(db, folder), top: None })
}

/// The `top.vir` of a project's `src/`.
pub(crate) fn project_entry(db: &Database, folder: Folder) -> Option<File> {
    if !folder.config(db).is_project {
        return None;
    }
    folder.packages(db).get(TOP_PACKAGE).copied()
}

/// The project that `file` is in, or else the design of the loose file.
pub(crate) fn around(db: &Database, file: File) -> Design {
    of_project(db, file.folder(db)).unwrap_or_else(|| of_file(db, file))
}

/// Designs that between them hold `files`: one for each project, and one for each loose file that
/// no other reaches.
pub(crate) fn covering(db: &Database, files: &[File]) -> Vec<Design> {
    let mut imported: FxHashSet<File> = FxHashSet::default();
    for &file in files {
        if !file.folder(db).config(db).is_project {
            imported.extend(dependencies(db, file));
        }
    }
    // Files that nothing imports go first, and their designs usually cover the rest. Files that
    // only import each other are left over. Of those, `top.vir` is the first choice for an entry.
    let mut candidates = files.to_vec();
    candidates.sort_by_key(|file| (imported.contains(file), file.name(db) != TOP_PACKAGE));

    let mut designs = Vec::new();
    let mut covered: FxHashSet<File> = FxHashSet::default();
    for file in candidates {
        if !covered.contains(&file) {
            let design = around(db, file);
            covered.extend(&design.files);
            designs.push(design);
        }
    }
    merge_2026_designs(db, designs)
}

/// Makes one design of all those in a folder that use only the 2026 edition.
///
/// Two designs may use a generic module of one package with different arguments, and would then
/// need different text in that package's Verilog file. Built as one, they get a file that serves
/// both. This is possible in 2026, where a module's Verilog name includes its package's, so the
/// designs' names cannot clash.
fn merge_2026_designs(db: &Database, designs: Vec<Design>) -> Vec<Design> {
    let mut merged = Vec::new();
    let mut files_2026 = Vec::new();
    for design in designs {
        if design.files.iter().all(|&file| edition(db, file) == Edition::E2026) {
            files_2026.extend(design.files);
        } else {
            merged.push(design);
        }
    }
    files_2026.sort_by_key(|file| (file.path(db).parent(), file.name(db)));
    files_2026.dedup();
    for files in files_2026.chunk_by(|a, b| a.folder(db) == b.folder(db)) {
        merged.push(Design { files: files.to_vec(), entry: None, top: None });
    }
    merged
}
