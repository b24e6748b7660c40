//! Modules, types and functions that contain themselves.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use virdant_syntax::{
    SyntaxKind, TextRange,
    ast::{self, AstNode},
};

use crate::{
    Code, Db, Item, ItemKind, STACK_SIZE,
    check::{declarations, lookup_item},
    diagnostic::{Problem, Site},
    dialect,
};

/// Each mention of an item that becomes part of this one, in source order.
fn mentions(db: &dyn Db, item: Item) -> Vec<(TextRange, Item)> {
    let Some(node) = item.node(db) else { return Vec::new() };
    let (info, file) = (item.info(db), item.file(db));
    let written = |parent: SyntaxKind| {
        let all = node.syntax().descendants().filter_map(ast::ItemRef::cast);
        all.filter(|name| name.syntax().parent().is_some_and(|above| above.kind() == parent))
            .collect()
    };
    let names: Vec<ast::ItemRef> = match info.kind {
        ItemKind::Module => {
            let instances = declarations(&node)
                .into_iter()
                .filter(|found| found.node.syntax().kind() == SyntaxKind::Instance);
            instances.filter_map(|found| found.node.ty()?.item_ref()).collect()
        }
        ItemKind::Function => written(SyntaxKind::Call),
        kind if kind.is_type() => written(SyntaxKind::Type),
        _ => Vec::new(),
    };
    let resolve = |name: ast::ItemRef| {
        let (package, token) = (name.package(), name.name()?);
        if package.is_none() && info.generics.iter().any(|generic| generic.name == token.text()) {
            return None;
        }
        let target =
            lookup_item(db, file, package.as_ref().map(|package| package.text()), token.text())?;
        let kind = target.kind(db);
        (kind != ItemKind::BuiltinType
            && (kind == info.kind || (kind.is_type() && info.kind.is_type())))
        .then(|| (name.range(), target))
    };
    names.into_iter().filter_map(resolve).collect()
}

/// The modules that a module instantiates, the types that a type holds, or the functions that a function calls.
#[salsa::tracked(returns(deref))]
pub fn references(db: &dyn Db, item: Item) -> Vec<Item> {
    let mut seen = FxHashSet::default();
    mentions(db, item)
        .into_iter()
        .map(|(_, target)| target)
        .filter(|target| seen.insert(*target))
        .collect()
}

/// Whether following references from here never ends. Every query that recurses over items asks this first, so this
/// is the only one that salsa ever finds in a cycle.
#[salsa::tracked(returns(copy), cycle_result = in_cycle)]
pub(crate) fn reaches_cycle(db: &dyn Db, item: Item) -> bool {
    references(db, item).iter().any(|&target| descend(|| reaches_cycle(db, target)))
}

/// Takes one step down a chain of items, which may be any length, with stack enough for the deepest syntax tree.
pub(crate) fn descend<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_SIZE / 4, STACK_SIZE, step)
}

fn in_cycle(_: &dyn Db, _: salsa::Id, _: Item) -> bool {
    true
}

/// The items on some cycle through `item`, each with its next step on a shortest way back. Only the cycles count
/// whose other items `may_pass`.
fn ways_back(db: &dyn Db, item: Item, may_pass: impl Fn(Item) -> bool) -> FxHashMap<Item, Item> {
    let mut users: FxHashMap<Item, Vec<Item>> = FxHashMap::default();
    let mut pending = vec![item];
    while let Some(user) = pending.pop() {
        for &target in
            references(db, user).iter().filter(|&&target| target == item || may_pass(target))
        {
            let known = users.entry(target).or_default();
            known.push(user);
            if known.len() == 1 && target != item {
                pending.push(target);
            }
        }
    }
    let mut next = FxHashMap::default();
    let mut queue = VecDeque::from([item]);
    while let Some(target) = queue.pop_front() {
        for &user in users.get(&target).into_iter().flatten() {
            next.entry(user).or_insert_with(|| {
                queue.push_back(user);
                target
            });
        }
    }
    next
}

#[salsa::tracked]
pub(crate) fn recursion_problems(db: &dyn Db, item: Item) -> Vec<Problem> {
    const STEPS_SHOWN: usize = 8;
    if !reaches_cycle(db, item) {
        return Vec::new();
    }
    let file = item.file(db);
    let reports_all = dialect(db, file).rules().reports_whole_cycle;
    // A cycle's first reference is in its first item.
    let order = |item: Item| (item.file(db).name(db), item.position(db));
    let next = ways_back(db, item, |other| reports_all || order(other) > order(item));
    let mut on_cycle: Vec<_> =
        mentions(db, item).into_iter().filter(|(_, target)| next.contains_key(target)).collect();
    let mut seen = FxHashSet::default();
    on_cycle.retain(|(_, target)| seen.insert(*target) || reports_all);
    let verb = match item.kind(db) {
        ItemKind::Function => "calls",
        ItemKind::Module => "instantiates",
        _ => "contains",
    };
    let report = |(range, target): (TextRange, Item)| {
        let steps = std::iter::successors(Some(target), |step| next.get(step).copied());
        let steps: Vec<Item> = steps.take_while(|step| *step != item).take(STEPS_SHOWN).collect();
        let route = match steps.is_empty() {
            true => String::new(),
            false => format!(
                ", through {}",
                crate::diagnostic::quoted_list(
                    steps.iter().map(|step| step.display(db, Some(file)))
                )
            ),
        };
        let problem = Problem::new(
            Code::RecursiveDefinition,
            range,
            format!("`{}` {verb} itself{route}", item.name(db)),
        );
        steps.into_iter().fold(problem, |problem, step| {
            problem.related(
                Site::Item(step),
                format!("`{}` {verb} `{}`", step.name(db), next[&step].name(db)),
            )
        })
    };
    on_cycle.into_iter().map(report).collect()
}
