//! `@cell` and `@parameter`, which say how an `ext` module is instantiated in Verilog.

use virdant_syntax::{
    SyntaxKind, TextRange,
    ast::{self, AstNode, Declared},
    literal::{Number, unescape},
};

use super::Checker;
use crate::{
    Code, Name, Parameter, ParameterValue, diagnostic::Problem, foreign::is_annotation_name,
};

pub(crate) fn annotated<'a>(
    node: &'a impl Declared,
    name: &'a str,
) -> impl Iterator<Item = ast::Annotation> + 'a {
    node.annotations()
        .filter(move |annotation| annotation.name().is_some_and(|token| token.text() == name))
}

pub(super) fn string_value(value: &ast::Expr) -> Option<Vec<u8>> {
    let ast::Expr::Literal(literal) = value else { return None };
    unescape(literal.token(SyntaxKind::Str)?.text()).ok().map(|text| text.bytes)
}

fn parameter_value(value: &ast::Expr) -> Option<ParameterValue> {
    let ast::Expr::Literal(literal) = value else { return None };
    let token = literal.first_token()?;
    match token.kind() {
        SyntaxKind::Number => Number::parse(token.text())
            .filter(|number| number.width.is_none())
            .map(|number| ParameterValue::Number(number.value)),
        SyntaxKind::TrueKw | SyntaxKind::FalseKw => {
            Some(ParameterValue::Bit(token.kind() == SyntaxKind::TrueKw))
        }
        _ => string_value(value).map(ParameterValue::Text),
    }
}

impl Checker<'_> {
    pub(super) fn external_annotations(&mut self, node: &ast::Item) {
        if !self.info.is_ext {
            return;
        }
        self.body.parameters = self.parameters(node);
        if let Some(cell) = annotated(node, "cell").next().filter(|_| self.rules.honours_cell) {
            match &cell.args()[..] {
                [name] => self.body.cell = self.verilog_name(name),
                _ => self.unsupported(
                    cell.range(),
                    "`@cell` has a meaning only with one string, the Verilog module's name",
                ),
            }
        }
    }

    /// Of two with one name, the later counts.
    pub(super) fn parameters(&mut self, node: &impl Declared) -> Vec<Parameter> {
        let mut parameters: Vec<Parameter> = Vec::new();
        // In a file that is not a later one annotations have no meaning, and none has a value.
        for annotation in
            annotated(node, "parameter").take(if self.rules.honours_cell { usize::MAX } else { 0 })
        {
            let Some(parameter) = self.parameter(&annotation) else { continue };
            match parameters.iter_mut().find(|earlier| earlier.name == parameter.name) {
                Some(earlier) => *earlier = parameter,
                None => parameters.push(parameter),
            }
        }
        parameters
    }

    fn parameter(&mut self, annotation: &ast::Annotation) -> Option<Parameter> {
        let args = annotation.args();
        let ([name] | [name, _]) = &args[..] else {
            self.unsupported(
                annotation.range(),
                "`@parameter` has a meaning only with a name, or a name and a value",
            );
            return None;
        };
        let value = args.get(1).and_then(|written| {
            let value = parameter_value(written);
            if value.is_none() {
                self.unsupported(
                    written.range(),
                    "a parameter's value can only be a number with no width, a string, `true` or `false`",
                );
            }
            value
        });
        Some(Parameter { name: self.verilog_name(name)?, range: name.range(), value })
    }

    /// A string that is safe as a Verilog identifier, escaped if need be.
    fn verilog_name(&mut self, value: &ast::Expr) -> Option<Name> {
        let name = string_value(value).filter(|bytes| is_annotation_name(bytes));
        if name.is_none() {
            self.unsupported(
                value.range(),
                "this must be a Verilog name in quotes, made of letters, digits and `_$.:#-`",
            );
        }
        Some(Name::new(String::from_utf8_lossy(&name?)))
    }

    pub(super) fn unsupported(&mut self, range: TextRange, message: &str) {
        self.report(Problem::new(Code::Unsupported, range, message));
    }
}
