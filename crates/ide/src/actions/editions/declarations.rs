//! The items, declarations and clauses that the editions write differently.

use num_bigint::BigUint;
use rustc_hash::FxHashSet;
use virdant_hir::{Access, SignalKind};
use virdant_syntax::{
    SyntaxKind::*,
    SyntaxNode, SyntaxToken, TextRange,
    ast::{self, AstNode, Declared},
    literal,
};

use crate::{
    Edit,
    actions::source::{Source, tokens_in},
};

pub(super) fn rewrite(
    source: &Source<'_>,
    token: &SyntaxToken,
    edits: &mut Vec<Edit>,
) -> Option<()> {
    let node = token.parent()?;
    let range = node.text_range();
    match (node.kind(), token.kind()) {
        (Import, _) => edits.extend([
            source.import(ast::Import::cast(node)?.name()?.text())?,
            source.remove(range),
        ]),
        (Enum, WidthKw) => edits.extend(drop_width(source, &ast::Item::cast(node)?)?),
        (Enum | Variant, Ident) => edits.extend(complete_enum(source, &source.around(range)?)?),
        (Unused, _) => edits.extend(unused(source, &ast::Unused::cast(node)?)?),
        (Signal, WireKw | RegKw) => edits.extend(split_port(source, &ast::Component::cast(node)?)?),
        (Block, _) => edits.extend(lift_block(source, &ast::Component::cast(node.parent()?)?)?),
        (Annotation, _) => edits.push(comment_out(source, &ast::Annotation::cast(node)?)?),
        // These state facts for the checker, and make no hardware.
        (Depends | DependsClause | AsyncClause | OnClause, _) => edits.push(source.remove(range)),
        (Width, _) => edits.push(source.replace(range, constant_width(&node)?.to_string())),
        _ => return None,
    }
    Some(())
}

fn number_of(variant: &ast::Variant) -> Option<(SyntaxToken, literal::Number)> {
    let token = tokens_in(variant.value()?.syntax()).find(|token| token.kind() == Number)?;
    literal::Number::parse(token.text()).map(|number| (token, number))
}

/// In edition 2026 the first sized value gives the width.
fn drop_width(source: &Source<'_>, item: &ast::Item) -> Option<Vec<Edit>> {
    let (keyword, width) = (item.token(WidthKw)?, item.enum_width()?);
    let (first, _) = number_of(&item.variants().next()?)?;
    let sized = format!(
        "{}w{}",
        first.text().split('w').next()?,
        literal::Number::parse(width.text())?.value
    );
    Some(vec![
        source.remove(keyword.text_range().cover(width.text_range())),
        source.replace(first.text_range(), sized),
    ])
}

/// Spells out the width and the values that edition 2026 implies. With no width and no values, that is one-hot.
fn complete_enum(source: &Source<'_>, item: &ast::Item) -> Option<Vec<Edit>> {
    let variants: Vec<ast::Variant> = item.variants().collect();
    let numbers: Vec<literal::Number> =
        variants.iter().filter_map(number_of).map(|(_, number)| number).collect();
    let is_one_hot = numbers.is_empty() && item.enum_width().is_none();
    let taken: FxHashSet<&BigUint> = numbers.iter().map(|number| &number.value).collect();
    let counted = (0..)
        .map(|count: usize| if is_one_hot { BigUint::from(1u8) << count } else { count.into() });
    let (mut edits, mut bits) =
        (Vec::new(), taken.iter().map(|value| value.bits()).max().unwrap_or(0));
    for (variant, value) in variants
        .iter()
        .filter(|variant| !variant.has(Eq))
        .zip(counted.filter(|value| !taken.contains(value)))
    {
        bits = bits.max(value.bits());
        edits.push(source.insert(
            variant.name().filter(|_| !variant.has(ParamList))?.text_range().end(),
            format!(" = {value}"),
        ));
    }
    match item.enum_width() {
        Some(width) => {
            _ = literal::Number::parse(width.text()).filter(|width| width.value >= bits.into())?
        }
        None => {
            let width = numbers.iter().find_map(|number| number.width).unwrap_or(bits.max(1));
            edits.push(source.insert(item.name()?.text_range().end(), format!(" width {width}")));
        }
    }
    (!edits.is_empty()).then_some(edits)
}

/// Edition 2024 reports only a module's own signals as unused, and excuses those whose name starts with `_`.
fn unused(source: &Source<'_>, statement: &ast::Unused) -> Option<Vec<Edit>> {
    let is_reported =
        |kind| matches!(kind, SignalKind::Incoming | SignalKind::Wire | SignalKind::Reg);
    let mut edits = vec![source.remove(statement.range())];
    if let Some(signal) = source
        .signal(&statement.path()?)
        .filter(|own| is_reported(own.kind) && !own.path.starts_with('_'))
    {
        let (_, renamed) = source.underscore(source.item(statement.range())?, &signal.path)?;
        edits.extend(renamed.into_iter().filter(|edit| {
            edit.file != source.file || !statement.range().contains_range(edit.range)
        }));
    }
    Some(edits)
}

