//! Fixing typing mistakes, and habits from other languages, that the parser reports.

use virdant_hir::Diagnostic;
use virdant_syntax::{
    Reason,
    SyntaxKind::*,
    SyntaxNode, SyntaxToken, TextRange,
    ast::{self, AstNode},
    edit::{Editor, Fragment, ends_line},
    make,
};

use super::syntax_reason;
use crate::actions::{Action, Source, placement::top_statement};

pub(super) fn fix(source: &Source<'_>, diagnostic: &Diagnostic) -> Option<Action> {
    let range = diagnostic.range;
    let token = source.token_at(range.start())?;
    match (syntax_reason(diagnostic)?, token.kind()) {
        (Reason::CrampedDoc(_), _) => Some(add_after(source, range, "Add a space", " ")),
        (Reason::MissingSemicolon, _) => Some(add_after(source, range, "Add `;`", ";")),
        (Reason::FalseBlank(_), _) => Some(plain_spaces(source, range)),
        (Reason::BlockCommentIn2026, _) => line_comments(source, &token),
        (Reason::UnattachedDoc | Reason::MisplacedPackageDoc, _) => {
            Some(plain_comment(source, &token))
        }
        (Reason::Expected { actual, .. }, Comma) if actual.kind() == Comma => {
            commas_after_arms(source, &token)
        }
        (_, Arrow) => arrows_in_target(source, &token),
        (_, Eq) => driver_symbol(source, &token),
        _ => None,
    }
}

fn add_after(source: &Source<'_>, range: TextRange, title: &str, text: &str) -> Action {
    let mut editor = Editor::new();
    editor.attach_after(range, text);
    Action::fix(source, title, editor).preferred()
}

/// `a = b` becomes `a := b`, or `a <= b` if `a` has a clock.
fn driver_symbol(source: &Source<'_>, equals: &SyntaxToken) -> Option<Action> {
    let driver = ast::Driver::cast(equals.parent()?)?;
    let target = driver.syntax().descendants().find_map(ast::Path::cast)?;
    let symbol = if source.signal_of(&target)?.kind().is_clocked() { "<=" } else { ":=" };
    let mut editor = Editor::new();
    editor.replace(equals, symbol);
    Some(Action::fix(source, format!("Change `=` to `{symbol}`"), editor).preferred())
}

/// Only a statement's first error is reported, so this fixes every arm of the `match`.
fn commas_after_arms(source: &Source<'_>, first: &SyntaxToken) -> Option<Action> {
    // The parser skips from the first comma on, so that comma opens an error node after an arm.
    let skipped = first.parent()?;
    let arm = skipped.prev_sibling()?;
    if skipped.kind() != Error || skipped.first_token().as_ref() != Some(first) || arm.kind() != Arm
    {
        return None;
    }
    let choice = arm.parent()?;
    let commas = commas_that_end_arms(source, &top_statement(&choice).unwrap_or(choice), first);
    if commas.first() != Some(first) {
        return None;
    }
    let mut editor = Editor::new();
    for comma in &commas {
        editor.replace(comma, make::terminator(source.edition));
    }
    let title =
        if source.is_2024() { "End each arm with `;`" } else { "Remove the `,` after each arm" };
    Some(Action::fix(source, title, editor).preferred())
}

/// The commas after arms, from `first` to the end of its `match`. What follows a syntax error may
/// be grouped wrongly, so this counts brackets and ignores the tree.
fn commas_that_end_arms(
    source: &Source<'_>,
    statement: &SyntaxNode,
    first: &SyntaxToken,
) -> Vec<SyntaxToken> {
    let mut commas = Vec::new();
    let mut depth = 0;
    let mut tokens = tokens_from(statement, first).peekable();
    while let Some(token) = tokens.next() {
        match token.kind() {
            LParen | LBracket | LBrace => depth += 1,
            RParen | RBracket | RBrace if depth == 0 => break,
            RParen | RBracket | RBrace => depth -= 1,
            // In edition 2026 a comma also parts the bindings of a `let`.
            Comma if depth == 0 && (source.is_2024() || tokens.peek().is_some_and(follows_arm)) => {
                commas.push(token);
            }
            _ => {}
        }
    }
    commas
}

