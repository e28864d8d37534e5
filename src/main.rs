use std::process::ExitCode;

fn main() -> ExitCode {
    // LLVM's optimiser can take minutes over a large shader in Mesa's software driver, and gains a
    // quarter in speed. No other driver reads this.
    if std::env::var_os("GALLIVM_PERF").is_none() {
        // SAFETY: no other thread has been started yet.
        unsafe { std::env::set_var("GALLIVM_PERF", "nopt") };
    }
    orogen::command_line()
}
