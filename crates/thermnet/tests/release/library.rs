//! The items at the root of the crate.

use super::*;

functions! {
    fn built_in_assembly(name: &str) -> Result<&'static str, Error>;
    fn describe(name: &str) -> Result<Topic, Error>;
    fn reference() -> Vec<Topic>;
    fn schema(name: &str) -> Result<String, Error>;
    fn schema_names() -> impl Iterator<Item = &'static str>;
    fn template(name: &str) -> Result<&'static str, Error>;
}

released! {
    Analysis: Clone, Debug, Default, Send, Sync;
    variants { Steady, Transient(Transient), Periodic(Periodic) }
}

released! {
    Diagnostic: Clone, Debug, Display, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        code: String,
        message: String,
        hints: Vec<String>,
        location: Option<Location>,
    }
    methods {
        fn render_error(this: &'a Diagnostic, styled: bool) -> String;
        fn render_warning(this: &'a Diagnostic, styled: bool) -> String;
    }
}

released! {
    Distribution: Clone, Copy, Debug, Default, Eq, JsonSchema, PartialEq, Send, Serialize, Sync;
    variants { Uniform, Normal }
}

released! {
    Error: Clone, Debug, Display, Send, Sync;
    methods {
        fn kind(this: &'a Error) -> ErrorKind;
        fn diagnostics(this: &'a Error) -> &'a [Diagnostic];
    }
}

released! {
    ErrorKind: Clone, Copy, Debug, Eq, PartialEq, Send, Sync;
    variants { BadInput, Runaway, NoSolution }
}

released! {
    EstimatorOptions: Clone, Debug, Default, Send, Sync;
    methods {
        fn new() -> EstimatorOptions;
        fn step(this: EstimatorOptions, time: &str) -> EstimatorOptions;
        fn prefix(this: EstimatorOptions, prefix: &str) -> EstimatorOptions;
    }
}

released! {
    ExplainOptions: Clone, Debug, Default, Send, Sync;
    methods {
        fn new() -> ExplainOptions;
        fn node(this: ExplainOptions, node: &str) -> ExplainOptions;
    }
}

released! {
    Fields: Clone, Debug, Default, Send, Sync;
    methods {
        fn new() -> Fields;
        fn component(type_name: &str) -> Fields;
        fn between(this: Fields, from: &str, to: &str) -> Fields;
        fn with(this: Fields, key: &str, value: impl Into<Value>) -> Fields;
    }
}

released! {
    FitOptions: Clone, Debug, Default, Send, Sync;
    methods {
        fn new() -> FitOptions;
        fn vary(this: FitOptions, vary: Vary) -> FitOptions;
        fn data(this: FitOptions, path: impl AsRef<Path>) -> FitOptions;
        fn hold_out(this: FitOptions, path: impl AsRef<Path>) -> FitOptions;
        fn match_node(this: FitOptions, node: &str, column: &str) -> FitOptions;
        fn match_unit(this: FitOptions, unit: &str) -> FitOptions;
        fn time_column(this: FitOptions, column: &str) -> FitOptions;
        fn sample_interval(this: FitOptions, time: &str) -> FitOptions;
        fn steady(this: FitOptions) -> FitOptions;
        fn starting_steady(this: FitOptions) -> FitOptions;
        fn calibrated_text(this: FitOptions) -> FitOptions;
        fn progress(this: FitOptions, progress: Progress) -> FitOptions;
    }
}

released! {
    Goal: Clone, Copy, Debug, Default, Eq, JsonSchema, PartialEq, Send, Serialize, Sync;
    variants { Min, Max }
}

released! {
    Import: Clone, Debug, Send, Sync;
    variants { Model(Export), Parts(PartList) }
}

released! {
    Importer: Clone, Debug, Default, Send, Sync;
    methods {
        fn new() -> Importer;
        fn part(this: Importer, name: &str) -> Importer;
        fn pins(this: Importer, junction: &str, case: &str) -> Importer;
        fn set(this: Importer, parameter: &str, value: &str) -> Importer;
        fn fit_to_curve(this: Importer) -> Importer;
        fn load(this: &'a Importer, path: impl AsRef<Path>) -> Result<Import, Error>;
        fn read(this: &'a Importer, name: &str, stream: impl io::Read) -> Result<Import, Error>;
    }
}

released! {
    Loader: Clone, Debug, Default, Send, Sync;
    methods {
        fn new() -> Loader;
        fn set(this: Loader, parameter: &str, value: &str) -> Loader;
        fn data(this: Loader, path: impl AsRef<Path>) -> Result<Loader, Error>;
        fn solver(this: Loader, method: SolverMethod) -> Loader;
        fn load(this: Loader, path: impl AsRef<Path>) -> Result<Model, Error>;
        fn read(this: Loader, name: &str, stream: impl io::Read) -> Result<Model, Error>;
        fn parse(this: Loader, name: &str, text: &str) -> Result<Model, Error>;
    }
}

released! {
    Location: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        file: String,
        line: usize,
        column: usize,
        text: String,
    }
}

released! {
    Model: Clone, Debug, Send, Sync;
    methods {
        fn export_spice(this: &'a Model, options: &SpiceOptions) -> Result<Export, Error>;
        fn export_dot(this: &'a Model) -> Result<Export, Error>;
        fn state_space(this: &'a Model) -> Result<StateSpace, Error>;
        fn export_c(this: &'a Model, options: &EstimatorOptions) -> Result<Export, Error>;
        fn load(path: impl AsRef<Path>) -> Result<Model, Error>;
        fn parse(text: &str) -> Result<Model, Error>;
        fn builder() -> ModelBuilder;
        fn set(this: &'a mut Model, parameter: &str, value: &str) -> Result<(), Error>;
        fn set_si(this: &'a mut Model, parameter: &str, value: f64) -> Result<(), Error>;
        fn set_limit(this: &'a mut Model, node: &str, temperature: &str) -> Result<(), Error>;
        fn title(this: &'a Model) -> Option<&'a str>;
        fn description(this: &'a Model) -> Option<&'a str>;
        fn text(this: &'a Model) -> &'a str;
        fn parameters(this: &'a Model) -> Named<ParameterInfo>;
        fn check(this: &'a Model) -> Result<Summary, Error>;
        fn explain(this: &'a Model, options: &ExplainOptions) -> Result<Explanation, Error>;
        fn fit(this: &'a Model, options: &FitOptions) -> Result<Fit, Error>;
        fn optimize(this: &'a Model, options: &OptimizeOptions) -> Result<Optimum, Error>;
        fn response(this: &'a Model, options: &ResponseOptions) -> Result<Response, Error>;
        fn simulate(this: &'a Model, options: &SimulateOptions) -> Result<Simulation, Error>;
        fn simulate_streaming(this: &'a Model, options: &SimulateOptions, sink: impl FnMut(Row<'_>) -> ControlFlow<()>) -> Result<Option<Simulation>, Error>;
        fn size(this: &'a Model, options: &SizeOptions) -> Result<Sizing, Error>;
        fn solve(this: &'a Model) -> Result<Solution, Error>;
        fn solve_with(this: &'a Model, options: &SolveOptions) -> Result<Solution, Error>;
        fn sweep(this: &'a Model, options: &SweepOptions) -> Result<Sweep, Error>;
        fn sweep_rows(this: &'a Model, options: &'a SweepOptions) -> Result<SweepRows<'a>, Error>;
        fn tolerance(this: &'a Model, options: &ToleranceOptions) -> Result<Scatter, Error>;
    }
}

released! {
    ModelBuilder: Clone, Debug, Default, Send, Sync;
    methods {
        fn with(this: ModelBuilder, key: &str, value: impl Into<Value>) -> ModelBuilder;
        fn parameter(this: ModelBuilder, name: &str, value: impl Into<Value>) -> ModelBuilder;
        fn node(this: ModelBuilder, name: &str, fields: Fields) -> ModelBuilder;
        fn component(this: ModelBuilder, fields: Fields) -> ModelBuilder;
        fn build(this: ModelBuilder) -> Result<Model, Error>;
    }
}

released! {
    OptimizeOptions: Clone, Debug, Send, Sync;
    methods {
        fn minimize(objective: &str) -> OptimizeOptions;
        fn maximize(objective: &str) -> OptimizeOptions;
        fn vary(this: OptimizeOptions, vary: Vary) -> OptimizeOptions;
        fn constraint(this: OptimizeOptions, constraint: &str) -> OptimizeOptions;
        fn show(this: OptimizeOptions, output: &str) -> OptimizeOptions;
        fn evaluations(this: OptimizeOptions, evaluations: u64) -> OptimizeOptions;
        fn figures(this: OptimizeOptions) -> OptimizeOptions;
        fn analysis(this: OptimizeOptions, analysis: impl Into<Analysis>) -> OptimizeOptions;
        fn progress(this: OptimizeOptions, progress: Progress) -> OptimizeOptions;
    }
}

released! {
    ParameterInfo: Clone, Debug, PartialEq, Send, Sync;
    fields {
        unit: String,
        is_temperature: bool,
        is_whole: bool,
        description: Option<String>,
    }
}

released! {
    Periodic: Clone, Debug, Default, Send, Sync;
    methods {
        fn new() -> Periodic;
        fn period(this: Periodic, time: &str) -> Periodic;
        fn accuracy(this: Periodic, error: &str) -> Periodic;
    }
}

released! {
    Progress: Clone, Debug, Default, Send, Sync;
    methods {
        fn new(listener: impl Fn(f64) + Send + Sync + 'static) -> Progress;
    }
}

released! {
    ResponseOptions: Clone, Debug, Send, Sync;
    methods {
        fn new(drive: &str) -> ResponseOptions;
        fn at(this: ResponseOptions, node: &str) -> ResponseOptions;
        fn times(this: ResponseOptions, list: &str) -> ResponseOptions;
        fn duties(this: ResponseOptions, list: &str) -> ResponseOptions;
        fn periods(this: ResponseOptions, list: &str) -> ResponseOptions;
        fn progress(this: ResponseOptions, progress: Progress) -> ResponseOptions;
    }
}

released! {
    Row<'_>: Clone, Copy, Debug, Send, Sync;
    fields {
        time_s: f64,
        names: &[&str],
        temperature_c: &[f64],
    }
}

released! {
    Section: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
}

released! {
    SimulateOptions: Clone, Debug, Send, Sync;
    methods {
        fn new(analysis: impl Into<Analysis>) -> SimulateOptions;
        fn every(this: SimulateOptions, time: &str) -> SimulateOptions;
        fn node(this: SimulateOptions, name: &str) -> SimulateOptions;
        fn outlines(this: SimulateOptions) -> SimulateOptions;
        fn progress(this: SimulateOptions, progress: Progress) -> SimulateOptions;
    }
}

released! {
    SizeOptions: Clone, Debug, Send, Sync;
    methods {
        fn new(vary: Vary) -> SizeOptions;
        fn goal(this: SizeOptions, goal: Goal) -> SizeOptions;
        fn analysis(this: SizeOptions, analysis: impl Into<Analysis>) -> SizeOptions;
        fn progress(this: SizeOptions, progress: Progress) -> SizeOptions;
    }
}

released! {
    SolveOptions: Clone, Debug, Default, Send, Sync;
    methods {
        fn new() -> SolveOptions;
        fn profile(this: SolveOptions, component: &str) -> SolveOptions;
        fn fields(this: SolveOptions) -> SolveOptions;
        fn figures(this: SolveOptions) -> SolveOptions;
    }
}

released! {
    SolverMethod: Clone, Copy, Debug, Default, Eq, PartialEq, Send, Sync;
    variants { Automatic, Direct, Iterative }
}

released! {
    SpiceOptions: Clone, Debug, Default, Send, Sync;
    methods {
        fn new() -> SpiceOptions;
        fn until(this: SpiceOptions, time: &str) -> SpiceOptions;
        fn subcircuit(this: SpiceOptions, name: &str) -> SpiceOptions;
        fn pin(this: SpiceOptions, node: &str) -> SpiceOptions;
    }
}

released! {
    SweepOptions: Clone, Debug, Default, Send, Sync;
    methods {
        fn new() -> SweepOptions;
        fn vary(this: SweepOptions, vary: Vary) -> SweepOptions;
        fn designs(this: SweepOptions, path: impl AsRef<Path>) -> SweepOptions;
        fn show(this: SweepOptions, output: &str) -> SweepOptions;
        fn shard(this: SweepOptions, index: u64, count: u64) -> SweepOptions;
        fn analysis(this: SweepOptions, analysis: impl Into<Analysis>) -> SweepOptions;
        fn progress(this: SweepOptions, progress: Progress) -> SweepOptions;
    }
}

released! {
    SweepRows<'_>: Debug, Send, Sync;
    methods {
        fn summary(this: &'a SweepRows<'_>) -> Sweep;
        fn has_names(this: &'a SweepRows<'_>) -> bool;
        fn would_wait(this: &'a SweepRows<'_>) -> bool;
    }
}

released! {
    ToleranceOptions: Clone, Debug, Default, Send, Sync;
    methods {
        fn new() -> ToleranceOptions;
        fn tolerance(this: ToleranceOptions, parameter: &str, tolerance: &str) -> ToleranceOptions;
        fn show(this: ToleranceOptions, output: &str) -> ToleranceOptions;
        fn samples(this: ToleranceOptions, samples: u64) -> ToleranceOptions;
        fn seed(this: ToleranceOptions, seed: u64) -> ToleranceOptions;
        fn distribution(this: ToleranceOptions, distribution: Distribution) -> ToleranceOptions;
        fn analysis(this: ToleranceOptions, analysis: impl Into<Analysis>) -> ToleranceOptions;
        fn progress(this: ToleranceOptions, progress: Progress) -> ToleranceOptions;
    }
}

released! {
    Topic: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        version: u32,
        warnings: Vec<Diagnostic>,
        name: String,
        summary: String,
        sections: Vec<Section>,
    }
}

released! {
    Transient: Clone, Debug, Send, Sync;
    methods {
        fn until(time: &str) -> Transient;
        fn starting_steady(this: Transient) -> Transient;
        fn accuracy(this: Transient, error: &str) -> Transient;
    }
}

released! {
    Vary: Clone, Debug, PartialEq, Send, Sync;
    methods {
        fn list(parameter: &str, values: impl IntoIterator<Item = impl Into<String>>) -> Vary;
        fn count(this: Vary, count: u64) -> Vary;
        fn log_count(this: Vary, count: u64) -> Vary;
        fn step(this: Vary, step: &str) -> Vary;
        fn new(parameter: &str, low: &str, high: &str) -> Vary;
        fn within_bounds(parameter: &str) -> Vary;
    }
}
