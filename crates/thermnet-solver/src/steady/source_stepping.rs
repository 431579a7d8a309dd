//! Source stepping: the last fallback, which also finds the load at which runaway starts.

use super::{Breakdown, Search};
use crate::failure::Failure;
use crate::network::Node;
use crate::system::{Level, Load, Terms, largest};

const MOST_TRIALS: usize = 120;

/// The share of the load is found to this relative precision.
const PRECISION: f64 = 2e-5;

/// Feedback that multiplies the effect of more load by this much counts as thermal runaway.
const CRITICAL_AMPLIFICATION: f64 = 20.0;

impl Search<'_, '_> {
    /// Turns the sources up from nothing. If that fails too, says why: `escaped` tells that the
    /// temperatures grew without bound, and `stalled` is the failure to report for want of better.
    pub(super) fn step_sources(&mut self, escaped: bool, stalled: Failure) -> Result<(), Failure> {
        let full = self.system.load;
        if full == Load::OFF {
            return Err(stalled);
        }
        // Only sources that follow temperature can run away, so the others stay on if they can.
        let others_on = self.system.has_feedback() && self.restart_at(full.given);
        if !others_on && !self.restart_at(0.0) {
            self.system.load = full;
            return Err(stalled);
        }
        let share = self.raise_load(f64::INFINITY, |share| Load {
            given: if others_on { full.given } else { share },
            following: share,
        });
        let outcome = if share < 1.0 {
            Err(self.diagnose(share, others_on, escaped).unwrap_or(stalled))
        } else {
            Ok(())
        };
        self.system.load = full;
        outcome
    }

    fn restart_at(&mut self, given: f64) -> bool {
        self.system.load = Load { given, ..Load::OFF };
        self.return_to_start();
        self.newton().is_ok()
    }

    /// Returns the greatest share that was reached with no temperature above `ceiling`, and leaves
    /// the system balanced at it.
    pub(super) fn raise_load(&mut self, ceiling: f64, load: impl Fn(f64) -> Load) -> f64 {
        let mut balanced: Vec<f64> = self.system.temperatures().collect();
        let (mut reached, mut increment) = (0.0, 0.5);
        for _ in 0..MOST_TRIALS {
            let share = f64::min(reached + increment, 1.0);
            self.system.load = load(share);
            if self.newton().is_ok() && self.temperature_scale() <= ceiling {
                if share == 1.0 {
                    return share;
                }
                reached = share;
                balanced = self.system.temperatures().collect();
            } else {
                self.system.place(|unknown| balanced[unknown]);
                increment *= 0.5;
                if increment < PRECISION * reached {
                    break;
                }
            }
        }
        self.system.load = load(reached);
        reached
    }

    fn diagnose(&mut self, share: f64, others_on: bool, escaped: bool) -> Option<Failure> {
        let (coldest_known, _) = self.system.known_range();
        let (_, passive) = self.response_to_load(Terms::SECANT, others_on).ok()?;
        let (sources, active) = self.response_to_load(Terms::EXACT, others_on).ok()?;
        let size = largest(&active);
        let heats = active.contains(&size);
        if !heats && let Some(node) = self.system.colder_than(0.2 * coldest_known) {
            return Some(Failure::BelowAbsoluteZero(node));
        }
        let critical = size > CRITICAL_AMPLIFICATION * largest(&passive);
        if !heats || size == 0.0 || !(critical || escaped) {
            return None;
        }
        let nodes = self.runaway_sources(&sources, &active);
        Some(Failure::Runaway { nodes, share })
    }

    /// The power of the sources being turned up, and the rise that more of it would cause.
    pub(super) fn response_to_load(
        &mut self,
        terms: Terms,
        others_on: bool,
    ) -> Result<(Vec<f64>, Vec<f64>), Breakdown> {
        let load = self.system.load;
        self.system.load = Load {
            given: load.given + f64::from(!others_on),
            following: load.following + 1.0,
        };
        let outcome = self.update_with_derivatives();
        self.system.load = load;
        outcome?;
        let sources = self.system.residual.clone();
        let mut rises = sources.clone();
        self.work.jacobian.assemble(self.system, terms);
        self.work.jacobian.factorise()?;
        self.work.jacobian.solve(&mut rises, 1e-6)?;
        Ok((sources, rises))
    }

    /// The sources that grow most along the mode that runs away; failing any, those that feed it.
    pub(super) fn runaway_sources(&self, sources: &[f64], mode: &[f64]) -> Vec<Node> {
        let system = &*self.system;
        let rise = |node| system.layout.unknown(node).map_or(0.0, |row| mode[row]);
        let mut weights: Vec<(Node, f64)> = Vec::new();
        for (node, power) in &system.network.varying_sources {
            if system.level(*power) == Level::Temperature {
                let gradient = system.point.gradient(&system.network.tape, power);
                let growth: f64 = gradient.map(|(driver, slope)| slope * rise(driver)).sum();
                weights.push((*node, growth * rise(*node)));
            }
        }
        if !weights.iter().any(|&(_, weight)| weight > 0.0) {
            let fed = sources.iter().zip(mode).map(|(power, rise)| power * rise);
            weights = system.layout.nodes.iter().copied().zip(fed).collect();
        }
        weights.sort_by(|a, b| b.1.total_cmp(&a.1));
        let least = weights.first().map_or(0.0, |&(_, weight)| 0.02 * weight);
        let mut seen = std::collections::BTreeSet::new();
        weights.retain(|&(node, weight)| weight >= least && seen.insert(node));
        weights.into_iter().map(|(node, _)| node).collect()
    }
}
