//! `@cell` and `@parameter`, which say how an `ext` module is instantiated in Verilog.

use virdant_syntax::{
    SyntaxKind,
    ast::{self, AstNode, Declared},
    literal::{Number, unescape},
};

use crate::{
    Name, Parameter, ParameterValue, Severity,
    annotations::{CELL, PARAMETER},
    check::{builder::BodyBuilder, context::Context, messages::annotations as messages},
    diagnostic::Problem,
    foreign::is_annotation_name,
    later::is_later_by_itself,
    source_map::NodeInItem,
};

/// The Verilog name that `@cell("name")` gives an `ext` module.
pub(super) fn cell(cx: &mut Context<'_>, node: &ast::Item) -> Option<Name> {
    if !cx.rules.has_verilog_annotations {
        return None;
    }
    let annotation = CELL.uses_on(node.syntax()).next()?;
    let [name] = &annotation.args()[..] else {
        report(cx, messages::cell_arguments(annotation.item_range()));
        return None;
    };
    verilog_name(cx, name)
}

/// The `@parameter`s of an `ext` module or an instance. Of two with one name, the later counts.
pub(super) fn parameters(
    cx: &mut Context<'_>,
    builder: &mut BodyBuilder,
    node: &impl Declared,
) -> Vec<Parameter> {
    let mut parameters: Vec<Parameter> = Vec::new();
    if !cx.rules.has_verilog_annotations {
        return parameters;
    }
    for annotation in PARAMETER.uses_on(node.syntax()) {
        let Some(parameter) = parameter(cx, builder, &annotation) else { continue };
        match parameters.iter_mut().find(|earlier| earlier.name == parameter.name) {
            Some(earlier) => *earlier = parameter,
            None => parameters.push(parameter),
        }
    }
    parameters
}

fn parameter(
    cx: &mut Context<'_>,
    builder: &mut BodyBuilder,
    annotation: &ast::Annotation,
) -> Option<Parameter> {
    let args = annotation.args();
    let ([name] | [name, _]) = &args[..] else {
        report(cx, messages::parameter_arguments(annotation.item_range()));
        return None;
    };
    let mut value = None;
    if let Some(written) = args.get(1) {
        value = parameter_value(written);
        if value.is_none() {
            report(cx, messages::parameter_value(written.item_range()));
        }
    }
    let source = builder.source(name.item_range());
    Some(Parameter { name: verilog_name(cx, name)?, source, value })
}

fn parameter_value(value: &ast::Expr) -> Option<ParameterValue> {
    let ast::Expr::Literal(literal) = value else { return None };
    let token = literal.first_token()?;
    match token.kind() {
        SyntaxKind::TrueKw => Some(ParameterValue::Bit(true)),
        SyntaxKind::FalseKw => Some(ParameterValue::Bit(false)),
        SyntaxKind::Number => match Number::parse(token.text())? {
            Number { value, width: None, .. } => Some(ParameterValue::Number(value)),
            Number { width: Some(_), .. } => None,
        },
        _ => string_value(value).map(ParameterValue::Text),
    }
}

/// A string that is safe as a Verilog identifier, once it is escaped.
fn verilog_name(cx: &mut Context<'_>, value: &ast::Expr) -> Option<Name> {
    match string_value(value) {
        Some(name) if is_annotation_name(&name) => Some(Name::new(String::from_utf8_lossy(&name))),
        _ => {
            report(cx, messages::not_a_verilog_name(value.item_range()));
            None
        }
    }
}

/// The bytes of a string literal.
pub(super) fn string_value(value: &ast::Expr) -> Option<Vec<u8>> {
    let ast::Expr::Literal(literal) = value else { return None };
    let token = literal.token(SyntaxKind::Str)?;
    Some(unescape(token.text()).ok()?.bytes)
}

/// These annotations were once ignored in a file that is not later by itself. Such a file must still
/// build, so there a malformed one is only a warning.
fn report(cx: &mut Context<'_>, problem: Problem) {
    if is_later_by_itself(cx.db, cx.file) {
        cx.report(problem);
    } else {
        cx.report(problem.with_severity(Severity::Warning));
    }
}
