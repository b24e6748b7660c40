//! Writes procedural statements.

use super::{Writer, expressions::ExprPrinter};
use crate::tree::{Branch, Expr, ExprKind, Statement, StatementKind, Target};

/// Each `else if` nests in a tool's parser, which runs out of stack after some thousands.
const MAX_IF_BRANCHES: usize = 100;

#[derive(Clone, Copy)]
pub(super) struct StatementPrinter<'a> {
    pub(super) exprs: ExprPrinter<'a>,
    /// ` = ` or ` <= `.
    pub(super) operator: &'static str,
    /// In a function that computes a wire, the name that is assigned in place of the wire's.
    pub(super) function_result: Option<&'a str>,
}

impl StatementPrinter<'_> {
    /// `begin`, the statements and `end`. The line is left open, for an `else`.
    pub(super) fn block(self, out: &mut Writer, body: &[Statement]) {
        out.put_line("begin");
        out.indented(|out| {
            for statement in body {
                self.statement(out, statement);
            }
            if body.is_empty() {
                out.put_line("// Nothing changes.");
            }
        });
        out.put("end");
    }

    /// One statement as it is, or several in a block.
    pub(super) fn function_body(self, out: &mut Writer, body: &[Statement]) {
        if let [only] = body {
            self.statement(out, only);
        } else {
            self.block(out, body);
            out.end_line();
        }
    }

    fn statement(self, out: &mut Writer, statement: &Statement) {
        out.mapped(statement.source, |out| match &statement.kind {
            StatementKind::Assign { target, value } => self.assignment(out, target, value),
            // In `case (1'b1)` the first label that is true wins, so it is the same chain.
            StatementKind::If { branches, otherwise } if branches.len() > MAX_IF_BRANCHES => {
                self.case(out, &Expr::bit(true), branches, otherwise);
            }
            StatementKind::If { branches, otherwise } => self.if_chain(out, branches, otherwise),
            StatementKind::Case { subject, branches, otherwise } => {
                self.case(out, subject, branches, otherwise);
            }
        });
    }

    fn assignment(self, out: &mut Writer, target: &Target, value: &Expr) {
        out.put(self.function_result.unwrap_or(&self.exprs.variables[target.variable]));
        if let Some(address) = &target.address {
            self.exprs.index(out, address);
        }
        self.exprs.between(out, self.operator, value, ";");
        out.end_line();
    }

    fn if_chain(self, out: &mut Writer, branches: &[Branch], otherwise: &[Statement]) {
        for (position, branch) in branches.iter().enumerate() {
            if position > 0 {
                out.put(" else ");
            }
            self.exprs.between(out, "if (", &branch.test, ") ");
            self.block(out, &branch.body);
        }
        if !otherwise.is_empty() {
            out.put(" else ");
            self.block(out, otherwise);
        }
        out.end_line();
    }

    fn case(self, out: &mut Writer, subject: &Expr, branches: &[Branch], default: &[Statement]) {
        self.exprs.between(out, "case (", subject, ")");
        out.end_line();
        out.indented(|out| {
            for branch in branches {
                // The `:` of a `?:` would be hard to tell from the one after the label.
                match branch.test.kind {
                    ExprKind::Mux(_) => self.exprs.between(out, "(", &branch.test, ")"),
                    _ => self.exprs.print(out, &branch.test),
                }
                out.put(": ");
                self.case_body(out, &branch.body);
            }
            out.put("default: ");
            self.case_body(out, default);
        });
        out.put_line("endcase");
    }

    fn case_body(self, out: &mut Writer, body: &[Statement]) {
        match body {
            [] => out.put_line(";"),
            [only] if matches!(only.kind, StatementKind::Assign { .. }) => {
                self.statement(out, only)
            }
            _ => {
                self.block(out, body);
                out.end_line();
            }
        }
    }
}
