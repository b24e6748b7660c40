//! What can be folded: brackets, and runs of comments or imports.

use virdant_hir::{Db, File, parse};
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
    let starts_line = |range: &TextRange| {
        let before = text[..range.start().into()].trim_end_matches([' ', '\t', '\u{feff}']);
        before.is_empty() || before.ends_with(['\n', '\r'])
    };
    let comments = tokens.iter().filter(|(kind, range)| {
        kind.is_comment() && (*kind == SyntaxKind::BlockComment || starts_line(range))
    });
    let imports =
        parse(db, file).root().children().filter(|node| node.kind() == SyntaxKind::Import);
    let mut folds = brackets(&tokens);
    folds.extend(runs(text, comments.map(|(_, range)| *range), FoldKind::Comment));
    folds.extend(runs(text, imports.map(|import| import.text_range()), FoldKind::Imports));
    folds.sort_by_key(|fold| fold.range.start());
    folds
}

/// Works on tokens, so that folds stay where the parser gives up.
fn brackets(tokens: &[(SyntaxKind, TextRange)]) -> Vec<Fold> {
    use SyntaxKind::*;
    let (mut folds, mut open) = (Vec::new(), Vec::<(SyntaxKind, TextSize)>::new());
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
        while kind == RBrace && open.pop_if(|(inner, _)| *inner != LBrace).is_some() {}
        if let Some((_, start)) = open.pop_if(|(inner, _)| *inner == partner) {
            folds
                .push(Fold { range: TextRange::new(start, range.end()), kind: FoldKind::Brackets });
        }
    }
    folds
}

/// Joins the ranges that only white space, with no empty line, keeps apart.
fn runs(text: &str, ranges: impl Iterator<Item = TextRange>, kind: FoldKind) -> Vec<Fold> {
    let joins = |gap: &str| gap.trim_start().is_empty() && gap.matches('\n').count() < 2;
    let mut folds: Vec<Fold> = Vec::new();
    for range in ranges {
        match folds.last_mut() {
            Some(last) if joins(&text[TextRange::new(last.range.end(), range.start())]) => {
                last.range = last.range.cover(range)
            }
            _ => folds.push(Fold { range, kind }),
        }
    }
    folds
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::fixture::Fixture;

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
        let line = |offset: TextSize| text[..offset.into()].matches('\n').count() + 1;
        let show = |fold: &Fold| {
            format!("{:?} {}-{}\n", fold.kind, line(fold.range.start()), line(fold.range.end()))
        };
        expect![[r#"
            Imports 1-2
            Comment 4-5
            Comment 7-8
            Brackets 9-15
            Brackets 10-13
        "#]]
        .assert_eq(&folds(&db, files[0]).iter().map(show).collect::<String>());
    }
}
