//! An orthotropic body with one temperature at its mean, and the warnings for what that leaves out.
//!
//! Each direction is the exact one-dimensional network from its two faces to the mean, and the
//! directions meet only there (Mellor, Roberts and Turner).

use thermnet_diagnostics::Problem;
use thermnet_expr::significant;
use thermnet_lower::{Findings, Lowering, Solved};
use thermnet_physics::conduction::Body;
use thermnet_physics::math::{greater, magnitude, power};
use thermnet_physics::{DualNum, Real, pairs, real};
use thermnet_solver::{Node, Signal};

use crate::conduction::body_mesh::Geometry;
use crate::conduction::body_profile::peak_with_mean;
use crate::conduction::mean_loss::{self, MeanLoss};

/// In kelvin: how much too hot it may be without a warning.
const OVERSTATEMENT: f64 = 3.0;

#[derive(Clone, Copy)]
pub(crate) struct Direction {
    pub geometry: Geometry,
    pub conductivity: Signal,
    /// Near, then far; `None` where it is insulated.
    pub faces: [Option<Node>; 2],
}

impl Direction {
    /// Straight through `thickness`, over a face of `area`.
    pub fn straight(
        thickness: Signal,
        area: Signal,
        conductivity: Signal,
        faces: [Option<Node>; 2],
    ) -> Self {
        Self {
            geometry: Geometry {
                sizes: [thickness, area, 0.0.into()],
                body: |[thickness, area, _]| Body::wall(thickness, area),
                is_radial: false,
            },
            conductivity,
            faces,
        }
    }

    /// Links the faces to the mean.
    fn lower(self, net: &mut Lowering<'_>, mean: Node) -> PeakRise {
        let (body, [a, b, c]) = (self.geometry.body, self.geometry.sizes);
        let [to_near, to_far, across] = net.formulas(
            [a, b, c, self.conductivity],
            move |[sizes @ .., k]: [Real; 4]| {
                let body = body(sizes);
                let (near, to_mean) = (body.near_share(), body.mean_rise().recip());
                let far = -near + 1.0;
                [
                    near * to_mean,
                    far * to_mean,
                    body.shape_factor() - near * far * to_mean,
                ]
                .map(|shape| shape * k)
            },
        );
        let far = self.faces[1].unwrap_or_else(|| net.node());
        let is_solid = to_near.constant() == Some(0.0);
        let near = self.faces[0].unwrap_or_else(|| if is_solid { far } else { net.node() });
        net.link(mean, near, to_near);
        net.link(mean, far, to_far);
        if near != far {
            net.link(near, far, across);
        }
        let [near, far, mean] = [near, far, mean].map(|node| net.temperature(node));
        let open = self.faces.map(|face| face.is_some());
        let state = [a, b, c, to_near, to_far, near, far, mean];
        let [heat, at_face, inside] = net.formulas(
            state,
            move |[sizes @ .., to_near, to_far, near, far, mean]: [Real; 8]| {
                let heat = to_near * (mean - near) + to_far * (mean - far);
                let faces = [near, far]
                    .into_iter()
                    .zip(open)
                    .filter(|&(_, is_open)| is_open);
                let at_face = faces.map(|(face, _)| face - mean).fold(real(0.0), greater);
                let peak = peak_with_mean(body(sizes), [near, far], mean) - mean;
                [magnitude(heat), at_face, peak - at_face]
            },
        );
        PeakRise {
            heat,
            at_face,
            inside,
        }
    }
}

/// How far one direction's profile rises above the mean.
struct PeakRise {
    /// The size of the heat that it takes from the mean.
    heat: Signal,
    /// As far as its warmer face.
    at_face: Signal,
    /// The rest, were this the only direction.
    inside: Signal,
}

