//! Finding the closed loops among links: a drawing's segments that meet end to end, or the springs between points.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::trace::TracedLoop;
use crate::geometry::{Point, polygon};

/// Ends meet if they are about this share of the whole drawing apart, since programs round each coordinate.
const MEETING: f64 = 1e-3;

/// The cycles that do not branch, among links between `count` nodes. Each step is a node and the link that leaves it.
/// A cycle starts at its lowest node, and goes to the lower of that node's neighbours.
pub fn cycles(links: &[[usize; 2]], count: usize) -> Vec<Vec<(usize, usize)>> {
    let mut neighbours: Vec<BTreeSet<(usize, usize)>> = vec![BTreeSet::new(); count];
    for (link, &[a, b]) in links.iter().enumerate().filter(|(_, [a, b])| a != b) {
        neighbours[a].insert((b, link));
        neighbours[b].insert((a, link));
    }
    let take_link = |neighbours: &mut [BTreeSet<(usize, usize)>], node: usize| {
        let (next, link) = neighbours[node].pop_first()?;
        neighbours[next].remove(&(node, link)).then_some((next, link))
    };
    // A tail is part of no cycle, so each is eaten away from its loose end.
    for mut node in 0..count {
        while neighbours[node].len() == 1
            && let Some((next, _)) = take_link(&mut neighbours, node)
        {
            node = next;
        }
    }
    let branches: Vec<bool> = neighbours.iter().map(|links| links.len() > 2).collect();
    let follow = |start: usize| {
        let (mut node, mut steps) = (start, Vec::new());
        while !branches[node]
            && let Some((next, link)) = take_link(&mut neighbours, node)
        {
            steps.push((node, link));
            node = next;
        }
        (node == start && !steps.is_empty()).then_some(steps)
    };
    (0..count).filter_map(follow).collect()
}

/// The loops that open paths make together, and whether each path went into one.
pub fn join(paths: &[TracedLoop]) -> (Vec<TracedLoop>, Vec<bool>) {
    let mut is_used = vec![false; paths.len()];
    // A straight segment that is drawn twice would look like a branch, so only its first copy is kept.
    let (mut straight, mut kept, mut links) = (HashSet::new(), Vec::new(), Vec::new());
    let (indices, paths): (Vec<usize>, Vec<&TracedLoop>) =
        paths.iter().enumerate().filter(|(_, path)| polygon::size(&path.points) > 0.0).unzip();
    let mut sizes: Vec<f64> = paths.iter().map(|path| polygon::size(&path.points)).collect();
    sizes.sort_by(f64::total_cmp);
    let Some(median) = sizes.get(sizes.len() / 2) else { return (Vec::new(), is_used) };
    let all: Vec<Point> = paths.iter().flat_map(|path| path.points.iter().copied()).collect();
    let reach = (MEETING * polygon::size(&all)).min(0.02 * median);

    // The ends are sorted into squares of side `reach`. Those in the same or neighbouring squares are one node.
    let mut nodes: HashMap<[i64; 2], usize> = HashMap::new();
    let mut node_at = |point: Point| {
        let [x, y] = [point.x, point.y].map(|value| (value / reach).floor() as i64);
        let near = (0..9).find_map(|k| nodes.get(&[x.wrapping_add(k % 3 - 1), y.wrapping_add(k / 3 - 1)]).copied());
        let next = nodes.len();
        near.unwrap_or_else(|| *nodes.entry([x, y]).or_insert(next))
    };
    let mut index_of_link = Vec::new();
    for (index, path) in indices.into_iter().zip(paths) {
        let [a, b] = [path.points[0], path.points[path.points.len() - 1]].map(&mut node_at);
        if path.points.len() > 2 || straight.insert([a.min(b), a.max(b)]) {
            links.push([a, b]);
            kept.push(path);
            index_of_link.push(index);
        }
    }

    let cycles = cycles(&links, nodes.len());
    let joined = |steps: &Vec<(usize, usize)>| {
        let mut trace = TracedLoop { role: kept[steps[0].1].role, is_numbered_last: true, ..TracedLoop::default() };
        for &(node, link) in steps {
            let last = kept[link].points.len() - 1;
            for index in (0..last).map(|k| if links[link][0] == node { k } else { last - k }) {
                trace.points.push(kept[link].points[index]);
                trace.lines.extend(kept[link].lines.get(index));
            }
        }
        trace
    };
    cycles.iter().flatten().for_each(|&(_, link)| is_used[index_of_link[link]] = true);
    (cycles.iter().map(joined).collect(), is_used)
}
