//! The annotations that have a meaning.

use virdant_syntax::SyntaxKind::{self, Instance, Memory, Module, Platform, Signal};

pub(crate) struct Annotation {
    pub(crate) name: &'static str,
    /// Each as it might be written.
    pub(crate) parameters: &'static [&'static str],
    /// The declarations that it may stand on.
    pub(crate) targets: &'static [SyntaxKind],
    pub(crate) docs: &'static str,
}

const fn annotation(
    name: &'static str,
    parameters: &'static [&'static str],
    targets: &'static [SyntaxKind],
    docs: &'static str,
) -> Annotation {
    Annotation { name, parameters, targets, docs }
}

pub(crate) static ANNOTATIONS: &[Annotation] = &[
    annotation(
        "cell",
        &["\"name\""],
        &[Module],
        "The Verilog module that this `ext` module stands for.",
    ),
    annotation(
        "parameter",
        &["\"name\"", "value"],
        &[Module, Instance],
        "Declares a Verilog parameter of an `ext` module, where the value is optional, or sets one on an instance.",
    ),
    annotation(
        "image",
        &["\"file\""],
        &[Memory],
        "Loads the first words from a binary file, high bytes first.",
    ),
    annotation(
        "image_hex",
        &["\"file\""],
        &[Memory],
        "Loads the first words from a file with a hex number a line.",
    ),
    annotation(
        "image_inline",
        &["\"bytes\""],
        &[Memory],
        "Loads the first words from a string, high bytes first.",
    ),
    annotation(
        "memory_style",
        &["\"block\""],
        &[Memory],
        "Asks for block RAM with `\"block\"`, or logic with `\"ff\"`.",
    ),
    annotation(
        "noinitial",
        &[],
        &[Platform],
        "The board cannot set power-up values, so `initial` and images are errors.",
    ),
    annotation(
        "fpga",
        &["\"family\""],
        &[Platform],
        "The board's FPGA family. Only bitstream tools read it.",
    ),
    annotation(
        "part",
        &["\"part\""],
        &[Platform],
        "The board's part number. Only bitstream tools read it.",
    ),
    annotation(
        "pin",
        &["pin"],
        &[Signal],
        "The pin of a platform's port. Only bitstream tools read it.",
    ),
    annotation(
        "period_ns",
        &["period"],
        &[Signal],
        "The period of a platform's clock. Only bitstream tools read it.",
    ),
];

impl Annotation {
    pub(crate) fn named(name: &str) -> Option<&'static Annotation> {
        ANNOTATIONS.iter().find(|annotation| annotation.name == name)
    }

    /// Such as `@cell("name")`.
    pub(crate) fn display(&self) -> String {
        match self.parameters {
            [] => format!("@{}", self.name),
            parameters => format!("@{}({})", self.name, parameters.join(", ")),
        }
    }
}
