//! Statements, and the choices that are shared with expressions.

use super::{ChoiceId, ExprId, Literal, LocalId, SignalId};
use crate::SourceId;

#[derive(Debug, PartialEq, Eq)]
pub struct Statement {
    /// The statements that come from one link or one clause share this.
    pub source: SourceId,
    pub kind: StatementKind,
}

#[derive(Debug, PartialEq, Eq)]
pub enum StatementKind {
    Drive(Drive),
    Choice(ChoiceId),
    /// The bindings of a `let` statement. The statements of its body follow it.
    Let(Box<[LocalId]>),
    /// `a #=# b`
    Join(SignalId, SignalId),
    /// `dependson`: the first signal depends on the second.
    Depend(SignalId, SignalId),
}

#[derive(Debug, PartialEq, Eq)]
pub struct Drive {
    pub target: SignalId,
    pub target_source: SourceId,
    /// Which word is written, if the target is a memory.
    pub address: Option<ExprId>,
    pub symbol: DriveSymbol,
    pub value: ExprId,
    pub origin: DriveOrigin,
}

/// How a driver is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DriveOrigin {
    /// As a statement of its own, such as `a := b`.
    Driver,
    /// As one channel of `a :=: b`.
    Link,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DriveSymbol {
    /// `:=`
    Continuous,
    /// `<=`
    Clocked,
    /// `#=`
    Strong,
    /// `#-`
    Weak,
}

impl DriveSymbol {
    pub fn text(self) -> &'static str {
        match self {
            Self::Continuous => ":=",
            Self::Clocked => "<=",
            Self::Strong => "#=",
            Self::Weak => "#-",
        }
    }
}

/// An `if`, `when` or `match`, as an expression or a statement.
#[derive(Debug, PartialEq, Eq)]
pub struct Choice {
    pub keyword: SourceId,
    /// Only a `match` has one.
    pub subject: Option<ExprId>,
    pub arms: Vec<Arm>,
    pub is_statement: bool,
    /// An error is reported in its subject or its arms, so nobody can tell which values they take.
    pub(crate) has_error: bool,
}

impl Choice {
    /// Calls `visit` with the subject, and with each arm's guard and value.
    pub(super) fn each_operand(&self, mut visit: impl FnMut(ExprId)) {
        if let Some(subject) = self.subject {
            visit(subject);
        }
        for arm in &self.arms {
            if let Test::Guard(guard) = arm.test {
                visit(guard);
            }
            if let ArmBody::Value(value) = arm.body {
                visit(value);
            }
        }
    }
}

#[derive(Debug, PartialEq, Eq)]
pub struct Arm {
    pub source: SourceId,
    /// From the arm's start to the end of its guard or pattern.
    pub head: SourceId,
    pub test: Test,
    pub body: ArmBody,
}

/// What decides whether an arm is taken.
#[derive(Debug, PartialEq, Eq)]
pub enum Test {
    Guard(ExprId),
    /// `else` is `Pattern::Any`, in a `when` too.
    Pattern(Pattern),
}

impl Test {
    pub fn is_catch_all(&self) -> bool {
        matches!(self, Test::Pattern(Pattern::Any(_)))
    }
}

#[derive(Debug, PartialEq, Eq)]
pub enum ArmBody {
    Value(ExprId),
    Statements(Vec<Statement>),
}

impl ArmBody {
    pub fn statements(&self) -> &[Statement] {
        match self {
            ArmBody::Statements(statements) => statements,
            ArmBody::Value(_) => &[],
        }
    }
}

#[derive(Debug, PartialEq, Eq)]
pub enum Pattern {
    /// `_`, `else`, or a name that is bound to the value.
    Any(Option<LocalId>),
    /// A word or a bit.
    Value(Box<Literal>),
    /// A position in the subject's variants, and a pattern for each part of its payload.
    Variant(usize, Box<[Pattern]>),
}
