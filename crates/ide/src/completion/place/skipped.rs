//! The places where no name fits, so that the parser skips the stand-in. A keyword is due there, or
//! nothing at all.

use virdant_syntax::{
    Form,
    SyntaxKind::*,
    SyntaxNode, SyntaxToken,
    ast::{self, AstNode},
};

use super::{
    Place, annotation_targets,
    neighbours::{is_apart_from_cursor, is_at_a_start, previous_token},
};
use crate::draft::Draft;

/// `error` is the node of skipped tokens that holds the stand-in.
pub(super) fn classify(draft: &Draft<'_>, error: &SyntaxNode) -> Option<Place> {
    let stand_in = &draft.stand_in;
    let container = error.parent()?;
    if let Some(sign) = previous_token(stand_in)
        && sign.kind() == At
    {
        if draft.allows(Form::Annotation) && is_at_a_start(draft, &sign) {
            return Some(Place::Annotation { targets: annotation_targets(&container) });
        }
        return None;
    }
    // In an expression, `if {` is parsed as a choice only once its first arm is there.
    if draft.allows(Form::IfWhen) && container.kind() != When && follows_if_and_brace(stand_in) {
        return Some(Place::Words(&["when", "else"]));
    }
    if is_in_skipped_braces(error, stand_in) {
        return None;
    }
    match container.kind() {
        SourceFile => item_start(draft).or_else(|| continuation(draft)),
        _ if follows_an_if_arm(stand_in) => continuation(draft),
        When | Match => in_choice(draft, container),
        _ if !is_at_a_start(draft, stand_in) => continuation(draft),
        Block => Some(Place::Statement { block: container }),
        MemberList if container.parent()?.kind() == Socket => Some(Place::Channel),
        _ => None,
    }
}

fn follows_if_and_brace(token: &SyntaxToken) -> bool {
    let Some(brace) = previous_token(token) else { return false };
    brace.kind() == LBrace && previous_token(&brace).is_some_and(|word| word.text() == "if")
}

/// Whether the token before is the `}` of an `if c { a }` that has no `else` yet.
pub(super) fn follows_an_if_arm(token: &SyntaxToken) -> bool {
    let Some(brace) = previous_token(token) else { return false };
    // The braces of a statement's arm are those of its block.
    let owner = brace.parent_ancestors().find(|node| node.kind() != Block);
    let arm = owner.and_then(ast::Arm::cast);
    brace.kind() == RBrace && arm.is_some_and(|arm| arm.has(IfKw))
}

/// Whether `arm` is one of an `if a { x } else { y }`. Those have no braces around them all.
fn is_in_an_if_chain(arm: &SyntaxNode) -> bool {
    arm.parent().and_then(ast::When::cast).is_some_and(|choice| choice.first_token().is_none())
}

/// Whether the parser skipped a `{` that is still open at `token`. Nothing is known in there.
fn is_in_skipped_braces(error: &SyntaxNode, token: &SyntaxToken) -> bool {
    let mut depth = 0_usize;
    for earlier in ast::tokens(error).take_while(|earlier| earlier != token) {
        match earlier.kind() {
            LBrace => depth += 1,
            RBrace => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    depth > 0
}

/// `None` unless only modifiers stand between the start of an item and the cursor.
fn item_start(draft: &Draft<'_>) -> Option<Place> {
    let mut first = draft.stand_in.clone();
    let mut modifiers = Vec::new();
    while !is_at_a_start(draft, &first) {
        first = previous_token(&first)?;
        // A skipped word is no keyword in the tree, so go by its text.
        modifiers.push(match first.text() {
            "pub" => PubKw,
            "ext" => ExtKw,
            "export" => ExportKw,
            _ => return None,
        });
    }
    Some(Place::Item { modifiers })
}

fn in_choice(draft: &Draft<'_>, choice: SyntaxNode) -> Option<Place> {
    let stand_in = &draft.stand_in;
    let previous = previous_token(stand_in)?;
    let brace = ast::token(&choice, LBrace)?;
    if stand_in.text_range().start() < brace.text_range().end() {
        return None;
    }
    if is_at_a_start(draft, stand_in) {
        return Some(Place::Arm(choice));
    }
    // The cursor follows an arm on its line. If that is complete, the next may start here.
    let arm = previous.parent_ancestors().find(|node| node.parent().as_ref() == Some(&choice))?;
    if ast::Arm::cast(arm)?.body().is_some() {
        return Some(Place::Arm(choice));
    }
    if draft.allows(Form::ArmWithoutArrow) && is_apart_from_cursor(draft, &previous) {
        return Some(Place::ArmBody(choice));
    }
    None
}

/// What may go on after the text before, on the same line.
pub(super) fn continuation(draft: &Draft<'_>) -> Option<Place> {
    let previous = previous_token(&draft.stand_in)?;
    if follows_an_if_arm(&draft.stand_in) {
        return Some(Place::Words(&["else"]));
    }
    if !is_apart_from_cursor(draft, &previous) {
        return None;
    }
    match keyword_after(draft, &previous) {
        Some(keyword) => Some(Place::Words(keyword)),
        None => declaration_ended_by(&previous).map(Place::Clause),
    }
}

/// The one keyword that can follow `token`, if there is such a keyword.
fn keyword_after(draft: &Draft<'_>, token: &SyntaxToken) -> Option<&'static [&'static str]> {
    const SOCKET_ROLES: [&str; 6] = ["master", "slave", "client", "server", "forward", "reverse"];
    let parent = token.parent()?;
    let grandparent = parent.parent();
    let grandparent_kind = grandparent.as_ref().map(SyntaxNode::kind);
    let is_name = token.kind() == Ident;
    // A path that stands alone is parsed as a driver that has no `:=` yet.
    let is_lone_path =
        grandparent.is_some_and(|node| node.kind() == Driver && ast::tokens(&node).count() == 0);
    Some(match parent.kind() {
        Arm if token.text() == "else"
            && (!draft.allows(Form::When) || is_in_an_if_chain(&parent)) =>
        {
            &["if"]
        }
        Path | SocketDecl
            if SOCKET_ROLES.contains(&token.text()) && is_at_a_start(draft, token) =>
        {
            &["socket"]
        }
        Module if is_name && draft.allows(Form::ForClause) => &["for"],
        Enum if is_name && !draft.allows(Form::EnumWithoutWidth) => &["width"],
        Path if grandparent_kind == Some(WhereClause) => &["dependson"],
        Path if is_lone_path && draft.allows(Form::Dependson) => &["dependson"],
        Block if token.kind() == RBrace && grandparent_kind == Some(SocketDecl) => &["where"],
        _ => return None,
    })
}

/// The declaration whose last token is `token`, if it has its type, so that a clause may follow.
fn declaration_ended_by(token: &SyntaxToken) -> Option<SyntaxNode> {
    let declaration = token
        .parent_ancestors()
        .take_while(|node| node.kind() != Block)
        .find(|node| matches!(node.kind(), Signal | Memory | SocketDecl | Channel))?;
    let has_type = declaration.children().any(|child| child.kind() == Type);
    if has_type && declaration.text_range().end() == token.text_range().end() {
        return Some(declaration);
    }
    None
}
