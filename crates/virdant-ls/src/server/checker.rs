//! Pushes diagnostics, and alone knows which ones the client is showing.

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

use super::{
    Interruption, Snapshot, client::ProgressSender, guarded, guarded_queries, transport::notify,
};
use crate::{findings::Finding, workspace::Problem};

type Pass = (Snapshot, Option<ProgressSender>);

pub(super) struct Checker {
    passes: mpsc::Sender<Pass>,
    waiting: Arc<AtomicUsize>,
}

impl Checker {
    pub(super) fn start() -> io::Result<Checker> {
        let (passes, received) = mpsc::channel::<Pass>();
        let mut publisher = Publisher::default();
        let waiting = publisher.waiting.clone();
        thread::Builder::new().name("checker".to_owned()).stack_size(STACK_SIZE).spawn(
            move || {
                for (snapshot, progress) in received {
                    publisher.waiting.fetch_sub(1, Ordering::SeqCst);
                    publisher.progress = progress.or(publisher.progress);
                    let _ = guarded(|| publisher.run(&snapshot));
                }
            },
        )?;
        Ok(Checker { passes, waiting })
    }

    /// Abandons the pass that is under way for a new one. `progress` ends when some pass gets through.
    pub(super) fn check(&self, snapshot: Snapshot, progress: Option<ProgressSender>) {
        self.waiting.fetch_add(1, Ordering::SeqCst);
        let _ = self.passes.send((snapshot, progress));
    }
}

struct Shown {
    url: Url,
    /// The edit that these are for, if the file is open.
    tick: Option<u64>,
    diagnostics: Vec<Diagnostic>,
}

#[derive(Default)]
struct Publisher {
    shown: FxHashMap<File, Shown>,
    /// How many newer passes there are.
    waiting: Arc<AtomicUsize>,
    progress: Option<ProgressSender>,
}

impl Publisher {
    /// Open files come first, the last edited before the others. `None` if the pass was abandoned.
    fn run(&mut self, snapshot: &Snapshot) -> Option<()> {
        let mut open: Vec<_> = snapshot.documents.open.iter().collect();
        open.sort_by_key(|(_, document)| Reverse(document.tick));
        for (&file, document) in open {
            if snapshot.client.pulls_diagnostics {
                self.clear(file);
            } else {
                self.update(snapshot, file, Some(document.tick))?;
            }
        }
        let closed = closed_files(snapshot);
        let is_gone = |file: &File| !snapshot.documents.open.contains_key(file);
        let mut gone: FxHashSet<File> = self.shown.keys().copied().filter(is_gone).collect();
        closed.iter().for_each(|file| _ = gone.remove(file));
        gone.into_iter().for_each(|file| self.clear(file));
        for (done, &file) in closed.iter().enumerate() {
            self.update(snapshot, file, None)?;
            if let Some(progress) = self.progress.as_ref().filter(|_| done % 50 == 0) {
                let _ = progress.send((100 * done / closed.len()) as u32);
            }
        }
        self.progress = None;
        Some(())
    }

    /// Publishes after each edit of the file itself, and else only what is new.
    fn update(&mut self, snapshot: &Snapshot, file: File, tick: Option<u64>) -> Option<()> {
        if self.waiting.load(Ordering::SeqCst) > 0 {
            return None;
        }
        let diagnostics = match guarded_queries(|| snapshot.diagnostics(file)) {
            Ok(diagnostics) => diagnostics,
            Err(Interruption::Cancelled) => return None,
            Err(Interruption::Panicked(message)) => {
                let problem =
                    Problem { code: Code::InternalError, range: Default::default(), message };
                vec![snapshot.diagnostic(Finding::of_problem(file, &problem))]
            }
        };
        if tick.is_none() && diagnostics.is_empty() {
            self.clear(file);
            return Some(());
        }
        let url = snapshot.url(file);
        match self.shown.get(&file) {
            Some(shown) if shown.url != url => self.clear(file),
            Some(shown) if shown.tick == tick && shown.diagnostics == diagnostics => {
                return Some(());
            }
            _ => {}
        }
        notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(
            url.clone(),
            diagnostics.clone(),
            snapshot.version(file),
        ));
        self.shown.insert(file, Shown { url, tick, diagnostics });
        Some(())
    }

    fn clear(&mut self, file: File) {
        if let Some(shown) = self.shown.remove(&file) {
            notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(
                shown.url,
                Vec::new(),
                None,
            ));
        }
    }
}

/// The files that show diagnostics without being open. Outside the workspace, a loose file's neighbours do not.
fn closed_files(snapshot: &Snapshot) -> Vec<File> {
    let (db, mut manifests, mut files) = (&snapshot.db, FxHashSet::default(), Vec::new());
    for (position, folder) in snapshot.folders().into_iter().enumerate() {
        files
            .extend(snapshot.index.manifest(folder).filter(|manifest| manifests.insert(*manifest)));
        let is_member = position < snapshot.members.len();
        if is_member || folder.config(db).is_project {
            files.extend(
                folder
                    .packages(db)
                    .values()
                    .filter(|file| !snapshot.documents.open.contains_key(file)),
            );
        }
    }
    files
}
