//! What lessons, exercises and talks do to the state.

use super::{Action, Move, State, Teach};

impl State {
    pub(super) fn teach(&mut self, teach: Teach) {
        match teach {
            Teach::Lesson(lesson) => {
                self.visit();
                self.teaching.lesson = lesson;
            }
            Teach::LeaveExercise => self.visit(),
            Teach::Restart(answer) => {
                let Some(exercise) = self.teaching.exercise.clone() else { return };
                self.load(answer.as_ref().unwrap_or(&exercise.original), Some(&self.model.clone()));
            }
            Teach::Show(mode) => {
                self.teaching.mode = mode;
                self.teaching.is_revealed = false;
            }
            Teach::Reveal(is_revealed) => self.teaching.is_revealed = is_revealed,
            Teach::Next(dice) => match self.current() {
                Some((_, run)) if run.position() < run.steps().len() => self.apply(Action::Move(Move::Forward)),
                Some((_, run)) if !run.enabled().is_empty() => self.apply(Action::Move(Move::Random(dice))),
                _ => self.teaching.is_revealed = true,
            },
            Teach::Previous if self.teaching.is_revealed && self.is_at_end() => self.teaching.is_revealed = false,
            Teach::Previous => self.apply(Action::Move(Move::Back)),
        }
    }

    fn is_at_end(&self) -> bool {
        self.current().is_none_or(|(_, run)| run.enabled().is_empty())
    }
}
