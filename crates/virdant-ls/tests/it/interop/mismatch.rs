//! The warning `ext-mismatch`, which compares an `ext mod` with its Verilog module.

use expect_test::{Expect, expect};
use tower_lsp::lsp_types::FileChangeType;

use super::{ADDER, adder_ports, module_using_adder};
use crate::{
    client::Client,
    folder::{Folder, JsonDiagnostic},
};

/// Each diagnostic on a line: its line number, its code and its message.
fn diagnostics(fixture: &str) -> String {
    let output = Folder::new(fixture).run(&["check", "--format", "json"]);
    assert!(output.stderr.is_empty(), "{output:?}");
    let mut shown = String::new();
    for JsonDiagnostic { line, code, message, .. } in output.diagnostics() {
        shown += &format!("{line}: {code} {message}\n");
    }
    shown
}

#[track_caller]
fn check(fixture: &str, expected: Expect) {
    expected.assert_eq(&diagnostics(fixture));
}

#[track_caller]
fn check_quiet(fixture: &str) {
    assert_eq!(diagnostics(fixture), "");
}

#[test]
fn ports_must_agree_in_name_direction_and_width() {
    check_quiet(&format!("ext export mod adder {{ {} }}\n{ADDER}", adder_ports(8)));
    let declaration = "
ext mod adder {
    outgoing a : Word[4];
    incoming c : Bit;
    outgoing sum : Word[9];
}
";
    check(
        &format!("{declaration}{ADDER}"),
        expect![[r#"
            1: ext-mismatch `adder` lacks the input `b` of its Verilog module
            2: ext-mismatch `a` is an output here, but an input of the Verilog module `adder`
            2: ext-mismatch `a` is 4 bits wide here, but 8 in the Verilog module `adder`
            3: ext-mismatch the Verilog module `adder` has no port `c`
        "#]],
    );
}

#[test]
fn the_terminal_shows_both_sides() {
    let ports = adder_ports(8).replace("Word[9]", "Word[8]").replace("  ", "\n");
    let folder = Folder::new(&format!("ext export mod adder {{\n{ports}\n}}\n{ADDER}"));
    folder.assert_prints(
        "check",
        expect![[r#"
            warning[ext-mismatch]: `sum` is 8 bits wide here, but 9 in the Verilog module `adder`
             --> top.vir:4:10
              |
            4 | outgoing sum : Word[8]
              |          ^^^
              |
             ::: ext/adder.v:4:25
              |
            4 |     output wire [TOP:0] sum
              |                         --- 9 bits

            Checked 1 file: 1 warning
            exit 0
        "#]],
    );
}

#[test]
fn a_module_binds_by_its_verilog_name() {
    /// The declaration has no ports. So if it binds, there is a warning of the Verilog's input.
    fn binds(head: &str, verilog_name: &str) -> bool {
        let verilog = format!("module {verilog_name} (input a); endmodule\n");
        let fixture = format!("{head} {{}}\n//- verilog/deep/cells.sv\n{verilog}");
        diagnostics(&fixture).contains("lacks the input `a`")
    }
    assert!(binds("ext mod M", r"\top::M "));
    assert!(binds("ext export mod M", "M"));
    assert!(binds(r#"@cell("$m") pub ext mod M"#, r"\$m "));
    assert!(binds(r#"@cell("m") ext mod M"#, "m"));
    assert!(!binds("ext mod M", "M"));
    assert!(!binds("ext export mod M", "Other"));
    assert!(!binds("export mod M", "M"));
}

#[test]
fn the_file_that_edition_2024_includes_wins() {
    check_quiet(
        "
ext mod m { incoming b : Bit; }
//- ext/a.v
module m(input a); endmodule
//- ext/m.v
module m(input b); endmodule
",
    );
}

#[test]
fn sockets_and_empty_ports_follow_the_edition() {
    check_quiet(
        "
socket S { mosi c : Word[2]; miso d : Bit; }
ext mod M { slave socket s of S; incoming none : Word[0]; }
//- ext/M.v
module M(input [1:0] s__c, output s__d); endmodule
",
    );
    let in_edition_2026 = r"
socket S { cosi c : Word[2]  soci d : Bit }
ext export mod M { server socket s of S  incoming none : Word[0] }
//- ext/M.v
module M(input [1:0] \s.c , output \s.d , input none); endmodule
";
    check_quiet(in_edition_2026);
    let mismatched = in_edition_2026.replace("[1:0]", "[2:0]").replace(r"\s.d ", "s__d");
    check(
        &mismatched,
        expect![[r#"
            2: ext-mismatch `M` lacks the output `s__d` of its Verilog module
            2: ext-mismatch `s.c` is 2 bits wide here, but 3 in the Verilog module `M`
            2: ext-mismatch the Verilog module `M` has no port `s.d`
        "#]],
    );
}

#[test]
fn widths_are_judged_under_the_parameters_in_force() {
    /// The adder is declared with ports of `port_width`, and each side has the given annotation.
    fn design(on_declaration: &str, port_width: u32, on_instance: &str) -> String {
        let ports = adder_ports(port_width);
        let top = module_using_adder(on_instance);
        format!("{on_declaration}\next export mod adder {{ {ports} }}\n{top}{ADDER}")
    }
    const SET_TO_4: &str = r#"@parameter("WIDTH", 4)"#;
    const LEFT_OPEN: &str = r#"@parameter("WIDTH")"#;

    check_quiet(&design(SET_TO_4, 4, ""));
    check_quiet(&design(LEFT_OPEN, 4, SET_TO_4));
    check_quiet(&design("", 4, SET_TO_4));
    check_quiet(&design(SET_TO_4, 4, SET_TO_4));
    for on_declaration in ["", LEFT_OPEN] {
        let shown = diagnostics(&design(on_declaration, 8, SET_TO_4));
        assert_eq!(shown.matches("ext-mismatch `add.").count(), 3);
    }
    check(
        &design(LEFT_OPEN, 4, r#"@parameter("NAME", "n")"#),
        expect![[r#"
            5: ext-mismatch `add.a` is 4 bits wide, but 8 in the Verilog module `adder` under this instance's parameters
            5: ext-mismatch `add.b` is 4 bits wide, but 8 in the Verilog module `adder` under this instance's parameters
            5: ext-mismatch `add.sum` is 5 bits wide, but 9 in the Verilog module `adder` under this instance's parameters
        "#]],
    );
    // A mismatch in the declaration is not reported again at the instance.
    check(
        &design(SET_TO_4, 8, SET_TO_4),
        expect![[r#"
            2: ext-mismatch `a` is 8 bits wide here, but 4 in the Verilog module `adder`
            2: ext-mismatch `b` is 8 bits wide here, but 4 in the Verilog module `adder`
            2: ext-mismatch `sum` is 9 bits wide here, but 5 in the Verilog module `adder`
        "#]],
    );
}

#[test]
fn only_real_parameters_can_be_overridden() {
    let declaration =
        format!("@parameter(\"TOP\", 8)\next export mod adder {{ {} }}", adder_ports(8));
    check(
        &format!("{declaration}\n{}{ADDER}", module_using_adder("@parameter(\"WIDHT\", 8)")),
        expect![[r#"
            1: ext-mismatch `TOP` is a local parameter of `adder`, so it cannot be overridden
            4: ext-mismatch the Verilog module `adder` has no parameter `WIDHT`
        "#]],
    );
}

#[test]
fn what_is_unknown_raises_nothing() {
    let start = r#"
@parameter("P", 1) ext export mod M { incoming a : Word[3]  incoming b : Bit }
//- ext/m.v
"#;
    let with_macros = "\
module M #(parameter P = 0) (input [`N:0] a
`ifdef X
, input b
`endif
); endmodule";
    check_quiet(&format!("{start}{with_macros}"));
    let with_include = "module M(a, b);\n`include \"rest.vh\"\nendmodule";
    check_quiet(&format!("{start}{with_include}"));

    let misspelled = "
ext mod adder {
    incoming a : Word[8];
    incomin b : Word[8];
    outgoing sum : Word[9];
}
";
    let shown = diagnostics(&format!("{misspelled}{ADDER}"));
    assert!(shown.contains("syntax-error") && !shown.contains("ext-mismatch"), "{shown}");
}

#[test]
fn the_editor_points_into_the_verilog_and_follows_its_changes() {
    let mut client = Client::start("ext export mod $0M { incoming a : Bit }\n");
    client.wait_for_codes("top.vir", &[]);

    client.folder.write("ext/m.v", "/* é */ module M(input [1:0] a); endmodule");
    client.report_on_disk("ext/m.v", FileChangeType::CREATED);
    client.wait_for_codes("top.vir", &["ext-mismatch"]);
    let related = &client.diagnostics("top.vir")[0]["relatedInformation"][0];
    assert_eq!(client.describe(&related["location"]), "ext/m.v:1:30 a");
    assert_eq!(related["message"], "2 bits");

    client.folder.write("ext/m.v", "/* é */ module M(input a); endmodule");
    client.report_on_disk("ext/m.v", FileChangeType::CHANGED);
    client.wait_for_codes("top.vir", &[]);
}
