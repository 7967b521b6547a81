//! The messages between the page and the worker. Both are one build, so none needs a version.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// Names a job or a question. None is used twice, so a late reply finds nobody waiting for it.
pub type Id = u32;

#[derive(Serialize, Deserialize)]
pub enum Request {
    Start { id: Id, kind: String, job: Vec<u8> },
    Stop(Id),
    Forget(Id),
    Ask { id: Id, job: Id, question: Vec<u8> },
}

#[derive(Serialize, Deserialize)]
pub enum Reply {
    /// Sent for every request, so that the page can tell a busy worker from a stuck one.
    Heard,
    To(Id, News),
}

#[derive(Serialize, Deserialize)]
pub enum News {
    Progress(Vec<u8>),
    /// A job's last report, or a question's answer.
    Done(Vec<u8>),
    Failed(String),
}

pub fn encode(message: &impl Serialize) -> Vec<u8> {
    postcard::to_allocvec(message).expect("a message is plain data")
}

pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> T {
    postcard::from_bytes(bytes).expect("the page and the worker are one build")
}
