//! A thread's lines, where it has got to, and its registers.

use fencepost_core::execution::Event;
use fencepost_core::machine::{Place, Progress};
use fencepost_core::program::{Op, Pc, Reg, Register, Thread, ThreadId, Trap};
use yew::prelude::*;

use super::token::line_token;
use super::{Scene, Token, thread_class};
use crate::pointing::Target;
use crate::widgets::Icon;

/// A longer thread shows only this many lines around its next one, and any others that have a step.
const MOST_LINES: usize = 80;
/// A listing with more lines than this scrolls by itself, so that the machine below stays in sight.
const FEW_LINES: usize = 8;
/// A listing with a longer line than this asks for a wide column.
const SHORT_LINE: usize = 16;

impl Scene {
    /// A thread's listing. Each step whose caption names an instruction stands on that line.
    pub fn listing(&self, thread: ThreadId) -> Html {
        let code = self.program().thread(thread);
        let progress = self.run.progress(thread);
        let events: Vec<&Event> = self.execution.events().filter(|event| event.id.thread == thread).collect();
        let listing = Listing { scene: self, id: thread, thread: code, progress, events };
        let is_long = code.statements.len() > FEW_LINES;
        let is_wide = code.statements.iter().any(|statement| statement.text.len() > SHORT_LINE);
        let shape = classes!(is_long.then_some("long"), is_wide.then_some("wide"));
        html! {
            <div class={classes!("part", "listing", shape, thread_class(Some(thread)))}
                role="group" aria-label={code.name.clone()}>
                <header><h3>{&code.name}</h3>{listing.status()}</header>
                <ol tabindex={is_long.then_some("0")}>{listing.lines()}</ol>
                {listing.registers()}
            </div>
        }
    }
}

/// Lets a word too long for its column break after a bracket, and not in the middle of a name.
fn breakable(text: &str) -> Html {
    if text.split(' ').all(|word| word.len() <= SHORT_LINE) {
        return text.into();
    }
    text.split_inclusive('(').map(|piece| html! { <>{piece}<wbr /></> }).collect()
}

struct Listing<'a> {
    scene: &'a Scene,
    id: ThreadId,
    thread: &'a Thread,
    progress: Progress,
    events: Vec<&'a Event>,
}

