//! All that changes while the server runs. One thread owns it, and runs the queue's tasks in order.

mod folders;

use std::{
    io, mem,
    path::{Path, PathBuf},
    sync::{Arc, mpsc::Receiver},
    thread,
};

use rustc_hash::FxHashMap;
use serde_json::Value;
use tokio::sync::oneshot;
use tower_lsp::{
    jsonrpc::Result,
    lsp_types::{
        DidChangeTextDocumentParams, TextDocumentContentChangeEvent, TextDocumentItem, Url,
    },
};
use virdant_hir::{File, STACK_SIZE};
use virdant_project::{BufferKind, Workspace, paths};

use self::folders::Folders;
use super::{
    client::Client,
    documents::{Documents, EditNumber, apply_changes, is_foreign, key_of, path_of},
    errors::{guarded, refusal},
    exporter::{Exporter, Reply},
    library,
    publisher::Publisher,
    queue::{Queue, Subject, Task},
    settings::Settings,
    snapshot::Snapshot,
    watcher::Watcher,
};
use crate::logging;

/// Diagnostics start when the queue is empty, or else after this many tasks, so that a steady
/// stream of tasks cannot keep them waiting for ever.
const MAX_BATCH: usize = 1000;

pub(super) struct State {
    client: Client,
    queue: Queue,
    publisher: Publisher,
    /// Its threads start with the first export.
    exporter: Option<Exporter>,
    watcher: Arc<Watcher>,

    /// The settings that came with `initialize`. They fill in what later ones leave out.
    initial_options: Value,
    settings: Settings,

    workspace: Workspace,
    folders: Folders,
    documents: Arc<Documents>,
    /// The text of each buffer, by its [key](key_of). Edits apply to this, since the database does
    /// not hold a text that is past the size limit.
    texts: FxHashMap<PathBuf, String>,

    /// The published diagnostics may be out of date.
    needs_diagnostics: bool,
    /// Something changed that the client does not know to ask about.
    needs_refresh: bool,
}

impl State {
    /// Starts the state's thread, and gives the queue that leads to it.
    pub(super) fn start(client: Client, initial_options: Value) -> io::Result<Queue> {
        let (queue, tasks) = Queue::new();
        let own_queue = queue.clone();
        let publisher = Publisher::start()?;
        let thread = thread::Builder::new().name("state".to_owned()).stack_size(STACK_SIZE);
        thread
            .spawn(move || State::new(client, own_queue, publisher, initial_options).run(&tasks))?;
        Ok(queue)
    }

    fn new(client: Client, queue: Queue, publisher: Publisher, initial_options: Value) -> State {
        let watchers_queue = queue.clone();
        let watcher = Arc::new(Watcher::new(move |change| {
            watchers_queue.push(|state| state.disk_changed(change));
        }));
        let workspaces_watcher = watcher.clone();
        State {
            client,
            queue,
            publisher,
            exporter: None,
            watcher,
            settings: Settings::read(&[&initial_options]),
            initial_options,
            workspace: Workspace::with_watcher(move |folder| workspaces_watcher.watch(folder)),
            folders: Folders::default(),
            documents: Arc::default(),
            texts: FxHashMap::default(),
            needs_diagnostics: false,
            needs_refresh: false,
        }
    }

    fn run(mut self, tasks: &Receiver<Task>) {
        logging::set_profile_threshold(self.settings.profile_threshold);
        while let Ok(first) = tasks.recv() {
            let batch = std::iter::once(first).chain(tasks.try_iter().take(MAX_BATCH));
            // A panic has been logged by its hook, and must not end the thread.
            for task in batch {
                let _ = guarded(|| task(&mut self));
            }
            let _ = guarded(|| self.update_client());
        }
    }

    /// Brings the client up to date with what a batch of tasks did.
    fn update_client(&mut self) {
        self.catch_up_with_disk();
        self.note_workspace_changes();
        if mem::take(&mut self.needs_diagnostics) {
            let progress = self.folders.take_progress_after_search();
            self.publisher.start_pass(self.snapshot(), progress);
        }
        if mem::take(&mut self.needs_refresh) && self.documents.all_open().len() > 0 {
            self.client.refresh();
        }
    }

    fn note_workspace_changes(&mut self) {
        if self.workspace.take_changed() {
            self.needs_diagnostics = true;
            self.needs_refresh = true;
        }
    }

    /// Makes a change that the client made to one document. The client asks about that document
    /// again by itself, so it needs a refresh only if it has others open.
    fn change_document(&mut self, change: impl FnOnce(&mut State)) {
        self.note_workspace_changes();
        change(self);
        if self.workspace.take_changed() && self.documents.all_open().len() > 1 {
            self.needs_refresh = true;
        }
        self.needs_diagnostics = true;
    }

    fn snapshot(&self) -> Snapshot {
        Snapshot {
            sources: self.workspace.sources().clone(),
            settings: self.settings,
            client: self.client.features.clone(),
            documents: self.documents.clone(),
            workspace_folders: self.folders.with_sources.clone(),
        }
    }

    /// The last edit of the document whose positions a request refers to, if that is open.
    pub(super) fn last_edit(&self, subject: &Subject) -> Option<EditNumber> {
        let url = match subject {
            Subject::PositionsIn(url) | Subject::ActionsAt(url) | Subject::RenameAt(url) => url,
            Subject::Document(_) | Subject::Workspace | Subject::FileRenames => return None,
        };
        let file = self.documents.file(&key_of(url))?;
        Some(self.documents.get(file)?.last_edit)
    }

