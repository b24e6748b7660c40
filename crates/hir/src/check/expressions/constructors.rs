//! Variants, enumerants and struct literals.

use virdant_syntax::{
    SyntaxKind, SyntaxToken,
    ast::{self, ArgList, AstNode},
};

use super::{ExprChecker, inference::valid_payload};
use crate::{
    Access, Applied, Arg, ExprId, ExprKind, Field, ItemKind, ItemRange, Member, Ty,
    check::{
        declare::UniqueNames,
        messages::{expressions::Untyped, members as messages},
        resolve::{apply, resolve_item},
    },
    find_item,
    lookup::Wanted,
    signature,
    source_map::NodeInItem,
};

/// `#name` or `@name(...)`, in an expression or a pattern.
pub(in crate::check) struct WrittenVariant {
    pub(in crate::check) name: SyntaxToken,
    pub(in crate::check) has_hash: bool,
    pub(in crate::check) argument_count: usize,
    pub(in crate::check) range: ItemRange,
}

impl WrittenVariant {
    pub(super) fn new(node: &impl AstNode, name: SyntaxToken, argument_count: usize) -> Self {
        let has_hash = node.has(SyntaxKind::Hash);
        WrittenVariant { name, has_hash, argument_count, range: node.item_range() }
    }

    fn form(&self) -> Untyped {
        if self.has_hash { Untyped::Enumerant } else { Untyped::Variant }
    }
}

pub(super) struct ResolvedVariant {
    /// Its position among the variants of its type.
    pub(super) position: usize,
    /// One type for each argument that is written.
    pub(super) payload: Vec<Ty>,
}

impl ExprChecker<'_, '_> {
    pub(super) fn constructor(&mut self, node: &ast::Constructor, expected: Option<&Ty>) -> ExprId {
        let args = ArgList::collect(node.arg_list());
        let Some(name) = node.name() else { return self.recover(args) };
        let written = WrittenVariant::new(node, name, args.len());
        if expected.is_none()
            && let Some(payload) = valid_payload(self.cx.rules, node)
            && self.infers(&payload)
        {
            return self.inferred_valid(&written, payload);
        }
        let ty = self.expected_type(expected, written.range, written.form());
        let Some(variant) = self.variant(&written, &ty) else { return self.recover(args) };
        let payload = self.arguments(args, &variant.payload);
        self.add(ExprKind::Variant(variant.position, payload), ty)
    }

    /// With no expected type, `@Valid(e)` is a `Valid` of the type of `e`.
    fn inferred_valid(&mut self, written: &WrittenVariant, payload: ast::Expr) -> ExprId {
        let db = self.cx.db;
        let payload = self.infer(Some(payload));
        let valid = find_item(db, db.library().builtin, "Valid").expect("`Valid` is a builtin");
        let args = vec![Arg::Type(self.type_of(payload))];
        let ty = Ty::named_or_unknown(apply(self.cx, valid, args, written.range));
        match self.variant(written, &ty) {
            Some(variant) => self.add(ExprKind::Variant(variant.position, [payload].into()), ty),
            None => self.unknown(),
        }
    }

    /// Finds a variant in the type that is expected of it.
    pub(super) fn variant(&mut self, written: &WrittenVariant, ty: &Ty) -> Option<ResolvedVariant> {
        let owner = self.owner_of_variant(written, ty)?;
        let signature = signature(self.cx.db, owner.item);
        let position = match signature.member(written.name.text()) {
            Some(Member::Variant(position)) => Some(position),
            _ => None,
        };
        if position.is_some() {
            self.cx.recorder.member(&written.name, owner.item, Access::Read, ty);
        }

        let kind = owner.item.kind(self.cx.db);
        let has_payload = position.is_some_and(|it| !signature.variants[it].fields.is_empty());
        let takes_hash = kind == ItemKind::Enum && !has_payload;
        // In a later file, `#` and `@` are interchangeable.
        if written.has_hash != takes_hash && !self.cx.is_later() {
            self.cx.report(messages::wrong_sigil(self.cx, written, ty, kind));
            return None;
        }
        let Some(position) = position else {
            let problem = messages::unknown_variant(self.cx, &written.name, ty, owner.item);
            self.cx.report_missing_from(owner.item, problem);
            return None;
        };

        let fields = &signature.variants[position].fields;
        if fields.len() != written.argument_count {
            let problem = messages::variant_arguments(written, owner.item, fields.len());
            self.cx.report_missing_from(owner.item, problem);
            // See `recover_arguments` for why the editor goes on.
            if !self.cx.recorder.is_on() {
                return None;
            }
        }
        let mut payload: Vec<Ty> = fields.iter().map(|it| it.ty.substitute(owner.args())).collect();
        payload.resize(written.argument_count, Ty::Unknown);
        Some(ResolvedVariant { position, payload })
    }

