//! Leaves no temporary file behind when a signal ends the process.
//!
//! Where that cannot be set up, the build goes on without: the older output is safe anyway.

use std::io;
use std::process::{Child, Command};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use brink_runtime::output_file;

static STOPPING: Mutex<()> = Mutex::new(());

/// From now on a signal removes the temporary files before it ends the process.
///
/// It must be called while the process has only one thread.
pub fn watch() {
    static WATCHING: Once = Once::new();
    WATCHING.call_once(|| _ = start_watching());
}

/// Has the same effect as [`watch`] for `work` that ends in a moment, without starting a thread.
/// A signal waits until the work is done.
pub fn postponed<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(unix)]
    if let Ok(before) = unix::fatal().thread_swap_mask(nix::sys::signal::SigmaskHow::SIG_BLOCK) {
        let result = work();
        let _ = before.thread_set_mask();
        return result;
    }
    watch();
    work()
}

/// Keeps a signal from ending the process while the result lives. If one is doing so, this waits.
pub fn hold() -> MutexGuard<'static, ()> {
    STOPPING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Starts `command` with no signal blocked. It would inherit our mask, and then ignore Ctrl-C.
pub fn spawn(command: &mut Command) -> io::Result<Child> {
    #[cfg(unix)]
    let before = {
        use nix::sys::signal::{SigSet, SigmaskHow};
        SigSet::empty().thread_swap_mask(SigmaskHow::SIG_SETMASK)?
    };
    let child = command.spawn();
    #[cfg(unix)]
    before.thread_set_mask()?;
    child
}

/// Makes a write past `ulimit -f` an error. By default it kills the process.
pub fn survive_file_size_limit() {
    #[cfg(unix)]
    let _ = nix::sys::signal::SigSet::from(nix::sys::signal::SIGXFSZ).thread_block();
}

#[cfg(unix)]
use unix::start_watching;

/// The signals are blocked in all threads, and one thread waits for them. So no handler is
/// involved, and each signal still has its own default action, such as a core dump.
#[cfg(unix)]
mod unix {
    use std::io;

    use nix::sys::signal::{SigSet, SigmaskHow, Signal};

    /// Those that do not end the process.
    const HARMLESS: [Signal; 8] = {
        use Signal::*;
        [SIGCHLD, SIGCONT, SIGURG, SIGWINCH, SIGTSTP, SIGTTIN, SIGTTOU, SIGPIPE]
    };

    pub fn fatal() -> SigSet {
        let mut fatal = SigSet::all();
        HARMLESS.into_iter().chain(os::HARMLESS).for_each(|signal| fatal.remove(signal));
        fatal
    }

    pub fn start_watching() -> io::Result<()> {
        let mut fatal = fatal();
        let before = fatal.thread_swap_mask(SigmaskHow::SIG_BLOCK)?;
        // What the caller has blocked stays so.
        before.iter().for_each(|signal| fatal.remove(signal));
        let started = os::Waiter::new(fatal).and_then(|waiter| {
            std::thread::Builder::new().stack_size(64 << 10).spawn(move || watch(&waiter, fatal))
        });
        started.map(drop).inspect_err(|_| _ = before.thread_set_mask())
    }

    fn watch(waiter: &os::Waiter, fatal: SigSet) {
        loop {
            let Some(signal) = waiter.next().filter(|&it| !os::is_ignored(it)) else { continue };
            let _held = super::hold();
            super::output_file::abandon_all();
            // Dying of the signal tells a calling shell or Make to stop too. Rust's own handler
            // for stack overflows swallows the first SIGSEGV or SIGBUS.
            let _ = fatal.thread_unblock();
            (0..2).for_each(|_| _ = signal_hook::low_level::raise(signal));
            signal_hook::low_level::exit(128 + signal);
        }
    }

    #[cfg(target_os = "linux")]
    mod os {
        use nix::sys::signal::{SigSet, Signal};
        use nix::sys::signalfd::{SfdFlags, SignalFd};

        pub const HARMLESS: [Signal; 0] = [];

        /// Unlike `SigSet::wait`, this knows the real-time signals.
        pub struct Waiter(SignalFd);

        impl Waiter {
            pub fn new(signals: SigSet) -> std::io::Result<Self> {
                Ok(Self(SignalFd::with_flags(&signals, SfdFlags::SFD_CLOEXEC)?))
            }

            pub fn next(&self) -> Option<i32> {
                self.0.read_signal().ok()??.ssi_signo.try_into().ok()
            }
        }

        /// Whether the caller has switched `signal` off, as `nohup` does. Blocked, it comes anyway.
        pub fn is_ignored(signal: i32) -> bool {
            let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
            let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
            let mask = mask.and_then(|digits| u128::from_str_radix(digits.trim(), 16).ok());
            mask.is_some_and(|mask| mask & (1 << (signal - 1)) != 0)
        }
    }

    #[cfg(not(target_os = "linux"))]
    mod os {
        use nix::sys::signal::{SigSet, Signal};

        #[cfg(any(
            target_vendor = "apple",
            target_os = "freebsd",
            target_os = "netbsd",
            target_os = "openbsd"
        ))]
        pub const HARMLESS: [Signal; 2] = [Signal::SIGIO, Signal::SIGINFO];
        #[cfg(not(any(
            target_vendor = "apple",
            target_os = "freebsd",
            target_os = "netbsd",
            target_os = "openbsd"
        )))]
        pub const HARMLESS: [Signal; 0] = [];

        pub struct Waiter(SigSet);

        impl Waiter {
            pub fn new(signals: SigSet) -> std::io::Result<Self> {
                Ok(Self(signals))
            }

            pub fn next(&self) -> Option<i32> {
                self.0.wait().ok().map(|signal| signal as i32)
            }
        }

        /// These systems drop an ignored signal, even while it is blocked.
        pub fn is_ignored(_: i32) -> bool {
            false
        }
    }
}

#[cfg(windows)]
fn start_watching() -> Result<(), ctrlc::Error> {
    const STATUS_CONTROL_C_EXIT: i32 = 0xC000_013A_u32 as i32;
    ctrlc::set_handler(|| {
        let _held = hold();
        output_file::abandon_all();
        std::process::exit(STATUS_CONTROL_C_EXIT);
    })
}

#[cfg(not(any(unix, windows)))]
fn start_watching() {}
