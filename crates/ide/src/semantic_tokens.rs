//! What each name is, for colouring. Keywords, literals and comments are left to the editor's
//! grammar.

use virdant_hir::{
    Access, Db, Direction, File, Item, ItemKind, Member, Semantics, SignalKind, Symbol, TextRange,
    semantics::{ComponentKind, LocalKind, Occurrence, Signal},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Package,
    Item(ItemKind),
    Generic,
    /// An instance's port has the direction that its module declares.
    Port(Direction),
    /// An `outgoing reg`.
    OutputRegister,
    Register,
    Wire,
    Memory,
    Instance,
    Socket,
    /// In a socket definition. In a module a channel is a port.
    Channel,
    Field,
    Variant,
    Parameter,
    Binding,
    Method,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub range: TextRange,
    pub role: Role,
    pub access: Access,
    pub is_library: bool,
}

/// The names that touch `range`, in order.
pub fn semantic_tokens(db: &dyn Db, file: File, range: TextRange) -> Vec<Token> {
    let sema = Semantics::new(db);
    let text = file.text(db);
    let mut tokens = Vec::new();
    for import in sema.import_occurrences(file) {
        if import.range.intersect(range).is_some() {
            tokens.push(token(sema, import, Role::Package));
        }
    }
    for item in sema.items_touching(file, range) {
        for occurrence in sema.checked(item).occurrences() {
            if occurrence.range.intersect(range).is_some() && !is_it(occurrence, text) {
                tokens.push(token(sema, occurrence, role(sema, item, occurrence)));
            }
        }
    }
    tokens.sort_by_key(|token| token.range.start());
    tokens
}

/// `it` means a member without spelling its name, and keeps the colour of a keyword.
fn is_it(occurrence: Occurrence<'_>, text: &str) -> bool {
    matches!(occurrence.symbol, Symbol::Member(_, name) if *name != text[occurrence.range])
}

fn token(sema: Semantics<'_>, occurrence: Occurrence<'_>, role: Role) -> Token {
    let is_library = sema.is_library(sema.symbol_home(occurrence.symbol));
    Token { range: occurrence.range, role, access: occurrence.access, is_library }
}

/// `occurrence` stands in the item `context`.
fn role(sema: Semantics<'_>, context: Item, occurrence: Occurrence<'_>) -> Role {
    match occurrence.symbol {
        Symbol::Package(_) => Role::Package,
        Symbol::Item(item) => Role::Item(item.kind(sema.db)),
        Symbol::Generic(..) => Role::Generic,
        Symbol::Payload(..) => Role::Parameter,
        Symbol::Local(..) => match sema.local(occurrence.symbol).map(|local| local.kind()) {
            Some(LocalKind::Parameter) => Role::Parameter,
            _ => Role::Binding,
        },
        Symbol::Function(_) => Role::Item(ItemKind::Function),
        Symbol::Method(_) => Role::Method,
        Symbol::Member(owner, name) => match occurrence.signal() {
            Some(signal) => signal_role(sema, context, name, signal),
            None => member_role(sema, context, *owner, name),
        },
    }
}

fn signal_role(sema: Semantics<'_>, module: Item, name: &str, signal: Signal<'_>) -> Role {
    let is_of_instance = || signal.component().kind() == ComponentKind::Instance;
    match signal.kind() {
        SignalKind::Incoming => Role::Port(Direction::In),
        SignalKind::Outgoing | SignalKind::OutgoingWire => Role::Port(Direction::Out),
        // What this module reads is an output of its instance, but an input of its own socket.
        SignalKind::Source if is_of_instance() => Role::Port(Direction::Out),
        SignalKind::Source => Role::Port(Direction::In),
        SignalKind::Sink if is_of_instance() => Role::Port(Direction::In),
        SignalKind::Sink => Role::Port(Direction::Out),
        SignalKind::Line if is_of_instance() || sema.member(module, name).is_some() => {
            Role::Port(Direction::InOut)
        }
        SignalKind::Line | SignalKind::Wire => Role::Wire,
        SignalKind::OutgoingReg => Role::OutputRegister,
        SignalKind::Reg => Role::Register,
        SignalKind::Memory => Role::Memory,
    }
}