/// This goes by the text, since a skipped keyword may not be marked as one.
fn follows_arm(token: &SyntaxToken) -> bool {
    matches!(token.text(), "case" | "with" | "when" | "else" | "}")
}

/// `sub->port := x` becomes `sub.port := x`, if the module has that signal.
fn arrows_in_target(source: &Source<'_>, arrow: &SyntaxToken) -> Option<Action> {
    let mut before = std::iter::successors(arrow.prev_token(), SyntaxToken::prev_token);
    let head = ast::Path::cast(before.find(|token| !token.kind().is_trivia())?.parent()?)?;
    let block = head.syntax().ancestors().find(|node| node.kind() == Block)?;
    let rest =
        tokens_from(&block, arrow).take_while(|token| matches!(token.kind(), Arrow | Dot | Ident));
    let range = head.range().cover(rest.last()?.text_range());
    let old = &source.text[range];
    let new = old.replace("->", ".");
    if !source.item_around(range)?.signals().any(|signal| *signal.path() == new) {
        return None;
    }
    let title = format!("Change `{old}` to `{new}`");
    let mut editor = Editor::new();
    editor.replace(range, new);
    Some(Action::fix(source, title, editor).preferred())
}

/// The tokens of `node` from `first` on, without white space and comments.
fn tokens_from(
    node: &SyntaxNode,
    first: &SyntaxToken,
) -> impl Iterator<Item = SyntaxToken> + use<> {
    let end = node.text_range().end();
    std::iter::successors(Some(first.clone()), SyntaxToken::next_token)
        .take_while(move |token| token.text_range().end() <= end)
        .filter(|token| !token.kind().is_trivia())
}

/// Replaces unusual spaces with plain ones, and removes invisible characters.
fn plain_spaces(source: &Source<'_>, range: TextRange) -> Action {
    let is_in_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let parts_two_words = source.text[..range.start().into()].ends_with(is_in_word)
        && source.text[range.end().into()..].starts_with(is_in_word);
    let mut spaces = source.text[range].chars().filter(|c| c.is_whitespace()).count();
    if spaces == 0 && parts_two_words {
        spaces = 1;
    }
    let title =
        if spaces == 0 { "Remove the invisible character" } else { "Replace with a plain space" };
    let mut editor = Editor::new();
    editor.replace(range, " ".repeat(spaces));
    Action::fix(source, title, editor).preferred()
}

/// `/* text */` becomes `// text`.
fn line_comments(source: &Source<'_>, comment: &SyntaxToken) -> Option<Action> {
    let text = comment.text().strip_prefix("/*")?.strip_suffix("*/")?;
    let mut lines = Vec::new();
    for line in text.trim().split('\n') {
        let line = line.trim_start();
        let words = line.strip_prefix('*').unwrap_or(line).trim();
        lines.push(Fragment::from(format!("// {words}").trim_end()));
    }
    let mut new = Fragment::join(lines, "\n");
    let mut range = comment.text_range();
    if !ends_line(source.text, range.end()) {
        // The code after the comment moves to the next line.
        new.push("\n");
        if let Some(next) = comment.next_token()
            && next.text().trim_ascii().is_empty()
        {
            range = range.cover(next.text_range());
        }
    }
    let mut editor = Editor::new();
    editor.replace(range, new);
    Some(Action::fix(source, "Write it with `//`", editor).preferred())
}

/// Turns each line of a misplaced `//>` or `//!` comment into a `//` comment.
fn plain_comment(source: &Source<'_>, first: &SyntaxToken) -> Action {
    const MARKER_LEN: u32 = 3;
    let mut editor = Editor::new();
    let tokens = std::iter::successors(Some(first.clone()), SyntaxToken::next_token);
    for line in tokens.take_while(|token| token.kind().is_trivia()) {
        // A doc comment further down may belong to the next declaration.
        if line.kind() != first.kind() || line.parent() != first.parent() {
            continue;
        }
        let marker = TextRange::at(line.text_range().start(), MARKER_LEN.into());
        let lacks_space =
            line.text()[MARKER_LEN as usize..].starts_with(|c: char| !c.is_whitespace());
        editor.replace(marker, if lacks_space { "// " } else { "//" });
    }
    Action::fix(source, "Make it a plain comment", editor)
}
