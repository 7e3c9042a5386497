use std::f64::consts::TAU;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

/// Property tests draw the same cases on every run.
pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(2021), failure_persistence: None, ..ProptestConfig::default() }
}

impl Grid {
    /// N × N cells on the closed unit box.
    pub fn unit(n: usize) -> Self {
        Self { columns: n, rows: n, density: n as f64, ends: Ends::Walls }
    }
}

/// [`find_contact_in`] the closed unit box, with no obstacles.
pub fn find_contact(polygons: &[Vec<Point>]) -> Option<Contact> {
    find_contact_in(Grid::unit(1), polygons, &[])
}

const SPLIT: CutRules = CutRules { splits_pieces: true, ties_only_small_parts: false, ignores_membranes: false };

/// Star-shaped polygons. Half are snapped to a lattice, so they run along grid lines and through nodes.
fn simple_polygon() -> impl Strategy<Value = Vec<Point>> {
    (prop::collection::vec(0.03..0.35, 3..24), 0.4..0.6, 0.4..0.6, any::<bool>())
        .prop_map(|(radii, x, y, snapped): (Vec<f64>, f64, f64, bool)| {
            let vertex = |(j, radius): (usize, &f64)| {
                let angle = TAU * j as f64 / radii.len() as f64;
                let point = Point::new(x + radius * angle.cos(), y + radius * angle.sin());
                if snapped { point.map(|value| (value * 16.0).round() / 16.0) } else { point }
            };
            radii.iter().enumerate().map(vertex).collect::<Vec<_>>()
        })
        .prop_filter("simple", |v| polygon::signed_area(v) > 0.0 && find_contact(std::slice::from_ref(v)).is_none())
}

fn moment(cut: &CutGrid, region: usize, a: i32, b: i32) -> f64 {
    let of_part = |part: &Part| -> f64 {
        let world = GAUSS.cell(part.weights()).map(|(local, w)| (cut.grid.world_from_local(part.cell, local), w));
        world.map(|(p, w)| w * p.x.powi(a) * p.y.powi(b)).sum()
    };
    cut.parts.iter().filter(|part| part.region == region).map(of_part).sum::<f64>() * cut.grid.h().powi(2)
}

/// ∫ xᵃyᵇ = ∮ xᵃ⁺¹yᵇ/(a + 1) dy, along whole edges and with no grid.
fn moment_by_boundary(vertices: &[Point], a: i32, b: i32) -> f64 {
    let along = |(p, q): (Point, Point)| -> f64 {
        let points = FINE_GAUSS.line().map(|(t, w)| (p.lerp(&q, t), w));
        points.map(|(x, w)| w * x.x.powi(a + 1) * x.y.powi(b) * (q.y - p.y)).sum()
    };
    polygon::edges(vertices).map(along).sum::<f64>() / f64::from(a + 1)
}

