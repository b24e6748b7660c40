//! Cuts a stream into JSON messages. A bad frame costs one error, and the frames after it are read as usual.

use std::io::{self, BufRead, Read};

use serde_json::Value;

/// In bytes. There is room for the largest source file, escaped.
pub const MAX_MESSAGE_SIZE: u64 = 64 << 20;
const MAX_HEADER_LINE: u64 = 8 << 10;
const LENGTH_HEADER: &[u8] = b"content-length:";

/// The next message, or what is wrong with its frame. `None` at the end of input.
pub fn read_message(input: &mut impl BufRead) -> Option<Result<Value, String>> {
    let Some(length) = read_headers(input)? else {
        return Some(Err("the message has no valid Content-Length header".to_owned()));
    };
    let mut body = input.take(length);
    if length > MAX_MESSAGE_SIZE {
        // The body may never come, so the answer does not wait for it. `read_headers` skips it as noise.
        return Some(Err(format!(
            "the message is larger than the limit of {} MiB",
            MAX_MESSAGE_SIZE >> 20
        )));
    }
    let mut bytes = Vec::with_capacity(length as usize);
    (body.read_to_end(&mut bytes).ok()? as u64 == length).then(|| parse(&bytes))
}

/// Reads up to the blank line, and gives the length that the headers state.
fn read_headers(input: &mut impl BufRead) -> Option<Option<u64>> {
    let (mut length, mut has_content, mut line) = (None, false, Vec::new());
    loop {
        if input.take(MAX_HEADER_LINE).read_until(b'\n', &mut line).ok()? == 0 {
            return None;
        }
        if !line.ends_with(b"\n") {
            // Noise, though a header may start at its end.
            line.drain(..line.len().saturating_sub(64));
            has_content = true;
            continue;
        }
        if line.trim_ascii().is_empty() && has_content {
            return Some(length);
        }
        has_content |= !line.trim_ascii().is_empty();
        // After a wrong length, the rest of that body stands in front of the next header.
        if let Some(at) = line
            .windows(LENGTH_HEADER.len())
            .rposition(|word| word.eq_ignore_ascii_case(LENGTH_HEADER))
        {
            length = str::from_utf8(line[at + LENGTH_HEADER.len()..].trim_ascii())
                .ok()
                .and_then(|n| n.parse().ok());
        }
        line.clear();
    }
}

fn parse(bytes: &[u8]) -> Result<Value, String> {
    serde_json::from_slice(bytes)
        .or_else(|_| {
            serde_json::from_str(&replace_lone_surrogates(&String::from_utf8_lossy(bytes)))
        })
        .map_err(|error| format!("the message is not JSON: {error}"))
}

/// Editors that hold text as UTF-16 can send half a character. U+FFFD is as long, so positions stay right.
fn replace_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::with_capacity(json.len()), json);
    while let Some(at) = rest.find('\\') {
        mended.push_str(&rest[..at]);
        rest = &rest[at..];
        let (length, is_lone) = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => (12, false),
            (Some(0xd800..0xe000), _) => (6, true),
            _ => (if rest.starts_with("\\\\") { 2 } else { 1 }, false),
        };
        mended.push_str(if is_lone { "\\ufffd" } else { &rest[..length] });
        rest = &rest[length..];
    }
    mended + rest
}

pub fn write_message(
    output: &mut impl io::Write,
    message: &impl serde::Serialize,
) -> io::Result<()> {
    let body = serde_json::to_vec(message)?;
    output.write_all(
        &[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), &body].concat(),
    )?;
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
            assert_eq!(
                messages(&format!("{bad}{}", frame("7"))),
                [None, Some(json!(7))],
                "{bad:.40}"
            );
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
