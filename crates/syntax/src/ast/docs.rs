//! The text of doc comments.

use rowan::{GreenNodeData, GreenTokenData, NodeOrToken};

use crate::{SyntaxKind, SyntaxNode};

type GreenChild<'a> = NodeOrToken<&'a GreenNodeData, &'a GreenTokenData>;

/// A declaration's `//>` lines, and then its `//<` comment.
pub(super) fn of_declaration(node: &SyntaxNode) -> Option<String> {
    match (comment_text(node, SyntaxKind::DocComment), trailing_comment(node)) {
        (Some(above), Some(after)) => Some(format!("{above}\n{after}")),
        (above, after) => above.or(after),
    }
}

/// The text of the comments of this kind that are directly in `node`.
pub(super) fn comment_text(node: &SyntaxNode, kind: SyntaxKind) -> Option<String> {
    let green = node.green();
    let mut lines = Vec::new();
    for token in green.children().filter_map(|child| child.into_token()) {
        if token.kind() == kind.into() {
            lines.push(without_marker(token.text()));
        }
    }
    if lines.is_empty() { None } else { Some(lines.join("\n")) }
}

/// The `//<` comment on a declaration's line. To the parser it is a plain comment, which follows
/// either the declaration or the `{` of its block.
fn trailing_comment(node: &SyntaxNode) -> Option<String> {
    use SyntaxKind::{Block, Channel, Field, Instance, Memory, Signal, SocketDecl, Variant};
    if !matches!(node.kind(), Field | Variant | Channel | Signal | Memory | Instance | SocketDecl) {
        return None;
    }
    let green = node.green();
    let mut children = green.children().filter_map(|child| child.into_node());
    let block = children.find(|child| child.kind() == Block.into());
    if let Some(block) = block
        && let Some(text) = comment_at_start(block.children().skip(1))
    {
        return Some(text);
    }
    let parent = node.parent()?;
    let text = comment_at_start(parent.green().children().skip(node.index() + 1))?;
    // After a block of several lines, the comment is no longer on the declaration's line.
    if block.is_some_and(|block| block.to_string().contains(['\n', '\r'])) {
        return None;
    }
    Some(text)
}

/// The text of a `//<` comment that comes first, apart from spaces and a comma.
fn comment_at_start<'a>(children: impl Iterator<Item = GreenChild<'a>>) -> Option<String> {
    for child in children {
        let token = child.into_token()?;
        let text = token.text();
        match SyntaxKind::from(token.kind()) {
            SyntaxKind::Comma => {}
            SyntaxKind::Whitespace if !text.contains(['\n', '\r']) => {}
            SyntaxKind::LineComment if text.starts_with("//<") => {
                return Some(without_marker(text).to_owned());
            }
            _ => return None,
        }
    }
    None
}

/// `text`, given `//> text`. Only one space goes, so that indentation in the comment survives.
fn without_marker(comment: &str) -> &str {
    let text = comment.trim_start_matches('/');
    let text = text.strip_prefix(['>', '<', '!']).unwrap_or(text);
    text.strip_prefix(' ').unwrap_or(text).trim_end()
}
