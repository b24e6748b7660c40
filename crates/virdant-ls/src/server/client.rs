//! Our requests to the client. Each runs to its end in a task of its own: tower-lsp panics on the reply to a request
//! that was dropped, and no handler should wait for the client.

use std::sync::Arc;

use serde_json::{Value, json};
use tokio::{
    runtime::Handle,
    sync::{Notify, mpsc},
};
use tower_lsp::lsp_types::{notification::Progress, request::*, *};

use super::{capabilities::Abilities, settings, transport::notify};

#[derive(Clone)]
pub(super) struct Client {
    connection: tower_lsp::Client,
    runtime: Handle,
    pub(super) abilities: Arc<Abilities>,
    /// One for each kind of refresh that the client takes.
    refreshes: Vec<Arc<Notify>>,
}

/// Takes percentages. The progress ends when this is dropped.
pub(super) type ProgressSender = mpsc::UnboundedSender<u32>;

impl Client {
    pub(super) fn new(
        connection: tower_lsp::Client,
        runtime: Handle,
        abilities: Abilities,
    ) -> Client {
        let mut client =
            Client { connection, runtime, abilities: Arc::new(abilities), refreshes: Vec::new() };
        client.add_refresh::<SemanticTokensRefresh>("semanticTokens");
        client.add_refresh::<InlayHintRefreshRequest>("inlayHint");
        client.add_refresh::<CodeLensRefresh>("codeLens");
        if client.abilities.pulls_diagnostics {
            client.add_refresh::<WorkspaceDiagnosticRefresh>("diagnostics");
        }
        client
    }

    fn add_refresh<R: Request<Params = (), Result: Send> + 'static>(&mut self, feature: &str) {
        if self.abilities.has(&format!("/workspace/{feature}/refreshSupport")) {
            let (connection, wanted) = (self.connection.clone(), Arc::new(Notify::new()));
            self.refreshes.push(wanted.clone());
            self.runtime.spawn(async move {
                loop {
                    wanted.notified().await;
                    let _ = connection.send_request::<R>(()).await;
                }
            });
        }
    }

    /// Has the client ask again for what it shows. Calls made while it has not yet answered count as one.
    pub(super) fn refresh(&self) {
        self.refreshes.iter().for_each(|wanted| wanted.notify_one());
    }

    pub(super) fn watches_files(&self) -> bool {
        self.abilities.has("/workspace/didChangeWatchedFiles/dynamicRegistration")
    }

    pub(super) fn register(&self) {
        if self.watches_files() {
            let files = ["**/*.vir", "**/Virdant.toml", "**/virdant.toml", "**/*.v", "**/*.sv"];
            let mut watchers = files.map(|glob| json!({ "globPattern": glob })).to_vec();
            // A folder that is moved or deleted gives one event, under its own name.
            watchers.push(json!({ "globPattern": "**/*", "kind": (WatchKind::Create | WatchKind::Delete).bits() }));
            self.register_for("workspace/didChangeWatchedFiles", json!({ "watchers": watchers }));
        }
        if self.abilities.has("/workspace/didChangeConfiguration/dynamicRegistration") {
            self.register_for(
                "workspace/didChangeConfiguration",
                json!({ "section": settings::SECTION }),
            );
        }
    }

    fn register_for(&self, method: &str, options: Value) {
        let registration = Registration {
            id: method.into(),
            method: method.into(),
            register_options: Some(options),
        };
        let connection = self.connection.clone();
        self.runtime.spawn(async move { connection.register_capability(vec![registration]).await });
    }

    pub(super) fn fetch_settings(&self, receive: impl FnOnce(Value) + Send + 'static) {
        if self.abilities.has("/workspace/configuration") {
            let connection = self.connection.clone();
            let item =
                ConfigurationItem { scope_uri: None, section: Some(settings::SECTION.to_owned()) };
            self.runtime.spawn(async move {
                let sections = connection.configuration(vec![item]).await;
                sections.into_iter().flatten().next().map(receive)
            });
        }
    }

    /// Opens a file if the client can, and else shows `message`.
    pub(super) fn show_document(&self, uri: Url, message: String) {
        if !self.abilities.has("/window/showDocument/support") {
            return notify::<notification::ShowMessage>(ShowMessageParams {
                typ: MessageType::INFO,
                message,
            });
        }
        let connection = self.connection.clone();
        let params =
            ShowDocumentParams { uri, external: None, take_focus: Some(true), selection: None };
        self.runtime.spawn(async move { connection.show_document(params).await });
    }

    pub(super) fn begin_progress(&self, title: &'static str) -> Option<ProgressSender> {
        let connection =
            self.abilities.has("/window/workDoneProgress").then(|| self.connection.clone())?;
        let token = ProgressToken::String(format!("virdant/{}", connection.next_request_id()));
        let (sender, mut percentages) = mpsc::unbounded_channel();
        self.runtime.spawn(async move {
            let create = WorkDoneProgressCreateParams { token: token.clone() };
            if connection.send_request::<WorkDoneProgressCreate>(create).await.is_err() {
                return;
            }
            let send = |step| {
                notify::<Progress>(ProgressParams {
                    token: token.clone(),
                    value: ProgressParamsValue::WorkDone(step),
                })
            };
            let begin = WorkDoneProgressBegin {
                title: title.to_owned(),
                percentage: Some(0),
                ..Default::default()
            };
            send(WorkDoneProgress::Begin(begin));
            let mut shown = 0;
            while let Some(percentage) = percentages.recv().await {
                if percentage > shown {
                    shown = percentage;
                    send(WorkDoneProgress::Report(WorkDoneProgressReport {
                        percentage: Some(shown),
                        ..Default::default()
                    }));
                }
            }
            send(WorkDoneProgress::End(WorkDoneProgressEnd::default()));
        });
        Some(sender)
    }
}
