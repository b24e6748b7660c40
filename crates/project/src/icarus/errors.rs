//! Finds the errors in a simulation's output.
//!
//! Icarus exits with 0 after `$error` or a failed `assert`, and after a `$readmemb` that finds no
//! file. So only its output tells that something failed. A testbench's own text is mixed into that
//! output, and may well hold the word `ERROR`, so we look for the exact shapes that Icarus prints:
//!
//! ```text
//! test 1... ERROR: ./tb.sv:4: the message of an `$error`
//!        Time: 15 Scope: tb
//! ERROR: ./tb.sv:9: $readmemb: Unable to open rom.mem for reading.
//! ```
//!
//! `ERROR:` stands wherever the last `$write` left the line. The file can have any name, since a
//! `` `line `` directive sets it.

/// A long line arrives in pieces. This much of it is kept, so that a heading such as
/// `ERROR: tb.sv:4: ` is found even if it spans two of them.
const MAX_HEADING_BYTES: usize = 8 << 10;

/// Icarus indents this line by the length of the severity's name. So with exactly seven spaces it
/// belongs to an `ERROR` or a `FATAL`, and not to an `INFO` or a `WARNING`.
const LAST_LINE_OF_AN_ERROR: &str = "       Time: ";

#[derive(Default)]
pub(super) struct ErrorDetector {
    /// The end of a line that has not ended yet.
    unfinished_line: Vec<u8>,
    /// A heading, such as `ERROR: tb.sv:4: `, was printed. That alone is no error, since it may
    /// have been the testbench's own text.
    has_heading: bool,
    has_error: bool,
}

impl ErrorDetector {
    pub(super) fn has_error(&self) -> bool {
        self.has_error
    }

    /// Takes the next piece of the output: a line with its end, or a part of a long line.
    pub(super) fn read(&mut self, piece: &[u8]) {
        self.unfinished_line.extend_from_slice(piece);
        let line = String::from_utf8_lossy(&self.unfinished_line);

        if self.has_heading && line.starts_with(LAST_LINE_OF_AN_ERROR) && line.contains(" Scope: ")
        {
            self.has_error = true;
        }
        for message in messages_after_headings(&line) {
            self.has_heading = true;
            // The error of a system task is one line, which starts with the task's name.
            if let Some(task) = message.strip_prefix('$')
                && task.starts_with(|c: char| c.is_ascii_lowercase())
            {
                self.has_error = true;
            }
        }

        if piece.ends_with(b"\n") {
            self.unfinished_line.clear();
        } else {
            let excess = self.unfinished_line.len().saturating_sub(MAX_HEADING_BYTES);
            self.unfinished_line.drain(..excess);
        }
    }

    /// Takes a piece that was found to name a line of one of the simulation's files.
    ///
    /// Plain Verilog has no `assert`, so testbenches report a failure with a line such as
    /// `ERROR: wrong sum at tb.v:12`. That counts as an error too.
    pub(super) fn read_mention_of_a_source(&mut self, piece: &[u8]) {
        if piece.starts_with(b"ERROR: ") {
            self.has_error = true;
        }
    }
}

/// The text after each heading in `line`. A heading is such as `ERROR: tb.sv:4: `.
fn messages_after_headings(line: &str) -> Vec<&str> {
    let mut messages = Vec::new();
    let severities = ["ERROR: ", "FATAL: "];
    let Some(start) = severities.iter().filter_map(|severity| line.find(severity)).min() else {
        return messages;
    };
    // A file's name may hold anything, even colons, so any later `:NUMBER: ` may end a heading.
    let rest = &line[start..];
    for (colon, _) in rest.match_indices(':') {
        let after_colon = &rest[colon + 1..];
        let after_number = after_colon.trim_start_matches(|c: char| c.is_ascii_digit());
        let has_number = after_number.len() < after_colon.len();
        if has_number && let Some(message) = after_number.strip_prefix(": ") {
            messages.push(message);
        }
    }
    messages
}

#[cfg(test)]
mod tests {
    use super::*;

    fn has_error(output: &[u8]) -> bool {
        let mut detector = ErrorDetector::default();
        for line in output.split_inclusive(|&byte| byte == b'\n') {
            detector.read(line);
        }
        detector.has_error()
    }

    #[test]
    fn an_error_is_found_wherever_its_line_is_cut() {
        let outputs: [&[u8]; 2] = [
            b"caf\xe9... ERROR: C:\\a: b.sv:4: one\ntwo\n       Time: 0  Scope: tb\n",
            b"...ERROR: tb.tpl:9: $readmemb: Unable to open rom.mem for reading.\n",
        ];
        for output in outputs {
            for cut in 0..output.len() {
                let mut detector = ErrorDetector::default();
                for half in [&output[..cut], &output[cut..]] {
                    for piece in half.split_inclusive(|&byte| byte == b'\n') {
                        detector.read(piece);
                    }
                }
                assert!(detector.has_error(), "{} cut at {cut}", output.escape_ascii());
            }
        }
    }

    #[test]
    fn text_that_only_resembles_an_error_is_none() {
        assert!(!has_error(b"lines with ERROR: 0\n"));
        assert!(!has_error(b"ERROR: at 12:30: none\n"));
        assert!(!has_error(b"ERROR: at 12:30: $12 missing\n"));
        assert!(!has_error(b"       Time: 0 Scope: tb\n"));
        assert!(!has_error(b"INFO: tb.sv:4: saw ERROR: a.c:1: no\n      Time: 0 Scope: tb\n"));
        assert!(!has_error(b"WARNING: tb.sv:4: ERROR: a.c:1: no\n         Time: 0 Scope: tb\n"));
    }
}
