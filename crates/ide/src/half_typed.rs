//! Finding, renaming and viewing, on every design of `test-data` cut short at random.

use std::ops::RangeInclusive;

use fastrand::Rng;
use virdant_hir::{Database, File};
use virdant_syntax::{TextRange, TextSize};

use crate::{
    Position, fixture::Fixture, folding, hierarchy, inlay_hints, module_graph, outline, references,
    rename, selection, semantic_tokens,
};

const CUTS_OF_EACH_DESIGN: usize = 2;

fn ask_about_the_file(db: &Database, files: &[File], file: File) {
    let whole = TextRange::up_to(TextSize::of(file.text(db)));
    for pair in semantic_tokens::semantic_tokens(db, file, whole).windows(2) {
        assert!(pair[0].range.end() <= pair[1].range.start());
    }
    for hint in inlay_hints::inlay_hints(db, file, whole) {
        assert!(whole.contains_inclusive(hint.offset));
    }
    for fold in folding::folds(db, file) {
        assert!(whole.contains_range(fold.range));
    }
    for outline::Match { entry, .. } in outline::flattened(db, file) {
        assert!(entry.range.contains_range(entry.name_range));
    }
    hierarchy::roots(db, files);
    hierarchy::instances_of(db, file, Vec::new);
}

fn ask_at_the_cursor(db: &Database, files: &[File], position: Position) {
    let ranges = selection::selection_ranges(db, position);
    assert!(ranges[0].contains_inclusive(position.offset));
    for pair in ranges.windows(2) {
        assert!(pair[1].contains_range(pair[0]));
    }
    if let Some(graph) = module_graph::module_graph(db, position) {
        for end in graph.edges.iter().flat_map(|edge| [&edge.from, &edge.to]) {
            assert_eq!(graph.nodes.iter().filter(|node| node.id == end.node).count(), 1);
        }
    }
    if let Some(module) = hierarchy::module_at(db, position) {
        hierarchy::children(db, module, &[]);
    }
    let references = references::references(db, position, || files.to_vec());
    if let Ok(change) = rename::rename(db, position, "fresh") {
        assert!(change.edits.is_empty() || !references.is_empty());
    }
}

fn random_prefix<'a>(text: &'a str, lengths: RangeInclusive<usize>, random: &mut Rng) -> &'a str {
    &text[..text.floor_char_boundary(random.usize(lengths))]
}

#[test]
fn nothing_panics_on_a_prefix() {
    for seed in test_support::seeds(1..2) {
        // A failing test shows what it has printed.
        println!("seed {seed}");
        let mut random = Rng::with_seed(seed);
        for (_, Fixture { mut db, files, .. }) in Fixture::test_data() {
            let file = files[random.usize(..files.len())];
            let text = file.text(&db).to_owned();
            // The comments that open a case are not worth cutting.
            let code_start = text.find('{').unwrap_or(0);
            for _ in 0..CUTS_OF_EACH_DESIGN {
                let prefix = random_prefix(&text, code_start..=text.len(), &mut random);
                db.set_text(file, prefix.to_owned());
                ask_about_the_file(&db, &files, file);
                let somewhere = random_prefix(prefix, 0..=prefix.len(), &mut random);
                for offset in [TextSize::of(prefix), TextSize::of(somewhere)] {
                    ask_at_the_cursor(&db, &files, Position { file, offset });
                }
            }
        }
    }
}
