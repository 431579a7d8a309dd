//! Sums of modes within one step: their values, and the search for their inner extremes.
//!
//! The search is by branch and bound. On each piece of the step, every term is a Hermite cubic with a
//! bound on its error, plus a boundary layer if it is too fast for the cubic. The pieces are shared
//! by all outputs.

use std::cell::RefCell;

use super::propagator::{Kernel, Motion, Propagator};
use crate::transient::Cubic;

/// A mode that decays by more than this exponent over a piece is a boundary layer there.
const LAYER_EXPONENT: f64 = 4.0;

/// The bound on a Hermite cubic's slope error, over that on its value: (√3/216)/(1/384).
const SLOPE_ERROR_RATIO: f64 = 3.1;

/// A bound on the depth of the search, which a step of 30 decades does not reach.
const MOST_HALVINGS: u32 = 120;

/// One term's amplitude: `cubic(θ) + excess × kernel(θ)`.
#[derive(Clone, Copy)]
struct Curve {
    start: f64,
    cubic: Cubic,
    excess: f64,
    kernel: Kernel,
}

impl Curve {
    /// `force` is in powers of θ.
    #[inline]
    fn new(start: f64, force: [f64; 4], length: f64, kernel: Kernel) -> Self {
        let [a, b, c, d] = force.map(|coefficient| coefficient * length);
        let (x, inverse) = (kernel.exponent, kernel.inverse);
        let (cubic, excess) = if kernel.is_algebraic() {
            (force, 0.0)
        } else if kernel.is_slow() {
            let first = a - x * start;
            let second = b - x * first;
            let third = 2.0 * c - x * second;
            let taylor = [start, first, 0.5 * second, third * (1.0 / 6.0)];
            (taylor, 6.0 * d - x * third)
        } else {
            let cube = d * inverse;
            let square = (c - 3.0 * cube) * inverse;
            let slope = (b - 2.0 * square) * inverse;
            let level = (a - slope) * inverse;
            ([level, slope, square, cube], start - level)
        };
        Self {
            start,
            cubic: Cubic(cubic),
            excess,
            kernel,
        }
    }

    #[inline]
    fn at(&self, share: f64) -> f64 {
        let exponent = self.kernel.exponent * share;
        if self.kernel.is_slow() || self.kernel.is_algebraic() || exponent.abs() > 0.01 {
            return self.cubic.at(share) + self.excess * self.kernel.at(share)[0];
        }
        // Counted from the start, so that an early rise keeps all its digits.
        let [_, b, c, d] = self.cubic.0;
        self.start + (Cubic([0.0, b, c, d]).at(share) + self.excess * (-exponent).exp_m1())
    }

    /// The fields of an [`Enclosure`] on a piece, from the kernel at both its ends.
    #[inline]
    fn enclose(&self, start: f64, width: f64, [first, last]: [[f64; 2]; 2]) -> [f64; 6] {
        let (cubic, excess, end) = (&self.cubic, self.excess, start + width);
        let values = [cubic.at(start), cubic.at(end) + excess * last[0]];
        let slopes = [cubic.slope(start) * width, cubic.slope(end) * width];
        let exponent = self.kernel.exponent * width;
        if exponent > LAYER_EXPONENT {
            let (level, layer) = (excess * last[0], excess * (first[0] - last[0]));
            return [
                values[0] + level,
                values[1],
                slopes[0],
                slopes[1],
                layer,
                0.0,
            ];
        }
        let fourth_derivative = match self.kernel.is_slow() {
            true => 1.11 * width.powi(4),
            false => exponent.powi(4) * first[0].max(last[0]),
        };
        [
            values[0] + excess * first[0],
            values[1],
            slopes[0] + excess * first[1] * width,
            slopes[1] + excess * last[1] * width,
            0.0,
            excess * fourth_derivative * (1.0 / 384.0),
        ]
    }
}

/// An output on a piece: a cubic within `error`, plus layers that die away from its start.
#[derive(Clone, Copy, Debug, Default)]
struct Enclosure {
    values: [f64; 2],
    slopes: [f64; 2],
    /// The sums of the layers that start below the cubic, and above it.
    layers: [f64; 2],
    error: f64,
}

impl Enclosure {
    #[inline]
    fn of(offset: f64, weights: &[f64], terms: &[[f64; 6]]) -> Self {
        let mut sums = [0.0; 8];
        for (weight, term) in weights.iter().zip(terms) {
            let [a, b, c, d, layer, error] = term.map(|part| weight * part);
            let parts = [a, b, c, d, layer, error, layer.abs(), error.abs()];
            sums = std::array::from_fn(|place| sums[place] + parts[place]);
        }
        let [first, last, a, b, layer, _, layer_size, error] = sums;
        Self {
            values: [offset + first, offset + last],
            slopes: [a, b],
            layers: [0.5 * (layer - layer_size), 0.5 * (layer + layer_size)],
            error,
        }
    }

