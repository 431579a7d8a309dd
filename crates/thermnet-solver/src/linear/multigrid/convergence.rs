//! The convergence test of an iteration: when it is done, when its residual needs replacing, and when it has stalled.

use super::krylov::Step;

/// An iteration has stalled if this many steps do not cut its residual or its steps threefold.
const PATIENCE: usize = 25;

/// A residual kept in single precision is trusted until it has fallen by this factor.
const DRIFT: f64 = 1e-4;

pub struct Convergence {
    tolerance: f64,
    norm: f64,
    target: f64,
    steps: usize,
    /// The greatest residual since the last replacement, which sets the size of the drift.
    peak: f64,
    first_change: f64,
    change: f64,
    /// The residual and the change that last counted as headway, and the step that made it.
    best: (f64, f64, usize),
}

impl Convergence {
    pub fn new(tolerance: f64, norm: f64) -> Self {
        Self {
            tolerance,
            norm,
            target: tolerance * norm,
            steps: 0,
            peak: 0.0,
            first_change: 1.0,
            change: 1.0,
            best: (f64::INFINITY, f64::INFINITY, 0),
        }
    }

    pub fn record(&mut self, step: &Step) {
        if self.steps == 0 {
            self.first_change = step.change;
        }
        self.steps += 1;
        self.change = step.change;
        self.peak = self.peak.max(step.residual);
        if step.residual < self.best.0 / 3.0 {
            self.best = (step.residual, self.best.1, self.steps);
        }
        if step.change < self.best.1 / 3.0 {
            self.best = (self.best.0, step.change, self.steps);
        }
    }

    /// A small residual can hide an error in a poor conductor, so the steps must be small too.
    pub fn looks_settled(&self, step: &Step) -> bool {
        step.residual <= self.target && step.change <= 10.0 * self.tolerance
    }

    pub fn has_drifted(&self, step: &Step) -> bool {
        step.residual < DRIFT * self.peak && step.residual > self.target
    }

    /// Takes note of the true residual, and says whether it is small enough.
    pub fn accept(&mut self, residual: f64, floor: f64) -> bool {
        self.peak = residual;
        // A singular matrix lets the solution, and so the floor, grow without bound.
        self.target = (self.tolerance * self.norm).max(floor.min(1e-3 * self.norm));
        residual <= self.target
    }

    pub fn has_stalled(&self) -> bool {
        self.steps >= self.best.2 + PATIENCE || self.steps >= 20 * PATIENCE || self.change.is_nan()
    }

    /// Decades gained per step.
    pub fn rate(&self) -> f64 {
        self.decades() / self.steps as f64
    }

    fn decades(&self) -> f64 {
        (self.first_change / self.change).log10().clamp(0.0, 16.0)
    }

    /// The steps taken beyond those that `rate` would have needed.
    pub fn excess(&self, rate: f64) -> f64 {
        self.steps as f64 - 1.0 - self.decades() / rate
    }
}
