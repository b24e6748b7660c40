//! Keywords and annotations that the file may use, in its own spelling.
//!
//! Most come with a snippet for the rest of their construct. In a snippet, `${1:name}` is a tab
//! stop with a default text, and `$0` is where the cursor ends up.

use virdant_hir::{
    Direction, ItemKind, SignalKind, Ty,
    annotations::{ANNOTATIONS, Annotation},
    semantics::declared_signal_kind,
};
use virdant_syntax::{
    Form,
    SyntaxKind::{self, *},
    SyntaxNode,
    ast::{self, AstNode},
    is_keyword, make,
};

use super::{
    Completer, CompletionKind,
    offer::{Offer, Rank, tab_stop},
};

const BRACES: &str = " {\n\t$0\n}";
const NAME_AND_TYPE: &str = " ${1:name} : ${2:Bit}";

/// What the arms of a choice hold, or the body of a `let`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum ArmContent {
    Statements,
    Value,
}

impl ArmContent {
    /// A choice holds statements if it stands in a block, perhaps as the body of other choices.
    pub(super) fn of(choice: &SyntaxNode) -> ArmContent {
        let mut kinds = choice.ancestors().map(|node| node.kind());
        match kinds.find(|kind| !matches!(kind, Arm | When | Match | Let)) {
            Some(Block) => ArmContent::Statements,
            _ => ArmContent::Value,
        }
    }

    /// What follows a guard, a pattern or the bindings of a `let`.
    pub(super) fn snippet(self) -> &'static str {
        match self {
            ArmContent::Statements => BRACES,
            ArmContent::Value => " => $0",
        }
    }
}

