//! A circuit as `dx/dt = A x + B u`, `y = C x + D u`, with the nodes that store no heat eliminated.

use nalgebra::DMatrix;
use petgraph::unionfind::UnionFind;
use schemars::JsonSchema;
use serde::Serialize;
use thermnet_diagnostics::limits::STATE_SPACE_NODES;
use thermnet_diagnostics::temperature::celsius;
use thermnet_diagnostics::{Diagnostic, Problem};
use thermnet_solver::{Node, Signal};

use super::circuit::{Circuit, Element, Law};
use crate::result_types::VERSION;

/// A model as `dx/dt = A x + B u` and `y = C x + D u`, in °C, watts and seconds. Each matrix is a list of rows.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct StateSpace {
    /// The version of the results' format.
    pub version: u32,
    /// The model's own warnings, and what the matrices could not hold.
    pub warnings: Vec<Diagnostic>,
    /// The nodes whose temperatures make up `x`: those that store heat.
    pub states: Vec<String>,
    /// What makes up `u`.
    pub inputs: Vec<StateSpaceInput>,
    /// The nodes whose temperatures make up `y`: all that have a name.
    pub outputs: Vec<String>,
    /// `x` where a simulation starts.
    pub initial_c: Vec<f64>,
    /// States by states.
    #[serde(rename = "A")]
    pub a: Vec<Vec<f64>>,
    /// States by inputs.
    #[serde(rename = "B")]
    pub b: Vec<Vec<f64>>,
    /// Outputs by states.
    #[serde(rename = "C")]
    pub c: Vec<Vec<f64>>,
    /// Outputs by inputs.
    #[serde(rename = "D")]
    pub d: Vec<Vec<f64>>,
}

/// One entry of `u`.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct StateSpaceInput {
    /// The node or component that it belongs to, or `offset` for the constant of a linearisation.
    pub name: String,
    /// `W` for a power, `degC` for a fixed temperature, and `1` for the offset.
    pub unit: String,
    /// Its value in the model at time 0; always 1 for the offset.
    pub value: f64,
}

/// The matrices `[A B]` and `[C D]`, each with a last column for a constant input of 1.
pub(super) struct System {
    pub states: Vec<String>,
    pub inputs: Vec<StateSpaceInput>,
    pub outputs: Vec<String>,
    pub initial: Vec<f64>,
    pub rates: DMatrix<f64>,
    pub readings: DMatrix<f64>,
}

/// An input, and each node's share of it.
struct Input {
    described: StateSpaceInput,
    shares: Vec<(Node, f64)>,
}

pub(super) fn admit(nodes: usize) -> Result<(), Problem> {
    if nodes > STATE_SPACE_NODES {
        let problem = Problem::new(format!(
            "the network has {nodes} nodes, slices included, and dense matrices are limited to {STATE_SPACE_NODES}"
        ));
        return Err(problem.hint("give bodies fewer `cells`, or export to SPICE"));
    }
    Ok(())
}

