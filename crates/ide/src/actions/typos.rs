//! Slips of the keyboard and of the clipboard.

use virdant_hir::{Code, Detail, Diagnostic};
use virdant_syntax::{
    SyntaxKind::*,
    SyntaxNode, SyntaxToken, TextRange,
    ast::{self, AstNode},
};

use super::{
    Action,
    source::{Source, top_statement},
};

pub(super) fn mend(source: &Source<'_>, found: &Diagnostic) -> Option<Action> {
    let (range, token) = (found.range, source.token(found.range.start())?);
    let (title, edit) = match token.kind() {
        _ if found.code == Code::DocCommentFormat => {
            ("Add a space".to_owned(), source.insert(range.end(), " "))
        }
        _ if found.message.starts_with("expected `;` after") => {
            ("Add `;`".to_owned(), source.insert(range.end(), ";"))
        }
        Comma if found.message.ends_with("found `,`") => return commas_after_arms(source, &token),
        Arrow => return arrow_in_target(source, &token),
        Whitespace => return Some(plain_blank(source, range)),
        BlockComment if !source.is_2024() => return line_comments(source, &token),
        DocComment | PackageDoc => {
            let gap = std::iter::successors(Some(token.clone()), SyntaxToken::next_token)
                .take_while(|next| next.kind().is_trivia());
            // A doc comment further down may belong to the next declaration.
            let lines =
                gap.filter(|line| line.kind() == token.kind() && line.parent() == token.parent());
            let edits = lines.map(|line| {
                source.replace(
                    TextRange::at(line.text_range().start(), 3.into()),
                    plain_marker(&line),
                )
            });
            return Some(Action::fix("Make it a plain comment", edits));
        }
        Eq => {
            let target = ast::Driver::cast(token.parent()?)?
                .syntax()
                .descendants()
                .find_map(ast::Path::cast)?;
            let symbol = if source.signal(&target)?.kind.is_clocked() { "<=" } else { ":=" };
            (format!("Change `=` to `{symbol}`"), source.replace(range, symbol))
        }
        _ => return None,
    };
    Some(Action::fix(title, [edit]).preferred())
}

/// Makes the change that the diagnostic itself suggests, unless the new form cannot stand in that place.
pub(super) fn rewrite(source: &Source<'_>, found: &Diagnostic) -> Option<Action> {
    let Detail::Rewrite(range, text) = found.detail.as_deref()? else { return None };
    let item = source.item(found.range)?.range(source.db);
    let old = &source.text[item];
    let new = format!("{}{text}{}", &old[..range.start().into()], &old[range.end().into()..]);
    let errors = |text: &str| virdant_syntax::parse(text, source.edition).errors.len();
    let one_line = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let title = format!("Change `{}` to `{}`", one_line(&old[*range]), one_line(text));
    (errors(&new) <= errors(old))
        .then(|| Action::fix(title, [source.replace(*range + item.start(), text)]).preferred())
}

/// Only a statement's first error is reported, so this mends every arm of the `match`.
fn commas_after_arms(source: &Source<'_>, first: &SyntaxToken) -> Option<Action> {
    let skipped = first
        .parent()
        .filter(|node| node.kind() == Error && node.first_token().as_ref() == Some(first))?;
    let choice = skipped.prev_sibling().filter(|node| node.kind() == Arm)?.parent()?;
    // What follows the error may be grouped wrongly, so this goes by the tokens.
    let mut rest = tokens_from(&top_statement(&choice).unwrap_or(choice), first).peekable();
    let (mut commas, mut depth) = (Vec::new(), 0);
    while let Some(token) = rest.next().filter(|_| depth >= 0) {
        // In edition 2026 a comma also parts the bindings of a `let`.
        let ends_arm = source.is_2024()
            || rest
                .peek()
                .is_some_and(|next| matches!(next.text(), "case" | "with" | "when" | "else" | "}"));
        match token.kind() {
            LParen | LBracket | LBrace => depth += 1,
            RParen | RBracket | RBrace => depth -= 1,
            Comma if depth == 0 && ends_arm => commas.push(token.text_range()),
            _ => {}
        }
    }
    commas.first().filter(|comma| **comma == first.text_range())?;
    let title =
        if source.is_2024() { "End each arm with `;`" } else { "Remove the `,` after each arm" };
    let edits = commas.into_iter().map(|comma| source.replace(comma, source.spelling().terminator));
    Some(Action::fix(title, edits).preferred())
}

/// `sub->port := ...`
fn arrow_in_target(source: &Source<'_>, arrow: &SyntaxToken) -> Option<Action> {
    let before = std::iter::successors(arrow.prev_token(), SyntaxToken::prev_token)
        .find(|token| !token.kind().is_trivia())?;
    let head = ast::Path::cast(before.parent()?)?;
    let block = head.syntax().ancestors().find(|node| node.kind() == Block)?;
    let rest: Vec<SyntaxToken> = tokens_from(&block, arrow)
        .take_while(|token| matches!(token.kind(), Arrow | Dot | Ident))
        .collect();
    let range = head.range().cover(rest.last()?.text_range());
    let path = source.text[range].replace("->", ".");
    source.body(range)?.signals.iter().find(|signal| signal.path == path)?;
    Some(
        Action::fix(
            format!("Change `{}` to `{path}`", &source.text[range]),
            [source.replace(range, &path)],
        )
        .preferred(),
    )
}

/// The tokens of `node` from `first` on, without blanks and comments.
fn tokens_from(
    node: &SyntaxNode,
    first: &SyntaxToken,
) -> impl Iterator<Item = SyntaxToken> + use<> {
    let end = node.text_range().end();
    let all = std::iter::successors(Some(first.clone()), SyntaxToken::next_token);
    all.take_while(move |token| token.text_range().end() <= end)
        .filter(|token| !token.kind().is_trivia())
}

fn plain_blank(source: &Source<'_>, range: TextRange) -> Action {
    let spaces = source.text[range].chars().filter(|c| c.is_whitespace()).count();
    let in_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let parts_words = source.text[..range.start().into()].ends_with(in_word)
        && source.text[range.end().into()..].starts_with(in_word);
    let (title, text) = match spaces.max(parts_words.into()) {
        0 => ("Remove the invisible character", String::new()),
        count => ("Replace with a plain space", " ".repeat(count)),
    };
    Action::fix(title, [source.replace(range, text)]).preferred()
}

fn line_comments(source: &Source<'_>, comment: &SyntaxToken) -> Option<Action> {
    let range = comment.text_range();
    let copied = source.copy(range);
    let lines = copied.strip_prefix("/*")?.strip_suffix("*/")?.trim().split('\n').map(|line| {
        let line = line.trim_start();
        format!("// {}", line.strip_prefix('*').unwrap_or(line).trim()).trim_end().to_owned()
    });
    let mut text = lines.collect::<Vec<_>>().join("\n");
    let mut range = range;
    if !source.ends_line(range.end()) {
        text.push('\n');
        range = comment
            .next_token()
            .filter(|next| next.text().trim_ascii().is_empty())
            .map_or(range, |blank| range.cover(blank.text_range()));
    }
    Some(Action::fix("Write it with `//`", [source.put(range, &text)]).preferred())
}

fn plain_marker(doc: &SyntaxToken) -> &'static str {
    if doc.text()[3..].starts_with(|c: char| !c.is_whitespace()) { "// " } else { "//" }
}
