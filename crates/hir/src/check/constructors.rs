//! Variants, enumerants and struct literals.

use virdant_syntax::{
    SyntaxKind, SyntaxToken, TextRange,
    ast::{self, ArgList, AstNode},
};

use super::{Checker, calls::wrong_count, members::Taken, names::Wanted};
use crate::{
    Access, Applied, Arg, Code, Detail, ExprId, ExprKind, Field, ItemKind, Member, Ty,
    diagnostic::{Problem, Site, quoted_list},
    find_item, signature,
};

/// `#name` or `@name(...)`, in an expression or a pattern.
pub(super) struct Spelled {
    pub(super) name: SyntaxToken,
    pub(super) has_hash: bool,
    pub(super) arguments: usize,
    pub(super) range: TextRange,
}

impl Checker<'_> {
    /// The `e` of `@Valid(e)`, which is the one constructor that can infer its type.
    pub(super) fn wrapped_value(&self, node: &ast::Constructor) -> Option<ast::Expr> {
        let is_valid =
            self.rules.builtins_first.contains(&"Valid") && node.name()?.text() == "Valid";
        let [only] = <[ast::Expr; 1]>::try_from(ArgList::collect(node.arg_list())).ok()?;
        is_valid.then_some(only)
    }

    pub(super) fn constructor(&mut self, node: &ast::Constructor, expected: Option<&Ty>) -> ExprId {
        let (args, range) = (ArgList::collect(node.arg_list()), node.range());
        let Some(name) = node.name() else { return self.skim(args) };
        let spelled =
            Spelled { has_hash: node.has(SyntaxKind::Hash), arguments: args.len(), range, name };
        if let Some(value) = expected
            .is_none()
            .then(|| self.wrapped_value(node))
            .flatten()
            .filter(|value| self.infers(value))
        {
            let value = self.infer(Some(value));
            let valid = find_item(self.db, self.db.library().builtin, "Valid");
            let ty = valid
                .and_then(|valid| self.apply(valid, vec![Arg::Type(self.ty(value))], range))
                .map_or(Ty::Unknown, Ty::Named);
            let Some((position, _)) = self.variant(&spelled, &ty) else { return self.unknown() };
            return self.add(ExprKind::Variant(position, [value].into()), ty);
        }
        let ty = self.expected_type(
            expected,
            range,
            if spelled.has_hash { "an enumerant" } else { "a variant" },
        );
        let Some((position, payload)) = self.variant(&spelled, &ty) else { return self.skim(args) };
        let args =
            args.into_iter().zip(&payload).map(|(arg, ty)| self.check(Some(arg), ty)).collect();
        self.add(ExprKind::Variant(position, args), ty)
    }

    /// The position of a variant in `ty`, and the types of its payload.
    pub(super) fn variant(&mut self, spelled: &Spelled, ty: &Ty) -> Option<(usize, Vec<Ty>)> {
        let (db, name, range) = (self.db, spelled.name.text(), spelled.name.text_range());
        let means_valid =
            self.rules.reserves_valid && !spelled.has_hash && matches!(name, "Valid" | "Invalid");
        let owner = ty.applied().filter(|owner| {
            owner.item.kind(db).has_variants()
                && (!means_valid || owner.item.is_builtin(db, "Valid"))
        });
        let Some(owner) = owner else {
            let what = if spelled.has_hash { "an enumerant" } else { "a variant" };
            self.wrong_form(
                spelled.range,
                ty,
                if means_valid { "a constructor of the builtin `Valid`" } else { what },
            );
            return None;
        };
        let signature = signature(db, owner.item);
        let is_enum = owner.item.kind(db) == ItemKind::Enum;
        let position = if let Some(Member::Variant(position)) = signature.member(name) {
            Some(position)
        } else {
            None
        };
        if position.is_some() {
            self.record_member(&spelled.name, Access::Read, ty, owner.item);
        }
        let takes_hash = is_enum
            && position.is_none_or(|position| signature.variants[position].fields.is_empty());
        if spelled.has_hash != takes_hash && !self.rules.mixes_sigils {
            self.wrong_sigil(spelled, ty, is_enum);
            return None;
        }
        let noun = if is_enum { "enumerant" } else { "variant" };
        let Some(position) = position else {
            let problem = Problem::new(
                Code::UnknownMember,
                range,
                format!("`{}` has no {noun} `{name}`", self.show(ty)),
            );
            let names = signature.variants.iter().map(|variant| variant.name.as_str());
            self.report_lack(
                owner.item,
                self.list_or_suggest(problem, name, &format!("{noun}s"), names),
            );
            return None;
        };
        let fields = &signature.variants[position].fields;
        if fields.len() != spelled.arguments {
            let problem = wrong_count(name, fields.len(), spelled.arguments, spelled.range);
            self.report_lack(
                owner.item,
                problem.related(Site::Member(owner.item, name.into()), "declared here"),
            );
            // The list may be half typed, and editor features need the types of what is there.
            if self.goal != super::Goal::Index {
                return None;
            }
        }
        let payload = fields.iter().map(|field| field.ty.substitute(owner.args()));
        Some((
            position,
            payload.chain(std::iter::repeat(Ty::Unknown)).take(spelled.arguments).collect(),
        ))
    }

    fn wrong_sigil(&mut self, spelled: &Spelled, ty: &Ty, is_enum: bool) {
        let code = if self.rules.wrong_sigil_is_unknown {
            Code::UnknownMember
        } else {
            Code::TypeMismatch
        };
        let (kind, sigil) = if is_enum { ("an enum", '#') } else { ("a union", '@') };
        let problem = Problem::new(
            code,
            spelled.range,
            format!("`{}` is {kind}, so its values start with `{sigil}`", self.show(ty)),
        );
        let owner = if is_enum { crate::ItemKind::Enum } else { crate::ItemKind::Union };
        self.report(if spelled.arguments == 0 {
            problem.detail(Detail::WrongSigil { owner, name: spelled.name.text().into() })
        } else {
            problem
        });
    }

    pub(super) fn struct_literal(
        &mut self,
        node: &ast::StructLiteral,
        expected: Option<&Ty>,
    ) -> ExprId {
        let sigil = TextRange::at(node.range().start(), 1.into());
        let head = node.name().map_or(sigil, |name| sigil.cover(name.range()));
        let Some(owner) = self.struct_of(node, head, expected) else {
            return self.skim(node.fields().filter_map(|field| field.value()));
        };
        let signature = signature(self.db, owner.item);
        let field_type = |position: usize| signature.fields[position].ty.substitute(owner.args());
        let mut values = vec![None; signature.fields.len()];
        let mut taken = Taken::default();
        let mut has_unknown = false;
        for (token, value) in node.fields().filter_map(|field| Some((field.name()?, field.value())))
        {
            let Some(Member::Field(position)) = signature.member(token.text()) else {
                let message =
                    format!("`{}` has no field `{}`", owner.item.name(self.db), token.text());
                let names = signature.fields.iter().map(|field| field.name.as_str());
                let problem = self.list_or_suggest(
                    Problem::new(Code::UnknownMember, token.text_range(), message),
                    token.text(),
                    "fields",
                    names,
                );
                // A misspelt field is one mistake, not also a missing field.
                has_unknown |= problem.detail.is_some();
                self.report_lack(owner.item, problem);
                self.skim(value);
                continue;
            };
            self.record_member(&token, Access::Write, &field_type(position), owner.item);
            self.body.problems.extend(taken.take(&token, "value for").err());
            values[position] = Some(self.check(value, &field_type(position)));
        }
        let missing = (0..values.len()).filter(|&position| values[position].is_none());
        let missing: Vec<Field> = missing
            .map(|position| Field {
                name: signature.fields[position].name.clone(),
                ty: field_type(position),
            })
            .collect();
        if !missing.is_empty() && !has_unknown {
            let message = format!(
                "this `{}` lacks {}",
                owner.item.name(self.db),
                quoted_list(missing.iter().map(|field| &field.name))
            );
            self.report(
                Problem::new(Code::MissingField, head, message)
                    .detail(Detail::MissingFields(missing)),
            );
        }
        let values =
            values.into_iter().map(|value| value.unwrap_or_else(|| self.unknown())).collect();
        self.add(ExprKind::Struct(values), Ty::Named(owner))
    }

    fn struct_of(
        &mut self,
        node: &ast::StructLiteral,
        head: TextRange,
        expected: Option<&Ty>,
    ) -> Option<Applied> {
        let Some(name) = node.name() else {
            let ty = self.expected_type(expected, head, "a struct literal");
            let owner =
                ty.applied().filter(|owner| owner.item.kind(self.db) == ItemKind::Struct).cloned();
            if owner.is_none() {
                self.wrong_form(head, &ty, "a struct literal");
            }
            return owner;
        };
        let item = self.item_named(&name, Wanted::Kind(ItemKind::Struct))?;
        // A generic struct of a 2026 package gets its arguments from the expected type.
        let owner = expected
            .and_then(Ty::applied)
            .filter(|owner| owner.item == item)
            .cloned()
            .unwrap_or(Applied::plain(item));
        self.record_item(&name, item, &Ty::Named(owner.clone()));
        if owner.args().len() != item.info(self.db).generics.len() {
            self.expected_type(
                expected.filter(|ty| ty.is_unknown()),
                head,
                "a literal of a generic struct",
            );
            return None;
        }
        Some(owner)
    }
}
