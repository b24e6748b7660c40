//! Small pieces of English that many messages share.

use std::fmt::Display;

/// "`a`, `b` and `c`". A long list is cut short, and ends in "and more".
pub fn quoted_list(names: impl IntoIterator<Item = impl Display>) -> String {
    const SHOWN: usize = 6;
    let mut names = names.into_iter();
    let mut quoted: Vec<String> =
        names.by_ref().take(SHOWN).map(|name| format!("`{name}`")).collect();
    if quoted.len() == SHOWN && names.next().is_some() {
        quoted.push("more".to_owned());
    }
    let Some(last) = quoted.pop() else { return String::new() };
    if quoted.is_empty() {
        return last;
    }
    format!("{} and {last}", quoted.join(", "))
}

/// "1 bit", "2 bits".
pub fn counted(count: impl Display, noun: &str) -> String {
    let count = count.to_string();
    let ending = if count == "1" { "" } else { "s" };
    format!("{count} {noun}{ending}")
}

/// The candidate that needs the fewest edits to become `name`, whatever their case. Of several, the
/// first in alphabetical order. `None` if none is close enough to be a likely typo.
pub(super) fn most_similar<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    /// The distance takes quadratic time, and nobody types a name this long.
    const MAX_NAME_LEN: usize = 100;
    const MAX_EDITS: usize = 3;

    // One edit is allowed for every three letters.
    let max_edits = name.len().div_ceil(3).min(MAX_EDITS);
    let name = name.to_lowercase();
    if name.len() >= MAX_NAME_LEN {
        return None;
    }
    let name_letters = letters_of(&name);
    let mut best: Option<(usize, &str)> = None;
    for candidate in candidates {
        // Counting the edits is slow, so the candidates that cannot win are ruled out first. Each
        // letter that only one of the two has takes an edit, and so does each letter more in length.
        let letters = letters_of(candidate);
        let missing = (name_letters & !letters).count_ones() as usize;
        let extra = (letters & !name_letters).count_ones() as usize;
        let fewest_edits = candidate.len().abs_diff(name.len()).max(missing).max(extra);
        if fewest_edits > max_edits || best.is_some_and(|best| (fewest_edits, candidate) > best) {
            continue;
        }
        let edits = strsim::osa_distance(&name, &candidate.to_lowercase());
        let keeps_some_letter = edits < name.len();
        if edits <= max_edits
            && keeps_some_letter
            && best.is_none_or(|best| (edits, candidate) < best)
        {
            best = Some((edits, candidate));
        }
    }
    best.map(|(_, candidate)| candidate)
}

/// A set with one bit for each ASCII character that the name has, whatever its case.
fn letters_of(name: &str) -> u128 {
    let mut letters = 0;
    for byte in name.bytes().filter(u8::is_ascii) {
        letters |= 1 << byte.to_ascii_lowercase();
    }
    letters
}
