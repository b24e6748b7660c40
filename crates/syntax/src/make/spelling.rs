//! Which words a file uses for the forms that have several spellings, so that new text matches.

use crate::{Edition, SyntaxKind, SyntaxNode, SyntaxToken, edit::all_tokens};

/// Edition 2026 has two sets of words for the same forms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Vocabulary {
    /// `when`, `case`, `client`, `cosi` and so on.
    Original,
    /// `if`, `with`, `forward`, `outgoing` and so on.
    Later,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spelling {
    /// What ends a statement: `;` or nothing.
    pub terminator: &'static str,
    /// The first word of `when { case c ... }` or `if { when c ... }`. Only edition 2026 uses this
    /// field and the next two.
    pub choice: &'static str,
    /// What opens each arm of that choice: `case` or `when`.
    pub guard_arm: &'static str,
    /// What opens an arm of a `match` in edition 2026: `case` or `with`.
    pub match_arm: &'static str,
    /// The client's role in a socket: `master`, `client` or `forward`.
    pub client: &'static str,
    /// The server's role: `slave`, `server` or `reverse`.
    pub server: &'static str,
    /// The direction of a channel from the client: `mosi`, `cosi` or `outgoing`.
    pub from_client: &'static str,
    /// The direction of a channel to the client: `miso`, `soci` or `incoming`.
    pub to_client: &'static str,
}

impl Spelling {
    /// A file may mix the vocabularies, so choices, `match` arms, socket roles and channels are each
    /// spelled as the file first spells them. One that the file lacks copies the first of the four
    /// that it has: a file with `if` but no `match` gets `with`. A file with none gets `default`.
    pub(super) fn detect(root: &SyntaxNode, edition: Edition, default: Vocabulary) -> Spelling {
        let mut uses = FirstUses::default();
        for token in all_tokens(root) {
            uses.note(&token);
        }
        let fallback =
            uses.choice.or(uses.match_arm).or(uses.role).or(uses.channel).unwrap_or(default);
        let (choice, guard_arm) = match uses.choice.unwrap_or(fallback) {
            Vocabulary::Original => ("when", "case"),
            Vocabulary::Later => ("if", "when"),
        };
        let match_arm = match uses.match_arm.unwrap_or(fallback) {
            Vocabulary::Original => "case",
            Vocabulary::Later => "with",
        };
        let (client, server) = match (edition, uses.role.unwrap_or(fallback)) {
            (Edition::E2024, _) => ("master", "slave"),
            (Edition::E2026, Vocabulary::Original) => ("client", "server"),
            (Edition::E2026, Vocabulary::Later) => ("forward", "reverse"),
        };
        let (from_client, to_client) = match (edition, uses.channel.unwrap_or(fallback)) {
            (Edition::E2024, _) => ("mosi", "miso"),
            (Edition::E2026, Vocabulary::Original) => ("cosi", "soci"),
            (Edition::E2026, Vocabulary::Later) => ("outgoing", "incoming"),
        };
        let terminator = super::terminator(edition);
        Spelling {
            terminator,
            choice,
            guard_arm,
            match_arm,
            client,
            server,
            from_client,
            to_client,
        }
    }
}

/// The vocabulary of the file's first choice, first `match` arm, first role and first channel.
#[derive(Default)]
struct FirstUses {
    choice: Option<Vocabulary>,
    match_arm: Option<Vocabulary>,
    role: Option<Vocabulary>,
    channel: Option<Vocabulary>,
}

impl FirstUses {
    fn note(&mut self, token: &SyntaxToken) {
        use SyntaxKind::*;
        use Vocabulary::{Later, Original};

        let ancestor = |level| token.parent_ancestors().nth(level).map(|node| node.kind());
        let (group, vocabulary) = match token.kind() {
            WhenKw if ancestor(0) == Some(When) => (&mut self.choice, Original),
            IfKw if ancestor(0) == Some(When) => (&mut self.choice, Later),
            CaseKw if ancestor(1) == Some(Match) => (&mut self.match_arm, Original),
            WithKw if ancestor(1) == Some(Match) => (&mut self.match_arm, Later),
            ClientKw | ServerKw => (&mut self.role, Original),
            ForwardKw | ReverseKw => (&mut self.role, Later),
            CosiKw | SociKw | CisoKw => (&mut self.channel, Original),
            IncomingKw | OutgoingKw if ancestor(0) == Some(Channel) => (&mut self.channel, Later),
            _ => return,
        };
        group.get_or_insert(vocabulary);
    }
}
