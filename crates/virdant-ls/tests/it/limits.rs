//! The limits in the manual. Large designs below them build, and a design past one gets a short
//! error that says so.

use std::{ops::Range, process::Command};

use crate::{
    folder::{BINARY, CommandOutput, Folder},
    tools,
};

/// The number of statements or arms in a long module.
const MANY: usize = 20_000;
/// Just under the limit on nesting, leaving room for the module and the driver around it.
const DEEP: usize = virdant_syntax::MAX_DEPTH - 20;
/// The number of levels in a design whose size doubles at each, if it is expanded.
const DOUBLINGS: usize = 200;
const PORTS: &str = "incoming a : Word[16]\noutgoing y : Word[16]\n";

/// One line for each number.
fn lines(numbers: Range<usize>, line: impl Fn(usize) -> String) -> String {
    numbers.map(|n| line(n) + "\n").collect()
}

/// One line for each of the levels 1 to `count`. `line` gets its level and the one below.
fn levels(count: usize, line: impl Fn(usize, usize) -> String) -> String {
    lines(1..count + 1, |level| line(level, level - 1))
}

/// `innermost`, with `open` and `close` around it `depth` times.
fn nested(depth: usize, open: &str, innermost: &str, close: &str) -> String {
    format!("{}{innermost}{}", open.repeat(depth), close.repeat(depth))
}

/// A module with the input `a` and the output `y`.
fn top(statements: &str) -> String {
    format!("export mod Top {{\n{PORTS}{statements}\n}}\n")
}

/// The same module, with `value` driving `y`.
fn top_with_value(value: &str) -> String {
    top(&format!("y := {value}"))
}

/// Runs a command. On Linux it gets at most 2 GiB of address space.
fn run_with_memory_limit(folder: &Folder, arguments: &[&str]) -> CommandOutput {
    if !cfg!(target_os = "linux") {
        return folder.run(arguments);
    }
    let mut command = Command::new("prlimit");
    command.args(["--as=2147483648", BINARY]).args(arguments).current_dir(&folder.root);
    CommandOutput::of(&mut command)
}

/// Requires that the source builds, and that the size of its Verilog is in proportion to its own.
fn assert_builds(source: &str) -> Folder {
    let folder = Folder::new(source);
    let output = run_with_memory_limit(&folder, &["build", "top.vir"]);
    assert_eq!(output.status, 0, "{:.2000}", output.stderr);
    let mut size = 0;
    for name in folder.list("build") {
        size += folder.read(&format!("build/{name}")).len();
    }
    let allowed_size = 12 * source.len() + 1000;
    assert!(size < allowed_size, "{size} bytes of Verilog from {} of source", source.len());
    folder
}

/// Requires exactly one error, which has this code and a short message with these words in it.
fn assert_refused(source: &str, code: &str, words: &str) {
    let output = run_with_memory_limit(&Folder::new(source), &["check", "--format", "json"]);
    let mut errors = output.diagnostics();
    errors.retain(|diagnostic| diagnostic.is_error());
    let printed = format!("{:.2000}{}", output.stdout, output.stderr);
    assert_eq!(output.status, 1, "{printed}");
    let [error] = &errors[..] else { panic!("expected one error:\n{printed}") };
    assert_eq!(error.code, code, "{printed}");
    assert!(error.message.contains(words), "{printed}");
    assert!(error.message.len() < 200, "{printed}");
}

fn chained_wires() -> String {
    let wires = levels(MANY, |n, below| format!("wire w{n} : Word[16]\nw{n} := w{below} + 1"));
    top(&format!("wire w0 : Word[16]\nw0 := a\ny := w{MANY}\n{wires}"))
}

/// Gives `3 * a`.
fn long_match() -> String {
    let arms = lines(0..MANY, |n| format!("case {n} => {}", 3 * n));
    top_with_value(&format!("match a {{\n{arms}else => 0 }}"))
}

/// Gives `3 * a`.
fn long_when() -> String {
    let arms = lines(0..MANY, |n| format!("case a <= {n} => {}", 3 * n));
    top_with_value(&format!("when {{\n{arms}else => 0 }}"))
}

/// Gives `a / 50`, rounded up.
fn many_tristate_drivers() -> String {
    let arms = lines(0..1_000, |n| format!("case a <= {} {{ line #= {n} }}", 50 * n));
    top(&format!("net line : Word[16]\ny := tap line\nwhen {{\n{arms}}}"))
}

/// Gives `0x1234 ^ 0xaaaa`, from the bottom of one very wide literal and the top of another.
fn wide_literals() -> String {
    let low_bits = format!("0x{}1234w65535[16..0]", "5".repeat(16_000));
    let high_bits = format!("(0x{}w65532 + zext(a))[65532..65516]", "a".repeat(16_383));
    top_with_value(&format!("{low_bits} ^ {high_bits}"))
}

