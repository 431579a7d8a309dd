//! The shortest pulse of a run, which data that start late, such as a Zth curve, may not reach.

use thermnet_solver::{Interpolation, Profile};

use crate::Lowering;

/// A rise or a fall of less than this share of a profile's range is noise.
const NOTABLE_SWING: f64 = 0.1;

impl Lowering<'_> {
    /// The run's shortest pulse, if data that start at `first_time` do not reach it.
    pub fn pulse_shorter_than(&mut self, first_time: f64) -> Option<f64> {
        let out = &mut self.out;
        if out.latest_first_time == 0.0 {
            let pulses = out
                .profiles
                .iter()
                .map(|(_, profile)| shortest_pulse(profile));
            out.shortest_pulse = pulses.fold(out.shortest_pulse, f64::min);
        }
        out.latest_first_time = out.latest_first_time.max(first_time);
        // Rounding must not put a pulse that ends on the first point before it.
        (out.shortest_pulse < first_time * (1.0 - 1e-6)).then_some(out.shortest_pulse)
    }
}

/// The shortest time from the middle of a rise to the middle of the next fall. Sharp edges alone make no pulse.
fn shortest_pulse(profile: &Profile) -> f64 {
    let (times, values) = profile.samples();
    let highest = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let lowest = values.iter().copied().fold(f64::INFINITY, f64::min);
    let step = |index: usize| {
        let time = match profile.interpolation() {
            Interpolation::Hold => times[index],
            _ => times[index - 1].midpoint(times[index]),
        };
        (time, values[index] - values[index - 1])
    };
    let steps: Vec<(f64, f64)> = (1..times.len()).map(step).collect();
    // A run from rest switches the first value on at time 0, and a period may begin with a step.
    let (mut rise, mut shortest) = ((values[0] > lowest).then_some(0.0), f64::INFINITY);
    for edge in steps.chunk_by(|a, b| a.1 * b.1 > 0.0) {
        let swing: f64 = edge.iter().map(|step| step.1).sum();
        if swing.abs() > NOTABLE_SWING * (highest - lowest) {
            let middle = edge.iter().map(|step| step.0 * step.1).sum::<f64>() / swing;
            if swing > 0.0 {
                rise = Some(middle);
            } else if let Some(start) = rise.take().filter(|&start| start < middle) {
                shortest = shortest.min(middle - start);
            }
        }
    }
    match (rise, profile.period()) {
        (Some(start), Some(period)) if values[0] == lowest && start < period => {
            shortest.min(period - start)
        }
        _ => shortest,
    }
}
