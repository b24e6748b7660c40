//! Collects the types of a module, and lays each out once.

use std::{ops::Index, rc::Rc, sync::Arc};

use la_arena::Arena;
use rustc_hash::FxHashMap;
use virdant_hir::{Db, FieldLayout, File, Layout, Layouts, Ty};

use crate::{BitRange, Constant, Field, Type, TypeId, Variant};

pub(super) struct Types<'db> {
    db: &'db dyn Db,
    layouts: Layouts<'db>,
    types: Arena<Type>,
    ids: FxHashMap<Ty, TypeId>,
}

impl Index<TypeId> for Types<'_> {
    type Output = Type;

    fn index(&self, id: TypeId) -> &Type {
        &self.types[id]
    }
}

impl<'db> Types<'db> {
    /// `file` is the module's. Its manifest decides how `Valid` is laid out.
    pub(super) fn new(db: &'db dyn Db, file: File) -> Self {
        Types {
            db,
            layouts: Layouts::new(db, file),
            types: Arena::new(),
            ids: FxHashMap::default(),
        }
    }

    pub(super) fn finish(mut self) -> Arena<Type> {
        self.types.shrink_to_fit();
        self.types
    }

    /// The id of `ty`. The first time, this adds the types of its fields, and then `ty` itself.
    pub(super) fn intern(&mut self, ty: &Ty) -> TypeId {
        if let Some(&id) = self.ids.get(ty) {
            return id;
        }
        // Nothing limits how deeply types nest, so this keeps a stack and does not recurse.
        let mut pending = vec![ty.clone()];
        while let Some(next) = pending.pop() {
            if self.ids.contains_key(&next) {
                continue;
            }
            let layout = self.layout(&next);
            let missing = self.missing_field_types(&layout);
            if missing.is_empty() {
                self.add(next, &layout);
            } else {
                pending.push(next);
                pending.extend(missing);
            }
        }
        self.ids[ty]
    }

    fn layout(&mut self, ty: &Ty) -> Rc<Layout> {
        let layout = match ty {
            Ty::Named(_) => self.layouts.layout(ty),
            _ => self.layouts.bits(ty).map(|width| Layout { width, ..Layout::default() }.into()),
        };
        match layout {
            Some(layout) => layout,
            None => panic!("cannot elaborate `{}`, which has no width", ty.display(self.db, None)),
        }
    }

    fn missing_field_types(&self, layout: &Layout) -> Vec<Ty> {
        let variant_fields = layout.variants.iter().flat_map(|variant| &variant.fields);
        let mut missing = Vec::new();
        for field in layout.fields.iter().chain(variant_fields) {
            if !self.ids.contains_key(&field.ty) {
                missing.push(field.ty.clone());
            }
        }
        missing
    }

    /// Adds a type whose fields' types are there already.
    fn add(&mut self, ty: Ty, layout: &Layout) {
        let fields = self.fields(&layout.fields);
        let mut has_padding = self.any_has_padding(&fields);
        let mut variants = Vec::new();
        for variant in &layout.variants {
            let fields = self.fields(&variant.fields);
            let payload_width: u32 = fields.iter().map(|field| field.bits.width).sum();
            let leaves_bits_over = layout.tag_width + payload_width < layout.width;
            has_padding |= leaves_bits_over || self.any_has_padding(&fields);
            let tag = Constant { value: Arc::new(variant.tag.clone()), radix: variant.radix };
            variants.push(Variant { name: variant.name.clone(), tag, fields });
        }
        let id = self.types.alloc(Type {
            ty: ty.clone(),
            width: layout.width,
            fields,
            variants: variants.into(),
            tag: BitRange { low: layout.tag_offset, width: layout.tag_width },
            has_padding,
        });
        self.ids.insert(ty, id);
    }

    fn fields(&self, layouts: &[FieldLayout]) -> Box<[Field]> {
        let mut fields = Vec::with_capacity(layouts.len());
        for layout in layouts {
            let bits = BitRange { low: layout.offset, width: layout.width };
            fields.push(Field { name: layout.name.clone(), ty: self.ids[&layout.ty], bits });
        }
        fields.into()
    }

    fn any_has_padding(&self, fields: &[Field]) -> bool {
        fields.iter().any(|field| self.types[field.ty].has_padding)
    }
}
