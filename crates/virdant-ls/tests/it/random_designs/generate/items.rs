//! Makes a design's types and functions.

use std::rc::Rc;

use super::{Generator, Variable};
use crate::random_designs::{
    bits,
    design::{Function, Parameter},
    types::{Arguments, Declaration, GenericArguments, Genericity, Type, TypeKind},
};

/// The part of a [`Declaration`] that is made with its `T` and `n` in scope.
struct TypeBody {
    kind: TypeKind,
    variants: Vec<Vec<Type>>,
}

impl Generator {
    /// Fills the palette. Each type is built from those before it, so none contains itself.
    pub(super) fn add_types(&mut self) {
        let words = self.several(2, 4, |this| Type::Word(this.new_width()));
        self.palette.extend(words);
        if !self.is_2024() && self.one_in(3) {
            self.palette.push(Type::Reset);
        }
        for _ in 0..self.rng.usize(1..7) {
            let ty = if !self.is_2024() && self.one_in(4) {
                Type::Valid(Rc::new(self.any_type()))
            } else {
                self.declare_type()
            };
            // `trycast` can be used only where this type is wanted.
            if ty.is_plain_enum() && self.has_later_forms() {
                self.palette.push(Type::Valid(Rc::new(ty.clone())));
            }
            self.palette.push(ty);
        }
    }

    /// Runs `make` inside a new item. Whatever is added to the palette there is dropped afterwards.
    pub(super) fn in_item<T>(
        &mut self,
        genericity: Genericity,
        make: impl FnOnce(&mut Generator) -> T,
    ) -> T {
        let outer_palette_size = self.palette.len();
        self.genericity = genericity;
        if genericity == Genericity::Generic {
            self.add_types_that_name_parameters();
        }
        let item = make(self);
        self.genericity = Genericity::Plain;
        self.palette.truncate(outer_palette_size);
        item
    }

    fn add_types_that_name_parameters(&mut self) {
        let words = self.several(2, 3, |this| Type::Word(this.new_width()));
        self.palette.extend(words);
        self.palette.extend([Type::Parameter, Type::Parameter]);
        self.palette.push(Type::Valid(Rc::new(Type::Parameter)));
        for declaration in self.design.types.clone() {
            if declaration.genericity == Genericity::Generic {
                let arguments = self.arguments_for(Genericity::Generic);
                self.palette.push(Type::Declared(declaration, arguments));
            }
        }
    }

    /// Arguments for one use of an item.
    pub(super) fn arguments_for(&mut self, genericity: Genericity) -> Arguments {
        match genericity {
            Genericity::Plain => None,
            Genericity::Generic => {
                Some(Rc::new(GenericArguments { ty: self.any_type(), n: self.word_width() }))
            }
        }
    }

    /// Adds a struct, union or enum to the design, and returns one use of it.
    fn declare_type(&mut self) -> Type {
        let is_generic = self.has_later_forms() && self.one_in(4);
        let genericity = if is_generic { Genericity::Generic } else { Genericity::Plain };
        let TypeBody { kind, variants } = self.in_item(genericity, Generator::type_body);
        let name = self.fresh_name("T");
        let declaration = Rc::new(Declaration { name, genericity, kind, variants });
        self.design.types.push(declaration.clone());
        Type::Declared(declaration, self.arguments_for(genericity))
    }

    fn type_body(&mut self) -> TypeBody {
        match self.rng.u8(..3) {
            0 => {
                let fields = self.several(0, 4, Generator::any_type);
                TypeBody { kind: TypeKind::Struct, variants: vec![fields] }
            }
            1 => {
                let variants = self.several(1, 5, |this| this.several(0, 2, Generator::any_type));
                TypeBody { kind: TypeKind::Union, variants }
            }
            _ => self.enum_body(),
        }
    }

    fn enum_body(&mut self) -> TypeBody {
        let width = self.pick(&[0, 1, 2, 2, 3, 3, 4, 66]);
        let mut codes = self.several(2, 6, |this| bits::random(&mut this.rng, width));
        codes.sort();
        codes.dedup();
        self.rng.shuffle(&mut codes);

        let longest_payload = if self.has_later_forms() && self.one_in(3) { 2 } else { 0 };
        let mut variants = Vec::new();
        for _ in &codes {
            variants.push(self.several(0, longest_payload, Generator::any_type));
        }
        let is_one_hot = self.has_later_forms() && self.rng.bool();
        let kind = if is_one_hot { TypeKind::OneHotEnum } else { TypeKind::CodedEnum(codes) };
        TypeBody { kind, variants }
    }

    /// A function can call only those before it, so none is recursive.
    pub(super) fn add_functions(&mut self) {
        for _ in 0..self.rng.usize(..5) {
            let function = self.function();
            self.design.functions.push(Rc::new(function));
        }
    }

    fn function(&mut self) -> Function {
        let parameters = self.several(0, 3, Generator::parameter);
        self.scope.clear();
        for Parameter { name, ty } in &parameters {
            self.scope.push(Variable { name: name.clone(), ty: ty.clone(), can_be_shadowed: true });
        }
        let result_type = self.any_type();
        let name = self.fresh_name("f");
        let body = self.expr(&result_type, 3);
        Function { name, parameters, body }
    }

    fn parameter(&mut self) -> Parameter {
        Parameter { name: self.fresh_name("p"), ty: self.any_type() }
    }
}
