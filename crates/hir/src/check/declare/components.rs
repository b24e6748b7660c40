//! A module's declarations, as the components and signals of its body.

use rustc_hash::FxHashMap;
use virdant_syntax::{
    SyntaxKind,
    ast::{self, AstNode, Declared},
};

use super::{
    annotations, memories, platforms,
    ports::{kind_of_instance_port, kind_of_own_channel, misplacement, ports_under, socket_ports},
};
use crate::{
    Access, Component, ComponentId, ComponentKind, Direction, Domain, ItemKind, Name, Port,
    SignalId, SignalKind, Symbol, Ty,
    check::{
        builder::BodyBuilder, context::Context, messages::declarations as messages,
        resolve::TypeResolver, scope::Scope,
    },
    declarations::{Declaration, SignalKeywords, head_range, is_client_socket},
    foreign::verilog_port_name,
    item::{name_of, name_range},
    nth_signal,
};

/// Adds a component for each declaration, in the same order, and brings their names into scope.
pub(in crate::check) fn components(
    cx: &mut Context<'_>,
    scope: &mut Scope,
    builder: &mut BodyBuilder,
    node: &ast::Item,
    declarations: &[Declaration],
) {
    scope.reserve_components(declarations.len());
    let mut declarer = Declarer { cx, scope, builder };
    for declaration in declarations {
        declarer.declare(declaration);
    }
    for component in scope.ambiguous_components() {
        builder.mark_error(builder[component].signal_ids());
    }

    scope.platform = platforms::resolve_platform(cx, node);
    if let Some(platform) = scope.platform {
        platforms::check_ports(cx, node, &builder.body, platform);
    }
    if cx.rules.has_plain_names {
        check_verilog_port_names(cx, builder);
    }
    if cx.info.is_ext {
        builder.body.parameters = annotations::parameters(cx, builder, node);
        builder.body.cell = annotations::cell(cx, node);
    }
}

/// With plain names, the channel `s.c` and a port `s__c` would both be `s__c` in Verilog.
fn check_verilog_port_names(cx: &mut Context<'_>, builder: &BodyBuilder) {
    let body = &builder.body;
    if !body.ports.iter().any(|&port| body[port].path.contains('.')) {
        return;
    }
    let mut owners = FxHashMap::default();
    for &port in &body.ports {
        let name = verilog_port_name(&body[port].path, cx.rules.has_plain_names);
        let first = *owners.entry(name.clone()).or_insert(port);
        if first != port {
            cx.report(messages::same_verilog_port(body, first, port, &name));
        }
    }
}

struct Declarer<'a, 'db> {
    cx: &'a mut Context<'db>,
    scope: &'a mut Scope,
    builder: &'a mut BodyBuilder,
}

/// What one declaration turned out to be.
struct DeclaredComponent {
    kind: ComponentKind,
    /// A signal's type. For a socket or an instance, its definition or module as a type.
    ty: Ty,
    /// Whether its signals are ports of the module.
    makes_ports: bool,
}

