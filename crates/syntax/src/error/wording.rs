//! The message and the help for each syntax error.

use super::{Actual, Expected, Form, Hint, OldForm, Reason};
use crate::{
    Edition, MAX_DEPTH, SyntaxKind,
    lexer::{BYTE_ORDER_MARK, is_false_blank},
    literal::MAX_NUMBER_LEN,
};

/// A longer name or number is cut short in a message.
const MAX_QUOTED_LEN: usize = 40;

pub(super) fn message(reason: &Reason) -> String {
    match reason {
        Reason::Expected { expected, actual, .. } => {
            format!("expected {}, found {}", describe_expected(*expected), describe_actual(actual))
        }
        Reason::MissingSemicolon => "expected `;` after this".into(),
        Reason::WrongEdition(form) => format!(
            "{} belongs to edition {}, but this file is edition {}",
            describe_form(*form),
            form.edition(),
            form.edition().other()
        ),
        Reason::OldSyntax(form) => format!("{} is an old spelling", describe_old_form(*form)),
        Reason::TooDeep => format!("this is nested or chained more than {MAX_DEPTH} levels deep"),

        Reason::CrampedDoc(SyntaxKind::PackageDoc) => "a space should follow `//!`".into(),
        Reason::CrampedDoc(_) => "a space should follow `//>`".into(),
        Reason::UnattachedDoc => "this doc comment has no declaration to attach to".into(),
        Reason::MisplacedPackageDoc => "a `//!` comment must stand at the start of the file".into(),
        Reason::UnclosedComment => "this comment has no closing `*/`".into(),
        Reason::BlockCommentIn2026 => "edition 2026 has no block comments".into(),
        Reason::FalseBlank(character) => {
            format!("this is {}, not a plain space", describe_character(*character))
        }
        Reason::SpaceBefore(symbol) => {
            format!("no white space may stand before {}", quoted(*symbol))
        }
        Reason::SpaceAfter(symbol) => format!("expected a name right after {}", quoted(*symbol)),

        Reason::KeywordAsName(keyword, edition) => format!(
            "{} is a keyword in edition {edition}, so it cannot be a name",
            quoted(*keyword)
        ),
        Reason::MalformedNumber | Reason::MisplacedUnderscore => {
            "this is not a valid number".into()
        }
        Reason::NumberTooLong => format!("this number is longer than {MAX_NUMBER_LEN} characters"),
        Reason::SuffixOnWidth => "a width or an index takes no `w` suffix".into(),
        Reason::FactorAfterName => "in a width, the number goes before the `*`".into(),
        Reason::UnclosedString => "this string has no closing `\"`".into(),
        Reason::UnknownEscape => "this string has an unknown escape".into(),

        Reason::AnnotationWithoutItem => "this annotation has no item to attach to".into(),
        Reason::AnnotationWithoutDeclaration => {
            "this annotation has no declaration to attach to".into()
        }
        Reason::BuiltinWithoutType => "only a `type` can be `builtin`".into(),
        Reason::UnsupportedBuiltin => {
            "`builtin` has no established meaning before this sort of item".into()
        }
        Reason::MisplacedModifier(modifier) => format!("{} cannot stand here", quoted(*modifier)),
        Reason::TrailingComma => "no comma may follow the last element here".into(),
        Reason::IndexedTarget => "a driver sets a whole signal, never a bit or a slice".into(),
        Reason::FieldTarget => "a driver sets a whole signal, never a field".into(),

        Reason::UnparenthesizedBefore(symbol) => {
            format!("what stands before {} needs parentheses around it", quoted(*symbol))
        }
        Reason::UnparenthesizedOperand => {
            "a choice or a struct literal needs parentheses to be an operand".into()
        }
        Reason::UnparenthesizedTap => "a `tap` needs parentheses to take a suffix".into(),
        Reason::ChainedComparison => "comparisons do not chain".into(),
        Reason::ShiftOperator(_) => "Virdant has no shift operator".into(),
        Reason::ExtensionArguments => {
            "an extension takes exactly one value in its parentheses".into()
        }
        Reason::EnumerantArguments => "a name after `#` takes no arguments".into(),
        Reason::SemicolonAfterValue => "no `;` follows the value in these braces".into(),
    }
}

