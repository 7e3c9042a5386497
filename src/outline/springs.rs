//! Tracing closed loops through the links of a `.spring` file: a count, then rows `i j stiffness rest_length`.

use super::rows::{self, Row};
use crate::input::SceneError;

fn read_link(row: &Row) -> Result<[usize; 2], SceneError> {
    let index = |column: usize| row.number(column).filter(|value| *value >= 0.0 && value.fract() == 0.0);
    match (index(0), index(1)) {
        (Some(from), Some(to)) => Ok([from as usize, to as usize]),
        _ => Err(row.error("a spring needs two whole numbers, the indices of its ends")),
    }
}

/// The indices of each loop's points, of which there are `count` in all.
pub fn trace_loops(text: &str, count: usize) -> Result<Vec<Vec<usize>>, SceneError> {
    let mut rows = rows::split(text)?;
    rows.retain(|row| !row.is_comment);
    // The count is often wrong in real files. A missing spring shows as an open loop anyway.
    let springs = &rows[usize::from(rows.first().is_some_and(|row| row.number(1).is_none()))..];
    let links = springs.iter().map(read_link).collect::<Result<Vec<_>, _>>()?;
    let base = usize::from(!links.as_flattened().contains(&0));

    let mut neighbours: Vec<Vec<usize>> = vec![Vec::new(); count];
    for (row, link) in springs.iter().zip(links) {
        let [a, b] = link.map(|index| index - base);
        if a.max(b) >= count {
            return Err(row.error(format!("there is no point {}: the .vertex file holds {}", a.max(b) + base, count)));
        }
        for (from, to) in [(a, b), (b, a)] {
            if from != to && !neighbours[from].contains(&to) {
                neighbours[from].push(to);
            }
            if neighbours[from].len() > 2 {
                return Err(row.error(format!(
                    "point {} has a third spring; only simple closed loops can be membranes",
                    from + base
                )));
            }
        }
    }
    if let Some(loose) = neighbours.iter().position(|ends| ends.len() < 2) {
        return Err(SceneError::new(format!(
            "point {} is not part of a closed loop; the file may be cut off",
            loose + base
        )));
    }

    let (mut loops, mut visited) = (Vec::new(), vec![false; count]);
    for start in 0..count {
        let mut at = Some(start).filter(|&start| !visited[start]);
        let mut traced = Vec::new();
        while let Some(index) = at {
            visited[index] = true;
            traced.push(index);
            at = neighbours[index].iter().copied().filter(|&next| !visited[next]).min();
        }
        loops.extend(Some(traced).filter(|traced| !traced.is_empty()));
    }
    Ok(loops)
}
