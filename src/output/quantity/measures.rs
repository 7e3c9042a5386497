//! The quantities that take more than a line to work out.

use crate::geometry::Point;
use crate::solver::body::Elastic;
use crate::solver::state::Snapshot;

/// The highest less the lowest pressure just outside a membrane.
pub fn pressure_spread(state: &Snapshot, membrane: usize) -> Option<f64> {
    let flow = &state.flow;
    let vertices = flow.polygon_in_view(membrane);
    let mut pressures = Vec::new();
    for crossing in flow.cut.crossings.iter().filter(|crossing| crossing.membrane == membrane) {
        let piece = &crossing.pieces[0];
        let outside = crossing.parts[0];
        let local = piece.local_at(0.5);
        let in_the_box = flow.world_from_local(outside, local);
        let on_the_membrane = in_the_box + flow.cut.grid.laps_toward(in_the_box, vertices[piece.edge]);
        pressures.push(flow.sample_in_lap(outside, local, on_the_membrane).pressure);
    }
    let low = pressures.iter().copied().reduce(f64::min)?;
    let high = pressures.iter().copied().reduce(f64::max)?;
    Some(high - low)
}

/// `None` if any speck has left the box.
pub fn ink_shift(state: &Snapshot) -> Option<f64> {
    let first = state.start.specks().ok()?.concat();
    let distances = state.ink.iter().flat_map(|blob| &blob.specks).zip(&first).map(|(now, then)| (now - then).norm());
    (first.len() == state.speck_count()).then(|| distances.sum::<f64>() / first.len() as f64)
}

/// Of the energy that is lost, the share that viscosity did not take.
pub fn scheme_share(state: &Snapshot) -> f64 {
    state.scheme_loss() / (state.scheme_loss() + state.totals.viscous_loss)
}

/// The top speed to the left, in the middle of the cells that are not cut.
pub fn backflow(state: &Snapshot) -> f64 {
    let whole = state.flow.cut.parts.iter().zip(&state.flow.parts).filter(|(part, _)| part.footprint.is_none());
    whole.map(|(_, fluid)| -fluid.velocity(Point::repeat(0.5)).x).fold(0.0, f64::max)
}

/// The least share of a cell that a part of it has.
pub fn smallest_part(state: &Snapshot) -> Option<f64> {
    state.present_cut().parts.iter().map(|part| part.area_fraction()).reduce(f64::min)
}

/// The highest tension over the lowest.
pub fn tension_ratio(body: &impl Elastic) -> Option<f64> {
    let tensions = (0..body.spans().len()).map(|edge| body.tension(edge));
    Some(tensions.clone().reduce(f64::max)? / tensions.reduce(f64::min)?)
}
