//! Devices on one face of a plate, heating each other.

mod footprints;
mod storage;

use std::cell::RefCell;
use std::sync::Arc;

use thermnet_diagnostics::Problem;
use thermnet_diagnostics::temperature::celsius;
use thermnet_lower::figure::{Figure, HeatMap, Outline};
use thermnet_lower::{Findings, Hottest, Lowering, Solved};
use thermnet_model::fields::{Field, Input};
use thermnet_physics::math::greater;
use thermnet_physics::spreader::{Footprint, Layout, PeakGrid, Slab};
use thermnet_physics::{Real, pairs};
use thermnet_solver::{Node, Signal};

use crate::surfaces::node_list;
pub(crate) use footprints::{SOURCES, nodes, places_along};
use storage::Stored;
pub(crate) use storage::{CELLS, ThermalMass};

pub(crate) const LIMIT: Field = Field::temperature(
    "limit",
    "The highest temperature allowed anywhere under the devices.",
);

pub(crate) const DETAILS: &[(&str, &str)] = &[
    (
        "max_temperature_c",
        "The hottest point under any of the `sources`.",
    ),
    (
        "sources",
        "By node: the footprint's `mean_temperature_c`, its peak `max_temperature_c`, and the `heat_flow_w` into it in all the copies.",
    ),
];

/// The least side of a footprint, and the least thickness, as a share of the plate's greater side.
const FINEST: f64 = 1e-7;
/// Cells of the heat map along the plate's greater side.
const MAP_CELLS: f64 = 80.0;

/// A plate, and what lies on it.
pub(crate) struct Plate<'a> {
    /// Its width, length and thickness.
    pub size: [Input<'a>; 3],
    pub sources: Input<'a>,
    /// A node at the mean temperature of the whole heated face.
    pub heated_face: Option<Node>,
    /// The node at the mean temperature of the other face.
    pub cooled_face: Node,
    /// Through the plate, and along it.
    pub conductivities: [Signal; 2],
    /// On the cooled face.
    pub h: Signal,
    pub limit: Option<f64>,
    /// What stores heat, in a transient.
    pub mass: Option<ThermalMass>,
}

/// A [`Plate`] once it is in the network.
struct LoweredPlate {
    layout: Arc<Layout>,
    names: Vec<String>,
    /// The sources' nodes, then the heated face's if it has one.
    nodes: Vec<Node>,
    cooled_face: Node,
    slab: [Signal; 4],
    conductances: Vec<Signal>,
    stored: Stored,
}

fn slab_of([thickness, conductivity, in_plane_conductivity, h]: [Real; 4]) -> Slab {
    Slab {
        thickness,
        conductivity,
        in_plane_conductivity,
        h,
    }
}

/// What the stored heat and the grid of peaks are worked out for.
fn nominal_slab(net: &Lowering<'_>, slab: [Signal; 4]) -> Result<Slab, Problem> {
    let ambient = net.to()?;
    Ok(slab_of(
        slab.map(|signal| net.nominal(signal, ambient).into()),
    ))
}

/// Stores the heat of a plate that is heated evenly at `face`. The steady link across it is the caller's.
pub(crate) fn store_evenly_heated(
    net: &mut Lowering<'_>,
    mass: &ThermalMass,
    [width, length, thickness, conductivity, h]: [Signal; 5],
    [face, cooled_face]: [Node; 2],
) -> Result<(), Problem> {
    let slab = nominal_slab(net, [thickness, conductivity, conductivity, h])?;
    let size = [width, length].map(|side| net.nominal(side, cooled_face));
    let whole = vec![footprints::covering(size)];
    let layout = layout_of([size[0], size[1], slab.thickness.re], whole);
    mass.store(net, (&layout, &slab), (&[face], cooled_face), &[])?;
    Ok(())
}

/// A study lowers the same plates over and over, so each thread keeps the last few layouts.
fn layout_of(size: [f64; 3], footprints: Vec<Footprint>) -> Arc<Layout> {
    const KEPT: usize = 4;
    thread_local! {
        static RECENT: RefCell<Vec<([f64; 3], Arc<Layout>)>> = const { RefCell::new(Vec::new()) };
    }
    RECENT.with_borrow_mut(|recent| {
        let mut known = recent.iter();
        if let Some((_, layout)) =
            known.find(|(other, layout)| *other == size && layout.footprints() == footprints)
        {
            return layout.clone();
        }
        let layout = Arc::new(Layout::new(size[0], size[1], size[2], footprints));
        recent.truncate(KEPT - 1);
        recent.insert(0, (size, layout.clone()));
        layout
    })
}

