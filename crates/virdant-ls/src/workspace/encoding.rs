//! Text as people save it.

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

const MARK: &str = "\u{feff}";

/// How a file's bytes spell its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Encoding {
    charset: &'static encoding_rs::Encoding,
    has_mark: bool,
}

impl Encoding {
    /// Any bytes give some text. It has no byte-order mark, just as an editor's buffer has none.
    pub(crate) fn decode(bytes: &[u8]) -> (String, Encoding) {
        let (charset, mark) =
            encoding_rs::Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
        let (bytes, mut encoding) = (&bytes[mark..], Encoding { charset, has_mark: mark > 0 });
        if charset != UTF_8 {
            return (charset.decode_without_bom_handling(bytes).0.into_owned(), encoding);
        }
        if let Ok(text) = str::from_utf8(bytes) {
            return (text.to_owned(), encoding);
        }
        encoding.charset = WINDOWS_1252;
        let mut text = String::with_capacity(bytes.len());
        for chunk in bytes.utf8_chunks() {
            text.push_str(chunk.valid());
            text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
        }
        (text, encoding)
    }

    /// Undoes [`Encoding::decode`], unless the file mixed encodings or was damaged. Compare before relying on it.
    pub(crate) fn encode(self, text: &str) -> Vec<u8> {
        let mark = if self.has_mark { MARK } else { "" };
        let units = mark.encode_utf16().chain(text.encode_utf16());
        if self.charset == UTF_16LE {
            units.flat_map(u16::to_le_bytes).collect()
        } else if self.charset == UTF_16BE {
            units.flat_map(u16::to_be_bytes).collect()
        } else {
            [mark.as_bytes(), &self.charset.encode(text).0].concat()
        }
    }
}

/// Source code is mostly ASCII, so in UTF-16 every other byte is zero.
fn guess(bytes: &[u8]) -> &'static encoding_rs::Encoding {
    let pairs = || bytes.chunks_exact(2).take(256);
    let is_mostly_zero =
        |half: usize| 2 * pairs().filter(|pair| pair[half] == 0).count() > pairs().count();
    match (is_mostly_zero(0), is_mostly_zero(1)) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ => UTF_8,
    }
}