    /// The union or enum that `ty` must be.
    fn owner_of_variant<'t>(
        &mut self,
        written: &WrittenVariant,
        ty: &'t Ty,
    ) -> Option<&'t Applied> {
        let db = self.cx.db;
        let is_builtin_valid = ty.applied().is_some_and(|owner| owner.item.is_builtin(db, "Valid"));
        let must_be_valid = !is_builtin_valid
            && self.cx.rules.reserves_valid
            && !written.has_hash
            && matches!(written.name.text(), "Valid" | "Invalid")
            && !self.cx.is_later();
        if let Some(owner) = ty.applied()
            && owner.item.kind(db).has_variants()
            && !must_be_valid
        {
            return Some(owner);
        }
        let form = if must_be_valid { Untyped::ValidConstructor } else { written.form() };
        self.wrong_form(written.range, ty, form);
        None
    }

    pub(super) fn struct_literal(
        &mut self,
        node: &ast::StructLiteral,
        expected: Option<&Ty>,
    ) -> ExprId {
        let sigil = node.item_range().first_character();
        let head = node.name().map_or(sigil, |name| sigil.cover(name.item_range()));
        let owner = match node.name() {
            Some(name) => self.named_struct(&name, head, expected),
            None => self.expected_struct(head, expected),
        };
        let Some(owner) = owner else {
            return self.recover(node.fields().filter_map(|field| field.value()));
        };
        let values = self.field_values(node, head, &owner);
        self.add(ExprKind::Struct(values), Ty::Named(owner))
    }

    /// The struct of `$Name { ... }`.
    fn named_struct(
        &mut self,
        name: &ast::ItemRef,
        head: ItemRange,
        expected: Option<&Ty>,
    ) -> Option<Applied> {
        let item = resolve_item(self.cx, name, Wanted::Kind(ItemKind::Struct))?;
        // The literal cannot state generic arguments, so they come from the expected type.
        let owner = match expected {
            Some(Ty::Named(expected)) if expected.item == item => expected.clone(),
            _ => Applied::plain(item),
        };
        self.cx.recorder.item(name, item, &Ty::Named(owner.clone()));
        if owner.args().len() == item.info(self.cx.db).generics.len() {
            return Some(owner);
        }
        if expected != Some(&Ty::Unknown) {
            self.expected_type(None, head, Untyped::GenericStruct);
        }
        None
    }

    /// The struct of `${ ... }`.
    fn expected_struct(&mut self, head: ItemRange, expected: Option<&Ty>) -> Option<Applied> {
        let ty = self.expected_type(expected, head, Untyped::Struct);
        let owner = ty.as_struct(self.cx.db).cloned();
        if owner.is_none() {
            self.wrong_form(head, &ty, Untyped::Struct);
        }
        owner
    }

    /// The value of each field, in the order of the struct's declaration.
    fn field_values(
        &mut self,
        node: &ast::StructLiteral,
        head: ItemRange,
        owner: &Applied,
    ) -> Box<[ExprId]> {
        let signature = signature(self.cx.db, owner.item);
        let mut given: Vec<Option<ExprId>> = vec![None; signature.fields.len()];
        let mut names = UniqueNames::of("value for");
        let mut has_misspelt_field = false;
        for field in node.fields() {
            let Some(token) = field.name() else { continue };
            let Some(Member::Field(position)) = signature.member(token.text()) else {
                let problem = messages::unknown_field_in_literal(self.cx, &token, owner.item);
                has_misspelt_field |= problem.detail.is_some();
                self.cx.report_missing_from(owner.item, problem);
                self.recover(field.value());
                continue;
            };
            let ty = signature.fields[position].ty.substitute(owner.args());
            self.cx.recorder.member(&token, owner.item, Access::Write, &ty);
            names.add(self.cx, &token);
            given[position] = Some(self.check(field.value(), &ty));
        }

        let mut values = Vec::with_capacity(given.len());
        let mut missing = Vec::new();
        for (field, value) in signature.fields.iter().zip(given) {
            if value.is_none() {
                let ty = field.ty.substitute(owner.args());
                missing.push(Field { name: field.name.clone(), ty });
            }
            values.push(value.unwrap_or_else(|| self.unknown()));
        }
        // A misspelt field is one mistake, and not also a missing field.
        if !missing.is_empty() && !has_misspelt_field {
            self.cx.report(messages::missing_fields(self.cx, head, owner.item, missing));
        }
        values.into()
    }
}
