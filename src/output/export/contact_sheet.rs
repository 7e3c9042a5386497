//! Many final shapes on one SVG sheet.

use serde::{Deserialize, Serialize};

use super::svg::{coordinates, document, label, paint, rectangle};
use crate::geometry::Point;
use crate::output::picture::{Theme, faded};

/// The most that one box may take, in points, and the room around it.
const ROOM: [f64; 2] = [360.0, 180.0];
const MARGIN: f64 = 16.0;
const LINE: f64 = 16.0;
const LEAST_WIDTH: f64 = 130.0;
const MOST_COLUMNS: usize = 8;

/// A box, and the polygons as they show in it.
#[derive(Serialize, Deserialize)]
pub struct Thumbnail {
    pub size: Point,
    pub membranes: Vec<Vec<Point>>,
    #[serde(default)]
    pub fibres: Vec<Vec<Point>>,
    pub obstacles: Vec<Vec<Point>>,
}

impl Thumbnail {
    fn extent(&self) -> Point {
        self.size * Point::from(ROOM).component_div(&self.size).min()
    }

    /// A drawing of its own, which clips what reaches past the box.
    fn svg(&self, corner: Point, has_stopped: bool) -> String {
        let (palette, extent) = (Theme::Light.palette(), self.extent());
        let ink = if has_stopped { palette.warning } else { palette.accent };
        let mut body = String::new();
        for (element, polygons, fill, stroke) in [
            ("polygon", &self.obstacles, palette.solid, palette.ink),
            ("polygon", &self.membranes, faded(ink, 0.2), ink),
            ("polyline", &self.fibres, faded(ink, 0.0), ink),
        ] {
            for vertices in polygons {
                let place = |at: &Point| (Point::new(at.x, self.size.y - at.y) * extent.y / self.size.y).into();
                let points = coordinates(vertices.iter().map(place));
                let fill = paint("fill", fill);
                let stroke = paint("stroke", stroke);
                body += &format!("<{element} points=\"{points}\" {fill} {stroke} stroke-width=\"1.5\"/>\n");
            }
        }
        let rim = rectangle(corner.into(), extent.into(), &format!("fill=\"none\" {}", paint("stroke", palette.muted)));
        format!(
            "<svg x=\"{:.2}\" y=\"{:.2}\" width=\"{:.2}\" height=\"{:.2}\">\n{body}</svg>\n{rim}",
            corner.x, corner.y, extent.x, extent.y
        )
    }
}

/// Each picture has its settings, separated by commas, and how it stopped if it did.
/// `row` is the number of pictures wanted in a row.
pub fn contact_sheet(pictures: &[(String, Option<&str>, &Thumbnail)], row: usize) -> String {
    let palette = Theme::Light.palette();
    let columns = row.clamp(1, MOST_COLUMNS);
    let lines = pictures.iter().map(|(settings, ..)| settings.split(", ").count()).max().unwrap_or(0);
    let largest =
        pictures.iter().fold(Point::new(LEAST_WIDTH, 0.0), |largest, (.., picture)| largest.sup(&picture.extent()));
    let pitch = largest + Point::new(MARGIN, MARGIN + LINE * (lines + 1) as f64);
    let size =
        pitch.component_mul(&Point::new(columns as f64, pictures.len().div_ceil(columns) as f64)).add_scalar(MARGIN);
    let mut body = rectangle([0.0; 2], size.into(), &paint("fill", palette.background));
    for (index, (settings, verdict, picture)) in pictures.iter().enumerate() {
        let corner =
            pitch.component_mul(&Point::new((index % columns) as f64, (index / columns) as f64)).add_scalar(MARGIN);
        body += &picture.svg(corner, verdict.is_some());
        let words =
            settings.split(", ").map(|text| (text, palette.ink)).chain(verdict.map(|text| (text, palette.warning)));
        for (line, (text, colour)) in (1..).zip(words) {
            body +=
                &label([corner.x, corner.y + picture.extent().y + LINE * f64::from(line)], 13, "start", colour, text);
        }
    }
    document(size.into(), &body)
}
