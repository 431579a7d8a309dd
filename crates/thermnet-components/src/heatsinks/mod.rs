//! Fins, heatsinks and heat spreaders.

pub(crate) mod catalogue_heatsink;
pub(crate) mod curve;
pub(crate) mod fin;
pub(crate) mod fin_strip;
pub(crate) mod heatsink;
pub(crate) mod plate;
pub(crate) mod spreader;
