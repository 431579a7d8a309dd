//! Handles to nodes and to coefficients.

/// A value `re` with one derivative `eps`.
pub type Real = num_dual::Dual64;

/// A point of one temperature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(pub(crate) u32);

impl Node {
    /// The node's place in the order of creation.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The node with this place in the order of creation.
    #[inline]
    pub fn from_index(index: usize) -> Self {
        Self(index as u32)
    }
}

/// A coefficient: a constant, or a handle to a formula of the network that made it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Signal(pub(crate) Origin);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Origin {
    Constant(f64),
    Temperature(Node),
    /// An output of a tape entry; `slot` counts the outputs of the whole tape.
    Tape {
        entry: u32,
        slot: u32,
    },
}

impl Signal {
    /// The value, if it follows neither temperature nor time.
    #[inline]
    pub fn constant(self) -> Option<f64> {
        match self.0 {
            Origin::Constant(value) => Some(value),
            _ => None,
        }
    }

    pub(crate) fn entry(self) -> Option<usize> {
        match self.0 {
            Origin::Tape { entry, .. } => Some(entry as usize),
            _ => None,
        }
    }
}

impl From<f64> for Signal {
    #[inline]
    fn from(value: f64) -> Self {
        Self(Origin::Constant(value))
    }
}
