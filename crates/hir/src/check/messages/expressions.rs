//! Problems with the types of expressions and patterns.

use std::fmt;

use virdant_syntax::MAX_DEPTH;

use crate::{Code, Detail, Edition, ItemRange, Ty, check::context::Context, diagnostic::Problem};

/// An expression that takes its type from its place.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::check) enum Untyped {
    Number,
    DontCare,
    Hole,
    Enumerant,
    Variant,
    ValidConstructor,
    Struct,
    GenericStruct,
    When,
    Match,
    Mux,
    Cast,
    TryCast,
    TryCastResult,
    /// A call of `zext`, `sext` or `trunc`, with the function's name.
    Resize(&'static str),
}

impl fmt::Display for Untyped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Untyped::Number => "a number",
            Untyped::DontCare => "`dontcare`",
            Untyped::Hole => "`?`",
            Untyped::Enumerant => "an enumerant",
            Untyped::Variant => "a variant",
            Untyped::ValidConstructor => "a constructor of the builtin `Valid`",
            Untyped::Struct => "a struct literal",
            Untyped::GenericStruct => "a literal of a generic struct",
            Untyped::When => "a choice",
            Untyped::Match => "a `match`",
            Untyped::Mux => "`mux`",
            Untyped::Cast => "`cast`",
            Untyped::TryCast => "`trycast`",
            Untyped::TryCastResult => "`trycast`, which gives a `Valid` of an enum",
            Untyped::Resize(function) => return write!(f, "the word from `{function}`"),
        })
    }
}

/// What an operator or a builtin function asks of its operand.
#[derive(Clone, Copy)]
pub(in crate::check) enum OperandRule {
    LogicalNot,
    Negate,
    Invert,
    WithCarry,
    PickBits,
    Index,
    AsClock,
    WordPart,
    WordPartWidth,
    /// `zext`, `sext` or `trunc`, with the function's name.
    Resize(&'static str),
}

impl fmt::Display for OperandRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            OperandRule::LogicalNot => "`!` takes a `Bit` (`~` inverts a word)",
            OperandRule::Negate => "`-` takes a `Word`",
            OperandRule::Invert => "`~` takes a `Word` (`!` inverts a bit)",
            OperandRule::WithCarry => "`+.` and `-.` take words or bits",
            OperandRule::PickBits => "only a `Word` has bits to pick",
            OperandRule::Index => "an index is a `Word`",
            OperandRule::AsClock => "`asclock` takes a `Bit` or `Reset`",
            OperandRule::WordPart => "`word` joins words, bits and enums",
            OperandRule::WordPartWidth => "`word` needs to know how wide each part is",
            OperandRule::Resize(function) => return write!(f, "`{function}` takes a `Word`"),
        })
    }
}

pub(in crate::check) fn mismatch(
    cx: &Context<'_>,
    range: ItemRange,
    expected: &Ty,
    actual: &Ty,
) -> Problem {
    let message = format!("expected a `{}`, found a `{}`", cx.show(expected), cx.show(actual));
    let problem = Problem::new(Code::TypeMismatch, range, message)
        .detail(Detail::Mismatch { expected: expected.clone(), actual: actual.clone() });
    match (expected, actual) {
        (Ty::Word(wanted), Ty::Word(given)) if wanted.is_at_least(given) => {
            problem.help("widen it with `zext` or `sext`")
        }
        (Ty::Word(wanted), Ty::Word(given)) if given.is_at_least(wanted) => {
            problem.help(format!("keep the low bits with the slice `[{wanted}..0]`"))
        }
        (Ty::Bit | Ty::Reset, Ty::Word(_)) => {
            problem.help("pick one bit with `[0]`, or compare the word")
        }
        (Ty::Word(_), Ty::Bit | Ty::Reset) => {
            problem.help("`word(...)` makes a `Word[1]` of a bit")
        }
        _ => problem,
    }
}

pub(in crate::check) fn pattern_mismatch(
    cx: &Context<'_>,
    range: ItemRange,
    pattern: &Ty,
    subject: &Ty,
) -> Problem {
    let message = format!(
        "this pattern is a `{}`, but the value is a `{}`",
        cx.show(pattern),
        cx.show(subject)
    );
    Problem::new(Code::TypeMismatch, range, message)
}

pub(in crate::check) fn wrong_operand(
    cx: &Context<'_>,
    range: ItemRange,
    rule: OperandRule,
    actual: &Ty,
) -> Problem {
    Problem::new(Code::TypeMismatch, range, format!("{rule}, but this is a `{}`", cx.show(actual)))
}

pub(in crate::check) fn wrong_form(
    cx: &Context<'_>,
    range: ItemRange,
    expected: &Ty,
    form: Untyped,
) -> Problem {
    let message = format!("expected a `{}`, found {form}", cx.show(expected));
    let problem = Problem::new(Code::TypeMismatch, range, message);
    if expected.is_bit() && form == Untyped::Number {
        return problem.help("a bit is `true` or `false`");
    }
    problem
}

pub(in crate::check) fn cannot_infer(cx: &Context<'_>, range: ItemRange, form: Untyped) -> Problem {
    let help = match (form, cx.edition) {
        (Untyped::Number, _) => "give it a width, as in `5w8`",
        (_, Edition::E2024) => "state it, as in `(value)[Type]`",
        (_, Edition::E2026) => "state it, as in `(value) : Type`",
    };
    let message = format!("{form} has no type of its own, and nothing here supplies one");
    Problem::new(Code::CannotInfer, range, message).help(help)
}

pub(in crate::check) fn binding_without_type(range: ItemRange, name: &str) -> Problem {
    Problem::new(Code::CannotInfer, range, format!("nothing says what type `{name}` has"))
        .help(format!("state it: `{name} : T = ...`"))
}

pub(in crate::check) fn let_chain_too_long(range: ItemRange) -> Problem {
    let message = "this chain of `let` bindings is too long: state some of their types";
    Problem::new(Code::LimitExceeded, range, message)
}

pub(in crate::check) fn too_many_bindings(range: ItemRange) -> Problem {
    let message = format!("more than {MAX_DEPTH} names are bound here at once");
    Problem::new(Code::LimitExceeded, range, message)
}

pub(in crate::check) fn unfilled_hole(cx: &Context<'_>, range: ItemRange, ty: &Ty) -> Problem {
    let message = format!("a `{}` is still to be written here", cx.show(ty));
    Problem::new(Code::UnfilledHole, range, message)
}

pub(in crate::check) fn string_as_a_value(range: ItemRange) -> Problem {
    let message = "a string is no value: it can only be an annotation's argument";
    Problem::new(Code::TypeMismatch, range, message)
}

pub(in crate::check) fn try_cast_of_unknown_width(
    cx: &Context<'_>,
    range: ItemRange,
    ty: &Ty,
) -> Problem {
    let message = format!("`trycast` needs to know how wide a `{}` is", cx.show(ty));
    Problem::new(Code::TypeMismatch, range, message)
}
