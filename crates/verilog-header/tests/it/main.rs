mod clocks;
mod evaluation;
mod headers;
mod icarus;
mod macros;
mod robustness;
mod yosys;

use std::fmt::{Display, Write};
use std::process::Command;

use expect_test::Expect;
use verilog_header::{Module, Unknown, Value, parse};

fn show(result: &Result<impl Display, Unknown>) -> String {
    result.as_ref().map_or_else(|reason| format!("<{reason}>"), ToString::to_string)
}

fn render(module: &Module, overrides: &[(String, Value)]) -> Result<String, std::fmt::Error> {
    let evaluation = module.evaluate(overrides);
    let mut out =
        format!("{} {}\n", if module.is_primitive { "primitive" } else { "module" }, module.name);
    let spaced = |text: &str| if text.is_empty() { String::new() } else { format!("{text} ") };
    for (it, value) in module.parameters.iter().zip(&evaluation.values) {
        let keyword = if it.is_local { "localparam" } else { "parameter" };
        writeln!(out, "  {keyword} {}{} = {}", spaced(it.width.text()), it.name, show(value))?;
    }
    for (it, width) in module.ports.iter().zip(&evaluation.widths) {
        writeln!(
            out,
            "  {} {}{}: {}",
            show(&it.direction),
            spaced(it.width.text()),
            it.name,
            show(width)
        )?;
    }
    module
        .ports_incomplete
        .iter()
        .try_for_each(|reason| writeln!(out, "  other ports? {reason}"))?;
    module
        .parameters_incomplete
        .iter()
        .try_for_each(|reason| writeln!(out, "  other parameters? {reason}"))?;
    evaluation
        .bad_overrides
        .iter()
        .try_for_each(|bad| writeln!(out, "  override {}: {bad}", bad.index))?;
    Ok(out)
}

fn check_with(text: &str, overrides: &[(&str, &str)], expect: Expect) {
    let overrides: Vec<_> =
        overrides.iter().map(|(name, it)| (name.to_string(), Value::parse(it).unwrap())).collect();
    let rendered = |text: &str| {
        parse(text).iter().map(|it| render(it, &overrides).unwrap()).collect::<String>()
    };
    expect.assert_eq(&rendered(text));
    assert_eq!(rendered(&text.replace('\n', "\r\n")), rendered(text));
}

fn check(text: &str, expect: Expect) {
    check_with(text, &[], expect);
}

/// The standard output of a tool, or its complaint.
fn run(command: &mut Command) -> Result<String, String> {
    let output = command
        .output()
        .unwrap_or_else(|error| panic!("cannot start {:?}: {error}", command.get_program()));
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    if output.status.success() { Ok(text(&output.stdout)) } else { Err(text(&output.stderr)) }
}
