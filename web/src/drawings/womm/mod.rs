//! The drawing of WOMM and Location Consistency: under each thread its queue and its register map,
//! then the pomsets, with the happens-before graph beside them.

mod choice;
mod diagram;
mod memory;
mod processor;

use fencepost_core::Model;
use fencepost_core::Run;
use fencepost_core::machines::womm::{ItemId, Picture, Queued};
use fencepost_core::model::Womm;
use fencepost_core::program::{Loc, Op, ThreadId};
use fencepost_figures::Figure;
use yew::prelude::*;

use super::Drawn;
use super::shared::{Scene, part, thread_class};

/// What depends on the run alone, and so is not worked out again as the person points.
struct Layout {
    picture: Picture,
    pomsets: Vec<(Loc, Figure)>,
    happens_before: Figure,
}

impl Layout {
    fn of(scene: &Scene) -> Option<Layout> {
        let program = scene.program();
        let picture = scene.run.picture::<Picture>()?;
        let accessed =
            scene.locations().into_iter().filter(|&location| !picture.users[usize::from(location)].is_empty());
        let pomsets =
            accessed.map(|location| (location, fencepost_figures::pomset(program, &picture, location))).collect();
        Some(Layout { pomsets, happens_before: fencepost_figures::happens_before(program, &picture), picture })
    }

    /// The reads that can commit now.
    fn ready_reads(&self) -> impl Iterator<Item = &Queued> {
        let actions = self.picture.processors.iter().flat_map(|processor| &processor.queue);
        actions.filter(|action| action.commits.iter().any(|(_, write)| write.is_some()))
    }
}

struct Machine<'a> {
    scene: &'a Scene,
    layout: &'a Layout,
    /// The read whose choices the pomsets offer.
    reading: Option<&'a Queued>,
    /// The item that the person is pointing at.
    pointed: Option<ItemId>,
}

impl Drawn for Womm {
    fn drawing(scene: Scene) -> Html {
        html! { <Drawing ..scene /> }
    }

    fn rule_table(self, _: &Callback<Model>) -> Option<Html> {
        None
    }
}

#[component]
fn Drawing(scene: &Scene) -> Html {
    let layout = use_memo(scene.run.clone(), |_: &Run| Layout::of(scene));
    // The read stays chosen while the pointer travels from it to a write.
    let last_read = use_mut_ref(|| None);
    let Some(layout) = layout.as_ref() else { return scene.plain() };
    let is_pointed = |event| scene.pointing.lit(scene.target(event)).is_some();
    if let Some(read) = layout.ready_reads().find(|read| is_pointed(read.event)) {
        last_read.replace(Some(read.event));
    }
    let reading = layout.ready_reads().find(|read| Some(read.event) == *last_read.borrow());
    let pointed = layout.picture.pomsets.items().iter().rposition(|item| item.event.is_some_and(is_pointed));
    let machine = Machine { scene, layout, reading: reading.or_else(|| layout.ready_reads().next()), pointed };
    html! {
        <div class="womm">
            if machine.has_fence() { {fence_note("fence-note")} }
            {scene.columns(&|thread| machine.processor(thread))}
            <div class="orders">{machine.locks()}{machine.pomsets()}{machine.happens_before()}</div>
        </div>
    }
}

impl Machine<'_> {
    fn thread_name(&self, thread: ThreadId) -> &str {
        &self.scene.program().thread(thread).name
    }

    /// The program's own locks, and the locations that its atomics hold.
    fn locks(&self) -> Html {
        let locks = &self.layout.picture.locks;
        let chips = locks.iter().map(|&(lock, holder)| {
            let state = holder.map_or("free".into(), |holder| format!("held by {}", self.thread_name(holder)));
            html! {
                <span class={classes!("token", thread_class(holder))}>
                    {lock.name(self.scene.program())}
                    <small>{state}</small>
                </span>
            }
        });
        html! {
            if !locks.is_empty() {
                {part("lock-row", "Locks", Html::default(), html! { <div class="cells">{for chips}</div> })}
            }
        }
    }

    fn has_fence(&self) -> bool {
        let mut code = self.scene.program().threads.iter().flat_map(|thread| &thread.code);
        code.any(|instruction| matches!(instruction.op, Op::Fence { .. }))
    }
}

/// It leads the drawing where the program has a fence, and else stands under the graph.
fn fence_note(class: &'static str) -> Html {
    html! {
        <p {class}>
            <b>{"A fence does not stop a stale read."}</b>
            {" It adds no edge between processors. Only locks and atomics do."}
        </p>
    }
}
