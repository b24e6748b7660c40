//! Problems with `:=:` and `#=#`.

use virdant_syntax::ast::{self, AstNode};

use crate::{
    Body, Code, ComponentKind, ItemRange, Signal, SignalId, SignalKind,
    check::{context::Context, resolve::Bundle},
    diagnostic::Problem,
    source_map::NodeInItem,
};

const WHICH_SIDE: &str =
    "the left takes the module's own `master` or an instance's `slave`, and the right the opposite";

pub(in crate::check) fn in_an_arm(range: ItemRange) -> Problem {
    Problem::new(Code::MisplacedStatement, range, "a link cannot stand in an arm")
}

pub(in crate::check) fn not_a_line(path: &ast::Path) -> Problem {
    let message = format!("`#=#` joins tristate lines, and `{}` is none", path.syntax());
    Problem::new(Code::WrongKind, path.item_range(), message)
}

pub(in crate::check) fn not_a_socket(cx: &Context<'_>, path: &ast::Path) -> Problem {
    let code = if cx.rules.links_by_name { Code::SocketMismatch } else { Code::WrongKind };
    let message = format!("`:=:` joins sockets, and `{}` is none", path.syntax());
    Problem::new(code, path.item_range(), message).help("drive a single signal with `:=`")
}

pub(in crate::check) fn lines_differ(
    cx: &Context<'_>,
    range: ItemRange,
    one: &Signal,
    other: &Signal,
) -> Problem {
    Problem::new(Code::TypeMismatch, range, types_differ(cx, one, other))
}

pub(in crate::check) fn channels_differ(
    cx: &Context<'_>,
    range: ItemRange,
    one: &Signal,
    other: &Signal,
) -> Problem {
    Problem::new(Code::SocketMismatch, range, types_differ(cx, one, other))
}

fn types_differ(cx: &Context<'_>, one: &Signal, other: &Signal) -> String {
    format!(
        "`{}` is a `{}`, but `{}` is a `{}`",
        one.path,
        cx.show(&one.ty),
        other.path,
        cx.show(&other.ty)
    )
}

pub(in crate::check) fn definitions_differ(
    cx: &Context<'_>,
    range: ItemRange,
    left: &Bundle,
    right: &Bundle,
) -> Problem {
    let left = left.definition.display(cx.db, Some(cx.file));
    let right = right.definition.display(cx.db, Some(cx.file));
    let message = format!("this joins a `{left}` socket to a `{right}` socket");
    Problem::new(Code::SocketMismatch, range, message).help("both ends need the same definition")
}

pub(in crate::check) fn swapped(range: ItemRange) -> Problem {
    Problem::new(Code::SocketMismatch, range, "the ends of this link are swapped").help(WHICH_SIDE)
}

pub(in crate::check) fn same_side(range: ItemRange) -> Problem {
    let message = "both ends of this link drive the same channels";
    Problem::new(Code::SocketMismatch, range, message).help(WHICH_SIDE)
}

/// `one` and `other` are the same channel at the two ends.
pub(in crate::check) fn same_direction(
    range: ItemRange,
    body: &Body,
    one: SignalId,
    other: SignalId,
) -> Problem {
    let both = if body[one].kind == SignalKind::Sink { "need a driver" } else { "supply a value" };
    let message = format!("`{}` and `{}` both {both}", body[one].path, body[other].path);
    Problem::new(Code::SocketMismatch, range, message).help(role_to_change(body, one, other))
}

/// The module's own socket is the one that can be changed here, so it is preferred.
fn role_to_change(body: &Body, one: SignalId, other: SignalId) -> String {
    for channel in [other, one] {
        let component = body.component_of(channel);
        if let ComponentKind::Socket { is_client, .. } = component.kind {
            let role = if is_client { "server" } else { "client" };
            return format!(
                "give one end the opposite role: declare `{}` as a `{role}` socket",
                component.name
            );
        }
    }
    let instance = &body.component_of(other).name;
    format!(
        "two instances' sockets need opposite roles: \
         change `client` to `server`, or the reverse, in the module of `{instance}`"
    )
}

pub(in crate::check) fn nothing_to_link(range: ItemRange) -> Problem {
    let message = "these two ends have no signal that one could drive from the other";
    Problem::new(Code::SocketMismatch, range, message)
}
