//! Changes the content of a user's file, and nothing else about it.
//!
//! The safest way to write is to fill a temporary file and move it over the old one. But the result
//! is a new file: it belongs to whoever ran the command, and the old file's other hard links keep
//! the old text. So that way is taken only if the new file can be made just like the old one.
//! Otherwise the file is overwritten in place, while a copy of its old content stands by.

use std::{
    fs,
    io::{self, Seek, Write},
    path::Path,
};

use tempfile::{NamedTempFile, TempPath};

use crate::disk;

/// Changes the file at `path` from the content `old` to `new`. It keeps its owner, group, mode and
/// hard links, and a symbolic link stays a link. After an error the file is as it was, or else the
/// error says where its old content is.
///
/// It fails if someone has changed the file since `old` was read. A file that holds `new` already
/// is left alone, as happens when a command is given two names of one file.
pub fn rewrite(path: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
    let path = fs::canonicalize(path)?;
    let current = disk::read(&path, disk::MAX_RESOURCE_SIZE)?;
    if current == new {
        return Ok(());
    }
    if current != old {
        return Err(io::Error::other("another program has changed it meanwhile"));
    }
    // A read-only file could still be replaced by a rename, or written by the superuser. So we must
    // check for that ourselves.
    if fs::metadata(&path)?.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }

    match replacement_for(&path, new)? {
        Some(replacement) => Ok(replacement.persist(&path)?),
        None => overwrite(&path, old, new),
    }
}

/// A temporary file that holds `content`, and is otherwise just like the file at `path`. `None` if
/// there can be no such file.
#[cfg(unix)]
fn replacement_for(path: &Path, content: &[u8]) -> io::Result<Option<TempPath>> {
    use std::os::unix::fs::{MetadataExt, fchown};

    let original = fs::metadata(path)?;
    if original.nlink() > 1 {
        return Ok(None);
    }
    let mut builder = tempfile::Builder::new();
    builder.prefix(".virdant-").suffix(".tmp");
    let Ok(mut replacement) = builder.tempfile_in(folder_of(path)) else {
        // The folder may be read-only although the file is not.
        return Ok(None);
    };
    replacement.as_file_mut().write_all(content)?;
    let file = replacement.as_file();
    // Only the superuser may give a file away.
    if fchown(file, Some(original.uid()), Some(original.gid())).is_err() {
        return Ok(None);
    }
    file.set_permissions(original.permissions())?;
    #[cfg(target_os = "linux")]
    if extended_attributes(path) != extended_attributes(replacement.path()) {
        return Ok(None);
    }
    // Some file systems report a full disk only now.
    file.sync_all()?;
    Ok(Some(replacement.into_temp_path()))
}

/// Here the standard library can neither count a file's links nor copy its owner.
#[cfg(not(unix))]
fn replacement_for(_path: &Path, _content: &[u8]) -> io::Result<Option<TempPath>> {
    Ok(None)
}

/// The values by their names. An access control list is one of them.
#[cfg(target_os = "linux")]
fn extended_attributes(path: &Path) -> std::collections::BTreeMap<Vec<u8>, Vec<u8>> {
    /// The kernel's limit for the list of names, and for each value.
    const MAX_SIZE: usize = 64 << 10;

    let mut names = vec![0; MAX_SIZE];
    let length = rustix::fs::listxattr(path, &mut names[..]).unwrap_or(0);
    let mut attributes = std::collections::BTreeMap::new();
    for name in names[..length].split(|byte| *byte == 0).filter(|name| !name.is_empty()) {
        let mut value = vec![0; MAX_SIZE];
        let length = rustix::fs::getxattr(path, name, &mut value[..]).unwrap_or(0);
        value.truncate(length);
        attributes.insert(name.to_vec(), value);
    }
    attributes
}

fn overwrite(path: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
    let mut file = fs::OpenOptions::new().write(true).open(path)?;
    let backup = write_backup(path, old)?;
    let Err(error) = set_content(&mut file, new) else { return Ok(()) };
    if set_content(&mut file, old).is_ok() {
        return Err(error);
    }
    let (_, backup_path) = backup.keep()?;
    let reason = disk::reason(&error);
    Err(io::Error::other(format!("{reason}; its old content is in {}", backup_path.display())))
}

/// A copy such as `top.vir.x7Kq2p.bak`, which is removed when it is dropped. If the process is
/// killed, it stays where the user will see it.
fn write_backup(path: &Path, content: &[u8]) -> io::Result<NamedTempFile> {
    let mut prefix = path.file_name().unwrap_or_default().to_owned();
    prefix.push(".");
    let mut backup = match tempfile::Builder::new()
        .prefix(&prefix)
        .suffix(".bak")
        .tempfile_in(folder_of(path))
    {
        Ok(backup) => backup,
        // The folder is read-only, or the name is too long.
        Err(_) => NamedTempFile::with_prefix("virdant-")?,
    };
    backup.as_file_mut().write_all(content)?;
    backup.as_file().sync_all()?;
    Ok(backup)
}

fn set_content(file: &mut fs::File, content: &[u8]) -> io::Result<()> {
    // The length is set first. If the new size is over a limit, that fails before any byte changes.
    file.set_len(content.len() as u64)?;
    file.rewind()?;
    file.write_all(content)?;
    file.sync_all()
}

fn folder_of(path: &Path) -> &Path {
    path.parent().expect("the canonical path of a file has a folder")
}
