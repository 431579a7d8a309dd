//! What a file's dot statements say of the run: `.op`, `.tran`, `.temp` and `.options`.

use super::circuit::Circuit;
use super::library::TOP;
use super::statements::Place;
use super::words::{assignments, number, words};

/// A value's text, with where it stands.
pub(super) type Stated<'a> = Option<(Place, &'a str)>;

#[derive(Default)]
pub(super) struct Analysis<'a> {
    pub has_operating_point: bool,
    /// Where `.tran` stands, and whether it says `uic`.
    pub transient: Option<(Place, bool)>,
    pub time_step: Option<f64>,
    /// The simulator's temperature, and the one that resistances are given at.
    pub temperature: Stated<'a>,
    pub nominal_temperature: Stated<'a>,
    /// From every node to ground.
    pub shunt_resistance: Stated<'a>,
    pub shunt_conductance: Stated<'a>,
    pub shunt_capacitance: Stated<'a>,
}

impl<'a> Analysis<'a> {
    pub fn read(circuit: &Circuit<'a>) -> Self {
        let mut analysis = Self::default();
        // The file's own statements come last, so that they stand.
        for definition in circuit.used_definitions().into_iter().rev() {
            for command in &circuit.library.definitions[definition].commands {
                let ((keyword, rest), place) = (command.keyword(), command.place);
                match keyword.as_str() {
                    ".op" => analysis.has_operating_point = true,
                    ".tran" if definition == TOP && analysis.transient.is_none() => {
                        let is_uic = words(rest).any(|word| word.eq_ignore_ascii_case("uic"));
                        analysis.transient = Some((place, is_uic));
                        let times: Vec<f64> = words(rest)
                            .map_while(|word| Some(number(word)?.0))
                            .collect();
                        // LTspice's `.tran` may give only the end.
                        analysis.time_step = times.first().copied().filter(|_| times.len() > 1);
                    }
                    ".temp" => {
                        let first = words(rest.trim_start_matches([' ', '='])).next();
                        analysis.temperature = first.map(|text| (place, text));
                    }
                    _ if keyword.starts_with(".opt") => analysis.options(place, rest),
                    _ => {}
                }
            }
        }
        analysis
    }

    fn options(&mut self, place: Place, text: &'a str) {
        for (name, text) in assignments(text).1 {
            let option = match name.to_lowercase().as_str() {
                "temp" => &mut self.temperature,
                "tnom" => &mut self.nominal_temperature,
                "rshunt" => &mut self.shunt_resistance,
                "gshunt" => &mut self.shunt_conductance,
                "cshunt" => &mut self.shunt_capacitance,
                _ => continue,
            };
            // Options with no value may follow it.
            *option = words(text).next().map(|value| (place, value));
        }
    }
}
