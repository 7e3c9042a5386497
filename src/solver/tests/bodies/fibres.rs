//! Fibres, against reference values and exact results.

use std::f64::consts::PI;

use crate::geometry::polyline;
use crate::scene::{FibreSpec, Scene};
use crate::solver::state::{Edit, Snapshot};
use crate::solver::step::Status;
use crate::solver::tests::*;

fn with_fibre(settings: &str, fibre: &str) -> Scene {
    scene(&format!("{settings}\n[[fibre]]\n{fibre}"))
}

fn tip(state: &Snapshot) -> Point {
    *state.bodies.fibres()[0].vertices.last().unwrap()
}

fn plucked(settings: &str) -> Scene {
    let points: Vec<[f64; 2]> =
        (0..=64).map(|k| f64::from(k) / 64.0).map(|s| [0.2 + 0.6 * s, 0.5 + 0.1 * (PI * s).sin()]).collect();
    with_fibre(
        settings,
        &format!("points = {points:?}\nspacing = 'given'\nstart = 'pinned'\nend = 'pinned'\nrest_length = 0"),
    )
}

/// The true height is from NGSolve on a fitted mesh. Peskin's kernel makes the string some cells thick, and so slower.
#[test]
fn a_plucked_string_relaxes_as_the_true_one_does() {
    for (solver, tolerance) in [
        ("dt = 0.005", 0.02),
        ("dt = 0.002, scheme = 'explicit'", 0.02),
        ("dt = 0.002, method = 'published'", 0.02),
        ("dt = 0.005, method = 'uncut'", 0.02),
        ("dt = 0.005, method = 'peskin'", 0.05),
        ("dt = 0.002, method = 'peskin', scheme = 'explicit'", 0.05),
    ] {
        let last = trace(run(&plucked(&format!("solver = {{ {solver} }}")), 0), 0.1).0.pop().unwrap();
        let height = last.bodies.fibres()[0].vertices[32].y - 0.5;
        assert!((height / 0.0765 - 1.0).abs() < tolerance && last.time > 0.099, "{solver}: {height}");
    }
}

#[test]
fn only_a_cut_fibre_has_a_sharp_jump_in_pressure() {
    let jump = |method: &str| {
        let simulation = run(&plucked(&format!("solver = {{ dt = 0.001, method = '{method}' }}")), 3);
        let middle = simulation.state().bodies.fibres()[0].vertices[30];
        let [above, below] = [1e-3, -1e-3].map(|by| simulation.sample([middle.x, middle.y + by]).unwrap().pressure);
        below - above
    };
    // The force on a unit length is κ|Xₛₛ|/|Xₛ|.
    assert_relative(jump("conservative"), 10.0 * 0.1 * PI * PI / 0.6, 0.05);
    assert!(jump("peskin").abs() < 3.0);
}

/// The angle that an arc turns through, from its two ends and its middle.
fn turning(arc: &[Point]) -> f64 {
    let [first, middle, last] = [0, arc.len() / 2, arc.len() - 1].map(|j| arc[j]);
    2.0 * polygon::turn(middle - first, last - middle).abs()
}

#[test]
fn a_sail_stops_the_flow_and_rests_as_an_arc() {
    let channel =
        "box = { size = [1.5, 1], ends = 'periodic' }\nwalls.flow = 'poiseuille'\nsolver = { grid = 16, dt = 0.1 }";
    // On a grid line, off one, and across the seam.
    for x in [0.5, 0.537, 1.45] {
        let sail =
            format!("points = [[{x}, 0], [{x}, 1]]\nstart = 'pinned'\nend = 'pinned'\nrest_length = 0\nkappa = 5");
        let simulation = run(&with_fibre(channel, &sail), 300);
        let state = simulation.state();
        assert!(
            state.diagnostics.max_speed < 1e-8 && state.flux().unwrap().abs() < 1e-9,
            "{x}: {}",
            state.diagnostics.max_speed
        );
        assert_relative(turning(&state.bodies.fibres()[0].vertices), state.parameters.body_force() * 1.5 / 5.0, 1e-3);
    }
}

