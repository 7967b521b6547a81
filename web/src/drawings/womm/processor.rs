//! A processor: its listing, its register map and its instruction queue.

use fencepost_core::machine::Place;
use fencepost_core::machines::womm::{ItemKind, Queued, Renamed};
use fencepost_core::model::Womm;
use fencepost_core::program::{Expr, Op, Ordering, Reg, ThreadId};
use fencepost_core::{Model, Value};
use yew::prelude::*;

use super::Machine;
use crate::drawings::shared::{Token, part, wire};

/// A queue keeps room for what the program can put in it, so that nothing jumps, but for no more than this.
const MOST_EMPTY_SLOTS: usize = 3;

impl Machine<'_> {
    pub(super) fn processor(&self, thread: ThreadId) -> Html {
        let queue = &self.layout.picture.processors[usize::from(thread)].queue;
        let empty = (queue.len()..self.room()).map(|_| html! { <li class="slot" aria-hidden="true" /> });
        let actions = html! { <ol>{for queue.iter().map(|action| self.action(action)).chain(empty)}</ol> };
        html! {
            <>
                {self.scene.listing(thread)}
                {wire()}
                {part("queue", "Instruction queue", Html::default(), html! {
                    <>{actions}{self.register_map(thread)}</>
                })}
                {wire()}
            </>
        }
    }

    fn room(&self) -> usize {
        // An ordered access is queued with an acquire and a release around it.
        let actions = |op: &Op| if op.ordering() == Ordering::PLAIN { 1 } else { 3 };
        let rooms = self.scene.program().threads.iter().map(|thread| {
            let sizes = thread.code.iter().map(|instruction| actions(&instruction.op));
            if self.scene.model == Model::Womm(Womm::InOrder) { sizes.max().unwrap_or(0) } else { sizes.sum() }
        });
        rooms.max().unwrap_or(0).clamp(1, MOST_EMPTY_SLOTS)
    }

    /// The named registers, and any temporary that something waits for.
    fn register_map(&self, thread: ThreadId) -> Html {
        let program = self.scene.program();
        let is_shown = |renamed: &&Renamed| {
            renamed.value.is_none() || program.thread(thread).registers[usize::from(renamed.register)].name.is_some()
        };
        let row = |renamed: &Renamed| {
            let value = renamed.value.map_or("undef".into(), |value| program.value_text(value));
            html! {
                <li>
                    {self.static_name(thread, renamed.register)}
                    {" → "}
                    {self.dynamic_name(thread, renamed)}
                    {" = "}
                    <b>{value}</b>
                </li>
            }
        };
        let registers = self.layout.picture.processors[usize::from(thread)].registers.iter().filter(is_shown);
        let tip = "Each assignment gets a new name at its issue, and is undef until its commit";
        html! {
            if registers.clone().next().is_some() {
                <div class="register-map">
                    <h4 data-tip={tip}>{"Register map"}</h4>
                    <ul>{for registers.map(row)}</ul>
                </div>
            }
        }
    }

    fn static_name(&self, thread: ThreadId, register: Reg) -> String {
        let registers = &self.scene.program().thread(thread).registers;
        let temporary =
            || format!("t{}", registers[..=usize::from(register)].iter().filter(|other| other.name.is_none()).count());
        registers[usize::from(register)].name.clone().unwrap_or_else(temporary)
    }

    fn dynamic_name(&self, thread: ThreadId, renamed: &Renamed) -> Html {
        html! { <>{self.static_name(thread, renamed.register)}<sub>{renamed.version}</sub></> }
    }

    fn action(&self, action: &Queued) -> Html {
        let kind = action.item.map(|item| self.layout.picture.pomsets.items()[item].kind);
        let place = match kind {
            Some(ItemKind::Acquire(_)) => "queued acquire",
            Some(ItemKind::Release(_)) => "queued release",
            _ => "queue",
        };
        let token = Token::event(Place::of(action.event.thread, place), action.event);
        let button = |&(step, write): &(_, Option<_>)| {
            html! {
                <span data-tip={write.map(|write| format!("Commit the read, from {}.", self.write_name(write)))}>
                    {self.scene.step_button(step)}
                </span>
            }
        };
        html! {
            <li data-point={self.scene.target(action.event).attribute()} data-tip={self.reasons_tip(action)}>
                {self.scene.token(&token, html! { <span>{self.renamed(action, kind)}</span> })}
                <span class="steps">
                    {for action.commits.iter().map(button)}
                    {action.blocked.map(|step| self.scene.step_button(step))}
                </span>
            </li>
        }
    }

    /// An action as it stands in the queue, with its registers' dynamic names.
    fn renamed(&self, action: &Queued, kind: Option<ItemKind>) -> Html {
        let program = self.scene.program();
        let thread = action.event.thread;
        let Some(op) = program.thread(thread).op(action.pc) else { return Html::default() };
        let operand = op.operand().map(|operand| self.operand(action, operand));
        let output = action.output.map(|output| html! { <>{self.dynamic_name(thread, &output)}{" = "}</> });
        let text = match (kind, op) {
            (Some(ItemKind::Acquire(lock)), _) => html! { format!("acquire {}", lock.name(program)) },
            (Some(ItemKind::Release(lock)), _) => html! { format!("release {}", lock.name(program)) },
            (Some(ItemKind::Read(location)), Op::Atomic { .. }) => {
                html! { format!("update {}", program.location_name(location)) }
            }
            (Some(ItemKind::Read(location)), _) => html! { program.location_name(location) },
            (Some(ItemKind::Write(location)), _) => html! { <>{program.location_name(location)}{" = "}{operand}</> },
            (_, Op::Assign { .. }) => operand.unwrap_or_default(),
            (_, Op::Branch { .. }) => html! { <>{"test "}{operand}</> },
            (_, Op::Assert(_)) => html! { <>{"assert "}{operand}</> },
            (_, Op::Assume(_)) => html! { <>{"assume "}{operand}</> },
            (_, Op::Jump(_)) => html! { "goto" },
            _ => html! { &program.thread(thread).statement(action.pc).text },
        };
        html! { <>{output}{text}</> }
    }

    /// A constant, a register, or a function of the registers that it waits for.
    fn operand(&self, action: &Queued, operand: &Expr) -> Html {
        let mut registers = Vec::new();
        operand.each_register(&mut |register| registers.push(register));
        let inputs = action.inputs.iter().filter(|input| registers.contains(&input.register)).enumerate();
        let names = inputs.map(|(index, input)| {
            html! {
                <>{(index > 0).then_some(", ")}{self.dynamic_name(action.event.thread, input)}</>
            }
        });
        // With no register in it, the zeros are never used and the value is exact.
        match (operand, operand.evaluate(&|_| Value::ZERO)) {
            (_, Ok(value)) if registers.is_empty() => html! { self.scene.program().value_text(value) },
            (Expr::Register(_), _) => names.collect(),
            _ => html! { <><i>{"f"}</i>{"("}{for names}{")"}</> },
        }
    }
}
