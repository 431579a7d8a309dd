//! Where a component meets the network, for a drawing.

/// Where a component meets a node.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Port {
    /// The node's name.
    pub node: String,
    /// What passes there.
    pub kind: PortKind,
    /// The heat that leaves the node through the component; negative if the node gains it.
    pub heat_flow_w: f64,
}

/// What passes through a [`Port`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PortKind {
    /// Heat alone.
    Heat,
    /// Fluid, into the component.
    Inlet,
    /// Fluid, out of the component.
    Outlet,
}