/// Obstacles take the place of the walls. Their faces lie on grid lines, or off them, or the sail leaves from their corners.
#[test]
fn no_fluid_passes_between_an_end_and_the_obstacle_that_it_stands_on() {
    let channel = "box.ends = 'periodic'\nwalls.flow = 'poiseuille'\nsolver = { grid = 16, dt = 0.1 }";
    let block = |low: f64, high: f64| {
        format!("{{ shape = 'polygon', points = [[0.25, {low}], [0.5, {low}], [0.5, {high}], [0.25, {high}]] }}")
    };
    let disc = |y: f64| format!("{{ shape = 'circle', center = [0.5, {y}], radius = 0.25 }}");
    for (obstacles, x, low) in [
        ([block(-0.1, 0.25), block(0.75, 1.1)], 0.375, 0.25),
        ([block(-0.1, 0.25), block(0.75, 1.1)], 0.5, 0.25),
        ([block(-0.1, 0.23), block(0.77, 1.1)], 0.41, 0.23),
        ([disc(0.0), disc(1.0)], 0.5, 0.25),
        ([disc(0.0), disc(1.0)], 0.46, 0.1),
    ] {
        let sail =
            format!("points = [[{x}, {low}], [{x}, {}]]\nstart = 'pinned'\nend = 'pinned'\nrest_length = 0", 1.0 - low);
        let simulation = run(&with_fibre(&format!("{channel}\nobstacle = [{}]", obstacles.join(", ")), &sail), 150);
        let state = simulation.state();
        assert!(state.diagnostics.max_speed < 1e-8, "{x} {low}: {}", state.diagnostics.max_speed);
        assert_relative(turning(&state.bodies.fibres()[0].vertices), state.parameters.body_force() / 10.0, 2e-3);
    }
}

#[test]
fn a_clamped_beam_sags_under_its_weight() {
    let settings = "fluid.gravity = [0, -0.5]\nsolver = { grid = 24, dt = 0.5 }";
    for points in ["[[0, 0.5], [0.6, 0.5]]", "[[0.21, 0.513], [0.81, 0.513]]"] {
        let beam = format!("points = {points}\nstart = 'clamped'\nkappa = 100\nbending = 2\nmass = 0.2");
        let states = trace(run(&with_fibre(settings, &beam), 0), 20.0).0;
        let sag = tip(&states[0]).y - tip(states.last().unwrap()).y;
        assert_relative(sag, 0.2 * 0.5 / (8.0 * 2.0), 0.01);
    }
}

#[test]
fn a_fibre_takes_the_curvature_that_it_prefers() {
    for hold in ["start = 'free'", "start = 'clamped'", "end = 'clamped'"] {
        let fibre = format!("points = [[0.3, 0.4], [0.7, 0.4]]\n{hold}\nkappa = 100\nbending = 1\ncurvature = 3");
        let simulation = run(&with_fibre("solver = { grid = 24, dt = 0.1 }", &fibre), 100);
        let vertices = &simulation.state().bodies.fibres()[0].vertices;
        assert_relative(turning(vertices), 3.0 * 0.4, 0.01);
        assert!(polygon::signed_area(vertices) > 0.0, "it turns to its left");
        if hold == "start = 'clamped'" {
            assert!(
                (tip(simulation.state()) - Point::new(0.3 + 1.2f64.sin() / 3.0, 0.4 + (1.0 - 1.2f64.cos()) / 3.0))
                    .norm()
                    < 2e-3
            );
        }
    }
}

