//! Procedural statements.

use virdant_netlist::{Expr, Statement};

use crate::{expressions::Context, writer::Writer};

/// An `else if` nests in a tool's parser, which runs out of stack after some thousands.
const MAX_CHAIN: usize = 100;

/// How the statements of one block assign.
#[derive(Clone, Copy)]
pub(crate) struct Procedure<'a> {
    pub(crate) context: Context<'a>,
    /// ` = ` or ` <= `.
    pub(crate) symbol: &'static str,
    /// What stands for every target, in a function that computes a wire.
    pub(crate) result: Option<&'a str>,
}

impl Procedure<'_> {
    /// `begin`, the statements and `end`, leaving the line open.
    pub(crate) fn block(self, out: &mut Writer, body: &[Statement]) {
        out.put_line("begin");
        out.indented(|out| {
            body.iter().for_each(|statement| self.statement(out, statement));
            if body.is_empty() {
                out.put_line("// Nothing changes.");
            }
        });
        out.put("end");
    }

    /// One statement as it is, or several in a block.
    pub(crate) fn one_or_block(self, out: &mut Writer, body: &[Statement]) {
        if let [only] = body {
            return self.statement(out, only);
        }
        self.block(out, body);
        out.end_line();
    }

    fn statement(self, out: &mut Writer, statement: &Statement) {
        let context = self.context;
        match statement {
            Statement::Assign { target, address, value, origin } => out.from(*origin, |out| {
                out.put(self.result.unwrap_or(&context.nets[target.0]));
                address.iter().for_each(|address| context.index(out, address));
                out.put(self.symbol);
                context.expression(out, value);
                out.put_line(";");
            }),
            // The first label that is true wins, so this is the same chain.
            Statement::If { branches, otherwise, origin } if branches.len() > MAX_CHAIN => {
                out.from(*origin, |out| self.case(out, &Expr::number(1, 1u8), branches, otherwise));
            }
            Statement::If { branches, otherwise, origin } => out.from(*origin, |out| {
                for (position, (condition, body)) in branches.iter().enumerate() {
                    context.list(
                        out,
                        if position == 0 { "if (" } else { " else if (" },
                        std::slice::from_ref(condition),
                        ") ",
                    );
                    self.block(out, body);
                }
                if !otherwise.is_empty() {
                    out.put(" else ");
                    self.block(out, otherwise);
                }
                out.end_line();
            }),
            Statement::Case { subject, arms, default, origin } => {
                out.from(*origin, |out| self.case(out, subject, arms, default))
            }
        }
    }

    fn case(
        self,
        out: &mut Writer,
        subject: &Expr,
        arms: &[(Expr, Vec<Statement>)],
        default: &[Statement],
    ) {
        self.context.list(out, "case (", std::slice::from_ref(subject), ")");
        out.end_line();
        out.indented(|out| {
            for (label, body) in arms {
                let (open, close) = if matches!(label.kind, virdant_netlist::ExprKind::Mux(_)) {
                    ("(", "): ")
                } else {
                    ("", ": ")
                };
                self.context.list(out, open, std::slice::from_ref(label), close);
                self.arm(out, body);
            }
            out.put("default: ");
            self.arm(out, default);
        });
        out.put_line("endcase");
    }

    fn arm(self, out: &mut Writer, body: &[Statement]) {
        match body {
            [] => out.put_line(";"),
            [only @ Statement::Assign { .. }] => self.statement(out, only),
            _ => {
                self.block(out, body);
                out.end_line();
            }
        }
    }
}
