//! The assemblies inside the binary, written in the same format as a user's.

use crate::fields::same_name;

pub struct BuiltIn {
    pub name: &'static str,
    pub text: &'static str,
}

macro_rules! built_in {
    ($($name:literal),* $(,)?) => {
        &[$(BuiltIn { name: $name, text: include_str!(concat!("../assemblies/", $name, ".json")) }),*]
    };
}

pub static ALL: &[BuiltIn] = built_in![
    "induction_motor",
    "permanent_magnet_motor",
    "datasheet_motor",
    "slotted_stator"
];

pub fn find(name: &str) -> Option<&'static BuiltIn> {
    ALL.iter().find(|built_in| same_name(built_in.name, name))
}
