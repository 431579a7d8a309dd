//! The exact motion of modes over a step, under forces that are polynomials in time.
//!
//! A share θ of a step runs from 0 to 1. A term with an infinite rate is algebraic: its amplitude is
//! its force.

/// Below this exponent the closed forms cancel, and series take their place.
const SERIES_EXPONENT: f64 = 0.5;

/// One term over one step: its amplitude at the start, and the `N` coefficients of its force.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Motion<const N: usize> {
    pub start: f64,
    pub force: [f64; N],
}

impl<const N: usize> Motion<N> {
    pub const REST: Self = Self {
        start: 0.0,
        force: [0.0; N],
    };

    #[inline]
    pub fn at(&self, weights: &Weights<N>) -> f64 {
        let terms = self.force.iter().zip(&weights.force);
        terms.fold(self.start * weights.start, |sum, (a, b)| sum + a * b)
    }
}

/// What turns a [`Motion`] into an amplitude, or into its integral.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Weights<const N: usize> {
    start: f64,
    force: [f64; N],
}

/// `e^(−x)`, and `∫ e^(−x(1 − s)) sᵖ ds` over 0 to 1 for each power p: the φ functions, times p!.
fn moments(exponent: f64) -> (f64, [f64; 5]) {
    let mut moments = [0.0; 5];
    if exponent.abs() < SERIES_EXPONENT {
        let series = (6..=16).rev().map(|term| 1.0 / f64::from(term));
        moments[4] = 0.2 * series.fold(1.0, |sum, inverse| 1.0 - exponent * inverse * sum);
        for power in (1..5).rev() {
            moments[power - 1] = (1.0 - exponent * moments[power]) * (1.0 / power as f64);
        }
        return (1.0 - exponent * moments[0], moments);
    }
    let (left, inverse) = (decayed(exponent), exponent.recip());
    moments[0] = (1.0 - left) * inverse;
    for power in 1..5 {
        moments[power] = (1.0 - power as f64 * moments[power - 1]) * inverse;
    }
    (left, moments)
}

#[inline]
fn decayed(exponent: f64) -> f64 {
    if exponent < 50.0 {
        (-exponent).exp()
    } else {
        0.0
    }
}

/// The part of a term's amplitude that no cubic in θ can follow: `e^(−xθ)`. For a slow mode that would
/// cancel against the cubic, so it is what is left of the exponential after four terms, over x⁴.
#[derive(Clone, Copy, Debug)]
pub(super) struct Kernel {
    /// x: the rate times the length of the step.
    pub exponent: f64,
    pub inverse: f64,
    /// The value and the slope at the end of the step.
    pub end: [f64; 2],
    sag_share: f64,
}

impl Kernel {
    fn new(exponent: f64) -> Self {
        let kernel = Self {
            exponent,
            inverse: exponent.recip(),
            end: [0.0; 2],
            sag_share: exponent.powi(-2).min(0.125) * decayed(exponent.min(0.0)),
        };
        Self {
            end: kernel.at(1.0),
            ..kernel
        }
    }

    /// A bound on how far the term strays from its chord, under a force that is a straight line.
    #[inline]
    pub fn sag(&self, motion: &Motion<2>, length: f64) -> f64 {
        let ([level, slope], exponent) = (motion.force, self.exponent);
        let curvature = length * slope - exponent * (length * level - exponent * motion.start);
        curvature.abs() * self.sag_share
    }

    #[inline]
    pub fn is_algebraic(&self) -> bool {
        self.exponent == f64::INFINITY
    }

    #[inline]
    pub fn is_slow(&self) -> bool {
        self.exponent.abs() < 0.1
    }

    /// Its value and its slope.
    #[inline]
    pub fn at(&self, share: f64) -> [f64; 2] {
        if self.is_algebraic() {
            return [0.0; 2];
        }
        let exponent = self.exponent * share;
        if !self.is_slow() {
            let value = decayed(exponent);
            return [value, -self.exponent * value];
        }
        let series = (5..=11).rev().map(|term| 1.0 / f64::from(term));
        let fourth = series.fold(1.0, |sum, inverse| 1.0 - exponent * inverse * sum) / 24.0;
        let cube = share * share * share;
        [
            cube * share * fourth,
            cube * (1.0 / 6.0 - exponent * fourth),
        ]
    }
}

/// The weights of every term, for one length of step.
#[derive(Default)]
pub(crate) struct Propagator<const N: usize> {
    pub length: f64,
    /// For each share of the step that was asked for.
    pub stages: Vec<Vec<Weights<N>>>,
    /// For the integral over the step.
    pub integrals: Vec<Weights<N>>,
    pub(super) kernels: Vec<Kernel>,
}

impl<const N: usize> Propagator<N> {
    /// Even samples differ in length by the rounding of their times.
    #[inline]
    pub fn fits(&self, [start, end]: [f64; 2]) -> bool {
        let (length, miss) = (end - start, (self.length - (end - start)).abs());
        miss <= 1e-9 * length || (miss <= 2.0 * f64::EPSILON * end && miss <= 1e-7 * length)
    }
}

/// The propagators of the last few lengths of step, the present one first.
pub(crate) struct Propagators<const N: usize> {
    shares: &'static [f64],
    /// The polynomial that each coefficient of a force multiplies, in powers of θ.
    basis: [[f64; N]; N],
    kept: Vec<Propagator<N>>,
    capacity: usize,
}

impl<const N: usize> Propagators<N> {
    /// The last of `shares` is 1.
    pub fn new(shares: &'static [f64], basis: [[f64; N]; N], capacity: usize) -> Self {
        Self {
            shares,
            basis,
            kept: vec![Propagator::default()],
            capacity,
        }
    }

    #[inline]
    pub fn present(&self) -> &Propagator<N> {
        &self.kept[0]
    }

    /// Makes the step between these times the present one.
    #[inline]
    pub fn prepare(&mut self, rates: &[f64], [start, end]: [f64; 2]) {
        match self.kept.iter().position(|known| known.fits([start, end])) {
            Some(0) => {}
            Some(place) => self.kept[..=place].rotate_right(1),
            None => self.add(rates, end - start),
        }
    }

    fn add(&mut self, rates: &[f64], length: f64) {
        if self.kept.len() < self.capacity {
            self.kept.push(Propagator::default());
        }
        self.kept.rotate_right(1);
        let (basis, added) = (&self.basis, &mut self.kept[0]);
        let weights = |start: f64, of_power: &dyn Fn(usize) -> f64| {
            let of_powers: [f64; N] = std::array::from_fn(of_power);
            let force = basis.map(|row| row.iter().zip(&of_powers).map(|(a, b)| a * b).sum());
            Weights { start, force }
        };
        added.length = length;
        added.stages.resize_with(self.shares.len(), Vec::new);
        added.stages.iter_mut().for_each(Vec::clear);
        added.integrals.clear();
        added.kernels.clear();
        for &rate in rates {
            // The response to each power of θ over the whole step, and the integral of a free decay.
            let (mut whole, mut free) = ([1.0; 5], 0.0);
            for (stage, &share) in added.stages.iter_mut().zip(self.shares) {
                let mut left = 0.0;
                if rate < f64::INFINITY {
                    (left, whole) = moments(rate * length * share);
                    whole = whole.map(|moment| moment * length * share);
                    free = whole[0];
                }
                stage.push(weights(left, &|power| {
                    whole[power] * share.powi(power as i32)
                }));
            }
            added.integrals.push(weights(free, &|power| {
                length * whole[power + 1] / (power + 1) as f64
            }));
            added.kernels.push(Kernel::new(rate * length));
        }
    }
}
