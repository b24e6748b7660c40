//! The constructs that only one edition has.

use crate::{Edition, SyntaxKind};

/// A construct that only one edition has. Each is reported on one of its tokens: the keyword or
/// symbol that marks it, unless its comment names another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    // Edition 2024.
    Semicolon,
    Function,
    MosiOrMiso,
    Implicit,
    MasterOrSlave,
    /// `pattern => value`, on the pattern's first token.
    ArmWithoutKeyword,
    /// `@Valid(else)`
    ElseAsArgument,
    /// `a->add(b)`, on the method's name.
    MethodCall,
    /// `$Name { ... }`
    NamedStructLiteral,

    // Edition 2026, as the original compiler's 0.4 has it.
    ImportAfterItem,
    Export,
    /// On the token before the `{`.
    EnumWithoutWidth,
    Annotation,
    /// On the variant's name.
    VariantWithoutParentheses,
    CosiOrSoci,
    Unused,
    /// `wire a : Bit { it := b }`, on the `{`.
    BlockAfterDeclaration,
    /// `outgoing wire` or `outgoing reg`, on the second word.
    PortWithStorage,
    ClientOrServer,
    Dependson,
    MatchStatement,
    When,
    /// A `match` arm that starts with `case` or `with`, by that word.
    ArmWithKeyword(SyntaxKind),
    /// `case p match ...`, on the inner `match`.
    ArmWithoutArrow,
    LiteralPattern,
    /// `a + b` and the like, by the operator.
    BinaryOperator(SyntaxKind),
    /// `-a` or `~a`, by the operator.
    PrefixOperator(SyntaxKind),
    /// `e : T`
    ColonAscription,
    /// `a[dyn i]`
    DynamicIndex,
    /// `?`
    Hole,
    String,
    /// `${ ... }`
    UnnamedStructLiteral,

    // Later additions to edition 2026.
    Pub,
    Platform,
    /// `mod Top for Board`
    ForClause,
    GenericItem,
    /// `mod m of Fifo[8]`, on the `]`.
    GenericArgument,
    EnumerantWithPayload,
    /// On the enumerant's last token.
    EnumerantWithoutValue,
    OutgoingOrIncomingChannel,
    /// `on` in a socket definition.
    ChannelDomain,
    ForwardOrReverse,
    /// `bus` or `net`.
    TristateLine,
    /// `#=`, `#-` or `#=#`.
    TristateDriver,
    Tap,
    Memory,
    Initial,
    OnBlock,
    Default,
    Async,
    Where,
    /// `if { when c ... }`
    IfWhen,
    Let,
    /// `+.` or `-.`
    WideningOperator,
    /// `Word[n + 1]`
    WidthArithmetic,
}

impl Form {
    /// The edition that has this construct.
    pub fn edition(self) -> Edition {
        match self {
            Form::Semicolon
            | Form::Function
            | Form::MosiOrMiso
            | Form::Implicit
            | Form::MasterOrSlave
            | Form::ArmWithoutKeyword
            | Form::ElseAsArgument
            | Form::MethodCall
            | Form::NamedStructLiteral => Edition::E2024,
            _ => Edition::E2026,
        }
    }
}
