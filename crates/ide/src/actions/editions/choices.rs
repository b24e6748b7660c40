//! `if` for `when` and back, the arms of a `match`, and the statements that edition 2024 has only as expressions.

use rustc_hash::{FxHashMap, FxHashSet};
use virdant_hir::{Access, Signal, Symbol, Ty};
use virdant_syntax::{
    Direction,
    SyntaxKind::*,
    SyntaxNode, TextRange,
    ast::{self, AstNode, Declared},
    literal,
};

use crate::{
    Edit,
    actions::{
        expressions::{Level, Snippet, without_parentheses},
        source::{Source, tokens_in},
    },
};

/// Each driver of a statement repeats its guards, so the text can grow as the product of the two.
const MAX_DRIVERS: usize = 64;

/// In bytes. Each binding of a `let` can double the text.
const MAX_EXPANSION: usize = 10_000;

pub(super) fn rewrite(source: &Source<'_>, node: &SyntaxNode, edits: &mut Vec<Edit>) -> Option<()> {
    let choice = node.ancestors().find_map(ast::Expr::cast)?;
    let outermost = choice
        .syntax()
        .ancestors()
        .take_while(|node| matches!(node.kind(), When | Match | Let | Arm))
        .last()?;
    let is_statement = outermost.parent()?.kind() == Block;
    let edit = match &choice {
        _ if !source.is_2024() => source.rebuild(choice.syntax(), &to_when(source, &choice)?),
        ast::Expr::Let(binding) => return expand(source, binding, edits),
        _ if is_statement => {
            // A choice in an arm can become an expression only with the choices around it.
            let whole = choice
                .syntax()
                .ancestors()
                .filter(|node| matches!(node.kind(), When | Match))
                .last()?;
            let semicolon =
                whole.next_sibling().filter(|next| next.kind() == Error && next.text() == ";");
            edits.extend(semicolon.map(|semicolon| source.remove(semicolon.text_range())));
            source.rebuild(&whole, &to_drivers(source, &ast::Expr::cast(whole.clone())?)?)
        }
        _ => source.swap(
            choice.syntax(),
            &Snippet::checked(Level::Open, to_expression(source, &choice, Goal::Value)?),
        ),
    };
    edits.push(edit);
    Some(())
}

fn arms(choice: &ast::Expr) -> Vec<ast::Arm> {
    choice.syntax().children().filter_map(ast::Arm::cast).collect()
}

/// The new text of an arm, after the comments that stand above the arm, in it, or at the end of its line.
fn with_comments(source: &Source<'_>, arm: &ast::Arm, text: &str) -> String {
    let gap = |direction| {
        let elements = arm.syntax().siblings_with_tokens(direction).skip(1);
        elements
            .map_while(|element| element.into_token())
            .take_while(|token| token.kind().is_trivia())
    };
    let above: Vec<_> = gap(Direction::Prev)
        .filter(|token| source.starts_line(token.text_range().start()))
        .collect();
    let after = gap(Direction::Next).take_while(|token| !token.text().contains('\n'));
    source.with_comments(above.into_iter().rev().chain(tokens_in(arm.syntax())).chain(after), text)
}

fn is_on_one_line(source: &Source<'_>, choice: &ast::Expr) -> bool {
    !source.text[choice.range()].contains('\n')
}

fn to_when(source: &Source<'_>, chain: &ast::Expr) -> Option<String> {
    let [keyword, arm_word] = source.spelling().guarded;
    let arm = |arm: &ast::Arm| {
        let body = match arm.body()? {
            ast::Body::Block(block) => source.copy(block.range()),
            ast::Body::Value(value) | ast::Body::Choice(value) => {
                format!("=> {}", source.copy(value.range()))
            }
        };
        let text = match arm.guard() {
            Some(guard) => {
                format!("{arm_word} {} {body}", source.snippet(&guard.condition()?).at(Level::Or))
            }
            None => format!("else {body}"),
        };
        Some(with_comments(source, arm, &text))
    };
    let arms: Vec<String> = arms(chain).iter().map(arm).collect::<Option<_>>()?;
    Some(match is_on_one_line(source, chain) {
        true => format!("{keyword} {{ {} }}", arms.join(" ")),
        false => format!("{keyword} {}", source.braced(&arms)),
    })
}

/// What to take from each arm.
#[derive(Clone, Copy)]
enum Goal<'a> {
    Value,
    /// The value that the arm's statements give to this signal.
    Drive(&'a Signal),
}

