//! A scene and a view as an address: `SITE#vVERSION.DATA`, where DATA is JSON, packed by zlib and written in base 64.
//!
//! A browser sends no fragment to the site, so the scene stays between those who hold the link.

use std::io::{self, Read};

use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use flate2::Compression;
use flate2::read::{ZlibDecoder, ZlibEncoder};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::view::View;
use crate::base::input::SceneError;
use crate::scene::Scene;
use crate::scene::file::migration;
use crate::solver::state::Snapshot;

const VERSION: u32 = 1;
/// Every browser takes an address this long.
const MOST_CHARACTERS: usize = 60_000;
const MOST_UNPACKED_BYTES: u64 = 1 << 20;

/// The scene is read as in a checkpoint, so a link can name no file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Link {
    pub scene: Scene,
    pub view: View,
    /// What the user should know about how it was read.
    #[serde(skip)]
    pub notes: Vec<String>,
}

/// The version and the data.
fn fragment_of(text: &str) -> Option<(u32, &str)> {
    let (version, data) = text.rsplit_once("#v")?.1.split_once('.')?;
    Some((version.parse().ok()?, data))
}

fn damaged(cause: impl std::fmt::Display) -> SceneError {
    let cause: String = cause.to_string().chars().filter(|c| !c.is_control()).take(200).collect();
    SceneError::new(format!("this link is damaged, so ask for it again ({cause})"))
}

/// Takes out each null, and each value that is the `usual` one anyway.
fn prune(value: &mut Value, usual: &Value) {
    if let Value::Object(entries) = value {
        entries.retain(|key, entry| !entry.is_null() && *entry != usual[key]);
        entries.iter_mut().for_each(|(key, entry)| prune(entry, &usual[key]));
    } else if let Value::Array(items) = value {
        items.iter_mut().for_each(|item| prune(item, &Value::Null));
    }
}

impl Link {
    /// What Reset would give, with the present settings.
    pub fn new(state: &Snapshot, view: &View) -> Result<Self, SceneError> {
        let view = View { shows_answer: false, folds_controls: false, ..view.clone() };
        Ok(Self { scene: state.reset()?.0.present_scene(), view, notes: Vec::new() })
    }

    /// Whether a text is meant as a link, and not as a file's name or an outline.
    pub fn is_link(text: &str) -> bool {
        let text = text.trim();
        let is_an_address = ["http://", "https://"].iter().any(|start| text.starts_with(start));
        is_an_address
            || (fragment_of(text).is_some() && text.split('#').next().is_some_and(|site| !site.contains(['<', '{'])))
    }

    /// The same with each point moved to the nearest ten-thousandth of the box or finer, which makes a far shorter link.
    /// `None` if the scene would then be refused.
    pub fn rounded(&self) -> Option<Self> {
        let (mut link, digits) = (self.clone(), 4 - self.scene.domain.size[1].log10().floor() as i32);
        let Scene { membranes, obstacles, fibres, ink, .. } = &mut link.scene;
        let of_shapes =
            membranes.iter_mut().chain(obstacles).flat_map(|spec| spec.points.iter_mut().chain(&mut spec.anchors));
        let lists = of_shapes
            .chain(fibres.iter_mut().map(|spec| &mut spec.points))
            .chain(ink.iter_mut().map(|spec| &mut spec.points));
        for value in lists.flatten().flatten() {
            *value = (*value * 10f64.powi(digits)).round() / 10f64.powi(digits);
        }
        link.scene.polygons().is_ok().then_some(link)
    }

    /// Settings that have their defaults are left out, which makes a QR code far coarser.
    fn to_json(&self) -> serde_json::Result<Vec<u8>> {
        let (mut link, mut usual) = (serde_json::to_value(self)?, serde_json::to_value(Scene::default())?);
        usual["version"].take();
        prune(&mut link["scene"], &usual);
        prune(&mut link["view"], &Value::Null);
        serde_json::to_vec(&link)
    }

    /// Any query or fragment of the `site` is dropped, and an address with no scheme gets https.
    pub fn address(&self, site: &str) -> Result<String, SceneError> {
        let failed = |error: io::Error| SceneError::new(error.to_string());
        let (json, mut packed) = (self.to_json().map_err(|error| failed(error.into()))?, Vec::new());
        ZlibEncoder::new(&json[..], Compression::best()).read_to_end(&mut packed).map_err(failed)?;
        let data = BASE64_URL_SAFE_NO_PAD.encode(packed);
        if data.len() > MOST_CHARACTERS || json.len() as u64 > MOST_UNPACKED_BYTES {
            return Err(SceneError::new("this scene has too many points for a link, so save it as a file"));
        }
        let site = site.trim().split(['#', '?']).next().unwrap_or_default();
        let scheme = if site.is_empty() || site.contains("://") { "" } else { "https://" };
        Ok(format!("{scheme}{site}#v{VERSION}.{data}"))
    }