impl System {
    pub fn of(circuit: &Circuit<'_>) -> Result<Self, Problem> {
        let count = circuit.names.len();
        let inputs = inputs(circuit);
        let (equations, capacities) = equations(circuit, &inputs);
        let (states, others): (Vec<usize>, Vec<usize>) =
            (0..count).partition(|&node| capacities[node] != 0.0);
        let kept: Vec<usize> = states
            .iter()
            .copied()
            .chain(count..equations.ncols())
            .collect();
        let block =
            |rows: &[usize], columns: &[usize]| equations.select_rows(rows).select_columns(columns);

        // Every temperature in terms of the states and the inputs.
        let mut temperatures = DMatrix::zeros(count, kept.len());
        states
            .iter()
            .enumerate()
            .for_each(|(column, &node)| temperatures[(node, column)] = 1.0);
        let singular = || {
            Problem::new(
                "some nodes store no heat and have no path to one that does, or to a fixed temperature",
            )
        };
        if !others.is_empty() {
            let solved = block(&others, &others)
                .lu()
                .solve(&-block(&others, &kept))
                .ok_or_else(singular)?;
            others
                .iter()
                .enumerate()
                .for_each(|(row, &node)| temperatures.set_row(node, &solved.row(row)));
        }
        let mut rates =
            block(&states, &kept) + block(&states, &others) * temperatures.select_rows(&others);
        rates
            .row_iter_mut()
            .zip(&states)
            .for_each(|(mut row, &node)| row /= capacities[node]);
        if !rates
            .iter()
            .chain(&temperatures)
            .all(|entry| entry.is_finite())
        {
            return Err(singular());
        }
        let (named, outputs): (Vec<_>, _) = circuit
            .lowered
            .named_nodes()
            .map(|(node, name)| (node.index(), name.to_owned()))
            .unzip();
        Ok(Self {
            states: states
                .iter()
                .map(|&node| circuit.names[node].clone())
                .collect(),
            inputs: inputs.into_iter().map(|input| input.described).collect(),
            outputs,
            initial: states
                .iter()
                .map(|&node| celsius(circuit.start.temperatures()[node]))
                .collect(),
            rates,
            readings: temperatures.select_rows(&named),
        })
    }

    pub fn into_result(self, warnings: Vec<Diagnostic>) -> StateSpace {
        let Self {
            states,
            mut inputs,
            outputs,
            initial,
            rates,
            readings,
        } = self;
        let last = rates.ncols() - 1;
        if rates
            .column(last)
            .iter()
            .chain(readings.column(last).iter())
            .any(|&entry| entry != 0.0)
        {
            inputs.push(StateSpaceInput {
                name: "offset".to_owned(),
                unit: "1".to_owned(),
                value: 1.0,
            });
        }
        let rows = |matrix: &DMatrix<f64>, first: usize, count: usize| {
            matrix
                .row_iter()
                .map(|row| {
                    row.iter()
                        .skip(first)
                        .take(count)
                        .map(|entry| entry + 0.0)
                        .collect()
                })
                .collect()
        };
        let (a, b) = (
            rows(&rates, 0, states.len()),
            rows(&rates, states.len(), inputs.len()),
        );
        let (c, d) = (
            rows(&readings, 0, states.len()),
            rows(&readings, states.len(), inputs.len()),
        );
        StateSpace {
            version: VERSION,
            warnings,
            states,
            inputs,
            outputs,
            initial_c: initial,
            a,
            b,
            c,
            d,
        }
    }
}

/// Each node's own power, each component's, and each fixed temperature.
fn inputs(circuit: &Circuit<'_>) -> Vec<Input> {
    let mut inputs: Vec<Input> = Vec::new();
    let mut previous: Option<(&str, Option<Signal>)> = None;
    for element in &circuit.elements {
        let (node, unit, value, share, group) = match element.law {
            Law::Source { node, power } if !element.is_of_node => {
                // A body's slices share one input, as long as they keep in proportion.
                let (base, factor) = circuit.probe.unscaled(power);
                let (value, base) = (
                    circuit.probe.value(power),
                    Some(base).filter(|&base| circuit.lowered.network.follows_time(base)),
                );
                (
                    node,
                    "W",
                    value,
                    if base.is_some() { factor } else { value },
                    Some((element.owner, base)),
                )
            }
            Law::Source { node, power } => (node, "W", circuit.probe.value(power), 1.0, None),
            Law::Fixed { .. } if follower_base(circuit, element).is_some() => continue,
            Law::Fixed { node, temperature } => (
                node,
                "degC",
                celsius(circuit.probe.value(temperature)),
                1.0,
                None,
            ),
            _ => continue,
        };
        let total = |input: &Input| input.shares.iter().map(|share| share.1).sum::<f64>();
        match inputs.last_mut() {
            _ if share == 0.0 => continue,
            Some(input) if group.is_some() && group == previous && total(input) * share > 0.0 => {
                input.described.value += value;
                input.shares.push((node, share));
            }
            _ => {
                let described = StateSpaceInput {
                    name: element.owner.to_owned(),
                    unit: unit.to_owned(),
                    value,
                };
                inputs.push(Input {
                    described,
                    shares: vec![(node, share)],
                });
            }
        }
        previous = group;
    }
    inputs
}

