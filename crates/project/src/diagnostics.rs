//! All that is wrong with a file: the language's own diagnostics, or why it could not be loaded.

use std::{path::PathBuf, slice};

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use virdant_hir::{Code, Database, Diagnostic, File};
use virdant_syntax::TextRange;

use crate::{Sources, lines::Lines, manifest, paths};

/// A diagnostic, and the file that it is in.
#[derive(Clone, Debug)]
pub struct FileDiagnostic {
    pub file: File,
    pub diagnostic: Diagnostic,
}

impl FileDiagnostic {
    /// "top.vir:3:5: the message", where `file_name` stands for the file.
    pub fn one_line(&self, db: &Database, file_name: &str) -> String {
        let place = Lines::of(db, self.file).display(self.diagnostic.range.start());
        format!("{file_name}:{place}: {}", self.diagnostic.message)
    }
}

/// An error about a file as a whole. It is shown at the file's start.
pub fn file_error(code: Code, message: String) -> Diagnostic {
    Diagnostic::new(code, TextRange::default(), message)
}

/// A source that is linked into two projects has two names, and may get the same diagnostic under
/// both. Those two have equal keys.
#[derive(PartialEq, Eq, Hash)]
struct DiagnosticKey {
    real_path: PathBuf,
    range: TextRange,
    message: String,
}

impl Sources {
    /// The diagnostics of a package or a manifest.
    pub fn diagnostics(&self, file: File) -> &[Diagnostic] {
        if let Some(error) = self.load_error(file) {
            return slice::from_ref(error);
        }
        if manifest::is_manifest(file.path(&self.db)) {
            return &[];
        }
        virdant_hir::queries::diagnostics(&self.db, file)
    }

    /// Checks `files` in parallel. The diagnostics of their manifests come first, and then those
    /// of the files, in the given order.
    pub fn check(&self, files: &[File]) -> Vec<FileDiagnostic> {
        let span = tracing::debug_span!("check", files = files.len());
        let mut all = self.manifests_of(files);
        all.extend(files);
        all.into_par_iter()
            .map_with(self.clone(), |sources, file| span.in_scope(|| sources.check_one(file)))
            .flatten_iter()
            .collect()
    }

    /// Like [`Sources::check`], for a source that is linked into two projects. It is checked in
    /// both, but a diagnostic that it gets in both is reported only under its first name.
    pub fn check_without_repeats(&self, files: &[File]) -> Vec<FileDiagnostic> {
        let mut first_names: FxHashMap<DiagnosticKey, File> = FxHashMap::default();
        let mut unique = Vec::new();
        for of_one_file in self.check(files).chunk_by(|a, b| a.file == b.file) {
            let path = of_one_file[0].file.path(&self.db);
            let real_path = paths::resolve(path).unwrap_or_else(|_| path.to_owned());
            for entry in of_one_file {
                let key = DiagnosticKey {
                    real_path: real_path.clone(),
                    range: entry.diagnostic.range,
                    message: entry.diagnostic.message.clone(),
                };
                if *first_names.entry(key).or_insert(entry.file) == entry.file {
                    unique.push(entry.clone());
                }
            }
        }
        unique
    }

    fn check_one(&self, file: File) -> Vec<FileDiagnostic> {
        let diagnostics = self.diagnostics(file).iter().cloned();
        diagnostics.map(|diagnostic| FileDiagnostic { file, diagnostic }).collect()
    }

    /// Each once, sorted by path.
    fn manifests_of(&self, files: &[File]) -> Vec<File> {
        let folders = files.iter().map(|file| file.folder(&self.db));
        let mut manifests: Vec<File> = folders.filter_map(|folder| self.manifest(folder)).collect();
        manifests.sort_by_key(|manifest| manifest.path(&self.db));
        manifests.dedup();
        manifests
    }
}
