//! Item headers, and the items that are not modules: structs, unions, enums, socket definitions and functions.

use rustc_hash::FxHashMap;
use virdant_syntax::{
    SyntaxKind, SyntaxToken, TextRange,
    ast::{self, AstNode, Declared},
    literal::Number,
};

use super::{Checker, Goal, types::small_number};
use crate::{
    Access, Applied, Arg, Code, Direction, Field, GenericKind, ItemKind, Literal, LocalKind,
    Member, Name, Port, Symbol, Ty, Variant, Width,
    diagnostic::{Problem, Site},
    item::name_range,
};

/// The names taken so far in one scope.
#[derive(Default)]
pub(super) struct Taken(FxHashMap<Name, TextRange>);

impl Taken {
    /// Takes a name, or says that it is a repeat.
    pub(super) fn take(&mut self, token: &SyntaxToken, noun: &str) -> Result<Name, Problem> {
        let (name, range) = (Name::new(token.text()), token.text_range());
        match *self.0.entry(name.clone()).or_insert(range) {
            first if first == range => Ok(name),
            first => Err(repeated(noun, token, first)),
        }
    }
}

pub(super) fn repeated(noun: &str, token: &SyntaxToken, first: TextRange) -> Problem {
    Problem::new(
        Code::DuplicateName,
        token.text_range(),
        format!("there is already a {noun} `{}`", token.text()),
    )
    .related(Site::Here(first), "the first is here")
}

/// The literal inside any parentheses and ascriptions.
pub(super) fn bare_literal(mut value: ast::Expr) -> Option<SyntaxToken> {
    loop {
        value = match value {
            ast::Expr::Paren(paren) => paren.inner()?,
            ast::Expr::Ascription(ascription) => ascription.value()?,
            ast::Expr::Literal(literal) => {
                return literal.first_token().filter(|token| {
                    !matches!(token.kind(), SyntaxKind::Question | SyntaxKind::DontcareKw)
                });
            }
            _ => return None,
        }
    }
}

