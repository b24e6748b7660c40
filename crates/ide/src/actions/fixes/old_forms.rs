//! Rewriting the spellings of the original compiler's 0.3. No rewrite changes the hardware.

use virdant_hir::Diagnostic;
use virdant_syntax::{
    NodeOrToken, OldForm, Reason, SyntaxError,
    SyntaxKind::*,
    SyntaxToken, TextRange,
    ast::{self, AstNode},
    edit::{Editor, Fragment, all_tokens, ends_line, starts_line},
    literal::Number,
    make::{self, ArmBody, Lines},
};

use super::{editions::value_token, syntax_reason};
use crate::actions::{Action, Source};

pub(super) fn fix(source: &Source<'_>, diagnostic: &Diagnostic) -> Option<Action> {
    let Reason::OldSyntax(form) = syntax_reason(diagnostic)? else { return None };
    rewrite(source, *form, diagnostic.range)
}

/// `range` is the token that the parser reported.
pub(super) fn rewrite(source: &Source<'_>, form: OldForm, range: TextRange) -> Option<Action> {
    let token = source.token_at(range.start())?;
    let action = match form {
        OldForm::IfElse => {
            let editor = if_to_when(source, &source.node_around(range)?)?;
            let spelling = source.make.spelling();
            let title =
                format!("Rewrite as `{} {{ {} ... }}`", spelling.choice, spelling.guard_arm);
            Action::fix(source, title, editor)
        }
        OldForm::ArrowBeforeBlock => {
            Action::fix(source, "Remove `=>`", remove_arrow(source, &token))
        }
        OldForm::EnumWidth => {
            let editor = move_enum_width(&source.node_around(range)?)?;
            Action::fix(source, "Put the width on the first value", editor)
        }
        OldForm::Ciso => change_word(source, &token, "soci"),
        OldForm::Drop => change_word(source, &token, "unused"),
    };
    Some(action.preferred())
}

fn change_word(source: &Source<'_>, old: &SyntaxToken, new: &str) -> Action {
    let mut editor = Editor::new();
    editor.replace(old, new);
    Action::fix(source, format!("Change `{}` to `{new}`", old.text()), editor)
}

/// The `{` takes the arrow's column if it can, so that arms which were aligned stay so.
fn remove_arrow(source: &Source<'_>, arrow: &SyntaxToken) -> Editor {
    let mut editor = Editor::new();
    let follows_a_space = arrow.prev_token().is_some_and(|before| before.kind() == Whitespace);
    if follows_a_space
        && !ends_line(source.text, arrow.text_range().end())
        && let Some(space) = arrow.next_token()
        && space.kind() == Whitespace
    {
        editor.replace(arrow.text_range().cover(space.text_range()), "");
    } else {
        editor.delete(arrow);
    }
    editor
}

/// `width 2 { A = 0` becomes `{ A = 0w2`. `None` if there is no first value to take the width, or
/// if it has another width already. Which of the two is meant is the designer's to say.
fn move_enum_width(item: &ast::Item) -> Option<Editor> {
    let width_token = item.enum_width()?;
    let width = Number::parse(width_token.text())?.value;
    let first = value_token(&item.variants().next()?)?;

    let mut editor = Editor::new();
    match Number::parse(first.text())?.width {
        None => editor.replace(&first, make::sized_number(first.text(), width)),
        Some(stated) if width == stated.into() => {}
        Some(_) => return None,
    }
    editor.delete(&item.token(WidthKw)?);
    editor.delete(&width_token);
    Some(editor)
}

/// Turns a whole `if ... else if ... else` chain into one `when`.
fn if_to_when(source: &Source<'_>, chain: &ast::When) -> Option<Editor> {
    // The arms are indented anew, which would change a string that spans lines.
    let has_long_string =
        all_tokens(chain.syntax()).any(|token| token.kind() == Str && token.text().contains('\n'));
    if has_long_string || source.syntax_errors_in(chain.range()).any(SyntaxError::breaks_tree) {
        return None;
    }
    let mut arms = NewArms::default();
    for child in chain.syntax().children_with_tokens() {
        match child {
            NodeOrToken::Token(token) => arms.add_if_comment(source, &token),
            NodeOrToken::Node(node) => arms.add_arm(source, &ast::Arm::cast(node)?)?,
        }
    }
    let mut editor = Editor::new();
    editor.replace(chain, &source.make.when(arms.entries, Lines::of(chain.syntax())));
    Some(editor)
}

/// What goes between the braces of the new `when`: its arms, and the comments of the old chain
/// that are in no condition, value or block.
#[derive(Default)]
struct NewArms {
    entries: Vec<Fragment>,
    /// The last entry is an arm, and a comment after the old one's code belongs at its end.
    is_after_body: bool,
}

impl NewArms {
    fn add_arm(&mut self, source: &Source<'_>, old: &ast::Arm) -> Option<()> {
        self.is_after_body = false;
        for child in old.syntax().children_with_tokens() {
            match child {
                NodeOrToken::Token(token) => self.add_if_comment(source, &token),
                NodeOrToken::Node(node) if node.kind() == Guard => {}
                // The only other node is the body.
                NodeOrToken::Node(_) => {
                    self.entries.push(new_arm(source, old)?);
                    self.is_after_body = true;
                }
            }
        }
        Some(())
    }

    /// A comment that ends a body's line stays there. Any other gets a line of its own.
    fn add_if_comment(&mut self, source: &Source<'_>, token: &SyntaxToken) {
        if !token.kind().is_comment() {
            return;
        }
        let comment = Fragment::copy(token);
        if self.is_after_body
            && !starts_line(source.text, token.text_range().start())
            && let Some(arm) = self.entries.last_mut()
        {
            arm.push(Fragment::from(" ").then(comment));
        } else {
            self.entries.push(comment);
        }
        self.is_after_body = false;
    }
}

fn new_arm(source: &Source<'_>, old: &ast::Arm) -> Option<Fragment> {
    let make = &source.make;
    let body = match old.body()? {
        ast::Body::Block(block) => ArmBody::Block(Fragment::copy(&block)),
        ast::Body::Value(value) | ast::Body::Choice(value) => ArmBody::Value(make.copy(&value)),
    };
    match old.guard() {
        Some(guard) => Some(make.guard_arm(&make.copy(&guard.condition()?), &body)),
        None => Some(make.else_arm(&body)),
    }
}
