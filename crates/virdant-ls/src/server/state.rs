//! All that changes while the server runs. One thread owns it, and takes its tasks from the queue in order.

mod folders;

use std::{
    collections::{BTreeMap, BTreeSet},
    io, mem,
    path::PathBuf,
    sync::{Arc, mpsc::Receiver},
    thread,
};

use rustc_hash::FxHashMap;
use serde_json::Value;
use tower_lsp::lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Url};
use virdant_hir::{File, Folder, STACK_SIZE};

use super::{
    Snapshot,
    checker::Checker,
    client::{Client, ProgressSender},
    documents::{Document, Documents, apply_changes, key_of, path_of},
    guarded, library,
    queue::{Queue, Subject, Task},
    settings::Settings,
    watcher::Watcher,
};
use crate::workspace::{Workspace, disk, manifest};

pub(super) struct State {
    pub(super) client: Client,
    workspace: Workspace,
    queue: Queue,
    checker: Checker,
    watcher: Arc<Watcher>,
    initial_options: Value,
    settings: Settings,

    documents: Arc<Documents>,
    /// The text of each open file. The database lacks it if it is past the size limit.
    texts: FxHashMap<File, String>,
    tick: u64,

    /// The client's workspace folders.
    roots: BTreeSet<PathBuf>,
    members: Arc<BTreeMap<PathBuf, Folder>>,
    /// Whether a search for sources is under way, where the next will look, and the requests that wait for them.
    is_searching: bool,
    unsearched: BTreeSet<PathBuf>,
    deferred: Vec<Task>,
    progress: Option<ProgressSender>,
    /// Changes on disk come in bursts, so they are gathered until the queue is empty or a request needs them.
    changed_paths: BTreeSet<PathBuf>,

    needs_check: bool,
    /// Something changed that the client does not know to ask about.
    needs_refresh: bool,
}

impl State {
    pub(super) fn start(client: Client, initial_options: Value) -> io::Result<Queue> {
        let (queue, tasks) = Queue::new();
        let (own_queue, checker) = (queue.clone(), Checker::start()?);
        thread::Builder::new()
            .name("state".to_owned())
            .stack_size(STACK_SIZE)
            .spawn(move || State::new(client, own_queue, checker, initial_options).run(&tasks))?;
        Ok(queue)
    }

    fn new(client: Client, queue: Queue, checker: Checker, initial_options: Value) -> State {
        let reports = queue.clone();
        let watcher = Arc::new(Watcher::new(move |paths| {
            reports.push(|state| state.paths_changed(paths.unwrap_or_else(|| state.everything())));
        }));
        let resources = watcher.clone();
        State {
            client,
            workspace: Workspace::new(move |folder| resources.watch(folder)),
            queue,
            checker,
            watcher,
            settings: Settings::read(&[&initial_options]),
            initial_options,
            documents: Arc::default(),
            texts: FxHashMap::default(),
            tick: 0,
            roots: BTreeSet::new(),
            members: Arc::default(),
            is_searching: false,
            unsearched: BTreeSet::new(),
            deferred: Vec::new(),
            progress: None,
            changed_paths: BTreeSet::new(),
            needs_check: false,
            needs_refresh: false,
        }
    }

    fn run(mut self, tasks: &Receiver<Task>) {
        /// A steady stream of tasks must not keep diagnostics waiting for ever.
        const MAX_BATCH: usize = 1000;
        while let Ok(first) = tasks.recv() {
            for task in std::iter::once(first).chain(tasks.try_iter().take(MAX_BATCH)) {
                let _ = guarded(|| task(&mut self));
            }
            let _ = guarded(|| self.settle());
        }
    }

    /// Brings the client up to date.
    fn settle(&mut self) {
        self.catch_up_with_disk();
        self.note_changes();
        if mem::take(&mut self.needs_check) {
            self.checker.check(self.snapshot(), self.progress.take_if(|_| !self.is_searching));
        }
        if mem::take(&mut self.needs_refresh) && !self.documents.open.is_empty() {
            self.client.refresh();
        }
    }

    fn note_changes(&mut self) {
        let changed = self.workspace.take_changed();
        self.needs_check |= changed;
        self.needs_refresh |= changed;
    }

