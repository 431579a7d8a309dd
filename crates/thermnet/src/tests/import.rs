//! Netlists and libraries, from their text to a model.

use proptest::prelude::*;

use crate::{Import, Importer, Model};

#[test]
fn sub_circuits_that_double_are_cut_off() {
    let long_name = "n".repeat(2000);
    let twice = |n| {
        format!(
            ".subckt s{n} a\nX{long_name}1 a s{0}\nX{long_name}2 a s{0}\n.ends\n",
            n + 1
        )
    };
    let text = format!(
        "title\nX1 a s0\n{}.subckt s30 a\n.ends",
        (0..30).map(twice).collect::<String>()
    );
    assert!(
        Model::parse(&text)
            .unwrap_err()
            .to_string()
            .contains("expand to more than")
    );
}

#[test]
fn a_library_lists_its_parts() {
    let text = ["IPB017N10", "BSC010N04", "DIE"]
        .map(|name| format!(".subckt {name} Tj Tc\nR1 Tj Tc 1\n.ends\n"))
        .concat();
    let listing = Importer::new().read("parts.lib", text.as_bytes()).unwrap();
    assert!(matches!(listing, Import::Parts(list) if list.parts.len() == 3));
}

#[test]
fn many_elements_on_one_node_add_up() {
    let sources: String = (0..3000)
        .map(|n| format!("I{n} 0 a 1m\nC{n} a 0 1\n"))
        .collect();
    let model = Model::parse(&format!("title\nR1 a 0 2\n{sources}.end")).unwrap();
    assert!((model.solve().unwrap().nodes["a"].temperature_c - 6.0).abs() < 1e-9);
}

#[test]
fn a_library_may_be_in_latin_1() {
    let bytes = b"* 25 \xb0C\r\n.subckt A Tj Tc\r\nR1 Tj Tc 2\r\nC1 Tj 0 5\xb5\r\n.ends\r\n";
    let import = Importer::new().read("a.lib", &bytes[..]).unwrap();
    assert!(
        matches!(import, Import::Model(model) if model.text.contains("\"capacities\": [5e-6]"))
    );
}

#[test]
fn a_netlist_refuses_what_it_cannot_represent() {
    for (line, words) in [
        ("V2 a b 5", "must be 0 V"),
        ("V2 c 0 30", "held already"),
        ("C1 a b 1\nR9 a 0 1", "line 4"),
        ("I1 0 a EXP(0 1)", "not supported"),
        ("I1 0 a PWL(0 0 2 1 1 0)", "backwards"),
        ("R1 a b 1", "also the name on line 3"),
        ("L1 a b 1", "inductor"),
        ("C1 a b 1 IC=5\nR2 a b 1", "inner state"),
        (".include missing.inc", "cannot include"),
        (".ic V(nowhere)=1", "`V(nowhere)`"),
    ] {
        let error = Model::parse(&format!("title\nV1 c 0 25\nR1 b c 1\n{line}\n.end"))
            .unwrap_err()
            .to_string();
        assert!(error.contains("line 4") && error.contains(words), "{error}");
    }
}

proptest! {
    #[test]
    fn no_spice_text_panics(
        lines in prop::collection::vec("(R1|R2|C1|C2|V1|I1|G1|X1|\\.param|\\.func|\\.ic|\\+|\\.ends|\\.subckt B)( (Tj|Tc|0|1|2|B|a|µ|1k|-1|PULSE\\(|PWL|[{}()=,'*?:;])){0,7}", 0..12),
    ) {
        let lines = lines.join("\n");
        for text in [format!(".subckt A Tj Tc\n{lines}\n.ends"), format!("title\nV9 Tc 0 1\n{lines}\n.end")] {
            if let Ok(Import::Model(model)) = Importer::new().read("a.lib", text.as_bytes()) {
                prop_assert!(Model::parse(&model.text).is_ok(), "{}", model.text);
            }
        }
    }
}
