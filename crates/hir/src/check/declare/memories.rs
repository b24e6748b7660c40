//! A memory's declaration: its depth, its words, its style and its image.

use virdant_syntax::{
    SyntaxKind,
    ast::{self, AstNode, Declared},
    literal::Number,
};

use super::annotations::string_value;
use crate::{
    Content, Image, Memory, Request, Ty, Width,
    annotations::{Annotation, IMAGE, IMAGE_HEX, IMAGE_INLINE, MEMORY_STYLE},
    check::{
        builder::BodyBuilder, context::Context, messages::memories as messages,
        resolve::TypeResolver, scope::Scope,
    },
    conditions::Condition,
    source_map::NodeInItem,
};

/// The words of an image are held as `u64`.
const MAX_IMAGE_WORD_BITS: i64 = 64;

pub(super) fn memory(
    cx: &mut Context<'_>,
    scope: &Scope,
    builder: &mut BodyBuilder,
    node: &ast::Component,
    word: &Ty,
) -> Memory {
    let mut memory = Memory::default();
    if let Some(address_width) = address_width(cx, scope, node)
        && check_word(cx, node, word)
    {
        memory.image = image(cx, builder, node, &address_width, word);
        memory.address_width = Some(address_width);
    }
    memory.style = style(cx, node);
    memory
}

/// The depth is a number that is a power of two, or is written as `2 ** n`.
fn address_width(cx: &mut Context<'_>, scope: &Scope, node: &ast::Component) -> Option<Width> {
    let written = node.depth()?;
    let mut range = written.item_range();
    let number = written.token(SyntaxKind::Number).and_then(|token| Number::parse(token.text()));
    let Some(Number { value, .. }) = number else {
        cx.report(messages::depth_is_no_literal(range));
        return None;
    };
    let address_width = if node.has(SyntaxKind::Star) {
        if value != 2u8.into() {
            cx.report(messages::base_is_not_two(range));
            return None;
        }
        let exponent = node.exponent()?;
        range = range.cover(exponent.item_range());
        TypeResolver::new(cx, scope).width(&exponent)?
    } else if value.count_ones() == 1 {
        Width::from(value.bits() as i64 - 1)
    } else {
        // A depth that is too large as well gets that message, since it is the greater obstacle.
        let rounded_up = value.bits() as i64;
        if cx.require(range, Condition::AddressWidth(rounded_up.into())) {
            cx.report(messages::depth_is_no_power_of_two(range, 1 << rounded_up));
        }
        return None;
    };
    if cx.require(range, Condition::AddressWidth(address_width.clone())) {
        Some(address_width)
    } else {
        None
    }
}

/// Returns whether a memory can hold words of this type.
fn check_word(cx: &mut Context<'_>, node: &ast::Component, word: &Ty) -> bool {
    let range = node.ty().map_or(node.item_range(), |ty| ty.item_range());
    !word.is_unknown() && cx.require(range, Condition::MemoryWord(word.clone()))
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
}

/// An image with an error has no words, but still makes the memory a table that needs no clock.
fn image(
    cx: &mut Context<'_>,
    builder: &mut BodyBuilder,
    node: &ast::Component,
    address_width: &Width,
    word: &Ty,
) -> Option<Image> {
    for annotation in node.annotations() {
        let Some(form) = ImageForm::of(&annotation) else { continue };
        let words = read_image(cx, &annotation, form, word).unwrap_or_else(|error| {
            cx.report(messages::bad_image(&annotation, error));
            Vec::new()
        });
        let address_width = address_width.clone();
        cx.require(
            annotation.item_range(),
            Condition::ImageFits { words: words.len(), address_width },
        );
        return Some(Image { source: builder.source(annotation.item_range()), words });
    }
    None
}

fn read_image(
    cx: &mut Context<'_>,
    annotation: &ast::Annotation,
    form: ImageForm,
    word: &Ty,
) -> Result<Vec<u64>, ImageError> {
    let Some(bits @ 1..=MAX_IMAGE_WORD_BITS) = cx.layouts.bits(word).map(i64::from) else {
        return Err(ImageError::UnsuitableWords);
    };
    let argument = only_string(annotation).ok_or(ImageError::NotOneString)?;
    let mut words = match form {
        ImageForm::Inline => words_of_bytes(&argument, bits),
        ImageForm::BinaryFile => read_file(cx, &argument, Request::Bytes, bits)?,
        ImageForm::HexFile => read_file(cx, &argument, Request::Text, bits)?,
    };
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
