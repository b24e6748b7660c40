//! How a file spells the forms that have several spellings, so that inserted text matches it.

use virdant_hir::{Db, Edition, File, dialect, parse};
use virdant_syntax::{SyntaxKind, WalkEvent};

pub(crate) struct Spelling {
    /// `;` or nothing.
    pub(crate) terminator: &'static str,
    pub(crate) line_break: &'static str,
    /// What opens a 2026 choice by guards, and each of its arms: `when` and `case`, or `if` and `when`.
    pub(crate) guarded: [&'static str; 2],
    /// What opens a 2026 `match` arm: `case` or `with`.
    pub(crate) match_arm: &'static str,
    /// The client's role, then the server's.
    pub(crate) roles: [&'static str; 2],
    /// The direction from the client, then the one to it.
    pub(crate) channels: [&'static str; 2],
}

impl Spelling {
    /// A form that the file does not use yet follows the forms that it does.
    pub(crate) fn of(db: &dyn Db, file: File) -> Spelling {
        use SyntaxKind::*;
        // For each group of forms, whether its first use has the later spelling.
        let [mut guarded, mut match_arm, mut roles, mut channels] = [None; 4];
        for event in parse(db, file).root().preorder_with_tokens() {
            let WalkEvent::Enter(element) = event else { continue };
            let parent = || element.parent().map(|parent| parent.kind());
            let in_match = || {
                element
                    .parent()
                    .and_then(|arm| arm.parent())
                    .is_some_and(|choice| choice.kind() == Match)
            };
            let (group, is_later) = match element.kind() {
                kind @ (IfKw | WhenKw) if parent() == Some(When) => (&mut guarded, kind == IfKw),
                kind @ (WithKw | CaseKw) if in_match() => (&mut match_arm, kind == WithKw),
                ForwardKw | ReverseKw => (&mut roles, true),
                ClientKw | ServerKw => (&mut roles, false),
                IncomingKw | OutgoingKw if parent() == Some(Channel) => (&mut channels, true),
                CosiKw | SociKw => (&mut channels, false),
                _ => continue,
            };
            group.get_or_insert(is_later);
        }
        let usual = guarded
            .or(match_arm)
            .or(roles)
            .or(channels)
            .unwrap_or(file.folder(db).config(db).lower_case);
        let pick = |seen: Option<bool>, earlier, later| {
            if seen.unwrap_or(usual) { later } else { earlier }
        };
        let is_2024 = dialect(db, file).edition == Edition::E2024;
        let text = file.text(db);
        Spelling {
            terminator: if is_2024 { ";" } else { "" },
            line_break: if text.find('\n').is_some_and(|end| text[..end].ends_with('\r')) {
                "\r\n"
            } else {
                "\n"
            },
            guarded: pick(guarded, ["when", "case"], ["if", "when"]),
            match_arm: if match_arm.unwrap_or(usual) { "with" } else { "case" },
            roles: if is_2024 {
                ["master", "slave"]
            } else {
                pick(roles, ["client", "server"], ["forward", "reverse"])
            },
            channels: if is_2024 {
                ["mosi", "miso"]
            } else {
                pick(channels, ["cosi", "soci"], ["outgoing", "incoming"])
            },
        }
    }
}
