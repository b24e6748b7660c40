//! Hover on an item: a module's ports, a socket's channels, a type's bits.

use virdant_hir::{
    Applied, Arg, Item, ItemKind, Layout, Layouts, Signature, Ty, VariantLayout, signature,
};

use super::{Printer, facts};
use crate::Markup;

/// More members than this would hide the code that the user is reading.
const MAX_LINES: usize = 40;

/// A member's code, and a comment on it.
type Line = (String, Option<String>);

/// `ty` is what the name stands for where it is written, which gives the arguments.
pub(super) fn describe(printer: Printer<'_>, item: Item, ty: &Ty) -> Markup {
    let (db, kind) = (printer.db, item.kind(printer.db));
    let plain = Applied::plain(item);
    let applied = ty.applied().filter(|applied| applied.item == item).unwrap_or(&plain);
    let layout = Layouts::new(db, printer.viewer).layout(ty).filter(|_| kind.is_type());
    let tag = layout
        .as_ref()
        .filter(|layout| layout.variants.iter().any(|variant| !variant.fields.is_empty()));
    let arguments = item.info(db).generics.iter().zip(match ty {
        Ty::Word(width) if kind.is_type() => vec![width.to_string()],
        _ => applied.display_args(db, Some(printer.viewer)),
    });
    let arguments = arguments.filter(|(generic, arg)| generic.name != *arg);
    let size = [
        printer.width(ty).filter(|_| kind.is_type()),
        tag.filter(|tag| tag.tag_width > 0)
            .map(|tag| format!("tag in {}", bits(tag.tag_offset, tag.tag_width))),
        tag.filter(|layout| has_padding(layout)).map(|_| "spare bits are ones".to_owned()),
    ];
    let facts = facts(
        arguments.map(|(generic, arg)| Some(format!("`{} = {arg}`", generic.name))).chain(size),
    );
    Markup::default().code(with_members(printer, printer.header(item), applied)).note(facts)
}

/// `header`, then the members of `applied` in braces.
pub(super) fn with_members(printer: Printer<'_>, header: String, applied: &Applied) -> String {
    let (db, item, args) = (printer.db, applied.item, applied.args());
    let (signature, kind) = (signature(db, item), item.kind(db));
    let layout = kind
        .is_type()
        .then(|| Layouts::new(db, printer.viewer).layout(&Ty::Named(applied.clone())))
        .flatten();
    let field = |(position, code): (usize, String)| {
        let placed = layout.as_ref().and_then(|layout| layout.fields.get(position));
        (code, placed.map(|field| bits(field.offset, field.width)))
    };
    match kind {
        ItemKind::Function | ItemKind::BuiltinType => header,
        ItemKind::Struct => braced(
            header,
            printer.fields(&signature.fields, args).into_iter().enumerate().map(field),
        ),
        ItemKind::Union | ItemKind::Enum => {
            let line = |position| variant_line(printer, applied, layout.as_deref(), position);
            braced(header, (0..signature.variants.len()).map(line))
        }
        ItemKind::Module | ItemKind::Platform | ItemKind::Socket => {
            let ports = ports(signature, args).into_iter();
            braced(header, ports.map(|(name, ty)| (printer.member(item, name, &ty), None)))
        }
    }
}

/// The declared ports and sockets, in order.
fn ports<'a>(signature: &'a Signature, args: &[Arg]) -> Vec<(&'a str, Ty)> {
    let sockets = signature.sockets.iter().map(|socket| {
        let ty = socket.definition.clone().map_or(Ty::Unknown, Ty::Named);
        (socket.ports.start, socket.name.as_str(), ty)
    });
    let plain = signature
        .ports
        .iter()
        .enumerate()
        .filter(|(_, port)| !port.is_added && !port.name.contains('.'));
    let mut all: Vec<_> =
        sockets.chain(plain.map(|(at, port)| (at, port.name.as_str(), port.ty.clone()))).collect();
    all.sort_by_key(|(position, ..)| *position);
    all.into_iter().map(|(_, name, ty)| (name, ty.substitute(args))).collect()
}

pub(super) fn variant_line(
    printer: Printer<'_>,
    owner: &Applied,
    layout: Option<&Layout>,
    position: usize,
) -> Line {
    let variant = &signature(printer.db, owner.item).variants[position];
    let code = printer.variant(variant, owner.args());
    let code =
        variant.value.as_ref().map(|value| format!("{code} = {}", value.value)).unwrap_or(code);
    let place = |layout: &Layout| {
        let VariantLayout { tag, fields, .. } = layout.variants.get(position)?;
        let is_all =
            layout.tag_width == layout.width && owner.item.kind(printer.db) == ItemKind::Enum;
        let tag = match layout.tag_width as usize {
            0 => None,
            width @ ..=32 => Some(format!("0b{tag:0width$b}")),
            _ => Some(format!("{tag:#x}")),
        };
        let tag = tag.map(|tag| if is_all { tag } else { format!("tag {tag}") });
        let fields = fields
            .iter()
            .map(|field| Some(format!("{} in {}", field.name, bits(field.offset, field.width))));
        Some(facts(std::iter::once(tag).chain(fields))).filter(|facts| !facts.is_empty())
    };
    (code, layout.and_then(place))
}

fn has_padding(layout: &Layout) -> bool {
    let used =
        |variant: &VariantLayout| variant.fields.iter().map(|field| field.width).sum::<u32>();
    layout.variants.iter().any(|variant| used(variant) + layout.tag_width < layout.width)
}

/// As in Verilog, both ends are included.
pub(super) fn bits(offset: u32, width: u32) -> String {
    match width {
        0 => "no bits".to_owned(),
        1 => format!("bit {offset}"),
        _ => format!("bits {}:{offset}", offset + width - 1),
    }
}

fn braced(header: String, lines: impl ExactSizeIterator<Item = Line>) -> String {
    let count = lines.len();
    if count == 0 {
        return header;
    }
    let lines: Vec<Line> = lines.take(MAX_LINES).collect();
    let column = lines.iter().map(|(code, _)| code.len()).max().unwrap_or(0).min(60);
    let mut text = header + " {\n";
    for (code, comment) in lines {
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
