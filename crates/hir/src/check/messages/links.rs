//! Problems with `:=:` and `#=#`.

use virdant_syntax::ast::{self, AstNode};

use crate::{
    Code, ItemRange, Signal, SignalKind,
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

pub(in crate::check) fn same_direction(range: ItemRange, one: &Signal, other: &Signal) -> Problem {
    let both = if one.kind == SignalKind::Sink { "need a driver" } else { "supply a value" };
    let message = format!("`{}` and `{}` both {both}", one.path, other.path);
    Problem::new(Code::SocketMismatch, range, message).help(
        "two instances' sockets, or two of the module's own, need opposite roles; \
         one of each needs the same",
    )
}

pub(in crate::check) fn nothing_to_link(range: ItemRange) -> Problem {
    let message = "these two ends have no signal that one could drive from the other";
    Problem::new(Code::SocketMismatch, range, message)
}
