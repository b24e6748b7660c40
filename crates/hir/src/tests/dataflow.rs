//! The edges of the dataflow graph, by kind.

use expect_test::{Expect, expect};
use petgraph::{graph::NodeIndex, visit::EdgeRef};

use crate::{Database, Domain, body, dataflow::Dataflow, find_item};

/// Lists the edges of the module `Top`. The nodes of bindings and guards are numbered.
fn check(text: &str, expected: Expect) {
    let (db, files) = Database::with_sources(&[("top", text)]);
    let body = body(&db, find_item(&db, files[0], "Top").unwrap());
    let mut dataflow = Dataflow::new(&db, body);
    dataflow.connect_all_instances_exactly();
    let name = |node: NodeIndex| match dataflow.signal_at(node) {
        Some(signal) => body[signal].path.to_string(),
        None => format!("#{}", node.index() - body.signals.len()),
    };
    let mut actual = String::new();
    for edge in dataflow.graph.edge_references() {
        let kind = edge.weight().kind;
        actual += &format!("{} <- {} {kind:?}\n", name(edge.source()), name(edge.target()));
    }
    for signal in body.signals.values().filter(|signal| signal.domain == Domain::Async) {
        actual += &format!("{} is async\n", signal.path);
    }
    expected.assert_eq(&actual);
}

#[test]
fn clocked_drivers_and_their_guards() {
    check(
        "mod Top {
            incoming clock : Clock
            incoming write : Bit
            incoming address : Word[2]
            outgoing word : Word[8]
            reg count : Word[8]
            memory words[4] : Word[8]
            count <= count + 1
            when { case write { words[dyn address] <= count } }
            word := words[dyn address]
        }",
        expect![[r#"
            count <- clock Clock
            words <- clock Clock
            count <- count Clocked
            #0 <- write Immediate
            words <- address Clocked
            words <- count Clocked
            words <- #0 Clocked
            word <- address Immediate
            word <- words MemoryWord
        "#]],
    );
}

#[test]
fn the_domains_of_ports_channels_and_instance_ports() {
    check(
        "socket Stream { cosi clock : Clock  cosi data : Bit on clock }
        mod Catcher {
            incoming clock : Clock
            incoming raw : Bit async
            outgoing reg clean : Bit on clock
            outgoing echo : Bit on clock
            clean <= raw
            echo := raw
        }
        mod Top {
            incoming fast : Clock
            incoming flag : Bit on fast
            server socket stream of Stream
            mod catcher of Catcher
        }",
        expect![[r#"
            flag <- fast Domain
            stream.data <- stream.clock Domain
            catcher.clean <- catcher.clock Domain
            catcher.echo <- catcher.clock Domain
            catcher.echo <- catcher.raw InsideInstance
            catcher.raw is async
        "#]],
    );
}

#[test]
fn an_argument_that_a_function_ignores() {
    check(
        "fn first(a : Bit, b : Bit) -> Bit { a }
        mod Top { incoming p : Bit; incoming q : Bit; outgoing y : Bit; y := first(p, q); }",
        expect![[r#"
            y <- p Immediate
            y <- q IgnoredArgument
        "#]],
    );
}
