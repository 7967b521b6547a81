//! What each move does: `sw = [REL]; ([F]; sb)?; rs; rf; [R & atomic]; (sb; [F])?; [ACQ]`, as views
//! that releases leave and acquires take over.

use alloc::format;
use alloc::vec::Vec;

use super::LanguageMachine;
use super::bits::Bits;
use super::dependencies::{FOR_EVER, end_of_control};
use super::moves::{Access, Move};
use super::spin::IdleExchange;
use super::state::{Head, State, Thread};
use super::trail::{Release, Site};
use super::view::View;
use crate::flow::Footprint;
use crate::machine::{Fact, Log, Place};
use crate::program::{LockId, MemoryOrder, Op, Request, ThreadId, Trap, Value};

impl LanguageMachine {
    /// Carries out a thread's next instruction.
    pub(super) fn execute(&self, state: &mut State, id: ThreadId, chosen: Move, log: &mut Log) {
        let context = &self.context;
        let Some(op) = self.op(state, id) else { return };
        if self.request(state, id) == Some(Request::Compute) && op.fence_order().is_none() {
            return self.compute(state, id, op, log);
        }
        let access = self.access(state, id, chosen);
        let processor = &mut state.thread_mut(id).processor;
        let site = Site { pc: processor.cursor.pc, event: processor.begin(id, log) };
        if let (Move::Fail(_), Some(register)) = (chosen, op.ordering().spurious) {
            processor.registers[usize::from(register)] = true.into();
        }
        if self.outlook.has_seq_cst {
            state.continue_streak(id, access.ok().flatten().map(|access| access.location));
        }
        let result = access.and_then(|access| {
            match (access, op) {
                (Some(access), _) => return Ok(self.perform(state, site, op, &access, log)),
                (None, &Op::Acquire(lock)) => self.lock(state, site, lock, log),
                (None, &Op::Release(lock)) => self.unlock(state, site, lock, log)?,
                (None, _) => self.fence(state, site, op, log),
            }
            Ok(None)
        });
        if let Move::Fail(_) = chosen {
            let name = &context.program.thread(id).name;
            log.record(|| Fact::Remark(format!("{name} failed all the same, as a weak compare-exchange may")));
        }
        let thread = state.thread_mut(id);
        match result {
            Ok(value) => thread.processor.finish(context, id, value),
            Err(trap) => thread.processor.fault(id, trap, log),
        }
        self.arrive(thread, id, op);
    }

    /// Drops what a thread no longer needs to remember, once it is past an instruction.
    fn arrive(&self, thread: &mut Thread, id: ThreadId, past: &Op) {
        let pc = thread.processor.cursor.pc;
        thread.dependencies.arrive(pc);
        thread.idling.pass(&self.context, id, past);
        if !self.context.flow.at(id, pc).is_in_loop {
            thread.idling.clear();
        }
    }

    fn compute(&self, state: &mut State, id: ThreadId, op: &Op, log: &mut Log) {
        let program = &self.context.program;
        let thread = state.thread_mut(id);
        let rests_on = thread.dependencies.of_inputs(op);
        match *op {
            Op::Assign { to, .. } => thread.dependencies.set_register(to, rests_on),
            _ if op.is_test() && !rests_on.is_empty() => {
                let end = end_of_control(program, program.thread(id), thread.processor.cursor.pc);
                thread.dependencies.add_control(end, &rests_on);
            }
            _ => {}
        }
        thread.processor.compute(&self.context, id, log);
        self.arrive(thread, id, op);
    }

    /// A load, a store or a read-modify-write. Returns what it read.
    fn perform(&self, state: &mut State, site: Site, op: &Op, access: &Access, log: &mut Log) -> Option<Value> {
        let id = site.event.thread;
        let place = access.place();
        let read = access.reads.then(|| self.read(state, site, access, log));
        if let Some(value) = access.write.filter(|_| access.adds_store()) {
            state.insert_store(access.previous, value, access.reads);
        }
        let rests_on = state.rests_on(id, op, access);
        if self.outlook.has_seq_cst {
            state.order_access(site, access, self.outlook.has_seq_cst_fence);
        }
        let thread = &mut state.threads[usize::from(id)];
        state.history.add_up_to(&mut thread.view.seen, place);
        if self.is_watched() {
            thread.trail.touched.push(state.history[place].serial);
        }
        if let Some(register) = op.output() {
            thread.dependencies.set_register(register, rests_on.clone());
        }
        match access.write {
            Some(value) if read == Some(value) && self.context.flow.at(id, site.pc).is_in_loop => {
                thread.idling.add(IdleExchange { pc: site.pc, location: access.location, value });
            }
            Some(_) => thread.idling.clear(),
            None => {}
        }
        let may_race = self.outlook.plain & Footprint::bit(access.location) != 0;
        let rivals = if may_race { state.leave_footstep(site, access) } else { Vec::new() };
        if access.write.is_some() {
            self.write(state, site, access, rests_on, log);
        } else if access.is_idle {
            let name = &self.context.program.thread(id).name;
            log.record(|| Fact::Remark(format!("{name} wrote the same back, which in a spin counts as a load")));
        }
        for (earlier, fault) in rivals {
            log.record(|| Fact::Raced { earlier, later: site.event });
            log.fault(fault);
        }
        read
    }

