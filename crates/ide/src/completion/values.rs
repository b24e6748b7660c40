//! What makes one value from others: fields, methods and functions.

use virdant_hir::{ItemKind, Symbol, Ty, builtins::Function, semantics::Wanted};
use virdant_syntax::{
    Form, SyntaxNode,
    ast::{self, AstNode},
};

use super::{
    Completer, CompletionKind,
    offer::{Offer, Rank},
};

impl<'a> Completer<'a> {
    /// `node` is an expression or a pattern.
    pub(super) fn type_that_fits(&self, node: &SyntaxNode) -> Option<&'a Ty> {
        let checked = self.checked()?;
        match ast::Expr::cast(node.clone()) {
            Some(expr) => checked.type_that_fits(&expr),
            None => checked.expected_type_of(node),
        }
    }

    /// After `->`.
    pub(super) fn fields_and_methods(&mut self, member: &ast::Member) {
        let sema = self.sema;
        let file = self.draft.file;
        let Some(receiver) = member.receiver() else { return };
        let Some(receiver) = self.draft.type_of(receiver.syntax()) else { return };
        let expected = self.type_that_fits(member.syntax());
        if let Some(owner) = receiver.applied() {
            for field in sema.fields(owner.item) {
                let ty = field.ty.substitute(owner.args());
                let rank = Rank::of_value(&ty, expected);
                let offer = Offer::new(field.name.as_str(), CompletionKind::Field, rank)
                    .with_symbol(Symbol::Member(owner.item, field.name.clone()))
                    .with_type(ty);
                self.offers.push(offer);
            }
        }
        for (method, signature) in sema.methods(file, receiver) {
            let rank = Rank::of_value(&signature.result, expected);
            let offer = Offer::new(method.name, CompletionKind::Method, rank)
                .with_symbol(Symbol::Method(method))
                .with_detail(method.display(sema.db, &signature, file))
                .with_type(signature.result);
            let parameter = signature.parameter.map(|(name, _)| name);
            self.offers.push(self.as_call(offer, parameter));
        }
    }

    /// The builtin functions, then those that the design declares.
    pub(super) fn functions(&mut self, expected: Option<&Ty>) {
        for function in self.sema.builtin_functions(self.draft.file) {
            let is_likely = expected.is_some_and(|expected| self.gives(function, expected));
            let rank = if is_likely { Rank::Likely } else { Rank::Keyword };
            let offer = Offer::new(function.name, CompletionKind::Function, rank)
                .with_symbol(Symbol::Function(function))
                .with_detail(function.display());
            self.offers.push(self.as_call(offer, function.parameter_names()));
        }
        if self.allows(Form::Function) {
            self.reachable_items(Wanted::Kind(ItemKind::Function), expected);
        }
    }

    /// Whether the function's result is the type, apart from arguments: `Word[m]` for `Word[8]`.
    /// One that can give any type, such as `mux`, is no likelier here than anywhere.
    fn gives(&self, function: &Function, ty: &Ty) -> bool {
        fn without_arguments(ty: &str) -> &str {
            ty.split_once('[').map_or(ty, |(name, _)| name)
        }
        !function.gives_any_type()
            && without_arguments(function.result) == without_arguments(&self.printer.ty(ty))
    }
}
