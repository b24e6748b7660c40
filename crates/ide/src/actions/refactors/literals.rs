//! Changing a number's base: `10w8` becomes `0xaw8` or `0b00001010w8`.

use virdant_syntax::{
    SyntaxKind, TextRange,
    edit::Editor,
    literal::{MAX_NUMBER_LEN, Number},
};

use crate::actions::{Action, ActionKind, Change, Source};

/// Up to this width, a binary number shows every bit.
const MAX_PADDED_BITS: u64 = 32;

/// Longer runs of hexadecimal or binary digits are split into groups of four.
const MAX_UNGROUPED_DIGITS: usize = 8;

/// A longer number is left out of the title.
const MAX_SHOWN_LEN: usize = 48;

struct Base {
    radix: u32,
    prefix: &'static str,
    name: &'static str,
}

const BASES: [Base; 3] = [
    Base { radix: 10, prefix: "", name: "decimal" },
    Base { radix: 16, prefix: "0x", name: "hexadecimal" },
    Base { radix: 2, prefix: "0b", name: "binary" },
];

pub(super) fn change_base(source: &Source<'_>, selection: TextRange) -> Option<Vec<Action>> {
    let token = source.selected_token(selection, SyntaxKind::Number)?;
    if !matches!(token.parent()?.kind(), SyntaxKind::Literal | SyntaxKind::LiteralPattern) {
        return None;
    }
    let number = Number::parse(token.text())?;
    let width_suffix = token.text().find('w').map_or("", |start| &token.text()[start..]);
    let mut actions = Vec::new();
    for base in BASES.iter().filter(|base| base.radix != number.radix) {
        let text = format!("{}{}{width_suffix}", base.prefix, digits(&number, base.radix));
        if text.len() > MAX_NUMBER_LEN {
            continue;
        }
        let title = if text.len() <= MAX_SHOWN_LEN {
            format!("Write in {}: `{text}`", base.name)
        } else {
            format!("Write in {}", base.name)
        };
        let mut editor = Editor::new();
        editor.replace(&token, text);
        actions.push(Action::new(ActionKind::Rewrite, title, Change::of(source.file, editor)));
    }
    Some(actions)
}

fn digits(number: &Number, radix: u32) -> String {
    let padded_len = match number.width {
        Some(width) if radix == 2 && width <= MAX_PADDED_BITS => width as usize,
        _ => 0,
    };
    let digits = format!("{:0>padded_len$}", number.value.to_str_radix(radix));
    if radix == 10 || digits.len() <= MAX_UNGROUPED_DIGITS {
        return digits;
    }
    let groups: Vec<_> = digits.as_bytes().rchunks(4).rev().map(String::from_utf8_lossy).collect();
    groups.join("_")
}
