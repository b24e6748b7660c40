//! Changing a number's base.

use virdant_syntax::{
    SyntaxKind, TextRange,
    literal::{MAX_NUMBER_LEN, Number},
};

use super::{Action, ActionKind, source::Source};

/// Up to this width, a binary number shows every bit.
const MAX_PADDED_BITS: u64 = 32;

pub(super) fn change_base(source: &Source<'_>, selection: TextRange) -> Option<Vec<Action>> {
    let token = source.touched(selection, SyntaxKind::Number)?;
    token
        .parent()
        .filter(|node| matches!(node.kind(), SyntaxKind::Literal | SyntaxKind::LiteralPattern))?;
    let number = Number::parse(token.text())?;
    let suffix = token.text().find('w').map_or("", |start| &token.text()[start..]);
    let bases = [(10, "", "decimal"), (16, "0x", "hexadecimal"), (2, "0b", "binary")];
    let others = bases.into_iter().filter(|(radix, ..)| *radix != number.radix).filter_map(
        |(radix, prefix, base)| {
            let text = format!("{prefix}{}{suffix}", digits(&number, radix));
            let title = if text.len() <= 48 {
                format!("Write in {base}: `{text}`")
            } else {
                format!("Write in {base}")
            };
            let edit =
                (text.len() <= MAX_NUMBER_LEN).then(|| source.replace(token.text_range(), text))?;
            Some(Action::new(ActionKind::Rewrite, title, [edit]))
        },
    );
    Some(others.collect())
}

fn digits(number: &Number, radix: u32) -> String {
    let width =
        number.width.filter(|width| radix == 2 && *width <= MAX_PADDED_BITS).unwrap_or(0) as usize;
    let digits = format!("{:0>width$}", number.value.to_str_radix(radix));
    if radix == 10 || digits.len() <= 8 {
        return digits;
    }
    let groups: Vec<_> = digits.as_bytes().rchunks(4).rev().map(String::from_utf8_lossy).collect();
    groups.join("_")
}