    fn read(&self, state: &mut State, site: Site, access: &Access, log: &mut Log) -> Value {
        let store = &state.history[access.previous];
        let value = store.value;
        let from = store.writer.map(|writer| writer.event);
        log.record(|| Fact::Read { event: site.event, location: access.location, value, from, place: Place::MEMORY });
        if access.order.acquires() {
            let released = store.released.clone();
            self.acquire(state, site, &released);
        } else if access.order != MemoryOrder::NonAtomic {
            state.threads[usize::from(site.event.thread)].acquirable.join(&store.released);
        }
        value
    }

    fn write(&self, state: &mut State, site: Site, access: &Access, rests_on: Bits, log: &mut Log) {
        let id = site.event.thread;
        let location = access.location;
        let place = access.place();
        if self.outlook.has_seq_cst_fence {
            state.history.add_up_to(&mut state.threads[usize::from(id)].view.written, place);
        }
        let released = self.released_by(state, site, access);
        if access.fulfils {
            state.fulfil(site, place, &released, &rests_on, log);
        } else {
            let store = &mut state.history[place];
            let value = store.value;
            store.released.join(&released);
            store.rests_on = rests_on;
            store.writer = Some(site);
            log.record(|| Fact::Wrote { event: site.event, location, value, place: Place::MEMORY });
            state.report_order(place, log);
        }
    }

    /// What a store releases on its thread's account.
    fn released_by(&self, state: &mut State, site: Site, access: &Access) -> View {
        if access.order == MemoryOrder::NonAtomic {
            return View::default();
        }
        let location = access.location;
        if !access.order.releases() {
            return state.thread(site.event.thread).released_before(location);
        }
        let released = self.release(state, site);
        if self.language.continues_in_thread() {
            let heads = &mut state.thread_mut(site.event.thread).heads;
            heads.retain(|head| head.location != location);
            let place = heads.partition_point(|head| head.location < location);
            heads.insert(place, Head { location, released: released.clone() });
        }
        released
    }

    /// The thread's view, to hand on.
    fn release(&self, state: &State, site: Site) -> View {
        let thread = state.thread(site.event.thread);
        let mut released = thread.view.clone();
        if self.is_watched() {
            let history = &state.history;
            let is_newest = |&place: &usize| history.after(place).is_none_or(|next| !released.seen.contains(next));
            let carries = released.seen.members().filter(is_newest).map(|place| history[place].serial).collect();
            released.releases.push(Release { site, carries, clock: thread.trail.clock(site.event) });
        }
        released
    }

    fn acquire(&self, state: &mut State, site: Site, released: &View) {
        for place in released.awaited.members() {
            state.history[place].early.iter_mut().for_each(|early| early.is_acquired = true);
        }
        let mut acquired = state.with_awaited(released);
        let releases = core::mem::take(&mut acquired.releases);
        let thread = state.thread_mut(site.event.thread);
        thread.view.join(&acquired);
        let is_news = |release: &Release| self.is_watched() && release.site.event.thread != site.event.thread;
        for release in releases.into_iter().filter(is_news) {
            if thread.trail.acquired.iter().all(|(known, _)| known.site != release.site) {
                thread.trail.acquired.push((release, site));
            }
        }
    }

    fn fence(&self, state: &mut State, site: Site, op: &Op, log: &mut Log) {
        let Some(order) = op.fence_order() else { return };
        let id = site.event.thread;
        log.record(|| Fact::Fenced { event: site.event });
        if order.acquires() {
            let acquirable = core::mem::take(&mut state.thread_mut(id).acquirable);
            self.acquire(state, site, &acquirable);
        }
        if order == MemoryOrder::SeqCst && self.outlook.has_seq_cst {
            state.order_fence(site);
        }
        if order.releases() {
            state.thread_mut(id).fenced = self.release(state, site);
        }
    }

    fn lock(&self, state: &mut State, site: Site, lock: LockId, log: &mut Log) {
        state.locks.acquire(lock, site.event, log);
        let mutex = core::mem::take(&mut state.mutexes[usize::from(lock)]);
        self.acquire(state, site, &mutex.released);
        state.thread_mut(site.event.thread).dependencies.add_control(FOR_EVER, &mutex.rests_on);
    }

    fn unlock(&self, state: &mut State, site: Site, lock: LockId, log: &mut Log) -> Result<(), Trap> {
        state.locks.release(lock, site.event, log)?;
        let lock = usize::from(lock);
        state.mutexes[lock].released = self.release(state, site);
        state.mutexes[lock].rests_on = state.thread(site.event.thread).dependencies.of_control();
        Ok(())
    }
}

impl State {
    /// Says where a new store went in modification order.
    pub(super) fn report_order(&self, place: usize, log: &mut Log) {
        let event = |place: usize| self.history[place].writer.map(|writer| writer.event);
        log.record(|| {
            let store = event(place).unwrap_or_default();
            match self.history.after(place).and_then(event) {
                Some(next) => Fact::OrderedBefore { store, next },
                None => Fact::Ordered { store },
            }
        });
    }
}
