//! A compact model in SPICE: a node for each state, input and output, and controlled sources between them.

use nalgebra::DMatrix;
use thermnet_diagnostics::Problem;
use thermnet_diagnostics::temperature::celsius;

use super::compact::Compact;
use super::equations::{Input, Layout};
use super::names::number;
use super::spice::{Listing, Writer};

impl Writer<'_, '_> {
    pub fn compact(&mut self, compact: &Compact) -> Result<Listing, Problem> {
        let Compact { system, pins, .. } = compact;
        let mut named = |name: &str| self.node_names.unique(name);
        let outputs: Vec<String> = system.outputs.iter().map(|name| named(name)).collect();
        let states: Vec<String> = (1..=system.states.len())
            .map(|index| named(&format!("state_{index}")))
            .collect();
        let mut columns = states.clone();
        for (index, input) in compact.inputs.iter().enumerate() {
            let pin = pins.iter().find(|pin| pin[0] == index);
            columns.push(match pin {
                Some(pin) if !input.is_power() => outputs[pin[1]].clone(),
                _ => self.input_node(input, pin.is_some())?,
            });
        }
        for (row, state) in states.iter().enumerate() {
            let capacity = system
                .rates
                .view((row, 0), (1, states.len()))
                .amax()
                .recip();
            let mut weights = system.rates.rows(row, 1) * capacity;
            // Its resistor gives it the path to ground that simulators ask for.
            weights[row] += 1.0;
            self.add('C', state, format!("{state} 0 {}", number(capacity)));
            self.add('R', state, format!("{state} 0 1"));
            self.feed(state, &columns, &weights, 0);
        }
        let mut sinks = outputs.len()..;
        let layout = Layout::of(self.circuit);
        for &[input, output] in pins {
            let (pin, control) = (&outputs[output], &columns[states.len() + input]);
            let input = &compact.inputs[input];
            if input.is_power() {
                let [inner, reading] = ["inner", "reading"]
                    .map(|ending| self.node_names.unique(&format!("{pin}_{ending}")));
                let sense = self.add('V', pin, format!("{pin} {inner} DC 0"));
                self.add('E', pin, format!("{inner} 0 {reading} 0 1"));
                self.add('H', pin, format!("{control} 0 {sense} 1"));
                self.add('R', &reading, format!("{reading} 0 1"));
                self.feed(&reading, &columns, &system.readings, output);
                continue;
            }
            self.feed(
                pin,
                &columns,
                &system.readings,
                sinks.next().unwrap_or_default(),
            );
            let leader = layout.leaders[input.shares[0].0.index()];
            let nodes = layout.leaders.iter().zip(&self.circuit.capacities);
            let capacity: f64 = nodes
                .filter(|each| *each.0 == leader)
                .map(|each| each.1)
                .sum();
            if capacity != 0.0 {
                self.add('C', pin, format!("{pin} 0 {}", number(capacity)));
            }
        }
        for (row, output) in outputs.iter().enumerate() {
            if pins.iter().all(|pin| pin[1] != row) {
                self.add('R', output, format!("{output} 0 1"));
                self.feed(output, &columns, &system.readings, row);
            }
        }
        Ok(Listing {
            pins: pins.iter().map(|pin| outputs[pin[1]].clone()).collect(),
            starts: states.into_iter().zip(system.initial.clone()).collect(),
            names: outputs.into_iter().zip(system.outputs.clone()).collect(),
            notes: system
                .reduction
                .iter()
                .flat_map(|each| each.sentences())
                .collect(),
        })
    }

    /// A node whose voltage is the input. A pin's has no source here.
    fn input_node(&mut self, input: &Input, is_pin: bool) -> Result<String, Problem> {
        let name = &input.described.name;
        let node = self.node_names.unique(&format!("{name}_input"));
        let total = input.total();
        let value = match input.signal {
            _ if is_pin => return Ok(node),
            None => Ok(format!("DC {}", number(input.described.value))),
            Some(power) if input.is_power() => self.source(name, power, |watts| total * watts),
            Some(temperature) => self.source(name, temperature, celsius),
        };
        let value = value.map_err(|problem| problem.about(name))?;
        self.add('V', name, format!("{node} 0 {value}"));
        Ok(node)
    }

    /// Sends into a node the current that a row of weights makes of the columns' voltages and a constant.
    fn feed(&mut self, node: &str, columns: &[String], weights: &DMatrix<f64>, row: usize) {
        let weights = weights.row(row);
        for (column, &weight) in weights.iter().enumerate().filter(|each| *each.1 != 0.0) {
            match columns.get(column) {
                Some(driver) => {
                    self.add('G', node, format!("0 {node} {driver} 0 {}", number(weight)))
                }
                None => self.add('I', node, format!("0 {node} DC {}", number(weight))),
            };
        }
    }
}
