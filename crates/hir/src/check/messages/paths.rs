//! Problems with paths: one that names nothing, or one that names something which is no value.

use virdant_syntax::{
    SyntaxToken,
    ast::{self, AstNode},
};

use crate::{
    Access, Code, Detail, Edition, Item, ItemKind, ItemRange, Signal, SignalKind, Ty,
    check::{context::Context, resolve::Bundle, scope::Scope},
    diagnostic::{Problem, Site},
    find_item, signature,
    source_map::{NodeInItem, TokenInItem},
};

pub(in crate::check) fn it_outside_a_block(token: &SyntaxToken) -> Problem {
    let message = "`it` has a meaning only in the block after a declaration";
    Problem::new(Code::MisplacedStatement, token.item_range(), message)
}

pub(in crate::check) fn unknown_signal(
    cx: &Context<'_>,
    scope: &Scope,
    token: &SyntaxToken,
) -> Problem {
    let db = cx.db;
    let name = token.text();
    let noun = if cx.info.kind == ItemKind::Function { "parameter" } else { "signal" };
    let problem = Problem::new(
        Code::UnresolvedName,
        token.item_range(),
        format!("there is no {noun} `{name}`"),
    );
    if !cx.reporter.wants_suggestions() {
        return problem;
    }
    if let Some(platform) = scope.platform
        && signature(db, cx.item).member(name).is_some()
    {
        let platform = platform.name(db);
        return problem
            .help(format!("it is a port of `{platform}`: declare it in this module to use it"));
    }
    let problem = problem.suggest(name, scope.names().chain(["true", "false"]));
    if problem.help.is_none()
        && let Some(item) = find_item(db, cx.file, name)
    {
        let note = format!("this `{name}` is {}", item.kind(db).described());
        return problem.related(Site::Item(item), note);
    }
    problem
}

pub(in crate::check) fn unknown_member(
    cx: &Context<'_>,
    token: &SyntaxToken,
    bundle: &Bundle,
) -> Problem {
    let owner = bundle.definition.item;
    let noun = if bundle.is_instance() { "port" } else { "channel" };
    let message = format!("`{}` has no {noun} `{}`", owner.name(cx.db), token.text());
    let problem = Problem::new(Code::UnresolvedName, token.item_range(), message);
    cx.reporter.suggest(problem, token.text(), signature(cx.db, owner).member_names())
}

pub(in crate::check) fn not_a_port(cx: &Context<'_>, token: &SyntaxToken, module: Item) -> Problem {
    let name = token.text();
    let message = format!(
        "`{name}` is inside `{}`, and only ports can be reached from here",
        module.name(cx.db)
    );
    Problem::new(Code::PrivateAccess, token.item_range(), message)
        .related(Site::Member(module, name.into()), "declared here")
}

/// `value.member`, where `value` has the type `ty`.
pub(in crate::check) fn dot_after_value(
    cx: &Context<'_>,
    value: &SyntaxToken,
    ty: &Ty,
    member: &SyntaxToken,
    access: Access,
) -> Problem {
    let value = value.text();
    let name = member.text();
    let message = format!("`{value}` is no instance or socket, so it has no `.{name}`");
    let mut problem = Problem::new(Code::UnresolvedName, member.item_range(), message);
    let structure = ty.as_struct(cx.db);
    if structure.is_some() || cx.rules.has_methods {
        problem = problem.help(format!("a field or method follows `->`: `{value}->{name}`"));
    }
    // A field cannot be driven, so an arrow would not help in a driver's target.
    let is_field = structure.is_some_and(|it| signature(cx.db, it.item).member(name).is_some());
    if is_field && access == Access::Read {
        problem = problem.detail(Detail::FieldAfterDot);
    }
    problem
}

pub(in crate::check) fn bundle_as_a_value(path: &ast::Path, bundle: &Bundle) -> Problem {
    not_a_value(path, bundle.described()).help("name one of its signals after a `.`")
}

pub(in crate::check) fn memory_as_a_value(path: &ast::Path) -> Problem {
    not_a_value(path, "a memory").help("read one word with `[dyn address]`")
}

pub(in crate::check) fn line_as_a_value(path: &ast::Path) -> Problem {
    not_a_value(path, "a tristate line").help(format!("read it with `tap {}`", path.syntax()))
}

fn not_a_value(path: &ast::Path, what: &str) -> Problem {
    let message = format!("`{}` is {what}, not a value", path.syntax());
    Problem::new(Code::WrongKind, path.item_range(), message)
}

pub(in crate::check) fn tap_of_no_line(path: &ast::Path) -> Problem {
    let message = format!("`tap` reads a tristate line, and `{}` is none", path.syntax());
    Problem::new(Code::WrongKind, path.item_range(), message)
}

pub(in crate::check) fn not_readable(
    cx: &Context<'_>,
    range: ItemRange,
    signal: &Signal,
) -> Problem {
    let help = if signal.kind == SignalKind::Outgoing && cx.edition == Edition::E2026 {
        "declare it as `outgoing wire`"
    } else {
        "compute the value in a wire, and drive it from that"
    };
    let message = format!("`{}` is there to be driven, not read", signal.path);
    Problem::new(Code::NotReadable, range, message)
        .help(help)
        .with_severity(cx.rules.reading_a_sink)
}