/// `outgoing reg r` becomes a port, a register under a new name, and a driver that joins them.
fn split_port(source: &Source<'_>, port: &ast::Component) -> Option<Vec<Edit>> {
    let (outgoing, kind, name) =
        (port.token(OutgoingKw)?, port.token(RegKw).or(port.token(WireKw))?, port.name()?);
    let (module, ty) = (source.item(port.range())?, port.ty()?);
    let inner = source.fresh_name(module, &format!("{}_{}", name.text(), kind.text()))?;
    let declared = source.declaration("outgoing", name.text(), &source.copy(ty.range()));
    let joint = if source.starts_line(port.range().start()) { "\n" } else { " " };
    let keywords = outgoing.text_range().cover(kind.text_range());
    let mut edits = vec![source.put(keywords, &format!("{declared}{joint}{}", kind.text()))];
    let id = source
        .names_in(name.text_range())
        .find(|(_, name)| name.access == Access::Declare)?
        .1
        .signal;
    let mentions = source.names_in(module.range(source.db)).filter(|(_, name)| name.signal == id);
    edits.extend(mentions.map(|(range, _)| source.replace(range, &inner)));
    edits.push(source.put_after(port.range(), &[source.driver(name.text(), ":=", &inner)]));
    Some(edits)
}

/// Moves the statements of an `it` block to after their declaration.
fn lift_block(source: &Source<'_>, declaration: &ast::Component) -> Option<Vec<Edit>> {
    let (block, name) =
        (declaration.block().filter(|block| block.has(RBrace))?, declaration.name()?);
    let is_it = |token: &SyntaxToken| {
        token.text() == "it"
            && token.prev_sibling_or_token().is_none()
            && token.parent().is_some_and(|node| node.kind() == Path)
    };
    let binds_name = block
        .syntax()
        .descendants()
        .any(|node| node.kind() == BindingPattern && node.text() == name.text());
    if binds_name || block.syntax().descendants().any(|node| ast::Component::cast(node).is_some()) {
        return None;
    }
    let mut text = ";".to_owned();
    for element in block
        .syntax()
        .children_with_tokens()
        .filter(|element| !matches!(element.kind(), LBrace | RBrace | Whitespace))
    {
        let range = element.text_range();
        let its = element.as_node().into_iter().flat_map(tokens_in).filter(is_it);
        let spelled_out: Vec<Edit> =
            its.map(|it| source.replace(it.text_range(), name.text())).collect();
        let lacks_semicolon = matches!(element.kind(), Driver | Link | Unused | Depends | Initial)
            && !source.text[range].ends_with(';');
        text.push(if source.starts_line(range.start()) { '\n' } else { ' ' });
        text.push_str(&source.copy_with(range, &spelled_out));
        text.extend(lacks_semicolon.then_some(';'));
    }
    let head_end = tokens_in(declaration.syntax())
        .take_while(|token| token.text_range().end() <= block.range().start());
    let head_end = head_end
        .filter(|token| token.kind() != Whitespace)
        .last()
        .filter(|token| !token.kind().is_comment())?;
    if !source.ends_line(declaration.range().end())
        && text.rsplit('\n').next().is_some_and(|line| line.contains("//"))
    {
        text.push('\n');
    }
    Some(vec![
        source.put(TextRange::new(head_end.text_range().end(), declaration.range().end()), &text),
    ])
}

/// Most annotations mean nothing to the compiler, so a comment does as well.
fn comment_out(source: &Source<'_>, annotation: &ast::Annotation) -> Option<Edit> {
    let (range, name) = (annotation.range(), annotation.name()?);
    let has_meaning = matches!(name.text(), "cell" | "parameter" | "memory_style" | "noinitial")
        || name.text().starts_with("image");
    let text = &source.text[range];
    let comment = if source.ends_line(range.end()) && !text.contains('\n') {
        format!("// {text}")
    } else {
        format!("/* {text} */")
    };
    (!has_meaning && !text.contains("*/")).then(|| source.replace(range, comment))
}

fn constant_width(width: &SyntaxNode) -> Option<u64> {
    let (mut sum, mut sign) = (0i64, 1);
    for token in ast::tokens(width) {
        match token.kind() {
            Plus => sign = 1,
            Minus => sign = -1,
            _ => {
                sum = sum.checked_add(
                    sign * i64::try_from(literal::Number::parse(token.text())?.value).ok()?,
                )?
            }
        }
    }
    sum.try_into().ok()
}
