//! What hover adds for an `ext mod`: where its Verilog is, and the parameters in force.

use verilog_header::Parameter;
use virdant_hir::{
    Semantics,
    semantics::{ExtUse, Occurrence, ParameterInForce},
};

use super::ext_use_named;
use crate::{Markup, Position, hover::Hover};

/// A vendor's cell may have hundreds.
const MAX_PARAMETERS: usize = 24;
const MAX_VALUE_LENGTH: usize = 60;

/// Adds to the hover of a name, if that is an `ext mod` or an instance of one.
pub(crate) fn extend(
    sema: Semantics<'_>,
    position: Position,
    name: Occurrence<'_>,
    markup: Markup,
) -> Markup {
    let Some(ext) = ext_use_named(sema, position, name) else { return markup };
    let Some(mut code) = heading(sema, ext) else {
        return markup.note(ext.binding_advice().unwrap_or_default());
    };
    let mut parameters = ext.parameters();
    // Those that the user cannot set are the first to be left out.
    parameters.sort_by_key(|in_force| in_force.parameter.is_local);
    for parameter in parameters.iter().take(MAX_PARAMETERS) {
        code += &format!("\n    {}", parameter_line(parameter));
    }
    if parameters.len() > MAX_PARAMETERS {
        code += &format!("\n    // and {} more", parameters.len() - MAX_PARAMETERS);
    }
    markup.verilog(code)
}

/// Hover on the name in a `@parameter`.
pub(crate) fn parameter(sema: Semantics<'_>, position: Position) -> Option<Hover> {
    let written = sema.parameter_name_at(position.file, position.offset)?;
    let parameters = written.owner.parameters();
    let in_force = parameters.iter().find(|it| it.parameter.name == *written.name)?;
    let code = format!("{}\n    {}", heading(sema, written.owner)?, parameter_line(in_force));
    Some(Hover { range: written.range, markup: Markup::default().verilog(code) })
}

/// Such as `module uart  // ext/uart.v`. `None` if no Verilog is bound.
fn heading(sema: Semantics<'_>, ext: ExtUse<'_>) -> Option<String> {
    let verilog = ext.binding()?;
    let path = sema.path_from_root(ext.module.file(sema.db), verilog.file.path(sema.db));
    let heading = format!("module {}  // {}", verilog.header.name, path.display());
    Some(heading.replace(char::is_control, " "))
}

/// The parameter with its value. If the Verilog writes its default differently, a comment shows
/// that: `parameter WIDTH = 16  // by default 8`.
fn parameter_line(in_force: &ParameterInForce<'_>) -> String {
    let default = in_force.parameter.default.as_deref().map(in_brief);
    let value = in_force.value.as_ref().ok().map(|value| in_brief(&value.to_string()));
    let line = parameter_declaration(in_force.parameter, value.as_deref().or(default.as_deref()));
    match (default, value) {
        (Some(default), _) if in_force.is_set => format!("{line}  // by default {default}"),
        (Some(default), Some(value)) if value != default => format!("{line}  // {default}"),
        _ => line,
    }
}

/// Such as `parameter [7:0] MASK = 8'hf0`.
pub(super) fn parameter_declaration(parameter: &Parameter, value: Option<&str>) -> String {
    let keyword = if parameter.is_local { "localparam" } else { "parameter" };
    let width = in_brief(parameter.width.text());
    let assignment = value.map(|value| format!("= {value}")).unwrap_or_default();
    let mut words = vec![keyword, &width, &parameter.name, &assignment];
    words.retain(|word| !word.is_empty());
    words.join(" ")
}

/// On one line, and cut short.
pub(super) fn in_brief(text: &str) -> String {
    let lines: Vec<&str> = text.lines().map(str::trim).collect();
    let line = lines.join(" ").replace(char::is_control, " ");
    match line.char_indices().nth(MAX_VALUE_LENGTH) {
        Some((end, _)) => format!("{}...", &line[..end]),
        None => line,
    }
}
