//! Looks at an output folder before a build, and decides what becomes of the files that are there.
//!
//! Several projects may build into one folder. Each removes only its own stale files, and none
//! destroys another's.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs, mem,
    path::{Path, PathBuf},
};

use anyhow::Result;

use super::{
    backup::Origin,
    has_text, is_generated, library,
    owners::{Owner, Record, relative_root},
};
use crate::{
    disk::{self, cannot},
    manifest, paths,
};

/// What one project, or one folder of loose files, is about to build in an output folder.
#[derive(Default)]
pub(super) struct ProjectBuild<'a> {
    /// The name in its manifest.
    pub(super) name: Option<&'a str>,
    /// The text of each package's file, by the file's name.
    pub(super) package_files: BTreeMap<&'a str, &'a str>,
    /// The same for the built-in library, whose file has one name in all projects.
    pub(super) library_files: BTreeMap<&'a str, &'a str>,
    /// Its packages that exist but are not built now. After `build a.vir`, a `build b.vir` must
    /// keep `a.sv`. But once `a.vir` is deleted, `a.sv` is stale.
    pub(super) other_packages: BTreeSet<String>,
}

/// What a build does in one folder, besides writing its own files. Each file is given by its name,
/// such as `top.sv`.
#[derive(Default)]
pub(super) struct Survey {
    /// To be removed.
    pub(super) stale: BTreeSet<String>,
    /// Files with no known owner that this build takes for its own. That may be wrong, so they are
    /// moved aside where they would be replaced or removed.
    pub(super) guessed: BTreeSet<String>,
    /// Another project's files that are about to get a different text.
    pub(super) clashes: BTreeMap<String, Origin>,
    /// The library's files that another project needs too.
    pub(super) shared_library_files: BTreeSet<String>,
    /// Who owns what once the build is done.
    owners: Vec<Owner>,
    /// `None` for a folder that needs none.
    record: Option<Record>,
}

impl Survey {
    /// The keys of `builds` are the projects' roots. `library_packages` are the names of the
    /// built-in packages.
    pub(super) fn of(
        folder: &Path,
        builds: &BTreeMap<&Path, ProjectBuild<'_>>,
        library_packages: &BTreeSet<String>,
    ) -> Result<Survey> {
        let folder = paths::resolve(folder).map_err(cannot("read", folder))?;
        let surveyor =
            Surveyor { enclosing_root: enclosing_root(&folder), folder, library_packages };
        let mut builds_by_root = BTreeMap::new();
        for (root, build) in builds {
            // An editor can export a buffer whose folder is not on disk.
            let root = paths::resolve(root).unwrap_or_else(|_| root.to_path_buf());
            builds_by_root.insert(relative_root(&surveyor.folder, &root), build);
        }
        surveyor.run(&builds_by_root)
    }

    pub(super) fn write_record(&self) -> Result<()> {
        match &self.record {
            Some(record) => record.write(&self.owners),
            None => Ok(()),
        }
    }
}

struct Surveyor<'a> {
    /// Absolute and free of links.
    folder: PathBuf,
    /// The root of the project that the folder lies in, such as `..` for a `build/`.
    enclosing_root: Option<String>,
    library_packages: &'a BTreeSet<String>,
}

