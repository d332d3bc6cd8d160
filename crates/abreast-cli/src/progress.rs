//! The best makespan, the lower bound and the gap so far: as one live line on the terminal, or as a log.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use abreast::internal::length_in_words;
use abreast::{Instance, Options, Progress};

const REFRESH: Duration = Duration::from_millis(100);

/// The line goes away when this is dropped.
pub(crate) struct LiveLine {
    /// `None` ends the drawing.
    updates: Sender<Option<Progress>>,
    drawer: Option<JoinHandle<()>>,
}

impl LiveLine {
    /// Shows the progress of a run with the returned options, if standard error is a terminal.
    pub(crate) fn attach(options: Options, instance: &Instance, began: Instant) -> (Options, Option<Self>) {
        if !io::stderr().is_terminal() {
            return (options, None);
        }
        let (updates, inbox) = mpsc::channel();
        let instance = instance.clone();
        let draw = move || {
            let (mut latest, mut drawn_at, mut drawn) = (None, Instant::now(), 0);
            loop {
                match inbox.recv_timeout(REFRESH) {
                    Ok(Some(progress)) => latest = Some(progress),
                    Err(RecvTimeoutError::Timeout) => {}
                    Ok(None) | Err(RecvTimeoutError::Disconnected) => break,
                }
                if let Some(progress) = latest.filter(|_| drawn_at.elapsed() >= REFRESH) {
                    let line = line(&instance, progress, began.elapsed());
                    _ = write!(io::stderr(), "\r{line:drawn$}");
                    (drawn_at, drawn) = (Instant::now(), drawn.max(line.len()));
                }
            }
            if drawn > 0 {
                _ = write!(io::stderr(), "\r{:drawn$}\r", "");
            }
        };
        let line = Self { updates: updates.clone(), drawer: std::thread::Builder::new().spawn(draw).ok() };
        (options.on_progress(move |progress| _ = updates.send(Some(progress))), Some(line))
    }
}

/// The options of a run that writes a line to standard error for each improvement.
pub(crate) fn logged(options: Options, instance: &Instance, began: Instant) -> Options {
    let instance = instance.clone();
    options.on_progress(move |progress| {
        let seconds = began.elapsed().as_secs_f64();
        _ = writeln!(io::stderr(), "{seconds:7.3} s  {}  {}", figures(&instance, progress), progress.method);
    })
}

fn figures(instance: &Instance, progress: Progress) -> String {
    let Progress { makespan, lower_bound, .. } = progress;
    let gap = 100.0 * (makespan.to_f64() - lower_bound.to_f64()) / makespan.to_f64().max(f64::MIN_POSITIVE);
    let [makespan, lower_bound] = [makespan, lower_bound].map(|time| length_in_words(instance, time));
    format!("best {makespan}  floor {lower_bound}  gap {gap:.2}%")
}

fn line(instance: &Instance, progress: Progress, elapsed: Duration) -> String {
    let mut line = format!("{:5.1} s  {}", elapsed.as_secs_f64(), figures(instance, progress));
    // A line that wraps could not be drawn over.
    let columns = terminal_size::terminal_size_of(io::stderr()).map_or(80, |size| usize::from(size.0.0));
    line.truncate(columns.saturating_sub(1));
    line
}

impl Drop for LiveLine {
    fn drop(&mut self) {
        _ = self.updates.send(None);
        self.drawer.take().map(JoinHandle::join);
    }
}
