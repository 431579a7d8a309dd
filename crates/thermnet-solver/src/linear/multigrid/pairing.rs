//! Chooses which rows share a coarse unknown, by joining groups in pairs, several times over.
//!
//! Two groups may join if the smoother can settle the difference between them. That takes about
//! `harmonic(masses) / link` sweeps, where a group's mass is the sum of its diagonal entries and
//! `link` is the weight between the two. The bound on this *cost* is what copes with contrasts and
//! flat cells: two good conductors are never joined across a poor one.

use std::ops::Range;

use super::super::matrix::SparseMatrix;
use super::accumulator::Accumulator;
use super::parts;

/// The greatest cost of a pair in each round. The third round is strict: it should only close boxes.
const COST_LIMITS: [f64; 3] = [5.0, 5.5, 3.5];

/// The share of a round's limit that holds for a third member, which makes a worse shape.
const GUEST_SHARE: f64 = 0.7;

/// A later neighbour must be this much better than an earlier one. Groups on a grid then line up
/// in spite of scatter, which gives sparser coarse matrices and fewer iterations.
const PREFERENCE: f64 = 2.5;

/// A row whose links sum to less than this share of its diagonal needs no coarse unknown.
const DOMINANCE: f64 = 0.6;

/// From this many rows on, each thread's part is grouped alone, if it is this many times as long as
/// a link reaches. No group then lies across a cut, which is harmless while few rows are at one.
const SHARED_SIZE: usize = 400_000;
const REACHES_PER_PART: usize = 12;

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

    /// From the groups of consecutive parts.
    fn concatenated(parts: Vec<Self>) -> Self {
        let size = parts.iter().map(|part| part.of_row.len()).sum();
        let mut whole = Self {
            of_row: Vec::with_capacity(size),
            starts: vec![0],
            members: Vec::with_capacity(size),
        };
        for part in parts {
            let [groups, rows, members] =
                [whole.count(), whole.of_row.len(), whole.members.len()].map(|count| count as u32);
            whole
                .of_row
                .extend(part.of_row.iter().map(|group| group.saturating_add(groups)));
            whole
                .starts
                .extend(part.starts[1..].iter().map(|start| start + members));
            whole
                .members
                .extend(part.members.iter().map(|row| row + rows));
        }
        whole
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
    let (size, pattern) = (matrix.size(), matrix.pattern());
    let reach = || {
        let rows = (1..=REACHES_PER_PART).map(|sample| sample * size / (REACHES_PER_PART + 1));
        let reaches = rows.map(|row| row - pattern.columns[pattern.slots(row).start] as usize);
        reaches.max().unwrap_or(size)
    };
    let is_shared = size >= SHARED_SIZE && reach() * REACHES_PER_PART <= parts::part_length(size);
    let mut laxity = 1.0;
    loop {
        let group = |rows| {
            Part {
                matrix,
                values,
                rows,
            }
            .group(rounds, laxity)
        };
        let groups = match is_shared {
            true => Groups::concatenated(parts::collect(size, group)),
            false => group(0..size),
        };
        if groups.count() * 3 <= size * 2 || laxity > 10.0 {
            return groups;
        }
        laxity *= 4.0;
    }
}

/// Some rows, numbered from their first, without their links to other rows.
struct Part<'a> {
    matrix: &'a SparseMatrix,
    values: &'a [f64],
    rows: Range<usize>,
}

impl Part<'_> {
    /// The columns and the conductances of a row. A column outside the part is past its last.
    #[inline]
    fn links(&self, row: usize) -> impl Iterator<Item = (u32, f64)> {
        let (first, slots) = (self.rows.start, self.matrix.slots(self.rows.start + row));
        let columns = self.matrix.pattern().columns[slots.clone()].iter();
        let links = columns.zip(&self.values[slots]);
        links.map(move |(&column, &value)| (column.wrapping_sub(first as u32), -value))
    }

    fn group(&self, rounds: usize, laxity: f64) -> Groups {
        let size = self.rows.len();
        let masses = self.rows.clone().map(|row| self.matrix.diagonal(row));
        let mut round = Round::new(masses.collect(), COST_LIMITS[0] * laxity);
        for row in 0..size {
            let total: f64 = self.links(row).map(|(_, link)| link.abs()).sum();
            if total <= (1.0 + DOMINANCE) * round.masses[row].abs() {
                round.states[row] = State::Excluded;
            }
        }
        for row in 0..size {
            if round.states[row] == State::Free {
                round.place(row, self.links(row).filter(|link| (link.0 as usize) < size));
            }
        }
        let mut groups = Groups::new(round.joined, round.joined_masses.len());
        let mut masses = round.joined_masses;
        for limit in &COST_LIMITS[1..rounds] {
            (groups, masses) = self.pair_groups(groups, Round::new(masses, limit * laxity));
        }
        groups
    }

    /// A later round, which sums the links between groups as it goes rather than build their matrix.
    fn pair_groups(&self, groups: Groups, mut round: Round) -> (Groups, Vec<f64>) {
        let mut links = Accumulator::new(groups.count());
        for group in 0..groups.count() {
            if round.states[group] == State::Free {
                for &row in groups.members(group) {
                    for (column, link) in self.links(row as usize) {
                        links.add(*groups.of_row.get(column as usize).unwrap_or(&NONE), link);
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
