//! Problems with fields, methods and variants, and with the number of arguments.

use virdant_syntax::SyntaxToken;

use crate::{
    Code, Detail, Field, Item, ItemKind, ItemRange, Member, Ty,
    builtins::{Function, Method, MethodSignature},
    check::{context::Context, expressions::WrittenVariant},
    diagnostic::{Problem, Site, counted, quoted_list},
    signature,
    source_map::TokenInItem,
};

pub(in crate::check) fn unknown_field(cx: &Context<'_>, name: &SyntaxToken, ty: &Ty) -> Problem {
    let message = format!("a `{}` has no field `{}`", cx.show(ty), name.text());
    Problem::new(Code::UnknownMember, name.item_range(), message)
}

pub(in crate::check) fn unknown_field_of_struct(
    cx: &Context<'_>,
    name: &SyntaxToken,
    ty: &Ty,
    owner: Item,
) -> Problem {
    with_fields(cx, unknown_field(cx, name, ty), name, owner)
}

pub(in crate::check) fn unknown_field_in_literal(
    cx: &Context<'_>,
    name: &SyntaxToken,
    owner: Item,
) -> Problem {
    let message = format!("`{}` has no field `{}`", owner.name(cx.db), name.text());
    with_fields(cx, Problem::new(Code::UnknownMember, name.item_range(), message), name, owner)
}

fn with_fields(cx: &Context<'_>, problem: Problem, name: &SyntaxToken, owner: Item) -> Problem {
    let fields = signature(cx.db, owner).fields.iter().map(|field| field.name.as_str());
    cx.reporter.suggest_or_list(problem, name.text(), "fields", fields)
}

pub(in crate::check) fn missing_fields(
    cx: &Context<'_>,
    range: ItemRange,
    owner: Item,
    missing: Vec<Field>,
) -> Problem {
    let names = quoted_list(missing.iter().map(|field| &field.name));
    Problem::new(Code::MissingField, range, format!("this `{}` lacks {names}", owner.name(cx.db)))
        .detail(Detail::MissingFields(missing))
}

pub(in crate::check) fn uncalled_method(cx: &Context<'_>, name: &SyntaxToken, ty: &Ty) -> Problem {
    let method = name.text();
    unknown_field(cx, name, ty)
        .help(format!("`{method}` is a method: call it with `{method}(...)`"))
        .detail(Detail::UncalledMethod)
}

pub(in crate::check) fn unknown_method(
    cx: &Context<'_>,
    token: &SyntaxToken,
    ty: &Ty,
    given: usize,
) -> Problem {
    let name = token.text();
    if let Ty::Named(owner) = ty
        && let Some(Member::Field(_)) = signature(cx.db, owner.item).member(name)
    {
        return called_field(cx, token, ty, given);
    }
    let message = format!("a `{}` has no method `{name}`", cx.show(ty));
    let problem = Problem::new(Code::UnknownMember, token.item_range(), message);
    if name == "get" && matches!(ty, Ty::Word(_)) {
        return problem.help("`get` needs a width that is a power of two");
    }
    let methods: Vec<&str> = Method::of(cx.db, ty).map(|(method, _)| method.name).collect();
    cx.reporter.suggest_or_list(problem, name, "methods", methods.into_iter())
}

fn called_field(cx: &Context<'_>, name: &SyntaxToken, ty: &Ty, given: usize) -> Problem {
    let message = format!("`{}` is a field of `{}`, not a method", name.text(), cx.show(ty));
    let problem = Problem::new(Code::UnknownMember, name.item_range(), message)
        .help("read it without parentheses");
    if given == 0 { problem.detail(Detail::CalledField) } else { problem }
}

pub(in crate::check) fn unknown_variant(
    cx: &Context<'_>,
    name: &SyntaxToken,
    ty: &Ty,
    owner: Item,
) -> Problem {
    let noun = if owner.kind(cx.db) == ItemKind::Enum { "enumerant" } else { "variant" };
    let message = format!("`{}` has no {noun} `{}`", cx.show(ty), name.text());
    let problem = Problem::new(Code::UnknownMember, name.item_range(), message);
    let variants = signature(cx.db, owner).variants.iter().map(|variant| variant.name.as_str());
    cx.reporter.suggest_or_list(problem, name.text(), &format!("{noun}s"), variants)
}

pub(in crate::check) fn wrong_sigil(
    cx: &Context<'_>,
    written: &WrittenVariant,
    ty: &Ty,
    kind: ItemKind,
) -> Problem {
    let code =
        if cx.rules.wrong_sigil_is_unknown { Code::UnknownMember } else { Code::TypeMismatch };
    let sigil = if kind == ItemKind::Enum { '#' } else { '@' };
    let message =
        format!("`{}` is {}, so its values start with `{sigil}`", cx.show(ty), kind.described());
    let problem = Problem::new(code, written.range, message);
    if written.argument_count > 0 {
        return problem;
    }
    problem.detail(Detail::WrongSigil { owner: kind, name: written.name.text().into() })
}

pub(in crate::check) fn variant_arguments(
    written: &WrittenVariant,
    owner: Item,
    wanted: usize,
) -> Problem {
    let name = written.name.text();
    wrong_count(written.range, name, wanted, written.argument_count)
        .related(Site::Member(owner, name.into()), "declared here")
}

pub(in crate::check) fn method_arguments(
    cx: &Context<'_>,
    name: &SyntaxToken,
    method: &Method,
    signature: &MethodSignature,
    given: usize,
) -> Problem {
    let wanted = signature.parameter.as_slice().len();
    wrong_count(name.item_range(), method.name, wanted, given)
        .help(format!("it is `{}`", method.display(cx.db, signature, cx.file)))
}

pub(in crate::check) fn builtin_arguments(
    name: &SyntaxToken,
    function: &Function,
    given: usize,
) -> Problem {
    wrong_count(name.item_range(), function.name, function.parameters.len(), given)
        .help(format!("it is `{}`", function.display()))
}

pub(in crate::check) fn function_arguments(
    cx: &Context<'_>,
    range: ItemRange,
    function: Item,
    given: usize,
) -> Problem {
    let wanted = signature(cx.db, function).fields.len();
    wrong_count(range, function.name(cx.db), wanted, given)
        .related(Site::Item(function), "declared here")
}

fn wrong_count(range: ItemRange, name: &str, wanted: usize, given: usize) -> Problem {
    let verb = if given == 1 { "is" } else { "are" };
    let message =
        format!("`{name}` takes {}, but {given} {verb} given", counted(wanted, "argument"));
    Problem::new(Code::ArgumentCount, range, message)
}
