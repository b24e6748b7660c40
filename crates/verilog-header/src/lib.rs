//! Ports and parameters of hand-written Verilog modules.
//!
//! [`parse`] turns text into plain data, and [`Module::evaluate`] works out values and widths under overrides.
//! Neither fails: what cannot be worked out from the one file is an [`Unknown`] that says why. That includes all
//! that hangs on an `` `include `` or on a macro that another file or a tool's command line may define.
//!
//! The text goes through `preprocess` (macros and conditionals), `outline` (cuts out the declarations, so a broken
//! statement costs only itself), `grammar` (types and expressions, by `astli-parse`) and `module`.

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
pub use links::{Links, links};
pub use value::{Integer, Value};

/// The modules and user-defined primitives of a Verilog or SystemVerilog file, in source order.
pub fn parse(text: &str) -> Vec<Module> {
    let tokens = preprocess::preprocess(text);
    let mut modules: Vec<_> =
        outline::outlines(&tokens).map(|outline| module::read(text, &outline)).collect();
    module::doubt_rival_declarations(&mut modules);
    modules
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Module {
    /// Like every name here, without the backslash and the space of an escaped identifier.
    pub name: String,
    /// In bytes, like every range here. For a name that a macro supplies, it is the use of the macro.
    pub name_range: Range<u32>,
    pub is_primitive: bool,
    /// In the order of the port list. Of those under an `` `ifdef ``, the ones that exist with no outside macros.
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
    /// A one-bit input that is named like a clock, or whose edge triggers a block that does not use it as a reset.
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
    /// The type as written, without a leading `wire` or `reg`: `signed [N-1:0]`, `integer`, or nothing.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn is_signed(&self) -> bool {
        self.ty.as_ref().is_ok_and(|ty| ty.signed == Some(true))
    }
}

/// Why something cannot be worked out. It displays as a clause, such as "the function `log2` is not evaluated".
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

    fn in_parameter(mut self, name: &str) -> Unknown {
        self.parameter.get_or_insert_with(|| name.into());
        self
    }
}

impl fmt::Display for Unknown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.cause)?;
        self.parameter.iter().try_for_each(|name| write!(f, " (in parameter `{name}`)"))
    }
}

impl std::error::Error for Unknown {}
