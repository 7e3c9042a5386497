//! Drawing a pane's field with `shaders/field.wgsl`, as one of egui's shapes. So it always agrees with the layers.

use std::collections::BTreeMap;
use std::sync::Arc;

use bevy::prelude::{Resource, World};
use bevy::render::render_phase::TrackedRenderPass;
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::render::sync_world::RenderEntity;
use bevy_egui::egui::{PaintCallbackInfo, Shape};
use bevy_egui::render::{EguiBevyPaintCallback, EguiBevyPaintCallbackImpl, EguiPipelineKey};

use super::texels::{Texels, WIDTH};
use crate::output::picture::ColourRange;
use crate::window::app::base::layout::Pane;

/// The shader's `Framing`.
type Framing = [f32; 8];

struct FieldShape {
    run: usize,
    texels: Arc<Texels>,
    framing: Framing,
}

/// What the graphics card holds of one run.
struct Upload {
    texels: Option<Arc<Texels>>,
    texture: wgpu::Texture,
    framing: wgpu::Buffer,
    bindings: wgpu::BindGroup,
}

#[derive(Resource)]
struct FieldRenderer {
    layout: wgpu::BindGroupLayout,
    pipeline: wgpu::RenderPipeline,
    uploads: BTreeMap<usize, Upload>,
}

pub fn shape(run: usize, pane: Pane, texels: Arc<Texels>, range: ColourRange) -> Shape {
    let [low, high] = pane.visible;
    let framing =
        [low.x, low.y, high.x - low.x, high.y - low.y, range.low, range.high, 0.0, 0.0].map(|value| value as f32);
    EguiBevyPaintCallback::new_paint_callback(pane.rect, FieldShape { run, texels, framing }).into()
}

impl FieldRenderer {
    fn new(device: &wgpu::Device, format: wgpu::TextureFormat) -> Self {
        let module = device.create_shader_module(wgpu::include_wgsl!("../../../../shaders/field.wgsl"));
        let framing = wgpu::BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let data = wgpu::BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable: false },
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let entries = [(0, framing), (1, data)].map(|(binding, ty)| wgpu::BindGroupLayoutEntry {
            binding,
            visibility: wgpu::ShaderStages::FRAGMENT,
            ty,
            count: None,
        });
        let layout =
            device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries });
        let layouts = wgpu::PipelineLayoutDescriptor { bind_group_layouts: &[Some(&layout)], ..Default::default() };
        let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some("field"),
            layout: Some(&device.create_pipeline_layout(&layouts)),
            vertex: wgpu::VertexState {
                module: &module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module: &module,
                entry_point: None,
                compilation_options: Default::default(),
                targets: &[Some(format.into())],
            }),
            primitive: Default::default(),
            depth_stencil: None,
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        });
        Self { layout, pipeline, uploads: BTreeMap::new() }
    }
}

impl Upload {
    fn new(device: &wgpu::Device, layout: &wgpu::BindGroupLayout, rows: u32) -> Self {
        let texture = device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width: WIDTH as u32, height: rows, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: wgpu::TextureFormat::Rgba32Float,
            usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
            view_formats: &[],
        });
        let framing = device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: size_of::<Framing>() as u64,
            usage: wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        let view = texture.create_view(&Default::default());
        let entries = [
            wgpu::BindGroupEntry { binding: 0, resource: framing.as_entire_binding() },
            wgpu::BindGroupEntry { binding: 1, resource: wgpu::BindingResource::TextureView(&view) },
        ];
        let bindings = device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries });
        Self { texels: None, texture, framing, bindings }
    }
}

impl EguiBevyPaintCallbackImpl for FieldShape {
    fn update(&self, _: PaintCallbackInfo, _: RenderEntity, key: EguiPipelineKey, world: &mut World) {
        let device = world.resource::<RenderDevice>().wgpu_device().clone();
        let queue = world.resource::<RenderQueue>().clone();
        let mut renderer = world.get_resource_or_insert_with(|| FieldRenderer::new(&device, key.target_format));
        let FieldRenderer { layout, uploads, .. } = &mut *renderer;
        let rows = self.texels.rows as u32;
        uploads.retain(|&run, upload| run != self.run || upload.texture.height() == rows);
        let upload = uploads.entry(self.run).or_insert_with(|| Upload::new(&device, layout, rows));
        queue.write_buffer(&upload.framing, 0, self.framing.map(f32::to_le_bytes).as_flattened());
        if !upload.texels.replace(self.texels.clone()).is_some_and(|old| Arc::ptr_eq(&old, &self.texels)) {
            let row = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(16 * WIDTH as u32), ..Default::default() };
            queue.write_texture(upload.texture.as_image_copy(), &self.texels.bytes, row, upload.texture.size());
        }
    }

    fn render<'pass>(
        &self,
        _: PaintCallbackInfo,
        pass: &mut TrackedRenderPass<'pass>,
        _: RenderEntity,
        _: EguiPipelineKey,
        world: &'pass World,
    ) {
        let Some(renderer) = world.get_resource::<FieldRenderer>() else { return };
        let Some(upload) = renderer.uploads.get(&self.run) else { return };
        let pass = pass.wgpu_pass();
        pass.set_pipeline(&renderer.pipeline);
        pass.set_bind_group(0, &upload.bindings, &[]);
        pass.draw(0..3, 0..1);
    }
}
