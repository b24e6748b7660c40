//! Checks that need a number, such as whether `200` fits in a `Word[n]`.
//!
//! In plain code the number is known, and the check is made at once. In generic code it is saved as
//! an obligation, and made for each list of arguments that the item is used with.

use num_bigint::BigUint;

use crate::{
    Applied, Arg, Code, ItemRange, Layouts, Rules, Ty, Width,
    diagnostic::{Problem, counted},
};

/// The largest `Nat` argument. Width arithmetic saturates above it.
const MAX_NAT: i64 = 1_000_000_000_000_000_000;

/// Verilog tools count a memory's words in a signed 32-bit integer.
const MAX_ADDRESS_WIDTH: i64 = 30;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Obligation {
    pub(crate) range: ItemRange,
    pub(crate) condition: Condition,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Condition {
    /// A `Word` may be this wide.
    WordWidth(Width),
    /// A `Nat` argument may have this value.
    Natural(Width),
    /// A literal fits in a word.
    Fits { value: BigUint, width: Width },
    /// The value of a `Nat` parameter fits in a word.
    NatFits { value: Width, width: Width },
    /// A word has a bit at this index.
    Index { index: Width, width: Width },
    /// A memory has a word at this address.
    Address { address: Width, address_width: Width },
    /// `[high..low]` lies inside a word.
    Slice { high: Width, low: Width, width: Width },
    /// `zext` or `sext` drops no bits.
    Widens { function: &'static str, from: Width, to: Width },
    /// `trunc` adds no bits.
    Narrows { from: Width, to: Width },
    /// A `dyn` index can name every bit of a word, and no more. `index` is the index's own width,
    /// if it has one.
    Selects { width: Width, index: Option<Width> },
    /// A memory may have two to the power of this many words.
    AddressWidth(Width),
    /// A memory may hold words of this type.
    MemoryWord(Ty),
    /// A memory has room for the words of its image.
    ImageFits { words: usize, address_width: Width },
    /// A `cast` keeps the number of bits.
    Cast { from: Ty, to: Ty },
    /// A generic item is used with these arguments, so its own obligations must hold for them.
    Uses(Applied),
}

pub(crate) enum Verdict {
    Holds,
    Fails(Box<Problem>),
    /// The condition mentions a generic parameter.
    Undecided,
}

impl From<Problem> for Verdict {
    fn from(problem: Problem) -> Verdict {
        Verdict::Fails(Box::new(problem))
    }
}

impl Condition {
    /// Puts `args` in place of the generic parameters. `None` if a type grows too large.
    pub(crate) fn substitute(&self, args: &[Arg]) -> Option<Condition> {
        use Condition::*;
        let put = |width: &Width| width.substitute(args);
        Some(match self {
            WordWidth(width) => WordWidth(put(width)),
            Natural(value) => Natural(put(value)),
            Fits { value, width } => Fits { value: value.clone(), width: put(width) },
            NatFits { value, width } => NatFits { value: put(value), width: put(width) },
            Index { index, width } => Index { index: put(index), width: put(width) },
            Address { address, address_width } => {
                Address { address: put(address), address_width: put(address_width) }
            }
            Slice { high, low, width } => {
                Slice { high: put(high), low: put(low), width: put(width) }
            }
            Widens { function, from, to } => Widens { function, from: put(from), to: put(to) },
            Narrows { from, to } => Narrows { from: put(from), to: put(to) },
            Selects { width, index } => {
                Selects { width: put(width), index: index.as_ref().map(put) }
            }
            AddressWidth(width) => AddressWidth(put(width)),
            MemoryWord(ty) => MemoryWord(ty.substitute(args)),
            ImageFits { words, address_width } => {
                ImageFits { words: *words, address_width: put(address_width) }
            }
            Cast { from, to } => Cast { from: from.substitute(args), to: to.substitute(args) },
            Uses(applied) => Uses(applied.substitute(args)?),
        })
    }

    pub(crate) fn decide(
        &self,
        range: ItemRange,
        rules: &Rules,
        layouts: &mut Layouts<'_>,
    ) -> Verdict {
        self.decide_if_known(range, rules, layouts).unwrap_or(Verdict::Undecided)
    }

    /// Each `?` here gives up because a width is not yet a plain number.
    fn decide_if_known(
        &self,
        range: ItemRange,
        rules: &Rules,
        layouts: &mut Layouts<'_>,
    ) -> Option<Verdict> {
        Some(match self {
            Condition::WordWidth(width) => {
                in_bounds(range, "width", width.constant()?, rules.max_width.into())
            }
            Condition::Natural(value) => {
                in_bounds(range, "`Nat` argument", value.constant()?, MAX_NAT)
            }
            Condition::Fits { value, width } => fits(range, value, width.constant()?),
            Condition::NatFits { value, width } => {
                fits(range, &value.constant()?.unsigned_abs().into(), width.constant()?)
            }
            Condition::Index { index, width } => {
                index_in_range(range, index.constant()?, width.constant()?, "bit")
            }
            Condition::Address { address, address_width } => {
                match depth_of(address_width.constant()?) {
                    Some(depth) => index_in_range(range, address.constant()?, depth, "word"),
                    // The memory's size is wrong, which is reported at its declaration.
                    None => Verdict::Holds,
                }
            }
            Condition::Slice { high, low, width } => {
                slice_in_range(range, high.constant()?, low.constant()?, width.constant()?)
            }
            Condition::Widens { function, from, to } => {
                widens(range, function, from.constant()?, to.constant()?)
            }
            Condition::Narrows { from, to } => narrows(range, from.constant()?, to.constant()?),
            Condition::Selects { width, index: None } => selects(range, width.constant()?, None),
            Condition::Selects { width, index: Some(index) } => {
                selects(range, width.constant()?, Some(index.constant()?))
            }
            Condition::AddressWidth(width) => memory_depth(range, width.constant()?),
            Condition::MemoryWord(ty) => memory_word(range, ty, layouts),
            Condition::ImageFits { words, address_width } => {
                image_fits(range, *words, address_width.constant()?)
            }
            Condition::Cast { from, to } if from.is_concrete() && to.is_concrete() => {
                keeps_bits(range, layouts.bits(from), layouts.bits(to))
            }
            Condition::Cast { .. } | Condition::Uses(_) => Verdict::Undecided,
        })
    }
}

fn in_bounds(range: ItemRange, what: &str, value: i64, limit: i64) -> Verdict {
    let message = if value < 0 {
        format!("a {what} cannot be negative, and this one is {value}")
    } else if value > limit {
        format!("a {what} can be at most {limit}")
    } else {
        return Verdict::Holds;
    };
    Problem::new(Code::WrongKind, range, message).into()
}

fn fits(range: ItemRange, value: &BigUint, width: i64) -> Verdict {
    const MAX_BITS_SHOWN: u64 = 128;
    let needed = value.bits();
    if needed as i64 <= width {
        return Verdict::Holds;
    }
    let shown = if needed <= MAX_BITS_SHOWN { value.to_string() } else { "this number".to_owned() };
    let message =
        format!("{shown} does not fit in a `Word[{width}]`: it needs {}", counted(needed, "bit"));
    let mut problem = Problem::new(Code::LiteralTooWide, range, message);
    if (0..64).contains(&width) {
        problem = problem.help(format!("the largest value is {}", (1u64 << width) - 1));
    }
    problem.into()
}

fn index_in_range(range: ItemRange, index: i64, count: i64, noun: &str) -> Verdict {
    if (0..count).contains(&index) {
        return Verdict::Holds;
    }
    let message = format!("there is no {noun} {index} among {}", counted(count, noun));
    let mut problem = Problem::new(Code::IndexOutOfRange, range, message);
    if count > 0 {
        problem = problem.help(format!("they are numbered from 0 to {}", count - 1));
    }
    problem.into()
}

fn slice_in_range(range: ItemRange, high: i64, low: i64, width: i64) -> Verdict {
    if high < low {
        let message = format!("the bounds of `[{high}..{low}]` are in the wrong order");
        let help = format!("the higher goes first: `[{low}..{high}]`");
        return Problem::new(Code::IndexOutOfRange, range, message).help(help).into();
    }
    if high > width || low < 0 {
        let message = format!("`[{high}..{low}]` reaches outside a `Word[{width}]`");
        let help =
            format!("a slice leaves out its upper bound, so the whole word is `[{width}..0]`");
        return Problem::new(Code::IndexOutOfRange, range, message).help(help).into();
    }
    Verdict::Holds
}

fn widens(range: ItemRange, function: &str, from: i64, to: i64) -> Verdict {
    if from <= to {
        return Verdict::Holds;
    }
    let message = format!("`{function}` cannot narrow a `Word[{from}]` to a `Word[{to}]`");
    let help = format!("keep the low bits with the slice `[{to}..0]`");
    Problem::new(Code::TypeMismatch, range, message).help(help).into()
}

fn narrows(range: ItemRange, from: i64, to: i64) -> Verdict {
    if from >= to {
        return Verdict::Holds;
    }
    let message = format!("`trunc` cannot widen a `Word[{from}]` to a `Word[{to}]`");
    Problem::new(Code::TypeMismatch, range, message).help("use `zext` or `sext`").into()
}

fn selects(range: ItemRange, width: i64, index_width: Option<i64>) -> Verdict {
    let needed = i64::from(width.trailing_zeros());
    let message = if width.count_ones() != 1 {
        format!("`dyn` needs a width that is a power of two, but this is a `Word[{width}]`")
    } else if let Some(given) = index_width
        && given != needed
    {
        format!("an index into a `Word[{width}]` is a `Word[{needed}]`, not a `Word[{given}]`")
    } else {
        return Verdict::Holds;
    };
    Problem::new(Code::TypeMismatch, range, message).into()
}

/// `None` if no memory may have such addresses, which is reported at its declaration.
fn depth_of(address_width: i64) -> Option<i64> {
    if (0..=MAX_ADDRESS_WIDTH).contains(&address_width) { Some(1 << address_width) } else { None }
}

fn memory_depth(range: ItemRange, address_width: i64) -> Verdict {
    if depth_of(address_width).is_some() {
        return Verdict::Holds;
    }
    let message = format!("a memory can hold at most {} words", 1 << MAX_ADDRESS_WIDTH);
    Problem::new(Code::BadMemory, range, message).into()
}

fn memory_word(range: ItemRange, word: &Ty, layouts: &mut Layouts<'_>) -> Verdict {
    if layouts.holds_a_clock(word) {
        let message = "a memory's words cannot be or hold a `Clock`";
        return Problem::new(Code::BadMemory, range, message).into();
    }
    if word.is_concrete() { Verdict::Holds } else { Verdict::Undecided }
}

fn image_fits(range: ItemRange, words: usize, address_width: i64) -> Verdict {
    match depth_of(address_width) {
        Some(depth) if words as i64 > depth => {
            let message =
                format!("this image has {}, but the memory holds {depth}", counted(words, "word"));
            Problem::new(Code::BadImage, range, message).into()
        }
        _ => Verdict::Holds,
    }
}

/// A width is `None` if its type has an error, which is reported elsewhere.
fn keeps_bits(range: ItemRange, from: Option<u32>, to: Option<u32>) -> Verdict {
    let (Some(from), Some(to)) = (from, to) else { return Verdict::Holds };
    if from == to {
        return Verdict::Holds;
    }
    let effect = if from < to { "fills with zeros" } else { "drops the top bits" };
    let message = format!("this casts {} to {to}, so it {effect}", counted(from, "bit"));
    Problem::new(Code::CastWidth, range, message)
        .help("make that plain with `zext` or `trunc`")
        .into()
}