/// The role of a member of `owner` that is no signal of `context`.
fn member_role(sema: Semantics<'_>, context: Item, owner: Item, name: &str) -> Role {
    match owner.kind(sema.db) {
        ItemKind::Struct => Role::Field,
        ItemKind::Union | ItemKind::Enum => Role::Variant,
        ItemKind::Socket => Role::Channel,
        _ if matches!(sema.member(owner, name), Some(Member::Socket(_))) => Role::Socket,
        _ if owner == context => Role::Instance,
        _ => Role::Wire,
    }
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};
    use virdant_hir::Location;

    use super::*;
    use crate::fixture::Fixture;

    /// Shows the selection with each name's role.
    fn check(text: &str, expected: Expect) {
        let mut fixture = Fixture::new(text);
        let Location { file, range } = fixture.selection();
        let tokens = semantic_tokens(&fixture.db, file, range);
        let roles = tokens.iter().map(|token| (token.range.end(), format!("{:?}", token.role)));
        fixture.mark(file, roles);
        expected.assert_eq(fixture.text()[range.start().into()..].trim_start());
    }

    #[test]
    fn signals_differ_by_kind() {
        check(
            "
mod Leaf { server socket s of Pipe[Bit]  bus pad : Bit }
$0
mod Top[n : Nat] {
    incoming clock : Clock
    outgoing reg last : Word[n]
    client socket own of Pipe[Bit]
    reg r : Bit { it <= own.ready }
    memory m[2] : Word[8]
    net line : Bit
    mod leaf of Leaf
    leaf.s.data := let v = r => @Valid(v)
    line #=# leaf.pad
    own.data := mux(leaf.s.ready, @Invalid, @Invalid)
}$0
",
            expect![[r#"
                mod Top«Item(Module)»[n«Generic» : Nat] {
                    incoming clock«Port(In)» : Clock«Item(BuiltinType)»
                    outgoing reg last«OutputRegister» : Word«Item(BuiltinType)»[n«Generic»]
                    client socket own«Socket» of Pipe«Item(Socket)»[Bit«Item(BuiltinType)»]
                    reg r«Register» : Bit«Item(BuiltinType)» { it <= own«Socket».ready«Port(In)» }
                    memory m«Memory»[2] : Word«Item(BuiltinType)»[8]
                    net line«Wire» : Bit«Item(BuiltinType)»
                    mod leaf«Instance» of Leaf«Item(Module)»
                    leaf«Instance».s«Socket».data«Port(In)» := let v«Binding» = r«Register» => @Valid«Variant»(v«Binding»)
                    line«Wire» #=# leaf«Instance».pad«Port(InOut)»
                    own«Socket».data«Port(Out)» := mux«Item(Function)»(leaf«Instance».s«Socket».ready«Port(Out)», @Invalid«Variant», @Invalid«Variant»)
                }
            "#]],
        );
    }

    #[test]
    fn edition_2024() {
        check(
            "$0import top;\nstruct type P { x : Bit; }\nfn f(it : top::P) -> Bit { it->x->not() }\nsocket S { mosi c : Bit; }\n$0",
            expect![[r#"
                import top«Package»;
                struct type P«Item(Struct)» { x«Field» : Bit«Item(BuiltinType)»; }
                fn f«Item(Function)»(it«Parameter» : top«Package»::P«Item(Struct)») -> Bit«Item(BuiltinType)» { it«Parameter»->x«Field»->not«Method»() }
                socket S«Item(Socket)» { mosi c«Channel» : Bit«Item(BuiltinType)»; }
            "#]],
        );
    }
}
