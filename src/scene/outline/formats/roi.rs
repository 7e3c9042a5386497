//! ImageJ's `.roi` files: a header of 64 bytes and then coordinates, all big-endian. The layout is that documented
//! in ImageJ's `RoiDecoder`.

use crate::base::input::SceneError;
use crate::geometry::{Point, polygon};
use crate::scene::outline::curves;
use crate::scene::outline::findings::{Findings, Omission};
use crate::scene::outline::trace::{Role, TracedLoop, YAxis, check_point_count};

pub const SIGNATURE: &[u8] = b"Iout";

// Offsets in the header.
const VERSION: usize = 4;
const KIND: usize = 6;
const TOP_LEFT: usize = 8;
const BOTTOM_RIGHT: usize = 12;
const COUNT: usize = 16;
/// Four floats for a box between pixels, or the count of points when it needs more than two bytes.
const EXTRA: usize = 18;
const PATH_LENGTH: usize = 36;
const SUBTYPE: usize = 48;
const OPTIONS: usize = 50;
const CORNER_DIAMETER: usize = 54;
const POSITION: usize = 56;
/// Where a second header starts. It has a hyperstack's slice 8 bytes in, and its frame 12 bytes in.
const SECOND_HEADER: usize = 60;
const COORDINATES: usize = 64;

// Kinds, subtypes and options.
const POLYGON: u8 = 0;
const RECTANGLE: u8 = 1;
const OVAL: u8 = 2;
const FREEHAND: u8 = 7;
const TRACED: u8 = 8;
const TEXT: u16 = 1;
const IMAGE: u16 = 4;
const SPLINE: u16 = 1;
const SUB_PIXEL: u16 = 128;

const NO_AREA: Omission = Omission(
    "an open line, a set of points or a text: only an area selection has an outline",
    "open lines, sets of points or texts: only an area selection has an outline",
);

struct Bytes<'a>(&'a [u8]);

impl Bytes<'_> {
    fn at<const N: usize>(&self, offset: usize) -> Result<[u8; N], SceneError> {
        let bytes = self.0.get(offset..).and_then(<[u8]>::first_chunk);
        bytes.copied().ok_or_else(|| SceneError::new("this ImageJ selection is cut off"))
    }

    fn short(&self, offset: usize) -> Result<u16, SceneError> {
        self.at(offset).map(u16::from_be_bytes)
    }

    fn count(&self, offset: usize) -> Result<usize, SceneError> {
        Ok(u32::from_be_bytes(self.at(offset)?) as usize)
    }

    fn float(&self, offset: usize) -> Result<f64, SceneError> {
        Ok(f32::from_be_bytes(self.at(offset)?).into())
    }

    fn floats(&self, x: usize, y: usize) -> Result<Point, SceneError> {
        Ok(Point::new(self.float(x)?, self.float(y)?))
    }

    /// A corner is stored as y and then x. Each runs from −5000, and wraps round to reach past 32767.
    fn corner(&self, offset: usize) -> Result<Point, SceneError> {
        let value = |offset: usize| Ok::<_, SceneError>(f64::from(self.short(offset)?.wrapping_add(5000)) - 5000.0);
        Ok(Point::new(value(offset + 2)?, value(offset)?))
    }
}

/// All the x and then all the y, in whole pixels from the top left corner; then perhaps both again as floats.
fn vertices(bytes: &Bytes, is_sub_pixel: bool) -> Result<Vec<Point>, SceneError> {
    let n = match bytes.short(COUNT)? {
        0 => bytes.count(EXTRA)?,
        n => n.into(),
    };
    check_point_count(n)?;
    let corner = bytes.corner(TOP_LEFT)?;
    let vertex = |j: usize| {
        if is_sub_pixel {
            return bytes.floats(COORDINATES + 4 * (n + j), COORDINATES + 4 * (2 * n + j));
        }
        let x = bytes.short(COORDINATES + 2 * j)?;
        let y = bytes.short(COORDINATES + 2 * (n + j))?;
        Ok(corner + Point::new(x.into(), y.into()))
    };
    (0..n).map(vertex).collect()
}

