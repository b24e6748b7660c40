//! The patterns of a `match`.

use virdant_syntax::ast::{self, AstNode, Declared};

use super::{ExprChecker, WrittenVariant};
use crate::{
    ExprId, ItemRange, LocalKind, Pattern, Ty,
    check::{declare::UniqueNames, messages::expressions as messages},
    source_map::NodeInItem,
};

pub(super) struct CheckedPattern {
    /// A part with an error is replaced by `_`.
    pub(super) pattern: Pattern,
    pub(super) has_error: bool,
}

/// What the parts of one arm's pattern share.
struct ArmState {
    subject: ExprId,
    /// The text in which the pattern's bindings are in scope.
    scope: ItemRange,
    bound_names: UniqueNames,
    has_error: bool,
}

impl ExprChecker<'_, '_> {
    /// Checks an arm's pattern, and brings its bindings into scope.
    pub(super) fn arm_pattern(
        &mut self,
        node: &ast::Pattern,
        subject: ExprId,
        scope: ItemRange,
    ) -> CheckedPattern {
        let bound_names = UniqueNames::of("binding");
        let mut arm = ArmState { subject, scope, bound_names, has_error: false };
        let pattern = self.pattern(node, &self.type_of(subject), &mut arm);
        CheckedPattern { pattern, has_error: arm.has_error }
    }

    fn pattern(&mut self, node: &ast::Pattern, ty: &Ty, arm: &mut ArmState) -> Pattern {
        self.cx.recorder.typed(node.item_range(), ty, Some(ty));
        let pattern = match node {
            ast::Pattern::Wildcard(_) => Some(Pattern::Any(None)),
            ast::Pattern::Binding(binding) => self.binding_pattern(binding, ty, arm),
            ast::Pattern::Literal(literal) => self.literal_pattern(literal, ty),
            ast::Pattern::Constructor(constructor) => {
                self.constructor_pattern(constructor, ty, arm)
            }
        };
        arm.has_error |= pattern.is_none();
        pattern.unwrap_or(Pattern::Any(None))
    }

    fn binding_pattern(
        &mut self,
        node: &ast::BindingPattern,
        ty: &Ty,
        arm: &mut ArmState,
    ) -> Option<Pattern> {
        let token = node.name()?;
        // A duplicate name may mean either binding, so it must fit anywhere.
        let is_duplicate = token.text() != "_" && !arm.bound_names.add(self.cx, &token);
        let ty = if is_duplicate { Ty::Unknown } else { ty.clone() };
        let local = self.bind(&token, ty, LocalKind::Pattern(arm.subject), arm.scope);
        Some(Pattern::Any(Some(local)))
    }

    fn literal_pattern(&mut self, node: &ast::LiteralPattern, ty: &Ty) -> Option<Pattern> {
        let (literal, own_type) = self.number_or_bit(&node.first_token()?, Some(ty))?;
        if ty.is_unknown() {
            return None;
        }
        if !own_type.fits(ty) {
            self.cx.report(messages::pattern_mismatch(self.cx, node.item_range(), &own_type, ty));
            return None;
        }
        Some(Pattern::Value(Box::new(literal)))
    }

    fn constructor_pattern(
        &mut self,
        node: &ast::ConstructorPattern,
        ty: &Ty,
        arm: &mut ArmState,
    ) -> Option<Pattern> {
        let args: Vec<ast::Pattern> = node.args().collect();
        let variant = match node.name() {
            Some(name) => self.variant(&WrittenVariant::new(node, name, args.len()), ty),
            None => None,
        };
        let Some(variant) = variant else {
            // The names are still bound, so that their uses are no errors.
            for arg in &args {
                self.pattern(arg, &Ty::Unknown, arm);
            }
            return None;
        };
        let mut payload = Vec::with_capacity(args.len());
        for (arg, ty) in args.iter().zip(&variant.payload) {
            payload.push(self.pattern(arg, ty, arm));
        }
        Some(Pattern::Variant(variant.position, payload.into()))
    }
}
