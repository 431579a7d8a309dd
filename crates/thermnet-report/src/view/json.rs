//! Results as JSON.

use std::io::{self, Write};

use serde::Serialize;
use thermnet::SweepRows;
use thermnet::results::{Sweep, SweepRow};

/// Any result as indented JSON, with a line break after it.
pub fn write_json(out: &mut dyn Write, result: &impl Serialize) -> io::Result<()> {
    // A buffer of its own spares a dynamic call for every token.
    let mut out = io::BufWriter::new(out);
    serde_json::to_writer_pretty(&mut out, result)?;
    out.write_all(b"\n")?;
    out.flush()
}

/// A sweep as it is solved, one row to a line. Each row is passed to `keep` before it is written.
pub fn write_sweep_json(
    out: &mut dyn Write,
    rows: &mut SweepRows<'_>,
    keep: &mut dyn FnMut(&SweepRow),
) -> io::Result<()> {
    let fields = |sweep: Sweep| match serde_json::to_value(sweep) {
        Ok(serde_json::Value::Object(fields)) => fields,
        _ => serde_json::Map::new(),
    };
    // A buffer of its own spares a dynamic call for every token.
    let (mut out, mut separator) = (io::BufWriter::new(out), "");
    writeln!(out, "{{")?;
    for (key, value) in fields(rows.summary())
        .iter()
        .take_while(|(key, _)| *key != "rows")
    {
        writeln!(out, "  \"{key}\": {value},")?;
    }
    write!(out, "  \"rows\": [")?;
    while let Some(row) = rows.next() {
        keep(&row);
        write!(out, "{}\n    ", std::mem::replace(&mut separator, ","))?;
        serde_json::to_writer(&mut out, &row)?;
        if rows.would_wait() {
            out.flush()?;
        }
    }
    write!(out, "\n  ]")?;
    for (key, value) in fields(rows.summary())
        .iter()
        .skip_while(|(key, _)| *key != "rows")
        .skip(1)
    {
        write!(out, ",\n  \"{key}\": {value}")?;
    }
    writeln!(out, "\n}}")?;
    out.flush()
}
