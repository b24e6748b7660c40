//! An oracle for refactors: what each item computes, as text that moving an expression into or out
//! of a wire leaves the same.
//!
//! It reads the checker's own `Body`, and so shares no code with the actions.

use std::{collections::BTreeMap, mem::discriminant};

use virdant_hir::{
    File, SignalKind, Ty,
    queries::{
        Body, ChoiceId, ExprId, ExprKind, LocalKind, Statement, StatementKind, Test, body, items,
    },
};

use crate::fixture::Fixture;

/// What the items of a file compute.
pub(super) struct Meanings(Vec<Meaning>);

struct Meaning {
    /// The clocks and statements, but for the drivers in `wires`.
    logic: String,
    /// The value of each wire that is driven outside any choice, by the text of a read of it.
    wires: BTreeMap<String, String>,
}

impl Meanings {
    pub(super) fn of(fixture: &Fixture, file: File) -> Meanings {
        let bodies = items(&fixture.db, file).iter().map(|&item| body(&fixture.db, item));
        Meanings(bodies.map(|body| Printer { body }.meaning()).collect())
    }

    pub(super) fn is_same_as(&self, other: &Meanings) -> bool {
        self.0.len() == other.0.len()
            && self.0.iter().zip(&other.0).all(|(a, b)| a.text_beside(b) == b.text_beside(a))
    }
}

impl Meaning {
    /// The whole text, with each wire that `other` lacks replaced by its value.
    fn text_beside(&self, other: &Meaning) -> String {
        let mut text = self.logic.clone();
        for (wire, value) in &self.wires {
            if other.wires.contains_key(wire) {
                text += &format!("{wire} = {value}\n");
            }
        }
        for (wire, value) in &self.wires {
            if !other.wires.contains_key(wire) {
                text = text.replace(wire, value);
            }
        }
        text
    }
}

struct Printer<'a> {
    body: &'a Body,
}

impl Printer<'_> {
    fn meaning(&self) -> Meaning {
        let body = self.body;
        let mut meaning = Meaning { logic: String::new(), wires: BTreeMap::new() };
        for clock in body.signals.values().filter_map(|signal| signal.clock) {
            meaning.logic += &self.expr(clock);
        }
        for statement in &body.statements {
            if let StatementKind::Drive(drive) = &statement.kind
                && let wire = &body[drive.target]
                && wire.kind == SignalKind::Wire
            {
                *meaning.wires.entry(read(&wire.path, &wire.ty)).or_default() +=
                    &self.expr(drive.value);
            } else {
                meaning.logic += &self.statement(statement);
            }
        }
        meaning
    }

    fn statement(&self, statement: &Statement) -> String {
        match &statement.kind {
            StatementKind::Drive(drive) => {
                let target = &self.body[drive.target].path;
                let address = drive.address.map(|address| self.expr(address));
                format!("{target} {address:?} = {}\n", self.expr(drive.value))
            }
            StatementKind::Choice(choice) => self.choice_statement(*choice),
            _ => String::new(),
        }
    }

    fn choice_statement(&self, id: ChoiceId) -> String {
        let choice = &self.body[id];
        let mut text = choice.subject.map(|subject| self.expr(subject)).unwrap_or_default();
        for arm in &choice.arms {
            if let Test::Guard(guard) = arm.test {
                text += &self.expr(guard);
            }
            let inner: String = arm.body.statements().iter().map(|it| self.statement(it)).collect();
            text += &format!(" {{{inner}}}");
        }
        text
    }

    fn expr(&self, id: ExprId) -> String {
        let body = self.body;
        let expr = &body[id];
        let detail = match &expr.kind {
            ExprKind::Signal(signal) => return read(&body[*signal].path, &expr.ty),
            // An ascription that changes nothing.
            ExprKind::Resize(inner) if expr.ty.fits(&body[*inner].ty) => return self.expr(*inner),
            ExprKind::Read(memory, _) => body[*memory].path.to_string(),
            ExprKind::Local(local) => match body[*local].kind {
                LocalKind::Let(value) | LocalKind::Pattern(value) => {
                    format!("{} of {}", body[*local].name, self.expr(value))
                }
                LocalKind::Parameter => body[*local].name.to_string(),
            },
            ExprKind::Literal(literal) => literal.value.to_string(),
            ExprKind::Unary(operation, _) => format!("{operation:?}"),
            ExprKind::Binary(operation, ..) => format!("{operation:?}"),
            ExprKind::Slice(_, width) | ExprKind::Nat(width) => width.to_string(),
            ExprKind::Field(_, position) | ExprKind::Variant(position, _) => position.to_string(),
            _ => String::new(),
        };
        let mut text = format!("({:?} {detail} {}", discriminant(&expr.kind), type_text(&expr.ty));
        body.each_operand(id, |operand| text += &self.expr(operand));
        text + ")"
    }
}

/// How a read of a signal is printed.
fn read(path: &str, ty: &Ty) -> String {
    format!("(signal {path} {})", type_text(ty))
}

/// A `Reset` counts as a `Bit`.
fn type_text(ty: &Ty) -> String {
    format!("{:?}", if ty.is_bit() { &Ty::Bit } else { ty })
}
