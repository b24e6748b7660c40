//! The kinds of tokens and nodes.

macro_rules! syntax_kinds {
    (
        tokens: [$($token:ident)*]
        symbols: [$($symbol:ident $symbol_text:literal)*]
        keywords: [$($keyword:ident $keyword_text:literal)*]
        nodes: [$($node:ident)*]
    ) => {
        /// In a tree, a keyword kind marks a word that acts as a keyword there. The same word as a name is an `Ident`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u16)]
        pub enum SyntaxKind { $($token,)* $($symbol,)* $($keyword,)* $($node,)* }

        impl SyntaxKind {
            pub(crate) const ALL: &[Self] = &[$(Self::$token,)* $(Self::$symbol,)* $(Self::$keyword,)* $(Self::$node,)*];

            /// How a symbol or keyword is spelled.
            pub fn text(self) -> Option<&'static str> {
                match self {
                    $(Self::$symbol => Some($symbol_text),)*
                    $(Self::$keyword => Some($keyword_text),)*
                    _ => None,
                }
            }

            pub fn is_keyword(self) -> bool {
                matches!(self, $(Self::$keyword)|*)
            }

            pub(crate) fn from_word(word: &str) -> Self {
                match word {
                    $($keyword_text => Self::$keyword,)*
                    _ => Self::Ident,
                }
            }

            pub(crate) fn from_symbol(text: &str) -> Option<Self> {
                match text {
                    $($symbol_text => Some(Self::$symbol),)*
                    _ => None,
                }
            }
        }
    };
}

syntax_kinds! {
    tokens: [Whitespace LineComment BlockComment DocComment PackageDoc Ident Number Str Stray Eof]
    symbols: [
        ColonEqColon ":=:" HashEqHash "#=#"
        ColonEq ":=" LtEq "<=" GtEq ">=" EqEq "==" BangEq "!=" FatArrow "=>" Arrow "->" ColonColon "::" DotDot ".."
        AmpAmp "&&" PipePipe "||" CaretCaret "^^" PlusDot "+." MinusDot "-." HashEq "#=" HashMinus "#-"
        Plus "+" Minus "-" Star "*" Amp "&" Pipe "|" Caret "^" Tilde "~" Bang "!" Lt "<" Gt ">" Eq "=" Colon ":"
        Semicolon ";" Dot "." Comma "," Dollar "$" Hash "#" At "@" Question "?"
        LParen "(" RParen ")" LBracket "[" RBracket "]" LBrace "{" RBrace "}"
    ]
    keywords: [
        AsyncKw "async" BuiltinKw "builtin" BusKw "bus" CaseKw "case" ClientKw "client" CosiKw "cosi"
        DefaultKw "default" DependsonKw "dependson" DontcareKw "dontcare" DynKw "dyn" ElseKw "else" EnumKw "enum"
        ExportKw "export" ExtKw "ext" FalseKw "false" FnKw "fn" ForKw "for" ForwardKw "forward" IfKw "if"
        ImplicitKw "implicit" ImportKw "import" IncomingKw "incoming" InitialKw "initial" ItKw "it" LetKw "let"
        MasterKw "master" MatchKw "match" MemoryKw "memory" MisoKw "miso" ModKw "mod" MosiKw "mosi" NetKw "net"
        OfKw "of" OnKw "on" OutgoingKw "outgoing" PlatformKw "platform" PubKw "pub" RegKw "reg" ReverseKw "reverse"
        ServerKw "server" SlaveKw "slave" SociKw "soci" SocketKw "socket" StructKw "struct" TapKw "tap" TrueKw "true"
        TypeKw "type" UnionKw "union" UnusedKw "unused" WhenKw "when" WhereKw "where" WidthKw "width" WireKw "wire"
        WithKw "with"
        // Reserved in edition 2024, but always an `Ident` in a tree.
        WordKw "word" ZextKw "zext" SextKw "sext" NatKindKw "Nat" TypeKindKw "Type"
    ]
    nodes: [
        SourceFile Error Import
        Module Platform Struct Union Enum BuiltinType Socket Function
        Annotation GenericList GenericParam MemberList ParamList Field Variant Channel
        Type ItemRef TypeArgs Width
        Block Signal Memory Instance SocketDecl Driver Link Depends Unused Initial OnBlock
        OnClause AsyncClause DependsClause DefaultClause WhereClause
        When Match Let LetBinding Arm Guard
        Literal Path Paren Prefix Binary Ascription Member Index Call ArgList Constructor StructLiteral FieldInit Tap
        ConstructorPattern LiteralPattern BindingPattern WildcardPattern
    ]
}

impl SyntaxKind {
    pub fn is_comment(self) -> bool {
        matches!(self, Self::LineComment | Self::BlockComment | Self::DocComment | Self::PackageDoc)
    }

    /// White space or a comment, doc comments included.
    pub fn is_trivia(self) -> bool {
        self == Self::Whitespace || self.is_comment()
    }

    pub(crate) fn is_word(self) -> bool {
        self == Self::Ident || self.is_keyword()
    }
}
