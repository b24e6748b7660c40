//! Turns the simulator's `file:line` into places that the user can open: `.vir` positions for generated files, and
//! paths from the current folder for the others.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use virdant_hir::Db;

use crate::{
    commands::target::Target,
    lines::{self, CHARACTERS, Lines},
    output::Plan,
    workspace::normalize,
};

/// How far back from a colon a path is looked for, so that a design's long lines cost little.
const MAX_PATH: usize = 1024;

pub(super) struct Positions<'a> {
    pub(super) target: &'a Target,
    /// The simulator's current folder.
    pub(super) root: &'a Path,
    pub(super) plan: &'a Plan,
    pub(super) known: &'a FxHashSet<PathBuf>,
}

impl Positions<'_> {
    /// `None` if the line holds no position.
    pub(super) fn rewrite(&self, line: &str) -> Option<String> {
        let (mut rewritten, mut done) = (String::new(), 0);
        for (colon, _) in line.match_indices(':') {
            let after = &line[colon + 1..];
            let digits = &after[..after.find(|c: char| !c.is_ascii_digit()).unwrap_or(after.len())];
            let Some((number, (start, path))) =
                digits.parse().ok().and_then(|n| Some((n, self.path_before(&line[done..colon])?)))
            else {
                continue;
            };
            rewritten += &line[done..done + start];
            rewritten += &self.describe(&path, number);
            done = colon + 1 + digits.len();
        }
        (done > 0).then(|| rewritten + &line[done..])
    }

    /// The known file whose path `text` ends with, and where that starts. A path may hold spaces.
    fn path_before(&self, text: &str) -> Option<(usize, PathBuf)> {
        let breaks = text.match_indices([' ', '\t', '"', '\'', '(', '=']).map(|(at, _)| at + 1);
        let starts = [0].into_iter().chain(breaks).filter(|start| text.len() - start <= MAX_PATH);
        starts
            .map(|start| (start, normalize(&self.root.join(&text[start..]))))
            .find(|(_, path)| self.known.contains(path))
    }

    fn describe(&self, path: &Path, line: u32) -> String {
        let (db, names) = (&self.target.workspace.db, &self.target.names);
        let mappings = self.plan.files.get(path).into_iter().flat_map(|output| &output.mappings);
        let around = mappings.filter(|mapping| mapping.lines.contains(&line.saturating_sub(1)));
        let innermost = around.min_by_key(|mapping| {
            (mapping.lines.end() - mapping.lines.start(), mapping.source.range.len())
        });
        match innermost
            .map(|mapping| mapping.source)
            .filter(|source| !db.library().contains(source.file))
        {
            Some(source) => {
                let position =
                    lines::for_people(Lines::of(db, source.file, CHARACTERS), source.range);
                format!("{}:{position}", names.of(source.file.path(db)))
            }
            None => format!("{}:{line}", names.of(path)),
        }
    }
}
