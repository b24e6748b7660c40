//! Rules that depend on a number. In plain code they are decided on the spot. In generic code they are kept as
//! obligations, and decided for each argument list in use.

use num_bigint::BigUint;
use virdant_syntax::TextRange;

use crate::{
    Applied, Arg, Code, Layouts, Rules, Ty, Width,
    diagnostic::{Problem, counted},
};

/// The largest `Nat` argument. Width arithmetic saturates above it.
const MAX_NAT: i64 = 1_000_000_000_000_000_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Obligation {
    pub(crate) range: TextRange,
    pub(crate) condition: Condition,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Condition {
    /// It may be the width of a `Word`.
    WordWidth(Width),
    /// It may be a `Nat` argument.
    Natural(Width),
    Fits {
        value: BigUint,
        width: Width,
    },
    NatFits {
        value: Width,
        width: Width,
    },
    /// An index is below a number of bits or words.
    Index {
        index: Width,
        count: Width,
        noun: &'static str,
    },
    Slice {
        high: Width,
        low: Width,
        width: Width,
    },
    Widens {
        function: &'static str,
        from: Width,
        to: Width,
    },
    Narrows {
        from: Width,
        to: Width,
    },
    /// A `dyn` index, of this width if it has one, spans exactly the word.
    Selects {
        width: Width,
        index: Option<Width>,
    },
    MemoryWord(Width),
    Cast {
        from: Ty,
        to: Ty,
    },
    /// A generic item is used with these arguments, so its own obligations must hold for them.
    Uses(Applied),
}

/// A condition mentions a parameter, so it cannot be decided yet.
pub(crate) struct Undecided;

impl Condition {
    /// `None` if a type grows too large.
    pub(crate) fn substitute(&self, args: &[Arg]) -> Option<Condition> {
        use Condition::*;
        let put = |width: &Width| width.substitute(args);
        Some(match self {
            WordWidth(width) => WordWidth(put(width)),
            Natural(value) => Natural(put(value)),
            Fits { value, width } => Fits { value: value.clone(), width: put(width) },
            NatFits { value, width } => NatFits { value: put(value), width: put(width) },
            Index { index, count, noun } => Index { index: put(index), count: put(count), noun },
            Slice { high, low, width } => {
                Slice { high: put(high), low: put(low), width: put(width) }
            }
            Widens { function, from, to } => Widens { function, from: put(from), to: put(to) },
            Narrows { from, to } => Narrows { from: put(from), to: put(to) },
            Selects { width, index } => {
                Selects { width: put(width), index: index.as_ref().map(put) }
            }
            MemoryWord(width) => MemoryWord(put(width)),
            Cast { from, to } => Cast { from: from.substitute(args), to: to.substitute(args) },
            Uses(applied) => Uses(applied.substitute(args)?),
        })
    }

    /// The problem, if the condition does not hold.
    pub(crate) fn decide(
        &self,
        range: TextRange,
        rules: &Rules,
        layouts: &mut Layouts<'_>,
    ) -> Result<Option<Problem>, Undecided> {
        let number = |width: &Width| width.constant().ok_or(Undecided);
        let problem = |code, message: String| Problem::new(code, range, message);
        Ok(match self {
            Condition::WordWidth(width) => {
                in_bounds("width", number(width)?, rules.max_width.into(), range)
            }
            Condition::Natural(value) => {
                in_bounds("`Nat` argument", number(value)?, MAX_NAT, range)
            }
            Condition::Fits { value, width } => fits(value, number(width)?, range),
            Condition::NatFits { value, width } => {
                fits(&number(value)?.unsigned_abs().into(), number(width)?, range)
            }
            Condition::Index { index, count, noun } => {
                let (index, count) = (number(index)?, number(count)?);
                (index < 0 || index >= count).then(|| {
                    let found = problem(
                        Code::IndexOutOfRange,
                        format!("there is no {noun} {index} among {}", counted(count, noun)),
                    );
                    if count > 0 {
                        found.help(format!("they are numbered from 0 to {}", count - 1))
                    } else {
                        found
                    }
                })
            }
            Condition::Slice { high, low, width } => {
                slice(number(high)?, number(low)?, number(width)?, range)
            }
            Condition::Widens { function, from, to } => (number(from)? > number(to)?).then(|| {
                problem(
                    Code::TypeMismatch,
                    format!("`{function}` cannot narrow a `Word[{from}]` to a `Word[{to}]`"),
                )
                .help(format!("keep the low bits with the slice `[{to}..0]`"))
            }),
            Condition::Narrows { from, to } => (number(from)? < number(to)?).then(|| {
                problem(
                    Code::TypeMismatch,
                    format!("`trunc` cannot widen a `Word[{from}]` to a `Word[{to}]`"),
                )
                .help("use `zext` or `sext`")
            }),
            Condition::Selects { width, index } => {
                selects(number(width)?, index.as_ref().map(number).transpose()?, range)
            }
            Condition::MemoryWord(width) => (number(width)?.count_ones() != 1).then(|| {
                problem(
                    Code::BadMemory,
                    format!("a memory's words must be a power of two wide, and {width} is not"),
                )
            }),
            Condition::Cast { from, to } if !from.is_concrete() || !to.is_concrete() => {
                return Err(Undecided);
            }
            Condition::Cast { from, to } => match (layouts.bits(from), layouts.bits(to)) {
                (Some(from), Some(to)) if from != to => {
                    let effect = if from < to { "fills with zeros" } else { "drops the top bits" };
                    let message =
                        format!("this casts {} to {to}, so it {effect}", counted(from, "bit"));
                    Some(
                        problem(Code::CastWidth, message)
                            .help("make that plain with `zext` or `trunc`"),
                    )
                }
                _ => None,
            },
            Condition::Uses(_) => return Err(Undecided),
        })
    }
}

fn in_bounds(what: &str, value: i64, limit: i64, range: TextRange) -> Option<Problem> {
    let message = match value {
        ..0 => format!("a {what} cannot be negative, and this one is {value}"),
        _ if value > limit => format!("a {what} can be at most {limit}"),
        _ => return None,
    };
    Some(Problem::new(Code::WrongKind, range, message))
}

fn fits(value: &BigUint, width: i64, range: TextRange) -> Option<Problem> {
    let needed = value.bits();
    (needed as i64 > width).then(|| {
        let shown = if needed <= 128 { value.to_string() } else { "this number".to_owned() };
        let message = format!(
            "{shown} does not fit in a `Word[{width}]`: it needs {}",
            counted(needed, "bit")
        );
        let problem = Problem::new(Code::LiteralTooWide, range, message);
        if (0..64).contains(&width) {
            problem.help(format!("the largest value is {}", (1u64 << width) - 1))
        } else {
            problem
        }
    })
}

fn slice(high: i64, low: i64, width: i64, range: TextRange) -> Option<Problem> {
    let problem = |message: String| Problem::new(Code::IndexOutOfRange, range, message);
    if high < low {
        Some(
            problem(format!("the bounds of `[{high}..{low}]` are in the wrong order"))
                .help(format!("the higher goes first: `[{low}..{high}]`")),
        )
    } else if high > width || low < 0 {
        let problem = problem(format!("`[{high}..{low}]` reaches outside a `Word[{width}]`"));
        Some(problem.help(format!(
            "a slice leaves out its upper bound, so the whole word is `[{width}..0]`"
        )))
    } else {
        None
    }
}

fn selects(width: i64, index: Option<i64>, range: TextRange) -> Option<Problem> {
    let needed = i64::from(width.trailing_zeros());
    let message = match index {
        _ if width.count_ones() != 1 => {
            format!("`dyn` needs a width that is a power of two, but this is a `Word[{width}]`")
        }
        Some(index) if index != needed => {
            format!("an index into a `Word[{width}]` is a `Word[{needed}]`, not a `Word[{index}]`")
        }
        _ => return None,
    };
    Some(Problem::new(Code::TypeMismatch, range, message))
}
