//! Problems with statements and clauses.

use virdant_syntax::{
    SyntaxToken,
    ast::{self, AstNode},
};

use super::expressions::mismatch;
use crate::{
    Body, Code, Detail, DriveSymbol, ItemKind, ItemRange, Signal, SignalId, SignalKind, Ty,
    check::{
        context::Context,
        resolve::{Bundle, Place},
    },
    diagnostic::{Problem, Site},
    source_map::{NodeInItem, TokenInItem},
};

fn misplaced(range: ItemRange, message: impl Into<String>) -> Problem {
    Problem::new(Code::MisplacedStatement, range, message)
}

pub(in crate::check) fn logic_among_ports(cx: &Context<'_>, range: ItemRange) -> Problem {
    let owner = if cx.info.kind == ItemKind::Platform { "a platform" } else { "an `ext mod`" };
    misplaced(range, format!("{owner} holds only ports, and no logic"))
}

pub(in crate::check) fn not_a_write(range: ItemRange) -> Problem {
    misplaced(range, "an `on` block holds only writes to its memory")
}

/// `for_it` is the symbol that drives `it`, if the statement is in the block of a wire or register.
pub(in crate::check) fn value_in_place_of_a_block(
    range: ItemRange,
    for_it: Option<DriveSymbol>,
) -> Problem {
    let problem = misplaced(range, "a statement needs a block here, not `=>` and a value");
    match for_it {
        Some(symbol) => problem
            .help(format!("this drives nothing: write `{{ it {} value }}`", symbol.text()))
            .detail(Detail::ValueForIt(symbol)),
        None => {
            problem.help("write `{ target <= value }`, or drive a signal with the whole choice")
        }
    }
}

pub(in crate::check) fn block_in_place_of_a_value(range: ItemRange) -> Problem {
    misplaced(range, "an expression needs a value here, not a block").help("write `=> value`")
}

pub(in crate::check) fn misplaced_else(range: ItemRange) -> Problem {
    Problem::new(Code::MisplacedElse, range, "`else` takes everything, so it must be the last arm")
}

pub(in crate::check) fn empty_block(range: ItemRange) -> Problem {
    Problem::new(Code::EmptyBlock, range, "this block holds no statement")
}

pub(in crate::check) fn prefer_it(name: &SyntaxToken) -> Problem {
    let message = format!("in this block, `{}` is called `it`", name.text());
    Problem::new(Code::PreferIt, name.item_range(), message).detail(Detail::PreferIt)
}

pub(in crate::check) fn redundant_unused(range: ItemRange, signal: &Signal) -> Problem {
    let message = format!("`{}` is marked `unused` already", signal.path);
    Problem::new(Code::RedundantUnused, range, message)
}

/// Turns the error for a path that names nothing into a warning. A misplaced `it` stays an error.
pub(in crate::check) fn as_dangling_name(problem: Problem) -> Problem {
    if problem.code == Code::MisplacedStatement {
        return problem;
    }
    Problem { code: Code::DanglingName, severity: Code::DanglingName.severity(), ..problem }
}

pub(in crate::check) fn mention_of_no_signal(path: &ast::Path, place: &Place) -> Problem {
    let what = match place {
        Place::Bundle(bundle) => bundle.described(),
        Place::Local(..) => "a binding",
        _ => "a parameter",
    };
    Problem::new(Code::DanglingName, path.item_range(), not_a_signal(path, what))
}

fn not_a_signal(path: &ast::Path, what: &str) -> String {
    format!("`{}` is {what}, not a signal", path.syntax())
}

pub(in crate::check) fn drives_a_source(
    path: &ast::Path,
    body: &Body,
    signal: SignalId,
) -> Problem {
    let name = &body[signal].path;
    let message = format!("`{name}` gets its value from outside, so it cannot be driven here");
    Problem::new(Code::NotDrivable, path.item_range(), message)
        .related(Site::here(body.component_of(signal).name_source), "declared here")
}

pub(in crate::check) fn drives_a_bundle(path: &ast::Path, bundle: &Bundle) -> Problem {
    Problem::new(Code::WrongKind, path.item_range(), not_a_signal(path, bundle.described()))
        .help("drive its signals one by one, or join two sockets with `:=:`")
}

