//! What signals do to a run. `abreast ctest` has its own rules, since ctest inherits which signals are ignored.

use abreast::Interrupt;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::status::INTERRUPTED;

/// From now on, Ctrl-C or SIGTERM triggers the switch, and a Ctrl-C after that ends the process.
///
/// A second SIGTERM does not, since `timeout` sends one to the process and another to its group.
pub(crate) fn catch_interrupts() -> Interrupt {
    let interrupt = Interrupt::new();
    let switch = abreast::internal::flag_of(&interrupt);
    _ = flag::register_conditional_shutdown(SIGINT, INTERRUPTED.into(), switch.clone());
    _ = flag::register(SIGINT, switch.clone());
    _ = flag::register(SIGTERM, switch);
    interrupt
}

/// From now on, a file that outgrows `ulimit -f` is an error in writing it, and does not end the process.
pub(crate) fn survive_file_limit() {
    #[cfg(unix)]
    let _ = flag::register(signal_hook::consts::SIGXFSZ, Default::default());
}

/// From now on, a terminal that closes does not cost the user the results that are about to be saved.
pub(crate) fn survive_hangup() {
    #[cfg(unix)]
    let _ = flag::register(signal_hook::consts::SIGHUP, Default::default());
}
