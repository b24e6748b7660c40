//! Statements and their clauses.

use super::*;

nodes! {
    Block;
    /// A port, wire, register or tristate line.
    Signal;
    Memory;
    Instance;
    SocketDecl;
    /// Any of the four statements that declare a name.
    Component = Signal | Memory | Instance | SocketDecl;
    Driver;
    /// `a :=: b` or `a #=# b`.
    Link;
    Depends;
    Unused;
    Initial;
    OnBlock;
    OnClause;
    AsyncClause;
    DependsClause;
    DefaultClause;
    WhereClause;
}

alternatives! {
    Statement: Signal(Signal), Memory(Memory), Instance(Instance), Socket(SocketDecl), Driver(Driver), Link(Link),
        Depends(Depends), Unused(Unused), Initial(Initial), On(OnBlock), When(When), Match(Match), Let(Let)
}

parts! {
    Block { statements: Statement[] }
    Component {
        /// The type after the colon, or the item after `of`.
        ty: Type,
        /// A memory's number of words.
        depth: Expr,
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
