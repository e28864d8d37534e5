//! Compares a job's estimated memory with what the system can give, before the job starts.
//!
//! A failed allocation aborts the program, and Linux may kill it without even that, so neither can be reported later.

use std::fmt;

use sysinfo::{MemoryRefreshKind, ProcessRefreshKind, ProcessesToUpdate, RefreshKind, System};

/// Jobs of fewer bytes are not worth asking the system about.
const NEGLIGIBLE_BYTES: u64 = 256 << 20;
/// Jobs of more bytes get a warning even where they fit, since the next machine may have less.
const LARGE_BYTES: u64 = 4 << 30;

#[derive(Debug, thiserror::Error)]
#[error("{job} needs about {} of memory, and only {} is available", ByteSize(*needed), ByteSize(*available))]
pub struct OutOfMemory {
    job: String,
    needed: u64,
    available: u64,
}

struct ByteSize(u64);

impl fmt::Display for ByteSize {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 >> 30 {
            0 => write!(f, "{} MiB", self.0 >> 20),
            _ => write!(f, "{:.1} GiB", self.0 as f64 / f64::from(1 << 30)),
        }
    }
}

/// Fails if a job on a grid of this size cannot fit, and gives a warning if it is large. `job` starts the message, as
/// in "a mesh".
pub fn check_grid(job: &str, [width, height]: [u32; 2], bytes_per_cell: u64) -> Result<Option<String>, OutOfMemory> {
    let needed = (u64::from(width) * u64::from(height)).saturating_mul(bytes_per_cell);
    if needed <= NEGLIGIBLE_BYTES {
        return Ok(None);
    }
    let Some(available) = available() else { return Ok(None) };
    compare(format!("{job} of {width} x {height} samples"), needed, available)
}

fn compare(job: String, needed: u64, available: u64) -> Result<Option<String>, OutOfMemory> {
    if needed > available {
        return Err(OutOfMemory { job, needed, available });
    }
    let is_large = needed > LARGE_BYTES.min(available / 2);
    Ok(is_large
        .then(|| format!("{job} needs about {} of memory, of {} available", ByteSize(needed), ByteSize(available))))
}

/// Gives the least, in bytes, of what the machine, this process's control group and its resource limits have left.
fn available() -> Option<u64> {
    let mut system =
        System::new_with_specifics(RefreshKind::nothing().with_memory(MemoryRefreshKind::everything())).ok()?;
    // macOS compresses memory and grows its swap on demand, so what it calls available says little.
    let machine =
        if cfg!(target_os = "macos") { system.total_memory() } else { system.available_memory() + system.free_swap() };
    let id = sysinfo::get_current_pid().ok()?;
    let only_memory = ProcessRefreshKind::nothing().with_memory();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[id]), false, only_memory);
    let process = system.process(id);
    // A group's free memory leaves out the file cache, which the system gives up when asked.
    let groups = system.cgroup_limits().into_iter().chain(process.and_then(|process| process.cgroup_limits()));
    let groups = groups.map(|group| group.total_memory.saturating_sub(group.rss).saturating_add(group.free_swap));
    groups.chain(process.and_then(within_resource_limits)).chain([machine]).min().filter(|_| machine > 0)
}

#[cfg(unix)]
fn within_resource_limits(process: &sysinfo::Process) -> Option<u64> {
    let limits = [(rlimit::Resource::AS, process.virtual_memory()), (rlimit::Resource::DATA, process.memory())];
    limits.into_iter().filter_map(|(resource, used)| Some(resource.get_soft().ok()?.saturating_sub(used))).min()
}

#[cfg(not(unix))]
fn within_resource_limits(_: &sysinfo::Process) -> Option<u64> {
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_is_passed_warned_of_or_refused_by_its_size() {
        let verdict = |needed_mib: u64| compare("it".into(), needed_mib << 20, 6 << 30).map_err(|it| it.to_string());
        assert_eq!(verdict(3000), Ok(None));
        assert_eq!(verdict(3584), Ok(Some("it needs about 3.5 GiB of memory, of 6.0 GiB available".into())));
        assert_eq!(verdict(7168), Err("it needs about 7.0 GiB of memory, and only 6.0 GiB is available".into()));
        assert!(check_grid("it", [1 << 24; 2], 4).is_err(), "no machine has a pebibyte");
    }
}
