//! Expands the file's own macros and picks the branches of conditionals.
//!
//! A compiler's preprocessor knows every macro. This one does not, so it marks each token that outside macros could
//! change. Between modules it reads every branch, to find every module. Inside one it reads the branch that holds
//! when nothing is defined outside, and leaves a gap token for the others.

mod conditions;

use std::rc::Rc;

use astli_syntax::{SyntaxKind, SyntaxKind::*};
use rustc_hash::FxHashMap;

use crate::token::{Doubt, OPAQUE, SKIPPED, Token, lex, split_at_commas};
use conditions::{Conditions, Fate, Scope, Test};

/// With `EXPANDED_TOKENS_PER_TOKEN`, this stops macros that expand to themselves or grow exponentially.
const MAX_EXPANSION_DEPTH: u8 = 32;
const EXPANDED_TOKENS_PER_TOKEN: usize = 16;
const MIN_EXPANSION_BUDGET: usize = 100_000;

pub(crate) fn preprocess(text: &str) -> Vec<Token<'_>> {
    if u32::try_from(text.len()).is_err() {
        return Vec::new();
    }
    let mut input = lex(text);
    input.reverse();
    let budget = MIN_EXPANSION_BUDGET + EXPANDED_TOKENS_PER_TOKEN * input.len();
    let mut preprocessor = Preprocessor { input, budget, ..Preprocessor::default() };
    while let Some(token) = preprocessor.input.pop() {
        match token.kind {
            TICK_IDENT => preprocessor.directive(token),
            _ => preprocessor.emit(token),
        }
    }
    without_attributes(preprocessor.output)
}

/// Drops each `(* ... *)`, which may stand almost anywhere.
fn without_attributes(tokens: Vec<Token<'_>>) -> Vec<Token<'_>> {
    let mut kept: Vec<Token<'_>> = Vec::with_capacity(tokens.len());
    let (mut open, mut fixed_order) = (None, false);
    for token in tokens {
        match (kept.last().map(|last| last.kind), token.kind) {
            (Some(L_PAREN), STAR) if !token.follows_space => open = Some(kept.len() - 1),
            (_, SEMICOLON) => open = None,
            (Some(STAR), R_PAREN) => {
                // The two stars must differ, since `@(*)` is no attribute.
                if let Some(start) = open.take().filter(|start| start + 2 < kept.len()) {
                    fixed_order = kept.drain(start..).any(|it| {
                        it.fixed_order || matches!(it.text, "force_downto" | "force_upto")
                    });
                    continue;
                }
            }
            _ => {}
        }
        kept.push(Token { fixed_order: std::mem::take(&mut fixed_order), ..token });
    }
    kept
}

struct Definition<'a> {
    /// The position of each formal argument, if the macro takes any.
    formals: Option<FxHashMap<&'a str, usize>>,
    body: Vec<Token<'a>>,
}

#[derive(Default)]
struct Macro<'a> {
    /// `None` after an `` `undef ``.
    latest: Option<Rc<Definition<'a>>>,
    /// The branch that `latest` is in. It is certain only while that branch is open.
    scope: Option<Scope<'a>>,
    /// The definition in force when nothing is defined outside the file.
    by_default: Option<Rc<Definition<'a>>>,
}

#[derive(Default)]
struct Preprocessor<'a> {
    /// Reversed, so that an expansion is pushed on it and read again.
    input: Vec<Token<'a>>,
    output: Vec<Token<'a>>,
    macros: FxHashMap<&'a str, Macro<'a>>,
    conditions: Conditions<'a>,
    in_module: bool,
    budget: usize,
}

impl<'a> Preprocessor<'a> {
    fn emit(&mut self, token: Token<'a>) {
        let branch = self.conditions.current();
        let token = Token { doubt: token.doubt.or(branch.doubt.map(Doubt::Condition)), ..token };
        match branch.fate {
            Fate::Dead => {}
            Fate::Skipped => {
                let kind =
                    if matches!(token.kind, PARAMETER_KW | OPAQUE) { OPAQUE } else { SKIPPED };
                match self.output.last_mut().filter(|last| last.kind == kind) {
                    Some(gap) => gap.end = token.end,
                    None => self.output.push(Token {
                        kind,
                        doubt: branch.doubt.map(Doubt::Condition),
                        ..token
                    }),
                }
            }
            Fate::Read => {
                self.in_module = token.starts_module() || (self.in_module && !token.ends_module());
                self.output.push(token);
            }
        }
    }

    fn emit_gap(&mut self, kind: SyntaxKind, at: Token<'a>, doubt: Doubt<'a>) {
        self.emit(Token { kind, doubt: Some(doubt), ..at });
    }

