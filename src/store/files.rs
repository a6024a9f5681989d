//! Writing and removing files so that a kill or a power cut leaves nothing half done.

use std::{
    fs::{self, File},
    hash::{BuildHasher, RandomState},
    io::{self, ErrorKind, Write},
    path::{Path, PathBuf},
    thread,
    time::Duration,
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
        sync(&file)?;
        drop(file);
        rename(draft, path)
    };
    write().map_err(|cause| {
        let _ = fs::remove_file(draft);
        Error::file("write", path, cause)
    })
}

/// Waits until a file's data is on the disk, if the file system offers a way to do so.
pub(super) fn sync(file: &File) -> io::Result<()> {
    let synced = file.sync_data();
    // On macOS that asks for a full flush, which network shares refuse. They accept a plain one.
    #[cfg(unix)]
    let synced = match synced {
        Err(cause) if is_unsupported(&cause) => rustix::fs::fsync(file).map_err(io::Error::from),
        other => other,
    };
    synced.or_else(|cause| if is_unsupported(&cause) { Ok(()) } else { Err(cause) })
}

fn is_unsupported(error: &io::Error) -> bool {
    #[cfg(unix)]
    let codes = {
        use rustix::io::Errno as E;
        [E::NOTSUP, E::OPNOTSUPP, E::NOSYS, E::INVAL, E::NOTTY].map(E::raw_os_error)
    };
    // ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED
    #[cfg(not(unix))]
    let codes = [1, 50];
    error.raw_os_error().is_some_and(|code| codes.contains(&code))
}

pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    retry(|| fs::rename(from, to))
}

/// Tries again for about four seconds while a file is busy. Virus scanners, search indexers and
/// sync clients open each new file for a moment.
pub(super) fn retry<T>(mut action: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    let is_busy = |error: &io::Error| {
        // ERROR_ACCESS_DENIED, ERROR_SHARING_VIOLATION, ERROR_LOCK_VIOLATION, ERROR_DIR_NOT_EMPTY
        error.kind() == ErrorKind::ResourceBusy
            || cfg!(windows) && matches!(error.raw_os_error(), Some(5 | 32 | 33 | 145))
    };
    for doublings in 0..12 {
        match action() {
            Err(cause) if is_busy(&cause) => thread::sleep(Duration::from_millis(1 << doublings)),
            outcome => return outcome,
        }
    }
    action()
}

/// A name that no other thread, process or machine will choose.
pub(super) fn unique_name() -> String {
    format!("{:016x}", random_number())
}

/// Differs at each call. It never affects a result.
pub(super) fn random_number() -> u64 {
    RandomState::new().hash_one(std::process::id())
}

pub(super) fn make_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).map_err(|cause| Error::file("create", path, cause))
}

/// Makes the renames in a folder survive a power cut, on systems that can sync a folder.
pub(super) fn sync_folder(path: &Path) {
    let _ = File::open(path).and_then(|folder| folder.sync_all());
}

/// Removes a file that another process may have removed already.
pub fn remove(path: &Path) -> Result<()> {
    let removed = retry(|| fs::remove_file(path));
    unless_absent(removed).map_err(|cause| Error::file("remove", path, cause))
}

/// The same for a folder, with its contents.
pub(super) fn remove_folder(path: &Path) -> Result<()> {
    let removed = retry(|| fs::remove_dir_all(path));
    unless_absent(removed).map_err(|cause| Error::file("remove", path, cause))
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

fn unless_absent<T: Default>(result: io::Result<T>) -> io::Result<T> {
    match result {
        Err(cause) if matches!(cause.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Ok(T::default())
        }
        other => other,
    }
}

/// Whether file managers or git leave such a file in a folder that looks empty to its user.
pub fn is_litter(name: &str) -> bool {
    [".DS_Store", ".gitkeep", "Thumbs.db", "desktop.ini"].contains(&name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_busy_file_is_tried_again() {
        let failing = |kind: ErrorKind| {
            let mut tries = 0;
            let outcome = retry(|| {
                tries += 1;
                if tries < 4 { Err(kind.into()) } else { Ok(()) }
            });
            (outcome.is_ok(), tries)
        };
        assert_eq!(failing(ErrorKind::ResourceBusy), (true, 4));
        assert_eq!(failing(ErrorKind::StorageFull), (false, 1));
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_file_that_cannot_be_synced_is_no_error_but_a_failing_disk_is() {
        let null = File::create("/dev/null").unwrap();
        assert!(null.sync_data().is_err() && sync(&null).is_ok());
        for code in [rustix::io::Errno::IO, rustix::io::Errno::NOSPC, rustix::io::Errno::DQUOT] {
            assert!(!is_unsupported(&code.into()));
        }
    }
}
