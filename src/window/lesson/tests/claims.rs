//! Each lesson is run as its pages set it up, and what each page says is measured.

use super::*;
use crate::window::plots::Gauge;

fn scheme_share(state: &Snapshot) -> f64 {
    state.scheme_loss() / (state.scheme_loss() + state.totals.viscous_loss)
}

/// The times at which the width and the height change places.
fn swings(run: &(RunTrace, Status)) -> Vec<f64> {
    let is_wide = |state: &Snapshot| half_extents(state).x > half_extents(state).y;
    run.0.windows(2).filter(|pair| is_wide(&pair[0]) != is_wide(&pair[1])).map(|pair| pair[1].time).collect()
}

/// A gauge's value where each run of a page ends.
fn read(runs: &[(RunTrace, Status)], gauge: Gauge) -> [f64; 2] {
    assert!(runs.iter().all(|run| run.1 == Status::Completed));
    [0, runs.len() - 1].map(|run| gauge.read(end(&runs[run]), &[], 0).unwrap())
}

#[test]
fn why_the_pressure_jumps() {
    let resting = end(&play("pressure-jump", 1, 0.0)[0]).clone();
    assert!(resting.diagnostics.max_speed < 1e-10 && resting.diagnostics.pressure_jumps[0].round() == 63.0);
    assert_relative(
        end(&play("pressure-jump", 2, 0.0)[1]).diagnostics.pressure_jumps[0],
        2.0 * resting.diagnostics.pressure_jumps[0],
        1e-10,
    );

    let flow = end(&play("pressure-jump", 3, 0.0)[0]).flow.clone();
    let (tip, flank) = (flow.sample(Point::new(0.79, 0.5)), flow.sample(Point::new(0.5, 0.68)));
    assert!(tip.pressure > flank.pressure && tip.velocity.x < 0.0 && flank.velocity.y > 0.0);

    let flow = end(&play("pressure-jump", 4, 0.0)[0]).flow.clone();
    let crossing = flow.cut.crossings.iter().rfind(|crossing| crossing.cell % 32 == 17).unwrap();
    let [outside, inside] = crossing.parts.map(|part| flow.sample_part(part, crossing.pieces[0].local_at(0.5)));
    assert!(
        (outside.velocity - inside.velocity).norm() < 0.01 * inside.velocity.norm()
            && outside.vorticity * inside.vorticity < 0.0
    );
}

#[test]
fn ringing_or_creeping() {
    let both = play("ringing", 2, 0.0);
    assert!(swings(&both[0]).len() >= 3 && swings(&both[1]).is_empty());
    let fastest =
        both[0].0.iter().max_by(|a, b| a.diagnostics.kinetic_energy.total_cmp(&b.diagnostics.kinetic_energy)).unwrap();
    assert_near(half_extents(fastest).x, half_extents(fastest).y, 0.05);

    let half_periods: Vec<f64> = play("ringing", 3, 0.0).iter().map(swings).map(|times| times[1] - times[0]).collect();
    assert_relative(half_periods[0] / half_periods[1], 2.0, 0.1);
    let budget = end(&play("ringing", 4, 0.0)[0]).clone();
    assert!((0.0..0.05).contains(&scheme_share(&budget)), "{}", scheme_share(&budget));
    let mut first_order = Snapshot::new(&budget.start).unwrap();
    first_order.parameters.solver.order = Order::First;
    assert_near(scheme_share(end(&trace(Simulation::resume(first_order.into()), budget.time))), 1.0 / 3.0, 0.05);
}

#[test]
fn why_explicit_blows_up() {
    let alone = &play("blow-up", 1, 1.0)[0];
    assert!(alone.1 == Status::BlewUp && end(alone).scheme_loss() < 0.0);
    let around_the_limit = play("blow-up", 2, 0.0);
    assert_eq!((around_the_limit[0].1, around_the_limit[1].1), (Status::Completed, Status::BlewUp));
    assert!((0.004..0.01).contains(&explicit_limit(&alone.0[0], 0.01).unwrap()));
    let schemes = play("blow-up", 3, 0.0);
    assert!(schemes.iter().all(|run| end(run).parameters.solver.order == Order::First));
    assert!(
        schemes[0].1 == Status::BlewUp
            && schemes[1].1 == Status::Completed
            && end(&schemes[1]).totals.largest_rise < 0.0
    );

    let mut wrinkled = Snapshot::clone(alone.0.iter().find(|state| state.diagnostics.unexplained_rise > 0.01).unwrap());
    wrinkled.parameters.solver.scheme = crate::scene::Scheme::SemiImplicit;
    let healed = trace(Simulation::resume(wrinkled.into()), 0.5);
    assert_relative(end(&healed).energy(), end(&schemes[1]).energy(), 1e-3);
}