impl Completer<'_> {
    pub(super) fn keyword(&mut self, word: &str) {
        self.offers.push(Offer::new(word, CompletionKind::Keyword, Rank::Keyword));
    }

    /// A keyword, and the snippet `rest` after it if the line has room.
    pub(super) fn keyword_with(&mut self, word: &str, rest: &str) {
        let mut offer = Offer::new(word, CompletionKind::Keyword, Rank::Keyword);
        if self.ends_line() {
            offer = offer.append_snippet(rest);
        }
        self.offers.push(offer);
    }

    /// The same for a construct that ends in `;`, if the file has those.
    fn terminated_keyword(&mut self, word: &str, rest: &str) {
        self.keyword_with(word, &format!("{rest}{}", make::terminator(self.draft.edition)));
    }

    /// The start of an item, after `modifiers` such as `pub`.
    pub(super) fn item_keywords(&mut self, modifiers: &[SyntaxKind]) {
        let named = format!(" ${{1:Name}}{BRACES}");
        self.keyword_with("mod", &named);
        if self.allows(Form::Export) && !modifiers.contains(&ExportKw) {
            self.keyword_with("export", &format!(" mod{named}"));
        }
        // Only a module can follow `ext` or `export`.
        if modifiers.iter().any(|modifier| *modifier != PubKw) {
            return;
        }
        self.keyword_with("ext", &format!(" mod{named}"));
        self.keyword_with("struct", &format!(" type{named}"));
        self.keyword_with("union", &format!(" type{named}"));
        let width = if self.allows(Form::EnumWithoutWidth) { "" } else { " width ${2:2}" };
        self.keyword_with("enum", &format!(" type ${{1:Name}}{width}{BRACES}"));
        self.keyword_with("socket", &named);
        if self.allows(Form::Function) {
            self.keyword_with("fn", &format!(" ${{1:name}}($2) -> ${{3:Bit}}{BRACES}"));
        }
        if self.allows(Form::Platform) {
            self.keyword_with("platform", &named);
        }
        if modifiers.is_empty() {
            self.terminated_keyword("import", " $0");
            if self.allows(Form::Pub) {
                self.keyword("pub");
            }
        }
    }

    /// The start of a statement in `block`.
    pub(super) fn statement(&mut self, block: &SyntaxNode) {
        let owner = block.parent().map(|owner| owner.kind());
        if self.may_hold_logic() {
            self.driver_targets();
        }
        if matches!(owner, Some(Module | Platform)) {
            self.declaration_keywords();
        }
        if !self.may_hold_logic() {
            return;
        }
        if self.allows(Form::MatchStatement) {
            self.choice_keywords(ArmContent::Statements);
        }
        if self.allows(Form::Unused) {
            self.keyword("unused");
        }
        if self.allows(Form::Initial) && !block.ancestors().any(|node| node.kind() == Arm) {
            self.keyword_with("initial", " ${1:register} <= $0");
        }
        if self.allows(Form::OnBlock) && owner == Some(Memory) {
            self.keyword_with("on", &format!(" {}{BRACES}", self.clock_stop(1)));
        }
    }

    /// Whether the item around the cursor may have more than ports.
    fn may_hold_logic(&self) -> bool {
        self.draft.item().is_none_or(|item| !self.sema.holds_only_ports(item))
    }

    fn declaration_keywords(&mut self) {
        self.terminated_keyword("incoming", NAME_AND_TYPE);
        self.terminated_keyword("outgoing", NAME_AND_TYPE);
        if self.may_hold_logic() {
            self.terminated_keyword("wire", NAME_AND_TYPE);
            self.terminated_keyword("reg", &format!("{NAME_AND_TYPE} on {}", self.clock_stop(3)));
            self.terminated_keyword("mod", " ${1:name} of $0");
        }
        if self.is_in(ItemKind::Platform) {
            return;
        }
        let spelling = *self.make.spelling();
        for role in [spelling.client, spelling.server] {
            self.terminated_keyword(role, " socket ${1:name} of $0");
        }
        if self.allows(Form::Memory) {
            let shape = " ${1:name}[${2:256}] : Word[${3:8}]";
            self.keyword_with("memory", &format!("{shape} on {}", self.clock_stop(4)));
        }
        if self.allows(Form::TristateLine) {
            self.keyword_with("bus", NAME_AND_TYPE);
            self.keyword_with("net", NAME_AND_TYPE);
        }
    }

    /// A tab stop that holds the module's first clock.
    fn clock_stop(&self, number: usize) -> String {
        let clocks = self.checked().map(|module| module.clocks()).unwrap_or_default();
        tab_stop(number, clocks.first().map_or("clock", |clock| clock.path()))
    }

    /// `when` or `if` with guarded arms, `match` and `let`.
    pub(super) fn choice_keywords(&mut self, content: ArmContent) {
        let spelling = *self.make.spelling();
        let (arm_body, else_arm) = match content {
            ArmContent::Statements => (" {\n\t\t$0\n\t}", ""),
            ArmContent::Value => (" => $3", "\n\telse => $0"),
        };
        let guard_arm = format!("{} ${{1:condition}}{arm_body}", spelling.guard_arm);
        self.keyword_with(spelling.choice, &format!(" {{\n\t{guard_arm}{else_arm}\n}}"));
        let match_arm = format!("{} ${{2:pattern}}{arm_body}", spelling.match_arm);
        self.keyword_with("match", &format!(" ${{1:value}} {{\n\t{match_arm}\n}}"));
        self.keyword_with("let", &format!(" ${{1:name}} = ${{2:value}}{}", content.snippet()));
    }

    /// The keywords that can start an expression in the place of `node`.
    pub(super) fn expression_keywords(&mut self, node: &SyntaxNode, expected: Option<&Ty>) {
        let wants_a_bit = expected.is_some_and(Ty::is_bit);
        self.true_and_false(if wants_a_bit { Rank::Likely } else { Rank::Keyword });
        if is_keyword("dontcare", self.draft.edition) {
            self.keyword("dontcare");
        }
        // As an operand, a choice needs parentheses. The exception is in files with `if ... else`,
        // where `!` binds so loosely that a choice may follow it.
        let has_if_else = !self.allows(Form::When);
        match node.parent().map(|parent| parent.kind()) {
            Some(Binary) => {}
            Some(Prefix) if !has_if_else => {}
            _ if has_if_else => {
                self.keyword_with("if", " ${1:condition} { $2 } else { $0 }");
                self.keyword_with("match", &format!(" ${{1:value}}{BRACES}"));
            }
            _ => self.choice_keywords(ArmContent::Value),
        }
    }

    /// A new name needs no help, unless a platform has fixed it or a second keyword may come first.
    pub(super) fn port_name(&mut self, declaration: &ast::Component) {
        match declaration.first_token().map(|keyword| keyword.kind()) {
            Some(IncomingKw) => self.platform_ports(Direction::In),
            Some(OutgoingKw) => self.platform_ports(Direction::Out),
            _ => {}
        }
        if declared_signal_kind(declaration) == Some(SignalKind::Outgoing)
            && self.allows(Form::PortWithStorage)
            && self.is_in(ItemKind::Module)
        {
            self.keyword("wire");
            self.keyword("reg");
        }
    }

    pub(super) fn channel_keywords(&mut self) {
        let spelling = *self.make.spelling();
        for direction in [spelling.from_client, spelling.to_client] {
            self.terminated_keyword(direction, NAME_AND_TYPE);
        }
    }

    /// The clauses that may still follow a declaration. Its domain, which is `on` or `async`, comes
    /// before a `dependson` or a `default`.
    pub(super) fn clauses(&mut self, declaration: &SyntaxNode) {
        let has = |kind| declaration.children_with_tokens().any(|child| child.kind() == kind);
        let is_clocked = has(RegKw) || has(MemoryKw);
        let is_channel = declaration.kind() == Channel;
        let is_output = has(OutgoingKw);
        let is_port = is_channel || is_output || has(IncomingKw);
        let is_in_platform = self.is_in(ItemKind::Platform);
        let allows_dependson = self.allows(Form::Dependson);
        let has_last_clause = allows_dependson && (has(DependsClause) || has(DefaultClause));

        if !has(OnClause) && !has(AsyncClause) && !has_last_clause {
            if is_clocked {
                self.keyword("on");
            } else if is_port && self.allows(Form::Async) {
                self.keyword("on");
                self.keyword("async");
            }
        }
        let may_depend = is_channel || (is_output && !is_clocked);
        if may_depend && allows_dependson && !has_last_clause && !is_in_platform {
            self.keyword("dependson");
        }
        if is_in_platform && is_output && !has(DefaultClause) {
            self.keyword("default");
        }
        if declaration.kind() == SocketDecl && self.allows(Form::Where) {
            self.keyword("where");
        }
    }

    /// The annotations that may stand on one of `targets`.
    pub(super) fn annotations(&mut self, targets: &[SyntaxKind]) {
        if !self.allows(Form::Annotation) {
            return;
        }
        for annotation in ANNOTATIONS {
            if !annotation.targets.iter().any(|target| targets.contains(target)) {
                continue;
            }
            let mut offer = Offer::new(annotation.name, CompletionKind::Annotation, Rank::Usual)
                .with_detail(annotation.display());
            offer.note = annotation.docs;
            if !annotation.parameters.is_empty() && !self.line_after.starts_with('(') {
                offer = offer.append_snippet(&arguments_snippet(annotation));
            }
            self.offers.push(offer);
        }
    }
}

/// Such as `("${1:name}", ${2:value})`. Quotes stay outside the tab stop, so typing keeps them.
fn arguments_snippet(annotation: &Annotation) -> String {
    let mut stops = Vec::new();
    for (parameter, number) in annotation.parameters.iter().zip(1..) {
        let quote = if parameter.starts_with('"') { "\"" } else { "" };
        stops.push(format!("{quote}{}{quote}", tab_stop(number, parameter.trim_matches('"'))));
    }
    format!("({})", stops.join(", "))
}
