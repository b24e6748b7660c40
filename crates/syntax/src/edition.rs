//! The two editions, and the words that each one reserves.

use std::{fmt, str::FromStr};

use crate::{SyntaxKind, SyntaxKind::*, tokenize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Edition {
    /// Semicolons and `->` methods.
    E2024,
    /// Operators, with the additions that came later.
    #[default]
    E2026,
}

impl Edition {
    /// Whether a token of this kind may be used as a name.
    #[inline]
    pub(crate) fn allows_as_name(self, kind: SyntaxKind) -> bool {
        match kind {
            Ident => true,
            // Reserved in both editions.
            BuiltinKw | ElseKw | EnumKw | ExtKw | FalseKw | ImportKw | IncomingKw | MatchKw
            | ModKw | OfKw | OutgoingKw | RegKw | SocketKw | StructKw | TrueKw | TypeKw
            | UnionKw | WireKw => false,
            // Reserved in 2024 only.
            FnKw | IfKw | ImplicitKw | MisoKw | MosiKw | WidthKw | WordKw | ZextKw | SextKw
            | NatKindKw | TypeKindKw => self == Edition::E2026,
            // Reserved in 2026 only.
            CaseKw | ClientKw | CosiKw | DependsonKw | DontcareKw | DynKw | ExportKw | ItKw
            | OnKw | ServerKw | SociKw | UnusedKw | WhenKw => self == Edition::E2024,
            // The other keywords, such as `let`, are special only in certain places.
            _ => kind.is_keyword(),
        }
    }

    pub(crate) fn other(self) -> Edition {
        match self {
            Edition::E2024 => Edition::E2026,
            Edition::E2026 => Edition::E2024,
        }
    }
}

impl fmt::Display for Edition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Edition::E2024 => "2024",
            Edition::E2026 => "2026",
        })
    }
}

impl FromStr for Edition {
    type Err = String;

    fn from_str(text: &str) -> Result<Edition, String> {
        match text {
            "2024" => Ok(Edition::E2024),
            "2026" => Ok(Edition::E2026),
            _ => Err(format!("there is no edition `{text}`; the editions are 2024 and 2026")),
        }
    }
}

/// Why a text cannot be a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameError {
    /// The edition reserves this word.
    Keyword,
    /// It is not one run of ASCII letters, digits and `_`, or it starts with a digit.
    NotAWord,
}

/// Checks that `text` may name something in this edition.
pub fn check_name(text: &str, edition: Edition) -> Result<(), NameError> {
    match tokenize(text)[..] {
        [(kind, _)] if edition.allows_as_name(kind) => Ok(()),
        [(kind, _)] if kind.is_keyword() => Err(NameError::Keyword),
        _ => Err(NameError::NotAWord),
    }
}

/// Whether `text` may name something in this edition.
pub fn is_name(text: &str, edition: Edition) -> bool {
    check_name(text, edition).is_ok()
}

/// Whether this edition reserves the word `text`.
pub fn is_keyword(text: &str, edition: Edition) -> bool {
    check_name(text, edition) == Err(NameError::Keyword)
}
