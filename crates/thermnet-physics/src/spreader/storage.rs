//! Heat stored in a plate and its fins, as a small symmetric network that leaves the steady answer exact.
//!
//! It is a rational Krylov reduction of the exact solution. The fields are the plate's responses to each
//! source at a few real values of the Laplace variable, the *shifts*, from a thin skin under the source
//! to the whole plate. They are combined into nodes, each of which draws heat in its own shape and is at
//! the mean temperature weighted by that shape. When none draws any, the sources see just the
//! resistances that they had. All the integrals of fields are divided differences of the impedance.
//!
//! A field is its mean over the plate's area, which is a [`Profile`], plus a lateral part.

use nalgebra::{DMatrix, DVector};

use super::basis::{Nodes, ShiftRange};
use super::profiles::{Fins, Profile, Stack};
use super::{Layout, Slab, lateral_kernel};
use crate::{DualNum, Real, real};

/// The most fields by default, and with `cells` stated: every node is linked to every other.
const MOST_FIELDS: [usize; 2] = [600, 1200];
const FEW_SOURCES: usize = 8;
/// The greatest shift times the least dimension squared, for which the layout's times start early enough.
const FASTEST: f64 = 1e7;
/// On a thin base, some combination of nodes is nearly the fins' mean, and its links would be nearly infinite.
const REGULARISATION: f64 = 1e-5;

/// What a plate's stored heat must follow.
#[derive(Clone, Copy, Debug)]
pub struct Resolution {
    /// √(α·t) along the plate, for the shortest time that matters; infinite if that is not known.
    pub diffusion_length: f64,
    /// How many shifts to take, if stated.
    pub cells: Option<usize>,
    /// Whether what lies beyond the cooled face may change quickly too.
    pub is_driven_from_behind: bool,
}

/// What a plate's stored heat adds to [`Layout::conductances`].
///
/// Its *terminals* are the footprints, the fins' mean if there are fins, the cooled face, then its own nodes.
#[derive(Clone, Debug)]
pub struct Storage {
    /// Each node's share of the volume of the plate and its fins.
    pub shares: Vec<f64>,
    /// The heat into each terminal per kelvin at each, over the conductivity through the plate, m.
    pub shape_factors: DMatrix<f64>,
    /// Per kelvin at each terminal, how far each of the `peaks` lies above the steady field of the footprints' temperatures.
    pub peak_offsets: DMatrix<f64>,
    /// Whether there were too few shifts for the resolution.
    pub is_coarse: bool,
}

struct Field {
    /// The source and the shift, by index, of a field that has a lateral part.
    origin: Option<(usize, usize)>,
    profile: Profile,
    peak: f64,
}

/// The lateral part of the impedance at one shift, for a conductivity of 1.
struct Lateral {
    /// A row for each footprint and then each peak, and a column for each footprint.
    impedance: DMatrix<f64>,
    /// Its derivative by the shift.
    slope: DMatrix<f64>,
}