impl Plate<'_> {
    /// Links the sources to each other and to the cooled face, and reports on them.
    pub fn lower(self, net: &mut Lowering<'_>) -> Result<(), Problem> {
        let [width, length, thickness] = self.size.map(Input::constant);
        let (size, thickness) = ([width?, length?], thickness?);
        let mut nodes = nodes(self.sources)?;
        let names = node_list::names(net, &nodes);
        let mut footprints = footprints::read(self.sources, &names, size)?;
        let sides = footprints
            .iter()
            .flat_map(|footprint| [footprint.x.size, footprint.y.size]);
        if sides.fold(thickness, f64::min) < FINEST * size[0].max(size[1]) {
            return Err(Problem::new(
                "the plate is over ten million times its thickness or a footprint's side",
            )
            .hint("check their units"));
        }
        if let Some(node) = self.heated_face {
            footprints.push(footprints::whole_face(self.sources, &footprints, size)?);
            nodes.push(node);
        }
        let layout = layout_of([size[0], size[1], thickness], footprints);
        let slab = [
            thickness.into(),
            self.conductivities[0],
            self.conductivities[1],
            self.h,
        ];
        let (count, shared) = (nodes.len(), layout.clone());
        let conductances =
            net.formula_list(&slab, count * (count + 1) / 2, move |slab, conductances| {
                let slab = slab_of(std::array::from_fn(|index| slab[index]));
                conductances.copy_from_slice(&shared.conductances(&slab));
            });
        let ends = nodes
            .iter()
            .map(|&node| (node, self.cooled_face))
            .chain(pairs(count).map(|(i, j)| (nodes[i], nodes[j])));
        for ((from, to), &conductance) in
            ends.zip(&conductances).filter(|((from, to), _)| from != to)
        {
            net.link(from, to, conductance);
        }
        let (mut stored, mut grid) = (Stored::default(), None);
        if net.is_transient() {
            let nominal = nominal_slab(net, slab)?;
            let peaks = layout.own_peaks(&nominal, names.len());
            if let Some(mass) = &self.mass {
                let ports = (&nodes[..], self.cooled_face);
                stored = mass.store(net, (&layout, &nominal), ports, &peaks)?;
            }
            grid = self.limit.map(|_| layout.peak_grid(&nominal, &peaks));
        }
        let plate = LoweredPlate {
            layout,
            names,
            nodes,
            cooled_face: self.cooled_face,
            slab,
            conductances,
            stored,
        };
        if let Some(limit) = self.limit {
            let hottest = match grid {
                Some(grid) => plate.hottest_on_grid(net, grid),
                None => plate.hottest(net),
            };
            net.limit(None, limit, Hottest::Signal(hottest));
        }
        net.report(move |at, findings| plate.report(at, findings));
        Ok(())
    }
}

/// The heat into each footprint, from the conductances in [`Layout::conductances`]' order and each one's rise.
fn powers<T>(conductances: &[T], rises: &[T]) -> Vec<T>
where
    T: Copy
        + std::ops::Mul<Output = T>
        + std::ops::Sub<Output = T>
        + std::ops::AddAssign
        + std::ops::SubAssign,
{
    let (to_face, between) = conductances.split_at(rises.len());
    let mut powers: Vec<T> = to_face
        .iter()
        .zip(rises)
        .map(|(&conductance, &rise)| conductance * rise)
        .collect();
    for ((i, j), &conductance) in pairs(rises.len()).zip(between) {
        let flow = conductance * (rises[i] - rises[j]);
        powers[i] += flow;
        powers[j] -= flow;
    }
    powers
}

impl LoweredPlate {
    fn hottest(&self, net: &mut Lowering<'_>) -> Signal {
        let nodes = [self.cooled_face]
            .into_iter()
            .chain(self.nodes.iter().copied());
        let temperatures: Vec<_> = nodes.map(|node| net.temperature(node)).collect();
        let (layout, sources) = (self.layout.clone(), self.names.len());
        net.formula_list(
            &[&self.slab[..], &temperatures].concat(),
            1,
            move |inputs, hottest| {
                let (slab, face) = (
                    slab_of(std::array::from_fn(|index| inputs[index])),
                    inputs[4],
                );
                let rises: Vec<Real> = inputs[5..].iter().map(|&source| source - face).collect();
                hottest[0] = face
                    + layout.greatest_rise(
                        &slab,
                        &powers(&layout.conductances(&slab), &rises),
                        sources,
                    );
            },
        )[0]
    }

