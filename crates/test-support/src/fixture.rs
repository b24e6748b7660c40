//! Fixture text, which lets a test write several files, and places in them, as one string.
//!
//! A line `//- path` starts a file, and `$0` marks a place such as the cursor:
//!
//! ```text
//! //- top.vir
//! import ce$0lls
//! //- cells.vir
//! mod Cell {}
//! ```
//!
//! Text before the first such line is the file `top.vir`.

const HEADER: &str = "//- ";
const MARKER: &str = "$0";

/// One file of a fixture.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FixtureFile {
    /// As written after `//-`.
    pub path: String,
    /// The text without its `$0` markers.
    pub text: String,
    /// Where the markers were, as byte offsets in `text`, in order.
    pub markers: Vec<usize>,
}

impl FixtureFile {
    fn new(path: &str) -> FixtureFile {
        FixtureFile { path: path.to_owned(), text: String::new(), markers: Vec::new() }
    }

    fn push_line(&mut self, line: &str) {
        let mut rest = line;
        while let Some((before, after)) = rest.split_once(MARKER) {
            self.text.push_str(before);
            self.markers.push(self.text.len());
            rest = after;
        }
        self.text.push_str(rest);
    }
}

/// Splits fixture text into its files, of which there is always at least one.
pub fn parse_fixture(fixture: &str) -> Vec<FixtureFile> {
    let mut files = vec![FixtureFile::new("top.vir")];
    for line in fixture.split_inclusive('\n') {
        match line.trim().strip_prefix(HEADER) {
            Some(path) => files.push(FixtureFile::new(path.trim())),
            None => files.last_mut().unwrap().push_line(line),
        }
    }
    // A raw string often starts with a line break. Before a header, that is not a file.
    let unnamed = &files[0];
    if files.len() > 1 && unnamed.text.trim().is_empty() && unnamed.markers.is_empty() {
        files.remove(0);
    }
    files
}

#[cfg(test)]
mod tests {
    use super::*;

    fn file(path: &str, text: &str, markers: &[usize]) -> FixtureFile {
        FixtureFile { path: path.to_owned(), text: text.to_owned(), markers: markers.to_vec() }
    }

    #[test]
    fn text_without_a_header_is_the_top_file() {
        assert_eq!(parse_fixture(""), [file("top.vir", "", &[])]);
        assert_eq!(parse_fixture("\na$0b$0"), [file("top.vir", "\nab", &[2, 3])]);
    }

    #[test]
    fn a_header_starts_a_file() {
        assert_eq!(
            parse_fixture("\n//- src/a.vir\none\n//- b.v\n$0two\n"),
            [file("src/a.vir", "one\n", &[]), file("b.v", "two\n", &[0])]
        );
        assert_eq!(
            parse_fixture("one\n//- b.vir\n"),
            [file("top.vir", "one\n", &[]), file("b.vir", "", &[])]
        );
    }
}
