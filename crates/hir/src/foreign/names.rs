//! What Verilog calls a module and its ports.
//!
//! Both the exporter and the checks of hand-written Verilog go by this. The names here are not yet
//! escaped.

use std::fmt::Write;

use crate::{Applied, Db, Item, Layouts, Name, ParameterValue, Port, body, rules, signature};

/// `M`, `p::M` or `p::M#Bit,8`. If two packages of one design give the same plain name to modules that
/// are not `ext`, the exporter renames them.
pub fn verilog_name(db: &dyn Db, module: &Applied) -> String {
    let file = module.item.file(db);
    let info = module.item.info(db);
    if info.is_ext
        && let Some(cell) = &body(db, module.item).cell
    {
        return cell.to_string();
    }
    if info.is_export || rules(db, file).has_plain_names {
        return info.name.to_string();
    }
    let qualified = format!("{}::{}", file.name(db), info.name);
    if module.args().is_empty() {
        return qualified;
    }
    // A space would end an escaped name, so those after the commas of nested types must go too.
    let args = module.display_args(db, None).join(",").replace(", ", ",");
    format!("{qualified}#{args}")
}

/// The name of a port, or of a channel such as `socket.channel`.
pub fn verilog_port_name(path: &str, has_plain_names: bool) -> Name {
    if has_plain_names && path.contains('.') { path.replace('.', "__").into() } else { path.into() }
}

/// Whether `@cell` and `@parameter` take this name. Once escaped, it is a safe Verilog identifier.
pub fn is_annotation_name(name: &[u8]) -> bool {
    let is_allowed = |byte: &u8| byte.is_ascii_alphanumeric() || b"_$.:#-".contains(byte);
    !name.is_empty() && name.iter().all(is_allowed)
}

/// A port as Verilog sees it.
#[derive(Clone)]
pub struct VerilogPort<'db> {
    pub port: &'db Port,
    pub name: Name,
    /// `None` where the type has an error.
    pub bits: Option<u32>,
}

impl VerilogPort<'_> {
    /// The name that declares it in Virdant: its own, or its socket's.
    pub fn declared_as(&self) -> &str {
        self.port.name.split('.').next().unwrap_or_default()
    }
}

/// A module's ports, with one for each channel of its sockets.
pub fn verilog_ports<'db>(db: &'db dyn Db, module: Item) -> Vec<VerilogPort<'db>> {
    let file = module.file(db);
    let has_plain_names = rules(db, file).has_plain_names;
    let mut layouts = Layouts::new(db, file);
    let mut ports = Vec::new();
    for port in &signature(db, module).ports {
        // Verilog has no port of zero bits. One edition leaves it out, and the other gives it one.
        let bits = match layouts.bits(&port.ty) {
            Some(0) if has_plain_names => continue,
            Some(0) => Some(1),
            bits => bits,
        };
        ports.push(VerilogPort {
            port,
            name: verilog_port_name(&port.name, has_plain_names),
            bits,
        });
    }
    ports
}

/// A Verilog string that holds exactly these bytes. A backtick is escaped too, since some tools
/// expand macros inside strings.
pub fn verilog_string(bytes: &[u8]) -> String {
    let mut text = String::from('"');
    for &byte in bytes {
        match byte {
            b'"' | b'\\' | b'`' | ..b' ' | 0x7f.. => _ = write!(text, "\\{byte:03o}"),
            _ => text.push(byte.into()),
        }
    }
    text + "\""
}

impl ParameterValue {
    /// The literal that an instance passes. A plain number is a signed 32-bit integer in Verilog, so
    /// a larger one needs its size.
    pub fn verilog(&self) -> String {
        match self {
            ParameterValue::Number(number) if number.bits() < 32 => number.to_string(),
            ParameterValue::Number(number) => format!("{}'d{number}", number.bits()),
            ParameterValue::Bit(bit) => format!("1'b{}", u8::from(*bit)),
            ParameterValue::Text(bytes) => verilog_string(bytes),
        }
    }
}
