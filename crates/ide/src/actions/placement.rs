//! Where in a module new ports and drivers go.

use virdant_hir::{
    Access,
    semantics::{Component, Signal, declares_port},
};
use virdant_syntax::{
    SyntaxKind, SyntaxNode,
    ast::{self, AstNode},
    edit::{Editor, Fragment},
};

use super::Source;

/// The statement directly in a module that holds `node`.
pub(super) fn top_statement(node: &SyntaxNode) -> Option<SyntaxNode> {
    node.ancestors().find(|node| node.parent().is_some_and(|parent| is_module_block(&parent)))
}

fn is_module_block(node: &SyntaxNode) -> bool {
    node.kind() == SyntaxKind::Block
        && node.parent().is_some_and(|parent| parent.kind() == SyntaxKind::Module)
}

/// Puts `port` after the last port of the module around `site`, so that the others keep their order
/// in Verilog.
pub(super) fn add_port(site: &SyntaxNode, port: Fragment, editor: &mut Editor) -> Option<()> {
    let block = top_statement(site)?.parent()?;
    let declarations = block.children().filter_map(ast::Component::cast);
    let ports = declarations
        .filter(|node| node.syntax().kind() == SyntaxKind::SocketDecl || declares_port(node));
    match ports.last() {
        Some(last) => editor.insert_after(&last, vec![port]),
        None => editor.insert_before(&block.first_child()?, vec![port]),
    }
    Some(())
}

/// `<=` for a register, and `:=` for anything else.
pub(super) fn driver_symbol(target: Signal<'_>) -> SyntaxKind {
    if target.kind().is_register() { SyntaxKind::LtEq } else { SyntaxKind::ColonEq }
}

/// A component that gets new drivers.
pub(super) struct DrivenComponent<'db> {
    pub(super) component: Component<'db>,
    pub(super) declaration: ast::Component,
}

impl DrivenComponent<'_> {
    /// How a path into the component is written where [`Self::add_drivers`] puts it.
    pub(super) fn local_path(&self, path: &str) -> String {
        if self.declaration.block().is_none() {
            return path.to_owned();
        }
        format!("it{}", &path[self.component.name().len()..])
    }

    /// Drivers go in the component's `it` block, or else after its other drivers. The first ones of
    /// an instance follow its declaration, and those of anything else go last in the module.
    pub(super) fn add_drivers(
        &self,
        source: &Source<'_>,
        drivers: Vec<Fragment>,
        editor: &mut Editor,
    ) -> Option<()> {
        if let Some(it_block) = self.declaration.block() {
            return editor.append(it_block.syntax(), drivers);
        }
        let statement = top_statement(self.declaration.syntax())?;
        let block = statement.parent()?;
        let writes = source.occurrences_in(block.text_range()).filter(|occurrence| {
            occurrence.access == Access::Write
                && occurrence.signal().is_some_and(|signal| signal.component() == self.component)
        });
        let anchor = match writes.last() {
            Some(last) => top_statement(&source.token_at(last.range.start())?.parent()?)?,
            None if statement.kind() == SyntaxKind::Instance => statement,
            None => return editor.append(&block, drivers),
        };
        editor.insert_after(&anchor, drivers);
        Some(())
    }
}
