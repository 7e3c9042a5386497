//! Random commands, with workers that answer late, in bursts, or not at all.

use std::collections::BTreeMap;

use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::base::input::Table;
use crate::geometry::Ends;
use crate::scene::{FibreSpec, Hold, WallFlow};
use crate::solver::checkpoint;
use crate::solver::step::Touch;
use crate::window::lesson::Lesson;

const LESSON: &str = "title = 'Two pages'
[[page]]\ntitle = 'a'\ntext = ''\nscene = 'circle'\nsettings = { grid = 6 }\nuntil = 0.03\nfield = 'speed'
[[page]]\ntitle = 'b'\ntext = ''\nscene = 'blow-up'\nsettings = { grid = 8, dt = 0.2 }\ncompare = { kappa = 1.0 }\npaused = true";

const FIRST_SEED_WITH_FIBRES: u64 = 1_000_000;

/// The rows that a slider or a number box sets.
fn numbers() -> Vec<Parameter> {
    table::of_a_run().filter(|&row| row == table::GRID || matches!(row.allowed, table::Allowed::Numbers(_))).collect()
}

struct Dice {
    random: StdRng,
    scenes: Vec<Arc<Snapshot>>,
    lesson: Arc<Lesson>,
}

impl Dice {
    fn new(seed: u64) -> Self {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, LESSON).unwrap();
        let coarse = |name: &str| {
            let mut scene = Scene::preset(name).unwrap();
            scene.solver.grid = 6;
            // So that it blows up within the few steps between two commands.
            scene.solver.dt *= if name == "blow-up" { 50.0 } else { 1.0 };
            Arc::new(Snapshot::new(&scene).unwrap())
        };
        let scenes = match seed < FIRST_SEED_WITH_FIBRES {
            true => ["ringing", "cavity", "blow-up", "narrowing", "blow-up", "tethered", "blow-up"].map(coarse).into(),
            false => ["flag", "valve", "cilia", "swimmer", "plucked-string", "pennant"].map(coarse).into(),
        };
        Self { random: StdRng::seed_from_u64(seed), scenes, lesson: Arc::new(Lesson::open(file.path()).unwrap()) }
    }

    fn point(&mut self) -> Point {
        Point::new(self.random.random_range(-0.1..1.1), self.random.random_range(-0.1..1.1))
    }

    fn setting(&mut self) -> (Parameter, f64) {
        let knob = *numbers().choose(&mut self.random).unwrap();
        let value = match self.random.random_range(0..12) {
            0 => *[f64::NAN, f64::INFINITY, -1e9].choose(&mut self.random).unwrap(),
            _ if knob == table::GRID => self.random.random_range(3.0..10.0),
            _ if knob == table::DT => 10f64.powf(self.random.random_range(-3.0..-1.0)),
            _ => 10f64.powf(self.random.random_range(-2.0..1.5)),
        };
        (knob, value)
    }

    fn change(&mut self) -> Change {
        let (knob, value) = self.setting();
        let set = Change::set(knob, value);
        let walls = Change::set(
            table::FLOW,
            *[WallFlow::Still, WallFlow::Shear, WallFlow::Lid].choose(&mut self.random).unwrap(),
        );
        let halve = Change::Scale(knob, 0.5);
        *[
            set,
            set,
            set,
            halve,
            walls,
            Change::set(table::ENDS, *[Ends::Walls, Ends::Periodic, Ends::Open].choose(&mut self.random).unwrap()),
            Change::set(table::BOX_SIZE, [self.random.random_range(0.5..3.0), 1.0]),
            *table::of_a_run()
                .filter(|row| row.allowed == table::Allowed::OnOrOff)
                .map(Change::Next)
                .collect::<Vec<_>>()
                .choose(&mut self.random)
                .unwrap(),
            Change::Next(table::SCHEME),
            Change::Next(table::SCHEME),
            Change::Next(table::METHOD),
            Change::Next(table::ORDER),
            Change::set(table::TOLERANCE, Some(1e-3).filter(|_| self.random.random())),
            Change::UsualPenalties,
        ]
        .choose(&mut self.random)
        .unwrap()
    }

    fn command(&mut self, it: &Experiment) -> Command {
        let kinds: [fn(u32) -> BodyId; 4] = [
            BodyId::Membrane,
            [BodyId::Fibre, BodyId::Membrane][usize::from(self.scenes[0].bodies.fibres().is_empty())],
            BodyId::Obstacle,
            BodyId::Probe,
        ];
        let item = kinds.choose(&mut self.random).unwrap()(self.random.random_range(0..3));
        let time = it.span().end() * self.random.random_range(-0.1..1.2);
        match self.random.random_range(0..80) {
            0 => Command::PlayOrPause,
            1 => Command::Play(false),
            2 => Command::PlayUntil(1.5 * time),
            3 => Command::Step,
            4 => Command::StepBack,
            5 | 6 => Command::Seek(time),
            7 => Command::ChooseRun(self.random.random_range(0..2)),
            8 => Command::Select(Some(item).filter(|_| self.random.random())),
            9 => Command::View(Box::new(View { speed: self.random.random_range(0.0..18.0), ..it.view().clone() })),
            10..=13 => Command::Change(self.change()),
            14 => Command::Add { specs: vec![circle(self.point(), 0.08)], replacing: self.random.random() },
            15 => Command::Move(item, 0.2 * self.point().add_scalar(-0.5)),
            16 => Command::Remove(item),
            17 => Command::Reset,
            18 => Command::Recover,
            19 => Command::Compare(self.change()),
            20 => Command::Join,
            21 => Command::Return(it.branches().choose(&mut self.random).map_or(0, Branch::end)),
            22 => Command::Open(self.scenes.choose(&mut self.random).unwrap().clone()),
            23 if self.random.random() => Command::StartLesson(self.lesson.clone()),
            23 => Command::CloseLesson,
            24 => Command::TurnPage(self.random.random_range(-1..=1i8).into()),
            25 | 26 => Command::Drag(table::KAPPA, self.setting().1),
            27 => Command::Touch(Touch::Stir { at: self.point(), velocity: 0.3 * self.point() }),
            28 => Command::Touch(Touch::Pull {
                body: [BodyId::Membrane, BodyId::Fibre][self.random.random_range(0..2)](self.random.random_range(0..3)),
                s: 0.3,
                target: self.point(),
            }),
            29 => Command::Release,
            30..=32 => Command::Undo,
            33 | 34 => Command::Redo,
            35 if self.random.random_range(0..10) == 0 => Command::Restore(Box::new(it.work())),
            40 => Command::AddObstacles(vec![circle(self.point(), 0.1)]),
            41 => Command::AddProbe(self.point()),
            42 if !self.scenes[0].bodies.fibres().is_empty() => {
                let mut spec = FibreSpec::through(&[self.point(), self.point()]);
                spec.material.set(table::FIBRE_START, Hold::Clamped.into());
                Command::AddFibres(vec![spec])
            }
            43..=45 if !self.scenes[0].bodies.fibres().is_empty() => {
                Command::ChangeHold(BodyId::Fibre(self.random.random_range(0..2)), self.random.random_range(0..2))
            }
            36..=39 => Command::Play(true),
            _ => Command::Tick(self.random.random_range(0.0..0.6)),
        }
    }
}

