//! Lednicer's airfoil format: a name, the two surfaces' counts, and then each surface from the nose to the tail.
//! Selig's format is a name and then one loop, so it needs no reader of its own.

use super::columns::PointTable;
use super::rows::TextRow;
use crate::base::input::SceneError;
use crate::geometry::polygon;
use crate::scene::outline::trace::TracedLoop;

/// The airfoil's loop, if the table is in this format. The counts may be missing.
pub fn lednicer(table: &PointTable, notes: &mut Vec<String>) -> Result<Option<TracedLoop>, SceneError> {
    let [first, rest @ ..] = &table.rows[..] else { return Ok(None) };
    let x = |row: &TextRow| table.point(row).x;
    let counts = table.point(first);
    let are_counts = counts.iter().all(|count| count.fract() == 0.0 && *count >= 2.0);
    let runs_aft = |rows: &[&TextRow]| rows.len() >= 2 && rows.windows(2).all(|pair| x(pair[0]) <= x(pair[1]));

    let is_in_chords = rest.len() >= 6 && rest.iter().all(|row| table.point(row).amax() < 1.5);
    let (upper, lower) = match rest.split_at_checked(counts.x as usize) {
        Some((upper, lower))
            if are_counts && lower.len() as f64 == counts.y && (is_in_chords || runs_aft(upper) && runs_aft(lower)) =>
        {
            (upper, lower)
        }
        _ if are_counts && is_in_chords && counts.min() >= 3.0 => {
            return Err(first.error(format!(
                "the file announces {} and {} points for an airfoil's two surfaces, but holds {}",
                counts.x,
                counts.y,
                rest.len()
            )));
        }
        _ => {
            let nose = table.rows.iter().skip(3).position(|row| table.point(row) == counts);
            match nose.map(|at| table.rows.split_at(at + 3)) {
                Some((upper, lower)) if lower.len() >= 3 && runs_aft(upper) && runs_aft(lower) => (upper, lower),
                _ => return Ok(None),
            }
        }
    };
    let rows: Vec<&TextRow> = upper.iter().rev().chain(lower).copied().collect();
    let trace = table.trace(&rows);
    if polygon::signed_area(&trace.points) == 0.0 {
        return Ok(None);
    }
    notes.push("Joined an upper and a lower surface that both start at the nose, as in Lednicer's format.".to_owned());
    Ok(Some(trace))
}
