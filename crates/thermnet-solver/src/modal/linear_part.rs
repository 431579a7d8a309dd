//! The constant links and capacities of a network, among the unknowns that have a balance of heat.

use nalgebra::{DMatrix, DVector};

use crate::network::{Node, Transfer};
use crate::reduction::{Branch, Reduction};
use crate::system::{Level, System};
use crate::transient::Storage;

/// The index of a node whose temperature is imposed.
pub(crate) const KNOWN: usize = usize::MAX;

/// A reduced model has no more states than this, and its basis no more entries.
const MOST_STATES: usize = 250;
const MOST_BASIS_ENTRIES: usize = 40_000_000;

/// A reduction takes some 3 kB for each unknown, so it is not tried past this many.
const MOST_REDUCED_SIZE: usize = 250_000;

pub(crate) struct LinearPart {
    /// By index: the unknown.
    pub rows: Vec<usize>,
    /// By unknown: the index.
    indices: Vec<usize>,
    pub branches: Vec<Branch>,
    pub capacities: Vec<f64>,
}

impl LinearPart {
    /// With no branches yet. `None` if a capacity varies.
    pub fn new(system: &System, storage: &Storage) -> Option<Self> {
        storage.is_constant().then_some(())?;
        let layout = &system.layout;
        let balanced = (0..layout.size()).filter(|&row| !layout.is_follower(row));
        let rows: Vec<usize> = balanced.collect();
        let mut indices = vec![KNOWN; layout.size()];
        for (index, &row) in rows.iter().enumerate() {
            indices[row] = index;
        }
        Some(Self {
            capacities: rows.iter().map(|&row| storage.capacities[row]).collect(),
            branches: Vec::new(),
            rows,
            indices,
        })
    }

    /// The whole of a network of constant links and capacities; `None` for any other.
    pub fn whole(system: &System, storage: &Storage) -> Option<Self> {
        let mut transfers = system.network.transfers.iter();
        let is_constant = |path: &Transfer| system.level(path.conductance) == Level::Constant;
        (system.linear && transfers.all(|path| path.is_link() && is_constant(path)))
            .then_some(())?;
        let mut part = Self::new(system, storage)?;
        for path in system.network.paths() {
            part.add(system, &path);
        }
        Some(part)
    }

    /// Adds a link at its present conductance.
    pub fn add(&mut self, system: &System, link: &Transfer) {
        let [a, b] = [link.hot, link.cold].map(|end| self.index(system, end));
        if a != b {
            (self.branches).push((a, b, system.point.value(link.conductance)));
        }
    }

    pub fn index(&self, system: &System, node: Node) -> usize {
        let row = system.layout.unknown(node);
        row.map_or(KNOWN, |row| self.indices[row])
    }

    pub fn size(&self) -> usize {
        self.rows.len()
    }

    /// By unknown, the heat that it gains in rising by so much.
    pub fn heats(&self, rises: &DVector<f64>) -> DVector<f64> {
        let mut heats = DVector::zeros(rises.len());
        for (&row, capacity) in self.rows.iter().zip(&self.capacities) {
            heats[row] = capacity * rises[row];
        }
        heats
    }

    /// Blocks of columns side by side, with a row for each unknown in place of each index.
    pub fn by_unknown(&self, blocks: &[&DMatrix<f64>], spare_columns: usize) -> DMatrix<f64> {
        let count: usize = blocks.iter().map(|block| block.ncols()).sum();
        let mut whole = DMatrix::zeros(self.indices.len(), count + spare_columns);
        let columns = blocks.iter().flat_map(|block| block.column_iter());
        for (mut target, column) in whole.column_iter_mut().zip(columns) {
            for (&row, &value) in self.rows.iter().zip(&column) {
                target[row] = value;
            }
        }
        whole
    }

    pub fn can_reduce(size: usize) -> bool {
        size <= MOST_REDUCED_SIZE
    }

    /// A reduced model, with `added` branches, that follows steps of all `loads` within `tolerance`.
    pub fn reduce(
        &self,
        added: &[Branch],
        loads: &[DVector<f64>],
        horizon: f64,
        tolerance: f64,
    ) -> Option<Reduction> {
        let most_states = (MOST_BASIS_ENTRIES / self.size().max(1)).min(MOST_STATES);
        let branches = [&self.branches, added].concat();
        let capacities = self.capacities.clone();
        let model = Reduction::new(branches, capacities, horizon, most_states);
        let mut model = model.ok()?;
        model.conserve_energy();
        for load in loads {
            (model.include(load.as_slice(), tolerance / loads.len() as f64)).ok()?;
        }
        Some(model)
    }
}
