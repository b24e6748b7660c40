//! Lowers calls, and the functions that they call.
//!
//! A Verilog function belongs to a module, so each module gets a copy of those that it calls.

use std::mem;

use la_arena::Arena;
use virdant_hir::{Location, Name, queries::ArenaId};
use virdant_netlist::{self as netlist, Locator, Logic, Origin, TypeId, ValueId};

use super::{Frame, Lowerer};
use crate::tree::{
    Expr, ExprKind, Function, FunctionId, Part, PartKind, Statement, Variable, VariableId,
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Callee {
    /// A `fn` of the source.
    Source(netlist::FunctionId),
    /// The function that compares two values of this type without their padding.
    Equality(TypeId),
}

impl<'a> Lowerer<'a> {
    pub(super) fn call(
        &mut self,
        function: netlist::FunctionId,
        arguments: &[ValueId],
        width: u32,
    ) -> Expr {
        let arguments = self.values(arguments);
        self.call_callee(Callee::Source(function), arguments, width)
    }

    /// The call. The function itself is only noted, and is lowered after the module's own logic.
    pub(super) fn call_callee(
        &mut self,
        callee: Callee,
        mut arguments: Vec<Expr>,
        width: u32,
    ) -> Expr {
        arguments.retain(|argument| argument.width > 0);
        let (position, _) = self.callees.insert_full(callee);
        let function = FunctionId::from_index(position);
        Expr { width, kind: ExprKind::Call(function, arguments.into()) }
    }

    /// Lowers every function that is called. One may call further ones, which join the list. So a
    /// long chain of calls needs no deep recursion.
    pub(super) fn functions(&mut self) -> Arena<Function> {
        let mut functions = Arena::new();
        while let Some(&callee) = self.callees.get_index(functions.len()) {
            functions.alloc(match callee {
                Callee::Source(id) => self.source_function(&self.module.functions[id]),
                Callee::Equality(ty) => self.equality_function(ty),
            });
        }
        functions
    }

    fn source_function(&mut self, function: &'a netlist::Function) -> Function {
        self.locator = Locator::new(self.db, function.item);
        let source = self.locate(Origin::of_item(function.item));
        let outer = self.enter_function(&function.logic, function.name.clone(), source);
        let result = self.declare(function.name.clone(), self.type_of(function.result).width);
        let mut inputs = Vec::new();
        for &id in &function.parameters {
            let parameter = &function.logic.bindings[id];
            let width = self.type_of(parameter.value).width;
            if width > 0 {
                let input = self.declare(parameter.name.clone(), width);
                inputs.push(input);
                self.frame.bindings.insert(id, self.read(input));
            }
        }
        let assignment = self.assignment(&result.into(), function.result, source);

        let frame = mem::replace(&mut self.frame, outer);
        let mut body = into_statements(frame.parts);
        body.extend(assignment);
        Function {
            name: function.name.clone(),
            docs: function.item.docs(self.db),
            source,
            variables: frame.variables,
            result,
            inputs,
            body,
        }
    }

    /// Starts a frame for a function, and returns the frame to go back to afterwards.
    pub(super) fn enter_function(
        &mut self,
        logic: &'a Logic,
        name: Name,
        source: Location,
    ) -> Frame<'a> {
        mem::replace(&mut self.frame, Frame::new(logic, name, source))
    }

    /// Declares the result or an input of the function.
    pub(super) fn declare(&mut self, name: Name, width: u32) -> VariableId {
        self.frame.variables.alloc(Variable::wire(name, width, self.frame.source))
    }
}

/// A function cannot hold an `assign` or an `always`, so its temporaries are set by statements.
/// The parts already define each temporary before its use, which statements need.
fn into_statements(parts: Vec<Part>) -> Vec<Statement> {
    let mut statements = Vec::new();
    for part in parts {
        match part.kind {
            PartKind::Assign { target, value, .. } => {
                statements.push(Statement::assign(target.into(), value, part.source));
            }
            PartKind::Combinational { body, .. } => statements.extend(body),
            _ => panic!("a function has more than combinational logic"),
        }
    }
    statements
}
