//! The one way to change an experiment.

use super::command::{Command, Refusal};
use super::model::{Experiment, Gesture};
use super::state::Bookmark;
use crate::scene::BodySpec;
use crate::solver::state::Edit;
use crate::window::view::View;

impl Experiment {
    /// A refused command changes nothing.
    pub fn apply(&mut self, command: Command) -> Result<(), Refusal> {
        let ends_gesture = match command {
            Command::Tick(_) | Command::View(_) | Command::Drag(..) | Command::Touch(_) => false,
            // Playing or pausing does not end a pull or a stir.
            Command::Play(_) | Command::PlayOrPause => !matches!(self.gesture, Some(Gesture::Pointer(_))),
            _ => true,
        };
        let past_before = (self.past.moments().len(), self.history.undos.len());
        self.carry_out(command)?;
        if ends_gesture {
            self.gesture = None;
        }
        let mut has_moved = false;
        for (run, feed) in self.feeds.iter_mut().enumerate() {
            has_moved |= feed.follow(self.history.present.runs.get(run).map(|run| run.at));
        }
        if has_moved {
            self.rest_clock();
        }
        if has_moved || past_before != (self.past.moments().len(), self.history.undos.len()) {
            self.keep_to_budget();
        }
        Ok(())
    }

    fn keep_to_budget(&mut self) {
        let undos = &mut self.history.undos;
        undos.drain(..undos.len().saturating_sub(self.budget.undos));
        while !self.budget.enforce(&mut self.past, &self.history.held()) && self.history.forget_farthest() {}
    }

    fn set_playing(&mut self, is_playing: bool) {
        if std::mem::replace(&mut self.history.present.is_playing, is_playing) && !is_playing {
            self.rest_clock();
        }
    }

    fn seek(&mut self, time: f64) {
        self.look_at(time);
        self.history.present.is_playing = false;
        self.rest_clock();
    }

    fn step(&mut self) {
        let now = self.time() * (1.0 + 1e-12);
        match self.kept_times().filter(|&time| time > now).reduce(f64::min) {
            Some(next) => self.seek(next),
            None => {
                self.set_playing(false);
                self.grant_one_step();
            }
        }
    }

    fn carry_out(&mut self, command: Command) -> Result<(), Refusal> {
        match command {
            Command::Tick(seconds) => self.tick(seconds),
            Command::Play(is_playing) => self.set_playing(is_playing),
            Command::PlayOrPause => self.set_playing(!self.is_playing()),
            Command::PlayUntil(time) | Command::Seek(time) if time.is_nan() => {
                return Err(Refusal::Nothing("such time"));
            }
            Command::PlayUntil(time) => {
                self.history.present.pause_at = Some(time.clamp(0.0, f64::MAX));
                self.set_playing(true);
            }
            Command::Step => self.step(),
            Command::StepBack => {
                let now = self.time() * (1.0 - 1e-12);
                self.seek(self.kept_times().filter(|&time| time < now).fold(0.0, f64::max));
            }
            Command::Seek(time) => self.seek(time),
            Command::ChooseRun(run) if self.runs().contains(&run) => self.history.present.chosen = run,
            Command::ChooseRun(_) => return Err(Refusal::Nothing("such run")),
            Command::Select(item) => self.history.present.selected = item,
            Command::View(view) if view.is_valid() => self.history.view = *view,
            Command::View(_) => return Err(Refusal::Nothing("such view")),

            Command::Change(change) => self.change(change)?,
            Command::Add { specs, replacing } => self.add_membranes(&specs, replacing)?,
            Command::AddFibres(specs) => self
                .rearrange("add a fibre", |_| specs.iter().map(|spec| Edit::AddFibre(spec.clone().into())).collect())?,
            Command::ChangeHold(fibre, end) => self.change_hold(fibre, end)?,
            Command::AddObstacles(specs) => {
                let add = |spec: &BodySpec| Edit::AddObstacle(Box::new(spec.clone()));
                self.rearrange("add an obstacle", |_| specs.iter().map(add).collect())?;
            }
            Command::AddProbe(at) => self.rearrange("add a probe", |_| vec![Edit::AddProbe(at)])?,
            Command::Paint(spec) => self.rearrange("paint", |_| vec![Edit::Paint(spec.clone())])?,
            Command::WipeInk => {
                self.rearrange("wipe the ink", |state| state.ink.first().map(|_| Edit::WipeInk).into_iter().collect())?
            }
            Command::Move(body, by) => {
                // The shift of the starting shape is worked out once, so both runs keep the same start.
                let edit = Edit::moving(self.shown(self.chosen()), body, by);
                self.rearrange("move", |state| state.start.index_of(body).map(|_| edit.clone()).into_iter().collect())?;
            }
            Command::Remove(body) => {
                self.rearrange("remove", |state| {
                    state.start.index_of(body).map(|_| Edit::Remove(body)).into_iter().collect()
                })?;
                self.history.present.selected.take_if(|selected| *selected == body);
            }
            Command::Describe(title, caption) => {
                self.rearrange("retitle", |_| vec![Edit::Describe { title: title.clone(), caption: caption.clone() }])?;
            }
            Command::Reset => self.reset()?,
            Command::Recover => self.recover()?,
            Command::Compare(change) => self.compare(change)?,
            Command::Join => self.join()?,
            Command::Return(end) => self.return_to(end)?,

            Command::Open(state) => self.open(state),
            Command::StartLesson(lesson) => self.turn_to(Bookmark { lesson, index: 0 })?,
            Command::TurnPage(by) => {
                let open = self.bookmark().ok_or(Refusal::Nothing("open lesson"))?;
                let index = open.index.checked_add_signed(by).ok_or(Refusal::Nothing("such page"))?;
                self.turn_to(Bookmark { index, ..open.clone() })?;
            }
            Command::CloseLesson => {
                self.bookmark().ok_or(Refusal::Nothing("open lesson"))?;
                self.history.remember("leave the lesson", true);
                self.history.view = View::suited_to(self.shown(0));
                self.history.present.bookmark = None;
            }
            Command::Restore(work) => self.restore(*work),

            Command::Drag(knob, value) => self.drag(knob, value)?,
            Command::Touch(touch) => self.touch(touch)?,
            Command::Release => {}

            Command::Undo => {
                self.history.undo().ok_or(Refusal::Nothing("action to undo"))?;
                self.rest_clock();
            }
            Command::Redo => {
                self.history.redo().ok_or(Refusal::Nothing("action to redo"))?;
                self.rest_clock();
            }
        }
        Ok(())
    }
}
