//! The warning `ext-mismatch`.

use expect_test::{Expect, expect};
use serde_json::{Value, json};

use super::{ADDER, adder_ports, user};
use crate::{client::Client, command_line, folder::Folder};

fn warnings(fixture: &str) -> String {
    let ran = Folder::new(fixture).run(&["check", "--format", "json"]);
    assert!(ran.stderr.is_empty(), "{ran:?}");
    let records = ran.stdout.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    records
        .map(|it| {
            format!(
                "{}: {} {}\n",
                it["line"],
                it["code"].as_str().unwrap(),
                it["message"].as_str().unwrap()
            )
        })
        .collect()
}

#[track_caller]
fn check(fixture: &str, expected: Expect) {
    expected.assert_eq(&warnings(fixture));
}

#[track_caller]
fn check_quiet(fixture: &str) {
    assert_eq!(warnings(fixture), "");
}

#[test]
fn ports_must_agree_in_name_direction_and_width() {
    check_quiet(&format!("ext export mod adder {{ {} }}\n{ADDER}", adder_ports(8)));
    check(
        &format!(
            "ext mod adder {{\noutgoing a : Word[4];\nincoming c : Bit;\noutgoing sum : Word[9];\n}}\n{ADDER}"
        ),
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
    command_line::check(
        &folder,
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
    let binds = |declaration: &str, name: &str| {
        let verilog = format!("//- verilog/deep/cells.sv\nmodule {name} (input a); endmodule\n");
        warnings(&format!("{declaration} {{}}\n{verilog}")).contains("lacks the input `a`")
    };
    assert!(binds("ext mod M", "\\top::M ") && binds("ext export mod M", "M"));
    assert!(binds("@cell(\"$m\") pub ext mod M", "\\$m "));
    assert!(
        !binds("ext mod M", "M")
            && !binds("ext export mod M", "Other")
            && !binds("export mod M", "M")
    );
    assert!(!binds("@cell(\"m\") ext mod M", "m"), "`@cell` counts only in a later file");
}

#[test]
fn the_file_that_edition_2024_includes_wins() {
    check_quiet(
        "ext mod m { incoming b : Bit; }\n//- ext/a.v\nmodule m(input a); endmodule\n//- ext/m.v\nmodule m(input b); endmodule",
    );
}

#[test]
fn sockets_and_empty_ports_follow_the_edition() {
    let older = "socket S { mosi c : Word[2]; miso d : Bit; }\next mod M { slave socket s of S; incoming none : Word[0]; }";
    check_quiet(&format!(
        "{older}\n//- ext/M.v\nmodule M(input [1:0] s__c, output s__d); endmodule"
    ));
    let newer = "socket S { cosi c : Word[2]  soci d : Bit }\next export mod M { server socket s of S  incoming none : Word[0] }";
    check_quiet(&format!(
        "{newer}\n//- ext/M.v\nmodule M(input [1:0] \\s.c , output \\s.d , input none); endmodule"
    ));
    check(
        &format!(
            "{newer}\n//- ext/M.v\nmodule M(input [2:0] \\s.c , output s__d, input none); endmodule"
        ),
        expect![[r#"
            2: ext-mismatch `M` lacks the output `s__d` of its Verilog module
            2: ext-mismatch `s.c` is 2 bits wide here, but 3 in the Verilog module `M`
            2: ext-mismatch the Verilog module `M` has no port `s.d`
        "#]],
    );
}

#[test]
fn widths_are_judged_under_the_parameters_in_force() {
    let design = |declared: &str, width, set: &str| {
        format!(
            "{declared}\next export mod adder {{ {} }}\n{}{ADDER}",
            adder_ports(width),
            user(set)
        )
    };
    let (four, open) = ("@parameter(\"WIDTH\", 4)", "@parameter(\"WIDTH\")");
    for (declared, set) in [(four, ""), (open, four), ("", four), (four, four)] {
        check_quiet(&design(declared, 4, set));
    }
    for (declared, set) in [("", four), (open, four)] {
        assert_eq!(warnings(&design(declared, 8, set)).matches("ext-mismatch `add.").count(), 3);
    }
    check(
        &design(open, 4, "@parameter(\"NAME\", \"n\")"),
        expect![[r#"
        5: ext-mismatch `add.a` is 4 bits wide, but 8 in the Verilog module `adder` under this instance's parameters
        5: ext-mismatch `add.b` is 4 bits wide, but 8 in the Verilog module `adder` under this instance's parameters
        5: ext-mismatch `add.sum` is 5 bits wide, but 9 in the Verilog module `adder` under this instance's parameters
    "#]],
    );
    // Once in the declaration, and not again at the instance.
    check(
        &design(four, 8, four),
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
        &format!("{declaration}\n{}{ADDER}", user("@parameter(\"WIDHT\", 8)")),
        expect![[r#"
        1: ext-mismatch `TOP` is a local parameter of `adder`, so it cannot be overridden
        4: ext-mismatch the Verilog module `adder` has no parameter `WIDHT`
    "#]],
    );
}

#[test]
fn what_is_unknown_raises_nothing() {
    let declaration = "@parameter(\"P\", 1) ext export mod M { incoming a : Word[3]  incoming b : Bit }\n//- ext/m.v\n";
    check_quiet(&format!(
        "{declaration}module M #(parameter P = 0) (input [`N:0] a\n`ifdef X\n, input b\n`endif\n); endmodule"
    ));
    check_quiet(&format!("{declaration}module M(a, b);\n`include \"rest.vh\"\nendmodule"));
    let broken = warnings(&format!(
        "ext mod adder {{\nincoming a : Word[8];\nincomin b : Word[8];\noutgoing sum : Word[9];\n}}\n{ADDER}"
    ));
    assert!(broken.contains("syntax-error") && !broken.contains("ext-mismatch"), "{broken}");
}

#[test]
fn the_editor_points_into_the_verilog_and_follows_its_changes() {
    let mut client = Client::start("ext export mod $0M { incoming a : Bit }\n");
    client.wait_for_codes("top.vir", &[]);
    let save = |client: &mut Client, range: &str, kind: u8| {
        client.folder.write("ext/m.v", format!("/* é */ module M(input {range} a); endmodule"));
        let change = json!({ "uri": client.uri("ext/m.v"), "type": kind });
        client.notify("workspace/didChangeWatchedFiles", json!({ "changes": [change] }));
    };
    save(&mut client, "[1:0]", 1);
    client.wait_for_codes("top.vir", &["ext-mismatch"]);
    let related = client.diagnostics("top.vir")[0]["relatedInformation"][0].clone();
    assert_eq!(
        (client.describe(&related["location"]).as_str(), &related["message"]),
        ("ext/m.v:1:30 a", &json!("2 bits"))
    );
    save(&mut client, "", 2);
    client.wait_for_codes("top.vir", &[]);
}
