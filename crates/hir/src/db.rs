//! The database and its inputs.
//!
//! Nothing here touches a disk. The host sets the text of the sources, and answers [`Request`]s for
//! the other files that a design names.

mod history;

use std::{
    collections::BTreeMap,
    path::PathBuf,
    sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError},
};

use history::History;
use rustc_hash::FxHashMap;
use salsa::{Durability, Setter};
use virdant_syntax::Edition;

use crate::{Name, library::Library};

/// The stack that a thread needs to run queries. They recurse over syntax trees, and down the
/// hierarchy of modules.
pub const STACK_SIZE: usize = 128 << 20;

/// One `.vir` file, which is one package.
#[salsa::input(debug)]
pub struct File {
    /// Only the host gives this a meaning.
    #[returns(deref)]
    pub path: PathBuf,
    /// The package's name, which is the file's name without `.vir`.
    pub name: Name,
    #[returns(copy)]
    pub folder: Folder,
    #[returns(deref)]
    pub text: String,
}

/// The files that can name each other.
#[salsa::input]
pub struct Folder {
    pub packages: BTreeMap<Name, File>,
    pub config: Config,
}

/// A derived one would never end, since a folder and its files refer to each other.
impl std::fmt::Debug for Folder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Folder").field(&self.0).finish()
    }
}

/// What a folder's place and manifest say about it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Config {
    /// The manifest's folder, or else the folder itself. The paths of memory images and of
    /// hand-written Verilog count from here.
    pub root: Option<PathBuf>,
    /// A project's `src/` is one design. Elsewhere each file is a design, with what it reaches.
    pub is_project: bool,
    /// The manifest is spelled `virdant.toml`.
    pub lower_case: bool,
    pub edition: Option<Edition>,
    /// The manifest's `[prog] top`, as it is written there.
    pub top: Option<String>,
}

/// Something that is read only when a design names it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Request {
    Bytes(PathBuf),
    Text(PathBuf),
    /// The `.v` and `.sv` files under this root's `ext/` and `verilog/`, sorted.
    VerilogFiles(PathBuf),
}

/// The answer to a [`Request`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Content {
    Bytes(Vec<u8>),
    Text(String),
    Paths(Vec<PathBuf>),
    /// The reason, in words.
    Unreadable(String),
}

type Loader = dyn Fn(&Request) -> Content + Send + Sync;

/// An answer that has been loaded. It is an input, so a query that reads it reruns if it changes.
#[salsa::input]
struct Resource {
    content: Content,
}

#[salsa::db]
pub trait Db: salsa::Database {
    fn library(&self) -> &Library;

    /// Loads on first use. The calling query then depends on the answer.
    fn load(&self, request: Request) -> &Content;

    #[doc(hidden)]
    fn history(&self) -> &History;
}

/// A clone is a snapshot. A write waits until every clone is dropped.
#[salsa::db]
#[derive(Clone)]
pub struct Database {
    storage: salsa::Storage<Self>,
    library: Arc<OnceLock<Library>>,
    loader: Arc<Loader>,
    resources: Arc<Mutex<FxHashMap<Request, Resource>>>,
    history: Arc<History>,
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl Db for Database {
    fn library(&self) -> &Library {
        self.library.get_or_init(|| Library::new(self))
    }

    fn load(&self, request: Request) -> &Content {
        let resource = *lock(&self.resources).entry(request).or_insert_with_key(|request| {
            let content = (self.loader)(request);
            Resource::builder(content).durability(Durability::MEDIUM).new(self)
        });
        resource.content(self)
    }

    fn history(&self) -> &History {
        &self.history
    }
}

/// salsa cancels a query by unwinding, which poisons any lock that the query holds. The tables
/// behind our locks are valid at every step, so that does no harm.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Database {
    pub fn new(loader: impl Fn(&Request) -> Content + Send + Sync + 'static) -> Self {
        Self::with_storage(salsa::Storage::new(None), Arc::new(loader))
    }

    /// A database with no disk behind it, that holds one folder of `(package name, text)`.
    pub fn with_sources(sources: &[(&str, &str)]) -> (Self, Vec<File>) {
        let mut db = Self::new(|_| Content::Unreadable("there is no disk".to_owned()));
        let files = db.add_sources(Config::default(), sources);
        (db, files)
    }

    /// A database that tells `on_event` what salsa does. Tests use it to see which queries run.
    pub fn with_event_callback(
        loader: impl Fn(&Request) -> Content + Send + Sync + 'static,
        on_event: impl Fn(salsa::Event) + Send + Sync + 'static,
    ) -> Self {
        Self::with_storage(salsa::Storage::new(Some(Box::new(on_event))), Arc::new(loader))
    }

    fn with_storage(storage: salsa::Storage<Self>, loader: Arc<Loader>) -> Self {
        let db = Database {
            storage,
            library: Arc::default(),
            loader,
            resources: Arc::default(),
            history: Arc::default(),
        };
        db.library();
        db
    }

    /// Adds a folder of `(package name, text)`.
    pub fn add_sources(&mut self, config: Config, sources: &[(&str, &str)]) -> Vec<File> {
        let folder = self.add_folder(config);
        let mut files = Vec::new();
        for &(name, text) in sources {
            files.push(self.add_file(folder, format!("{name}.vir").into(), name, text.to_owned()));
        }
        self.set_packages(folder, files.iter().copied());
        files
    }

    /// Loads again what was loaded before and may have changed. Returns whether anything did.
    pub fn reload(&mut self, may_have_changed: impl Fn(&Request) -> bool) -> bool {
        let resources = lock(&self.resources).clone();
        let mut has_changed = false;
        for (request, resource) in resources {
            if !may_have_changed(&request) {
                continue;
            }
            let content = (self.loader)(&request);
            if *resource.content(self) != content {
                resource.set_content(self).to(content);
                has_changed = true;
            }
        }
        has_changed
    }

    pub fn add_folder(&self, config: Config) -> Folder {
        Folder::builder(BTreeMap::new(), config).durability(Durability::MEDIUM).new(self)
    }

    /// Creates a file. Other files see it once [`Database::set_packages`] lists it. salsa never
    /// frees an input, so the host should keep one for each path and reuse it.
    pub fn add_file(&self, folder: Folder, path: PathBuf, name: &str, text: String) -> File {
        File::builder(path, name.into(), folder, text).durability(Durability::MEDIUM).new(self)
    }

    // A write makes salsa check everything again even if the value is the same, so the setters
    // compare first.

    pub fn set_packages(&mut self, folder: Folder, files: impl IntoIterator<Item = File>) {
        let mut packages = BTreeMap::new();
        for file in files {
            packages.insert(file.name(self).clone(), file);
        }
        if *folder.packages(self) != packages {
            folder.set_packages(self).to(packages);
        }
    }

    pub fn set_config(&mut self, folder: Folder, config: Config) {
        if *folder.config(self) != config {
            folder.set_config(self).to(config);
        }
    }

    /// The file keeps its durability.
    pub fn set_text(&mut self, file: File, text: String) {
        if file.text(self) != text {
            self.history.note_edit(file);
            file.set_text(self).to(text);
        }
    }

    /// Says that a file is likely to be edited often, as when an editor opens it.
    ///
    /// Files start with medium durability, and this lowers it. After each edit salsa then skips,
    /// without a look, all that depends on no such file. The price is that whatever does depend on
    /// the file runs once more. It is paid now, and not while the user types.
    pub fn expect_edits(&mut self, file: File) {
        self.history.note_edit(file);
        let text = file.text(self).to_owned();
        file.set_text(self).with_durability(Durability::LOW).to(text);
    }
}
