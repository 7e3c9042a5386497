//! Reading a formula by recursive descent, with the precedence of mathematics: −t^2 is −(t^2), and 2^3^2 is 2^9.

use super::function::FUNCTIONS;
use super::tree::{Node, Operation};
use crate::base::input::spelling::did_you_mean;

/// This also bounds how deep the tree can be.
const LONGEST: usize = 300;

const FUNCTIONS_OF_TWO: [(&str, Operation); 5] = [
    ("min", Operation::Min),
    ("max", Operation::Max),
    ("mod", Operation::Mod),
    ("atan2", Operation::Atan2),
    ("pow", Operation::Power),
];
/// What Python puts before a name, as in `np.sin`.
const MODULES: [&str; 3] = ["np", "numpy", "math"];
const RAISED_DIGITS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

struct Parser {
    characters: Vec<char>,
    place: usize,
    /// Whether it may have an `s` in it.
    is_along_a_fibre: bool,
}

fn binary(operation: Operation, left: Node, right: Node) -> Node {
    Node::Binary(operation, Box::new([left, right]))
}

/// Our name for a function or a constant that NumPy or print spells otherwise.
fn usual_spelling(name: &str) -> String {
    match name {
        "π" => "pi".to_owned(),
        "minimum" | "maximum" | "power" => name[..3].to_owned(),
        _ => name.strip_prefix("arc").map_or(name.to_owned(), |function| format!("a{function}")),
    }
}

impl Parser {
    fn error(&self, problem: &str) -> String {
        let [before, after] = <[_; 2]>::from(self.characters.split_at(self.place)).map(String::from_iter);
        format!("is a formula that {problem} at character {}: {before}▸{after}", self.place + 1)
    }

    /// The next character but for spaces. The signs that a word processor sets count as the plain ones, and so
    /// do MATLAB's `.*`, `./` and `.^`.
    fn peek(&mut self) -> Option<char> {
        self.place += self.characters[self.place..].iter().take_while(|c| c.is_whitespace()).count();
        if let ['.', '*' | '/' | '^', ..] = self.characters[self.place..] {
            self.place += 1;
        }
        self.characters.get(self.place).map(|&character| match character {
            '−' | '–' => '-',
            '×' | '·' => '*',
            other => other,
        })
    }

    fn take(&mut self, wanted: char) -> bool {
        let is_there = self.peek() == Some(wanted);
        self.place += usize::from(is_there);
        is_there
    }

    fn expect(&mut self, wanted: char) -> Result<(), String> {
        match self.peek() {
            _ if self.take(wanted) => Ok(()),
            Some(next) if wanted != '(' && (next.is_alphanumeric() || next == '(') => {
                Err(self.error("needs a sign such as *"))
            }
            _ => Err(self.error(&format!("needs a `{wanted}`"))),
        }
    }

    /// Operands that any of the `signs` join, from left to right.
    fn chain(
        &mut self,
        signs: [(char, Operation); 2],
        operand: fn(&mut Self) -> Result<Node, String>,
    ) -> Result<Node, String> {
        let mut node = operand(self)?;
        while let Some((_, operation)) = signs.into_iter().find(|(sign, _)| self.take(*sign)) {
            node = binary(operation, node, operand(self)?);
        }
        Ok(node)
    }

    fn sum(&mut self) -> Result<Node, String> {
        self.chain([('+', Operation::Add), ('-', Operation::Subtract)], Self::product)
    }

    fn product(&mut self) -> Result<Node, String> {
        self.chain([('*', Operation::Multiply), ('/', Operation::Divide)], Self::signed_power)
    }

    fn signed_power(&mut self) -> Result<Node, String> {
        if self.take('-') {
            return Ok(Node::Negative(Box::new(self.signed_power()?)));
        }
        self.take('+');
        let base = self.atom()?;
        if let Some(exponent) = self.raised_number()? {
            return Ok(binary(Operation::Power, base, exponent));
        }
        // Python writes a power as **.
        let has_stars = self.peek().is_some() && self.characters[self.place..].starts_with(&['*', '*']);
        self.place += if has_stars { 2 } else { 0 };
        if has_stars || self.take('^') { Ok(binary(Operation::Power, base, self.signed_power()?)) } else { Ok(base) }
    }