#[test]
fn the_forces_are_minus_the_gradient_of_the_energy() {
    let text = "points = [[0.2, 0.4], [0.3, 0.47], [0.45, 0.44], [0.5, 0.6], [0.7, 0.62]]\nspacing = 'given'\nspans = [1, 2, 1.5, 3]
        start = 'clamped'\nend = 'clamped'\nbending = 0.3\ncurvature = '4*cos(5*s + 1)'";
    let start = run(&with_fibre("", text), 0).state().bodies.fibres()[0].clone();
    let direction = |k: usize| Point::new((1.7 * k as f64).sin(), (2.3 * k as f64).cos());
    let moved = |by: f64| {
        let mut fibre = start.clone();
        fibre.vertices.iter_mut().enumerate().for_each(|(k, vertex)| *vertex += by * direction(k));
        fibre
    };
    let power: f64 = moved(0.01).forces().iter().enumerate().map(|(k, force)| force.dot(&direction(k))).sum();
    assert_relative(power, (moved(0.01 - 1e-7).energy() - moved(0.01 + 1e-7).energy()) / 2e-7, 1e-6);
}

/// In shear, a rod that lies across the stream turns at the rate of shear, and so cot θ grows at that rate.
#[test]
fn the_tangent_stiffness_of_a_taut_fibre_is_the_derivative_of_its_forces() {
    let beam = "points = [[0.2, 0.4], [0.5, 0.6], [0.8, 0.5]]\nstart = 'clamped'\nend = 'clamped'\nrest_length = 0.3\nbending = 0.05";
    let fibre = run(&with_fibre("solver.grid = 8", beam), 0).state().bodies.fibres()[0].clone();
    let shifts: Vec<Point> =
        (0..fibre.vertices.len()).map(|k| Point::new((k as f64).cos(), (2.0 * k as f64).sin())).collect();
    let [ahead, behind] = [1e-6, -1e-6].map(|by| {
        let mut moved = fibre.clone();
        moved.vertices.iter_mut().zip(&shifts).for_each(|(vertex, shift)| *vertex += by * shift);
        moved.forces()
    });
    for (k, change) in fibre.tangent_stiffness(&shifts).into_iter().enumerate() {
        assert!((change - (behind[k] - ahead[k]) / 2e-6).norm() < 1e-6 * change.norm(), "vertex {k}");
    }
}

#[test]
fn a_stiff_rod_turns_in_shear_as_a_line_of_fluid_does() {
    let shear = "box.ends = 'periodic'\nfluid.mu = 100\nwalls = { flow = 'shear', rate = 1 }\nsolver = { grid = 48, dt = 0.02 }";
    let rod = with_fibre(shear, "points = [[0.51, 0.42], [0.51, 0.58]]\nkappa = 1e6\nbending = 100");
    let simulation = run(&rod, 50);
    let along = tip(simulation.state()) - simulation.state().bodies.fibres()[0].vertices[0];
    assert_relative(along.x / along.y, 1.0, 0.02);
    assert_relative(along.norm(), 0.16, 1e-3);
}

const OAR: &str = "points = [[0.6, 0.5], [0.85, 0.5]]\nstart = 'clamped'\nkappa = 2000\nbending = 60\nmass = 0.02";

fn on_a_disc(mounting: &str) -> Scene {
    with_fibre(
        &format!(
            "fluid = {{ mu = 0.2, gravity = [0, -5] }}\nsolver = {{ grid = 20, remesh = false }}\n[[obstacle]]\nshape = 'circle'\nradius = 0.1\n{mounting}"
        ),
        OAR,
    )
}

