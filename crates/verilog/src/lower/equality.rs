//! Lowers the equality that ignores a union's padding.
//!
//! Verilog's `==` compares every bit. So each type with padding gets a function, `Shape$equal`,
//! that compares the tags and then only the fields that the tag says are in use.

use std::mem;

use virdant_hir::{Name, queries::BinaryOp};
use virdant_netlist::{Field, Origin, Type, TypeId, ValueId, ValueKind};

use super::{Lowerer, functions::Callee, variants::declaration_of};
use crate::tree::{Expr, Function, Statement};

impl Lowerer<'_> {
    pub(super) fn equivalent(&mut self, left: ValueId, right: ValueId) -> Expr {
        let logic = self.frame.logic;
        let ty = self.type_of(left);
        let left_expr = self.value(left);
        // For `shape == @Dot()`, the tag says it all.
        if let ValueKind::Variant { position, fields } = &logic.values[right].kind
            && fields.is_empty()
        {
            return self.slice(left_expr, ty.tag).equals(self.tag(ty, *position));
        }
        let right_expr = self.value(right);
        self.compare(logic.values[left].ty, left_expr, right_expr)
    }

    fn compare(&mut self, ty: TypeId, left: Expr, right: Expr) -> Expr {
        if self.module.types[ty].has_padding {
            self.call_callee(Callee::Equality(ty), vec![left, right], 1)
        } else {
            Expr::binary(BinaryOp::Eq, left, right)
        }
    }

    pub(super) fn equality_function(&mut self, ty: TypeId) -> Function {
        let ty = &self.module.types[ty];
        let item = declaration_of(ty);
        let name = Name::from(format!("{}$equal", item.name(self.db)));
        let source = self.locate(Origin::of_item(item));

        // The function is made from the type alone, so it does not matter whose logic it is given.
        let outer = self.enter_function(&self.module.logic, name.clone(), source);
        let result = self.declare(name.clone(), 1);
        let a = self.declare("a".into(), ty.width);
        let b = self.declare("b".into(), ty.width);
        let value = self.compare_parts(ty, &self.read(a), &self.read(b));
        let frame = mem::replace(&mut self.frame, outer);

        Function {
            name,
            docs: Some("Equality that ignores a union's padding.".to_owned()),
            source,
            variables: frame.variables,
            result,
            inputs: vec![a, b],
            body: vec![Statement::assign(result.into(), value, source)],
        }
    }

    /// The tags are equal, the struct's fields are equal, and so are the fields of the variant that
    /// the tag selects.
    ///
    /// This serves both structs and unions. A struct has no tag and no variants, and a union no
    /// fields of its own. The terms for what the type lacks are constant, and drop out.
    fn compare_parts(&mut self, ty: &Type, a: &Expr, b: &Expr) -> Expr {
        let a_tag = self.slice(a.clone(), ty.tag);
        let b_tag = self.slice(b.clone(), ty.tag);
        let mut terms = vec![Expr::binary(BinaryOp::Eq, a_tag.clone(), b_tag)];
        terms.push(self.compare_fields(&ty.fields, a, b));
        for (position, variant) in ty.variants.iter().enumerate() {
            if variant.fields.is_empty() {
                continue;
            }
            let is_other_variant =
                Expr::binary(BinaryOp::Ne, a_tag.clone(), self.tag(ty, position));
            let has_equal_fields = self.compare_fields(&variant.fields, a, b);
            terms.push(Expr::any_of(vec![is_other_variant, has_equal_fields]));
        }
        Expr::all_of(terms)
    }

    fn compare_fields(&mut self, fields: &[Field], a: &Expr, b: &Expr) -> Expr {
        let mut terms = Vec::with_capacity(fields.len());
        for field in fields {
            let a_field = self.slice(a.clone(), field.bits);
            let b_field = self.slice(b.clone(), field.bits);
            terms.push(self.compare(field.ty, a_field, b_field));
        }
        Expr::all_of(terms)
    }
}
