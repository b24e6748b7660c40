//! Moving expressions about: where they need parentheses, and where they need their type stated.

use virdant_hir::{Symbol, Ty};
use virdant_syntax::{
    SyntaxKind::{self, *},
    SyntaxNode,
    ast::{self, AstNode},
};

use super::source::{Source, tokens_in};
use crate::Edit;

/// How tightly an expression holds together, from loose to tight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    /// A choice, or a 2026 struct literal.
    Open,
    Or,
    And,
    /// The `!` of edition 2024, which takes a whole comparison.
    Not,
    Compare,
    Sum,
    Prefix,
    Ascription,
    Postfix,
}

impl Level {
    /// The level of what `operator` makes, and the least that its operands need.
    fn of_operator(operator: SyntaxKind, is_2024: bool) -> (Level, Level) {
        match operator {
            AmpAmp if is_2024 => (Level::And, Level::Not),
            AmpAmp | PipePipe | CaretCaret => (Level::Or, Level::And),
            EqEq | BangEq | Lt | LtEq | Gt | GtEq => (Level::Compare, Level::Sum),
            _ => (Level::Sum, Level::Prefix),
        }
    }
}

/// An expression as loose text.
#[derive(Clone)]
pub(crate) struct Snippet {
    pub(crate) text: String,
    level: Level,
    operator: Option<SyntaxKind>,
    /// It surely has a type of its own.
    pub(super) infers: bool,
}

impl Snippet {
    pub(super) fn new(level: Level, text: impl Into<String>) -> Snippet {
        Snippet { text: text.into(), level, operator: None, infers: true }
    }

    pub(super) fn postfix(text: impl Into<String>) -> Snippet {
        Snippet::new(Level::Postfix, text)
    }

    /// A form that takes its type from its place.
    pub(super) fn checked(level: Level, text: impl Into<String>) -> Snippet {
        Snippet { infers: false, ..Snippet::new(level, text) }
    }

    pub(super) fn with_text(self, text: String) -> Snippet {
        Snippet { text, ..self }
    }

    /// The text for a place that takes nothing looser than `level`.
    pub(super) fn at(&self, level: Level) -> String {
        if self.level < level { format!("({})", self.text) } else { self.text.clone() }
    }

    /// `|` and `+` rank alike, but few would guess it, so only a chain of one operator goes without parentheses.
    fn left_of(&self, operator: SyntaxKind, is_2024: bool) -> String {
        let (own, operands) = Level::of_operator(operator, is_2024);
        self.at(if self.operator == Some(operator) && own != Level::Compare {
            own
        } else {
            operands
        })
    }
}

fn operator_of(node: &SyntaxNode) -> Option<SyntaxKind> {
    ast::Binary::cast(node.clone())?.first_token().map(|token| token.kind())
}

pub(super) fn without_parentheses(expr: ast::Expr) -> ast::Expr {
    let inner = |expr: &ast::Expr| ast::Paren::cast(expr.syntax().clone())?.inner();
    std::iter::successors(inner(&expr), inner).last().unwrap_or(expr)
}

