//! A case's table of inputs and outputs, and the Verilog testbench that checks it.
//!
//! ```text
//! //= top Counter
//! //= ports reset step -> count
//! //= 1 0 -> x
//! //= 0 3 -> 0
//! ```

use std::collections::BTreeMap;

pub(super) struct Table {
    /// The module to test.
    pub(super) top: String,
    /// The name of the port in each column.
    ports: Row,
    rows: Vec<Row>,
}

struct Row {
    /// As written, for messages.
    text: String,
    inputs: Vec<String>,
    outputs: Vec<String>,
}

/// The width of each port of the top module, by name.
type Widths = BTreeMap<String, u32>;

impl Row {
    fn parse(text: &str) -> Result<Row, String> {
        let Some((inputs, outputs)) = text.split_once("->") else {
            return Err(format!("`{text}` is neither a directive nor a row"));
        };
        Ok(Row {
            text: text.to_owned(),
            inputs: inputs.split_whitespace().map(String::from).collect(),
            outputs: outputs.split_whitespace().map(String::from).collect(),
        })
    }
}

impl Table {
    /// Takes the lines without their `//=`. With no lines there is no table.
    pub(super) fn parse(lines: &[&str]) -> Result<Option<Table>, String> {
        let [first, second, rest @ ..] = lines else {
            return match lines.first() {
                None => Ok(None),
                Some(line) => Err(format!("`{line}` is neither a directive nor a whole table")),
            };
        };
        let top = first.strip_prefix("top ").ok_or("a table must start with `top`")?;
        let ports = second.strip_prefix("ports").ok_or("`ports` must follow `top`")?;
        let ports = Row::parse(ports)?;
        let mut rows = Vec::new();
        for line in rest {
            let row = Row::parse(line)?;
            if row.inputs.len() != ports.inputs.len() || row.outputs.len() != ports.outputs.len() {
                return Err(format!("`{line}` needs one value for each port"));
            }
            rows.push(row);
        }
        Ok(Some(Table { top: top.trim().to_owned(), ports, rows }))
    }

    /// A module `testbench` for the top module in `verilog`.
    ///
    /// It prints a line for each output that is wrong, and `done` at its end.
    pub(super) fn testbench(&self, verilog: &str) -> String {
        let widths = port_widths(verilog, &self.top);
        let mut lines = vec!["module testbench;".to_owned(), "reg tick = 0;".to_owned()];
        let mut connections = Vec::new();
        for (keyword, ports) in [("reg", &self.ports.inputs), ("wire", &self.ports.outputs)] {
            for port in ports {
                lines.push(format!("{keyword} [{}:0] {};", widths[port] - 1, signal_for(port)));
                connections.push(format!(".\\{port} ({})", signal_for(port)));
            }
        }
        let table_sets_clock = self.ports.inputs.iter().any(|port| port == "clock");
        if widths.contains_key("clock") && !table_sets_clock {
            connections.push(".clock(tick)".to_owned());
        }
        lines.push(format!("{} dut({});", self.top, connections.join(", ")));

        lines.push("initial begin #1;".to_owned());
        for row in &self.rows {
            lines.extend(self.statements_for(row, &widths));
        }
        lines.push("$display(\"done\"); end endmodule\n".to_owned());
        lines.join("\n")
    }

    /// Sets the inputs, compares the outputs, and then gives one clock pulse.
    fn statements_for(&self, row: &Row, widths: &Widths) -> Vec<String> {
        let mut statements = Vec::new();
        for (port, value) in self.ports.inputs.iter().zip(&row.inputs) {
            statements.push(format!("{} = {};", signal_for(port), literal(value, widths[port])));
        }
        statements.push("#1;".to_owned());
        for (port, value) in self.ports.outputs.iter().zip(&row.outputs) {
            if value == "x" {
                continue;
            }
            let signal = signal_for(port);
            let expected = literal(value, widths[port]);
            let report = format!("$display(\"at {}: {port} is %0d\", {signal});", row.text);
            statements.push(format!("if ({signal} !== {expected}) {report}"));
        }
        statements.push("tick = 1; #1; tick = 0; #1;".to_owned());
        statements
    }
}

/// The testbench's signal for a port.
///
/// The name is escaped, since a port may be called `bus.ask`. Its underscore keeps a port that is
/// called `tick` or `dut` apart from the testbench's own names.
fn signal_for(port: &str) -> String {
    format!("\\_{port} ")
}

/// A value of the table as a Verilog literal.
///
/// The literal is wider than the port. Otherwise an expected value that does not fit would be cut
/// down, and could then match.
fn literal(value: &str, port_width: u32) -> String {
    let width = port_width + 64;
    if let Some(digits) = value.strip_prefix("0x") {
        format!("{width}'h{digits}")
    } else if let Some(digits) = value.strip_prefix("0b") {
        format!("{width}'b{digits}")
    } else {
        format!("{width}'d{value}")
    }
}

/// Reads the header of a generated module, which has lines such as `input wire [7:0] step,`.
fn port_widths(verilog: &str, module: &str) -> Widths {
    let opening = format!("module {module} (");
    let header = verilog.lines().skip_while(|line| *line != opening).skip(1);
    let mut widths = Widths::new();
    for line in header {
        if line == ");" {
            break;
        }
        if line.trim().starts_with("//") {
            continue;
        }
        let name = line.trim_end_matches(',').split_whitespace().last().unwrap();
        let width = match line.split(['[', ':']).nth(1) {
            Some(top_bit) => top_bit.parse::<u32>().unwrap() + 1,
            None => 1,
        };
        widths.insert(name.trim_start_matches('\\').to_owned(), width);
    }
    widths
}
