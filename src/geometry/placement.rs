//! Whether polygons fit in a box, among its obstacles and across its periodic seam.

use super::{Contact, Ends, Grid, Point, find_overlap_among, polygon};

/// A polygon that spans more laps of a periodic box than this is taken to run into itself.
pub const MOST_LAPS: f64 = 8.0;

/// The shifts, by whole laps, at which some of a polygon shows in the box. Unless the box is periodic, just zero.
pub fn laps_in_view(grid: Grid, vertices: &[Point]) -> Vec<Point> {
    if !grid.is_periodic() {
        return vec![Point::zeros()];
    }
    let ((low, high), width) = (polygon::bounds(vertices), grid.size().x);
    let first = (low.x / width).floor();
    let count = ((high.x / width).floor() - first).min(MOST_LAPS + 1.0) as usize + 1;
    (0..count).map(|lap| -Point::x() * width * (first + lap as f64)).collect()
}

/// Where a membrane meets a wall. It is free to pass any other kind of end.
fn find_wall_contact(grid: Grid, membrane: usize, vertices: &[Point]) -> Option<Contact> {
    let size = grid.size();
    let is_within = |at: &Point| {
        let along = if grid.ends == Ends::Walls { at.x > 0.0 && at.x < size.x } else { at.x.abs() < 1e9 * size.x };
        along && at.y > 0.0 && at.y < size.y
    };
    if let Some(&at) = vertices.iter().find(|at| !is_within(at)) {
        return Some(Contact::Wall { membrane, at });
    }
    let (low, high) = polygon::bounds(vertices);
    (grid.is_periodic() && high.x - low.x > MOST_LAPS * size.x).then_some(Contact::Itself { membrane, at: low })
}

/// `None` if the membranes are simple, strictly between the walls, and clear of each other and of the `obstacles`.
pub fn find_contact_in(grid: Grid, membranes: &[Vec<Point>], obstacles: &[Vec<Point>]) -> Option<Contact> {
    find_contact_among(grid, membranes, membranes.len(), obstacles)
}

/// The same where only the first `closed` of them are membranes, and the rest are fibres.
pub fn find_contact_among(
    grid: Grid,
    membranes: &[Vec<Point>],
    closed: usize,
    obstacles: &[Vec<Point>],
) -> Option<Contact> {
    let at_wall = membranes.iter().enumerate().find_map(|(index, vertices)| find_wall_contact(grid, index, vertices));
    if at_wall.is_some() || membranes.is_empty() {
        return at_wall;
    }
    // Every copy of a membrane that shows in the box, and whose it is.
    let (mut copies, mut owners) = (Vec::new(), Vec::new());
    for (owner, vertices) in membranes.iter().enumerate() {
        for shift in laps_in_view(grid, vertices) {
            copies.push(polygon::shifted(vertices, shift));
            owners.push(owner);
        }
    }
    if let Some(contact) = find_overlap_among(&copies, &|copy| owners[copy] < closed) {
        let (pair, at) = pair_and_place(contact, &copies);
        let ([first, second], at) = (pair.map(|copy| owners[copy]), grid.wrapped(at));
        return Some(match contact {
            _ if first == second => Contact::Itself { membrane: first, at },
            Contact::Nested { .. } => Contact::Nested { inner: first, outer: second },
            _ => Contact::Other { membranes: [first.min(second), first.max(second)], at },
        });
    }
    // Obstacles may overlap each other, so each is tried by itself against the membranes that are near it.
    let bounds: Vec<(Point, Point)> = copies.iter().map(|vertices| polygon::bounds(vertices)).collect();
    for (obstacle, vertices) in obstacles.iter().enumerate() {
        for solid in laps_in_view(grid, vertices).into_iter().map(|shift| polygon::shifted(vertices, shift)) {
            let (low, high) = polygon::bounds(&solid);
            let near: Vec<usize> =
                (0..copies.len()).filter(|&copy| bounds[copy].0 <= high && low <= bounds[copy].1).collect();
            let together: Vec<Vec<Point>> = near.iter().map(|&copy| copies[copy].clone()).chain([solid]).collect();
            if !near.is_empty()
                && let Some(contact) =
                    find_overlap_among(&together, &|k| near.get(k).is_none_or(|&copy| owners[copy] < closed))
            {
                let ([first, second], at) = pair_and_place(contact, &together);
                let membrane = owners[near[first.min(second).min(near.len() - 1)]];
                return Some(Contact::Obstacle { membrane, obstacle, at: grid.wrapped(at) });
            }
        }
    }
    None
}

/// Where one of the `obstacles` meets another, or else a wall.
pub fn find_contact_of_obstacle(grid: Grid, obstacles: &[Vec<Point>], index: usize) -> Option<(Option<usize>, Point)> {
    let others = [&obstacles[..index], &obstacles[index + 1..]].concat();
    Some(match find_contact_in(grid, &obstacles[index..=index], &others)? {
        Contact::Obstacle { obstacle, at, .. } => (Some(obstacle + usize::from(obstacle >= index)), at),
        contact => (None, pair_and_place(contact, &obstacles[index..=index]).1),
    })
}

/// The two of the `polygons` that a contact is between, and where.
fn pair_and_place(contact: Contact, polygons: &[Vec<Point>]) -> ([usize; 2], Point) {
    match contact {
        Contact::Other { membranes, at } => (membranes, at),
        Contact::Nested { inner, outer } => ([inner, outer], polygons[inner][0]),
        Contact::Itself { membrane, at } | Contact::Wall { membrane, at } | Contact::Obstacle { membrane, at, .. } => {
            ([membrane; 2], at)
        }
    }
}