/// How much taller than wide the membrane ever gets.
fn overshoot(run: &(RunTrace, Status)) -> f64 {
    run.0.iter().map(|state| half_extents(state).y - half_extents(state).x).fold(0.0, f64::max)
}

/// This lesson was released with version 1. Its pages state no order, and are about what first-order steps lose.
#[test]
fn a_lesson_of_version_1_still_shows_what_it_says() {
    let lesson = "tests/samples/lesson-v1-accuracy.toml";
    let steps = play(lesson, 1, 0.0);
    assert!(overshoot(&steps[0]) > 3.0 * overshoot(&steps[1]));
    let long = end(&play(lesson, 2, 0.0)[0]).clone();
    assert!(long.scheme_loss() > 3.0 * long.totals.viscous_loss);
    let methods = play(lesson, 3, 0.0);
    assert!(end(&methods[0]).worst_area_drift() < -0.5 && end(&methods[1]).worst_area_drift().abs() < 1e-11);
}

#[test]
fn stable_is_not_accurate() {
    let steps = play("accuracy", 1, 0.0);
    assert!(overshoot(&steps[0]) > 3.0 * overshoot(&steps[1]), "{} {}", overshoot(&steps[0]), overshoot(&steps[1]));
    let long = end(&play("accuracy", 2, 0.0)[0]).clone();
    assert!(long.scheme_loss() > 3.0 * long.totals.viscous_loss);
    let orders = play("accuracy", 3, 0.0);
    assert!(overshoot(&orders[1]) > 1.2 * overshoot(&orders[0]));
    let shares = [0, 1].map(|run| scheme_share(end(&orders[run])));
    assert!(shares[0] > 0.5 && shares[1] < 0.1, "{shares:?}");
    let methods = play("accuracy", 4, 0.0);
    assert!(
        methods[0].1 == Status::Completed
            && end(&methods[0]).worst_area_drift() < -0.5
            && end(&methods[0]).totals.largest_rise < 0.0
    );
    assert!(end(&methods[1]).worst_area_drift().abs() < 1e-11);
}

#[test]
fn cut_cells_and_the_ghost_penalty() {
    let lesson = Lesson::open(Path::new("cut-cells")).unwrap();
    let flow = end(&play("cut-cells", 1, 0.0)[0]).present_flow();
    let smallest_part =
        |cell: usize| flow.cut.parts_in(cell).map(|part| flow.cut.parts[part].area_fraction()).fold(1.0, f64::min);
    let [first, second] =
        [0, 1].map(|page| smallest_part(flow.cut.grid.locate(lesson.pages[page].cell.unwrap().into()).0));
    assert!((0.05..0.5).contains(&first) && second < 0.01);
    assert!(flow.cut.crossings.iter().any(|crossing| (0.01..0.05).contains(&smallest_part(crossing.cell))));

    let state = end(&play("cut-cells", 3, 0.0)[0]).clone();
    let (matrix, mut cells) = (SystemMatrix::of_step_from(&state).unwrap(), [[false; 36]; 2]);
    matrix.for_each_entry(|entry| cells[usize::from(entry.term == Term::Nitsche)][entry.cell] = true);
    let cut = state.present_flow().cut;
    let is_at_a_wall = |cell: usize| cut.grid.neighbours(cell).count() < 4;
    assert!((0..36).all(|cell| cells[0][cell] && cells[1][cell] == (cut.is_cut(cell) || is_at_a_wall(cell))));

    let spikes: Vec<f64> = play("cut-cells", 4, 0.002)
        .iter()
        .map(|run| Field::RelativePressure.range(&Frame::new(end(run).clone(), None)).high)
        .collect();
    assert!(spikes[1] > 5.0 * spikes[0], "{spikes:?}");
}

