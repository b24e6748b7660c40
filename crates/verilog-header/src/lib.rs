//! Ports and parameters of hand-written Verilog modules.
//!
//! [`parse`] turns text into plain data, and [`Module::evaluate`] works out values and widths
//! under overrides. Neither fails. What cannot be worked out from the one file is an [`Unknown`]
//! that says why. That includes all that depends on an `` `include ``, or on a macro that another
//! file or a tool's command line may define.
//!
//! The text goes through these steps:
//!
//! 1. `preprocess` expands macros and picks the branches of conditionals.
//! 2. `outline` finds each module's header and declarations, by keywords and brackets alone.
//! 3. `declaration` cuts each list of ports or parameters into names, types and defaults.
//! 4. `grammar` parses those types and defaults, with `astli-parse`.
//! 5. `module` puts the results together.

mod clock;
mod declaration;
mod eval;
mod expr;
mod grammar;
mod links;
mod literal;
mod module;
mod outline;
mod preprocess;
mod token;
mod value;

use std::{fmt, ops::Range, sync::Arc};

pub use eval::{BadOverride, Evaluation, OverrideFault};
pub use links::{Links, data_paths, links};
pub use value::{Integer, Value};

/// The modules and user-defined primitives of a Verilog or SystemVerilog file, in source order.
pub fn parse(text: &str) -> Vec<Module> {
    let tokens = preprocess::preprocess(text);
    let mut modules = Vec::new();
    for outline in outline::outlines(&tokens) {
        modules.push(module::read(text, &outline));
    }
    module::mark_conflicting_declarations(&mut modules);
    modules
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Module {
    /// Like every name here, without the backslash and the space of an escaped identifier.
    pub name: String,
    /// In bytes, like every range here. If a macro supplies the name, this is the macro's use.
    pub name_range: Range<u32>,
    pub is_primitive: bool,
    /// In the order of the port list. A port under an `` `ifdef `` is here if it exists when no
    /// macro is defined outside the file.
    pub ports: Vec<Port>,
    /// Why the real ports may be more or fewer than `ports`. `None` if the list is complete.
    pub ports_incomplete: Option<Unknown>,
    pub parameters: Vec<Parameter>,
    /// Why there may be overridable parameters besides those in `parameters`.
    pub parameters_incomplete: Option<Unknown>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Port {
    pub name: String,
    /// The name where it gets its direction, or else in the port list.
    pub name_range: Range<u32>,
    pub direction: Result<Direction, Unknown>,
    pub width: Width,
    /// A one-bit input that is named like a clock, or whose edge triggers a block that does not
    /// use it as a reset.
    pub is_clock: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Input,
    Output,
    Inout,
}

impl fmt::Display for Direction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Direction::Input => "input",
            Direction::Output => "output",
            Direction::Inout => "inout",
        })
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Parameter {
    pub name: String,
    pub name_range: Range<u32>,
    /// A `localparam`, or a `parameter` in the body of a module that has a `#( )` list.
    pub is_local: bool,
    pub width: Width,
    /// The default as written.
    pub default: Option<String>,
    value: Result<expr::Expr, Unknown>,
    /// Whether every build declares it this way.
    is_certain: bool,
}

/// The declared type of a port or a parameter, not yet evaluated.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Width {
    // Shared, since one declaration may have any number of names.
    text: Arc<str>,
    ty: Result<Arc<expr::Type>, Unknown>,
}

impl Width {
    /// The type as written, without a leading `wire` or `reg`. For example `signed [N-1:0]`,
    /// `integer`, or nothing.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn is_signed(&self) -> bool {
        self.ty.as_ref().is_ok_and(|ty| ty.signed == Some(true))
    }

    fn ty(&self) -> Result<&expr::Type, Unknown> {
        self.ty.as_deref().map_err(Unknown::clone)
    }
}

/// Why something cannot be worked out. It displays as a clause, such as "the function `log2` is not
/// evaluated".
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Unknown {
    cause: Arc<str>,
    /// The parameter in whose declaration the cause lies.
    parameter: Option<Arc<str>>,
}

impl Unknown {
    fn new(cause: impl Into<Arc<str>>) -> Unknown {
        Unknown { cause: cause.into(), parameter: None }
    }

    /// Blames the parameter `name`, unless one that it depends on has been blamed already.
    fn in_parameter(mut self, name: &str) -> Unknown {
        self.parameter.get_or_insert_with(|| name.into());
        self
    }
}

impl fmt::Display for Unknown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.cause)?;
        if let Some(name) = &self.parameter {
            write!(f, " (in parameter `{name}`)")?;
        }
        Ok(())
    }
}

impl std::error::Error for Unknown {}
