//! Expands the file's own macros, and picks the branches of conditionals.
//!
//! A compiler's preprocessor knows every macro. This one sees a single file, so it puts a
//! [`Doubt`] on each token that macros from outside could change.
//!
//! Between modules it reads every branch of an `` `ifdef ``, to find every module. Inside a module
//! it reads the *default* branch, which is the one taken when nothing is defined outside the file.
//! It leaves a gap token for the others.

mod attributes;
mod conditions;
mod macros;

use astli_syntax::SyntaxKind::*;
use rustc_hash::FxHashMap;

use self::{
    conditions::{Conditions, Fate, Region, Test},
    macros::Macro,
};
use crate::token::{Doubt, OPAQUE, SKIPPED, Token, lex};

/// Expansion may make this many tokens in any file, and `BUDGET_PER_TOKEN` more for each token of
/// the file. That stops macros that grow exponentially.
const BASE_BUDGET: usize = 100_000;
const BUDGET_PER_TOKEN: usize = 16;

/// Directives that have no bearing on a header, and take the rest of their line as arguments.
const IGNORED_WITH_ARGUMENTS: &[&str] = &[
    "timescale",
    "default_nettype",
    "line",
    "pragma",
    "begin_keywords",
    "unconnected_drive",
    "default_decay_time",
    "default_trireg_strength",
];

/// Directives that have no bearing on a header, and take no arguments.
const IGNORED: &[&str] = &[
    "resetall",
    "celldefine",
    "endcelldefine",
    "end_keywords",
    "nounconnected_drive",
    "protect",
    "endprotect",
    "delay_mode_distributed",
    "delay_mode_path",
    "delay_mode_unit",
    "delay_mode_zero",
];

/// The tokens of `source`, without directives and attributes.
pub(crate) fn preprocess(source: &str) -> Vec<Token<'_>> {
    // Offsets have 32 bits.
    if u32::try_from(source.len()).is_err() {
        return Vec::new();
    }
    let mut input = lex(source);
    input.reverse();
    let budget = BASE_BUDGET + BUDGET_PER_TOKEN * input.len();
    let mut preprocessor = Preprocessor { input, budget, ..Preprocessor::default() };
    while let Some(token) = preprocessor.input.pop() {
        match token.kind {
            TICK_IDENT => preprocessor.directive(token),
            _ => preprocessor.emit(token),
        }
    }
    attributes::remove(preprocessor.output)
}

#[derive(Default)]
struct Preprocessor<'a> {
    /// The tokens still to read, with the next one last. An expansion is pushed on it, and so is
    /// read again.
    input: Vec<Token<'a>>,
    output: Vec<Token<'a>>,
    macros: FxHashMap<&'a str, Macro<'a>>,
    conditions: Conditions<'a>,
    region: Region,
    /// How many more tokens expansion may make or scan.
    budget: usize,
}

impl<'a> Preprocessor<'a> {
    /// Passes a token on to the output, as far as the open conditionals allow.
    fn emit(&mut self, token: Token<'a>) {
        let branch = self.conditions.current();
        let branch_doubt = branch.doubt.map(Doubt::Condition);
        match branch.fate {
            Fate::Dead => {}
            Fate::Skipped => {
                let may_be_parameter = matches!(token.kind, PARAMETER_KW | OPAQUE);
                let kind = if may_be_parameter { OPAQUE } else { SKIPPED };
                match self.output.last_mut() {
                    Some(gap) if gap.kind == kind => gap.end = token.end,
                    _ => self.output.push(Token { kind, doubt: branch_doubt, ..token }),
                }
            }
            Fate::Read => {
                if token.starts_module() {
                    self.region = Region::InModule;
                } else if token.ends_module() {
                    self.region = Region::BetweenModules;
                }
                self.output.push(Token { doubt: token.doubt.or(branch_doubt), ..token });
            }
        }
    }

    /// Emits a gap that may hold anything, in the place of the token `replaced`.
    fn emit_opaque(&mut self, replaced: Token<'a>, doubt: Doubt<'a>) {
        self.emit(Token { kind: OPAQUE, doubt: Some(doubt), ..replaced });
    }

    fn next_on_line(&mut self) -> Option<Token<'a>> {
        self.input.pop_if(|token| !token.starts_line)
    }

    /// Handles a word that starts with a backtick: a directive, or the use of a macro.
    fn directive(&mut self, token: Token<'a>) {
        let fate = self.conditions.current().fate;
        match &token.text[1..] {
            "ifdef" => {
                let test = self.test_of_next_name();
                self.conditions.open(test, self.region);
            }
            "ifndef" => {
                let test = self.test_of_next_name().negated();
                self.conditions.open(test, self.region);
            }
            "elsif" => {
                let test = self.test_of_next_name();
                self.conditions.next_branch(test);
            }
            "else" => self.conditions.next_branch(Test::Known(true)),
            "endif" => self.conditions.close(),
            "define" => self.define(),
            "undef" => self.undefine(),
            "undefineall" if fate == Fate::Dead => {}
            // `clear` takes as long as the map was large, each time.
            "undefineall" => self.macros = FxHashMap::default(),
            "include" => {
                let file = self.next_on_line().map_or("", |file| file.text);
                self.emit_opaque(token, Doubt::Include(file));
            }
            name if IGNORED_WITH_ARGUMENTS.contains(&name) => {
                while self.input.last().is_some_and(is_directive_argument) {
                    self.input.pop();
                }
            }
            name if IGNORED.contains(&name) => {}
            name if fate == Fate::Read => self.expand(name, token),
            name => self.emit_opaque(token, Doubt::UndefinedMacro(name)),
        }
    }

    /// Takes the name after an `` `ifdef ``, and tests whether that macro is defined.
    fn test_of_next_name(&mut self) -> Test<'a> {
        let name = self.input.pop_if(|token| token.kind == IDENT || token.kind.is_keyword());
        self.is_defined(name.map_or("", |name| name.text))
    }
}

/// A module or another directive may follow a directive on its line.
fn is_directive_argument(token: &Token<'_>) -> bool {
    !token.starts_line && !token.starts_module() && token.kind != TICK_IDENT
}
