//! `Virdant.toml`: where it is, and the one thing that we read from it.

use std::{
    fs,
    ops::Range,
    path::{Path, PathBuf},
};

use serde::Deserialize;
use toml::{Spanned, Value};
use virdant_syntax::{Edition, TextRange, TextSize};

use super::Problem;

pub(super) const LOWER_CASE: &str = "virdant.toml";
pub(crate) const USUAL: &str = "Virdant.toml";
/// In order of precedence.
const NAMES: [&str; 2] = [LOWER_CASE, USUAL];
/// The folder, beside the manifest, that holds a project's packages.
pub(crate) const SOURCE_FOLDER: &str = "src";
/// The folder, beside the manifest or the source, that Verilog goes to.
pub(crate) const OUTPUT_FOLDER: &str = "build";

pub(crate) fn is_manifest(path: &Path) -> bool {
    NAMES.iter().any(|name| path.ends_with(name))
}

/// The manifest in `folder`, spelled as its directory entry is, even where the file system ignores case.
pub(crate) fn in_folder(folder: &Path) -> Option<PathBuf> {
    let present: Vec<_> = NAMES.into_iter().filter(|name| folder.join(name).is_file()).collect();
    let is_listed = |name| {
        fs::read_dir(folder).into_iter().flatten().flatten().any(|entry| entry.file_name() == name)
    };
    match present[..] {
        [first, second] => Some(folder.join(if is_listed(first) { first } else { second })),
        _ => Some(folder.join(present.first()?)),
    }
}

/// The nearest manifest in or above `folder`.
pub(crate) fn nearest(folder: &Path) -> Option<PathBuf> {
    folder.ancestors().find_map(in_folder)
}

#[derive(Deserialize)]
struct Manifest {
    project: Option<Project>,
}

#[derive(Deserialize)]
#[serde(expecting = "a table")]
struct Project {
    edition: Option<Spanned<Value>>,
}

pub(crate) fn edition(text: &str) -> Result<Option<Edition>, Problem> {
    let problem = |span: Range<usize>, message: String| {
        let offset = |offset: usize| TextSize::of(&text[..text.floor_char_boundary(offset)]);
        Problem {
            code: virdant_hir::Code::BadManifest,
            range: TextRange::new(offset(span.start), offset(span.end)),
            message,
        }
    };
    let manifest: Manifest = toml::from_str(text).map_err(|error| {
        problem(
            error.span().unwrap_or_default(),
            format!("the manifest is not valid: {}", error.message()),
        )
    })?;
    let Some(edition) = manifest.project.and_then(|project| project.edition) else {
        return Ok(None);
    };
    let parsed = match edition.get_ref() {
        Value::String(name) => name.parse(),
        Value::Integer(year) => year.to_string().parse(),
        _ => Err("the edition must be \"2024\" or \"2026\"".to_owned()),
    };
    parsed.map(Some).map_err(|message| problem(edition.span(), message))
}
