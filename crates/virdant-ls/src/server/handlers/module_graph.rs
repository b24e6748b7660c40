//! `virdant/moduleGraph`: a module's connections, for a block diagram. `docs/protocol.md` describes
//! the reply.

use serde::Serialize;
use tower_lsp::{jsonrpc::Result, lsp_types::*};
use virdant_hir::Direction;
use virdant_ide::{
    module_graph::{self, Edge, End, Node, NodeKind, Pin},
    modules::ModuleSummary,
};

use crate::server::snapshot::Snapshot;

#[derive(Serialize)]
pub(crate) struct GraphReply {
    module: String,
    location: Location,
    nodes: Vec<NodeReply>,
    edges: Vec<EdgeReply>,
}

#[derive(Serialize)]
struct NodeReply {
    id: String,
    kind: &'static str,
    name: String,
    detail: String,
    location: Location,
    pins: Vec<PinReply>,
}

#[derive(Serialize)]
struct PinReply {
    id: String,
    name: String,
    direction: &'static str,
    #[serde(rename = "type")]
    ty: String,
}

#[derive(Serialize)]
struct EdgeReply {
    from: EndReply,
    to: EndReply,
    kind: &'static str,
    label: String,
    location: Location,
}

#[derive(Serialize)]
struct EndReply {
    node: String,
    pin: Option<String>,
}

pub(crate) fn module_graph(
    snapshot: &Snapshot,
    params: &TextDocumentPositionParams,
) -> Result<Option<GraphReply>> {
    let cursor = snapshot.cursor(params)?;
    let Some(graph) = module_graph::module_graph(snapshot.db(), cursor) else { return Ok(None) };
    let module = ModuleSummary::of(snapshot.db(), graph.module);
    Ok(Some(GraphReply {
        module: module.name.into(),
        location: snapshot.location(module.name_location),
        nodes: graph.nodes.into_iter().map(|node| node_reply(snapshot, node)).collect(),
        edges: graph.edges.into_iter().map(|edge| edge_reply(snapshot, edge)).collect(),
    }))
}

fn node_reply(snapshot: &Snapshot, node: Node) -> NodeReply {
    let kind = match node.kind {
        NodeKind::Port(Direction::In) => "input",
        NodeKind::Port(Direction::Out) => "output",
        NodeKind::Port(Direction::InOut) => "inout",
        NodeKind::Register => "register",
        NodeKind::Memory => "memory",
        NodeKind::Instance => "instance",
    };
    NodeReply {
        id: node.id.into(),
        kind,
        name: node.name.into(),
        detail: node.detail,
        location: snapshot.location(node.location),
        pins: node.pins.into_iter().map(pin_reply).collect(),
    }
}

fn pin_reply(pin: Pin) -> PinReply {
    let direction = match pin.direction {
        Direction::In => "in",
        Direction::Out => "out",
        Direction::InOut => "inout",
    };
    PinReply { id: pin.id.into(), name: pin.name.into(), direction, ty: pin.ty }
}

fn edge_reply(snapshot: &Snapshot, edge: Edge) -> EdgeReply {
    EdgeReply {
        from: end_reply(edge.from),
        to: end_reply(edge.to),
        kind: if edge.is_clock { "clock" } else { "data" },
        label: edge.label,
        location: snapshot.location(edge.location),
    }
}

fn end_reply(end: End) -> EndReply {
    EndReply { node: end.node.into(), pin: end.pin.map(String::from) }
}