impl PeakRise {
    /// The other directions draw heat all along this one, which flattens its parabola into a fin's profile.
    /// For a share s of the heat, √(s·(2 − s)) is close to the share of the peak that is left.
    fn height(&self, net: &mut Lowering<'_>, total: Signal) -> Signal {
        net.formula(
            [self.heat, total, self.at_face, self.inside],
            |[heat, total, at_face, inside]| {
                let share = heat / (total + 1e-100);
                at_face + inside * power(share * (-share + 2.0), 0.5)
            },
        )
    }
}

pub(crate) struct Lump {
    directions: Vec<(Direction, PeakRise)>,
    pub mean: Node,
    pub peak: Signal,
}

impl Lump {
    pub fn lower(net: &mut Lowering<'_>, directions: &[Direction], mean: Node) -> Self {
        let directions: Vec<_> = directions
            .iter()
            .map(|&each| (each, each.lower(net, mean)))
            .collect();
        let total = net.sum(directions.iter().map(|(_, rise)| rise.heat));
        let mut terms: Vec<_> = directions
            .iter()
            .map(|(_, rise)| rise.height(net, total))
            .collect();
        terms.push(net.temperature(mean));
        Self {
            directions,
            mean,
            peak: net.sum(terms),
        }
    }

    /// `stores_heat` is false in a steady solve.
    pub fn check(
        &self,
        at: &Solved<'_>,
        findings: &mut Findings,
        power: Option<Signal>,
        stores_heat: bool,
    ) {
        let conductances = self.directions.iter().map(|(direction, _)| {
            let body = (direction.geometry.body)(at.reals(direction.geometry.sizes));
            let open = direction.faces.map(|face| face.is_some());
            at.value(direction.conductivity) / mean_loss::mean_rise(body, open).re
        });
        let (resistance, peak) = (conductances.sum::<f64>().recip(), at.value(self.peak));
        let heats: Vec<f64> = self
            .directions
            .iter()
            .map(|(_, rise)| at.value(rise.heat))
            .collect();
        let heat: f64 = heats.iter().sum();
        let too_hot = heat * resistance * (1.0 - sharing_factor(&heats).recip());
        if too_hot > OVERSTATEMENT {
            let message = format!(
                "its directions share the heat but meet only at its mean, which is therefore about {} K too hot",
                significant(too_hot, 2)
            );
            let hint = "the error is on the safe side; a `block` resolves the whole field";
            findings.warn(Problem::coded("shared_directions", message).hint(hint));
        }
        let Some(power) = power else { return };
        let (mean, hint) = (self.mean, "allow that margin, or use a `block`");
        MeanLoss {
            power,
            mean,
            resistance,
        }
        .check(at, findings, peak, hint);
        // While heat is being stored, the middle is flatter than the steady profile.
        let stored_share = 1.0 - heat / at.value(power);
        let at_faces: f64 = self
            .directions
            .iter()
            .map(|(_, rise)| at.value(rise.at_face))
            .sum();
        let too_hot = 0.7 * stored_share * (peak - at.temperature(mean) - at_faces);
        if stores_heat && (0.0..=1.0).contains(&stored_share) && too_hot > OVERSTATEMENT {
            let message = format!(
                "it heats faster than a steady profile can form in it, so its hot spot may be about {} K too hot",
                significant(too_hot, 2)
            );
            let hint = "the error is on the safe side; in a brief overload the hot spot stays near the mean";
            findings.warn(Problem::coded("hot_spot_overstated", message).hint(hint));
        }
    }
}

/// How many times better than their sum the directions conduct together, for the heat that each carries.
/// It is a fit to the exact series for boxes and rods.
fn sharing_factor(heats: &[f64]) -> f64 {
    let total: f64 = heats.iter().sum();
    let of_pair = |(i, j): (usize, usize)| {
        let q = (heats[i] * heats[j]).sqrt() / total;
        q * (0.68 - 0.53 * q)
    };
    let of_all = match heats {
        [a, b, c] => (a * b * c).cbrt() / total,
        _ => 0.0,
    };
    1.0 + pairs(heats.len()).map(of_pair).sum::<f64>() / (1.0 + of_all)
}
