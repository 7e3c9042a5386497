//! The one list of a run's bodies, and the kinds that there are.

use serde::Deserialize;
use serde::Serialize;

use std::ops::{Deref, DerefMut};

use super::BodyId;
use super::elastic::Elastic;
use super::fibre::Fibre;
use super::kind::Kind;
use super::membrane::Membrane;
use super::obstacle::Obstacle;
use super::physics::{Inside, Role};
use super::probe::Probe;
use crate::base::input::{SceneError, Table};
use crate::geometry::Point;
use crate::scene::Scene;

/// Each kind is named with its key in a checkpoint, which also names the method that lists the bodies of that kind.
macro_rules! kinds {
    ($($kind:ident $key:ident,)+) => {
        /// It derefs to `dyn Kind`, so every method of `Body` and `Kind` can be called on it.
        #[derive(Clone, Debug, PartialEq)]
        pub enum AnyBody {
            $($kind($kind),)+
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
                    $(BodyId::$kind(id) => $kind::from_scene(scene, index, id, solids, time).map(Self::$kind),)+
                };
                body.map_err(|error| id.blame(error))
            }
        }

        /// The bodies as a checkpoint holds them.
        #[derive(Default, Serialize, Deserialize)]
        #[serde(default)]
        struct Saved {
            $($key: Vec<$kind>,)+
        }

        impl From<Bodies> for Saved {
            fn from(bodies: Bodies) -> Self {
                let mut saved = Self::default();
                for body in bodies.0 {
                    match body {
                        $(AnyBody::$kind(body) => saved.$key.push(body),)+
                    }
                }
                saved
            }
        }

        impl From<Saved> for Bodies {
            fn from(saved: Saved) -> Self {
                let mut bodies = Vec::new();
                $(bodies.extend(saved.$key.into_iter().map(AnyBody::$kind));)+
                Self(bodies)
            }
        }

        impl Bodies {
            $(pub fn $key(&self) -> Vec<&$kind> {
                self.iter().filter_map(|body| if let AnyBody::$kind(body) = body { Some(body) } else { None }).collect()
            })+
        }
    };
}

kinds! {
    Membrane membranes,
    Fibre fibres,
    Obstacle obstacles,
    Probe probes,
}

/// The bodies are in the order of their ids: closed chains, open chains, solids, and then those that only watch. The cut
/// grid numbers the chains in that order too, so an elastic body has the same index there.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "Saved", into = "Saved")]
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

    /// A body's place among those of its own kind. For a solid, that is its index in the cut grid and in the wrenches.
    pub fn place_of(&self, id: BodyId) -> Option<usize> {
        self.iter().filter(|body| body.id().kind() == id.kind()).position(|body| body.id() == id)
    }

    pub fn count(&self, kind: Table) -> usize {
        self.iter().filter(|body| body.id().kind() == kind).count()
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

    pub fn solids(&self) -> Vec<&Obstacle> {
        self.iter().filter_map(|body| body.solid()).collect()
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
        self.solids().iter().map(|solid| solid.vertices.to_vec()).collect()
    }

    /// Sorts some `shapes`, one for each body, into what the grid is cut by: closed chains, open chains and solids.
    pub fn sorted_for_cutting(&self, shapes: Vec<Vec<Point>>) -> [Vec<Vec<Point>>; 3] {
        let [mut closed, mut open, mut solids] = [Vec::new(), Vec::new(), Vec::new()];
        for (body, shape) in self.iter().zip(shapes) {
            match body.role() {
                Role::Elastic if body.is_closed() => closed.push(shape),
                Role::Elastic => open.push(shape),
                Role::Free | Role::Driven | Role::Fixed => solids.push(shape),
                Role::Watching => {}
            }
        }
        [closed, open, solids]
    }
}
