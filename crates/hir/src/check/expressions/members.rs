//! `value->field`, and the methods of edition 2024: `value->add(other)`.

use virdant_syntax::{
    SyntaxToken,
    ast::{self, ArgList},
};

use super::ExprChecker;
use crate::{
    Access, ExprId, ExprKind, Member, Symbol, Ty,
    builtins::{Method, Operation},
    check::messages::members as messages,
    signature,
};

impl ExprChecker<'_, '_> {
    pub(super) fn member(&mut self, node: &ast::Member) -> ExprId {
        let receiver = self.infer(node.receiver());
        let has_error = self.builder[receiver].ty.is_unknown();
        match (node.name(), node.arg_list()) {
            (Some(name), None) if !has_error => self.field(receiver, &name),
            (Some(name), Some(list)) if !has_error => {
                self.method(receiver, &name, list.args().collect())
            }
            (_, list) => self.recover(ArgList::collect(list)),
        }
    }

    fn field(&mut self, receiver: ExprId, token: &SyntaxToken) -> ExprId {
        let db = self.cx.db;
        let ty = self.type_of(receiver);
        let structure = ty.as_struct(db);
        if let Some(owner) = structure
            && let Some(Member::Field(position)) = signature(db, owner.item).member(token.text())
        {
            let field_type = signature(db, owner.item).fields[position].ty.substitute(owner.args());
            self.cx.recorder.member(token, owner.item, Access::Read, &field_type);
            return self.add(ExprKind::Field(receiver, position), field_type);
        }

        let is_method = self.cx.rules.has_methods
            && Method::named(token.text())
                .is_some_and(|method| method.signature(db, &ty).is_some());
        if is_method {
            self.cx.report(messages::uncalled_method(self.cx, token, &ty));
        } else if let Some(owner) = structure {
            let problem = messages::unknown_field_of_struct(self.cx, token, &ty, owner.item);
            self.cx.report_missing_from(owner.item, problem);
        } else {
            self.cx.report(messages::unknown_field(self.cx, token, &ty));
        }
        self.unknown()
    }

    fn method(&mut self, receiver: ExprId, token: &SyntaxToken, args: Vec<ast::Expr>) -> ExprId {
        let ty = self.type_of(receiver);
        let method = Method::named(token.text());
        let signature = method.and_then(|method| method.signature(self.cx.db, &ty));
        let (Some(method), Some(signature)) = (method, signature) else {
            self.cx.report(messages::unknown_method(self.cx, token, &ty, args.len()));
            return self.recover(args);
        };
        self.cx.recorder.name(token, Symbol::Method(method), Access::Read, &ty);

        let parameter = signature.parameter.as_ref().map(|(_, ty)| ty.clone());
        if args.len() != parameter.as_slice().len() {
            self.cx.report(messages::method_arguments(
                self.cx,
                token,
                method,
                &signature,
                args.len(),
            ));
            return self.recover_arguments(args, parameter.as_slice());
        }
        let parameter = parameter.unwrap_or(Ty::Unknown);
        let argument = args.into_iter().next();
        let kind = match method.operation {
            Operation::Unary(op) => ExprKind::Unary(op, receiver),
            Operation::Binary(op) => {
                ExprKind::Binary(op, receiver, self.check(argument, &parameter))
            }
            Operation::Get => ExprKind::Select(receiver, self.check(argument, &parameter)),
            Operation::Value => ExprKind::Resize(receiver),
        };
        self.add(kind, signature.result)
    }
}