impl Surveyor<'_> {
    /// The keys of `builds` are the projects' roots as the record spells them, such as `../spi`.
    fn run(&self, builds: &BTreeMap<String, &ProjectBuild<'_>>) -> Result<Survey> {
        let mut survey = Survey::default();
        let only_enclosing_project_builds =
            builds.keys().all(|root| Some(root) == self.enclosing_root.as_ref());
        if !only_enclosing_project_builds || Record::exists_in(&self.folder) {
            let record = Record::open(&self.folder)?;
            survey.owners = record.read()?;
            survey.record = Some(record);
        }
        let owners = &mut survey.owners;
        self.match_with_disk(owners, builds);

        let mut earlier_files = BTreeSet::new();
        let mut new_owners = Vec::new();
        for (root, build) in builds {
            let guessed = self.take_unowned_files(owners, root, build);
            let mut earlier = self.take_earlier_files(owners, root, build);
            earlier.extend(guessed.iter().cloned());
            survey.guessed.extend(guessed);
            let mut files = self.files_to_keep(&earlier, build);
            files.extend(build.package_files.keys().map(|name| name.to_string()));
            files.extend(build.library_files.keys().map(|name| name.to_string()));
            earlier_files.extend(earlier);
            let name = build.name.map(str::to_owned);
            new_owners.push(Owner { root: Some(root.clone()), name, files });
        }

        // Only the projects that are not built now are left in `owners`.
        for build in builds.values() {
            self.find_shared_files(&mut survey, build);
        }
        survey.owners.extend(new_owners);
        for name in earlier_files {
            if !survey.owners.iter().any(|owner| owner.files.contains(&name)) {
                survey.stale.insert(name);
            }
        }
        Ok(survey)
    }

    /// Drops from `owners` the files that are gone, and adds the generated files that none lists.
    ///
    /// Those were built before the folder had a record. Such a build removed all generated files
    /// but its own, so they all come from one project.
    fn match_with_disk(&self, owners: &mut Vec<Owner>, builds: &BTreeMap<String, &ProjectBuild>) {
        let on_disk = generated_files(&self.folder);
        let mut unlisted = on_disk.clone();
        for owner in owners.iter_mut() {
            owner.files.retain(|name| on_disk.contains(name));
            for name in &owner.files {
                unlisted.remove(name);
            }
        }
        if unlisted.is_empty() {
            return;
        }

        // They are the enclosing project's if it builds here now, or has a source for one of them,
        // as `top.vir` is for `top.sv`. Otherwise their owner is unknown, which is a root of
        // `None`.
        let mut root = None;
        if let Some(enclosing) = &self.enclosing_root {
            let packages = packages_of_root(&self.folder.join(enclosing));
            let has_their_sources = unlisted.iter().any(|name| packages.contains(&stem(name)));
            if builds.contains_key(enclosing) || has_their_sources {
                root = Some(enclosing.clone());
            }
        }
        match owners.iter_mut().find(|owner| owner.root == root) {
            Some(owner) => owner.files.extend(unlisted),
            None => owners.push(Owner { root, name: None, files: unlisted }),
        }
    }

    /// Takes out of `owners` those files with no known owner that are likely to be this project's.
    ///
    /// If the project is new to the record and all of its files are there, it seems to have built
    /// the folder, and takes everything. Otherwise it takes only the files that would declare one of
    /// its modules a second time, as `top.sv` does once `top.vir` is renamed to `main.vir`.
    fn take_unowned_files(
        &self,
        owners: &mut [Owner],
        root: &str,
        build: &ProjectBuild<'_>,
    ) -> BTreeSet<String> {
        let is_known = owners.iter().any(|owner| owner.root.as_deref() == Some(root));
        let Some(unowned) = owners.iter_mut().find(|owner| owner.root.is_none()) else {
            return BTreeSet::new();
        };
        let files = &build.package_files;
        let has_all_its_files_here =
            !files.is_empty() && files.keys().all(|name| unowned.files.contains(*name));
        if !is_known && has_all_its_files_here {
            return mem::take(&mut unowned.files);
        }
        let taken = self.files_that_repeat_a_module(&unowned.files, build);
        unowned.files.retain(|name| !taken.contains(name));
        taken
    }

    /// Those of the folder's files `names` that declare a module which `build` declares too.
    fn files_that_repeat_a_module(
        &self,
        names: &BTreeSet<String>,
        build: &ProjectBuild<'_>,
    ) -> BTreeSet<String> {
        let mut our_modules = BTreeSet::new();
        for text in build.package_files.values() {
            our_modules.extend(library::modules(text).into_keys());
        }
        let mut repeating = BTreeSet::new();
        for name in names {
            if build.package_files.contains_key(name.as_str()) {
                // This build writes a file of that name, so `find_shared_files` decides about it.
                continue;
            }
            let text = disk::read_text(&self.folder.join(name), disk::MAX_RESOURCE_SIZE);
            let text = text.unwrap_or_default();
            if library::modules(&text).keys().any(|module| our_modules.contains(module)) {
                repeating.insert(name.clone());
            }
        }
        repeating
    }

    /// Takes the entries of the project at `root` out of `owners`, and gives their files.
    fn take_earlier_files(
        &self,
        owners: &mut Vec<Owner>,
        root: &str,
        build: &ProjectBuild<'_>,
    ) -> BTreeSet<String> {
        let is_known = owners.iter().any(|owner| owner.root.as_deref() == Some(root));
        let is_this_project = |owner: &mut Owner| match &owner.root {
            Some(other_root) if other_root == root => true,
            Some(other_root) => !is_known && self.has_moved_from(other_root, owner, build),
            None => false,
        };
        owners.extract_if(.., is_this_project).flat_map(|owner| owner.files).collect()
    }

    /// Whether `build` is of the project `owner`, which was at `old_root` and has been moved.
    ///
    /// Nothing may be left at `old_root`. But that is not enough, since an unrelated project may be
    /// gone and have had a `top.sv` too. So one of these must hold as well:
    ///
    /// - The two have the same name in their manifests.
    /// - `owner` built every file that `build` does, and one of them has the very same text.
    fn has_moved_from(&self, old_root: &str, owner: &Owner, build: &ProjectBuild<'_>) -> bool {
        let old_root = self.folder.join(old_root);
        let is_still_there =
            manifest::in_folder(&old_root).is_some() || !packages_of_root(&old_root).is_empty();
        if is_still_there {
            return false;
        }
        if build.name.is_some() && build.name == owner.name.as_deref() {
            return true;
        }
        let files = &build.package_files;
        files.keys().all(|name| owner.files.contains(*name))
            && files.iter().any(|(name, text)| has_text(&self.folder.join(name), text))
    }

    /// Those of a project's `earlier` files that are not built now, but are still wanted.
    fn files_to_keep(&self, earlier: &BTreeSet<String>, build: &ProjectBuild) -> BTreeSet<String> {
        let mut kept = earlier.clone();
        kept.retain(|name| build.other_packages.contains(&stem(name)));
        // The files that are kept may use the built-in modules.
        if !kept.is_empty() {
            let is_of_library = |name: &&String| self.library_packages.contains(&stem(name));
            kept.extend(earlier.iter().filter(is_of_library).cloned());
        }
        kept
    }

    /// Notes which of the files of `build` another project has too.
    fn find_shared_files(&self, survey: &mut Survey, build: &ProjectBuild<'_>) {
        for other in &mut survey.owners {
            for &name in build.library_files.keys() {
                if other.files.contains(name) {
                    survey.shared_library_files.insert(name.to_owned());
                }
            }
            for (&name, text) in &build.package_files {
                if other.files.contains(name) && !has_text(&self.folder.join(name), text) {
                    other.files.remove(name);
                    let origin = match &other.root {
                        Some(root) => {
                            Origin::OtherProject(paths::normalize(&self.folder.join(root)))
                        }
                        None => Origin::UnknownProject,
                    };
                    survey.clashes.insert(name.to_owned(), origin);
                }
            }
        }
    }
}

