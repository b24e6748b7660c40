//! Makes a well-typed design from a seed. This file makes its types and functions.

mod choices;
mod expressions;
mod modules;

use std::rc::Rc;

use fastrand::Rng;

use super::{
    bits,
    design::{Design, Expr, Form, Function},
    types::{Arguments, Declaration, Dialect, Sort, Type, Width},
};

/// Names in Virdant that Verilog or SystemVerilog reserves.
const RESERVED: [&str; 8] = ["begin", "input", "logic", "bit", "do", "signed", "table", "edge"];

struct Generator {
    rng: Rng,
    design: Design,
    /// The types in use. They are few, so that a signal of the type that an expression needs is often at hand.
    palette: Vec<Type>,
    /// The innermost comes last.
    scope: Vec<Variable>,
    /// The name, word type and depth of each memory in scope.
    memories: Vec<(String, Type, usize)>,
    in_generic: bool,
    names_made: usize,
    reserved_left: Vec<&'static str>,
}

#[derive(Clone)]
struct Variable {
    name: String,
    ty: Type,
    /// Whether a binding may take its name.
    hideable: bool,
}

pub(super) fn design(dialect: Dialect, seed: u64) -> Design {
    let mut generator = Generator {
        rng: Rng::with_seed(seed),
        design: Design { dialect, types: Vec::new(), functions: Vec::new(), modules: Vec::new() },
        palette: vec![Type::Bit],
        scope: Vec::new(),
        memories: Vec::new(),
        in_generic: false,
        names_made: 0,
        reserved_left: RESERVED.to_vec(),
    };
    generator.fill_palette();
    if generator.is_2024() {
        (0..generator.rng.usize(..5)).for_each(|_| generator.add_function());
    }
    generator.add_modules();
    generator.design
}

impl Generator {
    fn is_2024(&self) -> bool {
        self.design.dialect == Dialect::Edition2024
    }

    fn is_later(&self) -> bool {
        self.design.dialect.is_later()
    }

