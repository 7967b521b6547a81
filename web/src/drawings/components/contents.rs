//! Each component, with what it holds: debts, buffered writes, past values, and memory.

use fencepost_core::machine::Place;
use fencepost_core::machines::components::{Buffered, Cell, Owed, Part};
use fencepost_core::program::{Op, ThreadId};
use yew::prelude::*;

use super::Machine;
use crate::drawings::shared::{Token, part};

/// WriteBuf keeps room for what the program can put in it, so that nothing jumps, but for no more than this.
const MOST_EMPTY_SLOTS: usize = 3;

impl Machine<'_> {
    pub(super) fn component(&self, thread: ThreadId, kind: Part) -> Html {
        let column = &self.picture.columns[usize::from(thread)];
        let place = kind.place(thread);
        let (holds, inside) = match kind {
            Part::FutureRead => ("debts", wrapped(column.debts.iter().map(|owed| self.debt(thread, owed)))),
            Part::WriteBuf => ("writes", self.queues(place, &column.queues)),
            _ => ("past", wrapped(column.past.iter().map(|&cell| html! { <li>{self.cell(place, cell, false)}</li> }))),
        };
        part("component", kind.name(), html! { <span>{holds}</span> }, inside)
    }

    pub(super) fn simple_mem(&self) -> Html {
        let shown = self.scene.locations();
        let hidden = self.picture.memory.len() - shown.len();
        let aside = if hidden > 0 { format!("memory, and {hidden} untouched") } else { "memory".to_owned() };
        let cells =
            shown.iter().map(|&location| self.cell(Place::MEMORY, self.picture.memory[usize::from(location)], false));
        part(
            "simple-mem",
            Part::SimpleMem.name(),
            html! { <span>{aside}</span> },
            html! { <div class="cells">{for cells}</div> },
        )
    }

    fn cell(&self, place: Place, cell: Cell, is_unsure: bool) -> Html {
        let mut token = Token::value(place, cell.location, cell.event);
        token.is_unsure = is_unsure;
        self.scene.token(&token, self.scene.program().assignment_text(cell.location, cell.value))
    }

    fn debt(&self, thread: ThreadId, owed: &Owed) -> Html {
        let (tone, word, tip) = if owed.is_wrong {
            ("bad", "wrong guess", "No write can pay this debt any more. Undo the guess, or give the run up")
        } else {
            ("warn", "owed", "A guess, until another processor's write of this value reaches memory")
        };
        html! {
            <li data-testid="debt">
                {self.cell(Place::of(thread, "debts"), owed.cell, true)}
                <span class={classes!("badge", tone)} data-tip={tip}>{word}</span>
                {self.scene.step_button(owed.give_up)}
            </li>
        }
    }

    /// The oldest write of a queue is at the bottom, nearest to memory.
    fn queues(&self, place: Place, queues: &[Vec<Buffered>]) -> Html {
        let entry = |write: &Buffered| {
            let flush = write.flush.map(|step| self.scene.step_button(step));
            html! { <li>{self.cell(place, write.cell, write.is_tentative)}<span class="steps">{flush}</span></li> }
        };
        let empty = (queues.iter().map(Vec::len).sum()..self.room()).map(|_| html! { <div class="slot" /> });
        html! {
            <div class="queues">
                {for empty}
                {for queues.iter().map(|queue| html! { <ol>{for queue.iter().rev().map(entry)}</ol> })}
            </div>
        }
    }

    fn room(&self) -> usize {
        let threads = self.scene.program().threads.iter();
        let stores = threads
            .map(|thread| thread.code.iter().filter(|instruction| matches!(instruction.op, Op::Store { .. })).count());
        stores.max().unwrap_or(0).clamp(1, MOST_EMPTY_SLOTS)
    }
}

fn wrapped(items: impl Iterator<Item = Html>) -> Html {
    html! { <ul class="held">{for items}</ul> }
}
