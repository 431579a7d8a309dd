//! Temperatures in time: what is asked, what comes back, and what the integrators share.

mod cubic;
mod energy;
mod outline;
mod periodicity;
mod record;
mod smoothness;
mod span;
mod start;
mod storage;
mod timeline;

pub(crate) use cubic::Cubic;
pub use energy::Energy;
pub(crate) use energy::Terminals;
pub use outline::Outline;
pub(crate) use record::Recorder;
pub use record::Summary;
pub(crate) use smoothness::SmoothnessCheck;
pub use span::{Moment, Observer, Sampler, Snapshot, Span};
pub use start::Start;
pub(crate) use start::place_at_start;
pub(crate) use storage::Storage;
pub(crate) use timeline::{Target, Timeline, differs};

use crate::network::{Network, Node};
use crate::statistics::Statistics;

/// A node to follow through a run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Watch {
    /// The node.
    pub node: Node,
    /// A temperature whose first crossing is wanted.
    pub limit: Option<f64>,
}

impl From<Node> for Watch {
    fn from(node: Node) -> Self {
        Self { node, limit: None }
    }
}

/// How a run is made.
#[derive(Clone, Debug)]
pub struct Run {
    /// The nodes that spans and summaries speak of, by their places in this list.
    pub watched: Vec<Watch>,
    /// Where it starts. A periodic run has no start.
    pub start: Start,
    /// The error allowed in each step, in kelvin. By default 0.1 mK, rising to 5 mK on large grids,
    /// whose cells are far coarser than that.
    pub tolerance: Option<f64>,
    /// It fails once it has tried this many steps, and at once if its profiles have more corners.
    pub most_steps: u64,
    /// Whether to find peaks, minima, means and crossings.
    pub summaries: bool,
    /// Whether to add up the energy that enters and leaves.
    pub energy: bool,
    /// Whether to take steps even where the exact method applies.
    pub stepwise: bool,
}

impl Run {
    /// A run from rest that summarises these nodes, however many steps it takes.
    pub fn watching(watched: impl IntoIterator<Item = impl Into<Watch>>) -> Self {
        Self {
            watched: watched.into_iter().map(Into::into).collect(),
            start: Start::Rest,
            tolerance: None,
            most_steps: u64::MAX,
            summaries: true,
            energy: false,
            stepwise: false,
        }
    }

    pub(crate) fn tolerance_for(&self, unknowns: usize) -> f64 {
        let default = 1e-4 * (unknowns as f64 / 500.0).clamp(1.0, 50.0);
        self.tolerance.map_or(default, |given| given.max(1e-10))
    }
}

/// What a run found.
#[derive(Clone, Debug, Default)]
pub struct History {
    /// One for each watched node, if they were asked for.
    pub summaries: Vec<Summary>,
    /// If it was asked for.
    pub energy: Option<Energy>,
    /// Whether the exact method was used.
    pub exact: bool,
    /// Steps taken, or straight pieces of the inputs in the exact method.
    pub steps: u64,
    /// Steps tried and thrown away.
    pub rejected_steps: u64,
    /// The work of the linear solver.
    pub statistics: Statistics,
    /// If a switch on a temperature turned on and off without end: the dead band, in kelvin, that
    /// it was followed with.
    pub dead_band: Option<f64>,
}

/// The stretch of the network's time that a run covers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window {
    pub start: f64,
    pub end: f64,
    /// Whether the run must end as it starts.
    pub periodic: bool,
}

impl Window {
    pub fn length(self) -> f64 {
        self.end - self.start
    }
}

impl Network {
    /// About how many corners its profiles have between time 0 and `until`. Profiles read from one
    /// file share theirs, so this is the most that any one has.
    pub fn corners_until(&self, until: f64) -> f64 {
        let corners = self.profiles().iter().map(|each| each.corners_until(until));
        corners.fold(0.0, f64::max)
    }
}