fn touches_by_all_pairs(v: &[Point]) -> bool {
    let on = |a: Point, b: Point, p: Point| (b - a).perp(&(p - a)) == 0.0 && (a - p).dot(&(b - p)) <= 0.0;
    let apart = |a: Point, b: Point, p: Point, q: Point| (b - a).perp(&(p - a)) * (b - a).perp(&(q - a)) < 0.0;
    let m = v.len();
    (0..m * m).map(|k| (k / m, k % m)).filter(|(i, j)| i != j).any(|(i, j)| {
        let (a, b, p, q) = (v[i], v[(i + 1) % m], v[j], v[(j + 1) % m]);
        (j != (i + 1) % m && on(a, b, p)) || (apart(a, b, p, q) && apart(p, q, a, b))
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn both_sides_have_exact_moments(v in simple_polygon(), n in prop::sample::select(vec![4, 7, 8, 16, 21]), a in 0..5, b in 0..5) {
        let cut = CutGrid::plain(Grid::unit(n), vec![v.clone()]);
        let inside = moment_by_boundary(&v, a, b);
        prop_assert!((moment(&cut, 1, a, b) - inside).abs() < 1e-13);
        prop_assert!((moment(&cut, OUTSIDE, a, b) + inside - 1.0 / f64::from((a + 1) * (b + 1))).abs() < 1e-13);
    }

    /// A simple polygon has one inside and one outside, so the parts of each must hang together through their faces.
    /// The rims of a cell's parts go once round it, and a point's part is the one that a piece beside it belongs to.
    #[test]
    fn split_parts_have_exact_moments_and_join_up(v in simple_polygon(), n in prop::sample::select(vec![4, 7, 8, 16]), a in 0..5, b in 0..5) {
        let cut = CutGrid::new(Solids::new(Grid::unit(n), Vec::new()).into(), vec![v.clone()], SPLIT);
        let inside = moment_by_boundary(&v, a, b);
        prop_assert!((moment(&cut, 1, a, b) - inside).abs() < 1e-13);
        prop_assert!((moment(&cut, OUTSIDE, a, b) + inside - 1.0 / f64::from((a + 1) * (b + 1))).abs() < 1e-13);
        let mut sets = DisjointSets::new(cut.parts.len());
        cut.for_each_face(|face| sets.join(face.parts[0], face.parts[1]));
        prop_assert_eq!((0..cut.parts.len()).filter(|&part| sets.root(part) == part).count(), 2);
        for cell in 0..cut.grid.cell_count() {
            let rim: f64 = cut.parts_in(cell).flat_map(|part| cut.parts[part].rim()).map(|[from, to]| to - from).sum();
            prop_assert!((rim - 4.0).abs() < 1e-9);
        }
        for (crossing, piece) in cut.crossings.iter().flat_map(|crossing| crossing.pieces.iter().map(move |piece| (crossing, piece))) {
            for (part, side) in crossing.parts.into_iter().zip([-1e-7, 1e-7]) {
                let beside = piece.local_at(0.5) + side * piece.normal;
                prop_assert!(piece.length < 1e-4 || beside.min() < 0.0 || beside.max() > 1.0 || cut.parts[part].contains(beside));
            }
        }
    }

    /// Shifted by `x` in a periodic box, the two may overlap across the seam, or join into a ring.
    #[test]
    fn overlapping_obstacles_cover_their_union(first in simple_polygon(), second in simple_polygon(), x in -16..16, is_periodic: bool) {
        let grid = Grid { columns: 6, rows: 8, density: 8.0, ends: if is_periodic { Ends::Periodic } else { Ends::Walls } };
        let polygons = vec![first, polygon::shifted(&second, Point::new(f64::from(x) / 16.0, -0.25))];
        let cut = CutGrid::new(Solids::new(grid, polygons.clone()).into(), Vec::new(), CutRules::default());
        for k in 0..400 {
            let at = (f64::from(k) * Point::new(0.754_877_666, 0.569_840_291)).map(|value| (value + 0.01).fract()).component_mul(&grid.size());
            let covers = |v: &Vec<Point>| laps_in_view(grid, v).into_iter().any(|shift| polygon::contains(v, at - shift));
            let part = &cut.parts[cut.locate(at).0];
let is_a_filled_speck = part.footprint.is_some() && !part.rim().is_empty() && part.area_fraction() < 0.02;
prop_assert!(part.is_solid() == polygons.iter().any(covers) || is_a_filled_speck, "{}", at);
        }
        for wetted in &cut.obstacle_boundaries {
            let at = grid.world_from_local(wetted.cell, wetted.pieces[0].local_at(0.5));
            let to_owner = [-1.0, 0.0, 1.0].map(|lap| Grid::unit(1).distance_to_edges(polygon::edges(&polygons[wetted.obstacle]), at + Point::x() * lap * grid.size().x));
            prop_assert!(to_owner.into_iter().chain([grid.distance_to_edges(polygon::edges(&polygons[wetted.obstacle]), at)]).any(|distance| distance < 1e-6));
        }
    }

    #[test]
    fn every_stretch_of_an_edge_counts_once(v in simple_polygon(), n in prop::sample::select(vec![4, 8, 13, 16, 32])) {
        let cut = CutGrid::plain(Grid::unit(n), vec![v.clone()]);
        let pieces = || cut.crossings.iter().flat_map(|crossing| &crossing.pieces);
        for (edge, (start, end)) in polygon::edges(&v).enumerate() {
            let length: f64 = pieces().filter(|piece| piece.edge == edge).map(|piece| piece.length).sum();
            prop_assert!((length - (end - start).norm()).abs() < 1e-13);
        }
    }

    #[test]
    fn trapezoids_tile_each_part(v in simple_polygon()) {
        for part in CutGrid::plain(Grid::unit(8), vec![v]).parts.iter().filter(|part| part.footprint.is_some()) {
            let area: f64 = part.footprint.as_ref().unwrap().trapezoids().iter().map(|corners| polygon::signed_area(corners).abs()).sum();
            prop_assert!((area - part.area_fraction()).abs() < 1e-10);
        }
    }

    #[test]
    fn points_are_located_in_their_region(v in simple_polygon(), x in 0.0..1.0, y in 0.0..1.0) {
        let cut = CutGrid::plain(Grid::unit(8), vec![v.clone()]);
        let point = Point::new(x, y);
        prop_assert_eq!(cut.parts[cut.locate(point).0].region == 1, polygon::contains(&v, point));
    }

    #[test]
    fn a_shape_overlaps_its_shrunken_copy_in_that_copy(v in simple_polygon(), factor in 0.8..1.0) {
        let centre = polygon::centroid(&v);
        prop_assume!(polygon::edges(&v).all(|(a, b)| (b - a).perp(&(centre - a)) > 0.0));
        let small = CutGrid::plain(Grid::unit(8), vec![v.iter().map(|p| centre.lerp(p, factor)).collect()]);
        let large = CutGrid::plain(Grid::unit(8), vec![v]);
        for crossing in &small.crossings {
            let part = &small.parts[crossing.parts[1]];
            let around = large.parts_of(part.cell, 1).next().and_then(|index| large.parts[index].footprint.as_ref());
            if let Some(around) = around {
                let overlap = part.footprint.as_ref().unwrap().overlap(around);
                let pairs = overlap.as_flattened().iter().zip(part.weights().as_flattened());
                prop_assert!(pairs.into_iter().all(|(a, b)| (a - b).abs() < 1e-12));
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_polygon_across_the_seam_has_the_parts_that_it_has_elsewhere(v in simple_polygon(), cells in -40..40i32) {
        let grid = Grid { columns: 12, ends: Ends::Periodic, ..Grid::unit(8) };
        let moved = polygon::shifted(&v, Point::x() * f64::from(cells) * grid.h());
        let (cut, moved) = (CutGrid::plain(grid, vec![v]), CutGrid::plain(grid, vec![moved]));
        let inside = |cut: &CutGrid, cell: usize| cut.parts_of(cell, 1).next().map_or(0.0, |part| cut.parts[part].area_fraction());
        for cell in 0..grid.cell_count() {
            let (column, row) = grid.column_and_row(cell);
            let there = grid.cell((column as i32 + cells).rem_euclid(12) as usize, row);
            prop_assert!((inside(&cut, cell) - inside(&moved, there)).abs() < 1e-12);
        }
    }

    #[test]
    fn an_obstacle_is_solid_just_where_it_lies_within_the_walls(v in simple_polygon(), rise in -12..=4, x in 0.0..1.0, y in 0.0..0.5) {
        let grid = Grid { rows: 4, ..Grid::unit(8) };
        let v = polygon::shifted(&v, Point::y() * f64::from(rise) / 16.0);
        let cut = CutGrid::new(Solids::new(grid, vec![v.clone()]).into(), Vec::new(), CutRules::default());
// A speck of fluid that is shut in against the wall counts as solid.
prop_assume!(cut.parts.iter().all(|part| !part.is_solid() || part.footprint.is_none() || part.rim().is_empty()));
let within = polygon::clipped_to_band(&v, 1, 0.0, 0.5);
        prop_assert!((cut.fluid_area() + polygon::signed_area(&within) - 0.5).abs() < 1e-8);
        prop_assert!((moment(&cut, SOLID, 2, 3) - moment_by_boundary(&within, 2, 3)).abs() < 1e-8);
        let point = Point::new(x, y);
        prop_assert_eq!(cut.parts[cut.locate(point).0].is_solid(), polygon::contains(&v, point));
    }

    #[test]
    fn an_ellipse_gives_back_its_deformation_and_inclination(short in 0.1..0.9f64, degrees in -89.0..89.0f64) {
        let turn = nalgebra::Rotation2::new(degrees.to_radians());
        let on_ellipse = |angle: f64| Point::new(7.0, -2.0) + turn * Point::new(angle.cos(), short * angle.sin());
        let v: Vec<Point> = (0..40).map(|j| on_ellipse(TAU * f64::from(j) / 40.0)).collect();
        let (deformation, inclination) = polygon::deformation_and_inclination(&v);
        prop_assert!((deformation - (1.0 - short) / (1.0 + short)).abs() < 1e-12 && (inclination - degrees).abs() < 1e-9);
    }
}

proptest! {
    #![proptest_config(seeded(5000))]

    #[test]
    fn the_sweep_agrees_with_checking_all_pairs(lattice in prop::collection::vec((1..8, 1..8), 3..8)) {
        let v: Vec<Point> = lattice.iter().map(|&(x, y)| Point::new(f64::from(x), f64::from(y)) / 8.0).collect();
        prop_assert_eq!(find_contact(std::slice::from_ref(&v)).is_some(), touches_by_all_pairs(&v));
    }
}

#[test]
fn crossing_triangles_overlap_in_a_hexagon() {
    let triangle = |turn: f64| {
        let corner = |j: i32| TAU * (f64::from(j) / 3.0 + turn);
        let v = (0..3).map(|j| Point::new(0.5 + 0.4 * corner(j).cos(), 0.5 + 0.4 * corner(j).sin())).collect();
        CutGrid::plain(Grid::unit(1), vec![v]).parts.remove(1)
    };
    let (up, down) = (triangle(0.03), triangle(0.53));
    let overlap = up.footprint.as_ref().unwrap().overlap(down.footprint.as_ref().unwrap());
    assert!((overlap.as_flattened().iter().sum::<f64>() - up.area_fraction() * 2.0 / 3.0).abs() < 1e-14);
}

#[test]
fn contact_is_found_across_the_seam() {
    let grid = Grid { columns: 16, ends: Ends::Periodic, ..Grid::unit(8) };
    let bar = |left: f64, right: f64| [(left, 0.4), (right, 0.45), (left, 0.6)].map(|(x, y)| Point::new(x, y)).to_vec();
    assert_eq!(find_contact_in(grid, &[bar(5.8, 6.2), bar(0.3, 1.7)], &[]), None);
    let contact = find_contact_in(grid, &[bar(5.8, 6.4), bar(0.3, 1.7)], &[]);
    assert!(matches!(contact, Some(Contact::Other { membranes: [0, 1], .. })));
    assert!(matches!(find_contact_in(grid, &[bar(0.5, 2.6)], &[]), Some(Contact::Itself { membrane: 0, .. })));
    let contact = find_contact_in(grid, &[bar(-4.2, -3.6)], &[bar(1.0, 1.2), bar(0.3, 0.6)]);
    assert!(matches!(contact, Some(Contact::Obstacle { membrane: 0, obstacle: 1, .. })));
}
