//! Which way a stream flows, which may only be known once it is solved.

use thermnet_lower::Lowering;
use thermnet_solver::Signal;

/// A flow below this, in kg/s, is at rest. This much still passes, so that the outlet has a temperature.
pub(super) const MIN_FLOW: f64 = 1e-13;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    /// From `from` to `to`.
    Forward,
    Backward,
}

impl Direction {
    /// The ends of a stretch, upstream first.
    pub fn order<T>(self, [first, second]: [T; 2]) -> [T; 2] {
        match self {
            Self::Forward => [first, second],
            Self::Backward => [second, first],
        }
    }

    /// Which of two values, for forwards and for backwards, applies.
    pub fn pick<T>(self, values: [T; 2]) -> T {
        let [value, _] = self.order(values);
        value
    }

    pub fn of(mass_flow: f64) -> Self {
        match mass_flow < -MIN_FLOW {
            true => Self::Backward,
            false => Self::Forward,
        }
    }
}

/// The signal for the direction of `flow` at each moment, which is one of `directions`.
pub(super) fn select(
    net: &mut Lowering<'_>,
    directions: &[Direction],
    flow: Signal,
    mut signal: impl FnMut(&mut Lowering<'_>, Direction) -> Signal,
) -> Signal {
    if let [only] = directions {
        return signal(net, *only);
    }
    match [Direction::Forward, Direction::Backward].map(|direction| signal(net, direction)) {
        [forward, backward] if forward == backward => forward,
        [forward, backward] => net.formula([flow, forward, backward], |[flow, both @ ..]| {
            Direction::of(flow.re).pick(both)
        }),
    }
}
