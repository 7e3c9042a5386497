//! Dividing the cells into parts, cell by cell.

use super::components::{Border, Component, Strand, components, strands};
use super::part::inside_of;
use super::slits::{Junction, Slit, SlitEnd, divided_strands, slits};
use super::sweep::{Visit, sweep};
use crate::geometry::{Crossing, Footprint, OUTSIDE, ObstacleBoundary, Part, Piece, Point, SOLID, Solids, polygon};

/// The lists of a cut grid, each in the order of the cells.
#[derive(Default)]
pub struct Cutting {
    pub parts: Vec<Part>,
    pub crossings: Vec<Crossing>,
    pub obstacle_boundaries: Vec<ObstacleBoundary>,
    /// For each cell its first part, and at the end the number of parts.
    pub first_part: Vec<u32>,
    pub is_split: bool,
}

/// Cuts the solid's boundary where each of the `slits` stands on it. If that is on a grid line, the boundary may belong to
/// the next cell. A slit of no length then stands for the fibre there.
fn join_to_solids(slits: &mut Vec<Slit>, visits: &mut [(Visit, usize)]) {
    for index in 0..slits.len() {
        for (end, junction) in slits[index].junctions().collect::<Vec<_>>() {
            let mut of_solids = visits.iter_mut().filter(|(_, region)| *region == SOLID);
            let found = of_solids.find_map(|(visit, _)| Some((visit.cell, junction.divide(&mut visit.pieces)?)));
            if found.is_none_or(|(cell, _)| cell != slits[index].cell) {
                slits[index].ends[end] = if found.is_some() { SlitEnd::Rim } else { SlitEnd::Tip };
            }
            if let Some((cell, at)) = found.filter(|(cell, _)| *cell != slits[index].cell) {
                let pieces = vec![Piece { cell, ends: [at; 2], length: 0.0, ..slits[index].pieces[0] }];
                slits.push(Slit { cell, pieces, ends: [SlitEnd::Solid(junction), SlitEnd::Rim], ..slits[index] });
            }
        }
    }
}

/// Adds the two sides of a `slit` to the outer region's `borders`, the right one first. `solid` are the solid's pieces.
fn add_sides<'a>(borders: &mut Vec<Border<'a>>, slit: &'a Slit, strand: &'a Strand, solid: Option<&[Piece]>) {
    let first = borders.len();
    borders.extend([true, false].map(|is_reversed| Border::new(&slit.pieces, strand, is_reversed)));
    for (end, junction) in slit.junctions() {
        // The region follows the solid backward, so it arrives along the strand that starts at the junction.
        let [arriving, leaving] = [0, 1].map(|side| {
            borders.iter().position(|border| {
                let piece = &border.pieces[border.strand[side * (border.strand.len() - 1)]];
                solid.is_some_and(|solid| std::ptr::eq(solid, border.pieces)) && junction.is_at(piece, side)
            })
        });
        if let Some((arriving, leaving)) = arriving.zip(leaving) {
            borders[arriving].successor = Some(first + 1 - end);
            borders[first + end].successor = Some(leaving);
        }
    }
}

impl Cutting {
    pub fn new(solids: &Solids, polygons: &[Vec<Point>], fibres: &[Vec<Point>], splits_pieces: bool) -> Self {
        let grid = solids.grid;
        let mut regions = vec![OUTSIDE; grid.cell_count()];
        let mut visits: Vec<(Visit, usize)> = Vec::new();
        for (membrane, vertices) in polygons.iter().enumerate() {
            let region = inside_of(membrane);
            visits.extend(
                sweep(grid, polygon::edges(vertices), |cell| regions[cell] = region)
                    .into_iter()
                    .map(|visit| (visit, region)),
            );
        }
        let solid_edges = solids.edges.iter().map(|edge| edge.ends.into());
        visits.extend(sweep(grid, solid_edges, |cell| regions[cell] = SOLID).into_iter().map(|visit| (visit, SOLID)));
        visits.sort_by_cached_key(|(visit, _)| visit.cell);

        let of_fibre = |(fibre, vertices): (usize, &Vec<Point>)| slits(solids, fibre, vertices);
        let mut slits: Vec<Slit> = (polygons.len()..).zip(fibres).flat_map(of_fibre).collect();
        join_to_solids(&mut slits, &mut visits);
        slits.sort_by_key(|slit| slit.cell);

        let is_split = splits_pieces || !fibres.is_empty();
        let mut cutting =
            Self { parts: Vec::with_capacity(grid.cell_count() + 2 * visits.len()), is_split, ..Self::default() };
        let (mut visits, mut slits) = (visits.into_iter().peekable(), slits.into_iter().peekable());
        for (cell, region) in regions.into_iter().enumerate() {
            cutting.first_part.push(cutting.parts.len() as u32);
            let in_cell: Vec<(Visit, usize)> =
                std::iter::from_fn(|| visits.next_if(|(visit, _)| visit.cell == cell)).collect();
            let (dividing, others): (Vec<Slit>, Vec<Slit>) =
                std::iter::from_fn(|| slits.next_if(|slit| slit.cell == cell)).partition(Slit::divides);
            match in_cell.is_empty() && (dividing.is_empty() || region != OUTSIDE) {
                true => cutting.parts.push(Part { cell, region, footprint: None }),
                false => cutting.add_cut_cell(cell, in_cell, dividing, solids),
            }
            others.into_iter().for_each(|slit| cutting.add_within_a_part(slit));
        }
        cutting.first_part.push(cutting.parts.len() as u32);
        cutting
    }

