//! Keeps two processes from doing the same runs, with no coordinator.
//!
//! A claim is a folder, named after its runs and its machine, that holds a locked file and the
//! drafts of its owner. On one machine the lock tells whether the owner lives. Some cluster file
//! systems keep locks to one machine or have none, so the owner also rewrites the file as a
//! heartbeat. An owner wrongly taken for dead loses its drafts, and so can publish nothing.

use std::{
    fs::{self, File, TryLockError},
    io::{self, Seek, Write},
    ops::Range,
    path::{Path, PathBuf},
    sync::mpsc::{self, RecvTimeoutError, Sender},
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};

use super::{PRIVATE, files, ranges};
use crate::{Error, Result, Stop};

const OWNER: &str = "owner";
const HEARTBEAT: Duration = Duration::from_secs(1);
/// After which an owner that holds no visible lock is dead.
const SILENCE: Duration = Duration::from_secs(6);

/// Held while claims or the manifest change. Where locks do not work it does nothing.
pub(super) struct Gate {
    _locked: File,
}

impl Gate {
    pub fn pass(folder: &Path, stop: &Stop) -> Result<Self> {
        files::make_folder(&folder.join(PRIVATE))?;
        let path = folder.join(PRIVATE).join("gate");
        let file = File::options().append(true).create(true).open(&path);
        let file = file.map_err(|cause| Error::file("write", &path, cause))?;
        // The holder may be suspended, and a blocking lock would be deaf to Ctrl-C.
        let (started, mut pause) = (Instant::now(), Duration::from_micros(200));
        while matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
            if started.elapsed() > HEARTBEAT / 2 {
                stop.check()?;
            }
            thread::sleep(pause);
            pause = (2 * pause).min(HEARTBEAT / 20);
        }
        Ok(Self { _locked: file })
    }
}

/// The sole right to write a range of runs. Dropping it removes its drafts.
pub(super) struct Claim {
    path: PathBuf,
    heart: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Claim {
    pub fn take(folder: &Path, runs: &Range<u64>, _: &Gate, stop: &Stop) -> Result<Self> {
        let name = format!("{}-{}-{}-{}", runs.start, runs.end, machine(), files::unique_name());
        let path = folder.join(PRIVATE).join(name);
        files::make_folder(&path)?;
        let mut claim = Self { path, heart: None };
        claim.start_heart().map_err(|cause| Error::file("write", &claim.path, cause))?;
        // Of two that publish and then look, at least one sees the other, even with no gate.
        claim.exclude_others(folder, runs, stop)?;
        Ok(claim)
    }

    fn start_heart(&mut self) -> io::Result<()> {
        let mut file = File::create(self.path.join(OWNER))?;
        let lockless = if file.lock().is_ok() { "" } else { "lockless" };
        let owner = format!("process {} on {}", std::process::id(), host_name());
        let mut beat = move |count: u64| {
            file.rewind()?;
            file.write_all(format!("{owner}\n{count:020}\n{lockless}").as_bytes())?;
            // Other machines see only what has reached the server.
            if count > 0 { file.sync_data() } else { Ok(()) }
        };
        beat(0)?;
        let (sender, receiver) = mpsc::channel();
        let heart = thread::Builder::new().spawn(move || {
            let beats = (1..)
                .take_while(|_| receiver.recv_timeout(HEARTBEAT) == Err(RecvTimeoutError::Timeout));
            beats.for_each(|count| _ = beat(count));
        })?;
        self.heart = Some((sender, heart));
        Ok(())
    }

    /// Clears the claims of the dead on any of these runs, and refuses if an owner lives.
    pub fn exclude_others(&self, folder: &Path, runs: &Range<u64>, stop: &Stop) -> Result<()> {
        let mut others = Other::all(folder)?;
        others.retain(|other| other.path != self.path && ranges::overlap(&other.runs, runs));
        let deadline = Instant::now() + SILENCE;
        for other in others {
            if other.lives(deadline, stop)? {
                return Err(Error::Input(format!(
                    "{} is in use: {} is working on the same runs\nWait for it, or stop it. \
                     `fishsweep status` shows how far it is.",
                    folder.display(),
                    other.owner(),
                )));
            }
            files::unless_absent(fs::remove_dir_all(&other.path))
                .map_err(|cause| Error::file("remove", &other.path, cause))?;
        }
        Ok(())
    }

    /// A new name for a file that is not finished.
    pub fn draft(&self) -> PathBuf {
        self.path.join(files::unique_name())
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        if let Some((sender, heart)) = self.heart.take() {
            drop(sender);
            let _ = heart.join();
        }
        // What cannot be removed now is cleared by the next claim.
        let _ = fs::remove_dir_all(&self.path);
    }
}

/// A claim as other processes see it.
struct Other {
    path: PathBuf,
    runs: Range<u64>,
    is_local: bool,
    /// The owner's file when it was first seen.
    text: String,
}

impl Other {
    fn all(folder: &Path) -> Result<Vec<Self>> {
        let (private, here) = (folder.join(PRIVATE), machine());
        let parse = |name: &String| {
            let [start, end, machine, _] = name.split('-').collect::<Vec<_>>()[..] else {
                return None;
            };
            let (path, runs) = (private.join(name), start.parse().ok()?..end.parse().ok()?);
            Some(Self { text: owner_text(&path), path, runs, is_local: machine == here })
        };
        Ok(files::list(&private)?.iter().filter_map(parse).collect())
    }

    fn owner(&self) -> &str {
        self.text.lines().next().unwrap_or("another process")
    }

    /// `None` when the lock cannot tell.
    fn lives_by_its_lock(&self) -> Option<bool> {
        let trusted = self.is_local && !self.text.ends_with("lockless");
        match File::open(self.path.join(OWNER)).map(|file| file.try_lock_shared()) {
            Ok(Err(TryLockError::WouldBlock)) => Some(true),
            Ok(Err(TryLockError::Error(_))) => None,
            Ok(Ok(())) | Err(_) => trusted.then_some(false),
        }
    }

    fn lives(&self, deadline: Instant, stop: &Stop) -> Result<bool> {
        if let Some(lives) = self.lives_by_its_lock() {
            return Ok(lives);
        }
        loop {
            let text = owner_text(&self.path);
            if text != self.text || Instant::now() > deadline || !self.path.exists() {
                return Ok(text != self.text && !text.is_empty());
            }
            stop.check()?;
            thread::sleep(HEARTBEAT / 10);
        }
    }

    /// A quick guess, good enough to show.
    fn seems_alive(&self) -> bool {
        self.lives_by_its_lock().unwrap_or_else(|| {
            let changed = fs::metadata(self.path.join(OWNER)).and_then(|file| file.modified());
            changed.is_ok_and(|time| time.elapsed().unwrap_or_default() < 10 * SILENCE)
        })
    }
}

/// Who is at work in a folder, and on which runs.
pub fn at_work(folder: &Path) -> Result<Vec<(String, Range<u64>)>> {
    let alive = Other::all(folder)?.into_iter().filter(Other::seems_alive);
    Ok(alive.map(|other| (other.owner().to_owned(), other.runs)).collect())
}

fn owner_text(claim: &Path) -> String {
    fs::read_to_string(claim.join(OWNER)).unwrap_or_default()
}

fn host_name() -> String {
    let name = fs::read_to_string("/proc/sys/kernel/hostname").ok();
    let name = name.or_else(|| std::env::var("COMPUTERNAME").ok());
    name.map_or("a computer".into(), |name| name.trim().to_owned())
}

fn machine() -> String {
    format!("{:08x}", crc32fast::hash(host_name().as_bytes()))
}