/// The way from `folder` to the nearest folder at or above it that has a manifest or a source.
fn enclosing_root(folder: &Path) -> Option<String> {
    for ancestor in folder.ancestors() {
        if manifest::in_folder(ancestor).is_some() || disk::packages_in(ancestor).next().is_some() {
            return Some(relative_root(folder, ancestor));
        }
    }
    None
}

/// The names of the packages in `root` and in its `src/`.
pub(super) fn packages_of_root(root: &Path) -> BTreeSet<String> {
    let mut packages = packages_of_folder(root);
    packages.extend(packages_of_folder(&root.join(manifest::SOURCE_FOLDER)));
    packages
}

pub(super) fn packages_of_folder(folder: &Path) -> BTreeSet<String> {
    let sources = disk::packages_in(folder).filter(|path| path.is_file());
    sources.map(|path| paths::stem(&path)).collect()
}

/// The names of the Verilog files in `folder` that have our header. Links are left out.
fn generated_files(folder: &Path) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    for entry in disk::entries(folder) {
        let path = entry.path();
        if entry.file_type().as_ref().is_ok_and(fs::FileType::is_file)
            && paths::is_verilog(&path)
            && is_generated(&path)
            && let Ok(name) = entry.file_name().into_string()
        {
            names.insert(name);
        }
    }
    names
}

fn stem(file_name: &str) -> String {
    paths::stem(Path::new(file_name))
}
