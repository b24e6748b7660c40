//! Resolves `signal`, `instance.port`, `socket.channel` and `instance.socket.channel`.

use virdant_syntax::{
    SyntaxKind, SyntaxToken,
    ast::{self, AstNode},
};

use crate::{
    Access, Applied, Body, ComponentId, ComponentKind, Item, LocalId, Member, Name, SignalId,
    SignalRange, SocketUse, Symbol, Ty,
    check::{context::Context, messages::paths as messages, scope::Scope},
    diagnostic::Problem,
    has_syntax_errors,
    item::member_ranges,
    nth_signal, signals_at, signature,
};

/// What a path names.
pub(in crate::check) enum Place {
    Signal(SignalId),
    Local(LocalId, SyntaxToken),
    /// A `Type` or `Nat` parameter.
    Generic(SyntaxToken),
    Bundle(Bundle),
    /// The path names nothing, because of an error that is reported already.
    Error,
}

/// A group of signals under one name: a socket, or a whole instance.
pub(in crate::check) struct Bundle {
    pub(in crate::check) signals: SignalRange,
    /// The socket's definition, or the instance's module.
    pub(in crate::check) definition: Applied,
    pub(in crate::check) kind: BundleKind,
    /// How many bytes of each signal's path name the bundle itself, with the dot after it.
    prefix_len: usize,
}

/// Edition 2024 links a left end to a right end, in that order.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::check) enum BundleKind {
    /// A socket whose forward channels this module drives: its own client, or an instance's server.
    LeftEnd,
    /// The module's own server socket, or an instance's client.
    RightEnd,
    Instance,
}

impl Bundle {
    pub(in crate::check) fn is_instance(&self) -> bool {
        self.kind == BundleKind::Instance
    }

    pub(in crate::check) fn described(&self) -> &'static str {
        if self.is_instance() { "an instance" } else { "a socket" }
    }

    /// The path of one of its signals, without the bundle's own: `valid` for `fifo.out.valid`.
    pub(in crate::check) fn inner_path<'b>(&self, body: &'b Body, signal: SignalId) -> &'b str {
        &body[signal].path[self.prefix_len..]
    }

    /// One of the sockets of this instance.
    fn socket(&self, socket: &SocketUse) -> Option<Bundle> {
        Some(Bundle {
            signals: signals_at(&self.signals, &socket.ports),
            definition: socket.definition.as_ref()?.substitute(self.definition.args())?,
            kind: if socket.is_client { BundleKind::RightEnd } else { BundleKind::LeftEnd },
            prefix_len: self.prefix_len + socket.name.len() + 1,
        })
    }
}

/// Why a path names nothing. The caller reports it, since how bad it is depends on the statement.
pub(in crate::check) enum PathError {
    Unresolved(Box<Problem>),
    /// `value.member`, where `value` is no instance or socket. The message depends on its type.
    DotAfterValue {
        value: Box<Place>,
        value_name: SyntaxToken,
        member: SyntaxToken,
    },
}

impl From<Problem> for PathError {
    fn from(problem: Problem) -> PathError {
        PathError::Unresolved(Box::new(problem))
    }
}

pub(in crate::check) struct PathResolver<'a, 'db> {
    pub(in crate::check) cx: &'a mut Context<'db>,
    pub(in crate::check) scope: &'a Scope,
    pub(in crate::check) body: &'a Body,
}

impl PathResolver<'_, '_> {
    /// `access` is recorded for the last segment. The segments before it count as read.
    pub(in crate::check) fn resolve(
        &mut self,
        path: &ast::Path,
        access: Access,
    ) -> Result<Place, PathError> {
        let mut segments = path.segments().peekable();
        let mut resolved: Option<(Place, SyntaxToken)> = None;
        while let Some(token) = segments.next() {
            let access = if segments.peek().is_some() { Access::Read } else { access };
            let place = match resolved {
                None => self.first_segment(&token, access)?,
                Some((Place::Error, _)) => return Ok(Place::Error),
                Some((Place::Bundle(bundle), _)) => self.member_of(&bundle, &token, access)?,
                Some((value, value_name)) => {
                    let value = Box::new(value);
                    return Err(PathError::DotAfterValue { value, value_name, member: token });
                }
            };
            resolved = Some((place, token));
        }
        match resolved {
            Some((place, _)) if !ends_in_a_dot(path) => Ok(place),
            // The parser has reported this.
            _ => Ok(Place::Error),
        }
    }

