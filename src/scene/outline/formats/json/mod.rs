//! JSON with objects in it: GeoJSON (RFC 7946), the files of image annotators, and lists of points under any key.
//! Bare lists are read as tuples.

mod syntax;

use std::collections::HashSet;

use serde_json::{Map, Value, json};

pub use self::syntax::parse;
use super::mask::run_length;
use crate::base::input::SceneError;
use crate::geometry::{Point, polygon};
use crate::scene::outline::curves;
use crate::scene::outline::findings::{Findings, Omission};
use crate::scene::outline::trace::{Role, TracedLoop, YAxis, excerpt};

type Object = Map<String, Value>;

/// Keys that only the image tools LabelMe, COCO and VIA write.
const IMAGE_KEYS: [&str; 4] = ["shape_attributes", "imageHeight", "segmentation", "all_points_x"];
/// What QuPath calls its objects.
const QUPATH_KINDS: [&str; 6] = ["annotation", "detection", "cell", "tile", "tmaCore", "root"];
/// The keys of a point's x and y, or of the lists of them.
const AXES: [[&str; 2]; 5] =
    [["x", "y"], ["xs", "ys"], ["all_points_x", "all_points_y"], ["col", "row"], ["column", "row"]];

const MARK: Omission = Omission("a point, nucleus or other mark", "points, nuclei or other marks");
const OTHER_MASK: Omission = Omission("a run-length mask of another image", "run-length masks of other images");
const OTHER_IMAGE: Role = Role::SetAside("on another image than the first");

#[derive(Default)]
struct JsonReader<'a> {
    /// The role of the loops of the object that is being read.
    role: Role,
    /// See [`TracedLoop::is_numbered_last`].
    is_numbered_last: bool,
    /// The id or the name of the image whose shapes are taken.
    first_image: Option<&'a Value>,
    mask_pixels: u64,
}

fn member<'a>(object: &'a Object, key: &str) -> Option<&'a Value> {
    object.iter().find(|(name, _)| name.eq_ignore_ascii_case(key)).map(|(_, value)| value)
}

fn axes(object: &Object) -> Option<[&Value; 2]> {
    AXES.iter().find_map(|[x, y]| Some([member(object, x)?, member(object, y)?]))
}

/// Whether a point, or a list of them, is given by its column and its row in an image.
fn has_image_axes(object: &Object) -> bool {
    let is_given = |keys: &&[&str; 2]| keys.iter().all(|key| member(object, key).is_some());
    AXES.iter().find(is_given).is_some_and(|[_, y]| *y == "row")
}

/// Whether an image tool wrote this object. A GeoJSON feature's properties may have any names, so only QuPath's count.
fn is_from_an_image(object: &Object) -> bool {
    let properties = member(object, "properties").unwrap_or(&Value::Null);
    let kind = properties.get("objectType").or(properties.get("object_type")).or(object.get("objectType"));
    let is_from_qupath = kind.and_then(Value::as_str).is_some_and(|kind| QUPATH_KINDS.contains(&kind));
    is_from_qupath || properties.get("isLocked").is_some() || IMAGE_KEYS.iter().any(|&key| object.contains_key(key))
}

/// The list in which a file of a known format keeps its shapes. Its other lists, such as the joints of a skeleton in
/// COCO's categories, may look like points but are none.
fn list_of_shapes(object: &Object) -> Option<&Value> {
    let is_geojson = object.get("type").is_some_and(|kind| kind == "FeatureCollection");
    if is_geojson {
        object.get("features")
    } else if object.contains_key("categories") {
        object.get("annotations")
    } else if object.contains_key("imageHeight") {
        object.get("shapes")
    } else {
        None
    }
}

fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// `[x, y]`, perhaps with an altitude or in a list of its own, or `{"x": x, "y": y}`.
fn point(value: &Value) -> Option<Point> {
    let [x, y] = match (value, items(value)) {
        (Value::Object(object), _) => axes(object)?,
        (_, [only]) => return point(only),
        (_, [x, y] | [x, y, Value::Number(_)]) => [x, y],
        _ => return None,
    };
    Some(Point::new(x.as_f64()?, y.as_f64()?))
}

fn not_a_point(index: usize, text: &str) -> SceneError {
    SceneError::new(format!("point {} of a loop, `{}`, is not a pair of numbers", index + 1, excerpt(text)))
}

fn points(list: &Value) -> Result<Vec<Point>, SceneError> {
    let read = |(index, item): (usize, &Value)| point(item).ok_or_else(|| not_a_point(index, &item.to_string()));
    items(list).iter().enumerate().map(read).collect()
}

