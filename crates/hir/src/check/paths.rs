//! Resolving `signal`, `instance.port`, `socket.channel` and `instance.socket.channel`.

use std::ops::Range;

use virdant_syntax::{
    SyntaxKind, SyntaxToken,
    ast::{self, AstNode},
};

use super::Checker;
use crate::{
    Access, Applied, Code, ComponentId, ComponentKind, Detail, Edition, ExprId, ExprKind, ItemKind,
    LocalId, Member, SignalId, SignalKind, Symbol, Ty,
    conditions::Condition,
    diagnostic::{Problem, Site},
    find_item,
    item::member_ranges,
    signature,
};

/// What a path names.
pub(super) enum Place {
    Signal(SignalId),
    Local(LocalId, SyntaxToken),
    Generic(SyntaxToken),
    Bundle(Bundle),
    /// The reason is reported already.
    Faulty,
}

/// A socket or a whole instance.
pub(super) struct Bundle {
    pub(super) signals: Range<usize>,
    /// The socket's definition, or the instance's module.
    pub(super) item: Applied,
    pub(super) end: End,
    /// How much of each signal's path names the bundle itself.
    pub(super) prefix_len: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    /// The module drives its forward channels: its own client, or an instance's server.
    Left,
    Right,
    Instance,
}

impl Bundle {
    pub(super) fn described(&self) -> &'static str {
        if self.end == End::Instance { "an instance" } else { "a socket" }
    }
}

