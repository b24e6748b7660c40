//! Shows what a slow piece of work spent its time on, as a tree of its spans:
//!
//! ```text
//! profile:   212.4 ms  diagnostics pass
//!            209.8 ms    check file (61 times)
//!            151.0 ms      check item (240 times)
//! ```
//!
//! Spans with one name and one parent are summed. Times are by the clock on the wall, so steps that
//! ran in parallel can add up to more than their parent.

use std::{
    cmp::Reverse,
    fmt::{self, Write},
    time::{Duration, Instant},
};

use indexmap::IndexMap;
use tracing::{
    Level, Subscriber,
    field::{Field, Visit},
    span::{Attributes, Id},
};
use tracing_subscriber::{Layer, layer::Context, registry::LookupSpan};

use super::{eprint_line, profile_threshold};

/// Queries nest as deeply as a design's modules do, which may be thousands of levels. The time of
/// a span below this depth shows only in the spans above it.
const MAX_DEPTH: usize = 12;

pub(super) struct Profiler;

/// What is kept with a span until it closes.
struct OpenSpan {
    started: Instant,
    depth: usize,
    node: Node,
}

/// One line of a profile, and the lines below it.
#[derive(Default)]
struct Node {
    /// How many spans are summed here.
    count: usize,
    time: Duration,
    /// Such as " method=textDocument/hover". They are shown only if there is one span.
    fields: String,
    children: IndexMap<&'static str, Node>,
}

impl<S: Subscriber + for<'a> LookupSpan<'a>> Layer<S> for Profiler {
    fn on_new_span(&self, attributes: &Attributes<'_>, id: &Id, context: Context<'_, S>) {
        let Some(span) = context.span(id) else { return };
        let depth = match span.parent() {
            Some(parent) => match parent.extensions().get::<OpenSpan>() {
                Some(open) if open.depth < MAX_DEPTH => open.depth + 1,
                _ => return,
            },
            None if *span.metadata().level() == Level::INFO => 0,
            // A step that belongs to no piece of work has no profile to appear in.
            None => return,
        };
        let mut node = Node { count: 1, ..Node::default() };
        attributes.record(&mut node);
        span.extensions_mut().insert(OpenSpan { started: Instant::now(), depth, node });
    }

    fn on_close(&self, id: Id, context: Context<'_, S>) {
        let Some(span) = context.span(&id) else { return };
        let Some(open) = span.extensions_mut().remove::<OpenSpan>() else { return };
        let node = Node { time: open.started.elapsed(), ..open.node };
        if let Some(parent) = span.parent() {
            if let Some(parent) = parent.extensions_mut().get_mut::<OpenSpan>() {
                parent.node.add_child(span.name(), node);
            }
        } else if profile_threshold().is_some_and(|threshold| node.time >= threshold) {
            eprint_line(node.render(span.name()));
        }
    }
}

impl Visit for Node {
    fn record_str(&mut self, field: &Field, value: &str) {
        let _ = write!(self.fields, " {field}={value}");
    }

    fn record_debug(&mut self, field: &Field, value: &dyn fmt::Debug) {
        let _ = write!(self.fields, " {field}={value:?}");
    }
}

impl Node {
    fn add_child(&mut self, name: &'static str, child: Node) {
        let sum = self.children.entry(name).or_default();
        sum.count += child.count;
        sum.time += child.time;
        sum.fields = child.fields;
        for (name, grandchild) in child.children {
            sum.add_child(name, grandchild);
        }
    }

    fn render(&self, name: &str) -> String {
        let mut lines = Vec::new();
        self.add_lines(name, 0, &mut lines);
        lines.join("\n")
    }

    fn add_lines(&self, name: &str, depth: usize, lines: &mut Vec<String>) {
        let margin = if depth == 0 { "profile:" } else { "" };
        let milliseconds = self.time.as_secs_f64() * 1000.0;
        let indent = "  ".repeat(depth);
        let detail =
            if self.count == 1 { self.fields.clone() } else { format!(" ({} times)", self.count) };
        lines.push(format!("{margin:8} {milliseconds:7.1} ms  {indent}{name}{detail}"));

        let mut slowest_first = Vec::from_iter(&self.children);
        slowest_first.sort_by_key(|(_, child)| Reverse(child.time));
        for (name, child) in slowest_first {
            child.add_lines(name, depth + 1, lines);
        }
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;

    fn span(milliseconds: u64, fields: &str, children: Vec<(&'static str, Node)>) -> Node {
        let time = Duration::from_millis(milliseconds);
        let mut node = Node { count: 1, time, fields: fields.to_owned(), ..Node::default() };
        for (name, child) in children {
            node.add_child(name, child);
        }
        node
    }

    #[test]
    fn repeated_spans_are_summed_and_the_slowest_comes_first() {
        let file = |fields| span(40, fields, vec![("body", span(30, "", vec![]))]);
        let children = vec![
            ("load", span(5, " path=src", vec![])),
            ("file", file(" name=a")),
            ("file", file(" name=b")),
        ];
        expect![[r#"
            profile:   100.0 ms  request method=x
                        80.0 ms    file (2 times)
                        60.0 ms      body (2 times)
                         5.0 ms    load path=src"#]]
        .assert_eq(&span(100, " method=x", children).render("request"));
    }
}
