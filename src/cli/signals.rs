//! Turns Ctrl-C and SIGTERM into a request to stop.

use signal_hook::{
    consts::{SIGINT, SIGTERM},
    flag,
};

use crate::Stop;

/// Without a handler a signal kills the process, which loses little. So a failure here is let go.
pub fn stop_on_signals() -> Stop {
    let stop = Stop::default();
    // Signals may come twice, as from `timeout` or Slurm to a process and its group, so a second
    // one does not force an exit.
    for signal in [SIGINT, SIGTERM] {
        let _ = flag::register(signal, stop.0.clone());
    }
    // A write past `ulimit -f` then fails like any other, instead of killing the process.
    #[cfg(unix)]
    let _ = flag::register(signal_hook::consts::SIGXFSZ, Stop::default().0);
    stop
}
