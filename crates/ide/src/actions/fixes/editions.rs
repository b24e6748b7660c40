//! Rewriting a construct of the other edition.
//!
//! The parser reads such a construct as it was meant, and reports it on one token. That token and
//! its node say what to rewrite.

mod bindings;
mod choices;
mod enums;
mod operators;
mod statements;

use virdant_hir::Diagnostic;
use virdant_syntax::{
    SyntaxKind::*,
    SyntaxToken,
    ast::{self, AstNode, Declared},
    edit::Editor,
};

pub(super) use self::enums::value_token;
use super::values;
use crate::actions::{Action, ActionKind, Change, Source};

pub(super) fn rewrite(source: &Source<'_>, diagnostic: &Diagnostic) -> Option<Action> {
    if let Some(action) = respell(source, diagnostic) {
        return Some(action);
    }
    let token = source.token_at(diagnostic.range.start())?;
    let node = token.parent()?;
    let editor = match (node.kind(), token.kind()) {
        (Literal, Question) => return values::fill_hole(source, diagnostic),
        (Unused, _) => {
            let change = statements::unused_to_underscore(source, &ast::Unused::cast(node)?)?;
            return Some(for_this_edition(source, change));
        }
        (Binary | Prefix | Member | Index | Ascription | StructLiteral, _) => {
            operators::rewrite(source, &ast::Expr::cast(node)?)?
        }
        (When | Match | Arm | LiteralPattern | Let, _) => choices::rewrite(source, &node)?,
        (Enum | Variant, Ident) => enums::spell_out(&source.node_around(node.text_range())?)?,
        _ => statements::rewrite(source, &token)?,
    };
    Some(for_this_edition(source, Change::of(source.file, editor)))
}

/// The functions of edition 2026 are unknown names in a 2024 file, and not syntax errors.
pub(super) fn rewrite_call(source: &Source<'_>, diagnostic: &Diagnostic) -> Option<Action> {
    let call: ast::Call = source.node_around(diagnostic.range)?;
    if !source.is_2024() || call.callee()?.range() != diagnostic.range {
        return None;
    }
    let editor = operators::rewrite_function(source, &call)?;
    Some(for_this_edition(source, Change::of(source.file, editor)))
}

fn for_this_edition(source: &Source<'_>, change: Change) -> Action {
    let title = format!("Rewrite for edition {}", source.edition);
    Action::new(ActionKind::Fix, title, change).preferred()
}

/// The rewrites that add, remove or change a single word or sign.
pub(super) fn respell(source: &Source<'_>, diagnostic: &Diagnostic) -> Option<Action> {
    let token = source.token_at(diagnostic.range.start())?;
    let node = token.parent()?;
    let mut editor = Editor::new();
    let title = if matches!(token.kind(), Semicolon | ExportKw | PubKw) {
        editor.delete(diagnostic.range);
        format!("Remove `{}`", token.text())
    } else if let Some(word) = own_word_for(source, &token) {
        editor.replace(diagnostic.range, word);
        format!("Change `{}` to `{word}`", token.text())
    } else if matches!(node.kind(), ConstructorPattern | LiteralPattern | BindingPattern)
        && !source.is_2024()
    {
        let word = source.make.spelling().match_arm;
        editor.attach_before(&token, format!("{word} "));
        format!("Add `{word}`")
    } else if token.kind() == Ident && node.ancestors().any(|item| item.kind() == Union) {
        editor.attach_after(&ast::Variant::cast(node)?.name()?, "()");
        "Add `()`".to_owned()
    } else {
        return None;
    };
    Some(Action::fix(source, title, editor).preferred())
}

/// The word that this file uses in place of a keyword of the other edition.
fn own_word_for(source: &Source<'_>, keyword: &SyntaxToken) -> Option<&'static str> {
    let make = &source.make;
    match (keyword.kind(), keyword.parent()?.kind()) {
        (ImplicitKw, _) => Some("incoming"),
        (MasterKw | ClientKw | ForwardKw, _) => Some(make.spelling().client),
        (SlaveKw | ServerKw | ReverseKw, _) => Some(make.spelling().server),
        (MosiKw | CosiKw | OutgoingKw, Channel) => Some(make.spelling().from_client),
        (MisoKw | SociKw | IncomingKw, Channel) => Some(make.spelling().to_client),
        (ElseKw, WildcardPattern) => Some("dontcare"),
        _ => None,
    }
}
