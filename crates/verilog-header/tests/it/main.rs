//! Tests of the crate through its public interface. This file has what they share.

mod clocks;
mod evaluation;
mod headers;
mod icarus;
mod macros;
mod robustness;
mod yosys;

use std::{
    fmt::{self, Display, Write},
    process::Command,
};

use expect_test::Expect;
use verilog_header::{Module, Unknown, Value, Width, parse};

/// Checks the modules of `text`, as `write_module` shows them, under both kinds of line break.
fn check(text: &str, expect: Expect) {
    check_with(text, &[], expect);
}

/// Like `check`, with parameters overridden by name and Verilog literal.
fn check_with(text: &str, overrides: &[(&str, &str)], expect: Expect) {
    let mut values = Vec::new();
    for &(name, literal) in overrides {
        values.push((name.to_owned(), Value::parse(literal).unwrap()));
    }
    let rendered = render(text, &values);
    expect.assert_eq(&rendered);
    assert_eq!(render(&text.replace('\n', "\r\n"), &values), rendered);
}

fn render(text: &str, overrides: &[(String, Value)]) -> String {
    let mut out = String::new();
    for module in parse(text) {
        write_module(&mut out, &module, overrides).unwrap();
    }
    out
}

fn write_module(out: &mut String, module: &Module, overrides: &[(String, Value)]) -> fmt::Result {
    let evaluation = module.evaluate(overrides);
    let keyword = if module.is_primitive { "primitive" } else { "module" };
    writeln!(out, "{keyword} {}", module.name)?;
    for (parameter, value) in module.parameters.iter().zip(&evaluation.values) {
        let keyword = if parameter.is_local { "localparam" } else { "parameter" };
        let declared = typed_name(&parameter.width, &parameter.name);
        writeln!(out, "  {keyword} {declared} = {}", show(value))?;
    }
    for (port, width) in module.ports.iter().zip(&evaluation.widths) {
        let declared = typed_name(&port.width, &port.name);
        writeln!(out, "  {} {declared}: {}", show(&port.direction), show(width))?;
    }
    if let Some(reason) = &module.ports_incomplete {
        writeln!(out, "  other ports? {reason}")?;
    }
    if let Some(reason) = &module.parameters_incomplete {
        writeln!(out, "  other parameters? {reason}")?;
    }
    for bad in &evaluation.bad_overrides {
        writeln!(out, "  override {}: {bad}", bad.index)?;
    }
    Ok(())
}

fn typed_name(width: &Width, name: &str) -> String {
    match width.text() {
        "" => name.to_owned(),
        ty => format!("{ty} {name}"),
    }
}

/// The value, or in angle brackets why it is unknown.
fn show(result: &Result<impl Display, Unknown>) -> String {
    match result {
        Ok(value) => value.to_string(),
        Err(reason) => format!("<{reason}>"),
    }
}

/// The standard output of a tool, or its standard error if it fails.
fn run(command: &mut Command) -> Result<String, String> {
    let output = match command.output() {
        Ok(output) => output,
        Err(error) => panic!("cannot start {:?}: {error}", command.get_program()),
    };
    if output.status.success() {
        Ok(String::from_utf8_lossy(&output.stdout).into_owned())
    } else {
        Err(String::from_utf8_lossy(&output.stderr).into_owned())
    }
}
