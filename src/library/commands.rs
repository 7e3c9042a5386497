//! The commands `outline`, `sweep` and `study`, as functions.

use std::error::Error;
use std::ops::ControlFlow;
use std::path::Path;

use super::source;
use super::study::Study;
use super::sweep::{Sweep, SweepPlan, VariedSetting};
use crate::base::input::SceneError;
use crate::scene::Method;
use crate::scene::overrides::Overrides;
use crate::solver::course::Length;

/// What was read from an outline file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct OutlineLoops {
    /// The corners of each closed loop.
    pub loops: Vec<Vec<[f64; 2]>>,
    /// What was assumed, mended or left out.
    pub notes: Vec<String>,
}

/// Reads a table, a drawing, annotations or a mask. The `options` are `fit`, `loop`, `y-axis` and `background`.
pub fn read_outline(path: impl AsRef<Path>, options: &[(&str, &str)]) -> Result<OutlineLoops, SceneError> {
    let Overrides { assignments, fit, reading, .. } = Overrides::of(options)?;
    if let Some(assignment) = assignments.first() {
        return Err(SceneError::of_key(assignment.parameter.key, "does not apply to an outline"));
    }
    let shapes = source::open_outline(path.as_ref(), reading, fit)?;
    let loops = shapes.polygons.iter().map(|points| points.iter().map(|&point| point.into()).collect()).collect();
    Ok(OutlineLoops { loops, notes: shapes.notes })
}

/// Runs a scene with every combination of the `varied` values, and writes the files of `membrane-lab sweep` into the
/// `folder`. It carries on from the cases that the same sweep has left there. Returns the notes and the warnings.
pub fn sweep(
    scene: impl AsRef<Path>,
    overrides: &[(&str, &str)],
    varied: &[(&str, &[&str])],
    length: Length,
    folder: impl AsRef<Path>,
) -> Result<Vec<String>, Box<dyn Error + Send + Sync>> {
    length.check()?;
    let axes = varied.iter().map(|(key, values)| VariedSetting::new(key, values.iter().copied()));
    let plan = SweepPlan::new(scene.as_ref(), Overrides::of(overrides)?, axes.collect::<Result<_, _>>()?, length)?;
    let notes = plan.notes.clone();
    let mut sweep = Sweep::open(plan, folder.as_ref(), false)?;
    let troubles = sweep.run(&drop, &|| false);
    sweep.save()?;
    Ok([notes, troubles, sweep.warnings()].concat())
}

/// Runs the study of this `name` on these `grids`, or on its usual ones if there are none. Returns what
/// `membrane-lab study --json` prints.
pub fn study(name: &str, grids: &[usize], method: Method) -> Result<String, Box<dyn Error + Send + Sync>> {
    let Some(study) = Study::ALL.into_iter().find(|study| study.name() == name) else {
        return Err(format!("there is no study `{name}`; they are {}", Study::ALL.map(Study::name).join(", ")).into());
    };
    grids.iter().try_for_each(|grid| Overrides::of(&[("grid", grid.to_string())]).map(drop))?;
    let grids = if grids.is_empty() { study.default_grids() } else { grids };
    Ok(study.run(grids, method, &mut |_| ControlFlow::Continue(()))?.to_json())
}