pub(super) fn help(reason: &Reason) -> Option<String> {
    let help = match reason {
        Reason::Expected { hint: Some(hint), .. } => help_for_hint(*hint),
        Reason::WrongEdition(form) => help_for_form(*form)?,
        Reason::OldSyntax(form) => {
            return Some(format!("{}; `virdant-ls fix` does this", help_for_old_form(*form)));
        }
        Reason::TooDeep => "split it with wires",
        Reason::UnattachedDoc | Reason::MisplacedPackageDoc => "use `//` for a plain comment",
        Reason::BlockCommentIn2026 => "start each line with `//`",
        Reason::FalseBlank(_) => "replace it with a space",
        Reason::MalformedNumber => {
            "a number is decimal, `0x` hex or `0b` binary, and may end in a width, as in `0x2aw6`"
        }
        Reason::MisplacedUnderscore => "a single `_` may stand between two digits",
        Reason::NumberTooLong => "build the value from parts",
        Reason::FactorAfterName => "write it as in `2 * n`",
        Reason::MisplacedModifier(_) => {
            "a module's modifiers go in the order `pub ext export`, and other items take only `pub`"
        }
        Reason::IndexedTarget => "join the parts with `word(...)`",
        Reason::UnparenthesizedTap => "write `(tap line)[0]`",
        Reason::ChainedComparison => "add parentheses, or join two comparisons with `&&`",
        Reason::ShiftOperator(Edition::E2024) => "use `->sll(n)` or `->srl(n)`",
        Reason::ShiftOperator(Edition::E2026) => "use a slice and `word(...)`",
        Reason::EnumerantArguments => "write `@` before a variant with a payload",
        _ => return None,
    };
    Some(help.to_owned())
}

fn help_for_hint(hint: Hint) -> &'static str {
    match hint {
        Hint::Multiplication => "Virdant has no multiplication or division",
        Hint::Ternary(Edition::E2024) => "for `c ? a : b`, write `if c { a } else { b }`",
        Hint::Ternary(Edition::E2026) => "for `c ? a : b`, write `mux(c, a, b)`",
        Hint::VerilogNumber => {
            "a number's base comes first and its width last: for `8'hff`, write `0xffw8`"
        }
        Hint::Assignment => "a wire is driven with `:=`, a register with `<=`, and `==` compares",
        Hint::CurlyQuote => "write a plain `\"`",
        Hint::TypographicDash => "write a plain `-`",
        Hint::StatementOutsideModule => {
            "statements belong inside a `mod`; is there a `}` too many?"
        }
        Hint::MisspeltDeclaration => {
            "a declaration starts with `incoming`, `outgoing`, `wire`, `reg` or `mod`"
        }
        Hint::NameAsIndex => {
            "to index by a signal, write `[dyn i]`; to state a type, write `e : T`"
        }
        Hint::VerilogSlice => "a slice is written `[8..4]`, and leaves out its upper bound",
        Hint::FieldWithoutValue => "each field is given as `name = value`",
        Hint::IfWithoutElse => "an `if` needs a value for when no condition holds",
        Hint::BracedValue => "a value follows `=>` without braces",
        Hint::ArrowBeforeBlock => "a block follows its guard or pattern directly, with no `=>`",
    }
}

fn describe_old_form(form: OldForm) -> &'static str {
    match form {
        OldForm::IfElse => "`if c { ... }`",
        OldForm::ArrowBeforeBlock => "`=>` before a block",
        OldForm::EnumWidth => "`width` on an enum",
        OldForm::Ciso => "`ciso`",
        OldForm::Drop => "`drop`",
    }
}

fn help_for_old_form(form: OldForm) -> &'static str {
    match form {
        OldForm::IfElse => "write `when { case c ... else ... }`",
        OldForm::ArrowBeforeBlock => "remove the `=>`",
        OldForm::EnumWidth => "give the first value the width instead, as in `0w2`",
        OldForm::Ciso => "write `soci`",
        OldForm::Drop => "write `unused`",
    }
}

