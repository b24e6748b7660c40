//! Writes the items of a design in edition 2026, with the later forms if the dialect has them.

use super::{
    Spelling, braced, drive_symbol, field_declarations, instance_statements, slice_bounds,
    type_name, width_text,
};
use crate::random_designs::{
    bits::{self, Bits},
    design::{
        Binary, Choice, Definition, Design, Expr, ExprKind, Module, Pattern, Signal, SignalKind,
        Statement, Unary, WidthSuffix,
    },
    types::{Declaration, Genericity, Type, TypeKind},
};

/// From the weakest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Choice,
    Logic,
    Comparison,
    Sum,
    Prefix,
    Postfix,
}

impl Precedence {
    fn one_tighter(self) -> Precedence {
        match self {
            Precedence::Choice => Precedence::Logic,
            Precedence::Logic => Precedence::Comparison,
            Precedence::Comparison => Precedence::Sum,
            Precedence::Sum => Precedence::Prefix,
            Precedence::Prefix | Precedence::Postfix => Precedence::Postfix,
        }
    }
}

type Printed = super::Printed<Precedence>;

struct ChoiceKeywords {
    guarded_choice: &'static str,
    guarded_arm: &'static str,
    match_arm: &'static str,
}

const ORIGINAL_KEYWORDS: ChoiceKeywords =
    ChoiceKeywords { guarded_choice: "when", guarded_arm: "case", match_arm: "case" };
const LATER_KEYWORDS: ChoiceKeywords =
    ChoiceKeywords { guarded_choice: "if", guarded_arm: "when", match_arm: "with" };

pub(super) fn items(spelling: &Spelling, design: &Design) -> Vec<String> {
    let printer = Printer { spelling };
    let mut items = Vec::new();
    items.extend(design.types.iter().map(|declaration| printer.declaration(declaration)));
    items.extend(design.modules.iter().map(|module| printer.module(module)));
    items
}

struct Printer<'a> {
    spelling: &'a Spelling,
}