impl Layout {
    /// `peaks` are points of the heated face. `None` if rounding leaves no passive network.
    pub fn storage(
        &self,
        slab: &Slab,
        fins: Option<Fins>,
        resolution: Resolution,
        peaks: &[[f64; 2]],
    ) -> Option<Storage> {
        let (thickness, conductivity) = slab.stretched();
        let stack = Stack {
            thickness: thickness.re,
            film: slab.h.re / conductivity.re,
            fins,
        };
        let (shifts, is_coarse) = self.shifts(&stack, resolution);
        let laterals = self.laterals(&stack, &shifts, peaks);
        let (steady, laterals) = laterals.split_first()?;
        let fields = self.fields(&stack, &shifts, laterals, resolution);
        let (sources, area) = (self.footprints.len(), self.area());

        let stacked = |pick: fn(&Profile) -> &DVector<f64>| {
            let columns = fields.iter().map(|field| pick(&field.profile).column(0));
            DMatrix::from_columns(&columns.collect::<Vec<_>>())
        };
        let (temperatures, fluxes) = (stacked(|p| &p.temperature), stacked(|p| &p.flux));
        let mut gram = temperatures.tr_mul(&temperatures) / area;
        let mut resistances = fluxes.tr_mul(&fluxes) / area;
        // The ports, which are the footprints and the fins, and then the peaks.
        let mut probes = vec![stack.heated_face_flux(); sources];
        probes.extend(stack.fins_flux());
        let ports = probes.len();
        probes.resize(ports + peaks.len(), stack.heated_face_flux());
        let probes = DMatrix::from_columns(&probes);
        let lateral_rows = || (0..sources).chain(ports..probes.ncols()).enumerate();
        let mut to_ports = probes.tr_mul(&probes.columns(0, ports)) / area;
        for (row, probe) in lateral_rows() {
            (0..sources).for_each(|j| to_ports[(probe, j)] += steady.impedance[(row, j)]);
        }
        // Resistances are those of each field net of its own source, which `own_source` adds back.
        let mut to_fields = probes.tr_mul(&fluxes) / area;
        let mut own_source = DMatrix::zeros(ports, fields.len());
        let origins = || (fields.iter().enumerate()).filter_map(|(a, one)| Some((a, one.origin?)));
        for (a, (i, r)) in origins() {
            own_source[(i, a)] = 1.0;
            for (row, probe) in lateral_rows() {
                to_fields[(probe, a)] -= laterals[r].impedance[(row, i)];
            }
            for (b, (j, s)) in origins() {
                let [first, second] = [r, s].map(|shift| laterals[shift].impedance[(i, j)]);
                let difference = match r == s {
                    true => -laterals[r].slope[(i, j)],
                    false => (first - second) / (shifts[s] - shifts[r]),
                };
                gram[(a, b)] += shifts[r] * shifts[s] * difference;
                // Of two equal forms, the one whose terms are small.
                resistances[(a, b)] += match shifts[r] < shifts[s] {
                    true => second - shifts[r] * difference,
                    false => first - shifts[s] * difference,
                };
            }
        }

        let field_peaks: Vec<f64> = fields.iter().map(|field| field.peak).collect();
        let Nodes { weights, volumes } = Nodes::of(&gram, &field_peaks);
        // With the ports held, heat drawn in a field's shape comes from them in these shares.
        let between_ports = to_ports.rows(0, ports).into_owned().cholesky()?;
        let drawn = between_ports.solve(&to_fields.rows(0, ports));
        resistances -= to_fields.rows(0, ports).tr_mul(&drawn);
        let at_peaks =
            to_fields.rows(ports, peaks.len()) - to_ports.rows(ports, peaks.len()) * &drawn;
        let interpolation = &weights * (drawn + own_source).transpose();
        // Each node's excess over the steady field of the ports and the cooled face.
        let count = volumes.len();
        let excess = DMatrix::from_fn(count, ports + 1 + count, |node, terminal| {
            match terminal.checked_sub(ports) {
                None => -interpolation[(node, terminal)],
                Some(0) => interpolation.row(node).sum() - 1.0,
                Some(other) => f64::from(other == node + 1),
            }
        });
        let mut between_nodes = &weights * resistances * weights.transpose();
        between_nodes.set_diagonal(&(between_nodes.diagonal() * (1.0 + REGULARISATION)));
        let released = between_nodes.cholesky()?.solve(&excess);
        let storage = Storage {
            shares: (&volumes / volumes.sum()).data.into(),
            shape_factors: excess.tr_mul(&released) * (conductivity / slab.conductivity).re,
            peak_offsets: at_peaks * weights.transpose() * released,
            is_coarse,
        };
        let is_finite = storage.shape_factors.iter().all(|value| value.is_finite());
        is_finite.then_some(storage)
    }

    /// Whether one footprint covers the face, so that nothing spreads.
    fn is_one_dimensional(&self) -> bool {
        matches!(self.footprints[..], [one] if one.x.size * one.y.size > (1.0 - 1e-9) * self.area())
    }

