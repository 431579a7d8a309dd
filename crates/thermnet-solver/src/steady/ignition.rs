//! Runaway that ends in a balance all the same, because radiation or a formula's own bound catches
//! up with the loss at a temperature that nothing survives.

use super::{Breakdown, Search};
use crate::failure::Failure;
use crate::system::{Level, Load, Terms};

/// In kelvin: no solid is left above it.
pub(crate) const HOTTEST_SOLID: f64 = 4300.0;

/// In kelvin. A network that heats itself past it has run away, however it got there.
const RUNAWAY_TEMPERATURE: f64 = 1e5;

/// A network heats itself if its losses have grown this many times over.
const SELF_HEATING: f64 = 2.0;

impl Search<'_, '_> {
    /// Refuses the present balance if the losses' own growth took it past every solid: by a jump from
    /// the last balance on the way up, or else past the runaway temperature.
    pub(super) fn check_ignition(&mut self) -> Result<(), Failure> {
        if !self.system.has_feedback() || self.system.network.relative {
            return Ok(());
        }
        let (hottest, full) = (self.temperature_scale(), self.system.load);
        if hottest <= HOTTEST_SOLID || full == Load::OFF {
            return Ok(());
        }
        let (balanced, hot_losses) = (self.system.point.clone(), self.following_losses());
        let runaway = self.runaway_on_the_way(hot_losses, hottest);
        (self.system.point, self.system.load) = (balanced, full);
        self.system.balance();
        runaway.map_or(Ok(()), Err)
    }

    fn runaway_on_the_way(&mut self, hot_losses: f64, hottest: f64) -> Option<Failure> {
        let given = self.system.load.given;
        self.system.load = Load { given, ..Load::OFF };
        self.system.fill(self.system.known_range().0);
        self.settle().ok()?;
        (hot_losses > SELF_HEATING * self.following_losses()).then_some(())?;
        let ceiling = HOTTEST_SOLID.max(SELF_HEATING * self.temperature_scale());
        (hottest > ceiling).then_some(())?;
        let share = self.raise_load(ceiling, |following| Load { given, following });
        let jumps = share < 1.0 && self.temperature_scale() < 0.9 * ceiling;
        let failure = (jumps || hottest > RUNAWAY_TEMPERATURE).then(|| self.runaway_at(share));
        failure?.ok()
    }

    fn runaway_at(&mut self, share: f64) -> Result<Failure, Breakdown> {
        let (sources, rises) = self.response_to_load(Terms::EXACT, true)?;
        let nodes = self.runaway_sources(&sources, &rises);
        Ok(Failure::Runaway { nodes, share })
    }

    /// The heat from the sources that follow temperature, at their full share.
    fn following_losses(&mut self) -> f64 {
        self.system.evaluate();
        let system = &*self.system;
        let powers = system
            .network
            .varying_sources
            .iter()
            .map(|&(_, power)| power);
        let following = powers.filter(|&power| system.level(power) == Level::Temperature);
        following
            .map(|power| system.point.value(power).max(0.0))
            .sum()
    }
}
