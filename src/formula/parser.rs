//! Reading a formula by recursive descent, with the precedence of mathematics: −t^2 is −(t^2), and 2^3^2 is 2^9.

use super::tree::{FUNCTIONS, Node, Operation};
use crate::input::toml_text::nearest;

/// This also bounds how deep the tree can be.
const LONGEST: usize = 300;

struct Parser {
    characters: Vec<char>,
    place: usize,
    /// Whether it may have an `s` in it.
    is_along_a_fibre: bool,
}

fn binary(operation: Operation, left: Node, right: Node) -> Node {
    Node::Binary(operation, Box::new([left, right]))
}

impl Parser {
    fn error(&self, problem: &str) -> String {
        let [before, after] = <[_; 2]>::from(self.characters.split_at(self.place)).map(String::from_iter);
        format!("is a formula that {problem} at character {}: {before}▸{after}", self.place + 1)
    }

    /// The next character but for spaces. The signs that a word processor sets count as the plain ones.
    fn peek(&mut self) -> Option<char> {
        self.place += self.characters[self.place..].iter().take_while(|c| c.is_whitespace()).count();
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

    fn named(&mut self) -> Result<Node, String> {
        let word = || self.characters[self.place..].iter().take_while(|c| c.is_alphanumeric() || **c == '_');
        let (name, length) = (word().collect::<String>().to_lowercase(), word().count());
        let function = FUNCTIONS.iter().find(|(known, ..)| *known == name);
        let others = &["t", "pi", "π", "min", "max", "s"][..5 + usize::from(self.is_along_a_fibre)];
        if function.is_none() && !others.contains(&name.as_str()) {
            let guess = nearest(&name, FUNCTIONS.iter().map(|(known, ..)| *known).chain(others.iter().copied()).rev())
                .unwrap_or_default();
            return Err(format!("{}; did you mean `{guess}`?", self.error(&format!("has the unknown name `{name}`"))));
        }
        self.place += length;
        match name.as_str() {
            "t" => return Ok(Node::Time),
            "s" => return Ok(Node::Place),
            "pi" | "π" => return Ok(Node::Pi),
            _ => self.expect('(')?,
        }
        let first = self.sum()?;
        let node = match function {
            Some(function) => Node::Call(function, Box::new(first)),
            None => {
                self.expect(',')?;
                binary(if name == "min" { Operation::Min } else { Operation::Max }, first, self.sum()?)
            }
        };
        self.expect(')').map(|()| node)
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
