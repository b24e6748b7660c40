//! Slips of the keyboard and of the clipboard.

use virdant_hir::{Code, Diagnostic};
use virdant_syntax::{
    SyntaxKind::*,
    SyntaxToken, TextRange,
    ast::{self, AstNode},
};

use super::{Action, source::Source};

pub(super) fn mend(source: &Source<'_>, found: &Diagnostic) -> Option<Action> {
    let (range, token) = (found.range, source.token(found.range.start())?);
    let (title, edit) = match token.kind() {
        _ if found.code == Code::DocCommentFormat => ("Add a space".to_owned(), source.insert(range.end(), " ")),
        _ if found.message.starts_with("expected `;` after") => ("Add `;`".to_owned(), source.insert(range.end(), ";")),
        Whitespace => return Some(plain_blank(source, range)),
        BlockComment if !source.is_2024() => return line_comments(source, &token),
        DocComment | PackageDoc => {
            let gap = std::iter::successors(Some(token.clone()), SyntaxToken::next_token)
                .take_while(|next| next.kind().is_trivia());
            // A doc comment further down may belong to the next declaration.
            let lines = gap.filter(|line| line.kind() == token.kind() && line.parent() == token.parent());
            let edits = lines
                .map(|line| source.replace(TextRange::at(line.text_range().start(), 3.into()), plain_marker(&line)));
            return Some(Action::fix("Make it a plain comment", edits));
        }
        Eq => {
            let target = ast::Driver::cast(token.parent()?)?.syntax().descendants().find_map(ast::Path::cast)?;
            let symbol = if source.signal(&target)?.kind.is_clocked() { "<=" } else { ":=" };
            (format!("Change `=` to `{symbol}`"), source.replace(range, symbol))
        }
        _ => return None,
    };
    Some(Action::fix(title, [edit]).preferred())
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
