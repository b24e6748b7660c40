//! Runs "Export to Verilog" in the background.
//!
//! An export writes the buffers as they were when it was asked for, and the user may go on typing.
//! A snapshot alone cannot give that, since the next edit interrupts it. Nor can we start again on
//! the newer text, which may be half typed. So an export carries a copy of its folder's texts too.
//! It first uses the snapshot, where most results are ready. If an edit interrupts that, it starts
//! again from the copy, in a database that no edit touches.
//!
//! One thread runs the exports, in the order in which they were asked for.

use std::{
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
        mpsc::{self, RecvTimeoutError},
    },
    thread,
    time::Duration,
};

use rayon::ThreadPool;
use serde::Serialize;
use tokio::sync::oneshot;
use tower_lsp::{
    jsonrpc::{Error, Result},
    lsp_types::{MessageType, Url},
};
use tracing::Span;
use virdant_hir::{File, STACK_SIZE};
use virdant_project::{
    Backup, CommitError, DesignVerilog, FolderCopy, FolderLock, Plan, Sources, ValidDesign,
};

use super::{
    client::Client,
    documents::url_of,
    errors::{Interruption, guarded, guarded_queries, refusal},
    queue::Queue,
    state::State,
};
use crate::worker_pool;

/// How often an export that waits for something looks whether it was cancelled.
const POLL_INTERVAL: Duration = Duration::from_millis(10);

/// The result of the command `virdant.exportVerilog`.
#[derive(Serialize)]
pub(super) struct Exported {
    /// The file to show.
    file: Url,
    files: Vec<Url>,
}

/// Where an export's result goes. The export is cancelled when the receiver is dropped.
pub(super) type Reply = oneshot::Sender<Result<Exported>>;

/// The handle on the thread.
pub(super) struct Exporter {
    jobs: mpsc::Sender<Job>,
    /// How many exports are running or waiting for their turn.
    unfinished: Arc<AtomicUsize>,
}

enum Job {
    Export {
        input: Box<Input>,
        reply: Reply,
        span: Span,
    },
    /// Tells the receiver that all earlier exports have ended.
    Signal(oneshot::Sender<()>),
}

struct Input {
    /// The source whose export was asked for.
    file: File,
    snapshot: Option<Sources>,
    copy: FolderCopy,
}

impl Exporter {
    pub(super) fn start(client: Client, queue: Queue) -> anyhow::Result<Exporter> {
        let (sender, receiver) = mpsc::channel();
        let unfinished = Arc::new(AtomicUsize::new(0));
        let pool = worker_pool(1..=4).build()?;
        let worker = Worker { client, queue, pool, unfinished: unfinished.clone() };
        let thread = thread::Builder::new().name("export".to_owned()).stack_size(STACK_SIZE);
        thread.spawn(move || worker.run(receiver))?;
        Ok(Exporter { jobs: sender, unfinished })
    }

    /// Exports as much as can be built around `file`. This returns at once.
    pub(super) fn export(&self, sources: &Sources, file: File, reply: Reply) {
        let copy = sources.copy_folder_of(file);
        // A snapshot that waited for its turn would keep every edit waiting with it.
        let must_wait = self.unfinished.fetch_add(1, Ordering::SeqCst) > 0;
        let snapshot = if must_wait { None } else { Some(sources.clone()) };
        let input = Box::new(Input { file, snapshot, copy });
        let _ = self.jobs.send(Job::Export { input, reply, span: Span::current() });
    }

    /// Sends on `done` once the exports that were asked for so far have ended.
    pub(super) fn signal_when_done(&self, done: oneshot::Sender<()>) {
        let _ = self.jobs.send(Job::Signal(done));
    }
}

struct Worker {
    client: Client,
    queue: Queue,
    /// An export keeps all threads of its pool busy, so it does not share the one for requests.
    pool: ThreadPool,
    unfinished: Arc<AtomicUsize>,
}

/// A design's Verilog, not yet on disk. It holds no snapshot.
struct Generated {
    verilog: DesignVerilog,
    /// The source whose export was asked for, and its design's entry.
    file: File,
    entry: Option<File>,
}

impl Worker {
    fn run(&self, jobs: mpsc::Receiver<Job>) {
        for job in jobs {
            match job {
                Job::Export { input, reply, span } => {
                    let _span = tracing::debug_span!(parent: &span, "export").entered();
                    let outcome = guarded(|| self.export(*input, &reply));
                    self.unfinished.fetch_sub(1, Ordering::SeqCst);
                    let _ = reply.send(outcome.unwrap_or_else(|panic| Err(panic.into())));
                }
                Job::Signal(done) => {
                    let _ = done.send(());
                }
            }
        }
    }

