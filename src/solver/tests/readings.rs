//! The numbers that are reported of a run mean what the field means by them.

use super::*;
use crate::output::picture::{Plot, Record};
use crate::scene::Scene;

#[test]
fn the_capillary_number_in_shear_and_extension_is_taylors_in_a_box_of_any_height() {
    for height in [1.0, 4.0] {
        // Each has the velocity gradient 3.
        for (ends, flow, rate) in
            [("periodic", "shear", -3.0), ("walls", "extension", 3.0), ("periodic", "lid", 3.0 * height)]
        {
            let text = format!(
                "box = {{ size = [{height}, {height}], ends = '{ends}' }}\nwalls = {{ flow = '{flow}', rate = {rate} }}
                fluid.viscosity = 0.7\n[[membrane]]\nshape = 'circle'\nradius = 0.2\nvertices = 200\nkappa = 0.0\ntension = 5.0"
            );
            let number = run(&scene(&text), 0).summary().membranes[0].capillary_number.unwrap();
            assert_relative(number, 0.7 * 3.0 * 0.2 / 5.0, 1e-3);
        }
    }
}

#[test]
fn a_covered_probe_has_no_pressure() {
    // The disc covers the probe from t = 0.25 to 0.45.
    let text = "solver = { grid = 12, dt = 0.04 }\n[[probe]]\nat = [0.55, 0.5]
        [[obstacle]]\nshape = 'circle'\ncenter = [0.2, 0.5]\nradius = 0.1\nshift = ['t', '0']";
    let (states, _) = trace(run(&scene(text), 0), 0.56);
    for state in &states {
        let is_covered = (0.25..0.45).contains(&state.time);
        let summary = Simulation::resume(state.clone()).summary();
        assert_eq!(summary.probes[0].pressure.is_nan(), is_covered, "{}", state.time);
        assert_eq!(serde_json::to_value(&summary).unwrap()["probes"][0]["pressure"].is_null(), is_covered);
        let [.., mut probes] = crate::output::export::Log::all();
        probes.record(state);
        assert_eq!(probes.rows.ends_with(",\n"), is_covered);
        if is_covered {
            assert_near(summary.probes[0].velocity[0], 1.0, 1e-12);
        }
    }

    // An autosave holds the records as JSON.
    let records: Vec<Record> = states.iter().map(|state| Record::from(&**state)).collect();
    let records: Vec<Record> = serde_json::from_str(&serde_json::to_string(&records).unwrap()).unwrap();
    let chart = Plot::ProbePressure.chart(&[("", &records, &states[0])], 0);
    assert_eq!(chart.stretches(&chart.series[0]).len(), 2);
    assert_eq!([0.2, 0.36].map(|time| chart.points_near(time).count()), [1, 0]);

    #[cfg(feature = "gui")]
    {
        let frame = crate::output::picture::Frame::new(states[8].clone(), None);
        let ends = [Point::new(0.1, 0.5), Point::new(0.9, 0.5)];
        let [along_a_line, _] = crate::window::plots::profile_charts(&[("", &frame)], ends);
        assert_eq!(along_a_line.stretches(&along_a_line.series[0]).len(), 2);
    }
}

#[test]
fn the_energy_rise_of_a_driven_run_is_a_share_of_the_most_that_it_held() {
    let mut cilia = Scene::preset("cilia").unwrap();
    cilia.solver.grid = 12;
    let pulse = scene("walls = { flow = 'lid', rate = 'sin(10*t)' }\nsolver = { grid = 6, dt = 0.03 }");
    for scene in [cilia, pulse] {
        let (states, _) = trace(run(&scene, 0), 10.0 * scene.solver.dt);
        let energies: Vec<f64> = states.iter().map(|state| state.energy()).collect();
        let largest_rise = energies.windows(2).map(|pair| pair[1] - pair[0]).fold(0.0, f64::max);
        let most = energies.iter().copied().fold(0.0, f64::max);
        let reported = Simulation::resume(states[10].clone()).summary().max_energy_rise;
        assert_relative(reported, largest_rise / most, 1e-9);
    }
}

#[test]
fn a_scene_at_rest_with_no_energy_reports_no_rise() {
    let straight = "solver.grid = 8\n[[fibre]]\npoints = [[0.2, 0.3], [0.8, 0.7]]\nbending = 0.01\nrest_length = ";
    let closed = "box.ends = 'periodic'\nwalls.flow = 'poiseuille'\nsolver.grid = 8
        [[obstacle]]\nshape = 'polygon'\npoints = [[0.4, -0.1], [0.6, -0.1], [0.7, 1.1], [0.5, 1.1]]";
    for text in [&format!("{straight}{}", 0.6f64.hypot(0.4)), closed, "solver.grid = 4"] {
        assert_near(run(&scene(text), 5).summary().max_energy_rise, 0.0, 1e-6);
    }
}

#[test]
fn the_energy_rise_of_a_blow_up_is_a_share_of_the_starting_energy() {
    let mut scene = preset("ellipse", Method::Conservative, Scheme::Explicit, (1.0, 10.0, 0.1));
    (scene.solver.grid, scene.solver.remesh) = (12, false);
    let (states, _) = trace(run(&scene, 0), 2.0);
    let largest_rise = states.windows(2).map(|pair| pair[1].energy() - pair[0].energy()).fold(0.0, f64::max);
    let reported = Simulation::resume(states.last().unwrap().clone()).summary().max_energy_rise;
    assert!(largest_rise > 0.0);
    assert_relative(reported, largest_rise / states[0].energy(), 1e-9);
}

/// Poiseuille flow of centre speed U carries ⅔UH.
#[test]
fn the_flux_is_a_result_of_a_channel_and_not_of_a_closed_box() {
    let last_column = |simulation: &Simulation| {
        let mut history = crate::RunHistory::default();
        history.record(simulation);
        history.columns(crate::HistoryTable::Membranes).pop().unwrap()
    };
    let text = "box = { size = [3.0, 2.0], ends = 'open' }\nwalls = { flow = 'poiseuille', rate = 1.5 }\nsolver = { grid = 6, dt = 10.0 }";
    let channel = run(&scene(text), 20);
    let flux = channel.summary().flux.unwrap();
    assert_relative(flux, 2.0, 1e-8);
    assert_eq!(last_column(&channel), ("flux", vec![flux]));

    let closed = run(&scene("walls.flow = 'lid'\nsolver.grid = 6"), 1);
    assert!(
        serde_json::to_value(closed.summary()).unwrap().get("flux").is_none() && last_column(&closed).1[0].is_nan()
    );
}
