//! Which modules instantiate which: as the protocol's call hierarchy, and as our instance tree.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use tower_lsp::{jsonrpc::Result, lsp_types::*};
use virdant_hir::Item;
use virdant_ide::{
    hierarchy::{self, Instance},
    modules::{self, ModuleSummary},
};

use crate::server::snapshot::Snapshot;

/// Clients keep what they were given across edits, so a module is looked up again by its name.
fn find_module(snapshot: &Snapshot, url: &Url, name: &str) -> Option<Item> {
    modules::find(snapshot.db(), snapshot.file(url).ok()?, name)
}

pub(crate) fn prepare(
    snapshot: &Snapshot,
    params: &CallHierarchyPrepareParams,
) -> Result<Option<Vec<CallHierarchyItem>>> {
    let cursor = snapshot.cursor(&params.text_document_position_params)?;
    let module = hierarchy::module_at(snapshot.db(), cursor);
    Ok(module.map(|module| vec![call_item(snapshot, module)]))
}

/// The modules that instantiate this one.
pub(crate) fn incoming_calls(
    snapshot: &Snapshot,
    params: &CallHierarchyIncomingCallsParams,
) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
    let Some(module) = find_module(snapshot, &params.item.uri, &params.item.name) else {
        return Ok(None);
    };
    let file = snapshot.file(&params.item.uri)?;
    let mut by_module = hierarchy::instances_of(snapshot.db(), file, || snapshot.files());
    let instances = by_module.remove(&module).unwrap_or_default();
    let mut calls = Vec::new();
    for (parent, from_ranges) in group_ranges(snapshot, instances, |instance| instance.parent) {
        calls.push(CallHierarchyIncomingCall { from: call_item(snapshot, parent), from_ranges });
    }
    Ok(Some(calls))
}

/// The modules that this one instantiates.
pub(crate) fn outgoing_calls(
    snapshot: &Snapshot,
    params: &CallHierarchyOutgoingCallsParams,
) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
    let Some(module) = find_module(snapshot, &params.item.uri, &params.item.name) else {
        return Ok(None);
    };
    let instances = hierarchy::instances_in(snapshot.db(), module);
    let mut calls = Vec::new();
    for (child, from_ranges) in group_ranges(snapshot, instances, |instance| instance.module) {
        calls.push(CallHierarchyOutgoingCall { to: call_item(snapshot, child), from_ranges });
    }
    Ok(Some(calls))
}

/// Groups the instances' ranges by the module that `key` gives, in the order of first mention.
fn group_ranges(
    snapshot: &Snapshot,
    instances: impl IntoIterator<Item = Instance>,
    key: fn(&Instance) -> Item,
) -> IndexMap<Item, Vec<Range>> {
    let mut groups: IndexMap<Item, Vec<Range>> = IndexMap::new();
    for instance in instances {
        let range = snapshot.range(instance.location.file, instance.location.range);
        groups.entry(key(&instance)).or_default().push(range);
    }
    groups
}

fn call_item(snapshot: &Snapshot, module: Item) -> CallHierarchyItem {
    let summary = ModuleSummary::of(snapshot.db(), module);
    let name = snapshot.location(summary.name_location);
    CallHierarchyItem {
        name: summary.name.to_string(),
        kind: SymbolKind::MODULE,
        tags: None,
        detail: Some(summary.qualified_name),
        uri: name.uri,
        range: snapshot.range(summary.name_location.file, summary.range),
        selection_range: name.range,
        data: None,
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct TreeNode {
    id: TreeNodeId,
    name: String,
    module: String,
    external: bool,
    has_children: bool,
    location: Location,
    module_location: Option<Location>,
}

/// A top module, and the names of the instances on the way down from it.
#[derive(Clone, Serialize, Deserialize)]
struct TreeNodeId {
    uri: Url,
    top: String,
    path: Vec<String>,
}

/// `virdant/instanceTree`. The parameters are not typed, since a `parent` that makes no sense is
/// not an error. It only has no children.
pub(crate) fn instance_tree(snapshot: &Snapshot, params: &Value) -> Result<Option<Vec<TreeNode>>> {
    let nodes = match &params["parent"] {
        Value::Null => tree_roots(snapshot),
        parent => tree_children(snapshot, parent).unwrap_or_default(),
    };
    Ok(Some(nodes))
}

fn tree_roots(snapshot: &Snapshot) -> Vec<TreeNode> {
    let mut roots = Vec::new();
    for node in hierarchy::roots(snapshot.db(), &snapshot.files()) {
        let uri = snapshot.url(node.location.file);
        let id = TreeNodeId { uri, top: node.name.to_string(), path: Vec::new() };
        roots.push(tree_node(snapshot, id, &node));
    }
    roots
}

fn tree_children(snapshot: &Snapshot, parent: &Value) -> Option<Vec<TreeNode>> {
    let parent = TreeNodeId::deserialize(parent).ok()?;
    let top = find_module(snapshot, &parent.uri, &parent.top)?;
    let mut children = Vec::new();
    for node in hierarchy::children(snapshot.db(), top, &parent.path)? {
        let mut id = parent.clone();
        id.path.push(node.name.to_string());
        children.push(tree_node(snapshot, id, &node));
    }
    Some(children)
}

fn tree_node(snapshot: &Snapshot, id: TreeNodeId, node: &hierarchy::Node) -> TreeNode {
    let mut tree_node = TreeNode {
        id,
        name: node.name.to_string(),
        // These three stay so if the instance's module does not resolve.
        module: "?".to_owned(),
        external: false,
        module_location: None,
        has_children: node.has_children,
        location: snapshot.location(node.location),
    };
    if let Some(module) = &node.module {
        let summary = ModuleSummary::with_arguments(snapshot.db(), module);
        tree_node.module = summary.qualified_name;
        tree_node.external = summary.is_external;
        tree_node.module_location = Some(snapshot.location(summary.name_location));
    }
    tree_node
}
