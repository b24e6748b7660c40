//! What other items see of an item.
//!
//! A signature holds no offsets and nothing of a module's logic, so most edits leave it equal. Its
//! types are in terms of the item's own generic parameters.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::{Applied, Domain, Item, Literal, Name, Ty};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Signature {
    /// A struct's fields or a function's parameters.
    pub fields: Vec<Field>,
    /// A union's variants or an enum's enumerants.
    pub variants: Vec<Variant>,
    /// For a module or platform, its ports, with one for each channel of its sockets. For a socket
    /// definition, its channels as the client sees them.
    pub ports: Vec<Port>,
    pub sockets: Vec<SocketUse>,
    /// A function's result.
    pub result: Ty,
    /// The width of an enum's values, if it is known.
    pub enum_width: Option<u32>,
    /// The platform after a module's `for`.
    pub platform: Option<Item>,
    pub(crate) members: FxHashMap<Name, Member>,
}

/// A position in one of a signature's lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Member {
    Field(usize),
    Variant(usize),
    Port(usize),
    Socket(usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    pub name: Name,
    pub ty: Ty,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variant {
    pub name: Name,
    pub fields: Vec<Field>,
    /// An enumerant's value, if one is written. An enum with none is one-hot.
    pub value: Option<Literal>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    In,
    Out,
    InOut,
}

impl Direction {
    pub fn flipped(self) -> Direction {
        match self {
            Direction::In => Direction::Out,
            Direction::Out => Direction::In,
            Direction::InOut => Direction::InOut,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Port {
    /// `p`, or `s.c` for a channel of a module's socket.
    pub name: Name,
    pub ty: Ty,
    pub direction: Direction,
    /// Its `on` or `async` clause. The clock is a path in the item that declares the port.
    pub domain: Domain<Name>,
    /// A platform's output with a `default`.
    pub has_default: bool,
    /// The module leaves this port of its platform out, so it is added.
    pub is_added: bool,
    /// For a channel of a socket definition or a `Clock` output, the positions of the channels or
    /// ports in its `dependson` clause.
    pub(crate) depends_on: Vec<usize>,
}

impl Port {
    pub(crate) fn new(name: Name, ty: Ty, direction: Direction) -> Port {
        Port {
            name,
            ty,
            direction,
            domain: Domain::Unstated,
            has_default: false,
            is_added: false,
            depends_on: Vec::new(),
        }
    }
}

/// A socket that a module declares.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SocketUse {
    pub name: Name,
    pub definition: Option<Applied>,
    /// `client`, `master` or `forward`.
    pub is_client: bool,
    /// Its channels' positions among the module's ports.
    pub ports: Range<usize>,
}

impl Signature {
    /// Every item of a workspace keeps its signature, so spare capacity is given back.
    pub(crate) fn shrink_to_fit(&mut self) {
        self.fields.shrink_to_fit();
        self.variants.shrink_to_fit();
        self.ports.shrink_to_fit();
        self.sockets.shrink_to_fit();
    }

    pub fn member(&self, name: &str) -> Option<Member> {
        self.members.get(name).copied()
    }

    pub fn member_names(&self) -> impl Iterator<Item = &str> {
        self.members.keys().map(Name::as_str)
    }
}
