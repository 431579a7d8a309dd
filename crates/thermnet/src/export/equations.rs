//! A circuit's inputs, and its linear equations term by term.

use petgraph::unionfind::UnionFind;
use thermnet_diagnostics::temperature::celsius;
use thermnet_solver::{Node, Signal};

use super::circuit::{Circuit, Element, Law};
use super::state_space::StateSpaceInput;

/// An input, and each node's share of it.
pub(super) struct Input {
    pub described: StateSpaceInput,
    pub shares: Vec<(Node, f64)>,
    /// Unless it is constant: what it is a multiple of, by the sum of the shares.
    pub signal: Option<Signal>,
}

impl Input {
    pub fn new(name: &str, unit: &str, value: f64, shares: Vec<(Node, f64)>) -> Self {
        let described = StateSpaceInput {
            name: name.to_owned(),
            unit: unit.to_owned(),
            value,
        };
        Self {
            described,
            shares,
            signal: None,
        }
    }

    pub fn total(&self) -> f64 {
        self.shares.iter().map(|share| share.1).sum()
    }

    pub fn is_power(&self) -> bool {
        self.described.unit == "W"
    }
}

/// Each node's own power, each component's, and each fixed temperature.
pub(super) fn inputs<'e>(
    circuit: &Circuit<'_>,
    elements: impl Iterator<Item = &'e Element<'e>>,
) -> Vec<Input> {
    let mut inputs: Vec<Input> = Vec::new();
    let mut previous: Option<(&str, Option<Signal>)> = None;
    let probe = &circuit.probe;
    for element in elements {
        let (node, unit, value, share, signal) = match element.law {
            Law::Source { node, power } if !element.is_of_node => {
                // A body's slices share one input, as long as they keep in proportion.
                let ((base, factor), value) = (probe.unscaled(power), probe.value(power));
                match circuit.lowered.network.follows_time(base) {
                    true => (node, "W", value, factor, Some(base)),
                    false => (node, "W", value, value, None),
                }
            }
            Law::Source { node, power } => (node, "W", probe.value(power), 1.0, Some(power)),
            Law::Fixed { .. } if follower_base(circuit, element).is_some() => continue,
            Law::Fixed { node, temperature } => {
                let value = celsius(probe.value(temperature));
                (node, "degC", value, 1.0, Some(temperature))
            }
            _ => continue,
        };
        let group = (!element.is_of_node).then_some((element.owner, signal));
        match inputs.last_mut() {
            _ if share == 0.0 => continue,
            Some(input)
                if group.is_some() && group == previous && input.shares[0].1 * share > 0.0 =>
            {
                input.described.value += value;
                input.shares.push((node, share));
            }
            _ => inputs.push(Input {
                signal,
                ..Input::new(element.owner, unit, value, vec![(node, share)])
            }),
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

/// Where a term goes. Both hold a node's index.
#[derive(Clone, Copy)]
pub(super) enum Row {
    /// Its `capacity × dT/dt`; for a fixed or joined node, which has none, what its temperature equals.
    Equation(usize),
    /// The heat that a fixed node takes.
    Sink(usize),
}

/// Which nodes are fixed, and which are joined.
pub(super) struct Layout {
    /// For each node, the one that stands for all that it is joined to: a fixed one, or else the first.
    pub leaders: Vec<usize>,
    pub is_fixed: Vec<bool>,
}

impl Layout {
    pub fn of(circuit: &Circuit<'_>) -> Self {
        let count = circuit.names.len();
        let mut groups = UnionFind::new(count);
        for element in &circuit.elements {
            if let Law::Join([a, b]) = element.law {
                groups.union(a.index(), b.index());
            }
        }
        let (mut leaders, mut is_fixed) = (vec![0; count], vec![false; count]);
        (0..count)
            .rev()
            .for_each(|node| leaders[groups.find(node)] = node);
        for (node, _) in circuit.lowered.network.fixed_nodes() {
            leaders[groups.find(node.index())] = node.index();
            is_fixed[node.index()] = true;
        }
        Self {
            leaders: (0..count).map(|node| leaders[groups.find(node)]).collect(),
            is_fixed,
        }
    }

    /// Where heat into a node goes.
    pub fn balance(&self, node: Node) -> Row {
        match self.leaders[node.index()] {
            leader if self.is_fixed[leader] => Row::Sink(leader),
            leader => Row::Equation(leader),
        }
    }

    /// By node, the capacity of its equation.
    pub fn capacities(&self, circuit: &Circuit<'_>) -> Vec<f64> {
        let mut capacities = vec![0.0; self.leaders.len()];
        for (&leader, capacity) in self.leaders.iter().zip(&circuit.capacities) {
            capacities[leader] += if self.is_fixed[leader] {
                0.0
            } else {
                *capacity
            };
        }
        capacities
    }

    /// Calls `add` with each term's row, column and value. The columns are the temperatures, the inputs
    /// and a constant.
    pub fn visit_terms<'e>(
        &self,
        circuit: &Circuit<'_>,
        (elements, inputs): (impl Iterator<Item = &'e Element<'e>>, &[Input]),
        mut add: impl FnMut(Row, usize, f64),
    ) {
        let count = self.leaders.len();
        for (node, &leader) in self.leaders.iter().enumerate() {
            if self.is_fixed[node] || leader != node {
                add(Row::Equation(node), node, -1.0);
            }
            if !self.is_fixed[node] && leader != node {
                add(Row::Equation(node), leader, 1.0);
            }
        }
        for element in elements {
            let (rows, terms) = match element.law {
                Law::Flow {
                    from,
                    to,
                    hot,
                    cold,
                    conductance,
                } => {
                    let conductance = circuit.probe.value(conductance);
                    let rows = [Some(to), from].map(|end| end.map(|end| self.balance(end)));
                    (rows, Some([(hot, conductance), (cold, -conductance)]))
                }
                Law::Source { node, .. } => ([Some(self.balance(node)), None], None),
                Law::Fixed { node, .. } => ([Some(Row::Equation(node.index())), None], None),
                Law::Join(_) => continue,
            };
            let constant = circuit.offset(element) + follower_base(circuit, element).unwrap_or(0.0);
            let rows = rows.into_iter().zip([1.0, -1.0]);
            for (row, sign) in rows.filter_map(|(row, sign)| Some((row?, sign))) {
                for &(driver, slope) in terms.iter().flatten().chain(&element.slopes) {
                    add(row, driver.index(), sign * slope);
                }
                if constant != 0.0 {
                    add(row, count + inputs.len(), sign * constant);
                }
            }
        }
        for (column, input) in (count..).zip(inputs) {
            let total = input.total();
            for &(node, share) in &input.shares {
                let row = match input.is_power() {
                    true => self.balance(node),
                    false => Row::Equation(node.index()),
                };
                add(row, column, share / total);
            }
        }
    }
}
