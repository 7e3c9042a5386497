//! Opening the window.

use super::arguments::WindowArguments;
use super::output::Failure;

#[cfg(feature = "gui")]
pub(super) fn window(arguments: WindowArguments) -> Result<(), Failure> {
    use crate::output::export;
    use crate::window::app::{self, Launch};
    use crate::window::lesson::Lesson;

    export::make_room(&arguments.screenshot, arguments.overwrite)?;
    let scene = arguments.scene.as_deref().unwrap_or(crate::scene::OPENING_PRESET.as_ref());
    let launch = Launch::of(scene, &arguments.overrides.read()?)?;
    export::spare_inputs(&launch.opened.inputs, &arguments.screenshot)?;
    app::run(Launch {
        is_chosen: arguments.scene.is_some(),
        lesson: arguments.lesson.as_deref().map(Lesson::open).transpose()?,
        theme: arguments.theme,
        screenshot: arguments.screenshot,
        until: arguments.until,
        window_size: arguments.window_size,
        field: arguments.field,
        layers: arguments.layers,
        frame_times: arguments.frame_times,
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
