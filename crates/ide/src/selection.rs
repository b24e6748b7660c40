//! Growing a selection along the syntax.

use virdant_hir::{Db, parse};
use virdant_syntax::{SyntaxKind, SyntaxToken, TextRange};

use crate::Position;

/// The protocol nests one object for each range, and both writing and reading JSON recurse.
const MAX_RANGES: usize = 64;

/// The ranges around `position`, each larger than the one before. There is always one.
pub fn selection_ranges(db: &dyn Db, position: Position) -> Vec<TextRange> {
    let root = parse(db, position.file).root();
    let offset = position.offset.min(root.text_range().end());
    let interest = |token: &SyntaxToken| match token.kind() {
        SyntaxKind::Whitespace => 0,
        kind if kind.text().is_some() && !kind.is_keyword() => 1,
        _ => 2,
    };
    let Some(token) = root.token_at_offset(offset).max_by_key(interest) else {
        return vec![TextRange::empty(offset)];
    };
    let mut ranges =
        Vec::from_iter((token.kind() != SyntaxKind::Whitespace).then(|| token.text_range()));
    for node in token.parent_ancestors() {
        let whole = node.text_range();
        // A declaration comes first without its doc comment.
        let code = node.children_with_tokens().find(|part| !part.kind().is_trivia());
        let bare = code.map(|code| TextRange::new(code.text_range().start(), whole.end()));
        ranges.extend(bare.filter(|bare| bare.contains_range(token.text_range())));
        ranges.push(whole);
    }
    ranges.dedup();
    if ranges.len() > MAX_RANGES {
        ranges.drain(MAX_RANGES / 2..ranges.len() - MAX_RANGES / 2);
    }
    ranges
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use super::*;
    use crate::fixture::Fixture;

    fn check(text: &str, expected: Expect) {
        let fixture = Fixture::new(text);
        let (text, ranges) = (fixture.text(), selection_ranges(&fixture.db, fixture.position()));
        expected.assert_eq(
            &ranges.iter().map(|range| format!("{:?}\n", &text[*range])).collect::<String>(),
        );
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