impl Source<'_> {
    pub(super) fn snippet(&self, expr: &ast::Expr) -> Snippet {
        let operator = operator_of(expr.syntax());
        let level = match expr.syntax().kind() {
            When | Match | Let => Level::Open,
            StructLiteral if !self.is_2024() => Level::Open,
            Binary => Level::of_operator(operator.unwrap_or(Plus), self.is_2024()).0,
            Prefix if self.is_2024() && expr.has(Bang) => Level::Not,
            Prefix | Tap => Level::Prefix,
            Ascription if expr.has(Colon) => Level::Ascription,
            _ => Level::Postfix,
        };
        Snippet { text: self.copy(expr.range()), level, operator, infers: self.infers(expr) }
    }

    pub(super) fn binary(&self, left: &Snippet, operator: SyntaxKind, right: &Snippet) -> Snippet {
        let (level, operands) = Level::of_operator(operator, self.is_2024());
        let (left, symbol) =
            (left.left_of(operator, self.is_2024()), operator.text().unwrap_or_default());
        Snippet {
            operator: Some(operator),
            ..Snippet::new(level, format!("{left} {symbol} {}", right.at(operands)))
        }
    }

    /// Says no for the forms that infer only at times. That costs no more than a needless ascription.
    fn infers(&self, expr: &ast::Expr) -> bool {
        match without_parentheses(expr.clone()) {
            ast::Expr::Literal(literal) => match literal.token(Number) {
                Some(number) => number.text().contains('w'),
                None => literal.has(TrueKw) || literal.has(FalseKw),
            },
            ast::Expr::Path(path) => !self
                .names_in(path.range())
                .any(|(_, name)| matches!(name.symbol, Symbol::Generic(..))),
            ast::Expr::Call(call) => {
                match call.callee().and_then(|callee| self.names_in(callee.range()).last()) {
                    Some((_, name)) => {
                        !matches!(name.symbol, Symbol::Function(function) if !matches!(function.name, "word" | "any" | "all" | "asclock"))
                    }
                    None => true,
                }
            }
            ast::Expr::Struct(literal) => literal.name().is_some(),
            other => !matches!(other.syntax().kind(), Constructor | When | Match | Let),
        }
    }

    /// Whether whatever stands in the place of `expr` needs a type of its own.
    pub(super) fn must_infer(&self, expr: &impl AstNode) -> bool {
        // A `match` that supplies its type needs one from every arm.
        let mut matches = expr.syntax().ancestors().filter_map(ast::Match::cast);
        self.typed(expr).is_none_or(|typed| typed.expected.is_none())
            || matches
                .any(|choice| self.typed(&choice).is_some_and(|typed| typed.expected.is_none()))
    }

    /// States the type of `value`, which is to stand at `site`. The imports that this takes are added to `edits`.
    pub(super) fn ascribe(
        &self,
        value: &Snippet,
        ty: &Ty,
        site: &SyntaxNode,
        edits: &mut Vec<Edit>,
    ) -> Option<Snippet> {
        let is_bare_number = virdant_syntax::literal::Number::parse(&value.text)
            .is_some_and(|number| number.width.is_none());
        if let (Ty::Word(width), true) = (ty, is_bare_number)
            && let Some(width) = width.constant()
        {
            return Some(Snippet::postfix(format!("{}w{width}", value.text)));
        }
        let (value, ty) = (value.at(Level::Postfix), self.type_name(ty, site, edits)?);
        Some(match self.is_2024() {
            true => Snippet::postfix(format!("{value}[{ty}]")),
            false => Snippet::new(Level::Ascription, format!("{value} : {ty}")),
        })
    }

    /// Puts `value`, of type `ty`, in the place of `old`, with the parentheses and the ascription that it needs there.
    pub(super) fn substitute(
        &self,
        old: &impl AstNode,
        value: &Snippet,
        ty: &Ty,
        edits: &mut Vec<Edit>,
    ) -> Option<()> {
        let edit = match !value.infers && self.must_infer(old) {
            true => self.swap(old.syntax(), &self.ascribe(value, ty, old.syntax(), edits)?),
            false => self.swap(old.syntax(), value),
        };
        edits.push(edit);
        Some(())
    }

    /// Puts `value` in the place of `old`, with the parentheses that it needs there.
    pub(super) fn swap(&self, old: &SyntaxNode, value: &Snippet) -> Edit {
        let (old, text) = self.in_place_of(old, value);
        self.rebuild(&old, &text)
    }

    /// The node to replace, which is `old` or parentheses that `value` has no need of, and the text for it.
    pub(super) fn in_place_of(&self, old: &SyntaxNode, value: &Snippet) -> (SyntaxNode, String) {
        let parentheses =
            old.parent().filter(|parent| parent.kind() == Paren && value.level == Level::Postfix);
        // In `tap(x)` and the like, the parenthesis is all that parts two words.
        let follows_word = |node: &SyntaxNode| {
            self.text[..node.text_range().start().into()].ends_with(char::is_alphanumeric)
        };
        let old =
            parentheses.filter(|parentheses| !follows_word(parentheses)).unwrap_or(old.clone());
        let parent = old.parent().unwrap_or(old.clone());
        let is_first = parent.first_child().as_ref() == Some(&old);
        let text = match (parent.kind(), operator_of(&parent)) {
            (_, Some(operator)) if is_first => value.left_of(operator, self.is_2024()),
            (_, Some(operator)) => value.at(Level::of_operator(operator, self.is_2024()).1),
            (Prefix, _) => value.at(Level::Prefix),
            (Member | Index | Ascription, _) if is_first => value.at(Level::Postfix),
            (Guard | Match | OnClause | OnBlock | LetBinding, _) => value.at(Level::Or),
            // Only a choice may follow a guard, a pattern or bindings directly.
            (Arm | Let, _)
                if !ast::tokens(&parent).any(|token| matches!(token.kind(), FatArrow | LBrace)) =>
            {
                format!("=> {}", value.text)
            }
            _ => value.text.clone(),
        };
        (old, text)
    }

    /// `expr` as it must be written outside any `it` block. `None` if it means something only where it is.
    pub(super) fn portable(&self, expr: &ast::Expr) -> Option<Snippet> {
        let mut spelled_out = Vec::new();
        for it in tokens_in(expr.syntax()).filter(|token| token.kind() == ItKw) {
            let (range, name) = self.names_in(it.text_range()).next()?;
            let Symbol::Member(_, name) = &name.symbol else { return None };
            let is_hidden = |(range, _)| &self.text[range] == name;
            if self
                .names_in(expr.range())
                .filter(|(_, name)| matches!(name.symbol, Symbol::Local(..)))
                .any(is_hidden)
            {
                return None;
            }
            spelled_out.push(self.replace(range, name.as_str()));
        }
        let text = self.copy_with(expr.range(), &spelled_out);
        (!self.needs_bindings(expr.range())).then(|| self.snippet(expr).with_text(text))
    }
}
