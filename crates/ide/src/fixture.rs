//! Test inputs: one text, in which `//- name.vir` starts another file and `$0` marks the cursor, or twice a selection.

use std::{
    fs,
    path::{Path, PathBuf},
};

use virdant_hir::{Database, File, Location};
use virdant_syntax::{TextRange, TextSize};

use crate::{Edit, Position};

pub(crate) struct Fixture {
    pub(crate) db: Database,
    /// Text before any `//-` line is the package `top`.
    pub(crate) files: Vec<File>,
    pub(crate) markers: Vec<Position>,
}

impl Fixture {
    pub(crate) fn new(text: &str) -> Fixture {
        let mut sources = vec![("top", String::new())];
        for line in text.split_inclusive('\n') {
            match line.trim().strip_prefix("//- ") {
                Some(name) => sources.push((name.trim_end_matches(".vir"), String::new())),
                None => sources.last_mut().unwrap().1.push_str(line),
            }
        }
        if sources.len() > 1 && sources[0].1.trim().is_empty() {
            sources.remove(0);
        }
        let mut marks = Vec::new();
        for (index, (_, text)) in sources.iter_mut().enumerate() {
            while let Some(offset) = text.find("$0") {
                text.replace_range(offset..offset + 2, "");
                marks.push((index, TextSize::new(offset as u32)));
            }
        }
        let sources: Vec<(&str, &str)> =
            sources.iter().map(|(name, text)| (*name, text.as_str())).collect();
        let (db, files) = Database::with_sources(&sources);
        let markers = marks
            .into_iter()
            .map(|(index, offset)| Position { file: files[index], offset })
            .collect();
        Fixture { db, files, markers }
    }

    /// Every design in `test-data`, with its path: a folder that has a `top.vir`, or a lone file.
    pub(crate) fn test_data() -> impl Iterator<Item = (PathBuf, Fixture)> {
        fn search(folder: &Path, designs: &mut Vec<Vec<PathBuf>>) {
            let mut paths: Vec<PathBuf> =
                fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
            paths.sort();
            paths.iter().filter(|path| path.is_dir()).for_each(|path| search(path, designs));
            paths.retain(|path| path.extension().is_some_and(|extension| extension == "vir"));
            match folder.join("top.vir").exists() {
                true => designs.push(paths),
                false => designs.extend(paths.into_iter().map(|path| vec![path])),
            }
        }
        let mut designs = Vec::new();
        search(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../../test-data"), &mut designs);
        assert!(designs.len() > 200);
        designs.into_iter().map(|paths| {
            let file = |path: &PathBuf| {
                format!(
                    "//- {}\n{}",
                    path.file_name().unwrap().display(),
                    fs::read_to_string(path).unwrap()
                )
            };
            let text = paths.iter().map(file).collect::<Vec<_>>().join("\n");
            (paths[0].clone(), Fixture::new(&text))
        })
    }

    pub(crate) fn position(&self) -> Position {
        self.markers[0]
    }

    pub(crate) fn selection(&self) -> Location {
        let (first, last) = (self.markers[0], self.markers[self.markers.len() - 1]);
        Location { file: first.file, range: TextRange::new(first.offset, last.offset) }
    }

    pub(crate) fn apply(&mut self, edits: &[Edit]) {
        for &file in &self.files {
            let mut text = file.text(&self.db).to_owned();
            let mut own: Vec<&Edit> = edits.iter().filter(|edit| edit.file == file).collect();
            own.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
            assert!(
                own.windows(2).all(|pair| pair[0].range.end() <= pair[1].range.start()),
                "edits overlap"
            );
            own.iter().rev().for_each(|edit| {
                text.replace_range(std::ops::Range::<usize>::from(edit.range), &edit.text)
            });
            self.db.set_text(file, text);
        }
    }

    /// The files as they are now, in the form that `new` reads.
    pub(crate) fn text(&self) -> String {
        let header = |file: &File| {
            if self.files.len() > 1 {
                format!("//- {}.vir\n", file.name(&self.db))
            } else {
                String::new()
            }
        };
        self.files.iter().map(|file| header(file) + file.text(&self.db)).collect()
    }
}
