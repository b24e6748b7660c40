//! Stdin and stdout.
//!
//! This stands in for tower-lsp's `Server`, which has three faults. It stops at the first bad
//! frame. It does not stop at `exit`. And its slow requests can hold up their own cancellation.

use std::{io, process, sync::mpsc, thread, time::Duration};

use anyhow::{Context, Result};
use futures::{FutureExt, SinkExt, Stream, StreamExt, future};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tokio::runtime::{self, Handle};
use tower_lsp::{
    LspService,
    jsonrpc::{Error, Id, Request, Response},
    lsp_types::notification::Notification,
};
use tower_service::Service;
use tracing::Instrument;

use super::{backend::Backend, features::ClientFeatures, framing};
use crate::worker_pool;

/// After `exit` or the end of input, how long the unanswered requests may take to finish.
const GRACE_PERIOD: Duration = Duration::from_secs(2);

/// Whether the client sent `shutdown` before `exit`, or before the end of input.
#[derive(Clone, Copy)]
pub(crate) enum Ending {
    AfterShutdown,
    WithoutShutdown,
}

fn send(message: &impl Serialize) {
    if framing::write_message(&mut io::stdout().lock(), message).is_err() {
        // The client is gone.
        process::exit(1);
    }
}

/// A request or a notification of ours.
#[derive(Serialize)]
struct Call<'a, Params> {
    jsonrpc: &'static str,
    /// `None` for a notification.
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<&'a Id>,
    method: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    params: Option<Params>,
}

/// Sends at once, from any thread.
pub(super) fn notify<N: Notification>(params: N::Params) {
    send(&Call { jsonrpc: "2.0", id: None, method: N::METHOD, params: Some(params) });
}

/// tower-lsp gives a request without parameters `"params": null`, which JSON-RPC does not allow.
fn send_request(request: &Request) {
    let params = request.params().filter(|params| !params.is_null());
    send(&Call { jsonrpc: "2.0", id: request.id(), method: request.method(), params });
}

/// Runs until `exit` or the end of input.
pub(crate) fn serve() -> Result<Ending> {
    worker_pool(2..=4).build_global().context("cannot start threads")?;
    let runtime = runtime::Builder::new_current_thread().build()?;
    let (service, socket) = Backend::service(runtime.handle().clone());
    let (our_requests, mut clients_responses) = socket.split();
    let (unanswered, all_answered) = mpsc::channel();
    let mut dispatcher = Dispatcher {
        service,
        runtime: runtime.handle().clone(),
        unanswered,
        ending: Ending::WithoutShutdown,
    };
    let thread = thread::Builder::new().name("runtime".to_owned());
    thread.spawn(move || runtime.block_on(send_for_ever(our_requests)))?;

    let mut stdin = io::stdin().lock();
    while let Some(frame) = framing::read_message(&mut stdin) {
        let message = match frame {
            Ok(message) => message,
            Err(reason) => {
                let error = Error { message: reason.into(), ..Error::parse_error() };
                send(&Response::from_error(Id::Null, error));
                continue;
            }
        };
        if message["method"] == "exit" {
            break;
        }
        if let Some(response) = as_response(&message) {
            // This only wakes the task that waits for the response, so it is done at once.
            let _ = clients_responses.send(response).now_or_never();
        } else {
            dispatcher.dispatch(message);
        }
    }

    drop(dispatcher.unanswered);
    let _ = all_answered.recv_timeout(GRACE_PERIOD);
    Ok(dispatcher.ending)
}

/// This never returns, since the runtime drives its other tasks only while it waits for this one.
async fn send_for_ever(mut requests: impl Stream<Item = Request> + Unpin) {
    while let Some(request) = requests.next().await {
        send_request(&request);
    }
    future::pending().await
}

