//! The WGSL that a host of generated code supplies: stubs for validating a node on its own, and the parts that the
//! evaluator and exported shaders share.

use std::sync::LazyLock;

use crate::wgsl::SharedScope;

/// What a host needs for scanned sets. It also defines `SCAN_GROUP` and `SCAN_BINDING`, the first that they take.
pub const SCANS_WGSL: (&str, &str) = ("scans.wgsl", include_str!("scans.wgsl"));
/// What a host needs for grids.
pub const SPLINE_WGSL: (&str, &str) = ("spline.wgsl", include_str!("spline.wgsl"));

pub fn host_scope() -> &'static SharedScope {
    static HOST: LazyLock<SharedScope> =
        LazyLock::new(|| SharedScope::of(&[("host.wgsl", include_str!("host.wgsl")), SCANS_WGSL]));
    &HOST
}
