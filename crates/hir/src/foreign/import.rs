//! Writes the `ext mod` that binds to a Verilog module.
//!
//! This is the reverse of `names.rs`, which says what Verilog calls a Virdant module. Both
//! `import-verilog` and the quick fixes use it. Each error is a reason, worded for the user.

use verilog_header::{Direction, Module, Port, Unknown};
use virdant_syntax::{Form, NameError, check_name, is_name, make};

use super::{evaluate, is_annotation_name, verilog_string};
use crate::{Edition, Name, ParameterValue, Rules};

/// Whether a module can have this name without hiding a builtin type, or being hidden by one.
fn is_item_name(name: &str, edition: Edition) -> bool {
    let rules = Rules::of(edition);
    let is_hidden = rules.builtins_first.contains(&name);
    // In edition 2026 the builtins that can be hidden are not types, and ports need only types.
    let hides_a_type = edition == Edition::E2024 && rules.builtins_last.contains(&name);
    is_name(name, edition) && !is_hidden && !hides_a_type
}

/// The Verilog name if Virdant can spell it, and else one like it: `SB_IO` for `SB$IO`, `reg_` for
/// `reg`, and `cell_74ls00` for `74ls00`.
pub fn item_name(verilog: &str, edition: Edition) -> String {
    if is_item_name(verilog, edition) {
        return verilog.to_owned();
    }
    let words = verilog.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let joined = words.collect::<Vec<_>>().join("_");
    for candidate in [joined.clone(), format!("{joined}_")] {
        if is_item_name(&candidate, edition) {
            return candidate;
        }
    }
    format!("cell_{joined}")
}

/// The declaration of an `ext mod` called `name`, with its ports as wide as `parameters` make them.
/// The caller should format it, which lines up the colons.
pub fn declaration(
    module: &Module,
    name: &str,
    parameters: &[(Name, ParameterValue)],
    edition: Edition,
) -> Result<String, String> {
    check_ports_are_known(module)?;
    let mut text = String::new();
    for (name, value) in parameters {
        if !is_annotation_name(name.as_bytes()) {
            return Err(format!("`@parameter` cannot spell the name `{name}`"));
        }
        text += &format!("@parameter(\"{name}\", {})\n", literal(value));
    }

    // Without `export` or `@cell`, edition 2026 would look for the module `package::name`.
    let needs_cell = name != module.name;
    let needs_export = !needs_cell && !Rules::of(edition).has_plain_names;
    let keywords = if needs_export { "ext export mod" } else { "ext mod" };
    text += &format!("{keywords} {name} {{\n");
    for (port, width) in module.ports.iter().zip(&evaluate(module, parameters).widths) {
        text += &format!("    {}\n", port_declaration(port, width, edition)?);
    }
    text += "}\n";

    if needs_cell {
        return with_cell(&module.name, &text, edition);
    }
    Ok(text)
}

fn check_ports_are_known(module: &Module) -> Result<(), String> {
    if module.is_primitive {
        let reason =
            "it is a primitive, whose ports cannot be connected by name; wrap it in a module";
        return Err(reason.to_owned());
    }
    match &module.ports_incomplete {
        Some(cause) if module.ports.is_empty() => Err(format!("its ports cannot be read: {cause}")),
        _ => Ok(()),
    }
}

/// Puts `@cell` before a declaration.
fn with_cell(cell: &str, declaration: &str, edition: Edition) -> Result<String, String> {
    if edition != Form::Annotation.edition() || !is_annotation_name(cell.as_bytes()) {
        return Err(format!(
            "edition {edition} cannot give a module this name; wrap it in one with another"
        ));
    }
    Ok(format!("@cell(\"{cell}\")\n{declaration}"))
}

fn literal(value: &ParameterValue) -> String {
    match value {
        ParameterValue::Number(number) => number.to_string(),
        ParameterValue::Bit(bit) => bit.to_string(),
        // Virdant reads octal escapes as Verilog does.
        ParameterValue::Text(bytes) => verilog_string(bytes),
    }
}

/// Such as `incoming a : Word[8]`, with a `;` if the edition has them.
pub fn port_declaration(
    port: &Port,
    width: &Result<u32, Unknown>,
    edition: Edition,
) -> Result<String, String> {
    let name = &port.name;
    check_port_name(name, edition)?;
    let direction = match &port.direction {
        Ok(direction) => *direction,
        Err(cause) => return Err(format!("the direction of `{name}` is unknown: {cause}")),
    };
    let Some(keyword) = keyword(direction, edition) else {
        return Err(format!("`{name}` is an `inout`, which edition {edition} cannot express"));
    };
    let ty = match width {
        Ok(width) => port_type(port, *width, edition)?,
        Err(cause) => return Err(format!("the width of `{name}` cannot be evaluated: {cause}")),
    };
    Ok(format!("{keyword} {name} : {ty}{}", make::terminator(edition)))
}

fn check_port_name(name: &str, edition: Edition) -> Result<(), String> {
    let fault = match check_name(name, edition) {
        Ok(()) => return Ok(()),
        Err(NameError::Keyword) => format!("is a keyword of edition {edition}"),
        Err(NameError::NotAWord) => "is no Virdant name".to_owned(),
    };
    Err(format!("the port `{name}` {fault}; rename it, or wrap the module in one that does"))
}

/// The keyword that declares a port. `None` if the edition has no ports of this direction.
pub fn keyword(direction: Direction, edition: Edition) -> Option<&'static str> {
    match (direction, edition) {
        (Direction::Input, _) => Some("incoming"),
        (Direction::Output, _) => Some("outgoing"),
        (Direction::Inout, Edition::E2026) => Some("bus"),
        (Direction::Inout, Edition::E2024) => None,
    }
}

/// A one-bit port is a `Bit`, unless it is a clock, or has a range such as `[N-1:0]`.
pub fn port_type(port: &Port, width: u32, edition: Edition) -> Result<String, String> {
    let limit = Rules::of(edition).max_width;
    match width {
        1 if port.is_clock => Ok("Clock".to_owned()),
        1 if !port.width.text().contains('[') => Ok("Bit".to_owned()),
        _ if width > limit => {
            Err(format!("`{}` has {width} bits, and edition {edition} allows {limit}", port.name))
        }
        _ => Ok(format!("Word[{width}]")),
    }
}
