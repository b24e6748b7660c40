//! Indented lines of text, and which source each came from.

use std::mem;

use virdant_hir::Location;

use crate::{Mapping, identifiers::comment_line};

const INDENT: &str = "    ";
/// Past this many columns after the indent, a line breaks at its next operator or comma.
const WRAP_COLUMN: usize = 96;
/// Deeper nesting is not indented further, so that the text grows in step with the source.
const MAX_DEPTH: usize = 20;

#[derive(Default)]
pub(crate) struct Writer {
    text: String,
    mappings: Vec<Mapping>,
    depth: usize,
    /// The number of the line being written, from 0.
    line: u32,
    /// Where that line starts in `text`.
    line_start: usize,
    /// Whether an empty line goes before whatever comes next.
    wants_gap: bool,
}

impl Writer {
    pub(crate) fn take_mappings(&mut self) -> Vec<Mapping> {
        mem::take(&mut self.mappings)
    }

    pub(crate) fn into_text(self) -> String {
        self.text
    }

    /// Adds text to the line. It must hold no line break.
    #[inline]
    pub(crate) fn put(&mut self, mut text: &str) {
        if self.is_at_line_start() {
            self.start_line();
        }
        // An escaped name ends in a space of its own, so it needs no second one.
        if self.text.ends_with(' ') {
            text = text.strip_prefix(' ').unwrap_or(text);
        }
        self.text.push_str(text);
    }

    fn start_line(&mut self) {
        self.write_gap();
        self.pad(self.indent());
    }

    pub(crate) fn put_line(&mut self, text: &str) {
        self.put(text);
        self.end_line();
    }

    pub(crate) fn end_line(&mut self) {
        self.text.push('\n');
        self.line += 1;
        self.line_start = self.text.len();
    }

    pub(crate) fn pad(&mut self, spaces: usize) {
        // Indentation is much of the output, so it is copied a level at a time.
        for _ in 0..spaces / INDENT.len() {
            self.text.push_str(INDENT);
        }
        self.text.push_str(&INDENT[..spaces % INDENT.len()]);
    }

    pub(crate) fn number(&mut self, value: impl itoa::Integer) {
        self.put(itoa::Buffer::new().format(value));
    }

    /// `[7:0] `, or nothing for a single bit.
    pub(crate) fn range(&mut self, width: u32) {
        if width > 1 {
            self.put("[");
            self.number(width - 1);
            self.put(":0] ");
        }
    }

    /// A space, or a line break if the line has grown long.
    pub(crate) fn space_or_break(&mut self) {
        if self.text.len() - self.line_start < self.indent() + WRAP_COLUMN {
            self.put(" ");
        } else {
            self.end_line();
            self.pad(self.indent() + INDENT.len());
        }
    }

    /// Asks for one empty line before whatever comes next in this block, if anything does.
    pub(crate) fn gap(&mut self) {
        self.wants_gap = true;
    }

    pub(crate) fn comment(&mut self, docs: Option<&str>) {
        for line in docs.unwrap_or_default().lines() {
            self.put_line(&comment_line(line));
        }
    }

    pub(crate) fn indented(&mut self, content: impl FnOnce(&mut Self)) {
        self.depth += 1;
        content(self);
        self.depth -= 1;
        self.wants_gap = false;
    }

    /// Notes that the lines that `content` writes on come from `source`.
    pub(crate) fn mapped(&mut self, source: Location, content: impl FnOnce(&mut Self)) {
        self.write_gap();
        let first = self.line;
        content(self);
        let has_ended_a_line = self.is_at_line_start() && self.line > first;
        let last = if has_ended_a_line { self.line - 1 } else { self.line };
        self.mappings.push(Mapping { source, lines: first..=last });
    }

    /// Writes `items` with commas between them.
    pub(crate) fn separated<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut print: impl FnMut(&mut Self, T),
    ) {
        for (position, item) in items.into_iter().enumerate() {
            if position > 0 {
                self.put(",");
                self.space_or_break();
            }
            print(self, item);
        }
    }

    /// Writes `items` indented, each on a line of its own, with commas between them.
    pub(crate) fn one_per_line<T>(&mut self, items: &[T], mut print: impl FnMut(&mut Self, &T)) {
        self.indented(|out| {
            for (position, item) in items.iter().enumerate() {
                print(out, item);
                let is_last = position + 1 == items.len();
                out.put_line(if is_last { "" } else { "," });
            }
        });
    }

    fn is_at_line_start(&self) -> bool {
        self.text.len() == self.line_start
    }

    fn indent(&self) -> usize {
        INDENT.len() * self.depth.min(MAX_DEPTH)
    }

    fn write_gap(&mut self) {
        if mem::take(&mut self.wants_gap) {
            self.end_line();
        }
    }
}