    fn one_in(&mut self, odds: usize) -> bool {
        self.rng.usize(..odds) == 0
    }

    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.rng.usize(..options.len())].clone()
    }

    fn several<T>(
        &mut self,
        least: usize,
        most: usize,
        mut make: impl FnMut(&mut Generator) -> T,
    ) -> Vec<T> {
        (0..self.rng.usize(least..=most)).map(|_| make(self)).collect()
    }

    fn name(&mut self, stem: &str) -> String {
        self.names_made += 1;
        let reserved = if stem.starts_with(char::is_lowercase) && self.one_in(25) {
            self.reserved_left.pop()
        } else {
            None
        };
        reserved.map_or(format!("{stem}{}", self.names_made), str::to_owned)
    }

    fn width(&mut self) -> Width {
        if self.in_generic && self.rng.bool() {
            return Width { times_n: self.pick(&[1, 1, 2]), plus: self.pick(&[0, 0, 1, 3]) };
        }
        Width::fixed(
            self.pick(&[0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 8, 8, 13, 31, 32, 33, 64, 65, 70, 128]),
        )
    }

    fn any_type(&mut self) -> Type {
        self.type_where(|_| true).unwrap()
    }

    fn type_where(&mut self, wanted: impl Fn(&Type) -> bool) -> Option<Type> {
        let types: Vec<_> = self.palette.iter().filter(|ty| wanted(ty)).collect();
        self.rng.choice(types).cloned()
    }

    /// Usually one from the palette.
    fn word_width(&mut self) -> Width {
        match self.type_where(|ty| matches!(ty, Type::Word(_))) {
            Some(Type::Word(width)) if !self.one_in(4) => width,
            _ => self.width(),
        }
    }

    fn fill_palette(&mut self) {
        let words = self.several(2, 4, |this| Type::Word(this.width()));
        self.palette.extend(words);
        if !self.is_2024() && self.one_in(3) {
            self.palette.push(Type::Reset);
        }
        for _ in 0..self.rng.usize(1..7) {
            let ty = if !self.is_2024() && self.one_in(4) {
                Type::Valid(self.any_type().into())
            } else {
                self.declare()
            };
            if ty.is_plain_enum() && self.is_later() {
                self.palette.push(Type::Valid(ty.clone().into()));
            }
            self.palette.push(ty);
        }
    }

    /// Runs `make` with `T` and `n` in scope, if the item is generic.
    fn in_item<T>(&mut self, generic: bool, make: impl FnOnce(&mut Generator) -> T) -> T {
        let outer = self.palette.len();
        self.in_generic = generic;
        if generic {
            let words = self.several(2, 3, |this| Type::Word(this.width()));
            self.palette.extend(words);
            self.palette.extend([
                Type::Parameter,
                Type::Parameter,
                Type::Valid(Type::Parameter.into()),
            ]);
            for declaration in
                self.design.types.clone().into_iter().filter(|declaration| declaration.generic)
            {
                let arguments = self.arguments(true);
                self.palette.push(Type::Declared(declaration, arguments));
            }
        }
        let item = make(self);
        self.in_generic = false;
        self.palette.truncate(outer);
        item
    }

    fn arguments(&mut self, generic: bool) -> Arguments {
        generic.then(|| Rc::new((self.any_type(), self.word_width())))
    }

    fn declare(&mut self) -> Type {
        let generic = self.is_later() && self.one_in(4);
        let (sort, variants) = self.in_item(generic, |this| match this.rng.u8(..3) {
            0 => (Sort::Struct, vec![this.several(0, 4, Generator::any_type)]),
            1 => (Sort::Union, this.several(1, 5, |this| this.several(0, 2, Generator::any_type))),
            _ => this.enumeration(),
        });
        let declaration = Rc::new(Declaration { name: self.name("T"), generic, sort, variants });
        self.design.types.push(declaration.clone());
        Type::Declared(declaration, self.arguments(generic))
    }

    fn enumeration(&mut self) -> (Sort, Vec<Vec<Type>>) {
        let width = self.pick(&[0, 1, 2, 2, 3, 3, 4, 66]);
        let mut codes = self.several(2, 6, |this| bits::random(&mut this.rng, width));
        codes.sort();
        codes.dedup();
        self.rng.shuffle(&mut codes);
        let longest_payload = if self.is_later() && self.one_in(3) { 2 } else { 0 };
        let variants =
            codes.iter().map(|_| self.several(0, longest_payload, Generator::any_type)).collect();
        let one_hot = self.is_later() && self.rng.bool();
        (Sort::Enum((!one_hot).then_some(codes)), variants)
    }

    fn add_function(&mut self) {
        let parameters = self.several(0, 3, |this| (this.name("p"), this.any_type()));
        self.scope = parameters
            .iter()
            .cloned()
            .map(|(name, ty)| Variable { name, ty, hideable: true })
            .collect();
        let result = self.any_type();
        let function =
            Function { name: self.name("f"), body: self.checked(&result, 3), parameters };
        self.design.functions.push(function.into());
    }

    /// A variable that nothing hides.
    fn variable_where(&mut self, wanted: impl Fn(&Variable) -> bool) -> Option<Expr> {
        let is_visible = |&(at, variable): &(usize, &Variable)| {
            wanted(variable) && self.scope[at + 1..].iter().all(|inner| inner.name != variable.name)
        };
        let visible: Vec<_> = self.scope.iter().enumerate().filter(is_visible).collect();
        // The later of two draws, so that bindings are read often.
        let draws = [self.rng.choice(&visible)?, self.rng.choice(&visible)?];
        let (_, variable) = draws.into_iter().max_by_key(|(at, _)| at)?;
        Some(Expr::new(&variable.ty, Form::Name(variable.name.clone())))
    }
}
