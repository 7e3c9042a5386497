//! What every feature works with: the experiment to read, and a queue for what they ask of it.

use std::sync::Arc;

use bevy::prelude::Resource;
use bevy_egui::egui;

use super::actions::{Action, Request};
use super::layout::{Pane, is_upright};
use super::notices::Notices;
use super::ranges::Ranges;
use crate::geometry::Point;
use crate::output::picture::{ColourRange, Field, Frame, Layer, Look, Palette, Theme};
use crate::scene::Method;
use crate::scene::table::{self, Parameter};
use crate::window::autosave::Earlier;
use crate::window::experiment::{Change, Command, Experiment, Refusal};
use crate::window::view::{Camera, SPEEDS, View};
use crate::window::worker::Waker;

/// What an upright screen shows under the stage.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Sheet {
    /// With no lesson open, this stands for the controls.
    #[default]
    Lesson,
    Controls,
    Plots,
    Folded,
}

/// How this window is set up for the hall. It is no part of the experiment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Display {
    pub theme: Theme,
    /// Larger type and lines.
    pub projector: bool,
    pub hides_panels: bool,
    pub shows_help: bool,
    pub is_full_screen: bool,
    pub sheet: Sheet,
}

impl Display {
    pub fn palette(self) -> &'static Palette {
        self.theme.palette()
    }

    /// A factor on the width of lines.
    pub fn weight(self) -> f32 {
        if self.projector { 1.35 } else { 1.0 }
    }
}

enum Queued {
    Command(Command),
    Action(Action),
    Look(Box<dyn FnOnce(&mut View) + Send + Sync>),
}

pub type Farewell = Box<dyn FnOnce(&Experiment) + Send + Sync>;

#[derive(Resource)]
pub struct Workspace {
    experiment: Experiment,
    queue: Vec<Queued>,
    /// Whether the user is dragging a slider, a membrane or the fluid.
    is_holding: bool,
    pub display: Display,
    pub notices: Notices,
    /// What was last typed for a parameter. Until some command works, its boxes show that in place of its value.
    pub draft: Option<(Parameter, Vec<String>)>,
    pub requests: Vec<Request>,
    pub waker: Waker,
    /// Runs when the window ends, however it ends.
    pub farewell: Option<Farewell>,

    /// Each run's shown state, ready to draw.
    pub frames: Vec<Arc<Frame>>,
    pub ranges: Ranges,
    /// Where the stage last put each run.
    pub panes: Vec<Pane>,
    /// The run and the place that the pointer is over.
    pub pointing: Option<(usize, Point)>,
    /// The predicted explicit limit, once known. `None` inside if that scheme is stable at every Δt.
    pub limit: Option<Option<f64>>,
    /// A card is still being worked out in the background.
    pub is_preparing: bool,
    pub earlier_work: Vec<Earlier>,
    pub offer: Option<Earlier>,
    /// The address that the user has set for links.
    pub site: String,
}

/// The experiment can be read through the workspace. To change it, send a command.
impl std::ops::Deref for Workspace {
    type Target = Experiment;

    fn deref(&self) -> &Experiment {
        &self.experiment
    }
}

impl Drop for Workspace {
    fn drop(&mut self) {
        if let Some(farewell) = self.farewell.take() {
            farewell(&self.experiment);
        }
    }
}

impl Workspace {
    pub fn new(experiment: Experiment, display: Display, waker: Waker) -> Self {
        let mut workspace = Self {
            experiment,
            queue: Vec::new(),
            is_holding: false,
            display,
            notices: Notices::default(),
            draft: None,
            requests: Vec::new(),
            waker,
            farewell: None,
            frames: Vec::new(),
            ranges: Ranges::default(),
            panes: Vec::new(),
            pointing: None,
            limit: None,
            is_preparing: false,
            earlier_work: Vec::new(),
            offer: None,
            site: String::new(),
        };
        workspace.prepare_frames();
        workspace
    }

