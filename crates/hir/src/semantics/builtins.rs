//! The builtin functions and methods that a file can call.

use super::Semantics;
use crate::{
    File, Ty,
    builtins::{Function, FunctionKind, Method, MethodSignature},
};

impl Semantics<'_> {
    pub fn builtin_functions(self, file: File) -> impl Iterator<Item = &'static Function> {
        Function::of(self.edition(file))
    }

    /// The methods that `file` can call on a value of this type.
    pub fn methods(self, file: File, receiver: &Ty) -> Vec<(&'static Method, MethodSignature)> {
        if !self.rules(file).has_methods {
            return Vec::new();
        }
        Method::of(self.db, receiver).collect()
    }
}

impl Function {
    /// Whether it gives its argument the width that its place expects.
    pub fn resizes(&self) -> bool {
        matches!(self.kind, FunctionKind::Zext | FunctionKind::Sext | FunctionKind::Trunc)
    }

    /// Whether its result can be of any type at all.
    pub fn gives_any_type(&self) -> bool {
        matches!(self.kind, FunctionKind::Cast | FunctionKind::Mux)
    }

    /// `value` for `value : Word[n]`, and `parts` for `parts...`.
    pub fn parameter_names(&self) -> impl Iterator<Item = &'static str> {
        self.parameters.iter().filter_map(|parameter| parameter.split([' ', '.']).next())
    }
}
