//! Spells a design, with no more parentheses than its grammar needs. This file has what the editions share.

mod edition_2024;
mod edition_2026;

use std::cell::RefCell;

use fastrand::Rng;

use super::{
    bits,
    design::{Design, Instance, Pattern},
    types::{Arguments, Dialect, Sort, Type, Width},
};

pub(super) fn source(design: &Design, seed: u64) -> String {
    let spelling = Spelling { dialect: design.dialect, rng: RefCell::new(Rng::with_seed(seed)) };
    let items = match design.dialect {
        Dialect::Edition2024 => edition_2024::Printer(&spelling).items(design),
        _ => edition_2026::Printer(&spelling).items(design),
    };
    spelling.shuffled(items).join("\n\n") + "\n"
}

/// Chooses among the spellings that mean the same.
struct Spelling {
    dialect: Dialect,
    rng: RefCell<Rng>,
}

impl Spelling {
    fn coin(&self) -> bool {
        self.rng.borrow_mut().bool()
    }

    /// Whether to use a form that only the additions have.
    fn later(&self) -> bool {
        self.dialect.is_later() && self.coin()
    }

    fn shuffled(&self, mut parts: Vec<String>) -> Vec<String> {
        self.rng.borrow_mut().shuffle(&mut parts);
        parts
    }

    fn literal(&self, ty: &Type, value: &[bool], sized: bool) -> String {
        let Type::Word(width) = ty else { return value[0].to_string() };
        let number = match value.len() {
            ..=128 if self.coin() => {
                value.iter().rev().fold(0, |sum, &bit| sum << 1 | u128::from(bit)).to_string()
            }
            ..=8 if self.coin() => format!("0b{}", bits::digits(value, 1)),
            _ => format!("0x{}", bits::digits(value, 4)),
        };
        if sized && width.times_n == 0 { format!("{number}w{}", width.plus) } else { number }
    }

    fn variant(&self, ty: &Type, variant: usize, payload: Vec<String>) -> String {
        let name = if let Type::Valid(_) = ty {
            ["Invalid", "Valid"][variant].to_owned()
        } else {
            format!("V{variant}")
        };
        let is_enum = matches!(ty.sort(), Some(Sort::Enum(_)));
        match payload.is_empty() {
            true if is_enum != self.later() => format!("#{name}"),
            true if self.coin() => format!("@{name}"),
            _ => format!("@{name}({})", payload.join(", ")),
        }
    }

    fn pattern(&self, pattern: &Pattern, ty: &Type) -> String {
        match pattern {
            Pattern::Any if self.coin() => "_".to_owned(),
            Pattern::Any => {
                if self.dialect == Dialect::Edition2024 { "else" } else { "dontcare" }.to_owned()
            }
            Pattern::Bind(name) => name.clone(),
            Pattern::Literal(value) => self.literal(ty, value, self.coin()),
            Pattern::Variant(variant, parts) => {
                let typed = parts.iter().zip(ty.variants().swap_remove(*variant));
                self.variant(
                    ty,
                    *variant,
                    typed.map(|(part, ty)| self.pattern(part, &ty)).collect(),
                )
            }
        }
    }

    /// The inside of a struct literal.
    fn field_values(&self, values: Vec<String>) -> String {
        let fields = values.iter().enumerate().map(|(field, value)| format!("f{field} = {value}"));
        self.shuffled(fields.collect()).join(", ")
    }
}

/// An expression's text, and how tightly it binds.
type Ranked = (u8, String);

fn at_least(rank: u8, (own, text): Ranked) -> String {
    if own < rank { format!("({text})") } else { text }
}

fn braced(head: &str, lines: impl IntoIterator<Item = String>) -> String {
    let body: String =
        lines.into_iter().map(|line| format!("    {}\n", line.replace('\n', "\n    "))).collect();
    format!("{head} {{\n{body}}}").trim_start().to_owned()
}

fn width(width: Width) -> String {
    match (width.times_n, width.plus) {
        (0, plus) => plus.to_string(),
        (1, 0) => "n".to_owned(),
        (1, plus) => format!("n + {plus}"),
        (times, plus) => format!("{times} * n + {plus}"),
    }
}

fn applied(name: &str, arguments: &Arguments) -> String {
    arguments
        .as_deref()
        .map_or(name.to_owned(), |(ty, n)| format!("{name}[{}, {}]", type_name(ty), width(*n)))
}

fn type_name(ty: &Type) -> String {
    match ty {
        Type::Bit => "Bit".to_owned(),
        Type::Reset => "Reset".to_owned(),
        Type::Word(bits) => format!("Word[{}]", width(*bits)),
        Type::Parameter => "T".to_owned(),
        Type::Valid(payload) => format!("Valid[{}]", type_name(payload)),
        Type::Declared(declaration, arguments) => applied(&declaration.name, arguments),
    }
}

fn fields(types: &[Type]) -> Vec<String> {
    types.iter().enumerate().map(|(field, ty)| format!("f{field} : {}", type_name(ty))).collect()
}

/// The bounds of the slice of type `result` that starts at `low`.
fn bounds(result: &Type, low: Width) -> String {
    let Type::Word(length) = result else { panic!("a slice is a word") };
    format!("{}..{}", width(low.add(*length)), width(low))
}

fn instance(Instance { name, module, arguments }: &Instance) -> [String; 2] {
    [
        format!("mod {name} of {}", applied(&module.name, arguments)),
        format!("{name}.clock := clock"),
    ]
}
