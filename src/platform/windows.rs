//! The console on Windows.
//!
//! `orogen.exe` is a console program, since a shell neither waits for any other kind nor takes its exit code. From
//! Windows 11 24H2 its manifest keeps a double-click from opening a console. Earlier versions open one, which is closed
//! here; `orogen-editor.exe` avoids even that.

use std::io::{IsTerminal, stderr};
use std::os::windows::io::AsRawHandle;

use windows_sys::Win32::System::Console::{FreeConsole, GetConsoleProcessList};

pub fn detach_from_console() -> bool {
    let mut processes = [0; 2];
    // SAFETY: the length is that of the buffer.
    let attached = unsafe { GetConsoleProcessList(processes.as_mut_ptr(), processes.len() as u32) };
    let is_redirected = !stderr().as_raw_handle().is_null() && !stderr().is_terminal();
    // A shell that started this program is attached to the console too.
    if attached > 1 || is_redirected {
        return false;
    }
    // SAFETY: it has no preconditions, and the standard library ignores writes to a console that is gone.
    unsafe { FreeConsole() };
    true
}
