//! Finds and reads the Virdant files in `test-data`.
//!
//! Every list comes in a fixed order, so that a seed picks the same file on every machine.

use std::{
    fs,
    path::{Path, PathBuf},
};

/// A `.vir` file, and its text with the line endings that it has on disk.
#[derive(Clone, Debug)]
pub struct SourceFile {
    pub path: PathBuf,
    pub text: String,
}

impl SourceFile {
    fn read(path: PathBuf) -> SourceFile {
        match fs::read_to_string(&path) {
            Ok(text) => SourceFile { path, text },
            Err(error) => panic!("cannot read {}: {error}", path.display()),
        }
    }

    /// The file's name, such as `top.vir`.
    pub fn name(&self) -> &str {
        self.path.file_name().unwrap().to_str().unwrap()
    }

    /// The package that the file defines, such as `top`.
    pub fn package(&self) -> &str {
        self.name().trim_end_matches(".vir")
    }
}

/// Files that are checked together: all those of a folder that has a `top.vir`, or a single file.
#[derive(Clone, Debug)]
pub struct Design {
    /// The folder, or the single file.
    pub path: PathBuf,
    /// Sorted by name, and never empty.
    pub files: Vec<SourceFile>,
}

impl Design {
    /// The file to start from: `top.vir`, or the single file.
    pub fn entry(&self) -> &SourceFile {
        let top = self.files.iter().find(|file| file.name() == "top.vir");
        top.unwrap_or(&self.files[0])
    }
}

/// The root folder of the repository.
pub fn repository() -> &'static Path {
    let this_crate = Path::new(env!("CARGO_MANIFEST_DIR"));
    let crates = this_crate.parent().unwrap();
    crates.parent().unwrap()
}

/// The repository's `test-data` folder.
pub fn test_data() -> PathBuf {
    repository().join("test-data")
}

/// The files and folders directly in `folder`, sorted.
pub fn entries(folder: &Path) -> Vec<PathBuf> {
    let entries = match fs::read_dir(folder) {
        Ok(entries) => entries,
        Err(error) => panic!("cannot list {}: {error}", folder.display()),
    };
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

/// Every design in `test-data`.
pub fn designs() -> Vec<Design> {
    designs_in(&test_data())
}

/// Every design in or below `folder`.
///
/// Panics if there is none, since a test that loops over nothing would pass.
pub fn designs_in(folder: &Path) -> Vec<Design> {
    let mut designs = Vec::new();
    collect_designs(folder, &mut designs);
    assert!(!designs.is_empty(), "there is no `.vir` file in {}", folder.display());
    designs
}

/// Every `.vir` file in or below `folder`, sorted by path. Panics if there is none.
pub fn sources_in(folder: &Path) -> Vec<SourceFile> {
    let mut sources = Vec::new();
    for design in designs_in(folder) {
        sources.extend(design.files);
    }
    sources.sort_by(|left, right| left.path.cmp(&right.path));
    sources
}

fn collect_designs(folder: &Path, designs: &mut Vec<Design>) {
    let mut files = Vec::new();
    for path in entries(folder) {
        if path.is_dir() {
            collect_designs(&path, designs);
        } else if path.extension().is_some_and(|extension| extension == "vir") {
            files.push(SourceFile::read(path));
        }
    }
    if folder.join("top.vir").exists() {
        designs.push(Design { path: folder.to_owned(), files });
        return;
    }
    for file in files {
        designs.push(Design { path: file.path.clone(), files: vec![file] });
    }
}
