//! Modules, types and functions that contain themselves.

use std::collections::{VecDeque, hash_map::Entry};

use rustc_hash::{FxHashMap, FxHashSet};
use virdant_syntax::{
    SyntaxKind,
    ast::{self, AstNode},
};

use crate::{
    Code, Db, FxIndexSet, Item, ItemKind, ItemRange, STACK_SIZE,
    declarations::{declarations, may_have_instances},
    diagnostic::{Problem, Site, quoted_list},
    lookup_item, rules,
    source_map::NodeInItem,
};

/// The most items of a cycle that a message names.
const MAX_STEPS_SHOWN: usize = 8;

/// A place where an item makes another one part of itself.
struct Mention {
    range: ItemRange,
    target: Item,
}

/// In source order. They are read from the syntax, since checking a body needs the widths of types,
/// and those can be worked out only once it is known that no type holds itself.
fn mentions(db: &dyn Db, item: Item) -> Vec<Mention> {
    let Some(node) = item.node(db) else { return Vec::new() };
    let names = match item.kind(db) {
        ItemKind::Module if may_have_instances(&node) => instantiated_names(&node),
        ItemKind::Function => names_directly_in(&node, SyntaxKind::Call),
        kind if kind.is_type() => names_directly_in(&node, SyntaxKind::Type),
        _ => Vec::new(),
    };
    let mut mentions = Vec::new();
    for name in names {
        if let Some(target) = resolve(db, item, &name)
            && can_hold(item.kind(db), target.kind(db))
        {
            mentions.push(Mention { range: name.item_range(), target });
        }
    }
    mentions
}

fn instantiated_names(module: &ast::Item) -> Vec<ast::ItemRef> {
    let mut names = Vec::new();
    for declaration in declarations(module) {
        if declaration.node.syntax().kind() == SyntaxKind::Instance {
            names.extend(declaration.node.ty().and_then(|ty| ty.item_ref()));
        }
    }
    names
}

/// The item names whose parent node is of this kind.
fn names_directly_in(item: &ast::Item, kind: SyntaxKind) -> Vec<ast::ItemRef> {
    let parents = item.syntax().descendants().filter(|node| node.kind() == kind);
    parents.flat_map(|parent| parent.children().filter_map(ast::ItemRef::cast)).collect()
}

fn resolve(db: &dyn Db, item: Item, name: &ast::ItemRef) -> Option<Item> {
    let package = name.package();
    let token = name.name()?;
    if package.is_none() && item.info(db).generic_named(token.text()).is_some() {
        return None;
    }
    lookup_item(db, item.file(db), package.as_ref().map(|package| package.text()), token.text())
}

fn can_hold(outer: ItemKind, inner: ItemKind) -> bool {
    inner != ItemKind::BuiltinType && (inner == outer || (inner.is_type() && outer.is_type()))
}

/// The modules that a module instantiates, the types that a type holds, or the functions that a
/// function calls. Each is listed once.
#[salsa::tracked(returns(deref))]
pub fn references(db: &dyn Db, item: Item) -> Vec<Item> {
    let targets: FxIndexSet<Item> = mentions(db, item).iter().map(|it| it.target).collect();
    targets.into_iter().collect()
}

/// Whether following references from this item never ends.
///
/// salsa panics if a query calls itself, unless the query says what to answer then. Every query that
/// recurses over items asks this one first, so this is the only one that needs such an answer.
#[salsa::tracked(returns(copy), cycle_result = answer_in_a_cycle)]
pub(crate) fn reaches_cycle(db: &dyn Db, item: Item) -> bool {
    references(db, item).iter().any(|&target| descend(|| reaches_cycle(db, target)))
}

fn answer_in_a_cycle(_: &dyn Db, _: salsa::Id, _: Item) -> bool {
    true
}

/// Takes one step down a chain of items. The chain may be of any length, so the stack grows when
/// what is left might not be enough for the deepest syntax tree.
pub(crate) fn descend<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_SIZE / 4, STACK_SIZE, step)
}

#[salsa::tracked]
pub(crate) fn recursion_problems(db: &dyn Db, item: Item) -> Vec<Problem> {
    if !reaches_cycle(db, item) {
        return Vec::new();
    }
    // A cycle that is reported only once belongs to its first item, by package and then position.
    let reports_every_step = rules(db, item.file(db)).reports_whole_cycle;
    let order = |item: Item| (item.file(db).name(db), item.position(db));
    let next_steps = ways_back(db, item, |other| reports_every_step || order(other) > order(item));

    let mut reported = FxHashSet::default();
    let mut problems = Vec::new();
    for mention in mentions(db, item) {
        let is_on_a_cycle = next_steps.contains_key(&mention.target);
        if is_on_a_cycle && (reported.insert(mention.target) || reports_every_step) {
            problems.push(report(db, item, &mention, &next_steps));
        }
    }
    problems
}

/// The items on some cycle through `item`, each with its next step on a shortest way back to `item`.
/// A cycle counts only if `may_pass` accepts all its other items.
fn ways_back(db: &dyn Db, item: Item, may_pass: impl Fn(Item) -> bool) -> FxHashMap<Item, Item> {
    // Go forwards from the item, and note who refers to each item that is reached.
    let mut users: FxHashMap<Item, Vec<Item>> = FxHashMap::default();
    let mut pending = vec![item];
    while let Some(user) = pending.pop() {
        for &target in references(db, user) {
            if target != item && !may_pass(target) {
                continue;
            }
            if target != item && !users.contains_key(&target) {
                pending.push(target);
            }
            users.entry(target).or_default().push(user);
        }
    }
    // Then go backwards, nearest first.
    let mut next_steps = FxHashMap::default();
    let mut queue = VecDeque::from([item]);
    while let Some(target) = queue.pop_front() {
        for &user in users.get(&target).into_iter().flatten() {
            if let Entry::Vacant(entry) = next_steps.entry(user) {
                entry.insert(target);
                queue.push_back(user);
            }
        }
    }
    next_steps
}

fn report(
    db: &dyn Db,
    item: Item,
    mention: &Mention,
    next_steps: &FxHashMap<Item, Item>,
) -> Problem {
    let mut steps = Vec::new();
    let mut step = mention.target;
    while step != item && steps.len() < MAX_STEPS_SHOWN {
        steps.push(step);
        step = next_steps[&step];
    }
    let verb = match item.kind(db) {
        ItemKind::Function => "calls",
        ItemKind::Module => "instantiates",
        _ => "contains",
    };
    let mut message = format!("`{}` {verb} itself", item.name(db));
    if !steps.is_empty() {
        let names = steps.iter().map(|step| step.display(db, Some(item.file(db))));
        message += &format!(", through {}", quoted_list(names));
    }
    let mut problem = Problem::new(Code::RecursiveDefinition, mention.range, message);
    for step in steps {
        let note = format!("`{}` {verb} `{}`", step.name(db), next_steps[&step].name(db));
        problem = problem.related(Site::Item(step), note);
    }
    problem
}
