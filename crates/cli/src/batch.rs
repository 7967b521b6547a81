//! Many tests on every core, with their replies printed in order.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal};
use std::num::NonZero;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use indicatif::{ProgressBar, ProgressStyle};

use crate::output::{Exit, Reply};

/// As much as the first thread has.
const STACK_BYTES: usize = 8 << 20;

/// Replies that wait for their turn, and the statuses of those that have had it.
struct Queue {
    waiting: BTreeMap<usize, Reply>,
    exits: Vec<Exit>,
    is_closed: bool,
    bar: Option<ProgressBar>,
}

/// Prints `work(0)` to `work(count - 1)`, and gives their statuses: fewer, if the output was closed.
pub fn print_all(count: usize, jobs: Option<NonZero<usize>>, work: impl Fn(usize) -> Reply + Sync) -> Vec<Exit> {
    let bar = (count > 1 && io::stderr().is_terminal()).then(|| progress_bar(count));
    let queue = Mutex::new(Queue { waiting: BTreeMap::new(), exits: Vec::with_capacity(count), is_closed: false, bar });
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
    let workers = if count > 1 {
        jobs.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZero::get).min(count)
    } else {
        1
    };
    thread::scope(|scope| {
        // A thread that cannot be started leaves its share to the others.
        (1..workers).for_each(|_| _ = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, worker));
        worker();
    });
    let queue = queue.into_inner().unwrap_or_else(|poisoned| poisoned.into_inner());
    queue.bar.iter().for_each(ProgressBar::finish_and_clear);
    queue.exits
}

fn progress_bar(count: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {pos} of {len}, {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(count as u64).with_style(style)
}

impl Queue {
    /// Prints every reply whose turn has come. Returns whether there is any point in going on.
    fn add(&mut self, index: usize, reply: Reply) -> bool {
        self.waiting.insert(index, reply);
        self.bar.iter().for_each(|bar| bar.inc(1));
        while !self.is_closed
            && let Some(reply) = self.waiting.remove(&self.exits.len())
        {
            let printed = match &self.bar {
                Some(bar) if !reply.err.is_empty() || io::stdout().is_terminal() => bar.suspend(|| reply.print()),
                _ => reply.print(),
            };
            self.is_closed = printed.is_err();
            self.exits.push(printed.unwrap_or_else(|exit| exit));
        }
        !self.is_closed
    }
}
