//! All that is wrong with a file, in the one form that the terminal and the editor both show.

use rayon::prelude::*;
use virdant_hir::{Code, Database, Diagnostic, File, Location, Severity, foreign::VerilogLocation};
use virdant_syntax::TextRange;

use crate::{
    lines::{self, Lines},
    workspace::{Index, Problem, manifest},
};

#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub(crate) file: File,
    pub(crate) range: TextRange,
    pub(crate) severity: Severity,
    pub(crate) code: Code,
    pub(crate) message: String,
    pub(crate) help: Option<String>,
    pub(crate) related: Vec<(Location, String)>,
    pub(crate) in_verilog: Option<(VerilogLocation, String)>,
    pub(crate) blocks_build: bool,
    /// The code in `range` has no effect.
    pub(crate) is_unnecessary: bool,
}

impl Finding {
    pub(crate) fn of_diagnostic(file: File, diagnostic: &Diagnostic) -> Finding {
        use Code::*;
        Finding {
            file,
            range: diagnostic.range,
            severity: diagnostic.severity,
            code: diagnostic.code,
            message: diagnostic.message.clone(),
            help: diagnostic.help.clone(),
            related: diagnostic.related.clone(),
            in_verilog: diagnostic.in_verilog.as_deref().cloned(),
            blocks_build: diagnostic.blocks_build(),
            is_unnecessary: matches!(
                diagnostic.code,
                UnusedSignal | UnreachableArm | RedundantDriver | RedundantUnused
            ),
        }
    }

    /// "top.vir:3:5: the message", where `name` stands for the file.
    pub(crate) fn in_one_line(&self, db: &Database, name: &str) -> String {
        format!(
            "{name}:{}: {}",
            lines::for_people(Lines::of(db, self.file, lines::CHARACTERS), self.range),
            self.message
        )
    }

    pub(crate) fn of_problem(file: File, problem: &Problem) -> Finding {
        Finding {
            file,
            range: problem.range,
            severity: Severity::Error,
            code: problem.code,
            message: problem.message.clone(),
            help: None,
            related: Vec::new(),
            in_verilog: None,
            blocks_build: true,
            is_unnecessary: false,
        }
    }
}

pub(crate) fn in_file(db: &Database, index: &Index, file: File) -> Vec<Finding> {
    match index.problem(file) {
        Some(problem) => vec![Finding::of_problem(file, problem)],
        None if manifest::is_manifest(file.path(db)) => Vec::new(),
        None => virdant_hir::diagnostics(db, file)
            .iter()
            .map(|found| Finding::of_diagnostic(file, found))
            .collect(),
    }
}

/// Checks the manifests of `files`, and then the files, on all cores. The result keeps that order.
pub(crate) fn in_files(db: &Database, index: &Index, files: &[File]) -> Vec<Finding> {
    let mut all: Vec<File> =
        files.iter().filter_map(|file| index.manifest(file.folder(db))).collect();
    all.dedup();
    all.sort_by_key(|file| file.path(db));
    all.dedup();
    all.extend(files);
    all.into_par_iter()
        .map_with(db.clone(), |db, file| in_file(db, index, file))
        .flatten_iter()
        .collect()
}