    /// Makes a change to one document. The client asks about that one again by itself.
    fn change_document(&mut self, change: impl FnOnce(&mut State)) {
        self.note_changes();
        change(self);
        self.needs_refresh |= self.workspace.take_changed() && self.documents.open.len() > 1;
        self.needs_check = true;
    }

    pub(super) fn snapshot(&self) -> Snapshot {
        Snapshot {
            db: self.workspace.db.clone(),
            settings: self.settings,
            client: self.client.abilities.clone(),
            index: self.workspace.index.clone(),
            documents: self.documents.clone(),
            members: self.members.clone(),
        }
    }

    /// Calls `start` once `subject` is loaded. For places in a document, it also gets that document's last edit.
    pub(super) fn with_snapshot(
        &mut self,
        subject: Subject,
        start: impl FnOnce(Snapshot, Option<u64>) + Send + 'static,
    ) {
        self.catch_up_with_disk();
        let tick = match &subject {
            Subject::Workspace if self.is_searching => {
                return self.deferred.push(Box::new(|state| state.with_snapshot(subject, start)));
            }
            Subject::Workspace => None,
            Subject::Places(url) | Subject::Document(url) => {
                self.load(url);
                let file = self.open_file(url).filter(|_| matches!(subject, Subject::Places(_)));
                file.map(|file| self.documents.open[&file].tick)
            }
        };
        start(self.snapshot(), tick);
    }

    /// Requests may be about files that are not open.
    fn load(&mut self, url: &Url) {
        let is_new = |path: &PathBuf| {
            let db = &self.workspace.db;
            self.workspace.index.package(db, path).is_none() && library::file_at(db, path).is_none()
        };
        if let Some(path) = path_of(url).filter(|path| disk::is_source(path)).filter(is_new) {
            self.watch_around(&path);
            self.workspace.file(&path);
        }
    }

    fn open_file(&self, url: &Url) -> Option<File> {
        self.documents.by_key.get(&key_of(url)).copied()
    }

    pub(super) fn open(&mut self, item: TextDocumentItem) {
        let key = key_of(&item.uri);
        if disk::is_verilog(&key) || manifest::is_manifest(&key) {
            return;
        }
        self.change_document(|state| {
            let file = library::file_at(&state.workspace.db, &key).unwrap_or_else(|| {
                let is_package = key.is_absolute() && disk::is_source(&key);
                if is_package {
                    state.watch_around(&key);
                }
                let file = state.workspace.open(&key, is_package, &item.text);
                state.texts.insert(file, item.text);
                file
            });
            let documents = Arc::make_mut(&mut state.documents);
            documents.by_key.insert(key, file);
            documents.urls.insert(file, item.uri);
            state.set_version(file, item.version);
        });
    }

    pub(super) fn edit(&mut self, params: DidChangeTextDocumentParams) {
        let Some(file) = self.open_file(&params.text_document.uri) else { return };
        self.change_document(|state| {
            if let Some(text) = state.texts.get_mut(&file) {
                apply_changes(text, params.content_changes, state.client.abilities.unit);
                state.workspace.edit(file, text);
            }
            state.set_version(file, params.text_document.version);
        });
    }

    fn set_version(&mut self, file: File, version: i32) {
        self.tick += 1;
        Arc::make_mut(&mut self.documents).open.insert(file, Document { version, tick: self.tick });
    }

    pub(super) fn close(&mut self, url: &Url) {
        let documents = Arc::make_mut(&mut self.documents);
        let Some(file) = documents.by_key.remove(&key_of(url)) else { return };
        documents.open.remove(&file);
        if self.texts.remove(&file).is_some() {
            self.workspace.close(file);
        }
        self.needs_check = true;
    }

    /// `pushed` is what came with the notification. Clients that can be asked send nothing of use there.
    pub(super) fn settings_changed(&mut self, pushed: &Value) {
        if pushed.as_object().is_some_and(|fields| !fields.is_empty()) {
            self.set_settings(pushed);
        }
        let queue = self.queue.clone();
        self.client.fetch_settings(move |section| {
            if !section.is_null() {
                queue.push(move |state| state.set_settings(&section));
            }
        });
    }

    fn set_settings(&mut self, section: &Value) {
        let settings = Settings::read(&[section, &self.initial_options]);
        self.needs_refresh |= mem::replace(&mut self.settings, settings) != settings;
    }
}
