//! One unchanging view of the workspace, and the conversions between its terms and the protocol's.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
    sync::Arc,
};

use indexmap::IndexSet;
use rustc_hash::FxHashSet;
use tower_lsp::{
    jsonrpc::Result,
    lsp_types::{self as lsp, Range, Url},
};
use virdant_hir::{
    Code, Database, Db, Diagnostic, File, Folder, Location, Related, Severity,
    foreign::VerilogLocation,
};
use virdant_ide::Edit;
use virdant_project::{Sources, lines::Lines};
use virdant_syntax::TextRange;

use super::{
    documents::{Documents, key_of, url_of},
    errors::refusal,
    features::ClientFeatures,
    library,
    positions::Positions,
    settings::Settings,
};

/// The next edit makes this snapshot's queries unwind, and waits until it is dropped.
pub(super) struct Snapshot {
    pub(super) sources: Sources,
    pub(super) settings: Settings,
    pub(super) client: Arc<ClientFeatures>,
    pub(super) documents: Arc<Documents>,
    /// The folders that hold sources, at or below the client's workspace folders.
    pub(super) workspace_folders: Arc<BTreeMap<PathBuf, Folder>>,
}

impl Snapshot {
    pub(super) fn db(&self) -> &Database {
        self.sources.db()
    }

    /// The workspace's folders, and then those of the open files outside it.
    ///
    /// Through links one folder may have several names. Only the first is listed, so that nothing
    /// is shown twice.
    pub(super) fn folders(&self) -> IndexSet<Folder> {
        let mut seen = FxHashSet::default();
        let mut folders = self.folders_under_all_names();
        folders.retain(|folder| match self.sources.real_folder(*folder) {
            Some(real) => seen.insert(real),
            None => true,
        });
        folders
    }

    pub(super) fn folders_under_all_names(&self) -> IndexSet<Folder> {
        let mut open: Vec<File> = self.documents.all_open().map(|(file, _)| file).collect();
        open.retain(|file| !self.is_library(*file));
        open.sort_by_key(|file| file.path(self.db()));

        let mut folders: IndexSet<Folder> = self.workspace_folders.values().copied().collect();
        folders.extend(open.iter().map(|file| file.folder(self.db())));
        folders.retain(|folder| !folder.packages(self.db()).is_empty());
        folders
    }

    /// The packages of all [`Snapshot::folders`], in a stable order.
    pub(super) fn files(&self) -> Vec<File> {
        let mut files = Vec::new();
        for folder in self.folders() {
            files.extend(folder.packages(self.db()).values());
        }
        files
    }

    /// Whether `file` is a built-in package, which cannot be edited.
    pub(super) fn is_library(&self, file: File) -> bool {
        self.db().library().contains(file)
    }

    pub(super) fn file(&self, url: &Url) -> Result<File> {
        let key = key_of(url);
        self.documents
            .file(&key)
            .or_else(|| self.sources.package_at(&key))
            .or_else(|| library::file_at(self.db(), &key))
            .ok_or_else(|| refusal(format!("{url} is not a Virdant file")))
    }

    /// In the client's spelling, if it has used one.
    pub(super) fn url(&self, file: File) -> Url {
        if let Some(url) = self.documents.clients_url(file) {
            url.clone()
        } else if self.is_library(file) {
            url_of(&library::ensure_copy(self.db(), file))
        } else {
            url_of(file.path(self.db()))
        }
    }

    /// `None` unless the file is open.
    pub(super) fn version(&self, file: File) -> Option<i32> {
        self.documents.get(file).map(|document| document.version)
    }

