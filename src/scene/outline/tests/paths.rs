//! Open paths, and the fibres that they become.

use crate::geometry::{Point, polyline};
use crate::scene::Scene;
use crate::scene::outline::OpenPaths;
use crate::solver::state::Snapshot;

const DRAWING: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 200 200">
    <circle cx="150" cy="50" r="20"/><path d="M 20 200 Q 20 120 60 100" fill="none" stroke="black"/>
    <line x1="100" y1="200" x2="100" y2="140" stroke="black"/></svg>"#;

#[test]
fn each_format_gives_its_open_paths_and_no_loop() {
    let ends = |text: &str| {
        let found = OpenPaths::from_bytes(text.as_bytes()).map_err(|error| error.to_string())?;
        Ok::<_, String>(
            found
                .upright(None)
                .iter()
                .map(|path| [path[0], path[path.len() - 1]].map(<[f64; 2]>::from))
                .collect::<Vec<_>>(),
        )
    };
    assert_eq!(ends(DRAWING), Ok(vec![[[20.0, 0.0], [60.0, 100.0]], [[100.0, 0.0], [100.0, 60.0]]]));
    assert_eq!(ends("x,y\n0.1,0.5\n0.3,0.6\n0.9,0.5\n"), Ok(vec![[[0.1, 0.5], [0.9, 0.5]]]));
    assert_eq!(ends("0.1 0.5\n0.9 0.5\n"), Ok(vec![[[0.1, 0.5], [0.9, 0.5]]]));
    assert_eq!(ends(r#"{"type": "LineString", "coordinates": [[1, 2], [3, 5], [4, 5]]}"#).unwrap().len(), 1);
    assert_eq!(ends("0,0\n1,0\n1,1\n0,1\n0,0\n"), Err("holds no open path".to_owned()));
}

#[test]
fn a_scene_takes_its_fibres_from_a_drawing_or_from_springs() {
    let folder = tempfile::tempdir().unwrap();
    let open = |fibre: &str| {
        std::fs::write(folder.path().join("scene.toml"), format!("[[fibre]]\n{fibre}")).unwrap();
        Scene::open(folder.path().join("scene.toml")).and_then(|scene| Snapshot::new(&scene))
    };
    for (name, text) in [
        ("reeds.svg", DRAWING),
        ("beam.vertex", "5\n0.2 0.5\n0.3 0.5\n0.4 0.5\n0.7 0.2\n0.7 0.4\n"),
        ("beam.spring", "3\n1 2 1e3 0.1\n2 3 1e3 0.1\n4 5 1e3 0.2\n"),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let reeds = open("file = 'reeds.svg'\nscale = 0.005\nstart = 'clamped'").unwrap();
    let reeds = reeds.bodies.fibres();
    assert!(reeds.len() == 2 && reeds.iter().all(|reed| reed.mounts[0].footing.is_some()));
    assert!((reeds[1].vertices.last().unwrap() - Point::new(0.5, 0.3)).norm() < 1e-12);
    let beams = open("file = 'beam.vertex'").unwrap();
    let beams = beams.bodies.fibres();
    assert!(beams.len() == 2 && beams.iter().all(|beam| (polyline::length(&beam.vertices) - 0.2).abs() < 1e-12));
    assert_eq!(open("file = 'beam.vertex'\npath = 2").unwrap().bodies.fibres()[0].vertices[0], Point::new(0.7, 0.2));
    assert!(
        open("file = 'beam.vertex'\npath = 3")
            .unwrap_err()
            .to_string()
            .contains("`path` is 3, but must be from 1 to 2")
    );
}
