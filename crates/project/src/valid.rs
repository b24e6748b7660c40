//! Designs that have no errors. Hardware can be made only of those, so every call of the Verilog
//! back end is in this file, behind the check.

use anyhow::{Result, bail};
use rayon::prelude::*;
use virdant_hir::{Database, File, Item};
use virdant_verilog::{Design, Output};

use crate::{DesignVerilog, FileDiagnostic, Sources, designs};

/// A design in which nothing stands in the way of hardware. It borrows the sources that were
/// checked, so they cannot change while it lives.
pub struct ValidDesign<'a> {
    sources: &'a Sources,
    scope: Scope,
}

#[derive(Clone)]
enum Scope {
    Whole(Design),
    /// The files without errors, of a project that has errors elsewhere. Their modules keep the
    /// names that they have in the project, so the rest of the Verilog in `build/` can still
    /// instantiate them.
    Part {
        part: Design,
        project: Design,
    },
}

/// The diagnostics that keep a design from being built. There is at least one.
#[derive(Debug)]
pub struct DesignErrors(Vec<FileDiagnostic>);

impl DesignErrors {
    pub fn all(&self) -> &[FileDiagnostic] {
        &self.0
    }

    /// One error as "top.vir:3:5: the message": the first in `preferred`, or else the first of all.
    pub fn summary(&self, db: &Database, preferred: File) -> String {
        let error = self.0.iter().find(|error| error.file == preferred).unwrap_or(&self.0[0]);
        let file_name = error.file.path(db).file_name().unwrap_or_default();
        error.one_line(db, &file_name.to_string_lossy())
    }
}

fn require_no_errors(sources: &Sources, design: &Design) -> Result<(), DesignErrors> {
    let mut errors = sources.check(&design.files);
    errors.retain(|error| error.diagnostic.blocks_build());
    if errors.is_empty() { Ok(()) } else { Err(DesignErrors(errors)) }
}

impl<'a> ValidDesign<'a> {
    /// Checks the design's files and their manifest.
    pub fn check(sources: &'a Sources, design: Design) -> Result<ValidDesign<'a>, DesignErrors> {
        require_no_errors(sources, &design)?;
        Ok(ValidDesign { sources, scope: Scope::Whole(design) })
    }

    /// Like [`ValidDesign::check`], but if `design` has errors only in files that `module` does not
    /// reach, it gives the part that `module` does reach.
    pub fn for_module(
        sources: &'a Sources,
        design: Design,
        module: Item,
    ) -> Result<ValidDesign<'a>, DesignErrors> {
        if require_no_errors(sources, &design).is_ok() {
            return Ok(ValidDesign { sources, scope: Scope::Whole(design) });
        }
        let db = sources.db();
        let part = Design { top: design.top, ..designs::of_file(db, module.file(db)) };
        require_no_errors(sources, &part)?;
        Ok(ValidDesign { sources, scope: Scope::Part { part, project: design } })
    }

    /// As much as can be built around `file`. That is its whole project, if that has no errors.
    /// Otherwise, and for a loose file, it is the file and the packages that it reaches.
    pub fn around(sources: &'a Sources, file: File) -> Result<ValidDesign<'a>, DesignErrors> {
        let db = sources.db();
        let reached = designs::of_file(db, file);
        require_no_errors(sources, &reached)?;
        let scope = match designs::of_project(db, file.folder(db)) {
            None => Scope::Whole(reached),
            Some(project) if require_no_errors(sources, &project).is_ok() => Scope::Whole(project),
            Some(project) => Scope::Part { part: reached, project },
        };
        Ok(ValidDesign { sources, scope })
    }

    pub fn db(&self) -> &'a Database {
        self.sources.db()
    }

    /// The files that were checked.
    pub fn design(&self) -> &Design {
        match &self.scope {
            Scope::Whole(design) | Scope::Part { part: design, .. } => design,
        }
    }

    /// The design that decides the modules' Verilog names. It may have errors in other files.
    fn naming_design(&self) -> &Design {
        match &self.scope {
            Scope::Whole(design) | Scope::Part { project: design, .. } => design,
        }
    }

    /// A project's `top.vir`, or the loose file that the design starts from.
    pub fn entry(&self) -> Option<File> {
        self.naming_design().entry
    }

    /// The design's Verilog. It fails for a buffer that is in no folder.
    pub fn emit(&self) -> Result<DesignVerilog> {
        let _span = tracing::debug_span!("emit").entered();
        let db = self.db();
        // The files of a design are all in one folder, so any of them tells its root.
        let first = self.design().files.first();
        let Some(root) = first.and_then(|file| file.folder(db).config(db).root.as_deref()) else {
            bail!(
                "save this buffer as a .vir file first, so that its Verilog has a folder to go to"
            );
        };
        let outputs = match &self.scope {
            Scope::Whole(design) => virdant_verilog::emit(db, design),
            Scope::Part { part, project } => virdant_verilog::emit_part(db, part, project),
        };
        Ok(DesignVerilog::new(self.sources, self.design(), root, outputs))
    }

    /// Like [`ValidDesign::emit`], in parallel, for designs that were checked in the same sources.
    pub fn emit_all(designs: &[ValidDesign<'a>]) -> Result<Vec<DesignVerilog>> {
        let Some(first) = designs.first() else { return Ok(Vec::new()) };
        // A database cannot be shared between threads, so each thread gets a snapshot of it.
        let scopes: Vec<Scope> = designs.iter().map(|design| design.scope.clone()).collect();
        let span = tracing::Span::current();
        scopes
            .into_par_iter()
            .map_with(first.sources.clone(), |sources, scope| {
                span.in_scope(|| ValidDesign { sources, scope }.emit())
            })
            .collect()
    }

    /// A Verilog testbench for `top`, which dumps its waveforms to the path `vcd`.
    pub fn testbench(&self, top: Item, vcd: &str) -> String {
        virdant_verilog::testbench(self.db(), self.naming_design(), top, vcd)
    }
}

/// The Verilog of one file, as a build of its project would have it. Only the file and the
/// packages that it reaches must be free of errors.
pub fn preview(sources: &Sources, file: File) -> Result<Output, DesignErrors> {
    let db = sources.db();
    require_no_errors(sources, &designs::of_file(db, file))?;
    Ok(virdant_verilog::emit_file(db, &designs::around(db, file), file))
}
