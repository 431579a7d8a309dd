//! The modes of a linear network, each rate to full relative precision.
//!
//! An ordinary eigensolver's error is a share of the fastest rate, which can exceed the slowest.
//! Jacobi rotations on the columns of an accurate factor have no such floor.

use std::sync::Arc;

use nalgebra::{DMatrix, DVector};

use super::elimination::{Mesh, Pivot, substitute_back};
use super::linear_part::LinearPart;
use crate::reduction::{Branch, Modes};

const MOST_SWEEPS: usize = 40;

/// Past this many unknowns, finding the modes takes seconds.
pub(crate) const GREATEST_SIZE: usize = 600;

/// The last modes found. A study that varies only loads needs no others.
#[derive(Debug, Default)]
pub(crate) struct ModeCache(Option<(Mesh, Arc<Modes>)>);

impl ModeCache {
    /// `None` if the network is singular or unstable.
    pub fn modes(&mut self, part: &LinearPart) -> Option<Arc<Modes>> {
        let mesh = Mesh::new(&part.branches, &part.capacities);
        if self.0.as_ref().is_none_or(|(known, _)| *known != mesh) {
            self.0 = find(&mesh).map(|modes| (mesh, Arc::new(modes)));
        }
        self.0.as_ref().map(|(_, modes)| Arc::clone(modes))
    }
}

/// The modes with more branches added. `None` if one grows faster than `growth_rate`.
pub(crate) fn dense_modes(part: &LinearPart, added: &[Branch], growth_rate: f64) -> Option<Modes> {
    let mut mesh = Mesh::new(part.branches.iter().chain(added), &part.capacities);
    mesh.grounding += DVector::from_column_slice(&part.capacities) * growth_rate;
    let mut modes = find(&mesh)?;
    modes.rates.iter_mut().for_each(|rate| *rate -= growth_rate);
    Some(modes)
}

fn find(mesh: &Mesh) -> Option<Modes> {
    let mut pivots = mesh.eliminate()?;
    let massive = pivots.split_off(mesh.capacities.iter().filter(|&&each| each == 0.0).count());
    let scale = |capacity: &f64| {
        if *capacity == 0.0 {
            0.0
        } else {
            capacity.sqrt().recip()
        }
    };
    let size = mesh.capacities.len();
    let scales = DVector::from_iterator(size, mesh.capacities.iter().map(scale));
    let decaying = massive
        .iter()
        .filter(|pivot| pivot.total > 0.0)
        .map(|pivot| {
            let mut column = -&pivot.shares;
            column[pivot.row] = 1.0;
            column.component_mul(&scales) * pivot.total.sqrt()
        });
    let mut columns: Vec<DVector<f64>> = decaying.collect();
    orthogonalise(&mut columns)?;
    let mut rates: Vec<f64> = columns.iter().map(|column| column.norm_squared()).collect();
    for column in &mut columns {
        *column = column.normalize().component_mul(&scales);
    }
    // A group that nothing grounds has a mode that never decays: all of it warming alike.
    for pivot in massive.iter().filter(|pivot| pivot.total == 0.0) {
        let mut column = DVector::zeros(size);
        column[pivot.row] = 1.0;
        substitute_back(&massive, &mut column);
        let held = column
            .iter()
            .zip(&mesh.capacities)
            .map(|(part, each)| part * part * each);
        columns.push(&column / held.sum::<f64>().sqrt());
        rates.push(0.0);
    }
    columns
        .iter_mut()
        .for_each(|column| substitute_back(&pivots, column));
    let unit_response = |pivot: &Pivot| {
        let mut column = DVector::zeros(size);
        column[pivot.row] = 1.0;
        substitute_back(&pivots, &mut column);
        column
    };
    let algebraic: Vec<DVector<f64>> = pivots.iter().map(unit_response).collect();
    let matrix = |columns: &[DVector<f64>]| {
        DMatrix::from_fn(size, columns.len(), |row, mode| columns[mode][row])
    };
    let shapes = matrix(&columns);
    let finite = shapes.iter().chain(&rates).all(|value| value.is_finite());
    finite.then(|| Modes {
        rates,
        shapes,
        algebraic_shapes: matrix(&algebraic),
        resistances: pivots.iter().map(|pivot| pivot.total.recip()).collect(),
    })
}

/// Rotates pairs of columns until all are at right angles. `None` if they will not settle.
fn orthogonalise(columns: &mut [DVector<f64>]) -> Option<()> {
    for _ in 0..MOST_SWEEPS {
        let mut squares: Vec<f64> = columns.iter().map(|column| column.norm_squared()).collect();
        let mut settled = true;
        for second in 1..columns.len() {
            let (earlier, [b, ..]) = columns.split_at_mut(second) else {
                continue;
            };
            for (first, a) in earlier.iter_mut().enumerate() {
                let product = a.dot(b);
                let cosine = product.abs() / (squares[first] * squares[second]).sqrt();
                if cosine > 1e-16 {
                    // Convergence is quadratic, so a sweep of small rotations is the last.
                    settled &= cosine < 1e-13;
                    let ratio = (squares[second] - squares[first]) / (2.0 * product);
                    let tangent = ratio.signum() / (ratio.abs() + ratio.hypot(1.0));
                    rotate(a.as_mut_slice(), b.as_mut_slice(), tangent);
                    (squares[first], squares[second]) = (a.norm_squared(), b.norm_squared());
                }
            }
        }
        if settled {
            return Some(());
        }
    }
    None
}

fn rotate(first: &mut [f64], second: &mut [f64], tangent: f64) {
    let cosine = tangent.hypot(1.0).recip();
    let sine = cosine * tangent;
    for (a, b) in first.iter_mut().zip(second) {
        (*a, *b) = (cosine * *a - sine * *b, sine * *a + cosine * *b);
    }
}
