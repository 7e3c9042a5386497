//! Pictures, plots and an animation of a run.

use std::io;
use std::ops::ControlFlow;
use std::sync::Arc;

use crate::base::input::{SceneError, limits};
use crate::output::export::{self, Figure, MOST_GIF_FRAMES, SIZES, Timelapse};
use crate::output::picture::{Field, Frame, Layer, Look, PLOTS, Record, Theme, Tracers};
use crate::solver::simulation::Simulation;
use crate::solver::state::Snapshot;

const MOST_PLOTTED_POINTS: usize = 4000;

/// How [`Pictures`] look. Whatever is `None` is chosen to suit the scene.
#[derive(Clone, Debug, PartialEq, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PictureStyle {
    /// What colours the box.
    pub field: Option<Field>,
    /// What is drawn over the colours.
    pub layers: Option<Vec<Layer>>,
    /// Light, by default.
    pub theme: Theme,
    /// The height in pixels, from 64 to 4096.
    pub size: Option<u32>,
    /// Whether to leave out the heading and the colour bar.
    pub bare: bool,
}

impl Default for PictureStyle {
    fn default() -> Self {
        Self { field: None, layers: None, theme: Theme::Light, size: None, bare: false }
    }
}

impl PictureStyle {
    fn look(&self, state: &Snapshot) -> Look {
        let suited = Look::suited_to(state, self.theme);
        let layers = self.layers.clone().map_or(suited.layers, FromIterator::from_iter);
        Look { field: self.field.unwrap_or(suited.field), layers, theme: self.theme }
    }

    fn figure(&self, look: Look, frames: impl Iterator<Item = Frame>) -> Figure {
        let figure = Figure { is_bare: self.bare, ..Figure::covering(look, self.size.unwrap_or(0), frames) };
        if self.size.is_some() { figure } else { figure.at_natural_size() }
    }
}

/// A state to draw, with the tracers as they were then.
#[derive(Clone)]
struct Shot {
    state: Arc<Snapshot>,
    tracers: Option<Tracers>,
}

impl Shot {
    fn frame(&self) -> Frame {
        Frame { tracers: self.tracers.clone(), ..Frame::new(self.state.clone(), None) }
    }
}

/// Follows a run, and draws it as `membrane-lab run` does. Its memory is bounded however long the run is.
///
/// ```
/// # use std::ops::ControlFlow;
/// # use membrane_lab::{Field, Length, PictureStyle, Pictures, Scene, Simulation};
/// let mut simulation = Simulation::new(&Scene::preset("heart")?)?;
/// let mut style = PictureStyle::default();
/// (style.field, style.size) = (Some(Field::Speed), Some(100));
/// let mut pictures = Pictures::new(&simulation, style)?;
/// simulation.run(Length::Steps(3), |simulation, _| {
///     pictures.record(simulation);
///     ControlFlow::Continue(())
/// })?;
/// assert!(pictures.gif(|_| ControlFlow::Continue(()))?.starts_with(b"GIF"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Pictures {
    style: PictureStyle,
    last: Shot,
    /// The frames of the animation, from before the last. It leaves out the first state, which has no pressure yet at
    /// step 0 and would flash each time that it loops.
    shots: Timelapse<Shot>,
    /// Of the states that are recorded, one in so many is a frame. With `None` there is no animation.
    pub(crate) frame_stride: Option<u64>,
    /// The points of the plots, from before the last. One state in `record_stride` is kept.
    records: Vec<Record>,
    record_stride: u64,
    recorded: u64,
}

impl std::fmt::Debug for Pictures {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Pictures")
            .field("style", &self.style)
            .field("recorded", &self.recorded)
            .finish_non_exhaustive()
    }
}

impl Pictures {
    /// Starts from the present state.
    pub fn new(simulation: &Simulation, style: PictureStyle) -> Result<Self, SceneError> {
        let sizes = *SIZES.start() as usize..=*SIZES.end() as usize;
        style.size.map_or(Ok(()), |size| limits::check_count("size", size as usize, sizes))?;
        let state = simulation.state().clone();
        let mut tracers = style.look(&state).layers.contains(&Layer::Tracers).then(Tracers::default);
        tracers.iter_mut().for_each(|tracers| tracers.follow(&state));
        Ok(Self {
            style,
            last: Shot { state, tracers },
            shots: Timelapse::new(MOST_GIF_FRAMES),
            frame_stride: Some(1),
            records: Vec::new(),
            record_stride: 1,
            recorded: 0,
        })
    }

