//! Help at the cursor: definitions, hover, completion and signatures.

use tower_lsp::{jsonrpc::Result, lsp_types::*};
use virdant_hir::foreign::VerilogLocation;
use virdant_ide::{
    self as ide, Markup,
    completion::{Completion, CompletionKind, Trigger},
    definition::{Navigation, Target},
    verilog::navigation as into_verilog,
};
use virdant_syntax::TextRange;

use crate::server::Snapshot;

pub(crate) fn definition(
    snapshot: &Snapshot,
    params: GotoDefinitionParams,
) -> Result<Option<GotoDefinitionResponse>> {
    let position = snapshot.cursor(&params.text_document_position_params)?;
    if let Some(targets) = into_verilog::definition(&snapshot.db, position) {
        return Ok(Some(verilog_targets(snapshot, &targets)));
    }
    let found = ide::definition::definition(&snapshot.db, position);
    Ok(found.map(|found| navigation(snapshot, position, found, "definition")))
}

pub(crate) fn type_definition(
    snapshot: &Snapshot,
    params: GotoDefinitionParams,
) -> Result<Option<GotoDefinitionResponse>> {
    let position = snapshot.cursor(&params.text_document_position_params)?;
    let found = ide::definition::type_definition(&snapshot.db, position);
    Ok(found.map(|found| navigation(snapshot, position, found, "typeDefinition")))
}

pub(crate) fn implementation(
    snapshot: &Snapshot,
    params: GotoDefinitionParams,
) -> Result<Option<GotoDefinitionResponse>> {
    let position = snapshot.cursor(&params.text_document_position_params)?;
    Ok(into_verilog::implementation(&snapshot.db, position)
        .map(|targets| verilog_targets(snapshot, &targets)))
}

fn verilog_targets(snapshot: &Snapshot, targets: &[VerilogLocation]) -> GotoDefinitionResponse {
    GotoDefinitionResponse::Array(
        targets.iter().map(|target| snapshot.verilog_location(*target)).collect(),
    )
}

/// `feature` is the request's name among the client's capabilities.
fn navigation(
    snapshot: &Snapshot,
    from: ide::Position,
    found: Navigation,
    feature: &str,
) -> GotoDefinitionResponse {
    if !snapshot.client.has(&format!("/textDocument/{feature}/linkSupport")) {
        return GotoDefinitionResponse::Array(
            found.targets.iter().map(|to| snapshot.location(to.name)).collect(),
        );
    }
    let link = |Target { name, extent }: &Target| LocationLink {
        origin_selection_range: Some(snapshot.range(from.file, found.origin)),
        target_uri: snapshot.url(name.file),
        target_range: snapshot.range(name.file, *extent),
        target_selection_range: snapshot.range(name.file, name.range),
    };
    GotoDefinitionResponse::Link(found.targets.iter().map(link).collect())
}

/// `formats` points to the client's formats, the preferred one first.
fn markup(snapshot: &Snapshot, formats: &str, markup: &Markup) -> MarkupContent {
    match snapshot.client.get(formats)[0] == "markdown" {
        true => MarkupContent { kind: MarkupKind::Markdown, value: markup.markdown() },
        false => MarkupContent { kind: MarkupKind::PlainText, value: markup.plain() },
    }
}

fn documentation(snapshot: &Snapshot, formats: &str, docs: &Markup) -> Option<Documentation> {
    (!docs.is_empty()).then(|| match markup(snapshot, formats, docs) {
        MarkupContent { kind: MarkupKind::PlainText, value } => Documentation::String(value),
        content => Documentation::MarkupContent(content),
    })
}

pub(crate) fn hover(snapshot: &Snapshot, params: HoverParams) -> Result<Option<Hover>> {
    let position = snapshot.cursor(&params.text_document_position_params)?;
    Ok(ide::hover::hover(&snapshot.db, position).map(|hover| Hover {
        contents: HoverContents::Markup(markup(
            snapshot,
            "/textDocument/hover/contentFormat",
            &hover.markup,
        )),
        range: Some(snapshot.range(position.file, hover.range)),
    }))
}

pub(crate) fn completion(
    snapshot: &Snapshot,
    params: CompletionParams,
) -> Result<Option<CompletionResponse>> {
    let position = snapshot.cursor(&params.text_document_position)?;
    // A client that does not say why it asks may well ask after every trigger character.
    let is_asked = params
        .context
        .is_some_and(|why| why.trigger_kind != CompletionTriggerKind::TRIGGER_CHARACTER);
    let trigger = if is_asked { Trigger::Request } else { Trigger::Character };
    let Some(found) = ide::completion::completions(&snapshot.db, position, trigger) else {
        return Ok(None);
    };
    let replace = snapshot.range(position.file, found.range);
    let insert =
        snapshot.range(position.file, TextRange::new(found.range.start(), position.offset));
    let item =
        |(order, completion)| completion_item(snapshot, completion, order, [insert, replace]);
    let items = found.items.into_iter().enumerate().map(item).collect();
    Ok(Some(CompletionList { is_incomplete: found.is_partial, items }.into()))
}

