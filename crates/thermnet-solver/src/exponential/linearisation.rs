//! The modes of the network at one tangent, seen from the ports.

use nalgebra::{DMatrix, DVector, DVectorView};

use super::collocation;
use super::remainder::{Remainder, Sample};
use crate::modal::{Expansion, LinearPart, Outputs, Propagators};
use crate::reduction::Modes;
use crate::system::System;

/// What stays the same through a run.
pub(super) struct Splitting {
    pub part: LinearPart,
    pub remainder: Remainder,
    pub outputs: Outputs,
    /// By unknown, the temperatures that rises are counted from.
    pub reference: Vec<f64>,
}

/// Its terms are the modes, the algebraic shapes, and one for each imposed temperature.
pub(super) struct Linearisation {
    pub tangent: Vec<f64>,
    pub mode_count: usize,
    pub expansion: Expansion,
    /// The rise of each port (column) for each term (row).
    ports: DMatrix<f64>,
    /// By term: the force of the constant load, the greatest rise of any port, and the time constant.
    constant_forces: Vec<f64>,
    pub reaches: Vec<f64>,
    pub time_constants: Vec<f64>,
    /// By algebraic shape.
    resistances: Vec<f64>,
    pub propagators: Propagators<4>,
    /// Of each term, over the steps that were recorded.
    pub integrals: Vec<f64>,
}

impl Linearisation {
    pub fn new(system: &System, split: &Splitting, tangent: Vec<f64>, modes: &Modes) -> Self {
        let (part, remainder, layout) = (&split.part, &split.remainder, &system.layout);
        let (algebraic, resistances, algebraic_forces) = forced_shapes(remainder, modes);
        let mut shapes = part.by_unknown(&[&modes.shapes, &algebraic], remainder.imposed.len());
        let (count, first_imposed) = (shapes.ncols(), modes.rates.len() + resistances.len());
        let ports = DMatrix::from_fn(count, remainder.ports.len(), |term, port| match port {
            0 => 0.0,
            _ => shapes[(part.rows[remainder.ports[port]], term)],
        });
        for (follower, &(row, _)) in layout.followers.iter().enumerate() {
            let mut shape = &ports * DVectorView::from(remainder.gradient(&tangent, follower));
            shape[first_imposed + follower] = 1.0;
            shapes.set_row(row, &shape.transpose());
        }
        let mut constant_forces = modes
            .shapes
            .tr_mul(&remainder.constant_load)
            .data
            .as_vec()
            .clone();
        constant_forces.extend(algebraic_forces);
        constant_forces.resize(count, 0.0);
        let mut rates = modes.rates.clone();
        rates.resize(count, f64::INFINITY);
        let moving = |node, _| {
            let place = layout.followers.len() + system.schedule.place_of_moving(layout, node)?;
            Some((first_imposed + place, [remainder.imposed[place].1, 1.0]))
        };
        Self {
            mode_count: modes.rates.len(),
            reaches: ports.row_iter().map(|term| term.amax()).collect(),
            time_constants: modes.rates.iter().map(|rate| rate.abs().recip()).collect(),
            resistances,
            expansion: Expansion::new(
                system,
                rates,
                shapes,
                &split.reference,
                &split.outputs,
                moving,
            ),
            propagators: collocation::propagators(),
            integrals: vec![0.0; count],
            tangent,
            ports,
            constant_forces,
        }
    }

    pub fn term_count(&self) -> usize {
        self.constant_forces.len()
    }

    pub fn first_imposed(&self) -> usize {
        self.mode_count + self.resistances.len()
    }

    #[inline]
    fn port_shapes(&self) -> impl Iterator<Item = &[f64]> {
        (self.ports.as_slice()).chunks_exact(self.term_count().max(1))
    }

    #[inline]
    pub fn port_rises(&self, amplitudes: &[f64], rises: &mut [f64]) {
        for (rise, shape) in rises.iter_mut().zip(self.port_shapes()).skip(1) {
            *rise = dot(shape, amplitudes);
        }
    }

