//! Where a step must end: at the corners of profiles, at switches, and before any formula of time
//! does something that the step's stages would not see.

use super::{SmoothnessCheck, Window};
use crate::network::{Entry, Network, Operation, Signal};
use crate::system::{Level, System};

/// Formulas of time are looked at this many times over a run, whatever the steps.
const PROBES: f64 = 20_000.0;

/// Formulas of a ramp, such as a table, are looked at this many times.
const RAMP_PROBES: f64 = 2000.0;

/// Fewer on a long tape, so that probing evaluates no more entries than this.
const PROBE_BUDGET: f64 = 2e7;

/// A step over fewer probes of a ramp than this sees as much with its own stages.
const STAGE_PROBES: f64 = 4.0;

/// The briefest change in the formulas of time is sought among so many of the first.
const MOST_CHANGES: usize = 500;

/// The end of a step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Target {
    pub time: f64,
    /// The time at which formulas are evaluated for it: just before, at a switch.
    pub seen: f64,
    /// Whether it is a corner, a switch or the end, and not just where the step ran out.
    pub lands: bool,
    switches: bool,
}

impl Target {
    pub fn plain(time: f64, lands: bool) -> Self {
        Self {
            time,
            seen: time,
            lands,
            switches: false,
        }
    }
}

pub(crate) struct Timeline {
    pub window: Window,
    /// The next corner of any profile, or the end.
    pub corner: f64,
    /// The profiles that the equations need.
    profiles: Vec<usize>,
    /// The switches that follow time alone, with their present values.
    switches: Vec<(Signal, f64)>,
    /// The formulas that read time or a profile.
    smoothness: SmoothnessCheck,
    follows_clock: bool,
    probe_spacing: f64,
}

impl Timeline {
    pub fn new(system: &System, window: Window) -> Self {
        let (tape, schedule) = (&system.network.tape, &system.schedule);
        let needed = schedule
            .time_dependent
            .iter()
            .chain(&schedule.boundary_dependent)
            .chain(&schedule.temperature_dependent);
        let (mut profiles, mut follows_clock) = (Vec::new(), false);
        for &index in needed.clone() {
            let entry = &tape.entries[index];
            follows_clock |= entry.follows_clock;
            if let Operation::Profile(profile) = entry.operation {
                profiles.push(profile);
            }
        }
        let smoothness =
            SmoothnessCheck::new(system, needed.clone(), |entry: &Entry| entry.follows_time);
        let switches = system.network.switches.iter();
        let switches = switches.filter(|&&switch| system.level(switch) == Level::Time);
        let most = if follows_clock { PROBES } else { RAMP_PROBES };
        let probes = (PROBE_BUDGET / needed.count() as f64).clamp(100.0, most);
        Self {
            window,
            corner: window.start,
            profiles,
            switches: switches.map(|&switch| (switch, 0.0)).collect(),
            smoothness,
            follows_clock,
            probe_spacing: window.length() / probes,
        }
    }

    /// Whether the equations read time itself, and not only profiles.
    pub fn follows_clock(&self) -> bool {
        self.follows_clock
    }

    /// Whether any profile is changing on its present piece.
    pub fn is_sloped(&self, system: &System) -> bool {
        let mut profiles = self.profiles.iter();
        profiles.any(|&profile| system.point.pieces[profile].slope != 0.0)
    }

    /// Goes to the start of the window.
    pub fn rewind(&mut self, system: &mut System) {
        let start = self.window.start;
        for &profile in &self.profiles {
            system.point.pieces[profile] = system.network.tape.profiles[profile].piece(start);
        }
        self.pass_corner(system, start);
        self.read_switches(system);
    }

    /// Moves the profiles on past `time`, and says whether any of them jumps there.
    #[inline]
    pub fn pass_corner(&mut self, system: &mut System, time: f64) -> bool {
        // Corners that only rounding keeps apart are one, or a false spike would show between them.
        let slack = 4.0 * f64::EPSILON * time.abs();
        let (mut jumps, mut corner) = (false, f64::INFINITY);
        for &profile in &self.profiles {
            let piece = &mut system.point.pieces[profile];
            if piece.end <= time + slack {
                let (before, drift) = (piece.at(time), piece.slope.abs() * 2.0 * slack);
                let scale = piece.value.abs() + before.abs();
                system.network.tape.profiles[profile].advance(piece, time + slack);
                jumps |= (piece.at(time) - before).abs() > 1e-12 * scale + drift;
            }
            corner = corner.min(piece.end);
        }
        let end = self.window.end;
        let inside = corner > time && corner < end * (1.0 - 4.0 * f64::EPSILON);
        self.corner = if inside { corner } else { end };
        system.set_time(time);
        jumps
    }

