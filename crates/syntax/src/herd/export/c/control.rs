//! Branches and jumps as `if` and `while`, since herd7's C has no `goto`, `break` or `continue`.
//!
//! Where paths cross, as after `&&` or `break`, each arm gets a copy of the code up to where they all meet.
//!
//! In a native program every store after a branch depends on it, but herd7 ends a control dependency with
//! its block. So `tested` gathers what the branches tested, and such a store stands under a test of that.

use std::ops::Range;

use fencepost_core::program::{Expr, Op, Pc, Thread};

use super::function::Writer;
use crate::herd::export::Refusable;

/// Copies of copies grow exponentially, so there is a limit to the instructions written and to their nesting.
const MOST_INSTRUCTIONS: usize = 2048;
const MOST_DEPTH: usize = 30;

type Lines = Vec<String>;

pub(super) fn body(writer: &mut Writer) -> Refusable<Lines> {
    let thread = writer.thread;
    let mut control = Control { writer, thread, loops: Vec::new(), is_past_block: false, written: 0, depth: 0 };
    control.check_loops()?;
    control.block(0..thread.code.len() as Pc)
}

struct Control<'w, 'f, 'p> {
    writer: &'w mut Writer<'f, 'p>,
    thread: &'p Thread,
    /// The loops round the code that is being written, the outermost first.
    loops: Vec<Range<Pc>>,
    /// Whether a run may come here past a branch whose block has closed.
    is_past_block: bool,
    written: usize,
    depth: usize,
}