impl Listing<'_> {
    fn statement_of(&self, pc: Option<Pc>) -> Option<u16> {
        self.thread.code.get(usize::from(pc?)).map(|instruction| instruction.statement)
    }

    fn faulted_line(&self) -> Option<u16> {
        // A race stops neither thread.
        let mut stopping =
            self.scene.execution.faults.iter().filter(|fault| !matches!(fault.trap, Trap::DataRace { .. }));
        self.statement_of(stopping.find(|fault| fault.thread == self.id).map(|fault| fault.pc))
    }

    /// The lines that hold one of the two accesses of a data race.
    fn racing_lines(&self) -> impl Iterator<Item = u16> {
        let accesses = self.scene.execution.faults.iter().filter_map(|fault| match fault.trap {
            Trap::DataRace { thread, pc, .. } => Some([(fault.thread, fault.pc), (thread, pc)]),
            _ => None,
        });
        accesses.flatten().filter(|&(thread, _)| thread == self.id).filter_map(|(_, pc)| self.statement_of(Some(pc)))
    }

    fn status(&self) -> Html {
        let (class, text) = match &self.progress {
            _ if self.faulted_line().is_some() => ("badge bad", "failed"),
            _ if self.racing_lines().next().is_some() => ("badge bad", "data race"),
            Progress { guess: Some(_), .. } => ("badge warn", "on a guess"),
            Progress { next: None, pending, .. } if pending.is_empty() => ("", "ended"),
            _ => ("", ""),
        };
        html! { <span {class}>{text}</span> }
    }

    fn lines(&self) -> Html {
        let count = self.thread.statements.len();
        let next = self.statement_of(self.progress.next).map_or(count, usize::from);
        // The window is centred on the next line, and slides up so as to end with the thread.
        let first = next.saturating_sub(MOST_LINES / 2).min(count.saturating_sub(MOST_LINES));
        let is_shown =
            |line: usize| (first..first + MOST_LINES).contains(&line) || self.steps(line as u16).next().is_some();
        // Each stretch of hidden lines is drawn as one row of dots.
        let row = |line: usize| match (is_shown(line), line == 0 || is_shown(line - 1)) {
            (true, _) => Some(self.line(line as u16)),
            (false, starts_gap) => starts_gap.then(|| html! { <li class="bare"><span /><code>{"⋮"}</code></li> }),
        };
        (0..count).filter_map(row).collect()
    }

    fn steps(&self, line: u16) -> impl Iterator<Item = &fencepost_core::Offer> {
        self.scene.offers.iter().filter(move |offer| {
            offer.step.thread == self.id && self.statement_of(offer.caption.instruction) == Some(line)
        })
    }

    /// A line's class, the mark beside it, and the same in words.
    fn state(&self, line: u16) -> (&'static str, Option<Icon>, &'static str) {
        let events = || self.events.iter().filter(|event| self.statement_of(event.pc) == Some(line));
        // Everything from the guessed event on may yet be given up.
        let is_guessed = self.progress.guess.is_some_and(|guess| events().any(|event| event.id >= guess));
        if self.faulted_line() == Some(line) {
            ("faulted", Some(Icon::CLOSE), "failed")
        } else if self.statement_of(self.progress.next) == Some(line) {
            ("next", Some(Icon::PLAY), "next")
        } else if self.racing_lines().any(|racing| racing == line) {
            ("faulted", Some(Icon::CLOSE), "races")
        } else if is_guessed {
            ("guessed", Some(Icon::WAIT), "on a guess")
        } else if events().any(|event| self.progress.pending.contains(&event.id)) {
            ("pending", Some(Icon::WAIT), "under way")
        } else if self.thread.statements[usize::from(line)].text == "}" {
            ("bare", None, "")
        } else if events().next().is_some() {
            ("done", Some(Icon::TICK), "done")
        } else {
            ("", None, "")
        }
    }

    fn line(&self, line: u16) -> Html {
        let statement = &self.thread.statements[usize::from(line)];
        let target = Target::line(self.id, line);
        let (class, mark, words) = self.state(line);
        let indent = "  ".repeat(usize::from(statement.depth.min(8)));
        html! {
            <li class={classes!(class, self.scene.pointing.lit(target))} data-point={target.attribute()}>
                <span class="marker">{mark.map(Icon::view)}<span class="unseen">{words}</span></span>
                <code data-token={line_token(self.id, line)}>
                    <span class="indent">{indent}</span>
                    <span>{breakable(&statement.text)}{self.compiled(line)}</span>
                </code>
                <span class="steps">{for self.steps(line).map(|offer| self.scene.offer_button(offer))}</span>
            </li>
        }
    }

    /// What a line's orderings became on this machine.
    fn compiled(&self, line: u16) -> Option<Html> {
        let text = self.thread.compiled.get(usize::from(line)).filter(|text| !text.is_empty())?;
        Some(html! {
            <small class="compiled" data-testid="compiled"><span class="unseen">{", compiled to "}</span>{text}</small>
        })
    }

    fn registers(&self) -> Html {
        let has_registers = |thread: &Thread| thread.registers.iter().any(|register| register.name.is_some());
        if !self.scene.program().threads.iter().any(has_registers) {
            return Html::default();
        }
        html! {
            <div class="registers">
                {for self.thread.registers.iter().zip(0..).filter_map(|(register, index)| {
                    self.register(register, index)
                })}
            </div>
        }
    }

    /// A value that was loaded travels here from where it was found.
    fn register(&self, register: &Register, index: Reg) -> Option<Html> {
        let name = register.name.as_ref()?;
        let value = self.progress.registers.get(usize::from(index)).copied().flatten();
        let sets_it = |event: &&&Event| event.pc.and_then(|pc| self.thread.op(pc)).and_then(Op::output) == Some(index);
        let setter = self.events.iter().rev().find(sets_it);
        let load = setter.filter(|event| event.read.is_some());
        // It is named after the value that was read, which is how `stage.js` finds where it came from.
        let token = load.and_then(|load| {
            Some(format!("register{index}.{}", Token::value(Place::of(self.id, ""), load.location?, load.from).name()))
        });
        let text = value.map_or("?".to_owned(), |value| self.scene.program().value_text(value));
        Some(html! {
            <span>
                {name}
                {" = "}
                <b class={classes!(setter.is_none().then_some("untouched"))} data-token={token}>{text}</b>
            </span>
        })
    }
}
