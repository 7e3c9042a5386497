//! Choosing which colour of a picture is its background.

use super::raster::{CLEAR, Colour, Raster, distance};
use crate::base::input::SceneError;
use crate::scene::outline::background::Background;
use crate::scene::outline::findings::{Findings, Omission};

/// The user is offered this many of the commonest colours.
const MOST_OFFERED: usize = 6;
const MARGIN: Omission = Omission("the margin round the plot, with whatever is written in it", "margins");

impl Background {
    fn of(colour: Colour, raster: &Raster) -> Self {
        let [red, green, blue, opacity] = colour;
        let white = raster.white;
        match red {
            _ if opacity == 0 => Self::Transparent,
            _ if red != green || red != blue => {
                Self::Rgb([red, green, blue].map(|value| (value / (white / 255)) as u8))
            }
            0 => Self::Black,
            _ if red == white => Self::White,
            _ => Self::Value(raster.stored(colour)[0]),
        }
    }

    fn colour(self, raster: &Raster) -> Colour {
        let white = raster.white;
        let [red, green, blue] = match self {
            Self::Transparent => return CLEAR,
            Self::Black => [0; 3],
            Self::White => [white; 3],
            Self::Value(value) => return raster.stored([value, value, value, white]),
            Self::Rgb(channels) => channels.map(|value| u32::from(value) * (white / 255)),
        };
        [red, green, blue, white]
    }
}

/// The colour of the corners, if the picture is cropped so tightly that one object covers most of its border.
/// The corners then bend round the object, while objects that sit in the corners bulge into the picture.
fn corners_of_tight_crop(raster: &Raster, object: usize) -> Option<usize> {
    let (width, height) = (raster.width, raster.height);
    let hollow_corner = |(is_right, is_bottom): (bool, bool)| {
        let at = |x: usize, y: usize| {
            raster.at(if is_right { width - 1 - x } else { x }, if is_bottom { height - 1 - y } else { y })
        };
        let across = (0..width).position(|x| at(x, 0) == object).filter(|&length| length > 0)?;
        let down = (0..height).position(|y| at(0, y) == object)?;
        (at(across.div_ceil(2), down.div_ceil(2)) == object).then(|| at(0, 0))
    };
    let corners: Vec<usize> =
        [(false, false), (true, false), (false, true), (true, true)].into_iter().filter_map(hollow_corner).collect();
    let fills_picture =
        2 * raster.tallies[object].pixels > raster.pixels.len() && raster.at(width / 2, height / 2) == object;
    corners.iter().copied().find(|corner| fills_picture && corners.iter().filter(|other| *other == corner).count() >= 2)
}

/// The colour of a saved plot's panel, and its columns and rows. The panel is a rectangle on the `paper` that has
/// other colours within it.
fn plot_panel(raster: &Raster, paper: usize) -> Option<(usize, [[usize; 2]; 2])> {
    let panel = (0..raster.tallies.len()).filter(|&k| k != paper).max_by_key(|&k| raster.tallies[k].pixels)?;
    // Letters and ticks may have the panel's colour too, but they do not cover an eighth of a row or of a column.
    let extent = |lines: usize, length: usize, at: &dyn Fn(usize, usize) -> usize| {
        let mut full = (0..lines).filter(|&line| 8 * (0..length).filter(|&k| at(line, k) == panel).count() > length);
        Some([full.next()?, full.next_back()?])
    };
    let [left, right] = extent(raster.width, raster.height, &|x, y| raster.at(x, y))?;
    let [top, bottom] = extent(raster.height, raster.width, &|y, x| raster.at(x, y))?;
    let mut sides = (left..=right)
        .flat_map(|x| [(x, top), (x, bottom)])
        .chain((top..=bottom).flat_map(|y| [(left, y), (right, y)]));
    // Black cells within black axes make a black rectangle too, but then the paper shows just inside the axes.
    let [near, far] = [top + (bottom - top) / 20, bottom - (bottom - top) / 20];
    let is_lined =
        [near, far].iter().any(|&y| 2 * (left..=right).filter(|&x| raster.at(x, y) == panel).count() > right - left);
    let inside = || (top..=bottom).flat_map(|y| (left..=right).map(move |x| (x, y)));
    let of_panel = inside().filter(|&(x, y)| raster.at(x, y) == panel).count();
    let is_solid = 10 * of_panel >= 9 * raster.tallies[panel].pixels && 10 * of_panel >= raster.pixels.len();
    let is_large = 4 * (right - left) * (bottom - top) >= raster.pixels.len();
    let has_content = inside().any(|(x, y)| raster.at(x, y) != panel && raster.is_inner(y * raster.width + x));
    (is_lined && is_solid && is_large && has_content && sides.all(|(x, y)| raster.at(x, y) != paper))
        .then_some((panel, [[left, right], [top, bottom]]))
}

