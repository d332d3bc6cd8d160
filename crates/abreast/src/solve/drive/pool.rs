//! Threads that take turns off a queue for the length of a run.
//!
//! Early rounds last a fraction of a millisecond, which is less than it takes to start or wake a thread. So a thread
//! that waits keeps looking for a while before it sleeps.

use std::collections::VecDeque;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

use crate::sorting::Sorting;

/// How long a thread looks before it sleeps.
const VIGIL: Duration = Duration::from_millis(2);

type Task<T> = Box<dyn FnOnce() -> T + Send>;

type Channel<T> = (Sender<T>, Receiver<T>);

/// The tasks that nobody has begun, each with its place. `None` ends the helpers.
type Queue<T> = Mutex<Option<VecDeque<(usize, Task<T>)>>>;

pub(crate) struct Pool<T> {
    queue: Arc<Queue<T>>,
    helpers: Vec<Thread>,
    results: Channel<(usize, T)>,
}

fn lock<T>(queue: &Mutex<T>) -> MutexGuard<'_, T> {
    queue.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<T: Send + 'static> Pool<T> {
    pub(crate) fn new() -> Self {
        Self { queue: Arc::new(Mutex::new(Some(VecDeque::new()))), helpers: Vec::new(), results: mpsc::channel() }
    }

    /// Runs the tasks, which must not panic, on this thread and up to `threads - 1` others. The results are in order.
    pub(crate) fn run(&mut self, tasks: Vec<Task<T>>, threads: usize) -> Vec<T> {
        let count = tasks.len();
        *lock(&self.queue) = Some(tasks.into_iter().enumerate().collect());
        let wanted = threads.min(count).saturating_sub(1);
        // If the system refuses a thread, the others take its tasks.
        while self.helpers.len() < wanted
            && let Some(helper) = self.start_helper()
        {
            self.helpers.push(helper);
        }
        self.helpers.iter().take(wanted).for_each(Thread::unpark);

        let next = || lock(&self.queue).as_mut()?.pop_front();
        let mut results: Vec<(usize, T)> = std::iter::from_fn(next).map(|(at, task)| (at, task())).collect();
        let since = Instant::now();
        while results.len() < count {
            let result =
                if since.elapsed() < VIGIL { self.results.1.try_recv().ok() } else { self.results.1.recv().ok() };
            result.map_or_else(thread::yield_now, |result| results.push(result));
        }
        results.order_by_key(|result| result.0);
        results.into_iter().map(|result| result.1).collect()
    }

    fn start_helper(&self) -> Option<Thread> {
        let (queue, results) = (Arc::clone(&self.queue), self.results.0.clone());
        let help = move || {
            let mut since = Instant::now();
            loop {
                let next = lock(&queue).as_mut().map(VecDeque::pop_front);
                match next {
                    None => return,
                    Some(Some((at, task))) => {
                        _ = results.send((at, task()));
                        since = Instant::now();
                    }
                    Some(None) if since.elapsed() < VIGIL => thread::yield_now(),
                    Some(None) => {
                        thread::park();
                        since = Instant::now();
                    }
                }
            }
        };
        thread::Builder::new().spawn(help).ok().map(|helper| helper.thread().clone())
    }
}

impl<T> Drop for Pool<T> {
    fn drop(&mut self) {
        *lock(&self.queue) = None;
        self.helpers.iter().for_each(Thread::unpark);
    }
}
