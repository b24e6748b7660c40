//! Pushes diagnostics to the client.
//!
//! The client shows a file's diagnostics until it is sent new ones. So someone must remember what
//! it shows, to clear those of a file that is fixed or gone, and to send nothing twice. One thread
//! does that. After each change it makes a pass over a snapshot, and the next change ends the pass.

use std::{
    cmp::Reverse,
    io,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
        mpsc,
    },
    thread,
};

use rustc_hash::{FxHashMap, FxHashSet};
use tower_lsp::lsp_types::{
    Diagnostic, PublishDiagnosticsParams, Url, notification::PublishDiagnostics,
};
use virdant_hir::{Code, File, STACK_SIZE};
use virdant_project::file_error;

use super::{
    client::ProgressBar,
    documents::EditNumber,
    errors::{Interruption, guarded, guarded_queries},
    snapshot::Snapshot,
    transport::notify,
};

const FILES_PER_PROGRESS_REPORT: usize = 50;

/// The handle on the thread.
pub(super) struct Publisher {
    passes: mpsc::Sender<Pass>,
    /// How many passes were sent and have not begun.
    queued_passes: Arc<AtomicUsize>,
}

struct Pass {
    snapshot: Snapshot,
    progress: Option<ProgressBar>,
}

impl Publisher {
    pub(super) fn start() -> io::Result<Publisher> {
        let (sender, receiver) = mpsc::channel();
        let worker = Worker::default();
        let queued_passes = worker.queued_passes.clone();
        let thread = thread::Builder::new().name("diagnostics".to_owned()).stack_size(STACK_SIZE);
        thread.spawn(move || worker.run(receiver))?;
        Ok(Publisher { passes: sender, queued_passes })
    }

    /// Abandons the pass that is under way for a new one. `progress` ends when this pass, or a
    /// later one, gets to its end.
    pub(super) fn start_pass(&self, snapshot: Snapshot, progress: Option<ProgressBar>) {
        self.queued_passes.fetch_add(1, Ordering::SeqCst);
        let _ = self.passes.send(Pass { snapshot, progress });
    }
}

/// A pass ended early, since its snapshot is out of date.
#[derive(Debug)]
struct Abandoned;

/// What the client shows for one file.
#[derive(PartialEq)]
struct Shown {
    url: Url,
    /// The edit that these are for, if the file is open.
    edit: Option<EditNumber>,
    diagnostics: Vec<Diagnostic>,
}

#[derive(Default)]
struct Worker {
    shown: FxHashMap<File, Shown>,
    queued_passes: Arc<AtomicUsize>,
    progress: Option<ProgressBar>,
}

impl Worker {
    fn run(mut self, passes: mpsc::Receiver<Pass>) {
        for pass in passes {
            self.queued_passes.fetch_sub(1, Ordering::SeqCst);
            if pass.progress.is_some() {
                self.progress = pass.progress;
            }
            let _span = tracing::info_span!("diagnostics pass").entered();
            let _ = guarded(|| self.publish_all(&pass.snapshot));
            // Printing the profile must not hold up the next edit.
            drop(pass.snapshot);
        }
    }

    /// The user waits for the file that they edited last, so it goes first. Then come the other
    /// open files, and then the closed ones.
    fn publish_all(&mut self, snapshot: &Snapshot) -> Result<(), Abandoned> {
        let mut open = Vec::from_iter(snapshot.documents.all_open());
        open.sort_by_key(|(_, document)| Reverse(document.last_edit));
        for (file, document) in open {
            if snapshot.client.pulls_diagnostics {
                // What was pushed while the file was closed would now be shown twice.
                self.clear(file);
            } else {
                self.publish(snapshot, file, Some(document.last_edit))?;
            }
        }

        let closed = closed_files(snapshot);
        self.clear_files_that_are_gone(snapshot, &closed);
        for (done, &file) in closed.iter().enumerate() {
            self.publish(snapshot, file, None)?;
            if done % FILES_PER_PROGRESS_REPORT == 0
                && let Some(progress) = &self.progress
            {
                progress.report(done, closed.len());
            }
        }
        self.progress = None;
        Ok(())
    }

    /// Sends a file's diagnostics if they changed. After an edit of the file itself they are sent
    /// in any case, so that the client knows that they hold for the new version.
    fn publish(
        &mut self,
        snapshot: &Snapshot,
        file: File,
        edit: Option<EditNumber>,
    ) -> Result<(), Abandoned> {
        if self.queued_passes.load(Ordering::SeqCst) > 0 {
            return Err(Abandoned);
        }
        let diagnostics = check(snapshot, file)?;
        if edit.is_none() && diagnostics.is_empty() {
            self.clear(file);
            return Ok(());
        }
        let new = Shown { url: snapshot.url(file), edit, diagnostics };
        match self.shown.get(&file) {
            Some(old) if *old == new => return Ok(()),
            // The client opened the file under another spelling of its URL.
            Some(old) if old.url != new.url => self.clear(file),
            _ => {}
        }
        send(new.url.clone(), new.diagnostics.clone(), snapshot.version(file));
        self.shown.insert(file, new);
        Ok(())
    }

