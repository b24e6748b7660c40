//! The statements, declarations and clauses of edition 2026 that edition 2024 lacks.

use virdant_hir::{SignalKind, annotations::Annotation, semantics::constant_width};
use virdant_syntax::{
    SyntaxElement,
    SyntaxKind::{self, *},
    SyntaxToken, TextRange,
    ast::{self, AstNode, Declared},
    edit::{Editor, Fragment, all_tokens, ends_line, starts_line},
};

use crate::actions::{Change, Source, fixes::unused::Underscored, naming};

/// Rewrites the construct that is reported on `token`.
pub(super) fn rewrite(source: &Source<'_>, token: &SyntaxToken) -> Option<Editor> {
    let node = token.parent()?;
    let mut editor = Editor::new();
    match (node.kind(), token.kind()) {
        (Signal, WireKw | RegKw) => return split_port(source, &ast::Component::cast(node)?),
        (Block, _) => return lift_block(source, &ast::Component::cast(node.parent()?)?),
        (SyntaxKind::Annotation, _) => return comment_out(source, &ast::Annotation::cast(node)?),
        // Edition 2024 wants every import above the first item.
        (Import, _) => {
            let import = ast::Import::cast(node)?;
            naming::add_import(source, import.name()?.text(), &mut editor)?;
            editor.delete(&import);
        }
        // These state facts for the checker, and make no hardware.
        (Depends | DependsClause | AsyncClause | OnClause, _) => editor.delete(&node),
        (Width, _) => {
            let width = ast::Width::cast(node)?;
            editor.replace(&width, constant_width(&width)?.to_string());
        }
        _ => return None,
    }
    Some(editor)
}

/// Removes `unused x`, and renames `x` to `_x` if edition 2024 would report it. That edition
/// reports only a module's own signals.
pub(super) fn unused_to_underscore(source: &Source<'_>, statement: &ast::Unused) -> Option<Change> {
    let mut change = Change::default();
    change.editor(source.file).delete(statement);
    if let Some(signal) = source.signal_of(&statement.path()?)
        && matches!(signal.kind(), SignalKind::Incoming | SignalKind::Wire | SignalKind::Reg)
        && !signal.path().starts_with('_')
    {
        let module = source.item_around(statement.range())?;
        let mut rename = Underscored::new(source, module, signal.path())?;
        rename.places.retain(|place| {
            place.file != source.file || !statement.range().contains_range(place.range)
        });
        change.extend(&rename.change());
    }
    Some(change)
}

/// `outgoing reg r` becomes the port `r`, the register `r_reg`, and a driver that joins them.
fn split_port(source: &Source<'_>, port: &ast::Component) -> Option<Editor> {
    let make = &source.make;
    let outgoing = port.token(OutgoingKw)?;
    let storage = port.token(RegKw).or(port.token(WireKw))?;
    let name = port.name()?;
    let module = source.item_around(port.range())?;
    let signal = module.occurrence_of(&name)?.signal()?;
    let inner = naming::fresh_name(source, module, &format!("{}_{}", name.text(), storage.text()))?;

    // The old declaration stays as that of the inner signal, with the new port in front of it.
    let mut editor = Editor::new();
    let new_port = make.signal(OutgoingKw, name.text(), Fragment::copy(&port.ty()?));
    let separator = separator_before(source, port.range());
    let keywords = outgoing.text_range().cover(storage.text_range());
    editor.replace(keywords, new_port.then(separator).then(storage.text()));
    for occurrence in module.occurrences() {
        if occurrence.signal() == Some(signal) {
            editor.replace(occurrence.range, inner.as_str());
        }
    }
    editor.insert_after(port, vec![make.driver(name.text(), ColonEq, &make.atom(inner))]);
    Some(editor)
}

fn separator_before(source: &Source<'_>, range: TextRange) -> &'static str {
    if starts_line(source.text, range.start()) { "\n" } else { " " }
}

/// Moves the statements of an `it` block to after their declaration, and spells out each `it`.
fn lift_block(source: &Source<'_>, declaration: &ast::Component) -> Option<Editor> {
    let block = declaration.block()?;
    let name = declaration.name()?;
    if !block.has(RBrace) || !can_be_lifted(&block, name.text()) {
        return None;
    }
    // The `;` goes after the last token before the block. After a comment, it would be lost.
    let head = all_tokens(declaration.syntax())
        .take_while(|token| token.text_range().end() <= block.range().start());
    let head_end = head.filter(|token| token.kind() != Whitespace).last()?;
    if head_end.kind().is_comment() {
        return None;
    }

    let mut lifted = Fragment::from(";");
    let mut ends_in_line_comment = false;
    for element in block.syntax().children_with_tokens() {
        if matches!(element.kind(), LBrace | RBrace | Whitespace) {
            continue;
        }
        lifted.push(separator_before(source, element.text_range()));
        lifted.push(lifted_element(source, &element, name.text())?);
        ends_in_line_comment = element.kind().is_comment() && element.kind() != BlockComment;
    }
    if ends_in_line_comment && !ends_line(source.text, declaration.range().end()) {
        // The comment would swallow the code that follows the block.
        lifted.push("\n");
    }
    let mut editor = Editor::new();
    // The lifted statements spell the name, so it must not be renamed at the same time.
    editor.keep(&name);
    editor.replace(TextRange::new(head_end.text_range().end(), declaration.range().end()), lifted);
    Some(editor)
}

/// In a nested declaration `it` means something else, and a pattern could hide the name.
fn can_be_lifted(block: &ast::Block, name: &str) -> bool {
    block.syntax().descendants().all(|node| {
        let hides_name = node.kind() == BindingPattern && node.text() == name;
        !hides_name && ast::Component::cast(node).is_none()
    })
}

/// A comment as it is, or a statement with `name` for `it` and with its `;`.
fn lifted_element(source: &Source<'_>, element: &SyntaxElement, name: &str) -> Option<Fragment> {
    let Some(statement) = element.as_node() else {
        return Some(Fragment::copy(element.text_range()));
    };
    // In edition 2024 `it` is no keyword, so it is found by its text.
    let mut spelled_out = Editor::new();
    for path in statement.descendants().filter_map(ast::Path::cast) {
        if let Some(head) = path.first_token()
            && head.text() == "it"
        {
            spelled_out.replace(&head, name);
        }
    }
    let mut lifted = spelled_out.copy(statement, source.text).ok()?;
    let needs_semicolon = matches!(statement.kind(), Driver | Link | Unused | Depends | Initial);
    if needs_semicolon && !source.text[statement.text_range()].ends_with(';') {
        lifted.push(";");
    }
    Some(lifted)
}

/// Most annotations mean nothing to the compiler, so a comment does as well.
fn comment_out(source: &Source<'_>, annotation: &ast::Annotation) -> Option<Editor> {
    annotation.name()?;
    let text = &source.text[annotation.range()];
    if Annotation::of(annotation).is_some_and(Annotation::affects_design) || text.contains("*/") {
        return None;
    }
    let comment = if ends_line(source.text, annotation.range().end()) && !text.contains('\n') {
        format!("// {text}")
    } else {
        format!("/* {text} */")
    };
    let mut editor = Editor::new();
    editor.replace_verbatim(annotation, comment);
    Some(editor)
}