    /// Line breaks that a mail program has put into the link are ignored, and so is punctuation after it.
    pub fn read(address: &str) -> Result<Self, SceneError> {
        let (version, data) = fragment_of(address).ok_or_else(|| damaged("it has no scene after a #"))?;
        let mut data = data.trim_end_matches(|c: char| c.is_whitespace() || ".,)>\"'".contains(c)).to_owned();
        data.retain(|c| !c.is_whitespace());
        let too_large = || SceneError::new("this link is too large to open, so ask for the scene as a file");
        if version > VERSION {
            let problem =
                format!("this link has version {version}, from a newer membrane-lab; this one reads up to {VERSION}");
            return Err(SceneError::new(problem));
        } else if data.len() > MOST_CHARACTERS {
            return Err(too_large());
        }
        let cut_short = || damaged("it was cut short or changed");
        let (packed, mut json) = (BASE64_URL_SAFE_NO_PAD.decode(data).map_err(|_| cut_short())?, Vec::new());
        ZlibDecoder::new(&packed[..]).take(MOST_UNPACKED_BYTES + 1).read_to_end(&mut json).map_err(|_| cut_short())?;
        if json.len() as u64 > MOST_UNPACKED_BYTES {
            return Err(too_large());
        }
        let json: Value =
            serde_json::from_slice(&json).map_err(|error| if error.is_eof() { cut_short() } else { damaged(error) })?;
        let mut link = Self::deserialize(&json).map_err(damaged)?;
        link.scene.polygons().map_err(damaged)?;
        if let Value::Object(solver) = &json["scene"]["solver"] {
            let dropped: Vec<&str> = solver.keys().filter_map(|key| migration::retired_key(key)).collect();
            link.notes.extend(migration::note_on_dropping(&dropped));
        }
        if link.view.is_valid() { Ok(link) } else { Err(damaged("its view is not valid")) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::picture::Field;
    use crate::solver::tests::{run, scene};

    fn link_of(scene: &Scene) -> Link {
        let view = View { field: Field::Vorticity, speed: 2.0, ..View::default() };
        Link::new(run(scene, 0).state(), &view).unwrap()
    }

    fn packed(json: &[u8]) -> String {
        let mut packed = Vec::new();
        ZlibEncoder::new(json, Compression::best()).read_to_end(&mut packed).unwrap();
        format!("#v1.{}", BASE64_URL_SAFE_NO_PAD.encode(packed))
    }

    #[test]
    fn every_preset_comes_back_exactly_even_from_a_mail() {
        for name in Scene::presets() {
            let preset = Scene::preset(name).unwrap();
            let address = link_of(&preset).address("example.org/lab/?scene=heart#old").unwrap();
            assert!(address.starts_with("https://example.org/lab/#v1.") && Link::is_link(&address));
            let read = Link::read(&format!("<{}\r\n {}>.", &address[..70], &address[70..])).unwrap();
            assert_eq!(read, link_of(&preset));
            assert_eq!(run(&read.scene, 0).state().bodies.shapes(), run(&preset, 0).state().bodies.shapes(), "{name}");
        }
        assert!(!Link::is_link("heart.toml") && !Link::is_link("<svg><use href='#v1.a'/></svg>"));
    }

    #[test]
    fn the_sample_of_version_1_opens_whole() {
        let Link { scene, view, .. } = Link::read(include_str!("../../tests/samples/link-v1.txt")).unwrap();
        assert_eq!((scene.title(), scene.fibres.len(), view.field), ("Valve", 2, Field::Vorticity));
        assert_eq!((scene.walls.rate_formula.unwrap().to_string().as_str(), scene.fluid.mu), ("12*sin(pi*t/2)", 0.5));
    }

    #[test]
    fn a_retired_key_is_dropped_with_a_note_up_to_version_3_and_refused_after_it() {
        let read = |version: u32| {
            let scene = serde_json::json!({"version": version, "solver": {"grid": 9, "ghost_faces": "all"}});
            Link::read(&packed(serde_json::json!({"scene": scene, "view": View::default()}).to_string().as_bytes()))
        };
        let link = read(3).unwrap();
        assert!(link.scene.solver.grid == 9 && link.notes[0].contains("retired `solver.ghost_faces`"));
        assert!(read(4).unwrap_err().to_string().contains("`solver.ghost_faces` is retired"));
    }

    #[test]
    fn a_link_that_is_cut_short_or_changed_is_refused_or_still_the_same() {
        let link = link_of(&Scene::preset("flag").unwrap());
        let address = link.address("").unwrap();
        for at in 4..address.len() {
            for wrong in [address[..at].to_owned(), format!("{}A{}", &address[..at], &address[at + 1..])] {
                assert!(
                    Link::read(&wrong).map_or_else(|error| error.to_string().contains("damaged"), |read| read == link)
                );
            }
        }
    }

    #[test]
    fn a_link_that_cannot_be_opened_says_why_and_reads_no_file() {
        let with_a_file =
            br#"{"scene":{"membrane":[{"shape":"polygon","file":"docs/images/mask.png","scale":0.002}]},"view":{}}"#;
        for (address, reason) in [
            ("https://example.org/".to_owned(), "no scene"),
            ("#v2.abc".to_owned(), "newer"),
            (format!("#v1.{}", "A".repeat(70_000)), "too large"),
            (packed(&vec![b' '; 20 << 20]), "too large"),
            (packed(br#"{"scene":{"solver":{"grid":100000}},"view":{}}"#), "grid"),
            (packed(br#"{"scene":{},"view":{"speed":0}}"#), "view"),
            (packed(with_a_file), "points"),
        ] {
            let error = Link::read(&address).unwrap_err().to_string();
            assert!(error.contains(reason), "{error}");
        }
    }

    #[test]
    fn rounding_a_drawn_shape_hardly_moves_it_and_halves_its_link() {
        let point = |k: u32| f64::from(k) * std::f64::consts::TAU / 131.0;
        let points: Vec<[f64; 2]> =
            (0..131).map(point).map(|a| [0.5 + 0.3 * a.cos() + 0.02 * a.sin(), 0.5 + 0.2 * a.sin()]).collect();
        let exact = link_of(&scene(&format!("[[membrane]]\nshape = 'polygon'\npoints = {points:?}")));
        let rounded = exact.rounded().unwrap();
        assert!(2 * rounded.address("").unwrap().len() < exact.address("").unwrap().len());
        let moved = rounded.scene.membranes[0].points.iter().flatten().flatten().zip(points.iter().flatten());
        assert!(moved.into_iter().all(|(after, before)| (after - before).abs() <= 5e-5));
    }
}
