//! TOML as a word processor leaves it: curly quotes, a typographic minus, hard spaces and capitals.

use toml_parser::Source;

/// Rewrites what lies outside strings and comments, where none of these can be valid, and drops the comments.
/// Lines keep their numbers.
pub fn straighten(text: &str) -> String {
    const DOUBLE: [char; 6] = ['“', '”', '„', '«', '»', '"'];
    const SINGLE: [char; 4] = ['‘', '’', '‚', '\''];
    let mut plain = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(c) = rest.chars().next() {
        let mut length = c.len_utf8();
        if c == '"' || c == '\'' {
            length = Source::new(rest).lex().next().map_or(rest.len(), |string| string.span().end());
            plain += &rest[..length];
        } else if c == '#' {
            length = rest.find('\n').unwrap_or(rest.len());
        } else if let Some(marks) = [&DOUBLE[..], &SINGLE].into_iter().find(|marks| marks.contains(&c)) {
            let triple = rest.chars().take(3).filter(|c| marks.contains(c)).count() == 3;
            let (quote, content, after) = curly_string(rest, marks, if triple { 3 } else { 1 });
            plain.extend([&quote, content, &quote]);
            length = rest.len() - after.len();
        } else {
            plain.push(match c {
                '−' | '–' | '—' | '‐' | '‑' => '-',
                '\n' | '\r' | '\t' => c,
                _ if c.is_whitespace() || c == '\u{200b}' => ' ',
                _ => c.to_ascii_lowercase(),
            });
        }
        rest = &rest[length..];
    }
    plain
}

/// Splits off a string that opens with `count` of the `marks`: its plain quotes, its content, and what follows.
fn curly_string<'a>(text: &'a str, marks: &[char], count: usize) -> (String, &'a str, &'a str) {
    let skip_marks = |text: &'a str| &text[text.chars().take(count).map(char::len_utf8).sum()..];
    let inside = skip_marks(text);
    let quote = marks[marks.len() - 1].to_string().repeat(count);
    for (at, c) in inside.char_indices() {
        if c == '\n' && count == 1 {
            return (quote, &inside[..at], &inside[at..]);
        }
        // Quotes and apostrophes within the text are followed by more of it.
        if inside[at..].chars().take(count).filter(|c| marks.contains(c)).count() == count {
            let after = skip_marks(&inside[at..]);
            if after
                .trim_start_matches([' ', '\t', '\u{a0}'])
                .chars()
                .next()
                .is_none_or(|next| "\n#,]}=".contains(next))
            {
                return (quote, &inside[..at], after);
            }
        }
    }
    (quote, inside, "")
}

/// Whether a line starts one of these tables, such as `[[page]]`, however it is typed.
pub fn has_table(text: &str, tables: &[&str]) -> bool {
    let mut headings = text.lines().map(str::trim_start).filter(|line| line.starts_with('['));
    headings.any(|line| {
        let heading: String =
            line.chars().filter(|c| !c.is_whitespace()).take(20).flat_map(char::to_lowercase).collect();
        tables.iter().any(|table| heading.starts_with(table))
    })
}
