//! Lengths, transforms and viewports, as SVG 1.1 defines them in its chapter 7.

use std::str::FromStr;

use nalgebra::Matrix3;
use roxmltree::Node;
use svgtypes::{Align, AspectRatio, Length, LengthUnit, Transform, TransformOrigin, ViewBox};

use super::style::Properties;
use crate::base::input::SceneError;
use crate::geometry::Point;
use crate::scene::outline::trace::excerpt;

const PIXELS_PER_INCH: f64 = 96.0;
const FONT_SIZE: f64 = 16.0;

fn in_pixels(length: Length, whole: f64) -> f64 {
    let factor = match length.unit {
        LengthUnit::None | LengthUnit::Px => 1.0,
        LengthUnit::Em => FONT_SIZE,
        LengthUnit::Ex => FONT_SIZE / 2.0,
        LengthUnit::In => PIXELS_PER_INCH,
        LengthUnit::Cm => PIXELS_PER_INCH / 2.54,
        LengthUnit::Mm => PIXELS_PER_INCH / 25.4,
        LengthUnit::Pt => PIXELS_PER_INCH / 72.0,
        LengthUnit::Pc => PIXELS_PER_INCH / 6.0,
        LengthUnit::Percent => whole / 100.0,
    };
    length.number * factor
}

pub struct Element<'a> {
    pub node: Node<'a, 'a>,
    /// The size that percentages refer to.
    pub viewport: Point,
    pub line: usize,
    pub properties: Properties<'a>,
}

impl Element<'_> {
    pub fn property(&self, name: &str) -> Option<&str> {
        self.properties.get(name).copied()
    }

    pub fn error(&self, name: &str, cause: impl std::fmt::Display) -> SceneError {
        let tag = excerpt(self.node.tag_name().name());
        SceneError::new(format!("the `{name}` of this <{tag}> cannot be read: {cause}")).at_line(self.line)
    }

    /// An attribute's text, with any typographic minus made plain.
    pub fn text(&self, name: &str) -> Option<String> {
        self.node.attribute(name).map(|text| text.trim().replace(['−', '–'], "-"))
    }

    fn parsed<T: FromStr<Err: std::fmt::Display>>(&self, name: &str) -> Result<Option<T>, SceneError> {
        let text = self.text(name).filter(|text| text != "auto");
        text.map(|text| text.parse().map_err(|cause| self.error(name, cause))).transpose()
    }

    /// `whole` is what 100% stands for.
    pub fn length(&self, name: &str, whole: f64) -> Result<Option<f64>, SceneError> {
        Ok(self.parsed(name)?.map(|length| in_pixels(length, whole)))
    }

    fn lengths(&self, x: &str, y: &str, default: Point) -> Result<Point, SceneError> {
        let x = self.length(x, self.viewport.x)?.unwrap_or(default.x);
        let y = self.length(y, self.viewport.y)?.unwrap_or(default.y);
        Ok(Point::new(x, y))
    }

    /// Two lengths that are 0 unless given.
    pub fn point(&self, x: &str, y: &str) -> Result<Point, SceneError> {
        self.lengths(x, y, Point::zeros())
    }

    /// `rx` and `ry`. Either stands for both.
    pub fn radii(&self) -> Result<Point, SceneError> {
        let x = self.length("rx", self.viewport.x)?;
        let y = self.length("ry", self.viewport.y)?;
        Ok(Point::new(x.or(y).unwrap_or(0.0), y.or(x).unwrap_or(0.0)))
    }

    pub fn transform(&self) -> Result<Matrix3<f64>, SceneError> {
        let Some(text) = self.property("transform").filter(|&text| text != "none") else {
            return Ok(Matrix3::identity());
        };
        let origin = self.property("transform-origin").unwrap_or("0 0").parse();
        let TransformOrigin { x_offset, y_offset, .. } =
            origin.map_err(|cause| self.error("transform-origin", cause))?;
        let origin = Point::new(in_pixels(x_offset, self.viewport.x), in_pixels(y_offset, self.viewport.y));
        if origin != Point::zeros() && self.property("transform-box").is_some_and(|kind| kind != "view-box") {
            return Err(self.error("transform-box", "only view-box is supported; save the drawing as plain SVG"));
        }
        // A style sheet writes the units `px` and `deg`, which the parser of attributes does not know.
        let plain = text.replace(['−', '–'], "-").replace("px", "").replace("deg", "");
        let Transform { a, b, c, d, e, f } = plain.parse().map_err(|cause| self.error("transform", cause))?;
        Ok(Matrix3::new(a, c, e, b, d, f, 0.0, 0.0, 1.0).prepend_translation(&-origin).append_translation(&origin))
    }

    fn view_box(&self) -> Option<(Point, Point)> {
        let ViewBox { x, y, w, h } = self.parsed("viewBox").ok()??;
        Some((Point::new(x, y), Point::new(w, h)))
    }

    fn aspect(&self) -> AspectRatio {
        self.parsed("preserveAspectRatio").ok().flatten().unwrap_or_default()
    }

    fn page_size(&self) -> Option<Point> {
        self.point("width", "height").ok().filter(|size| size.min() > 0.0)
    }

    /// The corner and size of the outermost element's page.
    pub fn page(&self) -> Option<(Point, Point)> {
        self.view_box().or_else(|| Some((Point::zeros(), self.page_size()?)))
    }

    /// The outermost element may stretch its drawing to a page of another shape.
    pub fn stretch(&self) -> Matrix3<f64> {
        match (self.view_box(), self.page_size(), self.aspect().align) {
            (Some((_, view)), Some(page), Align::None) => {
                Matrix3::new_nonuniform_scaling(&Point::new(1.0, (page.y / view.y) / (page.x / view.x)))
            }
            _ => Matrix3::identity(),
        }
    }

    /// The transform into a nested `svg` or a `symbol`, and the size of its viewport. A `user` may set its size.
    pub fn inner_viewport(&self, user: Option<&Element>) -> Result<(Matrix3<f64>, Point), SceneError> {
        let corner = self.point("x", "y")?;
        let stated = self.lengths("width", "height", self.viewport)?;
        let size = user.map_or(Ok(stated), |user| user.lengths("width", "height", stated))?;
        let Some((origin, view)) = self.view_box() else { return Ok((Matrix3::new_translation(&corner), size)) };
        let aspect = self.aspect();
        let ratios = size.component_div(&view);
        let scale = match aspect.align {
            Align::None => ratios,
            _ => Point::repeat(if aspect.slice { ratios.max() } else { ratios.min() }),
        };
        // After `None`, the alignments run through Min, Mid and Max in x, and then in y.
        let place = (aspect.align as usize).saturating_sub(1);
        let share_before = Point::new((place % 3) as f64, (place / 3) as f64) / 2.0;
        let margin = (size - view.component_mul(&scale)).component_mul(&share_before);
        let shift = corner + margin - origin.component_mul(&scale);
        Ok((Matrix3::new_translation(&shift) * Matrix3::new_nonuniform_scaling(&scale), view))
    }
}
