//! What solves and studies return. Each type is also the JSON result of its command.

mod export;
mod insulation;
mod port;
mod response;
mod simulation;
mod solution;

pub use export::Export;
pub use insulation::InsulationResult;
pub use port::{Port, PortKind};
pub use response::{DutyCycle, HarmonicPoint, Response, StepPoint, TimeConstant};
pub use simulation::{Energy, LimitHistory, NodeHistory, Simulation, SimulationWork};
pub use solution::{Balance, ComponentResult, LimitResult, NodeResult, Solution, SolverWork};
pub use thermnet_lower::figure::{
    Axis, Chart, Curve, Figure, HeatMap, HeatsinkSection, Mark, Outline,
};
pub use thermnet_lower::{Detail, TemperatureField, TemperatureProfile};
pub use thermnet_model::Named;

pub use crate::export::{StateSpace, StateSpaceInput};
pub use crate::importer::PartList;
pub use crate::studies::check::Summary;
pub use crate::studies::explain::{Advice, AdviceKind, Explanation, TemperatureDrop};
pub use crate::studies::fit::{Fit, FitFile, Residuals};
pub use crate::studies::optimize::result::{Binding, BindingKind, ConstraintResult, Optimum};
pub use crate::studies::outputs::{Output, Values};
pub use crate::studies::size::{SizeSample, Sizing};
pub use crate::studies::sweep::result::{Status, Sweep, SweepCounts, SweepRow, SweptParameter};
pub use crate::studies::tolerance::result::{
    Contributor, Extreme, Histogram, LimitScatter, OutputScatter, Percentiles, Scatter, Share,
};

/// The `version` of every result.
pub(crate) const VERSION: u32 = 1;
