//! What we ask of the client.
//!
//! Each request runs to its end in a task of its own, for two reasons. tower-lsp panics when the
//! reply comes to a request that was dropped. And the queue must never wait for the client.

use std::sync::Arc;

use serde_json::{Value, json};
use tokio::{
    runtime::Handle,
    sync::{Notify, mpsc},
};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    notification::{Progress, ShowMessage},
    request::{
        ApplyWorkspaceEdit, CodeLensRefresh, InlayHintRefreshRequest, Request,
        SemanticTokensRefresh, WorkDoneProgressCreate, WorkspaceDiagnosticRefresh,
    },
    *,
};

use super::{errors::refusal, features::ClientFeatures, settings, transport::notify};

const WATCHED_FILES: [&str; 6] =
    ["**/*.vir", "**/*.VIR", "**/Virdant.toml", "**/virdant.toml", "**/*.v", "**/*.sv"];

#[derive(Clone)]
pub(super) struct Client {
    connection: tower_lsp::Client,
    runtime: Handle,
    pub(super) features: Arc<ClientFeatures>,
    /// One for each kind of refresh that the client takes. Each wakes the task that asks for it.
    refresh_triggers: Vec<Arc<Notify>>,
}

/// A progress bar in the editor. It ends when this is dropped.
pub(super) struct ProgressBar(mpsc::UnboundedSender<u32>);

impl ProgressBar {
    pub(super) fn report(&self, done: usize, total: usize) {
        let _ = self.0.send((100 * done / total) as u32);
    }
}

impl Client {
    pub(super) fn new(
        connection: tower_lsp::Client,
        runtime: Handle,
        features: Arc<ClientFeatures>,
    ) -> Client {
        let mut client = Client {
            connection,
            runtime,
            features: features.clone(),
            refresh_triggers: Vec::new(),
        };
        if features.refresh.semantic_tokens {
            client.add_refresh::<SemanticTokensRefresh>();
        }
        if features.refresh.inlay_hints {
            client.add_refresh::<InlayHintRefreshRequest>();
        }
        if features.refresh.code_lenses {
            client.add_refresh::<CodeLensRefresh>();
        }
        if features.refresh.diagnostics && features.pulls_diagnostics {
            client.add_refresh::<WorkspaceDiagnosticRefresh>();
        }
        client
    }

    fn add_refresh<R: Request<Params = (), Result: Send> + 'static>(&mut self) {
        let trigger = Arc::new(Notify::new());
        self.refresh_triggers.push(trigger.clone());
        let connection = self.connection.clone();
        self.runtime.spawn(async move {
            loop {
                trigger.notified().await;
                let _ = connection.send_request::<R>(()).await;
            }
        });
    }

    /// Has the client ask again for what it shows. All calls that are made before it has answered
    /// count as one.
    pub(super) fn refresh(&self) {
        for trigger in &self.refresh_triggers {
            trigger.notify_one();
        }
    }

    /// Asks to be told of changes to files and to the settings.
    pub(super) fn register_for_changes(&self) {
        if self.features.watches_files {
            let mut watchers = WATCHED_FILES.map(|glob| json!({ "globPattern": glob })).to_vec();
            // A folder that is moved or deleted gives one event, under its own name.
            let kind = WatchKind::Create | WatchKind::Delete;
            watchers.push(json!({ "globPattern": "**/*", "kind": kind.bits() }));
            self.register("workspace/didChangeWatchedFiles", json!({ "watchers": watchers }));
        }
        if self.features.registers_for_settings {
            let options = json!({ "section": settings::SECTION });
            self.register("workspace/didChangeConfiguration", options);
        }
    }

    fn register(&self, method: &str, options: Value) {
        let registration = Registration {
            id: method.into(),
            method: method.into(),
            register_options: Some(options),
        };
        let connection = self.connection.clone();
        self.runtime.spawn(async move { connection.register_capability(vec![registration]).await });
    }

    /// Calls `receive` with our section of the settings, if and when the client gives one.
    pub(super) fn fetch_settings(&self, receive: impl FnOnce(Value) + Send + 'static) {
        if !self.features.gives_settings {
            return;
        }
        let connection = self.connection.clone();
        let item = ConfigurationItem { scope_uri: None, section: Some(settings::SECTION.into()) };
        self.runtime.spawn(async move {
            if let Ok(sections) = connection.configuration(vec![item]).await
                && let Some(section) = sections.into_iter().next()
                && !section.is_null()
            {
                receive(section);
            }
        });
    }

    pub(super) fn show_message(&self, typ: MessageType, message: String) {
        notify::<ShowMessage>(ShowMessageParams { typ, message });
    }

    /// Opens a file if the client can, and else shows `message`.
    pub(super) fn show_document(&self, uri: Url, message: String) {
        if !self.features.shows_documents {
            self.show_message(MessageType::INFO, message);
            return;
        }
        let connection = self.connection.clone();
        let params =
            ShowDocumentParams { uri, external: None, take_focus: Some(true), selection: None };
        self.runtime.spawn(async move { connection.show_document(params).await });
    }

    /// Asks the client to make an edit, and waits until it has. `label` names it for undoing.
    pub(super) async fn apply_edit(&self, label: String, edit: WorkspaceEdit) -> Result<()> {
        let connection = self.connection.clone();
        let params = ApplyWorkspaceEditParams { label: Some(label), edit };
        let request = async move { connection.send_request::<ApplyWorkspaceEdit>(params).await };
        let reason = match self.runtime.spawn(request).await {
            Ok(Ok(response)) if response.applied => return Ok(()),
            Ok(Ok(response)) => response.failure_reason.unwrap_or("it gave no reason".to_owned()),
            Ok(Err(error)) => error.message.into_owned(),
            Err(error) => error.to_string(),
        };
        Err(refusal(format!("the editor did not apply the edit: {reason}")))
    }

    /// `None` if the client shows no progress.
    pub(super) fn begin_progress(&self, title: &'static str) -> Option<ProgressBar> {
        if !self.features.shows_progress {
            return None;
        }
        let token = ProgressToken::String(format!("virdant/{}", self.connection.next_request_id()));
        let (sender, percentages) = mpsc::unbounded_channel();
        self.runtime.spawn(show_progress(self.connection.clone(), token, title, percentages));
        Some(ProgressBar(sender))
    }
}

/// Shows a progress bar until `percentages` is closed.
async fn show_progress(
    connection: tower_lsp::Client,
    token: ProgressToken,
    title: &str,
    mut percentages: mpsc::UnboundedReceiver<u32>,
) {
    let create = WorkDoneProgressCreateParams { token: token.clone() };
    if connection.send_request::<WorkDoneProgressCreate>(create).await.is_err() {
        return;
    }
    let begin =
        WorkDoneProgressBegin { title: title.into(), percentage: Some(0), ..Default::default() };
    send_progress(&token, WorkDoneProgress::Begin(begin));

    // An edit starts the work again from zero, but the bar should never move back.
    let mut shown = 0;
    while let Some(percentage) = percentages.recv().await {
        if percentage > shown {
            shown = percentage;
            let report = WorkDoneProgressReport { percentage: Some(shown), ..Default::default() };
            send_progress(&token, WorkDoneProgress::Report(report));
        }
    }
    send_progress(&token, WorkDoneProgress::End(WorkDoneProgressEnd::default()));
}

fn send_progress(token: &ProgressToken, step: WorkDoneProgress) {
    let value = ProgressParamsValue::WorkDone(step);
    notify::<Progress>(ProgressParams { token: token.clone(), value });
}
