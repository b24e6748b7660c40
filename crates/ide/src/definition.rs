//! Go to definition, and to the definition of a type.

use virdant_hir::{
    Access, Arg, Db, Item, Location, Occurrence, Symbol, Ty, find_item, index, parse, signature,
};
use virdant_syntax::{
    SyntaxKind, SyntaxNode, SyntaxToken, TextRange,
    ast::{self, AstNode},
};

use crate::Position;

/// Where a piece of text leads.
#[derive(Debug)]
pub struct Navigation {
    /// The text, in the cursor's file.
    pub origin: TextRange,
    pub targets: Vec<Target>,
}

#[derive(Debug)]
pub struct Target {
    pub name: Location,
    /// The whole declaration, with its doc comment.
    pub extent: TextRange,
}

pub fn definition(db: &dyn Db, position: Position) -> Option<Navigation> {
    let found = name_at(db, position)?;
    let symbol = platform_port(db, &found).unwrap_or(found.symbol);
    Some(Navigation { origin: found.range, targets: vec![target(db, &symbol)?] })
}

/// The type of a name or an expression, then the declared types among its arguments. For an instance it is the
/// module, and for a socket its definition.
pub fn type_definition(db: &dyn Db, position: Position) -> Option<Navigation> {
    let (item, _) = position.in_item(db)?;
    let (origin, ty) = match name_at(db, position) {
        Some(found) if !matches!(found.symbol, Symbol::Function(_) | Symbol::Method(_)) => {
            (found.range, found.ty)
        }
        _ => {
            let token = token_at(db, position)?;
            (token.text_range(), expression_of(db, item, &token)?.1)
        }
    };
    let mut symbols = Vec::new();
    named_in(db, item, &ty, &mut symbols);
    let targets: Vec<Target> = symbols.iter().filter_map(|symbol| target(db, symbol)).collect();
    (!targets.is_empty()).then_some(Navigation { origin, targets })
}

/// From the declaration of a port, the only place left to go is the pin that it stands for.
fn platform_port(db: &dyn Db, found: &Occurrence) -> Option<Symbol> {
    let (Symbol::Member(module, name), Access::Declare) = (&found.symbol, found.access) else {
        return None;
    };
    let platform = signature(db, *module).platform?;
    signature(db, platform).member(name).map(|_| Symbol::Member(platform, name.clone()))
}

fn named_in(db: &dyn Db, context: Item, ty: &Ty, symbols: &mut Vec<Symbol>) {
    let builtin = |name| find_item(db, db.library().builtin, name).map(Symbol::Item);
    let symbol = match ty {
        Ty::Unknown => None,
        Ty::Named(applied) => Some(Symbol::Item(applied.item)),
        Ty::Parameter(parameter) => Some(Symbol::Generic(context, parameter.0 as usize)),
        _ if !symbols.is_empty() => None,
        Ty::Bit => builtin("Bit"),
        Ty::Clock => builtin("Clock"),
        Ty::Reset => builtin("Reset"),
        Ty::Word(_) => builtin("Word"),
    };
    symbols.extend(symbol.filter(|symbol| !symbols.contains(symbol)));
    for arg in ty.applied().map_or(&[][..], |applied| applied.args()) {
        if let Arg::Type(inner) = arg {
            named_in(db, context, inner, symbols);
        }
    }
}

fn target(db: &dyn Db, symbol: &Symbol) -> Option<Target> {
    let name = symbol.location(db)?;
    Some(Target {
        name,
        extent: declaration(db, symbol).map_or(name.range, |node| node.text_range()),
    })
}

/// The node that declares a symbol, in the tree of its file.
pub(crate) fn declaration(db: &dyn Db, symbol: &Symbol) -> Option<SyntaxNode> {
    let name = symbol.location(db).filter(|name| !name.range.is_empty())?;
    parse(db, name.file).root().covering_element(name.range).into_token()?.parent()
}

/// The resolved name at the cursor. A sigil counts as part of its name.
pub(crate) fn name_at(db: &dyn Db, position: Position) -> Option<Occurrence> {
    let is_sigil = |token: &SyntaxToken| {
        matches!(token.kind(), SyntaxKind::Hash | SyntaxKind::At | SyntaxKind::Dollar)
    };
    position.occurrence(db).or_else(|| {
        let sigil = token_at(db, position).filter(is_sigil)?;
        Position { offset: sigil.text_range().end(), ..position }.occurrence(db)
    })
}

/// The token under or right before the cursor, unless it is white space or a comment. A word goes before a symbol.
pub(crate) fn token_at(db: &dyn Db, position: Position) -> Option<SyntaxToken> {
    let root = parse(db, position.file).root();
    let tokens = root.token_at_offset(position.offset.min(root.text_range().end()));
    let is_word = |token: &SyntaxToken| {
        token.text().starts_with(|c: char| c.is_ascii_alphanumeric() || c == '_')
    };
    tokens.filter(|token| !token.kind().is_trivia()).max_by_key(is_word)
}

/// The expression or pattern that a token is part of, and its type.
pub(crate) fn expression_of(
    db: &dyn Db,
    item: Item,
    token: &SyntaxToken,
) -> Option<(SyntaxNode, Ty)> {
    use SyntaxKind::*;
    let is_part =
        |node: &SyntaxNode| matches!(node.kind(), ArgList | ItemRef | FieldInit | Arm | Width);
    let node = token.parent_ancestors().find(|node| !is_part(node))?;
    if ast::Expr::cast(node.clone()).is_none() && ast::Pattern::cast(node.clone()).is_none() {
        return None;
    }
    let typed = index(db, item).typed(node.text_range().checked_sub(item.range(db).start())?)?;
    Some((node, typed.ty.clone()))
}

#[cfg(test)]
mod tests;
