//! The limits in the manual: large designs below them build, and one past them gets a short error that says so.

use std::{fmt::Display, process::Command};

use serde_json::Value;

use crate::{
    folder::{Folder, Ran},
    tools,
};

const MANY: usize = 20_000;
/// Just under the limit on nesting, leaving room for the module and the driver around it.
const DEEP: usize = virdant_syntax::MAX_DEPTH - 20;
const PORTS: &str = "incoming a : Word[16]\noutgoing y : Word[16]\n";

fn repeated<T: Display>(range: impl Iterator<Item = usize>, part: impl Fn(usize) -> T) -> String {
    range.map(|n| format!("{}\n", part(n))).collect()
}

fn top(body: impl Display) -> String {
    format!("export mod Top {{\n{PORTS}{body}\n}}\n")
}

/// Runs a command on `source`, with at most 2 GiB of address space where the system can say so.
fn run(source: &str, arguments: &[&str]) -> (Folder, Ran) {
    let folder = Folder::new(source);
    let mut command = folder.command(arguments);
    if cfg!(target_os = "linux") {
        command = Command::new("prlimit");
        command
            .args(["--as=2147483648", env!("CARGO_BIN_EXE_virdant-ls")])
            .args(arguments)
            .current_dir(&folder.root);
    }
    let ran = command.output().unwrap().into();
    (folder, ran)
}

/// Builds, and requires Verilog in step with the source.
fn builds(source: &str) -> Folder {
    let (folder, ran) = run(source, &["build", "top.vir"]);
    assert_eq!(ran.status, 0, "{:.2000}", ran.stderr);
    let size: usize =
        folder.list("build").iter().map(|name| folder.read(&format!("build/{name}")).len()).sum();
    assert!(
        size < 12 * source.len() + 1000,
        "{size} bytes of Verilog from {} of source",
        source.len()
    );
    folder
}

fn refuses(source: &str, code: &str, words: &str) {
    let (_, ran) = run(source, &["check", "--format", "json"]);
    let found = ran.stdout.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let errors: Vec<Value> = found.filter(|one| one["severity"] == "error").collect();
    assert_eq!((ran.status, errors.len()), (1, 1), "{:.2000}{}", ran.stdout, ran.stderr);
    let message = errors[0]["message"].as_str().unwrap();
    assert!(
        errors[0]["code"] == code && message.contains(words) && message.len() < 200,
        "{:.500}",
        ran.stdout
    );
}

fn chained_wires() -> String {
    top(format!(
        "wire w0 : Word[16]\nw0 := a\ny := w{MANY}\n{}",
        repeated(1..MANY + 1, |n| format!("wire w{n} : Word[16]\nw{n} := w{} + 1", n - 1))
    ))
}

fn table() -> String {
    top(format!(
        "y := match a {{\n{}else => 0 }}",
        repeated(0..MANY, |n| format!("case {n} => {}", 3 * n))
    ))
}

fn guards() -> String {
    top(format!(
        "y := when {{\n{}else => 0 }}",
        repeated(0..MANY, |n| format!("case a <= {n} => {}", 3 * n))
    ))
}

fn line_drivers() -> String {
    let arms = repeated(0..1_000, |n| format!("case a <= {} {{ line #= {n} }}", 50 * n));
    top(format!("net line : Word[16]\ny := tap line\nwhen {{\n{arms}}}"))
}