/// All that the user can see, with the snapshots by address.
fn visible(it: &Experiment) -> (State, View, Vec<*const Snapshot>) {
    (it.history().present.clone(), it.view().clone(), it.runs().map(|run| Arc::as_ptr(it.shown(run))).collect())
}

fn everything(it: &Experiment) -> impl PartialEq + std::fmt::Debug + use<> {
    let past: Vec<_> =
        it.past.moments().iter().map(|moment| (moment.id, moment.parent, moment.state.is_some())).collect();
    (it.history().clone(), past, it.clock, it.gesture)
}

fn sliders(it: &Experiment) -> Vec<Option<table::Value>> {
    table::of_a_run().map(|knob| it.setting(knob)).collect()
}

/// Steps change no setting, except that a body which leaves by an open end takes its material along.
fn settings_after_steps(before: &Snapshot, after: &Snapshot) -> Settings {
    let stays = |body: BodyId| after.departures.iter().all(|left| left.body != body);
    let mut settings = before.settings();
    settings.bodies.retain(|&(body, _)| stays(body));
    settings
}

/// Each membrane's and obstacle's starting shape, without the number and the material that the run may restate.
fn starts(state: &Snapshot) -> BTreeMap<BodyId, BodySpec> {
    let start = &state.start;
    let ids = start
        .ids(Table::Membrane)
        .into_iter()
        .map(BodyId::Membrane)
        .chain(start.ids(Table::Obstacle).into_iter().map(BodyId::Obstacle));
    let bare = |spec: &BodySpec| BodySpec { number: None, material: Default::default(), ..spec.clone() };
    ids.zip(start.membranes.iter().chain(&start.obstacles).map(bare)).collect()
}

