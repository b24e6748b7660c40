//! Which expressions have a type of their own.
//!
//! `count`, `5w8` and `a + b` do. `5`, `#Idle` and `zext(a)` do not, and need a type from their
//! place. The answer is needed before the expression is checked, so it is read from the syntax.

use virdant_syntax::{
    SyntaxKind, SyntaxToken,
    ast::{self, ArgList, AstNode},
};

use crate::{
    Db, Edition, File, Rules,
    builtins::{Function, FunctionKind},
    is_later,
};

pub(crate) struct Inference<'a> {
    pub(crate) db: &'a dyn Db,
    pub(crate) file: File,
    pub(crate) edition: Edition,
    /// Answers for the first name of a path. A `Nat` parameter has no type of its own, and neither
    /// has a `let` that waits for its first use.
    pub(crate) name_infers: &'a dyn Fn(&SyntaxToken) -> bool,
}

impl Inference<'_> {
    pub(crate) fn infers(&self, node: &ast::Expr) -> bool {
        match node {
            ast::Expr::Literal(literal) => literal_infers(literal),
            ast::Expr::Path(path) => {
                path.first_token().is_none_or(|name| (self.name_infers)(&name))
            }
            ast::Expr::Paren(paren) => paren.inner().is_none_or(|inner| self.infers(&inner)),
            ast::Expr::Call(call) => self.call_infers(call),
            ast::Expr::Constructor(constructor) => {
                valid_payload(Rules::of(self.edition), constructor)
                    .is_some_and(|value| self.infers(&value))
            }
            ast::Expr::Struct(literal) => literal.name().is_some(),
            ast::Expr::When(_) => false,
            ast::Expr::Match(choice) => {
                choice.arms().next().is_some()
                    && choice.arms().all(|arm| self.body_infers(arm.body()))
                    && is_later(self.db, self.file)
            }
            ast::Expr::Let(binding) => self.body_infers(binding.body()),
            ast::Expr::Ascription(_)
            | ast::Expr::Prefix(_)
            | ast::Expr::Binary(_)
            | ast::Expr::Index(_)
            | ast::Expr::Member(_)
            | ast::Expr::Tap(_) => true,
        }
    }

    /// Whether the expression infers, and still would if its parts were replaced. A `match`, a `let`,
    /// a `mux` or a `@Valid` has a type of its own only as long as the values in it do.
    pub(crate) fn always_infers(&self, node: &ast::Expr) -> bool {
        match node {
            ast::Expr::Paren(paren) => paren.inner().is_none_or(|inner| self.always_infers(&inner)),
            ast::Expr::Match(_) | ast::Expr::Let(_) | ast::Expr::Constructor(_) => false,
            ast::Expr::Call(call) if self.builtin_kind(call) == Some(FunctionKind::Mux) => false,
            _ => self.infers(node),
        }
    }

    fn builtin_kind(&self, call: &ast::Call) -> Option<FunctionKind> {
        let name = call.callee()?.name()?;
        Some(Function::named(self.edition, name.text())?.kind)
    }

    fn body_infers(&self, body: Option<ast::Body>) -> bool {
        match body {
            Some(ast::Body::Value(value) | ast::Body::Choice(value)) => self.infers(&value),
            Some(ast::Body::Block(_)) | None => false,
        }
    }

    fn call_infers(&self, call: &ast::Call) -> bool {
        // A declared function states its result type.
        let Some(kind) = self.builtin_kind(call) else { return true };
        match kind {
            FunctionKind::Word | FunctionKind::Reduce(_) | FunctionKind::AsClock => true,
            FunctionKind::Mux => {
                let args = ArgList::collect(call.arg_list());
                let mut values = args.iter().skip(1);
                values.any(|value| self.infers(value)) && is_later(self.db, self.file)
            }
            FunctionKind::Zext
            | FunctionKind::Sext
            | FunctionKind::Trunc
            | FunctionKind::Cast
            | FunctionKind::TryCast => false,
        }
    }
}

fn literal_infers(literal: &ast::Literal) -> bool {
    let Some(token) = literal.first_token() else { return false };
    match token.kind() {
        SyntaxKind::Number => token.text().contains('w'),
        SyntaxKind::TrueKw | SyntaxKind::FalseKw => true,
        _ => false,
    }
}

/// The `e` of `@Valid(e)`, which is the one constructor that can infer its type.
pub(super) fn valid_payload(rules: &Rules, node: &ast::Constructor) -> Option<ast::Expr> {
    if !rules.builtins_first.contains(&"Valid") || node.name()?.text() != "Valid" {
        return None;
    }
    let mut args = ArgList::collect(node.arg_list());
    if args.len() == 1 { args.pop() } else { None }
}
