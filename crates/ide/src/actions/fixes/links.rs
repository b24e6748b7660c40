//! Linking a socket that lacks drivers to one that fits it: `cpu.bus :=: ram.bus`.

use virdant_hir::{
    Diagnostic,
    semantics::{CheckedItem, LinkEnd},
};
use virdant_syntax::edit::Editor;

use super::MAX_ALTERNATIVES;
use crate::actions::{Action, Source, naming, placement::DrivenComponent};

/// The links that would drive signals of `owner`, which `group` reports as undriven.
pub(super) fn between_sockets<'db>(
    source: &Source<'db>,
    module: CheckedItem<'db>,
    owner: &DrivenComponent<'db>,
    group: &[&Diagnostic],
) -> Vec<Action> {
    let mut ends = module.unconnected_sockets();
    ends.retain(|end| end.signals.iter().all(|&signal| naming::can_name(source, signal)));
    let (own_ends, other_ends): (Vec<_>, Vec<_>) =
        ends.into_iter().partition(|end| end.component == owner.component);

    let candidates = own_ends
        .iter()
        .flat_map(|own| partners(own, &other_ends).into_iter().map(move |other| (own, other)));
    let mut actions = Vec::new();
    for (own, other) in candidates.take(MAX_ALTERNATIVES) {
        let fixed = reported_in(module, own, group);
        if !fixed.is_empty()
            && module.can_link(own, other)
            && let Some(action) = link(source, owner, own, other)
        {
            actions.push(action.fixing(&fixed));
        }
    }
    if let [only] = &mut actions[..] {
        only.is_preferred = true;
    }
    actions
}

/// The ends that fit `own`. Those whose socket has the same name come first.
fn partners<'a, 'db>(own: &LinkEnd<'db>, others: &'a [LinkEnd<'db>]) -> Vec<&'a LinkEnd<'db>> {
    let mut partners: Vec<&LinkEnd<'db>> = others.iter().filter(|other| own.fits(other)).collect();
    partners.sort_by_key(|other| other.socket_name != own.socket_name);
    partners
}

/// Those of `group` that are about a channel of `end`.
fn reported_in<'a, 'db>(
    module: CheckedItem<'db>,
    end: &LinkEnd<'db>,
    group: &[&'a Diagnostic],
) -> Vec<&'a Diagnostic> {
    let mut reported = group.to_vec();
    reported.retain(|diagnostic| {
        module.reported_signal(diagnostic).is_some_and(|signal| end.signals.contains(&signal))
    });
    reported
}

fn link(
    source: &Source<'_>,
    owner: &DrivenComponent<'_>,
    own: &LinkEnd<'_>,
    other: &LinkEnd<'_>,
) -> Option<Action> {
    let own_path = owner.local_path(&own.path);
    let link = if own.is_left {
        source.make.link(&own_path, &other.path)
    } else {
        source.make.link(&other.path, &own_path)
    };
    let mut editor = Editor::new();
    editor.keep(own.component.name_range());
    editor.keep(other.component.name_range());
    owner.add_drivers(source, vec![link], &mut editor)?;
    Some(Action::fix(source, format!("Link `{}` to `{}`", own.path, other.path), editor))
}
