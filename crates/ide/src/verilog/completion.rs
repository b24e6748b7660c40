//! The names of a Verilog module's parameters, after `@parameter("`.

use verilog_header::Parameter;
use virdant_hir::{Semantics, annotations::PARAMETER, foreign::is_annotation_name};
use virdant_syntax::{
    Form, SyntaxNode, TextRange, TextSize,
    ast::{self, AstNode},
};

use super::hover::{in_brief, parameter_declaration};
use crate::{
    Markup, Position,
    completion::{Completion, CompletionKind, Completions},
    text::{first_line, run_around},
};

pub(crate) fn parameters(sema: Semantics<'_>, position: Position) -> Option<Completions> {
    let text = position.file.text(sema.db);
    let range = run_around(text, position.offset, is_name_char)?;
    let before = &text[..range.start().into()];
    let after = &text[range.end().into()..];
    let declaration = annotated_declaration(before, after)?;
    let closing_quote = if after.starts_with('"') { "" } else { "\"" };
    let unset = sema.unset_parameters(position.file, &declaration)?;
    let items = unset.into_iter().map(|parameter| completion(parameter, closing_quote)).collect();
    Some(Completions { range, items, is_partial: false })
}

fn is_name_char(c: char) -> bool {
    c.is_ascii() && is_annotation_name(&[c as u8])
}

/// If `before` ends in `@parameter("`, the declaration that this annotation stands on.
///
/// A string that is still open swallows the declaration below. So the file is parsed again without
/// the annotation's arguments, and the result is a node of that tree.
fn annotated_declaration(before: &str, after: &str) -> Option<SyntaxNode> {
    let annotation = before.strip_suffix('"')?.trim_end().strip_suffix('(')?.trim_end();
    let sign_offset = TextSize::of(annotation.strip_suffix(PARAMETER.name)?.strip_suffix('@')?);
    let line = first_line(after);
    let arguments_end = line.find(')').map_or(line.len(), |parenthesis| parenthesis + 1);
    let text = format!("{annotation}{}", &after[arguments_end..]);
    let root = virdant_syntax::parse(&text, Form::Annotation.edition()).root();
    let sign = root.covering_element(TextRange::at(sign_offset, TextSize::of('@')));
    ast::Annotation::cast(sign.parent()?)?.syntax().parent()
}

fn completion(parameter: &Parameter, closing_quote: &str) -> Completion {
    let default = parameter.default.as_deref().map(in_brief);
    Completion {
        label: parameter.name.clone(),
        filter: parameter.name.clone(),
        kind: CompletionKind::Generic,
        detail: Some(parameter_declaration(parameter, default.as_deref())),
        ty: None,
        docs: Markup::default(),
        text: format!("{}{closing_quote}", parameter.name),
        snippet: None,
        import: None,
    }
}