/// An edit changes the start of the body that it names, and a drawing removes those under it. No id comes back.
fn assert_other_starts_are_kept(command: &Command, before: &Snapshot, after: &Snapshot, context: &str) {
    let (old, new) = (starts(before), starts(after));
    for (body, spec) in &old {
        let may_change = match command {
            Command::Move(named, _) | Command::Remove(named) => named == body,
            Command::Add { replacing, .. } => {
                *replacing && after.bodies.place_of(*body).is_none() && !new.contains_key(body)
            }
            // An obstacle that has been dragged across the seam loses its laps when the box changes.
            _ => before.parameters.domain != after.parameters.domain && matches!(body, BodyId::Obstacle(_)),
        };
        assert!(may_change || new.get(body) == Some(spec), "{body}, {context}");
    }
    for (table, id) in new.keys().filter(|body| !old.contains_key(body)).map(|body| body.table_and_id()) {
        assert!(id >= before.next_ids[table as usize], "{context}");
    }
}

/// Saving as a checkpoint or as a scene, opening that, and Reset, must give what Reset alone gives.
fn assert_saving_keeps_the_start(state: &Snapshot, context: &str) {
    let (reset, _) = state.reset().expect(context);
    let from_checkpoint = checkpoint::decode(checkpoint::encode(state).unwrap().as_bytes()).expect(context);
    let from_scene = Snapshot::new(&Scene::from_toml(&state.start_scene().to_toml().unwrap()).expect(context)).unwrap();
    for opened in [from_checkpoint, from_scene] {
        let again = opened.reset().expect(context).0;
        assert!(
            (&again.bodies.membranes(), &again.bodies.obstacles(), &again.bodies.probes())
                == (&reset.bodies.membranes(), &reset.bodies.obstacles(), &reset.bodies.probes()),
            "{context}"
        );
        assert_eq!((again.parameters, &again.bodies.fibres()), (reset.parameters, &reset.bodies.fibres()), "{context}");
    }
}

