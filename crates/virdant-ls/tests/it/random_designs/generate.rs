//! Makes a well-typed design from a seed: first its types, then its functions, then its modules.
//!
//! This file has the generator's state and its random draws. Each file under `generate/` makes one
//! part of the language.
//!
//! A design depends on the exact order of the draws. Adding or moving one gives every seed another
//! design, so a seed from an old failure then no longer repeats it.

mod choices;
mod expressions;
mod items;
mod modules;
mod operators;

use fastrand::Rng;

use super::{
    design::{Design, Expr, ExprKind},
    types::{Dialect, Genericity, Type, Width},
};

/// Names that Virdant allows, but that Verilog or SystemVerilog reserves.
const VERILOG_KEYWORDS: [&str; 8] =
    ["begin", "input", "logic", "bit", "do", "signed", "table", "edge"];

/// Mostly small, so that values are often equal. The rest lie around the sizes of machine words.
const WIDTHS: [usize; 20] = [0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 8, 8, 13, 31, 32, 33, 64, 65, 70, 128];

struct Generator {
    rng: Rng,
    /// What has been made so far.
    design: Design,
    /// The types to choose from. There are few, so that an expression can often find a signal of
    /// the type that it needs. A type that is listed twice is chosen twice as often.
    palette: Vec<Type>,
    /// The names that an expression can read. The innermost comes last.
    scope: Vec<Variable>,
    /// The memories that an expression can read.
    memories: Vec<Memory>,
    /// That of the item being made.
    genericity: Genericity,
    names_made: usize,
    unused_verilog_keywords: Vec<&'static str>,
}

#[derive(Clone)]
struct Variable {
    name: String,
    ty: Type,
    /// Whether a binding may take its name.
    can_be_shadowed: bool,
}

impl Variable {
    fn to_expr(&self) -> Expr {
        Expr::new(&self.ty, ExprKind::Name(self.name.clone()))
    }
}

#[derive(Clone)]
struct Memory {
    name: String,
    word_type: Type,
    depth: usize,
}

pub(super) fn design(dialect: Dialect, seed: u64) -> Design {
    let mut generator = Generator {
        rng: Rng::with_seed(seed),
        design: Design { dialect, types: Vec::new(), functions: Vec::new(), modules: Vec::new() },
        palette: vec![Type::Bit],
        scope: Vec::new(),
        memories: Vec::new(),
        genericity: Genericity::Plain,
        names_made: 0,
        unused_verilog_keywords: VERILOG_KEYWORDS.to_vec(),
    };
    generator.add_types();
    if generator.is_2024() {
        generator.add_functions();
    }
    generator.add_modules();
    generator.design
}

impl Generator {
    fn is_2024(&self) -> bool {
        self.design.dialect == Dialect::Edition2024
    }

    fn has_later_forms(&self) -> bool {
        self.design.dialect.has_later_forms()
    }

    /// True with a chance of one in `odds`.
    fn one_in(&mut self, odds: usize) -> bool {
        self.rng.usize(..odds) == 0
    }

    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.rng.usize(..options.len())].clone()
    }

    /// Calls `make` at least `least` and at most `most` times.
    fn several<T>(
        &mut self,
        least: usize,
        most: usize,
        mut make: impl FnMut(&mut Generator) -> T,
    ) -> Vec<T> {
        let count = self.rng.usize(least..=most);
        (0..count).map(|_| make(self)).collect()
    }

    /// A name that the design does not have yet, such as `w12` for the stem `w`.
    ///
    /// Now and then it is a keyword of Verilog instead, which the compiler has to escape.
    fn fresh_name(&mut self, stem: &str) -> String {
        self.names_made += 1;
        if stem.starts_with(char::is_lowercase)
            && self.one_in(25)
            && let Some(keyword) = self.unused_verilog_keywords.pop()
        {
            return keyword.to_owned();
        }
        format!("{stem}{}", self.names_made)
    }

    /// A width that has nothing to do with the palette.
    fn new_width(&mut self) -> Width {
        if self.genericity == Genericity::Generic && self.rng.bool() {
            return Width { times_n: self.pick(&[1, 1, 2]), plus: self.pick(&[0, 0, 1, 3]) };
        }
        Width::fixed(self.pick(&WIDTHS))
    }

    /// Usually the width of a word in the palette.
    fn word_width(&mut self) -> Width {
        if let Some(Type::Word(width)) = self.type_where(Type::is_word)
            && !self.one_in(4)
        {
            return width;
        }
        self.new_width()
    }

    fn any_type(&mut self) -> Type {
        self.type_where(|_| true).expect("the palette always has `Bit`")
    }

    /// One of the types in the palette that are `wanted`, if there is any.
    fn type_where(&mut self, wanted: impl Fn(&Type) -> bool) -> Option<Type> {
        let candidates: Vec<&Type> = self.palette.iter().filter(|ty| wanted(ty)).collect();
        self.rng.choice(candidates).cloned()
    }

    /// One of the variables that are `wanted` and not shadowed, if there is any.
    fn variable_where(&mut self, wanted: impl Fn(&Variable) -> bool) -> Option<Variable> {
        let mut candidates = Vec::new();
        for (index, variable) in self.scope.iter().enumerate() {
            let inner = &self.scope[index + 1..];
            if wanted(variable) && inner.iter().all(|other| other.name != variable.name) {
                candidates.push(variable);
            }
        }
        if candidates.is_empty() {
            return None;
        }
        // Bindings are few, and come last. Taking the later of two draws gets them read more often.
        let first_draw = self.rng.usize(..candidates.len());
        let second_draw = self.rng.usize(..candidates.len());
        Some(candidates[first_draw.max(second_draw)].clone())
    }
}
