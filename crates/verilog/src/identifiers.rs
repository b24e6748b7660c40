//! Turning users' text into Verilog tokens that mean just that text.

use smol_str::{SmolStr, format_smolstr};
use virdant_netlist::{Style, verilog_port_name};

use crate::keywords::is_keyword;

/// A name as Verilog spells it: as it is if it can be, else escaped, with the space that ends an escaped name.
pub fn identifier(name: &str) -> SmolStr {
    let is_simple = name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$'));
    if is_simple && !is_keyword(name) {
        return name.into();
    }
    // A package is named after its file, so it may hold anything. A preprocessor acts on the last three even here.
    let is_safe = |c: char| c.is_ascii_graphic() && !matches!(c, '`' | '"' | '/');
    match name.chars().all(is_safe) {
        true => format_smolstr!("\\{name} "),
        false => identifier(
            &name
                .chars()
                .map(|c| if is_safe(c) { c.to_string() } else { format!("_{:x}_", u32::from(c)) })
                .collect::<String>(),
        ),
    }
}

/// The name, not yet escaped, of a path such as `socket.channel`.
pub fn port_name(path: &str, style: Style) -> SmolStr {
    verilog_port_name(path, style == Style::Plain)
}

/// One line of a doc comment, such that no tool takes it for a directive or joins the next line to it.
pub(crate) fn comment_line(line: &str) -> String {
    const TRIGGERS: [&str; 9] = [
        "verilator",
        "synopsys",
        "synthesis",
        "pragma",
        "cadence",
        "ambit",
        "xilinx",
        "altera",
        "translate_",
    ];
    let text: String = line
        .chars()
        .map(|c| if c.is_control() || matches!(c, '\u{2028}' | '\u{2029}') { ' ' } else { c })
        .collect();
    let (text, start) = (text.trim_end(), text.trim_start().to_ascii_lowercase());
    match text {
        "" => "//".to_owned(),
        _ if text.ends_with('\\') || TRIGGERS.iter().any(|trigger| start.starts_with(trigger)) => {
            format!("// \"{}\"", text.trim_start())
        }
        _ => format!("// {text}"),
    }
}
