//! Tests of the `thermnet` binary, as a user runs it.

mod cases;
mod copies;
mod examples;
mod export;
mod fuzzed;
mod generated;
mod manual;
mod nonlinear;
mod output;
mod reports;
mod simulate;
mod studies;
mod support;
