//! What only a run in time needs of a lowering: how fine slices must be, and which profiles need no guard.

use thermnet_diagnostics::Problem;
use thermnet_model::fields::Bound;
use thermnet_model::parameter::Form;
use thermnet_solver::Signal;

use crate::{Lowered, Lowering};

impl Lowering<'_> {
    /// The shortest time that slices must resolve.
    pub fn shortest_time(&self) -> f64 {
        self.out.shortest_time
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
}
