//! The kinds of tokens and nodes.

/// Declares `SyntaxKind` and the tables that spell its symbols and keywords, from one list.
macro_rules! syntax_kinds {
    (
        tokens: [$($token:ident)*]
        symbols: [$($symbol:ident $symbol_text:literal)*]
        keywords: [$($keyword:ident $keyword_text:literal)*]
        nodes: [$($node:ident)*]
    ) => {
        /// In a tree, a keyword kind marks a word that acts as a keyword there. Where the same
        /// word is used as a name, it is an `Ident`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u16)]
        pub enum SyntaxKind { $($token,)* $($symbol,)* $($keyword,)* $($node,)* }

        impl SyntaxKind {
            /// Every kind, at the index of its discriminant.
            const ALL: &[Self] =
                &[$(Self::$token,)* $(Self::$symbol,)* $(Self::$keyword,)* $(Self::$node,)*];

            /// How a symbol or keyword is spelled.
            pub fn text(self) -> Option<&'static str> {
                match self {
                    $(Self::$symbol => Some($symbol_text),)*
                    $(Self::$keyword => Some($keyword_text),)*
                    _ => None,
                }
            }

            /// Whether this is a keyword of any edition. See also [`crate::is_keyword`].
            #[inline]
            pub fn is_keyword(self) -> bool {
                matches!(self, $(Self::$keyword)|*)
            }

            /// The keyword that `word` spells, or else `Ident`.
            pub(crate) fn from_word(word: &str) -> Self {
                match word {
                    $($keyword_text => Self::$keyword,)*
                    _ => Self::Ident,
                }
            }

            /// The symbol that `text` starts with, and its length.
            pub(crate) fn leading_symbol(text: &[u8]) -> Option<(Self, usize)> {
                $(
                    if text.starts_with($symbol_text.as_bytes()) {
                        return Some((Self::$symbol, $symbol_text.len()));
                    }
                )*
                None
            }
        }
    };
}

syntax_kinds! {
    tokens: [
        Whitespace LineComment BlockComment DocComment PackageDoc Ident Number Str
        // A character that starts no token, such as `%`.
        UnknownChar
        // What the parser sees after the last token. It is never in a tree.
        Eof
    ]
    // The lexer takes the first that fits, so longer symbols come first.
    symbols: [
        ColonEqColon ":=:" HashEqHash "#=#"
        ColonEq ":=" LtEq "<=" GtEq ">=" EqEq "==" BangEq "!=" FatArrow "=>" Arrow "->"
        ColonColon "::" DotDot ".." AmpAmp "&&" PipePipe "||" CaretCaret "^^"
        PlusDot "+." MinusDot "-." HashEq "#=" HashMinus "#-"
        Plus "+" Minus "-" Star "*" Amp "&" Pipe "|" Caret "^" Tilde "~" Bang "!" Lt "<" Gt ">"
        Eq "=" Colon ":" Semicolon ";" Dot "." Comma "," Dollar "$" Hash "#" At "@" Question "?"
        LParen "(" RParen ")" LBracket "[" RBracket "]" LBrace "{" RBrace "}"
    ]
    keywords: [
        AsyncKw "async" BuiltinKw "builtin" BusKw "bus" CaseKw "case" CisoKw "ciso"
        ClientKw "client" CosiKw "cosi" DefaultKw "default" DependsonKw "dependson"
        DontcareKw "dontcare" DropKw "drop"
        DynKw "dyn" ElseKw "else" EnumKw "enum" ExportKw "export" ExtKw "ext" FalseKw "false"
        FnKw "fn" ForKw "for" ForwardKw "forward" IfKw "if" ImplicitKw "implicit"
        ImportKw "import" IncomingKw "incoming" InitialKw "initial" ItKw "it" LetKw "let"
        MasterKw "master" MatchKw "match" MemoryKw "memory" MisoKw "miso" ModKw "mod"
        MosiKw "mosi" NetKw "net" OfKw "of" OnKw "on" OutgoingKw "outgoing"
        PlatformKw "platform" PubKw "pub" RegKw "reg" ReverseKw "reverse" ServerKw "server"
        SlaveKw "slave" SociKw "soci" SocketKw "socket" StructKw "struct" TapKw "tap"
        TrueKw "true" TypeKw "type" UnionKw "union" UnusedKw "unused" WhenKw "when"
        WhereKw "where" WidthKw "width" WireKw "wire" WithKw "with"
        // Reserved in edition 2024, but always an `Ident` in a tree.
        WordKw "word" ZextKw "zext" SextKw "sext" NatKindKw "Nat" TypeKindKw "Type"
    ]
    // The views in `ast` say what each node holds.
    nodes: [
        SourceFile Error Import
        Module Platform Struct Union Enum BuiltinType Socket Function
        Annotation GenericList GenericParam MemberList ParamList Field Variant Channel
        Type ItemRef TypeArgs Width
        Block Signal Memory Instance SocketDecl Driver Link Depends Unused Initial OnBlock
        OnClause AsyncClause DependsClause DefaultClause WhereClause
        When Match Let LetBinding Arm Guard
        Literal Path Paren Prefix Binary Ascription Member Index Call ArgList Constructor
        StructLiteral FieldInit Tap
        ConstructorPattern LiteralPattern BindingPattern WildcardPattern
    ]
}

impl SyntaxKind {
    #[inline]
    pub fn is_comment(self) -> bool {
        matches!(self, Self::LineComment | Self::BlockComment | Self::DocComment | Self::PackageDoc)
    }

    /// White space or a comment, doc comments included.
    #[inline]
    pub fn is_trivia(self) -> bool {
        self == Self::Whitespace || self.is_comment()
    }

    /// A token that is not trivia.
    #[inline]
    pub(crate) fn is_significant_token(self) -> bool {
        // `SourceFile` is the first kind of node.
        self < Self::SourceFile && !self.is_trivia()
    }

    /// A name or a keyword.
    pub(crate) fn is_word(self) -> bool {
        self == Self::Ident || self.is_keyword()
    }
}

impl From<rowan::SyntaxKind> for SyntaxKind {
    #[inline]
    fn from(raw: rowan::SyntaxKind) -> SyntaxKind {
        SyntaxKind::ALL[usize::from(raw.0)]
    }
}

impl From<SyntaxKind> for rowan::SyntaxKind {
    #[inline]
    fn from(kind: SyntaxKind) -> rowan::SyntaxKind {
        rowan::SyntaxKind(kind as u16)
    }
}
