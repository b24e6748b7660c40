//! A memory's declaration: its depth, its words, its style and its image.

use virdant_syntax::{
    SyntaxKind,
    ast::{self, AstNode, Declared},
    literal::Number,
};

use super::annotations::string_value;
use crate::{
    Content, Image, Memory, Request, Ty,
    annotations::{Annotation, IMAGE, IMAGE_HEX, IMAGE_INLINE, MEMORY_STYLE},
    check::{builder::BodyBuilder, context::Context, messages::memories as messages},
    conditions::Condition,
    source_map::NodeInItem,
};

/// Verilog tools count a memory's words in a signed 32-bit integer.
const MAX_WORDS: u32 = 1 << 30;

/// The words of an image are held as `u64`.
const MAX_IMAGE_WORD_BITS: i64 = 64;

pub(super) fn memory(
    cx: &mut Context<'_>,
    builder: &mut BodyBuilder,
    node: &ast::Component,
    word: &Ty,
) -> Memory {
    let mut memory = Memory::default();
    if let Some(depth) = depth(cx, node)
        && check_word(cx, node, word)
    {
        memory.depth = Some(depth);
        memory.image = image(cx, builder, node, depth, word);
    }
    memory.style = style(cx, node);
    memory
}

fn depth(cx: &mut Context<'_>, node: &ast::Component) -> Option<u32> {
    let written = node.depth()?;
    let range = written.item_range();
    let number = written.token(SyntaxKind::Number).and_then(|token| Number::parse(token.text()));
    let Some(number) = number else {
        cx.report(messages::depth_is_no_literal(range));
        return None;
    };
    let Ok(depth @ ..=MAX_WORDS) = u32::try_from(number.value) else {
        cx.report(messages::too_deep(range, MAX_WORDS));
        return None;
    };
    if !depth.is_power_of_two() {
        cx.report(messages::depth_is_no_power_of_two(range, depth));
        return None;
    }
    Some(depth)
}

/// Returns whether a memory can hold words of this type.
fn check_word(cx: &mut Context<'_>, node: &ast::Component, word: &Ty) -> bool {
    let range = node.ty().map_or(node.item_range(), |ty| ty.item_range());
    match word {
        Ty::Word(width) => cx.require(range, Condition::MemoryWord(width.clone())),
        Ty::Unknown => false,
        _ => {
            cx.report(messages::holds_no_words(cx, range, word));
            false
        }
    }
}