/// Returns how often each thing happened, so that the caller can see that the commands bit.
fn send_random(seed: u64, count: usize) -> BTreeMap<&'static str, usize> {
    let mut dice = Dice::new(seed);
    let unit = dice.scenes[0].bytes();
    let budget = Budget { timeline_bytes: 12 * unit, anchor_bytes: 90 * unit, moments: 40, branches: 5, undos: 40 };
    let (mut it, tempers) = with_tempers(Snapshot::clone(&dice.scenes[0]), budget);
    let mut tally = BTreeMap::new();
    for index in 0..count {
        if dice.random.random_range(0..6) == 0 {
            let temper = [Temper::Prompt, Temper::Prompt, Temper::Prompt, Temper::Hoarding, Temper::Silent];
            *tempers.choose(&mut dice.random).unwrap().lock().unwrap() = *temper.choose(&mut dice.random).unwrap();
        }
        let command = dice.command(&it);
        let context = format!("seed {seed}, command {index}: {:.200}", format!("{command:?}"));
        let (all_before, seen_before, sliders_before) = (everything(&it), visible(&it), sliders(&it));
        let (undos_before, gesture_before) = (it.history().undos.clone(), it.gesture);
        let before: Vec<Arc<Snapshot>> = it.runs().map(|run| it.shown(run).clone()).collect();

        let outcome = it.apply(command.clone());
        assert_eq!(it.check(), Ok(()), "{context}");
        use Command::{Add, AddObstacles, AddProbe, Change, Drag, Move, Remove, Reset, Tick};
        if outcome.is_ok()
            && matches!(
                command,
                Add { .. }
                    | AddObstacles(_)
                    | Command::AddFibres(_)
                    | Command::ChangeHold(..)
                    | AddProbe(_)
                    | Move(..)
                    | Remove(_)
                    | Change(_)
                    | Drag(..)
                    | Reset
                    | Tick(_)
            )
        {
            it.runs().for_each(|run| assert_other_starts_are_kept(&command, &before[run], it.shown(run), &context));
            if !matches!(command, Tick(_)) || index % 10 == 0 {
                assert_saving_keeps_the_start(it.shown(0), &context);
                *tally.entry("saved and reset").or_default() += 1;
            }
        }
        let happening = match command {
            _ if outcome.is_err() => {
                assert_eq!(everything(&it), all_before, "{context}");
                "refusals"
            }
            Command::Tick(_) => {
                // The settings of each new state are those that its step was taken with.
                for run in it.runs() {
                    let expected = settings_after_steps(&before[run], it.shown(run));
                    assert_eq!(it.shown(run).settings(), expected, "{context}");
                }
                if it.shown(it.chosen()).departures == before[it.chosen()].departures {
                    assert_eq!(sliders(&it), sliders_before, "{context}");
                }
                if it.runs().any(|run| it.shown(run).step > before[run].step) { "steps" } else { "idle ticks" }
            }
            Command::Restore(_) => "restorations",
            Command::Undo | Command::Redo => "undos and redos",
            Command::Drag(..) | Command::Touch(_) if gesture_before.is_some() => "drags",
            _ if it.history().undos.last() != undos_before.last() && it.gesture.is_none() => {
                let seen_after = visible(&it);
                it.apply(Command::Undo).unwrap();
                assert_eq!(visible(&it), seen_before, "{context}");
                it.apply(Command::Redo).unwrap();
                assert_eq!(visible(&it), seen_after, "{context}");
                "actions undone and redone"
            }
            Command::Drag(..) | Command::Touch(_) => {
                assert_eq!(it.history().undos.last().map(|entry| &entry.state), Some(&seen_before.0), "{context}");
                "drags"
            }
            _ => {
                // Whatever leaves nothing to undo has only moved along the timeline.
                let tips = |state: &State| state.runs.iter().map(|run| run.tip).collect::<Vec<_>>();
                assert_eq!(tips(&it.history().present), tips(&seen_before.0), "{context}");
                "looks"
            }
        };
        *tally.entry(happening).or_default() += 1;
        *tally.entry("with branches").or_default() += usize::from(!it.branches().is_empty());
        *tally.entry("with an ending").or_default() += usize::from(it.moment(0).ending.is_some());
    }
    tally
}

#[test]
fn random_commands_keep_every_rule() {
    let tally = send_random(1, 5000);
    for happening in [
        "refusals",
        "steps",
        "actions undone and redone",
        "drags",
        "with branches",
        "with an ending",
        "saved and reset",
    ] {
        assert!(tally[happening] > 20, "{tally:?}");
    }
}

#[test]
#[ignore = "takes minutes"]
fn a_hundred_thousand_random_commands_keep_every_rule() {
    for seed in 100..120 {
        println!("seed {seed}: {:?}", send_random(seed, 5000));
    }
}

#[test]
fn nor_do_random_commands_among_fibres() {
    for seed in FIRST_SEED_WITH_FIBRES..FIRST_SEED_WITH_FIBRES + 12 {
        assert!(send_random(seed, 1000)["saved and reset"] > 50);
    }
}
