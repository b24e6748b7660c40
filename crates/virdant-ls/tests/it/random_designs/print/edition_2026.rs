//! The spelling of edition 2026 and of its additions.

use super::{
    super::{
        bits,
        design::{
            Binary, Choice, Design, Expr, Form, Module, Pattern, Role, Signal, Statement, Unary,
        },
        types::{Declaration, Sort, Type},
    },
    Ranked, Spelling, at_least, bounds, braced, fields, instance, type_name, width,
};

const CHOICE: u8 = 0;
const LOGIC: u8 = 1;
const COMPARISON: u8 = 2;
const SUM: u8 = 3;
const PREFIX: u8 = 4;
const POSTFIX: u8 = 5;

pub(super) struct Printer<'a>(pub(super) &'a Spelling);

fn header(keywords: &str, name: &str, generic: bool) -> String {
    format!("{keywords} {name}{}", if generic { "[T : Type, n : Nat]" } else { "" })
}

impl Printer<'_> {
    pub(super) fn items(&self, design: &Design) -> Vec<String> {
        let types = design.types.iter().map(|declaration| self.declaration(declaration));
        types.chain(design.modules.iter().map(|module| self.module(module))).collect()
    }

    fn declaration(&self, Declaration { name, generic, sort, variants }: &Declaration) -> String {
        let variant = |(at, payload): (usize, &Vec<Type>)| {
            let mut line = format!("V{at}");
            if !payload.is_empty() {
                line += &format!("({})", fields(payload).join(", "));
            }
            if let Sort::Enum(Some(codes)) = sort {
                let sized = at + 1 == codes.len() || self.0.coin();
                line += &format!(
                    " = {}",
                    self.0.literal(&Type::word(codes[at].len()), &codes[at], sized)
                );
            }
            line
        };
        let lines = variants.iter().enumerate().map(variant);
        match sort {
            Sort::Struct => braced(&header("struct type", name, *generic), fields(&variants[0])),
            Sort::Union => braced(&header("union type", name, *generic), lines),
            Sort::Enum(_) => braced(&header("enum type", name, *generic), lines),
        }
    }

    fn module(&self, module: &Module) -> String {
        let mut lines = vec!["incoming clock : Clock".to_owned()];
        lines.extend(module.signals.iter().filter_map(|signal| self.signal(signal)));
        lines.extend(module.instances.iter().flat_map(instance));
        lines.extend(
            module.statements.iter().map(|statement| self.statement(statement, &module.signals)),
        );
        let keywords = match module.name.as_str() {
            // `pub` makes the file a later one, whatever else it has.
            "Top" if self.0.dialect.is_later() => "pub export mod",
            "Top" => "export mod",
            _ => "mod",
        };
        braced(&header(keywords, &module.name, module.generic), self.0.shuffled(lines))
    }

    fn signal(&self, Signal { name, ty, role, outgoing }: &Signal) -> Option<String> {
        let (ty, direction) = (type_name(ty), if *outgoing { "outgoing " } else { "" });
        let clock = if self.0.later() { "" } else { " on clock" };
        Some(match role {
            Role::Incoming => format!("incoming {name} : {ty}"),
            Role::Sink => format!("outgoing {name} : {ty}"),
            Role::Wire => format!("{direction}wire {name} : {ty}"),
            Role::Register { initial } => {
                let initial = initial
                    .as_ref()
                    .map(|value| format!("\ninitial {name} <= {}", self.expr(value)));
                format!("{direction}reg {name} : {ty}{clock}{}", initial.unwrap_or_default())
            }
            Role::Memory { depth, image } => {
                let bytes: String = image.iter().map(|byte| format!("\\x{byte:02x}")).collect();
                let image = if image.is_empty() {
                    String::new()
                } else {
                    format!("@image_inline(\"{bytes}\")\n")
                };
                format!("{image}memory {name}[{depth}] : {ty}{clock}")
            }
            Role::InstanceInput | Role::InstanceOutput { .. } => return None,
        })
    }

    fn statement(&self, statement: &Statement, signals: &[Signal]) -> String {
        match statement {
            Statement::Drive { target, address, value } => {
                let address =
                    address.as_ref().map(|address| self.address(address)).unwrap_or_default();
                let symbol = if signals[*target].is_clocked() { "<=" } else { ":=" };
                format!("{}{address} {symbol} {}", signals[*target].name, self.expr(value))
            }
            Statement::Choice(choice) => self.choice(choice, |block| match &block[..] {
                [nested @ Statement::Choice(_)] if self.0.coin() => self.statement(nested, signals),
                _ => braced("", block.iter().map(|statement| self.statement(statement, signals))),
            }),
        }
    }

    fn address(&self, address: &Expr) -> String {
        match &*address.form {
            Form::Literal { value, .. } if self.0.coin() => format!("[{}]", bits::to_number(value)),
            _ => format!("[dyn {}]", self.expr(address)),
        }
    }

    fn choice<Body>(&self, choice: &Choice<Body>, body: impl Fn(&Body) -> String) -> String {
        let later = self.0.later();
        match choice {
            Choice::When(arms) => {
                let (keyword, arm) = if later { ("if", "when") } else { ("when", "case") };
                let arm = |(guard, then): &(Option<Expr>, Body)| match guard {
                    Some(guard) => format!("{arm} {} {}", self.operand(LOGIC, guard), body(then)),
                    None => format!("else {}", body(then)),
                };
                braced(keyword, arms.iter().map(arm))
            }
            Choice::Match(subject, arms) => {
                let keyword = if later { "with" } else { "case" };
                let arm = |(pattern, then): &(Pattern, Body)| match pattern {
                    Pattern::Any if self.0.coin() => format!("else {}", body(then)),
                    _ => {
                        format!("{keyword} {} {}", self.0.pattern(pattern, &subject.ty), body(then))
                    }
                };
                braced(&format!("match {}", self.expr(subject)), arms.iter().map(arm))
            }
            Choice::Let(definitions, then) => {
                let define = |(name, value): &(String, Expr)| match value.infers(self.0.dialect) {
                    true => format!("{name} = {}", self.expr(value)),
                    false => format!("{name} : {} = {}", type_name(&value.ty), self.expr(value)),
                };
                format!(
                    "let {} {}",
                    definitions.iter().map(define).collect::<Vec<_>>().join(", "),
                    body(then)
                )
            }
        }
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

    fn ranked(&self, expr: &Expr) -> Ranked {
        let tight = |operand| self.operand(POSTFIX, operand);
        let postfix = match &*expr.form {
            Form::Literal { value, sized } => self.0.literal(&expr.ty, value, *sized),
            Form::Name(name) => name.clone(),
            Form::DontCare => if self.0.coin() { "dontcare" } else { "?" }.to_owned(),
            Form::Index(word, index) => format!("{}[{}]", tight(word), width(*index)),
            Form::Slice(word, low) => format!("{}[{}]", tight(word), bounds(&expr.ty, *low)),
            Form::DynamicIndex(word, index) => format!("{}[dyn {}]", tight(word), self.expr(index)),
            Form::Read(memory, address) => format!("{memory}{}", self.address(address)),
            Form::Field(owner, field) => format!("{}->f{field}", tight(owner)),
            Form::Concat(parts) => format!("word({})", self.each(parts).join(", ")),
            Form::Mux(condition, a, b) => {
                format!("mux({}, {}, {})", self.expr(condition), self.expr(a), self.expr(b))
            }
            Form::Construct(_, values) if expr.ty.is_struct() => {
                return (CHOICE, format!("${{ {} }}", self.0.field_values(self.each(values))));
            }
            Form::Construct(variant, payload) => {
                self.0.variant(&expr.ty, *variant, self.each(payload))
            }
            Form::Ascribe(operand) => {
                return (PREFIX, format!("{} : {}", tight(operand), type_name(&expr.ty)));
            }
            Form::Unary(operator, operand) => return self.unary(*operator, operand),
            Form::Binary(operator, left, right) => {
                let (rank, symbol) = binary(*operator);
                return (
                    rank,
                    format!(
                        "{} {symbol} {}",
                        self.operand(rank, left),
                        self.operand(rank + 1, right)
                    ),
                );
            }
            Form::Choice(choice) => {
                let body = |body: &Expr| match *body.form {
                    Form::Choice(_) if self.0.coin() => self.expr(body),
                    _ => format!("=> {}", self.expr(body)),
                };
                return (CHOICE, self.choice(choice, body));
            }
            Form::Call(..) => panic!("a form of edition 2024"),
        };
        (POSTFIX, postfix)
    }

    fn unary(&self, operator: Unary, operand: &Expr) -> Ranked {
        let prefix = |symbol| (PREFIX, format!("{symbol}{}", self.operand(PREFIX, operand)));
        let call = |function| (POSTFIX, format!("{function}({})", self.expr(operand)));
        match operator {
            Unary::Not => prefix("!"),
            Unary::Invert => prefix("~"),
            Unary::Negate => prefix("-"),
            Unary::Any => call("any"),
            Unary::All => call("all"),
            Unary::ZeroExtend => call("zext"),
            Unary::SignExtend => call("sext"),
            Unary::Truncate => call("trunc"),
            Unary::Cast => call("cast"),
            Unary::TryCast => call("trycast"),
            Unary::Increment | Unary::Decrement | Unary::EnumValue => {
                panic!("a method of edition 2024")
            }
        }
    }
}

fn binary(operator: Binary) -> (u8, &'static str) {
    match operator {
        Binary::Add => (SUM, "+"),
        Binary::Subtract => (SUM, "-"),
        Binary::AddWithCarry => (SUM, "+."),
        Binary::SubtractWithBorrow => (SUM, "-."),
        Binary::And => (SUM, "&"),
        Binary::Or => (SUM, "|"),
        Binary::Xor => (SUM, "^"),
        Binary::Equal => (COMPARISON, "=="),
        Binary::NotEqual => (COMPARISON, "!="),
        Binary::Less => (COMPARISON, "<"),
        Binary::LessOrEqual => (COMPARISON, "<="),
        Binary::Greater => (COMPARISON, ">"),
        Binary::GreaterOrEqual => (COMPARISON, ">="),
        Binary::LogicalAnd => (LOGIC, "&&"),
        Binary::LogicalOr => (LOGIC, "||"),
        Binary::LogicalXor => (LOGIC, "^^"),
        Binary::ShiftLeft | Binary::ShiftRight => panic!("a method of edition 2024"),
    }
}
