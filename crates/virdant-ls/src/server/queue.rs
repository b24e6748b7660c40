//! The one ordered queue of edits and requests.

use std::sync::{Arc, OnceLock, mpsc};

use salsa::{CancellationToken, Database};
use tokio::sync::oneshot;
use tower_lsp::{
    jsonrpc::{Error, Result},
    lsp_types::Url,
};

use super::{Interruption, Snapshot, guarded, guarded_queries, state::State};

pub(super) type Task = Box<dyn FnOnce(&mut State) + Send>;

#[derive(Clone)]
pub(super) struct Queue(mpsc::Sender<Task>);

/// What a request is about, which decides what it waits for and what makes it pointless.
#[derive(Clone)]
pub(super) enum Subject {
    /// Places in a document. They lose their meaning when it is edited.
    Places(Url),
    /// A document, as it is when the answer is made.
    Document(Url),
    /// All sources, once they are found.
    Workspace,
}

impl Queue {
    pub(super) fn new() -> (Queue, mpsc::Receiver<Task>) {
        let (sender, receiver) = mpsc::channel();
        (Queue(sender), receiver)
    }

    pub(super) fn push(&self, task: impl FnOnce(&mut State) + Send + 'static) {
        let _ = self.0.send(Box::new(task));
    }

    /// Runs `work` on the state's own thread, where no edit can interrupt it.
    pub(super) async fn run<R: Send + 'static>(
        &self,
        work: impl FnOnce(&mut State) -> Result<R> + Send + 'static,
    ) -> Result<R> {
        let (reply, answer) = oneshot::channel();
        self.push(move |state| drop(reply.send(guarded(|| work(state)))));
        match answer.await {
            Ok(Ok(result)) => result,
            Ok(Err(Interruption::Panicked(message))) => Err(internal_error(message)),
            _ => Err(Error::internal_error()),
        }
    }

    /// Runs `work` on a worker, and again if a change elsewhere interrupts it. Dropping the future cancels it.
    pub(super) async fn read<R: Send + 'static>(
        &self,
        subject: Subject,
        work: impl Fn(&Snapshot) -> Result<R> + Send + Sync + 'static,
    ) -> Result<R> {
        let (work, first_tick) = (Arc::new(work), Arc::new(OnceLock::new()));
        loop {
            let (reply, answer) = oneshot::channel();
            let cancel = CancelOnDrop::default();
            let (work, first_tick, token) = (work.clone(), first_tick.clone(), cancel.0.clone());
            let start = move |snapshot: Snapshot, tick: Option<u64>| {
                if *first_tick.get_or_init(|| tick) != tick {
                    return drop(reply.send(Ok(Err(Error::content_modified()))));
                }
                token.get_or_init(|| snapshot.db.cancellation_token());
                rayon::spawn_fifo(move || {
                    if !reply.is_closed() {
                        let outcome = guarded_queries(move || work(&snapshot));
                        let _ = reply.send(outcome);
                    }
                });
            };
            let subject = subject.clone();
            self.push(move |state| state.with_snapshot(subject, start));
            match answer.await {
                Ok(Ok(result)) => return result,
                Ok(Err(Interruption::Cancelled)) => {}
                Ok(Err(Interruption::Panicked(message))) => return Err(internal_error(message)),
                Err(_) => return Err(Error::internal_error()),
            }
        }
    }
}

fn internal_error(message: String) -> Error {
    Error { message: message.into(), ..Error::internal_error() }
}

#[derive(Default)]
struct CancelOnDrop(Arc<OnceLock<CancellationToken>>);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.get().inspect(|token| token.cancel());
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicBool, Ordering};

    use futures::FutureExt;
    use tower_lsp::{jsonrpc::ErrorCode, lsp_types::TextDocumentItem};

    use super::*;
    use crate::server::backend::Backend;

    fn url(name: &str) -> Url {
        Url::parse(&format!("untitled:{name}")).unwrap()
    }

    fn set_text(queue: &Queue, name: &str, text: &str) {
        let item = TextDocumentItem::new(url(name), "virdant".to_owned(), 1, text.to_owned());
        queue.push(|state| state.open(item));
    }

    /// Work that the first time goes on until it is cancelled. The receiver hears when it starts, and when it is gone.
    fn slow_at_first() -> (impl Fn(&Snapshot) -> Result<()> + Send + Sync, mpsc::Receiver<()>) {
        let ((started, signals), has_run) = (mpsc::channel(), AtomicBool::new(false));
        let work = move |snapshot: &Snapshot| {
            if has_run.swap(true, Ordering::SeqCst) {
                return Ok(());
            }
            started.send(()).unwrap();
            loop {
                snapshot.db.unwind_if_revision_cancelled();
                std::thread::yield_now();
            }
        };
        (work, signals)
    }

    #[tokio::test]
    async fn a_panic_costs_one_request() {
        let queue = Backend::queue_for_tests().await;
        let on_a_worker = queue.read::<()>(Subject::Workspace, |_| panic!("oh")).await;
        let on_the_state = queue.run::<()>(|_| panic!("oh")).await;
        let expected = Err(internal_error("virdant-ls has a bug: oh".to_owned()));
        assert_eq!([on_a_worker, on_the_state], [expected.clone(), expected]);
        set_text(&queue, "a", "");
        assert_eq!(
            queue.read(Subject::Workspace, |snapshot| Ok(snapshot.files().len())).await,
            Ok(1)
        );
    }

    #[tokio::test]
    async fn only_an_edit_of_its_own_document_ends_a_request() {
        let queue = Backend::queue_for_tests().await;
        for (edited, expected) in [("a", Err(ErrorCode::ContentModified)), ("b", Ok(()))] {
            ["a", "b"].iter().for_each(|name| set_text(&queue, name, ""));
            let (work, signals) = slow_at_first();
            let mut request = Box::pin(queue.read(Subject::Places(url("a")), work));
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
