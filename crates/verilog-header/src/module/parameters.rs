//! The parameters of a module, from its `#( )` list and from its body.

use astli_syntax::SyntaxKind::*;

use super::Declared;
use crate::{
    Parameter, Unknown,
    declaration::{self, Declarator},
    expr::Expr,
    grammar,
    outline::Outline,
    token::{Tokens, first_doubt, source_text},
};

pub(super) fn read(source: &str, outline: &Outline<'_>) -> Declared<Parameter> {
    let header = declaration::list(source, outline.parameter_list);
    let mut incomplete = header.incomplete;
    let mut list = Vec::new();
    for declarator in header.declarators {
        list.push(parameter(source, declarator));
    }

    // A `#( )` list makes the body's parameters local. Tools disagree on whether an empty one does.
    let body_is_local = !outline.parameter_list.is_empty();
    for tokens in &outline.declarations {
        if !tokens[0].is_parameter_keyword() {
            continue;
        }
        let declaration = declaration::list(source, tokens);
        // It does not matter if local parameters are missing, since none can be overridden.
        if !body_is_local && tokens[0].kind == PARAMETER_KW {
            incomplete = incomplete.or(declaration.incomplete);
        }
        for declarator in declaration.declarators {
            let mut parameter = parameter(source, declarator);
            parameter.is_local |= body_is_local;
            list.push(parameter);
        }
    }
    if !body_is_local {
        incomplete = incomplete.or(outline.body_incomplete.clone());
    }
    Declared { list, incomplete }
}

fn parameter(source: &str, declarator: Declarator<'_>) -> Parameter {
    let Declarator { keyword, width, name, default } = declarator;
    let default_text = match default {
        [] => None,
        tokens => Some(source_text(source, tokens).to_owned()),
    };
    Parameter {
        name: name.name().to_owned(),
        name_range: name.range(),
        is_local: keyword.is_some_and(|keyword| keyword.kind == LOCALPARAM_KW),
        width,
        default: default_text,
        value: default_value(default),
        is_certain: keyword.is_none_or(|keyword| keyword.doubt.is_none()),
    }
}

fn default_value(tokens: Tokens<'_>) -> Result<Expr, Unknown> {
    if tokens.is_empty() {
        return Err(Unknown::new("no value is given"));
    }
    if let Some(doubt) = first_doubt(tokens) {
        return Err(doubt);
    }
    grammar::expression(tokens)
}
