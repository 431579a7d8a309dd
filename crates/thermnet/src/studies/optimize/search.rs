//! The search: every design if there are few; else differential evolution, then a local search.

use super::cobyla::refine;
use super::objective::{Objective, Trial};
use super::space::every_design;
use crate::studies::breakpoints::breakpoints;
use crate::studies::progress::Progress;
use crate::studies::random::Random;
use rayon::prelude::*;

/// The share of the evaluations that evolution may take.
const EVOLUTION_SHARE: f64 = 0.5;
const CROSSOVER: f64 = 0.9;
/// Evolution ends when its population spans no more of any axis than this.
const CONVERGED_SPREAD: f64 = 1e-4;
/// It also ends once all its members have been equally good for this long, as when a parameter does not matter.
const STALLED_GENERATIONS: u32 = 20;
/// Two designs lie in separate regions if they differ by this share of an axis.
const SEPARATE: f64 = 0.2;
/// The designs of an exhaustive search that are evaluated together.
const BATCH: usize = 256;

pub(super) struct Search<'j, 'a> {
    pub objective: &'j mut Objective<'a>,
    pub progress: &'j Progress,
    pub budget: u64,
    pub spent: u64,
    pub is_exhaustive: bool,
    /// Whether the evaluations ran out while it was still gaining.
    pub was_cut_short: bool,
    /// Whether evolution ended undecided between separate local optima.
    pub has_several_optima: bool,
    /// How many designs the solver gave up on, and why for the first.
    pub unsolved: Option<(u64, String)>,
}

impl Search<'_, '_> {
    /// The best design, from a search that tries `own` among the first.
    pub fn run(&mut self, own: Vec<f64>) -> Trial {
        let mut random = Random::new([0]);
        let population = self.populate(own, &mut random);
        let Some(mut every) = every_design(&self.objective.axes, self.budget) else {
            let population = self.evolve(population, &mut random);
            let best = self.finish(population[0].clone());
            return self.compare_with_rival(best, &population);
        };
        (self.is_exhaustive, self.budget, self.spent, self.unsolved) =
            (true, every.len() as u64, 0, None);
        let mut best: Option<Trial> = None;
        while every.len() > 0 && !self.progress.is_cancelled() {
            let trials = self.evaluate_all(&every.by_ref().take(BATCH).collect::<Vec<_>>());
            best = best
                .into_iter()
                .chain(trials)
                .min_by(|a, b| self.objective.compare(a, b));
        }
        best.unwrap_or_else(|| population[0].clone())
    }

    fn evaluate_all(&mut self, designs: &[Vec<f64>]) -> Vec<Trial> {
        let trials = self.objective.evaluate_all(designs);
        let failures = trials.iter().filter_map(|trial| trial.score.as_ref().err());
        for failure in failures.filter(|failure| failure.is_unsolved) {
            self.unsolved
                .get_or_insert_with(|| (0, failure.reason.clone()))
                .0 += 1;
        }
        self.spend(designs.len() as u64);
        trials
    }

    fn spend(&mut self, evaluations: u64) {
        self.spent += evaluations;
        self.progress.tell(self.spent as f64 / self.budget as f64);
    }

    /// A Latin hypercube, the model's own design, and designs at its breakpoints. The best of them make the population.
    fn populate(&mut self, own: Vec<f64>, random: &mut Random) -> Vec<Trial> {
        let axes = &self.objective.axes;
        let size = (20 + 10 * axes.len()).min(self.budget as usize / 25).max(5);
        let all: f64 = axes
            .iter()
            .map(|axis| axis.count().unwrap_or(f64::INFINITY))
            .product();
        let sample_count = match all <= self.budget as f64 {
            true => size.min(all as usize),
            false => (self.budget as usize / 20).clamp(size, 10 * size),
        };
        let mut designs = vec![Vec::new(); sample_count];
        for _ in axes {
            let mut strata: Vec<usize> = (0..sample_count).collect();
            for design in &mut designs {
                let stratum = strata.swap_remove(random.below(strata.len()));
                design.push((stratum as f64 + random.uniform()) / sample_count as f64);
            }
        }
        designs[0] = own;
        if all > self.budget as f64 {
            designs.extend(self.at_breakpoints(&designs));
        }
        let mut trials = self.evaluate_all(&designs);
        self.objective.set_scales(&trials);
        trials.sort_by(|a, b| self.objective.compare(a, b));
        trials.truncate(size);
        trials
    }

