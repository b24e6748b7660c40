//! The server as tower-lsp sees it. It starts the session, and puts the client's messages on the
//! queue. [`routes`] says which message goes to which handler.

mod routes;

use std::{
    path::PathBuf,
    sync::{Arc, Mutex, OnceLock, PoisonError},
};

use serde::Deserialize;
use serde_json::{Value, json};
use tokio::{runtime::Handle, sync::oneshot};
use tower_lsp::{
    ClientSocket, LspService,
    jsonrpc::{Error, Result},
    lsp_types::*,
};

use super::{
    capabilities,
    client::Client,
    documents::path_of,
    errors::refusal,
    features::ClientFeatures,
    handlers::{
        Handler, WithWarning,
        actions::{self, APPLY_COMMAND, OfferedAction},
        verilog::EXPORT_COMMAND,
    },
    queue::{Queue, Subject},
    snapshot::Snapshot,
    state::State,
    transport,
    watcher::DiskChange,
};

pub(super) struct Backend {
    connection: tower_lsp::Client,
    runtime: Handle,
    /// The transport leaves these here just before it passes `initialize` on.
    client_features: Mutex<Option<ClientFeatures>>,
    session: OnceLock<Session>,
}

/// What exists from `initialize` on.
struct Session {
    client: Client,
    queue: Queue,
    initial_roots: Vec<PathBuf>,
}

impl Backend {
    pub(super) fn service(runtime: Handle) -> (LspService<Backend>, ClientSocket) {
        let builder = LspService::build(|connection| Backend {
            connection,
            runtime,
            client_features: Mutex::new(None),
            session: OnceLock::new(),
        });
        routes::add_custom_methods(builder).finish()
    }

    pub(super) fn set_client_features(&self, features: ClientFeatures) {
        *self.client_features.lock().unwrap_or_else(PoisonError::into_inner) = Some(features);
    }

    /// The queue of a server whose client pulls diagnostics, so that nothing is written to stdout.
    #[cfg(test)]
    pub(super) async fn queue_for_tests() -> Queue {
        let (service, _) = Backend::service(Handle::current());
        let backend = service.inner();
        let params = json!({ "capabilities": { "textDocument": { "diagnostic": {} } } });
        backend.set_client_features(ClientFeatures::read(&params));
        backend.start_session(InitializeParams::default()).unwrap();
        backend.queue().clone()
    }

    fn start_session(&self, params: InitializeParams) -> Result<InitializeResult> {
        if let Some(id) = params.process_id {
            transport::exit_with_process(id);
        }
        let features = self.client_features.lock().unwrap_or_else(PoisonError::into_inner).take();
        let features = features.unwrap_or_else(|| ClientFeatures::read(&Value::Null));
        let capabilities = capabilities::offer(&features);
        let client = Client::new(self.connection.clone(), self.runtime.clone(), Arc::new(features));

        let initial_roots = match &params.workspace_folders {
            Some(folders) if !folders.is_empty() => paths_of(folders),
            _ => params.root_uri.iter().filter_map(path_of).collect(),
        };
        let queue = State::start(client.clone(), params.initialization_options.unwrap_or_default())
            .map_err(|error| refusal(format!("cannot start threads: {error}")))?;
        self.session.get_or_init(|| Session { client, queue, initial_roots });

        let server_info = ServerInfo {
            name: env!("CARGO_PKG_NAME").into(),
            version: Some(env!("CARGO_PKG_VERSION").into()),
        };
        Ok(InitializeResult { capabilities, server_info: Some(server_info) })
    }

    /// Does what may be done only after the client has sent `initialized`.
    fn load_workspace(&self) {
        let client = self.session().client.clone();
        let roots = self.session().initial_roots.clone();
        self.queue().push(move |state| {
            client.register_for_changes();
            state.settings_changed(&Value::Null);
            state.change_roots(roots, &[]);
        });
    }

    fn session(&self) -> &Session {
        self.session.get().expect("tower-lsp lets nothing through before `initialize`")
    }

