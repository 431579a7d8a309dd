//! How much memory the system lets this process have. Only Linux tells, so elsewhere there is no answer.

use std::fs::read_to_string;
use std::path::Path;

/// The tightest bound on the bytes that may still be taken, with its name.
pub fn available() -> Option<(f64, &'static str)> {
    let read = |path: &str| read_to_string(path).unwrap_or_default();
    let [limits, status, machine] =
        ["/proc/self/limits", "/proc/self/status", "/proc/meminfo"].map(read);
    let kilobytes = |text: &str, key| Some(1024.0 * number_after(text, key)?);
    let left = |limit, used| Some(number_after(&limits, limit)? - kilobytes(&status, used)?);
    let swap = kilobytes(&machine, "SwapTotal:").unwrap_or(0.0);
    let bounds = [
        (
            left("Max address space", "VmSize:"),
            "its address space limit (`ulimit -v`)",
        ),
        (
            left("Max data size", "VmData:"),
            "its data limit (`ulimit -d`)",
        ),
        (
            container_limit(&read("/proc/self/cgroup")).map(|bytes| bytes + swap),
            "its container",
        ),
        (
            kilobytes(&machine, "MemTotal:").map(|bytes| bytes + swap),
            "this machine",
        ),
    ];
    let known = bounds
        .into_iter()
        .filter_map(|(bytes, name)| Some((bytes?.max(0.0), name)));
    known.min_by(|a, b| a.0.total_cmp(&b.0))
}

/// The least limit of the process's control group and of those around it, in either version of cgroups.
fn container_limit(groups: &str) -> Option<f64> {
    let files = groups.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (root, file) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max"),
            "memory" => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes"),
            _ => return None,
        };
        let groups = Path::new(group).ancestors();
        Some(groups.map(move |group| Path::new(root).join(group).join(file)))
    });
    let limits = files
        .flatten()
        .filter_map(|file| number_after(&read_to_string(file).ok()?, ""));
    limits.reduce(f64::min)
}

/// `None` for `unlimited` and `max`.
fn number_after(text: &str, key: &str) -> Option<f64> {
    let rest = text.lines().find_map(|line| line.strip_prefix(key))?;
    rest.split_whitespace().next()?.parse().ok()
}
