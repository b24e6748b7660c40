//! Writes a design as Virdant. This file has what the editions share.
//!
//! The text is made to test the parser too. It has no more parentheses than the grammar needs, its
//! items and statements are shuffled, and equal spellings are chosen at random.

mod edition_2024;
mod edition_2026;

use std::cell::RefCell;

use fastrand::Rng;

use super::{
    bits,
    design::{Design, Instance, Pattern, Signal, WidthSuffix},
    types::{Arguments, Dialect, Type, VALID, Width},
};

pub(super) fn source(design: &Design, seed: u64) -> String {
    let spelling = Spelling { dialect: design.dialect, rng: RefCell::new(Rng::with_seed(seed)) };
    let items = match design.dialect {
        Dialect::Edition2024 => edition_2024::items(&spelling, design),
        _ => edition_2026::items(&spelling, design),
    };
    spelling.shuffled(items).join("\n\n") + "\n"
}

/// Chooses among the spellings that mean the same.
struct Spelling {
    dialect: Dialect,
    /// In a cell, so that the printers can pass `&self` to the closures that print an arm.
    rng: RefCell<Rng>,
}

impl Spelling {
    fn coin(&self) -> bool {
        self.rng.borrow_mut().bool()
    }

    /// True half of the time in a dialect that has the later forms, and never in the others.
    fn chooses_later_form(&self) -> bool {
        self.dialect.has_later_forms() && self.coin()
    }

    fn any_suffix(&self) -> WidthSuffix {
        if self.coin() { WidthSuffix::Written } else { WidthSuffix::Omitted }
    }

    fn shuffled(&self, mut parts: Vec<String>) -> Vec<String> {
        self.rng.borrow_mut().shuffle(&mut parts);
        parts
    }

    fn literal(&self, ty: &Type, value: &[bool], suffix: WidthSuffix) -> String {
        let Type::Word(width) = ty else {
            // `true` or `false`.
            return value[0].to_string();
        };
        let number = if value.len() <= 128 && self.coin() {
            u128::from_str_radix(&bits::hex_digits(value), 16).unwrap().to_string()
        } else if value.len() <= 8 && self.coin() {
            format!("0b{}", bits::binary_digits(value))
        } else {
            format!("0x{}", bits::hex_digits(value))
        };
        if suffix == WidthSuffix::Written && width.is_fixed() {
            return format!("{number}w{}", width.value());
        }
        number
    }

    /// A variant with its payload, in an expression or a pattern.
    fn variant(&self, ty: &Type, variant: usize, payload: &[String]) -> String {
        let name = match ty {
            Type::Valid(_) if variant == VALID => "Valid".to_owned(),
            Type::Valid(_) => "Invalid".to_owned(),
            _ => format!("V{variant}"),
        };
        if !payload.is_empty() {
            return format!("@{name}({})", payload.join(", "));
        }
        // An enum takes `#` and a union takes `@`. With the later forms, each also takes the other.
        let takes_hash = if self.chooses_later_form() { !ty.is_enum() } else { ty.is_enum() };
        if takes_hash {
            format!("#{name}")
        } else if self.coin() {
            format!("@{name}")
        } else {
            format!("@{name}()")
        }
    }

    fn pattern(&self, pattern: &Pattern, ty: &Type) -> String {
        match pattern {
            Pattern::Wildcard if self.coin() => "_".to_owned(),
            Pattern::Wildcard if self.dialect == Dialect::Edition2024 => "else".to_owned(),
            Pattern::Wildcard => "dontcare".to_owned(),
            Pattern::Bind(name) => name.clone(),
            Pattern::Literal(value) => self.literal(ty, value, self.any_suffix()),
            Pattern::Variant { variant, payload } => {
                let mut parts = Vec::new();
                for (part, part_type) in payload.iter().zip(ty.payload(*variant)) {
                    parts.push(self.pattern(part, &part_type));
                }
                self.variant(ty, *variant, &parts)
            }
        }
    }

    /// The inside of a struct literal, such as `f1 = b, f0 = a`.
    fn field_values(&self, values: &[String]) -> String {
        let mut fields = Vec::new();
        for (field, value) in values.iter().enumerate() {
            fields.push(format!("f{field} = {value}"));
        }
        self.shuffled(fields).join(", ")
    }
}

/// An expression's text, and how tightly it binds. Each edition has its own levels.
struct Printed<Precedence> {
    precedence: Precedence,
    text: String,
}

impl<Precedence: Ord> Printed<Precedence> {
    fn new(precedence: Precedence, text: String) -> Printed<Precedence> {
        Printed { precedence, text }
    }

    /// The text, in parentheses if it binds less tightly than `needed`.
    fn at_least(self, needed: Precedence) -> String {
        if self.precedence < needed { format!("({})", self.text) } else { self.text }
    }
}

/// `head { ... }`, with the entries indented on lines of their own. The head may be empty.
fn braced(head: &str, entries: &[String]) -> String {
    let mut text = if head.is_empty() { "{\n".to_owned() } else { format!("{head} {{\n") };
    for entry in entries {
        text += &format!("    {}\n", entry.replace('\n', "\n    "));
    }
    text + "}"
}

fn width_text(width: Width) -> String {
    match (width.times_n, width.plus) {
        (0, plus) => plus.to_string(),
        (1, 0) => "n".to_owned(),
        (1, plus) => format!("n + {plus}"),
        (times, plus) => format!("{times} * n + {plus}"),
    }
}

/// An item's name with its arguments, such as `M1[Bit, 4]`.
fn name_with_arguments(name: &str, arguments: &Arguments) -> String {
    match arguments {
        Some(given) => format!("{name}[{}, {}]", type_name(&given.ty), width_text(given.n)),
        None => name.to_owned(),
    }
}

fn type_name(ty: &Type) -> String {
    match ty {
        Type::Bit => "Bit".to_owned(),
        Type::Reset => "Reset".to_owned(),
        Type::Word(width) => format!("Word[{}]", width_text(*width)),
        Type::Parameter => "T".to_owned(),
        Type::Valid(payload) => format!("Valid[{}]", type_name(payload)),
        Type::Declared(declaration, arguments) => name_with_arguments(&declaration.name, arguments),
    }
}

/// The declarations of a struct's fields or a variant's payload, such as `f0 : Bit`.
fn field_declarations(types: &[Type]) -> Vec<String> {
    types.iter().enumerate().map(|(field, ty)| format!("f{field} : {}", type_name(ty))).collect()
}

/// The `high..low` of a slice, given the type of its result.
fn slice_bounds(result: &Type, low: Width) -> String {
    let Type::Word(length) = result else { panic!("a slice is a word") };
    format!("{}..{}", width_text(low.add(*length)), width_text(low))
}

/// The statements that declare an instance and drive its clock.
fn instance_statements(Instance { name, module, arguments }: &Instance) -> [String; 2] {
    [
        format!("mod {name} of {}", name_with_arguments(&module.name, arguments)),
        format!("{name}.clock := clock"),
    ]
}

fn drive_symbol(target: &Signal) -> &'static str {
    if target.is_clocked() { "<=" } else { ":=" }
}
