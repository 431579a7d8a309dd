//! An order of evaluation in which each follower is set before any formula reads it.

use crate::network::{Node, Origin, Signal};
use crate::system::System;

/// The longest chain of followers. A loop of them never ends.
const MOST_LEVELS: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Instruction {
    /// Evaluates an entry of the tape.
    Evaluate(usize),
    /// Sets a follower, by its place in the layout's list.
    Follow(usize),
}

/// How much of a program is run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    /// What the flows of heat need that follows time, which is enough for a first guess.
    Inputs,
    /// What the flows of heat need.
    Flows,
    /// Also what only shows a result, such as a hot spot.
    Everything,
}

pub(super) struct Program {
    /// By scope.
    instructions: [Vec<Instruction>; 3],
    /// By follower, the indices of its nodes.
    follower_nodes: Vec<Vec<usize>>,
}

impl Program {
    /// `flows` are the signals that the flows of heat read. `None` if followers form a loop.
    pub fn new(system: &System, flows: impl Iterator<Item = Signal>) -> Option<Self> {
        let (tape, layout) = (&system.network.tape, &system.layout);
        let entries = system.schedule.temperature_dependent.iter();
        let followers = (0..layout.followers.len()).map(Instruction::Follow);
        let mut all: Vec<_> = entries.map(|&entry| Instruction::Evaluate(entry)).collect();
        all.extend(followers);
        let slot = |instruction| match instruction {
            Instruction::Evaluate(entry) => entry,
            Instruction::Follow(follower) => tape.entries.len() + follower,
        };
        let source = |signal: &Signal| match signal.0 {
            Origin::Tape { entry, .. } => Some(Instruction::Evaluate(entry as usize)),
            Origin::Temperature(node) => layout.follower(node).map(Instruction::Follow),
            Origin::Constant(_) => None,
        };
        let sources = |instruction| {
            let inputs = match instruction {
                Instruction::Evaluate(entry) => tape.inputs(&tape.entries[entry]),
                Instruction::Follow(place) => std::slice::from_ref(&layout.followers[place].1),
            };
            inputs.iter().filter_map(source)
        };
        let mut levels = vec![0; tape.entries.len() + layout.followers.len()];
        (0..MOST_LEVELS).find(|_| {
            let mut is_settled = true;
            for &instruction in &all {
                let after = |source| {
                    levels[slot(source)] + usize::from(matches!(source, Instruction::Follow(_)))
                };
                let level = sources(instruction).map(after).max().unwrap_or(0);
                is_settled &= std::mem::replace(&mut levels[slot(instruction)], level) == level;
            }
            is_settled
        })?;
        all.sort_by_key(|&instruction| (levels[slot(instruction)], instruction));
        let mut needed = vec![false; levels.len()];
        (flows.filter_map(|signal| source(&signal))).for_each(|each| needed[slot(each)] = true);
        for &instruction in all.iter().rev() {
            if needed[slot(instruction)] {
                sources(instruction).for_each(|each| needed[slot(each)] = true);
            }
        }
        let mut follower_nodes = vec![Vec::new(); layout.followers.len()];
        for (node, _) in layout.free() {
            if let Some(follower) = layout.follower(Node::from_index(node)) {
                follower_nodes[follower].push(node);
            }
        }
        let for_flows = all.iter().copied().filter(|&each| needed[slot(each)]);
        let for_inputs = for_flows.clone().filter(|&instruction| {
            !system.schedule.moving.is_empty()
                || matches!(instruction, Instruction::Evaluate(entry) if tape.entries[entry].follows_time)
        });
        Some(Self {
            instructions: [for_inputs.collect(), for_flows.collect(), all],
            follower_nodes,
        })
    }

    pub fn instructions(&self, scope: Scope) -> &[Instruction] {
        &self.instructions[scope as usize]
    }

    #[inline]
    pub fn run(&self, system: &mut System, scope: Scope) {
        let (tape, point) = (&system.network.tape, &mut system.point);
        for &instruction in self.instructions(scope) {
            match instruction {
                Instruction::Evaluate(entry) => point.evaluate(tape, &tape.entries[entry]),
                Instruction::Follow(follower) => {
                    let temperature = point.value(system.layout.followers[follower].1);
                    for &node in &self.follower_nodes[follower] {
                        point.temperatures[node] = temperature;
                    }
                }
            }
        }
    }
}