    fn next_on_line(&mut self) -> Option<Token<'a>> {
        self.input.pop_if(|token| !token.starts_line)
    }

    fn directive(&mut self, token: Token<'a>) {
        match &token.text[1..] {
            name @ ("ifdef" | "ifndef") => {
                let test = self.test(name == "ifdef");
                self.conditions.open(test, self.in_module);
            }
            "elsif" => {
                let test = self.test(true);
                self.conditions.next_branch(test);
            }
            "else" => self.conditions.next_branch(Test::Known(true)),
            "endif" => self.conditions.close(),
            "define" => self.define(),
            "undef" => {
                if let Some(name) = self.next_on_line() {
                    self.set_macro(name.text, None);
                }
            }
            "undefineall" if self.conditions.current().fate != Fate::Dead => {
                self.macros = FxHashMap::default()
            }
            "include" => {
                let file = self.next_on_line().map_or("", |file| file.text);
                self.emit_gap(OPAQUE, token, Doubt::Include(file));
            }
            "timescale"
            | "default_nettype"
            | "line"
            | "pragma"
            | "begin_keywords"
            | "unconnected_drive"
            | "default_decay_time"
            | "default_trireg_strength" => {
                let is_argument = |next: &Token<'_>| {
                    !(next.starts_line || next.starts_module() || next.kind == TICK_IDENT)
                };
                while self.input.pop_if(|next| is_argument(next)).is_some() {}
            }
            "resetall"
            | "celldefine"
            | "endcelldefine"
            | "end_keywords"
            | "nounconnected_drive"
            | "protect"
            | "endprotect"
            | "delay_mode_distributed"
            | "delay_mode_path"
            | "delay_mode_unit"
            | "delay_mode_zero" => {}
            name if self.conditions.current().fate == Fate::Read => self.expand(name, token),
            name => self.emit_gap(OPAQUE, token, Doubt::UndefinedMacro(name)),
        }
    }

    fn test(&mut self, wants_defined: bool) -> Test<'a> {
        let name = self
            .input
            .pop_if(|name| name.kind == IDENT || name.kind.is_keyword())
            .map_or("", |name| name.text);
        match self.macros.get(name) {
            Some(known) if self.conditions.closed(known.scope).is_none() => {
                Test::Known(known.latest.is_some() == wants_defined)
            }
            known => Test::Open {
                name,
                by_default: known.is_some_and(|it| it.by_default.is_some()) == wants_defined,
            },
        }
    }

    fn define(&mut self) {
        let Some(name) = self.next_on_line() else { return };
        let formals = self
            .input
            .last()
            .is_some_and(|next| !next.follows_space)
            .then(|| self.arguments())
            .flatten();
        let formals = formals.map(|list| {
            let formals = split_at_commas(&list[1..list.len() - 1]).into_iter().enumerate();
            formals.filter_map(|(index, formal)| Some((formal.first()?.text, index))).collect()
        });
        let body = std::iter::from_fn(|| self.next_on_line()).collect();
        self.set_macro(name.text, Some(Rc::new(Definition { formals, body })));
    }

    fn set_macro(&mut self, name: &'a str, definition: Option<Rc<Definition<'a>>>) {
        let branch = self.conditions.current();
        if branch.fate == Fate::Dead {
            return;
        }
        let entry = self.macros.entry(name).or_default();
        if branch.by_default {
            entry.by_default.clone_from(&definition);
        }
        (entry.latest, entry.scope) = (definition, branch.scope);
    }

    /// Takes a list in parentheses, with them, if a whole one comes next.
    fn arguments(&mut self) -> Option<Vec<Token<'a>>> {
        self.input.last().filter(|next| next.kind == L_PAREN)?;
        let mut depth = 0;
        let close = self.input.iter().rev().take(self.budget).position(|token| {
            depth += token.nesting();
            depth == 0
        });
        // Searching is paid for, or many lists that never close would take quadratic time.
        self.budget = self.budget.saturating_sub(close.unwrap_or(self.input.len()));
        Some(self.input.drain(self.input.len() - 1 - close?..).rev().collect())
    }

    fn lookup(&self, name: &'a str) -> Option<(Rc<Definition<'a>>, Option<Doubt<'a>>)> {
        let known = self.macros.get(name)?;
        Some(match self.conditions.closed(known.scope) {
            None => (known.latest.clone()?, None),
            Some(condition) => {
                let definition = known.by_default.as_ref().or(known.latest.as_ref())?;
                (definition.clone(), Some(Doubt::ConditionalMacro { name, condition }))
            }
        })
    }

    fn expand(&mut self, name: &'a str, mut call: Token<'a>) {
        let found = self.lookup(name);
        let takes_arguments =
            found.as_ref().is_none_or(|(definition, _)| definition.formals.is_some());
        let list = takes_arguments.then(|| self.arguments()).flatten();
        call.end = list.as_ref().map_or(call.end, |list| list[list.len() - 1].end);
        let Some((definition, doubt)) = found else {
            return self.emit_gap(OPAQUE, call, Doubt::UndefinedMacro(name));
        };
        let actuals =
            list.as_ref().map_or(Vec::new(), |list| split_at_commas(&list[1..list.len() - 1]));
        let expansion =
            (call.expansions < MAX_EXPANSION_DEPTH).then(|| self.substitute(&definition, &actuals));
        match (expansion.flatten(), doubt) {
            (None, _) => self.emit_gap(OPAQUE, call, Doubt::ComplexMacro(name)),
            (Some(tokens), Some(doubt)) if tokens.is_empty() => self.emit_gap(OPAQUE, call, doubt),
            (Some(tokens), _) => {
                self.input.extend(tokens.iter().enumerate().rev().map(|(index, token)| Token {
                    kind: token.kind,
                    text: token.text,
                    follows_space: index == 0 || token.follows_space,
                    starts_line: false,
                    expansions: call.expansions + 1,
                    doubt: token.doubt.or(call.doubt).or(doubt),
                    ..call
                }));
            }
        }
    }

    fn substitute(
        &mut self,
        definition: &Definition<'a>,
        actuals: &[&[Token<'a>]],
    ) -> Option<Vec<Token<'a>>> {
        let mut tokens = Vec::new();
        for token in &definition.body {
            let replacement =
                match definition.formals.as_ref().and_then(|formals| formals.get(token.text)) {
                    Some(&index) => {
                        actuals.get(index).copied().filter(|actual| !actual.is_empty())?
                    }
                    None if matches!(token.kind, MACRO_PASTE | MACRO_QUOTE) => return None,
                    None => std::slice::from_ref(token),
                };
            self.budget = self.budget.checked_sub(replacement.len())?;
            tokens.push(Token { follows_space: token.follows_space, ..replacement[0] });
            tokens.extend(&replacement[1..]);
        }
        Some(tokens)
    }
}
