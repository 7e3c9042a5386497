//! Setting a formula from a small notation.
//!
//! `{a|b}` is a fraction, `_x` and `^x` are scripts, `~x` has a hat, and braces group. Letters are italic unless
//! they are in "quotes". `¦` is an upright bar.

use std::iter::Peekable;
use std::str::Chars;
use std::sync::Arc;

use bevy_egui::egui::{Color32, FontFamily, FontId, Galley, Painter, Pos2, Stroke, Vec2, vec2};

use crate::base::formula::{Node, Operation};
use crate::base::input::limits;

/// A typeset formula. Positions are measured from the left end of its axis, the line at the height of a minus sign.
#[derive(Default)]
pub struct Typeset {
    pub width: f32,
    /// How far it reaches above and below the axis.
    pub reach: f32,
    /// Each piece of text, with the position of the middle of its left edge.
    letters: Vec<(Vec2, Arc<Galley>)>,
    rules: Vec<[Vec2; 2]>,
}

struct Setter<'a> {
    painter: &'a Painter,
    text: Peekable<Chars<'a>>,
}

impl Typeset {
    pub fn new(painter: &Painter, text: &str, size: f32) -> Self {
        Setter { painter, text: text.chars().peekable() }.row(size)
    }

    fn put(&mut self, other: Self, at: Vec2) {
        self.letters.extend(other.letters.into_iter().map(|(place, letter)| (place + at, letter)));
        self.rules.extend(other.rules.into_iter().map(|ends| ends.map(|end| end + at)));
        self.width = self.width.max(at.x + other.width);
        self.reach = self.reach.max(at.y.abs() + other.reach);
    }

    fn fraction(above: Self, below: Self) -> Self {
        let width = above.width.max(below.width) + 4.0;
        let mut whole = Self { width, rules: vec![[vec2(1.0, 0.5), vec2(width - 1.0, 0.5)]], ..Self::default() };
        for (part, side) in [(above, -1.0), (below, 1.0)] {
            let at = vec2((width - part.width) / 2.0, side * (part.reach + 1.0));
            whole.put(part, at);
        }
        whole
    }

    pub fn paint(&self, painter: &Painter, origin: Pos2, ink: Color32) {
        for (place, letter) in &self.letters {
            painter.galley(origin + *place - vec2(0.0, letter.size().y / 2.0), letter.clone(), ink);
        }
        for ends in &self.rules {
            painter.line_segment(ends.map(|end| origin + end), Stroke::new(1.0, ink));
        }
    }
}

impl Setter<'_> {
    fn word(&self, text: String, is_italic: bool, size: f32) -> Typeset {
        let font = FontId::new(size, FontFamily::Name(if is_italic { "italic" } else { "roman" }.into()));
        let galley = self.painter.layout_no_wrap(text, font, Color32::PLACEHOLDER);
        Typeset { width: galley.size().x, reach: 0.58 * size, letters: vec![(Vec2::ZERO, galley)], rules: Vec::new() }
    }

    fn atom(&mut self, size: f32) -> Typeset {
        match self.text.next().unwrap_or(' ') {
            '{' => {
                let first = self.row(size);
                let second = self.text.next_if_eq(&'|').map(|_| self.row(size));
                self.text.next();
                match second {
                    Some(second) => Typeset::fraction(first, second),
                    None => first,
                }
            }
            '"' => {
                let text: String = self.text.by_ref().take_while(|&c| c != '"').collect();
                self.word(text, false, size)
            }
            '~' => {
                let height = size * if self.text.peek().is_some_and(|c| c.is_uppercase()) { 0.68 } else { 0.48 };
                let mut letter = self.atom(size);
                let top = vec2(0.62 * letter.width, -height);
                letter.rules.extend([-0.17, 0.17].map(|side| [top, top + size * vec2(side, 0.15)]));
                letter
            }
            ' ' => Typeset { width: 0.24 * size, ..Typeset::default() },
            '¦' => self.word("|".to_owned(), false, size),
            c => self.word(c.to_string(), c.is_alphabetic() && !['Δ', 'Σ', 'Γ'].contains(&c), size),
        }
    }

    fn row(&mut self, size: f32) -> Typeset {
        let mut row = Typeset::default();
        while self.text.peek().is_some_and(|c| !['|', '}'].contains(c)) {
            let (scale, drop) = match self.text.next_if(|c| ['_', '^'].contains(c)) {
                Some('_') => (0.7, 0.3),
                Some(_) => (0.7, -0.36),
                None => (1.0, 0.0),
            };
            let nudge = if drop < 0.0 { 0.06 * size } else { 0.0 };
            row.put(self.atom((scale * size).max(4.0)), vec2(row.width + nudge, drop * size));
        }
        row
    }
}

/// A formula in this notation. It is put in brackets if it binds less tightly than its `place` needs: a sum binds as
/// 0, a product or a sign as 1, a fraction as 2, a power as 3, and anything else as 4.
pub fn notation(node: &Node, place: u8) -> String {
    let (text, binding) = match node {
        Node::Number(number) => (format!("\"{}\"", limits::short(*number).replace('-', "−")), 4),
        Node::Pi => ("π".to_owned(), 4),
        Node::E => ("e".to_owned(), 4),
        Node::Time => ("t".to_owned(), 4),
        Node::Place => ("s".to_owned(), 4),
        Node::Negative(inner) => (format!("−{}", notation(inner, 1)), 0),
        Node::Call(function, inner) => (format!("\"{}\"({})", function.name(), notation(inner, 0)), 4),
        Node::Binary(operation, sides) => {
            let side = |index: usize, place: u8| notation(&sides[index], place);
            match operation {
                Operation::Add => (format!("{} + {}", side(0, 0), side(1, 1)), 0),
                Operation::Subtract => (format!("{} − {}", side(0, 0), side(1, 1)), 0),
                Operation::Multiply => {
                    let is_before_a_number =
                        side(1, 1).trim_start_matches('"').starts_with(|c: char| c.is_ascii_digit());
                    (format!("{}{}{}", side(0, 1), if is_before_a_number { "·" } else { " " }, side(1, 1)), 1)
                }
                Operation::Divide => (format!("{{{}|{}}}", side(0, 0), side(1, 0)), 2),
                Operation::Power => (format!("{}^{{{}}}", side(0, 4), side(1, 0)), 3),
                Operation::Min => (format!("\"min\"({}, {})", side(0, 0), side(1, 0)), 4),
                Operation::Mod => (format!("\"mod\"({}, {})", side(0, 0), side(1, 0)), 4),
                Operation::Atan2 => (format!("\"atan2\"({}, {})", side(0, 0), side(1, 0)), 4),
                Operation::Max => (format!("\"max\"({}, {})", side(0, 0), side(1, 0)), 4),
            }
        }
    };
    if binding < place { format!("({text})") } else { text }
}

#[test]
fn a_formula_keeps_the_brackets_that_it_needs_and_no_others() {
    let set = |text: &str| notation(crate::base::formula::Formula::parse(text).unwrap().root(), 0).replace('"', "");
    assert_eq!(set("10*(1 + 0.3*sin((40*t)))"), "10 (1 + 0.3 sin(40 t))");
    assert_eq!(set("1-(t-2) + (-t)^2 - (t+1)/(2*3)"), "1 − (t − 2) + (−t)^{2} − {t + 1|2·3}");
    assert_eq!(set("e^t² * np.arctan2(t, mod(t, 2))"), "e^{t^{2}} atan2(t, mod(t, 2))");
}
