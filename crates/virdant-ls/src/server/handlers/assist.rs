//! Help at the cursor: hover, completion and signatures.

use tower_lsp::{jsonrpc::Result, lsp_types::*};
use virdant_ide::{
    self as ide, Markup,
    completion::{Completion, CompletionKind, Trigger},
};
use virdant_syntax::TextRange;

use crate::server::{features::KnownKinds, snapshot::Snapshot};

fn markup_content(markup: &Markup, format: &MarkupKind) -> MarkupContent {
    let value = match format {
        MarkupKind::Markdown => markup.markdown(),
        MarkupKind::PlainText => markup.plain(),
    };
    MarkupContent { kind: format.clone(), value }
}

fn documentation(docs: &Markup, format: &MarkupKind) -> Option<Documentation> {
    if docs.is_empty() {
        return None;
    }
    match format {
        MarkupKind::Markdown => Some(Documentation::MarkupContent(markup_content(docs, format))),
        MarkupKind::PlainText => Some(Documentation::String(docs.plain())),
    }
}

pub(crate) fn hover(snapshot: &Snapshot, params: &HoverParams) -> Result<Option<Hover>> {
    let cursor = snapshot.cursor(&params.text_document_position_params)?;
    let Some(hover) = ide::hover::hover(snapshot.db(), cursor) else { return Ok(None) };
    let content = markup_content(&hover.markup, &snapshot.client.hover_format);
    Ok(Some(Hover {
        contents: HoverContents::Markup(content),
        range: Some(snapshot.range(cursor.file, hover.range)),
    }))
}

/// The text that a completion stands in for. With the cursor at `cou|nt`, it is inserted over
/// `cou`, or it replaces `count`.
#[derive(Clone, Copy)]
struct CompletionRanges {
    insert: Range,
    replace: Range,
}

pub(crate) fn completion(
    snapshot: &Snapshot,
    params: &CompletionParams,
) -> Result<Option<CompletionResponse>> {
    let cursor = snapshot.cursor(&params.text_document_position)?;
    let trigger = match &params.context {
        Some(context) if context.trigger_kind != CompletionTriggerKind::TRIGGER_CHARACTER => {
            Trigger::Request
        }
        // A client that does not say why it asks may well ask after every trigger character.
        _ => Trigger::Character,
    };
    let Some(completions) = ide::completion::completions(snapshot.db(), cursor, trigger) else {
        return Ok(None);
    };
    let before_cursor = TextRange::new(completions.range.start(), cursor.offset);
    let ranges = CompletionRanges {
        insert: snapshot.range(cursor.file, before_cursor),
        replace: snapshot.range(cursor.file, completions.range),
    };
    let mut items = Vec::new();
    for (rank, completion) in completions.items.into_iter().enumerate() {
        items.push(completion_item(snapshot, completion, rank, ranges));
    }
    Ok(Some(CompletionList { is_incomplete: completions.is_partial, items }.into()))
}

fn completion_item(
    snapshot: &Snapshot,
    completion: Completion,
    rank: usize,
    ranges: CompletionRanges,
) -> CompletionItem {
    let client = &snapshot.client.completion;
    let mut item = CompletionItem {
        label: completion.label,
        kind: Some(item_kind(completion.kind, client.kinds)),
        detail: completion.detail,
        documentation: documentation(&completion.docs, &client.docs_format),
        // Editors sort by this text, so the zeros keep 10 after 9.
        sort_text: Some(format!("{rank:04}")),
        additional_text_edits: completion.import.map(|edit| vec![snapshot.text_edit(edit)]),
        ..CompletionItem::default()
    };
    if completion.filter != item.label {
        item.filter_text = Some(completion.filter);
    }
    if client.label_details
        && let Some(ty) = completion.ty
    {
        item.label_details =
            Some(CompletionItemLabelDetails { detail: None, description: Some(ty) });
    }

    // A snippet leaves the indentation of its lines to the editor. Plain text has its own.
    let (new_text, indentation) = match completion.snippet {
        Some(snippet) if client.snippets => {
            item.insert_text_format = Some(InsertTextFormat::SNIPPET);
            (snippet, InsertTextMode::ADJUST_INDENTATION)
        }
        _ => (completion.text, InsertTextMode::AS_IS),
    };
    if client.insert_text_modes && new_text.contains('\n') {
        item.insert_text_mode = Some(indentation);
    }
    let CompletionRanges { insert, replace } = ranges;
    item.text_edit = if client.insert_replace && insert != replace {
        Some(InsertReplaceEdit { new_text, insert, replace }.into())
    } else {
        Some(TextEdit::new(replace, new_text).into())
    };
    item
}

fn item_kind(kind: CompletionKind, known: KnownKinds) -> CompletionItemKind {
    let is_basic = known == KnownKinds::Basic;
    match kind {
        CompletionKind::Variant if is_basic => CompletionItemKind::VALUE,
        CompletionKind::Struct | CompletionKind::Type if is_basic => CompletionItemKind::CLASS,
        CompletionKind::Generic if is_basic => CompletionItemKind::VARIABLE,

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
    params: &SignatureHelpParams,
) -> Result<Option<SignatureHelp>> {
    let cursor = snapshot.cursor(&params.text_document_position_params)?;
    let Some(help) = ide::signature_help::signature_help(snapshot.db(), cursor) else {
        return Ok(None);
    };
    let mut parameters = Vec::new();
    for range in help.parameters {
        let label = if snapshot.client.parameter_offsets {
            ParameterLabel::LabelOffsets([range.start as u32, range.end as u32])
        } else {
            ParameterLabel::Simple(help.label[range].to_owned())
        };
        parameters.push(ParameterInformation { label, documentation: None });
    }
    let signature = SignatureInformation {
        label: help.label,
        documentation: documentation(&help.docs, &snapshot.client.signature_docs_format),
        parameters: Some(parameters),
        active_parameter: None,
    };
    Ok(Some(SignatureHelp {
        signatures: vec![signature],
        active_signature: Some(0),
        active_parameter: Some(help.active as u32),
    }))
}
