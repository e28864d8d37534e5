//! A pool of textures and buffers, keyed by descriptor, so that a frame like the last allocates nothing.
//!
//! A resource is lent as a [`Pooled`] handle, and is free again once every handle has been dropped. Its contents are
//! whatever its last user left. One thread uses a pool, so its resources are reused in the order of its submits.

use std::sync::Arc;

use wgpu::BufferUsages;

use super::{Gpu, TextureDescriptor};

/// A free resource is released after this many frames without a use.
const MAX_IDLE_FRAMES: u64 = 90;
/// Free resources beyond this are released sooner, the longest unused first.
const IDLE_BUDGET: u64 = 192 << 20;

pub type Pooled<T> = Arc<T>;
/// A pooled texture.
pub type Target = Pooled<wgpu::TextureView>;

struct Entry<K, T> {
    key: K,
    resource: Pooled<T>,
    bytes: u64,
    last_frame: u64,
}

struct Entries<K, T>(Vec<Entry<K, T>>);

impl<K: PartialEq, T> Entries<K, T> {
    fn lend(&mut self, key: K, bytes: u64, frame: u64, make: impl FnOnce() -> T) -> Pooled<T> {
        let free = self.0.iter().rposition(|entry| entry.key == key && Arc::strong_count(&entry.resource) == 1);
        let resource = free.map_or_else(|| Arc::new(make()), |index| self.0.remove(index).resource);
        self.0.push(Entry { key, resource: resource.clone(), bytes, last_frame: frame });
        resource
    }

    /// The entries are in the order of their last use.
    fn release_idle(&mut self, frame: u64) {
        // What the last two frames used is likely to be wanted again at once, whatever its size.
        let is_idle = |entry: &Entry<K, T>| Arc::strong_count(&entry.resource) == 1 && entry.last_frame + 2 < frame;
        let mut idle_bytes: u64 = self.0.iter().filter(|entry| is_idle(entry)).map(|entry| entry.bytes).sum();
        self.0.retain(|entry| {
            let goes = is_idle(entry) && (idle_bytes > IDLE_BUDGET || entry.last_frame + MAX_IDLE_FRAMES < frame);
            idle_bytes = idle_bytes.saturating_sub(if goes { entry.bytes } else { 0 });
            !goes
        });
    }
}

pub struct ResourcePool {
    gpu: Gpu,
    textures: Entries<TextureDescriptor, wgpu::TextureView>,
    buffers: Entries<(&'static str, usize, BufferUsages), wgpu::Buffer>,
    frame: u64,
}

impl ResourcePool {
    pub fn new(gpu: &Gpu) -> Self {
        Self { gpu: gpu.clone(), textures: Entries(Vec::new()), buffers: Entries(Vec::new()), frame: 0 }
    }

    pub fn texture(&mut self, descriptor: TextureDescriptor) -> Target {
        self.textures.lend(descriptor, descriptor.bytes(), self.frame, || self.gpu.texture(descriptor))
    }

    pub fn buffer(&mut self, label: &'static str, bytes: usize, usage: BufferUsages) -> Pooled<wgpu::Buffer> {
        self.buffers.lend((label, bytes, usage), bytes as u64, self.frame, || self.gpu.buffer(label, bytes, usage))
    }

    pub fn next_frame(&mut self) {
        self.frame += 1;
        self.textures.release_idle(self.frame);
        self.buffers.release_idle(self.frame);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_resource_is_reused_once_it_is_free_and_released_once_it_is_idle() {
        let gpu = crate::test_support::gpu().counted_apart();
        let mut pool = ResourcePool::new(&gpu);
        let descriptor =
            TextureDescriptor::new("test", [4, 4], wgpu::TextureFormat::Rgba8Unorm, wgpu::TextureUsages::empty());
        let held = pool.texture(descriptor);
        for _ in 0..3 {
            assert!(!Arc::ptr_eq(&pool.texture(descriptor), &held));
            pool.next_frame();
        }
        assert_eq!(gpu.counts().allocated_bytes, 2 * 64);
        (0..=MAX_IDLE_FRAMES).for_each(|_| pool.next_frame());
        pool.texture(descriptor);
        assert_eq!(gpu.counts().allocated_bytes, 3 * 64);
    }
}
