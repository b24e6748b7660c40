//! Where an expression needs parentheses, by the grammar's table of [`Precedence`].
//!
//! A [`Slot`] is a position in the grammar, such as the right of a `&&`. A [`Shape`] is what
//! matters about the expression that goes there. `a || b` binds more loosely than that slot allows,
//! so it is written `x && (a || b)`. A [`Site`] is a range of the file together with its slot.

use super::Expr;
use crate::{
    Edition, Precedence, SyntaxKind, SyntaxNode, TextRange, TextSize,
    ast::{self, AstNode},
    edit::Fragment,
};

/// How tightly an expression holds together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Shape {
    pub(super) precedence: Precedence,
    /// Only a binary expression has one.
    pub(super) operator: Option<SyntaxKind>,
    /// Whether it holds something like `tap line <= limit`. That needs parentheses in every slot,
    /// since outside brackets the parser takes `line <= limit` for the next driver.
    pub(super) compares_a_tap: bool,
}

impl Shape {
    pub(super) fn of(expr: &ast::Expr, edition: Edition) -> Shape {
        Shape {
            precedence: Precedence::of(expr, edition),
            operator: operator_of(expr.syntax()),
            compares_a_tap: compares_a_tap(expr.syntax()),
        }
    }

    pub(super) fn binary(operator: SyntaxKind, edition: Edition) -> Shape {
        Shape {
            precedence: binary_precedence(operator, edition),
            operator: Some(operator),
            compares_a_tap: false,
        }
    }
}

/// A place for an expression, and what may stand there without parentheses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Slot {
    loosest: Precedence,
    /// A binary operator that may stand there too, though it is looser.
    chained: Option<SyntaxKind>,
}

impl Slot {
    /// Between brackets, or as the value of a driver.
    pub(super) const ANY: Slot = Slot::new(Precedence::Open);
    /// A guard, a subject or a clock. A `{` may follow it, so it cannot be a choice.
    pub(super) const CONDITION: Slot = Slot::new(Precedence::Or);
    pub(super) const AFTER_PREFIX: Slot = Slot::new(Precedence::Prefix);
    /// Before `->`, `[` or `:`.
    pub(super) const BEFORE_SUFFIX: Slot = Slot::new(Precedence::Postfix);

    const fn new(loosest: Precedence) -> Slot {
        Slot { loosest, chained: None }
    }

    pub(super) fn right_of(operator: SyntaxKind, edition: Edition) -> Slot {
        Slot::new(binary_precedence(operator, edition).tighter())
    }

    /// The grammar would read `a | b + c` as `(a | b) + c`, but few readers would. So only a chain
    /// of one operator goes without parentheses, and comparisons do not chain.
    pub(super) fn left_of(operator: SyntaxKind, edition: Edition) -> Slot {
        let mut slot = Slot::right_of(operator, edition);
        if binary_precedence(operator, edition) != Precedence::Compare {
            slot.chained = Some(operator);
        }
        slot
    }

    /// The place that `expr` has in `parent`.
    fn of(expr: &SyntaxNode, parent: &SyntaxNode, edition: Edition) -> Slot {
        use SyntaxKind::*;

        let is_first = parent.first_child().as_ref() == Some(expr);
        match (parent.kind(), operator_of(parent)) {
            (_, Some(operator)) if is_first => Slot::left_of(operator, edition),
            (_, Some(operator)) => Slot::right_of(operator, edition),
            (Prefix, _) => Slot::AFTER_PREFIX,
            (Member | Index | Ascription, _) if is_first => Slot::BEFORE_SUFFIX,
            (Guard | Match | OnClause | OnBlock | LetBinding, _) => Slot::CONDITION,
            _ => Slot::ANY,
        }
    }

    pub(super) fn admits(self, shape: Shape) -> bool {
        if shape.compares_a_tap {
            return false;
        }
        let binds_tightly_enough = shape.precedence >= self.loosest;
        let continues_the_chain = self.chained.is_some() && self.chained == shape.operator;
        binds_tightly_enough || continues_the_chain
    }
}

/// An expression of the file that is reused in a slot of new syntax.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Operand {
    pub(crate) range: TextRange,
    pub(crate) slot: Slot,
    pub(super) shape: Shape,
}

impl Operand {
    pub(crate) fn needs_parentheses(&self) -> bool {
        !self.slot.admits(self.shape)
    }
}

