//! What the person is pointing at, with the mouse or the focus, so that it lights up everywhere.
//!
//! An element joins in with `data-point={target.attribute()}`, and takes its class from
//! [`Pointing::lit`].

use fencepost_core::Program;
use fencepost_core::machine::EventId;
use fencepost_core::program::{Pc, ThreadId};
use web_sys::Element;
use yew::prelude::*;

use crate::findings::Findings;

/// A line of a thread, or one execution of an instruction on it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Target {
    pub thread: ThreadId,
    /// Its place in the thread's listing. A store that is only promised has none.
    pub statement: Option<u16>,
    /// None for the line itself, which stands for all its executions.
    pub event: Option<EventId>,
}

impl Target {
    pub fn line(thread: ThreadId, statement: u16) -> Target {
        Target { thread, statement: Some(statement), event: None }
    }

    pub fn event(program: &Program, event: EventId, pc: Option<Pc>) -> Target {
        let instruction = pc.and_then(|pc| program.thread(event.thread).code.get(usize::from(pc)));
        Target {
            thread: event.thread,
            statement: instruction.map(|instruction| instruction.statement),
            event: Some(event),
        }
    }

    /// The value for `data-point`.
    pub fn attribute(self) -> String {
        let optional = |number: Option<u32>| number.map(|number| number.to_string()).unwrap_or_default();
        format!(
            "{}.{}.{}",
            self.thread,
            optional(self.statement.map(u32::from)),
            optional(self.event.map(|event| event.index))
        )
    }

    fn under(event: &Event) -> Option<Target> {
        let attribute =
            event.target_dyn_into::<Element>()?.closest("[data-point]").ok()??.get_attribute("data-point")?;
        let mut numbers = attribute.split('.').map(|number| number.parse::<u32>().ok());
        let thread = numbers.next()?? as ThreadId;
        let statement = numbers.next()?;
        let index = numbers.next()?;
        Some(Target {
            thread,
            statement: statement.map(|statement| statement as u16),
            event: index.map(|index| EventId { thread, index }),
        })
    }
}

/// The target under the mouse or with the focus, whichever moved last.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pointing(pub Option<Target>);

impl Pointing {
    /// The class of an element that shows `target`.
    pub fn lit(self, target: Target) -> Option<&'static str> {
        let pointed = self.0?;
        let is_same = match (pointed.event, target.event) {
            (Some(one), Some(other)) => one == other,
            _ => (pointed.thread, pointed.statement) == (target.thread, target.statement),
        };
        is_same.then_some("lit")
    }
}

#[hook]
pub fn use_pointing() -> Pointing {
    use_context().unwrap_or_default()
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub class: Classes,
    pub children: Html,
}

/// Follows the mouse and the focus over its children, and keeps their findings. Only those that ask are drawn again.
#[component]
pub fn PointingArea(props: &Props) -> Html {
    let pointing = use_state_eq(Pointing::default);
    let findings: Findings = use_state_eq(Default::default);
    let point = {
        let pointing = pointing.setter();
        Callback::from(move |target| pointing.set(Pointing(target)))
    };
    html! {
        <div class={props.class.clone()}
            onpointerover={point.reform(|event: PointerEvent| Target::under(&event))}
            onfocusin={point.reform(|event: FocusEvent| Target::under(&event))}>
            <ContextProvider<Pointing> context={*pointing}>
                <ContextProvider<Findings> context={findings}>{props.children.clone()}</ContextProvider<Findings>>
            </ContextProvider<Pointing>>
        </div>
    }
}
