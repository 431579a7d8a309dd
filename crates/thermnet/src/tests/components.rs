//! The tests that every registered component gets, on its documented example.

use thermnet_components::REGISTRY;
use thermnet_lower::{Lowered, Regime, Wanted};
use thermnet_model::kind::{ASSEMBLY, Kind};
use thermnet_solver::{Node, Solver, State};

use crate::Model;

fn kinds() -> impl Iterator<Item = &'static Kind> {
    REGISTRY.vocabulary.kinds.iter().copied().chain([&ASSEMBLY])
}

fn example(kind: &Kind) -> Model {
    Model::parse(kind.example).unwrap_or_else(|error| panic!("{}: {error}", kind.name))
}

fn solved(kind: &Kind, regime: Regime) -> (Lowered, State) {
    let lowered = example(kind)
        .design()
        .lower(regime, &[])
        .unwrap_or_else(|error| panic!("{}: {error}", kind.name));
    let state = Solver::default()
        .steady(&lowered.network)
        .unwrap_or_else(|failure| panic!("{}: {failure:?}", kind.name));
    (lowered, state)
}

#[test]
fn examples_solve_and_report_only_documented_details() {
    for kind in kinds() {
        let model = example(kind);
        let solution = model
            .solve()
            .unwrap_or_else(|error| panic!("{}: {error}", kind.name));
        assert!(
            solution.within_limits && solution.warnings.is_empty(),
            "{}: {:?}",
            kind.name,
            solution.warnings
        );
        let own: Vec<_> = model
            .definition
            .components
            .iter()
            .filter(|component| component.kind.name == kind.name)
            .collect();
        assert!(
            !own.is_empty(),
            "the example of {} does not use it",
            kind.name
        );
        for key in own
            .iter()
            .flat_map(|component| solution.components[component.name.as_str()].details.names())
        {
            let is_documented = kind
                .details
                .iter()
                .flat_map(|group| group.iter())
                .any(|(known, _)| *known == key);
            assert!(is_documented, "{} does not document `{key}`", kind.name);
        }
    }
}

/// A study asks for few details to save time, and must be told the same.
#[test]
fn mass_volume_and_heat_flow_are_the_same_when_asked_for_alone() {
    const KEYS: &[&str] = &["mass_kg", "volume_m3"];
    for kind in kinds() {
        let (lowered, state) = solved(kind, Regime::Steady);
        for index in 0..lowered.parts.len() {
            let [all, alone] = [None, Some(KEYS)].map(|only| {
                let wanted = Wanted {
                    only,
                    ..Wanted::default()
                };
                let found = lowered.findings(&state, index, wanted);
                let amounts = KEYS.iter().map(|key| found.details.get(key)?.number());
                (amounts.collect::<Vec<_>>(), found.heat_flow)
            });
            assert_eq!(all, alone, "{}", kind.name);
        }
    }
}

#[test]
fn heat_is_conserved() {
    for kind in kinds() {
        let balance = solved(kind, Regime::Steady).1.balance();
        assert!(
            balance.input > 0.0,
            "no heat flows in the example of {}",
            kind.name
        );
        assert!(
            (balance.input - balance.output).abs() <= 1e-9 * balance.input,
            "{}: {balance:?}",
            kind.name
        );
    }
}

#[test]
fn storing_heat_leaves_the_steady_answer_alone() {
    for kind in kinds() {
        let [(lowered, steady), (_, sliced)] =
            [Regime::Steady, Regime::Transient].map(|regime| solved(kind, regime));
        for (node, name) in lowered.named_nodes() {
            assert!(
                (steady.temperature(node) - sliced.temperature(node)).abs() < 1e-7,
                "{}: {name}",
                kind.name
            );
        }
        assert!(
            (steady.balance().input / sliced.balance().input - 1.0).abs() < 1e-8,
            "{}",
            kind.name
        );
    }
}

/// The solver's adjoint rests on every derivative that the component gives; here it meets two more solves.
#[test]
fn derivatives_agree_with_finite_differences() {
    for kind in kinds() {
        let (lowered, state) = solved(kind, Regime::Steady);
        let watts = 1e-5 * state.balance().input;
        let is_free = |node: &Node| {
            lowered
                .network
                .fixed_nodes()
                .iter()
                .all(|(fixed, _)| fixed != node)
        };
        for node in lowered
            .named_nodes()
            .map(|(node, _)| node)
            .filter(is_free)
            .take(8)
        {
            let [warmer, cooler] = [watts, -watts].map(|power| {
                let mut nudged = solved(kind, Regime::Steady).0;
                nudged.network.add_source(node, power.into());
                Solver::default()
                    .steady(&nudged.network)
                    .unwrap()
                    .temperature(node)
            });
            let expected = (warmer - cooler) / (2.0 * watts);
            let found = Solver::default()
                .adjoint(&lowered.network, &state, node)
                .unwrap()
                .per_watt(node);
            assert!(
                (found - expected).abs() <= 1e-5 * expected.abs(),
                "{}: {found} is not {expected}",
                kind.name
            );
        }
    }
}
