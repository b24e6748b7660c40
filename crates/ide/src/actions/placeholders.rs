//! Values that stand in until the designer writes the real one.

use virdant_hir::{Applied, Field, ItemKind, SignalKind, Ty, Variant};
use virdant_syntax::{TextRange, edit::Editor, is_name, make};

use super::{Source, expressions::Value, naming};

/// The most parts of a value that is written out. It also ends the search in a type that contains
/// itself.
const MAX_PARTS: usize = 200;

/// A value of type `ty`, to be written at the range `site`. Adds the imports that this takes.
///
/// Edition 2026 has the hole for this, which fits any type and warns until it is filled.
pub(super) fn placeholder(
    source: &Source<'_>,
    ty: &Ty,
    site: TextRange,
    editor: &mut Editor,
) -> Option<Value> {
    if source.is_2024() {
        simplest_value(source, ty, site, editor)
    } else {
        Some(Value::untyped(source.make.hole()))
    }
}

/// Zero, `false`, the first variant, and so on. Adds the imports that this takes.
pub(super) fn simplest_value(
    source: &Source<'_>,
    ty: &Ty,
    site: TextRange,
    editor: &mut Editor,
) -> Option<Value> {
    ValueBuilder { source, site, editor, parts_left: MAX_PARTS }.value(ty)
}

struct ValueBuilder<'a, 'db> {
    source: &'a Source<'db>,
    site: TextRange,
    editor: &'a mut Editor,
    parts_left: usize,
}

impl ValueBuilder<'_, '_> {
    fn value(&mut self, ty: &Ty) -> Option<Value> {
        self.parts_left = self.parts_left.checked_sub(1)?;
        let Source { sema, make, .. } = self.source;
        match ty {
            Ty::Bit | Ty::Reset => Some(Value::inferred(make.atom("false"))),
            Ty::Word(_) => Some(Value::untyped(make.atom("0"))),
            Ty::Clock => self.clock(),
            Ty::Named(owner) if owner.item.kind(sema.db) == ItemKind::Struct => {
                self.struct_literal(owner)
            }
            Ty::Named(owner) => {
                let mut variants: Vec<&Variant> = sema.variants(owner.item).iter().collect();
                // Those without a payload are tried first.
                variants.sort_by_key(|variant| !variant.fields.is_empty());
                variants.into_iter().find_map(|variant| self.variant(owner, variant))
            }
            Ty::Unknown | Ty::Parameter(_) => None,
        }
    }

    /// A clock has no literal, so one of the module's clocks stands in. Only an input is sure not
    /// to close a loop.
    fn clock(&mut self) -> Option<Value> {
        let clocks = self.source.item_around(self.site)?.clocks();
        let input = clocks.into_iter().find(|clock| clock.kind() == SignalKind::Incoming)?;
        Some(Value::inferred(self.source.make.atom(naming::signal_path(input, self.editor))))
    }

    fn field_values(&mut self, owner: &Applied, fields: &[Field]) -> Option<Vec<String>> {
        let mut values = Vec::new();
        for field in fields {
            let value = self.value(&field.ty.substitute(owner.args()))?;
            values.push(value.expr.to_text(self.source.text));
        }
        Some(values)
    }

    fn struct_literal(&mut self, owner: &Applied) -> Option<Value> {
        let source = self.source;
        let fields = source.sema.fields(owner.item);
        let values = self.field_values(owner, fields)?;
        if !fields.iter().all(|field| is_name(&field.name, source.edition)) {
            return None;
        }
        let names = fields.iter().map(|field| field.name.as_str());
        let fields: Vec<(&str, String)> = names.zip(values).collect();
        let name = struct_literal_name(source, owner, self.editor)?;
        Some(Value { expr: source.make.struct_literal(&name, &fields), infers: source.is_2024() })
    }

    fn variant(&mut self, owner: &Applied, variant: &Variant) -> Option<Value> {
        let source = self.source;
        let payload = self.field_values(owner, &variant.fields)?;
        if !is_name(&variant.name, source.edition) {
            return None;
        }
        let kind = source.sema.variant_kind(owner.item);
        let text = make::variant(source.edition, kind, &variant.name, &payload);
        Some(Value::untyped(source.make.atom(text)))
    }
}

/// The name in a literal of the struct `owner`. Edition 2026 writes none, and so needs no import.
pub(super) fn struct_literal_name(
    source: &Source<'_>,
    owner: &Applied,
    editor: &mut Editor,
) -> Option<String> {
    if source.is_2024() {
        naming::item_name(source, owner.item, editor)
    } else {
        Some(String::new())
    }
}
