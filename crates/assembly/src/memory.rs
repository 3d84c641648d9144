//! The memory that the process can count on.
//!
//! Linux tells it in files, any of which may be missing in a container. A file that cannot be read sets no limit.

use std::fs;
use std::path::{Path, PathBuf};

/// What is assumed on a system that does not tell: the memory of a small laptop.
const UNKNOWN: u64 = 8 << 30;
/// The addresses that a thread reserves: 64 MiB for its arena of glibc's allocator, and its stack twice over.
const THREAD_ADDRESSES: u64 = 80 << 20;
/// Version 1 of control groups writes "no limit" as a number just below 2⁶³.
const NO_LIMIT: u64 = 1 << 62;

/// The bytes that the machine, the control groups and the limits on the address space and the data leave free just now.
pub(crate) fn free() -> u64 {
    #[cfg(any(target_os = "linux", target_os = "android"))]
    let machine = None;
    #[cfg(not(any(target_os = "linux", target_os = "android")))]
    let machine = {
        let mut system = sysinfo::System::new();
        system.refresh_memory();
        Some(system.available_memory()).filter(|&bytes| bytes > 0)
    };
    let is_outside_the_pool = rayon::current_thread_index().is_none();
    free_under(Path::new("/"), machine, rayon::current_num_threads() + usize::from(is_outside_the_pool))
}

/// The same by the files under `root`, for so many `threads` that compute. What the `machine` has free is taken from them if it is not given.
fn free_under(root: &Path, machine: Option<u64>, threads: usize) -> u64 {
    let machine = machine.or_else(|| available(root)).unwrap_or(UNKNOWN);
    let (memberships, mounts) = (read(root, "proc/self/cgroup"), read(root, "proc/self/mountinfo"));
    let groups = HIERARCHIES.iter().filter_map(|hierarchy| hierarchy.free(root, &memberships, &mounts));
    groups.chain(address_space(root, threads)).chain(data_segment(root, threads)).fold(machine, u64::min)
}

fn available(root: &Path) -> Option<u64> {
    let table = read(root, "proc/meminfo");
    // Old kernels and some sandboxes lack the first.
    let kilobytes = entry(&table, "MemAvailable:")
        .or_else(|| Some(entry(&table, "MemFree:")?.saturating_add(entry(&table, "Cached:").unwrap_or(0))))?;
    Some(kilobytes.saturating_mul(1024)).filter(|&bytes| bytes > 0)
}

/// What `ulimit -v` leaves. A fifth is kept back for the program's own code and the allocator's gaps.
fn address_space(root: &Path, threads: usize) -> Option<u64> {
    let limit = entry(&read(root, "proc/self/limits"), "Max address space")?;
    Some(
        limit.saturating_sub((threads as u64 + 1) * THREAD_ADDRESSES + threads as u64 * packing_buffer(root))
            / 5
            * 4,
    )
}

/// What `ulimit -d` leaves. It counts all private memory that can be written, with the stacks of the threads, but not the
/// addresses that an arena only reserves. A fifth is kept back for the allocator's gaps.
fn data_segment(root: &Path, threads: usize) -> Option<u64> {
    let limit = entry(&read(root, "proc/self/limits"), "Max data size")?;
    let used = entry(&read(root, "proc/self/status"), "VmData:").unwrap_or(0).saturating_mul(1024);
    Some(limit.saturating_sub(used).saturating_sub(threads as u64 * packing_buffer(root)) / 5 * 4)
}

/// What faer reserves in each thread for its products on x86-64: twice the third-level caches of the machine. It touches
/// little of that, so only the limits of `ulimit` feel it.
fn packing_buffer(root: &Path) -> u64 {
    let processors = root.join("sys/devices/system/cpu");
    let count = |list: String| -> u64 {
        let length = |range: &str| {
            let (first, last) = range.split_once('-').unwrap_or((range, range));
            last.parse::<u64>().ok()?.checked_sub(first.parse().ok()?).map(|difference| difference + 1)
        };
        list.trim().split(',').filter_map(length).sum::<u64>().max(1)
    };
    let kilobytes: u64 =
        read(&processors, "cpu0/cache/index3/size").trim().trim_end_matches('K').parse().unwrap_or(0);
    let caches = count(read(&processors, "online"))
        .div_ceil(count(read(&processors, "cpu0/cache/index3/shared_cpu_list")));
    if cfg!(target_arch = "x86_64") { kilobytes.saturating_mul(2048 * caches) } else { 0 }
}

