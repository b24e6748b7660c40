//! Which files are built together.

use rustc_hash::FxHashSet;
use virdant_hir::{Database, Edition, File, Folder, dependencies, dialect, reach};
use virdant_verilog::Design;

/// The package that is a project's entry.
const TOP: &str = "top";

/// A file, with the packages that it reaches.
pub(crate) fn of_file(db: &Database, file: File) -> Design {
    let mut files = reach(db, &[file]);
    files.sort_by_key(|file| file.name(db));
    Design { files, entry: Some(file), top: None }
}

/// All of a folder's packages, if it is a project's.
pub(crate) fn of_project(db: &Database, folder: Folder) -> Option<Design> {
    let packages = folder.config(db).is_project.then(|| folder.packages(db))?;
    Some(Design {
        files: packages.values().copied().collect(),
        entry: packages.get(TOP).copied(),
        top: None,
    })
}

/// Designs that between them hold `files`: one for each project, and one for each loose file that no other reaches.
pub(crate) fn covering(db: &Database, files: &[File]) -> Vec<Design> {
    let loose = files.iter().filter(|file| !file.folder(db).config(db).is_project);
    let used: FxHashSet<File> = loose.flat_map(|file| dependencies(db, *file)).copied().collect();
    // Files that import each other are all used, so the used ones get a turn too.
    let mut entries = files.to_vec();
    entries.sort_by_key(|file| (used.contains(file), file.name(db) != TOP));
    let (mut designs, mut covered) = (Vec::new(), FxHashSet::default());
    for file in entries {
        if !covered.contains(&file) {
            let design = of_project(db, file.folder(db)).unwrap_or_else(|| of_file(db, file));
            covered.extend(design.files.iter().copied());
            designs.push(design);
        }
    }
    join_qualified(db, designs)
}

/// 2026 names carry their package's, so such designs of one folder cannot clash, and are built as one. A package that
/// they share then holds its generic modules under the arguments of them all.
fn join_qualified(db: &Database, designs: Vec<Design>) -> Vec<Design> {
    let is_qualified = |design: &Design| {
        design.files.iter().all(|file| dialect(db, *file).edition == Edition::E2026)
    };
    let (qualified, mut all): (Vec<_>, Vec<_>) = designs.into_iter().partition(is_qualified);
    let mut files: Vec<File> = qualified.into_iter().flat_map(|design| design.files).collect();
    files.sort_by_key(|file| (file.path(db).parent(), file.name(db)));
    files.dedup();
    let folders = files.chunk_by(|a, b| a.folder(db) == b.folder(db));
    all.extend(folders.map(|files| Design { files: files.to_vec(), entry: None, top: None }));
    all
}
