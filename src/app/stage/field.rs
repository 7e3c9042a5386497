//! Handing a frame's polynomials to `shaders/field.wgsl`, which gives the layout of the data.

use bevy::asset::{RenderAssetUsages, uuid_handle};
use bevy::prelude::*;
use bevy::render::render_resource::{AsBindGroup, Extent3d, TextureDimension, TextureFormat};
use bevy::shader::ShaderRef;
use bevy::sprite_render::{Material2d, Material2dPlugin};

use super::Stage;
use crate::app::screen::Screen;
use crate::app::view::View;
use crate::picture::{Field, Frame, Look};

const SHADER: Handle<Shader> = uuid_handle!("5b0c7a52-3f0e-4c57-9a43-6d1e8f2b7c19");
const WIDTH: usize = 1024;
const COLOURS: usize = 256;
const PART_TEXELS: usize = 5;
/// The texture's height is rounded up to this, so it is seldom made anew.
const ROW_STEP: usize = 4;

#[derive(Asset, TypePath, AsBindGroup, Clone, Default, PartialEq)]
pub struct FieldMaterial {
    #[uniform(0)]
    view: Vec4,
    #[uniform(0)]
    range: Vec4,
    #[texture(1, sample_type = "float", filterable = false)]
    data: Handle<Image>,
}

impl Material2d for FieldMaterial {
    fn fragment_shader() -> ShaderRef {
        SHADER.into()
    }
}

/// The quad beneath the pane with this index.
#[derive(Component)]
pub struct FieldQuad(usize);

pub fn plugin(app: &mut App) {
    app.add_plugins(Material2dPlugin::<FieldMaterial>::default()).add_systems(Startup, spawn_quads);
}

fn spawn_quads(
    mut commands: Commands,
    mut shaders: ResMut<Assets<Shader>>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut images: ResMut<Assets<Image>>,
    mut materials: ResMut<Assets<FieldMaterial>>,
) -> Result {
    shaders.insert(&SHADER, Shader::from_wgsl(include_str!("../../../shaders/field.wgsl"), "field.wgsl"))?;
    for pane in 0..2 {
        let material = materials.add(FieldMaterial { data: images.add(texture(vec![[0.0; 4]])), ..default() });
        commands.spawn((FieldQuad(pane), Mesh2d(meshes.add(Rectangle::new(1.0, 1.0))), MeshMaterial2d(material)));
    }
    Ok(())
}

fn texture(texels: Vec<[f32; 4]>) -> Image {
    let rows = texels.len().div_ceil(WIDTH).next_multiple_of(ROW_STEP);
    let mut bytes: Vec<[u8; 4]> = texels.into_flattened().into_iter().map(f32::to_le_bytes).collect();
    bytes.resize(4 * rows * WIDTH, [0; 4]);
    let size = Extent3d { width: WIDTH as u32, height: rows as u32, depth_or_array_layers: 1 };
    Image::new(
        size,
        TextureDimension::D2,
        bytes.into_flattened(),
        TextureFormat::Rgba32Float,
        RenderAssetUsages::RENDER_WORLD,
    )
}

fn texels(frame: &Frame, look: &Look) -> Vec<[f32; 4]> {
    let cut = &frame.flow.cut;
    let first_part = 1 + COLOURS + cut.grid.cell_count();
    let first_segment = first_part + PART_TEXELS * cut.parts.len();
    let mut texels = Vec::with_capacity(first_segment + 2 * ROW_STEP * WIDTH);
    texels.push([cut.grid.n as f32, f32::from(look.field == Field::Speed), 0.0, 0.0]);
    texels.extend((0..COLOURS).map(|k| {
        let [r, g, b, _] = look.theme.colour(look.field, k as f64 / (COLOURS - 1) as f64);
        Color::srgb_u8(r, g, b).to_linear().to_f32_array()
    }));
    let cells = (0..cut.grid.cell_count()).map(|cell| cut.parts_in(cell));
    texels.extend(cells.map(|parts| [(first_part + PART_TEXELS * parts.start) as f32, parts.len() as f32, 0.0, 0.0]));
    let mut segments: Vec<[f32; 4]> = Vec::new();
    for (index, part) in cut.parts.iter().enumerate() {
        let own = part.footprint.as_ref().map_or(&[][..], |footprint| footprint.segments());
        let mut pairs = [[(first_segment + segments.len()) as f32, own.len() as f32]; 2 * PART_TEXELS];
        pairs
            .iter_mut()
            .zip(look.field.at_nodes(frame, index))
            .for_each(|(pair, value)| *pair = [value.x as f32, value.y as f32]);
        texels.extend_from_slice(pairs.as_flattened().as_chunks().0);
        segments.extend(own.iter().map(|[a, b]| [a.x, a.y, b.x, b.y].map(|value| value as f32)));
    }
    texels.append(&mut segments);
    texels
}

pub fn update(
    mut stage: ResMut<Stage>,
    view: Res<View>,
    screen: Res<Screen>,
    window: Single<&Window>,
    mut quads: Query<(&FieldQuad, &MeshMaterial2d<FieldMaterial>, &mut Transform, &mut Visibility)>,
    mut materials: ResMut<Assets<FieldMaterial>>,
    mut images: ResMut<Assets<Image>>,
) -> Result {
    let (camera, range, zoom) = (stage.camera, stage.ranges.colours.range, screen.context.zoom_factor());
    for (quad, handle, mut transform, mut visibility) in &mut quads {
        visibility.set_if_neq(if quad.0 < stage.panes.len() { Visibility::Visible } else { Visibility::Hidden });
        let (Some(pane), Some(old)) = (stage.panes.get_mut(quad.0), materials.get(handle)) else { continue };
        let (centre, side) = (pane.rect.center() * zoom, (pane.rect.width() * zoom).max(1.0));
        let placed = Transform::from_xyz(centre.x - window.width() / 2.0, window.height() / 2.0 - centre.y, 0.0);
        transform.set_if_neq(placed.with_scale(Vec3::new(side, side, 1.0)));

        let material = FieldMaterial {
            view: Vec4::new(camera.corner.x as f32, camera.corner.y as f32, camera.side as f32, 0.0),
            range: Vec4::new(range.low as f32, range.high as f32, 0.0, 0.0),
            data: old.data.clone(),
        };
        // A new texture needs a new bind group, so the material is set again with it.
        if pane.is_fresh || material != *old {
            if std::mem::take(&mut pane.is_fresh) {
                images.insert(&material.data, texture(texels(&pane.frame, &view.look)))?;
            }
            materials.insert(handle, material)?;
        }
    }
    Ok(())
}
