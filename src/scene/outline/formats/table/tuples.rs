//! Numbers in brackets, as Python, NumPy, JSON, MATLAB, Mathematica and well-known text write them.

use super::rows::{TextRow, number};
use crate::base::input::{SceneError, limits};
use crate::scene::outline::trace::{check_point_count, excerpt, too_deep};

const OPENING: [char; 3] = ['(', '[', '{'];
const CLOSING: [char; 3] = [')', ']', '}'];

fn tokens(text: &str) -> impl Iterator<Item = &str> {
    let parts = text.split(|c: char| c.is_whitespace() || ",;".contains(c));
    parts.map(|token| token.trim_matches(['"', '\'', '“', '”'])).filter(|token| !token.is_empty())
}

fn numbers_in(text: &str) -> usize {
    tokens(text).filter(|token| number(token).is_some()).count()
}

/// The rows within a pair of innermost brackets: one, as in "(0, 1)", or several, as in "[0 1; 1 0; 1 1]".
fn rows_within(text: &str, mut line: usize) -> Vec<TextRow> {
    let row = |line: usize, fields: Vec<String>| TextRow { line, fields, is_comment: false };
    let fields = |text: &str| tokens(text).map(str::to_owned).collect();
    if let Some((x, y)) = text.split_once(';').filter(|(x, y)| [x, y].iter().all(|half| number(half.trim()).is_some()))
    {
        return vec![row(line, vec![x.trim().into(), y.trim().into()])];
    }
    for separator in [';', ',', '\n'] {
        let parts = || text.split(separator).filter(|part| !part.trim().is_empty());
        let is_table = parts().count() >= 3 && parts().all(|part| tokens(part).count() == 2);
        if is_table || separator == ';' && parts().count() >= 2 {
            let mut rows = Vec::new();
            for part in text.split_inclusive(separator) {
                let indent = part.len() - part.trim_start().len();
                rows.push(row(line + part[..indent].matches('\n').count(), fields(part)));
                line += part.matches('\n').count();
            }
            rows.retain(|row| !row.fields.is_empty());
            return rows;
        }
    }
    vec![row(line, fields(text))]
}

/// Whether most of the numbers are in brackets.
fn is_bracketed(text: &str) -> bool {
    let mut inside = 0;
    let mut outside = 0;
    let mut depth = 0usize;
    for piece in text.split_inclusive(|c| OPENING.contains(&c) || CLOSING.contains(&c)) {
        let count = numbers_in(piece.trim_end_matches(OPENING).trim_end_matches(CLOSING));
        *(if depth > 0 { &mut inside } else { &mut outside }) += count;
        depth = (depth + usize::from(piece.ends_with(OPENING))).saturating_sub(usize::from(piece.ends_with(CLOSING)));
    }
    inside >= 4 && inside > outside
}

/// The rows of each list of points, or `None` if the numbers are not in brackets.
pub fn split(text: &str) -> Result<Option<Vec<Vec<TextRow>>>, SceneError> {
    if !text.contains(OPENING) {
        return Ok(None);
    }
    let is_comment = |line: &str| ["#", "%", "//"].iter().any(|mark| line.trim_start().starts_with(mark));
    let text: String = text.lines().flat_map(|line| [if is_comment(line) { "" } else { line }, "\n"]).collect();
    if !is_bracketed(&text) {
        return Ok(None);
    }

    let mut lists: Vec<Vec<TextRow>> = Vec::new();
    let mut rows: Vec<TextRow> = Vec::new();
    // For each open bracket: its line, and how many rows had been read by then.
    let mut open: Vec<(usize, usize)> = Vec::new();
    let mut line = 1;
    let mut fields = 0;
    let mut is_innermost = false;
    let mut label = None;
    for piece in text.split_inclusive(|c| OPENING.contains(&c) || CLOSING.contains(&c)) {
        let content = piece.trim_end_matches(OPENING).trim_end_matches(CLOSING);
        if is_innermost && piece.ends_with(CLOSING) {
            fields += tokens(content).count();
            check_point_count(fields / 3)?;
            let mut found = rows_within(content, line);
            // Words in brackets before any point are a title's units, or a header.
            found.retain(|row| {
                !row.fields.is_empty() && (row.fields.len() > 1 || !rows.is_empty() || row.number(0).is_some())
            });
            if let ([only], Some(label)) = (&mut found[..], label.take()) {
                only.fields.insert(0, label);
            }
            rows.extend(found);
        } else if open.is_empty() || content.len() < piece.len() {
            for (offset, stray) in content.split('\n').enumerate() {
                let is_data = numbers_in(stray) >= if open.is_empty() { 2 } else { 1 };
                if is_data && (fields > 0 || !open.is_empty() || tokens(stray).all(|token| number(token).is_some())) {
                    let problem = format!("`{}` is not in brackets as the other points are", excerpt(stray.trim()));
                    return Err(SceneError::new(problem).at_line(line + offset));
                }
                if !open.is_empty() && (stray.contains("...") || stray.contains('…')) {
                    return Err(
                        SceneError::new("the list was shortened with `...` when it was printed").at_line(line + offset)
                    );
                }
            }
            // A name, as in "x = [...]" or "y = np.array([...])", says which coordinate the next list holds.
            if let Some((name, _)) = content.rsplit('\n').next().and_then(|last| last.split_once(['=', '<', ':'])) {
                label = Some(name.trim().to_lowercase()).filter(|name| ["x", "y", "xs", "ys"].contains(&name.as_str()));
            }
        }
        line += piece.matches('\n').count();
        is_innermost = piece.ends_with(OPENING);
        if is_innermost {
            open.push((line, rows.len()));
            if open.len() > limits::NESTING {
                return Err(too_deep());
            }
        } else if piece.ends_with(CLOSING) {
            let (_, before) =
                open.pop().ok_or_else(|| SceneError::new("a bracket closes that never opened").at_line(line))?;
            if rows.len() >= before + 2 {
                lists.push(rows.split_off(before));
            }
        }
    }
    if let Some(&(line, _)) = open.last() {
        return Err(SceneError::new("a bracket is never closed").at_line(line));
    }
    lists.extend((!rows.is_empty()).then_some(rows));
    Ok(Some(lists))
}
