//! A page's answer: text with places, such as `{top-speed}` or `{B.area-drift}`, for the numbers that the runs give.

use serde::Deserialize;
use serde::de::IntoDeserializer;

use crate::window::plots::Gauge;

#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct Answer {
    /// Each place, as its run and its gauge, with the words before it.
    places: Vec<(String, usize, Gauge)>,
    ending: String,
}

impl TryFrom<String> for Answer {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let (mut places, mut rest) = (Vec::new(), text.trim());
        while let Some((words, opened)) = rest.split_once('{') {
            let (place, after) = opened.split_once('}').ok_or("a `{` in the answer is not closed")?;
            let (run, name) = match place.trim().split_once('.') {
                Some(("A" | "a", name)) => (0, name),
                Some(("B" | "b", name)) => (1, name),
                _ => (0, place.trim()),
            };
            let gauge = Gauge::deserialize(name.to_lowercase().into_deserializer());
            places.push((words.to_owned(), run, gauge.map_err(|error: serde::de::value::Error| error.to_string())?));
            rest = after;
        }
        Ok(Self { places, ending: rest.to_owned() })
    }
}

impl Answer {
    pub(super) fn reads_the_second_run(&self) -> bool {
        self.places.iter().any(|(_, run, _)| *run == 1)
    }

    /// `read` gives a gauge's value in a run.
    pub fn text(&self, read: impl Fn(usize, Gauge) -> Option<f64>) -> String {
        let filled =
            |(words, run, gauge): &(String, usize, Gauge)| format!("{words}{}", gauge.text(read(*run, *gauge)));
        self.places.iter().map(filled).collect::<String>() + &self.ending
    }
}
