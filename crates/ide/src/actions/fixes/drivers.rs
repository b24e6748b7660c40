//! Adding the drivers that a signal, a socket or an instance lacks.

use rustc_hash::FxHashMap;
use virdant_hir::{
    Diagnostic, Ty,
    semantics::{CheckedItem, ComponentKind, Connection, Signal},
};
use virdant_syntax::{TextRange, edit::Editor};

use super::{links, together_and_apart};
use crate::actions::{
    Action, Source, naming,
    placeholders::placeholder,
    placement::{DrivenComponent, driver_symbol},
};

/// `group` reports the undriven signals of one component. Links come first, then plain drivers.
pub(super) fn add(source: &Source<'_>, group: &[&Diagnostic]) -> Option<Vec<Action>> {
    let site = group[0].range;
    let module = source.item_around(site)?;
    let targets: Vec<Signal<'_>> =
        group.iter().filter_map(|diagnostic| module.reported_signal(diagnostic)).collect();
    let owner = DrivenComponent {
        component: targets.first()?.component(),
        declaration: source.node_around(site)?,
    };
    let mut actions = links::between_sockets(source, module, &owner, group);
    let has_links = !actions.is_empty();

    let joined = match owner.component.kind() {
        ComponentKind::Instance => join_by_name(source, module, &targets),
        _ => FxHashMap::default(),
    };
    let drivers = Drivers { source, module, site, owner, joined };
    actions.extend(together_and_apart(group, |part| {
        let is_whole_group = part.len() == group.len();
        Some(drivers.add(part)?.preferred_if(is_whole_group && !has_links))
    }));
    Some(actions)
}

/// For each input of an instance, the signal that it was surely meant to read, if there is one and
/// reading it closes no loop.
fn join_by_name<'db>(
    source: &Source<'db>,
    module: CheckedItem<'db>,
    inputs: &[Signal<'db>],
) -> FxHashMap<Signal<'db>, Signal<'db>> {
    let candidates = module.join_candidates();
    let mut connections = Vec::new();
    for &input in inputs {
        if let Some((_, port)) = input.path().split_once('.')
            && let Some(read) = candidates.find(port, input.ty(), Ty::fits)
            && naming::can_name(source, read)
        {
            connections.push(Connection { target: input, read });
        }
    }
    let connections = module.without_loops(&connections).into_iter();
    connections.map(|connection| (connection.target, connection.read)).collect()
}

struct Drivers<'a, 'db> {
    source: &'a Source<'db>,
    module: CheckedItem<'db>,
    site: TextRange,
    owner: DrivenComponent<'db>,
    /// The signal that drives a target. The other targets get a placeholder.
    joined: FxHashMap<Signal<'db>, Signal<'db>>,
}

impl Drivers<'_, '_> {
    fn add(&self, diagnostics: &[&Diagnostic]) -> Option<Action> {
        let source = self.source;
        let mut editor = Editor::new();
        let mut drivers = Vec::new();
        for diagnostic in diagnostics {
            let target = self.module.reported_signal(diagnostic)?;
            if !naming::can_name(source, target) {
                return None;
            }
            let value = match self.joined.get(&target) {
                Some(&read) => source.make.atom(naming::signal_path(read, &mut editor)),
                None => placeholder(source, target.ty(), self.site, &mut editor)?.expr,
            };
            let path = self.owner.local_path(naming::signal_path(target, &mut editor));
            drivers.push(source.make.driver(path, driver_symbol(target), &value));
        }
        self.owner.add_drivers(source, drivers, &mut editor)?;
        let title = match diagnostics {
            [only] => format!("Add a driver for `{}`", self.module.reported_signal(only)?.path()),
            _ => format!("Add all missing drivers of `{}`", self.owner.component.name()),
        };
        Some(Action::fix(source, title, editor))
    }
}