    fn queue(&self) -> &Queue {
        &self.session().queue
    }

    /// Answers a request about positions in a document. One that is not Virdant has no answer.
    async fn ask_about<P: Send + Sync + 'static, R: Send + 'static>(
        &self,
        url: Url,
        handler: Handler<P, R>,
        params: P,
    ) -> Result<Option<R>> {
        self.ask_with_subject(Subject::PositionsIn(url.clone()), url, handler, params).await
    }

    /// Like [`Backend::ask_about`], for a request that needs more than its document loaded.
    async fn ask_with_subject<P: Send + Sync + 'static, R: Send + 'static>(
        &self,
        subject: Subject,
        url: Url,
        handler: Handler<P, R>,
        params: P,
    ) -> Result<Option<R>> {
        let work = move |snapshot: &Snapshot| match snapshot.file(&url) {
            Ok(_) => handler(snapshot, &params),
            Err(_) => Ok(None),
        };
        self.queue().read(subject, work).await
    }

    async fn ask_about_workspace<P: Send + Sync + 'static, R: Send + 'static>(
        &self,
        handler: Handler<P, R>,
        params: P,
    ) -> Result<Option<R>> {
        self.queue().read(Subject::Workspace, move |snapshot| handler(snapshot, &params)).await
    }

    /// Shows the user the warning that came with an answer, if any did, and gives the answer.
    fn show_warning<R>(&self, result: Result<Option<WithWarning<R>>>) -> Result<Option<R>> {
        let Some(WithWarning { answer, warning }) = result? else { return Ok(None) };
        if let Some(warning) = warning {
            self.session().client.show_message(MessageType::WARNING, warning);
        }
        Ok(answer)
    }

    fn files_changed<'a>(&self, urls: impl Iterator<Item = &'a str>) {
        let urls = urls.filter_map(|url| Url::parse(url).ok());
        let paths = urls.filter_map(|url| path_of(&url)).collect();
        self.queue().push(|state| state.disk_changed(DiskChange::Paths(paths)));
    }

    async fn run_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        match params.command.as_str() {
            EXPORT_COMMAND => self.export(params).await,
            APPLY_COMMAND if self.session().client.features.edits_through_commands() => {
                self.apply_action(params).await?;
                Ok(None)
            }
            unknown => Err(Error::invalid_params(format!("there is no command `{unknown}`"))),
        }
    }

    async fn apply_action(&self, params: ExecuteCommandParams) -> Result<()> {
        let Some(Ok(action)) = params.arguments.first().map(OfferedAction::deserialize) else {
            let message = format!("`{APPLY_COMMAND}` takes the argument that it was offered with");
            return Err(Error::invalid_params(message));
        };
        let label = action.title.clone();
        let subject = Subject::ActionsAt(action.uri.clone());
        let work = move |snapshot: &Snapshot| actions::edit_of(snapshot, &action);
        let edit = self.queue().read(subject, work).await?;
        self.session().client.apply_edit(label, edit).await
    }

    /// Dropping the future cancels the export.
    async fn export(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        let command = &params.command;
        let argument = params.arguments.first().and_then(Value::as_str);
        let Some(Ok(url)) = argument.map(Url::parse) else {
            return Err(Error::invalid_params(format!("`{command}` takes a source file's URI")));
        };
        let (reply, answer) = oneshot::channel();
        self.queue().run(move |state| state.start_export(&url, reply)).await?;
        let exported = answer.await.unwrap_or_else(|_| Err(Error::internal_error()))?;
        Ok(Some(json!(exported)))
    }

    async fn wait_for_exports(&self) {
        let (done, signal) = oneshot::channel();
        self.queue().push(|state| state.signal_after_exports(done));
        let _ = signal.await;
    }
}

fn paths_of(folders: &[WorkspaceFolder]) -> Vec<PathBuf> {
    folders.iter().filter_map(|folder| path_of(&folder.uri)).collect()
}
