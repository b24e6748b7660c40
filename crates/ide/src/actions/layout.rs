//! Putting text in and taking it out, in the file's own indentation and line ends.
//!
//! Text on its way into a file is *loose*: its lines end in `\n`, and are indented as if the first were not.

use virdant_syntax::{
    SyntaxKind, SyntaxNode, SyntaxToken, TextRange, TextSize,
    ast::{self, AstNode},
};

use super::source::{Source, tokens_in};
use crate::Edit;

const BLANKS: [char; 2] = [' ', '\t'];

fn indent_of(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches(BLANKS).len()]
}

impl<'db> Source<'db> {
    fn line_before(&self, offset: TextSize) -> &'db str {
        let before = &self.text[..offset.into()];
        before.rsplit('\n').next().unwrap_or(before)
    }

    /// Without the line break.
    fn line_after(&self, offset: TextSize) -> &'db str {
        self.text[offset.into()..].lines().next().unwrap_or_default()
    }

    pub(super) fn starts_line(&self, offset: TextSize) -> bool {
        let before = self.text[..offset.into()].trim_end_matches([' ', '\t', '\u{feff}']);
        before.is_empty() || before.ends_with('\n')
    }

    pub(super) fn ends_line(&self, offset: TextSize) -> bool {
        let after = self.text[offset.into()..].trim_start_matches([' ', '\t', '\r']);
        after.is_empty() || after.starts_with('\n')
    }

    /// One level of indentation.
    fn step(&self) -> &'db str {
        let lines = || self.text.lines().filter(|line| !line.trim().is_empty());
        let opening =
            lines().zip(lines().skip(1)).filter(|(outer, _)| outer.trim_end().ends_with('{'));
        let mut steps =
            opening.filter_map(|(outer, inner)| indent_of(inner).strip_prefix(indent_of(outer)));
        steps.find(|step| !step.is_empty()).unwrap_or("    ")
    }

    /// The text in `range` as loose text, after `edits`, which lie in it in order.
    pub(super) fn copy_with(&self, range: TextRange, edits: &[Edit]) -> String {
        let (mut text, mut done) = (String::new(), range.start());
        for edit in edits {
            text.extend([&self.text[TextRange::new(done, edit.range.start())], &edit.text]);
            done = edit.range.end();
        }
        text.push_str(&self.text[TextRange::new(done, range.end())]);
        if !text.contains('\n') {
            return text;
        }
        let indent = indent_of(self.line_before(range.start()));
        text.lines()
            .map(|line| line.strip_prefix(indent).unwrap_or(line))
            .collect::<Vec<_>>()
            .join("\n")
    }

    pub(super) fn copy(&self, range: TextRange) -> String {
        self.copy_with(range, &[])
    }

    /// Makes loose text fit the line that `offset` is on.
    pub(super) fn fit(&self, offset: TextSize, loose: &str) -> String {
        let mut lines = loose.split('\n').peekable();
        let mut text = lines.next().unwrap_or_default().to_owned();
        while let Some(line) = lines.next() {
            let is_blank = line.is_empty() && lines.peek().is_some();
            let indent = if is_blank { "" } else { indent_of(self.line_before(offset)) };
            text.extend([self.spelling().line_break, indent, line]);
        }
        text
    }

    pub(super) fn put(&self, range: TextRange, loose: &str) -> Edit {
        self.replace(range, self.fit(range.start(), loose))
    }

    /// Replaces a node with text that was made of its parts. The comments between those parts go in front.
    pub(super) fn rebuild(&self, node: &SyntaxNode, loose: &str) -> Edit {
        self.put(node.text_range(), &self.with_comments(tokens_in(node), loose))
    }

    /// `loose`, after those comments among `tokens` that it lacks.
    pub(super) fn with_comments(
        &self,
        tokens: impl Iterator<Item = SyntaxToken>,
        loose: &str,
    ) -> String {
        let comments = tokens.filter(|token| token.kind().is_comment());
        let lost = comments
            .filter(|comment| comment.text().lines().any(|line| !loose.contains(line.trim())));
        lost.map(|comment| self.copy(comment.text_range()) + "\n").collect::<String>() + loose
    }

    /// Loose text in braces, with each entry on a line of its own.
    pub(super) fn braced(&self, entries: &[String]) -> String {
        if entries.is_empty() {
            return "{}".to_owned();
        }
        let step = self.step();
        let lines = entries.iter().flat_map(|entry| entry.split('\n'));
        let inner: String = lines
            .map(|line| format!("{}{line}\n", if line.is_empty() { "" } else { step }))
            .collect();
        format!("{{\n{inner}}}")
    }

    pub(super) fn put_before(&self, range: TextRange, entries: &[String]) -> Edit {
        let joint = if self.starts_line(range.start()) { "\n" } else { " " };
        self.put(TextRange::empty(range.start()), &(entries.join(joint) + joint))
    }

    /// A comment at the end of the line stays with what it follows.
    pub(super) fn put_after(&self, range: TextRange, entries: &[String]) -> Edit {
        let rest = self.line_after(range.end());
        let is_alone = self.starts_line(range.start())
            && (rest.trim().is_empty() || rest.trim().starts_with("//"));
        let (joint, skipped) = if is_alone { ("\n", rest) } else { (" ", "") };
        let text = self.fit(range.start(), &(joint.to_owned() + &entries.join(joint)));
        self.insert(range.end() + TextSize::of(skipped), text)
    }

    /// Puts entries last between the braces that are directly in `node`.
    pub(super) fn append(&self, node: &SyntaxNode, entries: &[String]) -> Option<Edit> {
        let open = ast::tokens(node).find(|token| token.kind() == SyntaxKind::LBrace)?.text_range();
        if let Some(last) =
            node.last_child().filter(|last| last.text_range().start() > open.start())
        {
            return Some(self.put_after(last.text_range(), entries));
        }
        let braces = open.cover(
            node.last_token().filter(|token| token.kind() == SyntaxKind::RBrace)?.text_range(),
        );
        let comments =
            self.text[braces].trim_start_matches('{').trim_end_matches('}').trim().lines();
        let all: Vec<String> =
            comments.map(|line| line.trim().to_owned()).chain(entries.iter().cloned()).collect();
        Some(self.put(braces, &self.braced(&all)))
    }

    /// Takes out `range`, with the blanks or the lines that it would leave empty.
    pub(super) fn remove(&self, range: TextRange) -> Edit {
        let (before, after) =
            (&self.text[..range.start().into()], &self.text[range.end().into()..]);
        let (before, after) = match (self.starts_line(range.start()), self.ends_line(range.end())) {
            (true, true) => close_up(
                before.trim_end_matches(BLANKS),
                after.split_once('\n').unwrap_or_default().1,
            ),
            (true, false) => (before, after.trim_start_matches(BLANKS)),
            (false, _) if after.starts_with(|c: char| c.is_alphanumeric() || c == '_') => {
                (before, after)
            }
            (false, _) => (before.trim_end_matches(BLANKS), after),
        };
        self.replace(
            TextRange::new(TextSize::of(before), TextSize::of(self.text) - TextSize::of(after)),
            "",
        )
    }

    /// Takes out statements, and each `it` block that holds nothing else.
    pub(super) fn remove_statements(&self, nodes: &[SyntaxNode]) -> Vec<Edit> {
        let doomed: rustc_hash::FxHashSet<&SyntaxNode> = nodes.iter().collect();
        let emptied = |node: &SyntaxNode| {
            let block = node
                .parent()
                .filter(|block| block.parent().and_then(ast::Component::cast).is_some())?;
            let has_comments = block.children_with_tokens().any(|child| child.kind().is_comment());
            (!has_comments && block.children().all(|child| doomed.contains(&child)))
                .then(|| block.text_range())
        };
        let mut ranges: Vec<TextRange> =
            nodes.iter().map(|node| emptied(node).unwrap_or(node.text_range())).collect();
        ranges.sort_by_key(|range| range.start());
        ranges.dedup_by(|next, run| {
            let joins = next.start() <= run.end()
                || self.text[run.end().into()..next.start().into()].trim().is_empty();
            *run = if joins { run.cover(*next) } else { *run };
            joins
        });
        ranges.into_iter().map(|range| self.remove(range)).collect()
    }
}

/// Joins whole lines so that no blank line is doubled, or left just inside braces.
fn close_up<'a>(before: &'a str, after: &'a str) -> (&'a str, &'a str) {
    let above = before.split_inclusive('\n').next_back().unwrap_or_default();
    let below = after.split_inclusive('\n').next().unwrap_or_default();
    match (above.trim(), below.trim()) {
        (opening, "") if opening.is_empty() || opening.ends_with('{') => {
            (before, &after[below.len()..])
        }
        ("", closing) if closing.starts_with('}') => (&before[..before.len() - above.len()], after),
        _ => (before, after),
    }
}
