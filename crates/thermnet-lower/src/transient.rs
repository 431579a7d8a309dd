//! What only a run in time needs of a lowering: where nodes start, and how fine slices must be.

use thermnet_diagnostics::Code;
use thermnet_diagnostics::Problem;
use thermnet_model::fields::{Bound, Input};
use thermnet_model::parameter::Form;
use thermnet_solver::{Node, Signal};

use crate::{Lowered, Lowering};

impl Lowering<'_> {
    /// A starting value may be a profile's, such as the measured ambient.
    pub fn at_time_zero(&self, input: Input<'_>) -> Result<f64, Problem> {
        match input.signal() {
            signal if self.out.network.follows_temperature(signal) => input.constant(),
            signal => Ok(self.out.network.value_at_start(signal)),
        }
    }

    /// A named node's `initial`.
    pub fn initial(&self, node: Node) -> Option<f64> {
        self.out.initials.get(&node).copied()
    }

    /// The `initial` of a node that stores no heat itself, but stands for something that does.
    pub fn spend_initial(&mut self, node: Node) -> Option<f64> {
        self.out.initials.remove(&node)
    }

    /// Warns if the `initial` of a node with no capacity of its own is likely meant for the inside of
    /// this component, which starts at rest. Call it before giving the node any.
    pub fn warn_of_face_initial(&mut self, face: Node, hint: &str) {
        if self
            .initial(face)
            .is_some_and(|start| self.capacity_at(face, start) == 0.0)
        {
            let name = self.definition().node_name(face).unwrap_or_default();
            let message = format!(
                "it starts where the network rests: the `initial` of `{name}` is only that of its face"
            );
            self.warn(Problem::coded(Code::InitialUnused, message).hint(hint));
        }
    }

    /// Starts only so much of a node's capacity at a temperature.
    pub fn set_initial_of_part(&mut self, node: Node, capacity: f64, temperature: f64) {
        self.out
            .network
            .set_initial_of_part(node, capacity, temperature);
    }

    /// What a node stores per kelvin so far, if it is at this temperature.
    pub fn capacity_at(&self, node: Node, temperature: f64) -> f64 {
        self.out.network.capacity_at(node, temperature)
    }

    /// √(αt)/`length` for the shortest time that matters; infinite if that is not known.
    pub fn relative_penetration_depth(
        &mut self,
        length: Signal,
        conductivity: f64,
        capacity_per_volume: f64,
    ) -> f64 {
        self.out.is_sliced = true;
        let depth = (conductivity / capacity_per_volume * self.out.shortest_time).sqrt();
        let share = length.constant().map(|length| depth / length);
        share.filter(|&share| share > 0.0).unwrap_or(f64::INFINITY)
    }
}

impl Lowered {
    /// The shortest time for which any profile keeps to one straight piece. A file's is its mean
    /// interval, since loggers jitter.
    pub(crate) fn shortest_profile_interval(&self) -> f64 {
        let shortest = |(index, profile): &(usize, std::sync::Arc<thermnet_solver::Profile>)| {
            let times = profile.samples().0;
            match (&self.definition.parameters[*index].form, times) {
                (Form::Column { .. }, [first, .., last]) => {
                    (last - first) / (times.len() - 1) as f64
                }
                _ => {
                    let pieces = times.windows(2).map(|pair| pair[1] - pair[0]);
                    pieces
                        .filter(|&piece| piece > 0.0)
                        .fold(f64::INFINITY, f64::min)
                }
            }
        };
        self.profiles
            .iter()
            .map(shortest)
            .fold(f64::INFINITY, f64::min)
    }

    /// Whether a signal is a profile that never leaves its bound, and so needs no guard.
    pub(crate) fn is_profile_within(&self, signal: Signal, bound: Bound) -> bool {
        let is_it = |(index, _): &&(usize, _)| {
            self.parameters[*index] == signal
                && !matches!(self.definition.parameters[*index].form, Form::Pulse { .. })
        };
        let profile = self
            .profiles
            .iter()
            .find(is_it)
            .filter(|_| !matches!(bound, Bound::Whole { .. }));
        profile.is_some_and(|(_, profile)| {
            profile.samples().1.iter().all(|&value| bound.allows(value))
        })
    }

    pub fn no_capacity_warning(&self) -> Option<Problem> {
        let message = "nothing stores heat, so every temperature follows its inputs at once";
        let hint = "give nodes a `capacity`, or bodies a `density` and `specific_heat`";
        (!self.network.stores_heat()).then(|| Problem::coded("no_capacity", message).hint(hint))
    }

    /// For the nodes that lose their `initial` in no time.
    pub fn unused_initial_warning(&self) -> Option<Problem> {
        if self.initials.is_empty() {
            return None;
        }
        // Where no fixed node reaches, an `initial` is what the others start from.
        let floating: rustc_hash::FxHashSet<Node> = self
            .network
            .floating_groups()
            .into_iter()
            .flatten()
            .collect();
        let storing = self.network.storing_nodes();
        let is_unused = |node: &Node| !storing[node.index()] && !floating.contains(node);
        let mut nodes: Vec<Node> = self.initials.keys().copied().filter(is_unused).collect();
        nodes.sort_unstable();
        let message = format!(
            "`initial` has no effect on {}, where no heat is stored",
            self.names(&nodes)
        );
        let problem = Problem::coded(Code::InitialUnused, message)
            .hint("give the node a `capacity`, or remove `initial`");
        (!nodes.is_empty()).then(|| self.place(problem, &nodes))
    }
}
