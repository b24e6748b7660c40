//! Memories: their declarations, images and addresses.

use virdant_syntax::{
    SyntaxKind, TextRange,
    ast::{self, AstNode, Declared},
    literal::Number,
};

use super::{
    Checker,
    annotations::{annotated, string_value},
};
use crate::{
    Code, ComponentKind, Content, ExprId, ExprKind, Memory, Name, Request, SignalId, SignalKind,
    Ty,
    conditions::Condition,
    diagnostic::{Problem, counted},
};

/// Verilog tools count a memory's words in a signed 32-bit integer.
const MAX_DEPTH: u32 = 1 << 30;

impl Checker<'_> {
    pub(super) fn declare_memory(
        &mut self,
        node: &ast::Component,
        name: &Name,
    ) -> (ComponentKind, Ty) {
        let written = self.resolve_type(node.ty());
        let depth = node.depth().and_then(|depth| self.memory_depth(&depth));
        let type_range = node.ty().map_or(node.range(), |ty| ty.range());
        let is_sound = depth.is_some()
            && match &written {
                Ty::Word(width) => self.require(type_range, Condition::MemoryWord(width.clone())),
                Ty::Unknown => false,
                other => {
                    self.error(
                        Code::BadMemory,
                        type_range,
                        format!("a memory holds words, and `{}` is none", self.show(other)),
                    );
                    false
                }
            };
        let ty = if is_sound { written } else { Ty::Unknown };
        let depth = depth.filter(|_| is_sound);
        let memory = Memory {
            depth,
            image: depth.and_then(|depth| self.image(node, depth, &ty)),
            style: self.memory_style(node),
        };
        let signal = self.add_signal(name.clone(), ty.clone(), SignalKind::Memory);
        self.body.signals[signal.index()].is_excused = !is_sound;
        (ComponentKind::Memory(Box::new(memory)), ty)
    }

    fn memory_depth(&mut self, depth: &ast::Expr) -> Option<u32> {
        let number = depth.token(SyntaxKind::Number).and_then(|token| Number::parse(token.text()));
        let message = match number.map(|number| u32::try_from(number.value)) {
            None => "a memory's depth must be a literal number".to_owned(),
            Some(Ok(depth @ ..=MAX_DEPTH)) if depth.is_power_of_two() => return Some(depth),
            Some(Ok(depth @ ..=MAX_DEPTH)) => {
                format!(
                    "a memory's depth must be a power of two, such as {}",
                    depth.next_power_of_two()
                )
            }
            Some(_) => format!("a memory can hold at most {MAX_DEPTH} words"),
        };
        self.error(Code::BadMemory, depth.range(), message);
        None
    }

    fn memory_style(&mut self, node: &ast::Component) -> Option<&'static str> {
        let annotation = annotated(node, "memory_style").next()?;
        match only_string(&annotation).as_deref() {
            Some(b"block") => Some("block"),
            Some(b"ff") => Some("logic"),
            _ => {
                self.error(
                    Code::BadMemory,
                    annotation.range(),
                    "a memory's style is \"block\" or \"ff\"",
                );
                None
            }
        }
    }

    fn image(
        &mut self,
        node: &ast::Component,
        depth: u32,
        word: &Ty,
    ) -> Option<(TextRange, Vec<u64>)> {
        let (annotation, form) = node.annotations().find_map(|annotation| {
            let form = ["image", "image_inline", "image_hex"]
                .into_iter()
                .find(|form| annotation.name().is_some_and(|name| name.text() == *form))?;
            Some((annotation, form))
        })?;
        let range = annotation.range();
        let words = self.read_image(&annotation, form, word).and_then(|words| match words.len() {
            count if count > depth as usize => Err(bad_image(
                range,
                format!("this image has {}, but the memory holds {depth}", counted(count, "word")),
            )),
            _ => Ok(words),
        });
        Some((range, words.map_err(|problem| self.report(problem)).unwrap_or_default()))
    }

    fn read_image(
        &self,
        annotation: &ast::Annotation,
        form: &str,
        word: &Ty,
    ) -> Result<Vec<u64>, Problem> {
        let range = annotation.range();
        let width = if let Ty::Word(width) = word { width.constant() } else { None };
        let width = width.filter(|width| *width <= 64).ok_or_else(|| {
            bad_image(range, "an image needs words of a fixed width, of at most 64 bits".into())
        })?;
        let argument = only_string(annotation)
            .ok_or_else(|| bad_image(range, format!("`@{form}` takes one string")))?;
        let from_bytes = |bytes: &[u8]| {
            bytes
                .chunks((width as usize).div_ceil(8))
                .map(|group| group.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)))
                .collect()
        };
        let words: Vec<u64> = match form {
            "image_inline" => from_bytes(&argument),
            _ => {
                let name = String::from_utf8_lossy(&argument);
                let missing = |why: &str| {
                    Problem::new(
                        Code::MissingImage,
                        range,
                        format!("cannot read the image {name:?}: {why}"),
                    )
                };
                let root = self
                    .file
                    .folder(self.db)
                    .config(self.db)
                    .root
                    .as_ref()
                    .ok_or_else(|| missing("this source is in no folder"))?;
                let request = if form == "image" { Request::Bytes } else { Request::Text };
                match self.db.load(request(root.join(&*name))) {
                    Content::Bytes(bytes) => from_bytes(bytes),
                    Content::Text(text) => from_hex(text).map_err(|line| {
                        bad_image(range, format!("line {line} of {name:?} is not a hex number"))
                    })?,
                    Content::Unreadable(why) => return Err(missing(why)),
                    Content::Paths(_) => return Err(missing("it is a folder")),
                }
            }
        };
        Ok(words.into_iter().map(|word| word & (u64::MAX >> (64 - width))).collect())
    }

    /// The address in `m[dyn i]` or `m[3]`.
    pub(super) fn address(&mut self, memory: SignalId, node: &ast::Index) -> ExprId {
        let depth = match &self.body[self.body[memory].component].kind {
            ComponentKind::Memory(memory) => memory.depth,
            _ => None,
        };
        let ty = depth.map_or(Ty::Unknown, |depth| Ty::word(depth.ilog2()));
        if node.has(SyntaxKind::DynKw) {
            return self.check(node.dynamic(), &ty);
        }
        if node.has(SyntaxKind::DotDot) {
            self.error(
                Code::WrongKind,
                node.range(),
                "a memory is read and written one word at a time, not by slices",
            );
            return self.unknown();
        }
        let Some((bound, depth)) = node.bounds().next().zip(depth) else { return self.unknown() };
        let Some(index) = self.resolve_width(&bound) else { return self.unknown() };
        self.require(
            bound.range(),
            Condition::Index { index: index.clone(), count: i64::from(depth).into(), noun: "word" },
        );
        self.add(ExprKind::Nat(index), ty)
    }
}

fn bad_image(range: TextRange, message: String) -> Problem {
    Problem::new(Code::BadImage, range, message)
}

fn only_string(annotation: &ast::Annotation) -> Option<Vec<u8>> {
    let [only] = &annotation.args()[..] else { return None };
    string_value(only)
}

/// One word a line, cut to 64 bits. The error is the number of a bad line.
fn from_hex(text: &str) -> Result<Vec<u64>, usize> {
    let lines = text
        .lines()
        .map(str::trim)
        .zip(1..)
        .filter(|(line, _)| !line.is_empty() && !line.starts_with("//"));
    let word = |line: &str| {
        let mut digits = line.chars().filter(|c| *c != '_').map(|c| c.to_digit(16).map(u64::from));
        let first = digits.next()??;
        digits.try_fold(first, |word, digit| Some(word << 4 | digit?))
    };
    lines.map(|(line, number)| word(line).ok_or(number)).collect()
}
