//! Suggesting the known word that a user has mistyped, and spelling a plural.

/// Among names this short, a letter more or another letter makes a word of its own: `sind` and `sinc` are not slips for
/// `sin`, nor is `cot` for `cos`.
const SHORT: usize = 4;
/// A name this long may have two slips in it.
const LONG: usize = 8;

/// Such as "1 step" or "3 steps".
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A word without its capitals, dashes and underscores.
pub fn bare(word: &str) -> String {
    word.trim().replace(['-', '_'], "").to_lowercase()
}

/// Whether one slip in a `known` word doubled a letter, left one out, or swapped two.
fn is_slip_of_the_hand(typed: &[char], known: &[char]) -> bool {
    if typed.len() > known.len() {
        typed.windows(2).any(|pair| pair[0] == pair[1]) && typed.iter().all(|letter| known.contains(letter))
    } else if typed.len() < known.len() {
        typed.len() >= 3
    } else {
        typed.iter().all(|letter| known.contains(letter)) && known.iter().all(|letter| typed.contains(letter))
    }
}

/// How many slips turn the `known` word into the `typed` one, if they are few enough to believe.
fn slips(typed: &[char], known: &[char]) -> Option<usize> {
    let digits = |word: &[char]| word.iter().filter(|c| c.is_ascii_digit()).collect::<String>();
    if typed.len().abs_diff(known.len()) > 2 || digits(typed) != digits(known) {
        return None;
    }
    // The table's name in a key such as `fluid.mu` does not make it a long word.
    let name_length = known.iter().rev().take_while(|&&c| c != '.').count();
    let count = strsim::generic_damerau_levenshtein(typed, known);
    let is_near = match count {
        0 => true,
        1 => known.len() > SHORT || is_slip_of_the_hand(typed, known),
        2 => name_length >= LONG && typed.first() == known.first(),
        _ => false,
    };
    is_near.then_some(count)
}

/// The end of a message, "; did you mean `kappa`?", if the word is a near miss of a known one. Otherwise it is empty.
pub fn did_you_mean<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let letters = |word: &str| bare(word).chars().collect::<Vec<char>>();
    let typed = letters(word);
    let near_misses = known.into_iter().filter_map(|name| Some((slips(&typed, &letters(name))?, name)));
    match near_misses.min_by_key(|(count, _)| *count) {
        Some((_, name)) => format!("; did you mean `{name}`?"),
        None => String::new(),
    }
}

#[test]
fn only_a_near_miss_gets_a_suggestion() {
    let known =
        ["t", "mu", "sin", "cos", "log", "log10", "sqrt", "kappa", "center", "explicit", "semi_axes", "fluid.mu"];
    for (typed, meant) in [
        ("muu", "mu"),
        ("sinn", "sin"),
        ("sni", "sin"),
        ("sqt", "sqrt"),
        ("Kapa", "kappa"),
        ("centre", "center"),
        ("semi-axis", "semi_axes"),
        ("explisite", "explicit"),
        ("fliud.mu", "fluid.mu"),
    ] {
        assert_eq!(did_you_mean(typed, known), format!("; did you mean `{meant}`?"));
    }
    for typed in ["sind", "sinc", "cot", "log3", "log1p", "x", "nu", "permeability", "implicit", "fluid.pi", ""] {
        assert_eq!(did_you_mean(typed, known), "", "{typed}");
    }
}
