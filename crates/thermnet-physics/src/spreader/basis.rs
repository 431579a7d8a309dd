//! The time scales that a plate's stored heat resolves, and the nodes that its fields are combined into.

use std::f64::consts::FRAC_1_SQRT_2;

use nalgebra::{DMatrix, DVector};

/// From one shift to the next. A step response is then within about 1 %, and at the coarsest ratio 5 %.
const RATIO: f64 = 8.0;
const COARSEST_RATIO: f64 = 30.0;
/// Closer shifts give fields that are nearly the same.
const FINEST_RATIO: f64 = 3.0;
/// A field is left out if the others hold all but this share of its square.
const REDUNDANT: f64 = 1e-3;

/// Values of the Laplace variable over the diffusivity, 1/m².
pub(super) struct ShiftRange {
    pub slowest: f64,
    /// What the run must resolve.
    pub needed: f64,
    /// What is resolved if there is room; no less than `needed`.
    pub wanted: f64,
}

impl ShiftRange {
    /// `stated` many or as many as it takes, but at most `most`, fastest first; and whether they are too few.
    pub fn shifts(&self, stated: Option<usize>, most: usize) -> (Vec<f64>, bool) {
        let enough = (self.wanted / self.slowest).log(RATIO).ceil().max(0.0) + 1.0;
        let count = stated.unwrap_or(enough as usize).min(most);
        let steps = (count as f64 - 1.0).max(0.5);
        let ratio = if count as f64 >= enough {
            RATIO.powf((enough - 1.0) / steps).max(FINEST_RATIO)
        } else {
            (self.needed / self.slowest).powf(steps.recip()).max(RATIO)
        };
        let shifts = (0..count as i32).rev();
        let shifts = shifts.map(|step| self.slowest * ratio.powi(step));
        (shifts.collect(), ratio > COARSEST_RATIO)
    }
}

/// Orthogonal combinations of fields, which share out the volume as nodes do.
pub(super) struct Nodes {
    /// A row for each node, with the weight of each field. Its combination integrates to 1.
    pub weights: DMatrix<f64>,
    pub volumes: DVector<f64>,
}

impl Nodes {
    /// From the fields' Gram matrix and their greatest values. The last field is 1 everywhere.
    ///
    /// Gram–Schmidt from the fastest field on leaves shells around each source, so that a node's
    /// temperature is near that of the metal which it stands for.
    pub fn of(gram: &DMatrix<f64>, peaks: &[f64]) -> Self {
        let uniform = gram.nrows() - 1;
        let mut basis: Vec<DVector<f64>> = Vec::new();
        for field in 0..uniform {
            basis.extend(orthonormal(gram, &basis, field));
        }
        // The uniform field must be in the span, or some capacity would be lost.
        loop {
            if let Some(rest) = orthonormal(gram, &basis, uniform) {
                basis.push(rest);
                break;
            }
            if basis.pop().is_none() {
                basis.push(DVector::from_element(uniform + 1, f64::NAN));
                break;
            }
        }
        let mut columns = DMatrix::from_columns(&basis);
        let overlaps = gram * &columns;
        let mut roots = overlaps.row(uniform).transpose();
        // A combination that integrates to nearly nothing would be a node of wild temperature.
        // It is rotated against the largest, until no field takes it past that field's own peak.
        let largest = roots.iamax();
        for node in (0..roots.len()).filter(|&node| node != largest) {
            let overlaps = overlaps.column(node);
            let needs = (overlaps.iter().zip(peaks)).map(|(overlap, peak)| overlap.abs() / peak);
            let both = roots[node].hypot(roots[largest]);
            let least = needs.fold(0.0, f64::max).min(both * FRAC_1_SQRT_2);
            if roots[node].abs() < least {
                let angle = (least / both).asin();
                let (sin, cos) = (angle - roots[node].atan2(roots[largest])).sin_cos();
                let [own, other] = [node, largest].map(|index| columns.column(index).into_owned());
                columns.set_column(node, &(&own * cos + &other * sin));
                columns.set_column(largest, &(other * cos - own * sin));
                (roots[node], roots[largest]) = (least, both * angle.cos());
            }
        }
        for (mut column, root) in columns.column_iter_mut().zip(&roots) {
            column /= *root;
        }
        Self {
            weights: columns.transpose(),
            volumes: roots.map(|root| root * root),
        }
    }
}

/// What of a field lies outside an orthonormal basis, normalised; `None` if it is redundant.
fn orthonormal(gram: &DMatrix<f64>, basis: &[DVector<f64>], field: usize) -> Option<DVector<f64>> {
    let (mut rest, whole) = (DVector::zeros(gram.nrows()), gram[(field, field)]);
    rest[field] = 1.0;
    let mut square = whole;
    for vector in basis {
        let overlap = vector.dot(&gram.column(field));
        rest.axpy(-overlap, vector, 1.0);
        square -= overlap * overlap;
    }
    (square > REDUNDANT * whole).then(|| rest / square.sqrt())
}
