//! "Forbid it with the fewest fences": the answer is checked against the cheapest repair.

use std::rc::Rc;

use fencepost_answers::repair::{self, Fix, Repair};
use fencepost_answers::subject::Subject;
use fencepost_core::analysis::fix::{ChangeKind, Goal, Verdict};
use fencepost_core::program::{Dialect, Op, Quantifier, Thread};
use fencepost_core::{Model, Options, Program};

use super::{Evidence, Judgement, Mark, cut_short, ending, in_turns, read, replayed};
use crate::words::count;

pub(super) async fn mark(source: &str, program: &Rc<Program>, model: Model, answer: &str) -> Result<Judgement, String> {
    let fix = repair(source, program, model).await?;
    let cheapest = cheapest(&fix)?;
    let unwanted = ending(&replayed(program, model, fix.run.as_deref().unwrap_or_default()));
    let how =
        if program.dialect == Dialect::Native { "Type `fence` into the program" } else { "Add a row to the program" };
    let task =
        format!("A run can end in {unwanted}. Find the fewest fences that {}. {how} for each.", aim(program, &fix));
    let (mark, reason, evidence) = match read(answer, model) {
        Ok(fenced) => compare(program, answer, &fenced, model, cheapest).await?,
        Err(reason) => (Mark::Wrong, reason, None),
    };
    let evidence = evidence.map(|(label, evidence)| (label.to_owned(), evidence)).into_iter().collect();
    Ok(Judgement { mark, task, reason, evidence })
}

async fn compare(
    program: &Program,
    answer: &str,
    fenced: &Rc<Program>,
    model: Model,
    cheapest: &Repair,
) -> Result<(Mark, String, Option<(&'static str, Evidence)>), String> {
    let Some(added) = fences_added(program, fenced) else {
        return Ok((Mark::Wrong, "Add only fences, and leave the rest of the program as it was.".to_owned(), None));
    };
    let fix = repair(answer, fenced, model).await?;
    let fewest = cheapest.changes.len();
    let yours = count(added, "fence");
    // A run that still gets there is proof, even from a search that met a bound.
    Ok(match (fix.run, fix.bound) {
        (Some(steps), _) => {
            let reason =
                format!("With {yours} added, a run still ends in {}.", ending(&replayed(fenced, model, &steps)));
            (Mark::Wrong, reason, Some(("Show that run", Evidence::Run(steps))))
        }
        (None, Some(bound)) => return Err(cut_short(bound)),
        _ if added > fewest => {
            let reason = format!("Your {yours} forbid it, but {fewest} would do.");
            (Mark::Wrong, reason, Some(("Show a cheaper answer", Evidence::Program(cheapest.source.clone()))))
        }
        _ => (Mark::Right, format!("It takes {yours}, and cannot be done with fewer."), None),
    })
}

async fn repair(source: &str, program: &Rc<Program>, model: Model) -> Result<Fix, String> {
    let subject = Subject::new(program, model).map_err(|refusal| refusal.cause)?;
    let mut inquiry = repair::fix(source, &subject, Goal::Stated, Options::default());
    in_turns(|budget| inquiry.advance(budget)).await;
    Ok(inquiry.finish())
}

/// A repair by fences alone, which is proved to have the fewest.
fn cheapest(fix: &Fix) -> Result<&Repair, String> {
    let is_fences = |repair: &&Repair| repair.changes.iter().all(|change| matches!(change.kind, ChangeKind::Fence(..)));
    match (fix.verdict, fix.bound) {
        (_, Some(bound)) => Err(cut_short(bound)),
        (Verdict::NotNeeded, _) => Err("This model forbids it already, so no fence is needed.".to_owned()),
        _ => fix
            .repairs
            .iter()
            .find(is_fences)
            .ok_or_else(|| "No fences between its lines forbid it on this model.".into()),
    }
}

fn aim(program: &Program, fix: &Fix) -> &'static str {
    match program.condition.as_ref().map(|condition| condition.quantifier) {
        _ if fix.goal == Goal::OnlySc => "leave only what SC allows",
        Some(Quantifier::Exists) => "make the `exists` impossible",
        Some(_) => "make the condition hold",
        None => "keep every `assert` true",
    }
}

/// How many fences one program has more than another; none if they differ in anything else.
fn fences_added(old: &Program, new: &Program) -> Option<usize> {
    let is_alike = (&old.memory, &old.objects, &old.observed) == (&new.memory, &new.objects, &new.observed)
        && (&old.condition, &old.filter, old.threads.len()) == (&new.condition, &new.filter, new.threads.len());
    let added = |(old, new): (&Thread, &Thread)| {
        let (old_code, old_fences) = split(old);
        let (new_code, new_fences) = split(new);
        // The old fences must all be among the new ones, in order.
        let mut rest = new_fences.iter();
        let keeps_fences = old_fences.iter().all(|fence| rest.any(|other| other == fence));
        (old_code == new_code && old.registers == new.registers && keeps_fences)
            .then(|| new_fences.len() - old_fences.len())
    };
    old.threads.iter().zip(&new.threads).map(added).sum::<Option<usize>>().filter(|_| is_alike)
}

/// A thread's text without spaces or fences, and each fence with its place in that text.
fn split(thread: &Thread) -> (String, Vec<(usize, String)>) {
    let mut code = String::new();
    let mut fences = Vec::new();
    for (line, statement) in (0..).zip(&thread.statements) {
        let text = statement.text.chars().filter(|letter| !letter.is_whitespace());
        let mut instructions = thread.code.iter().filter(|instruction| instruction.statement == line).peekable();
        if instructions.peek().is_some() && instructions.all(|instruction| matches!(instruction.op, Op::Fence { .. })) {
            fences.push((code.len(), text.collect()));
        } else {
            code.extend(text);
        }
    }
    (code, fences)
}
