//! Paths and basic shapes as points, before any transform.

use svgtypes::{NumberListParser, PathParser, PathSegment, SimplePathSegment, SimplifyingPathParser};

use super::attributes::Element;
use crate::base::input::{SceneError, limits};
use crate::geometry::{Point, polygon};
use crate::scene::outline::curves;
use crate::scene::outline::trace::check_point_count;

/// Ends that are closer than this share of a path's size meet, since editors round each step of a path.
const MEETING: f64 = 1e-4;
/// The parser cuts an arc into more pieces the larger its radius is, so a huge one would fill the memory.
const LARGEST_NUMBER: f64 = 1e10;

pub struct Subpath {
    pub points: Vec<Point>,
    pub is_closed: bool,
}

impl Subpath {
    fn new(mut points: Vec<Point>, is_closed: bool) -> Self {
        let ends_meet =
            points.len() > 3 && (points[0] - points[points.len() - 1]).norm() <= MEETING * polygon::size(&points);
        if ends_meet {
            points.pop();
        }
        Self { points, is_closed: is_closed || ends_meet }
    }
}

/// Refuses path data that is damaged, or that would cost the simplifying parser without bound.
fn check_path(element: &Element, data: &str) -> Result<(), SceneError> {
    let mut closes = 0;
    for segment in PathParser::from(data) {
        use PathSegment::*;
        let segment = segment.map_err(|cause| element.error("d", cause))?;
        closes = if matches!(segment, ClosePath { .. }) { closes + 1 } else { 0 };
        let numbers = match segment {
            EllipticalArc { rx, ry, x, y, .. } => [rx, ry, x, y],
            MoveTo { x, y, .. } | LineTo { x, y, .. } | CurveTo { x, y, .. } | SmoothCurveTo { x, y, .. } => {
                [x, y, x, y]
            }
            Quadratic { x, y, .. } | SmoothQuadratic { x, y, .. } => [x, y, x, y],
            HorizontalLineTo { x: value, .. } | VerticalLineTo { y: value, .. } => [value; 4],
            ClosePath { .. } => [0.0; 4],
        };
        if numbers.iter().any(|number| number.abs() > LARGEST_NUMBER) {
            return Err(element.error("d", format!("a number is past the limit of {LARGEST_NUMBER:e}")));
        }
        if closes > limits::NESTING {
            return Err(element.error("d", "it closes the same path again and again"));
        }
    }
    Ok(())
}

fn path(element: &Element) -> Result<Vec<Subpath>, SceneError> {
    let data = element.text("d").unwrap_or_default();
    check_path(element, &data)?;
    let (mut paths, mut count) = (Vec::new(), 0);
    let mut points: Vec<Point> = Vec::new();
    for segment in SimplifyingPathParser::from(data.as_str()) {
        use SimplePathSegment::*;
        let segment = segment.map_err(|cause| element.error("d", cause))?;
        if matches!(segment, MoveTo { .. } | ClosePath) {
            count += points.len();
            let points = std::mem::take(&mut points);
            paths.extend((points.len() > 1).then(|| Subpath::new(points, segment == ClosePath)));
        }
        match segment {
            MoveTo { x, y } | LineTo { x, y } => points.push(Point::new(x, y)),
            Quadratic { x1, y1, x, y } => curves::add_bezier(&mut points, &[[x1, y1], [x, y]].map(Point::from)),
            CurveTo { x1, y1, x2, y2, x, y } => {
                curves::add_bezier(&mut points, &[[x1, y1], [x2, y2], [x, y]].map(Point::from))
            }
            ClosePath => {}
        }
        check_point_count(count + points.len())?;
    }
    paths.extend((points.len() > 1).then(|| Subpath::new(points, false)));
    Ok(paths)
}

fn listed_points(element: &Element) -> Result<Vec<Point>, SceneError> {
    let text = element.text("points").unwrap_or_default();
    let numbers: Result<Vec<f64>, _> = NumberListParser::from(text.as_str()).collect();
    match numbers.map_err(|cause| element.error("points", cause))?.as_chunks() {
        (pairs, []) => Ok(pairs.iter().map(|&pair| Point::from(pair)).collect()),
        _ => Err(element.error("points", "the last x has no y")),
    }
}

/// Nothing for an element that is no shape, or a shape with no size.
pub fn subpaths(element: &Element) -> Result<Vec<Subpath>, SceneError> {
    let closed = |size: Point, points: Vec<Point>| {
        Vec::from_iter((size.min() > 0.0).then_some(Subpath { points, is_closed: true }))
    };
    Ok(match element.node.tag_name().name() {
        "path" => path(element)?,
        "polygon" => vec![Subpath::new(listed_points(element)?, true)],
        "polyline" => vec![Subpath::new(listed_points(element)?, false)],
        "line" => {
            vec![Subpath { points: vec![element.point("x1", "y1")?, element.point("x2", "y2")?], is_closed: false }]
        }
        "rect" => {
            let corner = element.point("x", "y")?;
            let size = element.point("width", "height")?;
            closed(size, curves::rectangle(corner, corner + size, element.radii()?))
        }
        name @ ("circle" | "ellipse") => {
            let radius = element.length("r", element.viewport.norm() / 2f64.sqrt())?.unwrap_or(0.0);
            let radii = if name == "circle" { Point::repeat(radius) } else { element.radii()? };
            closed(radii, curves::upright_ellipse(element.point("cx", "cy")?, radii))
        }
        _ => Vec::new(),
    })
}
