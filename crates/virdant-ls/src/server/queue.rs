//! The one ordered queue of edits and requests.
//!
//! tower-lsp's handlers interleave wherever they wait, so edits could land out of order. To prevent
//! that, each handler puts a task on this queue before it first waits, and one thread runs them.

use std::sync::{Arc, OnceLock, mpsc};

use salsa::{CancellationToken, Database};
use tokio::sync::oneshot;
use tower_lsp::{
    jsonrpc::{Error, Result},
    lsp_types::Url,
};
use tracing::Span;

use super::{
    documents::EditNumber,
    errors::{Guarded, Interruption, guarded, guarded_queries},
    snapshot::Snapshot,
    state::State,
};

pub(super) type Task = Box<dyn FnOnce(&mut State) + Send>;

/// A task that runs in the current span, so that a profile shows it under the message it is for.
pub(super) fn task(work: impl FnOnce(&mut State) + Send + 'static) -> Task {
    let span = Span::current();
    Box::new(move |state| span.in_scope(|| work(state)))
}

#[derive(Clone)]
pub(super) struct Queue(mpsc::Sender<Task>);

/// What a request is about. This decides what it waits for, and what makes it pointless.
#[derive(Clone)]
pub(super) enum Subject {
    /// Positions in a document. They lose their meaning when it is edited.
    PositionsIn(Url),
    /// A document, as it is when the answer is made.
    Document(Url),
    /// All sources. The request waits until the search for them has ended.
    Workspace,
    /// Like `PositionsIn`, for code actions. They may edit the files beside the document.
    ActionsAt(Url),
    /// Like `PositionsIn`, for a rename. Through links it may edit any file of the workspace.
    RenameAt(Url),
    /// Like `Workspace`, for the edits that follow renamed files.
    FileRenames,
}

impl Queue {
    pub(super) fn new() -> (Queue, mpsc::Receiver<Task>) {
        let (sender, receiver) = mpsc::channel();
        (Queue(sender), receiver)
    }

    pub(super) fn push(&self, work: impl FnOnce(&mut State) + Send + 'static) {
        let _ = self.0.send(task(work));
    }

    /// Runs `work` on the state's own thread. All edits wait for it, so it must be short.
    pub(super) async fn run<R: Send + 'static>(
        &self,
        work: impl FnOnce(&mut State) -> Result<R> + Send + 'static,
    ) -> Result<R> {
        let (reply, answer) = oneshot::channel();
        self.push(move |state| {
            let _ = reply.send(guarded(|| work(state)));
        });
        match answer.await {
            Ok(Ok(result)) => result,
            Ok(Err(interruption)) => Err(interruption.into()),
            Err(_) => Err(Error::internal_error()),
        }
    }

    /// Runs `work` on a snapshot, on a worker. If a change interrupts it, it runs again on a newer
    /// snapshot, unless the change made `subject` pointless. Dropping the future cancels it.
    pub(super) async fn read<R: Send + 'static>(
        &self,
        subject: Subject,
        work: impl Fn(&Snapshot) -> Result<R> + Send + Sync + 'static,
    ) -> Result<R> {
        let read = Arc::new(Read { work: Box::new(work), first_edit: OnceLock::new() });
        loop {
            let (reply, answer) = oneshot::channel();
            let cancel_on_drop = CancelOnDrop::default();
            let attempt =
                Attempt { read: read.clone(), token: cancel_on_drop.token.clone(), reply };
            let subject = subject.clone();
            self.push(move |state| {
                // This is noted now, since more edits may come while the subject is loaded.
                attempt.read.first_edit.get_or_init(|| state.last_edit(&subject));
                state.with_snapshot(subject, move |snapshot, edit| attempt.start(snapshot, edit));
            });
            match answer.await {
                Ok(Ok(result)) => return result,
                Ok(Err(Interruption::Cancelled)) => continue,
                Ok(Err(panic)) => return Err(panic.into()),
                Err(_) => return Err(Error::internal_error()),
            }
        }
    }
}

type Work<R> = dyn Fn(&Snapshot) -> Result<R> + Send + Sync;

/// What all attempts at one request share.
struct Read<R> {
    work: Box<Work<R>>,
    /// The last edit of the request's document when the request arrived. If an attempt finds a
    /// later edit, the request's positions are out of date, and it fails with "content modified".
    /// The inner value is `None` if edits do not matter to the request.
    first_edit: OnceLock<Option<EditNumber>>,
}