#[test]
fn how_uneven_tension_moves_a_circle() {
    let swim = &play("uneven-tension", 2, 0.0)[0];
    let (start, last) = (&swim.0[0].bodies.membranes()[0], &end(swim).bodies.membranes()[0]);
    let right_over_left = |membrane: &crate::solver::body::membrane::Membrane| {
        membrane.tension(0) / membrane.tension(membrane.vertices.len() / 2)
    };
    assert!(right_over_left(start) > 10.0 && start.forces().iter().sum::<Point>().norm() < 1e-10);
    assert!(polygon::centroid(&last.vertices).x < 0.45 && (right_over_left(last) - 1.0).abs() < 0.02);
    assert!([0.78, 0.22].iter().all(|&y| swim.0[5].flow.velocity(Point::new(0.5, y)).x > 0.0));
    let shear_gap = |state: &Snapshot| {
        state.tractions(0).iter().map(|t| (t.in_edge_frame(0)[1] - t.in_edge_frame(1)[1]).abs()).fold(0.0, f64::max)
    };
    assert!(shear_gap(end(swim)) < 0.02 * shear_gap(&swim.0[5]));
}

/// The first two pages show presets, whose captions have tests of their own.
#[test]
fn only_the_thick_cell_tumbles() {
    let turns: Vec<Vec<f64>> = play("tank-treading", 3, 1.4).iter().map(|run| presets::tilts(&run.0)).collect();
    assert!(*turns[0].last().unwrap() < -180.0);
    assert!(
        turns[1][500..].iter().all(|tilt| *tilt > 0.0 && (tilt - turns[1][500]).abs() < 3.0),
        "{:?}",
        turns[1].iter().step_by(50).collect::<Vec<_>>()
    );
}

fn along(state: &Snapshot) -> f64 {
    polygon::centroid(&state.bodies.membranes()[0].vertices).x
}

fn stream(state: &Snapshot, x: f64, y: f64) -> f64 {
    state.flow.velocity(Point::new(x, y)).x
}

#[test]
fn cells_in_a_vessel() {
    let bent = &play("vessel", 1, 0.0)[0];
    let (before, last) = (&bent.0[bent.0.len() - 2], end(bent));
    let mean_speed: f64 = (0..100).map(|k| stream(last, along(last) + 1.5, 0.005 + 0.01 * f64::from(k)) / 100.0).sum();
    assert!(!presets::is_a_parachute(&bent.0[0]) && presets::is_a_parachute(last));
    assert!((along(last) - along(before)) / (last.time - before.time) > 1.1 * mean_speed);

    let squeeze = &play("vessel", 2, 0.0)[0].0[30..];
    let probe = |state: &Snapshot| state.probe_readings()[0].0.x;
    let slowest = squeeze.iter().min_by(|a, b| probe(a).total_cmp(&probe(b))).unwrap();
    let last = squeeze.last().unwrap();
    let (rear, front) = polygon::bounds(&slowest.bodies.membranes()[0].vertices);
    assert!(
        rear.x < 1.5 && front.x > 1.5 && probe(slowest) < 0.85 * probe(last) && along(last) > 2.0,
        "{} {} {}",
        along(slowest),
        probe(slowest),
        probe(last)
    );
    assert!(2.0 * half_extents(&squeeze[0]).y > 0.38 && half_extents(slowest).x > 1.2 * half_extents(slowest).y);

    let race = play("vessel", 3, 0.0);
    assert!(
        along(end(&race[0])) > 2.0
            && along(end(&race[1])) < along(end(&race[0])) - 0.1
            && race[1].1 == Status::Completed
    );

    let blood = &play("vessel", 4, 0.0)[0];
    let mut empty = Scene { membranes: Vec::new(), ..Scene::clone(&end(blood).start) };
    empty.solver.dt = 0.1;
    let [with_cells, plasma] = [end(blood), run(&empty, 6).state()].map(|state| stream(state, 0.7, 0.5));
    assert!(plasma.round() == 5.0 && (0.35..0.65).contains(&(with_cells / plasma)), "{with_cells} {plasma}");
    assert!(blood.0.iter().any(|state| !state.repulsions().is_empty()));
}

