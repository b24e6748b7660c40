//! Problems with a module that is declared `for` a platform.

use crate::{
    Code, Direction, Item, ItemRange, Name, Port, SourceId, Ty,
    check::context::Context,
    diagnostic::{Problem, Site, quoted_list},
    signature,
};

pub(in crate::check) fn unknown_port(
    cx: &Context<'_>,
    at: SourceId,
    port: &Port,
    platform: Item,
) -> Problem {
    let message = format!("`{}` has no port `{}`", platform.name(cx.db), port.name);
    Problem::new(Code::PlatformMismatch, at, message)
        .suggest(&port.name, signature(cx.db, platform).member_names())
}

/// `port` is the platform's.
pub(in crate::check) fn wrong_direction(
    cx: &Context<'_>,
    at: SourceId,
    port: &Port,
    platform: Item,
) -> Problem {
    let direction = if port.direction == Direction::In { "input" } else { "output" };
    let message = format!("`{}` is an {direction} of `{}`", port.name, platform.name(cx.db));
    port_mismatch(at, message, port, platform)
}

/// `port` is the platform's.
pub(in crate::check) fn wrong_type(
    cx: &Context<'_>,
    at: SourceId,
    port: &Port,
    actual: &Ty,
    platform: Item,
) -> Problem {
    let message = format!(
        "`{}` is a `{}` on `{}`, not a `{}`",
        port.name,
        cx.show(&port.ty),
        platform.name(cx.db),
        cx.show(actual)
    );
    port_mismatch(at, message, port, platform)
}

fn port_mismatch(at: SourceId, message: String, port: &Port, platform: Item) -> Problem {
    Problem::new(Code::PlatformMismatch, at, message)
        .related(Site::Member(platform, port.name.clone()), "the platform's port is here")
}

pub(in crate::check) fn undriven_outputs(
    cx: &Context<'_>,
    range: ItemRange,
    platform: Item,
    outputs: &[&Name],
) -> Problem {
    let message = format!(
        "`{}` must drive {}, for which `{}` has no default",
        cx.info.name,
        quoted_list(outputs),
        platform.name(cx.db)
    );
    Problem::new(Code::PlatformMismatch, range, message)
        .related(Site::Item(platform), "the platform is here")
}
