//! The elaboration query, and a module's signals and instances.

mod aggregates;
mod decisions;
mod functions;
mod nets;
mod statements;
mod values;

use rustc_hash::FxHashMap;
use virdant_hir::{
    self as hir, Applied, Arg, Body, Component, ComponentKind, Coverage, Db, Direction, File, Item,
    Layouts, Name, SignalId, SignalKind, TextRange, Ty, body, coverage, dialect, signature,
};

use crate::{
    Constant, Expr, ExprKind, Function, Instance, Module, Net, NetId, Origin, Part, Storage, Style,
};

/// The netlist of a module that has no errors, under its arguments. It reruns when the module's body does, or a
/// function or type that it uses. Of the modules below it, it reads only the signatures.
pub fn elaborate<'db>(db: &'db dyn Db, module: &Applied) -> &'db Module {
    netlist(db, module.item.file(db), module.clone())
}

/// The capacity is a guess: the preview keeps one file's modules warm, and an export need not stay in memory.
#[salsa::tracked(no_eq, lru = 256)]
fn netlist(db: &dyn Db, file: File, module: Applied) -> Module {
    let mut this = Elaborator {
        db,
        style: Style::of(db, file),
        layouts: Layouts::new(db, file),
        frame: Frame::new(db, module.item, module.args()),
        constants: Vec::new(),
        constant_ids: FxHashMap::default(),
        variant_docs: FxHashMap::default(),
        functions: Vec::new(),
        calls: functions::Calls::default(),
        clocks: Vec::new(),
    };
    let ports = this.signals();
    this.module_statements();
    this.define_functions();
    let Elaborator { style, frame, constants, functions, .. } = this;
    let (docs, origin) = header(db, module.item);
    Module {
        style,
        docs,
        origin,
        ports,
        nets: frame.nets,
        constants,
        functions,
        parts: frame.parts,
    }
}

/// An item's doc comment, and the whole of it as an origin.
fn header(db: &dyn Db, item: Item) -> (Option<String>, Origin) {
    (item.docs(db), Origin { item, range: item.own_range(db) })
}

struct Elaborator<'db> {
    db: &'db dyn Db,
    style: Style,
    layouts: Layouts<'db>,
    frame: Frame<'db>,
    constants: Vec<Constant>,
    constant_ids: FxHashMap<(Item, usize), Expr>,
    /// For each type with a constant so far, its rank by first use and the doc comments of its variants.
    variant_docs: FxHashMap<Item, (usize, Vec<Option<String>>)>,
    functions: Vec<Function>,
    calls: functions::Calls,
    /// The clock of each register and memory, by signal.
    clocks: Vec<Option<Expr>>,
}

/// The module or function whose body is being read. A module's first nets are its signals, in their order.
struct Frame<'db> {
    item: Item,
    body: &'db Body,
    coverage: &'db Coverage,
    args: Vec<Arg>,
    locals: Vec<Expr>,
    nets: Vec<Net>,
    parts: Vec<(Origin, Part)>,
    /// What the temporaries made now are named after, and where they come from.
    feeds: Name,
    origin: Origin,
    /// A power-up value must not wait for wires to settle, so it is worked out here.
    folds: bool,
    /// A procedural block that read a memory would be sensitive to every word of it.
    hoists_reads: bool,
}

impl<'db> Frame<'db> {
    fn new(db: &'db dyn Db, item: Item, args: &[Arg]) -> Self {
        let body = body(db, item);
        Frame {
            item,
            body,
            coverage: coverage(db, item),
            args: args.to_vec(),
            locals: vec![Expr::EMPTY; body.locals.len()],
            nets: Vec::with_capacity(body.signals.len()),
            parts: Vec::new(),
            feeds: Name::default(),
            origin: Origin { item, range: TextRange::default() },
            folds: false,
            hoists_reads: false,
        }
    }

    fn at(&self, range: TextRange) -> Origin {
        Origin { item: self.item, range }
    }

    /// Says what the expressions that come next are for.
    fn focus(&mut self, feeds: &Name, range: TextRange) {
        (self.feeds, self.origin) = (feeds.clone(), self.at(range));
    }
}

