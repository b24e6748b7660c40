//! What Verilog calls a module and its ports. The exporter and the checks of hand-written Verilog both go by this.

use std::fmt::Write;

use crate::{Applied, Db, Item, Layouts, Name, ParameterValue, Port, body, dialect, signature};

/// A module's name, not yet escaped. A design renames a plain name that two of its packages use, unless it is `ext`.
pub fn verilog_name(db: &dyn Db, module: &Applied) -> String {
    let (file, info) = (module.item.file(db), module.item.info(db));
    if let Some(cell) = info.is_ext.then(|| body(db, module.item).cell.as_ref()).flatten() {
        return cell.to_string();
    }
    if info.is_export || dialect(db, file).rules().has_plain_names {
        return info.name.to_string();
    }
    let args = module.display_args(db, None).join(",").replace(", ", ",");
    format!("{}::{}{}{args}", file.name(db), info.name, if args.is_empty() { "" } else { "#" })
}

/// The name, not yet escaped, of a path such as `socket.channel`.
pub fn verilog_port_name(path: &str, has_plain_names: bool) -> Name {
    if has_plain_names && path.contains('.') { path.replace('.', "__").into() } else { path.into() }
}

/// Whether `@cell` and `@parameter` take this name. It is then safe as a Verilog identifier, escaped if need be.
pub fn is_annotation_name(name: &[u8]) -> bool {
    !name.is_empty()
        && name.iter().all(|byte| byte.is_ascii_alphanumeric() || b"_$.:#-".contains(byte))
}

/// A port as Verilog sees it.
#[derive(Clone)]
pub struct VerilogPort<'db> {
    pub port: &'db Port,
    /// Not yet escaped.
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

/// A module's ports, with sockets flattened. One of no bits is left out where names are plain, and else has one bit.
pub fn verilog_ports<'db>(db: &'db dyn Db, module: Item) -> Vec<VerilogPort<'db>> {
    let file = module.file(db);
    let (is_plain, mut layouts) =
        (dialect(db, file).rules().has_plain_names, Layouts::new(db, file));
    let flatten = |port: &'db Port| {
        let bits = layouts.bits(&port.ty);
        let name = verilog_port_name(&port.name, is_plain);
        (bits != Some(0) || !is_plain).then(|| VerilogPort {
            port,
            name,
            bits: bits.map(|bits| bits.max(1)),
        })
    };
    signature(db, module).ports.iter().filter_map(flatten).collect()
}

/// A Verilog string of just these bytes.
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
    /// The literal that an instance passes. A plain number is a signed 32-bit integer, so a larger one needs its size.
    pub fn verilog(&self) -> String {
        match self {
            ParameterValue::Number(number) if number.bits() < 32 => number.to_string(),
            ParameterValue::Number(number) => format!("{}'d{number}", number.bits()),
            ParameterValue::Bit(bit) => format!("1'b{}", u8::from(*bit)),
            ParameterValue::Text(bytes) => verilog_string(bytes),
        }
    }
}
