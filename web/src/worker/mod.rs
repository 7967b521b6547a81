//! Work that is done off the page's thread.
//!
//! A [`Job`] says what to work out. The worker starts a [`Task`] for it, gives each live task a
//! slice of time in turn, and sends its report as it grows. Large results stay in the task, and the
//! page asks for the part that it shows. In the page, [`use_job`] and [`use_answer`] do all of this.

mod client;
mod hooks;
mod protocol;
mod server;

use serde::Serialize;
use serde::de::DeserializeOwned;

pub use hooks::{JobHandle, Phase, use_answer, use_job};
pub use server::{AnyTask, receive, start};

/// Data that passes between the page and the worker.
pub trait Message: Serialize + DeserializeOwned + PartialEq + 'static {}

impl<T: Serialize + DeserializeOwned + PartialEq + 'static> Message for T {}

/// Something to work out. Each kind is listed in `jobs::start`.
pub trait Job: Message + Clone {
    /// Tells this kind of job from the others.
    const KIND: &'static str;
    /// Whether the first verdict needs it. Any other job waits for the analyses to be fetched.
    const IS_IN_FIRST_LOAD: bool = false;
    /// The work under way.
    type Task: Task;

    /// Sets the work up, or says why it cannot be done.
    fn start(self) -> Result<Self::Task, String>;
}

/// A job under way, or done and kept for questions.
pub trait Task: 'static {
    /// What is known so far. It is sent several times a second, so it should be small.
    type Report: Message;
    /// What the page may ask at any time.
    type Question: Message + Clone;
    /// What it is told.
    type Answer: Message;

    /// Works for a millisecond or so, and says whether the job is done.
    fn advance(&mut self) -> bool;

    /// Whether the last report is so out of date that the next should not wait its turn.
    fn has_news(&self) -> bool {
        false
    }

    /// Gives up, keeping what has been found. `advance` is not called again.
    fn stop(&mut self) {}

    /// What is known so far.
    fn report(&mut self) -> Self::Report;

    /// Answers from what is known so far.
    fn answer(&mut self, question: Self::Question) -> Self::Answer;
}
