//! Finding the connected pieces of one region within one cell.
//!
//! A boundary passes through a cell in strands. Following a strand with the region on the left, and then the cell's
//! rim counter-clockwise to where the next strand comes in, goes once round one piece.

use super::rim::{COINCIDENT, Rim, place_of};
use crate::geometry::{CellSide, Footprint, Piece, Point};

/// A closed strand that encloses less than this is too small for its area's sign to be trusted.
const LEAST_AREA: f64 = 1e-12;

/// Pieces of a boundary that follow one another within a cell, by their indices there.
pub type Strand = Vec<usize>;

pub fn strands(pieces: &[Piece]) -> Vec<Strand> {
    let follows = |before: usize, after: usize| (pieces[before].ends[1] - pieces[after].ends[0]).amax() < COINCIDENT;
    let indices: Vec<usize> = (0..pieces.len()).collect();
    let mut strands: Vec<Strand> = indices.chunk_by(|&before, &after| follows(before, after)).map(Vec::from).collect();
    // The strand in which a polygon begins comes in two halves, one at each end of the list.
    while let Some((first, second)) =
        (0..strands.len()).flat_map(|first| (0..strands.len()).map(move |second| (first, second))).find(
            |&(first, second)| first != second && follows(strands[first][strands[first].len() - 1], strands[second][0]),
        )
    {
        let tail = std::mem::take(&mut strands[second]);
        strands[first].extend(tail);
        strands.remove(second);
    }
    strands
}

/// A strand as a region sees it, which lies to the left of its segments.
pub struct Border<'a> {
    pub pieces: &'a [Piece],
    pub strand: &'a Strand,
    /// The region outside a polygon is to the right of its edges, so it follows them backward.
    pub is_reversed: bool,
    /// Where a fibre stands on a solid, one border ends within the cell, and the one with this index goes on from there.
    pub successor: Option<usize>,
}

impl<'a> Border<'a> {
    pub fn new(pieces: &'a [Piece], strand: &'a Strand, is_reversed: bool) -> Self {
        Self { pieces, strand, is_reversed, successor: None }
    }

    /// Where it comes into the cell, and where it leaves.
    fn ends(&self) -> [Point; 2] {
        let (first, last) =
            (self.pieces[self.strand[0]].ends[0], self.pieces[self.strand[self.strand.len() - 1]].ends[1]);
        if self.is_reversed { [last, first] } else { [first, last] }
    }

    fn is_a_loop(&self) -> bool {
        let [entry, exit] = self.ends();
        (entry - exit).amax() < COINCIDENT
    }

    fn segments(&self) -> impl Iterator<Item = [Point; 2]> + '_ {
        let ends = self.strand.iter().map(|&index| self.pieces[index].ends);
        ends.map(|[start, end]| if self.is_reversed { [end, start] } else { [start, end] })
    }

    /// For a closed one: positive if it goes round the region, and negative if round a hole in it.
    fn area(&self) -> f64 {
        let origin = self.ends()[0];
        self.segments().map(|[start, end]| 0.5 * (start - origin).perp(&(end - origin))).sum()
    }
}

/// One connected piece: its borders, by index, and its share of the rim.
#[derive(Default)]
pub struct Component {
    pub borders: Vec<usize>,
    pub rim: Rim,
}

