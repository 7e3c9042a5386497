//! The one list of the kinds of body, and the names by which every layer knows a kind and a body.

use std::cmp::Ordering;

use serde::{Deserialize, Serialize};

/// Hands the list to another macro, which makes from it what its own layer needs. The columns are:
///
/// - the solver's type, and the kind's place among a checkpoint's next ids;
/// - its table in a scene file, the list that holds it in a scene and in a checkpoint, and the scene's type;
/// - its [`Form`], and how many a scene may have.
///
/// A scene file has its tables in this order. A new kind goes last and takes the next place, so saved files stay valid.
macro_rules! with_kinds {
    ($make:ident) => {
        $make! {
            Obstacle = 1, "obstacle", obstacles: BodySpec, Solid, 32;
            Probe = 2, "probe", probes: ProbeSpec, Point, 32;
            Membrane = 0, "membrane", membranes: BodySpec, ClosedChain, 32;
            Fibre = 3, "fibre", fibres: FibreSpec, OpenChain, 64;
        }
    };
}
pub(crate) use with_kinds;

/// How a body lies in the box. A run lists its bodies in this order, which is the one that the cut grid numbers them in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Form {
    ClosedChain,
    OpenChain,
    Solid,
    Point,
}

impl Form {
    pub fn is_chain(self) -> bool {
        matches!(self, Self::ClosedChain | Self::OpenChain)
    }
}

macro_rules! names {
    ($($kind:ident = $place:literal, $table:literal, $list:ident: $spec:ident, $form:ident, $most:literal;)+) => {
        /// The kinds of body, each of which has a table in a scene file.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Table {
            $($kind = $place,)+
        }

        impl Table {
            pub const COUNT: usize = [$($place),+].len();

            /// In the order of a run's bodies.
            pub fn all() -> [Self; Self::COUNT] {
                let mut tables = [$(Self::$kind),+];
                tables.sort_by_key(|&table| (table.form(), table));
                tables
            }

            pub fn name(self) -> &'static str {
                match self { $(Self::$kind => $table,)+ }
            }

            pub fn form(self) -> Form {
                match self { $(Self::$kind => Form::$form,)+ }
            }

            /// How many a scene may have.
            pub fn most(self) -> usize {
                match self { $(Self::$kind => $most,)+ }
            }
        }

        /// Names one thing in the box. Users see the id counted from 1. A run never gives the same one twice.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        pub enum BodyId {
            $(#[serde(rename = $table)] $kind(u32),)+
        }

        impl BodyId {
            pub fn new(table: Table, id: u32) -> Self {
                match table { $(Table::$kind => Self::$kind(id),)+ }
            }

            pub fn table_and_id(self) -> (Table, u32) {
                match self { $(Self::$kind(id) => (Table::$kind, id),)+ }
            }
        }
    };
}
with_kinds!(names);

impl BodyId {
    pub fn kind(self) -> Table {
        self.table_and_id().0
    }

    pub fn form(self) -> Form {
        self.kind().form()
    }

    /// As users know it, counted from 1.
    pub fn number(self) -> u64 {
        u64::from(self.table_and_id().1) + 1
    }
}

impl Ord for BodyId {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.form(), self.table_and_id()).cmp(&(other.form(), other.table_and_id()))
    }
}

impl PartialOrd for BodyId {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl std::fmt::Display for BodyId {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{} {}", self.kind().name(), self.number())
    }
}
