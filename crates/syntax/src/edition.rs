//! The two editions, and how a file shows which one it is written in.

use std::{cmp::Ordering, fmt, str::FromStr};

use crate::{Parse, SyntaxKind, SyntaxKind::*, parser, tokenize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Edition {
    /// Semicolons and `->` methods.
    E2024,
    /// Operators, with the additions that came later.
    #[default]
    E2026,
}

impl Edition {
    pub(crate) fn allows_as_name(self, kind: SyntaxKind) -> bool {
        match kind {
            Ident => true,
            BuiltinKw | ElseKw | EnumKw | ExtKw | FalseKw | ImportKw | IncomingKw | MatchKw
            | ModKw | OfKw | OutgoingKw | RegKw | SocketKw | StructKw | TrueKw | TypeKw
            | UnionKw | WireKw => false,
            FnKw | IfKw | ImplicitKw | MisoKw | MosiKw | WidthKw | WordKw | ZextKw | SextKw
            | NatKindKw | TypeKindKw => self == Edition::E2026,
            CaseKw | ClientKw | CosiKw | DependsonKw | DontcareKw | DynKw | ExportKw | ItKw
            | OnKw | ServerKw | SociKw | UnusedKw | WhenKw => self == Edition::E2024,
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

/// How many statements, members and imports end in a semicolon, and how many sound ones do not.
#[derive(Clone, Copy, Default)]
pub(crate) struct Endings {
    pub(crate) with_semicolon: u32,
    pub(crate) without: u32,
}

/// Parses `text` in the edition that most of its statements are in. `None` if the text gives no evidence.
pub fn parse_detecting(text: &str) -> Option<Parse> {
    let tokens = tokenize(text);
    let has_semicolon = tokens.iter().any(|(kind, _)| *kind == Semicolon);
    let guess = if has_semicolon { Edition::E2024 } else { Edition::E2026 };
    let (first, endings) = parser::run(text, &tokens, guess);
    let other = || parser::run(text, &tokens, guess.other());
    let vote = |endings: Endings| match endings.with_semicolon.cmp(&endings.without) {
        Ordering::Greater => Some(Edition::E2024),
        Ordering::Less => Some(Edition::E2026),
        Ordering::Equal => None,
    };
    if vote(endings) == Some(guess) && (first.errors.is_empty() || !has_semicolon) {
        return Some(first);
    }
    // Error recovery skips statements, so each sort of ending is counted by the edition that has it.
    let (second, more) = other();
    let most = Endings {
        with_semicolon: endings.with_semicolon.max(more.with_semicolon),
        without: endings.without.max(more.without),
    };
    match (vote(most), first.error_count().cmp(&second.error_count())) {
        (Some(edition), _) => Some(if edition == guess { first } else { second }),
        (None, Ordering::Less) => Some(first),
        (None, Ordering::Greater) => Some(second),
        (None, Ordering::Equal) => None,
    }
}
