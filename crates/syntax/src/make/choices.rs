//! Building `if`, `when` and `match`, and their arms.

use super::{Expr, Make, parentheses::Slot};
use crate::{
    Edition, Precedence, SyntaxKind, SyntaxNode, TextRange,
    ast::{self, AstNode},
    edit::Fragment,
};

/// Whether a choice is written on one line, or with a line for each arm.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lines {
    One,
    Many,
}

impl Lines {
    /// How `node` is written now.
    pub fn of(node: &SyntaxNode) -> Lines {
        if node.text().contains_char('\n') { Lines::Many } else { Lines::One }
    }

    fn braces(self, entries: Vec<Fragment>) -> Fragment {
        match self {
            Lines::One => Fragment::from("{ ").then(Fragment::join(entries, " ")).then(" }"),
            Lines::Many => Fragment::block(entries),
        }
    }
}

/// What follows an arm's guard or pattern.
#[derive(Clone, Debug)]
pub enum ArmBody {
    Value(Expr),
    /// Statements, with their braces.
    Block(Fragment),
}

/// One `if condition { value }` of an edition 2024 chain.
pub struct Branch {
    pub condition: Expr,
    pub value: Fragment,
}

impl Make {
    /// `if a { x } else if b { y } else { otherwise }`, as edition 2024 writes it.
    pub fn if_chain(&self, branches: Vec<Branch>, otherwise: Fragment, lines: Lines) -> Expr {
        if branches.is_empty() {
            return self.expr(Precedence::Open, otherwise);
        }
        let mut chain = Fragment::default();
        for Branch { condition, value } in branches {
            chain.push("if ");
            chain.push(condition.in_slot(Slot::CONDITION));
            chain.push(" ");
            chain.push(lines.braces(vec![value]));
            chain.push(" else ");
        }
        self.expr(Precedence::Open, chain.then(lines.braces(vec![otherwise])))
    }

    /// `when { arms }`, as edition 2026 writes it.
    pub fn when(&self, arms: Vec<Fragment>, lines: Lines) -> Expr {
        let keyword = Fragment::from(self.spelling().choice);
        self.expr(Precedence::Open, keyword.then(" ").then(lines.braces(arms)))
    }

    /// The `match` `old` with other arms.
    pub fn match_from(&self, old: &ast::Match, arms: Vec<Fragment>) -> Option<Expr> {
        let open = old.token(SyntaxKind::LBrace)?.text_range();
        let head = Fragment::copy(TextRange::new(old.range().start(), open.start()));
        Some(self.expr(Precedence::Open, head.then(Lines::of(old.syntax()).braces(arms))))
    }

    /// An arm for [`Make::when`].
    pub fn guard_arm(&self, condition: &Expr, body: &ArmBody) -> Fragment {
        let keyword = Fragment::from(self.spelling().guard_arm);
        self.arm(keyword.then(" ").then(condition.in_slot(Slot::CONDITION)), body)
    }

    /// An arm for the `match` `choice`. It opens with the word that the other arms there use.
    pub fn pattern_arm(&self, choice: &SyntaxNode, pattern: Fragment, body: &ArmBody) -> Fragment {
        if self.edition == Edition::E2024 {
            return self.arm(pattern, body);
        }
        let mut arms = choice.children().filter_map(ast::Arm::cast);
        let used =
            arms.find_map(|arm| arm.token(SyntaxKind::CaseKw).or(arm.token(SyntaxKind::WithKw)));
        let keyword = match &used {
            Some(token) => token.text(),
            None => self.spelling().match_arm,
        };
        self.arm(Fragment::from(keyword).then(" ").then(pattern), body)
    }

    /// The last arm of a `when` or a `match`.
    pub fn else_arm(&self, body: &ArmBody) -> Fragment {
        self.arm("else".into(), body)
    }

    fn arm(&self, head: Fragment, body: &ArmBody) -> Fragment {
        match body {
            ArmBody::Value(value) => self.terminated(head.then(" => ").then(value)),
            ArmBody::Block(block) => head.then(" ").then(block.clone()),
        }
    }
}
