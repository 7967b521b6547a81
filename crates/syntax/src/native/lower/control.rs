//! Statements, with blocks and labels turned into branches and jumps.

use std::collections::BTreeMap;

use fencepost_core::program::{LockId, Op, Pc, Thread, ThreadId};

use super::Result;
use super::code::{Code, Hole};
use super::memory::{Memory, Runs};
use super::mentions::Access;
use crate::native::ast::{self, Block, Name, Node, NodeKind, Span, Statement, StatementKind};

pub(super) fn thread<'a>(memory: &mut Memory<'a>, id: ThreadId, source: ast::Thread<'a>) -> Result<Thread> {
    let mut thread = Thread::default();
    thread.code.reserve(source.listing.len());
    thread.name = source.name;
    thread.statements = source.listing;
    let code = Code::new(memory, id, thread, source.declarations);
    let mut control = Control { code, loops: Vec::new(), held: Vec::new(), labels: BTreeMap::new(), gotos: Vec::new() };
    control.statements(&source.body)?;
    control.resolve_gotos()?;
    Ok(control.code.finish())
}

struct Loop {
    breaks: Vec<Hole>,
    continues: Vec<Hole>,
    /// How many `with` blocks stand around it.
    held: usize,
}

/// The innermost `with` block around a statement, by its line.
type Within = Option<u16>;

