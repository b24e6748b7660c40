//! Merges the Verilog of the built-in library, in a folder that several projects build into.
//!
//! Every 2026 project writes a `builtin.sv`, and under `--top` that holds only the modules in use.
//! If it replaced another project's, that project could lack a module. So the two are merged.

use indexmap::IndexMap;

pub(super) struct Merged {
    pub(super) text: String,
    /// Whether a module of the earlier text had to give way to a different one of the same name.
    /// That can happen if the projects were built by different versions of virdant-ls, or if they
    /// lay out the `Valid` port of `virt::Hello` differently.
    pub(super) has_clash: bool,
}

/// `ours`, followed by the modules that only `earlier` has. The lines of `ours` keep their numbers,
/// so its source map stays true.
pub(super) fn merge(ours: &str, earlier: &str) -> Merged {
    let earlier = earlier.replace("\r\n", "\n");
    let our_modules = modules(ours);
    let earlier_modules = modules(&earlier);
    let mut merged = Merged { text: ours.to_owned(), has_clash: false };
    for (name, text) in earlier_modules {
        match our_modules.get(name) {
            Some(our_text) => merged.has_clash |= *our_text != text,
            None => {
                merged.text.push('\n');
                merged.text.push_str(text);
            }
        }
    }
    merged
}

/// The text of each module of a generated file, with its doc comment, by the module's name.
pub(super) fn modules(text: &str) -> IndexMap<&str, &str> {
    let mut modules = IndexMap::new();
    let mut name = None;
    let mut start = 0;
    let mut end = 0;
    for line in text.split_inclusive('\n') {
        end += line.len();
        if let Some(rest) = line.strip_prefix("module ") {
            name = rest.split_whitespace().next();
        } else if line == "endmodule\n" {
            if let Some(name) = name.take() {
                modules.insert(name, &text[start..end]);
            }
        } else if line == "\n" && name.is_none() {
            // An empty line outside a module comes before the next one, or before its comment.
            start = end;
        }
    }
    modules
}
