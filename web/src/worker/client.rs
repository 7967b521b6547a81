//! The page's side: it owns the worker, routes replies, and replaces a worker that has died.

use std::cell::RefCell;
use std::rc::Rc;

use gloo::events::EventListener;
use gloo::timers::callback::Timeout;
use js_sys::Uint8Array;
use wasm_bindgen::JsCast;
use web_sys::{Event, MessageEvent, Worker};

use super::protocol::{Id, News, Reply, Request, decode, encode};
use crate::host;

/// How long a worker may leave a request unheard before it is taken for stuck, in milliseconds.
const PATIENCE: u32 = 20_000;

type Listener = Rc<dyn Fn(News)>;

#[derive(Default)]
struct Client {
    connection: Option<Connection>,
    listeners: Vec<(Id, Listener)>,
    last_id: Id,
}

struct Connection {
    worker: Worker,
    unheard: usize,
    watchdog: Option<Timeout>,
    _events: [EventListener; 2],
}

thread_local! {
    static CLIENT: RefCell<Client> = RefCell::default();
}

/// The wait for news of a job or a question. Dropping it cancels the work and frees its results.
pub struct Ticket(pub Id);

impl Drop for Ticket {
    fn drop(&mut self) {
        // A listener may own tickets, so it is dropped once the client is no longer borrowed.
        let listener = CLIENT.with_borrow_mut(|client| {
            let index = client.listeners.iter().position(|(id, _)| *id == self.0)?;
            Some(client.listeners.swap_remove(index))
        });
        if listener.is_some() {
            send(&Request::Forget(self.0));
        }
    }
}

/// Sends a request under a new name, and calls `listener` with each reply to it.
pub fn request(request: impl FnOnce(Id) -> Request, listener: Listener) -> Ticket {
    let id = CLIENT.with_borrow_mut(|client| {
        client.last_id += 1;
        client.listeners.push((client.last_id, listener));
        client.last_id
    });
    send(&request(id));
    Ticket(id)
}

/// Sends a request, first starting a worker if there is none.
pub fn send(request: &Request) {
    let sent = CLIENT.with_borrow_mut(|client| {
        client.connection = client.connection.take().or_else(Connection::open);
        let connection = client.connection.as_mut()?;
        connection.unheard += 1;
        connection.watchdog.get_or_insert_with(watchdog);
        connection.worker.post_message(&Uint8Array::from(&encode(request)[..])).ok()
    });
    if sent.is_none() {
        abandon("This browser would not start the worker that searches.");
    }
}

impl Connection {
    fn open() -> Option<Connection> {
        let worker = host::spawn_worker(wasm_bindgen::module()).ok()?;
        host::share_parts(&worker);
        let on_error =
            |_: &Event| abandon("The worker that searches stopped unexpectedly, perhaps for want of memory.");
        let _events =
            [EventListener::new(&worker, "message", on_message), EventListener::new(&worker, "error", on_error)];
        Some(Connection { worker, unheard: 0, watchdog: None, _events })
    }
}

fn watchdog() -> Timeout {
    Timeout::new(PATIENCE, || abandon("The worker that searches stopped answering."))
}

fn on_message(event: &Event) {
    let bytes: Uint8Array = event.unchecked_ref::<MessageEvent>().data().unchecked_into();
    match decode(&bytes.to_vec()) {
        Reply::Heard => CLIENT.with_borrow_mut(|client| {
            if let Some(connection) = &mut client.connection {
                connection.unheard -= 1;
                // Any sign of life starts the wait afresh.
                connection.watchdog = (connection.unheard > 0).then(watchdog);
            }
        }),
        Reply::To(id, news) => {
            let listener = CLIENT.with_borrow(|client| {
                client.listeners.iter().find(|(waiting, _)| *waiting == id).map(|(_, listener)| listener.clone())
            });
            if let Some(listener) = listener {
                listener(news);
            }
        }
    }
}

/// Ends the worker and fails every job that it held. The next request starts another.
fn abandon(cause: &str) {
    let connection = CLIENT.with_borrow_mut(|client| client.connection.take());
    let listeners = CLIENT.with_borrow_mut(|client| std::mem::take(&mut client.listeners));
    if let Some(connection) = connection {
        connection.worker.terminate();
    }
    // The client is no longer borrowed, so a listener may make a new request.
    for (_, listener) in listeners {
        listener(News::Failed(cause.to_owned()));
    }
}
