//! Writes the `ext mod` that binds to a Verilog module.

use verilog_header::{Direction, Module, Port, Unknown};
use virdant_hir::{
    Dialect, Edition, Name, ParameterValue,
    foreign::{evaluate, is_annotation_name, verilog_string},
};
use virdant_syntax::is_name;

/// Whether a module can have this name without hiding a builtin, or being hidden by one.
fn is_item_name(name: &str, edition: Edition) -> bool {
    let rules = Dialect { edition, later: false }.rules();
    let is_hidden = rules.builtins_first.contains(&name);
    is_name(name, edition)
        && !is_hidden
        && !(edition == Edition::E2024 && rules.builtins_last.contains(&name))
}

/// The Verilog name if Virdant can spell it, and else one like it.
pub fn item_name(verilog: &str, edition: Edition) -> String {
    if is_item_name(verilog, edition) {
        return verilog.to_owned();
    }
    let words = verilog.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let name = words.collect::<Vec<_>>().join("_");
    [format!("{name}_"), name.clone()]
        .into_iter()
        .rfind(|it| is_item_name(it, edition))
        .unwrap_or(format!("cell_{name}"))
}

/// A formatted declaration called `name`, or what stands in its way.
pub fn declaration(
    module: &Module,
    name: &str,
    parameters: &[(Name, ParameterValue)],
    edition: Edition,
) -> Result<String, String> {
    if module.is_primitive {
        return Err(
            "it is a primitive, whose ports cannot be connected by name; wrap it in a module"
                .to_owned(),
        );
    }
    if let Some(cause) = module.ports_incomplete.as_ref().filter(|_| module.ports.is_empty()) {
        return Err(format!("its ports cannot be read: {cause}"));
    }
    let mut text = String::new();
    for (name, value) in parameters {
        if !is_annotation_name(name.as_bytes()) {
            return Err(format!("`@parameter` cannot spell the name `{name}`"));
        }
        text += &format!("@parameter(\"{name}\", {})\n", literal(value));
    }
    let is_renamed = name != module.name;
    text += if is_renamed || edition == Edition::E2024 { "ext mod " } else { "ext export mod " };
    text += &format!("{name} {{\n");
    for (port, width) in module.ports.iter().zip(&evaluate(module, parameters).widths) {
        text += &format!("    {}\n", port_declaration(port, width, edition)?);
    }
    text += "}\n";
    if is_renamed {
        text = cell(&module.name, edition, virdant_syntax::parse(&text, edition).uses_later_forms)?
            + &text;
    }
    virdant_fmt::format(&virdant_syntax::parse(&text, edition)).map_err(|error| error.to_string())
}

fn cell(name: &str, edition: Edition, is_later: bool) -> Result<String, String> {
    if edition == Edition::E2024 || !is_annotation_name(name.as_bytes()) {
        return Err(format!(
            "edition {edition} cannot give a module this name; wrap it in one with another"
        ));
    }
    Ok(match is_later {
        true => format!("@cell(\"{name}\")\n"),
        false => format!(
            "// `@cell` counts only in a file that uses a later form, such as this comma.\n@cell(\"{name}\",)\n"
        ),
    })
}

fn literal(value: &ParameterValue) -> String {
    match value {
        ParameterValue::Number(number) => number.to_string(),
        ParameterValue::Bit(bit) => bit.to_string(),
        // Virdant reads Verilog's octal escapes alike.
        ParameterValue::Text(bytes) => verilog_string(bytes),
    }
}

/// `incoming a : Word[8]`, with the edition's terminator.
pub(crate) fn port_declaration(
    port: &Port,
    width: &Result<u32, Unknown>,
    edition: Edition,
) -> Result<String, String> {
    let name = &port.name;
    if !is_name(name, edition) {
        let is_word = is_name(&format!("{name}_"), edition);
        let why = if is_word {
            format!("is a keyword of edition {edition}")
        } else {
            "is no Virdant name".to_owned()
        };
        return Err(format!(
            "the port `{name}` {why}; rename it, or wrap the module in one that does"
        ));
    }
    let direction = port
        .direction
        .as_ref()
        .map_err(|cause| format!("the direction of `{name}` is unknown: {cause}"))?;
    let keyword = keyword(*direction, edition)
        .ok_or_else(|| format!("`{name}` is an `inout`, which edition {edition} cannot express"))?;
    let width = width
        .as_ref()
        .map_err(|cause| format!("the width of `{name}` cannot be evaluated: {cause}"))?;
    let terminator = if edition == Edition::E2024 { ";" } else { "" };
    Ok(format!("{keyword} {name} : {}{terminator}", port_type(port, *width, edition)?))
}

pub(crate) fn keyword(direction: Direction, edition: Edition) -> Option<&'static str> {
    match direction {
        Direction::Input => Some("incoming"),
        Direction::Output => Some("outgoing"),
        Direction::Inout => (edition != Edition::E2024).then_some("bus"),
    }
}

pub(crate) fn port_type(port: &Port, width: u32, edition: Edition) -> Result<String, String> {
    let limit = Dialect { edition, later: false }.rules().max_width;
    match width {
        1 if port.is_clock => Ok("Clock".to_owned()),
        1 if !port.width.text().contains('[') => Ok("Bit".to_owned()),
        _ if width > limit => {
            Err(format!("`{}` has {width} bits, and edition {edition} allows {limit}", port.name))
        }
        _ => Ok(format!("Word[{width}]")),
    }
}
