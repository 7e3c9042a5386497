//! A simulation with what has been recorded of it.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use membrane_lab::{Length, Pictures, PointSample, RunHistory, Scene, SceneError, Simulation};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use pyo3::sync::MutexExt;
use rayon::prelude::*;

use crate::convert::{Settings, borrowed, from_json, refusal, to_json};
use crate::threads::{TURN, compute, compute_until_interrupted};

/// So many points are sampled at a time, so that their samples stay in the processor's cache.
const BATCH: usize = 1024;

/// The package gives each array its shape.
type FlatArray<'py> = Bound<'py, PyArray1<f64>>;

fn numbers(sample: &PointSample) -> [f64; 4] {
    [sample.velocity[0], sample.velocity[1], sample.pressure, sample.vorticity]
}

fn continue_while(goes_on: bool) -> ControlFlow<()> {
    if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
}

struct State {
    simulation: Simulation,
    history: RunHistory,
    /// Only while an animation is being made.
    pictures: Option<Pictures>,
}

#[pyclass(frozen, module = "membrane_lab._core")]
pub struct Run(Mutex<State>);

impl Run {
    fn new(simulation: Simulation, history: RunHistory) -> Self {
        Self(Mutex::new(State { simulation, history, pictures: None }))
    }

    fn opened(opened: Result<(Simulation, Vec<String>), SceneError>) -> PyResult<(Self, Vec<String>)> {
        opened.map(|(simulation, notes)| (Self::new(simulation, RunHistory::default()), notes)).map_err(refusal)
    }

    /// A simulation always holds its last good state, even after a panic.
    fn state(&self, py: Python<'_>) -> MutexGuard<'_, State> {
        self.0.lock_py_attached(py).unwrap_or_else(PoisonError::into_inner)
    }

    fn with<T: Send>(&self, py: Python<'_>, work: impl FnOnce(&mut Simulation) -> T + Send) -> PyResult<T> {
        let simulation = &mut self.state(py).simulation;
        compute(py, || work(simulation))
    }
}

#[pymethods]
impl Run {
    #[staticmethod]
    fn open(py: Python<'_>, name: PathBuf, overrides: Settings) -> PyResult<(Self, Vec<String>)> {
        Self::opened(compute(py, || Simulation::open(name, &borrowed(&overrides)))?)
    }

    #[staticmethod]
    fn from_toml(py: Python<'_>, scene: &str, overrides: Settings) -> PyResult<(Self, Vec<String>)> {
        Self::opened(compute(py, || Simulation::with_overrides(&Scene::from_toml(scene)?, &borrowed(&overrides)))?)
    }

    #[staticmethod]
    fn unpack(py: Python<'_>, checkpoint: &str, history: &str) -> PyResult<Self> {
        Ok(Self::new(
            compute(py, || Simulation::from_checkpoint_text(checkpoint))?.map_err(refusal)?,
            from_json(history)?,
        ))
    }

    fn pack(&self, py: Python<'_>) -> PyResult<(String, String)> {
        let state = self.state(py);
        Ok((state.simulation.to_checkpoint()?, to_json(&state.history)?))
    }

    fn copy(&self, py: Python<'_>) -> Self {
        let state = self.state(py);
        Self::new(state.simulation.clone(), state.history.clone())
    }

    fn steps_and_time(&self, py: Python<'_>) -> (u64, f64) {
        let simulation = &self.state(py).simulation;
        (simulation.steps(), simulation.time())
    }

    /// Goes on for one turn, toward a time if there is one, and else toward the `last_step`. Returns whether it has got
    /// there, or `None` if it cannot go on.
    fn advance(&self, py: Python<'_>, last_step: u64, until: Option<f64>) -> PyResult<Option<bool>> {
        let State { simulation, history, pictures } = &mut *self.state(py);
        let length = until.map_or(Length::Steps(last_step.saturating_sub(simulation.steps())), Length::Until);
        compute(py, || {
            let started = Instant::now();
            history.record(simulation);
            let outcome = simulation.run(length, |simulation, _| {
                history.record(simulation);
                pictures.iter_mut().for_each(|pictures| pictures.record(simulation));
                continue_while(started.elapsed() < TURN)
            });
            outcome.ok()
        })
    }

    fn set(&self, py: Python<'_>, settings: Settings) -> PyResult<()> {
        self.with(py, |simulation| simulation.set_parameters(&borrowed(&settings)))?.map_err(refusal)
    }

    fn get(&self, py: Python<'_>, key: &str) -> PyResult<String> {
        to_json(&self.state(py).simulation.parameter(key).map_err(refusal)?)
    }

    fn add(&self, py: Python<'_>, tables: &str) -> PyResult<()> {
        self.with(py, |simulation| simulation.add(Scene::builder().bodies(tables)))?.map(drop).map_err(refusal)
    }

    fn remove(&self, py: Python<'_>, body: &str) -> PyResult<()> {
        let body = from_json(body)?;
        self.with(py, |simulation| simulation.remove(body))?.map_err(refusal)
    }