impl<'p> Control<'_, '_, 'p> {
    /// Each branch or jump in a range, with its target.
    fn jumps(&self, range: Range<Pc>) -> impl DoubleEndedIterator<Item = (Pc, Pc)> + use<'p> {
        let thread = self.thread;
        range.filter_map(|pc| match thread.op(pc)? {
            Op::Branch { target, .. } | Op::Jump(target) => Some((pc, *target)),
            _ => None,
        })
    }

    fn end(&self) -> Pc {
        self.thread.code.len() as Pc
    }

    /// The loop that starts here, up to its last jump back, unless it is the one that is being written.
    fn loop_at(&self, start: Pc) -> Option<Range<Pc>> {
        let (last, _) = self.jumps(start..self.end()).rfind(|&(_, target)| target == start)?;
        Some(start..last + 1).filter(|found| self.loops.last() != Some(found))
    }

    /// A loop may be entered only at its start, and left only for its end.
    fn check_loops(&mut self) -> Refusable<()> {
        let jumps: Vec<(Pc, Pc)> = self.jumps(0..self.end()).collect();
        for &(_, start) in jumps.iter().filter(|&&(pc, target)| target <= pc) {
            let Some(Range { end, .. }) = self.loop_at(start) else { continue };
            let strays = |&&(pc, target): &&(Pc, Pc)| match (start..end).contains(&pc) {
                true => !(start..=end).contains(&target),
                false => (start + 1..end).contains(&target),
            };
            if let Some(&(pc, _)) = jumps.iter().find(strays) {
                self.writer.pc = pc;
                return Err("it jumps into a loop or far out of one, and herd7's C has no `goto`");
            }
        }
        Ok(())
    }

    fn block(&mut self, range: Range<Pc>) -> Refusable<Lines> {
        let mut lines = Lines::new();
        let mut pc = range.start;
        self.depth += 1;
        while let Some(op) = self.thread.op(pc).filter(|_| pc < range.end) {
            self.writer.pc = pc;
            self.written += 1;
            if self.written > MOST_INSTRUCTIONS || self.depth > MOST_DEPTH {
                return Err("its thread is too long or too deeply nested to write without `goto`");
            }
            pc = match op {
                _ if let Some(repeated) = self.loop_at(pc) => self.repeat(repeated, &mut lines)?,
                Op::Jump(target) => self.follow(pc, *target, &mut lines),
                Op::Branch { test, target } => self.choose(pc, test, *target, &mut lines)?,
                _ => {
                    self.statement(op, &mut lines)?;
                    pc + 1
                }
            };
        }
        self.depth -= 1;
        Ok(lines)
    }

    fn statement(&mut self, op: &Op, lines: &mut Lines) -> Refusable<()> {
        let statement = self.writer.statement(op)?;
        if op.writes() && self.is_past_block {
            let tested = self.writer.extra("tested");
            nest(lines, format!("if ({tested} == {tested}) {{ // keeps the control dependency"), statement);
            lines.push("}".to_owned());
        } else {
            lines.extend(statement);
        }
        Ok(())
    }

    /// Where a jump leads within the block. One that goes back ends the iteration, and asks for another.
    fn landing(&self, pc: Pc, target: Pc) -> Pc {
        match self.loops.last() {
            Some(repeated) if target == repeated.start => repeated.end,
            _ => target.max(pc + 1),
        }
    }

    fn follow(&mut self, pc: Pc, target: Pc, lines: &mut Lines) -> Pc {
        if target <= pc {
            lines.push(format!("{} = 1;", self.writer.extra("again")));
        }
        self.landing(pc, target)
    }

    /// Gathers what the branch at `pc` tests, if a store may follow its block, which closes at `close`.
    fn gather(&mut self, pc: Pc, test: &Expr, close: Pc, lines: &mut Lines) -> Refusable<()> {
        // In a loop round the block, what stands earlier comes later too.
        let first = self.loops.first().map_or(close, |outermost| outermost.start);
        if self.thread.code[usize::from(first)..].iter().any(|instruction| instruction.op.writes()) {
            self.writer.pc = pc;
            let tested = self.writer.extra("tested");
            lines.push(format!("{tested} = {tested} | ({});", self.writer.test(test, false)?));
        }
        Ok(())
    }

    /// Writes a branch with both its arms, and gives the place where they meet.
    fn choose(&mut self, pc: Pc, test: &Expr, target: Pc, lines: &mut Lines) -> Refusable<Pc> {
        let mut meeting = self.landing(pc, target);
        for (other, target) in self.jumps(pc + 1..self.end()) {
            if other < meeting {
                meeting = meeting.max(self.landing(other, target));
            }
        }
        self.gather(pc, test, meeting, lines)?;
        let was_past_block = self.is_past_block;
        let untaken = self.block(pc + 1..meeting)?;
        self.is_past_block = was_past_block;
        let mut taken = Lines::new();
        let next = self.follow(pc, target, &mut taken);
        taken.extend(self.block(next..meeting)?);
        self.is_past_block = true;

        // herd7 reads no empty block.
        self.writer.pc = pc;
        let (when, first, second) = if untaken.is_empty() { (true, taken, untaken) } else { (false, untaken, taken) };
        if !first.is_empty() {
            nest(lines, format!("if ({}) {{", self.writer.test(test, when)?), first);
            if !second.is_empty() {
                nest(lines, "} else {".to_owned(), second);
            }
            lines.push("}".to_owned());
        }
        Ok(meeting)
    }

    /// Writes a loop, and gives its end.
    fn repeat(&mut self, repeated: Range<Pc>, lines: &mut Lines) -> Refusable<Pc> {
        let Range { start, end } = repeated;
        self.loops.push(repeated);
        match self.only_exit(start..end) {
            Some((pc, test)) => self.write_while(start..end, pc, test, lines)?,
            None => self.write_flagged_loop(start..end, lines)?,
        }
        self.loops.pop();
        self.is_past_block = true;
        Ok(end)
    }

    /// The loop's first branch, if only that leaves it and only its last instruction repeats it.
    fn only_exit(&self, Range { start, end }: Range<Pc>) -> Option<(Pc, &'p Expr)> {
        let (first, _) = self.jumps(start..end).next()?;
        let mut others = self.jumps(first + 1..end - 1);
        match (self.thread.op(first)?, self.thread.op(end - 1)?) {
            (Op::Branch { test, target }, Op::Jump(_)) if *target == end => {
                others.all(|(_, target)| target != start && target != end).then_some((first, test))
            }
            _ => None,
        }
    }

    /// `head; while (test) { body; head; }`, where the head is the accesses that the test needs.
    fn write_while(
        &mut self,
        Range { start, end }: Range<Pc>,
        pc: Pc,
        test: &Expr,
        lines: &mut Lines,
    ) -> Refusable<()> {
        let head = |control: &mut Self, lines: &mut Lines| {
            lines.extend(control.block(start..pc)?);
            // herd7 nests each iteration in the one before, so the loop's own stores need nothing gathered.
            let own = control.loops.pop();
            let gathered = control.gather(pc, test, end, lines);
            control.loops.extend(own);
            gathered
        };
        head(self, lines)?;
        self.is_past_block |= self.jumps(pc + 1..end - 1).next().is_some();
        let mut body = self.block(pc + 1..end - 1)?;
        head(self, &mut body)?;
        if body.is_empty() {
            body.push(format!("{} = 0;", self.writer.extra("idle")));
        }
        self.writer.pc = pc;
        nest(lines, format!("while ({}) {{", self.writer.test(test, false)?), body);
        lines.push("}".to_owned());
        Ok(())
    }

    /// Any other loop runs while its last iteration has asked for another. Nested loops can share
    /// the flag, since asking is the last thing that an iteration does.
    fn write_flagged_loop(&mut self, repeated: Range<Pc>, lines: &mut Lines) -> Refusable<()> {
        let again = self.writer.extra("again");
        self.is_past_block = true;
        let mut body = vec![format!("{again} = 0;")];
        body.extend(self.block(repeated)?);
        lines.push(format!("{again} = 1;"));
        nest(lines, format!("while ({again} != 0) {{"), body);
        lines.push("}".to_owned());
        Ok(())
    }
}

/// Adds a line that opens a block, and the block's lines.
fn nest(lines: &mut Lines, head: String, inner: Lines) {
    lines.push(head);
    lines.extend(inner.into_iter().map(|line| format!("  {line}")));
}
