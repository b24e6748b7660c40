//! How wide a type is, and where its fields and its tag lie.

use std::rc::Rc;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use crate::{
    Applied, Db, Field, File, Item, ItemKind, Name, Ty, Width, reachable,
    recursion::{descend, reaches_cycle},
    rules, signature,
};

/// The most generic types and modules that one use may expand to.
pub(crate) const MAX_EXPANSION: usize = 10_000;

/// The bits of a struct, union or enum. The bits that a variant does not need are ones.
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
    /// The base in which the tag is written, or else the one in which it reads best.
    pub radix: u32,
    pub fields: Vec<FieldLayout>,
}

/// Why a type has no width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NoWidth {
    /// An error that is reported elsewhere.
    Error,
    /// It depends on a `Type` parameter, or on which of two `Nat`s is larger.
    Opaque,
    /// Each of its parts is within the limit, but their sum is not.
    TooWide,
    TooManyExpansions,
}

/// Which of several fields gets the lowest bits.
#[derive(Clone, Copy)]
enum Lowest {
    First,
    Last,
}

/// Lays out types, and remembers what it has worked out.
pub struct Layouts<'db> {
    db: &'db dyn Db,
    /// The file that uses the types. Its manifest decides the layout of `Valid`.
    user: File,
    widths: FxHashMap<Applied, Result<Width, NoWidth>>,
    layouts: FxHashMap<Applied, Option<Rc<Layout>>>,
    /// How many generic types the current question has needed.
    expansions: usize,
}

/// The width of a type that is not generic, which all its users share.
#[salsa::tracked]
fn plain_width(db: &dyn Db, item: Item) -> Result<Width, NoWidth> {
    Layouts::new(db, item.file(db)).width_of_parts(&Applied::plain(item))
}

/// The types of a struct's fields, or of the payloads of a union or enum.
fn direct_parts(db: &dyn Db, ty: &Ty) -> Vec<Ty> {
    let Some(owner) = ty.applied() else { return Vec::new() };
    let signature = signature(db, owner.item);
    let payloads = signature.variants.iter().flat_map(|variant| &variant.fields);
    signature.fields.iter().chain(payloads).map(|field| field.ty.substitute(owner.args())).collect()
}

