//! Telling a file's edition from its text, for files whose manifest does not state one.
//!
//! Statements end in `;` in edition 2024 and do not in 2026, so each statement casts a vote. The
//! majority wins, so one missing or extra `;` does not change the edition of a whole file.

use std::{cmp::Ordering, sync::Arc};

use crate::{Edition, Parse, SyntaxErrorKind, SyntaxKind, parse, parser, tokenize};

/// Parses `text` in the edition that most of its statements are in. `None` if the text gives no
/// evidence, as `mod M {}` does not.
pub fn parse_detecting(text: &str) -> Option<Parse> {
    let tokens = tokenize(text);
    let has_semicolon = tokens.iter().any(|(kind, _)| *kind == SyntaxKind::Semicolon);
    let guess = if has_semicolon { Edition::E2024 } else { Edition::E2026 };
    let first = parser::parse_file(text, &tokens, guess);
    if is_conclusive(&first) {
        return Some(first);
    }
    choose(first, parser::parse_file(text, &tokens, guess.other()))
}

impl Parse {
    /// What [`parse_detecting`] gives for `new_text`, computed from `self`, which must be a parse
    /// of `old_text`. After `None`, call [`parse_detecting`].
    pub fn reparse_detecting(&self, old_text: &str, new_text: &str) -> Option<Parse> {
        let mut same = self.reparse(old_text, new_text)?;
        let other = self.other_edition.as_ref().and_then(|other| other.reparse(old_text, new_text));
        if is_conclusive(&same) {
            // Errors come and go while the user types, and the next one needs both parses again.
            same.other_edition = other.map(Arc::new);
            return Some(same);
        }
        let other = other.unwrap_or_else(|| parse(new_text, self.edition.other()));
        if is_conclusive(&other) {
            return Some(prefer(other, same));
        }
        choose(same, other)
    }
}

/// Whether this parse shows that its edition is right, with no need to try the other one.
fn is_conclusive(parse: &Parse) -> bool {
    let tally = parse.tally;
    if majority(tally.votes_for_2024, tally.votes_for_2026) != Some(parse.edition) {
        return false;
    }
    match parse.edition {
        Edition::E2024 => parse.errors.is_empty(),
        Edition::E2026 => tally.semicolons == 0,
    }
}

/// Chooses between two parses of one text, one in each edition.
fn choose(first: Parse, second: Parse) -> Option<Parse> {
    // Error recovery skips statements, and the wrong edition skips most. So each edition's votes
    // are taken from the parse that counted more of them.
    let votes_for_2024 = first.tally.votes_for_2024.max(second.tally.votes_for_2024);
    let votes_for_2026 = first.tally.votes_for_2026.max(second.tally.votes_for_2026);
    let edition = match majority(votes_for_2024, votes_for_2026) {
        Some(edition) => edition,
        None => edition_with_fewer_errors(&first, &second)?,
    };
    if edition == first.edition { Some(prefer(first, second)) } else { Some(prefer(second, first)) }
}

fn prefer(chosen: Parse, other: Parse) -> Parse {
    Parse { other_edition: Some(Arc::new(other)), ..chosen }
}

fn majority(votes_for_2024: u32, votes_for_2026: u32) -> Option<Edition> {
    match votes_for_2024.cmp(&votes_for_2026) {
        Ordering::Greater => Some(Edition::E2024),
        Ordering::Less => Some(Edition::E2026),
        Ordering::Equal => None,
    }
}

fn edition_with_fewer_errors(first: &Parse, second: &Parse) -> Option<Edition> {
    match error_count(first).cmp(&error_count(second)) {
        Ordering::Less => Some(first.edition),
        Ordering::Greater => Some(second.edition),
        Ordering::Equal => None,
    }
}

/// An old spelling counts, so that `enum type E width 2 {}` alone shows edition 2024.
fn error_count(parse: &Parse) -> usize {
    parse.errors.iter().filter(|error| error.kind() != SyntaxErrorKind::CrampedDoc).count()
}