/// `None` unless the message answers a request of ours. Some clients leave out a `result` of null,
/// or add an `error` of null, and tower-lsp would refuse both.
fn as_response(message: &Value) -> Option<Response> {
    if message.get("method").is_some() {
        return None;
    }
    let id = Id::deserialize(message.get("id")?).ok()?;
    if message["error"].is_null() {
        return Some(Response::from_ok(id, message["result"].clone()));
    }
    let error = Error::deserialize(&message["error"]).unwrap_or(Error::internal_error());
    Some(Response::from_error(id, error))
}

/// Hands the client's requests and notifications to tower-lsp, and sends the answers.
struct Dispatcher {
    service: LspService<Backend>,
    runtime: Handle,
    /// Each request holds a clone until it is answered. Nothing is ever sent: the channel's closing
    /// tells that all requests are answered.
    unanswered: mpsc::Sender<()>,
    ending: Ending,
}

impl Dispatcher {
    fn dispatch(&mut self, mut message: Value) {
        self.intercept(&mut message);
        let id = Id::deserialize(&message["id"]).unwrap_or(Id::Null);
        let request = match serde_json::from_value::<Request>(message) {
            Ok(request) if !request.method().is_empty() => request,
            _ => return send(&Response::from_error(id, Error::invalid_request())),
        };
        let expects_answer = request.id().is_some();
        let span = if expects_answer {
            tracing::info_span!("request", method = request.method())
        } else {
            tracing::info_span!("notification", method = request.method())
        };

        let call = self.service.call(request);
        let unanswered = self.unanswered.clone();
        let handle = async move {
            if let Ok(Some(response)) = call.await {
                send(&response);
            } else if expects_answer {
                // tower-lsp drops a `$/` request that it does not know.
                send(&Response::from_error(id, Error::method_not_found()));
            }
            drop(unanswered);
        };
        // Messages must join the queue in the order of their arrival, and a handler joins it before
        // it first waits. So each is run that far on this thread, and only then left to the
        // runtime.
        let mut handle = Box::pin(handle.instrument(span));
        if (&mut handle).now_or_never().is_none() {
            self.runtime.spawn(handle);
        }
    }

    /// Deals with the three messages that clients rightly send in ways that tower-lsp misreads.
    fn intercept(&mut self, message: &mut Value) {
        let Some(fields) = message.as_object_mut() else { return };
        match fields.get("method").and_then(Value::as_str) {
            // We read the capabilities ourselves, and give tower-lsp none that it could refuse.
            Some("initialize") => {
                if let Some(params) = fields.get_mut("params")
                    && params.is_object()
                {
                    self.service.inner().set_client_features(ClientFeatures::read(params));
                    params["capabilities"] = json!({});
                }
            }
            // tower-lsp insists on parameters for this one, and on none for the next.
            Some("initialized") => {
                fields.insert("params".to_owned(), json!({}));
            }
            Some("shutdown") => {
                fields.remove("params");
                self.ending = Ending::AfterShutdown;
            }
            _ => {}
        }
    }
}

/// Exits when the client's process ends. Usually stdin ends then too, but not if some other child
/// of the client has inherited the pipe.
#[cfg(target_os = "linux")]
pub(super) fn exit_with_process(id: u32) {
    use rustix::{
        event::{PollFd, PollFlags, poll},
        io::retry_on_intr,
        process::{Pid, PidfdFlags, pidfd_open},
    };

    // If the client is outside our container, its number may name no process here.
    let Some(id) = i32::try_from(id).ok().and_then(Pid::from_raw) else { return };
    let Ok(client) = pidfd_open(id, PidfdFlags::empty()) else { return };
    let _ = thread::Builder::new().name("client".to_owned()).spawn(move || {
        let ended = retry_on_intr(|| poll(&mut [PollFd::new(&client, PollFlags::IN)], None));
        if ended.is_ok() {
            process::exit(1);
        }
    });
}

#[cfg(not(target_os = "linux"))]
pub(super) fn exit_with_process(_: u32) {}
