//! Which rank each box is in, and the slots that links and clusters need in the ranks that they cross.

use super::{Graph, Layers, Slot};

/// Each link from its upper end to its lower. One that would close a cycle is reversed.
fn acyclic_edges(graph: &Graph) -> Vec<[usize; 2]> {
    let mut below = vec![Vec::new(); graph.boxes.len()];
    let mut ends: Vec<_> = graph.links.iter().map(|link| link.ends).collect();
    let mut order: Vec<_> = (0..ends.len()).collect();
    order.sort_by_key(|&link| graph.links[link].is_reversible);
    for link in order {
        let [from, to] = ends[link];
        let (mut is_reached, mut open) = (vec![false; below.len()], vec![to]);
        while let Some(next) = open.pop() {
            if !std::mem::replace(&mut is_reached[next], true) {
                open.extend(&below[next]);
            }
        }
        if is_reached[from] {
            ends[link].reverse();
        }
        below[ends[link][0]].push(ends[link][1]);
    }
    ends
}

fn ranks(count: usize, links: &[[usize; 2]]) -> Vec<usize> {
    let mut ranks = vec![0; count];
    while let Some(&[from, to]) = links.iter().find(|&&[from, to]| ranks[to] <= ranks[from]) {
        ranks[to] = ranks[from] + 1;
    }
    // A box moves down to what it feeds, unless that would lengthen more links than it shortens.
    for _ in 0..count {
        let before = ranks.clone();
        for item in 0..count {
            let at = |end: usize| links.iter().filter(move |link| link[end] == item);
            let nearest = at(0).map(|link| ranks[link[1]]).min();
            if let Some(nearest) = nearest.filter(|_| at(0).count() >= at(1).count()) {
                ranks[item] = nearest - 1;
            }
        }
        if ranks == before {
            break;
        }
    }
    ranks
}

/// Moves each box that has no link, such as a hot spot, to the narrowest rank of its cluster.
fn place_isolated_boxes(graph: &Graph, links: &[[usize; 2]], ranks: &mut [usize]) {
    let (linked, isolated): (Vec<_>, Vec<_>) =
        (0..ranks.len()).partition(|item| links.as_flattened().contains(item));
    let mut widths = vec![0.0; ranks.len()];
    for &item in &linked {
        widths[ranks[item]] += graph.boxes[item].size[0];
    }
    for item in isolated {
        let own = graph.boxes[item];
        let beside = linked
            .iter()
            .filter(|&&other| graph.boxes[other].cluster == own.cluster);
        let narrowest = beside
            .map(|&other| ranks[other])
            .min_by(|&a, &b| widths[a].total_cmp(&widths[b]).then(a.cmp(&b)));
        ranks[item] = narrowest.unwrap_or(0);
        widths[ranks[item]] += own.size[0];
    }
}

pub(super) fn layers(graph: &Graph) -> Layers {
    let links = acyclic_edges(graph);
    let mut ranks = ranks(graph.boxes.len(), &links);
    place_isolated_boxes(graph, &links, &mut ranks);
    let nest = |cluster: Option<usize>| {
        let mut clusters: Vec<_> =
            std::iter::successors(cluster, |&cluster| graph.clusters[cluster].cluster).collect();
        clusters.reverse();
        clusters
    };
    let slot = |rank, size, clusters| Slot {
        rank,
        size,
        clusters,
        neighbours: Default::default(),
    };
    let mut slots: Vec<_> = graph
        .boxes
        .iter()
        .zip(&ranks)
        .map(|(item, &rank)| slot(rank, item.size, nest(item.cluster)))
        .collect();
    let mut chains = Vec::new();
    for (&[from, to], link) in links.iter().zip(&graph.links) {
        let shared = slots[from]
            .clusters
            .iter()
            .zip(&slots[to].clusters)
            .take_while(|(a, b)| a == b);
        let clusters: Vec<_> = shared.map(|(&cluster, _)| cluster).collect();
        let mut chain = vec![from];
        for rank in ranks[from] + 1..ranks[to] {
            chain.push(slots.len());
            slots.push(slot(rank, [link.width / 2.0, 0.0], clusters.clone()));
        }
        chain.push(to);
        for pair in chain.windows(2) {
            slots[pair[0]].neighbours[1].push((pair[1], link.width));
            slots[pair[1]].neighbours[0].push((pair[0], link.width));
        }
        chains.push(chain);
    }
    for slot in &mut slots[..graph.boxes.len()] {
        for side in &slot.neighbours {
            slot.size[0] = slot.size[0].max(side.iter().map(|link| link.1).sum::<f64>() + 8.0);
        }
    }
    let mut spans = vec![[0, 0]; graph.clusters.len()];
    for cluster in (0..spans.len()).rev() {
        let held: Vec<_> = slots
            .iter()
            .filter(|slot| slot.clusters.contains(&cluster))
            .map(|slot| slot.rank)
            .collect();
        spans[cluster] =
            [held.iter().min(), held.iter().max()].map(|rank| rank.copied().unwrap_or(0));
        let empty = (spans[cluster][0]..=spans[cluster][1]).filter(|rank| !held.contains(rank));
        slots.extend(empty.map(|rank| slot(rank, [0.0, 0.0], nest(Some(cluster)))));
    }
    let mut ranks = vec![Vec::new(); ranks.iter().max().map_or(1, |last| last + 1)];
    for (index, slot) in slots.iter().enumerate() {
        ranks[slot.rank].push(index);
    }
    Layers {
        slots,
        ranks,
        chains,
        spans,
    }
}
