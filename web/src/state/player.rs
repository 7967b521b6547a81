//! Moving through a run: by hand, along the timeline, at random, or playing.

use fencepost_core::{Run, Step};

/// The longest run that the page holds. Every state of it is kept, for the timeline.
const MOST_STEPS: usize = 20_000;
/// The most steps taken unasked in a row, since a loop may offer them for ever.
const MOST_AUTOMATIC: usize = 64;

#[derive(Clone, PartialEq)]
pub struct Player {
    pub run: Option<Run>,
    pub playing: Playing,
    /// Whether steps that decide nothing are taken unasked.
    pub automatic: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Playing {
    No,
    /// To the end of the timeline.
    Recorded,
    /// Until no step is enabled.
    Random,
}

#[derive(Clone)]
pub enum Move {
    /// Takes these steps from the position.
    Take(Vec<Step>),
    /// Takes the enabled step that this number picks.
    Random(usize),
    Back,
    Forward,
    Seek(usize),
    PlayOrPause,
    /// The next beat of play, with a number for picking a step.
    Tick(usize),
    /// Plays this run from the start.
    Show(Vec<Step>),
    /// Puts this run on the timeline, and waits at its start.
    Cue(Vec<Step>),
    SetAutomatic(bool),
}

impl Move {
    /// A number for [`Move::Random`] and [`Move::Tick`], which keeps chance out of the reducer.
    pub fn dice() -> usize {
        (js_sys::Math::random() * f64::from(u32::MAX)) as usize
    }
}

impl Default for Player {
    fn default() -> Self {
        Player { run: None, playing: Playing::No, automatic: true }
    }
}

impl Player {
    /// Makes a move, or says in a sentence why it fell short.
    pub(super) fn apply(&mut self, movement: Move) -> Result<(), String> {
        let was_playing = std::mem::replace(&mut self.playing, Playing::No);
        let Some(run) = &mut self.run else { return Ok(()) };
        match movement {
            Move::Take(_) | Move::Random(_) | Move::Tick(_) if run.position() >= MOST_STEPS => return Err(too_long()),
            // A second click may come before its button has gone.
            Move::Take(steps) => drop(run.replay(&steps).map(|()| settle(run, self.automatic))),
            Move::Random(dice) => random_step(run, dice, self.automatic),
            Move::Back => back(run, self.automatic),
            Move::Forward => forward(run, self.automatic),
            Move::Seek(position) => run.seek(position),
            Move::PlayOrPause if was_playing != Playing::No => {}
            Move::PlayOrPause => self.playing = start_playing(run),
            Move::Tick(dice) => self.playing = tick(run, was_playing, dice, self.automatic),
            Move::Show(steps) => {
                self.playing = Playing::Recorded;
                if self.restore(&steps, 0) == MOST_STEPS && steps.len() > MOST_STEPS {
                    return Err(too_long());
                }
            }
            Move::Cue(steps) => drop(self.restore(&steps, 0)),
            Move::SetAutomatic(automatic) => {
                self.automatic = automatic;
                self.playing = was_playing;
            }
        }
        Ok(())
    }

    /// Puts as many of these steps on the timeline as can be taken from the start, and says how many.
    pub(super) fn restore(&mut self, steps: &[Step], position: usize) -> usize {
        let Some(run) = &mut self.run else { return 0 };
        run.seek(0);
        run.replay(&steps[..steps.len().min(MOST_STEPS)]).ok();
        let taken = run.position();
        run.seek(position.min(taken));
        taken
    }
}

fn too_long() -> String {
    format!("The page holds a run of at most {} steps.", crate::words::number(MOST_STEPS))
}

fn automatic_steps(run: &Run) -> impl Iterator<Item = Step> + use<> {
    run.offers().into_iter().filter(|offer| offer.blocked.is_none() && offer.caption.automatic).map(|offer| offer.step)
}

/// Whether the timeline goes on from the position with a step that decides nothing.
fn next_is_automatic(run: &Run) -> bool {
    run.steps().get(run.position()).is_some_and(|&next| automatic_steps(run).any(|step| step == next))
}

/// Takes the steps that decide nothing, but never one that would drop the rest of the timeline.
fn settle(run: &mut Run, automatic: bool) {
    for _ in 0..if automatic { MOST_AUTOMATIC } else { 0 } {
        let recorded = run.steps().get(run.position()).copied();
        // In mid-timeline only the recorded step will do, since any other would replace what follows.
        let step = automatic_steps(run).find(|&step| recorded.is_none_or(|recorded| recorded == step));
        if step.is_none_or(|step| run.take(step).is_err()) {
            return;
        }
    }
}

fn random_step(run: &mut Run, dice: usize, automatic: bool) {
    let enabled = run.enabled();
    if !enabled.is_empty() && run.take(enabled[dice % enabled.len()]).is_ok() {
        settle(run, automatic);
    }
}

/// One step, and the routine ones that were taken with it.
fn forward(run: &mut Run, automatic: bool) {
    for _ in 0..=MOST_AUTOMATIC {
        run.seek(run.position() + 1);
        if !(automatic && next_is_automatic(run)) {
            return;
        }
    }
}

/// Undoes routine steps together with the chosen step before them.
fn back(run: &mut Run, automatic: bool) {
    for _ in 0..=MOST_AUTOMATIC {
        run.seek(run.position().saturating_sub(1));
        if !(automatic && next_is_automatic(run)) {
            return;
        }
    }
}

/// At the timeline's end, an unfinished run goes on at random, and a finished one starts again.
fn start_playing(run: &mut Run) -> Playing {
    if run.position() == run.steps().len() {
        if !run.enabled().is_empty() {
            return Playing::Random;
        }
        run.seek(0);
    }
    Playing::Recorded
}

fn tick(run: &mut Run, playing: Playing, dice: usize, automatic: bool) -> Playing {
    let goes_on = match playing {
        Playing::No => false,
        Playing::Recorded => {
            forward(run, automatic);
            run.position() < run.steps().len()
        }
        Playing::Random => {
            random_step(run, dice, automatic);
            !run.enabled().is_empty()
        }
    };
    if goes_on { playing } else { Playing::No }
}
