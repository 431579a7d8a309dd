//! SPICE formulas, worked out as they are read.

use super::words::{is_name_character, number, split_while};
use crate::quoted;

/// Brackets, parameters and functions together.
const MOST_DEPTH: usize = 250;

/// Longer spellings first; a greater number binds tighter.
const OPERATORS: [(&str, u8); 17] = [
    ("**", POWER),
    ("||", 2),
    ("&&", 3),
    ("==", 4),
    ("!=", 4),
    ("<=", 4),
    (">=", 4),
    ("?", 1),
    ("|", 2),
    ("&", 3),
    ("<", 4),
    (">", 4),
    ("+", 5),
    ("-", 5),
    ("*", 6),
    ("/", 6),
    ("^", POWER),
];
const POWER: u8 = 7;

/// What the names in a formula mean; `None` for an unknown one. Names are in lower case.
pub(super) trait Names {
    fn parameter(&mut self, name: &str, depth: usize) -> Option<Result<f64, String>>;
    fn function(
        &mut self,
        name: &str,
        arguments: &[f64],
        depth: usize,
    ) -> Option<Result<f64, String>>;
}

/// The formula's value, which may not be finite. `depth` is that of the formula that needs it.
pub(super) fn evaluate(text: &str, names: &mut dyn Names, depth: usize) -> Result<f64, String> {
    let mut reader = Reader { rest: text, names };
    let value = reader.operation(0, depth)?;
    match reader.rest.trim() {
        "" => Ok(value),
        _ => Err(reader.unexpected("an operator")),
    }
}

struct Reader<'a> {
    rest: &'a str,
    names: &'a mut dyn Names,
}

impl Reader<'_> {
    fn take(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest
            .strip_prefix(token)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    fn require(&mut self, token: &str) -> Result<(), String> {
        if self.take(token) {
            Ok(())
        } else {
            Err(self.unexpected(&quoted(token)))
        }
    }

    fn unexpected(&self, expected: &str) -> String {
        match self.rest.trim() {
            "" => format!("expected {expected}, found nothing"),
            found => format!("expected {expected}, found {}", quoted(found)),
        }
    }

    fn operation(&mut self, least_binding: u8, depth: usize) -> Result<f64, String> {
        if depth > MOST_DEPTH {
            return Err(format!(
                "it refers to itself, or is nested more than {MOST_DEPTH} deep"
            ));
        }
        let mut left = self.operand(depth + 1)?;
        loop {
            let next = OPERATORS
                .into_iter()
                .find(|(operator, _)| self.rest.trim_start().starts_with(operator));
            let Some((operator, binding)) = next.filter(|&(_, binding)| binding >= least_binding)
            else {
                return Ok(left);
            };
            self.take(operator);
            let right = self.operation(binding + u8::from(operator != "?"), depth + 1)?;
            left = if operator == "?" {
                self.require(":")?;
                choose(left, right, self.operation(binding, depth + 1)?)
            } else {
                apply(operator, left, right)
            };
        }
    }

    fn operand(&mut self, depth: usize) -> Result<f64, String> {
        for (sign, factor) in [("-", -1.0), ("+", 1.0)] {
            if self.take(sign) {
                return Ok(factor * self.operation(POWER, depth)?);
            }
        }
        if self.take("!") {
            return Ok(choose(self.operation(POWER, depth)?, 0.0, 1.0));
        }
        for (open, close) in [("(", ")"), ("{", "}"), ("'", "'"), ("\"", "\"")] {
            if self.take(open) {
                let value = self.operation(0, depth)?;
                return self.require(close).map(|()| value);
            }
        }
        if let Some((value, rest)) = number(self.rest) {
            self.rest = rest;
            return Ok(value);
        }
        self.named(depth)
    }

    fn named(&mut self, depth: usize) -> Result<f64, String> {
        let (written, rest) = split_while(self.rest, is_name_character);
        if written.is_empty() {
            return Err(self.unexpected("a value"));
        }
        self.rest = rest;
        let name = written.to_lowercase();
        if !self.take("(") {
            return self
                .names
                .parameter(&name, depth)
                .unwrap_or_else(|| match name.as_str() {
                    "pi" => Ok(std::f64::consts::PI),
                    "time" | "temp" | "temper" => {
                        Err(format!("it follows the simulator's {}", quoted(written)))
                    }
                    _ => Err(format!("{} is not defined", quoted(written))),
                });
        }
        if matches!(name.as_str(), "v" | "i") {
            return Err(
                "it follows a voltage or a current, which cannot be represented".to_owned(),
            );
        }
        let mut arguments = Vec::new();
        while !self.take(")") {
            if !arguments.is_empty() {
                self.require(",")?;
            }
            arguments.push(self.operation(0, depth)?);
        }
        self.names
            .function(&name, &arguments, depth)
            .unwrap_or_else(|| {
                let count = arguments.len();
                built_in(&name, &arguments).ok_or_else(|| {
                    format!("there is no function {} of {count} values", quoted(written))
                })
            })
    }
}

fn choose(condition: f64, when_true: f64, when_false: f64) -> f64 {
    match condition {
        _ if condition.is_nan() => condition,
        0.0 => when_false,
        _ => when_true,
    }
}

fn apply(operator: &str, a: f64, b: f64) -> f64 {
    match operator {
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "/" => a / b,
        "**" | "^" => a.powf(b),
        "==" => f64::from(a == b),
        "!=" => f64::from(a != b),
        "<" => f64::from(a < b),
        "<=" => f64::from(a <= b),
        ">" => f64::from(a > b),
        ">=" => f64::from(a >= b),
        "&&" | "&" => f64::from(a != 0.0 && b != 0.0),
        _ => f64::from(a != 0.0 || b != 0.0),
    }
}

fn built_in(name: &str, arguments: &[f64]) -> Option<f64> {
    Some(match (name, arguments) {
        ("if" | "ternary_fcn", &[condition, a, b]) => choose(condition, a, b),
        // `min` and `max` would hide it.
        _ if arguments.iter().any(|value| value.is_nan()) => f64::NAN,
        ("limit", &[x, a, b]) => x.max(a.min(b)).min(a.max(b)),
        ("min", &[a, b]) => a.min(b),
        ("max", &[a, b]) => a.max(b),
        ("pow", &[a, b]) => a.powf(b),
        ("pwr", &[a, b]) => a.abs().powf(b),
        ("pwrs", &[a, b]) => a.abs().powf(b).copysign(a),
        ("abs", &[x]) => x.abs(),
        ("sqrt", &[x]) => x.sqrt(),
        ("exp", &[x]) => x.exp(),
        ("ln" | "log", &[x]) => x.ln(),
        ("log10", &[x]) => x.log10(),
        ("sin", &[x]) => x.sin(),
        ("cos", &[x]) => x.cos(),
        ("tan", &[x]) => x.tan(),
        ("atan" | "arctan", &[x]) => x.atan(),
        ("sinh", &[x]) => x.sinh(),
        ("cosh", &[x]) => x.cosh(),
        ("tanh", &[x]) => x.tanh(),
        ("sgn", &[x]) => choose(x, x.signum(), 0.0),
        ("u" | "stp", &[x]) => f64::from(x > 0.0),
        ("floor", &[x]) => x.floor(),
        ("ceil", &[x]) => x.ceil(),
        ("int", &[x]) => x.trunc(),
        ("round" | "nint", &[x]) => x.round(),
        _ => return None,
    })
}