/// The place in the file where an expression is replaced.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Site {
    pub(crate) range: TextRange,
    slot: Slot,
    /// A choice may follow a guard, a pattern or the bindings of a `let` directly. Any other
    /// expression that takes its place needs a `=>`.
    needs_arrow: bool,
}

impl Site {
    /// Where `new` goes when it replaces `old`. That takes in any parentheses around `old` that
    /// `new` does not need, and any braces that it may not stand in.
    pub(crate) fn of(old: &SyntaxNode, new: &Expr) -> Site {
        let replaced = match old.parent() {
            // `new` needs no parentheses, so those around `old` go too. But they stay in `case(x)`,
            // where `case` and `x` would run together.
            Some(parent)
                if parent.kind() == SyntaxKind::Paren
                    && new.shape.precedence == Precedence::Postfix
                    && !follows_word(&parent) =>
            {
                parent
            }
            _ => old.clone(),
        };
        let mut site = Site { range: replaced.text_range(), slot: Slot::ANY, needs_arrow: false };
        let Some(parent) = replaced.parent() else { return site };
        site.slot = Slot::of(&replaced, &parent, new.edition);
        site.needs_arrow = has_bare_body(&parent);
        if new.edition == Edition::E2026
            && new.shape.precedence != Precedence::Open
            && let Some(braces) = braces_for_a_choice(&parent)
            && braces.contains_range(site.range)
        {
            site.range = braces;
            site.needs_arrow = ast::token(&parent, SyntaxKind::FatArrow).is_none();
        }
        site
    }

    /// The text of `new`, with the parentheses and the `=>` that it needs here.
    pub(crate) fn fill(&self, new: &Expr) -> Fragment {
        let value = new.in_slot(self.slot);
        if self.needs_arrow { Fragment::from("=> ").then(value) } else { value }
    }
}

/// Whether `node` is an arm or a `let` whose body has neither `=>` nor `{` before it.
fn has_bare_body(node: &SyntaxNode) -> bool {
    use SyntaxKind::*;

    matches!(node.kind(), Arm | Let)
        && !ast::tokens(node).any(|token| matches!(token.kind(), FatArrow | LBrace))
}

/// From `{` to `}` in `with p { if { .. } }`, where no value but a choice may stand. The braces of
/// an old `if a { x } else { y }` take any value, so they do not count.
fn braces_for_a_choice(owner: &SyntaxNode) -> Option<TextRange> {
    use SyntaxKind::*;

    let is_in_list_of_arms = owner.kind() == Arm && ast::token(&owner.parent()?, LBrace).is_some();
    if !is_in_list_of_arms && owner.kind() != Let {
        return None;
    }
    let open = ast::token(owner, LBrace)?;
    let close = ast::token(owner, RBrace)?;
    Some(open.text_range().cover(close.text_range()))
}

/// Whether `expr` holds something like `tap line <= limit`, outside any brackets of its own.
fn compares_a_tap(expr: &SyntaxNode) -> bool {
    let Some(operator) = operator_of(expr) else { return false };
    if operator == SyntaxKind::LtEq && expr.first_child().is_some_and(|left| ends_in_a_tap(&left)) {
        return true;
    }
    expr.children().any(|operand| compares_a_tap(&operand))
}

/// True for `tap line` and `a + tap line`, but not for `(tap line)`.
fn ends_in_a_tap(expr: &SyntaxNode) -> bool {
    let end = expr.text_range().end();
    expr.descendants().any(|node| node.kind() == SyntaxKind::Tap && node.text_range().end() == end)
}

/// Whether a letter or digit stands directly before `node`.
fn follows_word(node: &SyntaxNode) -> bool {
    let start = node.text_range().start();
    let Some(holder) = node.ancestors().find(|holder| holder.text_range().start() < start) else {
        return false;
    };
    let byte_before = TextRange::new(start - TextSize::new(1), start);
    let token = holder.covering_element(byte_before).into_token();
    token.is_some_and(|token| token.text().ends_with(char::is_alphanumeric))
}

fn operator_of(node: &SyntaxNode) -> Option<SyntaxKind> {
    let operator = ast::Binary::cast(node.clone())?.first_token()?;
    Some(operator.kind())
}

fn binary_precedence(operator: SyntaxKind, edition: Edition) -> Precedence {
    Precedence::of_binary(operator, edition).expect("a binary operator")
}
