//! A line chart as data.

/// Faint lines widen the range of the others by at most this many times its height, each way.
const FAINT_REACH: f64 = 1.5;

/// Series differ in stroke as well as colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stroke {
    Solid,
    Dashed,
    Dotted,
    /// A solid line with a dot at each point.
    Beaded,
    Dots,
    Crosses,
    Rings,
    /// A thin, pale line, for what is only there to compare with.
    Faint,
    /// A line from the foot of the chart up to each point.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    Stems,
}

#[derive(Clone, Debug)]
pub struct Series {
    pub name: String,
    /// An index into the palette's series, wrapping round.
    pub colour: usize,
    pub stroke: Stroke,
    /// A value that is NaN makes a gap in the line.
    pub points: Vec<[f64; 2]>,
}

#[derive(Clone, Debug, Default)]
pub struct Chart {
    pub title: String,
    pub x_label: String,
    pub logarithmic: [bool; 2],
    pub series: Vec<Series>,
    /// The y axis spans at least this, so that round-off plots as a flat line.
    pub least_height: f64,
    /// The plotted range of each axis that is not to follow the data.
    pub ranges: [Option<[f64; 2]>; 2],
    /// Labelled places on the x axis.
    pub events: Vec<(f64, String)>,
}

impl Stroke {
    /// Strokes for up to four lines of one chart.
    pub fn nth(index: usize) -> Self {
        [Self::Solid, Self::Dashed, Self::Dotted, Self::Beaded][index % 4]
    }

    /// Strokes for successive lines of one chart.
    pub fn nth_line(index: usize) -> Self {
        [Self::Solid, Self::Dashed, Self::Dotted][index % 3]
    }
}

impl Chart {
    pub fn new(title: impl Into<String>, x_label: &str, logarithmic: [bool; 2]) -> Self {
        Self { title: title.into(), x_label: x_label.to_owned(), logarithmic, ..Self::default() }
    }

    pub fn add(
        &mut self,
        name: impl Into<String>,
        colour: usize,
        stroke: Stroke,
        points: impl IntoIterator<Item = [f64; 2]>,
    ) {
        self.series.push(Series { name: name.into(), colour, stroke, points: points.into_iter().collect() });
    }

    /// Makes the y axis logarithmic, or linear.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn set_logarithmic(&mut self, is_logarithmic: bool) {
        if std::mem::replace(&mut self.logarithmic[1], is_logarithmic) != is_logarithmic {
            (self.ranges[1], self.least_height) = (None, if is_logarithmic { 0.1 } else { 0.0 });
        }
    }

    /// The value at a plotted place along an axis.
    pub fn unscaled(&self, axis: usize, place: f64) -> f64 {
        if self.logarithmic[axis] { 10f64.powf(place) } else { place }
    }

    /// Of each series but the faint ones, the point that is nearest to the plotted place `x`, unless it is in a gap.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn points_near(&self, x: f64) -> impl Iterator<Item = (&Series, [f64; 2])> {
        let distance = move |point: &[f64; 2]| (self.scaled(*point)[0] - x).abs();
        self.series.iter().filter(|series| series.stroke != Stroke::Faint).filter_map(move |series| {
            let nearest = series.points.iter().copied().min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
            if nearest[1].is_nan() { None } else { Some((series, nearest)) }
        })
    }

    /// Where a point is plotted. A logarithmic axis shows a value's size, whatever its sign.
    pub fn scaled(&self, point: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| if self.logarithmic[axis] { point[axis].abs().log10() } else { point[axis] })
    }

    /// Points as plotted: logarithms taken, and what cannot be drawn left out.
    fn plotted(&self, points: &[[f64; 2]]) -> impl Iterator<Item = [f64; 2]> {
        points.iter().map(|&point| self.scaled(point)).filter(|point| point.iter().all(|value| value.abs() < 1e100))
    }

    /// The plotted points of each stretch of a series between its gaps.
    pub fn stretches(&self, series: &Series) -> Vec<Vec<[f64; 2]>> {
        let between_gaps = series.points.split(|[_, value]| value.is_nan());
        between_gaps.filter(|points| !points.is_empty()).map(|points| self.plotted(points).collect()).collect()
    }

    /// The least and the greatest plotted value along an axis, of the series that are `counted`.
    fn extent(&self, axis: usize, counted: fn(&&Series) -> bool) -> Option<(f64, f64)> {
        let values =
            self.series.iter().filter(counted).flat_map(|series| self.plotted(&series.points)).map(|point| point[axis]);
        values.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
    }

    /// The plotted range of each axis, with a margin. It is never empty.
    pub fn bounds(&self) -> [[f64; 2]; 2] {
        [0, 1].map(|axis| {
            if let Some(range) = self.ranges[axis] {
                return range;
            }
            let (mut low, mut high) = self.extent(axis, |_| true).unwrap_or((0.0, 1.0));
            // A faint line that has run away must not flatten the others.
            if let Some((least, most)) =
                self.extent(axis, |series| series.stroke != Stroke::Faint).filter(|_| axis == 1)
            {
                low = low.max(least - FAINT_REACH * (most - least));
                high = high.min(most + FAINT_REACH * (most - least));
            }
            // A run that has not started has only one point, so the time axis is extended to the right of it.
            let high = if axis == 0 && low == high { low + 1.0 } else { high };
            let middle = (low + high) / 2.0;
            let least = [0.0, self.least_height][axis].max(1e-100).max(1e-3 * middle.abs());
            let half = (high - low).max(least) * if axis == 0 && !self.logarithmic[0] { 0.505 } else { 0.56 };
            [middle - half, middle + half]
        })
    }

    /// Ticks for a plotted range, each with its label.
    pub fn ticks(&self, axis: usize, [low, high]: [f64; 2], count: usize) -> Vec<(f64, String)> {
        // Less than half a decade has too few of a logarithmic axis's usual ticks, so it gets even ones.
        if !self.logarithmic[axis] || high - low < 0.5 {
            let [low, high] = [low, high].map(|place| self.unscaled(axis, place));
            let digits = (2.5 + (low.abs().max(high.abs()) / (high - low)).log10()).clamp(5.0, 12.0) as usize;
            let labelled = |tick: f64| (self.scaled([tick; 2])[axis], crate::output::picture::figure(tick, digits));
            return crate::output::picture::ticks(low, high, count).into_iter().map(labelled).collect();
        }
        let digits: &[f64] = if high - low < 2.2 { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let stride = ((high - low) / count as f64).ceil().max(1.0) as usize;
        let decades = (low.floor() as i32..=high.ceil() as i32).step_by(stride);
        let values = decades.flat_map(|decade| digits.iter().map(move |digit| digit * 10f64.powi(decade)));
        values
            .map(|value| (value.log10(), crate::output::picture::figure(value, 1)))
            .filter(|(tick, _)| (low..=high).contains(tick))
            .collect()
    }
}
