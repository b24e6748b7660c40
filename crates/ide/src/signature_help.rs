//! The parameters of the method, function, constructor, generic item or annotation whose arguments are being typed.

use std::ops::Range;

use virdant_hir::{Db, Member, Symbol, signature};
use virdant_syntax::{
    SyntaxKind, SyntaxNode,
    ast::{self, AstNode, Declared},
};

use crate::{Markup, Position, annotations::Annotation, draft::Draft, hover::Printer};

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

pub fn signature_help(db: &dyn Db, position: Position) -> Option<SignatureHelp> {
    let draft = Draft::new(db, position)?;
    let cursor = draft.token.text_range().start();
    let mut lists =
        draft.token.parent_ancestors().take_while(|node| node.kind() != SyntaxKind::Block);
    lists.find_map(|list| {
        let owner = match list.kind() {
            SyntaxKind::ArgList | SyntaxKind::TypeArgs => list.parent()?,
            SyntaxKind::ConstructorPattern => list.clone(),
            _ => return None,
        };
        let before = ast::tokens(&list).take_while(|token| token.text_range().end() <= cursor);
        let commas = before.filter(|token| token.kind() == SyntaxKind::Comma).count();
        describe(&draft, &owner, commas)
    })
}

fn describe(draft: &Draft<'_>, owner: &SyntaxNode, mut active: usize) -> Option<SignatureHelp> {
    let (db, printer) = (draft.db, Printer { db: draft.db, viewer: draft.file });
    let strings =
        |parameters: &[&str]| parameters.iter().map(|parameter| (*parameter).to_owned()).collect();
    if let Some(annotation) = ast::Annotation::cast(owner.clone()) {
        let known = Annotation::named(annotation.name()?.text())?;
        let docs = Markup::default().note(known.docs);
        return Some(help(
            format!("@{}(", known.name),
            strings(known.parameters),
            ")",
            active,
            docs,
        ));
    }
    let name = match owner.children().find_map(ast::ItemRef::cast) {
        Some(item) => item.name()?,
        None => ast::tokens(owner).find(|token| token.kind() == SyntaxKind::Ident)?,
    };
    let found = draft.occurrence(&name)?;
    let returning = |ty| format!(") -> {}", printer.ty(ty));
    let (open, parameters, close) = match &found.symbol {
        Symbol::Function(function) => {
            if function.parameters.last().is_some_and(|last| last.ends_with("...")) {
                active = active.min(function.parameters.len() - 1);
            }
            (format!("{name}("), strings(function.parameters), format!(") -> {}", function.result))
        }
        Symbol::Method(method) => {
            let signature = method.signature(db, &found.ty)?;
            let parameter = signature.parameter.iter().map(|(name, ty)| printer.typed(name, ty));
            (
                format!("{name}("),
                parameter.collect(),
                format!(") -> {}", printer.ty(&signature.result)),
            )
        }
        Symbol::Item(item) if owner.kind() == SyntaxKind::Type => {
            (format!("{name}["), Printer::generics(&item.info(db).generics), "]".to_owned())
        }
        Symbol::Item(item) if item.kind(db) == virdant_hir::ItemKind::Function => {
            let signature = signature(db, *item);
            (
                format!("{name}("),
                printer.fields(&signature.fields, &[]),
                returning(&signature.result),
            )
        }
        Symbol::Member(item, name) => {
            let signature = signature(db, *item);
            let Member::Variant(position) = signature.member(name)? else { return None };
            let payload =
                printer.fields(&signature.variants[position].fields, found.ty.applied()?.args());
            (format!("@{name}("), payload, returning(&found.ty))
        }
        _ => return None,
    };
    Some(help(open, parameters, &close, active, Markup::default().docs(db, &found.symbol)))
}

fn help(
    open: String,
    parameters: Vec<String>,
    close: &str,
    active: usize,
    docs: Markup,
) -> SignatureHelp {
    let label = format!("{open}{}{close}", parameters.join(", "));
    let place = |start: &mut usize, parameter: &String| {
        let range = *start..*start + parameter.len();
        *start = range.end + ", ".len();
        Some(range)
    };
    SignatureHelp {
        label,
        parameters: parameters.iter().scan(open.len(), place).collect(),
        active,
        docs,
    }
}

#[cfg(test)]
mod tests;
