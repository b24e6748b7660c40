//! Rewriting a construct of the other edition. The parser reports each on one token, which says what to do.

mod choices;
mod declarations;
mod operators;

pub(super) use operators::rewrite_call;
use virdant_hir::Diagnostic;
use virdant_syntax::{
    SyntaxKind::*,
    ast::{self, AstNode, Declared},
};

use super::{Action, source::Source, values};
use crate::Edit;

pub(super) fn rewrite(source: &Source<'_>, found: &Diagnostic) -> Option<Action> {
    respell(source, found).or_else(|| {
        let token = source.token(found.range.start())?;
        let node = token.parent()?;
        let mut edits = Vec::new();
        match node.kind() {
            Literal if token.kind() == Question => return values::fill_hole(source, found),
            Binary | Prefix | Member | Index | Ascription | StructLiteral => {
                operators::rewrite(source, &ast::Expr::cast(node)?, &mut edits)?
            }
            When | Match | Arm | LiteralPattern | Let => {
                choices::rewrite(source, &node, &mut edits)?
            }
            _ => declarations::rewrite(source, &token, &mut edits)?,
        }
        Some(in_edition(source, edits))
    })
}

fn in_edition(source: &Source<'_>, edits: Vec<Edit>) -> Action {
    Action::fix(format!("Rewrite for edition {}", source.edition), edits).preferred()
}

/// The rewrites that change a word or a sign, and so never get in each other's way.
pub(super) fn respell(source: &Source<'_>, found: &Diagnostic) -> Option<Action> {
    let (range, token) = (found.range, source.token(found.range.start())?);
    let node = token.parent()?;
    let change = |word: &str| {
        (format!("Change `{}` to `{word}`", token.text()), source.replace(range, word))
    };
    let (title, edit) = match (token.kind(), node.kind()) {
        (Semicolon | ExportKw | PubKw, _) => {
            (format!("Remove `{}`", token.text()), source.remove(range))
        }
        (ImplicitKw, _) => change("incoming"),
        (MasterKw | ClientKw | ForwardKw, _) => change(source.spelling().roles[0]),
        (SlaveKw | ServerKw | ReverseKw, _) => change(source.spelling().roles[1]),
        (MosiKw | CosiKw | OutgoingKw, Channel) => change(source.spelling().channels[0]),
        (MisoKw | SociKw | IncomingKw, Channel) => change(source.spelling().channels[1]),
        (ElseKw, WildcardPattern) => change("dontcare"),
        (_, ConstructorPattern | LiteralPattern | BindingPattern) if !source.is_2024() => {
            let word = source.spelling().match_arm;
            (format!("Add `{word}`"), source.insert(range.start(), format!("{word} ")))
        }
        (Ident, Variant) if node.ancestors().any(|item| item.kind() == Union) => (
            "Add `()`".to_owned(),
            source.insert(ast::Variant::cast(node)?.name()?.text_range().end(), "()"),
        ),
        _ => return None,
    };
    Some(Action::fix(title, [edit]).preferred())
}
