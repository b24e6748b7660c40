//! How wide a type is, and where its fields and tags lie.

use std::rc::Rc;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use crate::{
    Applied, Db, Field, File, Item, ItemKind, Name, Ty, Width, dialect,
    recursion::{descend, reaches_cycle},
    signature,
};

/// The most generic types and modules that one use may expand to.
pub(crate) const MAX_EXPANSION: usize = 10_000;

/// The bits of a struct, union or enum. Bits that a variant leaves over are ones.
#[derive(Debug, Default)]
pub struct Layout {
    pub width: u32,
    pub fields: Vec<FieldLayout>,
    pub variants: Vec<VariantLayout>,
    pub tag_offset: u32,
    pub tag_width: u32,
}

#[derive(Debug)]
pub struct FieldLayout {
    pub name: Name,
    pub ty: Ty,
    pub offset: u32,
    pub width: u32,
}

#[derive(Debug)]
pub struct VariantLayout {
    pub name: Name,
    pub tag: BigUint,
    /// The base in which the tag is written, or else reads best.
    pub radix: u32,
    pub fields: Vec<FieldLayout>,
}

/// Why a type has no width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NoWidth {
    /// An error that is reported elsewhere.
    Faulty,
    /// It depends on a `Type` parameter, or on which of two `Nat`s is larger.
    Opaque,
    /// Its parts are within the limit, but their sum is not.
    TooWide,
    TooManyExpansions,
}

/// Lays out types as one file sees them, and remembers what it has worked out.
pub struct Layouts<'db> {
    db: &'db dyn Db,
    viewer: File,
    widths: FxHashMap<Applied, Result<Width, NoWidth>>,
    layouts: FxHashMap<Applied, Option<Rc<Layout>>>,
    expansions: usize,
}

#[salsa::tracked]
fn plain_width(db: &dyn Db, item: Item) -> Result<Width, NoWidth> {
    Layouts::new(db, item.file(db)).sum(&Applied::plain(item))
}

impl<'db> Layouts<'db> {
    pub fn new(db: &'db dyn Db, viewer: File) -> Self {
        Layouts {
            db,
            viewer,
            widths: FxHashMap::default(),
            layouts: FxHashMap::default(),
            expansions: 0,
        }
    }

    /// The width, perhaps in terms of `Nat` parameters.
    pub fn width(&mut self, ty: &Ty) -> Option<Width> {
        self.try_width(ty).ok()
    }

    /// The width, if it is a plain number.
    pub fn bits(&mut self, ty: &Ty) -> Option<u32> {
        u32::try_from(self.width(ty)?.constant()?).ok()
    }

    pub(crate) fn try_width(&mut self, ty: &Ty) -> Result<Width, NoWidth> {
        self.expansions = 0;
        self.measure(ty)
    }

    fn measure(&mut self, ty: &Ty) -> Result<Width, NoWidth> {
        let applied = match ty {
            Ty::Unknown => return Err(NoWidth::Faulty),
            Ty::Parameter(_) => return Err(NoWidth::Opaque),
            Ty::Bit | Ty::Clock | Ty::Reset => return Ok(1.into()),
            Ty::Word(width) if width.constant().is_some_and(|bits| bits < 0) => {
                return Err(NoWidth::Faulty);
            }
            Ty::Word(width) => return Ok(width.clone()),
            Ty::Named(applied) if applied.args().is_empty() => {
                return descend(|| plain_width(self.db, applied.item)).clone();
            }
            Ty::Named(applied) => applied,
        };
        if let Some(known) = self.widths.get(applied) {
            return known.clone();
        }
        self.expansions += 1;
        if self.expansions > MAX_EXPANSION {
            return Err(NoWidth::TooManyExpansions);
        }
        let width = self.sum(applied);
        if width != Err(NoWidth::TooManyExpansions) {
            self.widths.insert(applied.clone(), width.clone());
        }
        width
    }