    /// The longest stretch from here that is a number.
    fn number(&mut self) -> Result<Node, String> {
        let stretch = &self.characters[self.place..];
        let most = stretch.iter().take_while(|c| c.is_ascii_digit() || ".eE+-".contains(**c)).count();
        let read = |length: usize| Some((String::from_iter(&stretch[..length]).parse().ok()?, length));
        let (number, length) = (1..=most).rev().find_map(read).ok_or_else(|| self.error("needs a number"))?;
        self.place += length;
        Ok(Node::Number(number))
    }

    /// The exponent of `t²` or `t⁻¹`, if one comes next.
    fn raised_number(&mut self) -> Result<Option<Node>, String> {
        let is_negative = self.take('⁻');
        let mut number = None;
        while let Some(digit) = RAISED_DIGITS.chars().position(|digit| self.peek() == Some(digit)) {
            number = Some(10.0 * number.unwrap_or(0.0) + digit as f64);
            self.place += 1;
        }
        match number {
            Some(number) if is_negative => Ok(Some(Node::Negative(Box::new(Node::Number(number))))),
            Some(number) => Ok(Some(Node::Number(number))),
            None if is_negative => Err(self.error("needs a raised digit")),
            None => Ok(None),
        }
    }

    /// The word that starts here, as it is typed.
    fn word(&self) -> String {
        let is_in_word = |c: &&char| c.is_alphabetic() || c.is_ascii_digit() || **c == '_';
        self.characters[self.place..].iter().take_while(is_in_word).collect()
    }

    fn unknown_name(&self, name: &str) -> String {
        let mut known = vec!["pi"];
        known.extend(FUNCTIONS.map(|(name, _)| name));
        known.extend(FUNCTIONS_OF_TWO.map(|(name, _)| name));
        self.error(&format!("has the unknown name `{name}`")) + &did_you_mean(name, known)
    }

    fn named(&mut self) -> Result<Node, String> {
        let module = self.word().to_lowercase();
        if MODULES.contains(&module.as_str()) && self.characters.get(self.place + module.len()) == Some(&'.') {
            self.place += module.len() + 1;
        }
        let word = self.word();
        let length = word.chars().count();
        let name = usual_spelling(&word.to_lowercase());

        if let Some(&(_, function)) = FUNCTIONS.iter().find(|(known, _)| *known == name) {
            self.place += length;
            self.expect('(')?;
            let argument = self.sum()?;
            self.expect(')')?;
            return Ok(Node::Call(function, Box::new(argument)));
        }
        if let Some(&(_, operation)) = FUNCTIONS_OF_TWO.iter().find(|(known, _)| *known == name) {
            self.place += length;
            self.expect('(')?;
            let first = self.sum()?;
            self.expect(',')?;
            let second = self.sum()?;
            self.expect(')')?;
            return Ok(binary(operation, first, second));
        }
        let node = match name.as_str() {
            "t" => Node::Time,
            "s" if self.is_along_a_fibre => Node::Place,
            "pi" => Node::Pi,
            "e" => Node::E,
            _ => return Err(self.unknown_name(&word)),
        };
        self.place += length;
        Ok(node)
    }

    fn atom(&mut self) -> Result<Node, String> {
        match self.peek() {
            Some(next) if next.is_ascii_digit() || next == '.' => self.number(),
            Some(next) if next.is_alphabetic() => self.named(),
            _ if self.take('(') => {
                let inner = self.sum()?;
                self.expect(')').map(|()| inner)
            }
            _ => Err(self.error("needs a number, a name or a `(`")),
        }
    }
}

pub(super) fn parse(text: &str, is_along_a_fibre: bool) -> Result<Node, String> {
    let mut parser = Parser { characters: text.chars().take(LONGEST + 1).collect(), place: 0, is_along_a_fibre };
    if parser.characters.len() > LONGEST {
        return Err(format!("is a formula of more than {LONGEST} characters"));
    }
    let root = parser.sum()?;
    match parser.peek() {
        None => Ok(root),
        Some(')') => Err(parser.error("closes a bracket that is not open")),
        Some(',') => Err(parser.error("has a comma, where a decimal takes a point,")),
        Some(_) => Err(parser.error("needs a sign such as *")),
    }
}
