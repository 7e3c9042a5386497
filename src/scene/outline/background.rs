//! The words by which a user names the background of a mask.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// A colour as the user names it. It stands for the nearest colour that the picture has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub enum Background {
    Black,
    White,
    Transparent,
    /// A grey value or a label, as the file stores it.
    Value(u32),
    Rgb([u8; 3]),
}

impl FromStr for Background {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let hex = text
            .strip_prefix('#')
            .filter(|digits| digits.len() == 6)
            .and_then(|digits| u32::from_str_radix(digits, 16).ok());
        match (text.to_lowercase().as_str(), hex.map(u32::to_be_bytes)) {
            ("black", _) => Ok(Self::Black),
            ("white", _) => Ok(Self::White),
            ("transparent", _) => Ok(Self::Transparent),
            (_, Some([_, red, green, blue])) => Ok(Self::Rgb([red, green, blue])),
            _ => text
                .parse()
                .map(Self::Value)
                .or(Err("a background is black, white, transparent, a grey value, or #rrggbb")),
        }
    }
}

impl fmt::Display for Background {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Value(value) => write!(out, "{value}"),
            Self::Rgb([red, green, blue]) => write!(out, "#{red:02x}{green:02x}{blue:02x}"),
            _ => out.write_str(&format!("{self:?}").to_lowercase()),
        }
    }
}

impl TryFrom<String> for Background {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse()
    }
}

impl From<Background> for String {
    fn from(background: Background) -> Self {
        background.to_string()
    }
}
