//! A file's syntax tree.
//!
//! The edition comes from the manifest, or else from the file's own text. A file whose text fits
//! both editions, such as an empty one, is read like most of its neighbours.

use virdant_syntax::{Edition, Parse, parse_detecting};

use crate::{Db, File, Folder};

pub fn parse(db: &dyn Db, file: File) -> &Parse {
    match own_parse(db, file) {
        Some(parse) => parse,
        None => parse_like_neighbours(db, file),
    }
}

/// `None` if neither the manifest nor the text gives an edition.
///
/// Comparing two whole trees would cost more than it saves. The queries for single items compare
/// their own parts.
#[salsa::tracked(no_eq)]
fn own_parse(db: &dyn Db, file: File) -> Option<Parse> {
    let _span = tracing::debug_span!("parse").entered();
    let text = file.text(db);
    let edition = file.folder(db).config(db).edition;
    let mut parse = match (reparse(db, file, edition), edition) {
        (Some(parse), _) => parse,
        (None, Some(edition)) => virdant_syntax::parse(text, edition),
        (None, None) => parse_detecting(text)?,
    };
    db.history().keep_parse(file, text, &parse);
    // A reparse starts from the history's copy, and never from this one.
    parse.give_up_reparsing();
    Some(parse)
}

/// Makes the tree from the one before the last edit, if that edit was small enough.
fn reparse(db: &dyn Db, file: File, edition: Option<Edition>) -> Option<Parse> {
    let old = db.history().take_previous_parse(file)?;
    let text = file.text(db);
    match edition {
        None => old.parse.reparse_detecting(&old.text, text),
        Some(edition) if edition == old.parse.edition => old.parse.reparse(&old.text, text),
        Some(_) => None,
    }
}

#[salsa::tracked(no_eq)]
fn parse_like_neighbours(db: &dyn Db, file: File) -> Parse {
    virdant_syntax::parse(file.text(db), usual_edition(db, file.folder(db)))
}

#[salsa::tracked(returns(copy))]
fn own_edition(db: &dyn Db, file: File) -> Option<Edition> {
    own_parse(db, file).as_ref().map(|parse| parse.edition)
}

/// The edition of most files in a folder. A tie gives 2026.
#[salsa::tracked(returns(copy))]
fn usual_edition(db: &dyn Db, folder: Folder) -> Edition {
    /// Enough for a majority, and few enough that a new file in a huge folder is answered at once.
    const SAMPLE: usize = 25;
    let files = folder.packages(db).values();
    let editions: Vec<Edition> = files.filter_map(|&it| own_edition(db, it)).take(SAMPLE).collect();
    let in_2024 = editions.iter().filter(|&&edition| edition == Edition::E2024).count();
    if 2 * in_2024 > editions.len() { Edition::E2024 } else { Edition::E2026 }
}
