//! Draws the shadow maps and then the picture, and reads it back.

use std::error::Error;
use std::sync::mpsc;

use voidfill::Scene;
use wgpu::{BindingResource, BufferUsages, TextureFormat, TextureUsages};

use crate::buffers::{self, Buffers, upload};
use crate::stage::{LIGHTS, SHADOW_MAP_SIZE, Stage};
use crate::{HEIGHT, WIDTH};

const COLOR: TextureFormat = TextureFormat::Rgba8UnormSrgb;
const DEPTH: TextureFormat = TextureFormat::Depth32Float;
const SAMPLES: u32 = 4;

struct Gpu {
    device: wgpu::Device,
    queue: wgpu::Queue,
    shader: wgpu::ShaderModule,
}

/// The pixels, row by row, as sRGB with alpha.
pub async fn picture(scene: &Scene, stage: &Stage) -> Result<Vec<u8>, Box<dyn Error>> {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
    let adapter = instance.request_adapter(&Default::default()).await?;
    let wishes = wgpu::DeviceDescriptor { required_limits: adapter.limits(), ..Default::default() };
    let (device, queue) = adapter.request_device(&wishes).await?;
    let gpu = Gpu { shader: device.create_shader_module(wgpu::include_wgsl!("shader.wgsl")), device, queue };

    let buffers = Buffers::new(&gpu.device, scene);
    let shadow_maps = gpu.shadow_maps(&buffers, stage);
    gpu.read(&gpu.shade(&buffers, stage, &shadow_maps))
}

fn depth_attachment(view: &wgpu::TextureView) -> Option<wgpu::RenderPassDepthStencilAttachment<'_>> {
    let depth_ops = Some(wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), store: wgpu::StoreOp::Store });
    Some(wgpu::RenderPassDepthStencilAttachment { view, depth_ops, stencil_ops: None })
}

/// What a pipeline draws.
#[derive(Clone, Copy, PartialEq)]
enum Layer {
    Shadow,
    Opaque,
    Ground,
    Glass,
}

impl Gpu {
    fn shadow_maps(&self, buffers: &Buffers, stage: &Stage) -> wgpu::Texture {
        let size = [SHADOW_MAP_SIZE, SHADOW_MAP_SIZE, LIGHTS as u32];
        let maps = self.texture(size, DEPTH, 1, TextureUsages::TEXTURE_BINDING);
        let pipeline = self.pipeline(Layer::Shadow);
        for (layer, light) in (0..).zip(&stage.lights) {
            let view = maps.create_view(&wgpu::TextureViewDescriptor {
                dimension: Some(wgpu::TextureViewDimension::D2),
                base_array_layer: layer,
                array_layer_count: Some(1),
                ..Default::default()
            });
            let matrix = upload(&self.device, BufferUsages::UNIFORM, &light.world_to_map);
            let target =
                wgpu::RenderPassDescriptor { depth_stencil_attachment: depth_attachment(&view), ..Default::default() };
            self.submit(|encoder| {
                let mut pass = encoder.begin_render_pass(&target);
                self.bind(&mut pass, &pipeline, 3, [matrix.as_entire_binding()]);
                buffers.draw(&mut pass, true);
            });
        }
        maps
    }