    /// Passes the end of a step, and says whether the equations may jump there.
    pub fn pass(&mut self, system: &mut System, target: Target) -> bool {
        let jumps = target.lands && (self.pass_corner(system, target.time) | target.switches);
        if jumps {
            self.read_switches(system);
        }
        jumps
    }

    pub fn read_switches(&mut self, system: &System) {
        for (switch, value) in &mut self.switches {
            *value = system.point.value(*switch);
        }
    }

    /// Whether a switch differs from when they were read.
    pub fn has_switched(&self, system: &System) -> bool {
        let mut switches = self.switches.iter();
        switches.any(|&(switch, value)| differs(system.point.value(switch), value))
    }

    /// The end of a step from `now` of about `length`. The system must be at the step's start.
    pub fn target(&mut self, system: &mut System, now: f64, length: f64) -> Target {
        let left = self.corner - now;
        let mut target = if left <= 1.05 * length {
            Target::plain(self.corner, true)
        } else {
            Target::plain(now + length.min(0.5 * left), false)
        };
        if !self.switches.is_empty() {
            target = self
                .first_switch(system, now, target.time)
                .unwrap_or(target);
        }
        while !self.is_smooth(system, now, target.seen) {
            target = Target::plain(now.midpoint(target.seen), false);
        }
        target
    }

    /// The probes between two times on the present pieces. They lie off round numbers, where
    /// periodic formulas hide.
    pub fn probes(
        &self,
        system: &System,
        after: f64,
        before: f64,
    ) -> impl Iterator<Item = f64> + use<> {
        const OFFSET: f64 = 0.381_966_011_250_105;
        let (origin, spacing) = (self.window.start, self.probe_spacing);
        let first = ((after - origin) / spacing).floor() as u64;
        let is_long = before - after > STAGE_PROBES * spacing;
        let is_probed = self.follows_clock || (is_long && self.is_sloped(system));
        let count = if is_probed { usize::MAX } else { 0 };
        let jittered = |index: u64| index as f64 + ((index + 1) as f64 * OFFSET).fract();
        let times = (first..).map(move |index| origin + jittered(index) * spacing);
        let inside = times.take(count).skip_while(move |&time| time <= after);
        inside.take_while(move |&time| time < before)
    }

    fn first_switch(&self, system: &mut System, now: f64, end: f64) -> Option<Target> {
        let probes = self.probes(system, now, end);
        let mut switched_by = |time: f64| {
            system.set_time(time);
            self.has_switched(system)
        };
        let mut before = now;
        let mut after = probes.chain([end]).find(|&time| {
            let switched = switched_by(time);
            before = if switched { before } else { time };
            switched
        })?;
        let floor = 1e-25 * self.window.length();
        while after > before.next_up() && after - before > floor {
            let middle = before.midpoint(after);
            *(if switched_by(middle) {
                &mut after
            } else {
                &mut before
            }) = middle;
        }
        Some(Target {
            time: after,
            seen: before,
            lands: true,
            switches: true,
        })
    }

    fn is_smooth(&mut self, system: &mut System, now: f64, end: f64) -> bool {
        if self.smoothness.is_empty() || self.probes(system, now, end).next().is_none() {
            return true;
        }
        let length = end - now;
        let shares = self
            .probes(system, now, end)
            .map(|time| (time - now) / length);
        self.smoothness.is_smooth(system, shares, |system, share| {
            system.set_time(end.min(now + share * length))
        })
    }
}

impl Network {
    /// About the shortest time for which the formulas that read time itself stay smooth,
    /// up to `until`. Infinite if there are none.
    pub fn briefest_change(&self, until: f64) -> f64 {
        let system = self
            .reads_clock()
            .then(|| System::new(self, self.switches.iter().copied()));
        let Some(Ok(mut system)) = system else {
            return f64::INFINITY;
        };
        let window = Window {
            start: 0.0,
            end: until,
            periodic: false,
        };
        let mut timeline = Timeline::new(&system, window);
        timeline.rewind(&mut system);
        let (mut now, mut reach, mut briefest) = (0.0, until, until);
        for _ in 0..MOST_CHANGES {
            let target = timeline.target(&mut system, now, reach);
            if target.time >= until {
                break;
            }
            let length = target.time - now;
            // Switches that only rounding keeps apart are one.
            if length > 1e-12 * until && target.time < timeline.corner {
                (briefest, reach) = (
                    briefest.min(length),
                    4.0 * length.max(timeline.probe_spacing),
                );
            }
            timeline.pass(&mut system, target);
            now = target.time;
        }
        briefest
    }
}

/// Whether a switch has changed. One that has no value has not.
pub(crate) fn differs(now: f64, before: f64) -> bool {
    now != before && !(now.is_nan() && before.is_nan())
}
