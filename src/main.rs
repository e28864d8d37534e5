//! The `orogen` program. It sets defaults for Mesa's drivers, and then hands over to the library's command line.

use std::process::ExitCode;

fn main() -> ExitCode {
    let is_unset = |name| std::env::var_os(name).is_none();
    // LLVM's optimiser can take minutes over a large shader in Mesa's software driver. No other driver reads this.
    if is_unset("GALLIVM_PERF") {
        // SAFETY: no other thread has been started yet.
        unsafe { std::env::set_var("GALLIVM_PERF", "nopt") };
    }
    // Outside a desktop session, Mesa's search for the desktop's GPU only prints a misleading error.
    if ["NODEVICE_SELECT", "XDG_RUNTIME_DIR", "MESA_VK_DEVICE_SELECT"].into_iter().all(is_unset) {
        // SAFETY: no other thread has been started yet.
        unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
    }
    orogen::command_line()
}
