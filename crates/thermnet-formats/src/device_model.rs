//! A device as a whole model: one watt into its junction, and its far end held.

use std::path::Path;

use thermnet_diagnostics::Problem;
use thermnet_diagnostics::temperature::celsius;

use crate::device::{Device, Occasion, PinnedNetwork, SINK, Structure};
use crate::model_text::{ModelText, Pair, list, number, quantity, text};

const JUNCTION: &str = "junction";
const CASE: &str = "case";
const DEVICE: &str = "device";

/// The model's text, and the warnings that go with it.
pub fn write(device: &Device, file: &str) -> (String, Vec<Problem>) {
    let file = Path::new(file).file_name().unwrap_or_default().display();
    let mut model = ModelText::default();
    model.title.clone_from(&device.name);
    let mut notes = [&[format!("Imported from {file}.")], &device.notes[..]].concat();
    for (occasion, caution) in &device.cautions {
        if *occasion == Occasion::FreeCase {
            notes.push(format!("Before you add a heatsink: {}.", caution.message));
        }
    }
    model.description = notes.join(" ");
    let held = if device.case_to_sink.is_some() {
        "sink_temperature"
    } else {
        "case_temperature"
    };
    model.parameter("loss", &text("1 W"));
    model.parameter(held, &text("25 degC"));

    let mut junction = vec![("power", text("loss"))];
    junction.extend(
        device
            .limit
            .map(|limit| ("limit", quantity(celsius(limit), "degC"))),
    );
    let mut case = Vec::from_iter(
        device
            .case_to_sink
            .is_none()
            .then(|| ("temperature", text(held))),
    );
    if let Structure::Network(network) = &device.structure {
        junction.extend(capacity(network.nodes[0].capacity));
        case.extend(capacity(network.nodes[1].capacity));
    }
    let ladder = match &device.structure {
        Structure::Cauer(ladder) => match &ladder[..] {
            [rungs @ .., last] if last.resistance == 0.0 && !rungs.is_empty() => {
                case.extend(capacity(last.capacity));
                rungs
            }
            rungs => rungs,
        },
        _ => &[],
    };
    model.node(JUNCTION, &junction);
    model.node(CASE, &case);

    let mut warnings = device.warnings.clone();
    match &device.structure {
        Structure::Foster(chain) => {
            let extended = device
                .curve
                .as_ref()
                .and_then(|curve| curve.extended_if_as_close(chain));
            model.foster(DEVICE, [JUNCTION, CASE], extended.as_ref().unwrap_or(chain));
        }
        Structure::Cauer(_) => {
            let resistances = list(ladder.iter().map(|rung| number(rung.resistance)));
            let capacities = list(ladder.iter().map(|rung| number(rung.capacity)));
            model.component(
                DEVICE,
                "cauer",
                [JUNCTION, CASE],
                &[("resistances", resistances), ("capacities", capacities)],
            );
        }
        Structure::Network(network) => warnings.extend(write_network(&mut model, network)),
    }
    if let Some(resistance) = device.case_to_sink {
        model.node(SINK, &[("temperature", text(held))]);
        model.resistance("case_to_sink", [CASE, SINK], quantity(resistance, "K/W"));
    }
    (model.finish(), warnings)
}

fn capacity(value: f64) -> Option<Pair<'static>> {
    (value > 0.0).then(|| ("capacity", quantity(value, "J/K")))
}

fn write_network(model: &mut ModelText, network: &PinnedNetwork) -> Vec<Problem> {
    let inner = network.nodes[2..]
        .iter()
        .map(|node| format!("{DEVICE}/{}", node.name));
    let names: Vec<String> = [JUNCTION, CASE]
        .map(str::to_owned)
        .into_iter()
        .chain(inner)
        .collect();
    for (node, name) in network.nodes.iter().zip(&names).skip(2) {
        let held = node
            .held
            .map(|value| ("temperature", quantity(value, "degC")));
        model.node(name, &Vec::from_iter(held.or(capacity(node.capacity))));
    }
    for resistor in &network.resistors {
        let ends = resistor.ends.map(|end| names[end].as_str());
        model.resistance(
            &format!("{DEVICE}/{}", resistor.name),
            ends,
            quantity(resistor.resistance, "K/W"),
        );
    }
    let pins = network.extra_pins().iter().zip(&names[2..]);
    pins.map(|(pin, name)| {
        pin.left_open()
            .hint(format!("in the model it is node `{name}`"))
    })
    .collect()
}
