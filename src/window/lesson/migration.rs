//! Bringing a lesson of an earlier version up to date, so that its pages still show what they say.

use std::path::Path;

use toml::de::{DeTable, DeValue};

use crate::base::input::Table;
use crate::scene::file::migration;
use crate::scene::overrides::Overrides;
use crate::scene::table::{MU, MU_INSIDE, ORDER, VISCOSITY, VISCOSITY_RATIO};
use crate::scene::{Assignment, Order, Scene};

/// Takes the retired keys out of each page's settings and controls, and returns them.
pub(super) fn drop_retired_keys(version: Option<u32>, lesson: &mut DeTable<'_>) -> Vec<&'static str> {
    let mut dropped = Vec::new();
    if !migration::may_hold_retired_keys(version) {
        return dropped;
    }
    let Some(DeValue::Array(pages)) = lesson.get_mut("page").map(|pages| pages.get_mut()) else { return dropped };
    for page in pages.iter_mut() {
        let DeValue::Table(page) = page.get_mut() else { continue };
        for (key, value) in page.iter_mut() {
            match (&**key.get_ref(), value.get_mut()) {
                ("settings" | "compare", DeValue::Table(table)) => migration::drop_retired_keys(table, &mut dropped),
                ("controls", DeValue::Array(controls)) => {
                    let retired = |name: &DeValue<'_>| name.as_str().and_then(migration::retired_key);
                    dropped.extend(controls.iter().filter_map(|name| retired(name.get_ref())));
                    *controls = controls.iter().filter(|name| retired(name.get_ref()).is_none()).cloned().collect();
                }
                _ => {}
            }
        }
    }
    dropped
}

/// Adds the settings that a page of this version took for granted. Its own settings come after them, and so prevail.
pub(super) fn state_what_was_assumed(
    version: u32,
    scene: &Path,
    settings: &mut Overrides,
    compare: Option<&mut Overrides>,
) {
    let mut assumed = Vec::new();
    // Version 1 had only first-order steps, and its lessons teach what those lose.
    if version == 1 {
        assumed.push(Assignment::new(ORDER, Order::First));
    }
    // Up to version 2, a page that changed the viscosity of a preset left that inside its membranes alone.
    let compared = compare.iter().flat_map(|changes| &changes.assignments);
    let sets_mu = settings.assignments.iter().chain(compared).any(|it| [MU, VISCOSITY].contains(&it.parameter));
    if version <= 2
        && sets_mu
        && let Ok(preset) = Scene::preset(&scene.to_string_lossy())
    {
        for (spec, id) in preset.membranes.iter().zip(preset.ids(Table::Membrane)) {
            if let Some(ratio) = spec.material.number(VISCOSITY_RATIO) {
                assumed.push(Assignment { body: Some(id), ..Assignment::new(MU_INSIDE, ratio * preset.fluid.mu) });
            }
        }
    }
    settings.assignments.splice(..0, assumed);
    if version <= 3 {
        keep_the_last_word(&mut settings.assignments);
        if let Some(compared) = compare {
            keep_the_last_word(&mut compared.assignments);
        }
    }
}

/// Up to version 3, a setting overruled any earlier one of the same quantity, such as `viscosity` after `mu`.
fn keep_the_last_word(assignments: &mut Vec<Assignment>) {
    for assignment in std::mem::take(assignments) {
        assignments.retain(|earlier| !assignment.covers(earlier));
        assignments.push(assignment);
    }
}
