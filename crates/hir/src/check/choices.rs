//! `if`, `when` and `match`, as expressions and as statements, and their patterns.

use virdant_syntax::{
    SyntaxKind, TextRange,
    ast::{self, AstNode, Declared},
};

use super::{Checker, Goal, constructors::Spelled, members::Taken, statements::Position};
use crate::{
    Arm, ArmBody, Choice, ChoiceId, Code, ExprId, ExprKind, LocalKind, Pattern, Statement,
    StatementKind, Test, Ty, Typed,
};

/// What the arms of a choice are for.
enum Purpose {
    Statement(Position),
    /// `None` until the first arm has supplied the type.
    Value(Option<Ty>),
}

/// One arm's pattern, while it is checked.
struct Matching {
    subject: ExprId,
    scope: TextRange,
    bound: Taken,
    is_faulty: bool,
}

fn keyword(node: &impl AstNode) -> TextRange {
    node.syntax().first_token().map_or(node.range(), |token| token.text_range())
}

impl Checker<'_> {
    pub(super) fn when_statement(
        &mut self,
        node: &ast::When,
        position: Position,
        out: &mut Vec<Statement>,
    ) {
        let choice =
            self.choice(keyword(node), None, node.arms(), &mut Purpose::Statement(position.arm()));
        out.push(Statement { range: node.range(), kind: StatementKind::Choice(choice) });
    }

    pub(super) fn match_statement(
        &mut self,
        node: &ast::Match,
        position: Position,
        out: &mut Vec<Statement>,
    ) {
        let subject = self.subject(node);
        let choice = self.choice(
            keyword(node),
            Some(subject),
            node.arms(),
            &mut Purpose::Statement(position.arm()),
        );
        out.push(Statement { range: node.range(), kind: StatementKind::Choice(choice) });
    }

    pub(super) fn when_value(&mut self, node: &ast::When, expected: Option<&Ty>) -> ExprId {
        let ty = self.expected_type(expected, keyword(node), "a choice");
        let choice =
            self.choice(keyword(node), None, node.arms(), &mut Purpose::Value(Some(ty.clone())));
        self.add(ExprKind::Choice(choice), ty)
    }

    pub(super) fn match_value(&mut self, node: &ast::Match, expected: Option<&Ty>) -> ExprId {
        let infers = expected.is_none() && self.infers(&ast::Expr::Match(node.clone()));
        let mut purpose = Purpose::Value(
            (!infers).then(|| self.expected_type(expected, keyword(node), "a `match`")),
        );
        let subject = self.subject(node);
        let choice = self.choice(keyword(node), Some(subject), node.arms(), &mut purpose);
        let ty = if let Purpose::Value(Some(ty)) = purpose { ty } else { Ty::Unknown };
        self.add(ExprKind::Choice(choice), ty)
    }

    fn subject(&mut self, node: &ast::Match) -> ExprId {
        let stated = node.has(SyntaxKind::Colon).then(|| self.resolve_type(node.subject_type()));
        self.expression(node.subject(), stated.as_ref())
    }

    fn choice(
        &mut self,
        keyword: TextRange,
        subject: Option<ExprId>,
        nodes: impl Iterator<Item = ast::Arm>,
        purpose: &mut Purpose,
    ) -> ChoiceId {
        let mut is_faulty = subject.is_some_and(|subject| self.body[subject].ty.is_unknown());
        let mut nodes = nodes.peekable();
        let mut arms = Vec::new();
        while let Some(node) = nodes.next() {
            let body = node.body();
            if self.rules.else_must_be_last && node.is_else() && nodes.peek().is_some() {
                self.error(
                    Code::MisplacedElse,
                    self::keyword(&node),
                    "`else` takes everything, so it must be the last arm",
                );
                is_faulty = true;
            }
            is_faulty |=
                matches!((&purpose, &body), (Purpose::Statement(_), Some(ast::Body::Value(_))));
            arms.push(self.scoped(|this| {
                let (test, head) = this.test(&node, subject, &mut is_faulty);
                let body = match purpose {
                    Purpose::Statement(position) => {
                        ArmBody::Statements(this.statement_body(body, *position))
                    }
                    Purpose::Value(ty) => {
                        let value = this.value_body(body, ty.as_ref());
                        ty.get_or_insert_with(|| this.ty(value));
                        ArmBody::Value(value)
                    }
                };
                Arm { range: node.range(), head, test, body }
            }));
        }
        arms.shrink_to_fit();
        let is_statement = matches!(purpose, Purpose::Statement(_));
        self.body.choices.push(Choice { keyword, subject, arms, is_statement, is_faulty });
        ChoiceId::new(self.body.choices.len() - 1)
    }

    /// An arm's guard or pattern, and the arm's range up to its end.
    fn test(
        &mut self,
        node: &ast::Arm,
        subject: Option<ExprId>,
        is_faulty: &mut bool,
    ) -> (Test, TextRange) {
        let up_to = |end: TextRange| end.cover_offset(node.range().start());
        match subject {
            Some(subject) => {
                if let Some(pattern) = node.pattern() {
                    let scope = TextRange::new(pattern.range().end(), node.range().end());
                    let mut matching =
                        Matching { subject, scope, bound: Taken::default(), is_faulty: false };
                    let checked = self.pattern(&pattern, &self.ty(subject), &mut matching);
                    *is_faulty |= matching.is_faulty;
                    return (Test::Pattern(checked), up_to(pattern.range()));
                }
            }
            None => {
                if let Some(guard) = node.guard() {
                    return (
                        Test::Guard(self.check(guard.condition(), &Ty::Bit)),
                        up_to(guard.range()),
                    );
                }
            }
        }
        (Test::Pattern(Pattern::Any(None)), keyword(node))
    }

    /// What follows a guard, a pattern or the bindings, in an expression.
    pub(super) fn value_body(&mut self, body: Option<ast::Body>, expected: Option<&Ty>) -> ExprId {
        match body {
            Some(ast::Body::Value(value) | ast::Body::Choice(value)) => {
                return self.expression(Some(value), expected);
            }
            Some(ast::Body::Block(block)) => self.misplaced_block(&block),
            None => {}
        }
        self.unknown()
    }

    fn pattern(&mut self, node: &ast::Pattern, ty: &Ty, matching: &mut Matching) -> Pattern {
        if self.goal == Goal::Index {
            self.index.typed.push(Typed {
                range: node.range(),
                ty: ty.clone(),
                expected: Some(ty.clone()),
            });
        }
        let checked = match node {
            ast::Pattern::Wildcard(_) => Some(Pattern::Any(None)),
            ast::Pattern::Binding(binding) => binding.name().map(|token| {
                let repeat =
                    matching.bound.take(&token, "binding").err().filter(|_| token.text() != "_");
                let ty = if repeat.is_some() { Ty::Unknown } else { ty.clone() };
                self.body.problems.extend(repeat);
                Pattern::Any(Some(self.bind(
                    &token,
                    ty,
                    LocalKind::Pattern(matching.subject),
                    matching.scope,
                )))
            }),
            ast::Pattern::Literal(literal) => self.literal_pattern(literal, ty),
            ast::Pattern::Constructor(constructor) => {
                self.constructor_pattern(constructor, ty, matching)
            }
        };
        matching.is_faulty |= checked.is_none();
        checked.unwrap_or(Pattern::Any(None))
    }

    fn literal_pattern(&mut self, node: &ast::LiteralPattern, ty: &Ty) -> Option<Pattern> {
        let (literal, own) = self.literal_value(&node.first_token()?, Some(ty))?;
        if !own.fits(ty) {
            self.error(
                Code::TypeMismatch,
                node.range(),
                format!(
                    "this pattern is a `{}`, but the value is a `{}`",
                    self.show(&own),
                    self.show(ty)
                ),
            );
            return None;
        }
        (!ty.is_unknown()).then(|| Pattern::Value(Box::new(literal)))
    }

    fn constructor_pattern(
        &mut self,
        node: &ast::ConstructorPattern,
        ty: &Ty,
        matching: &mut Matching,
    ) -> Option<Pattern> {
        let args: Vec<ast::Pattern> = node.args().collect();
        let spelled = node.name().map(|name| Spelled {
            name,
            has_hash: node.has(SyntaxKind::Hash),
            arguments: args.len(),
            range: node.range(),
        });
        let (position, payload) = spelled.and_then(|spelled| self.variant(&spelled, ty)).unzip();
        let payload = payload.unwrap_or_else(|| vec![Ty::Unknown; args.len()]);
        let args =
            args.iter().zip(&payload).map(|(arg, ty)| self.pattern(arg, ty, matching)).collect();
        Some(Pattern::Variant(position?, args))
    }
}