impl Elaborator<'_> {
    /// The width of a type that is written in the body at hand.
    fn bits(&mut self, ty: &Ty) -> u32 {
        self.layouts.bits(&ty.substitute(&self.frame.args)).unwrap_or(0)
    }

    /// Makes a net for each signal, and returns the ports.
    fn signals(&mut self) -> Vec<(NetId, Direction)> {
        let body = self.frame.body;
        for (index, signal) in body.signals.iter().enumerate() {
            let component = &body[signal.component];
            let has_docs = index == component.signals.start
                && !matches!(component.kind, ComponentKind::Instance { .. });
            let (width, origin) = (self.bits(&signal.ty), self.frame.at(component.range));
            let docs = component.docs.clone().filter(|_| has_docs);
            self.frame.nets.push(Net {
                path: signal.path.clone(),
                purpose: None,
                width,
                storage: Storage::Wire,
                docs,
                origin,
            });
        }
        self.clocks =
            (0..body.signals.len()).map(|index| self.storage(SignalId::new(index))).collect();
        let ports = &signature(self.db, self.frame.item).ports;
        let mut nets = Vec::new();
        for (position, port) in ports.iter().enumerate() {
            let net = body
                .ports
                .get(position)
                .map_or_else(|| self.added_port(port), |signal| NetId(signal.index()));
            if self.keeps(net, self.style, port.direction == Direction::Out) {
                nets.push((net, port.direction));
            }
        }
        nets
    }

    /// Whether a port's net is in the output. One of no bits may be kept as a placeholder.
    fn keeps(&mut self, id: NetId, style: Style, is_driven_here: bool) -> bool {
        let net = &mut self.frame.nets[id.0];
        if net.width == 0 && style == Style::Escaped {
            net.storage = Storage::Placeholder;
            let zero = Part::Assign { target: id, value: Expr::bit(false), is_weak: false };
            self.frame.parts.extend(is_driven_here.then_some((net.origin, zero)));
            return true;
        }
        net.width > 0
    }

    /// Settles how a register or memory starts, and returns its clock.
    fn storage(&mut self, id: SignalId) -> Option<Expr> {
        let (body, width) = (self.frame.body, self.frame.nets[id.index()].width);
        let signal = &body[id];
        if !signal.kind.is_clocked() || width == 0 {
            return None;
        }
        let component = &body[signal.component];
        self.frame.focus(&signal.path, component.range);
        self.frame.nets[id.index()].storage = match &component.kind {
            ComponentKind::Memory(memory) => {
                let image =
                    memory.image.as_ref().map(|(_, words)| words.clone()).unwrap_or_default();
                Storage::Memory { depth: memory.depth.unwrap_or(1), style: memory.style, image }
            }
            _ => {
                let usual = dialect(self.db, self.frame.item.file(self.db)).rules().power_up_value;
                let (power_up, range) = match signal.initial {
                    Some((value, range)) => (self.constant_value(value), range),
                    None => (Expr::number(width, usual), component.range),
                };
                Storage::Register { power_up, origin: self.frame.at(range) }
            }
        };
        let clock = self.value(signal.clock?);
        Some(if matches!(clock.kind, ExprKind::Net(_) | ExprKind::Slice(..)) {
            clock
        } else {
            self.temporary(clock, "clock")
        })
    }

    fn constant_value(&mut self, value: hir::ExprId) -> Expr {
        self.frame.folds = true;
        let value = self.value(value);
        self.frame.folds = false;
        value
    }

    /// A port of the platform that the module leaves out. An output gets the platform's default.
    fn added_port(&mut self, port: &hir::Port) -> NetId {
        let (id, width) = (NetId(self.frame.nets.len()), self.bits(&port.ty));
        let origin = header(self.db, self.frame.item).1;
        self.frame.nets.push(Net {
            path: port.name.clone(),
            purpose: None,
            width,
            storage: Storage::Wire,
            docs: None,
            origin,
        });
        if let Some(platform) = signature(self.db, self.frame.item).platform.filter(|_| width > 0) {
            let module = std::mem::replace(&mut self.frame, Frame::new(self.db, platform, &[]));
            let default = self
                .frame
                .body
                .signals
                .iter()
                .find(|signal| signal.path == port.name)
                .and_then(|signal| signal.initial);
            let value = default.map(|(value, _)| self.constant_value(value));
            self.frame = module;
            self.frame.parts.extend(
                value.map(|value| (origin, Part::Assign { target: id, value, is_weak: false })),
            );
        }
        id
    }

    fn instance(&mut self, component: &Component) {
        let db = self.db;
        let ComponentKind::Instance { module: Some(module), parameters } = &component.kind else {
            return;
        };
        let Some(module) = module.substitute(&self.frame.args) else { return };
        let style = Style::of(db, module.item.file(db));
        let mut connections = Vec::new();
        for (signal, port) in component.signal_ids().zip(&signature(db, module.item).ports) {
            let net = NetId(signal.index());
            if self.keeps(net, style, self.frame.body[signal].kind == SignalKind::Sink) {
                connections.push((port.name.clone(), net));
            }
        }
        let parameters = if module.item.info(db).is_ext {
            body(db, module.item).parameter_values(parameters)
        } else {
            Vec::new()
        };
        let instance = Instance {
            name: component.name.clone(),
            docs: component.docs.clone(),
            module,
            style,
            parameters,
            connections,
        };
        self.frame.parts.push((self.frame.at(component.range), Part::Instance(Box::new(instance))));
    }
}
