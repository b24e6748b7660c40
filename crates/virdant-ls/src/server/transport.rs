//! Stdin and stdout. This stands in for tower-lsp's `Server`, which stops at the first bad frame, does not stop at
//! `exit`, and lets slow requests hold up their own cancellation.

use std::{io, process, sync::mpsc, thread, time::Duration};

use anyhow::Result;
use futures::{FutureExt, SinkExt, StreamExt, future};
use serde_json::{Value, json};
use tokio::runtime::{self, Handle};
use tower_lsp::{
    LspService,
    jsonrpc::{Error, Id, Request, Response},
    lsp_types::notification::Notification,
};
use tower_service::Service;

use super::backend::Backend;
use crate::{framing, start_workers};

/// How long the requests that came before the end may take to finish.
const GRACE: Duration = Duration::from_secs(2);

fn send(message: &impl serde::Serialize) {
    if framing::write_message(&mut io::stdout().lock(), message).is_err() {
        // The client is gone.
        process::exit(1);
    }
}

/// Sends at once, from any thread.
pub(crate) fn notify<N: Notification>(params: N::Params) {
    send(&json!({ "jsonrpc": "2.0", "method": N::METHOD, "params": params }));
}

/// Exits when the process ends. Its pipes say so too, unless some child of its own keeps them open.
#[cfg(target_os = "linux")]
pub(super) fn exit_with(client: u32) {
    use rustix::{
        event::{PollFd, PollFlags, poll},
        process::{Pid, PidfdFlags, pidfd_open},
    };
    // A client outside our container has a number that means nothing here.
    let pid = i32::try_from(client).ok().and_then(Pid::from_raw);
    let Some(client) = pid.and_then(|pid| pidfd_open(pid, PidfdFlags::empty()).ok()) else {
        return;
    };
    let _ = thread::Builder::new().name("client".to_owned()).spawn(move || {
        if rustix::io::retry_on_intr(|| poll(&mut [PollFd::new(&client, PollFlags::IN)], None))
            .is_ok()
        {
            process::exit(1);
        }
    });
}

/// Runs until `exit` or the end of input. Returns whether `shutdown` came first.
pub(crate) fn serve() -> Result<bool> {
    start_workers(2..=4)?;
    let runtime = runtime::Builder::new_current_thread().build()?;
    let handle = runtime.handle().clone();
    let (service, socket) = Backend::service(handle.clone());
    let (mut requests, mut responses) = socket.split();
    thread::Builder::new().name("runtime".to_owned()).spawn(move || {
        runtime.block_on(async {
            while let Some(request) = requests.next().await {
                send(&request);
            }
            future::pending::<()>().await
        })
    })?;

    let (unanswered, all_answered) = mpsc::channel();
    let mut dispatcher = Dispatcher { service, runtime: handle, unanswered, was_shut_down: false };
    let mut stdin = io::stdin().lock();
    while let Some(message) = framing::read_message(&mut stdin) {
        match message {
            Err(reason) => send(&Response::from_error(
                Id::Null,
                Error { message: reason.into(), ..Error::parse_error() },
            )),
            Ok(message) if message["method"] == "exit" => break,
            Ok(message) => match as_response(&message) {
                Some(response) => drop(responses.send(response).now_or_never()),
                None => dispatcher.dispatch(message),
            },
        }
    }
    drop(dispatcher.unanswered);
    let _ = all_answered.recv_timeout(GRACE);
    Ok(dispatcher.was_shut_down)
}

/// Some clients leave out a `result` of null, or add an `error` of null.
fn as_response(message: &Value) -> Option<Response> {
    let id = serde_json::from_value(
        message.get("id").filter(|_| message.get("method").is_none())?.clone(),
    )
    .ok()?;
    Some(match &message["error"] {
        Value::Null => Response::from_ok(id, message["result"].clone()),
        error => Response::from_error(
            id,
            serde_json::from_value(error.clone()).unwrap_or(Error::internal_error()),
        ),
    })
}

struct Dispatcher {
    service: LspService<Backend>,
    runtime: Handle,
    /// Each request holds this until it is answered. Nothing is sent: the channel closes when all are.
    unanswered: mpsc::Sender<()>,
    was_shut_down: bool,
}

impl Dispatcher {
    fn dispatch(&mut self, mut message: Value) {
        self.was_shut_down |= message["method"] == "shutdown";
        mend(&mut message);
        let id = serde_json::from_value(message["id"].clone()).unwrap_or(Id::Null);
        let request = match serde_json::from_value::<Request>(message) {
            Ok(request) if !request.method().is_empty() => request,
            _ => return send(&Response::from_error(id, Error::invalid_request())),
        };
        let is_request = request.id().is_some();
        let (call, unanswered) = (self.service.call(request), self.unanswered.clone());
        let mut answer = Box::pin(async move {
            match call.await {
                Ok(Some(response)) => send(&response),
                // tower-lsp drops unknown `$/` requests.
                _ if is_request => send(&Response::from_error(id, Error::method_not_found())),
                _ => {}
            }
            drop(unanswered);
        });
        // Handlers join the queue before they first wait, so polling each here keeps the order of arrival.
        if (&mut answer).now_or_never().is_none() {
            self.runtime.spawn(answer);
        }
    }
}

/// Rewrites what clients rightly send and tower-lsp misreads.
fn mend(message: &mut Value) {
    let Some(fields) = message.as_object_mut() else { return };
    match fields.get("method").and_then(Value::as_str) {
        Some("shutdown") => drop(fields.remove("params")),
        Some("initialized") => drop(fields.insert("params".to_owned(), json!({}))),
        // lsp-types refuses all capabilities over one value that it does not know, and drops or misnames others. So
        // they travel in the one field that it leaves alone.
        Some("initialize") => {
            if let Some(Value::Object(params)) = fields.get_mut("params") {
                let capabilities = params.remove("capabilities");
                params.insert("capabilities".to_owned(), json!({ "experimental": capabilities }));
            }
        }
        _ => {}
    }
}
