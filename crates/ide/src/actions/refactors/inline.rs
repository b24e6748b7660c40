//! Inlining a wire: each read becomes the wire's value, and the wire is removed.
//!
//! ```text
//! wire sum : Word[8]
//! sum := a + b
//! y := sum[0]          y := (a + b)[0]
//! ```

use rustc_hash::FxHashSet;
use virdant_hir::{
    Access, SignalKind, Symbol,
    semantics::{CheckedItem, Signal},
};
use virdant_syntax::{
    SyntaxKind, TextRange,
    ast::{self, AstNode},
    edit::{Editor, all_tokens},
};

use crate::actions::{
    Action, ActionKind, Change, Source,
    expressions::{for_module_level, substitute, without_parentheses},
};

pub(super) fn wire(source: &Source<'_>, selection: TextRange) -> Option<Action> {
    let name = source.selected_token(selection, SyntaxKind::Ident)?;
    let module = source.item_around(name.text_range())?;
    let wire = module.occurrence_of(&name)?.signal()?;
    if wire.kind() != SignalKind::Wire {
        return None;
    }
    let uses = WireUses::find(source, module, wire)?;
    if !uses.can_be_inlined(source) || is_named_in_unparsed_text(source, module, wire.path()) {
        return None;
    }

    let driven = without_parentheses(uses.driver.value()?);
    let mut value = for_module_level(source, &driven)?;
    if is_captured(source, module, &driven, &uses.reads) {
        return None;
    }
    let value_type = source.type_of(&driven)?;
    if !value_type.fits(wire.ty()) {
        return None;
    }
    if value_type != wire.ty() {
        // A `Reset` may drive a `Bit`, and would then infer another type than the wire did.
        value.infers = false;
    }

    let mut editor = Editor::new();
    editor.delete_statements(&[uses.declaration.syntax().clone(), uses.driver.syntax().clone()]);
    for &read in &uses.reads {
        let path: ast::Path = source.node_around(read)?;
        // `unused` and `dependson` take a signal, not a value, so their path has no type.
        source.typed(&path)?;
        substitute(source, &path, &value, wire.ty(), &mut editor)?;
    }
    let title = format!("Inline the wire `{}`", wire.path());
    Some(Action::new(ActionKind::Inline, title, Change::of(source.file, editor)))
}

/// Everything that names a wire.
struct WireUses {
    declaration: ast::Component,
    driver: ast::Driver,
    /// In source order.
    reads: Vec<TextRange>,
}

impl WireUses {
    /// `None` unless the wire has exactly one declaration and one driver.
    fn find(source: &Source<'_>, module: CheckedItem<'_>, wire: Signal<'_>) -> Option<WireUses> {
        let mut declarations = Vec::new();
        let mut writes = Vec::new();
        let mut reads = Vec::new();
        for occurrence in module.occurrences() {
            if occurrence.signal() != Some(wire) {
                continue;
            }
            match occurrence.access {
                Access::Declare => declarations.push(occurrence.range),
                Access::Write => writes.push(occurrence.range),
                Access::Read => reads.push(occurrence.range),
            }
        }
        let [declaration] = declarations[..] else { return None };
        let [write] = writes[..] else { return None };
        Some(WireUses {
            declaration: source.node_around(declaration)?,
            driver: source.node_around(write)?,
            reads,
        })
    }

    fn can_be_inlined(&self, source: &Source<'_>) -> bool {
        let driver = self.driver.syntax();
        let is_conditional = driver.ancestors().any(|node| node.kind() == SyntaxKind::Arm);
        let it_block = self.declaration.block();
        let holds_other_statements =
            it_block.is_some_and(|block| block.syntax().children().any(|node| node != *driver));
        if self.reads.is_empty() || is_conditional || holds_other_statements {
            return false;
        }
        for removed in [self.declaration.range(), self.driver.range()] {
            let reads_itself = self.reads.iter().any(|&read| removed.contains_range(read));
            if reads_itself || source.has_errors_in(removed) {
                return false;
            }
        }
        true
    }
}

/// Whether text that did not parse may name the wire. That read would be left behind.
fn is_named_in_unparsed_text(source: &Source<'_>, module: CheckedItem<'_>, name: &str) -> bool {
    if !source.sema.has_syntax_errors(module.item()) {
        return false;
    }
    let Some(node) = source.sema.item_syntax(module.item()) else { return false };
    all_tokens(node.syntax())
        .any(|token| token.text() == name && module.occurrence_of(&token).is_none())
}

/// Whether a binding at one of `reads` hides something that `value` names. With `sum := a + b`,
/// inlining `sum` in `let a = c => sum` would read the wrong `a`.
fn is_captured(
    source: &Source<'_>,
    module: CheckedItem<'_>,
    value: &ast::Expr,
    reads: &[TextRange],
) -> bool {
    let mut needed = FxHashSet::default();
    for occurrence in module.occurrences_in(value.range()) {
        let name = match occurrence.symbol {
            Symbol::Member(owner, name) if *owner == module.item() => name.as_str(),
            Symbol::Generic(..) => &source.text[occurrence.range],
            _ => continue,
        };
        needed.insert(name);
    }
    let mut hiding = module.locals().filter(|local| needed.contains(local.name().as_str()));
    hiding.any(|local| holds_any(local.scope(), reads))
}

/// Whether `scope` holds one of `ranges`, which are sorted.
fn holds_any(scope: TextRange, ranges: &[TextRange]) -> bool {
    let first = ranges.partition_point(|range| range.start() < scope.start());
    ranges.get(first).is_some_and(|&range| scope.contains_range(range))
}
