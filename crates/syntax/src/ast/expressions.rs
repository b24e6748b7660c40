//! Expressions, choices and patterns.

use super::*;

nodes! {
    /// A number, `true`, `false`, a string, `dontcare` or `?`.
    Literal;
    Path;
    Paren;
    Prefix;
    Binary;
    /// `e : T`, or `e[T]` in edition 2024.
    Ascription;
    /// `e->field` or `e->method(...)`.
    Member;
    /// `e[i]`, `e[high..low]` or `e[dyn i]`.
    Index;
    Call;
    ArgList;
    /// `#name`, `@name` or `@name(...)`.
    Constructor;
    StructLiteral;
    FieldInit;
    Tap;
    /// `when { ... }`, `if { ... }`, or a whole `if ... else if ... else` chain.
    When;
    Match;
    Let;
    LetBinding;
    Arm;
    Guard;
    ConstructorPattern;
    LiteralPattern;
    BindingPattern;
    WildcardPattern;
}

alternatives! {
    Expr: Literal(Literal), Path(Path), Paren(Paren), Prefix(Prefix), Binary(Binary), Ascription(Ascription),
        Member(Member), Index(Index), Call(Call), Constructor(Constructor), Struct(StructLiteral), Tap(Tap),
        When(When), Match(Match), Let(Let)
}

alternatives! {
    Pattern: Constructor(ConstructorPattern), Literal(LiteralPattern), Binding(BindingPattern), Wildcard(WildcardPattern)
}

/// What follows a guard, a pattern or the bindings of a `let`.
#[derive(Clone, Debug)]
pub enum Body {
    Block(Block),
    /// `=> e`, or the `{ e }` of an edition 2024 `if`.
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
        list.map(|list| list.args().collect()).unwrap_or_default()
    }
}

impl Arm {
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
    owner.syntax().children().find_map(|node| match Block::cast(node.clone()) {
        Some(block) => Some(Body::Block(block)),
        None if owner.has(SyntaxKind::FatArrow) || owner.has(SyntaxKind::LBrace) => {
            Expr::cast(node).map(Body::Value)
        }
        None => Expr::cast(node).map(Body::Choice),
    })
}
