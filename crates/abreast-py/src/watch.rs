//! Runs the solver on its own thread. The calling thread waits without the GIL, and wakes for signals and progress.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use abreast::{Interrupt, Options, Progress};
use pyo3::exceptions::{PyKeyboardInterrupt, PyRuntimeError};
use pyo3::prelude::*;

use crate::errors::raised;

/// How often Python gets to handle signals.
const SIGNAL_CHECK: Duration = Duration::from_millis(25);

/// The result of `work`, and whether Ctrl-C stopped it. Any other exception stops it too, and is then raised.
pub(crate) fn run<T: Send>(
    py: Python<'_>,
    options: Options,
    callback: Option<Py<PyAny>>,
    work: impl FnOnce(&Options) -> Result<T, abreast::Error> + Send,
) -> PyResult<(T, bool)> {
    let interrupt = Interrupt::new();
    let (updates, inbox) = mpsc::channel::<Progress>();
    // The channel closes when the solver's thread drops its options.
    let options = options.interrupt(interrupt.clone()).on_progress(move |progress| _ = updates.send(progress));
    let attend = |py: Python<'_>, progress: Option<Progress>| {
        py.check_signals()?;
        let (Some(callback), Some(progress)) = (&callback, progress) else { return Ok(()) };
        let Progress { makespan, lower_bound, elapsed, method, .. } = progress;
        callback.call1(py, (makespan.to_string(), lower_bound.to_string(), elapsed.as_secs_f64(), method)).map(drop)
    };
    let (result, failure) = py.detach(move || {
        std::thread::scope(|scope| {
            let solver = scope.spawn(move || work(&options));
            let mut failure: Option<PyErr> = None;
            loop {
                let progress = match inbox.recv_timeout(SIGNAL_CHECK) {
                    Ok(progress) => Some(inbox.try_iter().last().unwrap_or(progress)),
                    Err(RecvTimeoutError::Timeout) => None,
                    Err(RecvTimeoutError::Disconnected) => break (solver.join(), failure),
                };
                failure = failure.or_else(|| {
                    Python::try_attach(|py| attend(py, progress).err()).flatten().inspect(|_| interrupt.trigger())
                });
            }
        })
    });
    match failure {
        Some(failure) if !failure.is_instance_of::<PyKeyboardInterrupt>(py) => Err(failure),
        failure => Ok((
            result.map_err(|_| PyRuntimeError::new_err("a fault in Abreast stopped the solver"))?.map_err(raised)?,
            failure.is_some(),
        )),
    }
}
