//! The width and the values of an enum. Edition 2024 states them all, and 2026 implies some.

use num_bigint::BigUint;
use rustc_hash::FxHashSet;
use virdant_syntax::{
    SyntaxKind, SyntaxToken,
    ast::{self, AstNode, Declared},
    edit::{Editor, all_tokens},
    literal::Number,
};

/// For edition 2024, spells out the width and the values that edition 2026 implies.
///
/// An enum with no width and no values is one-hot. In any other, each enumerant without a value
/// gets the lowest that is free.
pub(super) fn spell_out(item: &ast::Item) -> Option<Editor> {
    let stated: Vec<Number> = item
        .variants()
        .filter_map(|variant| Number::parse(value_token(&variant)?.text()))
        .collect();
    let taken: FxHashSet<&BigUint> = stated.iter().map(|number| &number.value).collect();
    let is_one_hot = stated.is_empty() && item.enum_width().is_none();
    let mut free_values = (0usize..)
        .map(|count| if is_one_hot { BigUint::from(1u8) << count } else { BigUint::from(count) })
        .filter(|value| !taken.contains(value));

    let mut editor = Editor::new();
    let mut bits_needed = taken.iter().map(|value| value.bits()).max().unwrap_or(0);
    for variant in item.variants().filter(|variant| !variant.has(SyntaxKind::Eq)) {
        if variant.has(SyntaxKind::ParamList) {
            // Edition 2024 has no enumerants with a payload.
            return None;
        }
        let value = free_values.next()?;
        bits_needed = bits_needed.max(value.bits());
        let terminator = if variant.has(SyntaxKind::Semicolon) { "" } else { ";" };
        editor.attach_after(&variant.name()?, format!(" = {value}{terminator}"));
    }
    if let Some(width) = item.enum_width() {
        if Number::parse(width.text())?.value < bits_needed.into() {
            return None;
        }
    } else {
        let width = stated.iter().find_map(|number| number.width).unwrap_or(bits_needed.max(1));
        editor.attach_after(&item.name()?, format!(" width {width}"));
    }
    if editor.is_empty() { None } else { Some(editor) }
}

/// The number in an enumerant's value.
pub(in crate::actions::fixes) fn value_token(variant: &ast::Variant) -> Option<SyntaxToken> {
    all_tokens(variant.value()?.syntax()).find(|token| token.kind() == SyntaxKind::Number)
}
