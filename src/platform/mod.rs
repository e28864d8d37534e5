//! What the editor needs of an operating system beyond what winit gives.
//!
//! - `detach_from_console` closes a console that was opened only because the program was double-clicked. It returns
//!   whether the program was started from the desktop, where nobody reads its standard error.
//! - `intercept_quit` has the system ask a function before it ends the program without closing its window. That
//!   function returns whether the program may end at once.

#[cfg(target_os = "macos")]
mod macos;
#[cfg(windows)]
mod windows;

#[cfg(target_os = "macos")]
pub use macos::{detach_from_console, intercept_quit};
#[cfg(windows)]
pub use windows::detach_from_console;

#[cfg(not(any(windows, target_os = "macos")))]
pub fn detach_from_console() -> bool {
    false
}

#[cfg(not(target_os = "macos"))]
pub fn intercept_quit(_: impl Fn() -> bool + Send + Sync + 'static) {}
