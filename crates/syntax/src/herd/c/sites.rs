//! Where a test's accesses and orderings are written, and the edits that give one another ordering.

use std::ops::Range;

use fencepost_core::program::{Expr, MemoryOrder, ThreadId, Value};

use super::expression::{Form, Node};
use super::function::{Binding, Function};
use super::types::CType;
use super::values::Place;

/// Bytes of the source, and the text to put in their place.
pub type Edit = (Range<usize>, String);

/// What in a test can be given a stronger ordering. A call with no `_explicit` has the strongest.
#[derive(Clone, Debug, Default)]
pub struct Sites {
    /// In the order in which they were lowered.
    pub accesses: Vec<Access>,
    /// For each parameter that is not atomic, its place in `Program::objects` and the edit that makes it so.
    pub parameters: Vec<(u16, Edit)>,
}

/// What an ordering belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A load.
    Load,
    /// A store.
    Store,
    /// A read-modify-write.
    Update,
    /// A compare-exchange, in the case that it fails.
    Failure,
    /// A fence.
    Fence,
}

/// An ordering, or an access that is not atomic.
#[derive(Clone, Debug)]
pub struct Access {
    /// Its thread.
    pub thread: ThreadId,
    /// Its line of the listing.
    pub statement: u16,
    /// What it is.
    pub role: Role,
    /// The ordering that it has.
    pub order: MemoryOrder,
    /// The text that names its location; empty for a fence.
    pub location: Range<usize>,
    /// Its location's place in `Program::objects`, if a parameter names it.
    pub object: Option<u16>,
    /// Where it starts. No two share this.
    pub offset: usize,
    /// What must change round its ordering, and the bytes where that goes. None if no one call can stand for it.
    rewrite: Option<(Vec<Edit>, Range<usize>)>,
}

impl Access {
    /// The edits that give it an ordering, in source order. None for `*x += 1` and its like.
    pub fn edits(&self, order: MemoryOrder) -> Option<Vec<Edit>> {
        let (mut edits, place) = self.rewrite.clone()?;
        let word = format!("memory_order_{}", order.name());
        edits.push((place, if self.order == MemoryOrder::NonAtomic { format!(", {word})") } else { word }));
        Some(edits)
    }
}

impl Sites {
    /// Notes a parameter whose name starts at `name`. `plain_type` is the name of its type, if that is not atomic.
    pub(super) fn declare(
        &mut self,
        object: u16,
        kind: CType,
        plain_type: Option<Range<usize>>,
        source: &str,
        name: usize,
    ) {
        let edit = match plain_type {
            // It is the pointer in the location that must be atomic.
            _ if kind.pointers > 1 => source[..name].rfind('*').map(|star| (star..star, " _Atomic ".to_owned())),
            Some(span) if source[span.clone()] == *"int" => Some((span, "atomic_int".to_owned())),
            Some(span) => Some((span.start..span.start, "_Atomic ".to_owned())),
            None => None,
        };
        self.parameters.extend(edit.map(|edit| (object, edit)));
    }
}

impl Function<'_, '_> {
    pub(super) fn note_ordering(&mut self, word: &Node, role: Role, order: MemoryOrder, pointer: Option<&Node>) {
        let object = pointer.and_then(|pointer| match pointer.bare().form {
            Form::Name(name) if let Some(&Binding::Parameter(object, _)) = self.names.get(name) => Some(object),
            _ => None,
        });
        self.file.sites.accesses.push(Access {
            thread: self.id,
            statement: self.line,
            role,
            order,
            location: pointer.map_or(0..0, |pointer| pointer.span.clone()),
            object,
            offset: word.span.start,
            rewrite: Some((Vec::new(), word.span.clone())),
        });
    }

    /// Notes a `*p` or an `a[i]` that is loaded, or else is assigned the value `stored`.
    pub(super) fn note_plain(&mut self, node: &Node, place: &Place, stored: Option<&Node>, is_one_call: bool) {
        let Place::Memory(pointer) = place else { return };
        let (role, call) = if stored.is_some() { (Role::Store, "store") } else { (Role::Load, "load") };
        let Range { start, end } = node.span;
        let (location, opening) = match &node.form {
            Form::Dereference(inner) => {
                (inner.span.clone(), (start..inner.span.start, format!("atomic_{call}_explicit(")))
            }
            _ => (node.span.clone(), (start..start, format!("atomic_{call}_explicit(&"))),
        };
        let comma = stored.map(|value| (end..value.span.start, ", ".to_owned()));
        let close = stored.map_or(end, |value| value.span.end);
        // The address of `a[i]` is a sum, with the array first.
        let base = pointer.expr.operands().first().filter(|_| matches!(node.bare().form, Form::Index(_)));
        let object = match base.unwrap_or(&pointer.expr) {
            &Expr::Constant(Value::Address { object, .. }) => Some(object),
            _ => None,
        };
        self.file.sites.accesses.push(Access {
            thread: self.id,
            statement: self.line,
            role,
            order: MemoryOrder::NonAtomic,
            location,
            object,
            offset: start,
            rewrite: is_one_call.then(|| ([opening].into_iter().chain(comma).collect(), close..close)),
        });
    }
}
