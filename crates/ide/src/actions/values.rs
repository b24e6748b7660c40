//! Values that stand in until the designer writes the real one.

use virdant_hir::{
    Applied, Body, Detail, Diagnostic, Field, ItemKind, Signal, SignalKind, Ty, Variant, signature,
};
use virdant_syntax::{
    SyntaxKind, TextRange,
    ast::{self, AstNode},
    is_name,
};

use super::{
    Action,
    expressions::{Level, Snippet},
    source::Source,
};
use crate::Edit;

/// The most parts of a value that is written out. It also ends the search in a type that contains itself.
const MAX_PARTS: usize = 200;

pub(crate) fn is_readable(signal: &Signal) -> bool {
    !signal.kind.is_sink() && !matches!(signal.kind, SignalKind::Memory | SignalKind::Line)
}

/// The clocks that come into a module, then those that it makes.
pub(crate) fn clocks(body: &Body) -> Vec<&Signal> {
    let mut clocks: Vec<&Signal> = body
        .signals
        .iter()
        .filter(|signal| signal.ty == Ty::Clock && is_readable(signal))
        .collect();
    clocks.sort_by_key(|clock| !clock.kind.is_source());
    clocks
}

/// Writes out the plainest value of a type.
struct Plainest<'a, 'db> {
    source: &'a Source<'db>,
    site: TextRange,
    imports: &'a mut Vec<Edit>,
    parts_left: usize,
}

impl Plainest<'_, '_> {
    fn of(&mut self, ty: &Ty) -> Option<Snippet> {
        self.parts_left = self.parts_left.checked_sub(1)?;
        let db = self.source.db;
        match ty {
            Ty::Bit | Ty::Reset => Some(Snippet::postfix("false")),
            Ty::Word(_) => Some(Snippet::checked(Level::Postfix, "0")),
            // A clock has no literal, and only a port is sure to close no loop.
            Ty::Clock => {
                let clocks = clocks(self.source.body(self.site)?);
                clocks
                    .iter()
                    .find(|clock| clock.kind == SignalKind::Incoming)
                    .map(|clock| Snippet::postfix(&*clock.path))
            }
            Ty::Named(applied) if applied.item.kind(db) == ItemKind::Struct => {
                self.structure(applied)
            }
            Ty::Named(applied) => {
                let mut variants: Vec<&Variant> =
                    signature(db, applied.item).variants.iter().collect();
                variants.sort_by_key(|variant| !variant.fields.is_empty());
                variants.into_iter().find_map(|variant| self.variant(applied, variant))
            }
            Ty::Unknown | Ty::Parameter(_) => None,
        }
    }

    fn all(&mut self, owner: &Applied, fields: &[Field]) -> Option<Vec<String>> {
        fields.iter().map(|field| Some(self.of(&field.ty.substitute(owner.args()))?.text)).collect()
    }

    fn structure(&mut self, applied: &Applied) -> Option<Snippet> {
        let fields = &signature(self.source.db, applied.item).fields;
        let entry = |(field, value): (&Field, String)| {
            is_name(&field.name, self.source.edition).then(|| format!(" {} = {value}", field.name))
        };
        let entries: Vec<String> =
            fields.iter().zip(self.all(applied, fields)?).map(entry).collect::<Option<_>>()?;
        let braces = if entries.is_empty() {
            "{}".to_owned()
        } else {
            format!("{{{} }}", entries.join(","))
        };
        Some(match self.source.is_2024() {
            true => Snippet::postfix(format!(
                "${} {braces}",
                self.source.item_name(applied.item, self.imports)?
            )),
            false => Snippet::checked(Level::Open, format!("${braces}")),
        })
    }

    fn variant(&mut self, owner: &Applied, variant: &Variant) -> Option<Snippet> {
        let (name, args) = (&variant.name, self.all(owner, &variant.fields)?);
        let text = match (args.is_empty(), owner.item.kind(self.source.db), self.source.is_2024()) {
            (true, ItemKind::Enum, _) => format!("#{name}"),
            (true, _, false) => format!("@{name}"),
            _ => format!("@{name}({})", args.join(", ")),
        };
        is_name(name, self.source.edition).then(|| Snippet::checked(Level::Postfix, text))
    }
}

impl Source<'_> {
    /// Zero, `false`, the first variant, and so on. The imports that this takes are added to `edits`.
    pub(super) fn plainest_value(
        &self,
        ty: &Ty,
        site: TextRange,
        edits: &mut Vec<Edit>,
    ) -> Option<Snippet> {
        Plainest { source: self, site, imports: edits, parts_left: MAX_PARTS }.of(ty)
    }

    /// Edition 2026 has the hole for this, which fits any type and warns until it is filled.
    pub(crate) fn placeholder(
        &self,
        ty: &Ty,
        site: TextRange,
        edits: &mut Vec<Edit>,
    ) -> Option<Snippet> {
        if self.is_2024() {
            self.plainest_value(ty, site, edits)
        } else {
            Some(Snippet::checked(Level::Postfix, "?"))
        }
    }
}

pub(super) fn fill_hole(source: &Source<'_>, found: &Diagnostic) -> Option<Action> {
    let hole: ast::Literal = source.around(found.range)?;
    let (ty, mut edits) = (source.expected(&hole)?, Vec::new());
    let value = source.plainest_value(ty, found.range, &mut edits)?;
    source.substitute(&hole, &value, ty, &mut edits)?;
    Some(Action::fix(format!("Fill the hole with `{}`", value.text), edits))
}

pub(super) fn add_fields(source: &Source<'_>, found: &Diagnostic) -> Option<Action> {
    let Detail::MissingFields(fields) = found.detail.as_deref()? else { return None };
    let literal: ast::StructLiteral = source.around(found.range)?;
    let mut edits = Vec::new();
    let entries = fields.iter().map(|field| {
        let value = source.placeholder(&field.ty, found.range, &mut edits)?;
        is_name(&field.name, source.edition).then(|| format!("{} = {}", field.name, value.text))
    });
    let entries: Vec<String> = entries.collect::<Option<_>>()?;
    let with_commas: Vec<String> = entries.iter().map(|entry| format!("{entry},")).collect();
    let braces = literal
        .token(SyntaxKind::LBrace)?
        .text_range()
        .cover(literal.token(SyntaxKind::RBrace)?.text_range());
    match literal.fields().last().map(|last| last.range()) {
        None if source.text[braces].contains('\n') => {
            edits.push(source.append(literal.syntax(), &with_commas)?)
        }
        None => edits.push(source.insert(braces.start() + virdant_syntax::TextSize::new(1), {
            let closing = if source.text[braces].ends_with(" }") { "" } else { " " };
            format!(" {}{closing}", entries.join(", "))
        })),
        Some(last) if source.starts_line(last.start()) => {
            let is_after = |comma: &TextRange| comma.start() >= last.end();
            let commas =
                ast::tokens(literal.syntax()).filter(|token| token.kind() == SyntaxKind::Comma);
            let comma = commas.map(|comma| comma.text_range()).find(is_after);
            edits.extend(comma.is_none().then(|| source.insert(last.end(), ",")));
            edits.push(source.put_after(last.cover(comma.unwrap_or(last)), &with_commas));
        }
        Some(last) => edits.push(source.insert(last.end(), format!(", {}", entries.join(", ")))),
    }
    let title = match &fields[..] {
        [only] => format!("Add the field `{}`", only.name),
        _ => "Add the missing fields".to_owned(),
    };
    Some(Action::fix(title, edits).preferred())
}