impl Goal<'_> {
    /// A statement's arms are written once for each signal, so their comments go above them all instead.
    fn commented(self, source: &Source<'_>, arm: &ast::Arm, text: String) -> String {
        if let Goal::Value = self { with_comments(source, arm, &text) } else { text }
    }

    /// A register holds where nothing drives it. Anything else would be undefined, which edition 2024 cannot say.
    fn by_default(self) -> Option<String> {
        if let Goal::Drive(signal) = self {
            signal.kind.is_register().then(|| signal.path.to_string())
        } else {
            None
        }
    }
}

/// One driver for each signal that a statement drives.
fn to_drivers(source: &Source<'_>, statement: &ast::Expr) -> Option<String> {
    let blocks = statement.syntax().descendants().filter(|node| node.kind() == Block);
    let (mut seen, mut drivers) = (FxHashSet::default(), Vec::new());
    for inner in blocks
        .flat_map(|block| block.children())
        .filter(|node| !matches!(node.kind(), When | Match))
    {
        let signal = target(source, &inner)?;
        if seen.insert(&signal.path) {
            let value = to_expression(source, statement, Goal::Drive(signal))
                .filter(|_| seen.len() <= MAX_DRIVERS)?;
            drivers.push(source.driver(
                &signal.path,
                if signal.kind.is_register() { "<=" } else { ":=" },
                &value,
            ));
        }
    }
    (!drivers.is_empty()).then(|| drivers.join("\n"))
}

fn target<'db>(source: &Source<'db>, statement: &SyntaxNode) -> Option<&'db Signal> {
    source
        .signal(&ast::Path::cast(ast::Driver::cast(statement.clone())?.target()?.syntax().clone())?)
}

fn arm_value(source: &Source<'_>, arm: &ast::Arm, goal: Goal<'_>) -> Option<String> {
    let (block, signal) = match (arm.body()?, goal) {
        (ast::Body::Value(value), Goal::Value) => return Some(source.copy(value.range())),
        (ast::Body::Choice(inner), _) => return to_expression(source, &inner, goal),
        (ast::Body::Block(block), Goal::Drive(signal)) => (block, signal),
        _ => return None,
    };
    let drives =
        |node: &SyntaxNode| node.descendants().any(|inner| target(source, &inner) == Some(signal));
    match &block.syntax().children().filter(drives).collect::<Vec<_>>()[..] {
        [] => goal.by_default(),
        [only] => match ast::Driver::cast(only.clone()) {
            Some(driver) => Some(source.copy(driver.value()?.range())),
            None => to_expression(source, &ast::Expr::cast(only.clone())?, goal),
        },
        _ => None,
    }
}

fn to_expression(source: &Source<'_>, choice: &ast::Expr, goal: Goal<'_>) -> Option<String> {
    let arms = arms(choice);
    let is_literal = |arm: &ast::Arm| matches!(arm.pattern(), Some(ast::Pattern::Literal(_)));
    let conditions = match choice {
        ast::Expr::Match(choice) if arms.iter().any(is_literal) => {
            comparisons(source, &choice.subject()?, &arms)?
        }
        ast::Expr::Match(choice) => return to_match(source, choice, goal),
        ast::Expr::When(_) => {
            let condition =
                |guard: ast::Guard| Some(source.snippet(&guard.condition()?).at(Level::Or));
            arms.iter().map_while(ast::Arm::guard).map(condition).collect::<Option<_>>()?
        }
        _ => return None,
    };
    let value = |arm| Some(goal.commented(source, arm, arm_value(source, arm, goal)?));
    let last = match &arms[conditions.len()..] {
        [] => goal.by_default()?,
        [last] => value(last)?,
        _ => return None,
    };
    let is_flat = is_on_one_line(source, choice);
    let braced =
        |value: String| if is_flat { format!("{{ {value} }}") } else { source.braced(&[value]) };
    let branch = |(condition, arm)| Some(format!("if {condition} {} else ", braced(value(arm)?)));
    let branches: String = conditions.into_iter().zip(&arms).map(branch).collect::<Option<_>>()?;
    Some(if branches.is_empty() { last } else { branches + &braced(last) })
}

