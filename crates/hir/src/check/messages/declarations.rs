//! Problems in an item's header, and in the declarations of its members.

use virdant_syntax::{
    SyntaxToken,
    ast::{self, AstNode},
};

use crate::{
    Body, Code, ItemRange, SignalId,
    check::{context::Context, declare::Misplacement},
    diagnostic::{Problem, Site},
    item::{name_of, name_range},
    source_map::{NodeInItem, TokenInItem},
};

pub(in crate::check) fn duplicate(noun: &str, token: &SyntaxToken, first: ItemRange) -> Problem {
    let message = format!("there is already a {noun} `{}`", token.text());
    Problem::new(Code::DuplicateName, token.item_range(), message)
        .related(Site::here(first), "the first is here")
}

pub(in crate::check) fn same_verilog_port(
    body: &Body,
    first: SignalId,
    second: SignalId,
    name: &str,
) -> Problem {
    let message = format!(
        "`{}` and `{}` would both be the Verilog port `{name}`",
        body[first].path, body[second].path
    );
    Problem::new(Code::DuplicateName, body.component_of(second).name_source, message)
        .related(Site::here(body.component_of(first).name_source), "the first is here")
}

pub(in crate::check) fn misplaced(range: ItemRange, reason: Misplacement) -> Problem {
    let message = match reason {
        Misplacement::Nested => {
            "a declaration belongs directly in the module, not in a block or an arm"
        }
        Misplacement::InPlatform => "a platform holds only plain `incoming` and `outgoing` ports",
        Misplacement::InExtModule => "an `ext mod` holds only ports and sockets",
    };
    Problem::new(Code::MisplacedStatement, range, message)
}

pub(in crate::check) fn generic_with_one_verilog_name(
    cx: &Context<'_>,
    range: ItemRange,
) -> Problem {
    let keyword = if cx.info.is_ext { "ext" } else { "export" };
    let message = format!("an `{keyword}` module has one Verilog name, so it takes no parameters");
    Problem::new(Code::WrongKind, range, message)
}

pub(in crate::check) fn unknown_kind_of_parameter(kind: &SyntaxToken) -> Problem {
    let message = format!("a parameter is a `Type` or a `Nat`, not a `{}`", kind.text());
    Problem::new(Code::WrongKind, kind.item_range(), message).suggest(kind.text(), ["Type", "Nat"])
}

pub(in crate::check) fn enum_without_width(cx: &Context<'_>, range: ItemRange) -> Problem {
    Problem::new(Code::CannotInfer, range, format!("nothing says how wide `{}` is", cx.info.name))
        .help("give one value a width, as in `0w2`")
}

pub(in crate::check) fn enumerant_without_value(enumerant: &ast::Variant) -> Problem {
    let message = "this enumerant has no value, but others have one";
    Problem::new(Code::BadEnumValue, name_range(enumerant), message)
        .help("give every enumerant a value, or none for a one-hot enum")
}

pub(in crate::check) fn enumerant_without_value_despite_width(enumerant: &ast::Variant) -> Problem {
    let message = "this enumerant has no value, but its enum has a `width`";
    Problem::new(Code::BadEnumValue, name_range(enumerant), message)
        .help("give every enumerant a value")
}

pub(in crate::check) fn enumerant_is_no_literal(range: ItemRange) -> Problem {
    Problem::new(Code::BadEnumValue, range, "an enumerant's value must be a literal")
}

pub(in crate::check) fn duplicate_enum_value(range: ItemRange, first: &ast::Variant) -> Problem {
    let message = format!("`{}` has this value already", name_of(first));
    Problem::new(Code::DuplicateEnumValue, range, message)
        .related(Site::here(name_range(first)), "the first is here")
}

pub(in crate::check) fn unknown_channel(path: &ast::Path) -> Problem {
    let message = format!("this socket has no channel `{}`", path.syntax());
    Problem::new(Code::DanglingName, path.item_range(), message)
}

pub(in crate::check) fn depends_on_same_direction(range: ItemRange) -> Problem {
    let message = "a channel can depend only on channels that flow the other way";
    Problem::new(Code::WrongKind, range, message)
}
