//! The temperatures that a body's slices start a run at.

use thermnet_diagnostics::Problem;
use thermnet_diagnostics::option;
use thermnet_lower::Lowering;
use thermnet_model::fields::{Field, Inputs};
use thermnet_solver::{Node, Signal};

pub(crate) const INITIAL: Field = Field::temperature(
    "initial",
    "Where all of it starts a simulation; by default that of its `mean` node, or between those of its faces.",
)
.spare();

/// For a component that takes no `initial`.
pub(crate) fn warm_start_hint() -> String {
    format!(
        "to start it warm, use `{}` with a profile that begins at the earlier load",
        option("from_steady")
    )
}

/// A body's named nodes, seen before it gives them any of its capacity.
pub(crate) struct Start {
    /// At the near and the far face; `None` where the network rests.
    temperatures: Option<[f64; 2]>,
    /// The faces with no `initial` of their own, each with the capacity that it already has.
    open_faces: Vec<(Node, f64)>,
    faces: Vec<Node>,
}

impl Start {
    pub fn read(
        net: &mut Lowering<'_>,
        inputs: Inputs<'_>,
        mean: Option<Node>,
    ) -> Result<Self, Problem> {
        let (from, to) = (net.start(), net.to()?);
        let faces: Vec<Node> = from.into_iter().chain([to]).collect();
        let own = inputs
            .get(&INITIAL)
            .map(|input| net.at_time_zero(input))
            .transpose()?;
        let uniform = own.or(mean.and_then(|mean| net.spend_initial(mean)));
        let of_faces = net.initial(from.unwrap_or(to)).zip(net.initial(to));
        let temperatures = uniform
            .map(|uniform| [uniform; 2])
            .or(of_faces.map(Into::into));
        let mut open_faces = Vec::new();
        for &face in &faces {
            match (net.initial(face), temperatures) {
                (None, Some([start, _])) => open_faces.push((face, net.capacity_at(face, start))),
                (Some(_), None) => net.warn_of_face_initial(face, "give the body an `initial` too"),
                _ => {}
            }
        }
        Ok(Self {
            temperatures,
            open_faces,
            faces,
        })
    }

    /// `shares` are the nodes through the body, which by now hold its capacity.
    pub fn apply(self, net: &mut Lowering<'_>, shares: &[(Node, Signal)]) {
        let Some([near, far]) = self.temperatures else {
            return;
        };
        let mut passed = 0.0;
        for &(node, share) in shares {
            let share = share.constant().unwrap_or(1.0 / shares.len() as f64);
            if !self.faces.contains(&node) {
                net.set_initial(node, near + (far - near) * (passed + 0.5 * share));
            }
            passed += share;
        }
        for (face, before) in self.open_faces {
            let capacity = net.capacity_at(face, near) - before;
            net.set_initial_of_part(face, capacity, near);
        }
    }
}
