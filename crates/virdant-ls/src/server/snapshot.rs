//! One unchanging view of the workspace, and the conversions between its terms and the protocol's.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
    sync::Arc,
};

use rustc_hash::FxHashSet;
use tower_lsp::{
    jsonrpc::Result,
    lsp_types::{self as lsp, Position, Range, Url},
};
use virdant_hir::{Database, Db, File, Folder, Location, Severity, foreign::VerilogLocation};
use virdant_syntax::{TextRange, TextSize};

use super::{
    capabilities::Abilities,
    documents::{Documents, key_of},
    library, refusal,
    settings::Settings,
};
use crate::{
    findings::{self, Finding},
    lines::Lines,
    workspace::{Index, normalize},
};

/// The next edit waits until this is dropped, and makes its queries unwind.
pub(crate) struct Snapshot {
    pub(crate) db: Database,
    pub(crate) settings: Settings,
    pub(crate) client: Arc<Abilities>,
    pub(crate) index: Arc<Index>,
    pub(super) documents: Arc<Documents>,
    /// The folders with sources that were found under the client's workspace folders.
    pub(super) members: Arc<BTreeMap<PathBuf, Folder>>,
}

impl Snapshot {
    /// The workspace's folders, and those of open files.
    pub(crate) fn folders(&self) -> Vec<Folder> {
        let mut open: Vec<File> =
            self.documents.open.keys().copied().filter(|file| !self.is_library(*file)).collect();
        open.sort_by_key(|file| file.path(&self.db));
        let all =
            self.members.values().copied().chain(open.iter().map(|file| file.folder(&self.db)));
        let mut seen = FxHashSet::default();
        all.filter(|folder| seen.insert(*folder)).collect()
    }

    /// The packages of all [`Snapshot::folders`], in a stable order.
    pub(crate) fn files(&self) -> Vec<File> {
        self.folders()
            .into_iter()
            .flat_map(|folder| folder.packages(&self.db).values().copied())
            .collect()
    }

    /// Whether `file` is a built-in package, which cannot be edited.
    pub(crate) fn is_library(&self, file: File) -> bool {
        self.db.library().contains(file)
    }

    pub(crate) fn file(&self, url: &Url) -> Result<File> {
        let key = key_of(url);
        let file =
            self.documents.by_key.get(&key).copied().or_else(|| self.index.package(&self.db, &key));
        file.or_else(|| library::file_at(&self.db, &key))
            .ok_or_else(|| refusal(format!("{url} is not a Virdant file")))
    }

    /// In the client's spelling, if it has used one.
    pub(crate) fn url(&self, file: File) -> Url {
        match self.documents.urls.get(&file) {
            Some(url) => url.clone(),
            None if self.is_library(file) => url_of(&library::copy_of(&self.db, file)),
            None => url_of(file.path(&self.db)),
        }
    }

    /// `None` unless the file is open.
    pub(crate) fn version(&self, file: File) -> Option<i32> {
        self.documents.open.get(&file).map(|document| document.version)
    }

    /// Converts between offsets and positions. Keep it when there are many.
    pub(crate) fn lines(&self, file: File) -> Lines<'_> {
        Lines::of(&self.db, file, self.client.unit)
    }

    /// The file and the offset that a request is about.
    pub(crate) fn cursor(
        &self,
        params: &lsp::TextDocumentPositionParams,
    ) -> Result<virdant_ide::Position> {
        let file = self.file(&params.text_document.uri)?;
        Ok(virdant_ide::Position { file, offset: self.offset(file, params.position) })
    }

    pub(crate) fn offset(&self, file: File, position: Position) -> TextSize {
        self.lines(file).offset(position)
    }

    pub(crate) fn range(&self, file: File, range: TextRange) -> Range {
        self.lines(file).range(range)
    }

    pub(crate) fn location(&self, location: Location) -> lsp::Location {
        lsp::Location::new(self.url(location.file), self.range(location.file, location.range))
    }

    pub(crate) fn verilog_location(
        &self,
        VerilogLocation { file, range }: VerilogLocation,
    ) -> lsp::Location {
        let lines = Lines::of_verilog(&self.db, file, self.client.unit);
        lsp::Location::new(url_of(file.path(&self.db)), lines.range(range))
    }

    /// Each edit replaces a place with a text. The result states document versions if the client takes them.
    pub(crate) fn workspace_edit(
        &self,
        edits: impl IntoIterator<Item = (Location, String)>,
    ) -> lsp::WorkspaceEdit {
        let mut by_path: BTreeMap<&Path, (File, Vec<lsp::TextEdit>)> = BTreeMap::new();
        for (Location { file, range }, text) in edits {
            let (_, edits) = by_path.entry(file.path(&self.db)).or_insert((file, Vec::new()));
            edits.push(lsp::TextEdit::new(self.range(file, range), text));
        }
        if !self.client.has("/workspace/workspaceEdit/documentChanges") {
            return lsp::WorkspaceEdit::new(
                by_path.into_values().map(|(file, edits)| (self.url(file), edits)).collect(),
            );
        }
        let change = |(file, edits): (File, Vec<lsp::TextEdit>)| lsp::TextDocumentEdit {
            text_document: lsp::OptionalVersionedTextDocumentIdentifier {
                uri: self.url(file),
                version: self.version(file),
            },
            edits: edits.into_iter().map(lsp::OneOf::Left).collect(),
        };
        let changes = lsp::DocumentChanges::Edits(by_path.into_values().map(change).collect());
        lsp::WorkspaceEdit { document_changes: Some(changes), ..Default::default() }
    }

    pub(crate) fn diagnostics(&self, file: File) -> Vec<lsp::Diagnostic> {
        if self.is_library(file) {
            return Vec::new();
        }
        findings::in_file(&self.db, &self.index, file)
            .into_iter()
            .map(|finding| self.diagnostic(finding))
            .collect()
    }

    pub(crate) fn diagnostic(&self, finding: Finding) -> lsp::Diagnostic {
        let own =
            finding.related.into_iter().map(|(place, message)| (self.location(place), message));
        let in_verilog =
            finding.in_verilog.map(|(place, message)| (self.verilog_location(place), message));
        let related = |(location, message)| lsp::DiagnosticRelatedInformation { location, message };
        let related: Vec<_> = own.chain(in_verilog).map(related).collect();
        lsp::Diagnostic {
            range: self.range(finding.file, finding.range),
            severity: Some(match finding.severity {
                Severity::Error => lsp::DiagnosticSeverity::ERROR,
                Severity::Warning => lsp::DiagnosticSeverity::WARNING,
            }),
            code: Some(lsp::NumberOrString::String(finding.code.name().to_owned())),
            source: Some("virdant".to_owned()),
            message: match finding.help {
                Some(help) => format!("{}\nhelp: {help}", finding.message),
                None => finding.message,
            },
            related_information: Some(related).filter(|related| !related.is_empty()),
            tags: finding.is_unnecessary.then(|| vec![lsp::DiagnosticTag::UNNECESSARY]),
            ..Default::default()
        }
    }
}

pub(crate) fn url_of(path: &Path) -> Url {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    Url::from_file_path(normalize(&absolute)).expect("an absolute path has a URL")
}
