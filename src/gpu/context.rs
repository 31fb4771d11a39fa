use super::GpuError;

/// An adapter with its device and queue, for a program that has none of its own.
///
/// Its methods block, and each has a form ending in `_async` that waits for the device without blocking, on any
/// executor. In a browser only those work. A program with a frame loop uses [`Renderer`](crate::Renderer) on its own
/// device instead.
///
/// Open one and clone it for your threads. NVIDIA's driver on Linux can deadlock when a thread drops the last handle of a
/// device while another thread is using the driver.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Gpu {
    /// The adapter.
    pub adapter: wgpu::Adapter,
    /// A device within WebGPU's default limits, with timestamp queries if the adapter has them.
    pub device: wgpu::Device,
    /// Its queue.
    pub queue: wgpu::Queue,
}

/// The blocking form of a method. A browser answers only after control has returned to it, so there it would never end.
pub(crate) fn block_on<T>(work: impl Future<Output = Result<T, GpuError>>) -> Result<T, GpuError> {
    if cfg!(target_family = "wasm") {
        return Err(GpuError::Unsupported("a browser cannot block; use the method that ends in `_async`".to_owned()));
    }
    pollster::block_on(work)
}

const HOW_TO_GET_AN_ADAPTER: &str = if cfg!(target_family = "wasm") {
    "this browser has no WebGPU, or has it turned off for this computer's graphics"
} else {
    "install a Vulkan, Metal, Direct3D 12 or OpenGL driver (on Debian and Ubuntu, mesa-vulkan-drivers)"
};

/// Why an adapter gave no device. NVIDIA's OpenGL gives wgpu version 3.3, with compute shaders as an extension that wgpu
/// counts on but cannot compile for. All that wgpu says then is that the device is lost.
fn refusal(adapter: &wgpu::AdapterInfo, error: &wgpu::RequestDeviceError) -> GpuError {
    let wgpu::AdapterInfo { name, backend, driver_info, .. } = adapter;
    GpuError::Unsupported(match backend {
        wgpu::Backend::Gl => format!(
            "{name} did not open on OpenGL, version {driver_info} ({error}); Loftline needs OpenGL 4.3 or ES 3.1, or \
             else Vulkan (on Debian and Ubuntu, its loader is libvulkan1)"
        ),
        wgpu::Backend::BrowserWebGpu => error.to_string(),
        _ => format!("{name} did not open on {backend:?} ({error})"),
    })
}

impl Gpu {
    /// Opens the best adapter, or the one that `WGPU_BACKEND`, `WGPU_ADAPTER_NAME` and `WGPU_POWER_PREF` choose.
    pub fn new() -> Result<Self, GpuError> {
        block_on(Self::new_async())
    }

    /// [`new`](Self::new), without blocking.
    pub async fn new_async() -> Result<Self, GpuError> {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        Self::open(&instance, None).await
    }

    /// Like [`new`](Self::new), among the adapters of `instance` that can present to `surface`.
    pub fn for_surface(instance: &wgpu::Instance, surface: &wgpu::Surface<'_>) -> Result<Self, GpuError> {
        block_on(Self::for_surface_async(instance, surface))
    }

    /// [`for_surface`](Self::for_surface), without blocking.
    pub async fn for_surface_async(instance: &wgpu::Instance, surface: &wgpu::Surface<'_>) -> Result<Self, GpuError> {
        Self::open(instance, Some(surface)).await
    }

    /// Opens a device on `adapter`.
    pub fn on_adapter(adapter: wgpu::Adapter) -> Result<Self, GpuError> {
        block_on(Self::on_adapter_async(adapter))
    }

    /// [`on_adapter`](Self::on_adapter), without blocking.
    pub async fn on_adapter_async(adapter: wgpu::Adapter) -> Result<Self, GpuError> {
        let needed = wgpu::DownlevelFlags::COMPUTE_SHADERS
            | wgpu::DownlevelFlags::INDIRECT_EXECUTION
            | wgpu::DownlevelFlags::VERTEX_STORAGE;
        let missing = needed - adapter.get_downlevel_capabilities().flags;
        if !missing.is_empty() {
            return Err(GpuError::Unsupported(format!("{} lacks {missing:?}", adapter.get_info().name)));
        }
        let descriptor = wgpu::DeviceDescriptor {
            label: Some("loftline"),
            required_features: adapter.features() & wgpu::Features::TIMESTAMP_QUERY,
            required_limits: wgpu::Limits::default()
                .or_worse_values_from(&adapter.limits())
                .using_resolution(adapter.limits()),
            ..Default::default()
        };
        let (device, queue) =
            adapter.request_device(&descriptor).await.map_err(|error| refusal(&adapter.get_info(), &error))?;
        Ok(Self { adapter, device, queue })
    }

    async fn open(instance: &wgpu::Instance, surface: Option<&wgpu::Surface<'_>>) -> Result<Self, GpuError> {
        // wgpu's own helper for this variable panics when no adapter has the name.
        let adapter = if let Ok(name) = std::env::var("WGPU_ADAPTER_NAME") {
            let mut adapters = instance.enumerate_adapters(wgpu::Backends::all()).await.into_iter();
            let is_wanted = |adapter: &wgpu::Adapter| {
                adapter.get_info().name.to_lowercase().contains(&name.to_lowercase())
                    && surface.is_none_or(|surface| adapter.is_surface_supported(surface))
            };
            adapters
                .find(is_wanted)
                .ok_or_else(|| format!("WGPU_ADAPTER_NAME asks for {name:?}, and none has that name"))
        } else {
            let power_preference = wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance);
            let options =
                wgpu::RequestAdapterOptions { power_preference, compatible_surface: surface, ..Default::default() };
            instance.request_adapter(&options).await.map_err(|_| HOW_TO_GET_AN_ADAPTER.to_owned())
        };
        Self::on_adapter_async(adapter.map_err(GpuError::NoAdapter)?).await
    }

    /// Whether the adapter runs its shaders on the CPU.
    #[must_use]
    pub fn is_software(&self) -> bool {
        self.adapter.get_info().device_type == wgpu::DeviceType::Cpu
    }

    /// The adapter's name and backend, and whether it is software.
    #[must_use]
    pub fn describe(&self) -> String {
        let info = self.adapter.get_info();
        // Browsers keep the name to themselves.
        let name = if info.name.is_empty() { "The browser's adapter" } else { &info.name };
        format!("{name} on {:?}{}", info.backend, if self.is_software() { ", a software adapter" } else { "" })
    }
}