/// The index of the background's colour. The margin of a saved plot is painted over with it.
pub fn choose(raster: &mut Raster, choice: Option<Background>, findings: &mut Findings) -> Result<usize, SceneError> {
    let (tallies, white) = (&raster.tallies, raster.white);
    let names: Vec<Background> = tallies.iter().map(|tally| Background::of(tally.colour, raster)).collect();
    let mut offered: Vec<usize> = (0..tallies.len()).filter(|&k| tallies[k].inner > 0).collect();
    offered.sort_by_key(|&k| std::cmp::Reverse(tallies[k].pixels));
    offered.truncate(MOST_OFFERED);

    let border = raster.border_colour();
    // With soft edges there may be noise too, so colours much like the border's commonest count with it.
    let noise = if raster.has_soft_edges() { white / 16 } else { 0 };
    let alike = tallies.iter().filter(|tally| distance(tally.colour, tallies[border].colour) <= noise);
    let share = alike.map(|tally| tally.on_border).sum::<usize>() as f64
        / tallies.iter().map(|tally| tally.on_border).sum::<usize>() as f64;
    // Where 0 is shown as white, the light greys are the first few labels.
    let darkest_paper = if raster.is_zero_white { white } else { white - white / 4 };
    let is_light = tallies[border].colour.iter().all(|&value| value >= darkest_paper);
    // In a label image 0 is the background, even if cells crowd the border. In a drawing, black is the ink.
    let is_paper = share >= 0.9 || is_light && share > 0.5 || names[border] == Background::White;
    let zero_colour = if raster.is_zero_white { Background::White } else { Background::Black };
    let zero =
        [Background::Transparent, zero_colour].iter().find_map(|zero| names.iter().position(|name| name == zero));
    let zero = zero.filter(|_| tallies.len() > 2 && !is_paper && !raster.has_soft_edges());
    let plot = (is_light || names[border] == Background::Transparent).then(|| plot_panel(raster, border)).flatten();
    let guess =
        plot.map(|(panel, _)| panel).or(zero).or_else(|| corners_of_tight_crop(raster, border)).unwrap_or(border);

    let nearest = |choice: Background| {
        let away = |k: usize| distance(tallies[k].colour, choice.colour(raster));
        let found =
            (0..tallies.len()).filter(|&k| away(k) <= white / 8).min_by_key(|&k| (tallies[k].inner == 0, away(k)));
        let list = offered.iter().map(|&k| names[k].to_string()).collect::<Vec<_>>().join(", ");
        found.ok_or_else(|| {
            SceneError::new(format!("has no colour near the background `{choice}`; its commonest are {list}"))
        })
    };
    let background = choice.map_or(Ok(guess), nearest)?;
    offered.retain(|&k| k != background);
    findings.outline.backgrounds = [background].iter().chain(&offered).map(|&k| names[k]).collect();
    let rival =
        if background == border { offered.iter().copied().max_by_key(|&k| tallies[k].on_border) } else { Some(border) };
    let is_in_doubt = choice.is_none() && (background != border || share < 0.75);
    let name = names[background];
    if is_in_doubt && let Some(rival) = rival {
        let rival = names[rival];
        findings
            .note(format!("Took {name} for the background, which is in doubt; --background '{rival}' says otherwise."));
    } else {
        findings.note(format!("Took {name} for the background."));
    }

    if let Some((_, [[left, right], [top, bottom]])) = plot.filter(|&(panel, _)| panel == background) {
        for (at, pixel) in raster.pixels.iter_mut().enumerate() {
            if !(left..=right).contains(&(at % raster.width)) || !(top..=bottom).contains(&(at / raster.width)) {
                *pixel = background as u16;
            }
        }
        raster.count();
        findings.outline.margin = Some(names[border]);
        findings.leave_out(1, MARGIN);
    }
    Ok(background)
}
