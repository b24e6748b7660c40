//! Keywords and annotations, in the file's edition and spelling.

use virdant_hir::{Direction, ItemKind, Ty};
use virdant_syntax::{
    SyntaxKind::{self, *},
    SyntaxNode, ast,
};

use super::{
    Completer, CompletionKind,
    offer::{Offer, Rank, tab_stop},
};
use crate::{actions::clocks, annotations::ANNOTATIONS};

const BRACES: &str = " {\n\t$0\n}";
const TYPED: &str = " ${1:name} : ${2:Bit}";

impl Completer<'_> {
    /// `rest` is the snippet that follows the keyword, if the line has room for it.
    pub(super) fn keyword(&mut self, word: &str, rest: &str) {
        let offer = Offer::new(word, CompletionKind::Keyword, Rank::Keyword);
        self.offers.push(if rest.is_empty() || !self.ends_line() {
            offer
        } else {
            offer.then_snippet(rest)
        });
    }

    /// A keyword that starts something which edition 2024 ends with a semicolon.
    fn terminated(&mut self, word: &str, rest: &str) {
        self.keyword(word, &format!("{rest}{}", self.source.spelling().terminator));
    }

    pub(super) fn item_keywords(&mut self, modifiers: &[SyntaxKind]) {
        let (named, is_2024) = (format!(" ${{1:Name}}{BRACES}"), self.is_2024());
        self.keyword("mod", &named);
        if !is_2024 && !modifiers.contains(&ExportKw) {
            self.keyword("export", &format!(" mod{named}"));
        }
        if modifiers.iter().any(|modifier| *modifier != PubKw) {
            return;
        }
        self.keyword("ext", &format!(" mod{named}"));
        self.keyword("struct", &format!(" type{named}"));
        self.keyword("union", &format!(" type{named}"));
        let width = if is_2024 { " width ${2:2}" } else { "" };
        self.keyword("enum", &format!(" type ${{1:Name}}{width}{BRACES}"));
        self.keyword("socket", &named);
        match is_2024 {
            true => self.keyword("fn", &format!(" ${{1:name}}($2) -> ${{3:Bit}}{BRACES}")),
            false => self.keyword("platform", &named),
        }
        if modifiers.is_empty() {
            self.terminated("import", " $0");
            if !is_2024 {
                self.keyword("pub", "");
            }
        }
    }

    pub(super) fn statement(&mut self, block: &SyntaxNode) {
        let is_ext = self.draft.item().is_some_and(|item| item.info(self.db).is_ext);
        let has_logic = !(self.is_in(ItemKind::Platform) || (is_ext && self.is_2024()));
        let owner = block.parent().map(|owner| owner.kind());
        if has_logic {
            self.targets();
        }
        if matches!(owner, Some(Module | Platform)) {
            self.declaration_keywords(has_logic);
        }
        if !has_logic || self.is_2024() {
            return;
        }
        self.choice_keywords(true);
        self.keyword("unused", "");
        if !block.ancestors().any(|node| node.kind() == Arm) {
            self.keyword("initial", " ${1:register} <= $0");
        }
        if owner == Some(Memory) {
            self.keyword("on", &format!(" {}{BRACES}", self.clock_stop(1)));
        }
    }

    fn declaration_keywords(&mut self, has_logic: bool) {
        self.terminated("incoming", TYPED);
        self.terminated("outgoing", TYPED);
        if has_logic {
            self.terminated("wire", TYPED);
            self.terminated("reg", &format!("{TYPED} on {}", self.clock_stop(3)));
            self.terminated("mod", " ${1:name} of $0");
        }
        if self.is_in(ItemKind::Platform) {
            return;
        }
        for role in self.source.spelling().roles {
            self.terminated(role, " socket ${1:name} of $0");
        }
        if !self.is_2024() {
            self.keyword(
                "memory",
                &format!(" ${{1:name}}[${{2:256}}] : Word[${{3:8}}] on {}", self.clock_stop(4)),
            );
            self.keyword("bus", TYPED);
            self.keyword("net", TYPED);
        }
    }

    fn clock_stop(&self, stop: usize) -> String {
        tab_stop(stop, clocks(self.draft.body()).first().map_or("clock", |clock| &clock.path))
    }

    /// The choices of edition 2026, and `let`.
    pub(super) fn choice_keywords(&mut self, is_statement: bool) {
        let (body, last_arm) =
            if is_statement { (" {\n\t\t$0\n\t}", "") } else { (" => $3", "\n\telse => $0") };
        let ([choice, arm], case) =
            (self.source.spelling().guarded, self.source.spelling().match_arm);
        self.keyword(choice, &format!(" {{\n\t{arm} ${{1:condition}}{body}{last_arm}\n}}"));
        self.keyword("match", &format!(" ${{1:value}} {{\n\t{case} ${{2:pattern}}{body}\n}}"));
        self.keyword("let", &format!(" ${{1:name}} = ${{2:value}}{}", self::body(is_statement)));
    }

    pub(super) fn expression_keywords(&mut self, node: &SyntaxNode, expected: Option<&Ty>) {
        self.bits(if expected.is_some_and(Ty::is_bit) { Rank::Likely } else { Rank::Keyword });
        if !self.is_2024() {
            self.keyword("dontcare", "");
        }
        // As an operand, a choice needs parentheses.
        let is_negated = |parent: &SyntaxNode| self.is_2024() && parent.kind() == Prefix;
        if node
            .parent()
            .is_some_and(|parent| matches!(parent.kind(), Binary | Prefix) && !is_negated(&parent))
        {
            return;
        }
        if self.is_2024() {
            self.keyword("if", " ${1:condition} { $2 } else { $0 }");
            self.keyword("match", &format!(" ${{1:value}}{BRACES}"));
        } else {
            self.choice_keywords(false);
        }
    }

    /// A new name needs no help, unless a platform has fixed it or a second keyword may come first.
    pub(super) fn port_name(&mut self, signal: &SyntaxNode) {
        let keywords: Vec<SyntaxKind> = ast::tokens(signal)
            .map(|token| token.kind())
            .take_while(|kind| kind.is_keyword())
            .collect();
        match keywords.first() {
            Some(IncomingKw) => self.platform_ports(Direction::In),
            Some(OutgoingKw) => self.platform_ports(Direction::Out),
            _ => {}
        }
        if keywords == [OutgoingKw] && !self.is_2024() && self.is_in(ItemKind::Module) {
            self.keyword("wire", "");
            self.keyword("reg", "");
        }
    }

    pub(super) fn channel_keywords(&mut self) {
        for direction in self.source.spelling().channels {
            self.terminated(direction, TYPED);
        }
    }

    pub(super) fn clauses(&mut self, declaration: &SyntaxNode) {
        let has = |kind| declaration.children_with_tokens().any(|child| child.kind() == kind);
        let is_clocked = has(RegKw) || has(MemoryKw);
        let is_port = declaration.kind() == Channel || has(IncomingKw) || has(OutgoingKw);
        let (is_2026, is_platform) = (!self.is_2024(), self.is_in(ItemKind::Platform));
        let may_depend = is_2026 && !has(DependsClause) && !has(DefaultClause);
        let lacks_domain = !has(OnClause) && !has(AsyncClause) && (may_depend || !is_2026);
        let words = [
            ("on", lacks_domain && (is_clocked || is_port && is_2026)),
            ("async", lacks_domain && is_port && is_2026 && !is_clocked),
            (
                "dependson",
                may_depend
                    && !is_platform
                    && (declaration.kind() == Channel || has(OutgoingKw) && !is_clocked),
            ),
            ("default", is_platform && has(OutgoingKw) && !has(DefaultClause)),
            ("where", is_2026 && declaration.kind() == SocketDecl),
        ];
        words.into_iter().filter(|(_, fits)| *fits).for_each(|(word, _)| self.keyword(word, ""));
    }

    pub(super) fn annotations(&mut self, targets: &[SyntaxKind]) {
        let fitting = ANNOTATIONS
            .iter()
            .filter(|known| known.targets.iter().any(|target| targets.contains(target)));
        for known in fitting.filter(|_| self.draft.edition == virdant_hir::Edition::E2026) {
            let offer = Offer::new(known.name, CompletionKind::Annotation, Rank::Usual)
                .detail(known.display());
            let stop = |(parameter, stop): (&&str, usize)| match parameter.starts_with('"') {
                true => format!("\"{}\"", tab_stop(stop, parameter.trim_matches('"'))),
                false => tab_stop(stop, parameter),
            };
            let stops: Vec<String> = known.parameters.iter().zip(1..).map(stop).collect();
            let is_bare = stops.is_empty() || self.line_after.starts_with('(');
            let offer = if is_bare {
                offer
            } else {
                offer.then_snippet(&format!("({})", stops.join(", ")))
            };
            self.offers.push(Offer { note: known.docs, ..offer });
        }
    }
}

/// The snippet that follows a guard, a pattern or the bindings of a `let`.
pub(super) fn body(is_statement: bool) -> &'static str {
    if is_statement { BRACES } else { " => $0" }
}

pub(super) fn is_statement(choice: &SyntaxNode) -> bool {
    let owner = choice.ancestors().find(|node| !matches!(node.kind(), Arm | When | Match | Let));
    owner.is_some_and(|owner| owner.kind() == Block)
}
