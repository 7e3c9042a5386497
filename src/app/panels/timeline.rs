//! The transport buttons and the timeline.

use bevy::prelude::ResMut;
use bevy_egui::egui::{self, Align, Layout, Ui};

use crate::app::actions::{Action, Actions};
use crate::app::screen::Screen;
use crate::app::transport::Transport;
use crate::app::widgets::{Icon, icon_button};
use crate::worker::SPEEDS;

fn speed_picker(ui: &mut Ui, speed: &mut f64) {
    let name = |speed: f64| if speed < 1.0 { format!("1/{}×", (1.0 / speed).round()) } else { format!("{speed}×") };
    let picker = egui::ComboBox::from_id_salt("speed").width(64.0).selected_text(name(*speed)).show_ui(ui, |ui| {
        for option in
            std::iter::successors(Some(*SPEEDS.start()), |speed| Some(2.0 * speed).filter(|next| SPEEDS.contains(next)))
        {
            ui.selectable_value(speed, option, name(option));
        }
    });
    picker
        .response
        .on_hover_text("Playback speed ([ and ]). It changes how fast you see the steps, not their results.");
}

fn scrubber(ui: &mut Ui, transport: &mut Transport) {
    let (start, end) = transport.span().into_inner();
    let mut time = if transport.is_reviewing() { transport.time() } else { end };
    ui.spacing_mut().slider_width = ui.available_width().max(20.0);
    let slider = egui::Slider::new(&mut time, start..=end.max(start + 1e-12))
        .show_value(false)
        .smart_aim(false)
        .clamping(egui::SliderClamping::Edits);
    let response = ui.add(slider).on_hover_text("The run so far. Drag to look back; play to go on from there.");
    if response.changed() {
        transport.seek(time);
    }
    let rail = response.rect.shrink2(egui::vec2(response.rect.height() / 2.5, 0.0));
    for (at, _) in transport.runs.iter().flat_map(|run| &run.history.events).filter(|_| end > start) {
        let x = rail.left() + rail.width() * ((at - start) / (end - start)) as f32;
        ui.painter().vline(
            x,
            rail.top() - 1.0..=rail.top() + 4.0,
            egui::Stroke::new(1.5, ui.visuals().weak_text_color()),
        );
    }
}

pub fn show(mut screen: ResMut<Screen>, mut transport: ResMut<Transport>, mut actions: ResMut<Actions>) {
    let bar = |ui: &mut Ui| {
        let (icon, tip) =
            if transport.is_playing() { (Icon::Pause, "Pause (Space).") } else { (Icon::Play, "Play (Space).") };
        let buttons = [
            (Icon::StepBack, "One step back (,).", Action::StepBack),
            (icon, tip, Action::PlayOrPause),
            (Icon::Step, "One step forward (.).", Action::Step),
        ];
        actions.extend(
            buttons.into_iter().filter(|(icon, tip, _)| icon_button(ui, *icon, tip).clicked()).map(|button| button.2),
        );
        let reset = ui
            .add_sized([56.0, 26.0], egui::Button::new("Reset"))
            .on_hover_text("Start again from rest, with the present settings (R).");
        actions.extend(reset.clicked().then_some(Action::Reset));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            speed_picker(ui, &mut transport.speed);
            let step = egui::RichText::new(format!("step {}", transport.shown(transport.chosen()).step)).small().weak();
            ui.add_sized([70.0, 26.0], egui::Label::new(step));
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| scrubber(ui, &mut transport));
        });
    };
    screen.lay_out("timeline", |ui| {
        drop(
            egui::Panel::bottom("timeline")
                .resizable(false)
                .exact_size(42.0)
                .show(ui, |ui| ui.horizontal_centered(bar)),
        )
    });
}
