//! A span of the exact method as an observer sees it, and the search for its inner peaks.

use super::ModalIntegrator;
use super::decay::Decay;
use crate::system::System;
use crate::transient::{Cubic, Moment, Span, Watch};

/// Inner extremes are found to this many kelvin.
const PRECISION: f64 = 1e-8;

/// A bound on the pieces of one search, which a span of 30 decades does not reach.
const MOST_PIECES: usize = 20_000;

/// The watched nodes as sums over the modes and the inputs.
pub(super) struct Probes {
    mode_count: usize,
    input_count: usize,
    /// For each node, a weight for each mode.
    shapes: Vec<f64>,
    /// For each node, a weight for each input. The first includes the reference temperature.
    direct: Vec<f64>,
    /// For each mode, its speed at both ends of the span, and how far it can be from its chord.
    speeds: Vec<[f64; 2]>,
    chord_errors: Vec<f64>,
    time_constants: Vec<f64>,
}

impl Probes {
    pub fn new(exact: &ModalIntegrator, system: &System, watched: &[Watch]) -> Self {
        let (mode_count, input_count) = (exact.motions.len(), exact.inputs.count());
        let mut probes = Self {
            mode_count,
            input_count,
            shapes: Vec::new(),
            direct: Vec::new(),
            speeds: vec![[0.0; 2]; mode_count],
            chord_errors: vec![0.0; mode_count],
            time_constants: exact.modes.rates.iter().map(|rate| rate.recip()).collect(),
        };
        for watch in watched {
            let first = probes.direct.len();
            if let Some(row) = system.layout.unknown(watch.node) {
                probes.shapes.extend(exact.modes.shapes.row(row).iter());
                probes.direct.extend(exact.inputs.immediate.row(row).iter());
                probes.direct[first] += exact.reference[row];
                continue;
            }
            probes.shapes.resize(probes.shapes.len() + mode_count, 0.0);
            probes.direct.resize(first + input_count, 0.0);
            let signal = system.moving_signal(watch.node);
            probes.direct[first] = match signal.and_then(|signal| exact.inputs.place(signal)) {
                Some((input, reference)) => {
                    probes.direct[first + input] = 1.0;
                    reference
                }
                None => system.point.temperatures[watch.node.index()],
            };
        }
        probes
    }

    #[inline]
    pub fn update(&mut self, exact: &ModalIntegrator) {
        let (length, decays) = &exact.decays[0];
        for (mode, (motion, decay)) in exact.motions.iter().zip(decays).enumerate() {
            let (first, last) = (motion.first_speed(), motion.speed(decay));
            self.speeds[mode] = [first, last];
            let time_constant = self.time_constants[mode];
            let reach = if time_constant < 0.25 * length {
                time_constant
            } else {
                0.25 * length
            };
            self.chord_errors[mode] = (last - first).abs() * reach;
        }
    }
}

pub(super) struct ModalSpan<'a, 'n> {
    pub exact: &'a ModalIntegrator,
    pub probes: &'a Probes,
    pub system: &'a mut System<'n>,
}

impl ModalSpan<'_, '_> {
    #[inline]
    fn length(&self) -> f64 {
        self.exact.decays[0].0
    }

    #[inline]
    fn shape(&self, watched: usize) -> &[f64] {
        &self.probes.shapes[watched * self.probes.mode_count..][..self.probes.mode_count]
    }

    /// The part of a temperature that follows the inputs at once, at both ends.
    #[inline]
    fn direct(&self, watched: usize) -> [f64; 2] {
        let weights =
            &self.probes.direct[watched * self.probes.input_count..][..self.probes.input_count];
        let [first, last] = &self.exact.values;
        let terms = weights.iter().zip(first.iter().zip(last));
        terms.fold([0.0; 2], |[a, b], (weight, (first, last))| {
            [a + weight * first, b + weight * last]
        })
    }

    /// A temperature and its rate of change, some time into the span.
    fn probe(&self, watched: usize, elapsed: f64) -> (f64, f64) {
        let [first, last] = self.direct(watched);
        let slope = (last - first) / self.length();
        let modes = self.exact.motions.iter().zip(self.shape(watched));
        modes.fold(
            (first + slope * elapsed, slope),
            |(value, rate), (motion, weight)| {
                let decay = Decay::new(motion.rate, elapsed);
                (
                    value + weight * motion.amplitude(&decay),
                    rate + weight * motion.speed(&decay),
                )
            },
        )
    }

