//! The steady temperature inside a body, from the temperatures of its faces.

use thermnet_lower::material::Conductivity;
use thermnet_lower::{Findings, Lowering, Solved};
use thermnet_physics::conduction::Body;
use thermnet_physics::{Real, Table, real};
use thermnet_solver::{Node, Signal};

use super::body::Geometry;

/// Panels of Simpson's rule for the mean temperature under a table of conductivity.
const MEAN_PANELS: u32 = 400;

/// The signals that determine the profile.
#[derive(Clone)]
pub(crate) struct ProfileSignals {
    geometry: Geometry,
    conductivity: Conductivity,
    /// The sizes, the conductivity's factor, the faces' temperatures, and the mean temperature or else the power.
    signals: [Signal; 7],
    has_mean: bool,
}

/// In the Kirchhoff variable ∫k dT / factor, in which the problem is linear.
struct Profile<'a> {
    body: Body,
    table: Option<&'a Table>,
    near: Real,
    far: Real,
    /// The power generated, over the conductivity's factor.
    generation: Real,
}

impl ProfileSignals {
    pub fn new(
        net: &mut Lowering<'_>,
        geometry: Geometry,
        conductivity: Conductivity,
        faces: [Node; 2],
        mean: Option<Node>,
        power: Option<Signal>,
    ) -> Self {
        let [first, second, third] = geometry.sizes;
        let [near, far] = faces.map(|face| net.temperature(face));
        // Other components may feed the mean node, so its temperature tells the whole power.
        let mean_or_power = mean
            .map(|mean| net.temperature(mean))
            .or(power)
            .unwrap_or(0.0.into());
        let signals = [
            first,
            second,
            third,
            conductivity.factor,
            near,
            far,
            mean_or_power,
        ];
        Self {
            geometry,
            conductivity,
            signals,
            has_mean: mean.is_some(),
        }
    }

    fn profile(
        &self,
        [first, second, third, factor, near, far, mean_or_power]: [Real; 7],
    ) -> Profile<'_> {
        let (body, table) = (
            (self.geometry.body)([first, second, third]),
            self.conductivity.table.as_deref(),
        );
        let potential =
            |temperature| table.map_or(temperature, |table| table.integral(temperature));
        let (near, far) = (potential(near), potential(far));
        let generation = match self.has_mean {
            true => generation_for_mean(body, [near, far], potential(mean_or_power)),
            false => mean_or_power / factor,
        };
        Profile {
            body,
            table,
            near,
            far,
            generation,
        }
    }

    /// The highest temperature in the body.
    pub fn peak(&self, net: &mut Lowering<'_>) -> Signal {
        let this = self.clone();
        net.formula(self.signals, move |values| {
            let profile = this.profile(values);
            profile.temperature(profile.extremes()[1])
        })
    }

    pub fn report(
        &self,
        at: &Solved<'_>,
        findings: &mut Findings,
        [power, mass, volume]: [Option<Signal>; 3],
    ) {
        let profile = self.profile(at.reals(self.signals));
        let start = if self.geometry.is_radial {
            at.value(self.signals[0])
        } else {
            0.0
        };
        let thickness = profile.body.thickness().re;
        let extremes = profile.extremes();
        let [lowest, highest] = extremes.map(|fraction| profile.temperature(fraction).re);
        findings.temperature("max_temperature_c", highest);
        findings.number("max_position_m", start + thickness * extremes[1]);
        findings.temperature("mean_temperature_c", profile.mean());
        for (key, signal) in [("power_w", power), ("mass_kg", mass), ("volume_m3", volume)] {
            signal
                .into_iter()
                .for_each(|signal| findings.number(key, at.value(signal) * at.copies()));
        }
        self.conductivity.check_range(findings, [lowest, highest]);
        findings.profile(
            self.geometry.is_radial,
            [start, start + thickness],
            |fraction| profile.temperature(fraction).re,
        );
    }
}

impl Profile<'_> {
    fn temperature(&self, fraction: f64) -> Real {
        let potential = self.near
            + (self.far - self.near) * self.body.progress(fraction)
            + self.generation * self.body.rise(fraction);
        self.table
            .map_or(potential, |table| table.inverse_integral(potential))
    }

    /// The fractions of the way through at which it is coldest and hottest.
    fn extremes(&self) -> [f64; 2] {
        // No heat crosses the section before which as much is generated as leaves by the near face.
        let leaving = self.body.shape_factor() * (self.far - self.near)
            + self.body.near_share() * self.generation;
        let adiabatic_plane = if self.generation == real(0.0) {
            0.0
        } else {
            self.body
                .fraction_holding((leaving.re / self.generation.re).clamp(0.0, 1.0))
        };
        let mut candidates = [0.0, adiabatic_plane, 1.0];
        candidates.sort_by(|&a, &b| self.temperature(a).re.total_cmp(&self.temperature(b).re));
        [candidates[0], candidates[2]]
    }

    fn mean(&self) -> f64 {
        let body = self.body;
        if self.table.is_none() {
            return (self.far
                + (self.near - self.far) * body.near_share()
                + self.generation * body.mean_rise())
            .re;
        }
        let term = |index: u32| {
            let weight = if index.is_multiple_of(MEAN_PANELS) {
                1.0
            } else {
                f64::from(2 + 2 * (index % 2))
            };
            let fraction = f64::from(index) / f64::from(MEAN_PANELS);
            weight * (body.area(fraction) * self.temperature(fraction)).re
        };
        (0..=MEAN_PANELS).map(term).sum::<f64>() * (body.thickness() / body.volume()).re
            / f64::from(3 * MEAN_PANELS)
    }
}

/// The highest temperature in a body of one conductivity, from those of its faces and its mean.
pub(crate) fn peak_with_mean(body: Body, [near, far]: [Real; 2], mean: Real) -> Real {
    let generation = generation_for_mean(body, [near, far], mean);
    let profile = Profile {
        body,
        table: None,
        near,
        far,
        generation,
    };
    profile.temperature(profile.extremes()[1])
}

fn generation_for_mean(body: Body, [near, far]: [Real; 2], mean: Real) -> Real {
    (mean - far - (near - far) * body.near_share()) / body.mean_rise()
}
