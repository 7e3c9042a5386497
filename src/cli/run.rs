//! The `run` command.

use std::path::Path;
use std::sync::Arc;

use super::arguments::{PictureArguments, RunArguments};
use super::output::{Failure, print, print_json, progress_bar, remark};
use super::saving::Saving;
use crate::checkpoint;
use crate::course::{Course, Length};
use crate::export::{
    self, CHECKPOINT_FILE, Existing, ExportError, Figure, MOST_GIF_FRAMES, RESULT_FILES, Results, Timelapse,
};
use crate::picture::{Frame, Layer, Look, Plot, Record, Tracers, figure};
use crate::signals;
use crate::simulation::{ObstacleSummary, ProbeSummary, Simulation, Snapshot, Summary, SystemMatrix};
use crate::source;

pub(super) const DEFAULT_STEPS: u64 = 100;
const DEFAULT_FIELD_FILES: u64 = 20;
const MOST_PLOTTED_POINTS: usize = 4000;

fn open_results(arguments: &RunArguments, folder: &Path, start: &Snapshot) -> Result<Results, ExportError> {
    let folder_checkpoint = folder.join(CHECKPOINT_FILE).canonicalize().ok();
    let existing = match folder_checkpoint.is_some() && folder_checkpoint == arguments.scene.canonicalize().ok() {
        true => Existing::Extend,
        false if arguments.overwrite => Existing::Replace,
        false => Existing::Refuse,
    };
    Results::create(folder, start, existing)
}

fn look(arguments: &PictureArguments, state: &Snapshot) -> Look {
    let suited = Look::suited_to(state, arguments.theme);
    let layers = arguments.layers.clone().map_or(suited.layers, FromIterator::from_iter);
    Look { field: arguments.field.unwrap_or(suited.field), layers, theme: arguments.theme }
}

/// A state to draw, with the tracers as they were then.
type Shot = (Arc<Snapshot>, Option<Tracers>);

/// `shots` are the frames of the animation, and end with the last state.
fn save_pictures(arguments: &PictureArguments, shots: &[&Shot], records: &[Record], saving: &mut Saving) {
    let frames =
        || shots.iter().map(|(state, tracers)| Frame { tracers: tracers.clone(), ..Frame::new(state.clone(), None) });
    let Some(last) = frames().next_back() else { return };
    let usual = look(arguments, &last.state);
    let sized = |figure: Figure| match arguments.size {
        Some(size) => Figure { size, is_bare: arguments.bare, ..figure },
        None => Figure { is_bare: arguments.bare, ..figure }.at_natural_size(),
    };
    let still = |look: Look| sized(Figure::covering(look, 0, frames().next_back().into_iter()));
    if let Some(path) = &arguments.png {
        saving.file(path, export::png(&still(usual.clone()), std::slice::from_ref(&last)));
    }
    if let Some(path) = &arguments.svg {
        let layers = arguments.layers.clone().unwrap_or(vec![Layer::Membrane, Layer::Grid, Layer::CutCells]);
        saving.file(
            path,
            Ok(still(Look { layers: layers.into_iter().collect(), ..usual.clone() }).svg(std::slice::from_ref(&last))),
        );
    }
    if let Some(path) = &arguments.plots {
        let plots = Plot::ALL.into_iter().filter(|plot| plot.applies_to(&last.state));
        let charts: Vec<_> = plots.map(|plot| plot.chart(&[("", records, &last.state)], 0)).collect();
        saving.file(path, Ok(export::charts_svg(&charts, arguments.theme)));
    }
    if let Some(path) = &arguments.gif {
        let bar = progress_bar(shots.len() as u64);
        let until_interrupted = || frames().take_while(|_| !signals::is_interrupted());
        let animation = export::gif(
            &sized(Figure::covering(usual, 0, until_interrupted())),
            bar.wrap_iter(until_interrupted().map(|frame| vec![frame])),
        );
        if !signals::is_interrupted() {
            saving.file(path, animation);
        }
    }
}

/// A number with so many decimals, or with an exponent if those would show little of it.
fn decimal(value: f64, decimals: usize) -> String {
    if value != 0.0 && value.abs() < 1e-3 { format!("{value:.4e}") } else { format!("{value:.decimals$}") }
}