    fn shift(&self, py: Python<'_>, body: &str, by: [f64; 2]) -> PyResult<()> {
        let body = from_json(body)?;
        self.with(py, |simulation| simulation.shift(body, by))?.map_err(refusal)
    }

    fn points(&self, py: Python<'_>, body: &str) -> PyResult<Vec<[f64; 2]>> {
        self.state(py).simulation.points(from_json(body)?).map_err(refusal)
    }

    fn box_size(&self, py: Python<'_>) -> [f64; 2] {
        self.state(py).simulation.box_size()
    }

    fn ink(&self, py: Python<'_>) -> Vec<Vec<[f64; 2]>> {
        self.state(py).simulation.ink()
    }

    fn summary(&self, py: Python<'_>) -> PyResult<String> {
        to_json(&self.with(py, |simulation| simulation.summary())?)
    }

    fn scene(&self, py: Python<'_>, is_present: bool) -> PyResult<String> {
        Ok(self.with(py, |it| if is_present { it.present_scene() } else { it.start_scene() })?.to_toml()?)
    }

    /// The present state is recorded only when the run goes on, since it may yet be edited.
    fn history<'py>(&self, py: Python<'py>, table: &str) -> PyResult<Vec<(&'static str, FlatArray<'py>)>> {
        let (table, State { simulation, history, .. }) = (from_json(table)?, &*self.state(py));
        let columns = compute(py, || {
            let mut history = history.clone();
            history.record(simulation);
            history.columns(table)
        })?;
        Ok(columns.into_iter().map(|(name, column)| (name, column.into_pyarray(py))).collect())
    }

    /// u, v, p and the vorticity at each point.
    fn sample<'py>(&self, py: Python<'py>, points: PyReadonlyArray2<'py, f64>) -> PyResult<FlatArray<'py>> {
        let (points, _) = points.as_slice()?.as_chunks::<2>();
        let values = self.with(py, |simulation| {
            // The first call cuts the grid, which the batches then share.
            simulation.sample_many(&[])?;
            let mut values = vec![0.0; 4 * points.len()];
            let batches = points.par_chunks(BATCH).zip(values.as_chunks_mut().0.par_chunks_mut(BATCH));
            let sampled = batches.try_for_each(|(points, rows)| {
                for (row, sample) in rows.iter_mut().zip(simulation.sample_many(points)?) {
                    *row = sample.as_ref().map_or([f64::NAN; 4], numbers);
                }
                Ok::<(), SceneError>(())
            });
            sampled.map(|()| values)
        })?;
        Ok(values.map_err(refusal)?.into_pyarray(py))
    }

    /// The nine points of each patch, and the same four values at each.
    fn field<'py>(&self, py: Python<'py>) -> PyResult<(FlatArray<'py>, FlatArray<'py>)> {
        let patches = self.with(py, |simulation| simulation.field())?;
        let points: Vec<f64> = patches.iter().flat_map(|patch| patch.points).flatten().collect();
        let values: Vec<f64> = patches.iter().flat_map(|patch| &patch.samples).flat_map(numbers).collect();
        Ok((points.into_pyarray(py), values.into_pyarray(py)))
    }

    /// For each edge: s, the normal, and the traction outside and inside.
    fn tractions(&self, py: Python<'_>, index: usize) -> PyResult<Vec<Vec<f64>>> {
        let tractions = self.with(py, |simulation| simulation.tractions(index))?.map_err(refusal)?;
        Ok(tractions.iter().map(|it| [&[it.s][..], &it.normal, &it.outside, &it.inside].concat()).collect())
    }

    fn colour_range(&self, py: Python<'_>, field: &str) -> PyResult<[f64; 2]> {
        let field = from_json(field)?;
        self.with(py, |simulation| simulation.colour_range(field))
    }

    fn picture(&self, py: Python<'_>, style: &str, is_drawing: bool) -> PyResult<Vec<u8>> {
        let style = from_json(style)?;
        self.with(py, |simulation| {
            let pictures = Pictures::new(simulation, style).map_err(refusal)?;
            Ok(if is_drawing { pictures.svg().into_bytes() } else { pictures.png()? })
        })?
    }

    /// From now on each step is kept for an animation in this `style`. `None` drops what was kept.
    fn film(&self, py: Python<'_>, style: Option<&str>) -> PyResult<()> {
        let (style, State { simulation, pictures, .. }) = (style.map(from_json).transpose()?, &mut *self.state(py));
        *pictures =
            compute(py, || style.map(|style| Pictures::new(simulation, style)))?.transpose().map_err(refusal)?;
        Ok(())
    }

    fn gif(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let pictures = self.state(py).pictures.take().ok_or_else(|| refusal("no animation is being made"))?;
        Ok(compute_until_interrupted(py, |flag| pictures.gif(|_| continue_while(!flag.load(Ordering::Relaxed))))??)
    }

    fn save_checkpoint(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        Ok(self.with(py, |simulation| simulation.save_checkpoint(path))??)
    }

    fn save_vtu(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        Ok(self.with(py, |simulation| simulation.save_vtu(path))??)
    }
}
