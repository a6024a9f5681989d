//! Turns Ctrl-C and SIGTERM into a request to stop.

use std::{thread, time::Duration};

use signal_hook::{
    consts::{SIGINT, SIGTERM},
    flag,
};

use crate::Stop;

/// `timeout` and Slurm may signal a process and then its group. That is one request, not two.
const GRACE: Duration = Duration::from_secs(1);

/// A second signal, a little later, ends the process at once, which is as safe as any hard kill.
pub fn stop_on_signals() -> Stop {
    let (stop, insisted) = (Stop::default(), Stop::default());
    // Without its handler a signal is a hard kill, so a failure to install one is let go.
    for signal in [SIGINT, SIGTERM] {
        let _ = flag::register_conditional_shutdown(signal, 130, insisted.0.clone());
        let _ = flag::register(signal, stop.0.clone());
    }
    // A write past `ulimit -f` then fails like any other, instead of killing the process.
    #[cfg(unix)]
    let _ = flag::register(signal_hook::consts::SIGXFSZ, Stop::default().0);
    let watched = stop.clone();
    let _ = thread::Builder::new().spawn(move || {
        while !watched.is_requested() {
            thread::sleep(GRACE / 4);
        }
        thread::sleep(GRACE);
        insisted.request();
    });
    stop
}
