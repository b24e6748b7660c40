//! Inlining a wire: each read becomes the wire's value, and the wire goes.

use rustc_hash::FxHashSet;
use virdant_hir::{Access, Item, SignalKind, Symbol, body, has_syntax_errors};
use virdant_syntax::{
    SyntaxKind::*,
    TextRange,
    ast::{self, AstNode},
};

use super::{
    Action, ActionKind,
    expressions::without_parentheses,
    source::{Source, tokens_in},
};

pub(super) fn wire(source: &Source<'_>, selection: TextRange) -> Option<Action> {
    let token = source.touched(selection, Ident)?;
    let (module, id) =
        (source.item(token.text_range())?, source.names_in(token.text_range()).next()?.1.signal?);
    let body = body(source.db, module);
    let wire = Some(&body[id]).filter(|signal| signal.kind == SignalKind::Wire)?;
    let names =
        source.names_in(module.range(source.db)).filter(|(_, name)| name.signal == Some(id));
    let mentions: Vec<(TextRange, Access)> =
        names.map(|(range, name)| (range, name.access)).collect();
    let with = |access| {
        mentions
            .iter()
            .filter(|(_, own)| *own == access)
            .map(|(range, _)| *range)
            .collect::<Vec<_>>()
    };
    let (&[declared], &[driven]) = (&with(Access::Declare)[..], &with(Access::Write)[..]) else {
        return None;
    };
    let (declaration, driver): (ast::Component, ast::Driver) =
        (source.around(declared)?, source.around(driven)?);
    let reads = with(Access::Read);
    let removed = [declaration.syntax().clone(), driver.syntax().clone()];
    let is_plain = driver.syntax().ancestors().all(|node| node.kind() != Arm)
        && declaration
            .block()
            .is_none_or(|block| block.syntax().children().all(|node| node == *driver.syntax()))
        && removed.iter().map(|node| node.text_range()).all(|range| {
            source.is_sound(range) && !reads.iter().any(|read| range.contains_range(*read))
        });
    if !is_plain || reads.is_empty() || has_hidden_mention(source, module, &wire.path) {
        return None;
    }
    let written = without_parentheses(driver.value()?);
    let mut value =
        source.portable(&written).filter(|_| !is_captured(source, module, &written, &reads))?;
    // A `Reset` may drive a `Bit`, and would then infer another type than the wire did.
    value.infers &= source.type_of(&written).filter(|ty| ty.fits(&wire.ty))? == &wire.ty;
    let mut edits = source.remove_statements(&removed);
    for read in reads {
        // `unused` and `dependson` take a signal, not a value.
        let path = source.around::<ast::Path>(read).filter(|path| source.typed(path).is_some())?;
        source.substitute(&path, &value, &wire.ty, &mut edits)?;
    }
    Some(Action::new(ActionKind::Inline, format!("Inline the wire `{}`", wire.path), edits))
}

/// Whether text that did not parse may name the wire.
fn has_hidden_mention(source: &Source<'_>, module: Item, name: &str) -> bool {
    let node = source
        .around::<ast::Item>(module.range(source.db))
        .filter(|_| has_syntax_errors(source.db, module));
    let mut tokens = node.iter().flat_map(|node| tokens_in(node.syntax()));
    tokens.any(|token| token.text() == name && source.names_in(token.text_range()).next().is_none())
}

/// Whether a binding at one of `reads` hides something that `value` names.
fn is_captured(source: &Source<'_>, module: Item, value: &ast::Expr, reads: &[TextRange]) -> bool {
    let outer = source.names_in(value.range()).filter_map(|(range, name)| match &name.symbol {
        Symbol::Member(owner, name) if *owner == module => Some(name.as_str()),
        Symbol::Generic(..) => Some(&source.text[range]),
        _ => None,
    });
    let (outer, start): (FxHashSet<&str>, _) = (outer.collect(), module.range(source.db).start());
    let hiding =
        body(source.db, module).locals.iter().filter(|local| outer.contains(local.name.as_str()));
    hiding.map(|local| local.scope + start).any(|scope| {
        let first = reads.partition_point(|read| read.start() < scope.start());
        reads.get(first).is_some_and(|read| scope.contains_range(*read))
    })
}
