//! The packages that come with the language, written in Virdant.

use salsa::Durability;

use crate::{Config, Database, Db, Edition, File, Folder};

const BUILTIN: &str = include_str!("../library/builtin.vir");
const IMPORTABLE: [(&str, &str); 3] = [
    ("ice40", include_str!("../library/ice40.vir")),
    ("virt", include_str!("../library/virt.vir")),
    ("xilinx", include_str!("../library/xilinx.vir")),
];

/// The other packages have only platforms and `ext` modules, and so never get a Verilog file.
const PACKAGES_WITH_LOGIC: [&str; 2] = ["builtin", "virt"];

pub struct Library {
    /// What needs no import.
    pub builtin: File,
    /// The packages that a 2026 file may import, unless its folder has one of that name.
    pub importable: Vec<File>,
}

impl Library {
    pub(crate) fn new(db: &Database) -> Library {
        let config = Config { edition: Some(Edition::E2026), ..Config::default() };
        let folder =
            Folder::builder(Default::default(), config).durability(Durability::HIGH).new(db);
        let file = |(name, text): (&str, &str)| {
            File::builder(format!("{name}.vir").into(), name.into(), folder, text.to_owned())
                .durability(Durability::HIGH)
                .new(db)
        };
        Library { builtin: file(("builtin", BUILTIN)), importable: IMPORTABLE.map(file).into() }
    }

    pub fn files(&self) -> impl Iterator<Item = File> + '_ {
        std::iter::once(self.builtin).chain(self.importable.iter().copied())
    }

    /// The packages that may have Verilog of their own.
    pub fn files_with_logic<'a>(&'a self, db: &'a dyn Db) -> impl Iterator<Item = File> + 'a {
        self.files().filter(move |file| PACKAGES_WITH_LOGIC.contains(&file.name(db).as_str()))
    }

    pub fn contains(&self, file: File) -> bool {
        self.files().any(|own| own == file)
    }
}
