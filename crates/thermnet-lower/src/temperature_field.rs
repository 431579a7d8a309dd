//! Every cell of a block, and its file for ParaView.

use std::io::{self, Write};

/// What VTK's ghost array holds for a cell that is not drawn.
const HIDDEN_CELL: u8 = 32;

/// The temperature of every cell of a `block`. Cells are in order of z, then y, then x, which varies fastest.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TemperatureField {
    /// The grid lines along x, y and z.
    pub edges_m: [Vec<f64>; 3],
    /// At the centre of each cell; `None` in empty space.
    pub temperature_c: Vec<Option<f64>>,
    /// The region that fills each cell, counted from 1; 0 for the block's own material.
    pub regions: Vec<u32>,
}

impl TemperatureField {
    #[doc(hidden)]
    pub fn new(edges_m: [Vec<f64>; 3], temperature_c: Vec<Option<f64>>, regions: Vec<u32>) -> Self {
        Self {
            edges_m,
            temperature_c,
            regions,
        }
    }

    /// Writes a rectilinear grid in VTK's legacy binary format, with the cell arrays `temperature_c`
    /// and `region`. Empty cells are hidden, and hold the lowest temperature of the others.
    pub fn write_vtk(&self, out: impl Write) -> io::Result<()> {
        let mut out = io::BufWriter::new(out);
        let [x, y, z] = self.edges_m.each_ref().map(Vec::len);
        writeln!(out, "# vtk DataFile Version 3.0\nthermnet block\nBINARY")?;
        writeln!(out, "DATASET RECTILINEAR_GRID\nDIMENSIONS {x} {y} {z}")?;
        for (axis, edges) in ["X", "Y", "Z"].into_iter().zip(&self.edges_m) {
            writeln!(out, "{axis}_COORDINATES {} double", edges.len())?;
            array(&mut out, edges.iter().map(|edge| edge.to_be_bytes()))?;
        }
        let (count, cells) = (self.temperature_c.len(), self.temperature_c.iter());
        let lowest = cells.clone().flatten().copied().fold(f64::MAX, f64::min);
        writeln!(out, "CELL_DATA {count}")?;
        writeln!(out, "SCALARS temperature_c double 1\nLOOKUP_TABLE default")?;
        let temperatures = cells.clone().map(|cell| cell.unwrap_or(lowest));
        array(&mut out, temperatures.map(f64::to_be_bytes))?;
        writeln!(out, "FIELD FieldData 2\nregion 1 {count} unsigned_int")?;
        array(
            &mut out,
            self.regions.iter().map(|region| region.to_be_bytes()),
        )?;
        writeln!(out, "vtkGhostType 1 {count} unsigned_char")?;
        array(
            &mut out,
            cells.map(|cell| [cell.map_or(HIDDEN_CELL, |_| 0)]),
        )?;
        out.flush()
    }
}

fn array<const N: usize>(
    out: &mut impl Write,
    mut values: impl Iterator<Item = [u8; N]>,
) -> io::Result<()> {
    values.try_for_each(|bytes| out.write_all(&bytes))?;
    writeln!(out)
}
