//! Routes each method of the protocol. Every handler joins the queue before it first waits, which keeps them in order.

use std::{path::PathBuf, sync::OnceLock};

use serde::Serialize;
use serde_json::{Value, json};
use tokio::runtime::Handle;
use tower_lsp::{
    ClientSocket, LanguageServer, LspService,
    jsonrpc::{Error, Result},
    lsp_types::*,
};

use super::{
    Snapshot,
    capabilities::{self, Abilities},
    client::Client,
    path_of,
    queue::{Queue, Subject},
    refusal,
    state::State,
};
use crate::handlers::{self, assist, explore, export, view};

pub(super) struct Backend {
    connection: tower_lsp::Client,
    runtime: Handle,
    /// The queue and the first workspace folders, from `initialize` on.
    session: OnceLock<(Queue, Vec<PathBuf>)>,
}

impl Backend {
    pub(super) fn service(runtime: Handle) -> (LspService<Backend>, ClientSocket) {
        LspService::build(|connection| Backend { connection, runtime, session: OnceLock::new() })
            .custom_method("virdant/verilog", Backend::verilog)
            .custom_method("virdant/instanceTree", Backend::instance_tree)
            .custom_method("virdant/moduleGraph", Backend::module_graph)
            .finish()
    }

    /// The queue of a server whose client pulls diagnostics, so that nothing is written to stdout.
    #[cfg(test)]
    pub(super) async fn queue_for_tests() -> Queue {
        let (service, _) = Backend::service(Handle::current());
        let params =
            json!({ "capabilities": { "experimental": { "textDocument": { "diagnostic": {} } } } });
        service.inner().initialize(serde_json::from_value(params).unwrap()).await.unwrap();
        service.inner().queue().clone()
    }

    fn session(&self) -> &(Queue, Vec<PathBuf>) {
        self.session.get().expect("tower-lsp lets nothing through before `initialize`")
    }

    fn queue(&self) -> &Queue {
        &self.session().0
    }

    /// Answers from a snapshot. A document that is not Virdant has no answer.
    async fn ask<P, R>(
        &self,
        handler: fn(&Snapshot, P) -> Result<Option<R>>,
        params: P,
    ) -> Result<Option<R>>
    where
        P: Serialize + Clone + Send + Sync + 'static,
        R: Send + 'static,
    {
        let url =
            json!(params)["textDocument"]["uri"].as_str().and_then(|url| Url::parse(url).ok());
        let subject = url.clone().map_or(Subject::Workspace, Subject::Places);
        let work = move |snapshot: &Snapshot| match &url {
            Some(url) if snapshot.file(url).is_err() => Ok(None),
            _ => handler(snapshot, params.clone()),
        };
        self.queue().read(subject, work).await
    }

    fn paths_changed<'a>(&self, urls: impl IntoIterator<Item = &'a str>) {
        let paths = urls.into_iter().filter_map(|url| path_of(&Url::parse(url).ok()?)).collect();
        self.queue().push(|state| state.paths_changed(paths));
    }

    async fn verilog(&self, params: export::PreviewParams) -> Result<export::Preview> {
        let url = params.text_document.uri;
        self.queue()
            .read(Subject::Document(url.clone()), move |snapshot| export::preview(snapshot, &url))
            .await
    }

    async fn instance_tree(&self, params: Value) -> Result<Value> {
        let parent = params.get("parent").filter(|parent| !parent.is_null()).cloned();
        self.queue()
            .read(Subject::Workspace, move |snapshot| {
                explore::instance_tree(snapshot, parent.clone())
            })
            .await
    }

    async fn module_graph(&self, params: TextDocumentPositionParams) -> Result<Option<Value>> {
        self.ask(explore::module_graph, params).await
    }
}

