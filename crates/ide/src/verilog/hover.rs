//! What hover adds for an `ext mod`: where its Verilog is, and the parameters in force.

use verilog_header::{Parameter, Unknown, Value};
use virdant_hir::{
    Db, Item, Occurrence,
    foreign::{VerilogModule, evaluate},
};

use super::{Use, parameter_at};
use crate::{Markup, Position, hover::Hover};

/// A vendor's cell may have hundreds.
const MAX_PARAMETERS: usize = 24;
const MAX_VALUE_LENGTH: usize = 60;

/// Adds to the hover of a name, if that is an `ext mod` or an instance of one.
pub(crate) fn extend(
    db: &dyn Db,
    position: Position,
    found: &Occurrence,
    markup: Markup,
) -> Markup {
    let Some(used) = Use::named(db, position, found) else { return markup };
    let Some(verilog) = used.module.binding(db) else {
        return markup.note(used.module.binding_advice(db).unwrap_or_default());
    };
    let mut lines = parameter_lines(db, used, verilog);
    // Those that the user can do nothing about are the first to be left out.
    lines.sort_by_key(|(parameter, _)| parameter.is_local);
    let more = lines.len().saturating_sub(MAX_PARAMETERS);
    let shown = lines.into_iter().take(MAX_PARAMETERS).map(|(_, line)| format!("\n    {line}"));
    let rest = (more > 0).then(|| format!("\n    // and {more} more"));
    markup.verilog(heading(db, used.module, verilog) + &shown.chain(rest).collect::<String>())
}

/// Hover on the name in a `@parameter`.
pub(crate) fn parameter(db: &dyn Db, position: Position) -> Option<Hover> {
    let (range, name, used) = parameter_at(db, position)?;
    let verilog = used.module.binding(db)?;
    let (_, line) = parameter_lines(db, used, verilog)
        .into_iter()
        .find(|(parameter, _)| parameter.name == *name)?;
    Some(Hover {
        range,
        markup: Markup::default()
            .verilog(format!("{}\n    {line}", heading(db, used.module, verilog))),
    })
}

fn heading(db: &dyn Db, module: Item, verilog: VerilogModule<'_>) -> String {
    let (path, root) = (verilog.file.path(db), &module.file(db).folder(db).config(db).root);
    let short = root.as_ref().and_then(|root| path.strip_prefix(root).ok()).unwrap_or(path);
    format!("module {}  // {}", verilog.header.name, short.display()).replace(char::is_control, " ")
}

fn parameter_lines<'db>(
    db: &dyn Db,
    used: Use<'_>,
    verilog: VerilogModule<'db>,
) -> Vec<(&'db Parameter, String)> {
    let set = used.values(db);
    let line = |(parameter, value): (&'db Parameter, Result<Value, Unknown>)| {
        let is_set = !parameter.is_local && set.iter().any(|(name, _)| *name == parameter.name);
        let written = parameter.default.as_deref().map(in_brief);
        let value = value.ok().map(|value| in_brief(&value.to_string()));
        let remark = match &written {
            Some(written) if is_set => format!("  // by default {written}"),
            Some(written) if value.as_ref().is_some_and(|value| value != written) => {
                format!("  // {written}")
            }
            _ => String::new(),
        };
        (parameter, declaration(parameter, value.or(written)) + &remark)
    };
    verilog.header.parameters.iter().zip(evaluate(verilog.header, &set).values).map(line).collect()
}

/// `parameter [7:0] MASK = 8'hf0`
pub(super) fn declaration(parameter: &Parameter, value: Option<String>) -> String {
    let keyword = if parameter.is_local { "localparam" } else { "parameter" };
    let value = value.map(|value| format!("= {value}")).unwrap_or_default();
    let words = [keyword, &in_brief(parameter.width.text()), &parameter.name, &value];
    words.into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// On one line, and cut short.
pub(super) fn in_brief(text: &str) -> String {
    let line =
        text.lines().map(str::trim).collect::<Vec<_>>().join(" ").replace(char::is_control, " ");
    match line.char_indices().nth(MAX_VALUE_LENGTH) {
        Some((end, _)) => format!("{}...", &line[..end]),
        None => line,
    }
}
