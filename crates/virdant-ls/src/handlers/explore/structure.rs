//! The instance hierarchy, as calls, lenses and a tree, and a module's connections.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tower_lsp::{jsonrpc::Result, lsp_types::*};
use virdant_hir::{Direction, Item, find_item};
use virdant_ide::{
    hierarchy::{self, Instance},
    module_graph::{self, Edge, End, Node, NodeKind, Pin},
};

use crate::{handlers::export, server::Snapshot};

const SHOW_INSTANCES: &str = "virdant.showInstances";
const SIMULATE: &str = "virdant.simulate";

fn call_item(snapshot: &Snapshot, module: Item) -> CallHierarchyItem {
    let (db, file) = (&snapshot.db, module.file(&snapshot.db));
    CallHierarchyItem {
        name: module.name(db).to_string(),
        kind: SymbolKind::MODULE,
        tags: None,
        detail: Some(module.display(db, None)),
        uri: snapshot.url(file),
        range: snapshot.range(file, module.range(db)),
        selection_range: snapshot.range(file, module.name_location(db).range),
        data: None,
    }
}

/// Clients keep what they were given across edits, so a module is found again by its name.
fn find_module(snapshot: &Snapshot, url: &Url, name: &str) -> Option<Item> {
    find_item(&snapshot.db, snapshot.file(url).ok()?, name)
}

/// Gathers the instances' ranges under each module that `key` gives, in the order of first mention.
fn calls(
    snapshot: &Snapshot,
    instances: impl IntoIterator<Item = Instance>,
    key: fn(&Instance) -> Item,
) -> impl Iterator<Item = (CallHierarchyItem, Vec<Range>)> {
    let (mut groups, mut positions) = (Vec::new(), FxHashMap::default());
    for instance in instances {
        let position = *positions.entry(key(&instance)).or_insert_with_key(|&module| {
            groups.push((call_item(snapshot, module), Vec::new()));
            groups.len() - 1
        });
        groups[position].1.push(snapshot.range(instance.location.file, instance.location.range));
    }
    groups.into_iter()
}

pub(crate) fn prepare_call_hierarchy(
    snapshot: &Snapshot,
    params: CallHierarchyPrepareParams,
) -> Result<Option<Vec<CallHierarchyItem>>> {
    let module =
        hierarchy::module_at(&snapshot.db, snapshot.cursor(&params.text_document_position_params)?);
    Ok(module.map(|module| vec![call_item(snapshot, module)]))
}

pub(crate) fn incoming_calls(
    snapshot: &Snapshot,
    params: CallHierarchyIncomingCallsParams,
) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
    let Some(module) = find_module(snapshot, &params.item.uri, &params.item.name) else {
        return Ok(None);
    };
    let mut all =
        hierarchy::instances_of(&snapshot.db, module.file(&snapshot.db), || snapshot.files());
    let parents =
        calls(snapshot, all.remove(&module).unwrap_or_default(), |instance| instance.parent);
    Ok(Some(
        parents
            .map(|(from, from_ranges)| CallHierarchyIncomingCall { from, from_ranges })
            .collect(),
    ))
}

pub(crate) fn outgoing_calls(
    snapshot: &Snapshot,
    params: CallHierarchyOutgoingCallsParams,
) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
    let Some(module) = find_module(snapshot, &params.item.uri, &params.item.name) else {
        return Ok(None);
    };
    let children =
        calls(snapshot, hierarchy::instances_in(&snapshot.db, module), |instance| instance.module);
    Ok(Some(
        children.map(|(to, from_ranges)| CallHierarchyOutgoingCall { to, from_ranges }).collect(),
    ))
}

pub(crate) fn code_lens(
    snapshot: &Snapshot,
    params: CodeLensParams,
) -> Result<Option<Vec<CodeLens>>> {
    let (db, url) = (&snapshot.db, &params.text_document.uri);
    let file = snapshot.file(url)?;
    let runs = |command| snapshot.client.lists("/experimental/virdantCommands", command);
    let mut instances =
        runs(SHOW_INSTANCES).then(|| hierarchy::instances_of(db, file, || snapshot.files()));
    let mut lenses = Vec::new();
    for module in hierarchy::modules(db, file) {
        let (info, range) = (module.info(db), snapshot.range(file, module.name_location(db).range));
        let listing = instances.as_mut().map(|instances| {
            let found = instances.remove(&module).unwrap_or_default();
            let locations: Vec<Location> =
                found.iter().map(|instance| snapshot.location(instance.location)).collect();
            let title = virdant_hir::counted(found.len(), "instance");
            Command::new(
                title,
                SHOW_INSTANCES.into(),
                Some(vec![json!(url), json!(range.start), json!(locations)]),
            )
        });
        let has_verilog = !info.is_ext && !snapshot.is_library(file);
        let simulation = (has_verilog && info.generics.is_empty() && runs(SIMULATE)).then(|| {
            Command::new(
                "Simulate".into(),
                SIMULATE.into(),
                Some(vec![json!(url), json!(*info.name)]),
            )
        });
        let commands =
            [listing, has_verilog.then(|| export::command(url)), simulation].into_iter().flatten();
        lenses.extend(commands.map(|command| CodeLens {
            range,
            command: Some(command),
            data: None,
        }));
    }
    Ok(Some(lenses))
}