    /// Takes in a later state of the same run. Tracers need every step.
    pub fn record(&mut self, simulation: &Simulation) {
        if self.records.len() == MOST_PLOTTED_POINTS {
            self.records = std::mem::take(&mut self.records).into_iter().step_by(2).collect();
            self.record_stride *= 2;
        }
        self.records.extend(self.recorded.is_multiple_of(self.record_stride).then(|| Record::from(&*self.last.state)));
        if self.recorded > 0 && self.frame_stride.is_some_and(|stride| (self.recorded - 1).is_multiple_of(stride)) {
            self.shots.push(self.last.state.time, self.last.clone());
        }
        self.last.state = simulation.state().clone();
        self.last.tracers.iter_mut().for_each(|tracers| tracers.follow(simulation.state()));
        self.recorded += 1;
    }

    /// Tracers show a run's past. Where none has been recorded, streamlines take their place.
    fn look(&self) -> Look {
        let mut look = self.style.look(&self.last.state);
        if self.recorded == 0 && look.layers.remove(&Layer::Tracers) {
            look.layers.insert(Layer::Streamlines);
        }
        look
    }

    /// The last state, as a PNG file.
    pub fn png(&self) -> io::Result<Vec<u8>> {
        export::png(&self.style.figure(self.look(), std::iter::once(self.last.frame())), &[self.last.frame()])
    }

    /// The layers of the last state, as an SVG file. It has no field.
    pub fn svg(&self) -> String {
        self.svg_of(self.look())
    }

    #[cfg_attr(target_arch = "wasm32", allow(dead_code))]
    pub(crate) fn svg_with(&self, layers: &[Layer]) -> String {
        self.svg_of(Look { layers: layers.iter().copied().collect(), ..self.look() })
    }

    fn svg_of(&self, look: Look) -> String {
        self.style.figure(look, std::iter::once(self.last.frame())).svg(&[self.last.frame()])
    }

    /// Every plot that applies, as an SVG file.
    pub fn plots(&self) -> String {
        let (state, records) = (&*self.last.state, [&self.records[..], &[Record::from(&*self.last.state)]].concat());
        let plots = PLOTS.iter().map(|row| row.plot).filter(|plot| plot.applies_to(state));
        export::charts_svg(&Vec::from_iter(plots.map(|plot| plot.chart(&[("", &records, state)], 0))), self.style.theme)
    }

    /// An animation at an even pace, as a GIF file of up to 150 frames. `watch` is given the share that is drawn, and may
    /// break, which gives an error of the kind `Interrupted`.
    pub fn gif(&self, mut watch: impl FnMut(f64) -> ControlFlow<()>) -> io::Result<Vec<u8>> {
        let mut timelapse = self.shots.clone();
        timelapse.push(self.last.state.time, self.last.clone());
        let (shots, mut is_cancelled) = (timelapse.at_even_times(), false);
        let mut goes_on = |done: usize| {
            is_cancelled = is_cancelled || watch(done as f64 / shots.len() as f64).is_break();
            !is_cancelled
        };
        let figure = self.style.figure(self.look(), shots.iter().take_while(|_| goes_on(0)).map(|shot| shot.frame()));
        let frames = shots.iter().enumerate().take_while(|(done, _)| goes_on(*done));
        let file = export::gif(&figure, frames.map(|(_, shot)| vec![shot.frame()]));
        if is_cancelled { Err(io::ErrorKind::Interrupted.into()) } else { file }
    }
}

impl Simulation {
    /// The values at the two ends of a colour bar that suits the present state. It ignores round-off and singular corners.
    pub fn colour_range(&self, field: Field) -> [f64; 2] {
        let range = field.range(&Frame::new(self.state().clone(), None));
        [range.low, range.high]
    }
}