#[test]
fn an_end_follows_its_obstacle_at_second_order_and_the_budget_closes() {
    for mounting in [
        "turn = '60*(1 - cos(3*t))'\nshift = ['0.05*(cos(3*t) - 1)', 0]",
        "free = true\ndensity_ratio = 1.5\ntether = 5",
    ] {
        let scene = on_a_disc(mounting);
        let simulation = run(&scene, 150);
        let (state, disc) = (simulation.state(), &simulation.state().bodies.obstacles()[0]);
        assert!(
            (state.bodies.fibres()[0].vertices[0] - disc.vertices[0]).norm() < 1e-12
                && disc.motion.travel.z.abs() > 0.1
        );
        let turned =
            polygon::turn(Point::x(), state.bodies.fibres()[0].vertices[1] - state.bodies.fibres()[0].vertices[0]);
        assert_near(turned, disc.motion.travel.z, 0.01);
        // At shorter steps the error in time is under that of 0.002 cells, which comes from the tip passing between cells.
        let order = observed_order(&scene, 0.4, 5, |state| state.polygons().concat());
        assert!(order > 1.6 && gap_in_budget(state).abs() < 0.05, "{mounting}: {order} {}", gap_in_budget(state));
        assert_restarts_exactly(&scene);
    }
}

/// The oar's weight, on its lever, turns the disc until the oar hangs straight down. The spring then carries that weight.
#[test]
fn a_free_obstacle_feels_the_fibre_on_it() {
    let mut scene = on_a_disc("free = true\ntether = 5");
    scene.solver.dt = 0.1;
    let simulation = run(&scene, 400);
    let travel = simulation.state().bodies.obstacles()[0].motion.travel;
    assert_near(travel.z, -PI / 2.0, 0.01);
    assert_relative(travel.y, -0.02 * 5.0 / 5.0, 0.01);
}

/// How far a swimmer with this curvature goes in its third beat.
fn distance_swum(curvature: &str) -> f64 {
    let mut swimmer = Scene::preset("swimmer").unwrap();
    swimmer.assign(&[crate::scene::Assignment::parse("fibre.curvature", curvature).unwrap()]).unwrap();
    let states = trace(run(&swimmer, 0), 3.0).0;
    states[300].bodies.fibres()[0].centroid().x - states[200].bodies.fibres()[0].centroid().x
}

#[test]
fn a_swimmer_goes_against_its_wave_as_the_square_of_a_small_amplitude() {
    let [small, double, reversed] = [(1.0, "+"), (2.0, "+"), (2.0, "-")]
        .map(|(size, sign)| distance_swum(&format!("{size}*sin(2*pi*(1.25*s {sign} t))")));
    assert!(small > 0.0 && reversed < 0.0, "{small} {reversed}");
    assert_near((double / small).log2(), 2.0, 0.1);
    assert_relative(reversed, -double, 0.05);
}

#[test]
fn the_valve_passes_ten_times_as_much_forwards_as_back() {
    let (states, status) = trace(run(&Scene::preset("valve").unwrap(), 0), 8.0);
    let passed = |sign: f64| states[200..].iter().map(|state| (sign * state.flux().unwrap()).max(0.0)).sum::<f64>();
    assert!(status == Status::Completed && passed(1.0) > 10.0 * passed(-1.0), "{} {}", passed(1.0), passed(-1.0));
    assert!(states.iter().any(|state| state.diagnostics.contact_energy > 0.0), "the leaflets meet");
}

#[test]
fn the_cilia_pump() {
    let states = trace(run(&Scene::preset("cilia").unwrap(), 0), 3.0).0;
    // A tip that goes to and fro by half of its length in each beat has a mean speed of 0.4. The fluid gets a good share of that.
    let mean = states[200..].iter().map(|state| state.flux().unwrap()).sum::<f64>() / 100.0;
    assert!(mean > 0.1, "{mean}");
}

#[test]
fn every_preset_with_fibres_restarts_exactly_and_is_saved_whole() {
    for name in ["plucked-string", "flag", "pennant", "valve", "cilia", "swimmer"] {
        let preset = Scene::preset(name).unwrap();
        assert_restarts_exactly(&preset);
        assert_eq!(scene(&preset.to_toml().unwrap()), preset);
        let moved = run(&preset, 10);
        let reopened = run(&scene(&moved.state().present_scene().to_toml().unwrap()), 0);
        for (now, then) in reopened.state().bodies.fibres().iter().zip(&moved.state().bodies.fibres()) {
            assert!(now.vertices == then.vertices && now.material == then.material.at_time(0.0), "{name}");
        }
    }
}

