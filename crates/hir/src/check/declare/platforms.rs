//! `mod M for P`: the module's ports must be the platform's, and it gets those that it leaves out.

use virdant_syntax::ast;

use crate::{
    Body, Direction, Item, ItemKind, Member, Port, Signature, SourceId, Ty,
    check::{context::Context, messages::platforms as messages, resolve::resolve_item},
    diagnostic::Problem,
    item::name_range,
    lookup::Wanted,
    signature,
};

/// The platform after a module's `for`.
pub(super) fn resolve_platform(cx: &mut Context<'_>, node: &ast::Item) -> Option<Item> {
    if cx.info.is_ext {
        return None;
    }
    let name = node.platform()?;
    let platform = resolve_item(cx, &name, Wanted::Kind(ItemKind::Platform))?;
    cx.recorder.item(&name, platform, &Ty::Unknown);
    Some(platform)
}

pub(super) fn add_omitted_ports(cx: &mut Context<'_>, node: &ast::Item, module: &mut Signature) {
    module.platform = resolve_platform(cx, node);
    let Some(platform) = module.platform else { return };
    for port in &signature(cx.db, platform).ports {
        if module.member(&port.name).is_none() {
            module.members.insert(port.name.clone(), Member::Port(module.ports.len()));
            module.ports.push(Port { is_added: true, ..port.clone() });
        }
    }
}

/// Reports the ports that do not fit the platform, and the outputs that must not be left out.
pub(super) fn check_ports(cx: &mut Context<'_>, node: &ast::Item, body: &Body, platform: Item) {
    let ports = &signature(cx.db, cx.item).ports;
    // A socket has a port for each channel, and is reported only once.
    let mut last_reported = None;
    for (port, &signal) in ports.iter().zip(&body.ports) {
        let name = body.component_of(signal).name_source;
        if last_reported != Some(name)
            && let Some(problem) = mismatch(cx, port, name, platform)
        {
            last_reported = Some(name);
            cx.report_missing_from(platform, problem);
        }
    }

    let mut undriven = Vec::new();
    for port in ports {
        if port.is_added && port.direction == Direction::Out && !port.has_default {
            undriven.push(&port.name);
        }
    }
    if !undriven.is_empty() {
        let problem = messages::undriven_outputs(cx, name_range(node), platform, &undriven);
        cx.report_missing_from(platform, problem);
    }
}

fn mismatch(cx: &Context<'_>, own: &Port, name: SourceId, platform: Item) -> Option<Problem> {
    let board = signature(cx.db, platform);
    let Some(Member::Port(position)) = board.member(&own.name) else {
        return Some(messages::unknown_port(cx, name, own, platform));
    };
    let theirs = &board.ports[position];
    if theirs.direction != own.direction {
        return Some(messages::wrong_direction(cx, name, theirs, platform));
    }
    if theirs.ty.differs_from(&own.ty) {
        return Some(messages::wrong_type(cx, name, theirs, &own.ty, platform));
    }
    None
}
