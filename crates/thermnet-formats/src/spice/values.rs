//! The values of elements, with parameters worked out when they are first needed.

use rustc_hash::{FxHashMap, FxHashSet};
use thermnet_diagnostics::Problem;
use thermnet_diagnostics::limits::SPICE_EXPANSION_BYTES;

use super::circuit::{Circuit, Element};
use super::formula::{self, Names};
use super::words::assignments;
use crate::{FileError, listed, quoted};

/// What working out a formula costs besides its text, in bytes.
const OVERHEAD: usize = 32;

pub(super) struct Values<'a> {
    circuit: &'a Circuit<'a>,
    /// By scope and name in lower case.
    known: FxHashMap<(usize, String), f64>,
    /// The user's values that nothing has read yet.
    unread: FxHashSet<(usize, String)>,
    /// How often each of the file's own parameters has been read.
    pub reads: FxHashMap<String, usize>,
    /// The bytes of formulas still to be allowed: functions that call each other twice double the work with each.
    allowance: usize,
}

impl<'a> Values<'a> {
    /// `settings` replace parameters as they are seen from `scope`.
    pub fn new(
        circuit: &'a Circuit<'a>,
        scope: usize,
        settings: &[(String, f64)],
    ) -> Result<Self, FileError> {
        let mut values = Self {
            circuit,
            known: FxHashMap::default(),
            unread: FxHashSet::default(),
            reads: FxHashMap::default(),
            allowance: SPICE_EXPANSION_BYTES + OVERHEAD * circuit.library.files.bytes / 4,
        };
        let parameters = |scope: usize| {
            &circuit.library.definitions[circuit.scopes[scope].definition].parameters
        };
        for (name, value) in settings {
            let key = name.to_lowercase();
            let owner = values
                .outwards(scope)
                .find(|&scope| parameters(scope).contains_key(&key))
                .ok_or_else(|| {
                    let mut names: Vec<&str> = values
                        .outwards(scope)
                        .flat_map(|s| parameters(s).keys())
                        .map(String::as_str)
                        .collect();
                    names.sort_by_cached_key(|&known| (strsim::levenshtein(known, &key), known));
                    let error = circuit.library.files.error(
                        circuit.scopes[scope].place,
                        format!("there is no parameter {}", quoted(name)),
                    );
                    if names.is_empty() {
                        error
                    } else {
                        error.hint(format!("the parameters are {}", listed(names)))
                    }
                })?;
            values.known.insert((owner, key.clone()), *value);
            values.unread.insert((owner, key));
        }
        Ok(values)
    }

