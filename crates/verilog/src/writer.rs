//! Indented lines of text, and which source each came from.

use std::{fmt, ops::RangeInclusive};

use virdant_netlist::Origin;

use crate::identifiers::comment_line;

/// Past this column, a line breaks at its next operator or comma.
const WRAP_COLUMN: usize = 96;
/// Deeper nesting is not indented further, so that the text grows in step with the source.
const MAX_INDENT: usize = 20;

#[derive(Default)]
pub(crate) struct Writer {
    text: String,
    depth: usize,
    line: u32,
    line_start: usize,
    wants_gap: bool,
    origins: Vec<(Origin, RangeInclusive<u32>)>,
}

impl fmt::Write for Writer {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.put(text);
        Ok(())
    }
}

impl Writer {
    pub(crate) fn finish(self) -> (String, Vec<(Origin, RangeInclusive<u32>)>) {
        (self.text, self.origins)
    }

    pub(crate) fn put(&mut self, text: &str) {
        if self.text.len() == self.line_start {
            self.start_line(0);
        }
        // An escaped name brings its own space.
        let doubles_space = text.starts_with(' ') && self.text.ends_with(' ');
        self.text.push_str(&text[usize::from(doubles_space)..]);
    }

    pub(crate) fn pad(&mut self, count: usize) {
        self.text.extend(std::iter::repeat_n(' ', count));
    }

    pub(crate) fn number(&mut self, value: impl itoa::Integer) {
        self.put(itoa::Buffer::new().format(value));
    }

    fn start_line(&mut self, extra_depth: usize) {
        self.settle_gap();
        self.pad(4 * (self.depth.min(MAX_INDENT) + extra_depth));
    }

    fn settle_gap(&mut self) {
        if std::mem::take(&mut self.wants_gap) {
            self.end_line();
        }
    }

    pub(crate) fn end_line(&mut self) {
        self.text.push('\n');
        self.line += 1;
        self.line_start = self.text.len();
    }

    pub(crate) fn line(&mut self, content: impl FnOnce(&mut Self) -> fmt::Result) {
        // Writing to a string cannot fail.
        _ = content(self);
        self.end_line();
    }

    pub(crate) fn put_line(&mut self, text: &str) {
        self.put(text);
        self.end_line();
    }

    /// A space, or a line break if the line has grown long.
    pub(crate) fn space(&mut self) {
        if self.text.len() - self.line_start < WRAP_COLUMN + 4 * self.depth.min(MAX_INDENT) {
            return self.put(" ");
        }
        self.end_line();
        self.start_line(1);
    }

    /// Asks for one empty line before whatever comes next in this block.
    pub(crate) fn gap(&mut self) {
        self.wants_gap = true;
    }

    pub(crate) fn comment(&mut self, docs: Option<&str>) {
        docs.iter()
            .flat_map(|docs| docs.lines())
            .for_each(|line| self.put_line(&comment_line(line)));
    }

    pub(crate) fn indented(&mut self, content: impl FnOnce(&mut Self)) {
        self.depth += 1;
        content(self);
        self.depth -= 1;
        self.wants_gap = false;
    }

    /// Notes that the lines that `content` writes or ends come from `origin`.
    pub(crate) fn from(&mut self, origin: Origin, content: impl FnOnce(&mut Self)) {
        self.settle_gap();
        let first = self.line;
        content(self);
        let last = if self.text.len() == self.line_start {
            self.line.saturating_sub(1)
        } else {
            self.line
        };
        self.origins.push((origin, first..=last.max(first)));
    }

    /// `[7:0] `, or nothing for a single bit.
    pub(crate) fn range(&mut self, width: u32) {
        if width > 1 {
            self.put("[");
            self.number(width - 1);
            self.put(":0] ");
        }
    }

    pub(crate) fn separated<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut print: impl FnMut(&mut Self, T),
    ) {
        for (position, item) in items.into_iter().enumerate() {
            if position > 0 {
                self.put(",");
                self.space();
            }
            print(self, item);
        }
    }

    /// One item a line, indented, with commas between.
    pub(crate) fn listed<T>(
        &mut self,
        items: impl ExactSizeIterator<Item = T>,
        mut print: impl FnMut(&mut Self, T, &str),
    ) {
        let count = items.len();
        self.indented(|out| {
            items.enumerate().for_each(|(position, item)| {
                print(out, item, if position + 1 < count { "," } else { "" })
            })
        });
    }
}