impl Component {
    /// A footprint sums the areas beneath its boundary. Of the cell's four sides, only the top has any area beneath it.
    pub fn footprint(&self, borders: &[Border<'_>]) -> Footprint {
        let top = Rim::openings(&self.rim.0, CellSide::Top)
            .map(|[left, right]| [Point::new(right, 1.0), Point::new(left, 1.0)]);
        Footprint::beneath(self.borders.iter().flat_map(|&index| borders[index].segments()).chain(top).collect())
    }

    /// All the pieces as one.
    pub fn merged(components: Vec<Self>) -> Self {
        let mut all = Self::default();
        for component in components {
            all.borders.extend(component.borders);
            all.rim.0.extend(component.rim.0);
        }
        all
    }
}

fn is_a_successor(borders: &[Border<'_>], index: usize) -> bool {
    borders.iter().any(|border| border.successor == Some(index))
}

fn is_closed(borders: &[Border<'_>], index: usize) -> bool {
    borders[index].is_a_loop() && borders[index].successor.is_none() && !is_a_successor(borders, index)
}

/// The pieces that reach the rim. `None` if round-off has put two strands out of order, or if fibres and solids close a
/// ring within the cell.
fn follow_open_borders(borders: &[Border<'_>]) -> Option<Vec<Component>> {
    // Each end of a strand: its place on the rim, its border, and whether it is the exit.
    let mut ends: Vec<(f64, usize, bool)> = Vec::new();
    // For each border, the next one and any stretch of rim that leads to it.
    let mut links: Vec<Option<(usize, Option<[f64; 2]>)>> = vec![None; borders.len()];
    for (index, border) in borders.iter().enumerate().filter(|&(index, _)| !is_closed(borders, index)) {
        let [entry, exit] = border.ends().map(place_of);
        ends.extend((!is_a_successor(borders, index)).then_some((entry, index, false)));
        match border.successor {
            Some(next) => links[index] = Some((next, None)),
            None => ends.push((exit, index, true)),
        }
    }
    ends.sort_by(|a, b| a.0.total_cmp(&b.0));
    // A fibre's two sides meet the rim at one place. There the rim comes to the one side, and goes on from the other.
    for k in 1..ends.len() {
        let [before, after] = [ends[k - 1], ends[k]];
        if before.0 == after.0
            && before.2
            && std::ptr::eq(borders[before.1].strand, borders[after.1].strand)
            && before.1 != after.1
        {
            ends.swap(k - 1, k);
        }
    }
    for (k, &(from, border, _)) in ends.iter().enumerate().filter(|(_, end)| end.2) {
        let (to, next, is_exit) = ends[(k + 1) % ends.len()];
        if is_exit {
            return None;
        }
        links[border] = Some((next, Some([from, if k + 1 == ends.len() { to + 4.0 } else { to }])));
    }
    let mut components = Vec::new();
    for first in 0..borders.len() {
        let (mut component, mut border) = (Component::default(), first);
        while let Some((next, stretch)) = links[border].take() {
            component.borders.push(border);
            component.rim.0.extend(stretch);
            border = next;
        }
        if !component.borders.is_empty() {
            components.push(component);
        }
    }
    components.iter().all(|component| !component.rim.0.is_empty()).then_some(components)
}

/// The connected pieces of the region that has these `borders` and covers the `whole` footprint. There is at least one.
pub fn components(borders: &[Border<'_>], whole: &Footprint) -> Vec<Component> {
    let undivided = || vec![Component { borders: (0..borders.len()).collect(), rim: Rim(vec![Rim::WHOLE]) }];
    let Some(mut components) = follow_open_borders(borders) else { return undivided() };
    let closed: Vec<usize> = (0..borders.len()).filter(|&index| is_closed(borders, index)).collect();
    if components.is_empty() && whole.area() - closed.iter().map(|&index| borders[index].area()).sum::<f64>() > 0.5 {
        components.push(Component { borders: Vec::new(), rim: Rim(vec![Rim::WHOLE]) });
    }
    let just_beside = |border: &Border<'_>| border.ends()[0].lerp(&Point::repeat(0.5), 1e-6);
    let is_a_hole = |index: &usize| match borders[*index].area() {
        area if area.abs() > LEAST_AREA => area < 0.0,
        _ => whole.contains(just_beside(&borders[*index])),
    };
    let (holes, islands): (Vec<usize>, Vec<usize>) = closed.into_iter().partition(is_a_hole);
    components.extend(islands.into_iter().map(|index| Component { borders: vec![index], rim: Rim::default() }));
    if components.is_empty() {
        return undivided();
    }
    if holes.is_empty() {
        return components;
    }
    let outlines: Vec<Footprint> = components.iter().map(|piece| piece.footprint(borders)).collect();
    for hole in holes {
        let around = outlines.iter().rposition(|outline| outline.contains(just_beside(&borders[hole])));
        components[around.unwrap_or(0)].borders.push(hole);
    }
    components
}
