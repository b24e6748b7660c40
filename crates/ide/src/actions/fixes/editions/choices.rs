//! Rewriting `when` and `match` for edition 2024.
//!
//! That edition has no `when`, no literal patterns, and no choice as a statement:
//!
//! ```text
//! when {                      x := if c { 1 } else { 2 };
//!     case c { x := 1 }
//!     else { x := 2 }
//! }
//! ```

use indexmap::IndexSet;
use num_bigint::BigUint;
use rustc_hash::FxHashSet;
use virdant_hir::{Ty, semantics::Signal};
use virdant_syntax::{
    Direction,
    SyntaxKind::{self, *},
    SyntaxNode, SyntaxToken,
    ast::{self, AstNode},
    edit::{Editor, Fragment, all_tokens, starts_line},
    literal,
    make::{ArmBody, Branch, Expr, Lines},
};

use super::bindings;
use crate::actions::{Source, placement::driver_symbol};

/// Each driver of a statement repeats its guards, so the text can grow as the product of the two.
const MAX_DRIVERS: usize = 64;

/// Rewrites the choice or `let` that is or holds `node`.
pub(super) fn rewrite(source: &Source<'_>, node: &SyntaxNode) -> Option<Editor> {
    let choice = node.ancestors().find_map(ast::Expr::cast)?;
    let nest = choice.syntax().ancestors();
    let outermost =
        nest.take_while(|node| matches!(node.kind(), When | Match | Let | Arm)).last()?;
    let is_statement = outermost.parent()?.kind() == Block;

    let mut editor = Editor::new();
    if let ast::Expr::Let(node) = &choice {
        return bindings::expand(source, node);
    } else if is_statement {
        // A choice in an arm can become an expression only together with the choices around it.
        let ancestors = choice.syntax().ancestors();
        let statement = ancestors.filter(|node| matches!(node.kind(), When | Match)).last()?;
        editor.rewrite(&statement, to_drivers(source, &ast::Expr::cast(statement.clone())?)?);
        if let Some(next) = statement.next_sibling()
            && next.kind() == Error
            && next.text() == ";"
        {
            editor.delete(&next);
        }
    } else {
        let new = To2024 { source, goal: Goal::Value }.choice(&choice)?;
        editor.replace_expr(choice.syntax(), &new);
    }
    Some(editor)
}

fn arms_of(choice: &ast::Expr) -> Vec<ast::Arm> {
    choice.syntax().children().filter_map(ast::Arm::cast).collect()
}

/// Puts before `new` the comments that stand above `arm`, in it, or at the end of its last line.
fn with_comments_of(source: &Source<'_>, arm: &ast::Arm, new: Fragment) -> Fragment {
    let mut tokens: Vec<SyntaxToken> = trivia_beside(arm, Direction::Prev)
        .filter(|token| starts_line(source.text, token.text_range().start()))
        .collect();
    tokens.reverse();
    tokens.extend(all_tokens(arm.syntax()));
    tokens.extend(trivia_beside(arm, Direction::Next).take_while(|it| !it.text().contains('\n')));
    new.with_comments(tokens)
}

/// The comments and white space next to `arm`, from the nearest on.
fn trivia_beside(arm: &ast::Arm, direction: Direction) -> impl Iterator<Item = SyntaxToken> {
    let siblings = arm.syntax().siblings_with_tokens(direction).skip(1);
    siblings.map_while(|sibling| sibling.into_token()).take_while(|token| token.kind().is_trivia())
}

/// One driver for each signal that a choice statement drives. `None` if it does anything else.
fn to_drivers(source: &Source<'_>, statement: &ast::Expr) -> Option<Fragment> {
    let mut targets = IndexSet::new();
    for block in statement.syntax().descendants().filter(|node| node.kind() == Block) {
        for inner in block.children().filter(|node| !matches!(node.kind(), When | Match)) {
            targets.insert(target_of(source, &inner)?);
        }
    }
    if targets.is_empty() || targets.len() > MAX_DRIVERS {
        return None;
    }
    let mut drivers = Vec::new();
    for target in targets {
        let value = To2024 { source, goal: Goal::Drive(target) }.choice(statement)?;
        drivers.push(source.make.driver(target.path().as_str(), driver_symbol(target), &value));
    }
    Some(Fragment::join(drivers, "\n"))
}

/// The signal that `statement` drives, if it is a driver of a whole signal.
fn target_of<'db>(source: &Source<'db>, statement: &SyntaxNode) -> Option<Signal<'db>> {
    let ast::Expr::Path(path) = ast::Driver::cast(statement.clone())?.target()? else {
        return None;
    };
    source.signal_of(&path)
}

/// What to take from each arm.
#[derive(Clone, Copy)]
enum Goal<'db> {
    /// The arm's value.
    Value,
    /// The value that the arm's statements give to this signal.
    Drive(Signal<'db>),
}

/// Writes choices as expressions of edition 2024.
struct To2024<'a, 'db> {
    source: &'a Source<'db>,
    goal: Goal<'db>,
}

