//! Turns splices into text edits. This is the second step of [`super::Editor::finish`], after
//! [`super::splice`] has decided which range each change replaces.
//!
//! New text may quote a range of the file, and another splice may lie inside that range. Suppose one
//! fix wraps `a + b` in `zext(..)`, and another renames `a` to `c`. The first replaces all of
//! `a + b`, so the rename has no place left in the file. It is applied to the quotation instead,
//! which gives `zext(c + b)`. A splice that no quotation holds would be lost, and is a conflict.

use std::{cell::OnceCell, collections::HashMap};

use super::{
    Conflict, Fragment, TextEdit, apply,
    fragment::Piece,
    layout,
    splice::{Content, Splice},
};
use crate::{TextRange, TextSize, make::Operand};

pub(super) struct Renderer<'a> {
    text: &'a str,
    /// Sorted by start, with an outer one before those inside it. Other fields hold their indices.
    splices: &'a [Splice<'a>],
    /// The splice that replaces the expression at a range.
    by_expression: HashMap<TextRange, usize>,
    /// Whether each splice has been applied, to the file or to a quotation.
    is_applied: Vec<bool>,
    /// The splices whose new text is being rendered, from the outermost in.
    in_progress: Vec<usize>,
    indent_step: OnceCell<&'a str>,
}