    /// The greatest rise that these amplitudes give any of the first `count` ports.
    #[inline]
    pub fn greatest_rise(&self, amplitudes: &[f64], count: usize) -> f64 {
        let shapes = self.port_shapes().take(count).skip(1);
        shapes.fold(0.0, |most, shape| dot(shape, amplitudes).abs().max(most))
    }

    /// The force on each term, for a sample that the system has just been evaluated at.
    #[inline]
    pub fn forces(&self, system: &System, remainder: &Remainder, at: &Sample, forces: &mut [f64]) {
        forces.copy_from_slice(&self.constant_forces);
        for (load, shape) in at.loads.iter().zip(self.port_shapes()).skip(1) {
            for (force, part) in forces.iter_mut().zip(shape) {
                *force += load * part;
            }
        }
        let (algebraic, imposed) = forces[self.mode_count..].split_at_mut(self.resistances.len());
        for (force, resistance) in algebraic.iter_mut().zip(&self.resistances) {
            *force *= resistance;
        }
        for (place, &(node, reference)) in remainder.imposed.iter().enumerate() {
            let linear = dot(remainder.gradient(&self.tangent, place), &at.rises);
            imposed[place] = system.point.temperatures[node.index()] - reference - linear;
        }
    }

    /// By unknown.
    pub fn rises(&self, amplitudes: &[f64]) -> DVector<f64> {
        &self.expansion.shapes * DVectorView::from(amplitudes)
    }

    /// The amplitudes of the modes (rows) for rises of the unknowns (columns).
    pub fn amplitudes_of(&self, part: &LinearPart, mut rises: DMatrix<f64>) -> DMatrix<f64> {
        let capacities = part.heats(&DVector::from_element(rises.nrows(), 1.0));
        for mut column in rises.column_iter_mut() {
            column.component_mul_assign(&capacities);
        }
        (self.expansion.shapes.columns(0, self.mode_count)).tr_mul(&rises)
    }
}

/// The algebraic shapes, their resistances and their constant forces. Those that no port loads never
/// change, and are joined into one.
fn forced_shapes(remainder: &Remainder, modes: &Modes) -> (DMatrix<f64>, Vec<f64>, Vec<f64>) {
    let shapes = &modes.algebraic_shapes;
    let constant = shapes.tr_mul(&remainder.constant_load);
    let loaded = &remainder.ports[1..remainder.loaded];
    let is_loaded = |&shape: &usize| loaded.iter().any(|&row| shapes[(row, shape)] != 0.0);
    let (kept, joined): (Vec<usize>, Vec<usize>) = (0..shapes.ncols()).partition(is_loaded);
    let mut columns = shapes.select_columns(&kept).insert_column(kept.len(), 0.0);
    for shape in joined {
        let amplitude = modes.resistances[shape] * constant[shape];
        (columns.column_mut(kept.len())).axpy(amplitude, &shapes.column(shape), 1.0);
    }
    let and_one = |values: &[f64]| {
        kept.iter()
            .map(|&shape| values[shape])
            .chain([1.0])
            .collect()
    };
    (
        columns,
        and_one(&modes.resistances),
        and_one(constant.as_slice()),
    )
}

/// In four sums, which the compiler can run side by side.
#[inline]
pub(super) fn dot(first: &[f64], second: &[f64]) -> f64 {
    let ((first, first_rest), (second, second_rest)) =
        (first.as_chunks::<4>(), second.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in first.iter().zip(second) {
        sums = [
            sums[0] + a[0] * b[0],
            sums[1] + a[1] * b[1],
            sums[2] + a[2] * b[2],
            sums[3] + a[3] * b[3],
        ];
    }
    let rest = first_rest.iter().zip(second_rest);
    rest.fold((sums[0] + sums[2]) + (sums[1] + sums[3]), |sum, (a, b)| {
        sum + a * b
    })
}
