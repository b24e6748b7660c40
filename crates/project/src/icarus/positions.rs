//! Turns each `file:line` in the tools' messages into a place that the user can open.
//!
//! A line of generated Verilog becomes the place that it stems from, so `./build/top.sv:12` may
//! become `src/top.vir:4:5`. Any other file keeps its line, and is spelled from the current folder.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use virdant_hir::{Database, Db, Location};

use crate::{
    Plan,
    lines::Lines,
    paths::{self, PathStyle},
};

/// How far back from a colon a path is looked for, so that a design's long lines cost little.
const MAX_PATH_BYTES: usize = 1024;

/// The characters after which a path may start.
const BEFORE_A_PATH: [char; 6] = [' ', '\t', '"', '\'', '(', '='];

pub(super) struct PositionRewriter<'a> {
    pub(super) db: &'a Database,
    pub(super) path_style: &'a PathStyle,
    /// The folder that the compiler ran in. Both tools spell paths from there.
    pub(super) root: &'a Path,
    pub(super) plan: &'a Plan,
    /// Only these count as files, so other text that looks like `name:12` is left alone.
    pub(super) known_files: &'a FxHashSet<PathBuf>,
}

/// A known file that a message names.
struct Mention {
    /// Where its path starts in the text.
    start: usize,
    path: PathBuf,
}

impl PositionRewriter<'_> {
    /// `None` if the message holds no position.
    pub(super) fn rewrite(&self, message: &str) -> Option<String> {
        let mut rewritten = String::new();
        // How much of `message` is already dealt with.
        let mut done = 0;
        for (colon, _) in message.match_indices(':') {
            let digits = leading_digits(&message[colon + 1..]);
            let Ok(line) = digits.parse() else { continue };
            let before_colon = &message[done..colon];
            let Some(mention) = self.file_at_end_of(before_colon) else { continue };
            rewritten += &before_colon[..mention.start];
            rewritten += &self.describe(&mention.path, line);
            done = colon + 1 + digits.len();
        }
        if done == 0 {
            return None;
        }
        Some(rewritten + &message[done..])
    }

    /// A path may hold spaces, so each place where one could start is tried, from the left.
    fn file_at_end_of(&self, text: &str) -> Option<Mention> {
        let later_starts = text.match_indices(BEFORE_A_PATH).map(|(offset, _)| offset + 1);
        for start in std::iter::once(0).chain(later_starts) {
            let candidate = &text[start..];
            if candidate.len() > MAX_PATH_BYTES {
                continue;
            }
            let path = paths::normalize(&self.root.join(candidate));
            if self.known_files.contains(&path) {
                return Some(Mention { start, path });
            }
        }
        None
    }

    /// `line` counts from 1.
    fn describe(&self, path: &Path, line: u32) -> String {
        match self.source_of(path, line.saturating_sub(1)) {
            Some(source) => {
                let place = Lines::of(self.db, source.file).display(source.range.start());
                format!("{}:{place}", self.path_style.display(source.file.path(self.db)))
            }
            None => format!("{}:{line}", self.path_style.display(path)),
        }
    }

    /// The smallest piece of the user's source that a generated line, from 0, stems from.
    fn source_of(&self, path: &Path, line: u32) -> Option<Location> {
        let mappings = &self.plan.output_at(path)?.mappings;
        let around = mappings.iter().filter(|mapping| mapping.lines.contains(&line));
        let innermost = around.min_by_key(|mapping| {
            let line_count = mapping.lines.end() - mapping.lines.start();
            (line_count, mapping.source.range.len())
        })?;
        // A built-in package has no file to open.
        if self.db.library().contains(innermost.source.file) {
            return None;
        }
        Some(innermost.source)
    }
}

fn leading_digits(text: &str) -> &str {
    let end = text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len());
    &text[..end]
}
