//! The spelling of edition 2024.

use super::{
    super::{
        design::{Binary, Choice, Design, Expr, Form, Function, Module, Role, Statement, Unary},
        types::{Declaration, Sort, Type},
    },
    Ranked, Spelling, at_least, bounds, braced, fields, instance, type_name,
};

const BRANCH: u8 = 0;
const OR: u8 = 1;
const AND: u8 = 2;
const NOT: u8 = 3;
const COMPARISON: u8 = 4;
const SUFFIX: u8 = 5;

pub(super) struct Printer<'a>(pub(super) &'a Spelling);

fn terminated(head: &str, lines: impl IntoIterator<Item = String>) -> String {
    braced(head, lines.into_iter().map(|line| line + ";"))
}

impl Printer<'_> {
    pub(super) fn items(&self, design: &Design) -> Vec<String> {
        let types = design.types.iter().map(|declaration| self.declaration(declaration));
        let functions = design.functions.iter().map(|function| self.function(function));
        types
            .chain(functions)
            .chain(design.modules.iter().map(|module| self.module(module)))
            .collect()
    }

    fn declaration(&self, Declaration { name, sort, variants, .. }: &Declaration) -> String {
        match sort {
            Sort::Struct => terminated(&format!("struct type {name}"), fields(&variants[0])),
            Sort::Enum(Some(codes)) => {
                let width = codes[0].len();
                let values = codes
                    .iter()
                    .map(|code| self.0.literal(&Type::word(width), code, self.0.coin()));
                let lines = values.enumerate().map(|(at, value)| format!("V{at} = {value}"));
                terminated(&format!("enum type {name} width {width}"), lines)
            }
            _ => {
                let lines = variants
                    .iter()
                    .enumerate()
                    .map(|(at, types)| format!("V{at}({})", fields(types).join(", ")));
                terminated(&format!("union type {name}"), lines)
            }
        }
    }

    fn function(&self, Function { name, parameters, body }: &Function) -> String {
        let parameters: Vec<_> =
            parameters.iter().map(|(name, ty)| format!("{name} : {}", type_name(ty))).collect();
        braced(
            &format!("fn {name}({}) -> {}", parameters.join(", "), type_name(&body.ty)),
            [self.expr(body)],
        )
    }

    fn module(&self, module: &Module) -> String {
        let mut lines = vec!["incoming clock : Clock".to_owned()];
        for signal in &module.signals {
            let (keyword, clock) = match signal.role {
                Role::Incoming => ("incoming", ""),
                Role::Sink => ("outgoing", ""),
                Role::Wire => ("wire", ""),
                Role::Register { .. } => ("reg", " on clock"),
                _ => continue,
            };
            lines.push(format!("{keyword} {} : {}{clock}", signal.name, type_name(&signal.ty)));
        }
        lines.extend(module.instances.iter().flat_map(instance));
        for statement in &module.statements {
            let Statement::Drive { target, value, .. } = statement else {
                panic!("a choice is no statement here")
            };
            let signal = &module.signals[*target];
            lines.push(format!(
                "{} {} {}",
                signal.name,
                if signal.is_clocked() { "<=" } else { ":=" },
                self.expr(value)
            ));
        }
        terminated(&format!("mod {}", module.name), self.0.shuffled(lines))
    }

    fn expr(&self, expr: &Expr) -> String {
        self.ranked(expr).1
    }

    fn operand(&self, rank: u8, expr: &Expr) -> String {
        at_least(rank, self.ranked(expr))
    }

    fn each(&self, exprs: &[Expr]) -> Vec<String> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    fn suffixed(&self, receiver: &Expr, suffix: String) -> Ranked {
        (SUFFIX, self.operand(SUFFIX, receiver) + &suffix)
    }

    fn ranked(&self, expr: &Expr) -> Ranked {
        let primary = match &*expr.form {
            Form::Literal { value, sized } => self.0.literal(&expr.ty, value, *sized),
            Form::Name(name) => name.clone(),
            Form::Concat(parts) => format!("word({})", self.each(parts).join(", ")),
            Form::Call(function, arguments) => {
                format!("{}({})", function.name, self.each(arguments).join(", "))
            }
            Form::Construct(_, values) if expr.ty.is_struct() => {
                format!("${} {{ {} }}", type_name(&expr.ty), self.0.field_values(self.each(values)))
            }
            Form::Construct(variant, payload) => {
                self.0.variant(&expr.ty, *variant, self.each(payload))
            }
            Form::Ascribe(operand) => {
                return self.suffixed(operand, format!("[{}]", type_name(&expr.ty)));
            }
            Form::Index(word, index) => return self.suffixed(word, format!("[{}]", index.plus)),
            Form::Slice(word, low) => {
                return self.suffixed(word, format!("[{}]", bounds(&expr.ty, *low)));
            }
            Form::DynamicIndex(word, index) => {
                return self.suffixed(word, format!("->get({})", self.expr(index)));
            }
            Form::Field(owner, field) => return self.suffixed(owner, format!("->f{field}")),
            Form::Unary(operator, operand) => return self.unary(*operator, operand),
            Form::Binary(operator, left, right) => return self.binary(*operator, left, right),
            Form::Choice(choice) => return (BRANCH, self.choice(choice)),
            Form::Mux(..) | Form::Read(..) | Form::DontCare => panic!("a form of edition 2026"),
        };
        (SUFFIX, primary)
    }

    fn unary(&self, operator: Unary, operand: &Expr) -> Ranked {
        let method = match operator {
            Unary::Not if self.0.coin() => {
                return (NOT, format!("!{}", self.operand(NOT, operand)));
            }
            Unary::ZeroExtend => return (SUFFIX, format!("zext({})", self.expr(operand))),
            Unary::SignExtend => return (SUFFIX, format!("sext({})", self.expr(operand))),
            Unary::Not | Unary::Invert => "not",
            Unary::Increment => "inc",
            Unary::Decrement => "dec",
            Unary::Any => "any",
            Unary::All => "all",
            Unary::EnumValue => "value",
            Unary::Negate | Unary::Truncate | Unary::Cast | Unary::TryCast => {
                panic!("an operator of edition 2026")
            }
        };
        self.suffixed(operand, format!("->{method}()"))
    }

    fn binary(&self, operator: Binary, left: &Expr, right: &Expr) -> Ranked {
        let logical = |rank, symbol| {
            (
                rank,
                format!("{} {symbol} {}", self.operand(rank, left), self.operand(rank + 1, right)),
            )
        };
        let (method, symbol) = match operator {
            Binary::LogicalOr => return logical(OR, "||"),
            Binary::LogicalAnd => return logical(AND, "&&"),
            Binary::Add => ("add", None),
            Binary::Subtract => ("sub", None),
            Binary::And => ("and", None),
            Binary::Or => ("or", None),
            Binary::Xor => ("xor", None),
            Binary::ShiftLeft => ("sll", None),
            Binary::ShiftRight => ("srl", None),
            Binary::Equal => ("eq", Some("==")),
            Binary::NotEqual => ("neq", Some("!=")),
            Binary::Less => ("lt", Some("<")),
            Binary::LessOrEqual => ("lte", Some("<=")),
            Binary::Greater => ("gt", Some(">")),
            Binary::GreaterOrEqual => ("gte", Some(">=")),
            Binary::LogicalXor | Binary::AddWithCarry | Binary::SubtractWithBorrow => {
                panic!("an operator of edition 2026")
            }
        };
        let has_method = matches!(left.ty, Type::Word(_))
            || matches!(operator, Binary::Equal | Binary::NotEqual);
        match symbol {
            Some(symbol) if !has_method || self.0.coin() => {
                let right = self.ranked(right);
                let right = if right.0 == NOT { right.1 } else { at_least(SUFFIX, right) };
                (COMPARISON, format!("{} {symbol} {right}", self.operand(SUFFIX, left)))
            }
            _ => self.suffixed(left, format!("->{method}({})", self.expr(right))),
        }
    }

    fn choice(&self, choice: &Choice<Expr>) -> String {
        match choice {
            Choice::When(arms) => {
                let branch = |(guard, body): &(Option<Expr>, Expr)| {
                    let head = guard
                        .as_ref()
                        .map_or(String::new(), |guard| format!("if {}", self.expr(guard)));
                    braced(&head, [self.expr(body)])
                };
                arms.iter().map(branch).collect::<Vec<_>>().join(" else ")
            }
            Choice::Match(subject, arms) => {
                let ty = if subject.infers(self.0.dialect) {
                    String::new()
                } else {
                    format!(" : {}", type_name(&subject.ty))
                };
                let arm = |(pattern, body): &_| {
                    format!("{} => {}", self.0.pattern(pattern, &subject.ty), self.expr(body))
                };
                terminated(&format!("match {}{ty}", self.expr(subject)), arms.iter().map(arm))
            }
            Choice::Let(..) => panic!("a form of edition 2026"),
        }
    }
}
