//! Statements, with blocks and labels turned into branches and jumps.

use std::collections::BTreeMap;

use fencepost_core::program::{LockId, Op, Pc, Thread};

use super::Result;
use super::code::{Code, Hole};
use super::memory::Memory;
use crate::native::ast::{self, Block, Name, Node, Statement, StatementKind};

pub(super) fn thread<'a>(memory: &mut Memory<'a>, source: ast::Thread<'a>) -> Result<Thread> {
    let mut thread = Thread::default();
    thread.code.reserve(source.listing.len());
    (thread.name, thread.statements) = (source.name, source.listing);
    let code = Code::new(memory, thread, &source.lets);
    let mut control = Control { code, loops: Vec::new(), held: Vec::new(), labels: BTreeMap::new(), gotos: Vec::new() };
    control.statements(&source.body)?;
    control.resolve_gotos()?;
    Ok(control.code.thread)
}

struct Loop {
    start: Pc,
    exits: Vec<Hole>,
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
    labels: BTreeMap<&'a str, (Pc, Within)>,
    gotos: Vec<(Name<'a>, Vec<Hole>, Within)>,
}

impl<'a> Control<'a, '_> {
    fn statements(&mut self, body: &[Statement<'a>]) -> Result<()> {
        body.iter().try_for_each(|statement| self.statement(statement))
    }

    /// Lowers a block's body, and moves on to the line that closes it.
    fn block(&mut self, block: &Block<'a>) -> Result<()> {
        self.statements(&block.body)?;
        self.code.begin(block.end);
        Ok(())
    }

    fn statement(&mut self, statement: &Statement<'a>) -> Result<()> {
        self.code.begin(statement.line);
        let op = match &statement.kind {
            StatementKind::Assign(target, op, value) => return self.code.assign(target, *op, value),
            StatementKind::Call(call) => return self.code.call(call),
            StatementKind::If(arms) => return self.conditional(arms),
            StatementKind::While(test, body) => return self.repetition(test, body),
            StatementKind::Label(name) => return self.label(name),
            StatementKind::Goto(test, label) => return self.goto(test.as_ref(), label),
            StatementKind::Break => return self.leave_iteration(true),
            StatementKind::Continue => return self.leave_iteration(false),
            StatementKind::With(lock, body) => {
                let lock = self.code.memory.lock(lock)?;
                self.code.emit(Op::Acquire(lock))?;
                self.held.push((statement.line, lock));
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

    fn repetition(&mut self, test: &Node<'a>, body: &Block<'a>) -> Result<()> {
        let (start, mut exits) = (self.code.here(), Vec::new());
        self.code.branch(test, false, &mut exits)?;
        self.loops.push(Loop { start, exits, held: self.held.len() });
        self.block(body)?;
        self.code.emit(Op::Jump(start))?;
        self.code.land(self.loops.pop().into_iter().flat_map(|finished| finished.exits));
        Ok(())
    }

    /// `break` or `continue`, which gives back the lock of each `with` block that it leaves.
    fn leave_iteration(&mut self, is_break: bool) -> Result<()> {
        let Some(innermost) = self.loops.last_mut() else {
            return Err(self.code.error("this stands in no `while` loop"));
        };
        for &(_, lock) in self.held[innermost.held..].iter().rev() {
            self.code.emit(Op::Release(lock))?;
        }
        let jump = self.code.emit(Op::Jump(innermost.start))?;
        innermost.exits.extend(is_break.then_some(jump));
        Ok(())
    }

    fn within(&self) -> Within {
        self.held.last().map(|&(line, _)| line)
    }

    fn label(&mut self, name: &Name<'a>) -> Result<()> {
        match self.labels.insert(name.text, (self.code.here(), self.within())) {
            Some(_) => Err(self.code.error(format!("this thread already has a label `{}`", name.text))),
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
                Some(&(_, around)) if around != within => {
                    let error = error(format!("going to `{label}` would enter or leave a `with` block"));
                    return Err(error.suggesting("use `acquire` and `release` in its place"));
                }
                Some(&(pc, _)) => self.code.aim(holes, pc),
            }
        }
        Ok(())
    }
}
