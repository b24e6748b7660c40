//! Converts between byte offsets and LSP's positions in UTF-16.
//!
//! The server has its own conversion. The tests do not use that, so that they can catch its faults.

use serde_json::{Value, json};

use super::{elements, number, string};

/// The `Position` just after `text`.
pub(crate) fn position_after(text: &str) -> Value {
    let last_line = text.rsplit('\n').next().unwrap();
    json!({ "line": text.matches('\n').count(), "character": last_line.encode_utf16().count() })
}

/// The byte offset of a `Position`.
fn offset_of(text: &str, position: &Value) -> usize {
    let lines_before = text.split_inclusive('\n').take(number(&position["line"]));
    let line_start: usize = lines_before.map(str::len).sum();
    let column = number(&position["character"]);
    let units_before: Vec<u16> = text[line_start..].encode_utf16().take(column).collect();
    line_start + String::from_utf16(&units_before).unwrap().len()
}

/// The part of `text` that a `Range` covers.
pub(crate) fn text_in<'a>(text: &'a str, range: &Value) -> &'a str {
    &text[offset_of(text, &range["start"])..offset_of(text, &range["end"])]
}

/// `text` after an array of `TextEdit`s, which must not overlap.
pub(crate) fn apply_edits(text: &str, edits: &Value) -> String {
    let mut replacements = Vec::new();
    for edit in elements(edits) {
        let start = offset_of(text, &edit["range"]["start"]);
        let end = offset_of(text, &edit["range"]["end"]);
        replacements.push((start..end, string(&edit["newText"])));
    }
    replacements.sort_by_key(|(range, _)| (range.start, range.end));

    let mut result = String::new();
    let mut copied_up_to = 0;
    for (range, new_text) in replacements {
        assert!(copied_up_to <= range.start, "edits overlap: {edits}");
        result.push_str(&text[copied_up_to..range.start]);
        result.push_str(new_text);
        copied_up_to = range.end;
    }
    result + &text[copied_up_to..]
}