/// How to say the same in the edition that lacks `form`.
fn help_for_form(form: Form) -> Option<&'static str> {
    let help = match form {
        Form::Semicolon => "remove it",
        Form::Function => "write a module, or name the value with `let`",
        Form::MosiOrMiso => "write `cosi` for `mosi`, and `soci` for `miso`",
        Form::Implicit => "write `incoming`",
        Form::MasterOrSlave => "write `client` for `master`, and `server` for `slave`",
        Form::ArmWithoutKeyword => "write `case` before the pattern",
        Form::ElseAsArgument => "write `dontcare`",
        Form::MethodCall => "use an operator, or a function such as `any(a)`",
        Form::NamedStructLiteral => "write `${ ... }`",

        Form::ImportAfterItem => "move it to the top of the file",
        Form::Export => "remove it: a module of edition 2024 keeps its name in Verilog",
        Form::EnumWithoutWidth => "add one, as in `width 2`",
        Form::VariantWithoutParentheses => "add `()`",
        Form::CosiOrSoci => "write `mosi` for `cosi`, and `miso` for `soci`",
        Form::Unused => "start the signal's name with `_` instead",
        Form::BlockAfterDeclaration => {
            "move its statements into the module, naming the signal for `it`"
        }
        Form::PortWithStorage => "declare the two apart, and drive the port",
        Form::ClientOrServer => "write `master` for `client`, and `slave` for `server`",
        Form::MatchStatement => "drive each signal with a `match` expression",
        Form::When => "write `if c { a } else { b }`",
        Form::ArmWithKeyword(_) => "write `pattern => value;`",
        Form::LiteralPattern => "compare with `==` in an `if`",
        Form::BinaryOperator(SyntaxKind::Plus) => "write `a->add(b)`",
        Form::BinaryOperator(SyntaxKind::Minus) => "write `a->sub(b)`",
        Form::BinaryOperator(SyntaxKind::Amp) => "write `a->and(b)`",
        Form::BinaryOperator(SyntaxKind::Pipe) => "write `a->or(b)`",
        Form::BinaryOperator(SyntaxKind::Caret | SyntaxKind::CaretCaret) => "write `a->xor(b)`",
        Form::PrefixOperator(SyntaxKind::Minus) => "write `a->not()->inc()`",
        Form::PrefixOperator(SyntaxKind::Tilde) => "write `a->not()`",
        Form::ColonAscription => "write `e[T]`",
        Form::DynamicIndex => "write `a->get(i)`",
        Form::UnnamedStructLiteral => "write the struct's name after the `$`",
        Form::EnumerantWithoutValue => "add one, as in `= 0`",
        _ => return None,
    };
    Some(help)
}

fn describe_form(form: Form) -> String {
    let description = match form {
        Form::Semicolon => "a `;`",
        Form::Function => "a `fn` item",
        Form::MosiOrMiso => "a `mosi` or `miso` channel",
        Form::Implicit => "`implicit`",
        Form::MasterOrSlave => "a `master` or `slave` socket",
        Form::ArmWithoutKeyword => "an arm without `case`",
        Form::ElseAsArgument => "`else` as an argument",
        Form::MethodCall => "a method call",
        Form::NamedStructLiteral => "a struct literal with a name",

        Form::ImportAfterItem => "an import after an item",
        Form::Export => "`export`",
        Form::EnumWithoutWidth => "an enum without `width`",
        Form::Annotation => "an annotation",
        Form::VariantWithoutParentheses => "a variant without parentheses",
        Form::CosiOrSoci => "a `cosi` or `soci` channel",
        Form::Unused => "`unused`",
        Form::BlockAfterDeclaration => "a block after a declaration",
        Form::PortWithStorage => "a port that is also a wire or register",
        Form::ClientOrServer => "a `client` or `server` socket",
        Form::Dependson => "`dependson`",
        Form::MatchStatement => "`match` as a statement",
        Form::When => "`when`",
        Form::ArmWithKeyword(keyword) => return format!("a {} arm", quoted(keyword)),
        Form::ArmWithoutArrow => "an arm without `=>`",
        Form::LiteralPattern => "a literal pattern",
        Form::BinaryOperator(operator) | Form::PrefixOperator(operator) => {
            return format!("the operator {}", quoted(operator));
        }
        Form::ColonAscription => "the ascription `e : T`",
        Form::DynamicIndex => "`[dyn i]`",
        Form::Hole => "the hole `?`",
        Form::String => "a string",
        Form::UnnamedStructLiteral => "a struct literal without a name",

        Form::Pub => "`pub`",
        Form::Platform => "`platform`",
        Form::ForClause => "`for`",
        Form::GenericItem => "a generic item",
        Form::GenericArgument => "a generic argument here",
        Form::EnumerantWithPayload => "an enumerant with a payload",
        Form::EnumerantWithoutValue => "an enumerant without a value",
        Form::OutgoingOrIncomingChannel => "an `outgoing` or `incoming` channel",
        Form::ChannelDomain => "a channel's clock domain",
        Form::ForwardOrReverse => "a `forward` or `reverse` socket",
        Form::TristateLine => "a tristate line",
        Form::TristateDriver => "a tristate driver",
        Form::Tap => "`tap`",
        Form::Memory => "`memory`",
        Form::Initial => "`initial`",
        Form::OnBlock => "an `on` block",
        Form::Default => "`default`",
        Form::Async => "`async`",
        Form::Where => "`where`",
        Form::IfWhen => "`if { when ... }`",
        Form::Let => "`let`",
        Form::WideningOperator => "a widening operator",
        Form::WidthArithmetic => "arithmetic in a width",
    };
    description.to_owned()
}

