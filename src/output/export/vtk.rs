//! VTK's XML unstructured grid, and the PVD index of a series.
//!
//! No point is shared between cells, and cut cells are divided along the membrane, so the pressure jump stays sharp.

use base64::prelude::{BASE64_STANDARD, Engine};
use roxmltree::{Document, ParsingOptions};

use crate::geometry::{OUTSIDE, Point};
use crate::solver::body::Body;
use crate::solver::fem::{Flow, Sample};
use crate::solver::state::Snapshot;

const VTK_VERTEX: u8 = 1;
const VTK_LINE: u8 = 3;
const VTK_BIQUADRATIC_QUAD: u8 = 28;
/// Corners, edge middles, centre.
const QUAD_NODES: [[f64; 2]; 9] =
    [[0., 0.], [1., 0.], [1., 1.], [0., 1.], [0.5, 0.], [1., 0.5], [0.5, 1.], [0., 0.5], [0.5, 0.5]];

#[derive(Default)]
struct Cell {
    kind: u8,
    /// One past its last point.
    end: i32,
    /// 0 outside, k inside membrane k, and −k on it.
    region: i32,
    tension: f64,
    /// k on the edge of obstacle k, at probe k, or on fibre k, and 0 elsewhere.
    obstacle: i32,
    probe: i32,
    fibre: i32,
}

fn array<const BYTES: usize>(
    kind: &str,
    name: &str,
    components: usize,
    values: impl Iterator<Item = [u8; BYTES]>,
) -> String {
    let bytes: Vec<u8> = values.flatten().collect();
    let encoded = BASE64_STANDARD.encode([&(bytes.len() as u64).to_le_bytes()[..], &bytes].concat());
    let components = if components > 1 { format!(" NumberOfComponents=\"{components}\"") } else { String::new() };
    format!("<DataArray type=\"{kind}\" Name=\"{name}\"{components} format=\"binary\">{encoded}</DataArray>\n")
}

/// The fluid as quadrilaterals that each lie in one part, with the fields at their [`QUAD_NODES`]. Obstacles are holes.
pub fn fluid_patches(flow: &Flow) -> Vec<[(Point, Sample); 9]> {
    let (mut patches, whole_cell) =
        (Vec::new(), || vec![std::array::from_fn(|corner| Point::from(QUAD_NODES[corner]))]);
    for (index, part) in flow.cut.parts.iter().enumerate().filter(|(_, part)| !part.is_solid()) {
        let point = |local: Point| (flow.cut.grid.world_from_local(part.cell, local), flow.sample_part(index, local));
        for [a, b, c, d] in part.footprint.as_ref().map_or_else(whole_cell, |footprint| footprint.trapezoids()) {
            patches.push(QUAD_NODES.map(|[s, t]| point(a.lerp(&b, s).lerp(&d.lerp(&c, s), t))));
        }
    }
    patches
}

#[derive(Default)]
struct Mesh {
    points: Vec<(Point, Sample)>,
    cells: Vec<Cell>,
}

impl Mesh {
    fn add(&mut self, cell: Cell, points: impl IntoIterator<Item = (Point, Sample)>) {
        self.points.extend(points);
        self.cells.push(Cell { end: self.points.len() as i32, ..cell });
    }

    fn add_fluid(&mut self, state: &Snapshot, flow: &Flow) {
        for nodes in fluid_patches(flow) {
            let region = nodes[0].1.region.checked_sub(1).map_or(0, |body| state.bodies[body].id().number() as i32);
            self.add(Cell { kind: VTK_BIQUADRATIC_QUAD, region, ..Cell::default() }, nodes);
        }
    }

    /// The fields on a membrane are those just outside it. In a periodic box each edge is put where it shows.
    fn add_membranes_and_fibres(&mut self, state: &Snapshot, flow: &Flow) {
        let grid = flow.cut.grid;
        let point = |at: Point| {
            let (cell, local) = grid.locate(at);
            let part = flow.cut.nearest_part(cell, OUTSIDE, local).unwrap_or(flow.cut.parts_in(cell).start);
            (at, flow.sample_in_lap(part, local, at))
        };
        for body in state.bodies.elastic() {
            let number = body.id().number() as i32;
            let (region, fibre) = if body.is_closed() { (-number, 0) } else { (0, number) };
            for (j, (start, end)) in body.edges().enumerate() {
                let lap = grid.laps_toward((start + end) / 2.0, grid.size() / 2.0);
                let cell = Cell { kind: VTK_LINE, region, fibre, tension: body.tension(j), ..Cell::default() };
                self.add(cell, [start + lap, end + lap].map(point));
            }
        }
    }