/// A version of control groups, by the names that it uses. A system may have both.
struct Hierarchy {
    file_system: &'static str,
    /// Version 2 has one hierarchy for all controllers, and names none.
    controller: Option<&'static str>,
    limits: &'static [&'static str],
    usage: &'static str,
    /// The entries of `memory.stat` for cached files, which count as used but give way.
    cache: [&'static str; 2],
    /// Its entry for the least limit of all ancestors, including those that a container hides.
    inherited_limit: Option<&'static str>,
}

const HIERARCHIES: [Hierarchy; 2] = [
    Hierarchy {
        file_system: "cgroup",
        controller: Some("memory"),
        limits: &["memory.limit_in_bytes"],
        usage: "memory.usage_in_bytes",
        cache: ["total_active_file ", "total_inactive_file "],
        inherited_limit: Some("hierarchical_memory_limit "),
    },
    Hierarchy {
        file_system: "cgroup2",
        controller: None,
        // Beyond the second a process is not killed, but slowed to a crawl.
        limits: &["memory.max", "memory.high"],
        usage: "memory.current",
        cache: ["active_file ", "inactive_file "],
        inherited_limit: None,
    },
];

impl Hierarchy {
    /// The least that the process's own group and its ancestors leave free.
    fn free(&self, root: &Path, memberships: &str, mounts: &str) -> Option<u64> {
        let group = memberships.lines().find_map(|line| {
            let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
            controllers.split(',').any(|name| name == self.controller.unwrap_or("")).then_some(group)
        })?;
        let (top, own) = mounts.lines().find_map(|mount| self.locate(mount, Path::new(group)))?;
        let top = root.join(top.strip_prefix("/").ok()?);
        let inherited = self.inherited_limit.and_then(|key| entry(&read(&top.join(own), "memory.stat"), key));
        let free = own.ancestors().filter_map(|group| {
            let folder = top.join(group);
            let limits = self.limits.iter().filter_map(|name| entry(&read(&folder, name), ""));
            let limit = limits.chain(inherited.filter(|_| group == own)).min()?;
            (limit < NO_LIMIT).then(|| limit.saturating_sub(self.used(&folder)))
        });
        free.min()
    }

    /// If the line `mount` of mountinfo shows `group`: where it is mounted, and the group's folder in there.
    fn locate<'a>(&self, mount: &str, group: &'a Path) -> Option<(PathBuf, &'a Path)> {
        let (places, kind) = mount.split_once(" - ")?;
        let mut kind = kind.split(' ');
        let (file_system, mut options) = (kind.next()?, kind.nth(1)?.split(','));
        if file_system != self.file_system || self.controller.is_some_and(|own| !options.any(|o| o == own)) {
            return None;
        }
        let mut places =
            places.split(' ').skip(3).map(|path| path.replace("\\040", " ").replace("\\134", "\\"));
        let (shown_group, top) = (places.next()?, places.next()?);
        Some((top.into(), group.strip_prefix(shown_group).ok()?))
    }

    fn used(&self, folder: &Path) -> u64 {
        let (usage, table) = (entry(&read(folder, self.usage), ""), read(folder, "memory.stat"));
        self.cache.iter().filter_map(|key| entry(&table, key)).fold(usage.unwrap_or(0), u64::saturating_sub)
    }
}

fn read(folder: &Path, name: &str) -> String {
    String::from_utf8_lossy(&fs::read(folder.join(name)).unwrap_or_default()).into_owned()
}

