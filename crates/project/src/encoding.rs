//! The encodings in which people save text: UTF-8, UTF-16 and Windows-1252.

use std::io;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use virdant_syntax::SyntaxKind;

const BYTE_ORDER_MARK: &str = "\u{feff}";

/// How a file's bytes spell its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding {
    charset: &'static encoding_rs::Encoding,
    has_byte_order_mark: bool,
}

impl Encoding {
    /// Gives some text for any bytes. It has no byte-order mark, as an editor's buffer has none.
    pub fn decode(bytes: &[u8]) -> (String, Encoding) {
        let (mut charset, mark_length) = match encoding_rs::Encoding::for_bom(bytes) {
            Some(marked) => marked,
            None => (guess_charset(bytes), 0),
        };
        let bytes = &bytes[mark_length..];
        let text = if charset != UTF_8 {
            let (text, _had_errors) = charset.decode_without_bom_handling(bytes);
            text.into_owned()
        } else if let Ok(text) = str::from_utf8(bytes) {
            text.to_owned()
        } else {
            // It is not valid UTF-8, so at least a part of it is in the legacy encoding.
            charset = WINDOWS_1252;
            decode_mixed(bytes)
        };
        (text, Encoding { charset, has_byte_order_mark: mark_length > 0 })
    }

    /// Undoes [`Encoding::decode`], unless the file mixed encodings or was damaged. So before
    /// writing a file back, check that its old text encodes to its old bytes.
    pub fn encode(self, text: &str) -> Vec<u8> {
        let mark = if self.has_byte_order_mark { BYTE_ORDER_MARK } else { "" };
        // encoding_rs reads UTF-16, but does not write it.
        let utf16 = mark.encode_utf16().chain(text.encode_utf16());
        if self.charset == UTF_16LE {
            utf16.flat_map(u16::to_le_bytes).collect()
        } else if self.charset == UTF_16BE {
            utf16.flat_map(u16::to_be_bytes).collect()
        } else {
            let (bytes, ..) = self.charset.encode(text);
            [mark.as_bytes(), &bytes].concat()
        }
    }
}

/// Fails if the decoded `text` of a source is really binary data, such as an image or an archive.
///
/// The evidence is characters such as NUL, which [`is_sign_of_binary`] lists. They count only
/// outside comments and strings, where each is a syntax error, so no valid source is ever refused.
/// A file with just a few is not refused either, since those are better reported one by one.
pub fn require_text(text: &str) -> io::Result<()> {
    const SAMPLED_BYTES: usize = 8192;
    let sample = &text[..text.floor_char_boundary(SAMPLED_BYTES)];
    // In random bytes, about one character in nine is such a sign.
    let enough_signs = (sample.len() / 200).max(4);
    // This runs at every keystroke, so the cheapest test comes first, and the lexer last.
    let is_plain_ascii = |byte: &u8| matches!(byte, b'\t'..=b'\r' | b' '..=b'~');
    if sample.bytes().filter(is_plain_ascii).count() == sample.len() {
        return Ok(());
    }
    if sample.matches(is_sign_of_binary).count() < enough_signs {
        return Ok(());
    }
    let mut signs = 0;
    for (kind, range) in virdant_syntax::tokenize(sample) {
        if kind == SyntaxKind::UnknownChar && sample[range].starts_with(is_sign_of_binary) {
            signs += 1;
        }
    }
    if signs < enough_signs {
        return Ok(());
    }
    Err(io::Error::new(io::ErrorKind::InvalidData, "it is binary, and not text in UTF-8 or UTF-16"))
}

/// A control character, what stands for invalid UTF-16, or the byte `ff` that fills a flash image.
fn is_sign_of_binary(character: char) -> bool {
    (character.is_control() && !character.is_whitespace())
        || character == char::REPLACEMENT_CHARACTER
        || character == '\u{ff}'
}

/// Reads as UTF-8 what is valid UTF-8, and the other bytes as Windows-1252.
fn decode_mixed(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        let (legacy, _had_errors) = WINDOWS_1252.decode_without_bom_handling(chunk.invalid());
        text.push_str(&legacy);
    }
    text
}

/// For a file with no byte-order mark. Source code is mostly ASCII, so in UTF-16 every other byte
/// is zero: `m` is `6d 00` in little-endian order, and `00 6d` in big-endian order.
fn guess_charset(bytes: &[u8]) -> &'static encoding_rs::Encoding {
    const SAMPLED_PAIRS: usize = 256;
    let pairs = bytes.chunks_exact(2).take(SAMPLED_PAIRS);
    let half = pairs.len() / 2;
    let first_is_mostly_zero = pairs.clone().filter(|pair| pair[0] == 0).count() > half;
    let second_is_mostly_zero = pairs.filter(|pair| pair[1] == 0).count() > half;
    match (first_is_mostly_zero, second_is_mostly_zero) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ => UTF_8,
    }
}