impl Checker<'_> {
    pub(super) fn place(&mut self, path: &ast::Path, access: Access) -> Place {
        self.walk(path, access).unwrap_or_else(|problem| {
            self.report(*problem);
            Place::Faulty
        })
    }

    /// Resolves a path that has no effect on the hardware, so that a wrong one is only a warning.
    pub(super) fn mentioned(&mut self, path: &ast::Path) -> Place {
        self.walk(path, Access::Read).unwrap_or_else(|problem| {
            let code = if problem.code == Code::MisplacedStatement {
                problem.code
            } else {
                Code::DanglingName
            };
            self.report(Problem { code, severity: code.severity(), ..*problem });
            Place::Faulty
        })
    }

    pub(super) fn mentioned_signal(&mut self, path: &ast::Path) -> Option<SignalId> {
        let what = match self.mentioned(path) {
            Place::Signal(signal) => return Some(signal),
            Place::Faulty => return None,
            Place::Bundle(bundle) => bundle.described(),
            Place::Local(local, token) => {
                self.use_local(local, &token, Some(&Ty::Unknown));
                "a binding"
            }
            Place::Generic(_) => "a parameter",
        };
        self.error(
            Code::DanglingName,
            path.range(),
            format!("`{}` is {what}, not a signal", path.syntax()),
        );
        None
    }

    fn walk(&mut self, path: &ast::Path, access: Access) -> Result<Place, Box<Problem>> {
        let mut segments = path.segments().peekable();
        let Some(mut previous) = segments.next() else { return Ok(Place::Faulty) };
        let mut place = self.first_segment(
            &previous,
            if segments.peek().is_some() { Access::Read } else { access },
        )?;
        let is_value = access == Access::Read;
        while let Some(token) = segments.next() {
            let access = if segments.peek().is_some() { Access::Read } else { access };
            let ty = match place {
                Place::Faulty => return Ok(Place::Faulty),
                Place::Bundle(bundle) => {
                    place = self.member_of(&bundle, &token, access)?;
                    previous = token;
                    continue;
                }
                Place::Signal(signal) => self.read(signal),
                Place::Local(local, name) => self.use_local(local, &name, Some(&Ty::Unknown)),
                Place::Generic(_) => self.unknown(),
            };
            let (owner, name) = (previous.text(), token.text());
            let problem = Problem::new(
                Code::UnresolvedName,
                token.text_range(),
                format!("`{owner}` is no instance or socket, so it has no `.{name}`"),
            );
            let structure = self.body[ty]
                .ty
                .applied()
                .filter(|applied| applied.item.kind(self.db) == ItemKind::Struct);
            let has_members = structure.is_some() || self.rules.has_methods;
            let is_field = structure
                .is_some_and(|applied| signature(self.db, applied.item).member(name).is_some());
            let problem =
                if is_field && is_value { problem.detail(Detail::FieldAfterDot) } else { problem };
            return Err(Box::new(if has_members {
                problem.help(format!("a field or method follows `->`: `{owner}->{name}`"))
            } else {
                problem
            }));
        }
        // A path that ends in a dot is a syntax error already.
        let is_unfinished =
            path.syntax().last_token().is_some_and(|last| last.kind() == SyntaxKind::Dot);
        Ok(if is_unfinished { Place::Faulty } else { place })
    }

    fn first_segment(
        &mut self,
        token: &SyntaxToken,
        access: Access,
    ) -> Result<Place, Box<Problem>> {
        let (name, range) = (token.text(), token.text_range());
        if token.kind() == SyntaxKind::ItKw {
            let problem = || {
                Problem::new(
                    Code::MisplacedStatement,
                    range,
                    "`it` has a meaning only in the block after a declaration",
                )
            };
            return Ok(self.component(self.it.ok_or_else(problem)?, token, access));
        }
        if let Some(local) = self.local_named(name) {
            return Ok(Place::Local(local, token.clone()));
        }
        if let Some(&component) = self.components.get(name) {
            let place = self.component(component, token, access);
            return Ok(if self.ambiguous.contains(&component) { Place::Faulty } else { place });
        }
        if self.generic_named(name).is_some() {
            return Ok(Place::Generic(token.clone()));
        }
        let noun = if self.info.kind == ItemKind::Function { "parameter" } else { "signal" };
        let problem =
            Problem::new(Code::UnresolvedName, range, format!("there is no {noun} `{name}`"));
        Err(Box::new(if self.suggests() { self.suggest_signal(problem, name) } else { problem }))
    }

    fn suggest_signal(&self, problem: Problem, name: &str) -> Problem {
        let platform = self.signature.platform.filter(|_| self.signature.member(name).is_some());
        if let Some(platform) = platform {
            return problem.help(format!(
                "it is a port of `{}`: declare it in this module to use it",
                platform.name(self.db)
            ));
        }
        let locals = self.locals_in_scope().map(|local| self.body[local].name.as_str());
        let problem = problem.suggest(
            name,
            self.components.keys().map(|name| name.as_str()).chain(locals).chain(["true", "false"]),
        );
        match find_item(self.db, self.file, name) {
            Some(item) if problem.help.is_none() => problem.related(
                Site::Item(item),
                format!("this `{name}` is {}", item.kind(self.db).described()),
            ),
            _ => problem,
        }
    }

    fn component(&mut self, id: ComponentId, token: &SyntaxToken, access: Access) -> Place {
        let (component, item) = (&self.body[id], self.item);
        let bundle = |item: &Option<Applied>, end| match item.clone() {
            Some(item) => Place::Bundle(Bundle {
                signals: component.signals.clone(),
                item,
                end,
                prefix_len: component.name.len() + 1,
            }),
            None => Place::Faulty,
        };
        let place = match &component.kind {
            ComponentKind::Signal | ComponentKind::Memory(_) => {
                Place::Signal(SignalId::new(component.signals.start))
            }
            ComponentKind::Socket { definition, is_client } => {
                bundle(definition, if *is_client { End::Left } else { End::Right })
            }
            ComponentKind::Instance { module, .. } => bundle(module, End::Instance),
        };
        if self.goal == super::Goal::Index {
            let name = component.name.clone();
            self.record_place(&place, token, access, Symbol::Member(item, name));
        }
        place
    }

    fn record_place(&mut self, place: &Place, token: &SyntaxToken, access: Access, symbol: Symbol) {
        let ty = match place {
            Place::Signal(signal) => self.body[*signal].ty.clone(),
            Place::Bundle(bundle) => Ty::Named(bundle.item.clone()),
            _ => Ty::Unknown,
        };
        self.record(token, access, &ty, || symbol);
        if let Place::Signal(signal) = place {
            self.record_signal(*signal);
        }
    }

    fn member_of(
        &mut self,
        bundle: &Bundle,
        token: &SyntaxToken,
        access: Access,
    ) -> Result<Place, Box<Problem>> {
        let (mut owner, name, start) = (bundle.item.item, token.text(), bundle.signals.start);
        let signature = signature(self.db, owner);
        let place = match signature.member(name) {
            Some(Member::Port(position)) => {
                owner = signature
                    .platform
                    .filter(|_| signature.ports[position].is_added)
                    .unwrap_or(owner);
                Place::Signal(SignalId::new(start + position))
            }
            Some(Member::Socket(position)) => {
                let socket = &signature.sockets[position];
                match socket
                    .definition
                    .as_ref()
                    .and_then(|definition| definition.substitute(bundle.item.args()))
                {
                    Some(item) => Place::Bundle(Bundle {
                        signals: start + socket.ports.start..start + socket.ports.end,
                        item,
                        end: if socket.is_client { End::Right } else { End::Left },
                        prefix_len: bundle.prefix_len + name.len() + 1,
                    }),
                    None => Place::Faulty,
                }
            }
            _ => return self.no_such_member(bundle, token),
        };
        if self.goal == super::Goal::Index {
            self.record_place(&place, token, access, Symbol::Member(owner, name.into()));
        }
        Ok(place)
    }

    fn no_such_member(
        &mut self,
        bundle: &Bundle,
        token: &SyntaxToken,
    ) -> Result<Place, Box<Problem>> {
        let (db, owner, name, range) =
            (self.db, bundle.item.item, token.text(), token.text_range());
        let is_inside = bundle.end == End::Instance && member_ranges(db, owner).contains_key(name);
        if is_inside {
            self.record_member(token, Access::Read, &Ty::Unknown, owner);
        }
        if crate::has_syntax_errors(db, owner) {
            return Ok(Place::Faulty);
        }
        Err(Box::new(if is_inside {
            Problem::new(
                Code::PrivateAccess,
                range,
                format!(
                    "`{name}` is inside `{}`, and only ports can be reached from here",
                    owner.name(db)
                ),
            )
            .related(Site::Member(owner, name.into()), "declared here")
        } else {
            let noun = if bundle.end == End::Instance { "port" } else { "channel" };
            let problem = Problem::new(
                Code::UnresolvedName,
                range,
                format!("`{}` has no {noun} `{name}`", owner.name(db)),
            );
            if self.suggests() {
                problem.suggest(name, signature(db, owner).member_names())
            } else {
                problem
            }
        }))
    }

    /// Notes a read of a signal, and gives its value.
    pub(super) fn read(&mut self, signal: SignalId) -> ExprId {
        self.reads += 1;
        self.body.signals[signal.index()].is_read = true;
        self.add(ExprKind::Signal(signal), self.body[signal].ty.clone())
    }

    pub(super) fn path_value(&mut self, path: &ast::Path, expected: Option<&Ty>) -> ExprId {
        let place = self.place(path, Access::Read);
        self.value_of(place, path, expected)
    }

    pub(super) fn value_of(
        &mut self,
        place: Place,
        path: &ast::Path,
        expected: Option<&Ty>,
    ) -> ExprId {
        let wrong_kind = |what: &str| {
            Problem::new(
                Code::WrongKind,
                path.range(),
                format!("`{}` is {what}, not a value", path.syntax()),
            )
        };
        let problem = match place {
            Place::Faulty => return self.unknown(),
            Place::Local(local, token) => return self.use_local(local, &token, expected),
            Place::Generic(token) => return self.nat_value(&token, expected),
            Place::Bundle(bundle) => Problem {
                detail: self.with_dots(&bundle, path).map(Box::new),
                ..wrong_kind(bundle.described()).help("name one of its signals after a `.`")
            },
            Place::Signal(signal) => {
                let value = self.read(signal);
                let kind = self.body[signal].kind;
                match kind {
                    SignalKind::Memory => {
                        wrong_kind("a memory").help("read one word with `[dyn address]`")
                    }
                    SignalKind::Line => wrong_kind("a tristate line")
                        .help(format!("read it with `tap {}`", path.syntax())),
                    _ if self.may_read(signal, path) => return value,
                    _ => return self.unknown(),
                }
            }
        };
        self.report(problem);
        self.unknown()
    }

    /// `sub.port` for `sub->port`, and `sub.socket.channel` for `sub->socket->channel`.
    fn with_dots(&self, bundle: &Bundle, path: &ast::Path) -> Option<Detail> {
        let mut text = String::new();
        for member in path.syntax().ancestors().skip(1).map_while(ast::Member::cast).take(2) {
            let name = member.name().filter(|_| member.arg_list().is_none())?;
            text = format!("{text}.{name}");
            if self.body.signals[bundle.signals.clone()]
                .iter()
                .any(|signal| signal.path[bundle.prefix_len..] == text[1..])
            {
                return Some(Detail::PortAfterArrow { arrows: text.matches('.').count() });
            }
        }
        None
    }

    /// Reports a read of something that is meant only to be driven. Returns whether it has a value all the same.
    pub(super) fn may_read(&mut self, signal: SignalId, path: &ast::Path) -> bool {
        let signal = &self.body[signal];
        if !signal.kind.is_sink() {
            return true;
        }
        let help =
            match signal.kind == SignalKind::Outgoing && self.dialect.edition == Edition::E2026 {
                true => "declare it as `outgoing wire`",
                false => "compute the value in a wire, and drive it from that",
            };
        let problem = Problem::new(
            Code::NotReadable,
            path.range(),
            format!("`{}` is there to be driven, not read", signal.path),
        );
        let problem = problem.help(help).with_severity(self.rules.reading_a_sink);
        let is_warning = !problem.blocks_build();
        self.report(problem);
        is_warning
    }

    fn nat_value(&mut self, token: &SyntaxToken, expected: Option<&Ty>) -> ExprId {
        let range = token.text_range();
        let value = self.nat_parameter(token);
        let Some((value, width)) =
            value.and_then(|value| Some((value, self.expected_word(expected, range, "a number")?)))
        else {
            return self.unknown();
        };
        self.require(range, Condition::NatFits { value: value.clone(), width: width.clone() });
        self.add(ExprKind::Nat(value), Ty::Word(width))
    }
}
