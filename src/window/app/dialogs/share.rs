//! Copying a link to the scene, and showing it as a QR code.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Color32, ColorImage, TextureHandle, Ui};
use qrcodegen::{QrCode, QrCodeEcc};

use crate::base::input::SceneError;
use crate::window::app::base::actions::Request;
use crate::window::app::base::screen::{Draw, Screen};
use crate::window::app::base::widgets::{closable_heading, dialog_width, modal, note};
use crate::window::app::base::workspace::Workspace;
use crate::window::app::platform;
use crate::window::link::Link;

/// The code of a longer link is too fine to scan across a hall.
const LONGEST_TO_SCAN: usize = 1200;
/// A scanner needs a white margin of so many squares.
const MARGIN: i32 = 4;

/// A link's QR code, with a remark on it, or why there is none.
type Code = Result<(TextureHandle, &'static str), String>;

/// While the dialog is open: the link, and its code for the site that it was last made for.
#[derive(Default)]
pub struct Share(Option<(Link, Option<(String, Code)>)>);

pub fn plugin(app: &mut App) {
    let system = |screen: Res<Screen>, mut workspace: ResMut<Workspace>, mut share: Local<Share>| {
        share.show(&screen.context, &mut workspace);
    };
    app.add_systems(EguiPrimaryContextPass, system.in_set(Draw::Overlays));
}

fn site(workspace: &Workspace) -> String {
    if workspace.site.trim().is_empty() { platform::own_site() } else { workspace.site.clone() }
}

fn copy(context: &egui::Context, link: &Link, workspace: &mut Workspace) -> Result<(), SceneError> {
    context.copy_text(link.address(&site(workspace))?);
    workspace.notices.tell(match site(workspace).is_empty() {
        true => "The link is copied. Only this program opens it, until you set a site's address under Share, Show a QR code.",
        false => "The link is copied.",
    }.to_owned());
    Ok(())
}

fn code(context: &egui::Context, link: &Link, site: &str) -> Code {
    if site.is_empty() {
        return Err("A phone needs a site that serves membrane-lab. Type its address above.".to_owned());
    }
    let exact = link.address(site).ok();
    let rounded = link.rounded().filter(|rounded| rounded != link).and_then(|rounded| rounded.address(site).ok());
    let (address, remark) = match (exact, rounded) {
        (Some(exact), Some(_)) if exact.len() <= LONGEST_TO_SCAN => (Some(exact), ""),
        (_, Some(rounded)) => {
            (Some(rounded), "To fit this code, the shapes are rounded to a ten-thousandth of the box.")
        }
        (exact, None) => (exact, ""),
    };
    let code = address.and_then(|address| QrCode::encode_text(&address, QrCodeEcc::Low).ok());
    let code = code.ok_or("This scene has too many points for a QR code. Copy its link, or save it as a file.")?;
    let span = -MARGIN..code.size() + MARGIN;
    let squares = span.clone().flat_map(|y| span.clone().map(move |x| (x, y)));
    let pixels = squares.map(|(x, y)| if code.get_module(x, y) { Color32::BLACK } else { Color32::WHITE }).collect();
    Ok((
        context.load_texture("QR code", ColorImage::new([span.len(); 2], pixels), egui::TextureOptions::NEAREST),
        remark,
    ))
}

fn show_code(ui: &mut Ui, code: &Code, room: f32) {
    match code {
        Err(problem) => _ = ui.colored_label(ui.visuals().warn_fg_color, problem),
        Ok((picture, remark)) => {
            // Each square takes a whole number of pixels.
            let side = picture.size_vec2().x / ui.pixels_per_point();
            let size = egui::Vec2::splat(side * (room / side).floor().max(1.0));
            ui.vertical_centered(|ui| ui.add(egui::Image::new((picture.id(), size)).alt_text("The link's QR code")));
            if !remark.is_empty() {
                note(ui, *remark);
            }
        }
    }
}

impl Share {
    fn take_requests(&mut self, context: &egui::Context, workspace: &mut Workspace) -> Result<(), SceneError> {
        let is_ours = |request: &mut Request| matches!(request, Request::CopyLink | Request::ShowQrCode);
        for request in workspace.requests.extract_if(.., is_ours).collect::<Vec<Request>>() {
            let link = Link::new(workspace.shown(workspace.chosen()), workspace.view())?;
            match request {
                Request::CopyLink => copy(context, &link, workspace)?,
                _ => self.0 = Some((link, None)),
            }
        }
        Ok(())
    }

    fn show_dialog(&mut self, context: &egui::Context, workspace: &mut Workspace) -> Result<(), SceneError> {
        let Some((link, made)) = &mut self.0 else { return Ok(()) };
        made.take_if(|(made_for, _)| *made_for != site(workspace));
        let (_, code) = made.get_or_insert_with(|| (site(workspace), code(context, link, &site(workspace))));
        let room = dialog_width(context, context.content_rect().height() - 140.0);
        let shown = modal(context, "share", |ui| {
            ui.set_width(dialog_width(context, room.max(340.0)));
            let is_closed = closable_heading(
                ui,
                egui::RichText::new("Open this scene on your own device").heading(),
                "Close this (Esc).",
            );
            let is_copied = ui.horizontal(|ui| {
                let label = ui.label("Site").id;
                let hint = Some(platform::own_site()).filter(|site| !site.is_empty());
                let field = egui::TextEdit::singleline(&mut workspace.site).char_limit(500);
                let field =
                    field.hint_text(hint.as_deref().unwrap_or("https://")).desired_width(ui.available_width() - 90.0);
                ui.add(field)
                    .labelled_by(label)
                    .on_hover_text("Where the browser version is published. It is remembered.");
                ui.button("Copy link").on_hover_text("Put the link on the clipboard.").clicked()
            });
            show_code(ui, code, room);
            (is_closed, is_copied.inner)
        });
        let copied = if shown.inner.1 { copy(context, link, workspace) } else { Ok(()) };
        self.0.take_if(|_| shown.inner.0 || shown.should_close());
        copied
    }

    pub fn show(&mut self, context: &egui::Context, workspace: &mut Workspace) {
        if let Err(error) = self.take_requests(context, workspace).and(self.show_dialog(context, workspace)) {
            workspace.notices.warn(format!("No link was made: {error}."));
        }
    }
}