/// The operating value of a fixed temperature that only follows others, such as a winding's mean. It is no input.
fn follower_base(circuit: &Circuit<'_>, element: &Element<'_>) -> Option<f64> {
    let Law::Fixed { temperature, .. } = element.law else {
        return None;
    };
    let network = &circuit.lowered.network;
    (network.follows_temperature(temperature) && !network.follows_time(temperature))
        .then(|| celsius(circuit.probe.value(temperature)))
}

/// For each node, `capacity × dT/dt` as a row over the temperatures, the inputs and a constant.
/// A fixed or joined node has no capacity, and its row says what its temperature equals.
fn equations(circuit: &Circuit<'_>, inputs: &[Input]) -> (DMatrix<f64>, Vec<f64>) {
    let count = circuit.names.len();
    let constant = count + inputs.len();
    let leaders = leaders(circuit);
    let mut is_fixed = vec![false; count];
    circuit
        .lowered
        .network
        .fixed_nodes()
        .iter()
        .for_each(|(node, _)| is_fixed[node.index()] = true);
    let balance = |node: Node| Some(leaders[node.index()]).filter(|&leader| !is_fixed[leader]);

    let (mut rows, mut capacities) = (DMatrix::zeros(count, constant + 1), vec![0.0; count]);
    for (node, &leader) in leaders.iter().enumerate() {
        if is_fixed[node] || leader != node {
            rows[(node, node)] = -1.0;
            rows[(node, leader)] += f64::from(!is_fixed[node]);
        }
        capacities[leader] += if is_fixed[leader] {
            0.0
        } else {
            circuit.capacities[node]
        };
    }
    for element in &circuit.elements {
        let Element { law, slopes, .. } = element;
        let (targets, terms) = match *law {
            Law::Flow {
                from,
                to,
                hot,
                cold,
                conductance,
            } => {
                let conductance = circuit.probe.value(conductance);
                (
                    [balance(to), from.and_then(balance)],
                    vec![(hot, conductance), (cold, -conductance)],
                )
            }
            Law::Source { node, .. } => ([balance(node), None], Vec::new()),
            Law::Fixed { node, .. } => ([Some(node.index()), None], Vec::new()),
            Law::Join(_) => continue,
        };
        for (row, sign) in targets
            .into_iter()
            .zip([1.0, -1.0])
            .filter_map(|(row, sign)| Some((row?, sign)))
        {
            terms
                .iter()
                .chain(slopes)
                .for_each(|&(driver, slope)| rows[(row, driver.index())] += sign * slope);
            rows[(row, constant)] +=
                sign * (circuit.offset(element) + follower_base(circuit, element).unwrap_or(0.0));
        }
    }
    for (column, Input { described, shares }) in (count..).zip(inputs) {
        let total: f64 = shares.iter().map(|share| share.1).sum();
        for &(node, share) in shares {
            if let Some(row) = if described.unit == "W" {
                balance(node)
            } else {
                Some(node.index())
            } {
                rows[(row, column)] += share / total;
            }
        }
    }
    (rows, capacities)
}

/// For each node, the one that stands for all that it is joined to: a fixed one, or else the first.
fn leaders(circuit: &Circuit<'_>) -> Vec<usize> {
    let count = circuit.names.len();
    let mut groups = UnionFind::new(count);
    for element in &circuit.elements {
        if let Law::Join([a, b]) = element.law {
            groups.union(a.index(), b.index());
        }
    }
    let mut leaders = vec![0; count];
    let fixed = circuit
        .lowered
        .network
        .fixed_nodes()
        .iter()
        .map(|(node, _)| node.index());
    (0..count)
        .rev()
        .chain(fixed)
        .for_each(|node| leaders[groups.find(node)] = node);
    (0..count).map(|node| leaders[groups.find(node)]).collect()
}
