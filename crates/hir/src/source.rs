//! A file's syntax tree, in the edition that its manifest, its text or its neighbours give.

use virdant_syntax::{Edition, Parse, parse_detecting};

use crate::{Db, File, Folder};

pub fn parse(db: &dyn Db, file: File) -> &Parse {
    match own_parse(db, file) {
        Some(parse) => parse,
        None => parse_like_neighbours(db, file),
    }
}

/// Comparing two trees would cost more than it saves: the queries for single items compare their own parts.
#[salsa::tracked(no_eq)]
fn own_parse(db: &dyn Db, file: File) -> Option<Parse> {
    match file.folder(db).config(db).edition {
        Some(edition) => Some(virdant_syntax::parse(file.text(db), edition)),
        None => parse_detecting(file.text(db)),
    }
}

#[salsa::tracked(no_eq)]
fn parse_like_neighbours(db: &dyn Db, file: File) -> Parse {
    virdant_syntax::parse(file.text(db), usual_edition(db, file.folder(db)))
}

#[salsa::tracked(returns(copy))]
fn evidence(db: &dyn Db, file: File) -> Option<Edition> {
    own_parse(db, file).as_ref().map(|parse| parse.edition)
}

#[salsa::tracked(returns(copy))]
fn usual_edition(db: &dyn Db, folder: Folder) -> Edition {
    /// Enough for a majority, and few enough that a new file in a huge folder is answered at once.
    const SAMPLE: usize = 25;
    let editions: Vec<_> =
        folder.packages(db).values().filter_map(|&file| evidence(db, file)).take(SAMPLE).collect();
    let older = editions.iter().filter(|edition| **edition == Edition::E2024).count();
    if 2 * older > editions.len() { Edition::E2024 } else { Edition::E2026 }
}
