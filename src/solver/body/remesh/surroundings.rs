//! What remeshing is told of the fluid and the things round a chain.

/// Remeshing may use up this share of the gap beside a vertex.
const SHARE_OF_GAP: f64 = 0.3;

// Lengths are in cells.

/// A gap of this width is as good as any wider one.
const OPEN_GAP: f64 = 0.5;
/// In a narrower gap than this, each vertex is held by contact. The fluid can move only a few vertices in a cell apart from
/// each other, so more than that would jam.
const PRESSED_GAP: f64 = 0.1;
/// A scene is at rest if nothing moved farther than this in its last step.
const REST: f64 = 1e-9;

pub struct Surroundings<'a> {
    /// The narrowest gap that contact holds open beside each vertex, or infinity.
    pub gaps: &'a [f64],
    /// The material point by which the chain is being pulled.
    pub held: Option<f64>,
    pub h: f64,
    pub mu: f64,
    pub density: f64,
    /// The top speed of the last step, and that step's length.
    pub speed: f64,
    pub dt: f64,
}

impl Surroundings<'_> {
    /// How far a vertex may be moved or cut off without coming near anything.
    pub(super) fn leeway(&self, vertex: usize) -> f64 {
        SHARE_OF_GAP * self.gaps[vertex].min(OPEN_GAP * self.h)
    }

    pub(super) fn is_free(&self, vertex: usize) -> bool {
        self.gaps[vertex].is_infinite()
    }

    pub(super) fn is_pressed(&self, vertex: usize) -> bool {
        self.gaps[vertex] < PRESSED_GAP * self.h
    }

    pub(super) fn are_at_rest(&self) -> bool {
        self.speed * self.dt <= REST * self.h
    }
}
