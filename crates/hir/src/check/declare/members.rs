//! An item's header, and the members of structs, unions, enums, socket definitions and functions.

use virdant_syntax::ast::{self, Declared};

use super::{EnumValues, UniqueNames, ports::declared_domain};
use crate::{
    Access, Applied, Arg, Direction, Field, GenericKind, ItemKind, Member, Name, Port, Signature,
    Symbol, Ty, Variant, Width,
    check::{
        context::Context, messages::declarations as messages, resolve::TypeResolver, scope::Scope,
    },
    item::name_of,
    source_map::NodeInItem,
};

/// Checks the item's name and generic parameters.
pub(in crate::check) fn header(cx: &mut Context<'_>, node: &ast::Item) {
    if let Some(name) = node.name() {
        let ty = own_type(cx);
        cx.recorder.name(&name, Symbol::Item(cx.item), Access::Declare, &ty);
    }
    let Some(list) = node.generic_list() else { return };
    if cx.info.is_ext || cx.info.is_export {
        cx.report(messages::generic_with_one_verilog_name(cx, list.item_range()));
    }
    let mut names = UniqueNames::of("parameter");
    for (position, (parameter, generic)) in list.params().zip(&cx.info.generics).enumerate() {
        if let Some(name) = parameter.name() {
            let symbol = Symbol::Generic(cx.item, position);
            cx.recorder.name(&name, symbol, Access::Declare, &Ty::Unknown);
            names.add(cx, &name);
        }
        if generic.kind == GenericKind::Unknown
            && let Some(kind) = parameter.kind()
        {
            cx.report(messages::unknown_kind_of_parameter(&kind));
        }
    }
}

/// The item with its own parameters as its arguments, such as `Valid[T]`.
fn own_type(cx: &Context<'_>) -> Ty {
    let mut args = Vec::new();
    for (position, generic) in cx.info.generics.iter().enumerate() {
        let name = generic.name.clone();
        args.push(match generic.kind {
            GenericKind::Nat => Arg::Nat(Width::parameter(position, name)),
            GenericKind::Type | GenericKind::Unknown => Arg::Type(Ty::parameter(position, name)),
        });
    }
    Ty::named_or_unknown(Applied::new(cx.item, args))
}

/// Resolves a type in a place where no signal or binding is in scope.
fn resolve_type(cx: &mut Context<'_>, node: Option<ast::Type>) -> Ty {
    TypeResolver::new(cx, &Scope::default()).ty(node)
}

/// The name of a field, variant or channel. `None` if it has none yet, or if it is a duplicate.
fn member_name(
    cx: &mut Context<'_>,
    names: &mut UniqueNames,
    node: &impl Declared,
    ty: &Ty,
) -> Option<Name> {
    let token = node.name()?;
    cx.recorder.member(&token, cx.item, Access::Declare, ty);
    if names.add(cx, &token) { Some(Name::new(token.text())) } else { None }
}

/// The signature of a struct.
pub(in crate::check) fn fields(cx: &mut Context<'_>, node: &ast::Item) -> Signature {
    let mut signature = Signature::default();
    let mut names = UniqueNames::of("field");
    for field in node.fields() {
        let ty = resolve_type(cx, field.ty());
        if let Some(name) = member_name(cx, &mut names, &field, &ty) {
            signature.members.insert(name.clone(), Member::Field(signature.fields.len()));
            signature.fields.push(Field { name, ty });
        }
    }
    signature
}

/// The signature of a union or an enum. A union has no `values`.
pub(in crate::check) fn variants(
    cx: &mut Context<'_>,
    node: &ast::Item,
    values: &EnumValues,
) -> Signature {
    let mut signature = Signature { enum_width: values.width, ..Signature::default() };
    let ty = own_type(cx);
    let mut names =
        UniqueNames::of(if cx.info.kind == ItemKind::Enum { "value" } else { "variant" });
    for (position, variant) in node.variants().enumerate() {
        let fields = payload(cx, &variant, position);
        if let Some(name) = member_name(cx, &mut names, &variant, &ty) {
            signature.members.insert(name.clone(), Member::Variant(signature.variants.len()));
            signature.variants.push(Variant { name, fields, value: values.literal(position) });
        }
    }
    signature
}

fn payload(cx: &mut Context<'_>, variant: &ast::Variant, variant_position: usize) -> Vec<Field> {
    let mut fields = Vec::new();
    let mut names = UniqueNames::of("parameter");
    for (position, parameter) in variant.params().enumerate() {
        let ty = resolve_type(cx, parameter.ty());
        if let Some(token) = parameter.name() {
            let symbol = Symbol::Payload(cx.item, variant_position, position);
            cx.recorder.name(&token, symbol, Access::Declare, &ty);
            if let Some(problem) = names.add_or_complain(&token) {
                cx.report(problem.with_severity(cx.rules.repeated_payload_name));
            }
        }
        fields.push(Field { name: name_of(&parameter), ty });
    }
    fields
}

/// The signature of a function.
pub(in crate::check) fn function(cx: &mut Context<'_>, node: &ast::Item) -> Signature {
    let mut signature = Signature::default();
    for parameter in node.fields() {
        if let Some(token) = parameter.name() {
            let ty = resolve_type(cx, parameter.ty());
            signature.fields.push(Field { name: token.text().into(), ty });
        }
    }
    signature.result = resolve_type(cx, node.result_type());
    signature
}

/// The signature of a socket definition.
pub(in crate::check) fn channels(cx: &mut Context<'_>, node: &ast::Item) -> Signature {
    let mut signature = Signature::default();
    let mut names = UniqueNames::of("channel");
    let mut declared = Vec::new();
    for channel in node.channels() {
        let ty = resolve_type(cx, channel.ty());
        if let Some(name) = member_name(cx, &mut names, &channel, &ty) {
            let direction = if channel.is_forward() { Direction::Out } else { Direction::In };
            let domain = declared_domain(&channel, channel.on());
            signature.members.insert(name.clone(), Member::Port(signature.ports.len()));
            signature.ports.push(Port { domain, ..Port::new(name, ty, direction) });
            declared.push(channel);
        }
    }
    // A clause may name a channel that is declared further down.
    for (position, channel) in declared.iter().enumerate() {
        channel_clauses(cx, &mut signature, position, channel);
    }
    signature
}

fn channel_clauses(
    cx: &mut Context<'_>,
    signature: &mut Signature,
    position: usize,
    channel: &ast::Channel,
) {
    if let Some(ast::Expr::Path(clock)) = channel.on().and_then(|on| on.clock()) {
        resolve_channel(cx, signature, &clock);
    }
    let Some(clause) = channel.depends() else { return };
    for path in clause.paths() {
        let Some(other) = resolve_channel(cx, signature, &path) else {
            cx.report(messages::unknown_channel(&path));
            continue;
        };
        if signature.ports[other].direction == signature.ports[position].direction {
            cx.report(messages::depends_on_same_direction(path.item_range()));
        } else {
            signature.ports[position].depends_on.push(other);
        }
    }
}

/// The position of the channel of the same socket definition that `path` names.
fn resolve_channel(cx: &mut Context<'_>, signature: &Signature, path: &ast::Path) -> Option<usize> {
    if path.segments().count() != 1 {
        return None;
    }
    let token = path.segments().next()?;
    let Member::Port(position) = signature.member(token.text())? else { return None };
    cx.recorder.member(&token, cx.item, Access::Read, &signature.ports[position].ty);
    Some(position)
}
