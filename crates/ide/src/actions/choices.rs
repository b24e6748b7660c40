//! Adding the arms and sigils that a choice lacks.

use rustc_hash::FxHashSet;
use virdant_hir::{Access, Detail, Diagnostic, Symbol, body, missing_sigils, quoted_list};
use virdant_syntax::{
    SyntaxKind::*,
    ast::{self, AstNode},
};

use super::{Action, source::Source};
use crate::Edit;

pub(super) fn add_arms(source: &Source<'_>, found: &Diagnostic) -> Option<Vec<Action>> {
    let Detail::MissingArms { patterns, complete } = found.detail.as_deref()? else { return None };
    let choice: ast::Expr = source.around(found.range)?;
    let mut imports = Vec::new();
    let body = arm_body(source, &choice, &mut imports)?;
    let offer = |title: String, heads: Vec<String>| {
        let arms: Vec<String> = heads.iter().map(|head| format!("{head} {body}")).collect();
        Some(Action::fix(
            title,
            imports.iter().cloned().chain([source.append(choice.syntax(), &arms)?]),
        ))
    };
    let catch_all = offer("Add an `else` arm".to_owned(), vec!["else".to_owned()])?;
    let is_spelled = |pattern: &String| {
        let words =
            virdant_syntax::tokenize(pattern).into_iter().filter(|(kind, _)| kind.is_keyword());
        words.map(|(_, range)| &pattern[range]).all(|word| {
            virdant_syntax::is_name(word, source.edition)
                || (!source.is_2024() && matches!(word, "true" | "false"))
        })
    };
    // Edition 2024 has no literal patterns.
    let is_literal = |pattern: &String| {
        virdant_syntax::tokenize(pattern).iter().any(|(kind, _)| *kind == Number)
    };
    let is_written = |pattern| is_spelled(pattern) && !(source.is_2024() && is_literal(pattern));
    let title = match &patterns[..] {
        _ if !complete || !patterns.iter().all(is_written) || patterns == &["_"] => {
            return Some(vec![catch_all.preferred()]);
        }
        [only] => format!("Add an arm for `{only}`"),
        _ => "Add the missing arms".to_owned(),
    };
    let word = choice
        .syntax()
        .children()
        .filter_map(ast::Arm::cast)
        .find_map(|arm| arm.token(CaseKw).or(arm.token(WithKw)));
    let word = word.as_ref().map_or(source.spelling().match_arm, |word| word.text());
    let head = |pattern: &String| {
        if source.is_2024() { pattern.clone() } else { format!("{word} {pattern}") }
    };
    Some(vec![offer(title, patterns.iter().map(head).collect())?.preferred(), catch_all])
}

/// What follows the pattern of a new arm. In a statement, that drives each wire that the other arms drive.
fn arm_body(source: &Source<'_>, choice: &ast::Expr, imports: &mut Vec<Edit>) -> Option<String> {
    let Some(typed) = source.typed(choice) else {
        let drivers = choice
            .syntax()
            .descendants()
            .filter_map(ast::Driver::cast)
            .filter(|driver| driver.has(ColonEq));
        let paths = drivers.filter_map(|driver| ast::Path::cast(driver.target()?.syntax().clone()));
        let mut seen = FxHashSet::default();
        let wires = paths.filter(|path| {
            source
                .signal(path)
                .is_some_and(|wire| wire.kind.is_combinational() && seen.insert(&wire.path))
        });
        let lines: Vec<String> =
            wires.map(|path| source.driver(&source.text[path.range()], ":=", "?")).collect();
        return Some(source.braced(&lines)).filter(|_| !source.is_2024());
    };
    let mut value = source.placeholder(&typed.ty, choice.range(), imports)?;
    if !value.infers && source.must_infer(choice) && !typed.ty.is_unknown() {
        value = source.ascribe(&value, &typed.ty, choice.syntax(), imports)?;
    }
    Some(format!("=> {}{}", value.text, source.spelling().terminator))
}

/// Turns each binding that is named like a variant into that variant.
pub(super) fn add_sigils(source: &Source<'_>, found: &Diagnostic) -> Option<Action> {
    let Detail::MissingSigils(choice) = *found.detail.as_deref()? else { return None };
    let item = source.item(found.range)?;
    let (body, start) = (body(source.db, item), item.range(source.db).start());
    let slips = missing_sigils(source.db, item, choice);
    let bindings = || slips.iter().map(|slip| &body[slip.binding]);
    // An arm that reads the name may have meant a binding after all.
    let is_read = bindings().any(|binding| {
        source.names_in(binding.scope + start).any(|(range, name)| {
            name.access == Access::Read
                && matches!(name.symbol, Symbol::Local(..))
                && binding.name == source.text[range]
        })
    });
    let names = quoted_list(bindings().map(|binding| &binding.name));
    let title =
        format!("Change {names} to {}", quoted_list(slips.iter().map(|slip| &slip.pattern)));
    let edits =
        slips.iter().map(|slip| source.replace(body[slip.binding].range + start, &slip.pattern));
    let mended = source.diagnostics().iter().filter(|other| {
        other.detail == found.detail && item.range(source.db).contains_range(other.range)
    });
    Some(Action::fix(title, edits).preferred_if(!is_read).fixing(mended))
}
