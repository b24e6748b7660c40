//! The one table of builtin methods and functions.
//!
//! It feeds typing, completion, hover, signature help and the manual.

use std::hash::{Hash, Hasher};

use crate::{BinaryOp, Db, Edition, File, ItemKind, Ty, UnaryOp, signature};

/// An edition 2024 method.
#[derive(Debug, PartialEq, Eq)]
pub struct Method {
    pub name: &'static str,
    pub receiver: Receiver,
    pub(crate) operation: Operation,
    /// Written in terms of the receiver `a`.
    pub docs: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Receiver {
    Any,
    BitOrWord,
    Word,
    /// A word whose width is a power of two.
    IndexableWord,
    Enum,
}

impl Receiver {
    pub fn described(self) -> &'static str {
        match self {
            Receiver::Any => "any type",
            Receiver::BitOrWord => "`Bit`, `Word[n]`",
            Receiver::Word => "`Word[n]`",
            Receiver::IndexableWord => "`Word[2^k]`, with `i : Word[k]`",
            Receiver::Enum => "an enum",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    Unary(UnaryOp),
    Binary(BinaryOp),
    Get,
    Value,
}

const fn method(
    name: &'static str,
    receiver: Receiver,
    operation: Operation,
    docs: &'static str,
) -> Method {
    Method { name, receiver, operation, docs }
}

pub static METHODS: &[Method] = {
    use {BinaryOp as B, Operation::*, Receiver::*, UnaryOp as U};
    &[
        method("add", Word, Binary(B::Add), "`a + b`, wrapping around at the width."),
        method("sub", Word, Binary(B::Sub), "`a - b`, wrapping around at the width."),
        method("inc", Word, Unary(U::Increment), "`a + 1`, wrapping around at the width."),
        method("dec", Word, Unary(U::Decrement), "`a - 1`, wrapping around at the width."),
        method("not", BitOrWord, Unary(U::Not), "Every bit inverted."),
        method("and", BitOrWord, Binary(B::And), "AND, bit by bit."),
        method("or", BitOrWord, Binary(B::Or), "OR, bit by bit."),
        method("xor", BitOrWord, Binary(B::Xor), "Exclusive OR, bit by bit."),
        method(
            "sll",
            Word,
            Binary(B::ShiftLeft),
            "Shifts left by `b`, filling with zeros. 0 if `b` is the width or more.",
        ),
        method(
            "srl",
            Word,
            Binary(B::ShiftRight),
            "Shifts right by `b`, filling with zeros. 0 if `b` is the width or more.",
        ),
        method(
            "eq",
            Any,
            Binary(B::Eq),
            "Whether the values are equal. A union's padding is ignored.",
        ),
        method(
            "neq",
            Any,
            Binary(B::Ne),
            "Whether the values differ. A union's padding is ignored.",
        ),
        method("lt", Word, Binary(B::Lt), "`a < b`, unsigned."),
        method("lte", Word, Binary(B::Le), "`a <= b`, unsigned."),
        method("gt", Word, Binary(B::Gt), "`a > b`, unsigned."),
        method("gte", Word, Binary(B::Ge), "`a >= b`, unsigned."),
        method("all", Word, Unary(U::All), "Whether every bit is 1. `true` for `Word[0]`."),
        method("any", Word, Unary(U::Any), "Whether some bit is 1. `false` for `Word[0]`."),
        method("get", IndexableWord, Get, "The bit at position `i`, chosen at run time."),
        method("value", Enum, Value, "The enumerant's code."),
    ]
};

/// A method's types for one receiver.
pub struct MethodSignature {
    /// The parameter's name and type. No method has more than one.
    pub parameter: Option<(&'static str, Ty)>,
    pub result: Ty,
}

impl Method {
    pub(crate) fn named(name: &str) -> Option<&'static Method> {
        METHODS.iter().find(|method| method.name == name)
    }

