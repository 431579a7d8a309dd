//! The period of the formulas that read time itself. They are opaque, so they are sampled.

use crate::network::{Network, Signal};
use crate::system::Point;

const SAMPLES: u32 = 64;

/// The periods searched, in seconds, each this much longer than the last.
const PERIODS: [f64; 2] = [1e-7, 1e8];
const RATIO: f64 = 1.01;
const MOST_CANDIDATES: usize = 60;

/// Off round numbers, where formulas have their zeros and steps.
const PHASE: f64 = 0.381_966;

/// The coefficients that read time, with everything else held.
struct TimeFormulas<'a> {
    network: &'a Network,
    signals: Vec<Signal>,
    point: Point,
}

impl<'a> TimeFormulas<'a> {
    fn new(network: &'a Network) -> Self {
        let entries = &network.tape.entries;
        let reads_time = |signal: &Signal| {
            signal
                .entry()
                .is_some_and(|entry| entries[entry].follows_clock)
        };
        let mut point = Point::new(network);
        // Any temperatures and any values of the profiles will do, unless they hide a term.
        for (node, temperature) in point.temperatures.iter_mut().enumerate() {
            *temperature = 300.0 + (node % 7) as f64;
        }
        for (piece, profile) in point.pieces.iter_mut().zip(network.profiles()) {
            let values = profile.samples().1.iter().copied();
            piece.value = values
                .max_by(|a, b| a.abs().total_cmp(&b.abs()))
                .unwrap_or(0.0);
            piece.slope = 0.0;
        }
        Self {
            network,
            signals: network.coefficients().filter(reads_time).collect(),
            point,
        }
    }

    fn values(&mut self, time: f64) -> impl Iterator<Item = f64> {
        self.point.time = time;
        self.point.evaluate_all(&self.network.tape);
        self.signals.iter().map(|&signal| self.point.value(signal))
    }

    /// For each coefficient, its swing over the first period, and how far it misses that so many periods on.
    fn ranges_and_mismatches(
        &mut self,
        period: f64,
        later: f64,
    ) -> impl Iterator<Item = (f64, f64)> + use<> {
        let mut found = vec![([f64::INFINITY, f64::NEG_INFINITY], 0.0); self.signals.len()];
        for sample in 0..SAMPLES {
            let time = period * (f64::from(sample) + PHASE) / f64::from(SAMPLES);
            let first: Vec<f64> = self.values(time).collect();
            let pairs = first.into_iter().zip(self.values(time + later * period));
            for (([low, high], miss), (first, second)) in found.iter_mut().zip(pairs) {
                (*low, *high) = (first.min(*low), first.max(*high));
                *miss = (second - first).abs().max(*miss);
            }
        }
        found
            .into_iter()
            .map(|([low, high], miss)| (high - low, miss))
    }

    /// It passes through zero at every period, and at other times too.
    fn drift(&mut self, period: f64) -> f64 {
        let mut blend = |time| {
            let weighted = self
                .values(time)
                .zip(2u32..)
                .map(|(value, place)| value * f64::from(place).sqrt());
            weighted.sum::<f64>()
        };
        blend((1.0 + PHASE) * period) - blend(PHASE * period)
    }

    fn bisect(&mut self, [mut short, mut long]: [f64; 2]) -> f64 {
        let is_rising = self.drift(long) > 0.0;
        for _ in 0..50 {
            let middle = short.midpoint(long);
            *(if (self.drift(middle) > 0.0) == is_rising {
                &mut long
            } else {
                &mut short
            }) = middle;
        }
        // Periods are written with few digits.
        format!("{long:.9e}").parse().unwrap_or(long)
    }

    fn is_period(&mut self, period: f64) -> bool {
        [1.0, 101.0].into_iter().all(|later| {
            let found: Vec<_> = self.ranges_and_mismatches(period, later).collect();
            found.iter().any(|&(swing, _)| swing > 0.0)
                && found.iter().all(|&(swing, miss)| miss <= 1e-6 * swing)
        })
    }
}

impl Network {
    /// Whether any coefficient reads time itself.
    pub fn reads_clock(&self) -> bool {
        let entries = &self.tape.entries;
        self.coefficients()
            .filter_map(Signal::entry)
            .any(|entry| entries[entry].follows_clock)
    }

    /// Whether the coefficients that read time itself come back after `period`.
    pub fn repeats_after(&self, period: f64) -> bool {
        !self.reads_clock()
            || TimeFormulas::new(self)
                .ranges_and_mismatches(period, 1.0)
                .all(|(swing, miss)| miss <= 1e-3 * swing)
    }

    /// The shortest time after which they come back, if they are smooth enough for a search to find it.
    pub fn clock_period(&self) -> Option<f64> {
        let mut formulas = TimeFormulas::new(self);
        let (mut short, mut before, mut candidates) = (PERIODS[0], 0.0, 0);
        while short < PERIODS[1] && candidates < MOST_CANDIDATES {
            let (long, drift) = (short * RATIO, formulas.drift(short * RATIO));
            if before * drift < 0.0 {
                let period = formulas.bisect([short, long]);
                if formulas.is_period(period) {
                    return Some(period);
                }
                candidates += 1;
            }
            (short, before) = (long, drift);
        }
        None
    }
}
