//! An export in the server must stop when it is cancelled, although it runs on rayon's threads.

use std::{
    panic::AssertUnwindSafe,
    sync::{Arc, OnceLock},
};

use salsa::{CancellationToken, Cancelled, Database as _, Event, EventKind};
use virdant_hir::{Config, Content, Database};

use crate::{Design, emit};

#[test]
fn the_token_of_the_callers_handle_stops_the_threads() {
    // The token is triggered from inside, as soon as one of rayon's threads starts a query.
    let token: Arc<OnceLock<CancellationToken>> = Arc::default();
    let trigger = token.clone();
    let on_event = move |event: Event| {
        let is_query = matches!(event.kind, EventKind::WillExecute { .. });
        if is_query && rayon::current_thread_index().is_some() {
            trigger.get().unwrap().cancel();
        }
    };
    let no_disk = |_: &_| Content::Unreadable(String::new());
    let mut db = Database::with_event_callback(no_disk, on_event);
    let source = "mod A {}  mod B {}";
    let files = db.add_sources(Config::default(), &[("one", source), ("other", source)]);
    token.set(db.cancellation_token()).unwrap();

    let design = Design { files, entry: None, top: None };
    let result = Cancelled::catch(AssertUnwindSafe(|| emit(&db, &design)));
    assert!(matches!(result, Err(Cancelled::Local)));
}
