//! The two themes. Colour maps change evenly in lightness. Line colours are Okabe and Ito's, which colour-blind viewers
//! can tell apart.

use serde::{Deserialize, Serialize};

use super::{Field, Rgba};

/// The colours of a picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Theme {
    #[default]
    /// Light lines on a dark ground.
    Dark,
    /// Dark lines on a light ground.
    Light,
}

pub struct Palette {
    pub background: Rgba,
    pub panel: Rgba,
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub control: Rgba,
    /// The inside of an obstacle.
    pub solid: Rgba,
    pub ink: Rgba,
    pub muted: Rgba,
    pub accent: Rgba,
    pub warning: Rgba,
    pub series: [Rgba; 5],
}

const fn rgb(hex: u32) -> Rgba {
    (hex << 8 | 0xff).to_be_bytes()
}

const DARK: Palette = Palette {
    background: rgb(0x0e1116),
    panel: rgb(0x161b22),
    control: rgb(0x272e39),
    solid: rgb(0x4b5563),
    ink: rgb(0xeef1f5),
    muted: rgb(0x9aa5b4),
    accent: rgb(0x56b4e9),
    warning: rgb(0xff9a3c),
    series: [rgb(0x56b4e9), rgb(0xe69f00), rgb(0x2fc49b), rgb(0xe08fbd), rgb(0xf0e442)],
};

const LIGHT: Palette = Palette {
    background: rgb(0xffffff),
    panel: rgb(0xf3f5f7),
    control: rgb(0xdde2e8),
    solid: rgb(0xaab2bd),
    ink: rgb(0x151a21),
    muted: rgb(0x566170),
    accent: rgb(0x0072b2),
    warning: rgb(0xc24e00),
    series: [rgb(0x0072b2), rgb(0xd55e00), rgb(0x008a64), rgb(0xb0548a), rgb(0x7a6a00)],
};

/// Blue and orange, growing lighter away from a dark middle.
const DARK_DIVERGING: [Rgba; 7] =
    [rgb(0xa5d5fa), rgb(0x4a8fd0), rgb(0x274d7d), rgb(0x171b23), rgb(0x743d1e), rgb(0xcc7430), rgb(0xfdc58a)];

fn blend(stops: &[Rgba], t: f64) -> Rgba {
    let position = t * (stops.len() - 1) as f64;
    let index = (position as usize).min(stops.len() - 2);
    let from = stops[index];
    let to = stops[index + 1];
    let share = position - index as f64;
    std::array::from_fn(|k| (f64::from(from[k]) * (1.0 - share) + f64::from(to[k]) * share).round() as u8)
}

impl Theme {
    pub(crate) fn palette(self) -> &'static Palette {
        match self {
            Self::Dark => &DARK,
            Self::Light => &LIGHT,
        }
    }

    /// The colour of a field at `t`, from 0 to 1 across its range. Each map stops short of the ink's lightness,
    /// so lines stay legible on it.
    pub(crate) fn colour(self, field: Field, t: f64) -> Rgba {
        let (gradient, t) = match (self, field) {
            (_, Field::None) => return self.palette().panel,
            (Self::Dark, Field::Pressure) => (colorous::VIRIDIS, 0.05 + 0.8 * t),
            (Self::Dark, Field::Speed) => (colorous::MAGMA, 0.04 + 0.84 * t),
            (Self::Dark, _) => return blend(&DARK_DIVERGING, t),
            (Self::Light, Field::Pressure) => (colorous::YELLOW_GREEN_BLUE, 0.02 + 0.66 * t),
            (Self::Light, Field::Speed) => (colorous::YELLOW_ORANGE_RED, 0.8 * t),
            (Self::Light, _) => (colorous::RED_BLUE, 0.9 - 0.8 * t),
        };
        let colour = gradient.eval_continuous(t);
        [colour.r, colour.g, colour.b, 255]
    }

    /// The colour of a stretch of membrane at `t`, from the lowest tension to the highest.
    pub(crate) fn tension_colour(t: f64) -> Rgba {
        let colour = colorous::PLASMA.eval_continuous(0.15 + 0.85 * t);
        [colour.r, colour.g, colour.b, 255]
    }
}