/// A condition for each arm of a `match` on literals, but for the last arm if that takes all that is left.
fn comparisons(source: &Source<'_>, subject: &ast::Expr, arms: &[ast::Arm]) -> Option<Vec<String>> {
    let patterns =
        arms.iter().map_while(|arm| ast::LiteralPattern::cast(arm.pattern()?.syntax().clone()));
    let mut literals: Vec<&str> = patterns.map(|pattern| &source.text[pattern.range()]).collect();
    let values: FxHashSet<_> = literals
        .iter()
        .map(|text| {
            literal::Number::parse(text)
                .map_or(u8::from(*text == "true").into(), |number| number.value)
        })
        .collect();
    let bits = match source.type_of(subject)? {
        Ty::Word(width) => width.constant()?,
        _ => 1,
    };
    match arms.get(literals.len()).map(ast::Arm::pattern) {
        None if bits < 32 && values.len() == 1 << bits => _ = literals.pop(),
        None | Some(None) => {}
        Some(Some(catch_all)) if matches!(&source.text[catch_all.range()], "_" | "dontcare") => {}
        Some(Some(_)) => return None,
    }
    let subject = source.snippet(subject);
    Some(
        literals
            .into_iter()
            .map(|literal| source.binary(&subject, EqEq, &Snippet::postfix(literal)).text)
            .collect(),
    )
}

fn to_match(source: &Source<'_>, choice: &ast::Match, goal: Goal<'_>) -> Option<String> {
    let arm = |arm: ast::Arm| {
        let pattern = match arm.pattern() {
            Some(pattern)
                if pattern.syntax().descendants().any(|inner| inner.kind() == LiteralPattern) =>
            {
                return None;
            }
            Some(pattern) => {
                let wildcards =
                    tokens_in(pattern.syntax()).filter(|token| token.text() == "dontcare");
                let edits: Vec<Edit> =
                    wildcards.map(|token| source.replace(token.text_range(), "else")).collect();
                source.copy_with(pattern.range(), &edits)
            }
            None => "else".to_owned(),
        };
        Some(goal.commented(
            source,
            &arm,
            format!("{pattern} => {};", arm_value(source, &arm, goal)?),
        ))
    };
    let mut arms: Vec<String> = choice.arms().map(arm).collect::<Option<_>>()?;
    // A statement that drives only registers need not take every value. One `else` too many does no harm.
    let has_catch_all =
        choice.arms().any(|arm| matches!(arm.pattern(), None | Some(ast::Pattern::Binding(_))));
    arms.extend(
        goal.by_default().filter(|_| !has_catch_all).map(|value| format!("else => {value};")),
    );
    let head = source
        .copy(TextRange::new(choice.range().start(), choice.token(LBrace)?.text_range().start()));
    Some(match is_on_one_line(source, &ast::Expr::Match(choice.clone())) {
        true => format!("{head}{{ {} }}", arms.join(" ")),
        false => format!("{head}{}", source.braced(&arms)),
    })
}

/// Replaces a `let` expression by its body, with each value where its name was.
fn expand(source: &Source<'_>, node: &ast::Let, edits: &mut Vec<Edit>) -> Option<()> {
    let (ast::Body::Value(body) | ast::Body::Choice(body)) = node.body()? else { return None };
    let mut values = Values::default();
    let mut free_names = FxHashSet::default();
    for binding in node.bindings() {
        let (_, declared) = source.names_in(binding.name()?.text_range()).next()?;
        let written = binding.value()?;
        let outer =
            source.names_in(written.range()).filter(|(_, name)| !values.contains_key(&name.symbol));
        free_names.extend(outer.map(|(range, _)| &source.text[range]));
        values.insert(
            &declared.symbol,
            (with_values(source, written, &values, edits)?, &declared.ty),
        );
    }
    let mut inner =
        source.names_in(node.range()).filter(|(_, name)| !values.contains_key(&name.symbol));
    if inner.any(|(range, name)| {
        name.access == Access::Declare && free_names.contains(&source.text[range])
    }) {
        return None;
    }
    let value = with_values(source, body, &values, edits)?;
    source.substitute(node, &value, &source.typed(node)?.ty, edits)
}

type Values<'a> = FxHashMap<&'a Symbol, (Snippet, &'a Ty)>;

fn with_values(
    source: &Source<'_>,
    expr: ast::Expr,
    values: &Values<'_>,
    imports: &mut Vec<Edit>,
) -> Option<Snippet> {
    let (expr, mut snippet) = (without_parentheses(expr), None);
    for (range, name) in source.names_in(expr.range()) {
        let Some((value, ty)) = values.get(&name.symbol) else { continue };
        match range == expr.range() {
            true => snippet = Some(value.clone()),
            false => source.substitute(&source.around::<ast::Path>(range)?, value, ty, imports)?,
        }
    }
    let inside: Vec<Edit> =
        imports.extract_if(.., |edit| expr.range().contains_range(edit.range)).collect();
    let text =
        Some(source.copy_with(expr.range(), &inside)).filter(|text| text.len() <= MAX_EXPANSION)?;
    Some(snippet.unwrap_or_else(|| source.snippet(&expr).with_text(text)))
}
