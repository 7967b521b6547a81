//! Repairs of herd's `C` litmus tests: orderings, fences and atomic locations.

use std::collections::BTreeSet;
use std::rc::Rc;

use fencepost_core::Program;
use fencepost_core::analysis::Written;
use fencepost_core::analysis::fix::{Change, ChangeKind, Editor};
use fencepost_core::program::MemoryOrder::{self, NonAtomic, Relaxed};
use fencepost_syntax::herd::c::{self, Access, Sites};

use super::edits::Edits;
use super::wording::Pointer;
use super::{Adviser, braces, listing, orderings, read};

pub(super) struct CTest {
    source: String,
    program: Rc<Program>,
    /// Its accesses are in the order of the text.
    sites: Sites,
}

fn fence_call(order: MemoryOrder) -> String {
    format!("atomic_thread_fence(memory_order_{})", order.name())
}

impl CTest {
    pub fn new(source: &str, program: &Rc<Program>) -> CTest {
        let mut sites = c::sites(source).unwrap_or_default();
        sites.accesses.sort_by_key(|access| access.offset);
        CTest { source: source.to_owned(), program: Rc::clone(program), sites }
    }

    fn offsets(&self) -> impl Iterator<Item = usize> {
        self.sites.accesses.iter().map(|access| access.offset)
    }

    /// The objects with accesses that are not atomic, all of which a call could stand for.
    fn plain_objects(&self) -> BTreeSet<u16> {
        let plain = || self.sites.accesses.iter().filter(|access| access.order == NonAtomic);
        let can_be_atomic = |&object: &u16| {
            plain().filter(|access| access.object == Some(object)).all(|access| access.edits(Relaxed).is_some())
        };
        plain().filter_map(|access| access.object).filter(can_be_atomic).collect()
    }

    /// The ordering that these changes give an access, if they alter it. One that is not atomic takes an
    /// ordering only when its whole location becomes atomic.
    fn new_order(access: &Access, changes: &[&Change]) -> Option<MemoryOrder> {
        let chosen = orderings::chosen(changes, access.offset);
        if access.order != NonAtomic {
            return chosen;
        }
        orderings::makes_atomic(changes, access.object?).then(|| chosen.unwrap_or(Relaxed))
    }

    fn edit(&self, changes: &[&Change]) -> Option<Written> {
        let mut edits = Edits::new(&self.source);
        // The last first, so that an access inside another's argument closes its bracket first.
        for access in self.sites.accesses.iter().rev() {
            if let Some(order) = CTest::new_order(access, changes) {
                access.edits(order)?.into_iter().for_each(|(span, text)| edits.replace(span, text));
            }
        }
        for (object, (span, text)) in &self.sites.parameters {
            if orderings::makes_atomic(changes, *object) {
                edits.replace(span.clone(), text);
            }
        }
        let step = edits.step(&self.program.threads);
        for change in changes {
            if let ChangeKind::ThreadFence(order) = change.kind {
                let [above, below] = listing::neighbours(&self.program, change);
                let indent = edits.indent_between(above, below, step);
                edits.add_statement(above.span.end, below.span.start, &indent, &(fence_call(order) + ";"));
            }
        }
        read(edits.finish()?)
    }
}

impl Editor for CTest {
    fn changes(&self) -> Vec<Change> {
        let plain = self.plain_objects();
        let mut found = Vec::new();
        for thread in self.program.thread_ids() {
            found.extend(listing::fences(&self.program, thread, &orderings::fences()));
        }
        let is_editable =
            |access: &&Access| access.order != NonAtomic || access.object.is_some_and(|object| plain.contains(&object));
        for &Access { thread, statement, offset, role, order, .. } in self.sites.accesses.iter().filter(is_editable) {
            let kinds = orderings::stronger(role, order).map(ChangeKind::Strengthen);
            found.extend(kinds.map(|kind| Change { thread, statement, offset, kind }));
        }
        let atomic = |&object: &u16| Change { thread: 0, statement: 0, offset: 0, kind: ChangeKind::Atomic(object) };
        found.extend(plain.iter().map(atomic));
        found
    }

    fn apply(&self, changes: &[&Change]) -> Option<Written> {
        let mut edits = Edits::new(&self.source);
        if !braces::add(&mut edits, &self.source, &self.program, changes) {
            return self.edit(changes);
        }
        let braced = read(edits.finish()?)?;
        let other = CTest::new(&braced.source, &Rc::new(braced.program));
        other.edit(&Vec::from_iter(&braces::moved(changes, self.offsets(), other.offsets())))
    }
}

impl Adviser for CTest {
    fn advice(&self, change: &Change) -> String {
        let pointer = Pointer { source: &self.source, program: &self.program };
        match change.kind {
            ChangeKind::ThreadFence(order) => pointer.fence(change, &fence_call(order)),
            ChangeKind::Atomic(object) => {
                format!(
                    "Make `{}` atomic, and each access to it a call.",
                    self.program.objects[usize::from(object)].name
                )
            }
            ChangeKind::Strengthen(order) => {
                let own = self.sites.accesses.iter().filter(|access| access.thread == change.thread);
                let access =
                    pointer.access(change, own.map(|access| (access.offset, access.role, access.location.clone())));
                format!(
                    "In {}, make {access} `memory_order_{}`.",
                    self.program.thread(change.thread).name,
                    order.name()
                )
            }
            ChangeKind::Fence(..)
            | ChangeKind::Barred
            | ChangeKind::Acquire
            | ChangeKind::Release
            | ChangeKind::Lock(_) => {
                unreachable!("a `C` test is offered no such change")
            }
        }
    }

    fn exhausted(&self) -> &'static str {
        "neither orderings, fences nor atomic locations rule out"
    }
}