fn describe(summary: &Summary) -> String {
    let Summary {
        steps, solves, time, ms_per_step, energy, kinetic_energy, max_energy_rise, max_speed, residual, ..
    } = summary;
    let (time, energy) = (decimal(*time, 6), decimal(*energy, 7));
    let mut text = format!(
        "{steps} steps to t = {time}, with {solves} solves, {ms_per_step:.1} ms a step\n\
        energy {energy}, of which kinetic {kinetic_energy:.3e}; largest rise in a step {max_energy_rise:.2e} of the start\n\
        top speed {max_speed:.3e}; linear residual {residual:.1e}\n"
    );
    for membrane in &summary.membranes {
        let number = membrane.number;
        let area = decimal(membrane.area, 6);
        let drift = membrane.area_drift;
        let jump = decimal(membrane.pressure_jump, 6);
        let m = membrane.vertices.len();
        text += &format!("membrane {number}: {m} vertices, area {area}, drift {drift:.2e}, pressure jump {jump}\n");
        for (name, value) in [("capillary", membrane.capillary_number), ("Bond", membrane.bond_number)] {
            text.extend(value.map(|value| format!("  {name} number {}\n", figure(value, 3))));
        }
    }
    for fibre in &summary.fibres {
        let (number, m) = (fibre.number, fibre.vertices.len());
        let [length, x, y] = [fibre.length, fibre.centroid[0], fibre.centroid[1]].map(|value| decimal(value, 6));
        text += &format!("fibre {number}: {m} vertices, length {length}, centroid ({x}, {y})\n");
    }
    for obstacle @ ObstacleSummary { number, force: [x, y], torque, .. } in &summary.obstacles {
        text += &format!("obstacle {number}: force ({x:.6e}, {y:.6e}), torque {torque:.6e}\n");
        if let Some((drag, lift)) = obstacle.drag_coefficient.zip(obstacle.lift_coefficient) {
            text += &format!("  drag coefficient {drag:.6}, lift coefficient {lift:.6}\n");
        }
        if obstacle.velocity != [0.0; 2] || obstacle.angular_velocity != 0.0 {
            let [[x, y], [u, v]] =
                [obstacle.centroid, obstacle.velocity].map(|pair| pair.map(|value| decimal(value, 6)));
            text +=
                &format!("  at ({x}, {y}), turned by {:.3} degrees, with the velocity ({u}, {v})\n", obstacle.angle);
        }
    }
    for ProbeSummary { number, velocity: [u, v], pressure, .. } in &summary.probes {
        let [u, v, pressure] = [u, v, pressure].map(|value| decimal(*value, 6));
        text += &format!("probe {number}: velocity ({u}, {v}), pressure {pressure}\n");
    }
    text += &format!("Reynolds number {}\n", figure(summary.reynolds_number, 3));
    text += &format!("viscosity has taken {:.3e}, and the scheme {:.3e}\n", summary.viscous_loss, summary.scheme_loss);
    if summary.first_order_steps > 1 {
        text += &format!("{} of the steps were taken at first order\n", summary.first_order_steps);
    }
    if summary.subdivided_steps > 0 {
        text += &format!("{} of the steps were divided into smaller ones\n", summary.subdivided_steps);
    }
    text
}

