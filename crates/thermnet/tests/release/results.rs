//! The items in `thermnet::results`.

use super::*;

released! {
    Advice: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        message: String,
        kind: AdviceKind,
        name: String,
        value: Option<f64>,
        change_k: f64,
    }
}

released! {
    AdviceKind: Clone, Copy, Debug, Eq, JsonSchema, PartialEq, Send, Serialize, Sync;
    variants { Parameter, Component, Source }
}

released! {
    Axis: Clone, Debug, PartialEq, Send, Sync;
    fields {
        label: String,
        unit: String,
    }
}

released! {
    Balance: Clone, Copy, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        input_w: f64,
        output_w: f64,
        residual_w: f64,
    }
}

released! {
    Binding: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        kind: BindingKind,
        name: String,
        reason: Option<String>,
    }
}

released! {
    BindingKind: Clone, Copy, Debug, Eq, JsonSchema, PartialEq, Send, Serialize, Sync;
    variants { Limit, Constraint, LowEnd, HighEnd, Edge }
}

released! {
    Chart: Clone, Debug, PartialEq, Send, Sync;
    fields {
        title: String,
        x: Axis,
        y: Axis,
        curves: Vec<Curve>,
        marks: Vec<Mark>,
    }
}

released! {
    ComponentResult: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        type_name: String,
        from: Option<String>,
        to: Option<String>,
        parent: Option<String>,
        count: u64,
        heat_flow_w: f64,
        resistance_k_per_w: Option<f64>,
        heat_flux_w_per_m2: Option<f64>,
        details: Named<Detail>,
        profile: Option<TemperatureProfile>,
        figures: Vec<Figure>,
        field: Option<Box<TemperatureField>>,
        ports: Vec<Port>,
        inputs: Named<String>,
    }
}

released! {
    ConstraintResult: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        text: String,
        unit: String,
        left: f64,
        right: f64,
        kept: bool,
    }
}

released! {
    Contributor: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        parameter: String,
        share: f64,
        change_at_low: Option<f64>,
        change_at_high: Option<f64>,
    }
}

released! {
    Curve: Clone, Debug, PartialEq, Send, Sync;
    fields {
        name: String,
        points: Vec<[f64; 2]>,
    }
}

released! {
    Detail: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    variants { Number(f64), Text(String), List(Vec<f64>), Group(Named<Detail>) }
    methods {
        fn number(this: &'a Detail) -> Option<f64>;
    }
}

released! {
    DutyCycle: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        duty: f64,
        peaks: Vec<StepPoint>,
    }
}

released! {
    Energy: Clone, Copy, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        input_j: f64,
        output_j: f64,
        stored_j: f64,
        residual_j: f64,
    }
}

released! {
    Explanation: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        version: u32,
        node: String,
        temperature_c: f64,
        warnings: Vec<Diagnostic>,
        advice: Vec<Advice>,
        drops: Named<TemperatureDrop>,
        sinks: Named<f64>,
        sink_temperature_c: f64,
        sources: Named<f64>,
        unheated_temperature_c: f64,
        sensitivities: Named<f64>,
        component_sensitivities: Named<f64>,
        solution: Solution,
    }
}

released! {
    Export: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        version: u32,
        warnings: Vec<Diagnostic>,
        text: String,
    }
}

released! {
    Extreme: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        value: f64,
        deviations: Named<f64>,
    }
}

released! {
    Figure: Clone, Debug, PartialEq, Send, Sync;
    variants { Chart(Chart), HeatMap(HeatMap), HeatsinkSection(HeatsinkSection) }
}

released! {
    Fit: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        version: u32,
        warnings: Vec<Diagnostic>,
        parameters: Named<f64>,
        standard_errors: Named<f64>,
        correlations: Named<Named<f64>>,
        inseparable: Vec<Vec<String>>,
        at_range_end: Vec<String>,
        residuals: Named<Residuals>,
        held_out: Named<Residuals>,
        files: Vec<FitFile>,
        readings_per_independent: f64,
        iterations: usize,
        calibrated_text: Option<String>,
    }
}

released! {
    FitFile: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        name: String,
        held_out: bool,
        steady: bool,
        residuals: Named<Residuals>,
        time_s: Vec<f64>,
        measured_c: Named<Vec<f64>>,
        fitted_c: Named<Vec<f64>>,
    }
}

released! {
    HarmonicPoint: Clone, Copy, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        period_s: f64,
        gain: f64,
        lag_s: f64,
    }
}

released! {
    HeatMap: Clone, Debug, PartialEq, Send, Sync;
    fields {
        title: String,
        axes: [String; 2],
        x_edges_m: Vec<f64>,
        y_edges_m: Vec<f64>,
        temperature_c: Vec<Option<f64>>,
        outlines: Vec<Outline>,
    }
}

released! {
    HeatsinkSection: Clone, Copy, Debug, PartialEq, Send, Sync;
    fields {
        base_width_m: f64,
        base_length_m: f64,
        base_thickness_m: f64,
        fin_count: u32,
        fin_height_m: f64,
        fin_thickness_m: f64,
    }
}

