//! Linking a socket that lacks drivers to one that fits it.

use std::ops::Range;

use rustc_hash::FxHashSet;
use virdant_hir::{
    Applied, Body, ComponentId, ComponentKind, Db, Diagnostic, Item, SignalId, SignalKind,
    StatementKind, body, loop_free_drivers, signature,
};
use virdant_syntax::ast;

use super::{
    Action,
    drivers::{MAX_SINGLE_FIXES, path_at, place},
    source::Source,
};

/// A socket of the module or of one of its instances.
struct End {
    owner: ComponentId,
    path: String,
    definition: Applied,
    /// The module's own client or an instance's server, which edition 2024 wants on the left.
    is_left: bool,
    signals: Range<usize>,
}

/// The links that would drive signals of `owner`, which `group` reports as undriven.
pub(super) fn between_sockets(
    source: &Source<'_>,
    module: Item,
    owner: ComponentId,
    declaration: &ast::Component,
    group: &[&Diagnostic],
) -> Vec<Action> {
    let body = body(source.db, module);
    let (own, others): (Vec<End>, Vec<End>) =
        free_ends(source, body).into_iter().partition(|end| end.owner == owner);
    let candidates = own.iter().flat_map(|end| {
        let fits =
            |other: &&End| other.definition == end.definition && other.is_left != end.is_left;
        let mut partners: Vec<&End> = others.iter().filter(fits).collect();
        partners.sort_by_key(|other| other.path.rsplit('.').next() != end.path.rsplit('.').next());
        partners.into_iter().map(move |other| (end, other))
    });
    let link = |(end, other): (&End, &End)| {
        let is_mended = |found: &&Diagnostic| {
            source.blamed_signal(found).is_some_and(|(id, _)| end.signals.contains(&id.index()))
        };
        let mended: Vec<&Diagnostic> = group.iter().copied().filter(is_mended).collect();
        let drivers = drivers(body, end, other)?;
        if mended.is_empty()
            || loop_free_drivers(source.db, module, drivers.clone()).len() < drivers.len()
        {
            return None;
        }
        let path = path_at(declaration, &body[owner], &end.path);
        let (left, right) = if end.is_left { (&path, &other.path) } else { (&other.path, &path) };
        let edit = place(source, body, declaration, owner, &[source.driver(left, ":=:", right)])?;
        Some(Action::fix(format!("Link `{}` to `{}`", end.path, other.path), [edit]).fixing(mended))
    };
    let links: Vec<Action> = candidates.take(MAX_SINGLE_FIXES).filter_map(link).collect();
    let is_alone = links.len() == 1;
    links.into_iter().map(|link| link.preferred_if(is_alone)).collect()
}

/// The sockets of which no channel is driven or read.
fn free_ends(source: &Source<'_>, body: &Body) -> Vec<End> {
    let in_arms =
        body.choices.iter().flat_map(|choice| &choice.arms).flat_map(|arm| arm.body.statements());
    let targets =
        body.statements.iter().chain(in_arms).filter_map(|statement| match &statement.kind {
            StatementKind::Drive(drive) => Some(drive.target),
            _ => None,
        });
    let driven: FxHashSet<SignalId> = targets.collect();
    let is_free = |id: SignalId| {
        !driven.contains(&id) && !body[id].is_spoken_for() && source.can_name(&body[id])
    };
    let ends = (0..body.components.len())
        .flat_map(|position| ends_of(source.db, body, ComponentId::new(position)));
    ends.filter(|end| end.signals.clone().map(SignalId::new).all(is_free)).collect()
}

fn ends_of(db: &dyn Db, body: &Body, owner: ComponentId) -> Vec<End> {
    let (name, signals) = (&body[owner].name, body[owner].signals.clone());
    match &body[owner].kind {
        ComponentKind::Socket { definition: Some(definition), is_client } => {
            vec![End {
                owner,
                path: name.to_string(),
                definition: definition.clone(),
                is_left: *is_client,
                signals,
            }]
        }
        ComponentKind::Instance { module: Some(module), .. } => {
            let ends = signature(db, module.item).sockets.iter().filter_map(|socket| {
                Some(End {
                    owner,
                    path: format!("{name}.{}", socket.name),
                    definition: socket.definition.as_ref()?.substitute(module.args())?,
                    is_left: !socket.is_client,
                    signals: signals.start + socket.ports.start..signals.start + socket.ports.end,
                })
            });
            ends.collect()
        }
        _ => Vec::new(),
    }
}

/// Each sink with its source.
fn drivers(body: &Body, one: &End, other: &End) -> Option<Vec<(SignalId, SignalId)>> {
    let pairs =
        one.signals.clone().map(SignalId::new).zip(other.signals.clone().map(SignalId::new));
    let oriented = pairs.map(|(one, other)| match (body[one].kind, body[other].kind) {
        (SignalKind::Sink, SignalKind::Source) => Some((one, other)),
        (SignalKind::Source, SignalKind::Sink) => Some((other, one)),
        _ => None,
    });
    oriented.collect()
}
