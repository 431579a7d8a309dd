//! Chooses which rows share a coarse unknown, by joining groups in pairs, several times over.
//!
//! Two groups may join if the smoother can settle the difference between them. That takes about
//! `harmonic(masses) / link` sweeps, where a group's mass is the sum of its diagonal entries and
//! `link` is the weight between the two. The bound on this *cost* is what copes with contrasts and
//! flat cells: two good conductors are never joined across a poor one.

use super::super::matrix::SparseMatrix;
use super::accumulator::Accumulator;

/// The greatest cost of a pair in each round. The third round is strict: it should only close boxes.
const COST_LIMITS: [f64; 3] = [5.0, 5.5, 3.5];

/// The share of a round's limit that holds for a third member, which makes a worse shape.
const GUEST_SHARE: f64 = 0.7;

/// A later neighbour must be this much better than an earlier one. Groups on a grid then line up
/// in spite of scatter, which gives sparser coarse matrices and fewer iterations.
const PREFERENCE: f64 = 2.5;

/// A row whose links sum to less than this share of its diagonal needs no coarse unknown.
const DOMINANCE: f64 = 0.6;

/// Marks a row that is in no group, or a group that has no partner yet.
pub const NONE: u32 = u32::MAX;

/// Groups of rows.
pub struct Groups {
    /// The group of each row, or [`NONE`] for a row that the smoother settles alone.
    pub of_row: Vec<u32>,
    starts: Vec<u32>,
    members: Vec<u32>,
}

impl Groups {
    fn new(of_row: Vec<u32>, count: usize) -> Self {
        let mut starts = vec![0u32; count + 2];
        for &group in of_row.iter().filter(|&&group| group != NONE) {
            starts[group as usize + 2] += 1;
        }
        for group in 2..starts.len() {
            starts[group] += starts[group - 1];
        }
        let mut members = vec![0; starts[count + 1] as usize];
        for (row, &group) in of_row.iter().enumerate() {
            if group != NONE {
                let cursor = &mut starts[group as usize + 1];
                members[*cursor as usize] = row as u32;
                *cursor += 1;
            }
        }
        starts.pop();
        Self {
            of_row,
            starts,
            members,
        }
    }

    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn members(&self, group: usize) -> &[u32] {
        &self.members[self.starts[group] as usize..self.starts[group + 1] as usize]
    }
}

/// Groups the rows of a matrix whose values, made symmetric, are `values`, in two or three `rounds`.
/// The limits are eased if they would leave too many groups.
pub fn group_rows(matrix: &SparseMatrix, values: &[f64], rounds: usize) -> Groups {
    let mut laxity = 1.0;
    loop {
        let groups = group_within(matrix, values, rounds, laxity);
        if groups.count() * 3 <= matrix.size() * 2 || laxity > 10.0 {
            return groups;
        }
        laxity *= 4.0;
    }
}

fn group_within(matrix: &SparseMatrix, values: &[f64], rounds: usize, laxity: f64) -> Groups {
    let columns = &matrix.pattern().columns;
    let mut round = Round::new(
        (0..matrix.size()).map(|row| matrix.diagonal(row)).collect(),
        COST_LIMITS[0] * laxity,
    );
    for row in 0..matrix.size() {
        let total: f64 = values[matrix.slots(row)]
            .iter()
            .map(|value| value.abs())
            .sum();
        if total <= (1.0 + DOMINANCE) * matrix.diagonal(row).abs() {
            round.states[row] = State::Excluded;
        }
    }
    for row in 0..matrix.size() {
        if round.states[row] == State::Free {
            let slots = matrix.slots(row);
            let links = columns[slots.clone()].iter().zip(&values[slots]);
            round.place(row, links.map(|(&column, &value)| (column, -value)));
        }
    }
    let mut groups = Groups::new(round.joined, round.joined_masses.len());
    let mut masses = round.joined_masses;
    for limit in &COST_LIMITS[1..rounds] {
        (groups, masses) = pair_groups(matrix, values, groups, Round::new(masses, limit * laxity));
    }
    groups
}

/// A later round, which sums the links between groups as it goes rather than build their matrix.
fn pair_groups(
    matrix: &SparseMatrix,
    values: &[f64],
    groups: Groups,
    mut round: Round,
) -> (Groups, Vec<f64>) {
    let columns = &matrix.pattern().columns;
    let mut links = Accumulator::new(groups.count());
    for group in 0..groups.count() {
        if round.states[group] == State::Free {
            for &row in groups.members(group) {
                let slots = matrix.slots(row as usize);
                for (&column, &value) in columns[slots.clone()].iter().zip(&values[slots]) {
                    links.add(groups.of_row[column as usize], -value);
                }
            }
            round.place(group, links.drain());
        }
    }
    let mut of_row = groups.of_row;
    for group in of_row.iter_mut().filter(|group| **group != NONE) {
        *group = round.joined[*group as usize];
    }
    (
        Groups::new(of_row, round.joined_masses.len()),
        round.joined_masses,
    )
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Free,
    Excluded,
    /// Began a joined group, alone or as one of a pair.
    Founder,
    /// Was added to a pair. Nothing is added through it, or groups could grow into long chains.
    Guest,
}

/// One round of pairing.
struct Round {
    limit: f64,
    masses: Vec<f64>,
    inverse_masses: Vec<f64>,
    states: Vec<State>,
    joined: Vec<u32>,
    joined_masses: Vec<f64>,
}

impl Round {
    fn new(masses: Vec<f64>, limit: f64) -> Self {
        let count = masses.len();
        Self {
            limit,
            inverse_masses: masses.iter().map(|mass| 1.0 / mass).collect(),
            masses,
            states: vec![State::Free; count],
            joined: vec![NONE; count],
            joined_masses: Vec::with_capacity(count),
        }
    }

    /// Pairs `group` with its best free neighbour, or else adds it to its best neighbour's pair.
    /// A merit is one over a cost.
    #[inline]
    fn place(&mut self, group: usize, links: impl Iterator<Item = (u32, f64)>) {
        let mass = self.masses[group];
        self.states[group] = State::Guest;
        let (mut partner, mut host) = ((NONE, 0.0), (NONE, 0.0));
        let inverse_mass = 1.0 / mass;
        for (other, link) in links {
            let merit = link * (inverse_mass + self.inverse_masses[other as usize]);
            match self.states[other as usize] {
                State::Free if merit > partner.1 * PREFERENCE && merit * self.limit >= 1.0 => {
                    partner = (other, merit)
                }
                State::Founder if partner.0 == NONE && merit > host.1 => {
                    // The whole pair's mass counts, or two heavy groups could be joined through a light pair.
                    let joined = self.joined[other as usize];
                    let merit = link * (inverse_mass + 1.0 / self.joined_masses[joined as usize]);
                    if merit > host.1 {
                        host = (other, merit);
                    }
                }
                _ => {}
            }
        }
        let partner = (partner.0 != NONE && mass > 0.0).then_some(partner.0 as usize);
        if partner.is_none() && host.1 * self.limit * GUEST_SHARE >= 1.0 && mass > 0.0 {
            self.joined[group] = self.joined[host.0 as usize];
            self.joined_masses[self.joined[group] as usize] += mass;
            return;
        }
        let mut joined_mass = 0.0;
        for founder in [Some(group), partner].into_iter().flatten() {
            self.states[founder] = State::Founder;
            self.joined[founder] = self.joined_masses.len() as u32;
            joined_mass += self.masses[founder];
        }
        self.joined_masses.push(joined_mass);
    }
}