#[test]
fn remeshing_keeps_the_edges_of_a_fibre_that_grows_and_shrinks_near_a_cell() {
    let fibre =
        "points = [[0.44, 0.47], [0.56, 0.53]]\nkappa = 1e3\nbending = 0.01\nrest_length = '0.134 + 0.6*sin(pi*t/2)^2'";
    let (states, status) = trace(run(&with_fibre("solver = { grid = 24, dt = 0.02 }", fibre), 0), 2.0);
    let counts: Vec<usize> = states.iter().map(|state| state.vertex_count()).collect();
    assert!(status == Status::Completed && counts[50] > counts[0] && counts[100] < counts[50], "{counts:?}");
    assert!(states.iter().all(|state| !state.bodies.fibres()[0].has_overstretched_edge(1.7 / 24.0)));
    assert_relative(states[100].bodies.fibres()[0].length(), 0.134, 0.02);
}

#[test]
fn a_fibre_that_curls_up_is_held_off_itself() {
    let fibre = "points = [[0.2, 0.4], [0.8, 0.4]]\nkappa = 500\nbending = 0.5\ncurvature = '(20 + 3*s)*tanh(t)'";
    let (states, status) = trace(run(&with_fibre("solver = { grid = 24, dt = 0.02 }", fibre), 0), 8.0);
    assert!(status == Status::Completed && states.iter().any(|state| state.diagnostics.contact_energy > 0.0));
}

#[test]
fn a_wall_that_slides_past_a_foot_does_not_suck_the_fibre_through_itself() {
    let shear = "box.ends = 'periodic'\nfluid.mu = 10\nwalls = { flow = 'shear', rate = 6 }\nsolver = { grid = 16, dt = 0.005 }";
    let thread = "points = [[0.5, 0], [0.45, 0.3]]\nstart = 'pinned'\nkappa = 500";
    let simulation = run(&with_fibre(shear, thread), 100);
    assert!(simulation.state().diagnostics.contact_energy > 0.0 && simulation.summary().solves < 300);
}

#[test]
fn a_fibre_leaves_by_an_open_end_and_comes_back_on_reset() {
    let channel = "box.ends = 'open'\nwalls.flow = 'poiseuille'\nsolver = { grid = 12, dt = 0.05 }";
    let simulation = run(&with_fibre(channel, "points = [[0.6, 0.4], [0.8, 0.6]]"), 20);
    assert!(simulation.summary().fibres.is_empty() && simulation.summary().notes[0].starts_with("Fibre 1 reached"));
    assert!(simulation.state().has_its_start() && simulation.state().reset().unwrap().0.bodies.fibres().len() == 1);
}

#[test]
fn edits_keep_an_end_on_what_it_stands_on() {
    let mut simulation = run(&on_a_disc(""), 5);
    let by = Point::new(-0.1, 0.05);
    simulation.edit(&moving(BodyId::Obstacle(0), by)).unwrap();
    for state in [simulation.state().as_ref().clone(), simulation.state().reset().unwrap().0] {
        assert!((state.bodies.fibres()[0].vertices[0] - Point::new(0.6, 0.5) - by).norm() < 1e-12);
        assert_eq!(state.bodies.fibres()[0].mounts[0].obstacle(), Some(0));
    }
    simulation.set_parameter("fibre.start", "free").unwrap();
    (0..5).for_each(|_| simulation.step().unwrap());
    assert!(simulation.state().reset().is_ok() && simulation.state().bodies.fibres()[0].mounts[0].footing.is_none());

    simulation.set_parameter("fibre.1.end", "pinned").unwrap();
    let pinned = tip(simulation.state());
    simulation.edit(&Edit::Remove(BodyId::Obstacle(0))).unwrap();
    simulation.edit(&Edit::AddFibre(FibreSpec::through(&[Point::new(0.1, 0.1), Point::new(0.3, 0.2)]).into())).unwrap();
    simulation.set_parameter("grid", 48).unwrap();
    (0..5).for_each(|_| simulation.step().unwrap());
    assert!(tip(simulation.state()) == pinned && simulation.state().has_its_start());
    assert_relative(polyline::length(&simulation.state().bodies.fibres()[1].vertices), 0.05f64.sqrt(), 1e-3);
}

