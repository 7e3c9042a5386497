//! Opening the window.

use super::arguments::WindowArguments;
use super::output::Failure;

#[cfg(feature = "gui")]
pub(super) fn window(arguments: WindowArguments) -> Result<(), Failure> {
    let WindowArguments {
        scene,
        overrides,
        lesson,
        theme,
        screenshot,
        until,
        window_size,
        field,
        layers,
        frame_times,
        overwrite,
    } = arguments;
    crate::output::export::make_room(&screenshot, overwrite)?;
    let is_chosen = scene.is_some();
    let launch = crate::window::app::Launch::of(
        &scene.unwrap_or_else(|| crate::scene::OPENING_PRESET.into()),
        &overrides.read()?,
    )?;
    crate::output::export::spare_inputs(&launch.opened.inputs, &screenshot)?;
    let lesson = lesson.as_deref().map(crate::window::lesson::Lesson::open).transpose()?;
    crate::window::app::run(crate::window::app::Launch {
        is_chosen,
        lesson,
        theme,
        screenshot,
        until,
        window_size,
        field,
        layers,
        frame_times,
        ..launch
    })
    .map_err(Failure::Other)
}

#[cfg(not(feature = "gui"))]
pub(super) fn window(_: WindowArguments) -> Result<(), Failure> {
    Err(Failure::Other(
        "this build has no window; build with the `gui` feature, or see --help for the other commands".to_owned(),
    ))
}
