//! Cuts a stream into JSON messages. A bad frame costs one error, and the frames after it are read
//! as usual.
//!
//! The fuzzer includes this file by its path, so it must use nothing else of this crate.

use std::io::{self, BufRead, Read};

use serde_json::Value;

/// In bytes. There is room for the largest source file, escaped.
pub const MAX_MESSAGE_SIZE: u64 = 64 << 20;
const MAX_HEADER_LINE: u64 = 8 << 10;
/// How much of an overlong line is kept, in case a header starts near its end.
const KEPT_OF_OVERLONG_LINE: usize = 64;
const LENGTH_HEADER: &[u8] = b"content-length:";

/// The next message, or what is wrong with its frame. `None` at the end of input.
pub fn read_message(input: &mut impl BufRead) -> Option<Result<Value, String>> {
    let headers = read_headers(input)?;
    let Some(length) = headers.content_length else {
        return Some(Err("the message has no valid Content-Length header".to_owned()));
    };
    if length > MAX_MESSAGE_SIZE {
        // The body may never come, so we do not wait for it. If it does, the next call of
        // `read_headers` skips it.
        let limit = MAX_MESSAGE_SIZE >> 20;
        return Some(Err(format!("the message is larger than the limit of {limit} MiB")));
    }
    let mut body = Vec::with_capacity(length as usize);
    input.take(length).read_to_end(&mut body).ok()?;
    if (body.len() as u64) < length {
        return None;
    }
    Some(parse(&body))
}

struct Headers {
    content_length: Option<u64>,
}

/// Reads up to the blank line that ends the headers, and skips all that is no header. `None` at the
/// end of input.
fn read_headers(input: &mut impl BufRead) -> Option<Headers> {
    let mut headers = Headers { content_length: None };
    // Blank lines before the headers do not end them.
    let mut has_begun = false;
    let mut line = Vec::new();
    loop {
        if input.take(MAX_HEADER_LINE).read_until(b'\n', &mut line).ok()? == 0 {
            return None;
        }
        if !line.ends_with(b"\n") {
            line.drain(..line.len().saturating_sub(KEPT_OF_OVERLONG_LINE));
            has_begun = true;
            continue;
        }
        if !line.trim_ascii().is_empty() {
            has_begun = true;
        } else if has_begun {
            return Some(headers);
        }
        if let Some(value) = length_header_value(&line) {
            headers.content_length = str::from_utf8(value).ok().and_then(|text| text.parse().ok());
        }
        line.clear();
    }
}

/// The header need not start the line. After a length that was too short, the rest of that body
/// stands in front of it, as in `2]Content-Length: 7`.
fn length_header_value(line: &[u8]) -> Option<&[u8]> {
    let mut windows = line.windows(LENGTH_HEADER.len());
    let start = windows.rposition(|window| window.eq_ignore_ascii_case(LENGTH_HEADER))?;
    Some(line[start + LENGTH_HEADER.len()..].trim_ascii())
}

fn parse(body: &[u8]) -> Result<Value, String> {
    if let Ok(message) = serde_json::from_slice(body) {
        return Ok(message);
    }
    let repaired = replace_lone_surrogates(&String::from_utf8_lossy(body));
    serde_json::from_str(&repaired).map_err(|error| format!("the message is not JSON: {error}"))
}

/// An editor that holds text as UTF-16 can send half a character, such as `\ud83d`, which
/// serde_json refuses. It becomes U+FFFD. That is one unit long too, so positions stay right.
fn replace_lone_surrogates(json: &str) -> String {
    const ESCAPE_LENGTH: usize = r"\ud83d".len();
    let mut repaired = String::with_capacity(json.len());
    let mut rest = json;
    while let Some(backslash) = rest.find('\\') {
        repaired.push_str(&rest[..backslash]);
        rest = &rest[backslash..];
        let first = escaped_unit(rest);
        let second = rest.get(ESCAPE_LENGTH..).and_then(escaped_unit);
        let length_to_keep = match (first, second) {
            // A high surrogate and then a low one make a whole character.
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => 2 * ESCAPE_LENGTH,
            (Some(0xd800..0xe000), _) => {
                repaired.push_str(r"\ufffd");
                rest = &rest[ESCAPE_LENGTH..];
                continue;
            }
            // The second backslash of `\\` starts no escape.
            _ if rest.starts_with(r"\\") => 2,
            _ => 1,
        };
        repaired.push_str(&rest[..length_to_keep]);
        rest = &rest[length_to_keep..];
    }
    repaired + rest
}

/// The UTF-16 unit of the `\uXXXX` that `text` starts with.
fn escaped_unit(text: &str) -> Option<u16> {
    let digits = text.strip_prefix(r"\u")?.get(..4)?;
    u16::from_str_radix(digits, 16).ok()
}

pub fn write_message(
    output: &mut impl io::Write,
    message: &impl serde::Serialize,
) -> io::Result<()> {
    let body = serde_json::to_vec(message)?;
    let header = format!("Content-Length: {}\r\n\r\n", body.len());
    output.write_all(&[header.as_bytes(), &body].concat())?;
    output.flush()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn frame(body: &str) -> String {
        format!("Content-Length: {}\r\n\r\n{body}", body.len())
    }

    fn messages(stream: &str) -> Vec<Option<Value>> {
        let mut input = stream.as_bytes();
        std::iter::from_fn(|| read_message(&mut input)).map(Result::ok).collect()
    }

    #[test]
    fn a_bad_frame_costs_one_error() {
        let too_large =
            format!("Content-Length: {}\r\n\r\n{}", MAX_MESSAGE_SIZE + 1, "x".repeat(8185));
        let bad_frames = [
            "Content-Length: x\r\n\r\n{}",
            "Accept: all\r\n\r\n",
            "Content-Length: 2\r\n\r\n[1, 2]",
            &frame("{"),
            &too_large,
        ];
        for bad in bad_frames {
            let stream = format!("{bad}{}", frame("7"));
            assert_eq!(messages(&stream), [None, Some(json!(7))], "{bad:.40}");
        }
    }

    #[test]
    fn headers_may_vary() {
        assert_eq!(messages("\r\ncontent-length:1\nContent-Type: x\n\n7"), [Some(json!(7))]);
    }

    #[test]
    fn a_cut_off_frame_ends_the_input() {
        assert_eq!(messages("Content-Length: 9\r\n\r\n7"), []);
    }

    #[test]
    fn half_a_character_is_replaced() {
        let text = r#""\ud83d \ude00 \ud83d\ude00 \\ud83d""#;
        assert_eq!(messages(&frame(text)), [Some(json!("\u{fffd} \u{fffd} 😀 \\ud83d"))]);
    }
}
