//! A picture as a list of colours, with a count of where the pixels of each colour lie.

use std::collections::BTreeMap;

use crate::base::input::{SceneError, limits};

/// Red, green, blue and opacity, each from 0 to the picture's `white`.
pub type Colour = [u32; 4];
pub const CLEAR: Colour = [0; 4];

pub struct Raster {
    pub width: usize,
    pub height: usize,
    /// The largest value that a sample can have.
    pub white: u32,
    /// Whether the file stores white as 0, and darker shades as larger values.
    pub is_zero_white: bool,
    /// Indices into `tallies`, row by row.
    pub pixels: Vec<u16>,
    pub tallies: Vec<Tally>,
}

#[derive(Default)]
pub struct Tally {
    pub colour: Colour,
    pub pixels: usize,
    pub on_border: usize,
    /// Pixels whose four neighbours have the same colour.
    pub inner: usize,
    /// Pixels whose colour is a step on the way from one neighbour's to the opposite neighbour's.
    between: usize,
}

impl Tally {
    /// Whether the colour fills areas, as a label does. The shades of a soft edge only form lines.
    pub fn is_patch(&self) -> bool {
        self.inner > 0 && 20 * self.inner >= self.pixels
    }
}

pub fn not_a_mask() -> SceneError {
    SceneError::new("looks like a photograph, not a mask; threshold or segment it first")
}

pub fn check_size(width: u32, height: u32) -> Result<[usize; 2], SceneError> {
    match u64::from(width) * u64::from(height) {
        0..=limits::PIXELS => Ok([width as usize, height as usize]),
        _ => Err(SceneError::new(format!("has {width} × {height} pixels, past the limit of {}", limits::PIXELS))),
    }
}

/// The largest difference in any channel. A transparent pixel has no colour, so only opacity counts against it.
pub fn distance(a: Colour, b: Colour) -> u32 {
    let first_channel = if a == CLEAR || b == CLEAR { 3 } else { 0 };
    (first_channel..4).map(|k| a[k].abs_diff(b[k])).max().unwrap_or(0)
}

impl Raster {
    /// `sample(x, y, channel)` gives grey or red, green and blue, and then opacity if the `channels` are even.
    pub fn new(
        [width, height]: [usize; 2],
        channels: usize,
        white: u32,
        sample: impl Fn(usize, usize, usize) -> u32,
    ) -> Result<Self, SceneError> {
        let pixels = Vec::with_capacity(width * height);
        let mut raster = Self { width, height, white, is_zero_white: false, pixels, tallies: Vec::new() };
        let mut indices: BTreeMap<Colour, u16> = BTreeMap::new();
        let mut previous = None;
        for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
            let [red, green, blue] =
                if channels < 3 { [sample(x, y, 0); 3] } else { [0, 1, 2].map(|k| sample(x, y, k)) };
            let opacity = if channels.is_multiple_of(2) { sample(x, y, channels - 1) } else { white };
            let colour = if opacity == 0 { CLEAR } else { [red, green, blue, opacity] };
            let next = u16::try_from(raster.tallies.len() + 1).map_err(|_| not_a_mask())? - 1;
            let index = match previous {
                Some((same, index)) if same == colour => index,
                _ => *indices.entry(colour).or_insert(next),
            };
            raster.tallies.extend((index == next).then(|| Tally { colour, ..Tally::default() }));
            raster.pixels.push(index);
            previous = Some((colour, index));
        }
        raster.count();
        Ok(raster)
    }

    /// Turns the stored values into the colours that they are shown in.
    pub fn show_zero_as_white(&mut self) {
        self.is_zero_white = true;
        for index in 0..self.tallies.len() {
            self.tallies[index].colour = self.stored(self.tallies[index].colour);
        }
    }

    /// The values that the file has for a colour. The same turns those values into their colour.
    pub fn stored(&self, colour: Colour) -> Colour {
        let [red, green, blue, opacity] = colour;
        let opposite = |value: u32| self.white.saturating_sub(value);
        if self.is_zero_white { [opposite(red), opposite(green), opposite(blue), opacity] } else { colour }
    }

    /// The index of the commonest colour on the picture's border.
    pub fn border_colour(&self) -> usize {
        (0..self.tallies.len()).max_by_key(|&k| self.tallies[k].on_border).unwrap_or(0)
    }

    pub fn at(&self, x: usize, y: usize) -> usize {
        usize::from(self.pixels[y * self.width + x])
    }

    fn is_on_border(&self, at: usize) -> bool {
        at < self.width || at + self.width >= self.pixels.len() || (at + 1) % self.width <= 1
    }

    pub fn is_inner(&self, at: usize) -> bool {
        !self.is_on_border(at)
            && [at - 1, at + 1, at - self.width, at + self.width]
                .iter()
                .all(|&next| self.pixels[next] == self.pixels[at])
    }

    pub fn count(&mut self) {
        let mut tallies: Vec<Tally> =
            self.tallies.iter().map(|tally| Tally { colour: tally.colour, ..Tally::default() }).collect();
        let colour = |at: usize| self.tallies[usize::from(self.pixels[at])].colour;
        for (at, &index) in self.pixels.iter().enumerate() {
            let tally = &mut tallies[usize::from(index)];
            let is_between = |step: usize| {
                let [before, here, after] = [at - step, at, at + step].map(colour);
                distance(before, here).max(distance(here, after)) < distance(before, after)
            };
            tally.pixels += 1;
            if self.is_on_border(at) {
                tally.on_border += 1;
            } else if self.is_inner(at) {
                tally.inner += 1;
            } else {
                tally.between += usize::from(is_between(1) || is_between(self.width));
            }
        }
        self.tallies = tallies;
    }

    /// How far each colour is from the background's. A colour that no pixel has any more gets 0.
    pub fn contrasts(&self, background: usize) -> Vec<u32> {
        let contrast = |tally: &Tally| distance(tally.colour, self.tallies[background].colour);
        self.tallies.iter().map(|tally| if tally.pixels > 0 { contrast(tally) } else { 0 }).collect()
    }

    /// Whether several shades line the edges of the patches. The labels of specks do not: they lie on one colour.
    pub fn has_soft_edges(&self) -> bool {
        let shades = || self.tallies.iter().filter(|tally| !tally.is_patch() && tally.between > 0);
        let patches = self.tallies.iter().filter(|tally| tally.is_patch());
        let edges: usize = patches.map(|tally| tally.pixels - tally.inner - tally.on_border).sum();
        // Values this close together are numbers given to objects, since nobody could see them as shades.
        let are_numbers = self.contrasts(0).iter().all(|&contrast| contrast <= 32);
        !are_numbers && shades().count() >= 2 && 20 * shades().map(|tally| tally.between).sum::<usize>() >= edges
    }
}
