//! The built-in functions and fences, and the orderings that they may be given.

use fencepost_core::program::MemoryOrder::{self, AcqRel, Acquire, Relaxed, Release, SeqCst};
use fencepost_core::program::{Kinds, Op, Ordering};

use super::{Parser, Result};
use crate::Diagnostic;
use crate::native::ast::{Function, Name, Node, NodeKind};

/// What an ordering is written for, and the orderings that it can have.
#[derive(Clone, Copy)]
struct Slot {
    what: &'static str,
    allowed: &'static [MemoryOrder],
}

const LOAD: Slot = Slot { what: "a load", allowed: &[Relaxed, Acquire, SeqCst] };
const STORE: Slot = Slot { what: "a store", allowed: &[Relaxed, Release, SeqCst] };
const UPDATE: Slot = Slot { what: "a read-modify-write", allowed: &MemoryOrder::ATOMIC };
const FAILURE: Slot = Slot { what: "a `cas` that fails only loads, so it", ..LOAD };
const FENCE: Slot = Slot { what: "a fence", allowed: &[Acquire, Release, AcqRel, SeqCst] };

struct Signature {
    function: Function,
    /// The arguments before any ordering.
    parameters: &'static [&'static str],
    slots: &'static [Slot],
    /// Its ordering where none is written; none if one must be.
    default: Option<Ordering>,
}

fn signature(name: &str) -> Option<Signature> {
    let (function, parameters, slots, default): (_, &[_], &[_], _) = match name {
        "load" => (Function::Load, &["x"], &[LOAD], None),
        "store" => (Function::Store, &["x", "value"], &[STORE], None),
        "load_acquire" => (Function::Load, &["x"], &[], Some(Ordering::ACQUIRE)),
        "store_release" => (Function::Store, &["x", "value"], &[], Some(Ordering::RELEASE)),
        "swap" => (Function::Swap, &["x", "value"], &[UPDATE], Some(Ordering::FENCED)),
        "fetch_add" => (Function::FetchAdd, &["x", "amount"], &[UPDATE], Some(Ordering::FENCED)),
        "cas" => (Function::Cas, &["x", "old", "new"], &[UPDATE, FAILURE], Some(Ordering::FENCED)),
        "barred" => (Function::Barred, &["x"], &[], Some(Ordering::PLAIN)),
        _ => return None,
    };
    Some(Signature { function, parameters, slots, default })
}

fn order_named(word: &str) -> Option<MemoryOrder> {
    MemoryOrder::ATOMIC.into_iter().find(|order| order.name() == word)
}

impl<'a> Parser<'a> {
    pub(super) fn call(&mut self) -> Result<Node<'a>> {
        let signature = signature(self.peek().text).ok_or_else(|| self.unknown_function())?;
        let name = self.advance();
        let mut arguments = self.bracketed(")", |parser| parser.list(")", Self::expression))?;
        let wanted = signature.parameters.len();
        if !(wanted..=wanted + signature.slots.len()).contains(&arguments.len()) {
            return Err(self.wrong_arguments(&name, &signature, arguments.len()));
        }
        // An ordering is known by its place, so that `relaxed` is still a name anywhere else.
        let written = arguments.split_off(wanted);
        let orders = written.iter().zip(signature.slots).map(|(argument, &slot)| {
            self.order(&Name { text: &self.source[argument.span.clone()], span: argument.span.clone() }, slot)
        });
        let orders = orders.collect::<Result<Vec<_>>>()?;
        let ordering = orders.first().map(|&order| Ordering::of(order)).or(signature.default);
        let mut ordering = ordering.ok_or_else(|| self.wrong_arguments(&name, &signature, wanted))?;
        ordering.on_failure = orders.get(1).copied();
        self.node(NodeKind::Call(signature.function, ordering), arguments, name.span.start)
    }

    fn wrong_arguments(&self, name: &Name<'a>, signature: &Signature, given: usize) -> Diagnostic {
        let mut parameters = signature.parameters.to_vec();
        parameters.extend(signature.default.is_none().then_some("seq_cst"));
        let plural = if parameters.len() == 1 { "" } else { "s" };
        let message = format!("`{}` takes {} argument{plural}, not {given}", name.text, parameters.len());
        self.error(&self.since(name.span.start), message).suggesting(format!(
            "write `{}({})`",
            name.text,
            parameters.join(", ")
        ))
    }

    fn order(&self, word: &Name<'a>, slot: Slot) -> Result<MemoryOrder> {
        let names = slot.allowed.iter().map(|order| order.name());
        let choice = format!("write one of `{}`", names.clone().collect::<Vec<_>>().join("`, `"));
        match order_named(word.text) {
            Some(order) if slot.allowed.contains(&order) => Ok(order),
            Some(_) => {
                Err(self.error(&word.span, format!("{} cannot be `{}`", slot.what, word.text)).suggesting(choice))
            }
            None => {
                let error = self.error(&word.span, format!("`{}` is not an ordering", word.text)).suggesting(choice);
                Err(match word.text.strip_prefix("memory_order_") {
                    Some(rest) if names.clone().any(|name| name == rest) => error.suggesting(format!("write `{rest}`")),
                    _ => error.suggesting_nearest(word.text, names),
                })
            }
        }
    }

    /// `fence`, `fence(w, r)` or `fence(seq_cst)`.
    pub(super) fn fence(&mut self) -> Result<Op> {
        let start = self.advance().span.start;
        let side = |parser: &mut Self| parser.name("`r`, `w`, `rw` or an ordering");
        let words = match self.peek().text {
            "(" => self.bracketed(")", |parser| parser.list(")", side))?,
            word if kinds_named(word).is_some() || order_named(word).is_some() => self.list(";", side)?,
            _ => Vec::new(),
        };
        match &words[..] {
            [] => Ok(Op::FULL_FENCE),
            [word] if kinds_named(word.text).is_none() => self.order(word, FENCE).map(Op::ThreadFence),
            [before, after] => Ok(Op::Fence { before: self.kinds(before)?, after: self.kinds(after)? }),
            _ => Err(self
                .error(&self.since(start), "a fence has two sides, or none")
                .suggesting("write `fence`, or such as `fence(w, r)`")),
        }
    }

    fn kinds(&self, word: &Name<'a>) -> Result<Kinds> {
        kinds_named(word.text)
            .ok_or_else(|| self.error(&word.span, format!("expected `r`, `w` or `rw`, found `{}`", word.text)))
    }
}

fn kinds_named(word: &str) -> Option<Kinds> {
    [Kinds::Reads, Kinds::Writes, Kinds::Both].into_iter().find(|kinds| kinds.name().eq_ignore_ascii_case(word))
}
