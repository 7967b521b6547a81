//! What each step's button says, and why each of the others is blocked, in the standard's words.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::LanguageMachine;
use super::guards::Obstacle;
use super::moves::{Kind, Move};
use super::state::State;
use super::trail::Site;
use crate::machine::{Caption, Step};
use crate::machines::processor::compute_caption;
use crate::program::{Op, ThreadId};

/// How a thread came to see a store that hides older ones.
pub(super) enum Hiding {
    /// It wrote or read the store at this place.
    Own(usize),
    /// A release that carries the store at this place synchronises with its acquire.
    Acquired { place: usize, release: Site, acquire: Site, is_written_before: bool },
}

impl State {
    /// What hides the store at `hidden` from a thread, which has seen as far as `newest`.
    pub(super) fn hiding(&self, id: ThreadId, hidden: usize, newest: usize) -> Hiding {
        let trail = &self.thread(id).trail;
        let later = || (hidden + 1..=newest).rev();
        if let Some(place) = later().find(|&place| trail.touched.contains(&self.history[place].serial)) {
            return Hiding::Own(place);
        }
        let store = &self.history[newest];
        let carrier = trail.acquired.iter().find(|(release, _)| release.carries.contains(&store.serial));
        carrier.map_or(Hiding::Own(newest), |(release, acquire)| Hiding::Acquired {
            place: newest,
            release: release.site,
            acquire: *acquire,
            is_written_before: store.writer.is_some_and(|writer| release.follows(writer.event)),
        })
    }
}

impl LanguageMachine {
    pub(super) fn caption_of(&self, state: &State, step: Step) -> Caption {
        let program = &self.context.program;
        let id = step.thread;
        let chosen = Move::of(step);
        if let Move::Early(store, _) = chosen {
            let verb = if store.kind == Kind::Update { "update to" } else { "write" };
            return Caption::new(format!("{verb} {} early", program.value_text(store.value)), "load buffering");
        }
        if let Some(access) = self.attempt(state, id, chosen) {
            let read =
                access.reads.then(|| format!("read {}", program.value_text(state.history[access.previous].value)));
            let write = access.write.map(|value| format!("write {}", program.value_text(value)));
            let rule = match (&read, &write) {
                _ if access.fulfils => "load buffering",
                (Some(_), Some(_)) => "read-modify-write",
                (Some(_), None) => "load",
                (None, _) => "store",
            };
            let mut label = read.into_iter().chain(write).collect::<Vec<_>>().join(", ");
            label += match chosen {
                Move::Fail(_) => ", fail anyway",
                Move::Fulfil => " in its turn",
                _ => "",
            };
            return Caption::new(label, rule);
        }
        let on_line = |label, rule| Caption::new(label, rule).on(state.pc(id));
        match self.op(state, id) {
            Some(Op::Acquire(_)) => on_line("lock", "mutex"),
            Some(Op::Release(_)) => on_line("unlock", "mutex"),
            Some(op) if op.fence_order().is_some() => on_line("fence", "fence"),
            _ => compute_caption(&self.context, step, "sequenced before"),
        }
    }

    fn name(&self, id: ThreadId) -> &str {
        &self.context.program.thread(id).name
    }

    /// As "P0's x = 1".
    fn store_text(&self, state: &State, place: usize) -> String {
        let store = &state.history[place];
        let owner =
            store.writer.map_or("the initial".to_string(), |writer| format!("{}'s", self.name(writer.event.thread)));
        format!("{owner} {}", self.context.program.assignment_text(store.location, store.value))
    }

    /// As "P0's “fence(release)”".
    fn site_text(&self, site: Site) -> String {
        let program = &self.context.program;
        let thread = program.thread(site.event.thread);
        match thread.op(site.pc) {
            // Their line may be only the brace of a `with` block.
            Some(&Op::Acquire(lock)) => format!("{}'s lock of {}", thread.name, program.locks[usize::from(lock)]),
            Some(&Op::Release(lock)) => format!("{}'s unlock of {}", thread.name, program.locks[usize::from(lock)]),
            _ => format!("{}'s “{}”", thread.name, thread.statement(site.pc).text.trim_matches([' ', '{', '}', ';'])),
        }
    }

    /// The name of the rule behind an obstacle.
    pub(super) fn rule(&self, state: &State, id: ThreadId, obstacle: &Obstacle) -> &'static str {
        match *obstacle {
            Obstacle::Hidden { place, newest } => match state.hiding(id, place, newest) {
                Hiding::Own(_) => "coherence",
                Hiding::Acquired { .. } => "happens-before",
            },
            Obstacle::OwnEarly(_) => "coherence",
            Obstacle::Taken(_) => "atomicity",
            Obstacle::SeqCst { .. } => "seq_cst order",
            Obstacle::Unreleased(_) | Obstacle::Acquired(_) => "happens-before",
            Obstacle::ThinAir(_) => "no thin air",
            Obstacle::Stranded(_) => "load buffering",
            Obstacle::Locked(_) => "mutex",
        }
    }

    pub(super) fn reason(&self, state: &State, step: Step, obstacle: Obstacle) -> String {
        let id = step.thread;
        let name = self.name(id);
        let store = |place: usize| self.store_text(state, place);
        let rule = self.rule(state, id, &obstacle);
        let reason = match obstacle {
            Obstacle::Locked(lock) => return state.locks.wait(&self.context.program, lock).unwrap_or_default(),
            Obstacle::Hidden { place, newest } => self.why_hidden(state, id, state.hiding(id, place, newest)),
            Obstacle::Taken(place) => format!(
                "a read-modify-write has read {}, so {} follows it directly in the modification order",
                store(place - 1),
                store(place)
            ),
            Obstacle::SeqCst { event, next } => format!(
                "{} comes before this access in the one order of seq_cst operations, and {} is by then \
                 later in the modification order",
                self.site_text(state.seq_cst[event].site),
                store(next)
            ),
            Obstacle::OwnEarly(place) => {
                format!("{} went ahead of this access, and must stay after it in the modification order", store(place))
            }
            Obstacle::Unreleased(place) => format!(
                "this would synchronise with a release that has yet to happen, so it waits until {} has had its turn",
                store(place)
            ),
            Obstacle::Acquired(place) => format!(
                "an acquire has already read {}, which went ahead, so nothing may be released through it now",
                store(place)
            ),
            Obstacle::ThinAir(place) => format!("{} would depend on a load of its own value", store(place)),
            Obstacle::Stranded(early) => {
                let stores: Vec<String> = early.into_iter().map(store).collect();
                let verb = if stores.len() == 1 { "that store" } else { "all those stores" };
                format!("{} went ahead, and after this step of {name} no run makes {verb}", stores.join(" and "))
            }
        };
        format!("{reason} ({rule})")
    }

    fn why_hidden(&self, state: &State, id: ThreadId, hiding: Hiding) -> String {
        const LATER: &str = "is later in the modification order";
        match hiding {
            Hiding::Own(place) => {
                let store = &state.history[place];
                if store.writer.is_some_and(|writer| writer.event.thread == id) {
                    let store = self.context.program.assignment_text(store.location, store.value);
                    format!("{} has already written {store}, which {LATER}", self.name(id))
                } else {
                    format!("{} has already read {}, which {LATER}", self.name(id), self.store_text(state, place))
                }
            }
            Hiding::Acquired { place, release, acquire, is_written_before } => format!(
                "{} {LATER}, and {}happens before this access: {} synchronises with {}",
                self.store_text(state, place),
                if is_written_before { "" } else { "a load of it " },
                self.site_text(release),
                self.site_text(acquire)
            ),
        }
    }
}