/// A composite selection is a list of floats: a verb, its points, the next verb, and so on.
fn composite(bytes: &Bytes, length: usize) -> Result<Vec<Vec<Point>>, SceneError> {
    let mut loops: Vec<Vec<Point>> = Vec::new();
    let (mut offset, mut total) = (COORDINATES, 0);
    while (offset - COORDINATES) / 4 < length {
        let verb = bytes.float(offset)?;
        let count = match verb {
            0.0 => 1,                         // move
            1.0 | 2.0 | 3.0 => verb as usize, // line, quadratic and cubic
            4.0 => 0,                         // close
            _ => return Err(SceneError::new("this ImageJ selection is damaged")),
        };
        let control = |k: usize| bytes.floats(offset + 4 + 8 * k, offset + 8 + 8 * k);
        let controls = (0..count).map(control).collect::<Result<Vec<_>, _>>()?;
        match loops.last_mut() {
            Some(points) if verb != 0.0 => {
                let before = points.len();
                curves::add_bezier(points, &controls);
                total += points.len() - before;
            }
            _ => loops.push(controls),
        }
        check_point_count(total + loops.len())?;
        offset += 4 + 8 * count;
    }
    Ok(loops)
}

/// `first_slice` is the place in its stack of the first selection of a set that has one.
pub fn read(bytes: &[u8], first_slice: &mut Option<[usize; 3]>, findings: &mut Findings) -> Result<(), SceneError> {
    if !bytes.starts_with(SIGNATURE) {
        return Err(SceneError::new("this is not an ImageJ selection"));
    }
    findings.outline.y_axis = Some(YAxis::Down);
    let bytes = Bytes(bytes);
    let path_length = bytes.count(PATH_LENGTH)?;
    let (version, options) = (bytes.short(VERSION)?, bytes.short(OPTIONS)?);
    let is_sub_pixel = options & SUB_PIXEL != 0 && version >= 222;
    let [kind] = bytes.at(KIND)?;
    let (low, high) = if is_sub_pixel && version >= 223 {
        let low = bytes.floats(EXTRA, EXTRA + 4)?;
        (low, low + bytes.floats(EXTRA + 8, EXTRA + 12)?)
    } else {
        (bytes.corner(TOP_LEFT)?, bytes.corner(BOTTOM_RIGHT)?)
    };
    let loops = match kind {
        _ if path_length > 0 => composite(&bytes, path_length)?,
        _ if [TEXT, IMAGE].contains(&bytes.short(SUBTYPE)?) => Vec::new(),
        RECTANGLE => vec![curves::rectangle(low, high, Point::repeat(f64::from(bytes.short(CORNER_DIAMETER)?) / 2.0))],
        OVAL => vec![curves::upright_ellipse((low + high) / 2.0, (high - low) / 2.0)],
        POLYGON | FREEHAND | TRACED if options & SPLINE != 0 => {
            let handles = vertices(&bytes, is_sub_pixel)?;
            // ImageJ takes a point for every two pixels, and at least 100. Its last point repeats its first.
            vec![curves::closed_spline(
                &handles,
                ((polygon::perimeter(&handles) / 2.0) as usize).clamp(100, 20_000) - 1,
            )]
        }
        POLYGON | FREEHAND | TRACED => vec![vertices(&bytes, is_sub_pixel)?],
        _ => Vec::new(),
    };
    let second = bytes.count(SECOND_HEADER)?;
    let in_second = |offset: usize| bytes.count(second + offset).ok().filter(|_| second > 0).unwrap_or(0);
    let slice = [bytes.count(POSITION)?, in_second(8), in_second(12)];
    let role = match loops.len() {
        _ if slice != [0; 3] && *first_slice.get_or_insert(slice) != slice => {
            Role::SetAside("on another slice of the stack")
        }
        1 => Role::Shape,
        _ => Role::Part,
    };
    findings.leave_out(usize::from(loops.is_empty()), NO_AREA);
    findings.read_each(loops, |findings, points| findings.add(TracedLoop { role, ..points.into() }))
}
