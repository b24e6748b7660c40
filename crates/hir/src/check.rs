//! Checking one item: from its syntax to its [`Signature`] and its [`Body`].
//!
//! The work is split by job. Each part in this list uses only those above it, except that a block
//! of statements can stand where a value is due.
//!
//! | Module | Job |
//! | --- | --- |
//! | `messages` | Words each problem. |
//! | `reporter`, `recorder`, `builder` | Collect the problems, the uses of names, and the body. |
//! | `scope` | Knows which signals and bindings a bare name can mean. |
//! | `resolve` | Finds what the names of items, types and signals mean. |
//! | `declare` | Turns declarations into a signature, or into a body's components and signals. |
//! | `expressions` | Gives each expression its type. |
//! | `statements` | Checks drivers, links and clauses. |

mod builder;
mod context;
mod declare;
mod expressions;
mod messages;
mod recorder;
mod reporter;
mod resolve;
mod scope;
mod statements;

use std::sync::Arc;

pub(crate) use expressions::Inference;
pub(crate) use resolve::written_width;
use virdant_syntax::ast;

use self::{
    builder::BodyBuilder, context::Context, declare::EnumValues, expressions::ExprChecker,
    recorder::Recorder, reporter::Reporter, scope::Scope, statements::StatementChecker,
};
use crate::{
    Body, Db, Item, ItemKind, Signature, SourceMap, conditions::Obligation,
    declarations::declarations, diagnostic::Problem, uses::Uses,
};

/// Reruns when the item's text changes. What depends on it reruns only if the result differs.
#[salsa::tracked]
pub fn signature(db: &dyn Db, item: Item) -> Signature {
    let _span = tracing::debug_span!("signature").entered();
    let Some(node) = item.node(db) else { return Signature::default() };
    // Problems in the declarations are reported once, when the whole item is checked.
    let cx = &mut Context::new(db, item, Reporter::off(), Recorder::off());
    let mut signature = match cx.info.kind {
        ItemKind::Module | ItemKind::Platform => declare::ports(cx, &node),
        ItemKind::Struct => declare::fields(cx, &node),
        ItemKind::Union => declare::variants(cx, &node, &EnumValues::default()),
        ItemKind::Enum => {
            let values = EnumValues::read(cx, &node);
            declare::variants(cx, &node, &values)
        }
        ItemKind::Socket => declare::channels(cx, &node),
        ItemKind::Function => declare::function(cx, &node),
        ItemKind::BuiltinType => Signature::default(),
    };
    signature.shrink_to_fit();
    signature
}

/// All that checking an item gives.
#[derive(Default)]
pub(crate) struct Checked {
    body: Arc<Body>,
    source_map: SourceMap,
    pub(crate) obligations: Vec<Obligation>,
    pub(crate) problems: Vec<Problem>,
}

/// Reruns when the item's text changes, or the signature of an item that it names. It holds
/// offsets, so nearly every rerun changes it, and comparing the results would be wasted.
#[salsa::tracked(no_eq)]
pub(crate) fn checked(db: &dyn Db, item: Item) -> Checked {
    let _span = tracing::debug_span!("check item").entered();
    let Some(node) = item.node(db) else { return Checked::default() };
    let mut cx = Context::new(db, item, Reporter::on(), Recorder::off());
    let (body, source_map) = check_item(&mut cx, &node).finish();
    Checked {
        body: Arc::new(body),
        source_map,
        obligations: cx.obligations,
        problems: cx.reporter.finish(),
    }
}

/// What reads only this does not rerun after an edit that just moves text inside the item.
#[salsa::tracked(returns(deref))]
pub fn body(db: &dyn Db, item: Item) -> Arc<Body> {
    checked(db, item).body.clone()
}

pub fn source_map(db: &dyn Db, item: Item) -> &SourceMap {
    &checked(db, item).source_map
}

/// Checks the item again, and records every name and type. Only editor features need those, and
/// keeping them for a whole workspace would double its memory. The capacity is a guess: the items
/// of a few large files.
#[salsa::tracked(lru = 1024)]
pub(crate) fn uses(db: &dyn Db, item: Item) -> Uses {
    let _span = tracing::debug_span!("uses").entered();
    match item.node(db) {
        Some(node) => check_draft(db, item, &node).uses,
        None => Uses::default(),
    }
}

/// An item as the editor sees it. Its signals and locals have the same ids as in [`body`].
#[derive(Default)]
pub(crate) struct CheckedDraft {
    pub(crate) body: Body,
    pub(crate) source_map: SourceMap,
    pub(crate) uses: Uses,
}

/// Checks `node` as if it were the text of `item`, and stores nothing. Completion tries out a name
/// in this way. The ranges are those of the node's own tree.
pub(crate) fn check_draft(db: &dyn Db, item: Item, node: &ast::Item) -> CheckedDraft {
    let mut cx = Context::new(db, item, Reporter::off(), Recorder::on());
    let (body, source_map) = check_item(&mut cx, node).finish();
    CheckedDraft { body, source_map, uses: cx.recorder.finish() }
}

fn check_item(cx: &mut Context<'_>, node: &ast::Item) -> BodyBuilder {
    declare::header(cx, node);
    match cx.info.kind {
        ItemKind::Module | ItemKind::Platform => return check_module(cx, node),
        ItemKind::Function => return check_function(cx, node),
        ItemKind::Enum => return check_enum(cx, node),
        // These have no body. They are declared again only for their problems and their names.
        ItemKind::Struct => _ = declare::fields(cx, node),
        ItemKind::Union => _ = declare::variants(cx, node, &EnumValues::default()),
        ItemKind::Socket => _ = declare::channels(cx, node),
        ItemKind::BuiltinType => {}
    }
    BodyBuilder::default()
}

/// A statement may name a signal that is declared further down, so the declarations come first.
fn check_module(cx: &mut Context<'_>, node: &ast::Item) -> BodyBuilder {
    let declarations = declarations(node);
    let mut scope = Scope::default();
    let mut builder = BodyBuilder::for_declarations(declarations.len());
    declare::components(cx, &mut scope, &mut builder, node, &declarations);
    let mut exprs = ExprChecker::new(cx, scope, builder);
    StatementChecker::new(&mut exprs).module(node, &declarations);
    exprs.finish()
}

fn check_function(cx: &mut Context<'_>, node: &ast::Item) -> BodyBuilder {
    let mut exprs = ExprChecker::new(cx, Scope::default(), BodyBuilder::default());
    exprs.function(node);
    exprs.finish()
}

fn check_enum(cx: &mut Context<'_>, node: &ast::Item) -> BodyBuilder {
    let values = EnumValues::read(cx, node);
    let mut exprs = ExprChecker::new(cx, Scope::default(), BodyBuilder::default());
    exprs.enum_values(&values);
    let builder = exprs.finish();
    declare::variants(cx, node, &values);
    builder
}
