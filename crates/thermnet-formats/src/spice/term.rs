//! A formula with its constants worked out, and time and voltages left open.

use std::rc::Rc;

const MOST_OPERATIONS: usize = 5000;
const MOST_HEIGHT: usize = 150;

/// The name of a function that is not known, whose value is not a number.
pub(super) const UNKNOWN: &str = "unknown";

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Term {
    Number(f64),
    Time,
    /// Of a node, over ground.
    Voltage(usize),
    /// A current, or anything else that only a part's electrical model knows.
    Electrical,
    Call(Rc<Call>),
}

/// An operator or a function, with operands that are not all numbers.
#[derive(Debug, PartialEq)]
pub(super) struct Call {
    pub name: &'static str,
    pub operands: Vec<Term>,
    size: usize,
    height: usize,
}

impl Term {
    /// `name` is an operator, or a function that [`function`] gave for so many operands.
    pub fn call(name: &'static str, operands: &[Self]) -> Self {
        use Term::Number;
        let numbers: Option<Vec<f64>> = operands.iter().map(Self::number).collect();
        match (name, operands, numbers) {
            (.., Some(numbers)) => Number(apply(name, &numbers)),
            ("*", [Number(0.0), _] | [_, Number(0.0)], _) | ("/", [Number(0.0), _], _) => {
                Number(0.0)
            }
            ("*", [Number(1.0), x], _) | ("*" | "/", [x, Number(1.0)], _) => x.clone(),
            ("+", [Number(0.0), x], _) | ("+" | "-", [x, Number(0.0)], _) => x.clone(),
            ("if", [Number(0.0), _, x], _) => x.clone(),
            ("if", [Number(condition), x, _], _) if !condition.is_nan() => x.clone(),
            ("if", [_, Number(a), Number(b)], _) if a == b => Number(*a),
            _ => {
                let inner = || operands.iter().filter_map(Self::as_call);
                Self::Call(Rc::new(Call {
                    name,
                    size: inner().fold(operands.len(), |sum, call| sum.saturating_add(call.size)),
                    height: 1 + inner().map(|call| call.height).max().unwrap_or(0),
                    operands: operands.to_vec(),
                }))
            }
        }
    }

    pub fn with(self, operator: &'static str, right: impl Into<Self>) -> Self {
        Self::call(operator, &[self, right.into()])
    }

    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Number(value) => Some(value),
            _ => None,
        }
    }

    fn as_call(&self) -> Option<&Call> {
        match self {
            Self::Call(call) => Some(call),
            _ => None,
        }
    }

    /// Functions that call each other can double a formula's length with each.
    pub fn within_limits(self) -> Result<Self, String> {
        match self.as_call() {
            Some(call) if call.size > MOST_OPERATIONS || call.height > MOST_HEIGHT => {
                Err("its formula is too long".to_owned())
            }
            _ => Ok(self),
        }
    }

    /// With whatever `replacement` gives in place of time, voltages and currents.
    pub fn replacing(&self, replacement: &dyn Fn(&Self) -> Option<Self>) -> Self {
        match self {
            Self::Number(_) => self.clone(),
            Self::Call(call) => {
                let operands = call.operands.iter().map(|term| term.replacing(replacement));
                Self::call(call.name, &operands.collect::<Vec<_>>())
            }
            open => replacement(open).unwrap_or_else(|| open.clone()),
        }
    }

    /// With the voltages that `voltage` gives, and the others left open.
    pub fn given(&self, voltage: &dyn Fn(usize) -> Option<f64>) -> Self {
        self.replacing(&|open| match *open {
            Self::Voltage(node) => voltage(node).map(Self::Number),
            _ => None,
        })
    }

    /// The value at these voltages, with `otherwise` for time and for every current.
    pub fn value(&self, voltage: &dyn Fn(usize) -> f64, otherwise: f64) -> f64 {
        let value = self.replacing(&|open| match *open {
            Self::Voltage(node) => Some(voltage(node).into()),
            _ => Some(otherwise.into()),
        });
        value.number().unwrap_or(f64::NAN)
    }

    /// The nodes whose voltages it reads, in order and each once.
    pub fn sensed(&self) -> Vec<usize> {
        let mut nodes = match self {
            Self::Voltage(node) => vec![*node],
            Self::Call(call) => call.operands.iter().flat_map(Self::sensed).collect(),
            _ => Vec::new(),
        };
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }

    /// Whether it is a constant plus a constant multiple of each voltage.
    pub fn is_linear(&self) -> bool {
        match self {
            Self::Number(_) | Self::Voltage(_) => true,
            Self::Time | Self::Electrical => false,
            Self::Call(call) => match (call.name, &call.operands[..]) {
                ("+" | "-", operands) => operands.iter().all(Self::is_linear),
                ("*", [Self::Number(_), x]) | ("*" | "/", [x, Self::Number(_)]) => x.is_linear(),
                _ => false,
            },
        }
    }
}

impl From<f64> for Term {
    fn from(value: f64) -> Self {
        Self::Number(value)
    }
}

type OfOne = fn(f64) -> f64;

