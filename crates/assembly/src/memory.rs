//! The memory that the process can count on.

use sysinfo::System;

/// What is assumed on a system that does not tell.
const UNKNOWN: u64 = 8 << 30;

/// The bytes that the machine, the control group and the limit on the address space leave free.
pub(crate) fn free() -> u64 {
    let mut system = System::new();
    system.refresh_memory();
    let machine = Some(system.available_memory()).filter(|&bytes| bytes > 0).unwrap_or(UNKNOWN);
    let group = system.cgroup_limits().map(|limits| limits.total_memory.saturating_sub(limits.rss));
    [group, address_space()].into_iter().flatten().fold(machine, u64::min)
}

/// What `ulimit -v` leaves, on Linux. Each thread reserves addresses for its stack and its allocator.
fn address_space() -> Option<u64> {
    let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
    let line = limits.lines().find_map(|line| line.strip_prefix("Max address space"))?;
    let limit: u64 = line.split_whitespace().next()?.parse().ok()?;
    let reserved = (rayon::current_num_threads() as u64 + 1) * (80 << 20);
    Some(limit.saturating_sub(reserved) / 5 * 4)
}
