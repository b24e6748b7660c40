//! The texts that an editor has open. A buffer stands in for its file under all of its names.

use std::{
    collections::BTreeMap,
    ops::Bound,
    path::{Path, PathBuf},
    sync::Arc,
};

use rustc_hash::FxHashMap;

#[derive(Clone, Default)]
pub(crate) struct Buffers {
    /// Some editors open a file once for each of its names. Of those buffers, the one that was
    /// edited last comes first.
    by_real_path: BTreeMap<PathBuf, Vec<Buffer>>,
    real_paths: FxHashMap<PathBuf, PathBuf>,
}

#[derive(Clone)]
struct Buffer {
    name: PathBuf,
    text: Arc<str>,
}

impl Buffers {
    /// If the file has another buffer already, that one may have unsaved edits, and stays first.
    pub(super) fn open(&mut self, name: &Path, real: &Path, text: Arc<str>) {
        self.close(name);
        self.real_paths.insert(name.to_owned(), real.to_owned());
        let buffer = Buffer { name: name.to_owned(), text };
        self.by_real_path.entry(real.to_owned()).or_default().push(buffer);
    }

    /// Gives the buffer's real path, or `None` if it is not open.
    pub(super) fn edit(&mut self, name: &Path, text: &str) -> Option<PathBuf> {
        let real = self.real_paths.get(name)?;
        let buffers = self.by_real_path.get_mut(real)?;
        buffers.retain(|buffer| buffer.name != name);
        buffers.insert(0, Buffer { name: name.to_owned(), text: text.into() });
        Some(real.clone())
    }

    /// Gives the buffer's real path, or `None` if it was not open.
    pub(super) fn close(&mut self, name: &Path) -> Option<PathBuf> {
        let real = self.real_paths.remove(name)?;
        let buffers = self.by_real_path.get_mut(&real)?;
        buffers.retain(|buffer| buffer.name != name);
        if buffers.is_empty() {
            self.by_real_path.remove(&real);
        }
        Some(real)
    }

    /// Notes that the name of a buffer now leads to `real`. If it led elsewhere, this gives where.
    pub(super) fn redirect(&mut self, name: &Path, real: &Path) -> Option<PathBuf> {
        let old_real = self.real_paths.get(name)?.clone();
        if old_real == real {
            return None;
        }
        let text = self.text(name, &old_real)?;
        self.open(name, real, text);
        Some(old_real)
    }

    /// The text of the file `name`, which leads to `real`. If the file is open under that very
    /// name, this is that buffer, since the editor's positions refer to it. Otherwise it is the
    /// file's buffer that was edited last.
    pub(super) fn text(&self, name: &Path, real: &Path) -> Option<Arc<str>> {
        let real = self.real_paths.get(name).map_or(real, PathBuf::as_path);
        let buffers = self.by_real_path.get(real)?;
        let own = buffers.iter().find(|buffer| buffer.name == name);
        Some(own.or(buffers.first())?.text.clone())
    }

    pub(super) fn names(&self) -> Vec<PathBuf> {
        self.real_paths.keys().cloned().collect()
    }

    /// The real paths of the buffers at any depth below a real folder.
    pub(super) fn below(&self, folder: &Path) -> Vec<PathBuf> {
        let after_folder = (Bound::Excluded(folder), Bound::Unbounded);
        let later = self.by_real_path.range::<Path, _>(after_folder).map(|(real, _)| real);
        later.take_while(|real| real.starts_with(folder)).cloned().collect()
    }
}
