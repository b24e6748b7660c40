//! Telling, without reading a file, that it is as it was when it was last read.

use std::{
    fs::Metadata,
    time::{Duration, SystemTime},
};

/// File times are coarse. FAT's are the coarsest, with steps of this length.
const TIME_STEP: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Stamp {
    modified: SystemTime,
    size: u64,
    /// The file was written just now, so a second write could still leave all other fields as they
    /// are. This one changes as the file ages, which makes us read it once more.
    pub(super) is_recent: bool,
    /// `cp -p` and `mv` can put another text in place that has the same time and size. They cannot
    /// keep the inode's number and its own time of change.
    #[cfg(unix)]
    inode: Inode,
}

#[cfg(unix)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Inode {
    number: u64,
    changed_seconds: i64,
    changed_nanoseconds: i64,
}

impl Stamp {
    /// `None` if the file system keeps no times.
    pub(super) fn of(metadata: &Metadata) -> Option<Stamp> {
        let modified = metadata.modified().ok()?;
        // A time in the future counts as no age.
        let age = modified.elapsed().unwrap_or_default();
        Some(Stamp {
            modified,
            size: metadata.len(),
            is_recent: age < TIME_STEP,
            #[cfg(unix)]
            inode: Inode::of(metadata),
        })
    }
}

#[cfg(unix)]
impl Inode {
    fn of(metadata: &Metadata) -> Inode {
        use std::os::unix::fs::MetadataExt;
        Inode {
            number: metadata.ino(),
            changed_seconds: metadata.ctime(),
            changed_nanoseconds: metadata.ctime_nsec(),
        }
    }
}