    #[inline]
    fn ends(&self) -> [f64; 2] {
        let [first, last] = self.values;
        [first + self.layers[0] + self.layers[1], last]
    }

    /// By the convex hull of the cubic's Bézier points.
    #[inline]
    fn is_inside(&self, [low, high]: [f64; 2]) -> bool {
        let ([first, last], [a, b]) = (self.values, self.slopes);
        let (low, high) = (low - self.layers[0], high - self.layers[1]);
        // The error vanishes at the ends: it is under 4/3 of what this margin adds to the cubic.
        let margin = 1.34 * self.error;
        let holds = |value: f64, margin: f64| (value - margin >= low) & (value + margin <= high);
        holds(first, 0.0)
            & holds(last, 0.0)
            & holds(first + a * (1.0 / 3.0), margin)
            & holds(last - b * (1.0 / 3.0), margin)
    }

    /// Whether it rises, if it goes one way to within `precision`.
    #[inline]
    fn direction(&self, precision: f64) -> Option<bool> {
        let ([first, last], [a, b]) = (self.values, self.slopes);
        let slopes = [a, 3.0 * (last - first) - a - b, b];
        let margin = SLOPE_ERROR_RATIO * self.error - precision;
        if self.layers[1] <= precision && slopes.iter().all(|&slope| slope >= margin) {
            return Some(true);
        }
        let falls = -self.layers[0] <= precision && slopes.iter().all(|&slope| -slope >= margin);
        falls.then_some(false)
    }
}

/// The pieces that searches have cut the present step into.
#[derive(Default)]
struct Pieces {
    /// By piece: the first of its two halves, or 0.
    halves: Vec<usize>,
    /// By piece, then by term.
    terms: Vec<[f64; 6]>,
    /// Likewise, the kernel at both ends; empty until the first cut.
    kernels: Vec<[[f64; 2]; 2]>,
}

/// The terms and the outputs over the present step.
#[derive(Default)]
pub(crate) struct Trajectory {
    /// Inner extremes are found to this many kelvin.
    precision: f64,
    curves: Vec<Curve>,
    /// By output, over the whole step.
    enclosures: Vec<Enclosure>,
    pieces: RefCell<Pieces>,
    /// The amplitudes at the share last asked for.
    sample: RefCell<(f64, Vec<f64>)>,
}

impl Trajectory {
    pub fn new(precision: f64) -> Self {
        Self {
            precision,
            ..Self::default()
        }
    }

    /// Starts a step. `powers` turns the coefficients of a force into those of the powers of θ.
    #[inline]
    pub fn set<const N: usize>(
        &mut self,
        propagator: &Propagator<N>,
        motions: &[Motion<N>],
        powers: impl Fn([f64; N]) -> [f64; 4],
        outputs: &OutputWeights,
    ) {
        let curve = |(motion, &kernel): (&Motion<N>, &Kernel)| {
            Curve::new(
                motion.start,
                powers(motion.force),
                propagator.length,
                kernel,
            )
        };
        self.curves.clear();
        (self.curves).extend(motions.iter().zip(&propagator.kernels).map(curve));
        let pieces = self.pieces.get_mut();
        pieces.kernels.clear();
        pieces.terms.clear();
        let whole = |curve: &Curve| curve.enclose(0.0, 1.0, whole_step(&curve.kernel));
        pieces.terms.extend(self.curves.iter().map(whole));
        let enclose =
            |output| Enclosure::of(outputs.offsets[output], outputs.of(output), &pieces.terms);
        self.enclosures.clear();
        (self.enclosures).extend((0..outputs.offsets.len()).map(enclose));
        self.sample.get_mut().0 = f64::NAN;
    }

    /// An output just after the start and just before the end.
    #[inline]
    pub fn ends(&self, output: usize) -> [f64; 2] {
        self.enclosures[output].ends()
    }

    /// Shows `visit` every term's amplitude at a share of the step.
    pub fn with_amplitudes<T>(&self, share: f64, visit: impl FnOnce(&[f64]) -> T) -> T {
        let (known, amplitudes) = &mut *self.sample.borrow_mut();
        if *known != share {
            amplitudes.clear();
            amplitudes.extend(self.curves.iter().map(|curve| curve.at(share)));
            *known = share;
        }
        visit(amplitudes)
    }

    /// Visits, in order, shares and values that include every inner extreme outside `band`.
    #[inline]
    pub fn turning_points(
        &self,
        outputs: &OutputWeights,
        output: usize,
        band: [f64; 2],
        visit: &mut dyn FnMut(f64, f64),
    ) {
        let whole = &self.enclosures[output];
        if whole.is_inside(band) || whole.direction(self.precision).is_some() {
            return;
        }
        let mut search = Search {
            trajectory: self,
            offset: outputs.offsets[output],
            weights: outputs.of(output),
            band,
            visit,
            heading: Heading::Inside,
        };
        search.walk(0, whole, [0.0, 1.0], MOST_HALVINGS);
    }