#[test]
fn long_modules_build() {
    assert_builds(&chained_wires());
    assert_builds(&long_match());
    assert_builds(&long_when());
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn long_choices_and_literals_simulate() {
    const TESTBENCH: &str = r#"
module tb;
    wire [15:0] y;
    Top top(16'd19999, y);
    initial #1 $display("%0d", y);
endmodule
"#;
    let cases = [
        (long_match(), 3 * 19_999),
        (long_when(), 3 * 19_999),
        (many_tristate_drivers(), 400),
        (wide_literals(), 0x1234 ^ 0xaaaa),
    ];
    for (source, expected) in cases {
        let folder = assert_builds(&source);
        folder.write("tb.v", TESTBENCH);
        let printed = tools::simulate(&folder.root, "tb", &["tb.v", "build/top.sv"]);
        assert_eq!(printed, format!("{expected}\n"));
    }
}

#[test]
fn a_hierarchy_that_doubles_builds() {
    let modules = levels(DOUBLINGS, |n, below| {
        let instances = format!("mod l of M{below}  mod r of M{below}");
        format!("mod M{n} {{ {PORTS} {instances}  l.a := a  r.a := l.y  y := r.y }}")
    });
    assert_builds(&format!("mod M0 {{ {PORTS} y := a }}\n{modules}"));
}

/// The outermost module comes first, so that checking it has to descend through all the others.
#[test]
fn a_hierarchy_deeper_than_one_stack_checks() {
    const DEPTH: usize = 60_000;
    let modules = lines(0..DEPTH, |n| format!("mod M{n} {{ mod i of M{} }}", n + 1));
    let folder = Folder::new(&format!("{modules}mod M{DEPTH} {{}}"));
    assert_eq!(run_with_memory_limit(&folder, &["check"]).status, 0);
}

#[test]
fn functions_that_double_build() {
    let functions = levels(DOUBLINGS, |n, below| {
        format!("fn f{n}(x : Bit) -> Bit {{ f{below}(f{below}(x)) }}")
    });
    let caller = format!("mod M {{ outgoing y : Bit; y := f{DOUBLINGS}(true); }}");
    assert_builds(&format!("fn f0(x : Bit) -> Bit {{ x }}\n{functions}{caller}"));
}

/// Some forms take two or three levels of the syntax tree each, and so nest less often.
#[test]
fn nesting_builds_up_to_its_limit() {
    assert_builds(&top_with_value(&nested(DEEP, "", "a", " + a")));
    assert_builds(&top_with_value(&nested(DEEP / 2, "~(", "a", ")")));
    assert_builds(&top_with_value(&nested(DEEP / 2, "mux(a[0], a, ", "a", ")")));
    let matches = nested(DEEP / 2, "match a { case 0 => a  else ", "=> a", " }");
    assert_builds(&top_with_value(&matches));
    assert_builds(&top(&nested(DEEP / 3, "when { case a[0] { y := a } else { ", "y := a", " } }")));
    let calls = nested(DEEP, "", "a", "->inc()");
    assert_builds(&format!(
        "mod M {{ incoming a : Word[8]; outgoing y : Word[8]; y := {calls}; }}"
    ));
}

#[test]
fn nesting_past_its_limit_is_refused() {
    for value in [nested(20 * DEEP, "", "a", " + a"), nested(20 * DEEP, "(", "a", ")")] {
        assert_refused(&top_with_value(&value), "limit-exceeded", "levels deep");
    }
}

#[test]
fn widths_and_literals_have_limits() {
    assert_refused("mod M { incoming a : Word[65536] }", "wrong-kind", "at most 65535");
    assert_refused(&top_with_value(&"9".repeat(1_000_000)), "limit-exceeded", "longer than");
    let structs = levels(DOUBLINGS, |n, below| {
        format!("struct type S{n} {{ low : S{below}  high : S{below} }}")
    });
    let source = format!("struct type S0 {{ bit : Bit }}\n{structs}");
    assert_refused(&source, "limit-exceeded", "`S16` is more than 65535 bits");
}

#[test]
fn the_number_of_generic_instances_has_a_limit() {
    let modules = levels(40, |n, below| {
        let instances = format!("mod l of G{below}[2 * n]  mod r of G{below}[2 * n + 1]");
        format!("mod G{n}[n : Nat] {{ {instances} }}")
    });
    let source = format!("mod G0[n : Nat] {{}}\n{modules}mod M {{ mod g of G40[1] }}");
    assert_refused(&source, "limit-exceeded", "different types and modules");
}

#[test]
fn the_size_of_a_generic_type_has_a_limit() {
    let structs = levels(DOUBLINGS, |n, below| {
        format!("struct type G{n}[T : Type] {{ x : G{below}[Two[T, T]] }}")
    });
    let source = format!(
        "\
struct type Two[A : Type, B : Type] {{}}
struct type G0[T : Type] {{}}
mod M {{ incoming g : G{DOUBLINGS}[Bit] }}
{structs}"
    );
    assert_refused(&source, "limit-exceeded", "parts");
}

/// Each arm fixes three of many bits. Whether such arms cover every value is the problem 3-SAT,
/// which is hardest at about 4.3 arms for each bit.
#[test]
fn coverage_work_has_a_limit() {
    const BITS: usize = 60;
    const ARMS: usize = 260;
    // The seed is fixed even in a long run, since another could give a problem that is easy.
    let mut rng = fastrand::Rng::with_seed(1);
    let mut arms = String::new();
    for _ in 0..ARMS {
        let mut patterns = ["_"; BITS];
        for _ in 0..3 {
            let literal = if rng.bool() { "true" } else { "false" };
            patterns[rng.usize(..BITS)] = literal;
        }
        arms += &format!("case @Bits({}) => 0\n", patterns.join(", "));
    }
    let fields: Vec<String> = (0..BITS).map(|n| format!("b{n} : Bit")).collect();
    let module = top(&format!("incoming u : U\ny := match u {{\n{arms}}}"));
    let source = format!("union type U {{ Bits({}) }}\n{module}", fields.join(", "));
    assert_refused(&source, "limit-exceeded", "too many combinations");
}