    fn clear_files_that_are_gone(&mut self, snapshot: &Snapshot, closed: &[File]) {
        let mut gone: FxHashSet<File> = self.shown.keys().copied().collect();
        gone.retain(|file| !snapshot.documents.is_open(*file));
        for file in closed {
            gone.remove(file);
        }
        for file in gone {
            self.clear(file);
        }
    }

    fn clear(&mut self, file: File) {
        if let Some(shown) = self.shown.remove(&file) {
            send(shown.url, Vec::new(), None);
        }
    }
}

fn send(url: Url, diagnostics: Vec<Diagnostic>, version: Option<i32>) {
    notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(url, diagnostics, version));
}

/// A file's diagnostics. If the check panics, the file shows that as an error, since an empty list
/// would tell the user that all is well.
fn check(snapshot: &Snapshot, file: File) -> Result<Vec<Diagnostic>, Abandoned> {
    let _span = tracing::debug_span!("check file", name = %file.name(snapshot.db())).entered();
    match guarded_queries(|| snapshot.diagnostics(file)) {
        Ok(diagnostics) => Ok(diagnostics),
        Err(Interruption::Cancelled) => Err(Abandoned),
        Err(Interruption::Panicked(message)) => {
            Ok(vec![snapshot.diagnostic(file, &file_error(Code::InternalError, message))])
        }
    }
}

/// The files that show diagnostics without being open: all in the workspace, and all in the project
/// of an open file. An open file that is in neither a project nor the workspace brings in none of
/// its neighbours.
fn closed_files(snapshot: &Snapshot) -> Vec<File> {
    let db = snapshot.db();
    let in_workspace: FxHashSet<_> = snapshot.workspace_folders.values().collect();
    // A file may be open under another name of its folder, and then shows its diagnostics there.
    let mut open = FxHashSet::default();
    for (file, _) in snapshot.documents.all_open() {
        open.insert((snapshot.sources.real_folder(file.folder(db)), file.name(db)));
    }
    let mut manifests = FxHashSet::default();
    let mut files = Vec::new();
    for folder in snapshot.folders() {
        if let Some(manifest) = snapshot.sources.manifest(folder)
            && manifests.insert(snapshot.sources.real_path(manifest))
        {
            files.push(manifest);
        }
        if in_workspace.contains(&folder) || folder.config(db).is_project {
            let real_folder = snapshot.sources.real_folder(folder);
            for (name, &file) in folder.packages(db) {
                if !open.contains(&(real_folder, name)) {
                    files.push(file);
                }
            }
        }
    }
    files
}

#[cfg(test)]
mod tests {
    use std::fs;

    use expect_test::expect;
    use serde_json::{Value, json};
    use virdant_project::{BufferKind, Workspace};

    use super::*;
    use crate::server::{features::ClientFeatures, settings::Settings};

    fn diagnostics(workspace: &Workspace, file: File) -> Value {
        let snapshot = Snapshot {
            sources: workspace.sources().clone(),
            settings: Settings::read(&[]),
            client: Arc::new(ClientFeatures::read(&Value::Null)),
            documents: Arc::default(),
            workspace_folders: Arc::default(),
        };
        json!(check(&snapshot, file).unwrap())
    }

    /// The workspace calls its watcher from inside a query, when an `ext mod` looks for its
    /// Verilog. So a watcher that panics stands in for any bug in the checks.
    #[test]
    fn a_panic_in_the_checks_is_one_error_in_one_file() {
        let root = tempfile::tempdir().unwrap();
        fs::create_dir(root.path().join("ext")).unwrap();
        let mut workspace =
            Workspace::with_watcher(|folder| assert!(!folder.ends_with("ext"), "oh"));
        let mut open =
            |name, text| workspace.open(&root.path().join(name), BufferKind::Package, text);
        let panics = open("panics.vir", "ext mod Cell {}\n");
        let other = open("other.vir", "mod Other {}\n");

        expect![[r#"
            [
              {
                "code": "internal-error",
                "message": "virdant-ls has a bug: oh",
                "range": {
                  "end": {
                    "character": 0,
                    "line": 0
                  },
                  "start": {
                    "character": 0,
                    "line": 0
                  }
                },
                "severity": 1,
                "source": "virdant"
              }
            ]"#]]
        .assert_eq(&format!("{:#}", diagnostics(&workspace, panics)));
        assert_eq!(diagnostics(&workspace, other), json!([]));

        workspace.edit(&root.path().join("panics.vir"), "mod Cell {}\n");
        assert_eq!(diagnostics(&workspace, panics), json!([]));
    }
}
