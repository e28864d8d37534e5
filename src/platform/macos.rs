//! Quitting on macOS.
//!
//! Cmd+Q, the Dock and logging out all send `terminate:`, which ends the process without closing its window. AppKit
//! first asks the application's delegate, but winit's has no method for the question, so one is added to its class.

use std::ptr::null_mut;
use std::sync::OnceLock;

use objc2::runtime::{AnyClass, AnyObject, Imp, Sel};
use objc2::{class, msg_send, sel};

/// The values of `NSApplicationTerminateReply`.
const TERMINATE_CANCEL: usize = 0;
const TERMINATE_NOW: usize = 1;

type ShouldTerminate = extern "C-unwind" fn(*mut AnyObject, Sel, *mut AnyObject) -> usize;

static MAY_QUIT: OnceLock<Box<dyn Fn() -> bool + Send + Sync>> = OnceLock::new();

/// The Finder and the Dock start programs through launchd, which is process 1.
pub fn detach_from_console() -> bool {
    std::os::unix::process::parent_id() == 1
}

/// Call it on the main thread, once the event loop runs. Only the first call counts.
pub fn intercept_quit(may_quit: impl Fn() -> bool + Send + Sync + 'static) {
    if MAY_QUIT.set(Box::new(may_quit)).is_err() {
        return;
    }
    // SAFETY: this is the main thread, winit keeps its delegate alive, and the type encoding "Q@:@" is that of
    // `ShouldTerminate`, which is the signature that AppKit documents for the selector.
    unsafe {
        let application: *mut AnyObject = msg_send![class!(NSApplication), sharedApplication];
        let delegate: *mut AnyObject = msg_send![application, delegate];
        let Some(class) = delegate.as_ref().map(AnyObject::class) else { return };
        let method = std::mem::transmute::<ShouldTerminate, Imp>(should_terminate);
        let class = std::ptr::from_ref::<AnyClass>(class).cast_mut();
        _ = objc2::ffi::class_addMethod(class, sel!(applicationShouldTerminate:), method, c"Q@:@".as_ptr());
        // AppKit may note which methods a delegate has when it is set.
        let () = msg_send![application, setDelegate: null_mut::<AnyObject>()];
        let () = msg_send![application, setDelegate: delegate];
    }
}

extern "C-unwind" fn should_terminate(_: *mut AnyObject, _: Sel, _: *mut AnyObject) -> usize {
    if MAY_QUIT.get().is_none_or(|may_quit| may_quit()) { TERMINATE_NOW } else { TERMINATE_CANCEL }
}
