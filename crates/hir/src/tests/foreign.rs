use std::sync::{Arc, Mutex};

use salsa::{Database as _, Event, EventKind};

use crate::{Config, Content, Database, Request, diagnostics};

#[test]
fn verilog_is_read_on_demand_and_parsed_once_if_it_holds_the_name() {
    let (executed, requests) = (Arc::new(Mutex::new(Vec::new())), Arc::new(Mutex::new(0)));
    let cells = Arc::new(Mutex::new("module one; endmodule  module two; endmodule"));
    let (log, counter, disk) = (executed.clone(), requests.clone(), cells.clone());
    let record = move |event: Event| {
        if let EventKind::WillExecute { database_key } = event.kind {
            log.lock().unwrap().push(database_key.ingredient_index());
        }
    };
    let load = move |request: &Request| {
        *counter.lock().unwrap() += 1;
        match request {
            Request::VerilogFiles(_) => Content::Paths(vec!["a.v".into(), "cells.v".into()]),
            Request::Text(path) if path == "cells.v" => {
                Content::Text(disk.lock().unwrap().to_owned())
            }
            _ => Content::Text("module unrelated; endmodule".to_owned()),
        }
    };
    let mut db =
        Database::with_storage(salsa::Storage::new(Some(Box::new(record))), Arc::new(load));
    let file = db.add_sources(
        Config { root: Some("root".into()), ..Config::default() },
        &[("top", "mod Top {}")],
    )[0];
    let warnings_and_parses = |db: &Database| {
        let warnings = diagnostics(db, file).len();
        let queries = std::mem::take(&mut *executed.lock().unwrap());
        (
            warnings,
            queries
                .into_iter()
                .filter(|query| db.ingredient_debug_name(*query) == "headers")
                .count(),
        )
    };
    assert_eq!((warnings_and_parses(&db), *requests.lock().unwrap()), ((0, 0), 0));

    db.set_text(file, "ext export mod one {}  ext export mod two {}".to_owned());
    assert_eq!(warnings_and_parses(&db), (0, 1));
    db.set_text(file, "ext export mod one { incoming a : Bit }  ext export mod two {}".to_owned());
    assert_eq!(warnings_and_parses(&db), (1, 0));
    *cells.lock().unwrap() = "module one(input a); endmodule  module two; endmodule";
    db.reload(|_| true);
    assert_eq!(warnings_and_parses(&db), (0, 1));
}