    fn sum(&mut self, applied: &Applied) -> Result<Width, NoWidth> {
        if reaches_cycle(self.db, applied.item) {
            return Err(NoWidth::Faulty);
        }
        let signature = signature(self.db, applied.item);
        let mut widest = self.total(&signature.fields, applied)?;
        for variant in &signature.variants {
            let payload = self.total(&variant.fields, applied)?;
            if payload.is_at_least(&widest) {
                widest = payload;
            } else if !widest.is_at_least(&payload) {
                return Err(NoWidth::Opaque);
            }
        }
        let width =
            widest.plus(&i64::from(self.tag_width(applied.item).ok_or(NoWidth::Faulty)?).into());
        let limit = dialect(self.db, applied.item.file(self.db)).rules().max_width;
        if width.constant().is_some_and(|bits| bits > limit.into()) {
            Err(NoWidth::TooWide)
        } else {
            Ok(width)
        }
    }

    fn total(&mut self, fields: &[Field], owner: &Applied) -> Result<Width, NoWidth> {
        fields.iter().try_fold(Width::default(), |sum, field| {
            match self.measure(&field.ty.substitute(owner.args())) {
                Ok(width) => Ok(sum.plus(&width)),
                // The part is reported where it is written.
                Err(NoWidth::TooWide) => Err(NoWidth::Faulty),
                Err(other) => Err(other),
            }
        })
    }

    /// `Valid` has one flag on top, unless the manifest is in lower case, where it is a union like any other.
    fn has_top_flag(&self, item: Item) -> bool {
        item.is_builtin(self.db, "Valid") && !self.viewer.folder(self.db).config(self.db).lower_case
    }

    fn is_one_hot(&self, item: Item) -> bool {
        dialect(self.db, item.file(self.db)).rules().one_hot_unions && !self.has_top_flag(item)
    }

    fn tag_width(&self, item: Item) -> Option<u32> {
        let signature = signature(self.db, item);
        let count = signature.variants.len() as u32;
        match item.kind(self.db) {
            ItemKind::Enum => signature.enum_width,
            _ if self.is_one_hot(item) => Some(count),
            _ => Some(count.next_power_of_two().trailing_zeros()),
        }
    }

    /// `None` for a type that is no struct, union or enum, or whose width is not a plain number.
    pub fn layout(&mut self, ty: &Ty) -> Option<Rc<Layout>> {
        let applied = ty.applied()?;
        if let Some(known) = self.layouts.get(applied) {
            return known.clone();
        }
        let layout = self.bits(ty).and_then(|width| self.place(applied, width)).map(Rc::new);
        self.layouts.insert(applied.clone(), layout.clone());
        layout
    }

    fn place(&mut self, applied: &Applied, width: u32) -> Option<Layout> {
        let signature = signature(self.db, applied.item);
        let tag_width = self.tag_width(applied.item)?;
        let (tag_offset, payload) =
            if self.has_top_flag(applied.item) { (width - 1, 0) } else { (0, tag_width) };
        let one_hot = self.is_one_hot(applied.item);
        let mut variants = Vec::new();
        for (position, variant) in signature.variants.iter().enumerate() {
            let (tag, radix) = match &variant.value {
                Some(written) => (written.value.clone(), written.radix),
                None if one_hot => (BigUint::from(1u8) << position, 2),
                None => (position.into(), 10),
            };
            let fields = self.stack(&variant.fields, applied, payload, one_hot)?;
            variants.push(VariantLayout { name: variant.name.clone(), tag, radix, fields });
        }
        Some(Layout {
            width,
            fields: self.stack(&signature.fields, applied, 0, false)?,
            variants,
            tag_offset,
            tag_width,
        })
    }

    /// Places fields one above the other, from `offset` up.
    fn stack(
        &mut self,
        fields: &[Field],
        owner: &Applied,
        mut offset: u32,
        last_is_lowest: bool,
    ) -> Option<Vec<FieldLayout>> {
        let mut placed = Vec::new();
        for field in fields {
            let ty = field.ty.substitute(owner.args());
            placed.push(FieldLayout {
                name: field.name.clone(),
                width: self.bits(&ty)?,
                ty,
                offset: 0,
            });
        }
        for step in 0..placed.len() {
            let field = &mut placed[if last_is_lowest { fields.len() - 1 - step } else { step }];
            field.offset = offset;
            offset += field.width;
        }
        Some(placed)
    }
}
