//! Foster and Cauer networks of semiconductor devices.

pub(crate) mod cauer;
pub(crate) mod device_file;
pub(crate) mod foster;
pub(crate) mod ladder;
