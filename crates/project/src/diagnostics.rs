//! All that is wrong with a file: the language's own diagnostics, or why it could not be loaded.

use std::slice;

use rayon::prelude::*;
use virdant_hir::{Code, Database, Diagnostic, File};
use virdant_syntax::TextRange;

use crate::{Sources, lines::Lines, manifest};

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