#[test]
fn a_fibre_that_cannot_be_is_refused_with_the_reason() {
    let disc = "[[obstacle]]\nshape = 'circle'\nradius = 0.1";
    for (settings, fibre, reason) in [
        ("", "start = 'pinned'", "fibre 1 needs `points` or a `file`"),
        ("", "points = [[0.5, 0.5], [0.5, 0.5]]", "at least 2 different points"),
        ("", "points = [[0.5, 0.5], [1.5, 0.5]]", "not inside the unit box"),
        ("", "points = [[0.2, 0.2], [0.8, 0.8], [0.8, 0.2], [0.2, 0.8]]", "crosses itself"),
        ("", "points = [[0.2, 0.5], [0.8, 0.5]]\nstart = 'pined'", "did you mean `pinned`?"),
        ("", "points = [[0.2, 0.5], [0.8, 0.5]]\ncurvature = '1/(s - 1)'", "`curvature` is"),
        ("", "points = [[0.2, 0.5], [0.8, 0.5]]\nkappa = 's'", "unknown name `s`"),
        ("", "points = [[0.2, 0.5], [0.8, 0.5]]\ntether = 1", "unknown key `tether`"),
        ("", "points = [[0.2, 0.5], [0.8, 0.5]]\nspacing = 'given'", "at least 3 points"),
        ("[[membrane]]\nshape = 'circle'", "points = [[0.4, 0.5], [0.6, 0.5]]", "nested inside membrane 1"),
        ("[[membrane]]\nshape = 'circle'", "points = [[0.1, 0.5], [0.6, 0.5]]", "overlaps membrane 1"),
        (disc, "points = [[0.5, 0.5], [0.9, 0.5]]", "only a pinned or clamped end may"),
        ("box.ends = 'open'", "points = [[0, 0.5], [0.5, 0.5]]\nstart = 'pinned'", "on an open side"),
    ] {
        let error = Scene::from_toml(&format!("{settings}\n[[fibre]]\n{fibre}")).unwrap_err().to_string();
        assert!(error.contains(reason) && error.starts_with("line"), "{error}");
    }
    let mut failing = run(&with_fibre("", "points = [[0.2, 0.5], [0.8, 0.5]]\ncurvature = 'sqrt(0.025 - t)'"), 2);
    assert_eq!(failing.step().unwrap_err().status(), Status::BadFormula);
}

#[test]
fn the_samples_with_fibres_open_whole_and_go_on() {
    let saved = crate::solver::checkpoint::open("tests/samples/v3-fibres.checkpoint".as_ref()).unwrap();
    let fresh = Snapshot::new(&Scene::open("tests/samples/scene-v3-fibres.toml").unwrap()).unwrap();
    assert!(saved.step == 4 && saved.start == fresh.start);
    let mut resumed = Simulation::resume(saved.into());
    resumed.step().unwrap();
    let (fibres, turn) = (resumed.summary().fibres, (40.0 * resumed.time()).to_radians());
    assert!(
        (Point::from(fibres[0].vertices[0]) - Point::new(turn.cos(), turn.sin()).scale(0.1).add_scalar(0.5)).norm()
            < 1e-12
    );
    assert!(
        fibres[1].number == 3
            && fibres[1].vertices.last() == Some(&[0.2, 0.0])
            && resumed.summary().first_order_steps == 2
    );
}
