//! Statements and their clauses.

use super::{
    Declared, Expr, Let, Match, Path, Type, When, Width, children,
    macros::{alternatives, nodes, parts},
};

nodes! {
    /// Statements between braces.
    Block;
    /// A port, wire, register or tristate line.
    Signal;
    /// `memory words[256] : Word[8]`
    Memory;
    /// `mod counter of Counter`
    Instance;
    /// `client socket bus of Wishbone`
    SocketDecl;
    /// Any of the four statements that declare a name.
    Component = Signal | Memory | Instance | SocketDecl;
    /// `a := b`, `a <= b`, `a #= b` or `a #- b`.
    Driver;
    /// `a :=: b` or `a #=# b`.
    Link;
    /// `a dependson b`
    Depends;
    /// `unused a`, or the old `drop a`.
    Unused;
    /// `initial a <= 0`
    Initial;
    /// `on clock { ... }`
    OnBlock;
    /// The `on clock` of a declaration.
    OnClause;
    /// The `async` of a declaration.
    AsyncClause;
    /// The `dependson a, b` of a declaration.
    DependsClause;
    /// The `default 0` of a declaration.
    DefaultClause;
    /// The `where ready dependson valid` of a socket.
    WhereClause;
}

alternatives! {
    enum Statement {
        Signal(Signal),
        Memory(Memory),
        Instance(Instance),
        Socket(SocketDecl),
        Driver(Driver),
        Link(Link),
        Depends(Depends),
        Unused(Unused),
        Initial(Initial),
        On(OnBlock),
        When(When),
        Match(Match),
        Let(Let),
    }
}

parts! {
    Block { statements: Statement[] }
    Component {
        /// The type after the colon, or the item after `of`.
        ty: Type,
        /// A memory's number of words, or the `2` of `2 ** n`.
        depth: Expr,
        /// The `n` of `2 ** n`.
        exponent: Width,
        on: OnClause,
        async_clause: AsyncClause,
        depends: DependsClause,
        default: DefaultClause,
        where_clauses: WhereClause[],
        /// The `it` block.
        block: Block,
    }
    Driver {
        /// A path, or an index into a memory.
        target: Expr,
    }
    Link { ends: Path[] }
    Depends { paths: Path[] }
    Unused { path: Path }
    Initial { target: Path }
    OnBlock { clock: Expr, block: Block }
    OnClause { clock: Expr }
    DependsClause { paths: Path[] }
    DefaultClause { value: Expr }
    WhereClause { channel: Path, depends: DependsClause }
}

impl Declared for Component {}

impl Driver {
    pub fn value(&self) -> Option<Expr> {
        children(&self.0).nth(1)
    }
}

impl Initial {
    pub fn value(&self) -> Option<Expr> {
        children(&self.0).nth(1)
    }
}
