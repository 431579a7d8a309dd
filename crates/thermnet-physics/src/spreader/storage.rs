//! Heat stored in a plate, on a grid of patches that leaves the steady answer exact.
//!
//! Each patch is one more port, which draws heat evenly from its volume and is at that volume's
//! mean temperature. When none draws any, the sources see just the resistances that they had.

use super::kernels::{self, Axis};
use super::{Layout, STEP, Slab, Span, invert};
use crate::{Real, real};

/// Grid lines closer than this share of a side are one.
const NARROWEST: f64 = 1e-3;

/// What a plate's stored heat adds to [`Layout::conductances`].
#[derive(Clone, Debug)]
pub struct Storage {
    /// Each patch's share of the volume.
    pub shares: Vec<f64>,
    /// The heat into each port per kelvin of each port's rise, W/K: the sources, then the patches.
    pub matrix: Vec<Vec<f64>>,
}

impl Layout {
    /// With so many patches along each side. `None` if the plate is too thin to tell its faces apart.
    pub fn storage(&self, slab: &Slab, cells: usize) -> Option<Storage> {
        let across = Spans::new(
            self.axes[0],
            self.footprints.iter().map(|one| one.x).collect(),
            cells,
            &self.times,
        );
        let along = Spans::new(
            self.axes[1],
            self.footprints.iter().map(|one| one.y).collect(),
            cells,
            &self.times,
        );
        let sources = self.footprints.len();
        let patches = (sources..along.spans.len())
            .flat_map(|y| (sources..across.spans.len()).map(move |x| (x, y)));
        let ports: Vec<(usize, usize)> = (0..sources)
            .map(|source| (source, source))
            .chain(patches)
            .collect();

        let (weights, own) = (self.volume_weights(slab), self.resistances(slab));
        let (even, wall) = (
            self.area().recip(),
            slab.thickness.re / (slab.conductivity.re * self.area()),
        );
        let resistance = |i: usize, j: usize| {
            let (kind, uniform) = match (i < sources, j < sources) {
                (true, true) => return own[i][j],
                (false, false) => (1, wall / 3.0),
                _ => (0, wall / 2.0),
            };
            let (x, y) = (
                across.kernel(ports[i].0, ports[j].0),
                along.kernel(ports[i].1, ports[j].1),
            );
            let terms = weights.iter().zip(x).zip(y);
            real(
                uniform
                    + terms
                        .map(|((weight, x), y)| weight[kind] * (x * y - even))
                        .sum::<f64>(),
            )
        };
        let rows = (0..ports.len()).map(|i| (0..ports.len()).map(|j| resistance(i, j)).collect());
        let mut matrix: Vec<Vec<Real>> = invert(rows.collect());
        let is_positive_definite = matrix
            .iter()
            .enumerate()
            .all(|(index, row)| row[index].re > 0.0);
        for (row, steady) in matrix.iter_mut().zip(invert(own)) {
            row.iter_mut()
                .zip(steady)
                .for_each(|(entry, steady)| *entry -= steady);
        }
        let share = |&(x, y): &(usize, usize)| across.spans[x].size * along.spans[y].size * even;
        is_positive_definite.then(|| Storage {
            shares: ports[sources..].iter().map(share).collect(),
            matrix: matrix
                .iter()
                .map(|row| row.iter().map(|entry| entry.re).collect())
                .collect(),
        })
    }

    /// As [`weights`](Self::weights), between the face and the volume, and within the volume.
    fn volume_weights(&self, slab: &Slab) -> Vec<[f64; 2]> {
        let (thickness, conductivity) = slab.stretched();
        let kernel = kernels::through_volume(
            thickness.re,
            (slab.h * thickness / conductivity).re,
            &self.times,
        );
        let weigh = |(values, time): ([f64; 2], &f64)| {
            values.map(|value| value * time * STEP / conductivity.re)
        };
        kernel.zip(&self.times).map(weigh).collect()
    }
}

/// The sources' spans along one axis, then the patches', with the kernel between each two.
struct Spans {
    spans: Vec<Span>,
    kernels: Vec<Vec<Vec<f64>>>,
}

impl Spans {
    fn new(axis: Axis, mut spans: Vec<Span>, cells: usize, times: &[f64]) -> Self {
        let grid_lines = grid_lines(axis.size, &spans, cells);
        spans.extend(grid_lines.windows(2).map(|cut| Span {
            centre: 0.5 * (cut[0] + cut[1]),
            size: cut[1] - cut[0],
        }));
        let row = |(index, &one): (usize, &Span)| {
            spans[..=index]
                .iter()
                .map(|&other| axis.kernel(one, other, times))
                .collect()
        };
        let kernels = spans.iter().enumerate().map(row).collect();
        Self { spans, kernels }
    }

    fn kernel(&self, i: usize, j: usize) -> &[f64] {
        &self.kernels[i.max(j)][i.min(j)]
    }
}

/// At the sources' edges as far as `cells` allows, and then ever wider apart away from them.
fn grid_lines(side: f64, sources: &[Span], cells: usize) -> Vec<f64> {
    let edges = sources.iter().flat_map(|span| [span.start(), span.end()]);
    let mut grid_lines: Vec<f64> = edges
        .map(|edge| edge.clamp(0.0, side))
        .chain([0.0, side])
        .collect();
    grid_lines.sort_by(f64::total_cmp);
    while grid_lines.len() > 2 {
        let room = |index: usize| {
            (grid_lines[index] - grid_lines[index - 1])
                .min(grid_lines[index + 1] - grid_lines[index])
        };
        // Of two lines that are close, the one whose loss leaves the smaller patch goes.
        let cost = |index: usize| room(index) * (grid_lines[index + 1] - grid_lines[index - 1]);
        let is_crowded = grid_lines.len() > cells + 1;
        let spare =
            (1..grid_lines.len() - 1).filter(|&index| is_crowded || room(index) < NARROWEST * side);
        match spare.min_by(|&a, &b| cost(a).total_cmp(&cost(b))) {
            Some(index) => grid_lines.remove(index),
            None => break,
        };
    }
    // The distance over which the temperature changes at a place.
    let length_scale = |at: f64| {
        let from = |span: &Span| (at - span.centre).abs().max(0.5 * span.size);
        sources.iter().map(from).fold(side, f64::min)
    };
    while grid_lines.len() <= cells {
        let coarseness = |&index: &usize| {
            (grid_lines[index] - grid_lines[index - 1])
                / (length_scale(grid_lines[index - 1]) * length_scale(grid_lines[index])).sqrt()
        };
        let index = (1..grid_lines.len())
            .max_by(|a, b| coarseness(a).total_cmp(&coarseness(b)))
            .unwrap_or(1);
        let (near, far) = (grid_lines[index - 1], grid_lines[index]);
        grid_lines.insert(
            index,
            near + (far - near) / (1.0 + (length_scale(far) / length_scale(near)).sqrt()),
        );
    }
    grid_lines
}