    /// Each mode's speed stays between its values at the ends, which bounds that of the sum.
    fn is_monotonic(&self, watched: usize) -> bool {
        let [first, last] = self.direct(watched);
        let slope = (last - first) / self.length();
        let modes = self.shape(watched).iter().zip(&self.probes.speeds);
        let (least, most) = modes.fold((slope, slope), |(least, most), (weight, [first, last])| {
            let (first, last) = (weight * first, weight * last);
            (least + first.min(last), most + first.max(last))
        });
        least >= 0.0 || most <= 0.0
    }

    /// A bound on the error of the cubic that matches values and rates at the ends of a piece.
    fn cubic_error(&self, watched: usize, elapsed: f64, width: f64) -> f64 {
        let modes = self.exact.motions.iter().zip(self.shape(watched));
        let errors = modes
            .filter(|(motion, _)| motion.rate > 0.0)
            .map(|(motion, weight)| {
                let bend = weight * motion.first_acceleration() * (-motion.rate * elapsed).exp();
                let exponent = motion.rate * width;
                let share = (exponent.powi(4) / 384.0).min(1.0 + 0.25 * exponent);
                bend.abs() * share / (motion.rate * motion.rate)
            });
        errors.sum()
    }

    /// Walks through the span in pieces, each either inside the band or as good as a cubic.
    #[inline(never)]
    fn search(&self, watched: usize, [low, high]: [f64; 2], visit: &mut dyn FnMut(f64, f64)) {
        let (length, origin) = (self.length(), self.times()[0]);
        let (mut elapsed, mut width) = (0.0, length);
        let mut start = self.probe(watched, 0.0);
        for _ in 0..MOST_PIECES {
            let ends_span = width >= length - elapsed;
            width = width.min(length - elapsed);
            let end = self.probe(watched, elapsed + width);
            let curve = Cubic::hermite([start.0, end.0], [start.1 * width, end.1 * width]);
            let error = self.cubic_error(watched, elapsed, width);
            let mut shares = curve.turning_points().chain([0.0, 1.0]);
            let inside =
                shares.all(|share| (low + error..=high - error).contains(&curve.at(share)));
            if !inside && error > PRECISION && width > 1e-15 * elapsed {
                width *= 0.5;
                continue;
            }
            for share in curve.turning_points().filter(|_| !inside) {
                visit(origin + elapsed + share * width, curve.at(share));
            }
            if ends_span {
                return;
            }
            (elapsed, start) = (elapsed + width, end);
            if !inside && (start.1 * width).abs() <= 100.0 * PRECISION {
                visit(origin + elapsed, start.0);
            }
            width *= if inside || error < PRECISION / 16.0 {
                2.0
            } else {
                1.0
            };
        }
    }
}

impl Span for ModalSpan<'_, '_> {
    #[inline]
    fn times(&self) -> [f64; 2] {
        self.exact
            .times
            .map(|time| time - self.exact.timeline.window.start)
    }

    fn is_last(&self) -> bool {
        self.exact.times[1] >= self.exact.timeline.window.end
    }

    #[inline]
    fn ends(&self, watched: usize) -> [f64; 2] {
        let modes = self.exact.motions.iter().zip(&self.exact.amplitudes);
        let terms = modes.zip(self.shape(watched));
        terms.fold(self.direct(watched), |[a, b], ((motion, last), weight)| {
            [a + weight * motion.start, b + weight * last]
        })
    }

    fn temperature(&self, watched: usize, time: f64) -> f64 {
        let [start, end] = self.times();
        if time <= start || time >= end {
            return self.ends(watched)[usize::from(time > start)];
        }
        self.probe(watched, time - start).0
    }

    #[inline]
    fn turning_points(&self, watched: usize, band: [f64; 2], visit: &mut dyn FnMut(f64, f64)) {
        let [first, last] = self.ends(watched);
        let chord_errors = self.shape(watched).iter().zip(&self.probes.chord_errors);
        let chord_error = chord_errors.fold(-PRECISION, |sum, (weight, chord_error)| {
            sum + weight.abs() * chord_error
        });
        let inside = |value: f64| value - chord_error >= band[0] && value + chord_error <= band[1];
        if !((inside(first) && inside(last)) || chord_error <= 0.0 || self.is_monotonic(watched)) {
            self.search(watched, band, visit);
        }
    }

    fn opening(&mut self) -> Option<Moment<'_, '_>> {
        let exact = self.exact;
        exact.has_jumped.then_some(())?;
        self.system.set_time(exact.times[0]);
        exact.place(
            self.system,
            |mode| exact.motions[mode].start,
            &exact.values[0],
        );
        Some(Moment::new(self.system))
    }

    fn moment(&mut self) -> Moment<'_, '_> {
        let exact = self.exact;
        self.system.set_time(exact.times[1]);
        exact.place(self.system, |mode| exact.amplitudes[mode], &exact.values[1]);
        Moment::new(self.system)
    }
}
