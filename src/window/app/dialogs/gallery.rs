//! The built-in scenes in their groups, each with a picture that the solver made of it.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, ColorImage, Rect, Sense, TextureHandle, Ui, vec2};

use crate::scene::{Scene, preset_groups};
use crate::window::app::base::actions::Request;
use crate::window::app::base::screen::{Draw, Screen};
use crate::window::app::base::style::SMALL;
use crate::window::app::base::widgets::{closable_heading, fitted_text, modal, note};
use crate::window::app::base::workspace::Workspace;

const PICTURE_HEIGHT: f32 = 84.0;
const TILE_WIDTHS: [f32; 2] = [112.0, 200.0];

macro_rules! pictures {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_bytes!(concat!("../../../../assets/thumbnails/", $name, ".png")))),*]
    };
}

/// `scripts/pictures` makes them.
const PICTURES: &[(&str, &[u8])] = pictures![
    "ringing",
    "ellipse",
    "heart",
    "stretched-circle",
    "circle",
    "blow-up",
    "star",
    "tank-treading",
    "tumbling",
    "red-cell",
    "passing",
    "cavity",
    "parachute",
    "narrowing",
    "suspension",
    "baffle",
    "backward-step",
    "tethered",
    "vortex-street",
    "airfoil",
    "beating-heart",
    "resonance",
    "stirrer",
    "falling-ellipse",
    "spring-cylinder",
    "bubble",
    "capillary",
    "plucked-string",
    "flag",
    "pennant",
    "valve",
    "cilia",
    "swimmer",
];

struct Tile {
    name: &'static str,
    scene: Scene,
    picture: TextureHandle,
}

/// Each group with its heading, while the gallery is open.
#[derive(Default)]
pub struct Gallery(Option<Vec<(&'static str, Vec<Tile>)>>);

pub fn plugin(app: &mut App) {
    let system = |screen: Res<Screen>, mut workspace: ResMut<Workspace>, mut gallery: Local<Gallery>| {
        gallery.show(&screen.context, &mut workspace);
    };
    app.add_systems(EguiPrimaryContextPass, system.in_set(Draw::Overlays));
}

fn picture_of(name: &str) -> Option<ColorImage> {
    let (_, bytes) = PICTURES.iter().find(|(known, _)| *known == name)?;
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().ok()?;
    let mut pixels = vec![0; reader.output_buffer_size()?];
    let frame = reader.next_frame(&mut pixels).ok().filter(|frame| frame.color_type == png::ColorType::Rgb)?;
    Some(ColorImage::from_rgb([frame.width as usize, frame.height as usize], &pixels))
}

impl Tile {
    fn new(name: &'static str, context: &egui::Context) -> Option<Self> {
        let picture = context.load_texture(name, picture_of(name)?, egui::TextureOptions::LINEAR);
        Some(Self { name, scene: Scene::preset(name).ok()?, picture })
    }

    fn show(&self, ui: &mut Ui, is_present: bool) -> egui::Response {
        let shape = self.picture.size_vec2();
        let width = (PICTURE_HEIGHT * shape.x / shape.y).clamp(TILE_WIDTHS[0], TILE_WIDTHS[1]);
        let (rect, response) = ui.allocate_exact_size(vec2(width + 8.0, PICTURE_HEIGHT + 26.0), Sense::click());
        response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, &self.scene.title));
        let edge = if is_present { egui::Stroke::new(1.5, ui.visuals().selection.bg_fill) } else { egui::Stroke::NONE };
        ui.painter().rect(rect, 4.0, ui.style().interact(&response).bg_fill, edge, egui::StrokeKind::Inside);
        let room = Rect::from_min_size(rect.min + vec2(4.0, 4.0), vec2(width, PICTURE_HEIGHT));
        let place = Rect::from_center_size(room.center(), shape * (room.size() / shape).min_elem());
        egui::Image::new(&self.picture).paint_at(ui, place);
        let ink = ui.visuals().text_color();
        let title = fitted_text(ui, self.scene.title.clone(), (SMALL, ink), width, 1);
        ui.painter().galley(room.center_bottom() + vec2(-0.5 * title.size().x, 4.0), title, ink);
        response.on_hover_text(format!("{}. {}", self.scene.title, self.scene.caption))
    }
}

impl Gallery {
    pub fn show(&mut self, context: &egui::Context, workspace: &mut Workspace) {
        if workspace.requests.extract_if(.., |request| matches!(request, Request::ShowGallery)).count() > 0 {
            let groups = preset_groups()
                .map(|(heading, names)| (heading, names.filter_map(|name| Tile::new(name, context)).collect()));
            self.0 = Some(groups.collect());
        }
        let Some(groups) = &self.0 else { return };
        let size = (context.content_rect().size() - vec2(70.0, 100.0)).clamp(vec2(220.0, 60.0), vec2(900.0, 760.0));
        let shown = modal(context, "gallery", |ui| {
            ui.set_width(size.x);
            let mut is_done = closable_heading(ui, egui::RichText::new("Gallery").heading(), "Keep this scene (Esc).");
            egui::ScrollArea::vertical().max_height(size.y).min_scrolled_height(size.y).show(ui, |ui| {
                for (heading, tiles) in groups {
                    note(ui, *heading);
                    ui.horizontal_wrapped(|ui| {
                        for tile in tiles {
                            if tile.show(ui, tile.scene.title == workspace.shown(0).start.title).clicked() {
                                workspace.requests.push(Request::Open(tile.name.into()));
                                is_done = true;
                            }
                        }
                    });
                }
            });
            is_done
        });
        self.0.take_if(|_| shown.inner || shown.should_close());
    }
}

#[test]
fn every_preset_has_a_picture() {
    assert_eq!(crate::scene::preset_names().find(|name| picture_of(name).is_none()), None);
}