/// The number after `key` on the first line that starts with it. Words such as `max` and `unlimited` are none.
fn entry(table: &str, key: &str) -> Option<u64> {
    table.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    const MACHINE: (&str, &str) =
        ("proc/meminfo", "MemTotal: 9000 kB\nMemFree: 10 kB\nMemAvailable: 1000 kB\n");
    const VERSION_2: (&str, &str) = (
        "proc/self/mountinfo",
        "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n30 22 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n",
    );

    fn free_with(name: &str, files: &[(&str, &str)]) -> u64 {
        let root = std::env::temp_dir().join(format!("heatbem-memory-{name}-{}", std::process::id()));
        for (file, content) in files {
            fs::create_dir_all(root.join(file).parent().unwrap()).unwrap();
            fs::write(root.join(file), content).unwrap();
        }
        let free = free_under(&root, None, 1);
        let _ = fs::remove_dir_all(root);
        free
    }

    #[test]
    fn missing_and_garbled_files_set_no_limit() {
        assert_eq!(free_with("none", &[]), UNKNOWN);
        let garbled =
            [("proc/meminfo", "MemAvailable: -"), ("proc/self/cgroup", "0::"), (VERSION_2.0, " - \n")];
        assert_eq!(free_with("garbled", &garbled), UNKNOWN);
        assert_eq!(free_with("old", &[("proc/meminfo", "MemFree: 3 kB\nCached: 4 kB\n")]), 7 * 1024);
        assert_eq!(
            free_with("no-group", &[MACHINE, VERSION_2, ("proc/self/cgroup", "0::/gone\n")]),
            1_024_000
        );
    }

    #[test]
    fn the_tightest_ancestor_counts_and_cached_files_give_way() {
        let mut files = vec![
            MACHINE,
            VERSION_2,
            ("proc/self/cgroup", "0::/job/step/task\n"),
            ("sys/fs/cgroup/job/memory.max", "5000\n"),
            ("sys/fs/cgroup/job/memory.current", "4000\n"),
            ("sys/fs/cgroup/job/memory.stat", "anon 1000\ninactive_file 2000\nactive_file 500\n"),
            ("sys/fs/cgroup/job/step/memory.max", "4500\n"),
            ("sys/fs/cgroup/job/step/memory.current", "100\n"),
            ("sys/fs/cgroup/job/step/task/memory.max", "max\n"),
            ("sys/fs/cgroup/other/memory.max", "1\n"),
        ];
        assert_eq!(free_with("job", &files), 3500);
        files.push(("sys/fs/cgroup/job/step/task/memory.high", "700\n"));
        assert_eq!(free_with("throttled", &files), 700);
    }

    #[test]
    fn version_1_is_found_beside_version_2_and_inside_a_container() {
        let mounts = "33 32 0:30 /box /cg/cpu rw - cgroup cgroup rw,cpu\n\
                      36 32 0:33 /box /cg/my\\040memory rw - cgroup cgroup rw,blkio,memory\n\
                      42 32 0:39 / /cg/unified rw - cgroup2 cgroup2 rw\n";
        let mut files = vec![
            MACHINE,
            ("proc/self/mountinfo", mounts),
            ("proc/self/cgroup", "5:cpu:/box\n4:blkio,memory:/box/job\n0::/\n"),
            ("cg/my memory/memory.limit_in_bytes", "8000\n"),
            ("cg/my memory/memory.usage_in_bytes", "3000\n"),
            ("cg/my memory/memory.stat", "inactive_file 1\ntotal_inactive_file 1000\n"),
            ("cg/my memory/job/memory.limit_in_bytes", "9223372036854771712\n"),
        ];
        assert_eq!(free_with("container", &files), 6000);
        files.push(("cg/my memory/job/memory.stat", "hierarchical_memory_limit 2000\n"));
        assert_eq!(free_with("hidden-parent", &files), 2000);
    }

    #[test]
    fn the_limit_on_the_data_counts_what_is_in_use() {
        let limits =
            ("proc/self/limits", "Max data size 102900 unlimited bytes\nMax address space unlimited");
        assert_eq!(free_with("data", &[MACHINE, limits, ("proc/self/status", "VmData:\t 100 kB\n")]), 400);
    }

    #[cfg(target_arch = "x86_64")]
    #[test]
    fn it_leaves_room_for_twice_all_caches() {
        let files = [
            MACHINE,
            ("proc/self/limits", "Max data size 41460 unlimited bytes"),
            ("sys/devices/system/cpu/online", "0-7\n"),
            ("sys/devices/system/cpu/cpu0/cache/index3/size", "10K\n"),
            ("sys/devices/system/cpu/cpu0/cache/index3/shared_cpu_list", "0-1,4-5\n"),
        ];
        assert_eq!(free_with("caches", &files), 400);
    }

    #[test]
    fn the_address_space_is_shared_with_the_threads() {
        let limits =
            format!("Max stack size 8 8 bytes\nMax address space {} unlimited", 2 * THREAD_ADDRESSES + 500);
        assert_eq!(free_with("ulimit", &[MACHINE, ("proc/self/limits", &limits)]), 400);
    }
}