    /// Calls `start` once `subject` is loaded, with a snapshot and the [`State::last_edit`].
    pub(super) fn with_snapshot(
        &mut self,
        subject: Subject,
        start: impl FnOnce(Snapshot, Option<EditNumber>) + Send + 'static,
    ) {
        let load_and_start = |state: &mut State, subject: Subject| {
            state.load_subject(&subject);
            start(state.snapshot(), state.last_edit(&subject));
        };
        match subject {
            Subject::Document(_) | Subject::PositionsIn(_) | Subject::ActionsAt(_) => {
                self.catch_up_with_disk();
                load_and_start(self, subject);
            }
            Subject::Workspace => self.after_search(|state| load_and_start(state, subject)),
            Subject::RenameAt(_) | Subject::FileRenames => {
                // A project that links one of the files may have appeared just now.
                self.search_all_roots();
                self.after_search(|state| load_and_start(state, subject));
            }
        }
    }

    /// An edit that is computed from an old text corrupts the file, and the event for a change may
    /// come late or never. So a request that can edit closed files looks at the disk first.
    fn load_subject(&mut self, subject: &Subject) {
        match subject {
            Subject::Workspace => {}
            Subject::Document(url) | Subject::PositionsIn(url) => self.load(url),
            Subject::ActionsAt(url) => {
                self.reread_folder_of(url);
                self.load(url);
            }
            Subject::RenameAt(url) => {
                self.workspace.reload_all();
                self.load(url);
            }
            Subject::FileRenames => self.workspace.reload_all(),
        }
    }

    /// A request may be about a file that is neither open nor in the workspace.
    fn load(&mut self, url: &Url) {
        let Some(path) = path_of(url) else { return };
        if paths::is_source(&path)
            && self.workspace.sources().package_at(&path).is_none()
            && library::file_at(self.workspace.db(), &path).is_none()
        {
            self.workspace.load_file(&path);
        }
    }

    pub(super) fn open(&mut self, item: TextDocumentItem) {
        let key = key_of(&item.uri);
        // Open Verilog and manifests count in the checks of the sources, but they are no documents
        // of ours. So they get no features, and an edit to one is treated like a change on disk.
        if is_foreign(&key, &item.language_id) {
            self.workspace.open_foreign(&key, &item.text);
            self.texts.insert(key, item.text);
            return;
        }
        self.change_document(|state| {
            let file = match library::file_at(state.workspace.db(), &key) {
                Some(built_in) => built_in,
                None => state.open_buffer(&key, item.text),
            };
            Arc::make_mut(&mut state.documents).open(item.uri, file, item.version);
        });
    }

    fn open_buffer(&mut self, key: &Path, text: String) -> File {
        let kind = if key.is_absolute() && paths::is_source(key) {
            BufferKind::Package
        } else {
            BufferKind::Standalone
        };
        let file = self.workspace.open(key, kind, &text);
        self.texts.insert(key.to_owned(), text);
        file
    }

    pub(super) fn edit(&mut self, params: DidChangeTextDocumentParams) {
        let key = key_of(&params.text_document.uri);
        let Some(file) = self.documents.file(&key) else {
            // It is Verilog or a manifest, which has a buffer but is no document of ours.
            self.edit_buffer(&key, params.content_changes);
            return;
        };
        self.change_document(|state| {
            state.edit_buffer(&key, params.content_changes);
            Arc::make_mut(&mut state.documents).note_edit(file, params.text_document.version);
        });
    }

    fn edit_buffer(&mut self, key: &Path, changes: Vec<TextDocumentContentChangeEvent>) {
        // A built-in package has no text here, and its edits are ignored.
        if let Some(text) = self.texts.get_mut(key) {
            apply_changes(text, changes, self.client.features.column_unit);
            self.workspace.edit(key, text);
        }
    }

    pub(super) fn close(&mut self, url: &Url) {
        let key = key_of(url);
        if self.texts.remove(&key).is_some() {
            self.workspace.close(&key);
        }
        if Arc::make_mut(&mut self.documents).close(url).is_some() {
            self.needs_diagnostics = true;
        }
    }

    /// Hands an export to the exporter, which sends the result to `reply`.
    pub(super) fn start_export(&mut self, url: &Url, reply: Reply) -> Result<()> {
        self.reread_around(url);
        let snapshot = self.snapshot();
        let file = snapshot.file(url)?;
        if snapshot.is_library(file) {
            return Err(refusal("a built-in package is exported with the designs that use it"));
        }
        let exporter = match self.exporter.take() {
            Some(exporter) => exporter,
            None => Exporter::start(self.client.clone(), self.queue.clone())
                .map_err(|error| refusal(format!("cannot start threads: {error}")))?,
        };
        self.exporter.insert(exporter).export(&snapshot.sources, file, reply);
        Ok(())
    }

    /// Sends on `done`, or drops it, once no export is under way.
    pub(super) fn signal_after_exports(&self, done: oneshot::Sender<()>) {
        if let Some(exporter) = &self.exporter {
            exporter.signal_when_done(done);
        }
    }

    /// Stops all work on snapshots, as an edit would. Requests start again by themselves.
    pub(super) fn interrupt_snapshots(&mut self) {
        self.workspace.interrupt_snapshots();
        self.needs_diagnostics = true;
    }

    /// `pushed` is what came with the notification. A client that can be asked for its settings
    /// usually sends nothing there.
    pub(super) fn settings_changed(&mut self, pushed: &Value) {
        if pushed.as_object().is_some_and(|fields| !fields.is_empty()) {
            self.set_settings(pushed);
        }
        let queue = self.queue.clone();
        self.client
            .fetch_settings(move |section| queue.push(move |state| state.set_settings(&section)));
    }

    fn set_settings(&mut self, section: &Value) {
        let settings = Settings::read(&[section, &self.initial_options]);
        if settings.inlay_hints != self.settings.inlay_hints {
            self.needs_refresh = true;
        }
        logging::set_profile_threshold(settings.profile_threshold);
        self.settings = settings;
    }
}
