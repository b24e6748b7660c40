//! When hand-written Verilog is read and parsed.

use std::sync::{Arc, Mutex};

use salsa::{Database as _, EventKind, IngredientIndex};

use crate::{Config, Content, Database, File, Request, diagnostics};

/// Stands in for the disk, and counts what happens.
#[derive(Default)]
struct Host {
    cells: &'static str,
    requests: usize,
    queries: Vec<IngredientIndex>,
}

impl Host {
    fn load(&mut self, request: &Request) -> Content {
        self.requests += 1;
        match request {
            Request::VerilogFiles(_) => Content::Paths(vec!["a.v".into(), "cells.v".into()]),
            Request::Text(path) if path == "cells.v" => Content::Text(self.cells.to_owned()),
            _ => Content::Text("module unrelated; endmodule".to_owned()),
        }
    }
}

#[derive(Debug, PartialEq)]
struct Outcome {
    warnings: usize,
    verilog_files_parsed: usize,
}

fn check(db: &Database, file: File, host: &Mutex<Host>) -> Outcome {
    let warnings = diagnostics(db, file).len();
    let mut queries = std::mem::take(&mut host.lock().unwrap().queries);
    queries.retain(|&query| db.ingredient_debug_name(query) == "headers");
    Outcome { warnings, verilog_files_parsed: queries.len() }
}

#[test]
fn verilog_is_read_on_demand_and_parsed_once_if_it_holds_the_name() {
    let cells = "module one; endmodule  module two; endmodule";
    let host = Arc::new(Mutex::new(Host { cells, ..Host::default() }));
    let disk = host.clone();
    let log = host.clone();
    let mut db = Database::with_event_callback(
        move |request| disk.lock().unwrap().load(request),
        move |event| {
            if let EventKind::WillExecute { database_key } = event.kind {
                log.lock().unwrap().queries.push(database_key.ingredient_index());
            }
        },
    );
    let config = Config { root: Some("root".into()), ..Config::default() };
    let file = db.add_sources(config, &[("top", "mod Top {}")])[0];
    assert_eq!(check(&db, file, &host), Outcome { warnings: 0, verilog_files_parsed: 0 });
    assert_eq!(host.lock().unwrap().requests, 0);

    db.set_text(file, "ext export mod one {}  ext export mod two {}".to_owned());
    assert_eq!(check(&db, file, &host), Outcome { warnings: 0, verilog_files_parsed: 1 });

    db.set_text(file, "ext export mod one { incoming a : Bit }  ext export mod two {}".to_owned());
    assert_eq!(check(&db, file, &host), Outcome { warnings: 1, verilog_files_parsed: 0 });

    host.lock().unwrap().cells = "module one(input a); endmodule  module two; endmodule";
    db.reload(|_| true);
    assert_eq!(check(&db, file, &host), Outcome { warnings: 0, verilog_files_parsed: 1 });
}
