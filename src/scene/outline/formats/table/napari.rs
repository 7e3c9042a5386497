//! The CSV of a napari shapes layer. Each row is a vertex, with its shape's `index` and `shape-type`.

use super::columns::PointTable;
use super::rows::TextRow;
use crate::base::input::SceneError;
use crate::geometry::Point;
use crate::scene::outline::curves;
use crate::scene::outline::findings::Findings;
use crate::scene::outline::trace::{TracedLoop, excerpt};

pub fn read(table: &PointTable, kind_column: usize, findings: &mut Findings) -> Result<(), SceneError> {
    let labels = [Some(kind_column), table.column_named(&["index", "id", "label", "loop"])];
    let label = |row: &TextRow, column: usize| row.fields.get(column).map(|field| field.to_lowercase());
    let is_same_shape = |a: &&TextRow, b: &&TextRow| labels.iter().flatten().all(|&k| label(a, k) == label(b, k));
    findings.read_each(table.rows.chunk_by(is_same_shape), |findings, rows| {
        let trace = table.trace(rows);
        let kind = rows[0].fields.get(kind_column).map_or(String::new(), |kind| kind.to_lowercase());
        let drawn = |points: Vec<Point>| TracedLoop::on_line(points, rows[0].line);
        findings.add(match (kind.as_str(), &trace.points[..]) {
            // napari gives an ellipse by the four corners of the box round it, which may be turned.
            ("ellipse", &[a, b, c, d]) => drawn(curves::ellipse((a + b + c + d) / 4.0, (b - a) / 2.0, (d - a) / 2.0)),
            ("ellipse", _) => return Err(rows[0].error("an ellipse needs the four corners of the box round it")),
            ("rectangle", &[corner, opposite]) => drawn(curves::rectangle(corner, opposite, Point::zeros())),
            ("polygon" | "rectangle", _) => trace,
            ("path", [first, _, _, .., last]) if first == last => trace,
            ("path" | "line", _) => return findings.add_open(trace),
            _ => return Err(rows[0].error(format!("`{}` is not a kind of shape that napari writes", excerpt(&kind)))),
        })
    })
}
