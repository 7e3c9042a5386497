//! Following the cracks between pixels round each object.
//!
//! A contour joins the middles of the cracks, as in marching squares. That cuts the corners of the staircase, keeps
//! the area to half a pixel, and never touches itself.

use nalgebra::Vector2;

use crate::base::input::SceneError;
use crate::geometry::Point;
use crate::scene::outline::trace::check_point_count;

/// Where two objects touch, each gives way by this much of a pixel. Half a pixel from both sides would leave a
/// line of single pixels with no width.
const RETREAT: f64 = 0.4375;

type Pixel = Vector2<isize>;

pub struct Labels {
    pub width: usize,
    pub height: usize,
    /// Row by row. The background is 0.
    pub pixels: Vec<u16>,
}

#[derive(Default)]
pub struct Contour {
    pub label: u16,
    /// The signed area is positive round an object, and negative round a hole.
    pub points: Vec<Point>,
    pub reaches_border: bool,
    pub touches_another: bool,
    pub touches_background: bool,
}

impl Labels {
    fn index(&self, pixel: Pixel) -> Option<usize> {
        let x = usize::try_from(pixel.x).ok()?;
        let y = usize::try_from(pixel.y).ok()?;
        (x < self.width && y < self.height).then(|| y * self.width + x)
    }

    fn at(&self, pixel: Pixel) -> u16 {
        self.index(pixel).map_or(0, |index| self.pixels[index])
    }
}

/// Follows the contour that runs along the top of `start`, and marks the tops that it passes.
fn follow(labels: &Labels, start: Pixel, is_top_done: &mut [bool]) -> Result<Contour, SceneError> {
    let label = labels.at(start);
    let mut contour = Contour { label, ..Contour::default() };
    let up = Pixel::new(0, -1);
    // The crack lies between `pixel` and `pixel + out`.
    let (mut pixel, mut out) = (start, up);
    loop {
        if let Some(index) = labels.index(pixel).filter(|_| out == up) {
            is_top_done[index] = true;
        }
        let neighbour = labels.at(pixel + out);
        contour.reaches_border |= labels.index(pixel + out).is_none();
        contour.touches_another |= neighbour != 0;
        contour.touches_background |= neighbour == 0;
        let reach = if neighbour == 0 { 0.5 } else { 0.5 - RETREAT };
        let point = pixel.cast::<f64>().add_scalar(0.5) + reach * out.cast::<f64>();
        if let [.., before, last] = contour.points[..]
            && (last - before).perp(&(point - last)) == 0.0
        {
            contour.points.pop();
        }
        contour.points.push(point);
        check_point_count(contour.points.len())?;

        let ahead = Pixel::new(-out.y, out.x);
        let front = labels.at(pixel + ahead);
        let diagonal = labels.at(pixel + ahead + out);
        // Pixels that share a corner are joined, unless another object passes through that corner too,
        // because the two contours would then cross.
        let is_crossed = front != 0 && front == neighbour;
        (pixel, out) = match () {
            () if diagonal == label && !is_crossed => (pixel + ahead + out, -ahead),
            () if front == label => (pixel + ahead, out),
            () => (pixel, ahead),
        };
        if (pixel, out) == (start, up) {
            return Ok(contour);
        }
    }
}

pub fn trace_all(labels: &Labels) -> Result<Vec<Contour>, SceneError> {
    let mut is_top_done = vec![false; labels.pixels.len()];
    let mut contours = Vec::new();
    let mut points = 0;
    for (index, &label) in labels.pixels.iter().enumerate() {
        let above = index.checked_sub(labels.width).map_or(0, |above| labels.pixels[above]);
        if label != 0 && label != above && !is_top_done[index] {
            let start = Pixel::new((index % labels.width) as isize, (index / labels.width) as isize);
            let contour = follow(labels, start, &mut is_top_done)?;
            points += contour.points.len();
            check_point_count(points)?;
            contours.push(contour);
        }
    }
    Ok(contours)
}
