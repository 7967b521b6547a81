//! The worker's side: it keeps the tasks and shares its time among them. `worker.js` drives it.

use std::cell::RefCell;
use std::collections::VecDeque;

use wasm_bindgen::prelude::*;

use super::protocol::{Id, News, Reply, Request, decode, encode};
use super::{Job, Task};
use crate::host::now;

/// How long a task runs before the next has its turn, in milliseconds.
const SLICE: f64 = 10.0;
/// How long a task goes between reports of its progress.
const REPORT_EVERY: f64 = 120.0;

/// A [`Task`] of any kind, which speaks in bytes.
pub trait AnyTask {
    fn advance(&mut self) -> bool;
    fn has_news(&self) -> bool;
    fn stop(&mut self);
    fn report(&mut self) -> Vec<u8>;
    fn answer(&mut self, question: &[u8]) -> Vec<u8>;
}

impl<T: Task> AnyTask for T {
    fn advance(&mut self) -> bool {
        Task::advance(self)
    }

    fn has_news(&self) -> bool {
        Task::has_news(self)
    }

    fn stop(&mut self) {
        Task::stop(self);
    }

    fn report(&mut self) -> Vec<u8> {
        encode(&Task::report(self))
    }

    fn answer(&mut self, question: &[u8]) -> Vec<u8> {
        encode(&Task::answer(self, decode(question)))
    }
}

/// Starts a job of any kind, from the kind's name and the job's bytes.
pub type Starter = fn(&str, &[u8]) -> Result<Box<dyn AnyTask>, String>;

/// Starts a job of the kind `J` from its bytes.
pub fn start<J: Job>(job: &[u8]) -> Result<Box<dyn AnyTask>, String> {
    Ok(Box::new(decode::<J>(job).start()?))
}

struct Entry {
    id: Id,
    task: Box<dyn AnyTask>,
    running: bool,
    reported_at: f64,
}

thread_local! {
    /// The next to have a turn is first.
    static TASKS: RefCell<VecDeque<Entry>> = RefCell::default();
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = postMessage)]
    fn post(bytes: Vec<u8>);
}

fn tell(id: Id, news: News) {
    post(encode(&Reply::To(id, news)));
}

/// Acts on a request from the page.
pub fn receive(request: &[u8], start: Starter) {
    post(encode(&Reply::Heard));
    TASKS.with_borrow_mut(|tasks| match decode(request) {
        Request::Start { id, kind, job } => match start(&kind, &job) {
            // The newest job is the one that the person is waiting for.
            Ok(task) => tasks.push_front(Entry { id, task, running: true, reported_at: now() }),
            Err(cause) => tell(id, News::Failed(cause)),
        },
        Request::Stop(id) => {
            if let Some(entry) = tasks.iter_mut().find(|entry| entry.id == id && entry.running) {
                entry.task.stop();
                entry.finish();
            }
        }
        Request::Forget(id) => tasks.retain(|entry| entry.id != id),
        Request::Ask { id, job, question } => {
            if let Some(entry) = tasks.iter_mut().find(|entry| entry.id == job) {
                tell(id, News::Done(entry.task.answer(&question)));
            }
        }
    });
}

/// Gives one task a slice of time, and says whether any has more to do.
#[wasm_bindgen]
pub fn work() -> bool {
    TASKS.with_borrow_mut(|tasks| {
        if let Some(mut entry) = tasks.iter().position(|entry| entry.running).and_then(|next| tasks.remove(next)) {
            entry.take_turn();
            tasks.push_back(entry);
        }
        tasks.iter().any(|entry| entry.running)
    })
}

impl Entry {
    fn take_turn(&mut self) {
        let end = now() + SLICE;
        while now() < end {
            if self.task.advance() {
                return self.finish();
            }
        }
        // Reports cost time on both sides, so they are rationed.
        if end > self.reported_at + REPORT_EVERY || self.task.has_news() {
            tell(self.id, News::Progress(self.task.report()));
            self.reported_at = now();
        }
    }

    fn finish(&mut self) {
        self.running = false;
        tell(self.id, News::Done(self.task.report()));
    }
}
