//! Writing the values that are missing: in a hole, or for the fields of a struct literal.

use virdant_hir::{Detail, Diagnostic};
use virdant_syntax::{
    SyntaxKind,
    ast::{self, AstNode},
    edit::{Editor, Fragment, starts_line},
    is_name, make,
};

use crate::actions::{
    Action, Source,
    expressions::substitute,
    placeholders::{placeholder, simplest_value},
};

pub(super) fn fill_hole(source: &Source<'_>, diagnostic: &Diagnostic) -> Option<Action> {
    let hole: ast::Literal = source.node_around(diagnostic.range)?;
    let ty = source.expected_type_of(&hole)?;
    let mut editor = Editor::new();
    let value = simplest_value(source, ty, diagnostic.range, &mut editor)?;
    substitute(source, &hole, &value, ty, &mut editor)?;
    let title = format!("Fill the hole with `{}`", value.expr.to_text(source.text));
    Some(Action::fix(source, title, editor))
}

pub(super) fn add_fields(source: &Source<'_>, diagnostic: &Diagnostic) -> Option<Action> {
    let Detail::MissingFields(missing) = diagnostic.detail.as_deref()? else { return None };
    let literal: ast::StructLiteral = source.node_around(diagnostic.range)?;
    let mut editor = Editor::new();
    let mut fields = Vec::new();
    for field in missing {
        if !is_name(&field.name, source.edition) {
            return None;
        }
        let value = placeholder(source, &field.ty, diagnostic.range, &mut editor)?;
        fields.push(make::field_value(&field.name, &value.expr.to_text(source.text)));
    }
    append_fields(source, &literal, &fields, &mut editor)?;
    let title = match &missing[..] {
        [only] => format!("Add the field `{}`", only.name),
        _ => "Add the missing fields".to_owned(),
    };
    Some(Action::fix(source, title, editor).preferred())
}

/// The new fields get a line each if the literal is written that way. Otherwise they share a line.
fn append_fields(
    source: &Source<'_>,
    literal: &ast::StructLiteral,
    fields: &[String],
    editor: &mut Editor,
) -> Option<()> {
    let open = literal.token(SyntaxKind::LBrace)?;
    let close = literal.token(SyntaxKind::RBrace)?;
    let braces = &source.text[open.text_range().cover(close.text_range())];
    let one_line = fields.join(", ");
    let lines: Vec<Fragment> = fields.iter().map(|field| format!("{field},").into()).collect();
    match literal.fields().last() {
        None if braces.contains('\n') => editor.append(literal.syntax(), lines)?,
        None if braces.ends_with(" }") => editor.attach_after(&open, format!(" {one_line}")),
        None => editor.attach_after(&open, format!(" {one_line} ")),
        Some(last) if starts_line(source.text, last.range().start()) => {
            let trailing_comma = ast::tokens(literal.syntax()).find(|token| {
                token.kind() == SyntaxKind::Comma
                    && token.text_range().start() >= last.range().end()
            });
            let mut last_line = last.range();
            match trailing_comma {
                Some(comma) => last_line = last_line.cover(comma.text_range()),
                None => editor.attach_after(&last, ","),
            }
            editor.insert_after(last_line, lines);
        }
        Some(last) => editor.attach_after(&last, format!(", {one_line}")),
    }
    Some(())
}
