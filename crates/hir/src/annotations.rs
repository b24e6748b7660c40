//! The one table of the annotations that have a meaning, such as `@cell("name")`.
//!
//! The checker finds annotations through it. It also feeds completion, hover and signature help.

use virdant_syntax::{
    SyntaxKind::{self, Instance, Memory, Module, Platform, Signal},
    SyntaxNode,
    ast::{self, AstNode, Declared},
};

#[derive(Debug, PartialEq, Eq)]
pub struct Annotation {
    pub name: &'static str,
    /// Each as it might be written. A parameter in quotes takes a string.
    pub parameters: &'static [&'static str],
    /// The declarations that it may stand on.
    pub targets: &'static [SyntaxKind],
    pub docs: &'static str,
}

/// In the order in which completion offers them.
pub static ANNOTATIONS: &[&Annotation] = &[
    &CELL,
    &PARAMETER,
    &IMAGE,
    &IMAGE_HEX,
    &IMAGE_INLINE,
    &MEMORY_STYLE,
    &NOINITIAL,
    &FPGA,
    &PART,
    &PIN,
    &PERIOD_NS,
];

pub static CELL: Annotation = Annotation {
    name: "cell",
    parameters: &["\"name\""],
    targets: &[Module],
    docs: "The Verilog module that this `ext` module stands for.",
};

pub static PARAMETER: Annotation = Annotation {
    name: "parameter",
    parameters: &["\"name\"", "value"],
    targets: &[Module, Instance],
    docs: "Declares a Verilog parameter of an `ext` module, where the value is optional, \
           or sets one on an instance.",
};

pub static IMAGE: Annotation = Annotation {
    name: "image",
    parameters: &["\"file\""],
    targets: &[Memory],
    docs: "Loads the first words from a binary file, high bytes first.",
};

pub static IMAGE_HEX: Annotation = Annotation {
    name: "image_hex",
    parameters: &["\"file\""],
    targets: &[Memory],
    docs: "Loads the first words from a file with a hex number a line.",
};

pub static IMAGE_INLINE: Annotation = Annotation {
    name: "image_inline",
    parameters: &["\"bytes\""],
    targets: &[Memory],
    docs: "Loads the first words from a string, high bytes first.",
};

pub static MEMORY_STYLE: Annotation = Annotation {
    name: "memory_style",
    parameters: &["\"block\""],
    targets: &[Memory],
    docs: "Asks for block RAM with `\"block\"`, or logic with `\"ff\"`.",
};

pub static NOINITIAL: Annotation = Annotation {
    name: "noinitial",
    parameters: &[],
    targets: &[Platform],
    docs: "The board cannot set power-up values, so `initial` and images are errors.",
};

pub static FPGA: Annotation = Annotation {
    name: "fpga",
    parameters: &["\"family\""],
    targets: &[Platform],
    docs: "The board's FPGA family. Only bitstream tools read it.",
};

pub static PART: Annotation = Annotation {
    name: "part",
    parameters: &["\"part\""],
    targets: &[Platform],
    docs: "The board's part number. Only bitstream tools read it.",
};

pub static PIN: Annotation = Annotation {
    name: "pin",
    parameters: &["pin"],
    targets: &[Signal],
    docs: "The pin of a platform's port. Only bitstream tools read it.",
};

pub static PERIOD_NS: Annotation = Annotation {
    name: "period_ns",
    parameters: &["period"],
    targets: &[Signal],
    docs: "The period of a platform's clock. Only bitstream tools read it.",
};

impl Annotation {
    /// Whether the compiler reads it. The others are only for bitstream tools.
    pub fn affects_design(&self) -> bool {
        ![&FPGA, &PART, &PIN, &PERIOD_NS].iter().any(|other| other.name == self.name)
    }

    pub fn named(name: &str) -> Option<&'static Annotation> {
        ANNOTATIONS.iter().copied().find(|annotation| annotation.name == name)
    }

    /// The entry for an annotation in the source. `None` if that has no meaning.
    pub fn of(written: &ast::Annotation) -> Option<&'static Annotation> {
        Annotation::named(written.name()?.text())
    }

    /// Each use of this annotation on a declaration, in source order.
    pub fn uses_on(
        &self,
        declaration: &SyntaxNode,
    ) -> impl Iterator<Item = ast::Annotation> + use<> {
        let name = self.name;
        let all = declaration.children().filter_map(ast::Annotation::cast);
        all.filter(move |written| written.name().is_some_and(|token| token.text() == name))
    }

    /// Such as `@cell("name")`.
    pub fn display(&self) -> String {
        match self.parameters {
            [] => format!("@{}", self.name),
            parameters => format!("@{}({})", self.name, parameters.join(", ")),
        }
    }
}