impl Checker<'_> {
    pub(super) fn header(&mut self, node: &ast::Item) {
        let item = self.item;
        if let Some(name) = node.name() {
            let ty = if self.goal == Goal::Index { self.own_type() } else { Ty::Unknown };
            self.record(&name, Access::Declare, &ty, || Symbol::Item(item));
        }
        let Some(list) = node.generic_list() else { return };
        if self.info.is_ext || self.info.is_export {
            let word = if self.info.is_ext { "ext" } else { "export" };
            self.error(
                Code::WrongKind,
                list.range(),
                format!("an `{word}` module has one Verilog name, so it takes no parameters"),
            );
        }
        let mut taken = Taken::default();
        for (position, (param, generic)) in list.params().zip(&self.info.generics).enumerate() {
            if let Some(name) = param.name() {
                self.record(&name, Access::Declare, &Ty::Unknown, || {
                    Symbol::Generic(item, position)
                });
                self.take(&mut taken, &name, "parameter");
            }
            if let Some(kind) = param.kind().filter(|_| generic.kind == GenericKind::Unknown) {
                let message =
                    format!("a parameter is a `Type` or a `Nat`, not a `{}`", kind.text());
                self.report(
                    Problem::new(Code::WrongKind, kind.text_range(), message)
                        .suggest(kind.text(), ["Type", "Nat"]),
                );
            }
        }
    }

    /// The item applied to its own parameters.
    fn own_type(&self) -> Ty {
        let args =
            self.info.generics.iter().zip(0..).map(|(generic, position)| match generic.kind {
                GenericKind::Nat => Arg::Nat(Width::parameter(position, generic.name.clone())),
                _ => Arg::Type(Ty::Parameter((position, generic.name.clone()).into())),
            });
        Applied::new(self.item, args.collect()).map_or(Ty::Unknown, Ty::Named)
    }

    fn take(&mut self, taken: &mut Taken, token: &SyntaxToken, noun: &str) -> Option<Name> {
        taken.take(token, noun).map_err(|problem| self.report(problem)).ok()
    }

    /// Declares a field, variant or channel. `None` for a repeat.
    fn member(
        &mut self,
        node: &impl Declared,
        taken: &mut Taken,
        noun: &str,
        ty: &Ty,
        member: Member,
    ) -> Option<Name> {
        let token = node.name()?;
        self.record_member(&token, Access::Declare, ty, self.item);
        let name = self.take(taken, &token, noun)?;
        self.signature.members.insert(name.clone(), member);
        Some(name)
    }

    pub(super) fn structure(&mut self, node: &ast::Item) {
        let mut taken = Taken::default();
        for field in node.fields() {
            let ty = self.resolve_type(field.ty());
            if let Some(name) = self.member(
                &field,
                &mut taken,
                "field",
                &ty,
                Member::Field(self.signature.fields.len()),
            ) {
                self.signature.fields.push(Field { name, ty });
            }
        }
    }

    pub(super) fn variants(&mut self, node: &ast::Item) {
        let is_enum = self.info.kind == ItemKind::Enum;
        let values = if is_enum { self.enum_values(node) } else { Vec::new() };
        let own = if self.goal == Goal::Index { self.own_type() } else { Ty::Unknown };
        let mut taken = Taken::default();
        for (position, variant) in node.variants().enumerate() {
            let fields = self.payload(&variant, position);
            let member = Member::Variant(self.signature.variants.len());
            if let Some(name) = self.member(
                &variant,
                &mut taken,
                if is_enum { "value" } else { "variant" },
                &own,
                member,
            ) {
                self.signature.variants.push(Variant {
                    name,
                    fields,
                    value: values.get(position).cloned().flatten(),
                });
            }
        }
    }

    fn payload(&mut self, variant: &ast::Variant, variant_position: usize) -> Vec<Field> {
        let item = self.item;
        let mut taken = Taken::default();
        let mut fields = Vec::new();
        for (position, param) in variant.params().enumerate() {
            let ty = self.resolve_type(param.ty());
            if let Some(token) = param.name() {
                self.record(&token, Access::Declare, &ty, || {
                    Symbol::Payload(item, variant_position, position)
                });
                if let Err(problem) = taken.take(&token, "parameter") {
                    self.report(problem.with_severity(self.rules.repeated_payload_name));
                }
            }
            fields.push(Field { name: crate::item::name_of(&param), ty });
        }
        fields
    }

    /// Settles the enum's width, and returns the value of each enumerant as written.
    fn enum_values(&mut self, node: &ast::Item) -> Vec<Option<Literal>> {
        let variants: Vec<ast::Variant> = node.variants().collect();
        let number = |variant: &ast::Variant| Number::parse(bare_literal(variant.value()?)?.text());
        let numbers: Vec<Option<Number>> = variants.iter().map(number).collect();
        let is_one_hot =
            !variants.is_empty() && variants.iter().all(|variant| variant.value().is_none());
        let suffix = || {
            numbers
                .iter()
                .flatten()
                .find_map(|number| number.width)
                .map(|width| width.try_into().unwrap_or(i64::MAX))
        };
        let width = match node.enum_width() {
            Some(token) => small_number(&token)
                .filter(|&width| !self.word_type(width.into(), token.text_range()).is_unknown()),
            None if is_one_hot => Some(variants.len() as i64),
            // A suffix that is too wide is reported on its literal.
            None => suffix().filter(|&width| width <= self.rules.max_width.into()),
        };
        self.signature.enum_width = width.and_then(|width| width.try_into().ok());
        if node.enum_width().is_none() && suffix().is_none() && numbers.iter().all(Option::is_some)
        {
            let problem = Problem::new(
                Code::CannotInfer,
                name_range(node),
                format!("nothing says how wide `{}` is", self.info.name),
            );
            self.report(problem.help("give one value a width, as in `0w2`"));
        }
        if self.goal != Goal::Signature && !is_one_hot {
            self.check_enum_values(&variants, &numbers, &width.map_or(Ty::Unknown, Ty::word));
        }
        numbers
            .into_iter()
            .map(|number| number.map(|Number { value, radix, .. }| Literal { value, radix }))
            .collect()
    }

    fn check_enum_values(
        &mut self,
        variants: &[ast::Variant],
        numbers: &[Option<Number>],
        word: &Ty,
    ) {
        if let Some(first) = variants.iter().find(|variant| variant.value().is_none()) {
            let problem = Problem::new(
                Code::BadEnumValue,
                name_range(first),
                "this enumerant has no value, but others have one",
            );
            self.report(problem.help("give every enumerant a value, or none for a one-hot enum"));
        }
        let mut owners = FxHashMap::default();
        for (variant, number) in variants.iter().zip(numbers) {
            let Some(value) = variant.value() else { continue };
            if bare_literal(value.clone()).is_none() {
                self.error(
                    Code::BadEnumValue,
                    value.range(),
                    "an enumerant's value must be a literal",
                );
                continue;
            }
            let problems = self.body.problems.len();
            self.check(Some(value.clone()), word);
            if let Some(number) = number.as_ref().filter(|_| self.body.problems.len() == problems) {
                let first: &ast::Variant = owners.entry(&number.value).or_insert(variant);
                if first != variant {
                    let message =
                        format!("`{}` has this value already", crate::item::name_of(first));
                    let problem = Problem::new(Code::DuplicateEnumValue, value.range(), message);
                    self.report(
                        problem.related(Site::Here(name_range(first)), "the first is here"),
                    );
                }
            }
        }
    }

    pub(super) fn socket(&mut self, node: &ast::Item) {
        let mut taken = Taken::default();
        let mut channels = Vec::new();
        for channel in node.channels() {
            let ty = self.resolve_type(channel.ty());
            if let Some(name) =
                self.member(&channel, &mut taken, "channel", &ty, Member::Port(channels.len()))
            {
                self.signature.ports.push(Port::new(
                    name,
                    ty,
                    if channel.is_forward() { Direction::Out } else { Direction::In },
                ));
                channels.push(channel);
            }
        }
        for (position, channel) in channels.iter().enumerate() {
            if let Some(ast::Expr::Path(clock)) = channel.on().and_then(|on| on.clock()) {
                self.sibling_channel(&clock);
            }
            for path in channel.depends().iter().flat_map(ast::DependsClause::paths) {
                match self.sibling_channel(&path) {
                    None => self.error(
                        Code::DanglingName,
                        path.range(),
                        format!("this socket has no channel `{}`", path.syntax()),
                    ),
                    Some(other)
                        if self.signature.ports[other].direction
                            == self.signature.ports[position].direction =>
                    {
                        self.error(
                            Code::WrongKind,
                            path.range(),
                            "a channel can depend only on channels that flow the other way",
                        );
                    }
                    Some(other) => self.signature.ports[position].depends_on.push(other),
                }
            }
        }
    }

    fn sibling_channel(&mut self, path: &ast::Path) -> Option<usize> {
        let [token] = &path.segments().collect::<Vec<_>>()[..] else { return None };
        let Some(Member::Port(position)) = self.signature.member(token.text()) else { return None };
        let ty = self.signature.ports[position].ty.clone();
        self.record_member(token, Access::Read, &ty, self.item);
        Some(position)
    }

    pub(super) fn function(&mut self, node: &ast::Item) {
        let mut taken = Taken::default();
        for param in node.fields() {
            let ty = self.resolve_type(param.ty());
            if let Some(token) = param.name() {
                // A repeated name may mean either, so it fits anywhere.
                let bound =
                    self.take(&mut taken, &token, "parameter").map_or(Ty::Unknown, |_| ty.clone());
                self.bind(&token, bound, LocalKind::Parameter, node.range());
                self.signature.fields.push(Field { name: token.text().into(), ty });
            }
        }
        let result = self.resolve_type(node.result_type());
        if self.goal != Goal::Signature {
            self.body.value = Some(self.check(node.value(), &result));
        }
        self.signature.result = result;
    }
}
