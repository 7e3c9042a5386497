//! Nested bounds on runs of consecutive edges. Only the edges near a point are then visited, however many there are.

use std::ops::Range;

use crate::geometry::{Grid, Point};

/// A run of this many edges is not halved again.
const LEAF: usize = 6;

/// A box, by its middle and its half-widths.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub middle: Point,
    pub half: Point,
}

impl Bounds {
    fn around((low, high): (Point, Point)) -> Self {
        Self { middle: 0.5 * (low + high), half: 0.5 * (high - low) }
    }

    /// How far a point is from it along each axis, across a periodic seam too.
    pub fn gap_to(self, at: Point, grid: Grid) -> Point {
        ((at + grid.laps_toward(at, self.middle) - self.middle).abs() - self.half).sup(&Point::zeros())
    }
}

/// Consecutive edges of one body.
pub(super) struct EdgeRun {
    pub edges: Range<usize>,
    /// Of their ends, and of the moves that those make.
    pub places: Bounds,
    pub moves: Bounds,
    /// The index of the first run that is no part of this one.
    after: usize,
}

/// Each run is followed by its two halves.
pub(super) struct EdgeTree(Vec<EdgeRun>);

/// The lowest and the highest corner of a box round some edges' ends, and of one round their moves.
type Corners = [(Point, Point); 2];

fn join(a: Corners, b: Corners) -> Corners {
    [0, 1].map(|k| (a[k].0.inf(&b[k].0), a[k].1.sup(&b[k].1)))
}

impl EdgeTree {
    /// `bodies` are the ranges of each body's edges. `ends` gives an edge's two ends, and then their two moves.
    pub fn new(bodies: impl Iterator<Item = Range<usize>>, ends: impl Fn(usize) -> [(Point, Point); 2]) -> Self {
        let mut tree = Self(Vec::new());
        for edges in bodies.filter(|edges| !edges.is_empty()) {
            tree.add(edges, &ends);
        }
        tree
    }

    fn add(&mut self, edges: Range<usize>, ends: &impl Fn(usize) -> [(Point, Point); 2]) -> Corners {
        // A run is listed before its halves, and filled in after them.
        let index = self.0.len();
        let nothing = Bounds::around(Default::default());
        self.0.push(EdgeRun { edges: edges.clone(), places: nothing, moves: nothing, after: 0 });
        let corners = if edges.len() <= LEAF {
            edges.map(|edge| ends(edge).map(|(a, b)| (a.inf(&b), a.sup(&b)))).reduce(join).unwrap_or_default()
        } else {
            let middle = edges.start + edges.len() / 2;
            join(self.add(edges.start..middle, ends), self.add(middle..edges.end, ends))
        };
        self.0[index].places = Bounds::around(corners[0]);
        self.0[index].moves = Bounds::around(corners[1]);
        self.0[index].after = self.0.len();
        corners
    }

    /// Visits, in order, the edges of every smallest run that `may_matter`, as do all the runs that it is part of.
    pub fn for_each_edge(&self, may_matter: impl Fn(&EdgeRun) -> bool, mut visit: impl FnMut(usize)) {
        let mut index = 0;
        while let Some(run) = self.0.get(index) {
            if !may_matter(run) {
                index = run.after;
                continue;
            }
            if run.edges.len() <= LEAF {
                run.edges.clone().for_each(&mut visit);
            }
            index += 1;
        }
    }
}