    pub fn palette(&self) -> &'static Palette {
        self.display.palette()
    }

    /// `None` unless the screen is upright.
    pub fn sheet(&self, context: &egui::Context) -> Option<Sheet> {
        is_upright(context.content_rect().size()).then(|| match self.display.sheet {
            Sheet::Lesson if self.bookmark().is_none() => Sheet::Controls,
            sheet => sheet,
        })
    }

    pub fn box_size(&self) -> Point {
        self.shown(self.chosen()).parameters.grid().size()
    }

    pub fn look(&self) -> Look {
        self.view().look(self.display.theme)
    }

    /// The range that the user has locked, or else the one that follows the field.
    pub fn colour_range(&self) -> ColourRange {
        let locked = self.view().locked_range.filter(|(field, _)| *field == self.view().field);
        locked.map_or(self.ranges.colours.range, |(_, range)| range)
    }

    /// Fits the colours to what is shown now, and lets them follow it again.
    pub fn refit_colours(&mut self) {
        self.ranges = Ranges::default();
        self.prepare_frames();
        self.change_view(|view| view.locked_range = None);
    }

    /// Commands wait for the next frame, so that all of one frame shows one state.
    pub fn send(&mut self, command: Command) {
        self.is_holding |= matches!(command, Command::Drag(..) | Command::Touch(_));
        if matches!(command, Command::Drag(..)) {
            self.queue.pop_if(|last| matches!(last, Queued::Command(Command::Drag(..))));
        }
        self.queue.push(Queued::Command(command));
    }

    pub fn act(&mut self, action: Action) {
        self.queue.push(Queued::Action(action));
    }

    pub fn change_view(&mut self, change: impl FnOnce(&mut View) + Send + Sync + 'static) {
        self.queue.push(Queued::Look(Box::new(change)));
    }

    /// Call after the panels.
    pub fn end_frame(&mut self, context: &egui::Context) {
        if self.is_holding && !context.input(|input| input.pointer.any_down()) {
            self.is_holding = false;
            self.send(Command::Release);
        }
        if !self.queue.is_empty() || !self.requests.is_empty() {
            context.request_repaint();
        }
    }

    /// Call once a frame, before the panels. Never waits for the solver.
    pub fn begin_frame(&mut self, seconds: f64) {
        let before = self.moment(self.chosen()).id;
        // A new slider value discards the step being solved. So while playing, apply it only once that step has
        // arrived, or the run would stand still during the drag.
        let is_only_dragging = matches!(self.queue[..], [Queued::Command(Command::Drag(..))]) && self.is_playing();
        if !is_only_dragging {
            self.empty_queue();
        }
        self.apply(Command::Tick(seconds));
        let run = self.chosen();
        if is_only_dragging && (self.moment(run).id != before || self.moment(run).ending.is_some()) {
            self.empty_queue();
            self.apply(Command::Tick(0.0));
        }
        self.prepare_frames();
    }

    fn empty_queue(&mut self) {
        for queued in std::mem::take(&mut self.queue) {
            match queued {
                Queued::Command(command) => self.apply(command),
                Queued::Action(action) => self.perform(action),
                Queued::Look(change) => self.apply_to_view(change),
            }
        }
    }

    fn apply(&mut self, command: Command) {
        if matches!(command, Command::StartLesson(_)) {
            self.display.sheet = Sheet::Lesson;
        }
        let is_deliberate = !matches!(command, Command::Tick(_) | Command::Release);
        match self.experiment.apply(command) {
            Err(refusal @ Refusal::Impossible(_)) => self.notices.refuse(refusal.to_string()),
            Ok(()) if is_deliberate => {
                self.notices.forget_refusals();
                self.draft = None;
            }
            _ => {}
        }
    }

    fn apply_to_view(&mut self, change: impl FnOnce(&mut View)) {
        let mut view = self.view().clone();
        change(&mut view);
        self.apply(Command::View(Box::new(view)));
    }

    fn prepare_frames(&mut self) {
        let frame = |run: usize| match self.frames.get(run) {
            Some(frame) if Arc::ptr_eq(&frame.state, self.shown(run)) => frame.clone(),
            _ => self.frame(run),
        };
        let frames: Vec<Arc<Frame>> = self.runs().map(frame).collect();
        let are_new = !frames.iter().map(Arc::as_ptr).eq(self.frames.iter().map(Arc::as_ptr));
        self.frames = frames;
        let field = self.view().field;
        if are_new || self.ranges.field() != Some(field) {
            // Two runs share one colour range. If one is blowing up or has stopped, fit it to the other alone.
            let is_sound = |run: &usize| self.moment(*run).ending.is_none() && self.moment(*run).growth.is_none();
            let any_sound = self.runs().any(|run| is_sound(&run));
            let counted: Vec<usize> = self.runs().filter(|run| !any_sound || is_sound(run)).collect();
            self.ranges.follow(&counted.into_iter().map(|run| &*self.frames[run]).collect::<Vec<_>>(), field);
        }
    }

    /// Shows or hides the answer. Its numbers come from the runs, so these play on to the page's end.
    fn turn_the_answer(&mut self) {
        let Some(page) = self.bookmark().map(|open| open.page()).filter(|page| page.answer.is_some()) else { return };
        let end = page.until.filter(|&end| self.runs().any(|run| !self.shown(run).has_reached(end)));
        self.apply_to_view(|view| view.shows_answer ^= true);
        if let Some(end) = end.filter(|_| self.view().shows_answer) {
            self.apply(Command::PlayUntil(end));
        }
    }

    fn perform(&mut self, action: Action) {
        let is_teaching = self.bookmark().is_some();
        let can_play = self.live_runs().next().is_some();
        match action {
            Action::StepOrGoOn => self.perform(if is_teaching { Action::GoOn } else { Action::Step }),
            Action::Answer => self.turn_the_answer(),
            Action::GoOn if !can_play => self.apply(Command::Recover),
            Action::PlayOrPause | Action::GoOn => self.apply(Command::PlayOrPause),
            Action::Forward if is_teaching => self.apply(Command::TurnPage(1)),
            Action::Backward if is_teaching => self.apply(Command::TurnPage(-1)),
            Action::Step | Action::Forward => self.apply(Command::Step),
            Action::StepBack | Action::Backward => self.apply(Command::StepBack),
            Action::Reset => self.apply(Command::Reset),
            Action::Recover => self.apply(Command::Recover),
            Action::SwitchScheme => {
                // The strip offers this key as the cure for a run that is making energy, whichever run is chosen.
                self.apply(Command::ChooseRun(self.run_making_energy().unwrap_or(self.chosen())));
                self.apply(Command::Change(Change::Next(table::SCHEME)));
            }
            Action::SwitchMethod => {
                let is_conservative = self.shown(self.chosen()).parameters.solver.method == Method::Conservative;
                let method = if is_conservative { Method::Published } else { Method::Conservative };
                self.apply(Command::Change(Change::set(table::METHOD, method)));
            }
            Action::Compare if self.is_comparing() => self.apply(Command::Join),
            Action::Compare => self.apply(Command::Compare(Change::Next(table::SCHEME))),
            Action::Remove => self.selected().into_iter().for_each(|item| self.apply(Command::Remove(item))),
            Action::Undo => self.apply(Command::Undo),
            Action::Redo => self.apply(Command::Redo),

            Action::Speed(factor) => {
                self.apply_to_view(|view| view.speed = (view.speed * factor).clamp(*SPEEDS.start(), *SPEEDS.end()));
            }
            Action::NextField => self.apply_to_view(|view| {
                let mut from_this = Field::ALL.into_iter().skip_while(|&field| field != view.field);
                view.field = from_this.nth(1).unwrap_or(Field::Pressure);
            }),
            Action::ShowGrid => self.apply_to_view(|view| match view.layers.contains(&Layer::Grid) {
                true => view.layers.retain(|layer| ![Layer::Grid, Layer::CutCells].contains(layer)),
                false => view.layers.extend([Layer::Grid, Layer::CutCells]),
            }),
            Action::Zoom(factor) => {
                let middle = self.panes.first().map(Pane::middle);
                self.apply_to_view(|view| {
                    view.camera.centre = middle.unwrap_or(view.camera.centre);
                    view.camera = view.camera.zoomed(factor, view.camera.centre);
                });
            }
            Action::WholeBox => self.apply_to_view(|view| view.camera = Camera::default()),
            Action::Use(tool) => self.apply_to_view(|view| view.tool = tool),

            Action::Open => self.requests.push(Request::AskToOpen),
            Action::Save(output) => self.requests.push(Request::AskToSave(output)),
            Action::Theme if self.display.theme == Theme::Dark => self.display.theme = Theme::Light,
            Action::Theme => self.display.theme = Theme::Dark,
            Action::Projector => self.display.projector ^= true,
            Action::Panels => self.display.hides_panels ^= true,
            Action::FullScreen => self.display.is_full_screen ^= true,
            Action::Help => self.display.shows_help ^= true,
            Action::Escape if self.display.shows_help => self.display.shows_help = false,
            Action::Escape => {
                self.display.hides_panels = false;
                self.display.is_full_screen = false;
                self.notices.clear();
                self.apply(Command::Select(None));
                self.apply_to_view(View::put_tools_away);
            }
        }
    }
}
