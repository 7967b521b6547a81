//! Many tests on every core, with their replies printed in order.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal};
use std::num::NonZero;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::output::{Exit, Reply};

/// As much as the first thread has.
const STACK_BYTES: usize = 8 << 20;
/// Output is gathered up to this size, since a write for each small test would hold up the other cores.
const CHUNK_BYTES: usize = 1 << 15;
/// How long gathered output may wait for a slow test.
const LONGEST_WAIT: Duration = Duration::from_millis(50);

/// Replies that wait for their turn, and the statuses of those that have had it.
#[derive(Default)]
struct Queue {
    waiting: BTreeMap<usize, Reply>,
    exits: Vec<Exit>,
    unprinted: Reply,
    /// The status of the write that found the output closed.
    closed: Option<Exit>,
    bar: Option<ProgressBar>,
}

/// Prints `work(0)` to `work(count - 1)`, and gives their statuses. If the output was closed, it gives
/// the one to end with, as [`Reply::print`] does.
pub fn print_all(
    count: usize,
    jobs: Option<NonZero<usize>>,
    work: impl Fn(usize) -> Reply + Sync,
) -> Result<Vec<Exit>, Exit> {
    let bar = (count > 1 && io::stderr().is_terminal()).then(|| progress_bar(count));
    let queue = Mutex::new(Queue { bar, ..Queue::default() });
    let next = AtomicUsize::new(0);
    let worker = || {
        while let index = next.fetch_add(1, Ordering::Relaxed)
            && index < count
        {
            let reply = work(index);
            if !queue.lock().is_ok_and(|mut queue| queue.add(index, reply)) {
                break;
            }
        }
    };
    let work_on_every_core = || {
        let workers = jobs.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZero::get).min(count);
        thread::scope(|scope| {
            // A thread that cannot be started leaves its share to the others.
            (1..workers).for_each(|_| _ = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, worker));
            worker();
        });
    };
    if count > 1 {
        flush_during(&queue, work_on_every_core)
    } else {
        worker()
    }
    let mut queue = queue.into_inner().unwrap_or_else(|poisoned| poisoned.into_inner());
    queue.flush();
    queue.bar.iter().for_each(ProgressBar::finish_and_clear);
    match queue.closed {
        Some(exit) => Err(queue.exits.into_iter().fold(exit, Exit::max)),
        None => Ok(queue.exits),
    }
}

/// Does `work`, while another thread flushes now and then.
fn flush_during(queue: &Mutex<Queue>, work: impl FnOnce()) {
    let (at_work, done) = mpsc::channel::<()>();
    thread::scope(|scope| {
        _ = thread::Builder::new().spawn_scoped(scope, move || {
            while done.recv_timeout(LONGEST_WAIT) == Err(RecvTimeoutError::Timeout) {
                queue.lock().iter_mut().for_each(|queue| queue.flush());
            }
        });
        work();
        drop(at_work);
    });
}

fn progress_bar(count: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {pos} of {len}, {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(count as u64).with_style(style)
}

impl Queue {
    /// Takes in every reply whose turn has come. Returns whether there is any point in going on.
    fn add(&mut self, index: usize, reply: Reply) -> bool {
        self.waiting.insert(index, reply);
        self.bar.iter().for_each(|bar| bar.inc(1));
        while self.closed.is_none()
            && let Some(reply) = self.waiting.remove(&self.exits.len())
        {
            self.exits.push(reply.exit);
            self.unprinted.out.push_str(&reply.out);
            self.unprinted.err = reply.err;
            if !self.unprinted.err.is_empty() || self.unprinted.out.len() >= CHUNK_BYTES {
                self.flush();
            }
        }
        self.closed.is_none()
    }

    fn flush(&mut self) {
        let reply = std::mem::take(&mut self.unprinted);
        if reply.out.is_empty() && reply.err.is_empty() {
            return;
        }
        let printed = match &self.bar {
            Some(bar) if !reply.err.is_empty() || io::stdout().is_terminal() => bar.suspend(|| reply.print()),
            _ => reply.print(),
        };
        self.closed = printed.err();
    }
}
