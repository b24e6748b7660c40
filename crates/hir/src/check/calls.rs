//! Fields, methods and function calls.

use virdant_syntax::{
    SyntaxToken, TextRange,
    ast::{self, ArgList, AstNode},
};

use super::{Checker, names::Wanted};
use crate::{
    Access, Applied, Code, Detail, ExprId, ExprKind, ItemKind, Member, Symbol, Ty, Width,
    builtins::{Function, FunctionKind, METHODS, Method, Operation},
    conditions::Condition,
    diagnostic::{Problem, Site, counted, quoted_list},
    layout::NoWidth,
    signature,
};

pub(super) fn wrong_count(name: &str, wanted: usize, given: usize, range: TextRange) -> Problem {
    let given = if given == 1 { "1 is".to_owned() } else { format!("{given} are") };
    Problem::new(
        Code::ArgumentCount,
        range,
        format!("`{name}` takes {}, but {given} given", counted(wanted, "argument")),
    )
}

impl Checker<'_> {
    pub(super) fn member_access(&mut self, node: &ast::Member) -> ExprId {
        let receiver = self.infer(node.receiver());
        let (ty, list) = (self.ty(receiver), node.arg_list());
        match node.name().filter(|_| !ty.is_unknown()) {
            Some(name) if list.is_some() => {
                self.method(receiver, &ty, &name, ArgList::collect(list))
            }
            Some(name) => self.field(receiver, &ty, &name),
            None => self.skim(ArgList::collect(list)),
        }
    }

    fn field(&mut self, receiver: ExprId, ty: &Ty, token: &SyntaxToken) -> ExprId {
        let (db, name, range) = (self.db, token.text(), token.text_range());
        let structure = ty.applied().filter(|applied| applied.item.kind(db) == ItemKind::Struct);
        if let Some(applied) = structure
            && let Some(Member::Field(position)) = signature(db, applied.item).member(name)
        {
            let field = signature(db, applied.item).fields[position].ty.substitute(applied.args());
            self.record_member(token, Access::Read, &field, applied.item);
            return self.add(ExprKind::Field(receiver, position), field);
        }
        let problem = Problem::new(
            Code::UnknownMember,
            range,
            format!("a `{}` has no field `{name}`", self.show(ty)),
        );
        let is_method =
            self.rules.has_methods && Method::of(db, ty).any(|(method, _)| method.name == name);
        match structure {
            _ if is_method => self.report(
                problem
                    .help(format!("`{name}` is a method: call it with `{name}(...)`"))
                    .detail(Detail::UncalledMethod),
            ),
            Some(applied) => {
                let names =
                    signature(db, applied.item).fields.iter().map(|field| field.name.as_str());
                self.report_lack(
                    applied.item,
                    self.list_or_suggest(problem, name, "fields", names),
                );
            }
            None => self.report(problem),
        }
        self.unknown()
    }

    /// Offers a near spelling, or else lists what there is.
    pub(super) fn list_or_suggest<'a>(
        &self,
        problem: Problem,
        name: &str,
        noun: &str,
        names: impl Iterator<Item = &'a str> + Clone,
    ) -> Problem {
        let problem = if self.suggests() { problem.suggest(name, names.clone()) } else { problem };
        match quoted_list(names) {
            list if problem.help.is_none() && !list.is_empty() => {
                problem.help(format!("its {noun} are {list}"))
            }
            _ => problem,
        }
    }

    fn method(
        &mut self,
        receiver: ExprId,
        ty: &Ty,
        token: &SyntaxToken,
        args: Vec<ast::Expr>,
    ) -> ExprId {
        let (name, range) = (token.text(), token.text_range());
        let method = METHODS.iter().find(|method| method.name == name);
        let Some((method, signature)) =
            method.and_then(|method| Some((method, method.signature(self.db, ty)?)))
        else {
            let problem = Problem::new(
                Code::UnknownMember,
                range,
                format!("a `{}` has no method `{name}`", self.show(ty)),
            );
            let names: Vec<&str> = Method::of(self.db, ty).map(|(method, _)| method.name).collect();
            self.report(match (name, ty) {
                ("get", Ty::Word(_)) => problem.help("`get` needs a width that is a power of two"),
                (_, Ty::Named(owner)) if self.has_field(owner, name) => {
                    self.called_field(ty, token, args.is_empty())
                }
                _ => self.list_or_suggest(problem, name, "methods", names.into_iter()),
            });
            return self.skim(args);
        };
        self.record(token, Access::Read, ty, || Symbol::Method(method));
        let wanted = usize::from(signature.parameter.is_some());
        if args.len() != wanted {
            self.report(
                wrong_count(name, wanted, args.len(), range)
                    .help(format!("it is `{}`", method.display(self.db, &signature, self.file))),
            );
            return self.skim_arguments(args, signature.parameter.map(|(_, ty)| ty));
        }
        let argument = signature
            .parameter
            .map_or(receiver, |(_, parameter)| self.check(args.into_iter().next(), &parameter));
        let kind = match method.operation {
            Operation::Unary(op) => ExprKind::Unary(op, receiver),
            Operation::Binary(op) => ExprKind::Binary(op, receiver, argument),
            Operation::Get => ExprKind::Select(receiver, argument),
            Operation::Value => ExprKind::Resize(receiver),
        };
        self.add(kind, signature.result)
    }

    fn has_field(&self, owner: &Applied, name: &str) -> bool {
        matches!(signature(self.db, owner.item).member(name), Some(Member::Field(_)))
    }

    fn called_field(&self, ty: &Ty, token: &SyntaxToken, has_no_arguments: bool) -> Problem {
        let (name, range) = (token.text(), token.text_range());
        let message = format!("`{name}` is a field of `{}`, not a method", self.show(ty));
        let problem =
            Problem::new(Code::UnknownMember, range, message).help("read it without parentheses");
        if has_no_arguments { problem.detail(Detail::CalledField) } else { problem }
    }

    fn builtin_function(&self, node: &ast::Call) -> Option<(&'static Function, SyntaxToken)> {
        let token = node.callee()?.name()?;
        Some((
            Function::of(self.dialect.edition).find(|function| function.name == token.text())?,
            token,
        ))
    }

    pub(super) fn call_infers(&self, node: &ast::Call) -> bool {
        match self.builtin_function(node).map(|(function, _)| function.kind) {
            None | Some(FunctionKind::Word | FunctionKind::Reduce(_) | FunctionKind::AsClock) => {
                true
            }
            Some(FunctionKind::Mux) => {
                self.rules.infers_from_any_side
                    && ArgList::collect(node.arg_list())
                        .iter()
                        .skip(1)
                        .any(|value| self.infers(value))
            }
            Some(_) => false,
        }
    }

    pub(super) fn call(&mut self, node: &ast::Call, expected: Option<&Ty>) -> ExprId {
        let args = ArgList::collect(node.arg_list());
        if let Some((function, token)) = self.builtin_function(node) {
            self.record(&token, Access::Read, &Ty::Unknown, || Symbol::Function(function));
            if function.kind != FunctionKind::Word && args.len() != function.parameters.len() {
                let problem = wrong_count(
                    function.name,
                    function.parameters.len(),
                    args.len(),
                    token.text_range(),
                );
                self.report(problem.help(format!("it is `{}`", function.display())));
                let value = expected.cloned().unwrap_or_default();
                let parameters =
                    (function.kind == FunctionKind::Mux).then(|| [Ty::Bit, value.clone(), value]);
                return self.skim_arguments(args, parameters.into_iter().flatten());
            }
            return self.builtin_call(function, node, args, expected);
        }
        let found = node.callee().and_then(|name| {
            Some((self.item_named(&name, Wanted::Kind(ItemKind::Function))?, name))
        });
        let Some((function, name)) = found else { return self.skim(args) };
        let signature = signature(self.db, function);
        self.record_item(&name, function, &signature.result);
        if args.len() != signature.fields.len() {
            let problem = wrong_count(
                function.name(self.db),
                signature.fields.len(),
                args.len(),
                name.range(),
            );
            self.report_lack(function, problem.related(Site::Item(function), "declared here"));
            return self.skim_arguments(
                args,
                signature.fields.iter().map(|parameter| parameter.ty.clone()),
            );
        }
        let args = args
            .into_iter()
            .zip(&signature.fields)
            .map(|(arg, parameter)| self.check(Some(arg), &parameter.ty))
            .collect();
        self.add(ExprKind::Call(function, args), signature.result.clone())
    }

    fn builtin_call(
        &mut self,
        function: &Function,
        node: &ast::Call,
        args: Vec<ast::Expr>,
        expected: Option<&Ty>,
    ) -> ExprId {
        let range = node.range();
        let operand_range = args.first().map_or(range, AstNode::range);
        match function.kind {
            FunctionKind::Word => return self.concatenation(args, range),
            FunctionKind::Mux => return self.mux(node, args, expected),
            _ => {}
        }
        let value = self.infer(args.into_iter().next());
        let from = self.ty(value);
        match function.kind {
            FunctionKind::Reduce(op) => self.add(ExprKind::Unary(op, value), Ty::Bit),
            FunctionKind::AsClock if from.is_bit() => self.add(ExprKind::Resize(value), Ty::Clock),
            FunctionKind::AsClock => {
                self.wrong_operand(operand_range, "`asclock` takes a `Bit` or `Reset`", &from)
            }
            FunctionKind::Cast => {
                let to = self.expected_type(expected, range, "`cast`");
                if from != to {
                    self.require(range, Condition::Cast { from, to: to.clone() });
                }
                self.add(ExprKind::Resize(value), to)
            }
            FunctionKind::TryCast => self.try_cast(value, range, operand_range, expected),
            _ => self.resize(function, value, range, operand_range, expected),
        }
    }

    fn resize(
        &mut self,
        function: &Function,
        value: ExprId,
        range: TextRange,
        operand_range: TextRange,
        expected: Option<&Ty>,
    ) -> ExprId {
        let name = function.name;
        let from: Width = match self.ty(value) {
            Ty::Word(width) => width,
            Ty::Bit | Ty::Reset | Ty::Clock if self.rules.resizes_bits => 1.into(),
            other => {
                return self.wrong_operand(
                    operand_range,
                    &format!("`{name}` takes a `Word`"),
                    &other,
                );
            }
        };
        let Some(to) = self.expected_word(expected, range, &format!("the word from `{name}`"))
        else {
            return self.unknown();
        };
        let (condition, kind) = match function.kind {
            FunctionKind::Trunc => {
                (Condition::Narrows { from, to: to.clone() }, ExprKind::Resize(value))
            }
            FunctionKind::Sext => (
                Condition::Widens { function: name, from, to: to.clone() },
                ExprKind::SignExtend(value),
            ),
            _ => (
                Condition::Widens { function: name, from, to: to.clone() },
                ExprKind::Resize(value),
            ),
        };
        self.require(range, condition);
        self.add(kind, Ty::Word(to))
    }

    fn mux(&mut self, node: &ast::Call, args: Vec<ast::Expr>, expected: Option<&Ty>) -> ExprId {
        let mut args = args.into_iter();
        let condition = self.check(args.next(), &Ty::Bit);
        let (yes, no, ty) = if expected.is_none() && self.call_infers(node) {
            self.of_one_type(args.next(), args.next())
        } else {
            let ty = self.expected_type(expected, node.range(), "`mux`");
            (self.check(args.next(), &ty), self.check(args.next(), &ty), ty)
        };
        self.add(ExprKind::Mux(condition, yes, no), ty)
    }

    fn concatenation(&mut self, args: Vec<ast::Expr>, range: TextRange) -> ExprId {
        let mut total = Some(Width::default());
        let mut parts = Vec::new();
        for arg in args {
            let arg_range = arg.range();
            let part = self.infer(Some(arg));
            total = self
                .part_width(&self.ty(part), arg_range)
                .zip(total)
                .map(|(width, total)| total.plus(&width));
            parts.push(part);
        }
        let ty = total.map_or(Ty::Unknown, |total| self.word_type(total, range));
        self.add(ExprKind::Concat(parts.into()), ty)
    }

    fn part_width(&mut self, ty: &Ty, range: TextRange) -> Option<Width> {
        let is_allowed = match ty {
            Ty::Word(_) | Ty::Bit | Ty::Reset => true,
            Ty::Named(applied) => match applied.item.kind(self.db) {
                ItemKind::Enum => true,
                kind => kind != ItemKind::BuiltinType && self.rules.concatenates_aggregates,
            },
            _ => false,
        };
        match self.layouts.try_width(ty) {
            _ if !is_allowed => self.wrong_operand(range, "`word` joins words, bits and enums", ty),
            Err(NoWidth::Opaque) => {
                self.wrong_operand(range, "`word` needs to know how wide each part is", ty)
            }
            width => return width.ok(),
        };
        None
    }

    fn try_cast(
        &mut self,
        value: ExprId,
        range: TextRange,
        operand_range: TextRange,
        expected: Option<&Ty>,
    ) -> ExprId {
        let (db, ty) = (self.db, self.expected_type(expected, range, "`trycast`"));
        let inner =
            ty.applied().filter(|applied| applied.item.is_builtin(db, "Valid")).and_then(|valid| {
                match valid.args() {
                    [crate::Arg::Type(Ty::Named(inner))]
                        if inner.item.kind(db) == ItemKind::Enum =>
                    {
                        Some(signature(db, inner.item))
                    }
                    _ => None,
                }
            });
        let Some(enumeration) = inner else {
            self.wrong_form(range, &ty, "`trycast`, which gives a `Valid` of an enum");
            return self.unknown();
        };
        if enumeration.variants.iter().any(|variant| !variant.fields.is_empty()) {
            self.unsupported(
                range,
                "`trycast` has no established meaning for an enum with payloads",
            );
            return self.unknown();
        }
        let word = enumeration.enum_width.map_or(Ty::Unknown, Ty::word);
        if !self.body[value].ty.fits(&word) {
            self.mismatch(operand_range, &word, &self.ty(value));
        }
        self.add(ExprKind::TryCast(value), ty)
    }
}
