//! Turns users' text into Verilog tokens that mean just that text.

use std::fmt::Write;

use smol_str::{SmolStr, format_smolstr};

use crate::keywords::is_keyword;

/// Words that make some tool read a comment as a directive, if the comment starts with them.
const DIRECTIVE_WORDS: [&str; 9] = [
    "verilator",
    "synopsys",
    "synthesis",
    "pragma",
    "cadence",
    "ambit",
    "xilinx",
    "altera",
    "translate_",
];

/// A name as Verilog spells it. A name that is not a simple identifier is escaped, and then ends
/// in a space: `a.b` becomes `\a.b `.
pub fn identifier(name: &str) -> SmolStr {
    if is_simple(name) && !is_keyword(name) {
        return name.into();
    }
    if name.chars().all(can_be_escaped) {
        return format_smolstr!("\\{name} ");
    }
    // A package is named after its file, so its name may hold any character.
    let mut spelled_out = String::new();
    for c in name.chars() {
        if can_be_escaped(c) {
            spelled_out.push(c);
        } else {
            write!(spelled_out, "_{:x}_", u32::from(c)).expect("writing to a string cannot fail");
        }
    }
    identifier(&spelled_out)
}

fn is_simple(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$'))
}

/// A preprocessor acts on `` ` ``, `"` and `/` even inside an escaped name.
fn can_be_escaped(c: char) -> bool {
    c.is_ascii_graphic() && !matches!(c, '`' | '"' | '/')
}

/// One line of a doc comment, as a Verilog comment that no tool acts on.
pub(crate) fn comment_line(line: &str) -> String {
    let may_end_line = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
    let text = line.replace(may_end_line, " ");
    let text = text.trim_end();
    if text.is_empty() {
        return "//".to_owned();
    }
    let lower_case = text.trim_start().to_ascii_lowercase();
    let looks_like_directive = DIRECTIVE_WORDS.iter().any(|word| lower_case.starts_with(word));
    let joins_next_line = text.ends_with('\\');
    if looks_like_directive || joins_next_line {
        return format!("// \"{}\"", text.trim_start());
    }
    format!("// {text}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_escaped_only_where_needed() {
        assert_eq!(identifier("total$sum"), "total$sum");
        assert_eq!(identifier("begin"), "\\begin ");
        assert_eq!(identifier("p::M"), "\\p::M ");
        assert_eq!(identifier("a b"), "a_20_b");
        assert_eq!(identifier("a`b::M"), "\\a_60_b::M ");
    }

    #[test]
    fn comments_are_never_directives() {
        assert_eq!(comment_line(" indented "), "//  indented");
        assert_eq!(comment_line("one\rtwo"), "// one two");
        assert_eq!(comment_line(" Synthesis off"), "// \"Synthesis off\"");
        assert_eq!(comment_line("ends in \\"), "// \"ends in \\\"");
        assert_eq!(comment_line(" "), "//");
    }
}
