//! Making Ctrl-C set a machine's interrupt flag.
//!
//! The handler is set directly, since it must not restart system calls, or a query that waits for
//! input could not be stopped, and since it must be set again once the line editor has set its own.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::engine::Machine;

static PRESSED: AtomicBool = AtomicBool::new(false);

/// Whether Ctrl-C has been pressed since this was last asked.
pub fn take_keypress() -> bool {
    PRESSED.swap(false, Ordering::Relaxed)
}

#[cfg(unix)]
pub fn catch(m: &Machine) {
    use std::sync::{Arc, OnceLock};

    static FLAG: OnceLock<Arc<AtomicBool>> = OnceLock::new();

    extern "C" fn handler(_: libc::c_int) {
        PRESSED.store(true, Ordering::Relaxed);
        if let Some(flag) = FLAG.get() {
            flag.store(true, Ordering::Relaxed);
        }
    }

    FLAG.get_or_init(|| m.interrupt_flag());
    // SAFETY: a zeroed `sigaction` has no flags and an empty mask, and the handler only loads and
    // stores atomics, which is safe in a signal handler.
    let status = unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = handler as extern "C" fn(libc::c_int) as libc::sighandler_t;
        libc::sigaction(libc::SIGINT, &action, std::ptr::null_mut())
    };
    debug_assert_eq!(status, 0);
}

/// Elsewhere Ctrl-C ends the process.
#[cfg(not(unix))]
pub fn catch(_: &Machine) {}
