use std::process::ExitCode;

fn main() -> ExitCode {
    let is_unset = |name| std::env::var_os(name).is_none();
    let defaults = [
        // LLVM's optimiser can take minutes over a large shader in Mesa's software driver. No other driver reads this.
        ("GALLIVM_PERF", "nopt", true),
        // Outside a desktop session, Mesa's search for the desktop's GPU only prints a misleading error.
        ("NODEVICE_SELECT", "1", is_unset("XDG_RUNTIME_DIR") && is_unset("MESA_VK_DEVICE_SELECT")),
    ];
    for (name, value, _) in defaults.into_iter().filter(|&(name, _, applies)| applies && is_unset(name)) {
        // SAFETY: no other thread has been started yet.
        unsafe { std::env::set_var(name, value) };
    }
    orogen::command_line()
}