/// A node of the instance tree: a top module, and the names of the instances on the way down.
#[derive(Serialize, Deserialize)]
struct NodeId {
    uri: Url,
    top: String,
    path: Vec<String>,
}

/// `virdant/instanceTree`. `parent` is the `id` of a node from an earlier answer.
pub(crate) fn instance_tree(snapshot: &Snapshot, parent: Option<Value>) -> Result<Value> {
    let db = &snapshot.db;
    let describe = |id: NodeId, node: &hierarchy::Node| {
        let module = node.module.as_ref();
        json!({
            "id": id,
            "name": *node.name,
            "module": module.map_or("?".to_owned(), |module| module.display(db, None)),
            "external": module.is_some_and(|module| module.item.info(db).is_ext),
            "hasChildren": node.has_children,
            "location": snapshot.location(node.location),
            "moduleLocation": module.map(|module| snapshot.location(module.item.name_location(db))),
        })
    };
    let root = |node: &hierarchy::Node| {
        describe(
            NodeId {
                uri: snapshot.url(node.location.file),
                top: node.name.to_string(),
                path: Vec::new(),
            },
            node,
        )
    };
    let children = |parent: Value| {
        let NodeId { uri, top, path } = serde_json::from_value(parent).ok()?;
        let nodes = hierarchy::children(db, find_module(snapshot, &uri, &top)?, &path)?;
        let below = |name: &str| NodeId {
            uri: uri.clone(),
            top: top.clone(),
            path: [&path[..], &[name.into()]].concat(),
        };
        Some(nodes.iter().map(|node| describe(below(&node.name), node)).collect())
    };
    Ok(Value::Array(match parent {
        None => hierarchy::roots(db, &snapshot.files()).iter().map(root).collect(),
        Some(parent) => children(parent).unwrap_or_default(),
    }))
}

/// `virdant/moduleGraph`
pub(crate) fn module_graph(
    snapshot: &Snapshot,
    params: TextDocumentPositionParams,
) -> Result<Option<Value>> {
    let db = &snapshot.db;
    Ok(module_graph::module_graph(db, snapshot.cursor(&params)?).map(|graph| {
        json!({
            "module": **graph.module.name(db),
            "location": snapshot.location(graph.module.name_location(db)),
            "nodes": Value::from_iter(graph.nodes.iter().map(|node| graph_node(snapshot, node))),
            "edges": Value::from_iter(graph.edges.iter().map(|edge| graph_edge(snapshot, edge))),
        })
    }))
}

fn graph_node(snapshot: &Snapshot, node: &Node) -> Value {
    let pin = |pin: &Pin| {
        let direction = match pin.direction {
            Direction::In => "in",
            Direction::Out => "out",
            Direction::InOut => "inout",
        };
        json!({ "id": *pin.id, "name": *pin.name, "direction": direction, "type": pin.ty })
    };
    let kind = match node.kind {
        NodeKind::Port(Direction::In) => "input",
        NodeKind::Port(Direction::Out) => "output",
        NodeKind::Port(Direction::InOut) => "inout",
        NodeKind::Register => "register",
        NodeKind::Memory => "memory",
        NodeKind::Instance => "instance",
    };
    json!({
        "id": *node.id,
        "kind": kind,
        "name": *node.name,
        "detail": node.detail,
        "location": snapshot.location(node.location),
        "pins": Value::from_iter(node.pins.iter().map(pin)),
    })
}

fn graph_edge(snapshot: &Snapshot, edge: &Edge) -> Value {
    let end = |end: &End| json!({ "node": *end.node, "pin": end.pin.as_deref() });
    json!({
        "from": end(&edge.from),
        "to": end(&edge.to),
        "kind": if edge.is_clock { "clock" } else { "data" },
        "label": edge.label,
        "location": snapshot.location(edge.location),
    })
}
