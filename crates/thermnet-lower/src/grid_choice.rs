//! Which grid a model's blocks are cut into.

use crate::Lowering;

/// The grid of every block in a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GridChoice {
    /// How fine the blocks that have no `cells` are, from 0.
    pub level: u8,
    pub variant: GridVariant,
}

/// The model's own grid, or one of the two that it is compared with to estimate its error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GridVariant {
    Own,
    /// Half as many cells between each two edges, where they can be halved.
    Coarse,
    /// As `Coarse`, with twice as many where they cannot.
    Split,
}

impl Default for GridChoice {
    fn default() -> Self {
        Self {
            level: 1,
            variant: GridVariant::Own,
        }
    }
}

impl Lowering<'_> {
    pub fn grid_choice(&self) -> GridChoice {
        self.design.grid
    }
}
