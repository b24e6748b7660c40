//! Lexer, error-tolerant parser and lossless syntax tree for both editions of Virdant.
//!
//! Any text gives a tree whose leaves spell that text again, plus a list of errors. Both editions parse to one set
//! of node kinds, and a construct of the other edition is reported, then read as meant.

pub mod ast;
pub mod edit;
mod edition;
mod grammar;
mod kind;
mod lexer;
pub mod literal;
pub mod make;
mod parser;
mod precedence;

pub use edition::{Edition, parse_detecting};
pub use kind::SyntaxKind;
pub use lexer::{is_name, tokenize};
pub use parser::MAX_DEPTH;
pub use precedence::Precedence;
pub use rowan::{Direction, GreenNode, NodeOrToken, TextRange, TextSize, TokenAtOffset, WalkEvent};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Virdant {}

impl rowan::Language for Virdant {
    type Kind = SyntaxKind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        raw.into()
    }

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        rowan::SyntaxKind(kind as u16)
    }
}

impl From<rowan::SyntaxKind> for SyntaxKind {
    fn from(raw: rowan::SyntaxKind) -> SyntaxKind {
        SyntaxKind::ALL[usize::from(raw.0)]
    }
}

pub type SyntaxNode = rowan::SyntaxNode<Virdant>;
pub type SyntaxToken = rowan::SyntaxToken<Virdant>;
pub type SyntaxElement = rowan::SyntaxElement<Virdant>;

/// A parsed file. It can cross threads; the `SyntaxNode`s made from it cannot.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parse {
    pub green: GreenNode,
    pub errors: Vec<SyntaxError>,
    pub edition: Edition,
    /// Whether the file uses a form that came after the original compiler's 0.4.
    pub uses_later_forms: bool,
}

impl Parse {
    pub fn root(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.green.clone())
    }

    /// Whether there is more than warnings.
    pub fn has_errors(&self) -> bool {
        self.error_count() > 0
    }

    fn error_count(&self) -> usize {
        self.errors.iter().filter(|error| error.kind != SyntaxErrorKind::CrampedDoc).count()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub kind: SyntaxErrorKind,
    pub range: TextRange,
    /// An offset in the construct that the error breaks. `range` may lie after it, on the token that did not fit.
    pub anchor: TextSize,
    pub message: String,
    pub help: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SyntaxErrorKind {
    Syntax,
    WrongEdition,
    Unsupported,
    Limit,
    /// No space after `//>` or `//!`. Only a warning.
    CrampedDoc,
}

/// Parses `text` as the given edition.
pub fn parse(text: &str, edition: Edition) -> Parse {
    parser::run(text, &tokenize(text), edition).0
}
