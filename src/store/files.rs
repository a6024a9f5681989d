//! Writing and removing files so that a kill or a power cut leaves nothing half done.

use std::{
    fs::{self, File},
    hash::{BuildHasher, RandomState},
    io::{self, ErrorKind, Write},
    path::{Path, PathBuf},
};

use crate::{Error, Result};

/// Writes a file whole or not at all.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    write_through(&draft_beside(path), path, bytes)
}

/// A hidden name from which a file can be renamed to `path`.
pub fn draft_beside(path: &Path) -> PathBuf {
    path.with_file_name(format!(".{}.tmp", unique_name()))
}

/// Writes and syncs `draft`, then gives it the name `path`.
pub(super) fn write_through(draft: &Path, path: &Path, bytes: &[u8]) -> Result<()> {
    let write = || {
        let mut file = File::create(draft)?;
        file.write_all(bytes)?;
        file.sync_data()?;
        fs::rename(draft, path)
    };
    write().map_err(|cause| {
        let _ = fs::remove_file(draft);
        Error::file("write", path, cause)
    })
}

/// A name that no other thread, process or machine will choose.
pub(super) fn unique_name() -> String {
    format!("{:016x}", RandomState::new().hash_one(std::process::id()))
}

pub(super) fn make_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).map_err(|cause| Error::file("create", path, cause))
}

/// Makes the renames in a folder durable, where the system can: not all sync folders.
pub(super) fn sync_folder(path: &Path) {
    let _ = File::open(path).and_then(|folder| folder.sync_all());
}

/// Removes a file that another process may have removed already.
pub(super) fn remove(path: &Path) -> Result<()> {
    unless_absent(fs::remove_file(path)).map_err(|cause| Error::file("remove", path, cause))
}

/// The sorted names in a folder, which need not exist.
pub fn list(folder: &Path) -> Result<Vec<String>> {
    let names = fs::read_dir(folder).and_then(|entries| {
        entries.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned())).collect()
    });
    let mut names: Vec<String> =
        unless_absent(names).map_err(|cause| Error::file("read", folder, cause))?;
    names.sort();
    Ok(names)
}

pub(super) fn unless_absent<T: Default>(result: io::Result<T>) -> io::Result<T> {
    match result {
        Err(cause) if matches!(cause.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Ok(T::default())
        }
        other => other,
    }
}

/// What file managers and git leave in a folder that its owner thinks empty.
pub fn is_litter(name: &str) -> bool {
    [".DS_Store", ".gitkeep", "Thumbs.db", "desktop.ini"].contains(&name)
}
