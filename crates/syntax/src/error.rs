//! Syntax errors, as data.
//!
//! The parser records only a [`Reason`]. Quick fixes match on that, and never on a message. All
//! the words that a user reads are in `wording`.

mod form;
mod old_form;
mod wording;

pub use form::Form;
pub use old_form::OldForm;

use crate::{Edition, SyntaxKind, TextRange, TextSize};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub reason: Reason,
    pub range: TextRange,
    /// An offset in the construct that the error breaks. `range` may lie after that construct: if
    /// a line ends in `a := b +`, the anchor is at `+`, and the range is the next line's first
    /// token.
    pub anchor: TextSize,
}

impl SyntaxError {
    pub fn kind(&self) -> SyntaxErrorKind {
        match self.reason {
            Reason::WrongEdition(_) => SyntaxErrorKind::WrongEdition,
            Reason::UnsupportedBuiltin => SyntaxErrorKind::Unsupported,
            Reason::TooDeep | Reason::NumberTooLong => SyntaxErrorKind::Limit,
            Reason::OldSyntax(_) => SyntaxErrorKind::OldSyntax,
            Reason::CrampedDoc(_) => SyntaxErrorKind::CrampedDoc,
            _ => SyntaxErrorKind::Syntax,
        }
    }

    /// Whether the file is valid in spite of this.
    pub fn is_warning(&self) -> bool {
        matches!(self.kind(), SyntaxErrorKind::CrampedDoc | SyntaxErrorKind::OldSyntax)
    }

    /// Whether the tree around this may lack something that the author meant. A construct of the
    /// other edition does not count, since it is parsed as if it were allowed.
    pub fn breaks_tree(&self) -> bool {
        matches!(self.kind(), SyntaxErrorKind::Syntax | SyntaxErrorKind::Limit)
    }

    /// One line that stands alone.
    pub fn message(&self) -> String {
        wording::message(&self.reason)
    }

    /// The next step, if there is one.
    pub fn help(&self) -> Option<String> {
        wording::help(&self.reason)
    }
}

/// The groups of reasons. Each has a diagnostic code of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SyntaxErrorKind {
    Syntax,
    WrongEdition,
    Unsupported,
    Limit,
    CrampedDoc,
    OldSyntax,
}

/// What is wrong. A variant that holds an `Edition` holds that of the file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Reason {
    /// The next token fits no rule.
    Expected {
        expected: Expected,
        actual: Actual,
        hint: Option<Hint>,
    },
    /// A 2024 statement is complete, but for its `;`. The error is on the token before the gap.
    MissingSemicolon,
    /// A construct that only the other edition has.
    WrongEdition(Form),
    /// A spelling from before edition 2026, in a file of that edition. Only a warning.
    OldSyntax(OldForm),
    /// A tree deeper than [`crate::MAX_DEPTH`].
    TooDeep,

    // Comments and white space.
    /// `//>text` or `//!text`, by the kind of the comment. Only a warning.
    CrampedDoc(SyntaxKind),
    /// A `//>` comment that no declaration follows.
    UnattachedDoc,
    /// A `//!` comment below the start of the file.
    MisplacedPackageDoc,
    UnclosedComment,
    BlockCommentIn2026,
    /// One or more of a character that looks like a space or like nothing.
    FalseBlank(char),
    /// `a .b` or `p ::X` in edition 2024, by the symbol.
    SpaceBefore(SyntaxKind),
    /// `a. b` or `@ Valid` in edition 2024, by the symbol.
    SpaceAfter(SyntaxKind),

    // Names and literals.
    /// `wire mod : Bit`
    KeywordAsName(SyntaxKind, Edition),
    /// `12ab`
    MalformedNumber,
    /// `1__0` or `1_` in edition 2026.
    MisplacedUnderscore,
    /// Longer than [`crate::literal::MAX_NUMBER_LEN`].
    NumberTooLong,
    /// `Word[8w4]`
    SuffixOnWidth,
    /// `Word[n * 2]`
    FactorAfterName,
    UnclosedString,
    UnknownEscape,

    // Items and statements.
    AnnotationWithoutItem,
    AnnotationWithoutDeclaration,
    /// `builtin mod` in edition 2024.
    BuiltinWithoutType,
    /// `builtin mod` in edition 2026, which the original parses but gives no meaning.
    UnsupportedBuiltin,
    /// `ext pub mod` or `ext struct`, by the modifier that is out of place.
    MisplacedModifier(SyntaxKind),
    /// `Word[8,]` in edition 2026.
    TrailingComma,
    /// `a[0] := b` in edition 2024.
    IndexedTarget,
    /// `a->f := b`
    FieldTarget,

    // Expressions.
    /// `match a { ... } + 1`, by the symbol after the choice.
    UnparenthesizedBefore(SyntaxKind),
    /// `1 + match a { ... }`
    UnparenthesizedOperand,
    /// `tap line[0]`
    UnparenthesizedTap,
    /// `a < b < c` in edition 2024.
    ChainedComparison,
    /// `a << 1`
    ShiftOperator(Edition),
    /// `zext(a, b)` in edition 2024.
    ExtensionArguments,
    /// `#name(a)`
    EnumerantArguments,
    /// `if c { a; }`
    SemicolonAfterValue,
}

/// What the parser was looking for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Expected {
    Token(SyntaxKind),
    Either(SyntaxKind, SyntaxKind),
    /// `:=`, `<=` or `:=:`.
    DriverSymbol,

    Item,
    Statement,
    Declaration,
    Expression,
    Condition,
    Pattern,
    Type,
    TypeOrNumber,
    Number,
    Parameter,
    Field,
    MethodOrField,
    Variant,
    Enumerant,
    Channel,
    PortOrChannel,

    Name,
    AnnotationName,
    ChannelName,
    FieldName,
    InstanceName,
    ItemName,
    MemoryName,
    ModuleName,
    PackageName,
    ParameterName,
    PlatformName,
    SignalName,
    SocketName,
    SocketDefinitionName,
    StructName,
}

/// What stood where something else was expected.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Actual {
    EndOfFile,
    String,
    /// A character that starts no token.
    Character(char),
    /// A word that the file's edition reserves.
    Keyword(SyntaxKind),
    Symbol(SyntaxKind),
    Name(Box<str>),
    Number(Box<str>),
}

impl Actual {
    pub fn kind(&self) -> SyntaxKind {
        match self {
            Actual::EndOfFile => SyntaxKind::Eof,
            Actual::String => SyntaxKind::Str,
            Actual::Character(_) => SyntaxKind::UnknownChar,
            Actual::Keyword(kind) | Actual::Symbol(kind) => *kind,
            Actual::Name(_) => SyntaxKind::Ident,
            Actual::Number(_) => SyntaxKind::Number,
        }
    }
}

/// The parser's guess at the mistake behind an unexpected token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Hint {
    /// `a * b`, `a / b` or `a % b`
    Multiplication,
    /// `c ? a : b`, in a file of this edition.
    Ternary(Edition),
    /// `8'hff`
    VerilogNumber,
    /// `a = b`
    Assignment,
    CurlyQuote,
    TypographicDash,
    StatementOutsideModule,
    /// `wrie a : Bit`
    MisspeltDeclaration,
    /// `a[i]`, where `i` cannot be a parameter.
    NameAsIndex,
    /// `a[7:4]`
    VerilogSlice,
    /// `${ f : 1 }`
    FieldWithoutValue,
    /// `y := if c { a }`
    IfWithoutElse,
    /// `=> { statements }`, other than in the arm of a 2026 statement.
    ArrowBeforeBlock,
    /// `y := match a { else => { 1 } }`
    BracedValue,
}