pub(super) fn run(arguments: &RunArguments) -> Result<(), Failure> {
    let opened = source::open(&arguments.scene, &arguments.overrides.read()?)?;
    for note in opened.notes.iter() {
        remark(note);
    }

    let pictures = &arguments.pictures;
    let files = [&pictures.png, &pictures.svg, &pictures.gif, &pictures.plots, &arguments.matrix];
    let files = || files.into_iter().flatten();
    export::spare_inputs(
        &opened.inputs,
        arguments.out.iter().flat_map(|folder| RESULT_FILES.map(|name| folder.join(name))),
    )?;
    export::spare_inputs(&[&opened.inputs[..], std::slice::from_ref(&arguments.scene)].concat(), files())?;
    export::make_room(files(), arguments.overwrite)?;
    signals::catch(|| ());
    let results = arguments.out.as_deref().map(|folder| open_results(arguments, folder, &opened.state)).transpose()?;
    let mut saving = Saving::new(results);
    // A checkpoint's own row is in the history of the run that wrote it.
    if !checkpoint::is_checkpoint(&arguments.scene)
        && let Some(warning) = saving.record(&opened.state, true)
    {
        remark(&warning);
    }

    let course = Course::new(
        &opened.state,
        arguments.until.map_or(Length::Steps(arguments.steps.unwrap_or(DEFAULT_STEPS)), Length::Until),
    );
    let field_stride = arguments.every.or(course.steps().map(|steps| steps.div_ceil(DEFAULT_FIELD_FILES)));
    let mut simulation = Simulation::resume(Arc::new(opened.state));
    let (mut shots, mut records) = (Timelapse::new(MOST_GIF_FRAMES), Vec::new());
    let mut record_stride = 1;
    let is_drawn = pictures.png.is_some() || pictures.svg.is_some() || pictures.gif.is_some();
    let has_tracers = is_drawn && look(pictures, simulation.state()).layers.contains(&Layer::Tracers);
    let mut tracers = has_tracers.then(Tracers::default);
    let mut follow = |state: &Arc<Snapshot>| {
        for tracers in tracers.iter_mut() {
            tracers.follow(state);
        }
        (state.clone(), tracers.clone())
    };
    follow(simulation.state());
    let mut last_start = simulation.state().clone();
    let bar = progress_bar(Course::TICKS);
    for taken in 0u64.. {
        if course.is_done(simulation.state()) || signals::is_interrupted() {
            break;
        }
        let before = simulation.state().clone();
        last_start = before.clone();
        if course.step(&mut simulation).is_err() {
            break;
        }
        if records.len() == MOST_PLOTTED_POINTS {
            (records, record_stride) = (records.into_iter().step_by(2).collect(), 2 * record_stride);
        }
        records.extend(taken.is_multiple_of(record_stride).then(|| Record::from(&*before)));
        // The GIF leaves out step 0, which has no pressure yet and would flash each time that it loops.
        let state = simulation.state();
        let shot = follow(state);
        if pictures.gif.is_some() && taken.is_multiple_of(arguments.every.unwrap_or(1)) && !course.is_done(state) {
            shots.push(state.time, shot);
        }
        bar.set_position(course.ticks(state));
        let field_file = |state: &Snapshot| course.ticks(state) * DEFAULT_FIELD_FILES / Course::TICKS;
        let has_fields =
            field_stride.map_or(field_file(state) > field_file(&before), |stride| state.step.is_multiple_of(stride));
        for left in state.departures[before.departures.len()..].iter() {
            bar.suspend(|| remark(&left.note()));
        }
        if let Some(warning) = saving.record(state, has_fields) {
            bar.suspend(|| remark(&warning));
        }
    }
    drop(bar);

    let (last, summary) = (simulation.state(), simulation.summary());
    shots.push(last.time, follow(last));
    records.push(Record::from(&**last));
    saving.finish(last);
    summary.warnings.iter().for_each(|warning| remark(&format!("warning: {warning}")));
    if signals::is_interrupted() {
        return saving.outcome(Some(format!("interrupted after step {}", last.step)));
    }
    let printed = if arguments.json { print_json(&summary) } else { print(&describe(&summary)) };
    save_pictures(pictures, &shots.at_even_times(), &records, &mut saving);
    if signals::is_interrupted() {
        return saving.outcome(Some("interrupted while the pictures were being made".to_owned()));
    }
    if let Some(path) = &arguments.matrix {
        let matrix = SystemMatrix::of_step_from(&last_start).ok_or_else(|| std::io::Error::other("no step was solved"));
        saving.file(path, matrix.map(|matrix| matrix.to_matrix_market()));
    }
    saving.outcome(None).inspect_err(|_| summary.message.iter().for_each(|message| remark(message)))?;
    printed?;
    summary.message.map_or(Ok(()), |message| Err(Failure::StoppedEarly(message)))
}