released! {
    Histogram: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        edges: Vec<f64>,
        counts: Vec<u64>,
    }
}

released! {
    InsulationResult: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        class: String,
        rise_k: Option<f64>,
        rise_limit_k: f64,
        rise_margin_k: Option<f64>,
        life_years: f64,
        life_used: Option<f64>,
    }
}

released! {
    LimitHistory: Clone, Copy, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        temperature_c: f64,
        limit_c: f64,
        margin_k: f64,
        peak_time_s: f64,
        first_exceeded_s: Option<f64>,
    }
}

released! {
    LimitResult: Clone, Copy, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        temperature_c: f64,
        limit_c: f64,
        margin_k: f64,
    }
}

released! {
    LimitScatter: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        limit_c: f64,
        nominal_margin_k: f64,
        worst_margin_k: f64,
        over_limit: Option<Share>,
    }
}

released! {
    Mark: Clone, Debug, PartialEq, Send, Sync;
    fields {
        label: String,
        point: [f64; 2],
    }
}

released! {
    Named<f64>: Clone, Debug, Default, JsonSchema, PartialEq, Send, Serialize, Sync;
    methods {
        fn get(this: &'a Named<f64>, name: &str) -> Option<&'a f64>;
        fn iter(this: &'a Named<f64>) -> impl ExactSizeIterator<Item = (&'a str, &'a f64)> + Clone;
        fn names(this: &'a Named<f64>) -> impl ExactSizeIterator<Item = &'a str> + Clone;
        fn len(this: &'a Named<f64>) -> usize;
        fn is_empty(this: &'a Named<f64>) -> bool;
    }
}

released! {
    NodeHistory: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        final_c: f64,
        peak_c: f64,
        peak_time_s: f64,
        min_c: f64,
        min_time_s: f64,
        mean_c: f64,
        fixed: bool,
        limit_c: Option<f64>,
        margin_k: Option<f64>,
        first_exceeded_s: Option<f64>,
        temperature_c: Vec<f64>,
        outline: Vec<[f64; 2]>,
    }
}

released! {
    NodeResult: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        temperature_c: f64,
        power_w: f64,
        fixed: bool,
        limit_c: Option<f64>,
        margin_k: Option<f64>,
    }
}

released! {
    Optimum: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        version: u32,
        feasible: bool,
        goal: Goal,
        parameters: Named<f64>,
        outputs: Vec<Output>,
        values: Values,
        binding: Vec<Binding>,
        constraints: Vec<ConstraintResult>,
        evaluations: u64,
        exhaustive: bool,
        warnings: Vec<Diagnostic>,
        solution: Option<Solution>,
        simulation: Option<Simulation>,
        sections: Vec<Sweep>,
    }
}

released! {
    Outline: Clone, Debug, PartialEq, Send, Sync;
    fields {
        name: String,
        from_m: [f64; 2],
        to_m: [f64; 2],
    }
}

released! {
    Output: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        name: String,
        key: String,
        unit: String,
        limit_c: Option<f64>,
    }
}

released! {
    OutputScatter: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        output: Output,
        nominal: f64,
        lowest: Extreme,
        highest: Extreme,
        mean: Option<f64>,
        standard_deviation: Option<f64>,
        percentiles: Option<Percentiles>,
        contributors: Vec<Contributor>,
        histogram: Option<Histogram>,
    }
}

released! {
    PartList: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        version: u32,
        warnings: Vec<Diagnostic>,
        parts: Vec<String>,
    }
}

released! {
    Percentiles: Clone, Copy, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        p0_1: f64,
        p1: f64,
        p5: f64,
        p50: f64,
        p95: f64,
        p99: f64,
        p99_9: f64,
    }
}

released! {
    Port: Clone, Debug, PartialEq, Send, Sync;
    fields {
        node: String,
        kind: PortKind,
        heat_flow_w: f64,
    }
}

released! {
    PortKind: Clone, Copy, Debug, Eq, PartialEq, Send, Sync;
    variants { Heat, Inlet, Outlet }
}

released! {
    Residuals: Clone, Copy, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        rms_k: f64,
        max_k: f64,
        mean_k: f64,
        mean_square_k2: f64,
        count: usize,
    }
}

released! {
    Response: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        version: u32,
        title: Option<String>,
        warnings: Vec<Diagnostic>,
        drive: String,
        at: String,
        unit: String,
        settled: Option<f64>,
        step: Vec<StepPoint>,
        duty_cycles: Vec<DutyCycle>,
        harmonic: Vec<HarmonicPoint>,
        time_constants: Vec<TimeConstant>,
    }
}

released! {
    Scatter: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        version: u32,
        within_limits: bool,
        varied: Vec<String>,
        corners: u64,
        all_corners: bool,
        failed_corners: u64,
        samples: u64,
        seed: u64,
        distribution: Distribution,
        over_limit: Option<Share>,
        failed_samples: u64,
        limits: Named<LimitScatter>,
        outputs: Named<OutputScatter>,
        warnings: Vec<Diagnostic>,
    }
}

