//! The one table of diagnostics. The manual's page is made from it.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    Error,
    Warning,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
        }
    }
}

macro_rules! codes {
    ($($variant:ident $name:literal $severity:ident $meaning:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Code { $($variant),* }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$variant),*];

            pub fn name(self) -> &'static str {
                match self { $(Code::$variant => $name),* }
            }

            /// The usual severity. `meaning` names the exceptions.
            pub fn severity(self) -> Severity {
                match self { $(Code::$variant => Severity::$severity),* }
            }

            pub fn meaning(self) -> &'static str {
                match self { $(Code::$variant => $meaning),* }
            }
        }
    };
}

codes! {
    SyntaxError "syntax-error" Error "The text fits no rule of the grammar. A statement gets at most one."
    WrongEdition "wrong-edition" Error "A construct that only the other edition has, such as `a + b` in a 2024 file."
    Unsupported "unsupported" Error "A form that parses, but whose meaning is not established. A malformed `@cell` or `@parameter` in a file with no later form is a warning."
    LimitExceeded "limit-exceeded" Error "The input is past one of the [limits](limits.md)."
    InternalError "internal-error" Error "Checking this file ran into a bug in virdant-ls. The server's log has the details."
    UnreadableFile "unreadable-file" Error "A source file or manifest cannot be read."
    BadManifest "bad-manifest" Error "The manifest is not valid TOML, or names an edition that does not exist."
    BadPackageName "bad-package-name" Error "A 2026 file is named after a keyword, so nothing could import it."
    UnresolvedImport "unresolved-import" Error "The folder has no `.vir` file of the imported name."
    DuplicateImport "duplicate-import" Error "A package is imported twice."
    DuplicateName "duplicate-name" Error "A name is declared twice in one scope, or two exported modules share one. For the parameters of a 2026 variant it is a warning."
    UnresolvedName "unresolved-name" Error "There is no package, item, signal or port of this name."
    WrongKind "wrong-kind" Error "The name is of the wrong sort, such as a module used as a type, or its arguments are."
    PrivateAccess "private-access" Error "A path leads to the inside of an instance, or to an item that lacks `pub` in a package that uses it."
    UnknownMember "unknown-member" Error "The type has no such method, field, variant or enumerant."
    TypeMismatch "type-mismatch" Error "A value or pattern does not have the type that its place needs."
    CannotInfer "cannot-infer" Error "Nothing says what type this has. State it: `5w8`, `e[T]` in 2024, `e : T` in 2026."
    LiteralTooWide "literal-too-wide" Error "A number does not fit its width."
    IndexOutOfRange "index-out-of-range" Error "An index or a bound is past the end, or the bounds are in the wrong order."
    ArgumentCount "argument-count" Error "A call, variant or pattern has too many or too few arguments."
    MissingField "missing-field" Error "A struct literal leaves out a field."
    BadEnumValue "bad-enum-value" Error "An enumerant's value is no literal, or is missing where others have one."
    DuplicateEnumValue "duplicate-enum-value" Error "Two enumerants have the same value."
    RecursiveDefinition "recursive-definition" Error "A module, type or function contains itself."
    MissingClock "missing-clock" Error "A register or memory has no `on` clause, and no single clock can stand in."
    UnexpectedClock "unexpected-clock" Error "An `on` stands on a signal that takes none, or names another clock than the memory's."
    NoDriver "no-driver" Error "Nothing drives an output, a wire or an instance's input; in 2024, also a register."
    MultipleDrivers "multiple-drivers" Error "A signal is driven twice. A whole `when` or `match` statement counts as one driver."
    WrongDriverKind "wrong-driver-kind" Error "The driver's symbol does not suit its target: `<=` for registers, `:=` for wires, `#=` for lines."
    NotDrivable "not-drivable" Error "The target gets its value from elsewhere: an input, an instance's output or a binding."
    SocketMismatch "socket-mismatch" Error "The two ends of a `:=:` do not fit."
    NonExhaustiveMatch "non-exhaustive-match" Error "Some value is taken by no arm."
    MisplacedElse "misplaced-else" Error "An `else` arm is not the last."
    MisplacedStatement "misplaced-statement" Error "A statement, clause or `it` stands where it has no meaning."
    CombinationalLoop "combinational-loop" Error "A signal depends on itself, with no register on the way."
    NotConstant "not-constant" Error "An `initial` or `default` value reads a signal."
    BadMemory "bad-memory" Error "A memory's depth is no power of two, its words hold a `Clock`, or its style is unknown."
    BadImage "bad-image" Error "A memory image is too long or has a bad line, or the words are wider than 64 bits or have a generic width."
    PlatformMismatch "platform-mismatch" Error "A module does not fit the platform after its `for`."
    NotReadable "not-readable" Warning "An output, or an instance's input, is read. In 2024 it is an error."
    UnusedSignal "unused-signal" Warning "Nothing reads the signal. To mark that as intended, start its name with `_` in 2024, or write `unused` in 2026."
    UndrivenRegister "undriven-register" Warning "Nothing drives a 2026 register, so it keeps its power-up value."
    UndrivenClock "undriven-clock" Warning "Nothing drives a 2026 `Clock` output that has no `dependson`. It counts as a new clock, but never ticks."
    UnreachableArm "unreachable-arm" Warning "The arms before this one leave no value for it."
    MissingImport "missing-import" Warning "`p::X` is used without `import p`."
    UnfilledHole "unfilled-hole" Warning "A `?` stands for a value that is not written yet."
    CastWidth "cast-width" Warning "A `cast` changes the width, so it drops bits or fills with zeros."
    ImplicitHold "implicit-hold" Warning "An arm leaves out a register that a later arm drives. It holds here, but the original 0.4 compiler lets the later arm act."
    PartialDriver "partial-driver" Warning "A statement drives a wire in only some cases, so it is undefined in the others."
    BitFeedback "bit-feedback" Warning "A signal is computed from its own bits, as in a carry chain. Make sure that no bit depends on itself."
    RedundantDriver "redundant-driver" Warning "`r <= r` does what a register does anyway."
    RedundantUnused "redundant-unused" Warning "A signal is marked `unused` twice."
    DanglingName "dangling-name" Warning "`unused`, `dependson`, or the `on` of a port or wire, names no signal."
    PreferIt "prefer-it" Warning "A block spells out the name that `it` stands for."
    EmptyBlock "empty-block" Warning "A declaration's block holds no statement."
    ShadowedBuiltin "shadowed-builtin" Warning "An item is named like a builtin, so only `p::X` reaches it."
    DocCommentFormat "doc-comment-format" Warning "No space follows `//>` or `//!`."
    OldSyntax "old-syntax" Warning "A 2026 file has an [old spelling](language.md#old-spellings), such as `drop` for `unused`. `virdant-ls fix` rewrites it."
    MissingImage "missing-image" Warning "A memory's image file cannot be read. A build fails on it."
    MemoryAssign "memory-assign" Warning "A memory is written with `:=`, although the write waits for the clock."
    ExtMismatch "ext-mismatch" Warning "An `ext mod` disagrees with the hand-written Verilog module of its name."
}