    /// The methods that a value of this type has.
    pub fn of<'a>(
        db: &'a dyn Db,
        receiver: &'a Ty,
    ) -> impl Iterator<Item = (&'static Method, MethodSignature)> + 'a {
        METHODS.iter().filter_map(move |method| Some((method, method.signature(db, receiver)?)))
    }

    /// `None` if the type lacks this method.
    pub fn signature(&self, db: &dyn Db, receiver: &Ty) -> Option<MethodSignature> {
        let is_word = matches!(receiver, Ty::Word(_));
        let takes_receiver = match self.receiver {
            Receiver::Any => !receiver.is_unknown(),
            Receiver::BitOrWord => is_word || receiver.is_bit(),
            Receiver::Word => is_word,
            Receiver::IndexableWord => return signature_of_get(receiver),
            Receiver::Enum => return signature_of_value(db, receiver),
        };
        if !takes_receiver {
            return None;
        }
        let parameter = match self.operation {
            Operation::Binary(_) => Some(("b", receiver.clone())),
            _ => None,
        };
        let result = match self.operation {
            Operation::Binary(op) if op.compares() => Ty::Bit,
            Operation::Unary(UnaryOp::Any | UnaryOp::All) => Ty::Bit,
            _ => receiver.clone(),
        };
        Some(MethodSignature { parameter, result })
    }

    /// Such as `add(b : Word[8]) -> Word[8]`.
    pub fn display(&self, db: &dyn Db, signature: &MethodSignature, from: File) -> String {
        let show = |ty: &Ty| ty.display(db, Some(from));
        let parameter =
            signature.parameter.as_ref().map(|(name, ty)| format!("{name} : {}", show(ty)));
        format!("{}({}) -> {}", self.name, parameter.unwrap_or_default(), show(&signature.result))
    }
}

fn signature_of_get(receiver: &Ty) -> Option<MethodSignature> {
    let Ty::Word(width) = receiver else { return None };
    let bits = width.constant()?;
    if bits.count_ones() != 1 {
        return None;
    }
    Some(MethodSignature {
        parameter: Some(("i", Ty::word(bits.trailing_zeros()))),
        result: Ty::Bit,
    })
}

/// Only an enum with no payloads has one code for each enumerant.
fn signature_of_value(db: &dyn Db, receiver: &Ty) -> Option<MethodSignature> {
    let item = receiver.applied()?.item;
    if item.kind(db) != ItemKind::Enum {
        return None;
    }
    let enumeration = signature(db, item);
    if enumeration.variants.iter().any(|variant| !variant.fields.is_empty()) {
        return None;
    }
    Some(MethodSignature {
        parameter: None,
        result: enumeration.enum_width.map_or(Ty::Unknown, Ty::word),
    })
}

/// A builtin function.
#[derive(Debug, PartialEq, Eq)]
pub struct Function {
    pub name: &'static str,
    pub(crate) kind: FunctionKind,
    /// Each as `name : type`. A lone one that ends in `...` repeats.
    pub parameters: &'static [&'static str],
    pub result: &'static str,
    pub in_2024: bool,
    pub docs: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FunctionKind {
    Word,
    Zext,
    Sext,
    Trunc,
    Cast,
    Mux,
    Reduce(UnaryOp),
    TryCast,
    AsClock,
}

const fn function(
    name: &'static str,
    kind: FunctionKind,
    parameters: &'static [&'static str],
    result: &'static str,
    docs: &'static str,
) -> Function {
    let in_2024 = matches!(kind, FunctionKind::Word | FunctionKind::Zext | FunctionKind::Sext);
    Function { name, kind, parameters, result, in_2024, docs }
}

pub static FUNCTIONS: &[Function] = {
    use FunctionKind::*;
    &[
        function(
            "word",
            Word,
            &["parts..."],
            "Word[n]",
            "Joins words, bits and enums into one word, with the first on top.",
        ),
        function(
            "zext",
            Zext,
            &["value : Word[n]"],
            "Word[m]",
            "Widens to the expected type, filling with zeros.",
        ),
        function(
            "sext",
            Sext,
            &["value : Word[n]"],
            "Word[m]",
            "Widens to the expected type, filling with copies of the top bit.",
        ),
        function(
            "trunc",
            Trunc,
            &["value : Word[n]"],
            "Word[m]",
            "Narrows to the expected type, keeping the low bits.",
        ),
        function("cast", Cast, &["value : T"], "U", "Reads the same bits as the expected type."),
        function(
            "mux",
            Mux,
            &["condition : Bit", "a : T", "b : T"],
            "T",
            "`a` if the condition is true, else `b`.",
        ),
        function("any", Reduce(UnaryOp::Any), &["value : T"], "Bit", "Whether some bit is 1."),
        function("all", Reduce(UnaryOp::All), &["value : T"], "Bit", "Whether every bit is 1."),
        function(
            "trycast",
            TryCast,
            &["bits : Word[n]"],
            "Valid[E]",
            "The enumerant of `E` that has these bits, or `@Invalid`. With payloads, only the tag is tested. The padding is kept, so use `match` on the result, and not `==`.",
        ),
        function("asclock", AsClock, &["bit : Bit"], "Clock", "Uses a bit as a clock."),
    ]
};

impl Function {
    pub(crate) fn named(edition: Edition, name: &str) -> Option<&'static Function> {
        Function::of(edition).find(|function| function.name == name)
    }

    /// The functions that an edition has.
    pub fn of(edition: Edition) -> impl Iterator<Item = &'static Function> {
        FUNCTIONS.iter().filter(move |function| function.in_2024 || edition == Edition::E2026)
    }

    /// Such as `zext(value : Word[n]) -> Word[m]`.
    pub fn display(&self) -> String {
        format!("{}({}) -> {}", self.name, self.parameters.join(", "), self.result)
    }
}

impl Hash for Method {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

impl Hash for Function {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}
