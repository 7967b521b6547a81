//! Jobs as hooks: a component names the job that it wants, and gets that job's news and no other's.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use yew::prelude::*;

use super::client::{self, Ticket};
use super::protocol::{News, Request, decode, encode};
use super::{Job, Task};
use crate::parts::{self, Fetch, use_parts};

type Report<J> = <<J as Job>::Task as Task>::Report;
type Question<J> = <<J as Job>::Task as Task>::Question;
type Answer<J> = <<J as Job>::Task as Task>::Answer;
type OnAnswer = Box<dyn Fn(&[u8])>;

/// How far a job has got.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Phase {
    #[default]
    Running,
    /// It ran to its end, or was stopped.
    Done,
    /// It could not start, or its worker died. The text is a sentence.
    Failed(AttrValue),
}

/// One attempt at a job, whatever its kind.
#[derive(Default)]
struct Attempt {
    ticket: RefCell<Option<Ticket>>,
    phase: RefCell<Phase>,
    report: RefCell<Option<Vec<u8>>>,
    /// Counts the news so far.
    revision: Cell<u32>,
    /// The question asked by [`JobHandle::ask`], which a later one replaces.
    asked: RefCell<Option<Ticket>>,
}

impl Attempt {
    fn start(self: &Rc<Self>, kind: &str, job: Vec<u8>, redraw: UseForceUpdateHandle) {
        // Weak, because the attempt owns the ticket that owns this listener.
        let attempt = Rc::downgrade(self);
        let listener = move |news| {
            attempt.upgrade().inspect(|attempt| attempt.hear(news));
            redraw.force_update();
        };
        self.ticket
            .replace(Some(client::request(|id| Request::Start { id, kind: kind.to_owned(), job }, Rc::new(listener))));
    }

    fn hear(&self, news: News) {
        let (phase, report) = match news {
            News::Progress(report) => (Phase::Running, Some(report)),
            News::Done(report) => (Phase::Done, Some(report)),
            News::Failed(cause) => (Phase::Failed(cause.into()), None),
        };
        self.phase.replace(phase);
        self.report.replace(report);
        self.revision.set(self.revision.get() + 1);
    }

    fn ask(&self, question: Vec<u8>, then: OnAnswer) -> Option<Ticket> {
        self.report.borrow().as_ref()?;
        let job = self.ticket.borrow().as_ref()?.0;
        let listener = move |news| {
            if let News::Done(answer) = news {
                then(&answer);
            }
        };
        Some(client::request(|id| Request::Ask { id, job, question }, Rc::new(listener)))
    }
}

/// An attempt as it stood at one moment.
#[derive(Clone)]
struct Moment(Rc<Attempt>, u32);

impl PartialEq for Moment {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0) && self.1 == other.1
    }
}

/// What a component knows of its job.
#[derive(Clone)]
pub struct JobHandle<J: Job> {
    pub phase: Phase,
    /// The latest report, if there has been one.
    pub report: Option<Rc<Report<J>>>,
    /// Runs the job again from its start.
    pub retry: Callback<()>,
    moment: Moment,
}

impl<J: Job> PartialEq for JobHandle<J> {
    fn eq(&self, other: &Self) -> bool {
        self.moment == other.moment && self.phase == other.phase
    }
}

impl<J: Job> JobHandle<J> {
    /// Ends the job early. Its last report follows, and it still answers questions.
    pub fn stop(&self) {
        let id = self.moment.0.ticket.borrow().as_ref().map(|ticket| ticket.0);
        id.inspect(|&id| client::send(&Request::Stop(id)));
    }

    /// Asks the task once. No answer comes if the job changes first.
    pub fn ask(&self, question: &Question<J>, then: impl Fn(Answer<J>) + 'static) {
        let attempt = &self.moment.0;
        attempt.asked.replace(attempt.ask(encode(question), Box::new(move |answer| then(decode(answer)))));
    }
}

/// Runs a job in the worker for as long as it is wanted. When it changes, the old one is cancelled
/// and its news is never seen again. With no job, the handle stays as one that has just begun.
#[hook]
pub fn use_job<J: Job>(job: Option<J>) -> JobHandle<J> {
    let fetch = use_parts(if job.is_none() || J::IS_IN_FIRST_LOAD { Vec::new() } else { parts::analyses() });
    let (moment, retry) = use_attempt(J::KIND, job.as_ref().filter(|_| fetch == Fetch::Ready).map(encode));
    if let Fetch::Failed { cause, retry } = fetch {
        return JobHandle { phase: Phase::Failed(cause), report: None, retry, moment };
    }
    let report = moment.0.report.borrow().as_deref().map(|report| Rc::new(decode(report)));
    let phase = moment.0.phase.borrow().clone();
    JobHandle { phase, report, retry, moment }
}

#[hook]
fn use_attempt(kind: &'static str, job: Option<Vec<u8>>) -> (Moment, Callback<()>) {
    let retries = use_state(|| 0_u32);
    let redraw = use_force_update();
    // Made while drawing, and not in the effect, so that a new job is never shown with the old one's report.
    let attempt = use_memo((job.clone(), *retries), |_| Attempt::default());
    let started = attempt.clone();
    use_effect_with((job, *retries), move |(job, _)| {
        job.clone().into_iter().for_each(|job| started.start(kind, job, redraw.clone()));
        move || drop((started.ticket.take(), started.asked.take()))
    });
    let revision = attempt.revision.get();
    (Moment(attempt, revision), Callback::from(move |()| retries.set(*retries + 1)))
}

/// Asks a job a question, and again after each of its reports. Gives the latest answer from this
/// job, with the question that it was for, which may be an earlier one.
#[hook]
pub fn use_answer<J: Job>(job: &JobHandle<J>, question: Question<J>) -> Option<(Question<J>, Answer<J>)> {
    let (question, answer) = &*use_exchange(job.moment.clone(), encode(&question))?;
    Some((decode(question), decode(answer)))
}

#[hook]
fn use_exchange(moment: Moment, question: Vec<u8>) -> Option<Rc<(Vec<u8>, Vec<u8>)>> {
    let latest = use_state(|| None);
    let attempt = moment.0.clone();
    let keep = latest.setter();
    use_effect_with((moment, question), move |(Moment(attempt, _), question)| {
        let from = Rc::downgrade(attempt);
        let asked = question.clone();
        let then = move |answer: &[u8]| keep.set(Some((from.clone(), Rc::new((asked.clone(), answer.to_vec())))));
        let ticket = attempt.ask(question.clone(), Box::new(then));
        move || drop(ticket)
    });
    // An answer outlives its question, so that a list does not flicker, but never its job.
    let current =
        |from: &std::rc::Weak<Attempt>| from.as_ptr() == Rc::as_ptr(&attempt) && attempt.report.borrow().is_some();
    latest.as_ref().filter(|(from, _)| current(from)).map(|(_, exchange)| exchange.clone())
}