#[test]
fn long_modules_build() {
    for source in [chained_wires(), table(), guards()] {
        builds(&source);
    }
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn long_choices_and_literals_simulate() {
    let wide = top(format!(
        "y := 0x{}1234w65535[16..0] ^ (0x{}w65532 + zext(a))[65532..65516]",
        "5".repeat(16_000),
        "a".repeat(16_383)
    ));
    for (source, expected) in [
        (table(), 3 * 19_999),
        (guards(), 3 * 19_999),
        (line_drivers(), 400),
        (wide, 0x1234 ^ 0xaaaa),
    ] {
        let folder = builds(&source);
        folder.write(
            "tb.v",
            "module tb; wire [15:0] y; Top top(16'd19999, y); initial #1 $display(\"%0d\", y); endmodule",
        );
        assert_eq!(
            tools::simulate(&folder.root, "tb", &["tb.v", "build/top.sv"]),
            format!("{expected}\n")
        );
    }
}

#[test]
fn a_hierarchy_that_doubles_builds() {
    let level = |n| {
        format!(
            "mod M{n} {{ {PORTS} mod l of M{0}  mod r of M{0}  l.a := a  r.a := l.y  y := r.y }}",
            n - 1
        )
    };
    builds(&format!("mod M0 {{ {PORTS} y := a }}\n{}", repeated(1..201, level)));
}

#[test]
fn a_hierarchy_deeper_than_one_stack_checks() {
    let levels = repeated(0..3 * MANY, |n| format!("mod M{n} {{ mod i of M{} }}", n + 1));
    assert_eq!(run(&format!("{levels}mod M{} {{}}", 3 * MANY), &["check"]).1.status, 0);
}

#[test]
fn functions_that_double_build() {
    let level = |n| format!("fn f{n}(x : Bit) -> Bit {{ f{0}(f{0}(x)) }}", n - 1);
    builds(&format!(
        "fn f0(x : Bit) -> Bit {{ x }}\n{}mod M {{ outgoing y : Bit; y := f200(true); }}",
        repeated(1..201, level)
    ));
}

#[test]
fn nesting_builds_up_to_its_limit() {
    let nested = |open: &str, middle: &str, close: &str, depth| {
        format!("{}{middle}{}", open.repeat(depth), close.repeat(depth))
    };
    builds(&top(format!("y := {}", nested("", "a", " + a", DEEP))));
    builds(&top(format!("y := {}", nested("~(", "a", ")", DEEP / 2))));
    builds(&top(format!("y := {}", nested("mux(a[0], a, ", "a", ")", DEEP / 2))));
    builds(&top(format!(
        "y := {}",
        nested("match a { case 0 => a  else ", "=> a", " }", DEEP / 2)
    )));
    builds(&top(nested("when { case a[0] { y := a } else { ", "y := a", " } }", DEEP / 3)));
    builds(&format!(
        "mod M {{ incoming a : Word[8]; outgoing y : Word[8]; y := {}; }}",
        nested("", "a", "->inc()", DEEP)
    ));
    refuses(
        &top(format!("y := {}", nested("", "a", " + a", 20 * DEEP))),
        "limit-exceeded",
        "levels deep",
    );
    refuses(
        &top(format!("y := {}", nested("(", "a", ")", 20 * DEEP))),
        "limit-exceeded",
        "levels deep",
    );
}

#[test]
fn widths_and_literals_have_limits() {
    refuses("mod M { incoming a : Word[65536] }", "wrong-kind", "at most 65535");
    refuses(&top(format!("y := {}", "9".repeat(1_000_000))), "limit-exceeded", "longer than");
    let level = |n| format!("struct type S{n} {{ low : S{0}  high : S{0} }}", n - 1);
    refuses(
        &format!("struct type S0 {{ bit : Bit }}\n{}", repeated(1..201, level)),
        "limit-exceeded",
        "`S16` is more than 65535 bits",
    );
}

#[test]
fn generic_expansion_has_limits() {
    let level = |n| {
        format!("mod G{n}[n : Nat] {{ mod l of G{0}[2 * n]  mod r of G{0}[2 * n + 1] }}", n - 1)
    };
    refuses(
        &format!("mod G0[n : Nat] {{}}\n{}mod M {{ mod g of G40[1] }}", repeated(1..41, level)),
        "limit-exceeded",
        "different types and modules",
    );
    let level = |n| format!("struct type G{n}[T : Type] {{ x : G{}[Two[T, T]] }}", n - 1);
    let base = "struct type Two[A : Type, B : Type] {}\nstruct type G0[T : Type] {}\nmod M { incoming g : G200[Bit] }";
    refuses(&format!("{base}\n{}", repeated(1..201, level)), "limit-exceeded", "parts");
}

#[test]
fn coverage_work_has_a_limit() {
    const BITS: usize = 60;
    let mut random = fastrand::Rng::with_seed(1);
    let mut arm = || {
        let mut parts = ["_"; BITS];
        (0..3).for_each(|_| {
            parts[random.usize(..BITS)] = if random.bool() { "true" } else { "false" }
        });
        format!("case @Bits({}) => 0\n", parts.join(", "))
    };
    let arms: String = (0..260).map(|_| arm()).collect();
    let fields: Vec<String> = (0..BITS).map(|n| format!("b{n} : Bit")).collect();
    let source = format!(
        "union type U {{ Bits({}) }}\n{}",
        fields.join(", "),
        top(format!("incoming u : U\ny := match u {{\n{arms}}}"))
    );
    refuses(&source, "limit-exceeded", "too many combinations");
}
