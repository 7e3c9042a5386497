//! The closed loops of an IB2d or IBAMR `.vertex` file. Its `.spring` file has a count, and then rows of
//! `i j stiffness rest_length`. Walls and fibres are listed among the loops, and rigid bodies have no springs.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::Path;

use super::table::{self, rows};
use crate::base::disk;
use crate::base::input::{SceneError, limits, text};
use crate::geometry::{Point, mend};
use crate::scene::outline::findings::{Findings, Omission};
use crate::scene::outline::mending::ALLOWANCE;
use crate::scene::outline::segments::cycles;
use crate::scene::outline::trace::TracedLoop;

/// Fewer consecutive points than this may end near their start without being a ring.
const FEWEST_IN_A_RING: usize = 8;
const LOOSE_POINT: Omission = Omission("a point that is on no closed loop", "points that are on no closed loop");

/// The springs as pairs of indices from 0, the lower one first.
pub fn read_springs(text: &str, points: &[Point]) -> Result<BTreeSet<[usize; 2]>, SceneError> {
    let mut rows = rows::split(text)?;
    rows.retain(|row| !row.is_comment);
    // The count is often wrong in real files, so it is skipped and not checked.
    let rows = &rows[usize::from(rows.first().is_some_and(|row| row.number(1).is_none()))..];
    let read = |row: &rows::TextRow| match [0, 1]
        .map(|k| row.number(k).filter(|value| *value >= 0.0 && value.fract() == 0.0))
    {
        [Some(a), Some(b)] => Ok([a.min(b) as usize, a.max(b) as usize]),
        _ => Err(row.error("a spring needs two whole numbers, the indices of its ends")),
    };
    let links = rows.iter().map(read).collect::<Result<Vec<_>, _>>()?;
    // Indices start at 0 or at 1. If either could be meant, the wrong one would stretch a spring between two bodies.
    let length = |base: usize| {
        let end = |index: usize| points.get(index.checked_sub(base)?);
        links.iter().map(|&[a, b]| Some((end(a)? - end(b)?).norm())).sum::<Option<f64>>().unwrap_or(f64::INFINITY)
    };
    let base = usize::from(!links.as_flattened().contains(&0) && length(1) <= length(0));
    if let Some((row, [_, index])) = rows.iter().zip(&links).find(|(_, link)| link[1] - base >= points.len()) {
        return Err(row.error(format!("there is no point {index}: the .vertex file holds {}", points.len())));
    }
    Ok(links.iter().filter(|[a, b]| a != b).map(|link| link.map(|index| index - base)).collect())
}

/// The runs of consecutive points that come back to their start, whatever other springs are tied to them.
fn rings(points: &[Point], springs: &BTreeSet<[usize; 2]>) -> Vec<Range<usize>> {
    let distance = |a: usize, b: usize| (points[a] - points[b]).norm();
    let mut steps: Vec<f64> = (1..points.len()).map(|k| distance(k - 1, k)).collect();
    steps.sort_by(f64::total_cmp);
    let tied: BTreeSet<usize> = springs.iter().flatten().copied().collect();
    // Points without springs follow one another until there is a jump of three times the median step.
    let follows = |&a: &usize, &b: &usize| match tied.contains(&a) || tied.contains(&b) {
        true => springs.contains(&[a, b]),
        false => distance(a, b) <= 3.0 * steps[steps.len() / 2],
    };
    let mut rings: Vec<Range<usize>> = Vec::new();
    for run in Vec::from_iter(0..points.len()).chunk_by(follows) {
        let last = run[run.len() - 1];
        for &start in run {
            let is_whole = start == run[0] && (!tied.contains(&start) || points[start] == points[last]);
            let tied_to = springs.range([start, start]..=[start, last]).map(|link| link[1]);
            let closes = |&end: &usize| {
                end + 1 >= start + FEWEST_IN_A_RING
                    && distance(start, end) <= 2.0 * distance(start, start + 1).max(distance(end - 1, end))
            };
            if rings.last().is_none_or(|ring| ring.end <= start) {
                rings.extend(tied_to.chain(is_whole.then_some(last)).rfind(closes).map(|end| start..end + 1));
            }
        }
    }
    rings
}

/// The indices of each closed loop's points.
pub fn closed_loops(points: &[Point], springs: &BTreeSet<[usize; 2]>) -> Vec<Vec<usize>> {
    let mut loops: Vec<Vec<usize>> = rings(points, springs).into_iter().map(Vec::from_iter).collect();
    let taken: BTreeSet<usize> = loops.iter().flatten().copied().collect();
    let others: Vec<[usize; 2]> =
        springs.iter().filter(|link| !link.iter().any(|k| taken.contains(k))).copied().collect();
    loops.extend(cycles(&others, points.len()).iter().map(|steps| steps.iter().map(|step| step.0).collect()));
    loops.sort();
    loops
}

pub fn read(path: &Path, findings: &mut Findings) -> Result<(), SceneError> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    findings.note(format!("Only the geometry is taken from {name}: stiffnesses, rest lengths and the box are not."));
    let listed = table::read_plainly(&text::read_text(path)?)?;
    let points: Vec<Point> = listed.iter().flat_map(|trace| trace.points.clone()).collect();
    let lines: Vec<usize> = listed.iter().flat_map(|trace| trace.lines.clone()).collect();
    let spring_file = ["spring", "SPRING"]
        .map(|extension| path.with_extension(extension))
        .into_iter()
        .find(|path| disk::exists(path));
    let read = |path: &Path| read_springs(&text::read_text(path)?, &points).map_err(|error| error.in_file(path));
    let springs = spring_file.as_deref().map(read).transpose()?.unwrap_or_default();
    let loops = closed_loops(&points, &springs);
    let on_loops: BTreeSet<usize> = loops.iter().flatten().copied().collect();
    let loose: Vec<usize> = (0..points.len()).filter(|index| !on_loops.contains(index)).collect();
    let chains = loose.chunk_by(|&a, &b| springs.contains(&[a, b])).filter(|chain| chain.len() > 1);
    findings.chains = chains.map(|chain| chain.iter().map(|&index| points[index]).collect()).collect();
    findings.is_a_table = spring_file.is_none();
    // A polygon given by its corners is too uneven for a ring, but unlike a list of walls it does not cross itself.
    let is_polygon = || loops.is_empty() && points.len() <= limits::OUTLINE_POINTS && mend(&points, ALLOWANCE).is_ok();
    if spring_file.is_none() && (listed.len() > 1 || is_polygon()) {
        return findings.read_each(listed, Findings::add);
    }
    findings.leave_out(points.len() - loops.iter().map(Vec::len).sum::<usize>(), LOOSE_POINT);
    findings.read_each(loops, |findings, indices| {
        let (points, lines) = indices.iter().map(|&index| (points[index], lines[index])).unzip();
        findings.add(TracedLoop { points, lines, ..TracedLoop::default() })
    })
}