    fn shade(&self, buffers: &Buffers, stage: &Stage, shadow_maps: &wgpu::Texture) -> wgpu::Texture {
        let size = [WIDTH, HEIGHT, 1];
        let picture = self.texture(size, COLOR, 1, TextureUsages::COPY_SRC);
        let [samples, depth] = [COLOR, DEPTH].map(|format| self.texture(size, format, SAMPLES, TextureUsages::empty()));
        let [resolved, samples, depth, shadow_maps] =
            [&picture, &samples, &depth, shadow_maps].map(|texture| texture.create_view(&Default::default()));
        let uniforms = upload(&self.device, BufferUsages::UNIFORM, &[*stage]);
        let nearer = self.device.create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            compare: Some(wgpu::CompareFunction::LessEqual),
            ..Default::default()
        });
        let resources = [
            uniforms.as_entire_binding(),
            BindingResource::TextureView(&shadow_maps),
            BindingResource::Sampler(&nearer),
        ];

        self.submit(|encoder| {
            let ops = wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::WHITE), store: wgpu::StoreOp::Discard };
            let color = wgpu::RenderPassColorAttachment {
                view: &samples,
                depth_slice: None,
                resolve_target: Some(&resolved),
                ops,
            };
            let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                color_attachments: &[Some(color)],
                depth_stencil_attachment: depth_attachment(&depth),
                ..Default::default()
            });
            for layer in [Layer::Opaque, Layer::Ground, Layer::Glass] {
                self.bind(&mut pass, &self.pipeline(layer), 0, resources.clone());
                match layer {
                    Layer::Ground => pass.draw(0..4, 0..1),
                    _ => buffers.draw(&mut pass, layer == Layer::Opaque),
                }
            }
        });
        picture
    }

    fn read(&self, picture: &wgpu::Texture) -> Result<Vec<u8>, Box<dyn Error>> {
        const ROW: u32 = WIDTH * 4;
        const _: () = assert!(ROW.is_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT));
        let buffer = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: u64::from(ROW * HEIGHT),
            usage: BufferUsages::COPY_DST | BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(ROW), rows_per_image: None };
        let destination = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
        self.submit(|encoder| encoder.copy_texture_to_buffer(picture.as_image_copy(), destination, picture.size()));

        let (sender, mapped) = mpsc::channel();
        buffer.map_async(wgpu::MapMode::Read, .., move |result| sender.send(result).unwrap_or_default());
        self.device.poll(wgpu::PollType::wait_indefinitely())?;
        mapped.recv()??;
        Ok(buffer.get_mapped_range(..)?.to_vec())
    }

    fn submit(&self, record: impl FnOnce(&mut wgpu::CommandEncoder)) {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        record(&mut encoder);
        self.queue.submit([encoder.finish()]);
    }

    fn texture(&self, size: [u32; 3], format: TextureFormat, sample_count: u32, usage: TextureUsages) -> wgpu::Texture {
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width: size[0], height: size[1], depth_or_array_layers: size[2] },
            mip_level_count: 1,
            sample_count,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: usage | TextureUsages::RENDER_ATTACHMENT,
            view_formats: &[],
            texture_binding_view_dimension: None,
        })
    }

    /// Sets a pipeline, and its resources from the binding `first` on.
    fn bind<'r>(
        &self,
        pass: &mut wgpu::RenderPass,
        pipeline: &wgpu::RenderPipeline,
        first: u32,
        resources: impl IntoIterator<Item = BindingResource<'r>>,
    ) {
        let entries: Vec<_> =
            (first..).zip(resources).map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
        let layout = &pipeline.get_bind_group_layout(0);
        let group =
            self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries });
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &group, &[]);
    }

    fn pipeline(&self, layer: Layer) -> wgpu::RenderPipeline {
        use wgpu::PrimitiveTopology::{TriangleList, TriangleStrip};
        let (vertex, fragment, buffers, topology) = match layer {
            Layer::Shadow => ("shadow_vertex", None, &buffers::LAYOUTS[..], TriangleList),
            Layer::Opaque | Layer::Glass => {
                ("model_vertex", Some("model_fragment"), &buffers::LAYOUTS[..], TriangleList)
            }
            Layer::Ground => ("ground_vertex", Some("ground_fragment"), &[][..], TriangleStrip),
        };
        let blended = matches!(layer, Layer::Ground | Layer::Glass);
        let targets = [Some(wgpu::ColorTargetState {
            blend: blended.then_some(wgpu::BlendState::ALPHA_BLENDING),
            ..COLOR.into()
        })];
        let module = &self.shader;
        self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(vertex),
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: Some(vertex),
                compilation_options: Default::default(),
                buffers,
            },
            fragment: fragment.map(|name| wgpu::FragmentState {
                module,
                entry_point: Some(name),
                compilation_options: Default::default(),
                targets: &targets,
            }),
            primitive: wgpu::PrimitiveState { topology, ..Default::default() },
            depth_stencil: Some(wgpu::DepthStencilState {
                format: DEPTH,
                depth_write_enabled: Some(!blended),
                depth_compare: Some(wgpu::CompareFunction::Less),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: wgpu::MultisampleState {
                count: if fragment.is_some() { SAMPLES } else { 1 },
                ..Default::default()
            },
            multiview_mask: None,
            cache: None,
        })
    }
}
