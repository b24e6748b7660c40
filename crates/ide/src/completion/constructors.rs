//! Variants, enumerants, patterns, arms and struct literals.

use rustc_hash::FxHashSet;
use virdant_hir::{Applied, ItemKind, Name, Symbol, Ty, Variant};
use virdant_syntax::{
    Form, SyntaxKind, SyntaxNode,
    ast::{self, AstNode},
    make,
};

use super::{
    Completer, CompletionKind,
    keywords::ArmContent,
    offer::{Offer, Rank, tab_stop},
};

/// The names of the variants that some arm of a `match` takes already. They come later in the list.
type Covered = FxHashSet<Name>;

impl Completer<'_> {
    /// After `#` or `@`: the variants of the expected type, or with none, of any type in scope.
    pub(super) fn after_sigil(&mut self, node: &SyntaxNode) {
        let sema = self.sema;
        let file = self.draft.file;
        let sigil = if self.line_before.ends_with('#') { "#" } else { "@" };
        let owners: Vec<Applied> = match self.type_that_fits(node) {
            Some(ty) => Vec::from_iter(ty.applied().cloned()),
            None => {
                let own = sema.items(file).iter().copied();
                own.chain(sema.builtins_in_scope(file)).map(Applied::plain).collect()
            }
        };
        let covered = covered_by_other_arms(node);
        for owner in &owners {
            for variant in sema.variants(owner.item) {
                if sema.accepts_sigil(file, owner.item, variant, sigil) {
                    self.offers.push(self.variant_offer("", owner, variant, &covered));
                }
            }
        }
    }

    /// The values that can be written out for the expected type: its variants, or a struct literal.
    pub(super) fn values_of(&mut self, expected: Option<&Ty>) {
        self.offers.extend(self.variant_offers("", expected, &Covered::default()));
        if let Some(applied) = expected.and_then(Ty::applied)
            && applied.item.kind(self.sema.db) == ItemKind::Struct
        {
            self.struct_literal(applied);
        }
    }

    pub(super) fn pattern(&mut self, node: &SyntaxNode) {
        let ty = self.checked().and_then(|checked| checked.expected_type_of(node));
        self.offers.extend(self.variant_offers("", ty, &covered_by_other_arms(node)));
        if ty.is_some_and(Ty::is_bit) && self.allows(Form::LiteralPattern) {
            self.true_and_false(Rank::Expected);
        }
        self.keyword(if self.allows(Form::ElseAsArgument) { "else" } else { "dontcare" });
    }

    pub(super) fn true_and_false(&mut self, rank: Rank) {
        for word in ["true", "false"] {
            self.offers.push(Offer::new(word, CompletionKind::Keyword, rank));
        }
    }

    /// The start of an arm of `choice`.
    pub(super) fn arm(&mut self, choice: &SyntaxNode) {
        if self.allows(Form::ArmWithoutKeyword) {
            self.keyword("else");
            return;
        }
        let body = ArmContent::of(choice).snippet();
        match ast::Match::cast(choice.clone()) {
            Some(choice) => self.match_arms(&choice, body),
            None => {
                let opening = ast::tokens(choice).next().map(|keyword| keyword.kind());
                let keyword = if opening == Some(SyntaxKind::IfKw) { "when" } else { "case" };
                self.keyword_with(keyword, &format!(" ${{1:condition}}{body}"));
            }
        }
        if !choice.children().filter_map(ast::Arm::cast).any(|arm| arm.is_else()) {
            self.keyword_with("else", body);
        }
    }

    /// An empty arm, then one for each variant that has none yet.
    fn match_arms(&mut self, choice: &ast::Match, body: &str) {
        let keyword = arm_keyword(choice).unwrap_or_else(|| self.make.spelling().match_arm);
        self.keyword_with(keyword, &format!(" ${{1:pattern}}{body}"));
        let subject = choice.subject().and_then(|subject| self.draft.type_of(subject.syntax()));
        for offer in self.variant_offers(&format!("{keyword} "), subject, &covered_in(choice)) {
            if offer.rank == Rank::Expected {
                let offer = if self.ends_line() { offer.append_snippet(body) } else { offer };
                self.offers.push(offer);
            }
        }
    }

    /// The fields that a struct literal does not give yet.
    pub(super) fn missing_fields(&mut self, literal: &ast::StructLiteral) {
        let Some(owner) = self.draft.type_of(literal.syntax()).and_then(Ty::applied) else {
            return;
        };
        let given: FxHashSet<Name> =
            literal.fields().filter_map(|field| Some(field.name()?.text().into())).collect();
        let equals = if self.line_after.trim_start().starts_with('=') { "" } else { " = " };
        for field in self.sema.fields(owner.item) {
            if !given.contains(&field.name) {
                let offer = Offer::new(field.name.as_str(), CompletionKind::Field, Rank::Expected)
                    .with_symbol(Symbol::Member(owner.item, field.name.clone()))
                    .with_type(field.ty.substitute(owner.args()));
                self.offers.push(offer.append(equals));
            }
        }
    }

    /// A whole literal, in which each field's name holds the place of its value.
    fn struct_literal(&mut self, applied: &Applied) {
        let name = self.printer.item_name(applied.item);
        let opening = make::struct_opening(self.draft.edition, &name);
        let mut plain_fields = Vec::new();
        let mut snippet_fields = Vec::new();
        for (field, number) in self.sema.fields(applied.item).iter().zip(1..) {
            let stop = tab_stop(number, &field.name);
            plain_fields.push(format!(" {}", make::field_value(&field.name, &field.name)));
            snippet_fields.push(format!(" {}", make::field_value(&field.name, &stop)));
        }
        let offer = Offer::new(format!("{opening} ... }}"), CompletionKind::Struct, Rank::Likely);
        self.offers.push(Offer {
            filter: name,
            text: format!("{opening}{} }}", plain_fields.join(",")),
            // The backslash keeps the `$` of the opening from starting a tab stop.
            snippet: Some(format!("\\{opening}{} }}", snippet_fields.join(","))),
            ..offer.with_symbol(Symbol::Item(applied.item))
        });
    }

    /// Each variant of `ty`, written after `keyword` and with its sigil.
    fn variant_offers(&self, keyword: &str, ty: Option<&Ty>, covered: &Covered) -> Vec<Offer> {
        let Some(owner) = ty.and_then(Ty::applied) else { return Vec::new() };
        let mut offers = Vec::new();
        for variant in self.sema.variants(owner.item) {
            let prefix = format!("{keyword}{}", self.sema.sigil(owner.item, variant));
            offers.push(self.variant_offer(&prefix, owner, variant, covered));
        }
        offers
    }

    fn variant_offer(
        &self,
        prefix: &str,
        owner: &Applied,
        variant: &Variant,
        covered: &Covered,
    ) -> Offer {
        let rank = Rank::expected_if(!covered.contains(&variant.name));
        let offer = Offer::new(format!("{prefix}{}", variant.name), CompletionKind::Variant, rank)
            .with_symbol(Symbol::Member(owner.item, variant.name.clone()))
            .with_detail(self.printer.variant(variant, owner.args()))
            .with_type(Ty::Named(owner.clone()));
        if !self.sema.takes_parentheses(self.draft.file, owner.item, variant) {
            return offer;
        }
        self.as_call(offer, variant.fields.iter().map(|field| field.name.as_str()))
    }
}

/// The word with which the arms of this `match` start, if it has any yet.
fn arm_keyword(choice: &ast::Match) -> Option<&'static str> {
    let mut first_words = choice.arms().filter_map(|arm| arm.first_token());
    first_words.find(|word| matches!(word.text(), "case" | "with"))?.kind().text()
}

/// Empty unless `node` is the whole pattern of an arm.
fn covered_by_other_arms(node: &SyntaxNode) -> Covered {
    if ast::Pattern::cast(node.clone()).is_some()
        && let Some(arm) = node.parent().and_then(ast::Arm::cast)
        && let Some(choice) = arm.syntax().parent().and_then(ast::Match::cast)
    {
        return covered_in(&choice);
    }
    Covered::default()
}

/// The variants that some arm takes with any payload.
fn covered_in(choice: &ast::Match) -> Covered {
    use ast::Pattern::{Binding, Constructor, Wildcard};
    let mut covered = Covered::default();
    for arm in choice.arms() {
        if let Some(Constructor(pattern)) = arm.pattern()
            && pattern.args().all(|arg| matches!(arg, Binding(_) | Wildcard(_)))
            && let Some(name) = pattern.name()
        {
            covered.insert(name.text().into());
        }
    }
    covered
}
