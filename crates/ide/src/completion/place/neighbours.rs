//! What the tokens before the cursor say, where the tree of half-typed code says too little.

use virdant_syntax::{SyntaxKind::*, SyntaxNode, SyntaxToken, TextSize};

use crate::draft::Draft;

/// The token before, without white space and comments.
pub(super) fn previous_token(token: &SyntaxToken) -> Option<SyntaxToken> {
    // rowan's `prev_token` stops at an empty node, which half-typed code has. So go by offsets.
    let root = token.parent_ancestors().last()?;
    let mut offset = token.text_range().start();
    while offset > TextSize::new(0) {
        let previous = root.token_at_offset(offset).left_biased()?;
        if !previous.kind().is_trivia() {
            return Some(previous);
        }
        offset = previous.text_range().start();
    }
    None
}

/// Whether anything, such as a space, stands between an earlier token and the stand-in.
pub(super) fn is_apart_from_cursor(draft: &Draft<'_>, earlier: &SyntaxToken) -> bool {
    earlier.text_range().end() < draft.stand_in.text_range().start()
}

/// Whether a statement, an arm or an item would be written at this token of the cursor's line.
pub(super) fn is_at_a_start(draft: &Draft<'_>, token: &SyntaxToken) -> bool {
    let Some(previous) = previous_token(token) else { return true };
    if !draft.is_on_cursor_line(&previous) {
        return true;
    }
    let owner = previous.parent_ancestors().find(|node| node.kind() != Block);
    match previous.kind() {
        LBrace | Semicolon => true,
        // A `where` may follow the block of a socket.
        RBrace => owner.is_none_or(|owner| owner.kind() != SocketDecl),
        RParen => owner.is_some_and(|owner| is_skipped_annotation(&owner)),
        _ => false,
    }
}

/// An annotation that lacks its declaration is not parsed, but skipped with or without its `@`.
fn is_skipped_annotation(node: &SyntaxNode) -> bool {
    if node.kind() != Error {
        return false;
    }
    let Some(first) = node.first_token() else { return false };
    first.kind() == At || previous_token(&first).is_some_and(|sign| sign.kind() == At)
}

/// As in `{ a := b  $0 }`, where statements share a line on purpose.
pub(super) fn follows_a_driver_in_a_one_line_block(draft: &Draft<'_>, block: &SyntaxNode) -> bool {
    let Some(previous) = previous_token(&draft.stand_in) else { return false };
    is_apart_from_cursor(draft, &previous)
        && previous.parent_ancestors().any(|node| node.kind() == Driver)
        && block.first_token().is_some_and(|brace| draft.is_on_cursor_line(&brace))
}
