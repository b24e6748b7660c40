//! The expressions that stand outside modules: a function's value, and the values of enumerants.

use rustc_hash::FxHashMap;
use virdant_syntax::ast::{self, Declared};

use super::ExprChecker;
use crate::{
    LocalKind, Ty,
    check::{
        declare::{EnumValues, UniqueNames},
        messages::declarations as messages,
    },
    source_map::NodeInItem,
};

impl ExprChecker<'_, '_> {
    pub(in crate::check) fn function(&mut self, node: &ast::Item) {
        self.range = node.item_range();
        let mut names = UniqueNames::of("parameter");
        for parameter in node.fields() {
            let ty = self.types().ty(parameter.ty());
            let Some(token) = parameter.name() else { continue };
            // A duplicate name may mean either parameter, so it must fit anywhere.
            let ty = if names.add(self.cx, &token) { ty } else { Ty::Unknown };
            self.bind(&token, ty, LocalKind::Parameter, node.item_range());
        }
        let result = self.types().ty(node.result_type());
        self.builder.body.value = Some(self.check(node.value(), &result));
    }

    pub(in crate::check) fn enum_values(&mut self, values: &EnumValues) {
        if values.is_one_hot() {
            return;
        }
        if let Some(first) = values.enumerants.iter().find(|it| it.node.value().is_none()) {
            if values.has_stated_width {
                self.cx.report(messages::enumerant_without_value_despite_width(&first.node));
            } else {
                self.cx.report(messages::enumerant_without_value(&first.node));
            }
        }
        let word = values.width.map_or(Ty::Unknown, Ty::word);
        let mut owners = FxHashMap::default();
        for enumerant in &values.enumerants {
            let Some(value) = enumerant.node.value() else { continue };
            let range = value.item_range();
            if enumerant.literal.is_none() {
                self.cx.report(messages::enumerant_is_no_literal(range));
                continue;
            }
            let problems_before = self.cx.reporter.count();
            self.check(Some(value), &word);
            let is_valid = self.cx.reporter.count() == problems_before;
            if is_valid && let Some(number) = &enumerant.number {
                let first = *owners.entry(&number.value).or_insert(&enumerant.node);
                if *first != enumerant.node {
                    self.cx.report(messages::duplicate_enum_value(range, first));
                }
            }
        }
    }
}
