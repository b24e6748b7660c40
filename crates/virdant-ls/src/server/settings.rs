//! The section `virdant` of the editor's settings.

use serde_json::Value;

pub(super) const SECTION: &str = "virdant";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Settings {
    pub(crate) inlay_hints: InlayHints,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct InlayHints {
    pub(crate) literal_widths: bool,
    pub(crate) extension_widths: bool,
    pub(crate) binding_types: bool,
    pub(crate) port_types: bool,
}

impl Settings {
    /// Each setting comes from the first of `sources` that has a sound value for it. A source is the section, or an
    /// object that holds the section.
    pub(super) fn read(sources: &[&Value]) -> Settings {
        let hint = |name: &str| {
            let mut sections = sources.iter().map(|source| source.get(SECTION).unwrap_or(source));
            sections.find_map(|section| section["inlayHints"][name].as_bool()).unwrap_or(true)
        };
        let inlay_hints = InlayHints {
            literal_widths: hint("literalWidths"),
            extension_widths: hint("extensionWidths"),
            binding_types: hint("bindingTypes"),
            port_types: hint("portTypes"),
        };
        Settings { inlay_hints }
    }
}