fn describe_expected(expected: Expected) -> String {
    let description = match expected {
        Expected::Token(kind) => return quoted(kind),
        Expected::Either(first, second) => {
            return format!("{} or {}", quoted(first), quoted(second));
        }
        Expected::DriverSymbol => "`:=`, `<=` or `:=:`",

        Expected::Item => "an item, such as `mod` or `struct type`",
        Expected::Statement => "a statement",
        Expected::Declaration => "a declaration",
        Expected::Expression => "an expression",
        Expected::Condition => "a condition",
        Expected::Pattern => "a pattern",
        Expected::Type => "a type",
        Expected::TypeOrNumber => "a type or a number",
        Expected::Number => "a number",
        Expected::Parameter => "a parameter",
        Expected::Field => "a field",
        Expected::MethodOrField => "a method or field",
        Expected::Variant => "a variant",
        Expected::Enumerant => "an enumerant",
        Expected::Channel => "a channel",
        Expected::PortOrChannel => "a port or channel",

        Expected::Name => "a name",
        Expected::AnnotationName => "the name of an annotation",
        Expected::ChannelName => "the name of a channel",
        Expected::FieldName => "the name of a field",
        Expected::InstanceName => "the name of an instance",
        Expected::ItemName => "the name of an item",
        Expected::MemoryName => "the name of a memory",
        Expected::ModuleName => "the name of a module",
        Expected::PackageName => "the name of a package",
        Expected::ParameterName => "the name of a parameter",
        Expected::PlatformName => "the name of a platform",
        Expected::SignalName => "the name of a signal",
        Expected::SocketName => "the name of a socket",
        Expected::SocketDefinitionName => "the name of a socket definition",
        Expected::StructName => "the name of a struct",
    };
    description.to_owned()
}

fn describe_actual(actual: &Actual) -> String {
    match actual {
        Actual::EndOfFile => "the end of the file".to_owned(),
        Actual::String => "a string".to_owned(),
        Actual::Character(character) => describe_character(*character),
        Actual::Keyword(keyword) => format!("the keyword {}", quoted(*keyword)),
        Actual::Symbol(symbol) => quoted(*symbol),
        Actual::Name(text) | Actual::Number(text) if text.len() > MAX_QUOTED_LEN => {
            format!("`{}...`", &text[..MAX_QUOTED_LEN])
        }
        Actual::Name(text) | Actual::Number(text) => format!("`{text}`"),
    }
}

/// Word processors and web pages put in characters that look like plain ones, so those are named.
fn describe_character(character: char) -> String {
    let code = u32::from(character);
    let name = match character {
        '\u{a0}' | '\u{202f}' | '\u{2007}' => "a no-break space",
        '\u{2018}'..='\u{201f}' => "a curly quote",
        '\u{2010}'..='\u{2015}' | '\u{2212}' => "a typographic dash",
        BYTE_ORDER_MARK => "a byte-order mark",
        char::REPLACEMENT_CHARACTER => "a byte that is not valid text",
        _ if character.is_control() => "a control character",
        _ if character.is_whitespace() => "an unusual space",
        _ if is_false_blank(character) => "an invisible character",
        _ if character.is_ascii() => return format!("`{character}`"),
        _ => return format!("`{character}` (U+{code:04X}), which is not ASCII"),
    };
    format!("{name} (U+{code:04X})")
}

/// A keyword or symbol in backticks.
fn quoted(kind: SyntaxKind) -> String {
    format!("`{}`", kind.text().unwrap_or_default())
}