struct Attempt<R> {
    read: Arc<Read<R>>,
    /// Is given the snapshot's token, with which the request can stop the worker.
    token: Arc<OnceLock<CancellationToken>>,
    reply: oneshot::Sender<Guarded<Result<R>>>,
}

impl<R: Send + 'static> Attempt<R> {
    fn start(self, snapshot: Snapshot, edit: Option<EditNumber>) {
        let Attempt { read, token, reply } = self;
        let is_edited_since_request = read.first_edit.get() != Some(&edit);
        if is_edited_since_request {
            let _ = reply.send(Ok(Err(Error::content_modified())));
            return;
        }
        let _ = token.set(snapshot.db().cancellation_token());
        let parent = Span::current();
        rayon::spawn_fifo(move || {
            // The client may have cancelled while this waited for a worker.
            if reply.is_closed() {
                return;
            }
            let _span = tracing::debug_span!(parent: &parent, "answer").entered();
            let outcome = guarded_queries(move || (read.work)(&snapshot));
            let _ = reply.send(outcome);
        });
    }
}

/// tower-lsp cancels a request by dropping its future, which a worker would not notice. The future
/// holds one of these, and so tells the worker's snapshot.
#[derive(Default)]
struct CancelOnDrop {
    token: Arc<OnceLock<CancellationToken>>,
}

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        if let Some(token) = self.token.get() {
            token.cancel();
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicBool, Ordering};

    use futures::FutureExt;
    use tower_lsp::{jsonrpc::ErrorCode, lsp_types::TextDocumentItem};

    use super::*;
    use crate::server::{backend::Backend, errors::internal_error};

    fn url(name: &str) -> Url {
        Url::parse(&format!("untitled:{name}")).unwrap()
    }

    fn set_text(queue: &Queue, name: &str, text: &str) {
        let item = TextDocumentItem::new(url(name), "virdant".to_owned(), 1, text.to_owned());
        queue.push(|state| state.open(item));
    }

    /// Work that, the first time, goes on until it is cancelled. The receiver gets a message when
    /// the work starts, and is disconnected when the work is dropped.
    fn slow_at_first() -> (impl Fn(&Snapshot) -> Result<()> + Send + Sync, mpsc::Receiver<()>) {
        let (started, signals) = mpsc::channel();
        let has_run = AtomicBool::new(false);
        let work = move |snapshot: &Snapshot| {
            if has_run.swap(true, Ordering::SeqCst) {
                return Ok(());
            }
            started.send(()).unwrap();
            loop {
                snapshot.db().unwind_if_revision_cancelled();
                std::thread::yield_now();
            }
        };
        (work, signals)
    }

    #[tokio::test]
    async fn a_panic_costs_one_request() {
        let queue = Backend::queue_for_tests().await;
        let expected = Err(internal_error("virdant-ls has a bug: oh".to_owned()));
        assert_eq!(queue.read::<()>(Subject::Workspace, |_| panic!("oh")).await, expected);
        assert_eq!(queue.run::<()>(|_| panic!("oh")).await, expected);

        set_text(&queue, "a", "");
        let count = queue.read(Subject::Workspace, |snapshot| Ok(snapshot.files().len())).await;
        assert_eq!(count, Ok(1));
    }

    #[tokio::test]
    async fn only_an_edit_of_its_own_document_ends_a_request() {
        let queue = Backend::queue_for_tests().await;
        for (edited, expected) in [("a", Err(ErrorCode::ContentModified)), ("b", Ok(()))] {
            set_text(&queue, "a", "");
            set_text(&queue, "b", "");
            let (work, signals) = slow_at_first();
            let mut request = Box::pin(queue.read(Subject::PositionsIn(url("a")), work));
            assert!((&mut request).now_or_never().is_none());
            signals.recv().unwrap();
            set_text(&queue, edited, "// new");
            assert_eq!(request.await.map_err(|error| error.code), expected);
        }
    }

    #[tokio::test]
    async fn dropping_a_request_stops_its_work() {
        let queue = Backend::queue_for_tests().await;
        let (work, signals) = slow_at_first();
        let mut request = Box::pin(queue.read(Subject::Workspace, work));
        assert!((&mut request).now_or_never().is_none());
        signals.recv().unwrap();
        drop(request);
        assert_eq!(signals.recv(), Err(mpsc::RecvError));
    }
}