impl<'db> Declarer<'_, 'db> {
    fn types(&mut self) -> TypeResolver<'_, 'db> {
        TypeResolver::new(self.cx, self.scope)
    }

    fn declare(&mut self, declaration: &Declaration) {
        let node = &declaration.node;
        let name = name_of(node);
        let is_valid = self.claim_name(declaration, &name);

        let first_signal = self.builder.next_signal();
        let declared = match node.syntax().kind() {
            SyntaxKind::Signal => self.signal(node, &name),
            SyntaxKind::SocketDecl => self.socket(node, &name),
            SyntaxKind::Memory => self.memory(node, &name),
            _ => self.instance(node, &name),
        };
        let signals = self.builder.signals_since(first_signal);
        if !is_valid {
            self.builder.mark_error(signals.clone());
        } else if declared.makes_ports {
            self.builder.body.ports.extend(signals.clone());
        }

        let component = Component {
            name,
            name_source: self.builder.source(name_range(node)),
            source: self.builder.source(head_range(node)),
            docs: node.docs().map(String::into_boxed_str),
            kind: declared.kind,
            signals,
        };
        if self.cx.recorder.is_on()
            && let Some(token) = node.name()
        {
            let symbol = Symbol::Member(self.cx.item, component.name.clone());
            let signal = component.sole_signal();
            self.cx.recorder.path_segment(&token, symbol, Access::Declare, &declared.ty, signal);
        }
        self.builder.body.components.alloc(component);
    }

    /// Returns whether the declaration has a name of its own, and stands where it may.
    fn claim_name(&mut self, declaration: &Declaration, name: &Name) -> bool {
        let node = &declaration.node;
        let id: ComponentId = self.builder.next_component();
        let earlier = self.scope.declare_component(name, id);
        if name.is_empty() {
            return false;
        }
        if let Some(earlier) = earlier
            && let Some(token) = node.name()
        {
            let first = self.builder.range(self.builder[earlier].name_source);
            self.cx.report(messages::duplicate("signal, instance or socket", &token, first));
            return false;
        }
        if let Some(reason) = misplacement(self.cx, declaration) {
            self.cx.report(messages::misplaced(head_range(node), reason));
            return false;
        }
        true
    }

    fn signal(&mut self, node: &ast::Component, name: &Name) -> DeclaredComponent {
        let keywords = SignalKeywords::of(node);
        let ty = self.types().ty(node.ty());
        self.builder.add_signal(name.clone(), ty.clone(), keywords.kind);
        let makes_ports = keywords.direction.is_some();
        DeclaredComponent { kind: ComponentKind::Signal, ty, makes_ports }
    }

    fn memory(&mut self, node: &ast::Component, name: &Name) -> DeclaredComponent {
        let written = self.types().ty(node.ty());
        let memory = memories::memory(self.cx, self.scope, self.builder, node, &written);
        let is_valid = memory.address_width.is_some();
        let ty = if is_valid { written } else { Ty::Unknown };
        let signal = self.builder.add_signal(name.clone(), ty.clone(), SignalKind::Memory);
        if !is_valid {
            self.builder.mark_error([signal]);
        }
        DeclaredComponent { kind: ComponentKind::Memory(Box::new(memory)), ty, makes_ports: false }
    }

    fn socket(&mut self, node: &ast::Component, name: &Name) -> DeclaredComponent {
        let definition = self.types().definition(node.ty(), ItemKind::Socket);
        if let Some(definition) = &definition {
            let channels = socket_ports(self.cx.db, node, name, definition);
            let first_channel = self.builder.next_signal();
            self.add_signals(&channels, kind_of_own_channel);
            // A clock that a channel is declared `on` is in use, even if no register has it.
            for channel in self.builder.signals_since(first_channel) {
                if let Domain::On(clock) = self.builder[channel].domain {
                    self.builder.mark_read(clock);
                }
            }
        }
        DeclaredComponent {
            ty: Ty::named_or_unknown(definition.clone()),
            kind: ComponentKind::Socket { definition, is_client: is_client_socket(node) },
            makes_ports: true,
        }
    }

    fn instance(&mut self, node: &ast::Component, name: &Name) -> DeclaredComponent {
        let db = self.cx.db;
        let module = self.types().definition(node.ty(), ItemKind::Module);
        if let Some(module) = &module {
            let first_port = self.builder.next_signal();
            self.add_signals(&ports_under(db, name, module), kind_of_instance_port);
            // A module that instantiates itself gets an error for that, which is enough.
            if module.item == self.cx.item {
                self.builder.mark_error(self.builder.signals_since(first_port));
            }
        }
        let may_be_ext = module.as_ref().is_none_or(|module| module.item.info(db).is_ext);
        let parameters = if may_be_ext {
            annotations::parameters(self.cx, self.builder, node).into()
        } else {
            Box::default()
        };
        DeclaredComponent {
            ty: Ty::named_or_unknown(module.clone()),
            kind: ComponentKind::Instance { module, parameters },
            makes_ports: false,
        }
    }

    /// Adds a signal for each port of an instance, or each channel of a socket.
    fn add_signals(&mut self, ports: &[Port], kind_of: fn(Direction) -> SignalKind) {
        let first = self.builder.next_signal();
        for port in ports {
            self.builder.add_signal(port.name.clone(), port.ty.clone(), kind_of(port.direction));
        }
        if ports.iter().all(|port| port.domain == Domain::Unstated) {
            return;
        }
        let signals = self.builder.signals_since(first);
        let by_path: FxHashMap<&Name, SignalId> =
            ports.iter().map(|port| &port.name).zip(signals.clone()).collect();
        for (position, port) in ports.iter().enumerate() {
            self.builder.signal_mut(nth_signal(&signals, position)).domain = match &port.domain {
                // A clock that is internal to the instance has no signal here.
                Domain::On(clock) => {
                    by_path.get(clock).map_or(Domain::Unstated, |&it| Domain::On(it))
                }
                Domain::Async => Domain::Async,
                Domain::Unstated => Domain::Unstated,
            };
        }
    }
}
