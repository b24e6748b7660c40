//! The second step of finishing an editor: writing out each splice, with the splices nested in it.
//!
//! A splice that lies inside the range of another has no place left in the file. It is made in
//! each copy of the text around it instead. If there is no such copy, it would be lost, and that is
//! reported as a conflict.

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
    /// Sorted by start. The other fields refer to them by index.
    splices: &'a [Splice<'a>],
    /// The splice that replaces the expression at a range.
    by_expression: HashMap<TextRange, usize>,
    /// Whether each splice has been written out somewhere.
    is_made: Vec<bool>,
    /// The splices that are being written out, from the outermost in.
    open: Vec<usize>,
    indent_step: OnceCell<&'a str>,
}

impl<'a> Renderer<'a> {
    pub(super) fn new(text: &'a str, splices: &'a [Splice<'a>]) -> Renderer<'a> {
        let mut by_expression = HashMap::new();
        for (index, splice) in splices.iter().enumerate() {
            // A moved expression is replaced only where it stood, and not in its copy.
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
            is_made: vec![false; splices.len()],
            open: Vec::new(),
            indent_step: OnceCell::new(),
        }
    }

    /// The edits to the whole file.
    pub(super) fn edits(mut self) -> Result<Vec<TextEdit>, Conflict> {
        let edits = self.outermost(0..self.splices.len())?;
        self.check_all_are_made()?;
        Ok(edits)
    }

    /// A copy of `range`, which must hold every splice.
    pub(super) fn whole_copy(mut self, range: TextRange) -> Result<String, Conflict> {
        let copy = self.copy(range)?;
        self.check_all_are_made()?;
        Ok(copy)
    }

    fn check_all_are_made(&self) -> Result<(), Conflict> {
        match self.is_made.iter().position(|is_made| !is_made) {
            Some(lost) => Err(Conflict { range: self.splices[lost].range }),
            None => Ok(()),
        }
    }

    /// Writes out those of the given splices that lie inside no other of them.
    fn outermost(
        &mut self,
        indices: impl IntoIterator<Item = usize>,
    ) -> Result<Vec<TextEdit>, Conflict> {
        let mut edits = Vec::new();
        let mut done = TextSize::new(0);
        for index in indices {
            let range = self.splices[index].range;
            if range.start() >= done {
                edits.push(TextEdit { range, text: self.splice(index)? });
                done = range.end();
            } else if range.end() > done {
                return Err(Conflict { range });
            }
        }
        Ok(edits)
    }

    /// The new text of a splice, fitted to its place in the file.
    fn splice(&mut self, index: usize) -> Result<String, Conflict> {
        let splice = &self.splices[index];
        self.is_made[index] = true;
        match &splice.content {
            Content::Nothing => Ok(String::new()),
            Content::Verbatim(text) => Ok((*text).to_owned()),
            Content::Fragment { fragment, indent_at } => {
                let text = self.fragment_of(index, fragment)?;
                Ok(layout::fit(self.text, *indent_at, text))
            }
            Content::Expr(change) => {
                let fragment = change.comments.clone().then(change.site.fill(&change.new));
                let text = self.fragment_of(index, &fragment)?;
                Ok(layout::fit(self.text, splice.range.start(), text))
            }
        }
    }

    /// Writes out `fragment` on behalf of a splice.
    fn fragment_of(&mut self, index: usize, fragment: &Fragment) -> Result<String, Conflict> {
        if self.open.contains(&index) {
            // Two splices each copy the text that the other changes.
            return Err(Conflict { range: self.splices[index].range });
        }
        self.is_made[index] = true;
        self.open.push(index);
        let text = self.fragment(fragment);
        self.open.pop();
        text
    }

    pub(super) fn fragment(&mut self, fragment: &Fragment) -> Result<String, Conflict> {
        let mut result = String::new();
        for piece in &fragment.pieces {
            match piece {
                Piece::Text(text) | Piece::Edited { text, .. } => result.push_str(text),
                Piece::Copy(range) => result.push_str(&self.copy(*range)?),
                Piece::Operand(operand) => result.push_str(&self.operand(operand)?),
                Piece::Indented(inner) => {
                    let step = *self.indent_step.get_or_init(|| layout::indent_step(self.text));
                    result.push_str(&layout::indent(&self.fragment(inner)?, step));
                }
            }
        }
        Ok(result)
    }

    fn operand(&mut self, operand: &Operand) -> Result<String, Conflict> {
        if let Some(&index) = self.by_expression.get(&operand.range)
            && self.open.last() != Some(&index)
            && let Content::Expr(change) = self.splices[index].content
        {
            let fragment = change.comments.clone().then(change.new.in_slot(operand.slot));
            return self.fragment_of(index, &fragment);
        }
        let text = self.copy(operand.range)?;
        Ok(if operand.needs_parentheses() { format!("({text})") } else { text })
    }

    /// The text in `range`, with the splices inside it, as the text of a fragment.
    fn copy(&mut self, range: TextRange) -> Result<String, Conflict> {
        let first = self.splices.partition_point(|splice| splice.range.start() < range.start());
        let end = self.splices.partition_point(|splice| splice.range.start() < range.end());
        let inside: Vec<usize> =
            (first..end).filter(|&index| self.belongs_to_copy(index, range)).collect();
        let edits = self.outermost(inside)?;
        let relative = edits.iter().map(|edit| (edit.range - range.start(), edit.text.as_str()));
        let copied = apply(&self.text[range], relative);
        Ok(layout::detach(self.text, range.start(), copied))
    }

    fn belongs_to_copy(&self, index: usize, copy: TextRange) -> bool {
        let splice = &self.splices[index];
        if splice.range.is_empty() {
            // An insertion at either end is beside the copied text.
            return copy.start() < splice.range.start() && splice.range.end() < copy.end();
        }
        if splice.range != copy {
            return copy.contains_range(splice.range);
        }
        // The splice replaces exactly the copied text. If it is the one that moves the text away,
        // or wraps it as `zext(..)` does, then the copy needs the original.
        let moves_it = match splice.content {
            Content::Nothing => true,
            Content::Expr(change) => change.is_move,
            Content::Verbatim(_) | Content::Fragment { .. } => false,
        };
        !moves_it && self.open.last() != Some(&index)
    }
}