impl<'a> Renderer<'a> {
    pub(super) fn new(text: &'a str, splices: &'a [Splice<'a>]) -> Renderer<'a> {
        let mut by_expression = HashMap::new();
        for (index, splice) in splices.iter().enumerate() {
            // Extracting `a + b` to a wire moves it. Its old place gets the wire's name, but the
            // quotation in the wire's driver must stay `a + b`.
            if let Content::Expr(change) = splice.content
                && !change.is_move
            {
                by_expression.insert(change.old, index);
            }
        }
        Renderer {
            text,
            splices,
            by_expression,
            is_applied: vec![false; splices.len()],
            in_progress: Vec::new(),
            indent_step: OnceCell::new(),
        }
    }

    /// The edits to the whole file.
    pub(super) fn edits(mut self) -> Result<Vec<TextEdit>, Conflict> {
        let edits = self.render_outermost(0..self.splices.len())?;
        self.check_all_are_applied()?;
        Ok(edits)
    }

    /// The text in `range` with every splice applied. They must all lie inside it.
    pub(super) fn whole_copy(mut self, range: TextRange) -> Result<String, Conflict> {
        let copy = self.quote(range)?;
        self.check_all_are_applied()?;
        Ok(copy)
    }

    fn check_all_are_applied(&self) -> Result<(), Conflict> {
        match self.is_applied.iter().position(|is_applied| !is_applied) {
            Some(lost) => Err(Conflict { range: self.splices[lost].range }),
            None => Ok(()),
        }
    }

    /// Renders those of the given splices that lie inside no other of them.
    fn render_outermost(
        &mut self,
        indices: impl IntoIterator<Item = usize>,
    ) -> Result<Vec<TextEdit>, Conflict> {
        let mut edits = Vec::new();
        let mut previous_end = TextSize::new(0);
        for index in indices {
            let range = self.splices[index].range;
            if range.start() < previous_end {
                if range.end() > previous_end {
                    // It is half in the previous splice and half out.
                    return Err(Conflict { range });
                }
                // It is inside the previous splice, and is applied wherever that quotes it.
                continue;
            }
            edits.push(TextEdit { range, text: self.render_splice(index)? });
            previous_end = range.end();
        }
        Ok(edits)
    }

    /// The new text of a splice, with the indentation and line endings of its place in the file.
    fn render_splice(&mut self, index: usize) -> Result<String, Conflict> {
        let splice = &self.splices[index];
        self.is_applied[index] = true;
        match &splice.content {
            Content::Nothing => Ok(String::new()),
            Content::Verbatim(text) => Ok((*text).to_owned()),
            Content::Fragment { fragment, indent_at } => {
                let text = self.render_for_splice(index, fragment)?;
                Ok(layout::fit(self.text, *indent_at, text))
            }
            Content::Expr(change) => {
                let mut fragment = change.comments.clone();
                fragment.push(change.site.fill(&change.new));
                let text = self.render_for_splice(index, &fragment)?;
                Ok(layout::fit(self.text, splice.range.start(), text))
            }
        }
    }

    /// Renders the new text of the splice at `index`, and guards against endless quoting.
    fn render_for_splice(&mut self, index: usize, fragment: &Fragment) -> Result<String, Conflict> {
        if self.in_progress.contains(&index) {
            // Two splices each quote the text that the other changes.
            return Err(Conflict { range: self.splices[index].range });
        }
        self.is_applied[index] = true;
        self.in_progress.push(index);
        let text = self.render_fragment(fragment);
        self.in_progress.pop();
        text
    }

    pub(super) fn render_fragment(&mut self, fragment: &Fragment) -> Result<String, Conflict> {
        let mut result = String::new();
        for piece in &fragment.pieces {
            match piece {
                Piece::Text(text) | Piece::Edited { text, .. } => result.push_str(text),
                Piece::Copy(range) => result.push_str(&self.quote(*range)?),
                Piece::Operand(operand) => result.push_str(&self.render_operand(operand)?),
                Piece::Indented(inner) => {
                    let step = *self.indent_step.get_or_init(|| layout::indent_step(self.text));
                    result.push_str(&layout::indent(&self.render_fragment(inner)?, step));
                }
            }
        }
        Ok(result)
    }

    /// Quotes an operand of a new expression, in parentheses if it needs them there.
    fn render_operand(&mut self, operand: &Operand) -> Result<String, Conflict> {
        // If another splice replaces the operand, then it is the replacement that may need them.
        if let Some(&index) = self.by_expression.get(&operand.range)
            && !self.is_the_one_quoting(index)
            && let Content::Expr(change) = self.splices[index].content
        {
            let mut fragment = change.comments.clone();
            fragment.push(change.new.in_slot(operand.slot));
            return self.render_for_splice(index, &fragment);
        }
        let text = self.quote(operand.range)?;
        Ok(if operand.needs_parentheses() { format!("({text})") } else { text })
    }

    /// The text in `range`, with the splices inside it applied and its indentation taken off.
    fn quote(&mut self, range: TextRange) -> Result<String, Conflict> {
        let first = self.splices.partition_point(|splice| splice.range.start() < range.start());
        let end = self.splices.partition_point(|splice| splice.range.start() < range.end());
        let inside: Vec<usize> =
            (first..end).filter(|&index| self.applies_to_quotation(index, range)).collect();
        let edits = self.render_outermost(inside)?;
        let relative = edits.iter().map(|edit| (edit.range - range.start(), edit.text.as_str()));
        let copied = apply(&self.text[range], relative);
        Ok(layout::detach(self.text, range.start(), copied))
    }

    fn applies_to_quotation(&self, index: usize, quoted: TextRange) -> bool {
        let splice = &self.splices[index];
        if splice.range.is_empty() {
            // An insertion at either end is beside the quoted text.
            return quoted.start() < splice.range.start() && splice.range.end() < quoted.end();
        }
        if splice.range != quoted {
            return quoted.contains_range(splice.range);
        }
        // From here on, the splice replaces exactly the quoted text.
        if self.is_the_one_quoting(index) {
            return false;
        }
        match splice.content {
            // Text that is deleted in one place and quoted in another is being moved.
            Content::Nothing => false,
            Content::Expr(change) => !change.is_move,
            Content::Verbatim(_) | Content::Fragment { .. } => true,
        }
    }

    /// Whether it is this splice's own new text that is being rendered. One that wraps `a` as
    /// `zext(a)` quotes the very text that it replaces, and must get the original.
    fn is_the_one_quoting(&self, index: usize) -> bool {
        self.in_progress.last() == Some(&index)
    }
}