const OF_ONE: [(&str, OfOne); 23] = [
    ("abs", f64::abs),
    ("sqrt", f64::sqrt),
    ("cbrt", f64::cbrt),
    ("exp", f64::exp),
    ("ln", f64::ln),
    ("log10", f64::log10),
    ("sin", f64::sin),
    ("cos", f64::cos),
    ("tan", f64::tan),
    ("asin", f64::asin),
    ("acos", f64::acos),
    ("atan", f64::atan),
    ("sinh", f64::sinh),
    ("cosh", f64::cosh),
    ("tanh", f64::tanh),
    ("asinh", f64::asinh),
    ("acosh", f64::acosh),
    ("atanh", f64::atanh),
    ("sign", |x| if x == 0.0 { x } else { x.signum() }),
    ("floor", f64::floor),
    ("ceil", f64::ceil),
    ("round", f64::round),
    ("log2", f64::log2),
];

/// One of SPICE's functions, in the terms that a model's expressions have too.
pub(super) fn function(name: &str, arguments: &[Term]) -> Option<Term> {
    let of = |name, x: &Term| Term::call(name, std::slice::from_ref(x));
    let two = |name, a: &Term, b: &Term| a.clone().with(name, b.clone());
    let limit = |x: &Term, a: &Term, b: &Term| {
        two("max", x, &two("min", a, b)).with("min", two("max", a, b))
    };
    Some(match (name, arguments) {
        ("if" | "ternary_fcn", [_, _, _]) => Term::call("if", arguments),
        ("limit", [x, a, b]) => limit(x, a, b),
        ("min", [a, b]) => two("min", a, b),
        ("max", [a, b]) => two("max", a, b),
        ("hypot", [a, b]) => two("hypot", a, b),
        ("pow", [a, b]) => power(a.clone(), b.clone()),
        ("pwr", [a, b]) => two("^", &of("abs", a), b),
        ("pwrs", [a, b]) => of("sign", a).with("*", two("^", &of("abs", a), b)),
        ("log", [x]) => of("ln", x),
        ("arctan", [x]) => of("atan", x),
        ("sgn", [x]) => of("sign", x),
        ("nint", [x]) => of("round", x),
        ("int", [x]) => of("sign", x).with("*", of("floor", &of("abs", x))),
        ("u" | "stp", [x]) => x.clone().with(">", 0.0),
        ("uramp", [x]) => x.clone().with("max", 0.0),
        ("table" | "tbl", [x, rows @ ..]) => interpolation(x, rows, false)?,
        ("pwl", [x, rows @ ..]) => interpolation(x, rows, true)?,
        (_, [x]) => of(OF_ONE.iter().find(|known| known.0 == name)?.0, x),
        _ => return None,
    })
}

/// Straight lines through pairs of numbers, as a sum of ramps. Past the ends it is flat, or goes on.
fn interpolation(x: &Term, rows: &[Term], extrapolates: bool) -> Option<Term> {
    let numbers: Vec<f64> = rows.iter().map(Term::number).collect::<Option<_>>()?;
    let (rows @ [[start, base], .., [end, _]], []) = numbers.as_chunks::<2>() else {
        return None;
    };
    let ramps = rows.iter().zip(&rows[1..]).map(|(&[x0, y0], &[x1, y1])| {
        let mut within = x.clone();
        for (bound, limit, outermost) in [("max", x0, *start), ("min", x1, *end)] {
            if !extrapolates || limit != outermost {
                within = within.with(bound, limit);
            }
        }
        (x1 > x0).then(|| within.with("-", x0).with("*", (y1 - y0) / (x1 - x0)))
    });
    let terms: Vec<Term> = ramps.chain([Some((*base).into())]).collect::<Option<_>>()?;
    Some(Term::call("+", &terms))
}

/// A base that varies may dip under 0, where ngspice takes its magnitude.
pub(super) fn power(base: Term, exponent: Term) -> Term {
    let is_whole = exponent.number().is_some_and(|value| value.fract() == 0.0);
    match base {
        Term::Number(_) => base.with("^", exponent),
        _ if is_whole => base.with("^", exponent),
        _ => Term::call("abs", &[base]).with("^", exponent),
    }
}

fn apply(name: &str, operands: &[f64]) -> f64 {
    match (name, operands) {
        ("if", &[0.0, _, value]) => value,
        ("if", &[condition, value, _]) if !condition.is_nan() => value,
        // `min` and `max` would hide it.
        ("min" | "max", &[a, b]) if a.is_nan() || b.is_nan() => f64::NAN,
        ("+", _) => operands.iter().sum(),
        ("-", &[a, b]) => a - b,
        ("*", &[a, b]) => a * b,
        ("/", &[a, b]) => a / b,
        ("^", &[a, b]) => a.powf(b),
        ("==", &[a, b]) => f64::from(a == b),
        ("!=", &[a, b]) => f64::from(a != b),
        ("<", &[a, b]) => f64::from(a < b),
        ("<=", &[a, b]) => f64::from(a <= b),
        (">", &[a, b]) => f64::from(a > b),
        (">=", &[a, b]) => f64::from(a >= b),
        ("and", &[a, b]) => f64::from(a != 0.0 && b != 0.0),
        ("or", &[a, b]) => f64::from(a != 0.0 || b != 0.0),
        ("min", &[a, b]) => a.min(b),
        ("max", &[a, b]) => a.max(b),
        ("hypot", &[a, b]) => a.hypot(b),
        (_, &[x]) => OF_ONE
            .iter()
            .find(|known| known.0 == name)
            .map_or(f64::NAN, |known| known.1(x)),
        _ => f64::NAN,
    }
}