    /// Adds the parts of a region that covers the `whole` footprint, and returns the part beside each of its borders.
    fn add_region(&mut self, cell: usize, region: usize, borders: &[Border<'_>], whole: Footprint) -> Vec<usize> {
        let mut pieces = components(borders, &whole);
        if !self.is_split {
            pieces = vec![Component::merged(pieces)];
        }
        let mut whole = Some(whole).filter(|_| pieces.len() == 1);
        let mut part_beside = vec![self.parts.len(); borders.len()];
        for piece in pieces {
            piece.borders.iter().for_each(|&border| part_beside[border] = self.parts.len());
            let mut footprint = whole.take().unwrap_or_else(|| piece.footprint(borders));
            footprint.rim = piece.rim;
            self.parts.push(Part { cell, region, footprint: Some(Box::new(footprint)) });
        }
        part_beside
    }

    /// Adds a slit that has the same part on both of its sides.
    fn add_within_a_part(&mut self, slit: Slit) {
        let (first, middle) = (self.first_part[slit.cell] as usize, slit.pieces[slit.pieces.len() / 2].local_at(0.5));
        let outer = (first..self.parts.len()).filter(|&part| self.parts[part].region == OUTSIDE);
        if let Some(part) = outer.max_by_key(|&part| self.parts[part].contains(middle)) {
            self.add_slit(slit, [part; 2]);
        }
    }

    fn add_slit(&mut self, Slit { cell, fibre, pieces, .. }: Slit, parts: [usize; 2]) {
        let length_in_cell = pieces.iter().map(|piece| piece.length).sum();
        if length_in_cell > 0.0 {
            self.crossings.push(Crossing { cell, membrane: fibre, parts, pieces, length_in_cell });
        }
    }

    /// Each of the `visits` comes with the region that it encloses. The `slits` divide the outer region.
    fn add_cut_cell(&mut self, cell: usize, visits: Vec<(Visit, usize)>, slits: Vec<Slit>, solids: &Solids) {
        let outside = Footprint::complement(visits.iter().map(|(visit, _)| &visit.inside));
        let (mut insides, mut all_pieces) = (Vec::new(), Vec::new());
        for (Visit { pieces, inside, .. }, region) in visits {
            insides.push((inside, region));
            all_pieces.push(pieces);
        }
        let mut all_strands: Vec<Vec<Strand>> = all_pieces.iter().map(|pieces| strands(pieces)).collect();
        let solid = insides.iter().position(|(_, region)| *region == SOLID);
        let junctions: Vec<Junction> = slits.iter().flat_map(Slit::junctions).map(|(_, junction)| junction).collect();
        if let Some(solid) = solid.filter(|_| !junctions.is_empty()) {
            all_strands[solid] =
                divided_strands(&all_pieces[solid], std::mem::take(&mut all_strands[solid]), &junctions);
        }
        let borders_of = |visit: usize, is_reversed: bool| {
            let pieces = &all_pieces[visit];
            all_strands[visit].iter().map(move |strand| Border::new(pieces, strand, is_reversed))
        };
        let mut outer_borders: Vec<Border<'_>> = (0..insides.len()).flat_map(|visit| borders_of(visit, true)).collect();
        let of_slits: Vec<Strand> = slits.iter().map(|slit| (0..slit.pieces.len()).collect()).collect();
        for (slit, strand) in slits.iter().zip(&of_slits) {
            add_sides(&mut outer_borders, slit, strand, solid.map(|solid| &all_pieces[solid][..]));
        }
        let mut outer_parts = self.add_region(cell, OUTSIDE, &outer_borders, outside).into_iter();

        for (visit, (inside, region)) in insides.into_iter().enumerate() {
            let (pieces, borders): (_, Vec<Border<'_>>) = (&all_pieces[visit], borders_of(visit, false).collect());
            let inner_parts = match region {
                SOLID => {
                    self.parts.push(Part { cell, region, footprint: Some(Box::new(inside)) });
                    vec![self.parts.len() - 1; borders.len()]
                }
                _ => self.add_region(cell, region, &borders, inside),
            };
            // Each piece's index, after the body that it belongs to and the parts on its two sides.
            let mut sorted: Vec<((usize, [usize; 2]), usize)> = Vec::with_capacity(pieces.len());
            for ((border, inner), outer) in borders.iter().zip(inner_parts).zip(outer_parts.by_ref()) {
                let body =
                    |index: usize| if region == SOLID { solids.edges[pieces[index].edge].obstacle } else { region - 1 };
                sorted.extend(border.strand.iter().map(|&index| ((body(index), [outer, inner]), index)));
            }
            sorted.sort_unstable();
            let length_in_cell = pieces.iter().map(|piece| piece.length).sum();
            for group in sorted.chunk_by(|a, b| a.0 == b.0) {
                let ((body, parts), pieces) =
                    (group[0].0, group.iter().map(|&(_, index)| pieces[index].clone()).collect());
                match region {
                    SOLID => {
                        self.obstacle_boundaries.push(ObstacleBoundary { cell, obstacle: body, part: parts[0], pieces })
                    }
                    _ => self.crossings.push(Crossing { cell, membrane: body, parts, pieces, length_in_cell }),
                }
            }
        }
        for (slit, &sides) in slits.into_iter().zip(outer_parts.as_slice().as_chunks().0) {
            self.add_slit(slit, sides);
        }
    }
}