    /// A binding hides a component of the same name, and a component hides a generic parameter.
    fn first_segment(&mut self, token: &SyntaxToken, access: Access) -> Result<Place, PathError> {
        if token.kind() == SyntaxKind::ItKw {
            return match self.scope.it {
                Some(component) => Ok(self.component(component, token, access)),
                None => Err(messages::it_outside_a_block(token).into()),
            };
        }
        let name = token.text();
        if let Some(local) = self.scope.local_named(name) {
            return Ok(Place::Local(local, token.clone()));
        }
        if let Some(component) = self.scope.component_named(name) {
            let place = self.component(component, token, access);
            return Ok(if self.scope.is_ambiguous(component) { Place::Error } else { place });
        }
        if self.cx.info.generic_named(name).is_some() {
            return Ok(Place::Generic(token.clone()));
        }
        Err(messages::unknown_signal(self.cx, self.scope, token).into())
    }

    fn component(&mut self, id: ComponentId, token: &SyntaxToken, access: Access) -> Place {
        let component = &self.body[id];
        let bundle = |definition: &Applied, kind| {
            Place::Bundle(Bundle {
                signals: component.signal_ids(),
                definition: definition.clone(),
                kind,
                prefix_len: component.name.len() + 1,
            })
        };
        let place = match &component.kind {
            ComponentKind::Signal | ComponentKind::Memory(_) => {
                Place::Signal(component.signals.start())
            }
            ComponentKind::Socket { definition: Some(definition), is_client: true } => {
                bundle(definition, BundleKind::LeftEnd)
            }
            ComponentKind::Socket { definition: Some(definition), is_client: false } => {
                bundle(definition, BundleKind::RightEnd)
            }
            ComponentKind::Instance { module: Some(module), .. } => {
                bundle(module, BundleKind::Instance)
            }
            ComponentKind::Socket { .. } | ComponentKind::Instance { .. } => Place::Error,
        };
        self.record(token, self.cx.item, &component.name, access, &place);
        place
    }

    fn member_of(
        &mut self,
        bundle: &Bundle,
        token: &SyntaxToken,
        access: Access,
    ) -> Result<Place, PathError> {
        let mut owner = bundle.definition.item;
        let signature = signature(self.cx.db, owner);
        let place = match signature.member(token.text()) {
            Some(Member::Port(position)) => {
                // A port that the module leaves out is declared only by its platform.
                if signature.ports[position].is_added
                    && let Some(platform) = signature.platform
                {
                    owner = platform;
                }
                Place::Signal(nth_signal(&bundle.signals, position))
            }
            Some(Member::Socket(position)) => match bundle.socket(&signature.sockets[position]) {
                Some(socket) => Place::Bundle(socket),
                None => Place::Error,
            },
            _ => return self.unknown_member(bundle, token),
        };
        self.record(token, owner, token.text(), access, &place);
        Ok(place)
    }

    fn unknown_member(&mut self, bundle: &Bundle, token: &SyntaxToken) -> Result<Place, PathError> {
        let db = self.cx.db;
        let owner = bundle.definition.item;
        let is_internal =
            bundle.is_instance() && member_ranges(db, owner).contains_key(token.text());
        if is_internal {
            self.cx.recorder.member(token, owner, Access::Read, &Ty::Unknown);
        }
        // The port may be there, in the part that could not be parsed.
        if has_syntax_errors(db, owner) {
            return Ok(Place::Error);
        }
        if is_internal {
            Err(messages::not_a_port(self.cx, token, owner).into())
        } else {
            Err(messages::unknown_member(self.cx, token, bundle).into())
        }
    }

    /// `name` differs from the token's text when that is `it`.
    fn record(
        &mut self,
        token: &SyntaxToken,
        owner: Item,
        name: &str,
        access: Access,
        place: &Place,
    ) {
        if !self.cx.recorder.is_on() {
            return;
        }
        let (ty, signal) = match place {
            Place::Signal(signal) => (self.body[*signal].ty.clone(), Some(*signal)),
            Place::Bundle(bundle) => (Ty::Named(bundle.definition.clone()), None),
            _ => (Ty::Unknown, None),
        };
        let symbol = Symbol::Member(owner, Name::new(name));
        self.cx.recorder.path_segment(token, symbol, access, &ty, signal);
    }
}

fn ends_in_a_dot(path: &ast::Path) -> bool {
    let tokens = path.syntax().green();
    tokens.children().next_back().is_some_and(|last| last.kind() == SyntaxKind::Dot.into())
}
