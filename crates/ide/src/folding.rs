//! What can be folded: brackets, and runs of comments or imports.

use virdant_hir::{Db, File, Semantics};
use virdant_syntax::{SyntaxKind, TextRange, TextSize, tokenize};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FoldKind {
    /// From an opening bracket to its partner.
    Brackets,
    Comment,
    Imports,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    pub range: TextRange,
    pub kind: FoldKind,
}

/// Sorted by start. Some lie on one line, which the caller can tell most cheaply.
pub fn folds(db: &dyn Db, file: File) -> Vec<Fold> {
    let text = file.text(db);
    let tokens = tokenize(text);

    // A line comment after code belongs to that code, and not to the comments below it.
    let mut comments = Vec::new();
    for &(kind, range) in &tokens {
        if kind == SyntaxKind::BlockComment || (kind.is_comment() && starts_line(text, range)) {
            comments.push(range);
        }
    }
    let top_level = Semantics::new(db).root(file).children();
    let imports = top_level.filter(|node| node.kind() == SyntaxKind::Import);

    let mut folds = brackets(&tokens);
    folds.extend(runs(text, comments, FoldKind::Comment));
    folds.extend(runs(text, imports.map(|import| import.text_range()), FoldKind::Imports));
    folds.sort_by_key(|fold| fold.range.start());
    folds
}

/// Whether only indentation, or the file's byte order mark, stands before `range` on its line.
fn starts_line(text: &str, range: TextRange) -> bool {
    let before = text[..range.start().into()].trim_end_matches([' ', '\t', '\u{feff}']);
    before.is_empty() || before.ends_with(['\n', '\r'])
}

/// Works on tokens, so that folds stay where the parser gives up.
fn brackets(tokens: &[(SyntaxKind, TextRange)]) -> Vec<Fold> {
    use SyntaxKind::*;
    let mut folds = Vec::new();
    let mut open: Vec<(SyntaxKind, TextSize)> = Vec::new();
    for &(kind, range) in tokens {
        let partner = match kind {
            LBrace | LParen | LBracket => {
                open.push((kind, range.start()));
                continue;
            }
            RBrace => LBrace,
            RParen => LParen,
            RBracket => LBracket,
            _ => continue,
        };
        // A brace also ends the half-typed brackets inside it.
        if kind == RBrace {
            while open.last().is_some_and(|(innermost, _)| *innermost != LBrace) {
                open.pop();
            }
        }
        if let Some((_, start)) = open.pop_if(|(innermost, _)| *innermost == partner) {
            let range = TextRange::new(start, range.end());
            folds.push(Fold { range, kind: FoldKind::Brackets });
        }
    }
    folds
}

/// Joins the ranges that only white space, with no empty line, keeps apart.
fn runs(text: &str, ranges: impl IntoIterator<Item = TextRange>, kind: FoldKind) -> Vec<Fold> {
    let mut folds: Vec<Fold> = Vec::new();
    for range in ranges {
        if let Some(last) = folds.last_mut() {
            let gap = &text[TextRange::new(last.range.end(), range.start())];
            if gap.trim_start().is_empty() && gap.matches('\n').count() < 2 {
                last.range = last.range.cover(range);
                continue;
            }
        }
        folds.push(Fold { range, kind });
    }
    folds
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::{fixture::Fixture, text::line_number};

    #[test]
    fn folds_survive_half_typed_code() {
        let text = "\
import a;
import b;

/* one
   two */

// three
// four
mod Top {
    x := word(
        y, // }
        z  // five
    );
    x := word(y, ;
}
";
        let Fixture { db, files, .. } = Fixture::new(text);
        let mut shown = String::new();
        for Fold { range, kind } in folds(&db, files[0]) {
            let first = line_number(text, range.start());
            let last = line_number(text, range.end());
            shown += &format!("{kind:?} {first}-{last}\n");
        }
        expect![[r#"
            Imports 1-2
            Comment 4-5
            Comment 7-8
            Brackets 9-15
            Brackets 10-13
        "#]]
        .assert_eq(&shown);
    }
}
