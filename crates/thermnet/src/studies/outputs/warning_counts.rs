//! The warnings of many designs, each kind and place once.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use thermnet_diagnostics::{Code, Problem, Span};

type Place = (Code, Option<Span>, Option<Span>);

struct Entry {
    first: Problem,
    first_design: String,
    count: u64,
    last_seen: u64,
}

#[derive(Default)]
pub(crate) struct WarningCounts {
    entries: IndexMap<Place, Entry, FxBuildHasher>,
    designs: u64,
}

impl WarningCounts {
    /// Takes the warnings of one more design, which `describe` names.
    pub fn add(&mut self, warnings: Vec<Problem>, describe: impl Fn() -> String) {
        self.designs += 1;
        for warning in warnings {
            let place = (warning.code, warning.span, warning.within);
            let entry = self.entries.entry(place).or_insert_with(|| Entry {
                first: warning,
                first_design: describe(),
                count: 0,
                last_seen: 0,
            });
            entry.count += u64::from(entry.last_seen != self.designs);
            entry.last_seen = self.designs;
        }
    }

    /// The first of each, with how many of the `designs` (a plural noun) have it.
    pub fn warnings(&self, designs: &str) -> impl Iterator<Item = Problem> {
        self.entries.values().map(move |entry| Problem {
            message: format!(
                "in {} of {} {designs}, first {}: {}",
                entry.count, self.designs, entry.first_design, entry.first.message
            ),
            ..entry.first.clone()
        })
    }
}
