//! Powers of the base units.

use crate::Quantity;
use std::fmt;

/// Exponents count in steps this fine, so that roots and powers such as 0.8 or 1/3 are exact.
const STEPS: i32 = 6000;
const LARGEST_EXPONENT: i32 = 1000 * STEPS;

/// Powers of length, mass, time, temperature and current.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Dimension([i32; 5]);

impl Dimension {
    /// The dimension of a pure number.
    pub const NONE: Self = Self::new(0, 0, 0, 0, 0);
    pub(crate) const KELVIN: Self = Self::new(0, 0, 0, 1, 0);
    pub(crate) const PER_SECOND: Self = Self::new(0, 0, -1, 0, 0);

    /// The dimension with these whole exponents.
    pub const fn new(length: i8, mass: i8, time: i8, temperature: i8, current: i8) -> Self {
        Self([
            length as i32 * STEPS,
            mass as i32 * STEPS,
            time as i32 * STEPS,
            temperature as i32 * STEPS,
            current as i32 * STEPS,
        ])
    }

    /// The dimension of a product; `None` past any sensible exponent.
    pub fn times(self, other: Self) -> Option<Self> {
        let exponents: [i32; 5] = std::array::from_fn(|base| self.0[base] + other.0[base]);
        exponents
            .iter()
            .all(|exponent| exponent.abs() <= LARGEST_EXPONENT)
            .then_some(Self(exponents))
    }

    /// The dimension of a quotient; `None` past any sensible exponent.
    pub fn over(self, other: Self) -> Option<Self> {
        self.times(Self(other.0.map(|exponent| -exponent)))
    }

    /// The dimension of a power; `None` if an exponent would be huge or no simple fraction.
    pub(crate) fn power(self, power: f64) -> Option<Self> {
        let exact = self.0.map(|exponent| f64::from(exponent) * power);
        let fits = |exponent: &f64| {
            exponent.abs() <= f64::from(LARGEST_EXPONENT)
                && (exponent - exponent.round()).abs() < 1e-6
        };
        exact
            .iter()
            .all(fits)
            .then(|| Self(exact.map(|exponent| exponent.round() as i32)))
    }

    /// Whether this is a pure number or a power of length.
    pub fn is_geometric(self) -> bool {
        self.0[1..] == [0; 4]
    }

    /// The factors of the shortest spelling, which may use one derived unit.
    fn factors(self) -> Vec<(&'static str, i32)> {
        let derived = [
            ("", Self::NONE),
            ("W", Quantity::POWER.dimension),
            ("J", Quantity::ENERGY.dimension),
            ("V", Quantity::VOLTAGE.dimension),
            ("ohm", Quantity::ELECTRICAL_RESISTANCE.dimension),
            ("Pa", Quantity::PRESSURE.dimension),
        ];
        let spell = |symbol: &'static str, dimension: Self, sign: i32| {
            let rest = |base: usize| self.0[base] - sign * dimension.0[base];
            let mut factors = vec![
                (symbol, if symbol.is_empty() { 0 } else { sign * STEPS }),
                ("kg", rest(1)),
                ("m", rest(0)),
                ("s", rest(2)),
                ("K", rest(3)),
                ("A", rest(4)),
            ];
            factors.retain(|&(_, exponent)| exponent != 0);
            factors
        };
        derived
            .into_iter()
            .flat_map(|(symbol, dimension)| [1, -1].map(|sign| spell(symbol, dimension, sign)))
            .min_by_key(|factors| {
                // Of two as short, W/m^2 reads better than kg/s^3.
                let has_second = factors.iter().any(|&(symbol, _)| symbol == "s");
                (factors.len(), has_second)
            })
            .unwrap_or_default()
    }
}

/// The SI unit as an engineer writes it, such as `W/(m*K)`; `1` for a pure number.
impl fmt::Display for Dimension {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let factors = self.factors();
        let side = |sign: i32| -> Vec<String> {
            let on_side = factors
                .iter()
                .filter(|(_, exponent)| exponent.signum() == sign);
            on_side
                .map(|&(symbol, exponent)| raised(symbol, exponent.abs()))
                .collect()
        };
        let (above, below) = (side(1), side(-1));
        let above = if above.is_empty() {
            "1".to_owned()
        } else {
            above.join("*")
        };
        match below.as_slice() {
            [] => formatter.write_str(&above),
            [only] => write!(formatter, "{above}/{only}"),
            _ => write!(formatter, "{above}/({})", below.join("*")),
        }
    }
}

fn raised(symbol: &str, exponent: i32) -> String {
    match exponent {
        STEPS => symbol.to_owned(),
        _ if exponent % 3 == 0 => format!("{symbol}^{}", f64::from(exponent) / f64::from(STEPS)),
        _ => {
            let fits =
                |denominator: &i64| i64::from(exponent) * denominator % i64::from(STEPS) == 0;
            let denominator = (1..=i64::from(STEPS)).find(fits).unwrap_or(1);
            let numerator = i64::from(exponent) * denominator / i64::from(STEPS);
            format!("{symbol}^({numerator}/{denominator})")
        }
    }
}