    /// Differential evolution (rand/1/bin): each member gives way to its trial vector, if that is no worse.
    fn evolve(&mut self, mut population: Vec<Trial>, random: &mut Random) -> Vec<Trial> {
        let most = (self.budget as f64 * EVOLUTION_SHARE) as u64;
        let mut stalled_generations = 0;
        while self.spent + population.len() as u64 <= most
            && !self.has_converged(&population)
            && stalled_generations < STALLED_GENERATIONS
            && !self.progress.is_cancelled()
        {
            stalled_generations = if has_equal_costs(&population) {
                stalled_generations + 1
            } else {
                0
            };
            let trial_vectors: Vec<_> = (0..population.len())
                .map(|member| trial_vector(&population, member, random))
                .collect();
            for (member, trial_vector) in
                population.iter_mut().zip(self.evaluate_all(&trial_vectors))
            {
                if self.objective.compare(&trial_vector, member).is_le() {
                    *member = trial_vector;
                }
            }
        }
        population.sort_by(|a, b| self.objective.compare(a, b));
        population
    }

    /// If evolution left members far from the best design, the best of those is refined too.
    fn compare_with_rival(&mut self, best: Trial, population: &[Trial]) -> Trial {
        let is_far = |other: &Trial| {
            let mut coordinates = other.coordinates.iter().zip(&best.coordinates);
            other.score.is_ok() && coordinates.any(|(a, b)| (a - b).abs() > SEPARATE)
        };
        let rival = population.iter().find(|member| is_far(member));
        let Some(rival) = rival.filter(|_| !self.was_cut_short && !has_equal_costs(population))
        else {
            return best;
        };
        let rival = self.finish(rival.clone());
        let is_refined = !std::mem::take(&mut self.was_cut_short);
        let differs = match (&rival.score, &best.score) {
            (Ok(a), Ok(b)) => (a.cost - b.cost).abs() > 1e-3 * b.cost.abs(),
            _ => false,
        };
        self.has_several_optima = is_refined && rival.is_feasible() && differs && is_far(&rival);
        let is_better = self.objective.compare(&rival, &best).is_lt();
        self.was_cut_short = is_better && differs && !is_refined;
        if is_better { rival } else { best }
    }

    /// Copies of some designs, each with one coordinate at a corner of a table or at a switch.
    fn at_breakpoints(&self, designs: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let (axes, mut found) = (&self.objective.axes, Vec::new());
        let most = designs.len() / (2 * axes.len());
        for (position, axis) in axes.iter().enumerate() {
            let grid: Vec<f64> = (0..=32)
                .map(|step| axis.value(f64::from(step) / 32.0))
                .collect();
            let sides = breakpoints(self.objective.outputs.model, &axis.range, &grid, most);
            for (value, design) in sides.into_iter().take(most).flatten().zip(designs) {
                let mut design = design.clone();
                design[position] = axis.coordinate(value);
                found.push(design);
            }
        }
        found
    }

    fn has_converged(&self, population: &[Trial]) -> bool {
        let first = &population[0];
        population.iter().all(|trial| {
            let coordinates = self
                .objective
                .axes
                .iter()
                .zip(trial.coordinates.iter().zip(&first.coordinates));
            coordinates.into_iter().all(|(axis, (&a, &b))| {
                (a - b).abs() <= CONVERGED_SPREAD && axis.count().is_none()
                    || axis.value(a) == axis.value(b)
            })
        })
    }

