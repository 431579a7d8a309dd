//! The modes of a linear network, each rate to full relative precision.
//!
//! An ordinary eigensolver's error is a share of the fastest rate, which can exceed the slowest.
//! Jacobi rotations on the columns of an accurate factor have no such floor.

use std::sync::Arc;

use nalgebra::{DMatrix, DVector};

use super::elimination::{Mesh, Pivot, solve, substitute_back};
use crate::network::Node;
use crate::system::{Level, System};
use crate::transient::Storage;

const MOST_SWEEPS: usize = 40;

/// Each amplitude obeys `d/dt = shape · powers − rate × amplitude`.
#[derive(Debug)]
pub(crate) struct Modes {
    pub rates: Vec<f64>,
    /// A column for each mode, a row for each unknown; orthonormal in the capacities.
    pub shapes: DMatrix<f64>,
    /// The removal of the nodes that have no capacity.
    massless: Vec<Pivot>,
    mesh: Mesh,
}

/// The last modes found. A study that varies only loads needs no others.
pub(crate) type ModeCache = Option<Arc<Modes>>;

impl Modes {
    /// `None` unless the network is linear, with constant links and capacities alone.
    pub fn of(system: &System, storage: &Storage, cache: &mut ModeCache) -> Option<Arc<Self>> {
        let mesh = mesh_of(system, storage)?;
        if cache.as_ref().is_none_or(|modes| modes.mesh != mesh) {
            *cache = Self::find(mesh).map(Arc::new);
        }
        cache.clone()
    }

    fn find(mesh: Mesh) -> Option<Self> {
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
        let shapes = DMatrix::from_fn(size, columns.len(), |row, mode| columns[mode][row]);
        let finite = shapes.iter().chain(&rates).all(|value| value.is_finite());
        finite.then_some(Self {
            rates,
            shapes,
            massless: pivots,
            mesh,
        })
    }

    /// The temperatures that `powers` cause at once, in the nodes that have no capacity.
    pub fn immediate(&self, powers: DVector<f64>) -> DVector<f64> {
        solve(&self.massless, powers)
    }
}

/// Visits every link with its conductance; `None` if there is a path of any other kind.
pub(super) fn visit_links(system: &System, mut visit: impl FnMut([Node; 2], f64)) -> Option<()> {
    for transfer in &system.network.transfers {
        let constant = system.level(transfer.conductance) == Level::Constant;
        (constant && transfer.is_link()).then_some(())?;
        visit(
            [transfer.hot, transfer.cold],
            system.point.value(transfer.conductance),
        );
    }
    for link in &system.network.links {
        visit([link.from, link.to], link.conductance);
    }
    Some(())
}

fn mesh_of(system: &System, storage: &Storage) -> Option<Mesh> {
    (system.linear && storage.is_constant()).then_some(())?;
    let size = system.layout.size();
    let (mut between, mut grounding) = (DMatrix::zeros(size, size), DVector::zeros(size));
    visit_links(system, |ends, conductance| {
        match ends.map(|end| system.layout.unknown(end)) {
            [Some(a), Some(b)] if a != b => {
                between[(a, b)] += conductance;
                between[(b, a)] += conductance;
            }
            [Some(row), None] | [None, Some(row)] => grounding[row] += conductance,
            _ => {}
        }
    })?;
    Some(Mesh {
        between,
        grounding,
        capacities: storage.capacities.clone(),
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
