//! Functions: those of the source, and those that compare two values without their padding.
//!
//! A Verilog function belongs to a module, so each module gets the ones that it calls. They are defined after the
//! module's own logic, from a list, so that a long chain of calls needs no deep recursion.

use rustc_hash::FxHashMap;
use virdant_hir::{self as hir, ExprId, FieldLayout, Item, Name, Ty, dialect, signature};

use super::{Elaborator, Frame, header};
use crate::{BinaryOp, Expr, ExprKind, Function, Net, NetId, Part, Statement, Storage};

#[derive(Clone, PartialEq, Eq, Hash)]
enum Callee {
    Source(Item),
    Equality(hir::Applied),
}

#[derive(Default)]
pub(super) struct Calls {
    callees: Vec<Callee>,
    positions: FxHashMap<Callee, usize>,
    has_padding: FxHashMap<Ty, bool>,
}

impl Calls {
    fn call(&mut self, callee: Callee, args: impl IntoIterator<Item = Expr>, width: u32) -> Expr {
        let position = *self.positions.entry(callee).or_insert_with_key(|callee| {
            self.callees.push(callee.clone());
            self.callees.len() - 1
        });
        Expr {
            width,
            kind: ExprKind::Call(position, args.into_iter().filter(|arg| arg.width > 0).collect()),
        }
    }
}

impl Elaborator<'_> {
    pub(super) fn call(&mut self, function: Item, args: &[ExprId], width: u32) -> Expr {
        let args: Vec<Expr> = args.iter().map(|arg| self.value(*arg)).collect();
        self.calls.call(Callee::Source(function), args, width)
    }

    /// `left == right` where that is not the same as comparing all their bits.
    pub(super) fn equal_but_for_padding(&mut self, left: ExprId, right: ExprId) -> Option<Expr> {
        self.frame.body[left].ty.applied()?;
        let ty = self.type_of(left);
        if !dialect(self.db, self.frame.item.file(self.db)).rules().equality_ignores_padding
            || !self.has_padding(&ty)
        {
            return None;
        }
        let left = self.value(left);
        if let hir::ExprKind::Variant(position, args) = &self.frame.body[right].kind
            && args.is_empty()
        {
            let layout = self.layout(&ty);
            return Some(
                self.slice(left, layout.tag_offset, layout.tag_width).is(self.tag(&ty, *position)),
            );
        }
        let right = self.value(right);
        Some(self.equal(&ty, left, right))
    }

    fn has_padding(&mut self, ty: &Ty) -> bool {
        if let Some(known) = self.calls.has_padding.get(ty) {
            return *known;
        }
        let layout = self.layout(ty);
        let used = |fields: &[FieldLayout]| {
            layout.tag_width + fields.iter().map(|field| field.width).sum::<u32>()
        };
        let mut fields =
            layout.fields.iter().chain(layout.variants.iter().flat_map(|variant| &variant.fields));
        let found = layout.variants.iter().any(|variant| used(&variant.fields) < layout.width)
            || fields.any(|field| self.has_padding(&field.ty));
        self.calls.has_padding.insert(ty.clone(), found);
        found
    }

    fn equal(&mut self, ty: &Ty, left: Expr, right: Expr) -> Expr {
        match ty.applied().filter(|_| self.has_padding(ty)) {
            Some(applied) => self.calls.call(Callee::Equality(applied.clone()), [left, right], 1),
            None => Expr::binary(BinaryOp::Eq, left, right),
        }
    }

    pub(super) fn define_functions(&mut self) {
        while let Some(callee) = self.calls.callees.get(self.functions.len()).cloned() {
            let item = match &callee {
                Callee::Source(item) => *item,
                Callee::Equality(applied) => applied.item,
            };
            let (docs, origin) = header(self.db, item);
            let module = std::mem::replace(&mut self.frame, Frame::new(self.db, item, &[]));
            self.frame.focus(item.name(self.db), origin.range);
            let (name, docs, (inputs, last)) = match callee {
                Callee::Source(_) => (item.name(self.db).clone(), docs, self.source_function(item)),
                Callee::Equality(applied) => {
                    let docs = "Equality that ignores a union's padding.".to_owned();
                    (
                        format!("{}$equal", item.name(self.db)).into(),
                        Some(docs),
                        self.equality_function(&Ty::Named(applied)),
                    )
                }
            };
            let frame = std::mem::replace(&mut self.frame, module);
            let temporaries = frame.parts.into_iter().flat_map(|(origin, part)| match part {
                Part::Assign { target, value, .. } => {
                    vec![Statement::Assign { target, address: None, value, origin }]
                }
                Part::Select { body, .. } => body,
                Part::Clocked { .. } | Part::Instance(_) | Part::Join(..) => Vec::new(),
            });
            self.functions.push(Function {
                name,
                docs,
                origin,
                nets: frame.nets,
                inputs,
                body: temporaries.chain(last).collect(),
            });
        }
    }

    fn variable(&mut self, path: &Name, width: u32) -> Expr {
        if width == 0 {
            return Expr::EMPTY;
        }
        let net = Net {
            path: path.clone(),
            purpose: None,
            width,
            storage: Storage::Wire,
            docs: None,
            origin: self.frame.origin,
        };
        self.frame.nets.push(net);
        self.net(NetId(self.frame.nets.len() - 1))
    }

    /// The number of inputs, and the statements that set the result.
    fn source_function(&mut self, function: Item) -> (usize, Vec<Statement>) {
        let signature = signature(self.db, function);
        let width = self.bits(&signature.result);
        self.variable(function.name(self.db), width);
        for (position, parameter) in signature.fields.iter().enumerate() {
            let width = self.bits(&parameter.ty);
            self.frame.locals[position] = self.variable(&parameter.name, width);
        }
        let inputs = self.frame.nets.len() - 1;
        (
            inputs,
            self.frame
                .body
                .value
                .map(|value| self.assignment(NetId(0), None, value, self.frame.origin))
                .unwrap_or_default(),
        )
    }

    fn equality_function(&mut self, ty: &Ty) -> (usize, Vec<Statement>) {
        let layout = self.layout(ty);
        self.variable(&Name::default(), 1);
        let pair = ["a", "b"].map(|name| self.variable(&name.into(), layout.width));
        let [tag, other_tag] =
            pair.clone().map(|value| self.slice(value, layout.tag_offset, layout.tag_width));
        let mut terms = vec![
            Expr::binary(BinaryOp::Eq, tag.clone(), other_tag),
            self.equal_fields(&layout.fields, &pair),
        ];
        for (position, variant) in
            layout.variants.iter().enumerate().filter(|(_, variant)| !variant.fields.is_empty())
        {
            let is_other = Expr::binary(BinaryOp::Ne, tag.clone(), self.tag(ty, position));
            terms.push(Expr::joined(
                BinaryOp::Or,
                [is_other, self.equal_fields(&variant.fields, &pair)],
            ));
        }
        let value = Expr::joined(BinaryOp::And, terms);
        (
            2,
            vec![Statement::Assign {
                target: NetId(0),
                address: None,
                value,
                origin: self.frame.origin,
            }],
        )
    }

    fn equal_fields(&mut self, fields: &[FieldLayout], pair: &[Expr; 2]) -> Expr {
        let compare = |field: &FieldLayout| {
            let [left, right] =
                pair.clone().map(|value| self.slice(value, field.offset, field.width));
            self.equal(&field.ty, left, right)
        };
        Expr::joined(BinaryOp::And, fields.iter().map(compare))
    }
}