struct Control<'a, 'm> {
    code: Code<'a, 'm>,
    loops: Vec<Loop>,
    /// The `with` blocks around the statement: each one's line and lock.
    held: Vec<(u16, LockId)>,
    labels: BTreeMap<&'a str, (Pc, Within, Span)>,
    gotos: Vec<(Name<'a>, Vec<Hole>, Within)>,
}

impl<'a> Control<'a, '_> {
    fn statements(&mut self, body: &[Statement<'a>]) -> Result<()> {
        body.iter().try_for_each(|statement| {
            self.code.begin(statement.line);
            self.statement(&statement.kind, statement.line)
        })
    }

    /// Lowers a block's body, and moves on to the line that closes it.
    fn block(&mut self, block: &Block<'a>) -> Result<()> {
        self.statements(&block.body)?;
        self.code.begin(block.end);
        Ok(())
    }

    fn statement(&mut self, statement: &StatementKind<'a>, line: u16) -> Result<()> {
        let op = match statement {
            StatementKind::Assign(target, op, value) => {
                return self.code.assign(target, *op, value, Access::Assignment);
            }
            StatementKind::Declare(name, value) => {
                let to = self.code.register(name.text)?;
                return value.iter().try_for_each(|value| self.code.set(to, value));
            }
            StatementKind::Print(value) => return self.print(value),
            StatementKind::Sequence(parts) => return parts.iter().try_for_each(|part| self.statement(part, line)),
            StatementKind::Call(call) => return self.code.call(call),
            StatementKind::If(arms) => return self.conditional(arms),
            StatementKind::Loop(repeated) => return self.repetition(repeated, line),
            StatementKind::DoWhile(body, test) => return self.repetition_with_last_test(body, test),
            StatementKind::Await(test) => return self.spin(self.code.here(), test, true),
            StatementKind::Label(name) => return self.label(name),
            StatementKind::Goto(test, label) => return self.goto(test.as_ref(), label),
            StatementKind::Break => return self.leave_iteration(true),
            StatementKind::Continue => return self.leave_iteration(false),
            StatementKind::With(lock, body) => {
                let lock = self.code.memory.lock(lock)?;
                self.code.emit(Op::Acquire(lock))?;
                self.held.push((line, lock));
                self.block(body)?;
                self.held.pop();
                Op::Release(lock)
            }
            StatementKind::Fence(fence) => fence.clone(),
            StatementKind::Acquire(lock) => Op::Acquire(self.code.memory.lock(lock)?),
            StatementKind::Release(lock) => Op::Release(self.code.memory.lock(lock)?),
            StatementKind::Assert(test) => Op::Assert(self.code.value(test)?),
            StatementKind::Assume(test) => Op::Assume(self.code.value(test)?),
        };
        self.code.emit(op).map(drop)
    }

    fn conditional(&mut self, arms: &[(Option<Node<'a>>, Block<'a>)]) -> Result<()> {
        let mut ends = Vec::new();
        for (index, (test, block)) in arms.iter().enumerate() {
            let mut skips = Vec::new();
            if let Some(test) = test {
                self.code.branch(test, false, &mut skips)?;
            }
            self.block(block)?;
            if index + 1 < arms.len() {
                ends.push(self.code.emit(Op::Jump(0))?);
            }
            self.code.land(skips);
        }
        self.code.land(ends);
        Ok(())
    }

    fn print(&mut self, value: &Node<'a>) -> Result<()> {
        let runs = match self.loops.is_empty() {
            false => Runs::Repeatedly,
            true if self.code.depth() > self.held.len() => Runs::Perhaps,
            true => Runs::Once,
        };
        let to = self.code.printed_register(runs)?;
        self.code.set(to, value)
    }

    /// Lowers a loop's body, and gives the jumps of its `break`s and `continue`s.
    fn loop_body(&mut self, body: &Block<'a>) -> Result<Loop> {
        self.loops.push(Loop { breaks: Vec::new(), continues: Vec::new(), held: self.held.len() });
        self.block(body)?;
        Ok(self.loops.pop().expect("it was pushed above"))
    }

    fn repetition(&mut self, repeated: &ast::Loop<'a>, line: u16) -> Result<()> {
        repeated.first.iter().try_for_each(|first| self.start_counters(first, line))?;
        let start = self.code.here();
        let mut exits = Vec::new();
        repeated.test.iter().try_for_each(|test| self.code.branch(test, false, &mut exits))?;
        let jumps = self.loop_body(&repeated.body)?;
        match &repeated.step {
            Some(step) => {
                self.code.land(jumps.continues);
                self.code.begin(line);
                self.statement(step, line)?;
                self.code.begin(repeated.body.end);
            }
            None => self.code.aim(jumps.continues, start),
        }
        self.code.emit(Op::Jump(start))?;
        self.code.land(exits.into_iter().chain(jumps.breaks));
        Ok(())
    }

    /// The first part of a `for`. A counter that it does not declare is shared, which is rarely meant.
    fn start_counters(&mut self, first: &StatementKind<'a>, line: u16) -> Result<()> {
        match first {
            StatementKind::Sequence(parts) => parts.iter().try_for_each(|part| self.start_counters(part, line)),
            StatementKind::Assign(target @ Node { kind: NodeKind::Name(_), .. }, op, value) => {
                self.code.assign(target, *op, value, Access::Copy)
            }
            _ => self.statement(first, line),
        }
    }

    fn repetition_with_last_test(&mut self, body: &Block<'a>, test: &Node<'a>) -> Result<()> {
        let start = self.code.here();
        let jumps = self.loop_body(body)?;
        self.code.land(jumps.continues);
        self.spin(start, test, false)?;
        self.code.land(jumps.breaks);
        Ok(())
    }

    /// Goes back to `start` until a test comes out as `until`.
    fn spin(&mut self, start: Pc, test: &Node<'a>, until: bool) -> Result<()> {
        let mut exits = Vec::new();
        self.code.branch(test, until, &mut exits)?;
        self.code.emit(Op::Jump(start))?;
        self.code.land(exits);
        Ok(())
    }

    /// `break` or `continue`, which gives back the lock of each `with` block that it leaves.
    fn leave_iteration(&mut self, is_break: bool) -> Result<()> {
        let Some(innermost) = self.loops.last_mut() else {
            return Err(self.code.error("this stands in no loop"));
        };
        for &(_, lock) in self.held[innermost.held..].iter().rev() {
            self.code.emit(Op::Release(lock))?;
        }
        let jump = self.code.emit(Op::Jump(0))?;
        if is_break { &mut innermost.breaks } else { &mut innermost.continues }.push(jump);
        Ok(())
    }

    fn within(&self) -> Within {
        self.held.last().map(|&(line, _)| line)
    }

    fn label(&mut self, name: &Name<'a>) -> Result<()> {
        match self.labels.insert(name.text, (self.code.here(), self.within(), name.span.clone())) {
            Some((.., first)) => {
                let error = self.code.error(format!("this thread already has a label `{}`", name.text));
                Err(error.related_to(&first, "the first is here"))
            }
            None => Ok(()),
        }
    }

    fn goto(&mut self, test: Option<&Node<'a>>, label: &Name<'a>) -> Result<()> {
        let mut holes = Vec::new();
        match test {
            Some(test) => self.code.branch(test, true, &mut holes)?,
            None => holes.push(self.code.emit(Op::Jump(0))?),
        }
        self.gotos.push((label.clone(), holes, self.within()));
        Ok(())
    }

    fn resolve_gotos(&mut self) -> Result<()> {
        for (Name { text: label, span }, holes, within) in std::mem::take(&mut self.gotos) {
            let error = |message: String| self.code.memory.error(&span, message);
            match self.labels.get(label) {
                None => {
                    return Err(error(format!("this thread has no label `{label}`"))
                        .suggesting_nearest(label, self.labels.keys().copied()));
                }
                Some((_, around, place)) if *around != within => {
                    let error = error(format!("going to `{label}` would enter or leave a `with` block"));
                    return Err(error
                        .suggesting("use `acquire` and `release` in its place")
                        .related_to(place, "the label"));
                }
                Some(&(pc, ..)) => self.code.aim(holes, pc),
            }
        }
        Ok(())
    }
}
