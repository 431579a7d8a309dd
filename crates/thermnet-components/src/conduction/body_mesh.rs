//! A body's slices as nodes and links. Each slice is exact for uniform generation.

use thermnet_diagnostics::Problem;
use thermnet_lower::Lowering;
use thermnet_lower::material::Conductivity;
use thermnet_physics::conduction::Body;
use thermnet_physics::{Real, real};
use thermnet_solver::{Node, Signal};

#[derive(Clone, Copy)]
pub(crate) struct Geometry {
    /// The first is the inner radius of a radial body.
    pub sizes: [Signal; 3],
    pub body: fn([Real; 3]) -> Body,
    pub is_radial: bool,
}

/// How each slice is lumped.
#[derive(Clone, Copy)]
pub(crate) struct Element {
    /// The share of its volume that a node inside it has; its faces have the rest.
    pub inner_share: f64,
    /// The share of its mean rise that this node leaves to the `mean` node.
    pub unresolved_share: f64,
}

#[derive(Clone, Copy)]
pub(crate) struct Slice {
    /// As fractions of the way through.
    pub span: [f64; 2],
    /// A solid has no node at its centre, where no area is left to conduct.
    pub near: Option<Node>,
    pub inner: Option<Node>,
    pub far: Node,
}

pub(crate) struct Mesh {
    pub geometry: Geometry,
    pub element: Element,
    pub slices: Vec<Slice>,
    /// The nodes through the body, each with its share of the volume.
    pub shares: Vec<(Node, Signal)>,
    /// Conductivity times the part of the mean rise per watt that the nodes do not show.
    unresolved_rise: Signal,
}

impl Geometry {
    pub fn is_solid(self) -> bool {
        self.is_radial && self.sizes[0].constant() == Some(0.0)
    }

    /// The body, if its sizes follow neither time nor temperature.
    pub fn constant(self) -> Option<Body> {
        let [a, b, c] = self.sizes.map(|size| size.constant().map(real));
        Some((self.body)([a?, b?, c?]))
    }
}

impl Mesh {
    /// Links the slices between `edges`.
    pub fn cut(
        net: &mut Lowering<'_>,
        geometry: Geometry,
        conductivity: &Conductivity,
        (mut near, end): (Option<Node>, Node),
        edges: &[f64],
        element: Element,
    ) -> Result<Self, Problem> {
        net.make_room(2 * (edges.len() - 2))?;
        let body = geometry.body;
        let (mut slices, mut shares, mut unresolved_rises) = (Vec::new(), Vec::new(), Vec::new());
        for (index, edge) in edges.windows(2).enumerate() {
            let span = [edge[0], edge[1]];
            let [through, to_near, to_far, own_shares @ .., unresolved_rise] = net
                .formulas(geometry.sizes, move |sizes| {
                    element.terms(body(sizes), span)
                });
            let far = if index + 2 == edges.len() {
                end
            } else {
                net.node()
            };
            if let Some(near) = near {
                conductivity.link(net, near, far, through);
            }
            let inner = (element.inner_share > 0.0).then(|| net.node());
            if let Some(inner) = inner {
                if let Some(near) = near {
                    conductivity.link(net, near, inner, to_near);
                }
                conductivity.link(net, inner, far, to_far);
            }
            let slice = Slice {
                span,
                near,
                inner,
                far,
            };
            slice.add_shares(net, &mut shares, own_shares);
            slices.push(slice);
            unresolved_rises.push(unresolved_rise);
            near = Some(far);
        }
        Ok(Self {
            geometry,
            element,
            slices,
            shares,
            unresolved_rise: net.sum(unresolved_rises),
        })
    }

    /// Each node's share of the loss of a current from face to face. A slice has the same share of the electrical
    /// resistance as of the thermal one, and half of its loss leaves by each face, whatever its shape.
    pub fn resistance_shares(&self, net: &mut Lowering<'_>) -> Vec<(Node, Signal)> {
        let (body, inner_share) = (self.geometry.body, self.element.inner_share);
        let mut shares = Vec::new();
        for slice in &self.slices {
            let [start, end] = slice.span;
            let own_shares = net.formulas(self.geometry.sizes, move |sizes| {
                let (whole, own) = (body(sizes), body(sizes).slice(start, end));
                let near = -own.near_share() * inner_share + 0.5;
                [near, real(inner_share), -near + (1.0 - inner_share)]
                    .map(|share| share * whole.shape_factor() / own.shape_factor())
            });
            slice.add_shares(net, &mut shares, own_shares);
        }
        shares
    }

    /// Shares something out among the nodes by volume.
    pub fn spread(
        &self,
        net: &mut Lowering<'_>,
        total: Signal,
        mut give: impl FnMut(&mut Lowering<'_>, Node, Signal) -> Result<(), Problem>,
    ) -> Result<(), Problem> {
        self.shares.iter().try_for_each(|&(node, share)| {
            let part = net.product(total, share);
            give(net, node, part)
        })
    }

    /// One conductance from `mean` to the weighted mean of the nodes. As links, that is one to each node
    /// and a negative one between each pair, and the matrix stays positive definite.
    pub fn tie_to_mean(&self, net: &mut Lowering<'_>, conductivity: &Conductivity, mean: Node) {
        for (index, &(node, share)) in self.shares.iter().enumerate() {
            let to_mean = net.formula([share, self.unresolved_rise], |[share, rise]| share / rise);
            conductivity.link(net, mean, node, to_mean);
            // Both faces may be one node.
            for &(other, other_share) in self.shares[..index]
                .iter()
                .filter(|(other, _)| *other != node)
            {
                let across =
                    net.formula([to_mean, other_share], |[to_mean, share]| -to_mean * share);
                conductivity.link(net, other, node, across);
            }
        }
    }
}

impl Slice {
    /// Appends its nodes to a list that ends with the slice before it.
    fn add_shares(
        self,
        net: &mut Lowering<'_>,
        shares: &mut Vec<(Node, Signal)>,
        [near, inner, far]: [Signal; 3],
    ) {
        match shares.last_mut() {
            Some((_, share)) => *share = net.sum([*share, near]),
            None => shares.extend(self.near.map(|node| (node, near))),
        }
        shares.extend(self.inner.map(|node| (node, inner)));
        shares.push((self.far, far));
    }
}

impl Element {
    /// Shape factors (face to face, inner node to each face), shares of the body's volume (near, inner, far),
    /// and the unresolved rise.
    fn terms(self, body: Body, [start, end]: [f64; 2]) -> [Real; 7] {
        let (slice, inner_share) = (body.slice(start, end), self.inner_share);
        let (volume, near, rise) = (
            slice.volume() / body.volume(),
            slice.near_share(),
            slice.mean_rise(),
        );
        let far = -near + 1.0;
        let (inner, unresolved) = if inner_share > 0.0 {
            let resolved = 1.0 - self.unresolved_share;
            let inner = real(inner_share * inner_share / resolved) / rise;
            (inner, self.unresolved_share)
        } else {
            (real(0.0), 1.0)
        };
        let on_faces = volume * (1.0 - inner_share);
        [
            slice.shape_factor() - inner * near * far,
            inner * near,
            inner * far,
            on_faces * near,
            volume * inner_share,
            on_faces * far,
            volume * volume * rise * unresolved,
        ]
    }
}
