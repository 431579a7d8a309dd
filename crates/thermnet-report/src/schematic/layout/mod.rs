//! A layered (Sugiyama) layout: boxes in ranks along the flow, links in the gaps between them, nested clusters around both.
//!
//! Flow runs down the page here; the caller swaps the axes for a drawing that runs across.

mod order;
mod place;
mod rank;

use crate::svg::{Area, Point};

/// Inside a cluster, on the sides that have no title.
const PADDING: f64 = 10.0;
/// Inside a cluster, on the side of its title.
const TITLE_PADDING: f64 = 28.0;

pub struct Graph {
    pub boxes: Vec<Vertex>,
    pub links: Vec<Edge>,
    /// A cluster comes after the one around it.
    pub clusters: Vec<Vertex>,
    /// Whether titles stand at the clusters' left, which becomes the top once the axes are swapped.
    pub is_swapped: bool,
}

#[derive(Clone, Copy)]
pub struct Vertex {
    /// Of a box, or of a cluster's title.
    pub size: Point,
    pub cluster: Option<usize>,
}

#[derive(Clone, Copy)]
pub struct Edge {
    pub ends: [usize; 2],
    /// The room that it needs where it meets a box.
    pub width: f64,
    /// Whether it is the first choice to be reversed, to break a cycle.
    pub is_reversible: bool,
    /// The gap between ranks that its label needs.
    pub least_gap: f64,
}

pub struct Layout {
    pub size: Point,
    pub boxes: Vec<Area>,
    pub clusters: Vec<Area>,
    /// From a link's first end to its second, in pairs: straight within a pair, and curved between pairs.
    pub routes: Vec<Vec<Point>>,
}

/// A place in a rank: a box, a link that passes through, or room kept for a cluster.
struct Slot {
    rank: usize,
    size: Point,
    /// The clusters around it, the outermost first.
    clusters: Vec<usize>,
    /// Its neighbours in the rank above and below, each with the link's width.
    neighbours: [Vec<(usize, f64)>; 2],
}

struct Layers {
    /// The boxes come first.
    slots: Vec<Slot>,
    /// Each rank's slots from the left.
    ranks: Vec<Vec<usize>>,
    /// Each link's slots from the top.
    chains: Vec<Vec<usize>>,
    /// Each cluster's first and last rank.
    spans: Vec<[usize; 2]>,
}

impl Graph {
    /// Every cluster must hold a box.
    pub fn layout(&self) -> Layout {
        let mut layers = rank::layers(self);
        order::minimise_crossings(&mut layers);
        let (columns, sides) = place::columns(self, &layers);
        let rows = Rows::new(self, &layers, &columns);
        let boxes: Vec<_> = (0..self.boxes.len())
            .map(|index| {
                let [top, bottom] = rows.bands[layers.slots[index].rank];
                Area::around(
                    [columns[index], top.midpoint(bottom)],
                    layers.slots[index].size,
                )
            })
            .collect();
        let clusters: Vec<_> = (0..self.clusters.len())
            .map(|cluster| {
                let ([first, last], [above, below]) =
                    (layers.spans[cluster], rows.margins[cluster]);
                Area::new(
                    [sides[cluster][0], rows.bands[first][0] - above],
                    [sides[cluster][1], rows.bands[last][1] + below],
                )
            })
            .collect();
        let ends = columns
            .iter()
            .zip(&layers.slots)
            .map(|(x, slot)| x + slot.size[0] / 2.0);
        let width = ends
            .chain(sides.iter().map(|side| side[1]))
            .fold(0.0, f64::max);
        let routes = (0..self.links.len())
            .map(|link| self.route(link, &layers, &columns, &rows.bands, &boxes))
            .collect();
        Layout {
            size: [width, rows.height],
            boxes,
            clusters,
            routes,
        }
    }

    fn route(
        &self,
        link: usize,
        layers: &Layers,
        columns: &[f64],
        bands: &[[f64; 2]],
        boxes: &[Area],
    ) -> Vec<Point> {
        let chain = &layers.chains[link];
        // Links share a box's side in the order of where they come from, so that they do not cross there.
        let port = |end: fn(&[usize]) -> [usize; 2]| {
            let [own, next] = end(chain);
            let sharing = layers
                .chains
                .iter()
                .enumerate()
                .filter(|(_, other)| end(other)[0] == own);
            let (mut before, mut total) = (0.0, 0.0);
            for (other, slots) in sharing {
                total += self.links[other].width;
                if (columns[end(slots)[1]], other) < (columns[next], link) {
                    before += self.links[other].width;
                }
            }
            columns[own] - total / 2.0 + before + self.links[link].width / 2.0
        };
        let mut route = Vec::new();
        for (step, &slot) in chain.iter().enumerate() {
            let [top, bottom] = bands[layers.slots[slot].rank];
            let (x, from, to) = match step {
                0 => (
                    port(|slots| [slots[0], slots[1]]),
                    boxes[slot].bottom,
                    bottom,
                ),
                _ if step + 1 == chain.len() => (
                    port(|slots| [slots[slots.len() - 1], slots[slots.len() - 2]]),
                    top,
                    boxes[slot].top,
                ),
                _ => (columns[slot], top, bottom),
            };
            route.extend([[x, from], [x, to]]);
        }
        if chain[0] != self.links[link].ends[0] {
            route.reverse();
        }
        route
    }
}

