//! Finding, renaming and viewing, on every design of `test-data` cut short.

use virdant_hir::{Database, File};
use virdant_syntax::{TextRange, TextSize};

use crate::{Position, fixture::Fixture, *};

fn ask_everything(db: &Database, files: &[File], position: Position) {
    let Position { file, offset } = position;
    let whole = TextRange::up_to(TextSize::of(file.text(db)));
    let tokens = semantic_tokens::semantic_tokens(db, file, whole);
    assert!(tokens.windows(2).all(|pair| pair[0].range.end() <= pair[1].range.start()));
    assert!(
        inlay_hints::inlay_hints(db, file, whole)
            .iter()
            .all(|hint| whole.contains_inclusive(hint.offset))
    );
    assert!(folding::folds(db, file).iter().all(|fold| whole.contains_range(fold.range)));
    assert!(
        outline::flattened(db, file)
            .all(|found| found.entry.range.contains_range(found.entry.name_range))
    );
    let ranges = selection::selection_ranges(db, position);
    assert!(
        ranges[0].contains_inclusive(offset)
            && ranges.windows(2).all(|pair| pair[1].contains_range(pair[0]))
    );
    if let Some(graph) = module_graph::module_graph(db, position) {
        let mut ends = graph.edges.iter().flat_map(|edge| [&edge.from, &edge.to]);
        assert!(ends.all(|end| graph.nodes.iter().filter(|node| node.id == end.node).count() == 1));
    }
    hierarchy::roots(db, files);
    hierarchy::instances_of(db, file, Vec::new);
    hierarchy::module_at(db, position).map(|module| hierarchy::children(db, module, &[]));
    let found = references::references(db, position, || files.to_vec());
    let edits = rename::rename(db, position, "fresh").map_or(0, |change| change.edits.len());
    assert!(edits == 0 || !found.is_empty());
}

#[test]
fn nothing_panics_on_a_prefix() {
    let mut random = fastrand::Rng::with_seed(1);
    for (_, Fixture { mut db, files, .. }) in Fixture::test_data() {
        let file = files[random.usize(..files.len())];
        let text = file.text(&db).to_owned();
        // The comments that open a case are not worth cutting.
        let code = text.find('{').unwrap_or(0);
        for _ in 0..2 {
            let prefix = &text[..text.floor_char_boundary(random.usize(code..=text.len()))];
            db.set_text(file, prefix.to_owned());
            for before in
                [prefix, &prefix[..prefix.floor_char_boundary(random.usize(..=prefix.len()))]]
            {
                ask_everything(&db, &files, Position { file, offset: TextSize::of(before) });
            }
        }
    }
}