impl Printer<'_> {
    fn declaration(&self, declaration: &Declaration) -> String {
        let (keywords, entries) = match declaration.kind {
            TypeKind::Struct => ("struct type", field_declarations(&declaration.variants[0])),
            TypeKind::Union => ("union type", self.variants(declaration)),
            TypeKind::CodedEnum(_) | TypeKind::OneHotEnum => {
                ("enum type", self.variants(declaration))
            }
        };
        braced(&item_head(keywords, &declaration.name, declaration.genericity), &entries)
    }

    fn variants(&self, declaration: &Declaration) -> Vec<String> {
        let mut entries = Vec::new();
        for (variant, payload) in declaration.variants.iter().enumerate() {
            let mut entry = format!("V{variant}");
            if !payload.is_empty() {
                entry += &format!("({})", field_declarations(payload).join(", "));
            }
            if let TypeKind::CodedEnum(codes) = &declaration.kind {
                entry += &format!(" = {}", self.enum_code(codes, variant));
            }
            entries.push(entry);
        }
        entries
    }

    fn enum_code(&self, codes: &[Bits], variant: usize) -> String {
        // The enum takes its width from its codes, so at least one of them must state it.
        let is_last = variant + 1 == codes.len();
        let suffix = if is_last { WidthSuffix::Written } else { self.spelling.any_suffix() };
        let code = &codes[variant];
        self.spelling.literal(&Type::word(code.len()), code, suffix)
    }

    fn module(&self, module: &Module) -> String {
        let mut entries = vec!["incoming clock : Clock".to_owned()];
        entries.extend(module.signals.iter().filter_map(|signal| self.signal_declaration(signal)));
        entries.extend(module.instances.iter().flat_map(instance_statements));
        for statement in &module.statements {
            entries.push(self.statement(statement, &module.signals));
        }
        let keywords = match module.name.as_str() {
            // The compiler applies the later rules only to a file that uses a later form. `pub`
            // is one, so the dialect does not depend on the spellings that happen to be chosen.
            "Top" if self.spelling.dialect.has_later_forms() => "pub export mod",
            "Top" => "export mod",
            _ => "mod",
        };
        let head = item_head(keywords, &module.name, module.genericity);
        braced(&head, &self.spelling.shuffled(entries))
    }

    /// `None` for the port of an instance, which is not declared.
    fn signal_declaration(&self, signal: &Signal) -> Option<String> {
        let name = &signal.name;
        let ty = type_name(&signal.ty);
        let direction = if signal.is_output { "outgoing " } else { "" };
        // With the later forms, a module's only clock goes without saying.
        let clock = if self.spelling.chooses_later_form() { "" } else { " on clock" };
        let declaration = match &signal.kind {
            SignalKind::Incoming => format!("incoming {name} : {ty}"),
            SignalKind::Outgoing => format!("outgoing {name} : {ty}"),
            SignalKind::Wire => format!("{direction}wire {name} : {ty}"),
            SignalKind::Register { initial } => {
                let mut text = format!("{direction}reg {name} : {ty}{clock}");
                if let Some(initial) = initial {
                    text += &format!("\ninitial {name} <= {}", self.text(initial));
                }
                text
            }
            SignalKind::Memory { depth, image } => {
                format!("{}memory {name}[{depth}] : {ty}{clock}", image_annotation(image))
            }
            SignalKind::InstanceInput | SignalKind::InstanceOutput { .. } => return None,
        };
        Some(declaration)
    }

    fn statement(&self, statement: &Statement, signals: &[Signal]) -> String {
        match statement {
            Statement::Drive { target, address, value } => {
                let target = &signals[*target];
                let mut place = target.name.clone();
                if let Some(address) = address {
                    place += &self.address(address);
                }
                format!("{place} {} {}", drive_symbol(target), self.text(value))
            }
            Statement::Choice(choice) => {
                self.choice(choice, |block| self.arm_block(block, signals))
            }
        }
    }

    /// The statements of an arm. A choice that is alone there needs no braces around it.
    fn arm_block(&self, block: &[Statement], signals: &[Signal]) -> String {
        if let [only @ Statement::Choice(_)] = block
            && self.spelling.coin()
        {
            return self.statement(only, signals);
        }
        let entries: Vec<String> = block.iter().map(|each| self.statement(each, signals)).collect();
        braced("", &entries)
    }

    /// The value of an arm. A choice there needs no `=>` before it.
    fn arm_value(&self, value: &Expr) -> String {
        if matches!(*value.kind, ExprKind::Choice(_)) && self.spelling.coin() {
            return self.text(value);
        }
        format!("=> {}", self.text(value))
    }

    /// A memory's address in its brackets. A literal there needs no `dyn`.
    fn address(&self, address: &Expr) -> String {
        if let ExprKind::Literal { value, .. } = &*address.kind
            && self.spelling.coin()
        {
            return format!("[{}]", bits::to_number(value));
        }
        format!("[dyn {}]", self.text(address))
    }

    fn choice<Body>(&self, choice: &Choice<Body>, print_body: impl Fn(&Body) -> String) -> String {
        let keywords =
            if self.spelling.chooses_later_form() { LATER_KEYWORDS } else { ORIGINAL_KEYWORDS };
        match choice {
            Choice::When(arms) => {
                let mut entries = Vec::new();
                for arm in arms {
                    let head = self.guarded_arm_head(&keywords, arm.guard.as_ref());
                    entries.push(format!("{head} {}", print_body(&arm.body)));
                }
                braced(keywords.guarded_choice, &entries)
            }
            Choice::Match { subject, arms } => {
                let match_head = format!("match {}", self.text(subject));
                let mut entries = Vec::new();
                for arm in arms {
                    let head = self.match_arm_head(&keywords, &arm.pattern, &subject.ty);
                    entries.push(format!("{head} {}", print_body(&arm.body)));
                }
                braced(&match_head, &entries)
            }
            Choice::Let { definitions, body } => {
                let definitions: Vec<String> =
                    definitions.iter().map(|definition| self.definition(definition)).collect();
                format!("let {} {}", definitions.join(", "), print_body(body))
            }
        }
    }

    fn guarded_arm_head(&self, keywords: &ChoiceKeywords, guard: Option<&Expr>) -> String {
        let Some(guard) = guard else { return "else".to_owned() };
        format!("{} {}", keywords.guarded_arm, self.expr(guard).at_least(Precedence::Logic))
    }

    fn match_arm_head(&self, keywords: &ChoiceKeywords, pattern: &Pattern, ty: &Type) -> String {
        if matches!(pattern, Pattern::Wildcard) && self.spelling.coin() {
            return "else".to_owned();
        }
        format!("{} {}", keywords.match_arm, self.spelling.pattern(pattern, ty))
    }

    fn definition(&self, Definition { name, value }: &Definition) -> String {
        if value.infers(self.spelling.dialect) {
            format!("{name} = {}", self.text(value))
        } else {
            format!("{name} : {} = {}", type_name(&value.ty), self.text(value))
        }
    }

    /// For a place that takes any expression without parentheses.
    fn text(&self, expr: &Expr) -> String {
        self.expr(expr).text
    }

    fn texts(&self, exprs: &[Expr]) -> Vec<String> {
        exprs.iter().map(|expr| self.text(expr)).collect()
    }

    /// For the place before an index, a field or a `:`.
    fn receiver(&self, expr: &Expr) -> String {
        self.expr(expr).at_least(Precedence::Postfix)
    }

    fn expr(&self, expr: &Expr) -> Printed {
        match &*expr.kind {
            ExprKind::Literal { value, suffix } => {
                atom(self.spelling.literal(&expr.ty, value, *suffix))
            }
            ExprKind::Name(name) => atom(name.clone()),
            ExprKind::DontCare if self.spelling.coin() => atom("dontcare".to_owned()),
            ExprKind::DontCare => atom("?".to_owned()),
            ExprKind::Index { word, index } => {
                atom(format!("{}[{}]", self.receiver(word), width_text(*index)))
            }
            ExprKind::Slice { word, low } => {
                atom(format!("{}[{}]", self.receiver(word), slice_bounds(&expr.ty, *low)))
            }
            ExprKind::DynamicIndex { word, index } => {
                atom(format!("{}[dyn {}]", self.receiver(word), self.text(index)))
            }
            ExprKind::Read { memory, address } => {
                atom(format!("{memory}{}", self.address(address)))
            }
            ExprKind::Field { owner, field } => atom(format!("{}->f{field}", self.receiver(owner))),
            ExprKind::Concat(parts) => atom(format!("word({})", self.texts(parts).join(", "))),
            ExprKind::Mux { condition, if_true, if_false } => {
                let arguments = [self.text(condition), self.text(if_true), self.text(if_false)];
                atom(format!("mux({})", arguments.join(", ")))
            }
            // The grammar gives a struct literal the same low precedence as a choice.
            ExprKind::Construct { payload, .. } if expr.ty.is_struct() => {
                let fields = self.spelling.field_values(&self.texts(payload));
                Printed::new(Precedence::Choice, format!("${{ {fields} }}"))
            }
            ExprKind::Construct { variant, payload } => {
                atom(self.spelling.variant(&expr.ty, *variant, &self.texts(payload)))
            }
            ExprKind::Ascribe(operand) => {
                let text = format!("{} : {}", self.receiver(operand), type_name(&expr.ty));
                Printed::new(Precedence::Prefix, text)
            }
            ExprKind::Unary(operator, operand) => self.unary(*operator, operand),
            ExprKind::Binary(operator, left, right) => self.binary(*operator, left, right),
            ExprKind::Choice(choice) => {
                Printed::new(Precedence::Choice, self.choice(choice, |value| self.arm_value(value)))
            }
            ExprKind::Call { .. } => only_in_2024(),
        }
    }

    fn unary(&self, operator: Unary, operand: &Expr) -> Printed {
        match operator {
            Unary::Not => self.prefix("!", operand),
            Unary::Invert => self.prefix("~", operand),
            Unary::Negate => self.prefix("-", operand),
            Unary::Any => self.call("any", operand),
            Unary::All => self.call("all", operand),
            Unary::ZeroExtend => self.call("zext", operand),
            Unary::SignExtend => self.call("sext", operand),
            Unary::Truncate => self.call("trunc", operand),
            Unary::Cast => self.call("cast", operand),
            Unary::TryCast => self.call("trycast", operand),
            Unary::Increment | Unary::Decrement | Unary::EnumValue => only_in_2024(),
        }
    }

    fn prefix(&self, symbol: &str, operand: &Expr) -> Printed {
        let operand = self.expr(operand).at_least(Precedence::Prefix);
        Printed::new(Precedence::Prefix, format!("{symbol}{operand}"))
    }

    fn call(&self, function: &str, argument: &Expr) -> Printed {
        atom(format!("{function}({})", self.text(argument)))
    }

    fn binary(&self, operator: Binary, left: &Expr, right: &Expr) -> Printed {
        let (precedence, symbol) = match operator {
            Binary::Add => (Precedence::Sum, "+"),
            Binary::Subtract => (Precedence::Sum, "-"),
            Binary::AddWithCarry => (Precedence::Sum, "+."),
            Binary::SubtractWithBorrow => (Precedence::Sum, "-."),
            Binary::And => (Precedence::Sum, "&"),
            Binary::Or => (Precedence::Sum, "|"),
            Binary::Xor => (Precedence::Sum, "^"),
            Binary::Equal => (Precedence::Comparison, "=="),
            Binary::NotEqual => (Precedence::Comparison, "!="),
            Binary::Less => (Precedence::Comparison, "<"),
            Binary::LessOrEqual => (Precedence::Comparison, "<="),
            Binary::Greater => (Precedence::Comparison, ">"),
            Binary::GreaterOrEqual => (Precedence::Comparison, ">="),
            Binary::LogicalAnd => (Precedence::Logic, "&&"),
            Binary::LogicalOr => (Precedence::Logic, "||"),
            Binary::LogicalXor => (Precedence::Logic, "^^"),
            Binary::ShiftLeft | Binary::ShiftRight => only_in_2024(),
        };
        // Every operator groups to the left, so its right operand must bind one level tighter.
        let left = self.expr(left).at_least(precedence);
        let right = self.expr(right).at_least(precedence.one_tighter());
        Printed::new(precedence, format!("{left} {symbol} {right}"))
    }
}

fn item_head(keywords: &str, name: &str, genericity: Genericity) -> String {
    match genericity {
        Genericity::Plain => format!("{keywords} {name}"),
        Genericity::Generic => format!("{keywords} {name}[T : Type, n : Nat]"),
    }
}

/// The line before a memory that has an image, or else nothing.
fn image_annotation(image: &[u8]) -> String {
    if image.is_empty() {
        return String::new();
    }
    let escaped: String = image.iter().map(|byte| format!("\\x{byte:02x}")).collect();
    format!("@image_inline(\"{escaped}\")\n")
}

/// Text that never needs parentheses.
fn atom(text: String) -> Printed {
    Printed::new(Precedence::Postfix, text)
}

#[track_caller]
fn only_in_2024() -> ! {
    panic!("the generator made a form that edition 2026 does not have")
}
