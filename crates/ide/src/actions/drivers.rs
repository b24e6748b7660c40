//! Adding the drivers and clocks that signals lack.

use rustc_hash::FxHashMap;
use virdant_hir::{
    Access, Body, Component, ComponentKind, Diagnostic, Item, Signal, SignalId, Ty, body,
    loop_free_drivers,
};
use virdant_syntax::{
    SyntaxKind,
    ast::{self, AstNode},
    is_name,
};

use super::{
    Action, links,
    source::{Source, top_statement},
    values::{clocks, is_readable},
};
use crate::Edit;

/// With more signals than this at one place, only the fix for all of them is offered.
pub(super) const MAX_SINGLE_FIXES: usize = 8;

/// Offers a fix for a whole group of diagnostics, which all are about one declaration, then one for each alone.
pub(super) fn together_and_apart(
    group: &[&Diagnostic],
    fix: impl Fn(&[&Diagnostic]) -> Option<Action>,
) -> Vec<Action> {
    let apart = group.chunks(1).filter(|_| (2..=MAX_SINGLE_FIXES).contains(&group.len()));
    std::iter::once(group)
        .chain(apart)
        .filter_map(|part| Some(fix(part)?.fixing(part.iter().copied())))
        .collect()
}

impl Source<'_> {
    pub(super) fn driver(&self, target: &str, symbol: &str, value: &str) -> String {
        format!("{target} {symbol} {value}{}", self.spelling().terminator)
    }

    /// A port of the other edition may have a name that is a keyword here.
    pub(super) fn can_name(&self, signal: &Signal) -> bool {
        signal.path.split('.').all(|name| is_name(name, self.edition))
    }
}

pub(super) fn add(source: &Source<'_>, group: &[&Diagnostic]) -> Option<Vec<Action>> {
    let (site, module) = (group[0].range, source.item(group[0].range)?);
    let (body, declaration) = (body(source.db, module), source.around::<ast::Component>(site)?);
    let targets: Vec<SignalId> =
        group.iter().filter_map(|found| Some(source.blamed_signal(found)?.0)).collect();
    let owner = &body[body[*targets.first()?].component];
    let joins = joins(source, module, &targets);
    let links =
        links::between_sockets(source, module, body[targets[0]].component, &declaration, group);
    let actions = together_and_apart(group, |part| {
        let (mut edits, mut lines, mut title) = (Vec::new(), Vec::new(), String::new());
        for found in part {
            let (id, target) =
                source.blamed_signal(found).filter(|(_, target)| source.can_name(target))?;
            let value = match joins.get(&id) {
                Some(&joined) => body[joined].path.to_string(),
                None => source.placeholder(&target.ty, site, &mut edits)?.text,
            };
            let path = path_at(&declaration, owner, &target.path);
            lines.push(source.driver(
                &path,
                if target.kind.is_register() { "<=" } else { ":=" },
                &value,
            ));
            title = match part.len() {
                1 => format!("Add a driver for `{}`", target.path),
                _ => format!("Add all missing drivers of `{}`", owner.name),
            };
        }
        edits.push(place(source, body, &declaration, body[targets[0]].component, &lines)?);
        Some(Action::fix(title, edits).preferred_if(part.len() == group.len() && links.is_empty()))
    });
    Some(links.into_iter().chain(actions).collect())
}

/// How a path into `owner` is written where [`place`] puts it.
pub(super) fn path_at(declaration: &ast::Component, owner: &Component, path: &str) -> String {
    let head = if declaration.block().is_some() { "it" } else { &owner.name };
    format!("{head}{}", &path[owner.name.len()..])
}

/// For the inputs of an instance, the signals of the same name and type. A clock also takes the module's only clock.
fn joins(source: &Source<'_>, module: Item, targets: &[SignalId]) -> FxHashMap<SignalId, SignalId> {
    let body = body(source.db, module);
    if !matches!(body[body[targets[0]].component].kind, ComponentKind::Instance { .. }) {
        return FxHashMap::default();
    }
    let readable = body
        .signals
        .iter()
        .enumerate()
        .filter(|(_, signal)| is_readable(signal) && source.can_name(signal));
    let by_path: FxHashMap<&str, SignalId> = readable
        .rev()
        .map(|(position, signal)| (signal.path.as_str(), SignalId::new(position)))
        .collect();
    let only_clock =
        if let [only] = clocks(body)[..] { by_path.get(only.path.as_str()) } else { None };
    let join = |&id: &SignalId| {
        let target = &body[id];
        let namesake = by_path
            .get(target.path.split_once('.')?.1)
            .filter(|&&other| body[other].ty.fits(&target.ty));
        Some((id, *namesake.or(only_clock.filter(|_| target.ty == Ty::Clock))?))
    };
    loop_free_drivers(source.db, module, targets.iter().filter_map(join).collect())
        .into_iter()
        .collect()
}

/// Drivers go in the `it` block, or else beside the owner's other drivers. The first of an instance follows its
/// declaration, and any other goes last in the module.
pub(super) fn place(
    source: &Source<'_>,
    body: &Body,
    declaration: &ast::Component,
    owner: virdant_hir::ComponentId,
    lines: &[String],
) -> Option<Edit> {
    if let Some(block) = declaration.block() {
        return source.append(block.syntax(), lines);
    }
    let (statement, block) = top_statement(declaration.syntax())
        .and_then(|node| node.parent().map(|block| (node, block)))?;
    let written =
        source.names_in(block.text_range()).filter(|(_, name)| name.access == Access::Write);
    let sibling = written
        .filter(|(_, name)| name.signal.is_some_and(|id| body[id].component == owner))
        .last();
    let anchor = match sibling {
        Some((range, _)) => top_statement(&source.token(range.start())?.parent()?)?,
        None if statement.kind() == SyntaxKind::Instance => statement,
        None => return source.append(&block, lines),
    };
    Some(source.put_after(anchor.text_range(), lines))
}

pub(super) fn add_clock(source: &Source<'_>, found: &Diagnostic) -> Option<Vec<Action>> {
    let declaration: ast::Component = source.around(found.range)?;
    let after_type = declaration.ty()?.range().end();
    let clause = |clock: &str| match declaration.async_clause() {
        Some(clause) => source.replace(clause.range(), format!("on {clock}")),
        None => source.insert(after_type, format!(" on {clock}")),
    };
    let mut clocks = clocks(source.body(found.range)?);
    clocks.retain(|clock| clock.path != source.text[found.range] && source.can_name(clock));
    if clocks.is_empty() {
        let (name, mut edits) =
            (source.fresh_name(source.item(found.range)?, "clock")?, Vec::new());
        let port = source.declaration(
            "incoming",
            &name,
            &source.type_name(&Ty::Clock, declaration.syntax(), &mut edits)?,
        );
        edits.extend([clause(&name), source.add_port(declaration.syntax(), port)?]);
        return Some(vec![Action::fix(
            format!("Declare the input `{name}` and add `on {name}`"),
            edits,
        )]);
    }
    let offer = |clock: &&Signal| {
        Action::fix(format!("Add `on {}`", clock.path), [clause(&clock.path)])
            .preferred_if(clocks.len() == 1)
    };
    Some(clocks.iter().take(MAX_SINGLE_FIXES).map(offer).collect())
}
