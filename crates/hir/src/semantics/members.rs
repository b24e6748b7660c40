//! What an item shows to others: its fields, variants, ports and sockets, and its bits.
//!
//! Types here are in terms of the item's own parameters. [`Ty::substitute`] puts arguments in.

use std::rc::Rc;

use super::Semantics;
use crate::{
    Arg, Field, File, Item, ItemKind, Layout, Layouts, Member, Name, Port, SocketUse, Ty, Variant,
    Width, references, signature,
};

impl<'db> Semantics<'db> {
    /// A struct's fields, or a function's parameters.
    pub fn fields(self, item: Item) -> &'db [Field] {
        &signature(self.db, item).fields
    }

    /// A union's variants, or an enum's enumerants.
    pub fn variants(self, item: Item) -> &'db [Variant] {
        &signature(self.db, item).variants
    }

    /// The ports of a module or a platform, with one such as `s.c` for each channel of its
    /// sockets. For a socket definition, its channels as its client sees them.
    pub fn ports(self, item: Item) -> &'db [Port] {
        &signature(self.db, item).ports
    }

    pub fn sockets(self, module: Item) -> &'db [SocketUse] {
        &signature(self.db, module).sockets
    }

    pub fn result_type(self, function: Item) -> &'db Ty {
        &signature(self.db, function).result
    }

    /// The platform after a module's `for`.
    pub fn platform_of(self, module: Item) -> Option<Item> {
        signature(self.db, module).platform
    }

    /// The field, variant, port or socket of this name. Wires and instances are private to their
    /// module, so they are no members.
    pub fn member(self, item: Item, name: &str) -> Option<Member> {
        signature(self.db, item).member(name)
    }

    /// The name and type of each port and socket that the item itself declares, in source order.
    pub fn declared_interface(self, item: Item) -> Vec<(&'db Name, Ty)> {
        let mut by_position = Vec::new();
        for socket in self.sockets(item) {
            by_position.push((socket.ports.start, &socket.name, socket.ty()));
        }
        for (position, port) in self.ports(item).iter().enumerate() {
            if !port.is_added && !port.is_channel() {
                by_position.push((position, &port.name, port.ty.clone()));
            }
        }
        by_position.sort_by_key(|(position, ..)| *position);
        by_position.into_iter().map(|(_, name, ty)| (name, ty)).collect()
    }

    /// Whether the item may declare ports only, and no wires, instances or drivers.
    pub fn holds_only_ports(self, item: Item) -> bool {
        let info = item.info(self.db);
        info.kind == ItemKind::Platform
            || (info.is_ext && self.rules(item.file(self.db)).ext_holds_only_ports)
    }

    /// The modules that `module` has instances of. This needs names only, and checks no body.
    pub fn instantiated_modules(self, module: Item) -> &'db [Item] {
        references(self.db, module)
    }

    /// The width of a type in `file`, perhaps in terms of `Nat` parameters.
    pub fn width(self, file: File, ty: &Ty) -> Option<Width> {
        Layouts::new(self.db, file).width(ty)
    }

    /// Where the fields and the tag of a struct, union or enum lie, when it is used in `file`.
    pub fn layout(self, file: File, ty: &Ty) -> Option<Rc<Layout>> {
        Layouts::new(self.db, file).layout(ty)
    }
}

impl Ty {
    /// Whether a value of this type fits a port of a generic module under some arguments, which
    /// are yet to be written. `Word[8]` may fit `Word[n]`, but `Bit` cannot.
    pub fn may_fit(&self, port: &Ty) -> bool {
        match (self, port) {
            (_, Ty::Parameter(_)) => true,
            (Ty::Word(_), Ty::Word(width)) if width.constant().is_none() => true,
            (Ty::Named(own), Ty::Named(wanted)) if own.item == wanted.item => {
                own.args().iter().zip(wanted.args()).all(|(own, wanted)| arg_may_fit(own, wanted))
            }
            _ => self.fits(port),
        }
    }
}

fn arg_may_fit(own: &Arg, wanted: &Arg) -> bool {
    match (own, wanted) {
        (Arg::Type(own), Arg::Type(wanted)) => own.may_fit(wanted),
        (Arg::Nat(own), Arg::Nat(wanted)) => own == wanted || wanted.constant().is_none(),
        _ => false,
    }
}

impl Port {
    /// Whether it is a channel of one of the module's sockets.
    pub fn is_channel(&self) -> bool {
        self.name.contains('.')
    }
}

impl SocketUse {
    /// Its definition as a type, which is how an [`Occurrence`](super::Occurrence) has it.
    pub fn ty(&self) -> Ty {
        self.definition.clone().map_or(Ty::Unknown, Ty::Named)
    }
}