/// Stokes flow is reversible, so about a cylinder that is far from both ends it is the same fore and aft.
#[test]
fn only_the_flow_without_inertia_is_the_same_fore_and_aft() {
    let lopsidedness = |start: Snapshot| {
        let mut scene = start.start_scene();
        scene.obstacles[0].center = Some([1.2, 0.385]);
        let run = trace(run(&scene, 0), 1.2);
        let mirrored = |k: i32| [-0.11, 0.11].map(|offset| stream(end(&run), 1.2 + offset * f64::from(k), 0.385));
        (1..4).map(mirrored).map(|[ahead, behind]| (behind / ahead - 1.0).abs()).fold(0.0, f64::max)
    };
    let states = Lesson::open(Path::new("inertia")).unwrap().pages[0].states().unwrap();
    let shares: Vec<f64> = states.into_iter().map(lopsidedness).collect();
    assert!(shares[0] < 1e-3 && shares[1] > 0.5, "{shares:?}");
}

#[test]
fn when_inertia_matters() {
    let wakes = play("inertia", 1, 0.0);
    let behind =
        |run: usize| (1..30).map(|k| stream(end(&wakes[run]), 0.435 + 0.01 * f64::from(k), 0.385)).fold(1.0, f64::min);
    assert!(behind(0) > 0.0 && behind(1) < -0.02, "{} {}", behind(0), behind(1));

    let lift = |run: &(RunTrace, Status)| -> Vec<f64> {
        run.0[250..].iter().map(|state| state.diagnostics.wrenches[0].force.y).collect()
    };
    let swing =
        |lift: &[f64]| lift.iter().copied().fold(f64::MIN, f64::max) - lift.iter().copied().fold(f64::MAX, f64::min);
    let streets = play("inertia", 2, 0.0);
    let [steady, shedding] = [0, 1].map(|run| lift(&streets[run]));
    assert!(swing(&steady) < 1e-3 && swing(&shedding) > 0.1, "{} {}", swing(&steady), swing(&shedding));
    assert!(shedding.windows(2).filter(|pair| pair[0] * pair[1] < 0.0).count() >= 4);
    assert_eq!([0, 1].map(|run| crate::solver::state::Reynolds::of(end(&streets[run])).number.round()), [20.0, 100.0]);

    let wing = &play("inertia", 3, 0.0)[0];
    let [above, below] = [0.52, 0.3].map(|y| end(wing).flow.sample(Point::new(0.62, y)));
    let force = end(wing).diagnostics.wrenches[0].force;
    assert!(
        above.velocity.norm() > below.velocity.norm() && above.pressure < below.pressure && force.y > force.x,
        "{force}"
    );
    let behind_the_edge =
        (0..40).map(|k| wing.0[20].flow.sample(Point::new(1.05, 0.2 + 0.005 * f64::from(k))).vorticity);
    assert!(behind_the_edge.fold(0.0, f64::max) > 15.0, "the starting vortex turns counter-clockwise");
}

#[test]
fn why_cut() {
    let ramps = play("why-cut", 1, 0.0);
    let rise = |run: usize, cells: f64| {
        let flow = end(&ramps[run]).present_flow();
        let [inside, outside] =
            [-0.5, 0.5].map(|side| flow.sample(Point::new(0.7495 + side * cells / 16.0, 0.51)).pressure);
        (inside - outside) / (std::f64::consts::TAU * 10.0)
    };
    assert!(rise(0, 1.0) < 0.6 && rise(0, 4.0) > 0.97 && rise(1, 0.05) > 0.99, "{} {}", rise(0, 1.0), rise(0, 4.0));

    let speeds: Vec<f64> = play("why-cut", 2, 0.0).iter().map(|run| end(run).diagnostics.max_speed).collect();
    assert!(speeds[0] > 1e-3 && speeds[1] < 1e-10, "{speeds:?}");

    let leaks = play("why-cut", 3, 0.0);
    let mut uncut = Snapshot::clone(&leaks[0].0[0]);
    uncut.parameters.solver.method = crate::scene::Method::Uncut;
    let uncut = trace(Simulation::new(&uncut.start_scene()).unwrap(), 1.0);
    let drifts = [&leaks[1], &leaks[0], &uncut].map(|run| end(run).worst_area_drift());
    assert!(drifts[0].abs() < 1e-12 && drifts[1] < -0.01 && drifts[2] < drifts[1], "{drifts:?}");

    let costs = play("why-cut", 4, 0.0);
    assert!(costs.iter().all(|run| run.1 == Status::Completed));
    assert!(swings(&costs[0])[0] > 1.1 * swings(&costs[1])[0] && end(&costs[0]).worst_area_drift() < -0.01);
}

