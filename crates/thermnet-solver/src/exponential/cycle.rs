//! The settled cycle, by shooting with the modes of the cycle's mean tangent.
//!
//! A mode of rate λ that drifts by d over a period P has d/(e^(λP) − 1) still to go.

use nalgebra::DMatrix;

use super::ExponentialIntegrator;
use super::operating_points::Mean;

const MOST_CYCLES: usize = 40;

/// In kelvin: the longest correction, and the least after which the modes are found again.
const LONGEST_CORRECTION: f64 = 60.0;
const STALE_CORRECTION: f64 = 2.0;

impl ExponentialIntegrator<'_, '_> {
    /// Leaves the amplitudes that one period brings back. `None` unless a stable cycle is found.
    pub(super) fn find_cycle(&mut self) -> Option<()> {
        let period = self.timeline.window.length();
        let (mut last_size, mut setbacks, mut modes) = (f64::INFINITY, 0, None);
        for _ in 0..MOST_CYCLES {
            let (first, is_stale) = (self.rises(), last_size > STALE_CORRECTION);
            let mut mean = Mean::default();
            let crossed = self.cross(&mut |this, target| {
                this.system.count_step(target.time - this.time);
                if is_stale {
                    this.system.set_time(target.seen);
                    let (remainder, end) = (&this.split.remainder, &this.collocation.samples[3]);
                    remainder.place(this.system, |port| end.rises[port]);
                    let tangent = remainder.tangent(this.system, &this.split.part);
                    mean.add(&tangent, target.time - this.time);
                }
                Ok(())
            });
            crossed.ok()??;
            let last = self.rises();
            if is_stale {
                self.linearise_afresh(mean.value())?;
                let linear = &self.points[self.present].linear;
                let (count, expansion) = (linear.mode_count, &linear.expansion);
                let shapes = expansion.shapes.columns(0, count).into_owned();
                modes = Some((expansion.rates[..count].to_vec(), shapes));
            }
            let (rates, shapes): &(Vec<f64>, DMatrix<f64>) = modes.as_ref()?;
            let mut drifts = shapes.tr_mul(&self.split.part.heats(&(&last - &first)));
            let drift = shapes * &drifts;
            for (drift, rate) in drifts.iter_mut().zip(rates) {
                *drift /= (rate.abs() * period).max(1e-15).exp_m1();
            }
            let correction = shapes * drifts;
            let size = (&correction + drift).amax();
            let share = (LONGEST_CORRECTION / correction.amax()).min(1.0);
            let corrected = last + correction * share;
            for (port, &index) in self.split.remainder.ports.iter().enumerate().skip(1) {
                self.collocation.samples[0].rises[port] = corrected[self.split.part.rows[index]];
            }
            self.set_rises(corrected);
            if size <= self.tolerance {
                return rates.iter().all(|&rate| rate > 0.0).then_some(());
            }
            setbacks += u32::from(size > 0.7 * last_size && share == 1.0);
            (setbacks <= 4 && size.is_finite()).then_some(())?;
            last_size = size;
        }
        None
    }
}
