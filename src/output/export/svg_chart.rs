//! Charts as SVG.

use super::svg::{circle, document, label, paint, path, rectangle};
use crate::output::picture::{Chart, Palette, Rgba, Stroke, Theme, faded};

const SIZE: [f64; 2] = [880.0, 380.0];
/// The plotting area: left and right, then bottom and top.
const AREA: [[f64; 2]; 2] = [[80.0, 600.0], [330.0, 44.0]];
/// A longer beaded line shows only this many of its points as dots.
const MOST_BEADS: usize = 24;

fn series(points: &[[f64; 2]], stroke: Stroke, colour: Rgba) -> String {
    let line = |dashes: &str| path(points.iter().copied(), false, 1.8, colour, dashes);
    let each = |stride: usize, mark: &dyn Fn([f64; 2]) -> String| {
        points.iter().copied().step_by(stride.max(1)).map(mark).collect::<String>()
    };
    let dot = |at: [f64; 2]| circle(at, 3.2, &paint("fill", colour));
    match stroke {
        Stroke::Solid => line(""),
        Stroke::Dashed => line("7 4"),
        Stroke::Dotted => line("2 3"),
        Stroke::Beaded => line("") + &each(points.len().div_ceil(MOST_BEADS), &dot),
        Stroke::Faint => path(points.iter().copied(), false, 1.2, faded(colour, 0.35), ""),
        Stroke::Stems => each(1, &|[x, y]| path([[x, AREA[1][0]], [x, y]].into_iter(), false, 1.8, colour, "")),
        Stroke::Dots => each(1, &dot),
        Stroke::Rings => {
            each(1, &|at| circle(at, 6.5, &format!("fill=\"none\" stroke-width=\"1.4\" {}", paint("stroke", colour))))
        }
        Stroke::Crosses => each(1, &|[x, y]| {
            [4.0, -4.0].map(|d| path([[x - 4.0, y - d], [x + 4.0, y + d]].into_iter(), false, 1.8, colour, "")).concat()
        }),
    }
}

fn chart(chart: &Chart, palette: &Palette) -> String {
    let (bounds, [[left, right], [bottom, top]]) = (chart.bounds(), AREA);
    let place = |axis: usize, value: f64| {
        AREA[axis][0]
            + (AREA[axis][1] - AREA[axis][0]) * (value - bounds[axis][0]) / (bounds[axis][1] - bounds[axis][0])
    };
    let rule = |ends: [[f64; 2]; 2], opacity: f64, dashes: &str| {
        path(ends.into_iter(), false, 1.0, faded(palette.muted, opacity), dashes)
    };
    let mut svg = label([left, 28.0], 17, "start", palette.ink, &chart.title);
    svg += &label([(left + right) / 2.0, bottom + 40.0], 14, "middle", palette.muted, &chart.x_label);
    for (x, text) in chart.ticks(0, bounds[0], 7).into_iter().map(|(tick, text)| (place(0, tick), text)) {
        svg +=
            &(rule([[x, bottom], [x, top]], 0.25, "") + &label([x, bottom + 19.0], 13, "middle", palette.muted, &text));
    }
    for (y, text) in chart.ticks(1, bounds[1], 7).into_iter().map(|(tick, text)| (place(1, tick), text)) {
        svg +=
            &(rule([[left, y], [right, y]], 0.25, "") + &label([left - 8.0, y + 4.0], 13, "end", palette.muted, &text));
    }
    for (x, text) in
        chart.events.iter().map(|(at, text)| (place(0, *at), text)).filter(|(x, _)| (left..=right).contains(x))
    {
        svg += &(rule([[x, bottom], [x, top]], 1.0, "3 3")
            + &label([x + 4.0, top + 13.0], 12, "start", palette.muted, text));
    }
    for (index, one) in chart.series.iter().enumerate() {
        let colour = palette.series[one.colour % palette.series.len()];
        let y = top + 10.0 + 22.0 * chart.series[..index].iter().filter(|it| !it.name.is_empty()).count() as f64;
        for stretch in chart.stretches(one) {
            let points: Vec<[f64; 2]> = stretch.iter().map(|&[x, y]| [place(0, x), place(1, y)]).collect();
            svg += &format!("<g clip-path=\"url(#area)\">\n{}</g>\n", series(&points, one.stroke, colour));
        }
        if !one.name.is_empty() && y < SIZE[1] - 10.0 {
            svg += &series(&[[right + 18.0, y], [right + 44.0, y]], one.stroke, colour);
            svg += &label([right + 56.0, y + 4.0], 13, "start", palette.ink, &one.name);
        }
    }
    svg + &rectangle(
        [left, top],
        [right - left, bottom - top],
        &format!("fill=\"none\" {}", paint("stroke", palette.muted)),
    )
}

/// One drawing with the charts above one another.
pub fn charts_svg(charts: &[Chart], theme: Theme) -> String {
    let size = [SIZE[0], SIZE[1] * charts.len().max(1) as f64];
    let mut body = rectangle([0.0; 2], size, &paint("fill", theme.palette().background));
    let [[left, right], [bottom, top]] = AREA;
    body += &format!("<clipPath id=\"area\">{}</clipPath>\n", rectangle([left, top], [right - left, bottom - top], ""));
    for (index, one) in charts.iter().enumerate() {
        body += &format!(
            "<g transform=\"translate(0 {})\">\n{}</g>\n",
            SIZE[1] * index as f64,
            chart(one, theme.palette())
        );
    }
    document(size, &body)
}
