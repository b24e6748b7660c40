//! Expressions, choices and patterns.

use super::{
    AstNode, Block, Declared, ItemRef, Type, Width, children,
    macros::{alternatives, nodes, parts},
    tokens,
};
use crate::{SyntaxKind, SyntaxToken};

nodes! {
    /// A number, `true`, `false`, a string, `dontcare` or `?`.
    Literal;
    /// `a`, `instance.port` or `it`.
    Path;
    /// `(e)`
    Paren;
    /// `!e`, `-e` or `~e`. The operator is its first token.
    Prefix;
    /// `a + b` and the like. The operator is its first token.
    Binary;
    /// `e : T`, or `e[T]` in edition 2024.
    Ascription;
    /// `e->field` or `e->method(...)`.
    Member;
    /// `e[i]`, `e[high..low]` or `e[dyn i]`.
    Index;
    /// `f(a, b)`
    Call;
    /// `(a, b)`
    ArgList;
    /// `#name`, `@name` or `@name(...)`.
    Constructor;
    /// `${ x = 1 }`, or `$Point { x = 1 }` in edition 2024.
    StructLiteral;
    /// `x = 1`
    FieldInit;
    /// `tap line`
    Tap;
    /// `when { ... }`, `if { ... }`, or a whole `if ... else if ... else` chain.
    When;
    Match;
    /// `let a = x, b = y`, and its body.
    Let;
    /// `a = x` or `a : Bit = x`.
    LetBinding;
    /// One branch of a `When` or a `Match`, with its keyword and its body.
    Arm;
    /// The condition of an arm of a `When`.
    Guard;
    /// `#name`, `@Name` or `@Name(patterns)`.
    ConstructorPattern;
    /// A number, `true` or `false`.
    LiteralPattern;
    /// A name.
    BindingPattern;
    /// `dontcare`, or `else` as an argument in edition 2024.
    WildcardPattern;
}

alternatives! {
    enum Expr {
        Literal(Literal),
        Path(Path),
        Paren(Paren),
        Prefix(Prefix),
        Binary(Binary),
        Ascription(Ascription),
        Member(Member),
        Index(Index),
        Call(Call),
        Constructor(Constructor),
        Struct(StructLiteral),
        Tap(Tap),
        When(When),
        Match(Match),
        Let(Let),
    }
}

alternatives! {
    enum Pattern {
        Constructor(ConstructorPattern),
        Literal(LiteralPattern),
        Binding(BindingPattern),
        Wildcard(WildcardPattern),
    }
}

/// What follows a guard, a pattern or the bindings of a `let`.
#[derive(Clone, Debug)]
pub enum Body {
    Block(Block),
    /// `=> e`, or the `{ e }` of an `if ... else`.
    Value(Expr),
    /// A choice or `let` that stands directly there, and is a statement if its parent is.
    Choice(Expr),
}

parts! {
    Paren { inner: Expr }
    Prefix { operand: Expr }
    Binary { operands: Expr[] }
    Ascription { value: Expr, ty: Type }
    Member { receiver: Expr, arg_list: ArgList }
    Index { base: Expr, bounds: Width[] }
    Call { callee: ItemRef, arg_list: ArgList }
    ArgList { args: Expr[] }
    Constructor { arg_list: ArgList }
    StructLiteral { name: ItemRef, fields: FieldInit[] }
    FieldInit { value: Expr }
    Tap { path: Path }
    When { arms: Arm[] }
    Match {
        subject: Expr,
        /// The `U` of an edition 2024 `match e : U`.
        subject_type: Type,
        arms: Arm[],
    }
    Let { bindings: LetBinding[] }
    LetBinding { ty: Type, value: Expr }
    Arm { guard: Guard, pattern: Pattern }
    Guard { condition: Expr }
    ConstructorPattern { args: Pattern[] }
}

impl Declared for LetBinding {}
impl Declared for BindingPattern {}

/// Gives `name()` to views that use a name and do not declare one.
macro_rules! named {
    ($($view:ident)*) => {$(
        impl $view {
            pub fn name(&self) -> Option<SyntaxToken> {
                self.token(SyntaxKind::Ident)
            }
        }
    )*};
}

named!(Member Constructor FieldInit ConstructorPattern);

impl Path {
    /// The names between the dots. The first may be `it`.
    pub fn segments(&self) -> impl Iterator<Item = SyntaxToken> + use<> {
        tokens(&self.0).filter(|token| token.kind() != SyntaxKind::Dot)
    }
}

impl Index {
    /// The `i` of `e[dyn i]`.
    pub fn dynamic(&self) -> Option<Expr> {
        children(&self.0).nth(1)
    }
}

impl ArgList {
    /// The arguments in a list that may be absent.
    pub fn collect(list: Option<ArgList>) -> Vec<Expr> {
        match list {
            Some(list) => list.args().collect(),
            None => Vec::new(),
        }
    }
}

impl Arm {
    /// Whether it is an `else` with no `if` after it.
    pub fn is_else(&self) -> bool {
        self.has(SyntaxKind::ElseKw) && !self.has(SyntaxKind::IfKw)
    }

    pub fn body(&self) -> Option<Body> {
        body(self)
    }
}

impl Let {
    pub fn body(&self) -> Option<Body> {
        body(self)
    }
}

fn body(owner: &impl AstNode) -> Option<Body> {
    let is_body = |kind| Block::can_cast(kind) || Expr::can_cast(kind);
    let node = owner.syntax().first_child_by_kind(&is_body)?;
    if Block::can_cast(node.kind()) {
        Block::cast(node).map(Body::Block)
    } else if owner.has(SyntaxKind::FatArrow) || owner.has(SyntaxKind::LBrace) {
        Expr::cast(node).map(Body::Value)
    } else {
        Expr::cast(node).map(Body::Choice)
    }
}