/// The value of Verilog's `ram_style` attribute.
fn style(cx: &mut Context<'_>, node: &ast::Component) -> Option<&'static str> {
    let annotation = MEMORY_STYLE.uses_on(node.syntax()).next()?;
    match only_string(&annotation).as_deref() {
        Some(b"block") => Some("block"),
        Some(b"ff") => Some("logic"),
        _ => {
            cx.report(messages::unknown_style(annotation.item_range()));
            None
        }
    }
}

#[derive(Clone, Copy)]
enum ImageForm {
    /// `@image("file")`: the bytes of a file.
    BinaryFile,
    /// `@image_hex("file")`: a text file with one word on each line.
    HexFile,
    /// `@image_inline("bytes")`: the bytes of the string itself.
    Inline,
}

impl ImageForm {
    fn of(annotation: &ast::Annotation) -> Option<ImageForm> {
        match Annotation::of(annotation)? {
            known if *known == IMAGE => Some(ImageForm::BinaryFile),
            known if *known == IMAGE_HEX => Some(ImageForm::HexFile),
            known if *known == IMAGE_INLINE => Some(ImageForm::Inline),
            _ => None,
        }
    }
}

/// Why an image has no words.
pub(in crate::check) enum ImageError {
    UnsuitableWords,
    NotOneString,
    Unreadable { file: String, reason: String },
    BadLine { file: String, line: usize },
    TooLong { words: usize, depth: u32 },
}

/// An image with an error has no words, but still makes the memory a table that needs no clock.
fn image(
    cx: &mut Context<'_>,
    builder: &mut BodyBuilder,
    node: &ast::Component,
    depth: u32,
    word: &Ty,
) -> Option<Image> {
    for annotation in node.annotations() {
        let Some(form) = ImageForm::of(&annotation) else { continue };
        let words = read_image(cx, &annotation, form, word, depth).unwrap_or_else(|error| {
            cx.report(messages::bad_image(&annotation, error));
            Vec::new()
        });
        return Some(Image { source: builder.source(annotation.item_range()), words });
    }
    None
}

fn read_image(
    cx: &Context<'_>,
    annotation: &ast::Annotation,
    form: ImageForm,
    word: &Ty,
    depth: u32,
) -> Result<Vec<u64>, ImageError> {
    let Ty::Word(width) = word else { return Err(ImageError::UnsuitableWords) };
    let Some(bits @ ..=MAX_IMAGE_WORD_BITS) = width.constant() else {
        return Err(ImageError::UnsuitableWords);
    };
    let argument = only_string(annotation).ok_or(ImageError::NotOneString)?;
    let mut words = match form {
        ImageForm::Inline => words_of_bytes(&argument, bits),
        ImageForm::BinaryFile => read_file(cx, &argument, Request::Bytes, bits)?,
        ImageForm::HexFile => read_file(cx, &argument, Request::Text, bits)?,
    };
    if words.len() > depth as usize {
        return Err(ImageError::TooLong { words: words.len(), depth });
    }
    let mask = u64::MAX >> (MAX_IMAGE_WORD_BITS - bits);
    for word in &mut words {
        *word &= mask;
    }
    Ok(words)
}

/// `name` counts from the root of the project.
fn read_file(
    cx: &Context<'_>,
    name: &[u8],
    request: fn(std::path::PathBuf) -> Request,
    bits: i64,
) -> Result<Vec<u64>, ImageError> {
    let file = String::from_utf8_lossy(name).into_owned();
    let Some(root) = &cx.file.folder(cx.db).config(cx.db).root else {
        return Err(ImageError::Unreadable { file, reason: "this source is in no folder".into() });
    };
    match cx.db.load(request(root.join(&file))) {
        Content::Bytes(bytes) => Ok(words_of_bytes(bytes, bits)),
        Content::Text(text) => words_of_hex(text, &file),
        Content::Unreadable(reason) => Err(ImageError::Unreadable { file, reason: reason.clone() }),
        Content::Paths(_) => Err(ImageError::Unreadable { file, reason: "it is a folder".into() }),
    }
}

/// The first byte of each word is its highest.
fn words_of_bytes(bytes: &[u8], bits: i64) -> Vec<u64> {
    let mut words = Vec::new();
    for group in bytes.chunks((bits as usize).div_ceil(8)) {
        let mut word = 0;
        for &byte in group {
            word = word << 8 | u64::from(byte);
        }
        words.push(word);
    }
    words
}

/// There is one word on each line. Empty lines and `//` comments are skipped.
fn words_of_hex(text: &str, file: &str) -> Result<Vec<u64>, ImageError> {
    let mut words = Vec::new();
    for (index, line) in text.lines().map(str::trim).enumerate() {
        if line.is_empty() || line.starts_with("//") {
            continue;
        }
        match hex_word(line) {
            Some(word) => words.push(word),
            None => return Err(ImageError::BadLine { file: file.to_owned(), line: index + 1 }),
        }
    }
    Ok(words)
}

/// The low 64 bits of a hex number, which may have `_` between its digits.
fn hex_word(text: &str) -> Option<u64> {
    let mut word = None;
    for character in text.chars().filter(|&character| character != '_') {
        let digit = u64::from(character.to_digit(16)?);
        word = Some(word.unwrap_or(0) << 4 | digit);
    }
    word
}

fn only_string(annotation: &ast::Annotation) -> Option<Vec<u8>> {
    let [only] = &annotation.args()[..] else { return None };
    string_value(only)
}
