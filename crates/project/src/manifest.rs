//! `Virdant.toml`: where it is, and the keys that we read from it.

use std::{
    ops::Range,
    path::{Path, PathBuf},
};

use serde::Deserialize;
use toml::{Spanned, Value};
use virdant_hir::{Code, Diagnostic};
use virdant_syntax::{Edition, TextRange, TextSize};

use crate::disk;

/// The manifest's name with a capital, as `virdant-ls new` writes it.
pub const USUAL_NAME: &str = "Virdant.toml";
/// If a folder has both manifests, this one counts.
pub(crate) const LOWER_CASE_NAME: &str = "virdant.toml";
/// The folder, beside the manifest, that holds a project's packages.
pub const SOURCE_FOLDER: &str = "src";
/// The folder, beside the manifest or the source, that Verilog goes to.
pub const OUTPUT_FOLDER: &str = "build";

pub fn is_manifest(path: &Path) -> bool {
    // This is asked of every file after each edit, and splitting a path into its parts is slow.
    let is_toml = path.as_os_str().as_encoded_bytes().ends_with(b".toml");
    is_toml && (path.ends_with(USUAL_NAME) || path.ends_with(LOWER_CASE_NAME))
}

/// Where the manifest of `folder` would be, in each spelling.
pub(crate) fn possible_paths(folder: &Path) -> [PathBuf; 2] {
    [folder.join(USUAL_NAME), folder.join(LOWER_CASE_NAME)]
}

/// The manifest in `folder`, spelled as it is on disk.
pub(crate) fn in_folder(folder: &Path) -> Option<PathBuf> {
    let manifest = file_in_folder(folder)?;
    if is_accidental(&manifest) { None } else { Some(manifest) }
}

/// Whether `manifest` is an empty one in the `src/` of a project, as a `touch Virdant.toml` in the
/// wrong folder leaves. If it counted, it would cut the sources off from their project and its
/// `ext/`. One with a `src/` beside it starts a project of its own.
fn is_accidental(manifest: &Path) -> bool {
    let Some(folder) = manifest.parent() else { return false };
    let is_in_sources_of_project =
        folder.ends_with(SOURCE_FOLDER) && folder.parent().and_then(file_in_folder).is_some();
    if !is_in_sources_of_project || folder.join(SOURCE_FOLDER).is_dir() {
        return false;
    }
    let Ok(text) = disk::read_text(manifest, disk::MAX_SOURCE_SIZE) else { return false };
    text.parse::<toml::Table>().is_ok_and(|keys| keys.is_empty())
}

fn file_in_folder(folder: &Path) -> Option<PathBuf> {
    let [usual, lower_case] = possible_paths(folder);
    match (usual.is_file(), lower_case.is_file()) {
        (false, false) => None,
        (true, false) => Some(usual),
        (false, true) => Some(lower_case),
        // Where the file system ignores case, one file answers to both names. Its spelling changes
        // what the sources mean, so look at how the folder lists it.
        (true, true) => {
            let is_listed = disk::entries(folder).any(|entry| entry.file_name() == LOWER_CASE_NAME);
            Some(if is_listed { lower_case } else { usual })
        }
    }
}

/// Whether `folder` is a `src` with a manifest beside it. Even a broken link counts as a manifest,
/// so that the server loads the folder, and then watches for the link's target.
pub(crate) fn is_source_folder(folder: &Path) -> bool {
    let Some(project) = folder.parent() else { return false };
    folder.ends_with(SOURCE_FOLDER)
        && possible_paths(project).iter().any(|path| path.is_file() || path.is_symlink())
}

/// The nearest manifest in or above `folder`.
pub fn nearest(folder: &Path) -> Option<PathBuf> {
    folder.ancestors().find_map(in_folder)
}

/// The text of a new project's manifest.
pub fn initial_text(name: &str, edition: Edition) -> String {
    format!("[project]\nname = {}\nedition = \"{edition}\"\n", Value::from(name))
}

#[derive(Deserialize)]
struct Manifest {
    project: Option<ProjectTable>,
}

#[derive(Deserialize)]
#[serde(expecting = "a table")]
struct ProjectTable {
    edition: Option<Spanned<Value>>,
}

/// The edition that a manifest's text sets, if it sets one.
pub(crate) fn edition(text: &str) -> Result<Option<Edition>, Box<Diagnostic>> {
    let manifest: Manifest = toml::from_str(text).map_err(|error| {
        let message = format!("the manifest is not valid: {}", error.message());
        bad_manifest(text, error.span().unwrap_or_default(), message)
    })?;
    let Some(value) = manifest.project.and_then(|project| project.edition) else {
        return Ok(None);
    };
    let edition = match value.get_ref() {
        Value::String(name) => name.parse(),
        Value::Integer(year) => year.to_string().parse(),
        _ => Err("the edition must be \"2024\" or \"2026\"".to_owned()),
    };
    match edition {
        Ok(edition) => Ok(Some(edition)),
        Err(message) => Err(bad_manifest(text, value.span(), message)),
    }
}

/// Whether a manifest's text has a `top` under `[prog]`, of whatever type.
pub(crate) fn has_top_key(text: &str) -> bool {
    value_of(text, "prog", "top").is_some()
}

/// The module that `[prog] top` names, as it is written there.
pub(crate) fn top(text: &str) -> Option<String> {
    Some(value_of(text, "prog", "top")?.as_str()?.to_owned())
}

/// The `name` under `[project]`, if a manifest's text has one.
pub(crate) fn project_name(text: &str) -> Option<String> {
    let name = value_of(text, "project", "name")?.as_str()?.to_owned();
    if name.is_empty() { None } else { Some(name) }
}

/// The value of `key` under `[table]`. `None` also for invalid TOML, which [`edition`] reports.
fn value_of(text: &str, table: &str, key: &str) -> Option<Value> {
    let manifest: toml::Table = text.parse().ok()?;
    manifest.get(table)?.get(key).cloned()
}

fn bad_manifest(text: &str, span: Range<usize>, message: String) -> Box<Diagnostic> {
    let offset = |offset: usize| TextSize::of(&text[..text.floor_char_boundary(offset)]);
    let range = TextRange::new(offset(span.start), offset(span.end));
    Box::new(Diagnostic::new(Code::BadManifest, range, message))
}
