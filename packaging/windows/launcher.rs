//! `orogen-editor.exe`: starts the `orogen.exe` beside it with no console window, on any version of Windows.

#![windows_subsystem = "windows"]

use std::process::{Command, ExitCode};

fn main() -> ExitCode {
    let program = std::env::current_exe().unwrap_or_default();
    let program = program.with_file_name(format!("orogen{}", std::env::consts::EXE_SUFFIX));
    let mut command = Command::new(&program);
    command.args(std::env::args_os().skip(1));
    #[cfg(windows)]
    {
        const CREATE_NO_WINDOW: u32 = 0x0800_0000;
        std::os::windows::process::CommandExt::creation_flags(&mut command, CREATE_NO_WINDOW);
    }
    let Err(error) = command.spawn() else { return ExitCode::SUCCESS };
    let message = format!("Cannot start {}: {error}\n\nUnpack the whole archive first.", program.display());
    rfd::MessageDialog::new().set_level(rfd::MessageLevel::Error).set_title("Orogen").set_description(message).show();
    ExitCode::FAILURE
}
