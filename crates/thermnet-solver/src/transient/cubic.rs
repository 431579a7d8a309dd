//! A cubic on the interval from 0 to 1.

/// The coefficients of 1, θ, θ² and θ³.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cubic(pub [f64; 4]);

impl Cubic {
    /// From the values and the slopes at both ends.
    #[inline]
    pub fn hermite([start, end]: [f64; 2], [first, last]: [f64; 2]) -> Self {
        let rise = end - start;
        let square = 3.0 * rise - 2.0 * first - last;
        Self([start, first, square, rise - first - square])
    }

    #[inline]
    pub fn at(&self, share: f64) -> f64 {
        let [a, b, c, d] = self.0;
        a + share * (b + share * (c + share * d))
    }

    #[inline]
    pub fn slope(&self, share: f64) -> f64 {
        let [_, b, c, d] = self.0;
        b + share * (2.0 * c + share * 3.0 * d)
    }

    #[inline]
    pub fn mean(&self) -> f64 {
        let [a, b, c, d] = self.0;
        a + b / 2.0 + c / 3.0 + d / 4.0
    }

    /// The places inside the interval where the slope is zero, in order.
    #[inline]
    pub fn turning_points(&self) -> impl Iterator<Item = f64> + use<> {
        let [_, b, c, d] = self.0;
        // This form of the roots loses no digits when the cubic term vanishes.
        let half = -(c + (c * c - 3.0 * b * d).sqrt().copysign(c));
        let (one, other) = (b / half, half / (3.0 * d));
        let roots = if other < one {
            [other, one]
        } else {
            [one, other]
        };
        roots.into_iter().filter(|&root| root > 0.0 && root < 1.0)
    }
}