    /// The scope, its caller, and so on.
    fn outwards(&self, scope: usize) -> impl Iterator<Item = usize> + use<'a> {
        let circuit = self.circuit;
        std::iter::successors(Some(scope), move |&scope| circuit.scopes[scope].caller)
    }

    /// A warning if a value that the user set has changed nothing.
    pub fn unread_settings(&self) -> Option<Problem> {
        let mut names: Vec<&str> = self.unread.iter().map(|(_, name)| name.as_str()).collect();
        names.sort_unstable();
        let message = || {
            format!(
                "the thermal network does not depend on {}",
                listed(names.iter().copied())
            )
        };
        (!names.is_empty()).then(|| Problem::coded("unused_parameter", message()))
    }

    /// The parameters of the outer scopes that have been needed so far, with their values.
    pub fn used_parameters(&self, innermost: usize) -> Vec<String> {
        let used = self
            .known
            .iter()
            .filter(|(key, _)| key.0 <= innermost && !self.unread.contains(key));
        let mut used: Vec<String> = used
            .map(|((_, name), value)| format!("{name} = {value}"))
            .collect();
        used.sort_unstable();
        used
    }

    /// The value of a formula in `scope`.
    pub fn number(&mut self, scope: usize, text: &str) -> Result<f64, String> {
        let value = self.evaluate(scope, text, &[], 0)?;
        if value.is_finite() {
            Ok(value)
        } else {
            Err(format!("{} is not a finite number", quoted(text)))
        }
    }

    /// The value of a formula on `element`'s line.
    pub fn of(&mut self, element: &Element<'_>, text: &str) -> Result<f64, FileError> {
        self.number(element.scope, text)
            .map_err(|cause| self.fault(element, &cause))
    }

    pub fn fault(&self, element: &Element<'_>, cause: &str) -> FileError {
        self.circuit.error(
            element,
            format!(
                "cannot read the value of {}: {cause}",
                quoted(&element.name)
            ),
        )
    }

    /// How many copies of the element stand in parallel, by `m=` on it and on its instances.
    pub fn copies(&mut self, element: &Element<'_>) -> Result<f64, FileError> {
        let own = assignments(element.rest)
            .1
            .into_iter()
            .find(|(name, _)| name.eq_ignore_ascii_case("m"));
        let mut copies = own.map_or(Ok(1.0), |(_, text)| self.of(element, text))?;
        for scope in self
            .outwards(element.scope)
            .map(|scope| &self.circuit.scopes[scope])
        {
            let is_parameter = self.circuit.library.definitions[scope.definition]
                .parameters
                .contains_key("m");
            if let (Some(text), Some(caller), false) =
                (scope.given.get("m"), scope.caller, is_parameter)
            {
                copies *= self
                    .number(caller, text)
                    .map_err(|cause| self.fault(element, &cause))?;
            }
        }
        Ok(copies)
    }

    /// A resistor's or a capacitor's value.
    pub fn passive(&mut self, element: &Element<'_>) -> Result<f64, FileError> {
        let (mut text, settings) = assignments(element.rest);
        for (name, value) in settings {
            match name.to_lowercase().as_str() {
                "r" | "c" | "value" if text.is_empty() => text = value,
                "ic" | "m" | "noisy" | "tol" | "pwr" => {}
                "tc" | "tc1" | "tc2" | "rser" if value.chars().all(|c| "0., ".contains(c)) => {}
                _ => {
                    return Err(
                        self.fault(element, &format!("{} cannot be represented", quoted(name)))
                    );
                }
            }
        }
        let (value, copies) = (self.of(element, text)?, self.copies(element)?);
        let value = if element.kind == 'r' {
            value / copies
        } else {
            value * copies
        };
        if value < 0.0 || !value.is_finite() {
            return Err(self.fault(
                element,
                &format!("expected a value of at least 0, found {value}"),
            ));
        }
        Ok(value)
    }

    fn evaluate(
        &mut self,
        scope: usize,
        text: &str,
        arguments: &[(&str, f64)],
        depth: usize,
    ) -> Result<f64, String> {
        let left = self
            .allowance
            .checked_sub((text.len() + OVERHEAD) * arguments.len().max(1));
        self.allowance = left.ok_or("its formulas call each other too many times")?;
        formula::evaluate(
            text,
            &mut InScope {
                values: self,
                scope,
                arguments,
            },
            depth,
        )
    }
}

struct InScope<'a, 'b> {
    values: &'b mut Values<'a>,
    scope: usize,
    arguments: &'b [(&'b str, f64)],
}

impl Names for InScope<'_, '_> {
    fn parameter(&mut self, name: &str, depth: usize) -> Option<Result<f64, String>> {
        if let Some(&(_, value)) = self
            .arguments
            .iter()
            .find(|(argument, _)| *argument == name)
        {
            return Some(Ok(value));
        }
        let circuit = self.values.circuit;
        let (owner, read_in, text, place) = self.values.outwards(self.scope).find_map(|index| {
            let scope = &circuit.scopes[index];
            let own = circuit.library.definitions[scope.definition]
                .parameters
                .get(name);
            let given = scope
                .given
                .get(name)
                .zip(scope.caller)
                .map(|(&text, caller)| (index, caller, text, scope.place));
            given.or(own.map(|formula| (index, index, formula.text.as_str(), formula.place)))
        })?;
        let key = (owner, name.to_owned());
        self.values.unread.remove(&key);
        if owner == 0 {
            *self.values.reads.entry(name.to_owned()).or_default() += 1;
        }
        if let Some(&value) = self.values.known.get(&key) {
            return Some(Ok(value));
        }
        let value = self.values.evaluate(read_in, text, &[], depth + 1);
        self.values
            .known
            .extend(value.as_ref().ok().map(|&value| (key, value)));
        let is_placed = |cause: &str| cause.starts_with("in `");
        Some(value.map_err(|cause| {
            if is_placed(&cause) {
                cause
            } else {
                format!("in `{name}` on line {}, {cause}", place.line)
            }
        }))
    }

    fn function(
        &mut self,
        name: &str,
        arguments: &[f64],
        depth: usize,
    ) -> Option<Result<f64, String>> {
        let circuit = self.values.circuit;
        let (scope, function) = self.values.outwards(self.scope).find_map(|scope| {
            let function = circuit.library.definitions[circuit.scopes[scope].definition]
                .functions
                .get(name)?;
            (function.arguments.len() == arguments.len()).then_some((scope, function))
        })?;
        let named: Vec<_> = function
            .arguments
            .iter()
            .map(String::as_str)
            .zip(arguments.iter().copied())
            .collect();
        Some(
            self.values
                .evaluate(scope, &function.text, &named, depth + 1),
        )
    }
}
