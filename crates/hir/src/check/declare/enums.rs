//! The width of an enum, and the values of its enumerants.

use virdant_syntax::{
    SyntaxKind, SyntaxToken,
    ast::{self, AstNode},
    literal::Number,
};

use crate::{
    Literal,
    check::{
        context::Context,
        messages::declarations as messages,
        resolve::{small_number, word_type},
    },
    item::name_range,
    source_map::TokenInItem,
};

#[derive(Default)]
pub(in crate::check) struct EnumValues {
    /// `None` if nothing gives one, or if it has an error.
    pub(in crate::check) width: Option<u32>,
    pub(in crate::check) enumerants: Vec<Enumerant>,
    /// The enum is written with `width`, so it cannot be one-hot.
    pub(in crate::check) has_stated_width: bool,
}

pub(in crate::check) struct Enumerant {
    pub(in crate::check) node: ast::Variant,
    /// The literal inside its value. `None` if it has no value, or one that is no literal.
    pub(in crate::check) literal: Option<SyntaxToken>,
    pub(in crate::check) number: Option<Number>,
}

impl EnumValues {
    pub(in crate::check) fn read(cx: &mut Context<'_>, node: &ast::Item) -> EnumValues {
        let mut values =
            EnumValues { has_stated_width: node.enum_width().is_some(), ..EnumValues::default() };
        for variant in node.variants() {
            let literal = variant.value().and_then(bare_literal);
            let number = literal.as_ref().and_then(|token| Number::parse(token.text()));
            values.enumerants.push(Enumerant { node: variant, literal, number });
        }
        values.width = values.find_width(cx, node);
        values
    }

    /// An enum with no width and no values gets one bit for each enumerant.
    pub(in crate::check) fn is_one_hot(&self) -> bool {
        !self.has_stated_width
            && !self.enumerants.is_empty()
            && self.enumerants.iter().all(|it| it.node.value().is_none())
    }

    /// The value of the enumerant at a position, as it is written.
    pub(super) fn literal(&self, position: usize) -> Option<Literal> {
        let number = self.enumerants.get(position)?.number.as_ref()?;
        Some(Literal { value: number.value.clone(), radix: number.radix })
    }

    /// The width is the number after `width`, or else the first suffix, such as the 2 of `0w2`.
    fn find_width(&self, cx: &mut Context<'_>, node: &ast::Item) -> Option<u32> {
        if let Some(token) = node.enum_width() {
            let width = small_number(&token)?;
            if word_type(cx, width.into(), token.item_range()).is_unknown() {
                return None;
            }
            return u32::try_from(width).ok();
        }
        if self.is_one_hot() {
            return u32::try_from(self.enumerants.len()).ok();
        }
        let suffix = self.enumerants.iter().find_map(|it| it.number.as_ref()?.width);
        let Some(suffix) = suffix else {
            // A value that is no number gets its own error, and may be meant to give the width.
            if self.enumerants.iter().all(|it| it.number.is_some()) {
                cx.report(messages::enum_without_width(cx, name_range(node)));
            }
            return None;
        };
        // A suffix that is too large is reported on its literal.
        u32::try_from(suffix).ok().filter(|&width| width <= cx.rules.max_width)
    }
}

/// The literal inside any parentheses and ascriptions. `?` and `dontcare` do not count.
fn bare_literal(mut value: ast::Expr) -> Option<SyntaxToken> {
    loop {
        match value {
            ast::Expr::Paren(paren) => value = paren.inner()?,
            ast::Expr::Ascription(ascription) => value = ascription.value()?,
            ast::Expr::Literal(literal) => {
                let token = literal.first_token()?;
                return match token.kind() {
                    SyntaxKind::Question | SyntaxKind::DontcareKw => None,
                    _ => Some(token),
                };
            }
            _ => return None,
        }
    }
}
