//! JSON with objects in it: GeoJSON (RFC 7946), and lists of points under any key. Bare lists are read as tuples.

use serde_json::{Map, Value};

use super::curves;
use super::trace::{Outline, YAxis, check_point_count, excerpt, too_deep};
use crate::geometry::Point;
use crate::input::{SceneError, limits};

type Object = Map<String, Value>;

/// Keys that only the image tools QuPath, LabelMe, COCO and VIA write.
const IMAGE_KEYS: [&str; 6] = ["objectType", "object_type", "isLocked", "imageHeight", "segmentation", "all_points_x"];
/// The keys of a point's x and y, or of the lists of them.
const AXES: [[&str; 2]; 5] =
    [["x", "y"], ["xs", "ys"], ["all_points_x", "all_points_y"], ["col", "row"], ["column", "row"]];

#[derive(Default)]
struct JsonReader {
    outline: Outline,
    points: usize,
    holes: usize,
    open_paths: usize,
    others: usize,
}

fn member<'a>(object: &'a Object, key: &str) -> Option<&'a Value> {
    object.iter().find(|(name, _)| name.eq_ignore_ascii_case(key)).map(|(_, value)| value)
}

fn axes(object: &Object) -> Option<[&Value; 2]> {
    AXES.iter().find_map(|[x, y]| Some([member(object, x)?, member(object, y)?]))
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

impl JsonReader {
    fn add(&mut self, points: Vec<Point>) -> Result<(), SceneError> {
        self.points += points.len();
        self.outline.loops.push(points.into());
        check_point_count(self.points)
    }

    fn add_if_closed(&mut self, points: Vec<Point>) -> Result<(), SceneError> {
        if points.len() > 3 && points.first() == points.last() {
            return self.add(points);
        }
        self.open_paths += 1;
        Ok(())
    }

    /// A GeoJSON geometry. A polygon's first ring is its outer edge, and the others are holes.
    fn geometry(&mut self, kind: &str, coordinates: &Value) -> Result<(), SceneError> {
        match (kind, items(coordinates)) {
            ("polygon", [outer, holes @ ..]) => {
                self.holes += holes.len();
                self.add(points(outer)?)
            }
            ("linestring", _) => self.add_if_closed(points(coordinates)?),
            ("multipolygon" | "multilinestring", parts) => {
                parts.iter().try_for_each(|part| self.geometry(&kind["multi".len()..], part))
            }
            _ => {
                self.others += 1;
                Ok(())
            }
        }
    }

    /// LabelMe gives a rectangle by two corners, and a circle by its centre and a point on it.
    fn labelled_shape(&mut self, kind: &str, points: Vec<Point>) -> Result<(), SceneError> {
        match (kind, &points[..]) {
            ("rectangle", &[corner, opposite]) => self.add(curves::rectangle(corner, opposite, Point::zeros())),
            ("circle", &[center, rim]) => {
                self.add(curves::upright_ellipse(center, Point::repeat((rim - center).norm())))
            }
            ("polygon" | "rectangle", _) => self.add(points),
            ("line" | "linestrip", _) => self.add_if_closed(points),
            _ => {
                self.others += 1;
                Ok(())
            }
        }
    }

    fn object(&mut self, object: &Object) -> Result<(), SceneError> {
        let word = |key: &str| member(object, key).and_then(Value::as_str).map(str::to_lowercase);
        let properties = member(object, "properties").and_then(Value::as_object);
        let mut keys = object.keys().chain(properties.into_iter().flat_map(Map::keys));
        if keys.any(|key| IMAGE_KEYS.contains(&key.as_str()) || key.eq_ignore_ascii_case("row")) {
            self.outline.y_axis = Some(YAxis::Down);
        }
        if let (Some(kind), Some(coordinates)) = (word("type"), member(object, "coordinates")) {
            return self.geometry(&kind, coordinates);
        }
        if let Some(geometry) = member(object, "geometry") {
            self.others += usize::from(object.contains_key("nucleusGeometry"));
            return self.value(geometry);
        }
        if let (Some(kind), Some(list)) = (word("shape_type"), member(object, "points")) {
            return self.labelled_shape(&kind, points(list)?);
        }
        if let Some(parts) = member(object, "segmentation").and_then(Value::as_array) {
            // COCO writes each loop as x, y, x, y, …
            for part in parts.iter().map(items) {
                let pairs = part.chunks(2).map(|pair| (&pair[0], pair.get(1).unwrap_or(&Value::Null)));
                self.add(zipped(pairs)?)?;
            }
            return Ok(());
        }
        if let Some([Value::Array(x), Value::Array(y)]) = axes(object) {
            if x.len() != y.len() {
                return Err(SceneError::new(format!("a loop has {} values of x but {} of y", x.len(), y.len())));
            }
            let points = zipped(x.iter().zip(y))?;
            return if word("name").as_deref() == Some("polyline") {
                self.add_if_closed(points)
            } else {
                self.add(points)
            };
        }
        object.values().try_for_each(|value| self.value(value))
    }

    fn value(&mut self, value: &Value) -> Result<(), SceneError> {
        match value {
            Value::Object(object) => self.object(object),
            Value::Array(list) if list.len() >= 3 && list.iter().any(|item| point(item).is_some()) => {
                if list[0].as_object().is_some_and(|first| member(first, "row").is_some()) {
                    self.outline.y_axis = Some(YAxis::Down);
                }
                self.add_list(list, points(value)?)
            }
            Value::Array(list) => list.iter().try_for_each(|item| self.value(item)),
            _ => Ok(()),
        }
    }

    /// Points that are records may say which loop they belong to, as a table's rows do.
    fn add_list(&mut self, list: &[Value], points: Vec<Point>) -> Result<(), SceneError> {
        let keys = list[0].as_object().into_iter().flat_map(Map::keys);
        let runs = |key: &str| list.chunk_by(|a, b| a.get(key) == b.get(key)).map(<[Value]>::len).collect::<Vec<_>>();
        let labels = keys.filter(|key| super::table::names_loops(key)).take(8).map(|key| runs(key));
        let lengths = labels.filter(|runs| 3 * runs.len() <= list.len()).max_by_key(Vec::len);
        let mut points = points.into_iter();
        for length in lengths.unwrap_or(vec![list.len()]) {
            self.add(points.by_ref().take(length).collect())?;
        }
        Ok(())
    }
}

fn depth(value: &Value) -> usize {
    match value {
        Value::Array(list) => 1 + list.iter().map(depth).max().unwrap_or(0),
        Value::Object(object) => 1 + object.values().map(depth).max().unwrap_or(0),
        _ => 0,
    }
}

/// Reads one value, or one on each line.
fn parse(text: &str) -> serde_json::Result<Vec<Value>> {
    serde_json::Deserializer::from_str(text).into_iter().collect()
}

pub fn read(text: &str) -> Result<Outline, SceneError> {
    let retyped = |_| parse(&text.replace(['“', '”', '„'], "\"").replace(['−', '–'], "-").replace('\u{a0}', " "));
    let values = parse(text).or_else(retyped).map_err(|error| {
        let message = error.to_string();
        match message.split(" at line ").next().unwrap_or_default() {
            "recursion limit exceeded" => too_deep(),
            _ if error.is_eof() => SceneError::new("the JSON is cut off").at_line(error.line()),
            cause => SceneError::new(format!("this is not valid JSON: {cause}")).at_line(error.line()),
        }
    })?;
    if values.iter().any(|value| depth(value) > limits::NESTING) {
        return Err(too_deep());
    }
    let mut reader = JsonReader::default();
    reader.value(&Value::Array(values))?;
    let mut outline = reader.outline;
    outline.note_holes(reader.holes);
    outline.note_open_paths(reader.open_paths);
    outline.note_left_out(reader.others, "a point, nucleus or other mark", "points, nuclei or other marks");
    Ok(outline)
}
