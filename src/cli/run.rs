//! The `run` command.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::arguments::{PictureArguments, RunArguments};
use super::output::{Failure, print, print_json, progress_bar, remark};
use super::saving::Saving;
use crate::base::input::SceneError;
use crate::base::input::spelling::counted;
use crate::base::signals;
use crate::library::{PictureStyle, Pictures, source};
use crate::output::export::{self, CHECKPOINT_FILE, Existing, ExportError, RESULT_FILES, Results};
use crate::output::picture::{Layer, figure};
use crate::output::quantity::{ObstacleSummary, ProbeSummary, Summary};
use crate::solver::checkpoint;
use crate::solver::course::{Course, Length};
use crate::solver::matrix::SystemMatrix;
use crate::solver::simulation::Simulation;
use crate::solver::state::Snapshot;

pub(super) const DEFAULT_STEPS: u64 = 100;
const DEFAULT_FIELD_FILES: u64 = 20;

/// Prepares the `folder` of results. `other_files` are the pictures and the matrix that the run will write at its end.
fn open_results<'a>(
    arguments: &RunArguments,
    folder: &Path,
    other_files: impl Iterator<Item = &'a PathBuf>,
    start: &Snapshot,
) -> Result<Results, ExportError> {
    let folder_checkpoint = folder.join(CHECKPOINT_FILE).canonicalize().ok();
    if folder_checkpoint.is_some() && folder_checkpoint == arguments.scene.canonicalize().ok() {
        return Results::create(folder, start, Existing::Extend);
    }
    if !arguments.overwrite {
        return Results::create(folder, start, Existing::Refuse);
    }
    // Those in the folder are the earlier run's, and go with the rest of it.
    if let Ok(folder) = folder.canonicalize() {
        let is_in_the_folder = |path: &&PathBuf| path.canonicalize().is_ok_and(|path| path.starts_with(&folder));
        export::remove_files(other_files.filter(is_in_the_folder))?;
    }
    Results::create(folder, start, Existing::Replace)
}

fn follow(arguments: &RunArguments, simulation: &Simulation) -> Result<Pictures, SceneError> {
    let PictureArguments { ref png, ref svg, ref gif, field, ref layers, theme, size, bare, .. } = arguments.pictures;
    // With no layers, no time is spent on tracers.
    let layers = if png.is_some() || svg.is_some() || gif.is_some() { layers.clone() } else { Some(Vec::new()) };
    let mut pictures = Pictures::new(simulation, PictureStyle { field, layers, theme, size, bare })?;
    pictures.frame_stride = gif.as_ref().map(|_| arguments.every.unwrap_or(1));
    Ok(pictures)
}

fn save_pictures(arguments: &PictureArguments, pictures: &Pictures, saving: &mut Saving) {
    if let Some(path) = &arguments.png {
        saving.file(path, pictures.png());
    }
    if let Some(path) = &arguments.svg {
        let usual = [Layer::Membrane, Layer::Grid, Layer::CutCells];
        saving.file(path, Ok(pictures.svg_with(arguments.layers.as_deref().unwrap_or(&usual))));
    }
    if let Some(path) = &arguments.plots {
        saving.file(path, Ok(pictures.plots()));
    }
    if let Some(path) = &arguments.gif {
        let bar = progress_bar(Course::TICKS);
        let animation = pictures.gif(|share| {
            bar.set_position((share * Course::TICKS as f64) as u64);
            if signals::is_interrupted() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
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
    let (steps, solves) = (counted(*steps, "step"), counted(*solves, "solve"));
    let mut text = format!(
        "{steps} to t = {time}, with {solves}, {ms_per_step:.1} ms a step\n\
        energy {energy}, of which kinetic {kinetic_energy:.3e}; largest rise in a step {max_energy_rise:.2e} of the most held\n\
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
        let [u, v] = [u, v].map(|value| decimal(*value, 6));
        let pressure = if pressure.is_nan() {
            "inside an obstacle".to_owned()
        } else {
            format!("pressure {}", decimal(*pressure, 6))
        };
        text += &format!("probe {number}: velocity ({u}, {v}), {pressure}\n");
    }
    text += &format!("Reynolds number {}\n", figure(summary.reynolds_number, 3));
    text += &format!("viscosity has taken {:.3e}, and the scheme {:.3e}\n", summary.viscous_loss, summary.scheme_loss);
    if summary.first_order_steps > 1 {
        text += &format!("{} of the steps were taken at first order\n", summary.first_order_steps);
    }
    if summary.subdivided_steps > 0 {
        let verb = if summary.subdivided_steps == 1 { "was" } else { "were" };
        text += &format!("{} of the steps {verb} divided into smaller ones\n", summary.subdivided_steps);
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
    let mut simulation = Simulation::resume(Arc::new(opened.state));
    let start = simulation.state().clone();
    let mut followed = follow(arguments, &simulation)?;

    // All the input has been checked by now, so a mistake in it cannot cost the earlier results.
    signals::catch(|| ());
    let results =
        arguments.out.as_deref().map(|folder| open_results(arguments, folder, files(), &start)).transpose()?;
    let mut saving = Saving::new(results);
    // A checkpoint's own row is in the history of the run that wrote it.
    if !checkpoint::is_checkpoint(&arguments.scene)
        && let Some(warning) = saving.record(&start, true)
    {
        remark(&warning);
    }

    let course = Course::new(
        &start,
        arguments.until.map_or(Length::Steps(arguments.steps.unwrap_or(DEFAULT_STEPS)), Length::Until),
    );
    let field_stride = arguments.every.or(course.steps().map(|steps| steps.div_ceil(DEFAULT_FIELD_FILES)));
    let mut last_start = start;
    let bar = progress_bar(Course::TICKS);
    while !course.is_done(simulation.state()) && !signals::is_interrupted() {
        let before = simulation.state().clone();
        last_start = before.clone();
        if course.step(&mut simulation).is_err() {
            break;
        }
        followed.record(&simulation);
        let state = simulation.state();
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

    saving.finish(last);
    summary.warnings.iter().for_each(|warning| remark(&format!("warning: {warning}")));
    if signals::is_interrupted() {
        return saving.outcome(Some(format!("interrupted after step {}", last.step)));
    }
    let printed = if arguments.json { print_json(&summary) } else { print(&describe(&summary)) };
    save_pictures(pictures, &followed, &mut saving);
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