    /// The first of a piece's halves.
    fn halve(&self, piece: usize, [start, width]: [f64; 2]) -> usize {
        let (pieces, count) = (&mut *self.pieces.borrow_mut(), self.curves.len());
        if pieces.kernels.is_empty() {
            let whole = self.curves.iter().map(|curve| whole_step(&curve.kernel));
            pieces.kernels.extend(whole);
            pieces.halves.clear();
            pieces.halves.push(0);
        }
        if pieces.halves[piece] == 0 {
            let (first, half) = (pieces.halves.len(), 0.5 * width);
            pieces.halves[piece] = first;
            pieces.halves.extend([0, 0]);
            pieces.kernels.resize((first + 2) * count, [[0.0; 2]; 2]);
            pieces.terms.resize((first + 2) * count, [0.0; 6]);
            for (term, curve) in self.curves.iter().enumerate() {
                let [before, after] = pieces.kernels[piece * count + term];
                let middle = curve.kernel.at(start + half);
                let (left, right) = (first * count + term, (first + 1) * count + term);
                (pieces.kernels[left], pieces.kernels[right]) = ([before, middle], [middle, after]);
                pieces.terms[left] = curve.enclose(start, half, [before, middle]);
                pieces.terms[right] = curve.enclose(start + half, half, [middle, after]);
            }
        }
        pieces.halves[piece]
    }
}

#[inline]
fn whole_step(kernel: &Kernel) -> [[f64; 2]; 2] {
    match kernel.is_slow() || kernel.is_algebraic() {
        true => [[0.0; 2], kernel.end],
        false => [[1.0, -kernel.exponent], kernel.end],
    }
}

/// Outputs as sums over the terms.
#[derive(Default)]
pub(crate) struct OutputWeights {
    pub term_count: usize,
    /// By output, then by term.
    pub weights: Vec<f64>,
    pub offsets: Vec<f64>,
}

impl OutputWeights {
    #[inline]
    fn of(&self, output: usize) -> &[f64] {
        &self.weights[output * self.term_count..][..self.term_count]
    }

    /// The least and the greatest that an output can be, from each term's ends and its sag.
    #[inline]
    pub fn range(&self, output: usize, terms: &[[f64; 3]]) -> [f64; 2] {
        let (mut first, mut last, mut sag) = (0.0, 0.0, 0.0);
        for (weight, term) in self.of(output).iter().zip(terms) {
            first += weight * term[0];
            last += weight * term[1];
            sag += weight.abs() * term[2];
        }
        let [low, high] = if first < last {
            [first, last]
        } else {
            [last, first]
        };
        [
            self.offsets[output] + (low - sag),
            self.offsets[output] + (high + sag),
        ]
    }

    #[inline]
    pub fn value(&self, output: usize, amplitudes: &[f64]) -> f64 {
        let terms = self.of(output).iter().zip(amplitudes);
        self.offsets[output] + terms.map(|(a, b)| a * b).sum::<f64>()
    }
}

/// What an output did at the end of the last piece.
#[derive(Clone, Copy, PartialEq)]
enum Heading {
    Inside,
    Rising(bool),
    Unknown,
}

struct Search<'a> {
    trajectory: &'a Trajectory,
    offset: f64,
    weights: &'a [f64],
    band: [f64; 2],
    visit: &'a mut dyn FnMut(f64, f64),
    heading: Heading,
}

impl Search<'_> {
    #[inline(never)]
    fn walk(&mut self, piece: usize, found: &Enclosure, [start, width]: [f64; 2], halvings: u32) {
        let precision = self.trajectory.precision;
        if found.is_inside(self.band) {
            self.heading = Heading::Inside;
            return;
        }
        let direction = found.direction(precision);
        let is_rough = found.error + found.layers[1] - found.layers[0] > precision;
        if direction.is_none() && is_rough && halvings > 0 && width > 1e-15 * start {
            let (first, half) = (self.trajectory.halve(piece, [start, width]), 0.5 * width);
            for (piece, start) in [(first, start), (first + 1, start + half)] {
                let found = {
                    let terms = &self.trajectory.pieces.borrow().terms;
                    let terms = &terms[piece * self.weights.len()..];
                    Enclosure::of(self.offset, self.weights, terms)
                };
                self.walk(piece, &found, [start, half], halvings - 1);
            }
            return;
        }
        let heading = direction.map_or(Heading::Unknown, Heading::Rising);
        if self.heading != Heading::Inside && (heading != self.heading || direction.is_none()) {
            (self.visit)(start, found.ends()[0]);
        }
        self.heading = heading;
        let curve = Cubic::hermite(found.values, found.slopes);
        for share in curve.turning_points().filter(|_| direction.is_none()) {
            (self.visit)(start + share * width, curve.at(share));
        }
    }
}
