//! Hover on an item: a module's ports, a socket's channels, a type's bits.

use virdant_hir::{Applied, Item, ItemKind, Layout, Ty};

use super::facts;
use crate::{Markup, printer::Printer};

/// More members than this would hide the code that the user is reading.
const MAX_LINES: usize = 40;

/// Comments line up after the longest member, but one long member does not push them further.
const MAX_COMMENT_COLUMN: usize = 60;

/// One member of an item.
pub(super) struct Line {
    pub(super) code: String,
    /// Where its bits are.
    pub(super) comment: Option<String>,
}

/// `ty` is what the item's name stands for where it is written, which gives the arguments.
pub(super) fn describe(printer: Printer<'_>, item: Item, ty: &Ty) -> Markup {
    let db = printer.sema.db;
    let is_type = item.kind(db).is_type();
    let applied = match ty.applied() {
        Some(applied) if applied.item == item => applied.clone(),
        _ => Applied::plain(item),
    };
    let arguments = match ty {
        Ty::Word(width) if is_type => vec![width.to_string()],
        _ => applied.display_args(db, Some(printer.file)),
    };

    let mut facts = Vec::new();
    for (generic, argument) in item.info(db).generics.iter().zip(arguments) {
        if generic.name != argument {
            facts.push(format!("`{} = {argument}`", generic.name));
        }
    }
    if is_type {
        facts.extend(printer.width(ty));
        if let Some(layout) = printer.sema.layout(printer.file, ty) {
            facts.extend(tag_facts(&layout));
        }
    }
    let code = with_members(printer, printer.header(item), &applied);
    Markup::default().code(code).note(facts.join(", "))
}

/// Where the tag of a union is. A type without payloads is all tag, so there is nothing to say.
fn tag_facts(layout: &Layout) -> Vec<String> {
    let mut facts = Vec::new();
    if layout.variants.iter().all(|variant| variant.fields.is_empty()) {
        return facts;
    }
    if layout.tag_width > 0 {
        facts.push(format!("tag in {}", bit_range(layout.tag_offset, layout.tag_width)));
    }
    let has_padding = layout.variants.iter().any(|variant| {
        let payload_width: u32 = variant.fields.iter().map(|field| field.width).sum();
        payload_width + layout.tag_width < layout.width
    });
    if has_padding {
        facts.push("spare bits are ones".to_owned());
    }
    facts
}

/// `header`, then the members of `applied` in braces.
pub(super) fn with_members(printer: Printer<'_>, header: String, applied: &Applied) -> String {
    let sema = printer.sema;
    let item = applied.item;
    let layout = || sema.layout(printer.file, &Ty::Named(applied.clone()));
    match item.kind(sema.db) {
        ItemKind::Function | ItemKind::BuiltinType => header,
        ItemKind::Struct => {
            let layout = layout();
            let mut lines = Vec::new();
            let fields = printer.fields(sema.fields(item), applied.args());
            for (position, code) in fields.into_iter().enumerate() {
                let placed = layout.as_ref().and_then(|layout| layout.fields.get(position));
                let comment = placed.map(|field| bit_range(field.offset, field.width));
                lines.push(Line { code, comment });
            }
            braced(header, lines.into_iter())
        }
        ItemKind::Union | ItemKind::Enum => {
            let layout = layout();
            let lines = (0..sema.variants(item).len())
                .map(|position| variant_line(printer, applied, layout.as_deref(), position));
            braced(header, lines)
        }
        ItemKind::Module | ItemKind::Platform | ItemKind::Socket => {
            let lines = sema.declared_interface(item).into_iter().map(|(name, ty)| Line {
                code: printer.member(item, name, &ty.substitute(applied.args())),
                comment: None,
            });
            braced(header, lines)
        }
    }
}

/// The variant at `position` of `owner`, whose layout is `layout`.
pub(super) fn variant_line(
    printer: Printer<'_>,
    owner: &Applied,
    layout: Option<&Layout>,
    position: usize,
) -> Line {
    let variant = &printer.sema.variants(owner.item)[position];
    let mut code = printer.variant(variant, owner.args());
    if let Some(literal) = &variant.value {
        code += &format!(" = {}", literal.value);
    }
    let kind = owner.item.kind(printer.sema.db);
    let comment = layout.and_then(|layout| variant_bits(layout, kind, position));
    Line { code, comment }
}

/// Such as "tag 0b10, value in bits 7:0".
fn variant_bits(layout: &Layout, owner: ItemKind, position: usize) -> Option<String> {
    let variant = layout.variants.get(position)?;
    let is_all_tag = owner == ItemKind::Enum && layout.tag_width == layout.width;
    let label = if is_all_tag { "" } else { "tag " };
    let tag = match layout.tag_width as usize {
        0 => None,
        digits @ ..=32 => Some(format!("{label}0b{:0digits$b}", variant.tag)),
        _ => Some(format!("{label}{:#x}", variant.tag)),
    };
    let mut parts = vec![tag];
    for field in &variant.fields {
        parts.push(Some(format!("{} in {}", field.name, bit_range(field.offset, field.width))));
    }
    let text = facts(parts);
    if text.is_empty() { None } else { Some(text) }
}

/// Such as "bits 7:0". As in Verilog, both ends are included.
pub(super) fn bit_range(offset: u32, width: u32) -> String {
    match width {
        0 => "no bits".to_owned(),
        1 => format!("bit {offset}"),
        _ => format!("bits {}:{offset}", offset + width - 1),
    }
}

/// It takes an iterator, so that the lines which are left out are never printed.
fn braced(header: String, lines: impl ExactSizeIterator<Item = Line>) -> String {
    let count = lines.len();
    if count == 0 {
        return header;
    }
    let shown: Vec<Line> = lines.take(MAX_LINES).collect();
    let longest = shown.iter().map(|line| line.code.len()).max().unwrap_or(0);
    let column = longest.min(MAX_COMMENT_COLUMN);
    let mut text = header + " {\n";
    for Line { code, comment } in shown {
        text += &match comment {
            Some(comment) => format!("    {code:column$}  // {comment}\n"),
            None => format!("    {code}\n"),
        };
    }
    if count > MAX_LINES {
        text += &format!("    // and {} more\n", count - MAX_LINES);
    }
    text + "}"
}
