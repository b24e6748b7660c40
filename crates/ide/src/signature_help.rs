//! The parameters of whatever takes the arguments that are being typed: a method, a function, a
//! variant, a generic item or an annotation.

use std::ops::Range;

use virdant_hir::{
    Db, ItemKind, Member, Semantics, Symbol, annotations::Annotation, semantics::Occurrence,
};
use virdant_syntax::{
    SyntaxKind, SyntaxNode,
    ast::{self, AstNode},
};

use crate::{
    Markup, Position,
    draft::Draft,
    printer::{self, Printer},
};

#[derive(Debug)]
pub struct SignatureHelp {
    /// It is all ASCII, so its offsets are the same in every encoding.
    pub label: String,
    /// Where each parameter is in the label.
    pub parameters: Vec<Range<usize>>,
    /// Past the last parameter if there are too many arguments.
    pub active: usize,
    pub docs: Markup,
}

/// The help for the innermost argument list around the cursor that has any.
pub fn signature_help(db: &dyn Db, position: Position) -> Option<SignatureHelp> {
    let draft = Draft::new(Semantics::new(db), position)?;
    for list in draft.stand_in.parent_ancestors() {
        let owner = match list.kind() {
            SyntaxKind::Block => break,
            SyntaxKind::ArgList | SyntaxKind::TypeArgs => list.parent()?,
            // A pattern holds its arguments itself.
            SyntaxKind::ConstructorPattern => list.clone(),
            _ => continue,
        };
        if let Some(help) = describe(&draft, &owner, draft.argument_position(&list)) {
            return Some(help);
        }
    }
    None
}

/// `owner` is the node that has the argument list.
fn describe(draft: &Draft<'_>, owner: &SyntaxNode, argument: usize) -> Option<SignatureHelp> {
    if let Some(node) = ast::Annotation::cast(owner.clone()) {
        let annotation = Annotation::of(&node)?;
        let label = Label {
            opening: format!("@{}(", annotation.name),
            parameters: to_strings(annotation.parameters),
            closing: ")".to_owned(),
        };
        return Some(label.into_help(argument, Markup::default().note(annotation.docs)));
    }
    let name = match owner.children().find_map(ast::ItemRef::cast) {
        Some(item) => item.name()?,
        None => ast::token(owner, SyntaxKind::Ident)?,
    };
    let callee = draft.occurrence_of(&name)?;
    let printer = Printer { sema: draft.sema, file: draft.file };
    let label = label_of(printer, owner, name.text(), callee)?;

    // The `parts...` of `word` takes every argument from there on.
    let mut active = argument;
    if label.parameters.last().is_some_and(|last| last.ends_with("...")) {
        active = active.min(label.parameters.len() - 1);
    }
    Some(label.into_help(active, Markup::default().docs(draft.sema, callee.symbol)))
}

fn label_of(
    printer: Printer<'_>,
    owner: &SyntaxNode,
    name: &str,
    callee: Occurrence<'_>,
) -> Option<Label> {
    let sema = printer.sema;
    match callee.symbol {
        Symbol::Function(function) => {
            Some(Label::call(name, to_strings(function.parameters), function.result))
        }
        Symbol::Method(method) => {
            let signature = method.signature(sema.db, callee.ty)?;
            let parameters = signature.parameter.iter().map(|(name, ty)| printer.typed(name, ty));
            Some(Label::call(name, parameters.collect(), &printer.ty(&signature.result)))
        }
        Symbol::Item(item) if owner.kind() == SyntaxKind::Type => Some(Label {
            opening: format!("{name}["),
            parameters: item.info(sema.db).generics.iter().map(printer::generic).collect(),
            closing: "]".to_owned(),
        }),
        Symbol::Item(item) if item.kind(sema.db) == ItemKind::Function => {
            let parameters = printer.fields(sema.fields(*item), &[]);
            Some(Label::call(name, parameters, &printer.ty(sema.result_type(*item))))
        }
        Symbol::Member(item, name) => {
            let Member::Variant(position) = sema.member(*item, name)? else { return None };
            let variant = &sema.variants(*item)[position];
            let payload = printer.fields(&variant.fields, callee.ty.applied()?.args());
            Some(Label::call(&format!("@{name}"), payload, &printer.ty(callee.ty)))
        }
        _ => None,
    }
}

fn to_strings(parameters: &[&str]) -> Vec<String> {
    parameters.iter().map(|parameter| (*parameter).to_owned()).collect()
}

/// A signature in pieces, such as `zext(`, `value : Word[n]` and `) -> Word[m]`.
struct Label {
    opening: String,
    parameters: Vec<String>,
    closing: String,
}

impl Label {
    fn call(name: &str, parameters: Vec<String>, result: &str) -> Label {
        Label { opening: format!("{name}("), parameters, closing: format!(") -> {result}") }
    }

    fn into_help(self, active: usize, docs: Markup) -> SignatureHelp {
        let mut label = self.opening;
        let mut parameters = Vec::new();
        for parameter in &self.parameters {
            if !parameters.is_empty() {
                label += ", ";
            }
            parameters.push(label.len()..label.len() + parameter.len());
            label += parameter;
        }
        label += &self.closing;
        SignatureHelp { label, parameters, active, docs }
    }
}

#[cfg(test)]
mod tests;