    /// Converts between offsets and positions. Keep it when there are many in one file.
    pub(super) fn positions(&self, file: File) -> Positions<'_> {
        Positions { lines: Lines::of(self.db(), file), unit: self.client.column_unit }
    }

    /// The file and the offset that a request is about.
    pub(super) fn cursor(
        &self,
        params: &lsp::TextDocumentPositionParams,
    ) -> Result<virdant_ide::Position> {
        let file = self.file(&params.text_document.uri)?;
        Ok(virdant_ide::Position { file, offset: self.positions(file).offset(params.position) })
    }

    pub(super) fn range(&self, file: File, range: TextRange) -> Range {
        self.positions(file).range(range)
    }

    pub(super) fn location(&self, location: Location) -> lsp::Location {
        lsp::Location::new(self.url(location.file), self.range(location.file, location.range))
    }

    pub(super) fn verilog_location(&self, location: VerilogLocation) -> lsp::Location {
        let lines = Lines::of_verilog(self.db(), location.file);
        let positions = Positions { lines, unit: self.client.column_unit };
        lsp::Location::new(url_of(location.file.path(self.db())), positions.range(location.range))
    }

    pub(super) fn text_edit(&self, edit: Edit) -> lsp::TextEdit {
        lsp::TextEdit::new(self.range(edit.file, edit.range), edit.text)
    }

    /// The result states the documents' versions, if the client takes them.
    ///
    /// A file that is edited under several names is listed once, with each edit once. Otherwise the
    /// client would apply the edits twice.
    pub(super) fn workspace_edit(&self, edits: Vec<Edit>) -> lsp::WorkspaceEdit {
        let mut by_path: BTreeMap<&Path, (File, Vec<lsp::TextEdit>)> = BTreeMap::new();
        let mut seen = FxHashSet::default();
        for edit in edits {
            let path = self.sources.real_path(edit.file);
            if !seen.insert((path, edit.range, edit.text.clone())) {
                continue;
            }
            let (_, in_file) =
                by_path.entry(path).or_insert_with(|| (self.buffer_of(edit.file), Vec::new()));
            in_file.push(self.text_edit(edit));
        }
        let by_file = by_path.into_values();
        if !self.client.versioned_edits {
            let changes = by_file.map(|(file, edits)| (self.url(file), edits));
            return lsp::WorkspaceEdit::new(changes.collect());
        }
        let changes = by_file.map(|(file, edits)| self.versioned_edit(file, edits));
        lsp::WorkspaceEdit {
            document_changes: Some(lsp::DocumentChanges::Edits(changes.collect())),
            ..Default::default()
        }
    }

    /// The open document that gives `file` its text, which may be the same file under another name.
    /// Edits must go there, since the text on disk may differ. If there is none, this is `file`.
    fn buffer_of(&self, file: File) -> File {
        if self.documents.is_open(file) {
            return file;
        }
        let mut open = Vec::from_iter(self.documents.all_open());
        open.retain(|(other, _)| {
            self.sources.real_path(*other) == self.sources.real_path(file)
                && other.text(self.db()) == file.text(self.db())
        });
        match open.iter().max_by_key(|(_, document)| document.last_edit) {
            Some(&(buffer, _)) => buffer,
            None => file,
        }
    }

    fn versioned_edit(&self, file: File, edits: Vec<lsp::TextEdit>) -> lsp::TextDocumentEdit {
        lsp::TextDocumentEdit {
            text_document: lsp::OptionalVersionedTextDocumentIdentifier {
                uri: self.url(file),
                version: self.version(file),
            },
            edits: edits.into_iter().map(lsp::OneOf::Left).collect(),
        }
    }

    pub(super) fn diagnostics(&self, file: File) -> Vec<lsp::Diagnostic> {
        if self.is_library(file) {
            return Vec::new();
        }
        let diagnostics = self.sources.diagnostics(file).iter();
        diagnostics.map(|diagnostic| self.diagnostic(file, diagnostic)).collect()
    }

    pub(super) fn diagnostic(&self, file: File, diagnostic: &Diagnostic) -> lsp::Diagnostic {
        let severity = match diagnostic.severity {
            Severity::Error => lsp::DiagnosticSeverity::ERROR,
            Severity::Warning => lsp::DiagnosticSeverity::WARNING,
        };
        let mut message = diagnostic.message.clone();
        let mut related = self.related_information(diagnostic);
        if !self.client.related_information {
            for information in related.drain(..) {
                message += &note_line(&information);
            }
        }
        if let Some(help) = &diagnostic.help {
            message += &format!("\nhelp: {help}");
        }
        lsp::Diagnostic {
            range: self.range(file, diagnostic.range),
            severity: Some(severity),
            code: Some(lsp::NumberOrString::String(diagnostic.code.name().to_owned())),
            source: Some("virdant".to_owned()),
            message,
            related_information: if related.is_empty() { None } else { Some(related) },
            tags: if self.client.unnecessary_tag { tags(diagnostic.code) } else { None },
            ..Default::default()
        }
    }

    fn related_information(
        &self,
        diagnostic: &Diagnostic,
    ) -> Vec<lsp::DiagnosticRelatedInformation> {
        let mut all = Vec::new();
        for Related { place, message } in &diagnostic.related {
            let location = self.location(*place);
            all.push(lsp::DiagnosticRelatedInformation { location, message: message.clone() });
        }
        if let Some(Related { place, message }) = diagnostic.in_verilog.as_deref() {
            let location = self.verilog_location(*place);
            all.push(lsp::DiagnosticRelatedInformation { location, message: message.clone() });
        }
        all
    }
}

/// A related place as a line of the message, for a client that cannot show it in any other way:
/// `note: top.vir:4: first driven here`.
fn note_line(related: &lsp::DiagnosticRelatedInformation) -> String {
    let path = key_of(&related.location.uri);
    let name = path.file_name().unwrap_or_default().display();
    let line = related.location.range.start.line + 1;
    format!("\nnote: {name}:{line}: {}", related.message)
}

/// Editors show code that has no effect in a faded colour.
fn tags(code: Code) -> Option<Vec<lsp::DiagnosticTag>> {
    match code {
        Code::UnusedSignal
        | Code::UnreachableArm
        | Code::RedundantDriver
        | Code::RedundantUnused => Some(vec![lsp::DiagnosticTag::UNNECESSARY]),
        _ => None,
    }
}