/// Where the ranks lie down the page.
struct Rows {
    bands: Vec<[f64; 2]>,
    /// How far each cluster reaches above its first rank and below its last.
    margins: Vec<[f64; 2]>,
    height: f64,
}

impl Rows {
    fn new(graph: &Graph, layers: &Layers, columns: &[f64]) -> Self {
        let own = [
            if graph.is_swapped {
                PADDING
            } else {
                TITLE_PADDING
            },
            PADDING,
        ];
        let mut margins = vec![own; graph.clusters.len()];
        for (cluster, item) in graph.clusters.iter().enumerate().rev() {
            for end in 0..2 {
                if let Some(outer) = item
                    .cluster
                    .filter(|&outer| layers.spans[outer][end] == layers.spans[cluster][end])
                {
                    margins[outer][end] = margins[outer][end].max(margins[cluster][end] + own[end]);
                }
            }
        }
        let (mut bands, mut y) = (Vec::new(), 0.0);
        for (rank, slots) in layers.ranks.iter().enumerate() {
            let margin = |end: usize| {
                let ending = layers
                    .spans
                    .iter()
                    .zip(&margins)
                    .filter(|(span, _)| span[end] == rank);
                ending.map(|(_, margin)| margin[end]).fold(0.0, f64::max)
            };
            // A link that has far to go sideways needs a wider gap to bend in.
            let gaps = slots.iter().flat_map(|&slot| {
                let above = layers.slots[slot].neighbours[0].iter();
                above.map(move |&(other, width)| {
                    17.0 + 0.55 * width + (0.16 * (columns[other] - columns[slot]).abs()).min(44.0)
                })
            });
            let arriving = layers
                .chains
                .iter()
                .zip(&graph.links)
                .filter(|(chain, _)| layers.slots[chain[1]].rank == rank);
            y += gaps
                .chain(arriving.map(|(_, link)| link.least_gap))
                .fold(0.0, f64::max)
                + margin(0);
            let thickness = slots
                .iter()
                .map(|&slot| layers.slots[slot].size[1])
                .fold(0.0, f64::max);
            bands.push([y, y + thickness]);
            y += thickness + margin(1);
        }
        Self {
            bands,
            margins,
            height: y,
        }
    }
}

/// A linear congruential generator of numbers from 0 to 1. Its seed is fixed, so that the same model gives the same picture.
fn next_random(state: &mut u32) -> f64 {
    *state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
    f64::from(*state >> 8) / f64::from(1 << 24)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random_graph(state: &mut u32) -> Graph {
        let mut below = |count: usize| (next_random(state) * count as f64) as usize;
        let clusters: Vec<_> = (0..below(5))
            .map(|index| Vertex {
                size: [90.0, 14.0],
                cluster: below(index + 1).checked_sub(1),
            })
            .collect();
        let boxes: Vec<_> = (0..5 + below(20))
            .map(|index| Vertex {
                size: [30.0 + below(120) as f64, 30.0 + below(30) as f64],
                cluster: if index < clusters.len() {
                    Some(index)
                } else {
                    below(clusters.len() + 1).checked_sub(1)
                },
            })
            .collect();
        let links = (0..below(30)).map(|_| Edge {
            ends: [below(boxes.len()), below(boxes.len())],
            width: 8.0,
            is_reversible: false,
            least_gap: 0.0,
        });
        let links = links.filter(|link| link.ends[0] != link.ends[1]).collect();
        Graph {
            boxes,
            links,
            clusters,
            is_swapped: below(2) == 0,
        }
    }

    #[test]
    fn boxes_stay_apart_in_their_own_clusters_and_clear_of_links() {
        let mut state = 1;
        for _ in 0..30 {
            let graph = random_graph(&mut state);
            let layout = graph.layout();
            let whole = Area::new([0.0, 0.0], layout.size).grown(0.01);
            for (index, &area) in layout.boxes.iter().enumerate() {
                assert!(whole.contains(area));
                assert!(
                    !layout.boxes[..index]
                        .iter()
                        .any(|other| other.overlaps(area))
                );
                let around: Vec<_> =
                    std::iter::successors(graph.boxes[index].cluster, |&cluster| {
                        graph.clusters[cluster].cluster
                    })
                    .collect();
                for (cluster, &outline) in layout.clusters.iter().enumerate() {
                    assert!(if around.contains(&cluster) {
                        outline.contains(area)
                    } else {
                        !outline.overlaps(area)
                    });
                }
                for stretch in layout.routes.iter().flat_map(|route| route.windows(2)) {
                    assert!(!Area::new(stretch[0], stretch[1]).overlaps(area.grown(-0.01)));
                }
            }
        }
    }
}
