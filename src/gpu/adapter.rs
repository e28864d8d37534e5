//! Which of the system's adapters is used.
//!
//! The choice holds for the whole process, since its threads make devices of their own and share their results.

use std::sync::{Mutex, Once, PoisonError};

use serde::Serialize;
use wgpu::{AdapterInfo, Backend, DeviceType};

use super::GpuError;

/// The label of the adapter that the user chose.
static CHOSEN: Mutex<Option<String>> = Mutex::new(None);

/// What a person needs to know of an adapter, to choose it or to report a bug.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct AdapterDescription {
    pub name: String,
    pub backend: &'static str,
    pub kind: &'static str,
    pub driver: String,
    pub in_use: bool,
}

impl AdapterDescription {
    pub fn of(info: &AdapterInfo) -> Self {
        let backend = match info.backend {
            Backend::Vulkan => "Vulkan",
            Backend::Metal => "Metal",
            Backend::Dx12 => "DX12",
            other => other.to_str(),
        };
        let kind = match info.device_type {
            DeviceType::DiscreteGpu => "discrete",
            DeviceType::IntegratedGpu => "integrated",
            DeviceType::VirtualGpu => "virtual",
            DeviceType::Cpu => "software",
            DeviceType::Other => "unknown",
        };
        let driver = format!("{} {}", info.driver, info.driver_info).trim().to_owned();
        Self { name: info.name.clone(), backend, kind, driver, in_use: false }
    }

    /// On Windows one card is listed once for each backend, so its name alone is not enough.
    pub fn label(&self) -> String {
        format!("{} ({})", self.name, self.backend)
    }
}

/// Every adapter, with the one that a new device would use marked.
pub fn adapters() -> Result<Vec<AdapterDescription>, GpuError> {
    let instance = instance();
    let in_use = AdapterDescription::of(&select(&instance)?.get_info());
    let mut all = describe(&enumerate(&instance));
    if let Some(adapter) = all.iter_mut().find(|adapter| **adapter == in_use) {
        adapter.in_use = true;
    }
    Ok(all)
}

/// From now on, devices are made on the adapter whose label holds `name`, in any case.
pub fn choose_adapter(name: &str) -> Result<(), GpuError> {
    let all = describe(&enumerate(&instance()));
    let label = all[find(&all, name)?].label();
    *CHOSEN.lock().unwrap_or_else(PoisonError::into_inner) = Some(label);
    Ok(())
}

/// Its label, if one was chosen.
pub fn chosen_adapter() -> Option<String> {
    CHOSEN.lock().unwrap_or_else(PoisonError::into_inner).clone()
}

/// The adapter for a new device. The first one is logged.
pub(super) fn adapter() -> Result<wgpu::Adapter, GpuError> {
    static LOGGED: Once = Once::new();
    let adapter = select(&instance())?;
    LOGGED.call_once(|| {
        let description = AdapterDescription::of(&adapter.get_info());
        tracing::info!("using {}, {}, with driver {}", description.label(), description.kind, description.driver);
        if let Some(warning) = dx12_compiler_warning(&adapter.get_info()) {
            tracing::warn!("{warning}");
        }
    });
    Ok(adapter)
}

/// wgpu compiles for DX12 with DXC if it can load that, and otherwise falls back to FXC without a word.
pub fn dx12_compiler_warning(adapter: &AdapterInfo) -> Option<&'static str> {
    let uses_fxc = || match wgpu::Dx12Compiler::from_env().unwrap_or_default() {
        wgpu::Dx12Compiler::Fxc => true,
        wgpu::Dx12Compiler::Auto => !can_load_dxc(),
        _ => false,
    };
    (adapter.backend == Backend::Dx12 && uses_fxc()).then_some(
        "DX12 is compiling shaders with FXC, which can take minutes for one terrain; \
         put dxcompiler.dll beside orogen.exe, or choose a Vulkan adapter",
    )
}

#[cfg(windows)]
fn can_load_dxc() -> bool {
    // SAFETY: wgpu has loaded the same library by the same name, so no other initialisation code runs.
    unsafe { libloading::Library::new("dxcompiler.dll") }.is_ok()
}

#[cfg(not(windows))]
fn can_load_dxc() -> bool {
    false
}

fn instance() -> wgpu::Instance {
    let descriptor = wgpu::InstanceDescriptor {
        flags: wgpu::InstanceFlags::empty(),
        ..wgpu::InstanceDescriptor::new_without_display_handle()
    };
    wgpu::Instance::new(descriptor.with_env())
}

fn enumerate(instance: &wgpu::Instance) -> Vec<wgpu::Adapter> {
    pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all()))
}

fn describe(adapters: &[wgpu::Adapter]) -> Vec<AdapterDescription> {
    adapters.iter().map(|adapter| AdapterDescription::of(&adapter.get_info())).collect()
}

/// The chosen one, or else the fastest.
fn select(instance: &wgpu::Instance) -> Result<wgpu::Adapter, GpuError> {
    if let Some(label) = chosen_adapter() {
        let mut all = enumerate(instance);
        return Ok(all.swap_remove(find(&describe(&all), &label)?));
    }
    let power_preference = wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance);
    let options = wgpu::RequestAdapterOptions { power_preference, ..Default::default() };
    pollster::block_on(instance.request_adapter(&options)).map_err(|_| GpuError::NoAdapter)
}

/// A whole label or name wins over a part of one. Of one card under several backends, the first is taken.
fn find(all: &[AdapterDescription], name: &str) -> Result<usize, GpuError> {
    let wanted = name.trim().to_lowercase();
    let is_whole = |adapter: &AdapterDescription| {
        adapter.label().to_lowercase() == wanted || adapter.name.to_lowercase() == wanted
    };
    if let Some(index) = all.iter().position(is_whole) {
        return Ok(index);
    }
    let has_words = |index: &usize| {
        let label = all[*index].label().to_lowercase();
        wanted.split_whitespace().all(|word| label.contains(word))
    };
    let matches = Vec::from_iter((0..all.len()).filter(has_words));
    let list =
        |indices: &[usize]| Vec::from_iter(indices.iter().map(|&at| format!("{:?}", all[at].label()))).join(", ");
    match matches[..] {
        [] if all.is_empty() => Err(GpuError::NoAdapter),
        [] => Err(GpuError::NoSuchAdapter { name: name.into(), choices: list(&Vec::from_iter(0..all.len())) }),
        [first, ..] if matches.iter().all(|&index| all[index].name == all[first].name) => Ok(first),
        _ => Err(GpuError::AmbiguousAdapter { name: name.into(), choices: list(&matches) }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_adapter_is_found_by_any_words_that_single_it_out() {
        let listed = [("RTX 4070 Ti", "Vulkan"), ("RTX 4070", "Vulkan"), ("Iris Xe", "Vulkan"), ("Iris Xe", "DX12")];
        let all = listed.map(|(name, backend)| AdapterDescription {
            name: name.into(),
            backend,
            kind: "discrete",
            driver: String::new(),
            in_use: false,
        });
        let found = ["rtx 4070", "ti", "iris", "iris dx12", "Iris Xe (DX12)"].map(|name| find(&all, name).unwrap());
        assert_eq!(found, [1, 0, 2, 3, 3]);
        assert!(
            matches!(find(&all, "rtx"), Err(GpuError::AmbiguousAdapter { choices, .. }) if !choices.contains("Iris"))
        );
        assert!(
            matches!(find(&all, "radeon"), Err(GpuError::NoSuchAdapter { choices, .. }) if choices.contains("Iris"))
        );
    }
}
