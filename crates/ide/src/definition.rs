//! Go to definition, and to the definition of a type.

use virdant_hir::{Access, Arg, Db, Item, Location, Semantics, Symbol, Ty, semantics::Occurrence};
use virdant_syntax::TextRange;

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
    let sema = Semantics::new(db);
    let occurrence = position.occurrence_or_sigil(sema)?;
    let pin = platform_pin(sema, occurrence);
    let symbol = pin.as_ref().unwrap_or(occurrence.symbol);
    Some(Navigation { origin: occurrence.range, targets: vec![target(sema, symbol)?] })
}

/// The type of a name or an expression, then the declared types among its arguments. For an
/// instance it is the module, and for a socket its definition.
pub fn type_definition(db: &dyn Db, position: Position) -> Option<Navigation> {
    let sema = Semantics::new(db);
    let item = sema.item_at(position.file, position.offset)?;
    let (origin, ty) = match position.occurrence_or_sigil(sema) {
        Some(name) if !matches!(name.symbol, Symbol::Function(_) | Symbol::Method(_)) => {
            (name.range, name.ty)
        }
        // The name of a builtin function or method stands for its call.
        _ => {
            let token = position.token(sema)?;
            (token.text_range(), position.expression(sema, &token)?.ty)
        }
    };
    let mut symbols = Vec::from_iter(sema.symbol_of_type(item, ty));
    add_declared_arguments(sema, item, ty, &mut symbols);
    let targets: Vec<Target> = symbols.iter().filter_map(|symbol| target(sema, symbol)).collect();
    if targets.is_empty() {
        return None;
    }
    Some(Navigation { origin, targets })
}

/// In `mod Top for Board`, a port stands for the pin of that name in `Board`. Going to the
/// definition from the port's own declaration would stay in place, so it leads to that pin.
fn platform_pin(sema: Semantics<'_>, occurrence: Occurrence<'_>) -> Option<Symbol> {
    let Symbol::Member(module, name) = occurrence.symbol else { return None };
    if occurrence.access != Access::Declare {
        return None;
    }
    let platform = sema.platform_of(*module)?;
    sema.member(platform, name)?;
    Some(Symbol::Member(platform, name.clone()))
}

/// Adds what the arguments of `ty` name, at any depth. The `Bit` of `Valid[Bit]` is left out,
/// since nobody wants to go there.
fn add_declared_arguments(sema: Semantics<'_>, context: Item, ty: &Ty, symbols: &mut Vec<Symbol>) {
    let Some(applied) = ty.applied() else { return };
    for arg in applied.args() {
        let Arg::Type(inner @ (Ty::Named(_) | Ty::Parameter(_))) = arg else { continue };
        if let Some(symbol) = sema.symbol_of_type(context, inner)
            && !symbols.contains(&symbol)
        {
            symbols.push(symbol);
        }
        add_declared_arguments(sema, context, inner, symbols);
    }
}

fn target(sema: Semantics<'_>, symbol: &Symbol) -> Option<Target> {
    let name = sema.location(symbol)?;
    let extent = sema.declaration(symbol).map_or(name.range, |node| node.text_range());
    Some(Target { name, extent })
}

#[cfg(test)]
mod tests;
