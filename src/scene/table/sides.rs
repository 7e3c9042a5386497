//! Some of the four sides of the box, as the value of a parameter.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::geometry::CellSide;

/// Whether each side is among them, in the order of [`CellSide`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Vec<CellSide>", into = "Vec<CellSide>")]
pub struct Sides([bool; 4]);

impl Sides {
    pub const NAMED: [(CellSide, &str); 4] =
        [(CellSide::Left, "left"), (CellSide::Right, "right"), (CellSide::Bottom, "bottom"), (CellSide::Top, "top")];

    pub fn contains(self, side: CellSide) -> bool {
        self.0[side as usize]
    }

    pub fn with(mut self, side: CellSide, is_among_them: bool) -> Self {
        self.0[side as usize] = is_among_them;
        self
    }

    pub fn names(self) -> impl Iterator<Item = &'static str> {
        Self::NAMED.into_iter().filter(move |it| self.contains(it.0)).map(|it| it.1)
    }

    /// Names in lower case, with any signs between them.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let mut words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !["", "none"].contains(word));
        words.try_fold(Self::default(), |sides, word| {
            Some(sides.with(Self::NAMED.iter().find(|it| it.1 == word)?.0, true))
        })
    }
}

impl From<Vec<CellSide>> for Sides {
    fn from(listed: Vec<CellSide>) -> Self {
        listed.into_iter().fold(Self::default(), |sides, side| sides.with(side, true))
    }
}

impl From<Sides> for Vec<CellSide> {
    fn from(sides: Sides) -> Self {
        Sides::NAMED.into_iter().map(|(side, _)| side).filter(|&side| sides.contains(side)).collect()
    }
}

impl fmt::Display for Sides {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<&str> = self.names().collect();
        out.write_str(&if names.is_empty() { "none".to_owned() } else { names.join("+") })
    }
}