    /// Refines the best design, then each that is a step away in the discrete parameters, for as long as one is better.
    fn finish(&mut self, start: Trial) -> Trial {
        let mut best = self
            .refine_all(vec![start.coordinates.clone()])
            .pop()
            .unwrap_or(start);
        let discrete: Vec<usize> = (0..self.objective.axes.len())
            .filter(|&axis| self.objective.axes[axis].count().is_some())
            .collect();
        let key = |objective: &Objective<'_>, coordinates: &[f64]| -> Vec<u64> {
            discrete
                .iter()
                .map(|&axis| objective.axes[axis].value(coordinates[axis]).to_bits())
                .collect()
        };
        let mut seen = rustc_hash::FxHashSet::from_iter([key(self.objective, &best.coordinates)]);
        let mut stride = 1.0;
        loop {
            let mut starts = self.neighbours(&best.coordinates, &discrete, stride);
            starts.retain(|coordinates| seen.insert(key(self.objective, coordinates)));
            let found = self
                .refine_all(starts)
                .into_iter()
                .min_by(|a, b| self.objective.compare(a, b));
            match found.filter(|found| self.objective.compare(found, &best).is_lt()) {
                Some(found) => (best, stride) = (found, stride * 2.0),
                None if stride > 1.0 => stride /= 2.0,
                None => return best,
            }
        }
    }

    /// A stride either way along each discrete axis, and along each two of them together.
    fn neighbours(&self, coordinates: &[f64], discrete: &[usize], stride: f64) -> Vec<Vec<f64>> {
        let moved = |coordinates: &[f64], axis: usize| {
            let step = |steps: f64| {
                let mut moved = coordinates.to_vec();
                moved[axis] = self.objective.axes[axis].stepped(coordinates[axis], steps)?;
                Some(moved)
            };
            [step(-stride), step(stride)].into_iter().flatten()
        };
        let mut found = Vec::new();
        for (position, &axis) in discrete.iter().enumerate() {
            for one in moved(coordinates, axis) {
                found.extend(
                    discrete[..position]
                        .iter()
                        .flat_map(|&other| moved(&one, other)),
                );
                found.push(one);
            }
        }
        found
    }

    /// Each start has an equal part of what is left, so that the outcome does not depend on which ends first.
    fn refine_all(&mut self, starts: Vec<Vec<f64>>) -> Vec<Trial> {
        let left = self.budget.saturating_sub(self.spent);
        let Some(each) = left.checked_div(starts.len() as u64) else {
            return Vec::new();
        };
        if each == 0 {
            self.was_cut_short = true;
            return Vec::new();
        }
        let objective = &*self.objective;
        let each = each.min(self.budget / 4).max(1);
        let refined: Vec<_> = starts
            .into_par_iter()
            .map(|start| refine(objective, start, each))
            .collect();
        self.spend(refined.iter().map(|one| one.evaluations).sum());
        self.was_cut_short |= refined.iter().any(|one| !one.has_converged);
        refined.into_iter().map(|one| one.best).collect()
    }
}

fn has_equal_costs(population: &[Trial]) -> bool {
    let cost =
        |trial: &Trial| Some(trial.score.as_ref().ok()?.cost).filter(|_| trial.is_feasible());
    let first = cost(&population[0]);
    let is_alike = |(a, b): (f64, f64)| (a - b).abs() <= 1e-9 * a.abs();
    population
        .iter()
        .all(|trial| first.zip(cost(trial)).is_some_and(is_alike))
}

fn trial_vector(population: &[Trial], member: usize, random: &mut Random) -> Vec<f64> {
    let mut chosen = vec![member];
    while chosen.len() < 4 {
        let other = random.below(population.len());
        chosen.extend((!chosen.contains(&other)).then_some(other));
    }
    let [own, base, plus, minus] = [0, 1, 2, 3].map(|which| &population[chosen[which]].coordinates);
    let (weight, forced_axis) = (0.4 + 0.5 * random.uniform(), random.below(own.len()));
    let mix = |axis: usize| match base[axis] + weight * (plus[axis] - minus[axis]) {
        _ if axis != forced_axis && random.uniform() > CROSSOVER => own[axis],
        // Halfway to the end that it would pass, since the best design often lies there.
        coordinate if !(0.0..=1.0).contains(&coordinate) => {
            own[axis].midpoint(coordinate.clamp(0.0, 1.0))
        }
        coordinate => coordinate,
    };
    (0..own.len()).map(mix).collect()
}
