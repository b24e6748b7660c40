//! Reads what a running process has used, from Linux's /proc.

use std::{fs, path::PathBuf, process::Child};

use anyhow::{Context, Result};

/// Linux reports CPU time in hundredths of a second, whatever the kernel's own tick.
const MILLISECONDS_PER_TICK: f64 = 10.0;
const NANOSECONDS_PER_MILLISECOND: f64 = 1e6;

pub(super) struct Usage {
    folder: PathBuf,
}

impl Usage {
    pub(super) fn of(process: &Child) -> Self {
        Self { folder: PathBuf::from(format!("/proc/{}", process.id())) }
    }

    /// All CPU time so far, in steps of 10 ms.
    pub(super) fn coarse_cpu_ms(&self) -> Result<f64> {
        let stat = fs::read_to_string(self.folder.join("stat"))?;
        // The program's name is in parentheses, and may hold blanks. The twelfth and thirteenth
        // fields after it are the user time and the system time.
        let (_, after_name) = stat.rsplit_once(')').context("/proc gives no program name")?;
        let mut ticks = 0.0;
        for field in after_name.split_whitespace().skip(11).take(2) {
            ticks += field.parse::<f64>()?;
        }
        Ok(ticks * MILLISECONDS_PER_TICK)
    }

    /// The CPU time of the threads that are alive, to the nanosecond. It leaves out threads that
    /// have ended, so it only suits work that is done by lasting ones.
    pub(super) fn precise_cpu_ms(&self) -> Result<f64> {
        let mut nanoseconds = 0.0;
        for thread in fs::read_dir(self.folder.join("task"))? {
            let schedstat = fs::read_to_string(thread?.path().join("schedstat"))?;
            let running = schedstat.split_whitespace().next().context("/proc gives no run time")?;
            nanoseconds += running.parse::<f64>()?;
        }
        Ok(nanoseconds / NANOSECONDS_PER_MILLISECOND)
    }

    pub(super) fn resident_mib(&self) -> Result<f64> {
        self.memory_mib("VmRSS:")
    }

    pub(super) fn peak_resident_mib(&self) -> Result<f64> {
        self.memory_mib("VmHWM:")
    }

    /// Reads a line such as `VmRSS:   17408 kB`.
    fn memory_mib(&self, label: &str) -> Result<f64> {
        let status = fs::read_to_string(self.folder.join("status"))?;
        let value = status.lines().find_map(|line| line.strip_prefix(label));
        let value = value.context("the server has exited")?;
        let kibibytes: f64 = value.trim_end_matches("kB").trim().parse()?;
        Ok(kibibytes / 1024.0)
    }
}