    fn add_obstacles_and_probes(&mut self, state: &Snapshot, flow: &Flow) {
        let solids = state.bodies.solids();
        for wetted in &flow.cut.obstacle_boundaries {
            let obstacle = solids[wetted.obstacle].body().number() as i32;
            let point = |local: Point| {
                (flow.cut.grid.world_from_local(wetted.cell, local), flow.sample_part(wetted.part, local))
            };
            for piece in &wetted.pieces {
                self.add(Cell { kind: VTK_LINE, obstacle, ..Cell::default() }, piece.ends.map(point));
            }
        }
        for (probe, (velocity, pressure)) in state.bodies.probes().iter().zip(state.probe_readings()) {
            let sample = Sample { velocity, pressure, ..flow.sample(probe.at) };
            self.add(
                Cell { kind: VTK_VERTEX, probe: probe.id().number() as i32, ..Cell::default() },
                [(probe.at, sample)],
            );
        }
    }
}

pub fn vtu(state: &Snapshot) -> String {
    let (flow, mut mesh) = (state.present_flow(), Mesh::default());
    mesh.add_fluid(state, &flow);
    mesh.add_membranes_and_fibres(state, &flow);
    mesh.add_obstacles_and_probes(state, &flow);
    let Mesh { points, cells } = mesh;

    let scalars = |name: &str, value: fn(&Sample) -> f64| {
        array("Float64", name, 1, points.iter().map(|(_, sample)| value(sample).to_le_bytes()))
    };
    let vectors = |name: &str, value: fn(&(Point, Sample)) -> Point| {
        array(
            "Float64",
            name,
            3,
            points.iter().map(value).flat_map(|vector| [vector.x, vector.y, 0.0]).map(f64::to_le_bytes),
        )
    };
    [
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n",
        &format!("<UnstructuredGrid>\n<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n<Points>\n", points.len(), cells.len()),
        &vectors("points", |point| point.0),
        "</Points>\n<Cells>\n",
        &array("Int32", "connectivity", 1, (0..points.len() as i32).map(i32::to_le_bytes)),
        &array("Int32", "offsets", 1, cells.iter().map(|cell| cell.end.to_le_bytes())),
        &array("UInt8", "types", 1, cells.iter().map(|cell| [cell.kind])),
        "</Cells>\n<PointData Scalars=\"pressure\" Vectors=\"velocity\">\n",
        &scalars("pressure", |sample| sample.pressure),
        &vectors("velocity", |point| point.1.velocity),
        &scalars("vorticity", |sample| sample.vorticity),
        "</PointData>\n<CellData>\n",
        &array("Int32", "region", 1, cells.iter().map(|cell| cell.region.to_le_bytes())),
        &array("Float64", "tension", 1, cells.iter().map(|cell| cell.tension.to_le_bytes())),
        &array("Int32", "obstacle", 1, cells.iter().map(|cell| cell.obstacle.to_le_bytes())),
        &array("Int32", "probe", 1, cells.iter().map(|cell| cell.probe.to_le_bytes())),
        &array("Int32", "fibre", 1, cells.iter().map(|cell| cell.fibre.to_le_bytes())),
"</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n",
    ]
    .concat()
}

pub fn vtu_name(step: u64) -> String {
    format!("fields_{step:06}.vtu")
}

/// The step in a name made by [`vtu_name`].
pub fn step_of(name: &str) -> Option<u64> {
    name.strip_prefix("fields_")?.strip_suffix(".vtu")?.parse().ok()
}

/// Each frame is a step and its time.
pub fn pvd(frames: &[(u64, f64)]) -> String {
    let entries: String = frames
        .iter()
        .map(|&(step, time)| format!("<DataSet timestep=\"{time:?}\" file=\"{}\"/>\n", vtu_name(step)))
        .collect();
    format!(
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n{entries}</Collection>\n</VTKFile>\n"
    )
}

/// The frames of an index made by [`pvd`]. Each line is read by itself, so a damaged one loses only its own frame.
pub fn frames_in(pvd: &str) -> Vec<(u64, f64)> {
    let frame = |line: &str| {
        // The limit leaves room for the document and one element, and so bounds the parser's recursion.
        let document = Document::parse_with_options(line, ParsingOptions { allow_dtd: false, nodes_limit: 2 }).ok()?;
        let entry = document.root_element();
        Some((step_of(entry.attribute("file")?)?, entry.attribute("timestep")?.parse().ok()?))
    };
    pvd.lines().filter_map(frame).collect()
}

#[test]
fn an_index_gives_back_its_frames_even_if_it_is_cut_off() {
    let frames = [(0, 0.0), (5, 1e-7), (1_234_567, 0.1 + 0.2)];
    let index = pvd(&frames);
    assert_eq!(frames_in(&index), frames);
    assert_eq!(frames_in(&index[..index.rfind("file=").unwrap()]), frames[..2]);
}