impl<'db> Layouts<'db> {
    pub fn new(db: &'db dyn Db, user: File) -> Self {
        Layouts {
            db,
            user,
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
        match ty {
            Ty::Unknown => Err(NoWidth::Error),
            Ty::Parameter(_) => Err(NoWidth::Opaque),
            Ty::Bit | Ty::Clock | Ty::Reset => Ok(1.into()),
            Ty::Word(width) if width.constant().is_some_and(|bits| bits < 0) => Err(NoWidth::Error),
            Ty::Word(width) => Ok(width.clone()),
            Ty::Named(applied) if applied.args().is_empty() => {
                descend(|| plain_width(self.db, applied.item)).clone()
            }
            Ty::Named(applied) => self.measure_generic(applied),
        }
    }

    fn measure_generic(&mut self, applied: &Applied) -> Result<Width, NoWidth> {
        if let Some(known) = self.widths.get(applied) {
            return known.clone();
        }
        self.expansions += 1;
        if self.expansions > MAX_EXPANSION {
            return Err(NoWidth::TooManyExpansions);
        }
        let width = self.width_of_parts(applied);
        // Running out depends on the whole question, and says nothing about this one type.
        if width != Err(NoWidth::TooManyExpansions) {
            self.widths.insert(applied.clone(), width.clone());
        }
        width
    }

    /// A struct is as wide as its fields. A union or enum is as wide as its tag and its widest payload.
    fn width_of_parts(&mut self, applied: &Applied) -> Result<Width, NoWidth> {
        if reaches_cycle(self.db, applied.item) {
            return Err(NoWidth::Error);
        }
        let signature = signature(self.db, applied.item);
        let mut widest = self.total_width(&signature.fields, applied)?;
        for variant in &signature.variants {
            let payload = self.total_width(&variant.fields, applied)?;
            if payload.is_at_least(&widest) {
                widest = payload;
            } else if !widest.is_at_least(&payload) {
                return Err(NoWidth::Opaque);
            }
        }
        let tag_width = self.tag_width(applied.item).ok_or(NoWidth::Error)?;
        let width = widest.plus(&i64::from(tag_width).into());
        let limit = rules(self.db, applied.item.file(self.db)).max_width;
        if width.constant().is_some_and(|bits| bits > limit.into()) {
            return Err(NoWidth::TooWide);
        }
        Ok(width)
    }

    fn total_width(&mut self, fields: &[Field], owner: &Applied) -> Result<Width, NoWidth> {
        let mut total = Width::default();
        for field in fields {
            match self.measure(&field.ty.substitute(owner.args())) {
                Ok(width) => total = total.plus(&width),
                // A part that is too wide by itself is reported where it is written.
                Err(NoWidth::TooWide) => return Err(NoWidth::Error),
                Err(other) => return Err(other),
            }
        }
        Ok(total)
    }

    /// Whether a type is a `Clock`, or has one among its parts at any depth.
    pub(crate) fn holds_a_clock(&mut self, ty: &Ty) -> bool {
        // A type that holds itself, or expands without end, has no width and is reported for that.
        if matches!(self.try_width(ty), Err(NoWidth::Error | NoWidth::TooManyExpansions)) {
            return false;
        }
        let mut budget = MAX_EXPANSION;
        let parts = reachable([ty.clone()], |part| {
            budget = budget.saturating_sub(1);
            if budget == 0 { Vec::new() } else { direct_parts(self.db, part) }
        });
        parts.contains(&Ty::Clock)
    }

    /// `Valid` has one flag above its payload. But in a project whose manifest is in lower case, it
    /// is a union like any other.
    fn has_flag_on_top(&self, item: Item) -> bool {
        item.is_builtin(self.db, "Valid") && !self.user.folder(self.db).config(self.db).lower_case
    }

    fn is_one_hot(&self, item: Item) -> bool {
        rules(self.db, item.file(self.db)).one_hot_unions && !self.has_flag_on_top(item)
    }

    /// `None` for an enum whose width has an error. A struct has no variants, and so no tag.
    fn tag_width(&self, item: Item) -> Option<u32> {
        let signature = signature(self.db, item);
        if item.kind(self.db) == ItemKind::Enum {
            return signature.enum_width;
        }
        let count = signature.variants.len() as u32;
        Some(if self.is_one_hot(item) { count } else { count.next_power_of_two().ilog2() })
    }

    /// `None` for a type that is no struct, union or enum, or whose width is not a plain number.
    pub fn layout(&mut self, ty: &Ty) -> Option<Rc<Layout>> {
        let applied = ty.applied()?;
        if let Some(known) = self.layouts.get(applied) {
            return known.clone();
        }
        let layout = self.lay_out(ty, applied).map(Rc::new);
        self.layouts.insert(applied.clone(), layout.clone());
        layout
    }

    fn lay_out(&mut self, ty: &Ty, applied: &Applied) -> Option<Layout> {
        let width = self.bits(ty)?;
        let signature = signature(self.db, applied.item);
        let tag_width = self.tag_width(applied.item)?;
        let has_flag_on_top = self.has_flag_on_top(applied.item);
        let tag_offset = if has_flag_on_top { width - 1 } else { 0 };
        let payload_offset = if has_flag_on_top { 0 } else { tag_width };
        let is_one_hot = self.is_one_hot(applied.item);
        let lowest = if is_one_hot { Lowest::Last } else { Lowest::First };

        let mut variants = Vec::new();
        for (position, variant) in signature.variants.iter().enumerate() {
            let (tag, radix) = match &variant.value {
                Some(written) => (written.value.clone(), written.radix),
                None if is_one_hot => (BigUint::from(1u8) << position, 2),
                None => (BigUint::from(position), 10),
            };
            let fields = self.place_fields(&variant.fields, applied, payload_offset, lowest)?;
            variants.push(VariantLayout { name: variant.name.clone(), tag, radix, fields });
        }
        let fields = self.place_fields(&signature.fields, applied, 0, Lowest::First)?;
        Some(Layout { width, fields, variants, tag_offset, tag_width })
    }

    /// Places fields one above the other, from `offset` up. The result keeps their order.
    fn place_fields(
        &mut self,
        fields: &[Field],
        owner: &Applied,
        mut offset: u32,
        lowest: Lowest,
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
        let from_the_bottom: Vec<&mut FieldLayout> = match lowest {
            Lowest::First => placed.iter_mut().collect(),
            Lowest::Last => placed.iter_mut().rev().collect(),
        };
        for field in from_the_bottom {
            field.offset = offset;
            offset += field.width;
        }
        Some(placed)
    }
}
