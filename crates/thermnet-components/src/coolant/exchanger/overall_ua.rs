//! The UA of two films and a wall, where the films change along the exchanger.
//!
//! The area that a duty needs is ∫dQ/(U·ΔT), and ΔT is linear in Q. So the log-mean method is exact
//! with the mean of 1/U over ln ΔT. U at the mean temperatures can undersize an oil cooler by a fifth.

use thermnet_lower::Lowering;
use thermnet_physics::exchanger::{Arrangement, duty_share};
use thermnet_physics::{DualNum, Real};
use thermnet_solver::Signal;

use super::{Pattern, Side};
use crate::coolant::channel::Channel;

/// Gauss–Legendre points from 0 to 1, with their weights.
const GAUSS_POINTS: [(f64, f64); 5] = [
    (0.046_910_077_030_668, 0.118_463_442_528_094_5),
    (0.230_765_344_947_158_5, 0.239_314_335_249_683_2),
    (0.5, 0.284_444_444_444_444_4),
    (0.769_234_655_052_841_5, 0.239_314_335_249_683_2),
    (0.953_089_922_969_332, 0.118_463_442_528_094_5),
];
/// The stations are placed by the last pass's UA, and each pass gains about a digit. Placing them
/// by the outlets' temperatures would take the logarithm of a difference that can vanish.
const PASSES: usize = 3;

/// Each pair is hot, then cold.
pub(super) struct SeriesResistances<'a> {
    pub sides: &'a [Side; 2],
    pub channels: &'a [Option<Channel>; 2],
    /// Conductances, at each stream's mean temperature.
    pub films: [Signal; 2],
    /// A resistance.
    pub wall: Signal,
}

impl SeriesResistances<'_> {
    pub fn mean_ua(&self, net: &mut Lowering<'_>, pattern: Pattern) -> Signal {
        let mut resistance = self.resistance(net, self.films);
        let mut channels = self.channels.iter().flatten();
        if channels.any(Channel::follows_temperature) {
            let is_parallel = net.formula([pattern.sign], move |[sign]| {
                f64::from(pattern.at(sign.re) == Arrangement::Parallel).into()
            });
            for _ in 0..PASSES {
                resistance = self.refine(net, resistance, is_parallel);
            }
        }
        net.formula([resistance], |[resistance]| resistance.recip())
    }

    fn resistance(&self, net: &mut Lowering<'_>, [hot, cold]: [Signal; 2]) -> Signal {
        net.formula([hot, self.wall, cold], |[hot, wall, cold]: [Real; 3]| {
            hot.recip() + wall + cold.recip()
        })
    }

    /// The mean of 1/UA, from an estimate of it. `is_parallel` is 1 or 0.
    fn refine(&self, net: &mut Lowering<'_>, estimate: Signal, is_parallel: Signal) -> Signal {
        let [hot, cold] = self.sides.each_ref().map(|side| match side.stream {
            Some((_, rate)) => net.formula([estimate, rate], |[resistance, rate]| {
                (resistance * rate).recip()
            }),
            None => 0.0.into(),
        });
        let decay = net.formula([hot, cold, is_parallel], |[hot, cold, is_parallel]| {
            if is_parallel.re > 0.0 {
                hot + cold
            } else {
                hot - cold
            }
        });
        let terms = GAUSS_POINTS.map(|(station, weight)| {
            let passed = net.formula([decay], move |[decay]| duty_share(decay, station));
            let films = [(0, 1.0.into()), (1, is_parallel)]
                .map(|(index, is_along)| self.film(net, index, is_along, passed));
            let resistance = self.resistance(net, films);
            net.product(resistance, weight.into())
        });
        net.sum(terms)
    }

    /// One side's, where this share of the duty has `passed` since the hot inlet.
    fn film(
        &self,
        net: &mut Lowering<'_>,
        index: usize,
        is_along: Signal,
        passed: Signal,
    ) -> Signal {
        let (Some(channel), side) = (&self.channels[index], &self.sides[index]) else {
            return self.films[index];
        };
        let (inlet, outlet) = (side.inlet_temperature(net), net.temperature(side.outlet));
        let bulk = net.formula(
            [inlet, outlet, is_along, passed],
            |[inlet, outlet, is_along, passed]| {
                let [start, end] = if is_along.re > 0.0 {
                    [inlet, outlet]
                } else {
                    [outlet, inlet]
                };
                start + (end - start) * passed
            },
        );
        channel.conductance_at(net, bulk)
    }
}
