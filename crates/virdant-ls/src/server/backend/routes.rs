//! Which handler each method of the protocol goes to.
//!
//! Every function here joins the queue before it first waits, which keeps the messages in order.

use serde_json::Value;
use tower_lsp::{LanguageServer, LspServiceBuilder, jsonrpc::Result, lsp_types::*};

use super::{Backend, paths_of};
use crate::server::{
    handlers::{
        actions, assist, diagnostics, formatting, hierarchy, module_graph, navigation, rename,
        semantic_tokens, symbols, verilog, view,
    },
    queue::Subject,
    snapshot::Snapshot,
};

/// Our own methods. `docs/protocol.md` describes them.
pub(super) fn add_custom_methods(
    builder: LspServiceBuilder<Backend>,
) -> LspServiceBuilder<Backend> {
    builder
        .custom_method("virdant/verilog", Backend::verilog)
        .custom_method("virdant/instanceTree", Backend::instance_tree)
        .custom_method("virdant/moduleGraph", Backend::module_graph)
}

impl Backend {
    async fn verilog(&self, params: verilog::PreviewParams) -> Result<verilog::Preview> {
        let subject = Subject::Document(params.text_document.uri.clone());
        self.queue().read(subject, move |snapshot| verilog::preview(snapshot, &params)).await
    }

    async fn instance_tree(&self, params: Value) -> Result<Option<Vec<hierarchy::TreeNode>>> {
        self.ask_about_workspace(hierarchy::instance_tree, params).await
    }

    async fn module_graph(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<module_graph::GraphReply>> {
        let url = params.text_document.uri.clone();
        self.ask_about(url, module_graph::module_graph, params).await
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        self.start_session(params)
    }

    async fn initialized(&self, _: InitializedParams) {
        self.load_workspace();
    }

    /// The client may end the process once it has the answer, so exports must finish first.
    async fn shutdown(&self) -> Result<()> {
        self.wait_for_exports().await;
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.queue().push(|state| state.open(params.text_document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.queue().push(|state| state.edit(params));
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        self.queue().push(move |state| state.reread_around(&params.text_document.uri));
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.queue().push(move |state| state.close(&params.text_document.uri));
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.queue().push(move |state| state.settings_changed(&params.settings));
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let added = paths_of(&params.event.added);
        let removed = paths_of(&params.event.removed);
        self.queue().push(move |state| state.change_roots(added, &removed));
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        self.files_changed(params.changes.iter().map(|change| change.uri.as_str()));
    }

    async fn did_create_files(&self, params: CreateFilesParams) {
        self.files_changed(params.files.iter().map(|file| file.uri.as_str()));
    }

    async fn did_rename_files(&self, params: RenameFilesParams) {
        let urls = params.files.iter().flat_map(|file| [&file.old_uri, &file.new_uri]);
        self.files_changed(urls.map(String::as_str));
    }

    async fn did_delete_files(&self, params: DeleteFilesParams) {
        self.files_changed(params.files.iter().map(|file| file.uri.as_str()));
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        self.run_command(params).await
    }

    async fn diagnostic(
        &self,
        params: DocumentDiagnosticParams,
    ) -> Result<DocumentDiagnosticReportResult> {
        let subject = Subject::Document(params.text_document.uri.clone());
        self.queue().read(subject, move |snapshot| Ok(diagnostics::pull(snapshot, &params))).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let url = params.text_document.uri.clone();
        let subject = Subject::ActionsAt(url.clone());
        self.ask_with_subject(subject, url, actions::code_actions, params).await
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        let url = params.text_document_position_params.text_document.uri.clone();
        self.ask_about(url, navigation::definition, params).await
    }

    async fn goto_type_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        let url = params.text_document_position_params.text_document.uri.clone();
        self.ask_about(url, navigation::type_definition, params).await
    }

    async fn goto_implementation(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        let url = params.text_document_position_params.text_document.uri.clone();
        self.ask_about(url, navigation::implementation, params).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let url = params.text_document_position.text_document.uri.clone();
        self.ask_about(url, navigation::references, params).await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        let url = params.text_document_position_params.text_document.uri.clone();
        self.ask_about(url, navigation::highlights, params).await
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let url = params.text_document_position_params.text_document.uri.clone();
        self.ask_about(url, assist::hover, params).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let url = params.text_document_position.text_document.uri.clone();
        self.ask_about(url, assist::completion, params).await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        let url = params.text_document_position_params.text_document.uri.clone();
        self.ask_about(url, assist::signature_help, params).await
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        let url = params.text_document.uri.clone();
        self.ask_about(url, symbols::in_document, params).await
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<Vec<SymbolInformation>>> {
        self.ask_about_workspace(symbols::in_workspace, params).await
    }

    async fn prepare_call_hierarchy(
        &self,
        params: CallHierarchyPrepareParams,
    ) -> Result<Option<Vec<CallHierarchyItem>>> {
        let url = params.text_document_position_params.text_document.uri.clone();
        self.ask_about(url, hierarchy::prepare, params).await
    }

    async fn incoming_calls(
        &self,
        params: CallHierarchyIncomingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
        self.ask_about_workspace(hierarchy::incoming_calls, params).await
    }

    async fn outgoing_calls(
        &self,
        params: CallHierarchyOutgoingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
        self.ask_about_workspace(hierarchy::outgoing_calls, params).await
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        let url = params.text_document.uri.clone();
        self.ask_about(url, rename::prepare, params).await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let url = params.text_document_position.text_document.uri.clone();
        let subject = Subject::RenameAt(url.clone());
        self.show_warning(self.ask_with_subject(subject, url, rename::rename, params).await)
    }

    async fn will_rename_files(&self, params: RenameFilesParams) -> Result<Option<WorkspaceEdit>> {
        let work = move |snapshot: &Snapshot| rename::will_rename_files(snapshot, &params);
        self.queue().read(Subject::FileRenames, work).await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        let url = params.text_document.uri.clone();
        self.ask_about(url, view::code_lenses, params).await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        let url = params.text_document.uri.clone();
        self.ask_about(url, semantic_tokens::in_document, params).await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        let url = params.text_document.uri.clone();
        self.ask_about(url, semantic_tokens::in_range, params).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        let url = params.text_document.uri.clone();
        self.ask_about(url, view::inlay_hints, params).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        let url = params.text_document.uri.clone();
        self.ask_about(url, view::folding_ranges, params).await
    }

    async fn selection_range(
        &self,
        params: SelectionRangeParams,
    ) -> Result<Option<Vec<SelectionRange>>> {
        let url = params.text_document.uri.clone();
        self.ask_about(url, view::selection_ranges, params).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        let url = params.text_document.uri.clone();
        self.show_warning(self.ask_about(url, formatting::format_document, params).await)
    }

    async fn range_formatting(
        &self,
        params: DocumentRangeFormattingParams,
    ) -> Result<Option<Vec<TextEdit>>> {
        let url = params.text_document.uri.clone();
        self.show_warning(self.ask_about(url, formatting::format_range, params).await)
    }
}