    fn export(&self, input: Input, reply: &Reply) -> Result<Exported> {
        let Generated { verilog, file, entry } = self.generate(input, reply)?;
        let plan = Plan::new(vec![verilog], None).map_err(nothing_exported)?;
        self.write(&plan, reply)?;

        // A source that holds only types may have no Verilog of its own.
        let shown = plan
            .path_for(file)
            .or_else(|| plan.path_for(entry?))
            .or_else(|| plan.paths().next())
            .ok_or_else(|| refusal("Nothing was exported, since the design has no module"))?;
        self.client.show_document(url_of(shown), format!("Exported to {}", shown.display()));
        Ok(Exported { file: url_of(shown), files: plan.paths().map(url_of).collect() })
    }

    fn generate(&self, input: Input, reply: &Reply) -> Result<Generated> {
        if let Some(snapshot) = input.snapshot {
            if let Some(result) = self.try_generate(snapshot, input.file, reply) {
                return result;
            }
            if reply.is_closed() {
                // The pool may still be at work, and only the database's owner can stop it.
                self.queue.push(State::interrupt_snapshots);
            }
        }
        stop_if_cancelled(reply)?;

        let (mut sources, file) = input.copy.load();
        let result = self.try_generate(sources.clone(), file, reply);
        // No edit reaches the copy, so with no result the client cancelled. Stop the pool.
        sources.interrupt_snapshots();
        result.unwrap_or_else(|| Err(Error::request_cancelled()))
    }

    /// Checks and emits on the pool. `None` if an edit interrupts that, or if the client cancels.
    fn try_generate(
        &self,
        snapshot: Sources,
        file: File,
        reply: &Reply,
    ) -> Option<Result<Generated>> {
        let (sender, receiver) = mpsc::channel();
        let span = Span::current();
        self.pool.spawn(move || {
            let outcome = span.in_scope(|| guarded_queries(move || generate(&snapshot, file)));
            let _ = sender.send(outcome);
        });
        while !reply.is_closed() {
            match receiver.recv_timeout(POLL_INTERVAL) {
                Ok(Ok(result)) => return Some(result),
                Ok(Err(Interruption::Cancelled)) => return None,
                Ok(Err(panic)) => return Some(Err(panic.into())),
                Err(RecvTimeoutError::Disconnected) => return Some(Err(Error::internal_error())),
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
        None
    }

    /// The last chance to cancel is just before the first file is replaced. So a cancelled export
    /// leaves either all of the old files or all of the new ones.
    fn write(&self, plan: &Plan, reply: &Reply) -> Result<()> {
        let _locks = lock_folders(plan, reply)?;
        let span = Span::current();
        let staged = self.pool.install(|| span.in_scope(|| plan.stage()));
        let staged = staged.map_err(nothing_exported)?;
        stop_if_cancelled(reply)?;
        let warn =
            |backup: Backup| self.client.show_message(MessageType::WARNING, backup.to_string());
        staged.commit(warn).map_err(commit_failed)
    }
}

fn generate(sources: &Sources, file: File) -> Result<Generated> {
    let design = ValidDesign::around(sources, file)
        .map_err(|errors| nothing_exported(errors.summary(sources.db(), file)))?;
    let verilog = design.emit().map_err(nothing_exported)?;
    Ok(Generated { verilog, file, entry: design.entry() })
}

/// Waits while another editor's server writes to the same folder.
fn lock_folders(plan: &Plan, reply: &Reply) -> Result<Vec<FolderLock>> {
    let _span = tracing::debug_span!("lock folder").entered();
    let mut locks = Vec::new();
    for folder in plan.folders() {
        loop {
            stop_if_cancelled(reply)?;
            if let Some(lock) = FolderLock::try_acquire(folder).map_err(nothing_exported)? {
                locks.push(lock);
                break;
            }
            thread::sleep(POLL_INTERVAL);
        }
    }
    Ok(locks)
}

fn stop_if_cancelled(reply: &Reply) -> Result<()> {
    if reply.is_closed() { Err(Error::request_cancelled()) } else { Ok(()) }
}

fn commit_failed(error: CommitError) -> Error {
    if error.has_written() {
        refusal(format!("The export did not finish: {error}"))
    } else {
        nothing_exported(error)
    }
}

fn nothing_exported(reason: impl std::fmt::Display) -> Error {
    refusal(format!("Nothing was exported: {reason:#}"))
}