    /// As [`hottest`](Self::hottest), quickly enough for every step of a run, and with the stored heat.
    fn hottest_on_grid(&self, net: &mut Lowering<'_>, grid: PeakGrid) -> Signal {
        let (grid, count, sources) = (Arc::new(grid), self.nodes.len(), self.names.len());
        let means: Vec<_> = (self.nodes.iter())
            .map(|&node| net.temperature(node))
            .collect();
        let face = net.temperature(self.cooled_face);
        let inputs = [&[face], &means[..], &self.conductances].concat();
        let powers = net.formula_list(&inputs, count, move |inputs, outputs| {
            let (face, (means, conductances)) = (inputs[0], inputs[1..].split_at(count));
            let rises: Vec<Real> = means.iter().map(|&mean| mean - face).collect();
            outputs.copy_from_slice(&powers(conductances, &rises));
        });
        let (layout, shared) = (self.layout.clone(), grid.clone());
        let corrections = net.formula_list(&self.slab, sources, move |slab, outputs| {
            let slab = slab_of(std::array::from_fn(|index| slab[index]));
            outputs.copy_from_slice(&shared.corrections(&layout, &slab));
        });
        let mut inputs = Vec::with_capacity(2 * (sources + count));
        for source in 0..sources {
            let correction = net.product(corrections[source], powers[source]);
            let offset = self.stored.peak_offset_signal(net, source);
            inputs.push(net.sum([means[source], correction, offset]));
        }
        inputs.extend(&means[..sources]);
        inputs.extend(&powers);
        for (source, &power) in powers.iter().enumerate() {
            let stored = self.stored.heat_signal(net, source);
            let stored = net.product(stored, self.slab[1]);
            inputs.push(net.sum([power, stored]));
        }
        net.formula_list(&inputs, 1, move |inputs, hottest| {
            let (temperatures, heats) = inputs.split_at(2 * sources);
            let ((corrected, means), (powers, flows)) =
                (temperatures.split_at(sources), heats.split_at(count));
            // The corrections are those of a steady field, and may overshoot early in a pulse.
            hottest[0] =
                (means.iter().copied()).fold(grid.hottest(corrected, powers, flows), greater);
        })[0]
    }

    fn report(&self, at: &Solved<'_>, findings: &mut Findings) {
        if !findings.wants_details() {
            return;
        }
        let (slab, face) = (
            slab_of(at.reals(self.slab)),
            at.temperature(self.cooled_face),
        );
        let conductances: Vec<f64> = self
            .conductances
            .iter()
            .map(|&signal| at.value(signal))
            .collect();
        let rises: Vec<f64> = self
            .nodes
            .iter()
            .map(|&node| at.difference(node, self.cooled_face))
            .collect();
        let powers = powers(&conductances, &rises);
        let mut peaks = self.layout.peaks(&slab, &powers, self.names.len());
        for (source, peak) in peaks.iter_mut().enumerate() {
            *peak += self.stored.peak_offset(at, source);
        }
        findings.temperature(
            "max_temperature_c",
            face + peaks.iter().copied().fold(f64::MIN, f64::max),
        );
        let details = (0..self.names.len()).map(|index| {
            [
                (
                    "mean_temperature_c",
                    celsius(at.temperature(self.nodes[index])),
                ),
                ("max_temperature_c", celsius(face + peaks[index])),
                (
                    "heat_flow_w",
                    (powers[index] + self.stored.heat_from(at, index) * slab.conductivity.re)
                        * at.copies(),
                ),
            ]
        });
        node_list::report(findings, "sources", &self.names, details);
        findings.figure(|| Figure::HeatMap(self.heat_map(&slab, &powers, face)));
    }

    fn heat_map(&self, slab: &Slab, powers: &[f64], face: f64) -> HeatMap {
        let size = self.layout.size();
        let [x_edges_m, y_edges_m] = size.map(|side| {
            let cells = (MAP_CELLS * side / size[0].max(size[1])).round().max(8.0);
            (0..=cells as u32)
                .map(|edge| side * f64::from(edge) / cells)
                .collect::<Vec<_>>()
        });
        let centres = |edges: &[f64]| {
            edges
                .windows(2)
                .map(|edge| 0.5 * (edge[0] + edge[1]))
                .collect::<Vec<_>>()
        };
        let rises = self
            .layout
            .rises(slab, powers, &centres(&x_edges_m), &centres(&y_edges_m));
        let outline = |(name, Footprint { x, y }): (&String, &Footprint)| {
            Outline::new(name.clone(), [x.start(), y.start()], [x.end(), y.end()])
        };
        HeatMap::new(
            "Temperature of the mounting face".to_owned(),
            ["x".to_owned(), "y".to_owned()],
            x_edges_m,
            y_edges_m,
            rises
                .into_iter()
                .map(|rise| Some(celsius(face + rise)))
                .collect(),
            self.names
                .iter()
                .zip(self.layout.footprints())
                .map(outline)
                .collect(),
        )
    }
}