released! {
    Share: Clone, Copy, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        count: u64,
        share: f64,
        low: f64,
        high: f64,
    }
}

released! {
    Simulation: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        version: u32,
        title: Option<String>,
        within_limits: bool,
        limits: Named<LimitHistory>,
        insulation: Named<InsulationResult>,
        warnings: Vec<Diagnostic>,
        parameters: Named<f64>,
        periodic: bool,
        duration_s: f64,
        energy: Energy,
        solver: SimulationWork,
        nodes: Named<NodeHistory>,
        time_s: Vec<f64>,
    }
}

released! {
    SimulationWork: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        method: String,
        unknowns: usize,
        steps: u64,
        rejected_steps: u64,
    }
}

released! {
    SizeSample: Clone, Debug, PartialEq, Send, Sync;
    fields {
        value: f64,
        limits: Named<LimitResult>,
    }
}

released! {
    Sizing: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        version: u32,
        feasible: bool,
        goal: Goal,
        parameters: Named<f64>,
        tightest_limit: Option<String>,
        warnings: Vec<Diagnostic>,
        solution: Option<Solution>,
        simulation: Option<Simulation>,
        samples: Vec<SizeSample>,
    }
}

released! {
    Solution: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        version: u32,
        title: Option<String>,
        within_limits: bool,
        limits: Named<LimitResult>,
        insulation: Named<InsulationResult>,
        warnings: Vec<Diagnostic>,
        parameters: Named<f64>,
        nodes: Named<NodeResult>,
        components: Named<ComponentResult>,
        balance: Balance,
        solver: SolverWork,
    }
}

released! {
    SolverWork: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        method: String,
        unknowns: usize,
        iterations: usize,
        factorisations: usize,
    }
}

released! {
    StateSpace: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        version: u32,
        warnings: Vec<Diagnostic>,
        states: Vec<String>,
        inputs: Vec<StateSpaceInput>,
        outputs: Vec<String>,
        initial_c: Vec<f64>,
        a: Vec<Vec<f64>>,
        b: Vec<Vec<f64>>,
        c: Vec<Vec<f64>>,
        d: Vec<Vec<f64>>,
    }
}

released! {
    StateSpaceInput: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        name: String,
        unit: String,
        value: f64,
    }
}

released! {
    Status: Clone, Copy, Debug, Eq, JsonSchema, PartialEq, Send, Serialize, Sync;
    variants { Ok, OverLimit, Impossible, Runaway, NoSolution }
    methods {
        fn as_str(this: Status) -> &'static str;
    }
}

released! {
    StepPoint: Clone, Copy, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        time_s: f64,
        value: f64,
    }
}

released! {
    Summary: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        version: u32,
        warnings: Vec<Diagnostic>,
        parameter_count: usize,
        node_count: usize,
        component_count: usize,
    }
}

released! {
    Sweep: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        version: u32,
        varied: Vec<SweptParameter>,
        outputs: Vec<Output>,
        rows: Vec<SweepRow>,
        counts: SweepCounts,
        warnings: Vec<Diagnostic>,
    }
}

released! {
    SweepCounts: Clone, Copy, Debug, Default, Eq, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        designs: u64,
        ok: u64,
        over_limit: u64,
        failed: u64,
    }
}

released! {
    SweepRow: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        design: u64,
        name: Option<String>,
        parameters: Values,
        status: Status,
        outputs: Values,
        reason: Option<String>,
        warnings: Vec<&'static str>,
    }
}

released! {
    SweptParameter: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        name: String,
        unit: String,
        is_temperature: bool,
        key: String,
        values: Vec<f64>,
    }
}

released! {
    TemperatureDrop: Clone, Copy, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        contribution_k: f64,
        share: f64,
        drop_k: f64,
        entry_temperature_c: f64,
    }
}

released! {
    TemperatureField: Clone, Debug, PartialEq, Send, Sync;
    fields {
        edges_m: [Vec<f64>; 3],
        temperature_c: Vec<Option<f64>>,
        regions: Vec<u32>,
    }
    methods {
        fn write_vtk(this: &'a TemperatureField, out: impl io::Write) -> io::Result<()>;
    }
}

released! {
    TemperatureProfile: Clone, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        radial: bool,
        position_m: Vec<f64>,
        temperature_c: Vec<f64>,
    }
}

released! {
    TimeConstant: Clone, Copy, Debug, JsonSchema, PartialEq, Send, Serialize, Sync;
    fields {
        time_s: f64,
        amplitude: Option<f64>,
    }
}

released! {
    Values: Clone, Debug, PartialEq, Send, Serialize, Sync;
    methods {
        fn get(this: &'a Values, name: &str) -> Option<f64>;
        fn at(this: &'a Values, position: usize) -> Option<f64>;
        fn iter(this: &'a Values) -> impl ExactSizeIterator<Item = (&'a str, Option<f64>)>;
    }
}
