//! The one list of a run's bodies.

use std::ops::{Deref, DerefMut};

use serde::ser::SerializeMap;
use serde::{Deserialize, Serialize, Serializer};

use super::{BodyId, Elastic, Inside, Kind, Role, Solid};
use crate::base::input::{Form, SceneError, Table, with_kinds};
use crate::geometry::Point;
use crate::scene::Scene;

macro_rules! any_body {
    ($($kind:ident = $place:literal, $table:literal, $list:ident: $spec:ident, $form:ident, $most:literal;)+) => {
        /// It derefs to `dyn Kind`, so every method of `Body` and `Kind` can be called on it.
        #[derive(Clone, Debug, PartialEq)]
        pub enum AnyBody {
            $($kind(super::$kind),)+
        }

        impl Deref for AnyBody {
            type Target = dyn Kind;

            fn deref(&self) -> &Self::Target {
                match self {
                    $(Self::$kind(body) => body,)+
                }
            }
        }

        impl DerefMut for AnyBody {
            fn deref_mut(&mut self) -> &mut Self::Target {
                match self {
                    $(Self::$kind(body) => body,)+
                }
            }
        }

        impl AnyBody {
            /// See [`Kind::from_scene`].
            pub fn new(scene: &Scene, index: usize, id: BodyId, solids: &[Vec<Point>], time: f64) -> Result<Self, SceneError> {
                let body = match id {
                    $(BodyId::$kind(id) => super::$kind::from_scene(scene, index, id, solids, time).map(Self::$kind),)+
                };
                body.map_err(|error| id.blame(error))
            }
        }

        /// A checkpoint holds a list for each kind.
        impl Serialize for Bodies {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let mut lists = serializer.serialize_map(None)?;
                for table in Table::all() {
                    match table { $(Table::$kind => lists.serialize_entry(stringify!($list), &self.$list())?,)+ }
                }
                lists.end()
            }
        }

        #[derive(Default, Deserialize)]
        #[serde(default)]
        struct Saved {
            $($list: Vec<super::$kind>,)+
        }

        impl From<Saved> for Bodies {
            fn from(saved: Saved) -> Self {
                let mut bodies = Vec::new();
                $(bodies.extend(saved.$list.into_iter().map(AnyBody::$kind));)+
                bodies.sort_by_key(|body| (body.id().form(), body.id().kind()));
                Self(bodies)
            }
        }

        impl Bodies {
            $(pub fn $list(&self) -> Vec<&super::$kind> {
                self.iter().filter_map(|body| if let AnyBody::$kind(body) = body { Some(body) } else { None }).collect()
            })+
        }
    };
}
with_kinds!(any_body);

/// The bodies are in the order of their ids: closed chains, open chains, solids, and then those that only watch. The cut
/// grid numbers the chains in that order too, so an elastic body has the same index there.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(from = "Saved")]
pub struct Bodies(Vec<AnyBody>);

impl Deref for Bodies {
    type Target = [AnyBody];

    fn deref(&self) -> &[AnyBody] {
        &self.0
    }
}

impl DerefMut for Bodies {
    fn deref_mut(&mut self) -> &mut [AnyBody] {
        &mut self.0
    }
}

impl Bodies {
    pub fn insert(&mut self, body: AnyBody) {
        let index = self.partition_point(|known| known.id() < body.id());
        self.0.insert(index, body);
    }

    pub fn remove(&mut self, id: BodyId) {
        self.0.retain(|body| body.id() != id);
    }

    pub fn ids(&self) -> Vec<BodyId> {
        self.iter().map(|body| body.id()).collect()
    }

    pub fn index_of(&self, id: BodyId) -> Option<usize> {
        self.iter().position(|body| body.id() == id)
    }

    pub fn find(&self, id: BodyId) -> Option<&AnyBody> {
        self.iter().find(|body| body.id() == id)
    }

    /// A body's place among those of its own kind.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn place_of(&self, id: BodyId) -> Option<usize> {
        self.iter().filter(|body| body.id().kind() == id.kind()).position(|body| body.id() == id)
    }

    pub fn count(&self, kind: Table) -> usize {
        self.iter().filter(|body| body.id().kind() == kind).count()
    }

    pub fn of(&self, form: Form) -> impl Iterator<Item = &AnyBody> {
        self.iter().filter(move |body| body.id().form() == form)
    }

    pub fn any_is(&self, role: Role) -> bool {
        self.iter().any(|body| body.role() == role)
    }

    pub fn elastic(&self) -> impl Iterator<Item = &dyn Elastic> + Clone {
        self.iter().filter_map(|body| body.elastic())
    }

    pub fn elastic_mut(&mut self) -> impl Iterator<Item = &mut dyn Elastic> {
        self.iter_mut().filter_map(|body| body.elastic_mut())
    }

    pub fn solids(&self) -> Vec<&dyn Solid> {
        self.iter().filter_map(|body| body.solid()).collect()
    }

    /// If the body is a solid, its index in the cut grid and in the wrenches.
    pub fn solid_index(&self, id: BodyId) -> Option<usize> {
        self.of(Form::Solid).position(|body| body.id() == id)
    }

    /// For each region of the cut grid but the outer one.
    pub fn insides(&self) -> impl Iterator<Item = Inside> {
        self.iter().filter_map(|body| body.inside())
    }

    /// The outline of each body.
    pub fn shapes(&self) -> Vec<Vec<Point>> {
        self.iter().map(|body| body.outline().to_vec()).collect()
    }

    pub fn solid_shapes(&self) -> Vec<Vec<Point>> {
        self.solids().iter().map(|solid| solid.vertices().to_vec()).collect()
    }

    /// Sorts some `shapes`, one for each body, into what the grid is cut by: closed chains, open chains and solids.
    pub fn sorted_for_cutting(&self, shapes: Vec<Vec<Point>>) -> [Vec<Vec<Point>>; 3] {
        let [mut closed, mut open, mut solids] = [Vec::new(), Vec::new(), Vec::new()];
        for (body, shape) in self.iter().zip(shapes) {
            match body.id().form() {
                Form::ClosedChain => closed.push(shape),
                Form::OpenChain => open.push(shape),
                Form::Solid => solids.push(shape),
                Form::Point => {}
            }
        }
        [closed, open, solids]
    }
}
