//! Growing a selection along the syntax.

use virdant_hir::{Db, Semantics};
use virdant_syntax::{SyntaxKind, SyntaxNode, SyntaxToken, TextRange};

use crate::Position;

/// The protocol nests one object for each range, and both writing and reading JSON recurse.
const MAX_RANGES: usize = 64;

/// The ranges around `position`, each larger than the one before. There is always one.
pub fn selection_ranges(db: &dyn Db, position: Position) -> Vec<TextRange> {
    let root = Semantics::new(db).root(position.file);
    let offset = position.offset.min(root.text_range().end());
    let Some(token) = root.token_at_offset(offset).max_by_key(interest) else {
        return vec![TextRange::empty(offset)];
    };
    let mut ranges = Vec::new();
    if token.kind() != SyntaxKind::Whitespace {
        ranges.push(token.text_range());
    }
    for node in token.parent_ancestors() {
        if let Some(code) = without_doc_comment(&node)
            && code.contains_range(token.text_range())
        {
            ranges.push(code);
        }
        ranges.push(node.text_range());
    }
    ranges.dedup();
    // In very deep code, the innermost and the outermost steps are the useful ones.
    if ranges.len() > MAX_RANGES {
        ranges.drain(MAX_RANGES / 2..ranges.len() - MAX_RANGES / 2);
    }
    ranges
}

/// Between two tokens, the selection starts from the one of more interest.
fn interest(token: &SyntaxToken) -> u8 {
    match token.kind() {
        SyntaxKind::Whitespace => 0,
        symbol if symbol.text().is_some() && !symbol.is_keyword() => 1,
        _ => 2,
    }
}

fn without_doc_comment(node: &SyntaxNode) -> Option<TextRange> {
    let first = node.children_with_tokens().find(|part| !part.kind().is_trivia())?;
    Some(TextRange::new(first.text_range().start(), node.text_range().end()))
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use super::*;
    use crate::fixture::Fixture;

    /// Shows the text of each range.
    fn check(text: &str, expected: Expect) {
        let fixture = Fixture::new(text);
        let text = fixture.text();
        let ranges = selection_ranges(&fixture.db, fixture.position());
        let shown: String = ranges.iter().map(|&range| format!("{:?}\n", &text[range])).collect();
        expected.assert_eq(&shown);
    }

    #[test]
    fn a_selection_grows_from_the_name_before_the_cursor() {
        check(
            "//> Docs.\nmod M { y := !(a.b$0) & c }",
            expect![[r#"
            "b"
            "a.b"
            "(a.b)"
            "!(a.b)"
            "!(a.b) & c"
            "y := !(a.b) & c"
            "{ y := !(a.b) & c }"
            "mod M { y := !(a.b) & c }"
            "//> Docs.\nmod M { y := !(a.b) & c }"
        "#]],
        );
    }

    #[test]
    fn an_empty_file_has_an_empty_selection() {
        check(
            "$0",
            expect![[r#"
            ""
        "#]],
        );
    }
}
