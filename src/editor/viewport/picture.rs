//! Gives the render worker's pictures to egui: a texture of the window's own device as it is, and pixels by uploading.

use eframe::egui::{self, TextureHandle, TextureId, TextureOptions};
use eframe::egui_wgpu::RenderState;

use crate::gpu::Target;
use crate::render::LivePicture;

enum EguiTexture {
    Uploaded(TextureHandle),
    /// The target is held, so that nothing is drawn over it while egui shows it.
    Native(TextureId, #[expect(dead_code, reason = "it is only held")] Target),
}

#[derive(Default)]
pub struct PictureTexture {
    /// The window's renderer. A picture is a texture only if there is one.
    pub window: Option<RenderState>,
    /// With the number of its picture.
    texture: Option<(u64, EguiTexture)>,
}

impl PictureTexture {
    /// The texture for a picture, and whether it has changed since the last call.
    pub fn show(&mut self, ctx: &egui::Context, picture: &LivePicture, number: u64) -> (TextureId, bool) {
        let outdated = self.texture.take_if(|(shown, _)| *shown != number).map(|(_, texture)| texture);
        let is_new = self.texture.is_none();
        let (_, texture) =
            self.texture.get_or_insert_with(|| (number, replace(ctx, self.window.as_ref(), outdated, picture)));
        match texture {
            EguiTexture::Uploaded(handle) => (handle.id(), is_new),
            EguiTexture::Native(id, _) => (*id, is_new),
        }
    }
}

fn replace(
    ctx: &egui::Context,
    window: Option<&RenderState>,
    old: Option<EguiTexture>,
    picture: &LivePicture,
) -> EguiTexture {
    if let (Some(EguiTexture::Native(id, _)), Some(window)) = (&old, window) {
        window.renderer.write().free_texture(id);
    }
    match picture {
        LivePicture::Texture(target, _) => {
            let window = window.expect("a device is shared only by a window");
            let id = window.renderer.write().register_native_texture(&window.device, target, wgpu::FilterMode::Linear);
            EguiTexture::Native(id, target.clone())
        }
        LivePicture::Pixels(image) => {
            let pixels = bytemuck::cast_slice(&image.pixels).to_vec();
            let image = egui::ColorImage::new(image.size.map(|side| side as usize), pixels);
            EguiTexture::Uploaded(ctx.load_texture("terrain", image, TextureOptions::LINEAR))
        }
    }
}
