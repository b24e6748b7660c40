//! Files, items, their members, and types.

use super::{
    ArgList, AstNode, Block, Declared, DependsClause, Expr, OnClause, docs,
    macros::{alternatives, nodes, parts},
    tokens,
};
use crate::{SyntaxKind, SyntaxToken};

nodes! {
    SourceFile;
    Import;
    /// Any item. Its node's kind says which.
    Item = Module | Platform | Struct | Union | Enum | BuiltinType | Socket | Function;
    /// `@name` or `@name(arguments)`.
    Annotation;
    /// `[n : Nat, T : Type]`
    GenericList;
    /// `n : Nat`
    GenericParam;
    /// The braces of a struct, union, enum or socket, and what is between them.
    MemberList;
    /// `(a : Bit, b : Bit)`
    ParamList;
    /// A struct's field, or a parameter of a variant or function.
    Field;
    /// A union's variant or an enum's enumerant.
    Variant;
    /// `cosi data : Word[8]`, in a socket definition.
    Channel;
    /// An item's name with its arguments. It is also what follows `of`.
    Type;
    /// `Name` or `package::Name`.
    ItemRef;
    /// `[8]` or `[Bit, n + 1]`.
    TypeArgs;
    /// A number, or a sum of numbers and `Nat` parameters, as a flat run of tokens.
    Width;
}

alternatives! {
    /// A lone name is a `Type`, even if it names a `Nat` parameter.
    enum TypeArg {
        Type(Type),
        Width(Width),
    }
}

parts! {
    SourceFile { imports: Import[], items: Item[] }
    Item {
        generic_list: GenericList,
        /// The platform after `for`.
        platform: ItemRef,
        block: Block,
        member_list: MemberList,
        param_list: ParamList,
        result_type: Type,
        /// A function's body.
        value: Expr,
    }
    Annotation { arg_list: ArgList }
    GenericList { params: GenericParam[] }
    MemberList { fields: Field[], variants: Variant[], channels: Channel[] }
    ParamList { fields: Field[] }
    Field { ty: Type }
    Variant { param_list: ParamList, value: Expr }
    Channel { ty: Type, on: OnClause, depends: DependsClause }
    Type { item_ref: ItemRef, type_args: TypeArgs }
    TypeArgs { args: TypeArg[] }
}

impl Declared for Import {}
impl Declared for Item {}
impl Declared for Annotation {}
impl Declared for GenericParam {}
impl Declared for Field {}
impl Declared for Variant {}
impl Declared for Channel {}

impl SourceFile {
    /// The `//!` comment.
    pub fn docs(&self) -> Option<String> {
        docs::comment_text(&self.0, SyntaxKind::PackageDoc)
    }
}

impl Item {
    pub fn generics(&self) -> impl Iterator<Item = GenericParam> + use<> {
        self.generic_list().into_iter().flat_map(|list| list.params())
    }

    /// A struct's fields, or a function's parameters.
    pub fn fields(&self) -> impl Iterator<Item = Field> + use<> {
        let fields = self.member_list().into_iter().flat_map(|list| list.fields());
        let params = self.param_list().into_iter().flat_map(|list| list.fields());
        fields.chain(params)
    }

    pub fn variants(&self) -> impl Iterator<Item = Variant> + use<> {
        self.member_list().into_iter().flat_map(|list| list.variants())
    }

    pub fn channels(&self) -> impl Iterator<Item = Channel> + use<> {
        self.member_list().into_iter().flat_map(|list| list.channels())
    }

    /// The number after an enum's `width`.
    pub fn enum_width(&self) -> Option<SyntaxToken> {
        self.token(SyntaxKind::Number)
    }
}

impl Annotation {
    pub fn args(&self) -> Vec<Expr> {
        ArgList::collect(self.arg_list())
    }
}

impl GenericParam {
    /// The `Type` or `Nat` after the colon.
    pub fn kind(&self) -> Option<SyntaxToken> {
        tokens(&self.0).skip_while(|token| token.kind() != SyntaxKind::Colon).nth(1)
    }
}

impl Variant {
    pub fn params(&self) -> impl Iterator<Item = Field> + use<> {
        self.param_list().into_iter().flat_map(|list| list.fields())
    }
}

impl Channel {
    /// Whether it flows from the client or master: `cosi`, `mosi` or `outgoing`.
    pub fn is_forward(&self) -> bool {
        self.has(SyntaxKind::CosiKw)
            || self.has(SyntaxKind::MosiKw)
            || self.has(SyntaxKind::OutgoingKw)
    }
}

impl ItemRef {
    /// The `p` of `p::X`.
    pub fn package(&self) -> Option<SyntaxToken> {
        if self.has(SyntaxKind::ColonColon) { self.first_token() } else { None }
    }

    /// The `X` of `X` or `p::X`. An unfinished `p::` has none.
    pub fn name(&self) -> Option<SyntaxToken> {
        self.0.last_token().filter(|token| token.kind() == SyntaxKind::Ident)
    }
}