pub(in crate::check) fn drives_a_binding(path: &ast::Path) -> Problem {
    let message = format!("`{}` is a binding here, so it cannot be driven", path.syntax());
    Problem::new(Code::NotDrivable, path.item_range(), message)
}

pub(in crate::check) fn drives_a_parameter(path: &ast::Path) -> Problem {
    Problem::new(Code::WrongKind, path.item_range(), not_a_signal(path, "a parameter"))
}

/// A memory is driven without an index, or another signal is driven with one.
pub(in crate::check) fn wrong_indexing(range: ItemRange, target: &Signal) -> Problem {
    let fact = if target.kind == SignalKind::Memory {
        "a memory, which is written one word at a time"
    } else {
        "no memory, so a driver sets all of it"
    };
    Problem::new(Code::WrongKind, range, format!("`{}` is {fact}", target.path))
}

pub(in crate::check) fn wrong_symbol(
    range: ItemRange,
    target: &Signal,
    written: DriveSymbol,
    right: DriveSymbol,
) -> Problem {
    let what = match target.kind {
        SignalKind::Line => "a tristate line",
        SignalKind::Memory => "a memory",
        kind if kind.is_register() => "a register",
        _ if written == DriveSymbol::Clocked => "no register",
        _ => "no tristate line",
    };
    let code = match (target.kind, written) {
        (SignalKind::Memory, DriveSymbol::Continuous) => Code::MemoryAssign,
        _ => Code::WrongDriverKind,
    };
    let message = format!("`{}` is {what}, so it is driven with `{}`", target.path, right.text());
    Problem::new(code, range, message).detail(Detail::DriveSymbol(right))
}

pub(in crate::check) fn driver_mismatch(
    cx: &Context<'_>,
    range: ItemRange,
    body: &Body,
    target: SignalId,
    actual: &Ty,
) -> Problem {
    let Signal { path, ty, .. } = &body[target];
    let message =
        format!("`{path}` is a `{}`, but this value is a `{}`", cx.show(ty), cx.show(actual));
    Problem { message, ..mismatch(cx, range, ty, actual) }
        .related(Site::here(body.component_of(target).name_source), "declared here")
}

pub(in crate::check) fn redundant_driver(range: ItemRange, register: &Signal) -> Problem {
    let message = format!("`{}` keeps its value without this driver", register.path);
    Problem::new(Code::RedundantDriver, range, message)
}

pub(in crate::check) fn initial_of_no_register(path: &ast::Path) -> Problem {
    let message = format!("`{}` is no register, so it has no `initial` value", path.syntax());
    Problem::new(Code::WrongDriverKind, path.item_range(), message)
}

pub(in crate::check) fn initial_in_an_arm(range: ItemRange) -> Problem {
    misplaced(range, "a power-up value cannot depend on a choice: move `initial` out of the arm")
}

pub(in crate::check) fn second_initial(range: ItemRange, register: &Signal) -> Problem {
    let message = format!("`{}` already has an `initial` value", register.path);
    Problem::new(Code::MultipleDrivers, range, message)
}

/// A value that may read no signal.
#[derive(Clone, Copy)]
pub(in crate::check) enum Constant {
    Initial,
    Default,
}

pub(in crate::check) fn not_constant(range: ItemRange, role: Constant) -> Problem {
    let what = match role {
        Constant::Initial => "an `initial` value",
        Constant::Default => "a default",
    };
    let message = format!("{what} must be a constant, but this reads a signal");
    Problem::new(Code::NotConstant, range, message)
}

pub(in crate::check) fn misplaced_dependson(range: ItemRange) -> Problem {
    misplaced(range, "only a module's `outgoing` or `outgoing wire` takes `dependson`")
}

pub(in crate::check) fn misplaced_default(range: ItemRange) -> Problem {
    misplaced(range, "only a platform's output takes a `default`")
}

pub(in crate::check) fn where_of_another_signal(range: ItemRange) -> Problem {
    misplaced(range, "`where` is for a channel of this socket that the module drives")
}

pub(in crate::check) fn depends_on_no_input(range: ItemRange) -> Problem {
    let message = "`dependson` lists only incoming ports, and channels that flow to the module";
    Problem::new(Code::WrongKind, range, message)
}