impl<'db> To2024<'_, 'db> {
    fn choice(&self, choice: &ast::Expr) -> Option<Expr> {
        let arms = arms_of(choice);
        let has_literals =
            arms.iter().any(|arm| matches!(arm.pattern(), Some(ast::Pattern::Literal(_))));
        let conditions = match choice {
            ast::Expr::Match(choice) if has_literals => {
                comparisons(self.source, &choice.subject()?, &arms)?
            }
            ast::Expr::Match(choice) => return self.match_on_variants(choice),
            ast::Expr::When(_) => guards(self.source, &arms)?,
            _ => return None,
        };
        let otherwise = match &arms[conditions.len()..] {
            [] => Fragment::from(&self.default_value()?),
            [last] => self.commented_value(last)?,
            _ => return None,
        };
        let mut branches = Vec::new();
        for (condition, arm) in conditions.into_iter().zip(&arms) {
            branches.push(Branch { condition, value: self.commented_value(arm)? });
        }
        Some(self.source.make.if_chain(branches, otherwise, Lines::of(choice.syntax())))
    }

    fn match_on_variants(&self, choice: &ast::Match) -> Option<Expr> {
        let make = &self.source.make;
        let mut arms = Vec::new();
        for arm in choice.arms() {
            let body = ArmBody::Value(self.value(&arm)?);
            let new = match arm.pattern() {
                Some(old) => make.pattern_arm(choice.syntax(), pattern(self.source, &old)?, &body),
                None => make.else_arm(&body),
            };
            arms.push(self.commented(&arm, new));
        }
        // A statement that drives only registers need not take every value, but an expression must.
        // One `else` too many does no harm.
        let has_catch_all =
            choice.arms().any(|arm| matches!(arm.pattern(), None | Some(ast::Pattern::Binding(_))));
        if !has_catch_all && let Some(value) = self.default_value() {
            arms.push(make.else_arm(&ArmBody::Value(value)));
        }
        make.match_from(choice, arms)
    }

    fn value(&self, arm: &ast::Arm) -> Option<Expr> {
        match (arm.body()?, self.goal) {
            (ast::Body::Choice(inner), _) => self.choice(&inner),
            (ast::Body::Value(value), Goal::Value) => Some(self.source.make.copy(&value)),
            (ast::Body::Block(block), Goal::Drive(signal)) => self.driven_value(&block, signal),
            _ => None,
        }
    }

    /// The value that `block` gives to `signal`. `None` if several of its statements drive it.
    fn driven_value(&self, block: &ast::Block, signal: Signal<'db>) -> Option<Expr> {
        let mut statements: Vec<SyntaxNode> = block.syntax().children().collect();
        statements.retain(|statement| {
            statement.descendants().any(|inner| target_of(self.source, &inner) == Some(signal))
        });
        match &statements[..] {
            [] => self.default_value(),
            [only] => match ast::Driver::cast(only.clone()) {
                Some(driver) => Some(self.source.make.copy(&driver.value()?)),
                None => self.choice(&ast::Expr::cast(only.clone())?),
            },
            _ => None,
        }
    }

    /// A register keeps its value where nothing drives it. Anything else would be undefined, which
    /// edition 2024 cannot say.
    fn default_value(&self) -> Option<Expr> {
        match self.goal {
            Goal::Drive(signal) if signal.kind().is_register() => {
                Some(self.source.make.atom(signal.path().as_str()))
            }
            _ => None,
        }
    }

    fn commented_value(&self, arm: &ast::Arm) -> Option<Fragment> {
        Some(self.commented(arm, Fragment::from(&self.value(arm)?)))
    }

    /// `new`, with the arm's comments if the choice is an expression. A statement's arms are
    /// written once for each signal, which would repeat them. So its comments go above all the
    /// drivers.
    fn commented(&self, arm: &ast::Arm, new: Fragment) -> Fragment {
        match self.goal {
            Goal::Value => with_comments_of(self.source, arm, new),
            Goal::Drive(_) => new,
        }
    }
}

/// The pattern with `else` for `dontcare`. `None` if it holds a literal.
fn pattern(source: &Source<'_>, old: &ast::Pattern) -> Option<Fragment> {
    if old.syntax().descendants().any(|part| part.kind() == LiteralPattern) {
        return None;
    }
    let mut changes = Editor::new();
    for wildcard in all_tokens(old.syntax()).filter(|token| token.text() == "dontcare") {
        changes.replace(&wildcard, "else");
    }
    changes.copy(old, source.text).ok()
}

/// The condition of each arm of a `when`, up to the `else`.
fn guards(source: &Source<'_>, arms: &[ast::Arm]) -> Option<Vec<Expr>> {
    let guards = arms.iter().map_while(ast::Arm::guard);
    guards.map(|guard| Some(source.make.copy(&guard.condition()?))).collect()
}

/// A condition for each arm of a `match` on literals. The last arm gets none if it takes all the
/// values that are left.
fn comparisons(source: &Source<'_>, subject: &ast::Expr, arms: &[ast::Arm]) -> Option<Vec<Expr>> {
    let mut literals = Vec::new();
    for arm in arms {
        let Some(ast::Pattern::Literal(literal)) = arm.pattern() else { break };
        literals.push(&source.text[literal.range()]);
    }
    let width = match source.type_of(subject)? {
        Ty::Word(width) => width.constant()?,
        _ => 1,
    };
    match arms.get(literals.len()) {
        // The arm after the literals becomes the `else`. If it binds a name, as `case n` does, that
        // name would be lost.
        Some(next) => {
            let name = next.pattern().map(|pattern| &source.text[pattern.range()]);
            if !matches!(name, None | Some("_" | "dontcare")) {
                return None;
            }
        }
        None => {
            let values: FxHashSet<BigUint> = literals.iter().map(|text| value_of(text)).collect();
            // If the literals cover every value, the last one's arm becomes the `else`.
            if width < 32 && values.len() == 1 << width {
                literals.pop();
            }
        }
    }
    let make = &source.make;
    let subject = make.copy(subject);
    let compare = |literal| make.binary(&subject, SyntaxKind::EqEq, &make.atom(literal));
    Some(literals.into_iter().map(compare).collect())
}

fn value_of(literal: &str) -> BigUint {
    match literal::Number::parse(literal) {
        Some(number) => number.value,
        None if literal == "true" => BigUint::from(1u8),
        None => BigUint::ZERO,
    }
}
