//! Defining macros and expanding their uses.

use std::rc::Rc;

use astli_syntax::SyntaxKind::*;
use rustc_hash::FxHashMap;

use super::{
    Preprocessor,
    conditions::{BranchId, Fate, Test},
};
use crate::token::{Doubt, Token, split_at_commas};

/// Stops macros that expand to themselves.
const MAX_EXPANSION_DEPTH: u8 = 32;

/// What the file has said about one macro so far.
#[derive(Default)]
pub(super) struct Macro<'a> {
    /// `None` after an `` `undef ``.
    latest: Option<Rc<Definition<'a>>>,
    /// The branch that set `latest`, if only some builds take it. `latest` is then certain only
    /// until that branch ends.
    branch: Option<BranchId<'a>>,
    /// The definition in force when nothing is defined outside the file.
    by_default: Option<Rc<Definition<'a>>>,
}

struct Definition<'a> {
    /// The position of each formal argument, if the macro takes any.
    formals: Option<FxHashMap<&'a str, usize>>,
    body: Vec<Token<'a>>,
}

/// The definition to expand, and why some build may have another.
struct Resolved<'a> {
    definition: Rc<Definition<'a>>,
    doubt: Option<Doubt<'a>>,
}

/// `(a, b)` after a macro's name.
struct ArgumentList<'a> {
    /// With the parentheses.
    tokens: Vec<Token<'a>>,
}

impl<'a> ArgumentList<'a> {
    fn arguments(&self) -> Vec<&[Token<'a>]> {
        split_at_commas(&self.tokens[1..self.tokens.len() - 1])
    }

    fn end(&self) -> u32 {
        self.tokens[self.tokens.len() - 1].end
    }
}

impl<'a> Preprocessor<'a> {
    pub(super) fn is_defined(&self, name: &'a str) -> Test<'a> {
        let Some(known) = self.macros.get(name) else {
            return Test::Unknown { name, by_default: false };
        };
        if self.conditions.condition_if_ended(known.branch).is_some() {
            return Test::Unknown { name, by_default: known.by_default.is_some() };
        }
        Test::Known(known.latest.is_some())
    }

    /// Reads what follows `` `define ``.
    pub(super) fn define(&mut self) {
        let Some(name) = self.next_on_line() else { return };
        let formals = self.formals();
        let body = std::iter::from_fn(|| self.next_on_line()).collect();
        self.set_macro(name.text, Some(Rc::new(Definition { formals, body })));
    }

    fn formals(&mut self) -> Option<FxHashMap<&'a str, usize>> {
        // After a space, a parenthesis belongs to the macro's body.
        if self.input.last()?.follows_space {
            return None;
        }
        let list = self.argument_list()?;
        let mut formals = FxHashMap::default();
        for (index, formal) in list.arguments().into_iter().enumerate() {
            if let Some(name) = formal.first() {
                formals.insert(name.text, index);
            }
        }
        Some(formals)
    }

    /// Reads what follows `` `undef ``.
    pub(super) fn undefine(&mut self) {
        if let Some(name) = self.next_on_line() {
            self.set_macro(name.text, None);
        }
    }

    fn set_macro(&mut self, name: &'a str, definition: Option<Rc<Definition<'a>>>) {
        let branch = self.conditions.current();
        if branch.fate == Fate::Dead {
            return;
        }
        let entry = self.macros.entry(name).or_default();
        if branch.is_default {
            entry.by_default.clone_from(&definition);
        }
        entry.latest = definition;
        entry.branch = branch.id;
    }

    /// Takes a list in parentheses, if a whole one comes next.
    fn argument_list(&mut self) -> Option<ArgumentList<'a>> {
        if self.input.last()?.kind != L_PAREN {
            return None;
        }
        let mut depth = 0;
        let close = self.input.iter().rev().take(self.budget).position(|token| {
            depth += token.nesting();
            depth == 0
        });
        // The search is charged for, or many lists that never close would take quadratic time.
        self.budget = self.budget.saturating_sub(close.unwrap_or(self.input.len()));
        let len = close? + 1;
        let tokens = self.input.drain(self.input.len() - len..).rev().collect();
        Some(ArgumentList { tokens })
    }

    fn resolve(&self, name: &'a str) -> Option<Resolved<'a>> {
        let known = self.macros.get(name)?;
        let Some(condition) = self.conditions.condition_if_ended(known.branch) else {
            return Some(Resolved { definition: known.latest.clone()?, doubt: None });
        };
        let definition = known.by_default.as_ref().or(known.latest.as_ref())?.clone();
        Some(Resolved { definition, doubt: Some(Doubt::ConditionalMacro { name, condition }) })
    }

    /// Replaces `call`, a use of the macro `name`, and its arguments.
    pub(super) fn expand(&mut self, name: &'a str, mut call: Token<'a>) {
        let resolved = self.resolve(name);
        // Parentheses after an undefined macro are taken to be its arguments.
        let takes_arguments =
            resolved.as_ref().is_none_or(|resolved| resolved.definition.formals.is_some());
        let list = if takes_arguments { self.argument_list() } else { None };
        let mut arguments = Vec::new();
        if let Some(list) = &list {
            call.end = list.end();
            arguments = list.arguments();
        }

        let Some(Resolved { definition, doubt }) = resolved else {
            return self.emit_opaque(call, Doubt::UndefinedMacro(name));
        };
        if call.expansions >= MAX_EXPANSION_DEPTH {
            return self.emit_opaque(call, Doubt::ComplexMacro(name));
        }
        let Some(expansion) = self.substitute(&definition, &arguments) else {
            return self.emit_opaque(call, Doubt::ComplexMacro(name));
        };
        // An empty expansion has no token to carry the doubt.
        if let Some(doubt) = doubt
            && expansion.is_empty()
        {
            return self.emit_opaque(call, doubt);
        }
        for (index, token) in expansion.iter().enumerate().rev() {
            self.input.push(Token {
                kind: token.kind,
                text: token.text,
                follows_space: index == 0 || token.follows_space,
                starts_line: false,
                expansions: call.expansions + 1,
                doubt: token.doubt.or(call.doubt).or(doubt),
                ..call
            });
        }
    }

    /// A macro's body with `arguments` in the place of its formals. `None` if an argument is
    /// missing, the body pastes or quotes tokens, or the budget runs out.
    fn substitute(
        &mut self,
        definition: &Definition<'a>,
        arguments: &[&[Token<'a>]],
    ) -> Option<Vec<Token<'a>>> {
        let mut expansion = Vec::new();
        for token in &definition.body {
            let formal = definition.formals.as_ref().and_then(|formals| formals.get(token.text));
            let replacement = match formal {
                Some(&index) => *arguments.get(index)?,
                None if matches!(token.kind, MACRO_PASTE | MACRO_QUOTE) => return None,
                None => std::slice::from_ref(token),
            };
            let (first, rest) = replacement.split_first()?;
            self.budget = self.budget.checked_sub(replacement.len())?;
            expansion.push(Token { follows_space: token.follows_space, ..*first });
            expansion.extend(rest);
        }
        Some(expansion)
    }
}
