//! Lexer, error-tolerant parser and lossless syntax tree for both editions of Virdant.
//!
//! Any text gives a tree whose leaves spell that text again, and a list of errors. Both editions
//! parse to one set of node kinds. A construct of the other edition is reported, and then parsed
//! as if it were allowed. An [`OldForm`] gets a warning, and the nodes of its new spelling.
//!
//! Start at [`parse`] or [`parse_detecting`], and read the tree through the views in [`ast`].
//! After an edit, [`Parse::reparse`] parses only the part that changed.

pub mod ast;
mod detection;
pub mod edit;
mod edition;
mod error;
mod grammar;
mod kind;
mod lexer;
pub mod literal;
pub mod make;
mod parser;
mod precedence;
mod reparse;

use std::sync::Arc;

pub use detection::parse_detecting;
pub use edition::{Edition, NameError, check_name, is_keyword, is_name};
pub use error::{Actual, Expected, Form, Hint, OldForm, Reason, SyntaxError, SyntaxErrorKind};
pub use kind::SyntaxKind;
pub use lexer::tokenize;
pub use parser::MAX_DEPTH;
pub use precedence::Precedence;
pub use rowan::{Direction, GreenNode, NodeOrToken, TextRange, TextSize, TokenAtOffset, WalkEvent};

use crate::parser::{Boundary, Tally};

/// Tells rowan that our trees hold [`SyntaxKind`]s.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Virdant {}

impl rowan::Language for Virdant {
    type Kind = SyntaxKind;

    #[inline]
    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        raw.into()
    }

    #[inline]
    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        kind.into()
    }
}

pub type SyntaxNode = rowan::SyntaxNode<Virdant>;
pub type SyntaxToken = rowan::SyntaxToken<Virdant>;
pub type SyntaxElement = rowan::SyntaxElement<Virdant>;

/// Parses `text` as the given edition.
pub fn parse(text: &str, edition: Edition) -> Parse {
    parser::parse_file(text, &tokenize(text), edition)
}

/// A parsed file. It can cross threads; the `SyntaxNode`s made from it cannot.
#[derive(Clone, Debug)]
pub struct Parse {
    pub green: GreenNode,
    /// In source order.
    pub errors: Vec<SyntaxError>,
    pub edition: Edition,
    /// Whether the file uses a form that came after the original compiler's 0.4.
    pub uses_later_forms: bool,
    tally: Tally,
    /// The places where a reparse may start and stop, in source order.
    boundaries: Arc<[Boundary]>,
    /// The same text parsed as the other edition, if detecting the edition has needed that.
    other_edition: Option<Arc<Parse>>,
}

impl Parse {
    pub fn root(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.green.clone())
    }

    /// Whether there is more than warnings.
    pub fn has_errors(&self) -> bool {
        self.first_error().is_some()
    }

    /// The first error that is more than a warning.
    pub fn first_error(&self) -> Option<&SyntaxError> {
        self.errors.iter().find(|error| !error.is_warning())
    }
}

/// Leaves out `boundaries` and `other_edition`, which only speed up the next reparse.
impl PartialEq for Parse {
    fn eq(&self, other: &Parse) -> bool {
        self.edition == other.edition
            && self.uses_later_forms == other.uses_later_forms
            && self.tally == other.tally
            && self.errors == other.errors
            && self.green == other.green
    }
}

impl Eq for Parse {}
