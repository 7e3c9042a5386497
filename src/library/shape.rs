//! The shape of a membrane or an obstacle, made in code.

use crate::scene::{self, BodySpec, Material, Spacing};

/// A membrane or an obstacle, for a [`SceneBuilder`](crate::SceneBuilder). It is checked when the scene is built.
///
/// Its vertices are evenly spaced, so a membrane starts with an even tension. Only a membrane has a material.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Shape {
    pub(super) spec: BodySpec,
    pub(super) material: Material,
}

impl Shape {
    fn of(spec: BodySpec) -> Self {
        Self { spec, material: Material::default() }
    }

    /// A circle.
    pub fn circle(center: [f64; 2], radius: f64) -> Self {
        Self::of(BodySpec { center: Some(center), radius: Some(radius), ..BodySpec::new(scene::ShapeKind::Circle) })
    }

    /// An ellipse with these half-width and half-height.
    pub fn ellipse(center: [f64; 2], semi_axes: [f64; 2]) -> Self {
        let ellipse = BodySpec::new(scene::ShapeKind::Ellipse);
        Self::of(BodySpec { center: Some(center), semi_axes: Some(semi_axes), spacing: Some(Spacing::Even), ..ellipse })
    }

    /// The closed curve through these corners, in either direction. It must not cross itself.
    pub fn polygon(corners: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self::of(BodySpec { points: Some(corners.into_iter().collect()), ..BodySpec::new(scene::ShapeKind::Polygon) })
    }

    /// Turns it counter-clockwise about its centre, by so many degrees.
    pub fn angle(mut self, degrees: f64) -> Self {
        self.spec.angle = Some(degrees);
        self
    }

    /// The number of vertices. By default a membrane has two for each cell that it spans.
    pub fn vertices(mut self, count: usize) -> Self {
        self.spec.vertices = Some(count);
        self
    }

    /// The stiffness κ, which is 10 by default.
    pub fn kappa(mut self, kappa: f64) -> Self {
        self.material.kappa = kappa;
        self
    }

    /// The length at which it is slack. The default, 0, is the paper's rubber band.
    pub fn rest_length(mut self, rest_length: f64) -> Self {
        self.material.rest_length = rest_length;
        self
    }

    /// The bending stiffness β.
    pub fn bending(mut self, bending: f64) -> Self {
        self.material.bending = bending;
        self
    }

    /// The viscosity inside over that outside.
    pub fn viscosity_ratio(mut self, viscosity_ratio: f64) -> Self {
        self.material.viscosity_ratio = viscosity_ratio;
        self
    }

    /// The stiffness of a spring from each point to where it starts.
    pub fn tether(mut self, tether: f64) -> Self {
        self.material.tether = tether;
        self
    }
}
