//! Reads and builds the JSON of messages. An accessor panics on a value of the wrong type.

use std::path::PathBuf;

use serde_json::Value;
use tower_lsp::lsp_types::Url;

/// Whether a message answers a request. The others are requests and notifications.
pub(crate) fn is_reply(message: &Value) -> bool {
    message.get("method").is_none()
}

/// The elements of a value that must be an array.
#[track_caller]
pub(crate) fn elements(value: &Value) -> &[Value] {
    match value {
        Value::Array(elements) => elements,
        _ => panic!("expected an array, but got {value}"),
    }
}

/// The text of a value that must be a string.
#[track_caller]
pub(crate) fn string(value: &Value) -> &str {
    match value {
        Value::String(text) => text,
        _ => panic!("expected a string, but got {value}"),
    }
}

/// A value that must be a whole number, and not negative.
#[track_caller]
pub(crate) fn number(value: &Value) -> usize {
    match value.as_u64() {
        Some(number) => number as usize,
        None => panic!("expected a number, but got {value}"),
    }
}

/// The path of a value that must be a `file:` URI.
pub(crate) fn path_of(uri: &Value) -> PathBuf {
    Url::parse(string(uri)).unwrap().to_file_path().unwrap()
}

/// The `code` of each diagnostic.
pub(crate) fn codes(diagnostics: &[Value]) -> Vec<&str> {
    diagnostics.iter().map(|diagnostic| string(&diagnostic["code"])).collect()
}

/// Merges two objects key by key. Any other value in `extra` replaces the one in `base`.
pub(super) fn merge(base: &mut Value, extra: Value) {
    match (base, extra) {
        (Value::Object(base), Value::Object(extra)) => {
            for (key, value) in extra {
                merge(base.entry(key).or_insert(Value::Null), value);
            }
        }
        (base, extra) => *base = extra,
    }
}