/// The claims of the answers that are about other settings than the page's own.
#[test]
fn what_the_answers_say_of_other_settings_holds() {
    let changed = |lesson: &str, page: usize, key: &str, value: f64| {
        let mut page = Lesson::open(Path::new(lesson)).unwrap().pages[page - 1].clone();
        page.settings.set(key, &value.to_string()).unwrap();
        (page.states().unwrap().remove(0), page.until.unwrap())
    };
    let played = |(state, until): (Snapshot, f64)| trace(Simulation::resume(state.into()), until);
    assert!(swings(&played(changed("ringing", 4, "mu", 1.0))).is_empty());
    assert!(!swings(&played(changed("ringing", 4, "mu", 0.3))).is_empty());
    let limits = [6.0, 12.0].map(|kappa| explicit_limit(&changed("blow-up", 2, "kappa", kappa).0, 0.01).unwrap());
    assert_relative(limits[1], 0.5 * limits[0], 0.1);
    let shares = [0.003, 0.005].map(|dt| scheme_share(end(&played(changed("accuracy", 2, "dt", dt)))));
    assert!(shares[0] < 0.5 && shares[1] > 0.5, "{shares:?}");
}

#[test]
fn driven_in_time() {
    let heart = play("driven", 1, 0.0);
    assert!(read(&heart, Gauge::Work)[0] > 0.5 * end(&heart[0]).totals.viscous_loss);

    let bands = play("driven", 2, 0.0);
    let widest = |states: &[std::sync::Arc<Snapshot>]| {
        states.iter().map(|it| Gauge::Deformation.read(it, &[], 0).unwrap()).fold(0.0, f64::max)
    };
    let growth = [0, 1].map(|run| widest(&bands[run].0[350..]) / widest(&bands[run].0[..1]));
    let work = read(&bands, Gauge::Work);
    assert!(growth[0] > 3.0 && growth[1] < 1.0 && work[0] > 5.0 * work[1].abs(), "{growth:?} {work:?}");

    let stirred = play("driven", 3, 0.0);
    let (shifts, halfway) =
        (read(&stirred, Gauge::InkShift), Gauge::InkShift.read(&stirred[0].0[200], &[], 0).unwrap());
    assert!(halfway > 0.2 && shifts[0] < 0.005 && shifts[1] > 0.1, "{halfway} {shifts:?}");
}

#[test]
fn falling_rising_and_swaying() {
    let turns = read(&play("weight", 1, 0.0), Gauge::Angle);
    assert!((-80.0..-35.0).contains(&turns[0]) && turns[1].abs() < 20.0, "{turns:?}");
    // Broadside is a turn of −50 degrees. It swings past that, and back again.
    let start = Lesson::open(Path::new("weight")).unwrap().pages[0].states().unwrap().remove(0);
    let states = trace(Simulation::resume(start.into()), 2.2).0;
    let angles: Vec<f64> = states.iter().map(|it| it.bodies.obstacles()[0].motion.travel.z.to_degrees()).collect();
    assert!(angles.iter().any(|&angle| angle < -65.0) && angles[angles.len() - 1] > -35.0);

    let sway = |run: &(RunTrace, Status)| {
        run.0[600..].iter().map(|it| it.bodies.obstacles()[0].motion.travel.y.abs()).fold(0.0, f64::max)
    };
    let sways: Vec<f64> = play("weight", 2, 0.0).iter().map(sway).collect();
    assert!(sways[0] > 0.04 && sways[0] > 10.0 * sways[1], "{sways:?}");

    let bubbles = play("weight", 3, 0.0);
    let (flatness, speeds) = (read(&bubbles, Gauge::Deformation), read(&bubbles, Gauge::RiseSpeed));
    assert!(flatness[1] < 0.5 * flatness[0] && speeds[1] > speeds[0], "{flatness:?} {speeds:?}");
    assert_relative(read(&bubbles, Gauge::BondNumber)[0], 9.0, 0.01);

    let cell = play("weight", 4, 0.0);
    assert_relative(read(&cell, Gauge::ReynoldsNumber)[0], 1025.0 * (2e-3 / 3.0) * 50e-6 / 1.2e-3, 1e-9);
}
