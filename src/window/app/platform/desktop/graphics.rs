//! Choosing a graphics adapter. Bevy's own choice has no display to hand to OpenGL, which then cannot draw.

use std::sync::Arc;

use bevy::prelude::*;
use bevy::render::RenderPlugin;
use bevy::render::renderer::{RenderAdapter, RenderAdapterInfo, RenderInstance, RenderQueue, WgpuWrapper};
use bevy::render::settings::RenderCreation;
use bevy::winit::DisplayHandleWrapper;
use wgpu::{Backends, DeviceType};
use winit::event_loop::OwnedDisplayHandle;

use super::startup::{fail, no_adapter};
use crate::window::app::base::workspace::Workspace;

/// Takes the place of [`RenderPlugin`].
pub struct Graphics;

fn open(backends: Backends, display: &OwnedDisplayHandle) -> Option<(RenderCreation, DeviceType)> {
    let mut descriptor = wgpu::InstanceDescriptor::new_with_display_handle_from_env(Box::new(display.clone()));
    descriptor.backends &= backends;
    let instance = wgpu::Instance::new(descriptor);
    let power_preference = wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance);
    let options = wgpu::RequestAdapterOptions { power_preference, ..default() };
    let adapter = pollster::block_on(instance.request_adapter(&options)).ok()?;
    // Nothing here needs more than WebGL 2 offers, and asking for no more keeps every adapter on one path.
    let required_limits = wgpu::Limits::downlevel_webgl2_defaults().using_resolution(adapter.limits());
    let wanted = wgpu::DeviceDescriptor { required_limits, ..default() };
    let (device, queue) = pollster::block_on(adapter.request_device(&wanted)).ok()?;
    let kind = adapter.get_info().device_type;
    let creation = RenderCreation::manual(
        device.into(),
        RenderQueue(Arc::new(WgpuWrapper::new(queue))),
        RenderAdapterInfo(WgpuWrapper::new(adapter.get_info())),
        RenderAdapter(Arc::new(WgpuWrapper::new(adapter))),
        RenderInstance(Arc::new(WgpuWrapper::new(instance))),
    );
    Some((creation, kind))
}

/// Vulkan, Metal or Direct3D; but OpenGL if they are missing, or if only it has the hardware, as in a virtual machine.
fn best(display: &OwnedDisplayHandle) -> Option<RenderCreation> {
    let chosen = match open(Backends::PRIMARY, display) {
        None => open(Backends::GL, display)?,
        Some(software @ (_, DeviceType::Cpu)) => {
            open(Backends::GL, display).filter(|(_, kind)| *kind != DeviceType::Cpu).unwrap_or(software)
        }
        Some(hardware) => hardware,
    };
    Some(chosen.0)
}

impl Plugin for Graphics {
    fn build(&self, app: &mut App) {
        let render_creation =
            best(&app.world().resource::<DisplayHandleWrapper>().0).unwrap_or_else(|| fail(no_adapter()));
        app.add_plugins(RenderPlugin { render_creation, ..default() });
    }
}

pub fn plugin(app: &mut App) {
    app.add_systems(Startup, |adapter: Res<RenderAdapterInfo>, mut workspace: ResMut<Workspace>| {
        if adapter.device_type == DeviceType::Cpu {
            workspace.notices.mention(
                "No graphics card was found, so drawing is in software. A smaller window is quicker.".to_owned(),
            );
        }
    });
}