fn completion_item(
    snapshot: &Snapshot,
    completion: Completion,
    order: usize,
    ranges: [Range; 2],
) -> CompletionItem {
    const ITEM: &str = "/textDocument/completion/completionItem";
    let Completion { label, filter, kind, detail, ty, docs, text, snippet, import } = completion;
    let supports = |feature: &str| snapshot.client.has(&format!("{ITEM}/{feature}Support"));
    let snippet = snippet.filter(|_| supports("snippet"));
    let (format, mode) = match snippet {
        Some(_) => (Some(InsertTextFormat::SNIPPET), InsertTextMode::ADJUST_INDENTATION),
        None => (None, InsertTextMode::AS_IS),
    };
    let (new_text, [insert, replace]) = (snippet.unwrap_or(text), ranges);
    CompletionItem {
        filter_text: Some(filter).filter(|filter| *filter != label),
        label,
        label_details: (ty.filter(|_| supports("labelDetails")))
            .map(|ty| CompletionItemLabelDetails { detail: None, description: Some(ty) }),
        kind: Some(item_kind(kind)),
        detail,
        documentation: documentation(snapshot, &format!("{ITEM}/documentationFormat"), &docs),
        sort_text: Some(format!("{order:04}")),
        insert_text_format: format,
        insert_text_mode: new_text.contains('\n').then_some(mode),
        text_edit: Some(match insert != replace && supports("insertReplace") {
            true => InsertReplaceEdit { new_text, insert, replace }.into(),
            false => TextEdit::new(replace, new_text).into(),
        }),
        additional_text_edits: import
            .map(|edit| vec![TextEdit::new(snapshot.range(edit.file, edit.range), edit.text)]),
        ..CompletionItem::default()
    }
}

fn item_kind(kind: CompletionKind) -> CompletionItemKind {
    match kind {
        CompletionKind::Signal | CompletionKind::Binding => CompletionItemKind::VARIABLE,
        CompletionKind::Port | CompletionKind::Annotation => CompletionItemKind::PROPERTY,
        CompletionKind::Instance | CompletionKind::Module => CompletionItemKind::CLASS,
        CompletionKind::Socket => CompletionItemKind::INTERFACE,
        CompletionKind::Field => CompletionItemKind::FIELD,
        CompletionKind::Variant => CompletionItemKind::ENUM_MEMBER,
        CompletionKind::Method => CompletionItemKind::METHOD,
        CompletionKind::Function => CompletionItemKind::FUNCTION,
        CompletionKind::Struct | CompletionKind::Type => CompletionItemKind::STRUCT,
        CompletionKind::Enum => CompletionItemKind::ENUM,
        CompletionKind::Generic => CompletionItemKind::TYPE_PARAMETER,
        CompletionKind::Package => CompletionItemKind::MODULE,
        CompletionKind::Keyword => CompletionItemKind::KEYWORD,
        CompletionKind::Snippet => CompletionItemKind::SNIPPET,
    }
}

pub(crate) fn signature_help(
    snapshot: &Snapshot,
    params: SignatureHelpParams,
) -> Result<Option<SignatureHelp>> {
    const SIGNATURE: &str = "/textDocument/signatureHelp/signatureInformation";
    let position = snapshot.cursor(&params.text_document_position_params)?;
    let Some(help) = ide::signature_help::signature_help(&snapshot.db, position) else {
        return Ok(None);
    };
    let takes_offsets =
        snapshot.client.has(&format!("{SIGNATURE}/parameterInformation/labelOffsetSupport"));
    let parameter = |range: std::ops::Range<usize>| ParameterInformation {
        label: match takes_offsets {
            true => ParameterLabel::LabelOffsets([range.start as u32, range.end as u32]),
            false => ParameterLabel::Simple(help.label[range].to_owned()),
        },
        documentation: None,
    };
    let signature = SignatureInformation {
        parameters: Some(help.parameters.iter().cloned().map(parameter).collect()),
        documentation: documentation(
            snapshot,
            &format!("{SIGNATURE}/documentationFormat"),
            &help.docs,
        ),
        label: help.label,
        active_parameter: None,
    };
    let active_parameter = Some(help.active as u32);
    Ok(Some(SignatureHelp {
        signatures: vec![signature],
        active_signature: Some(0),
        active_parameter,
    }))
}
