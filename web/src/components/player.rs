//! The bar at the bottom: undo, redo and play, the timeline, and the sentence about the latest step.

use fencepost_core::Run;
use fencepost_core::execution::Narration;
use gloo::timers::callback::Timeout;
use web_sys::HtmlInputElement;
use yew::prelude::*;

use crate::drawings::shared::thread_class;
use crate::state::{Action, Dispatch, Move, Playing};
use crate::widgets::Icon;

/// A longer run has thin beads.
const MOST_ROUND_BEADS: usize = 18;
/// A longer one still has a bead for every few steps.
const MOST_BEADS: usize = 60;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub run: Option<Run>,
    pub playing: Playing,
    pub automatic: bool,
    /// Whether the verdict, with its “Show me”, is on the page.
    pub has_verdict: bool,
    pub dispatch: Dispatch,
}

#[component]
pub fn PlayerBar(props: &Props) -> Html {
    let make = props.dispatch.reform(Action::Move);
    let (position, length) = props.run.as_ref().map_or((0, 0), |run| (run.position(), run.steps().len()));
    let can_step = props.run.as_ref().is_some_and(|run| !run.enabled().is_empty());
    use_beat(props.playing, position, length, &make);
    // Rewound, so that moving along the timeline does not narrate the whole run again.
    let mut whole = props.run.clone();
    whole.iter_mut().for_each(|run| run.seek(0));
    let narrations = use_memo(whole, |run| run.as_ref().map(Run::narration).unwrap_or_default());
    let (icon, label) = if props.playing == Playing::No { (Icon::PLAY, "Play") } else { (Icon::PAUSE, "Pause") };
    let hint = match (&props.run, length) {
        (None, _) => "",
        (_, 0) if !props.has_verdict => "Press a button on the machine to take a step.",
        (_, 0) => "Take a step on the machine, or press “Show me” to watch a run.",
        _ => "The start: nothing has happened yet.",
    };
    html! {
        <section class="player" aria-label="The run">
            <div class="transport">
                {Icon::RESTART.button("Back to the start", "quiet", position > 0, make.reform(|_| Move::Seek(0)))}
                {Icon::BACK.button("Undo", "quiet", position > 0, make.reform(|_| Move::Back))}
                {icon.button(label, "primary", can_step || length > 0, make.reform(|_| Move::PlayOrPause))}
                {Icon::FORWARD.button("Redo", "quiet", position < length, make.reform(|_| Move::Forward))}
                {Icon::DICE.button("Random step", "quiet", can_step, make.reform(|_| Move::Random(Move::dice())))}
            </div>
            <div class="account">
                {timeline(&narrations, position, &make)}
                <p class="narration" data-testid="narration" aria-live="polite" aria-atomic="true">
                    if position == 0 { <span class="soft">{hint}</span> } else { {narration(&narrations[..position], props.automatic)} }
                </p>
            </div>
        </section>
    }
}

/// Takes the next step of play after a pause to read in, which is shorter in a long run.
#[hook]
fn use_beat(playing: Playing, position: usize, length: usize, make: &Callback<Move>) {
    let make = make.clone();
    use_effect_with((playing, position, length), move |_| {
        // About 16 seconds for a whole run, as far as each step can still be followed.
        let pause = if position == 0 { 300 } else { (16_000 / length.max(1) as u32).clamp(60, 1100) };
        let timer = (playing != Playing::No).then(|| Timeout::new(pause, move || make.emit(Move::Tick(Move::dice()))));
        move || drop(timer)
    });
}

fn timeline(narrations: &[Narration], position: usize, make: &Callback<Move>) -> Html {
    let length = narrations.len();
    let stride = narrations.len().div_ceil(MOST_BEADS).max(1);
    let bead = |at: usize| {
        // Bead 0 is the start, and each later one has the colour of the step that led to it.
        let thread = at.checked_sub(1).map(|step| narrations[step].thread);
        html! {
            <i
                class={classes!(thread_class(thread), (at > position).then_some("ahead"), (at / stride == position / stride).then_some("here"))} />
        }
    };
    let seek =
        |event: InputEvent| Move::Seek(event.target_unchecked_into::<HtmlInputElement>().value_as_number() as usize);
    html! {
        <div class="timeline" data-testid="timeline" data-position={position.to_string()}
            data-length={length.to_string()}>
            <div class={classes!("track", (length > MOST_ROUND_BEADS).then_some("dense"))}>
                {for (0..=length).step_by(stride).map(bead)}
                <Slider {position} {length} oninput={make.reform(seek)} />
            </div>
            <span class="count" aria-hidden="true">{format!("{position} / {length}")}</span>
        </div>
    }
}

#[derive(PartialEq, Properties)]
struct SliderProps {
    position: usize,
    length: usize,
    oninput: Callback<InputEvent>,
}

#[component]
fn Slider(&SliderProps { position, length, ref oninput }: &SliderProps) -> Html {
    let node = use_node_ref();
    // Yew would set the value before the maximum, and the old maximum would clamp it.
    use_effect_with((node.clone(), position, length), |(node, position, _)| {
        node.cast::<HtmlInputElement>().iter().for_each(|slider| slider.set_value_as_number(*position as f64));
    });
    html! {
        <input ref={node} type="range" min="0" max={length.to_string()} aria-label="Timeline"
            aria-valuetext={format!("step {position} of {length}")} {oninput} />
    }
}

/// The latest step. Where routine steps are taken unasked, the one that was chosen and then the last of those.
fn narration(taken: &[Narration], automatic: bool) -> Html {
    let chosen = taken.iter().rposition(|step| !(automatic && step.automatic)).unwrap_or(taken.len() - 1);
    let routine = &taken[(chosen + 1).max(taken.len().saturating_sub(2))..];
    let Narration { sentence, rule, .. } = &taken[chosen];
    html! {
        <>
            {sentence}
            if !rule.is_empty() { {" "}<span class="badge rule" data-tip="The rule's name in the paper">{*rule}</span> }
            {for routine.iter().map(|step| html! { <span class="soft">{" "}{&step.sentence}</span> })}
        </>
    }
}