fn zipped<'a>(pairs: impl Iterator<Item = (&'a Value, &'a Value)>) -> Result<Vec<Point>, SceneError> {
    let read = |(index, (x, y)): (usize, (&Value, &Value))| match (x.as_f64(), y.as_f64()) {
        (Some(x), Some(y)) => Ok(Point::new(x, y)),
        _ => Err(not_a_point(index, &format!("{x}, {y}"))),
    };
    pairs.enumerate().map(read).collect()
}

/// One of VIA's circles, ellipses or rectangles. An ellipse is turned by `theta`, in radians.
fn via_shape(shape: &Value) -> Option<Vec<Point>> {
    let pair = |x: &str, y: &str| Some(Point::new(shape[x].as_f64()?, shape[y].as_f64()?));
    let (sin, cos) = shape["theta"].as_f64().unwrap_or(0.0).sin_cos();
    let (along, radii) = (Point::new(cos, sin), pair("rx", "ry").or(pair("r", "r")));
    match shape["name"].as_str()?.to_lowercase().as_str() {
        "circle" | "ellipse" => {
            Some(curves::ellipse(pair("cx", "cy")?, radii?.x * along, radii?.y * polygon::left_of(along)))
        }
        "rect" => Some(curves::rectangle(pair("x", "y")?, pair("x", "y")? + pair("width", "height")?, Point::zeros())),
        _ => None,
    }
}

impl<'a> JsonReader<'a> {
    fn trace(&self, points: Vec<Point>) -> TracedLoop {
        TracedLoop { role: self.role, is_numbered_last: self.is_numbered_last, ..points.into() }
    }

    fn add(&self, findings: &mut Findings, points: Vec<Point>) -> Result<(), SceneError> {
        findings.add(self.trace(points))
    }

    fn add_line(&self, findings: &mut Findings, points: Vec<Point>) -> Result<(), SceneError> {
        let is_closed = points.len() > 3 && points.first() == points.last();
        if is_closed { self.add(findings, points) } else { findings.add_open(self.trace(points)) }
    }

    /// A GeoJSON geometry. A polygon's first ring is its outer edge, and the others are holes.
    fn geometry(&self, findings: &mut Findings, kind: &str, coordinates: &Value) -> Result<(), SceneError> {
        match (kind, items(coordinates)) {
            ("polygon", [outer, holes @ ..]) => {
                findings.leave_out(holes.len(), Omission::HOLE);
                self.add(findings, points(outer)?)
            }
            ("linestring", _) => self.add_line(findings, points(coordinates)?),
            ("multipolygon" | "multilinestring", parts) => {
                findings.read_each(parts, |findings, part| self.geometry(findings, &kind["multi".len()..], part))
            }
            _ => {
                findings.leave_out(1, MARK);
                Ok(())
            }
        }
    }

    /// LabelMe gives a rectangle by two corners, and a circle by its centre and a point on it.
    fn labelled_shape(&self, findings: &mut Findings, kind: &str, points: Vec<Point>) -> Result<(), SceneError> {
        match (kind, &points[..]) {
            ("rectangle", &[corner, opposite]) => {
                self.add(findings, curves::rectangle(corner, opposite, Point::zeros()))
            }
            ("circle", &[center, rim]) => {
                self.add(findings, curves::upright_ellipse(center, Point::repeat((rim - center).norm())))
            }
            ("polygon" | "rectangle", _) => self.add(findings, points),
            ("line" | "linestrip", _) => self.add_line(findings, points),
            _ => self.geometry(findings, "point", &Value::Null),
        }
    }

    /// COCO writes each loop as x, y, x, y, …, or else the whole object as a run-length mask.
    fn segmentation(&mut self, findings: &mut Findings, value: &Value) -> Result<(), SceneError> {
        if value.is_object() && self.role == OTHER_IMAGE {
            findings.leave_out(1, OTHER_MASK);
        } else if value.is_object() {
            let loops = run_length::read(value, &mut self.mask_pixels, findings)?;
            self.is_numbered_last = true;
            findings.read_each(loops, |findings, points| self.add(findings, points))?;
        }
        findings.read_each(items(value), |findings, part| {
            let pairs = items(part).chunks(2).map(|pair| (&pair[0], pair.get(1).unwrap_or(&Value::Null)));
            self.add(findings, zipped(pairs)?)
        })
    }

