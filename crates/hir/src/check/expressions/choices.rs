//! `if`, `when` and `match`. Their arms are checked in one way for expressions and statements.

use virdant_syntax::{
    SyntaxKind,
    ast::{self, AstNode},
};

use super::ExprChecker;
use crate::{
    Arm, ArmBody, Choice, ChoiceId, ExprId, ExprKind, ItemRange, Pattern, Test, Ty,
    check::{
        messages::{expressions::Untyped, statements as messages},
        statements::StatementChecker,
    },
    source_map::{NodeInItem, TokenInItem},
};

#[derive(Clone, Copy, PartialEq)]
pub(in crate::check) enum ChoiceKind {
    Statement,
    Value,
}

/// A choice whose subject is checked, and whose arms are not yet.
pub(in crate::check) struct ChoiceHead {
    keyword: ItemRange,
    subject: Option<ExprId>,
    arms: Vec<ast::Arm>,
}

impl ChoiceHead {
    pub(in crate::check) fn of_when(node: &ast::When) -> ChoiceHead {
        ChoiceHead { keyword: keyword(node), subject: None, arms: node.arms().collect() }
    }
}

/// An arm's guard or pattern, after it is checked.
struct ArmHead {
    test: Test,
    /// From the arm's start to the end of the guard or pattern.
    range: ItemRange,
    has_error: bool,
}

fn keyword(node: &impl AstNode) -> ItemRange {
    node.syntax().first_token().map_or(node.item_range(), |token| token.item_range())
}

impl ExprChecker<'_, '_> {
    pub(super) fn when_value(&mut self, node: &ast::When, expected: Option<&Ty>) -> ExprId {
        let ty = self.expected_type(expected, keyword(node), Untyped::When);
        self.choice_value(ChoiceHead::of_when(node), Some(ty))
    }

    pub(super) fn match_value(&mut self, node: &ast::Match, expected: Option<&Ty>) -> ExprId {
        let ty = if expected.is_none() && self.infers(&ast::Expr::Match(node.clone())) {
            None
        } else {
            Some(self.expected_type(expected, keyword(node), Untyped::Match))
        };
        let head = self.match_head(node);
        self.choice_value(head, ty)
    }

    /// If `ty` is `None`, the first arm infers the type, and the others are checked against it.
    fn choice_value(&mut self, head: ChoiceHead, mut ty: Option<Ty>) -> ExprId {
        let choice = self.choice(head, ChoiceKind::Value, |this, body| {
            let value = this.value_body(body, ty.as_ref());
            if ty.is_none() {
                ty = Some(this.type_of(value));
            }
            ArmBody::Value(value)
        });
        self.add(ExprKind::Choice(choice), ty.unwrap_or(Ty::Unknown))
    }

    pub(in crate::check) fn match_head(&mut self, node: &ast::Match) -> ChoiceHead {
        let subject = if node.has(SyntaxKind::Colon) {
            let stated = self.types().ty(node.subject_type());
            self.check(node.subject(), &stated)
        } else {
            self.infer(node.subject())
        };
        ChoiceHead { keyword: keyword(node), subject: Some(subject), arms: node.arms().collect() }
    }

    /// Checks each arm's guard or pattern, and calls `check_body` with its bindings in scope.
    pub(in crate::check) fn choice(
        &mut self,
        head: ChoiceHead,
        kind: ChoiceKind,
        mut check_body: impl FnMut(&mut Self, Option<ast::Body>) -> ArmBody,
    ) -> ChoiceId {
        let is_statement = kind == ChoiceKind::Statement;
        let mut has_error =
            head.subject.is_some_and(|subject| self.builder[subject].ty.is_unknown());
        let mut arms = Vec::with_capacity(head.arms.len());
        for (position, node) in head.arms.iter().enumerate() {
            let is_last = position + 1 == head.arms.len();
            if self.cx.rules.else_must_be_last && node.is_else() && !is_last {
                self.cx.report(messages::misplaced_else(keyword(node)));
                has_error = true;
            }
            let body = node.body();
            // `check_body` reports this.
            has_error |= is_statement && matches!(body, Some(ast::Body::Value(_)));

            let outer = self.scope.innermost;
            let arm_head = self.arm_head(node, head.subject);
            has_error |= arm_head.has_error;
            arms.push(Arm {
                source: self.builder.source(node.item_range()),
                head: self.builder.source(arm_head.range),
                test: arm_head.test,
                body: check_body(self, body),
            });
            self.scope.innermost = outer;
        }
        let keyword = self.builder.source(head.keyword);
        let choice = Choice { keyword, subject: head.subject, arms, is_statement, has_error };
        self.builder.body.choices.alloc(choice)
    }

    fn arm_head(&mut self, arm: &ast::Arm, subject: Option<ExprId>) -> ArmHead {
        let start = arm.item_range().start();
        if let Some(subject) = subject
            && let Some(node) = arm.pattern()
        {
            let end = node.item_range().end();
            let scope = ItemRange::between(end, arm.item_range().end());
            let checked = self.arm_pattern(&node, subject, scope);
            return ArmHead {
                test: Test::Pattern(checked.pattern),
                range: ItemRange::between(start, end),
                has_error: checked.has_error,
            };
        }
        if subject.is_none()
            && let Some(guard) = arm.guard()
        {
            return ArmHead {
                test: Test::Guard(self.check(guard.condition(), &Ty::Bit)),
                range: ItemRange::between(start, guard.item_range().end()),
                has_error: false,
            };
        }
        ArmHead { test: Test::Pattern(Pattern::Any(None)), range: keyword(arm), has_error: false }
    }

    /// What follows a guard, a pattern or the bindings of a `let`, where a value is due.
    pub(super) fn value_body(&mut self, body: Option<ast::Body>, expected: Option<&Ty>) -> ExprId {
        match body {
            Some(ast::Body::Value(value) | ast::Body::Choice(value)) => {
                self.check_or_infer(Some(value), expected)
            }
            Some(ast::Body::Block(block)) => {
                StatementChecker::new(self).block_in_place_of_a_value(&block);
                self.unknown()
            }
            None => self.unknown(),
        }
    }
}
