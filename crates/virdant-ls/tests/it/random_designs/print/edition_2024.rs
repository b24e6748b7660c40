//! Writes the items of a design in edition 2024.

use super::{
    Spelling, braced, drive_symbol, field_declarations, instance_statements, slice_bounds,
    type_name,
};
use crate::random_designs::{
    design::{
        Binary, Choice, Design, Expr, ExprKind, Function, MatchArm, Module, Signal, SignalKind,
        Statement, Unary, WhenArm,
    },
    types::{Declaration, Type, TypeKind},
};

/// From the weakest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Choice,
    Or,
    And,
    Not,
    Comparison,
    Postfix,
}

type Printed = super::Printed<Precedence>;

pub(super) fn items(spelling: &Spelling, design: &Design) -> Vec<String> {
    let printer = Printer { spelling };
    let mut items = Vec::new();
    items.extend(design.types.iter().map(|declaration| printer.declaration(declaration)));
    items.extend(design.functions.iter().map(|function| printer.function(function)));
    items.extend(design.modules.iter().map(|module| printer.module(module)));
    items
}

struct Printer<'a> {
    spelling: &'a Spelling,
}

impl Printer<'_> {
    fn declaration(&self, Declaration { name, kind, variants, .. }: &Declaration) -> String {
        match kind {
            TypeKind::Struct => {
                let fields = field_declarations(&variants[0]);
                braced_with_semicolons(&format!("struct type {name}"), &fields)
            }
            TypeKind::Union => {
                let mut entries = Vec::new();
                for (variant, payload) in variants.iter().enumerate() {
                    entries.push(format!("V{variant}({})", field_declarations(payload).join(", ")));
                }
                braced_with_semicolons(&format!("union type {name}"), &entries)
            }
            TypeKind::CodedEnum(codes) => {
                let width = codes[0].len();
                let mut entries = Vec::new();
                for (variant, code) in codes.iter().enumerate() {
                    let suffix = self.spelling.any_suffix();
                    let code = self.spelling.literal(&Type::word(width), code, suffix);
                    entries.push(format!("V{variant} = {code}"));
                }
                braced_with_semicolons(&format!("enum type {name} width {width}"), &entries)
            }
            TypeKind::OneHotEnum => only_in_2026(),
        }
    }

    fn function(&self, Function { name, parameters, body }: &Function) -> String {
        let mut declarations = Vec::new();
        for parameter in parameters {
            declarations.push(format!("{} : {}", parameter.name, type_name(&parameter.ty)));
        }
        let head = format!("fn {name}({}) -> {}", declarations.join(", "), type_name(&body.ty));
        braced(&head, &[self.text(body)])
    }

    fn module(&self, module: &Module) -> String {
        let mut entries = vec!["incoming clock : Clock".to_owned()];
        entries.extend(module.signals.iter().filter_map(signal_declaration));
        entries.extend(module.instances.iter().flat_map(instance_statements));
        for statement in &module.statements {
            let Statement::Drive { target, value, .. } = statement else { only_in_2026() };
            let target = &module.signals[*target];
            entries.push(format!("{} {} {}", target.name, drive_symbol(target), self.text(value)));
        }
        braced_with_semicolons(&format!("mod {}", module.name), &self.spelling.shuffled(entries))
    }

    /// For a place that takes any expression without parentheses.
    fn text(&self, expr: &Expr) -> String {
        self.expr(expr).text
    }

    fn texts(&self, exprs: &[Expr]) -> Vec<String> {
        exprs.iter().map(|expr| self.text(expr)).collect()
    }

    fn expr(&self, expr: &Expr) -> Printed {
        match &*expr.kind {
            ExprKind::Literal { value, suffix } => {
                atom(self.spelling.literal(&expr.ty, value, *suffix))
            }
            ExprKind::Name(name) => atom(name.clone()),
            ExprKind::Concat(parts) => atom(format!("word({})", self.texts(parts).join(", "))),
            ExprKind::Call { function, arguments } => {
                atom(format!("{}({})", function.name, self.texts(arguments).join(", ")))
            }
            ExprKind::Construct { payload, .. } if expr.ty.is_struct() => {
                let fields = self.spelling.field_values(&self.texts(payload));
                atom(format!("${} {{ {fields} }}", type_name(&expr.ty)))
            }
            ExprKind::Construct { variant, payload } => {
                atom(self.spelling.variant(&expr.ty, *variant, &self.texts(payload)))
            }
            ExprKind::Ascribe(operand) => {
                self.postfix(operand, &format!("[{}]", type_name(&expr.ty)))
            }
            ExprKind::Index { word, index } => self.postfix(word, &format!("[{}]", index.value())),
            ExprKind::Slice { word, low } => {
                self.postfix(word, &format!("[{}]", slice_bounds(&expr.ty, *low)))
            }
            ExprKind::DynamicIndex { word, index } => self.method_call(word, "get", index),
            ExprKind::Field { owner, field } => self.postfix(owner, &format!("->f{field}")),
            ExprKind::Unary(operator, operand) => self.unary(*operator, operand),
            ExprKind::Binary(operator, left, right) => self.binary(*operator, left, right),
            ExprKind::Choice(Choice::When(arms)) => self.if_chain(arms),
            ExprKind::Choice(Choice::Match { subject, arms }) => self.match_expr(subject, arms),
            ExprKind::Choice(Choice::Let { .. })
            | ExprKind::Mux { .. }
            | ExprKind::Read { .. }
            | ExprKind::DontCare => only_in_2026(),
        }
    }

    fn postfix(&self, receiver: &Expr, postfix: &str) -> Printed {
        let receiver = self.expr(receiver).at_least(Precedence::Postfix);
        Printed::new(Precedence::Postfix, receiver + postfix)
    }

    fn method_call(&self, receiver: &Expr, method: &str, argument: &Expr) -> Printed {
        self.postfix(receiver, &format!("->{method}({})", self.text(argument)))
    }

    fn unary(&self, operator: Unary, operand: &Expr) -> Printed {
        match operator {
            Unary::Not if self.spelling.coin() => {
                let operand = self.expr(operand).at_least(Precedence::Not);
                Printed::new(Precedence::Not, format!("!{operand}"))
            }
            Unary::Not | Unary::Invert => self.postfix(operand, "->not()"),
            Unary::Increment => self.postfix(operand, "->inc()"),
            Unary::Decrement => self.postfix(operand, "->dec()"),
            Unary::Any => self.postfix(operand, "->any()"),
            Unary::All => self.postfix(operand, "->all()"),
            Unary::EnumValue => self.postfix(operand, "->value()"),
            Unary::ZeroExtend => atom(format!("zext({})", self.text(operand))),
            Unary::SignExtend => atom(format!("sext({})", self.text(operand))),
            Unary::Negate | Unary::Truncate | Unary::Cast | Unary::TryCast => only_in_2026(),
        }
    }

    fn binary(&self, operator: Binary, left: &Expr, right: &Expr) -> Printed {
        match operator {
            // These two group to the left, so their right operand must bind one level tighter.
            Binary::LogicalOr => {
                let left = self.expr(left).at_least(Precedence::Or);
                let right = self.expr(right).at_least(Precedence::And);
                Printed::new(Precedence::Or, format!("{left} || {right}"))
            }
            Binary::LogicalAnd => {
                let left = self.expr(left).at_least(Precedence::And);
                let right = self.expr(right).at_least(Precedence::Not);
                Printed::new(Precedence::And, format!("{left} && {right}"))
            }
            Binary::Add => self.method_call(left, "add", right),
            Binary::Subtract => self.method_call(left, "sub", right),
            Binary::And => self.method_call(left, "and", right),
            Binary::Or => self.method_call(left, "or", right),
            Binary::Xor => self.method_call(left, "xor", right),
            Binary::ShiftLeft => self.method_call(left, "sll", right),
            Binary::ShiftRight => self.method_call(left, "srl", right),
            Binary::Equal => self.symbol_or_method(left, "==", "eq", right),
            Binary::NotEqual => self.symbol_or_method(left, "!=", "neq", right),
            Binary::Less => self.ordering(left, "<", "lt", right),
            Binary::LessOrEqual => self.ordering(left, "<=", "lte", right),
            Binary::Greater => self.ordering(left, ">", "gt", right),
            Binary::GreaterOrEqual => self.ordering(left, ">=", "gte", right),
            Binary::LogicalXor | Binary::AddWithCarry | Binary::SubtractWithBorrow => {
                only_in_2026()
            }
        }
    }

    /// Every type can be ordered with a symbol, but only a word has the method.
    fn ordering(&self, left: &Expr, symbol: &str, method: &str, right: &Expr) -> Printed {
        if left.ty.is_word() {
            self.symbol_or_method(left, symbol, method, right)
        } else {
            self.comparison(left, symbol, right)
        }
    }

    fn symbol_or_method(&self, left: &Expr, symbol: &str, method: &str, right: &Expr) -> Printed {
        if self.spelling.coin() {
            self.comparison(left, symbol, right)
        } else {
            self.method_call(left, method, right)
        }
    }

    fn comparison(&self, left: &Expr, symbol: &str, right: &Expr) -> Printed {
        let right = self.expr(right);
        // `!` binds less tightly than a comparison, and yet `a == !b` needs no parentheses.
        let right = match right.precedence {
            Precedence::Not => right.text,
            _ => right.at_least(Precedence::Postfix),
        };
        let left = self.expr(left).at_least(Precedence::Postfix);
        Printed::new(Precedence::Comparison, format!("{left} {symbol} {right}"))
    }

    fn if_chain(&self, arms: &[WhenArm<Expr>]) -> Printed {
        let mut branches = Vec::new();
        for arm in arms {
            let head = match &arm.guard {
                Some(guard) => format!("if {}", self.text(guard)),
                None => String::new(),
            };
            branches.push(braced(&head, &[self.text(&arm.body)]));
        }
        Printed::new(Precedence::Choice, branches.join(" else "))
    }

    fn match_expr(&self, subject: &Expr, arms: &[MatchArm<Expr>]) -> Printed {
        let mut head = format!("match {}", self.text(subject));
        if !subject.infers(self.spelling.dialect) {
            head += &format!(" : {}", type_name(&subject.ty));
        }
        let mut entries = Vec::new();
        for arm in arms {
            let pattern = self.spelling.pattern(&arm.pattern, &subject.ty);
            entries.push(format!("{pattern} => {}", self.text(&arm.body)));
        }
        Printed::new(Precedence::Choice, braced_with_semicolons(&head, &entries))
    }
}

/// `None` for the port of an instance, which is not declared.
fn signal_declaration(signal: &Signal) -> Option<String> {
    let name = &signal.name;
    let ty = type_name(&signal.ty);
    match signal.kind {
        SignalKind::Incoming => Some(format!("incoming {name} : {ty}")),
        SignalKind::Outgoing => Some(format!("outgoing {name} : {ty}")),
        SignalKind::Wire => Some(format!("wire {name} : {ty}")),
        SignalKind::Register { .. } => Some(format!("reg {name} : {ty} on clock")),
        SignalKind::InstanceInput | SignalKind::InstanceOutput { .. } => None,
        SignalKind::Memory { .. } => only_in_2026(),
    }
}

/// Text that never needs parentheses.
fn atom(text: String) -> Printed {
    Printed::new(Precedence::Postfix, text)
}

fn braced_with_semicolons(head: &str, entries: &[String]) -> String {
    let entries: Vec<String> = entries.iter().map(|entry| format!("{entry};")).collect();
    braced(head, &entries)
}

#[track_caller]
fn only_in_2026() -> ! {
    panic!("the generator made a form that edition 2024 does not have")
}
