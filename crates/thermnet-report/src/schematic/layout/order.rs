//! The order within each rank that makes few links cross: barycentre sweeps, from several starts.

use super::{Layers, next_random};

const STARTS: u32 = 24;
const SWEEPS: usize = 6;

/// The position that each slot and cluster is sorted by, from 0 at the left to 1.
struct Barycentres {
    slots: Vec<f64>,
    clusters: Vec<f64>,
}

pub(super) fn minimise_crossings(layers: &mut Layers) {
    let mut best = (f64::INFINITY, Vec::new());
    let mut state = 1;
    for start in 0..STARTS {
        // The first start is the model's own order, which stands unless another is better.
        let mut initial = |count| {
            (0..count)
                .map(|_| {
                    if start == 0 {
                        0.5
                    } else {
                        next_random(&mut state)
                    }
                })
                .collect()
        };
        let mut barycentres = Barycentres {
            slots: initial(layers.slots.len()),
            clusters: initial(layers.spans.len()),
        };
        for sweep in 0..SWEEPS {
            barycentres.sweep(layers, sweep % 2);
            let crossings = crossings(layers, &barycentres.slots);
            if crossings < best.0 {
                best = (crossings, layers.ranks.clone());
            }
            barycentres.move_clusters(layers);
        }
        if best.0 == 0.0 {
            break;
        }
    }
    layers.ranks = best.1;
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

impl Barycentres {
    /// Sorts each rank by its neighbours on one side. Clusters keep one order in all ranks, and so never overlap.
    fn sweep(&mut self, layers: &mut Layers, side: usize) {
        let count = layers.ranks.len();
        for rank in (0..count).map(|step| if side == 0 { step } else { count - 1 - step }) {
            let mut keyed = Vec::new();
            for &index in &layers.ranks[rank] {
                let slot = &layers.slots[index];
                let barycentre = mean(
                    slot.neighbours[side]
                        .iter()
                        .map(|&(other, _)| self.slots[other]),
                );
                let clusters = slot
                    .clusters
                    .iter()
                    .map(|&cluster| (self.clusters[cluster], -1.0, cluster));
                let own = (
                    barycentre.unwrap_or(self.slots[index]),
                    self.slots[index],
                    index,
                );
                keyed.push((clusters.chain([own]).collect::<Vec<_>>(), index));
            }
            keyed.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
            layers.ranks[rank] = keyed.iter().map(|&(_, index)| index).collect();
            for (place, &(_, index)) in keyed.iter().enumerate() {
                self.slots[index] = (place as f64 + 0.5) / keyed.len() as f64;
            }
        }
    }

    /// Moves each cluster to the barycentre of the slots outside it that it is linked to.
    fn move_clusters(&mut self, layers: &Layers) {
        for (cluster, barycentre) in self.clusters.iter_mut().enumerate() {
            let is_inside = |slot: usize| layers.slots[slot].clusters.contains(&cluster);
            let inside = (0..layers.slots.len()).filter(|&slot| is_inside(slot));
            let linked = inside.flat_map(|slot| layers.slots[slot].neighbours.iter().flatten());
            *barycentre = mean(
                linked
                    .filter(|link| !is_inside(link.0))
                    .map(|link| self.slots[link.0]),
            )
            .unwrap_or(*barycentre);
        }
    }
}

/// The crossings, with those of wide links counting for more.
fn crossings(layers: &Layers, places: &[f64]) -> f64 {
    let mut total = 0.0;
    for rank in &layers.ranks {
        let mut earlier: Vec<(usize, f64)> = Vec::new();
        for &slot in rank {
            let links = &layers.slots[slot].neighbours[1];
            for &(to, width) in links {
                let crossed = earlier.iter().filter(|other| places[other.0] > places[to]);
                total += crossed.map(|other| other.1 + width).sum::<f64>();
            }
            earlier.extend(links);
        }
    }
    total
}