fn paths_of(folders: &[WorkspaceFolder]) -> Vec<PathBuf> {
    folders.iter().filter_map(|folder| path_of(&folder.uri)).collect()
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        #[cfg(target_os = "linux")]
        if let Some(client) = params.process_id {
            super::transport::exit_with(client);
        }
        let client =
            Client::new(self.connection.clone(), self.runtime.clone(), Abilities::new(&params));
        let capabilities = capabilities::offer(&client.abilities);
        let roots = match &params.workspace_folders {
            Some(folders) if !folders.is_empty() => paths_of(folders),
            _ => params.root_uri.iter().filter_map(path_of).collect(),
        };
        let queue = State::start(client, params.initialization_options.unwrap_or_default())
            .map_err(|error| refusal(format!("cannot start threads: {error}")))?;
        self.session.get_or_init(|| (queue, roots));
        let info = ServerInfo {
            name: env!("CARGO_PKG_NAME").into(),
            version: Some(env!("CARGO_PKG_VERSION").into()),
        };
        Ok(InitializeResult { capabilities, server_info: Some(info) })
    }

    async fn initialized(&self, _: InitializedParams) {
        let roots = self.session().1.clone();
        self.queue().push(|state| {
            state.client.register();
            state.settings_changed(&Value::Null);
            state.change_roots(roots, &[]);
        });
    }

    /// Waits for its turn, so that an export is not cut short.
    async fn shutdown(&self) -> Result<()> {
        self.queue().run(|_| Ok(())).await
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.queue().push(|state| state.open(params.text_document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.queue().push(|state| state.edit(params));
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        self.queue().push(move |state| state.look_around(&params.text_document.uri));
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.queue().push(move |state| state.close(&params.text_document.uri));
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.queue().push(move |state| state.settings_changed(&params.settings));
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        self.queue().push(move |state| {
            state.change_roots(paths_of(&params.event.added), &paths_of(&params.event.removed))
        });
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        self.paths_changed(params.changes.iter().map(|change| change.uri.as_str()));
    }

    async fn did_create_files(&self, params: CreateFilesParams) {
        self.paths_changed(params.files.iter().map(|file| file.uri.as_str()));
    }

    async fn did_rename_files(&self, params: RenameFilesParams) {
        self.paths_changed(
            params.files.iter().flat_map(|file| [file.old_uri.as_str(), file.new_uri.as_str()]),
        );
    }

    async fn did_delete_files(&self, params: DeleteFilesParams) {
        self.paths_changed(params.files.iter().map(|file| file.uri.as_str()));
    }

    async fn diagnostic(
        &self,
        params: DocumentDiagnosticParams,
    ) -> Result<DocumentDiagnosticReportResult> {
        let subject = Subject::Document(params.text_document.uri.clone());
        self.queue()
            .read(subject, move |snapshot| Ok(handlers::pull_diagnostics(snapshot, &params).into()))
            .await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        if params.command != export::COMMAND {
            return Err(Error::invalid_params(format!("there is no command `{}`", params.command)));
        }
        let url = params.arguments.first().and_then(|url| Url::parse(url.as_str()?).ok());
        let url = url.ok_or_else(|| {
            Error::invalid_params(format!("`{}` takes a source file's URI", params.command))
        })?;
        let work = move |state: &mut State| {
            state.look_around(&url);
            let exported = export::export(&state.snapshot(), &url)?;
            state.client.show_document(exported.file.clone(), exported.summary.clone());
            Ok(Some(json!(exported)))
        };
        self.queue().run(work).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.ask(handlers::code_action, params).await
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.ask(assist::definition, params).await
    }

    async fn goto_type_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.ask(assist::type_definition, params).await
    }

    async fn goto_implementation(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.ask(assist::implementation, params).await
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.ask(assist::hover, params).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.ask(assist::completion, params).await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.ask(assist::signature_help, params).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.ask(explore::references, params).await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.ask(explore::document_highlight, params).await
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.ask(explore::document_symbol, params).await
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<Vec<SymbolInformation>>> {
        self.ask(explore::workspace_symbol, params).await
    }

    async fn prepare_call_hierarchy(
        &self,
        params: CallHierarchyPrepareParams,
    ) -> Result<Option<Vec<CallHierarchyItem>>> {
        self.ask(explore::prepare_call_hierarchy, params).await
    }

    async fn incoming_calls(
        &self,
        params: CallHierarchyIncomingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
        self.ask(explore::incoming_calls, params).await
    }

    async fn outgoing_calls(
        &self,
        params: CallHierarchyOutgoingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
        self.ask(explore::outgoing_calls, params).await
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.ask(explore::prepare_rename, params).await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        self.ask(explore::rename, params).await
    }

    async fn will_rename_files(&self, params: RenameFilesParams) -> Result<Option<WorkspaceEdit>> {
        self.ask(explore::will_rename_files, params).await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.ask(explore::code_lens, params).await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.ask(view::semantic_tokens_full, params).await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        self.ask(view::semantic_tokens_range, params).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.ask(view::inlay_hint, params).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.ask(view::folding_range, params).await
    }

    async fn selection_range(
        &self,
        params: SelectionRangeParams,
    ) -> Result<Option<Vec<SelectionRange>>> {
        self.ask(view::selection_range, params).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.ask(view::formatting, params).await
    }

    async fn range_formatting(
        &self,
        params: DocumentRangeFormattingParams,
    ) -> Result<Option<Vec<TextEdit>>> {
        self.ask(view::range_formatting, params).await
    }
}
