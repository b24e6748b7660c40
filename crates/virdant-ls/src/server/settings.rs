//! The section `virdant` of the editor's settings.

use std::time::Duration;

use serde_json::Value;

use crate::logging::duration_of_milliseconds;

pub(super) const SECTION: &str = "virdant";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Settings {
    pub(super) inlay_hints: InlayHintSettings,
    /// Work that takes at least this long logs where the time went.
    pub(super) profile_threshold: Option<Duration>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct InlayHintSettings {
    pub(super) literal_widths: bool,
    pub(super) extension_widths: bool,
    pub(super) binding_types: bool,
    pub(super) port_types: bool,
}

impl Settings {
    /// Each setting comes from the first of `layers` that has a valid value for it. A layer is the
    /// section itself, or an object that holds the section.
    pub(super) fn read(layers: &[&Value]) -> Settings {
        let sections: Vec<&Value> =
            layers.iter().map(|layer| layer.get(SECTION).unwrap_or(layer)).collect();
        Settings {
            inlay_hints: InlayHintSettings {
                literal_widths: is_hint_on(&sections, "literalWidths"),
                extension_widths: is_hint_on(&sections, "extensionWidths"),
                binding_types: is_hint_on(&sections, "bindingTypes"),
                port_types: is_hint_on(&sections, "portTypes"),
            },
            profile_threshold: profile_threshold(&sections),
        }
    }
}

fn is_hint_on(sections: &[&Value], name: &str) -> bool {
    sections.iter().find_map(|section| section["inlayHints"][name].as_bool()).unwrap_or(true)
}

fn profile_threshold(sections: &[&Value]) -> Option<Duration> {
    for section in sections {
        let Some(value) = section["profile"].get("thresholdMs") else { continue };
        // `null` turns profiles off, even if they were on when the server started.
        if value.is_null() {
            return None;
        }
        if let Some(threshold) = value.as_f64().and_then(duration_of_milliseconds) {
            return Some(threshold);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn threshold_over_initial_50(current: Value) -> Option<Duration> {
        let initial = json!({ "virdant": { "profile": { "thresholdMs": 50 } } });
        Settings::read(&[&json!({ "profile": current }), &initial]).profile_threshold
    }

    #[test]
    fn the_first_valid_profile_threshold_counts() {
        let initial = Some(Duration::from_millis(50));
        assert_eq!(threshold_over_initial_50(json!({ "thresholdMs": 0 })), Some(Duration::ZERO));
        assert_eq!(threshold_over_initial_50(json!({ "thresholdMs": null })), None);
        assert_eq!(threshold_over_initial_50(json!({})), initial);
        for invalid in [json!(-1), json!("fast"), json!(1e300)] {
            assert_eq!(threshold_over_initial_50(json!({ "thresholdMs": invalid })), initial);
        }
    }
}