    fn shifts(&self, stack: &Stack, resolution: Resolution) -> (Vec<f64>, bool) {
        let (height, [width, length]) = (stack.height(), self.size());
        let (least, greatest) = if self.is_one_dimensional() {
            (stack.thickness, height)
        } else {
            let sides = (self.footprints.iter()).flat_map(|one| [one.x.size, one.y.size]);
            let least = sides.fold(stack.thickness, f64::min);
            (least, height.max(width).max(length))
        };
        // Nothing decays more slowly than the lowest mode along the plate, or that through it.
        let through = (height / stack.film + height * height / 2.4).recip();
        let fastest = FASTEST / (least * least);
        let needed = match resolution.diffusion_length {
            f64::INFINITY => 0.0,
            length => (4.0 / (length * length)).min(fastest),
        };
        // A few sources can afford to resolve the least dimension, however slow the run.
        let usual = match (needed > 0.0, self.footprints.len() > FEW_SOURCES) {
            (true, true) => 0.0,
            (true, false) | (false, true) => 5.0,
            (false, false) => 400.0,
        };
        let range = ShiftRange {
            slowest: (10.0 / (greatest * greatest)).max(0.5 * through),
            needed,
            wanted: needed.max(usual / (least * least)),
        };
        let most = MOST_FIELDS[usize::from(resolution.cells.is_some())] / self.footprints.len();
        let (mut shifts, is_coarse) = range.shifts(resolution.cells, most.max(2));
        shifts.retain(|&shift| shift <= 10.0 * fastest);
        (shifts, is_coarse)
    }

    /// When steady, then at each shift.
    fn laterals(&self, stack: &Stack, shifts: &[f64], peaks: &[[f64; 2]]) -> Vec<Lateral> {
        let sources = self.footprints.len();
        let at_peaks: Vec<Vec<f64>> = (peaks.iter())
            .flat_map(|&peak| self.footprints.iter().map(move |source| (peak, source)))
            .map(|(peak, source)| lateral_kernel(self.axes, &peak.into(), source, &self.times))
            .collect();
        let kernel = |i: usize, j: usize| match i.checked_sub(sources) {
            Some(peak) => &at_peaks[peak * sources + j],
            None => &self.lateral_kernels[i.max(j) * (i.max(j) + 1) / 2 + i.min(j)],
        };
        let spreads = f64::from(!self.is_one_dimensional());
        let at = |&shift: &f64| {
            let shift = Real::new(shift, 1.0);
            let mut weights = self.weights(&Slab {
                thickness: real(stack.thickness),
                conductivity: real(1.0),
                in_plane_conductivity: real(1.0),
                h: stack.admittance(shift),
            });
            for (weight, &time) in weights.iter_mut().zip(&self.times) {
                *weight *= (shift * -time).exp() * spreads;
            }
            let both = DMatrix::from_fn(sources + peaks.len(), sources, |i, j| {
                let terms = weights.iter().zip(kernel(i, j));
                terms.map(|(&weight, &part)| weight * part).sum::<Real>()
            });
            Lateral {
                impedance: both.map(|value| value.re),
                slope: both.map(|value| value.eps),
            }
        };
        [0.0].iter().chain(shifts).map(at).collect()
    }

    /// The fastest first, and the uniform one last.
    fn fields(
        &self,
        stack: &Stack,
        shifts: &[f64],
        laterals: &[Lateral],
        resolution: Resolution,
    ) -> Vec<Field> {
        // A field is its profile over the area, as the response to a watt is.
        let one_dimensional = |profile: Profile| Field {
            origin: None,
            profile: Profile {
                temperature: profile.temperature * self.area(),
                flux: profile.flux * self.area(),
            },
            peak: 1.0,
        };
        let mut fields = Vec::new();
        for (index, (&shift, lateral)) in shifts.iter().zip(laterals).enumerate() {
            let across_plate = shift * stack.thickness.powi(2);
            let is_layer_behind = match stack.fins {
                Some(fins) => shift * fins.height.powi(2) > 1.0 && across_plate < 3.0,
                None => resolution.is_driven_from_behind && across_plate > 1.0,
            };
            if is_layer_behind {
                fields.push(one_dimensional(stack.cooled_face_response(shift)));
            }
            let (profile, face) = stack.heated_face_response(shift);
            fields.extend((0..self.footprints.len()).map(|source| Field {
                origin: Some((source, index)),
                profile: profile.clone(),
                peak: face / self.area() + shift * lateral.impedance[(source, source)],
            }));
        }
        fields.push(one_dimensional(stack.uniform()));
        fields
    }
}
