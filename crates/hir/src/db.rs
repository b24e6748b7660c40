//! The database and its inputs. Nothing here touches a disk: the host sets sources, and answers [`Request`]s.

use std::{
    collections::BTreeMap,
    path::PathBuf,
    sync::{Arc, Mutex, OnceLock, PoisonError},
};

use rustc_hash::FxHashMap;
use salsa::{Durability, Setter};
use virdant_syntax::Edition;

use crate::{Name, library::Library};

/// The stack that a thread needs to run queries. They recurse over syntax trees and down the module hierarchy.
pub const STACK_SIZE: usize = 128 << 20;

/// One `.vir` file, which is one package.
#[salsa::input(debug)]
pub struct File {
    /// Only the host gives this a meaning.
    #[returns(deref)]
    pub path: PathBuf,
    /// The package's name: the file's stem.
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

impl std::fmt::Debug for Folder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Folder").field(&self.0).finish()
    }
}

/// What a folder's place and manifest say about it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Config {
    /// The manifest's folder, or else the folder itself. Memory images and hand-written Verilog are found from here.
    pub root: Option<PathBuf>,
    /// A project's `src/` is one design. Elsewhere each file is a design, with whatever it reaches.
    pub is_project: bool,
    /// The manifest is spelled `virdant.toml`.
    pub lower_case: bool,
    pub edition: Option<Edition>,
}

/// Something that is read only when a design names it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Request {
    Bytes(PathBuf),
    Text(PathBuf),
    /// The `.v` and `.sv` files under this root's `ext/` and `verilog/`, sorted.
    VerilogFiles(PathBuf),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Content {
    Bytes(Vec<u8>),
    Text(String),
    Paths(Vec<PathBuf>),
    /// The reason, in words.
    Unreadable(String),
}

type Loader = dyn Fn(&Request) -> Content + Send + Sync;

#[salsa::input]
struct Resource {
    content: Content,
}

#[salsa::db]
pub trait Db: salsa::Database {
    fn library(&self) -> &Library;

    /// Loads on first use. The calling query then depends on the answer.
    fn load(&self, request: Request) -> &Content;
}

/// A clone is a snapshot: a write waits until every clone is dropped.
#[salsa::db]
#[derive(Clone)]
pub struct Database {
    storage: salsa::Storage<Self>,
    library: Arc<OnceLock<Library>>,
    loader: Arc<Loader>,
    resources: Arc<Mutex<FxHashMap<Request, Resource>>>,
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl Db for Database {
    fn library(&self) -> &Library {
        self.library.get_or_init(|| Library::new(self))
    }

    fn load(&self, request: Request) -> &Content {
        let mut resources = self.resources.lock().unwrap_or_else(PoisonError::into_inner);
        let create = |request: &Request| {
            Resource::builder((self.loader)(request)).durability(Durability::MEDIUM).new(self)
        };
        let resource = *resources.entry(request).or_insert_with_key(create);
        drop(resources);
        resource.content(self)
    }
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

    /// Adds a folder of `(package name, text)`.
    pub fn add_sources(&mut self, config: Config, sources: &[(&str, &str)]) -> Vec<File> {
        let folder = self.add_folder(config);
        let add = |&(name, text): &(&str, &str)| {
            self.add_file(folder, format!("{name}.vir").into(), name, text.to_owned())
        };
        let files: Vec<File> = sources.iter().map(add).collect();
        self.set_packages(folder, files.iter().copied());
        files
    }

    pub fn with_storage(storage: salsa::Storage<Self>, loader: Arc<Loader>) -> Self {
        let db = Database { storage, library: Arc::default(), loader, resources: Arc::default() };
        db.library();
        db
    }

    /// Asks the loader again for what was loaded before and may have changed. Returns whether anything did.
    pub fn reload(&mut self, may_have_changed: impl Fn(&Request) -> bool) -> bool {
        let resources = self.resources.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let mut changed = false;
        for (request, resource) in
            resources.into_iter().filter(|(request, _)| may_have_changed(request))
        {
            let content = (self.loader)(&request);
            if *resource.content(self) != content {
                resource.set_content(self).to(content);
                changed = true;
            }
        }
        changed
    }

    pub fn add_folder(&self, config: Config) -> Folder {
        Folder::builder(BTreeMap::new(), config).durability(Durability::MEDIUM).new(self)
    }

    /// Creates a file, which other files see once [`Database::set_packages`] lists it. Inputs are never freed, so
    /// keep one for each path.
    pub fn add_file(&self, folder: Folder, path: PathBuf, name: &str, text: String) -> File {
        File::builder(path, name.into(), folder, text).durability(Durability::MEDIUM).new(self)
    }

    pub fn set_packages(&mut self, folder: Folder, files: impl IntoIterator<Item = File>) {
        let packages: BTreeMap<_, _> =
            files.into_iter().map(|file| (file.name(self).clone(), file)).collect();
        if *folder.packages(self) != packages {
            folder.set_packages(self).to(packages);
        }
    }

    pub fn set_config(&mut self, folder: Folder, config: Config) {
        if *folder.config(self) != config {
            folder.set_config(self).to(config);
        }
    }

    /// Sets a file's text. From its first change on a file counts as volatile, and salsa passes over whatever
    /// depends on no volatile file without looking at it.
    pub fn set_text(&mut self, file: File, text: String) {
        if file.text(self) != text {
            file.set_text(self).with_durability(Durability::LOW).to(text);
        }
    }
}
