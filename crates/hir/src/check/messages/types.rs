//! Problems with written types, widths and generic arguments.

use virdant_syntax::SyntaxToken;

use crate::{
    Applied, Code, GenericKind, ItemInfo, ItemRange,
    check::context::Context,
    diagnostic::{Problem, counted},
    source_map::TokenInItem,
};

pub(in crate::check) fn too_many_parts(range: ItemRange) -> Problem {
    let message = format!("this type has more than {} parts", Applied::MAX_SIZE);
    Problem::new(Code::LimitExceeded, range, message)
}

pub(in crate::check) fn undefined_builtin_type(range: ItemRange, name: &str) -> Problem {
    let message = format!("`{name}` is a `builtin type` that the language does not define");
    Problem::new(Code::WrongKind, range, message)
}

pub(in crate::check) fn wrong_argument_count(range: ItemRange, item: &ItemInfo) -> Problem {
    const MAX_ARGUMENTS_SHOWN: usize = 8;
    let name = &item.name;
    if item.generics.is_empty() {
        return Problem::new(Code::WrongKind, range, format!("`{name}` takes no arguments"));
    }
    let mut example = Vec::new();
    for generic in item.generics.iter().take(MAX_ARGUMENTS_SHOWN) {
        example.push(if generic.kind == GenericKind::Nat { "8" } else { "Bit" });
    }
    let count = counted(item.generics.len(), "argument");
    let message = format!("`{name}` takes {count}, as in `{name}[{}]`", example.join(", "));
    Problem::new(Code::WrongKind, range, message)
}

pub(in crate::check) fn number_for_a_type(range: ItemRange, owner: &str) -> Problem {
    Problem::new(Code::WrongKind, range, format!("`{owner}` takes a type, not a number, here"))
}

pub(in crate::check) fn type_for_a_number(range: ItemRange, owner: &str) -> Problem {
    Problem::new(Code::WrongKind, range, format!("`{owner}` takes a number, not a type, here"))
}

pub(in crate::check) fn signal_for_a_constant(name: &SyntaxToken) -> Problem {
    let message = format!("`{}` is a signal, but a constant must stand here", name.text());
    Problem::new(Code::WrongKind, name.item_range(), message)
        .help("to index by a signal, write `[dyn i]`")
}

pub(in crate::check) fn unknown_nat_parameter(cx: &Context<'_>, name: &SyntaxToken) -> Problem {
    let message = format!("there is no `Nat` parameter `{}`", name.text());
    let parameters = cx.info.generics.iter().map(|generic| generic.name.as_str());
    Problem::new(Code::UnresolvedName, name.item_range(), message).suggest(name.text(), parameters)
}

pub(in crate::check) fn parameter_with_arguments(range: ItemRange, name: &str) -> Problem {
    Problem::new(Code::WrongKind, range, format!("the parameter `{name}` takes no arguments"))
}

pub(in crate::check) fn wrong_kind_of_parameter(
    name: &SyntaxToken,
    kind: &str,
    wanted: &str,
) -> Problem {
    let message = format!("`{}` is a `{kind}` parameter, not {wanted}", name.text());
    Problem::new(Code::WrongKind, name.item_range(), message)
}
