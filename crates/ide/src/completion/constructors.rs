//! Variants, enumerants, patterns, arms and struct literals.

use rustc_hash::FxHashSet;
use virdant_hir::{Applied, ItemKind, Name, Symbol, Ty, Variant, find_item, items, signature};
use virdant_syntax::{
    SyntaxKind, SyntaxNode,
    ast::{self, AstNode},
};

use super::{
    Completer, CompletionKind, keywords,
    offer::{Offer, Rank, tab_stop},
};

impl Completer<'_> {
    /// After `#` or `@`: the members of the expected type, or with none, of any type in the file.
    pub(super) fn constructor(&mut self, node: &SyntaxNode) {
        let sigil = if self.line_before.ends_with('#') { "#" } else { "@" };
        let owners: Vec<Applied> = match self.expected(node) {
            Some(ty) => ty.applied().cloned().into_iter().collect(),
            None => {
                let valid = find_item(self.db, self.db.library().builtin, "Valid")
                    .filter(|_| !self.is_2024());
                items(self.db, self.draft.file)
                    .iter()
                    .copied()
                    .chain(valid)
                    .map(Applied::plain)
                    .collect()
            }
        };
        let covered = covered_by_others(node);
        for owner in &owners {
            for variant in &signature(self.db, owner.item).variants {
                let is_mixed =
                    self.rules.mixes_sigils && (sigil == "@" || variant.fields.is_empty());
                if is_mixed || self.sigil(owner, variant) == sigil {
                    let offer = self.variant("", owner, variant, sigil == "@", &covered);
                    self.offers.push(offer);
                }
            }
        }
    }

    fn sigil(&self, owner: &Applied, variant: &Variant) -> &'static str {
        if owner.item.kind(self.db) == ItemKind::Enum && variant.fields.is_empty() {
            "#"
        } else {
            "@"
        }
    }

    fn variant(
        &self,
        prefix: &str,
        owner: &Applied,
        variant: &Variant,
        has_at: bool,
        covered: &FxHashSet<Name>,
    ) -> Offer {
        let rank = Rank::expected_if(!covered.contains(&variant.name));
        let offer = Offer::new(format!("{prefix}{}", variant.name), CompletionKind::Variant, rank)
            .of(Symbol::Member(owner.item, variant.name.clone()))
            .detail(self.printer.variant(variant, owner.args()))
            .typed(Ty::Named(owner.clone()));
        // The original compiler of edition 2024 needs the parentheses.
        match variant.fields.is_empty() && !(has_at && self.is_2024()) {
            true => offer,
            false => self.called(offer, variant.fields.iter().map(|field| &*field.name)),
        }
    }

    /// Each variant of `ty` with its sigil, after `keyword`.
    fn variants(&self, keyword: &str, ty: Option<&Ty>, covered: &FxHashSet<Name>) -> Vec<Offer> {
        let Some(owner) = ty.and_then(Ty::applied) else { return Vec::new() };
        let offer = |variant| {
            let sigil = self.sigil(owner, variant);
            self.variant(&format!("{keyword}{sigil}"), owner, variant, sigil == "@", covered)
        };
        signature(self.db, owner.item).variants.iter().map(offer).collect()
    }

    /// The values that can be written out for the expected type.
    pub(super) fn values_of(&mut self, expected: Option<&Ty>) {
        self.offers.extend(self.variants("", expected, &FxHashSet::default()));
        let structure = expected
            .and_then(Ty::applied)
            .filter(|owner| owner.item.kind(self.db) == ItemKind::Struct);
        let Some(owner) = structure else { return };
        let name = owner.item.display(self.db, Some(self.draft.file));
        let opening = if self.is_2024() { format!("${name} {{") } else { "${".to_owned() };
        let fields = &signature(self.db, owner.item).fields;
        let list = |value: &dyn Fn(usize, &str) -> String| {
            let fields = fields
                .iter()
                .zip(1..)
                .map(|(field, stop)| format!(" {} = {}", field.name, value(stop, &field.name)));
            fields.collect::<Vec<_>>().join(",") + " }"
        };
        self.offers.push(Offer {
            filter: name,
            text: opening.clone() + &list(&|_, name| name.to_owned()),
            snippet: Some(format!("\\{opening}{}", list(&tab_stop))),
            ..Offer::new(format!("{opening} ... }}"), CompletionKind::Struct, Rank::Likely)
                .of(Symbol::Item(owner.item))
        });
    }

    pub(super) fn pattern(&mut self, node: &SyntaxNode) {
        let ty = self.draft.expected_of(node);
        self.offers.extend(self.variants("", ty, &covered_by_others(node)));
        if ty.is_some_and(Ty::is_bit) && !self.is_2024() {
            self.bits(Rank::Expected);
        }
        self.keyword(if self.is_2024() { "else" } else { "dontcare" }, "");
    }

    pub(super) fn bits(&mut self, rank: Rank) {
        self.offers
            .extend(["true", "false"].map(|word| Offer::new(word, CompletionKind::Keyword, rank)));
    }

    pub(super) fn arm(&mut self, choice: &SyntaxNode) {
        if self.is_2024() {
            return self.keyword("else", "");
        }
        let body = keywords::body(keywords::is_statement(choice));
        if let Some(choice) = ast::Match::cast(choice.clone()) {
            let word = choice
                .arms()
                .filter_map(|arm| arm.first_token())
                .find(|word| matches!(word.text(), "case" | "with"));
            let word = word
                .and_then(|word| word.kind().text())
                .unwrap_or_else(|| self.source.spelling().match_arm);
            self.keyword(word, &format!(" ${{1:pattern}}{body}"));
            let subject = choice.subject().and_then(|subject| self.draft.type_of(subject.syntax()));
            let missing = self.variants(&format!("{word} "), subject, &covered(&choice));
            let missing = missing.into_iter().filter(|offer| offer.rank == Rank::Expected);
            let missing: Vec<Offer> = missing
                .map(|offer| if self.ends_line() { offer.then_snippet(body) } else { offer })
                .collect();
            self.offers.extend(missing);
        } else {
            let is_if = ast::tokens(choice)
                .next()
                .is_some_and(|keyword| keyword.kind() == SyntaxKind::IfKw);
            self.keyword(if is_if { "when" } else { "case" }, &format!(" ${{1:condition}}{body}"));
        }
        if !choice.children().filter_map(ast::Arm::cast).any(|arm| arm.is_else()) {
            self.keyword("else", body);
        }
    }

    pub(super) fn missing_fields(&mut self, literal: &ast::StructLiteral) {
        let Some(owner) = self.draft.type_of(literal.syntax()).and_then(Ty::applied) else {
            return;
        };
        let given: FxHashSet<Name> =
            literal.fields().filter_map(|field| Some(field.name()?.text().into())).collect();
        let equals = if self.line_after.trim_start().starts_with('=') { "" } else { " = " };
        for field in signature(self.db, owner.item)
            .fields
            .iter()
            .filter(|field| !given.contains(&field.name))
        {
            let offer = Offer::new(&*field.name, CompletionKind::Field, Rank::Expected)
                .typed(field.ty.substitute(owner.args()));
            self.offers.push(offer.of(Symbol::Member(owner.item, field.name.clone())).then(equals));
        }
    }
}

/// If `node` is the whole pattern of an arm, the variants that the other arms take.
fn covered_by_others(node: &SyntaxNode) -> FxHashSet<Name> {
    let is_pattern = ast::Pattern::cast(node.clone()).is_some();
    let choice = node
        .parent()
        .filter(|arm| is_pattern && arm.kind() == SyntaxKind::Arm)
        .and_then(|arm| arm.parent());
    choice.and_then(ast::Match::cast).map(|choice| covered(&choice)).unwrap_or_default()
}

/// The variants that some arm takes with any payload.
fn covered(choice: &ast::Match) -> FxHashSet<Name> {
    let takes_all =
        |arg: ast::Pattern| matches!(arg, ast::Pattern::Binding(_) | ast::Pattern::Wildcard(_));
    let name = |arm: ast::Arm| match arm.pattern()? {
        ast::Pattern::Constructor(pattern) if pattern.args().all(takes_all) => {
            Some(pattern.name()?.text().into())
        }
        _ => None,
    };
    choice.arms().filter_map(name).collect()
}
