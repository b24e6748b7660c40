//! What each name is, for colouring. Keywords, literals and comments are left to the editor's grammar.

use virdant_hir::{
    Access, Body, ComponentKind, Db, Direction, File, Item, ItemKind, LocalKind, Member,
    Occurrence, SignalId, SignalKind, Symbol, TextRange, body, index, items, signature,
};

use crate::{cursor::import_occurrences, references};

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
    let token = |found: &Occurrence, range, role| {
        let is_library = db.library().contains(references::home(db, &found.symbol));
        Token { range, role, access: found.access, is_library }
    };
    let mut tokens: Vec<Token> = import_occurrences(db, file)
        .map(|import| token(&import, import.range, Role::Package))
        .collect();
    let text = file.text(db);
    for &item in items(db, file).iter().filter(|item| item.range(db).intersect(range).is_some()) {
        let (start, body) = (item.range(db).start(), body(db, item));
        for found in &index(db, item).occurrences {
            let at = found.range + start;
            let is_it = matches!(&found.symbol, Symbol::Member(_, name) if *name != text[at]);
            if !is_it {
                tokens.push(token(found, at, role(db, item, body, found)));
            }
        }
    }
    tokens.retain(|token| token.range.intersect(range).is_some());
    tokens.sort_by_key(|token| token.range.start());
    tokens
}

fn role(db: &dyn Db, item: Item, body: &Body, found: &Occurrence) -> Role {
    match &found.symbol {
        Symbol::Package(_) => Role::Package,
        Symbol::Item(named) => Role::Item(named.kind(db)),
        Symbol::Generic(..) => Role::Generic,
        Symbol::Payload(..) => Role::Parameter,
        Symbol::Local(_, local) if body[*local].kind == LocalKind::Parameter => Role::Parameter,
        Symbol::Local(..) => Role::Binding,
        Symbol::Function(_) => Role::Item(ItemKind::Function),
        Symbol::Method(_) => Role::Method,
        Symbol::Member(owner, name) => match (found.signal, owner.kind(db)) {
            (Some(signal), _) => {
                signal_role(body, signal, signature(db, item).member(name).is_some())
            }
            (_, ItemKind::Struct) => Role::Field,
            (_, ItemKind::Union | ItemKind::Enum) => Role::Variant,
            (_, ItemKind::Socket) => Role::Channel,
            _ if matches!(signature(db, *owner).member(name), Some(Member::Socket(_))) => {
                Role::Socket
            }
            _ if *owner == item => Role::Instance,
            _ => Role::Wire,
        },
    }
}

fn signal_role(body: &Body, signal: SignalId, is_own_port: bool) -> Role {
    let signal = &body[signal];
    let is_instance = matches!(body[signal.component].kind, ComponentKind::Instance { .. });
    let from_inside = |direction: Direction| {
        Role::Port(if is_instance { direction.flipped() } else { direction })
    };
    match signal.kind {
        SignalKind::Incoming | SignalKind::Source => from_inside(Direction::In),
        SignalKind::Outgoing | SignalKind::OutgoingWire | SignalKind::Sink => {
            from_inside(Direction::Out)
        }
        SignalKind::Line if is_instance || is_own_port => Role::Port(Direction::InOut),
        SignalKind::Line | SignalKind::Wire => Role::Wire,
        SignalKind::OutgoingReg => Role::OutputRegister,
        SignalKind::Reg => Role::Register,
        SignalKind::Memory => Role::Memory,
    }
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use super::*;
    use crate::{Edit, fixture::Fixture};

    /// Shows the selection with each name's role.
    fn check(text: &str, expected: Expect) {
        let mut fixture = Fixture::new(text);
        let (file, range) = (fixture.selection().file, fixture.selection().range);
        let mark = |token: &Token| Edit {
            file,
            range: TextRange::empty(token.range.end()),
            text: format!("«{:?}»", token.role),
        };
        fixture
            .apply(&semantic_tokens(&fixture.db, file, range).iter().map(mark).collect::<Vec<_>>());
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