    /// Notes which image an object belongs to, and whether it is a region that QuPath's cells were detected in.
    fn set_role(&mut self, object: &'a Object) {
        if let (Some(images), Some(annotations)) = (object.get("images"), object.get("annotations")) {
            let annotated: HashSet<&Value> = items(annotations).iter().map(|item| &item["image_id"]).collect();
            self.first_image = items(images).iter().map(|image| &image["id"]).find(|id| annotated.contains(id));
        }
        let via_image =
            object.get("filename").filter(|_| object.get("regions").is_some_and(|regions| regions != &json!([])));
        let kind = object.get("properties").and_then(|keys| keys.get("objectType").or(keys.get("object_type")));
        if object.get("image_id").or(via_image).is_some_and(|image| *self.first_image.get_or_insert(image) != image) {
            self.role = OTHER_IMAGE;
        } else if let Some(kind) = kind.and_then(Value::as_str) {
            self.role = if ["annotation", "tmaCore"].contains(&kind) { Role::Region } else { Role::Shape };
        }
    }

    fn object(&mut self, findings: &mut Findings, object: &'a Object) -> Result<(), SceneError> {
        let word = |key: &str| member(object, key).and_then(Value::as_str).map(str::to_lowercase);
        let properties = member(object, "properties").and_then(Value::as_object);
        if is_from_an_image(object) {
            findings.outline.y_axis = Some(YAxis::Down);
        }
        self.set_role(object);
        if let Some(shapes) = list_of_shapes(object) {
            return self.value(findings, shapes);
        }
        if let (Some(kind), Some(coordinates)) = (word("type"), member(object, "coordinates")) {
            return self.geometry(findings, &kind, coordinates);
        }
        if let Some(geometry) = member(object, "geometry") {
            findings.leave_out(usize::from(object.contains_key("nucleusGeometry")), MARK);
            self.value(findings, geometry)?;
            self.is_numbered_last = true;
            return self.value(findings, properties.and_then(|keys| keys.get("childObjects")).unwrap_or(&Value::Null));
        }
        if let (Some(kind), Some(list)) = (word("shape_type"), member(object, "points")) {
            return self.labelled_shape(findings, &kind, points(list)?);
        }
        if let Some(value) =
            member(object, "segmentation").filter(|value| value.is_array() || value.get("counts").is_some())
        {
            return self.segmentation(findings, value);
        }
        if let Some(points) = member(object, "shape_attributes").and_then(via_shape) {
            self.is_numbered_last = true;
            return self.add(findings, points);
        }
        if let Some([Value::Array(x), Value::Array(y)]) = axes(object) {
            if x.len() != y.len() {
                return Err(SceneError::new(format!("a loop has {} values of x but {} of y", x.len(), y.len())));
            }
            if has_image_axes(object) {
                findings.outline.y_axis = Some(YAxis::Down);
            }
            let add = if word("name").as_deref() == Some("polyline") { Self::add_line } else { Self::add };
            return add(self, findings, zipped(x.iter().zip(y))?);
        }
        object.values().try_for_each(|value| self.value(findings, value))
    }

    fn value(&mut self, findings: &mut Findings, value: &'a Value) -> Result<(), SceneError> {
        let outer = (self.role, self.is_numbered_last);
        match value {
            Value::Object(object) => self.object(findings, object)?,
            Value::Array(list) if list.len() >= 3 && list.iter().any(|item| point(item).is_some()) => {
                if list[0].as_object().is_some_and(has_image_axes) {
                    findings.outline.y_axis = Some(YAxis::Down);
                }
                self.add_list(findings, list, points(value)?)?;
            }
            _ => findings.read_each(items(value), |findings, item| self.value(findings, item))?,
        }
        (self.role, self.is_numbered_last) = outer;
        Ok(())
    }

    /// Points that are records may say which loop they belong to, as a table's rows do.
    fn add_list(&self, findings: &mut Findings, list: &[Value], points: Vec<Point>) -> Result<(), SceneError> {
        let keys = list[0].as_object().into_iter().flat_map(Map::keys);
        let runs = |key: &str| list.chunk_by(|a, b| a.get(key) == b.get(key)).map(<[Value]>::len).collect::<Vec<_>>();
        let labels = keys.filter(|key| super::table::names_loops(key)).take(8).map(|key| runs(key));
        let lengths = labels.filter(|runs| 3 * runs.len() <= list.len()).max_by_key(Vec::len);
        let mut points = points.into_iter();
        let lengths = lengths.unwrap_or(vec![list.len()]);
        findings.read_each(lengths, |findings, length| self.add(findings, points.by_ref().take(length).collect()))
    }
}

pub fn read(text: &str, findings: &mut Findings) -> Result<(), SceneError> {
    JsonReader::default().value(findings, &parse(text)?)
}
