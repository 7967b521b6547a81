//! The calls of `<stdatomic.h>`, mutexes and `assert`.

use std::ops::Range;

use fencepost_core::program::{BinaryOp, Expr, MemoryOrder, Op, Ordering, UnaryOp, Update};

use super::expression::{Form, Node};
use super::function::{Binding, Function};
use super::sites::Role;
use super::values::{Place, Typed};
use crate::Diagnostic;
use crate::herd::Result;
use crate::herd::scanner::{Scanner, shortened};

#[derive(Clone, Copy)]
enum Call {
    Load,
    Store,
    Exchange,
    Fetch(BinaryOp),
    CompareExchange {
        is_weak: bool,
    },
    TestAndSet,
    Clear,
    Init,
    Fence,
    /// A fence that only a signal handler in the same thread could notice.
    SignalFence,
    Lock,
    Unlock,
    Assert,
}

/// Each call, and how many arguments it has before any ordering.
const CALLS: [(&str, Call, usize); 24] = [
    ("atomic_load", Call::Load, 1),
    ("atomic_store", Call::Store, 2),
    ("atomic_exchange", Call::Exchange, 2),
    ("atomic_fetch_add", Call::Fetch(BinaryOp::Add), 2),
    ("atomic_fetch_sub", Call::Fetch(BinaryOp::Subtract), 2),
    ("atomic_fetch_and", Call::Fetch(BinaryOp::BitAnd), 2),
    ("atomic_fetch_or", Call::Fetch(BinaryOp::BitOr), 2),
    ("atomic_fetch_xor", Call::Fetch(BinaryOp::BitXor), 2),
    ("atomic_compare_exchange_strong", Call::CompareExchange { is_weak: false }, 3),
    ("atomic_compare_exchange_weak", Call::CompareExchange { is_weak: true }, 3),
    ("SCAS", Call::CompareExchange { is_weak: false }, 3),
    ("WCAS", Call::CompareExchange { is_weak: true }, 3),
    ("atomic_flag_test_and_set", Call::TestAndSet, 1),
    ("atomic_flag_clear", Call::Clear, 1),
    ("atomic_init", Call::Init, 2),
    ("atomic_thread_fence", Call::Fence, 0),
    ("atomic_signal_fence", Call::SignalFence, 0),
    ("mtx_lock", Call::Lock, 1),
    ("mtx_unlock", Call::Unlock, 1),
    ("lock", Call::Lock, 1),
    ("unlock", Call::Unlock, 1),
    ("pthread_mutex_lock", Call::Lock, 1),
    ("pthread_mutex_unlock", Call::Unlock, 1),
    ("assert", Call::Assert, 1),
];

/// How the names of the Linux kernel's calls start, and of herd7's own that stand behind them.
const KERNEL_STEMS: &str = "READ_ONCE WRITE_ONCE ACCESS_ONCE smp_ rcu_ srcu_ synchronize_ spin_ xchg cmpxchg barrier \
    lockless_ atomic_read atomic_set atomic_add atomic_sub atomic_inc atomic_dec atomic_and atomic_or atomic_xor \
    atomic_xchg atomic_cmpxchg atomic_fetch_inc atomic_fetch_dec __load __store __fence __xchg __cmpxchg __lock __unlock";

pub(super) fn is_kernels(name: &str) -> bool {
    let is_ordered_fetch =
        name.starts_with("atomic_fetch_") && ["_relaxed", "_acquire", "_release"].iter().any(|end| name.ends_with(end));
    is_ordered_fetch || KERNEL_STEMS.split(' ').any(|stem| name.starts_with(stem))
}

pub(super) fn kernel_refusal(scanner: &Scanner, span: Range<usize>) -> Diagnostic {
    let name = shortened(&scanner.source[span.clone()]);
    let message = format!("`{name}` is the Linux kernel's, whose memory model is not supported");
    scanner.error(span, message).suggesting("use the calls of <stdatomic.h>, such as `atomic_load_explicit`")
}

impl Call {
    /// What each of its orderings belongs to.
    fn roles(self) -> &'static [Role] {
        match self {
            Call::Load => &[Role::Load],
            Call::Store | Call::Clear => &[Role::Store],
            Call::Exchange | Call::Fetch(_) | Call::TestAndSet => &[Role::Update],
            Call::CompareExchange { .. } => &[Role::Update, Role::Failure],
            Call::Fence | Call::SignalFence => &[Role::Fence],
            Call::Init | Call::Lock | Call::Unlock | Call::Assert => &[],
        }
    }
}

impl<'a> Function<'_, 'a> {
    /// Lowers a call, and gives its value if it has one.
    pub fn call(&mut self, node: &Node<'a>, name: &str, arguments: &[Node<'a>]) -> Result<Option<Typed>> {
        let stem = name.strip_suffix("_explicit");
        let has_explicit_form = |call: Call, operands| operands > 0 && !call.roles().is_empty();
        let found = CALLS.iter().find(|&&(known, call, operands)| {
            known == stem.unwrap_or(name) && (stem.is_none() || has_explicit_form(call, operands))
        });
        let Some(&(_, call, count)) = found else {
            let error = self.error(
                &(node.span.start..node.span.start + name.len()),
                format!("the function `{}` is not supported", shortened(name)),
            );
            let explicit: Vec<String> = CALLS
                .iter()
                .filter(|&&(_, call, operands)| has_explicit_form(call, operands))
                .map(|(known, ..)| format!("{known}_explicit"))
                .collect();
            return Err(error.suggesting_nearest(
                name,
                CALLS.iter().map(|&(known, ..)| known).chain(explicit.iter().map(String::as_str)),
            ));
        };
        let roles = if stem.is_some() || count == 0 { call.roles() } else { &[] };
        if arguments.len() != count + roles.len() {
            let wanted = count + roles.len();
            let error = self
                .error(&node.span, format!("`{name}` takes {wanted} argument{}", if wanted == 1 { "" } else { "s" }));
            let lacks_explicit = arguments.len() == count + call.roles().len();
            return Err(if lacks_explicit {
                error.suggesting(format!("did you mean `{name}_explicit`?"))
            } else {
                error
            });
        }
        let (operands, written) = arguments.split_at(count);
        let mut orders = [MemoryOrder::SeqCst; 2];
        for ((order, &role), argument) in orders.iter_mut().zip(roles).zip(written) {
            *order = self.order(argument, role)?;
            if !matches!(call, Call::SignalFence) {
                self.note_ordering(argument.bare(), role, *order, operands.first());
            }
        }
        self.perform(node, call, operands, orders)
    }

    fn order(&mut self, argument: &Node, role: Role) -> Result<MemoryOrder> {
        let word = if let Form::Name(word) = argument.bare().form { word } else { "" };
        let name = word.strip_prefix("memory_order_").unwrap_or_default();
        if name == "consume" {
            self.warn(
                &argument.span,
                "`consume` is taken as `acquire`, as every compiler takes it",
                "write `memory_order_acquire`",
            );
        }
        let name = if name == "consume" { "acquire" } else { name };
        let Some(order) = MemoryOrder::ATOMIC.into_iter().find(|order| order.name() == name) else {
            let known = MemoryOrder::ATOMIC.map(|order| format!("memory_order_{}", order.name()));
            let error = self.error(&argument.span, "expected an ordering, such as `memory_order_acquire`");
            return Err(error.suggesting_nearest(word, known.iter().map(String::as_str)));
        };
        let (access, choices) = match role {
            _ if order == MemoryOrder::SeqCst => return Ok(order),
            Role::Load if order.releases() => ("a load", "acquire"),
            Role::Failure if order.releases() => ("a compare-exchange that fails", "acquire"),
            Role::Store if order.acquires() => ("a store", "release"),
            _ => return Ok(order),
        };
        let error = self.error(&argument.span, format!("{access} cannot be `{word}`"));
        Err(error.suggesting(format!("it can be `relaxed`, `{choices}` or `seq_cst`")))
    }

    fn perform(
        &mut self,
        node: &Node<'a>,
        call: Call,
        operands: &[Node<'a>],
        orders: [MemoryOrder; 2],
    ) -> Result<Option<Typed>> {
        let ordering = Ordering::of(if matches!(call, Call::Init) { MemoryOrder::NonAtomic } else { orders[0] });
        let op = match call {
            Call::SignalFence => return Ok(None),
            Call::Fence => Op::ThreadFence(orders[0]),
            Call::Assert => Op::Assert(self.value(&operands[0])?.expr),
            Call::Lock | Call::Unlock => {
                let binding = if let Form::Name(name) = operands[0].bare().form { self.names.get(name) } else { None };
                let Some(&Binding::Mutex(lock)) = binding else {
                    return Err(self.error(&operands[0].span, "expected a parameter of the type `mtx_t*`"));
                };
                if matches!(call, Call::Lock) { Op::Acquire(lock) } else { Op::Release(lock) }
            }
            Call::Load => {
                let pointer = self.value(&operands[0])?;
                return self.load(pointer, ordering).map(Some);
            }
            Call::Store | Call::Init | Call::Clear => {
                let [pointer, value] = self.pointer_and_operand(node, operands, 0)?;
                Op::Store { value: value.converted(pointer.kind.pointee()), address: pointer.expr, ordering }
            }
            Call::Exchange | Call::Fetch(_) | Call::TestAndSet => {
                let [pointer, mut value] = self.pointer_and_operand(node, operands, 1)?;
                let to = self.temporary()?;
                let old = Typed { expr: Expr::Register(to), kind: pointer.kind.pointee() };
                if let Call::Fetch(op) = call {
                    value = self.arithmetic(node, op, old.clone(), value)?;
                }
                let update = Update { only_if: None, value: value.converted(old.kind) };
                self.emit(Op::Atomic { to, address: pointer.expr, update, ordering })?;
                return Ok(Some(old));
            }
            Call::CompareExchange { is_weak } => {
                return self.compare_exchange(node, operands, orders, is_weak).map(Some);
            }
        };
        self.emit(op).map(|_| None)
    }

    /// A call's first two arguments. A flag's calls have no second, and write `implied`.
    fn pointer_and_operand(&mut self, node: &Node<'a>, operands: &[Node<'a>], implied: i64) -> Result<[Typed; 2]> {
        match operands {
            [pointer, value] => self.operands(node, [pointer, value]),
            _ => Ok([self.value(&operands[0])?, Typed::int(Expr::int(implied))]),
        }
    }

    /// Reads what is expected, tries the exchange, and on failure writes back what it found.
    fn compare_exchange(
        &mut self,
        node: &Node<'a>,
        operands: &[Node<'a>],
        orders: [MemoryOrder; 2],
        is_weak: bool,
    ) -> Result<Typed> {
        let [pointer, desired] = self.operands(node, [&operands[0], &operands[2]])?;
        let slot = match &operands[1].bare().form {
            Form::AddressOf(place) => self.place(place)?,
            _ => Place::Memory(self.value(&operands[1])?),
        };
        let to = self.temporary()?;
        let old = Typed { expr: Expr::Register(to), kind: pointer.kind.pointee() };
        let expected = self.read(&slot)?.converted(old.kind);
        let mut test = Expr::binary(BinaryOp::Equal, old.expr.clone(), expected);
        let mut ordering = Ordering::of(orders[0]);
        ordering.on_failure = Some(orders[1]);
        if is_weak {
            let spurious = self.temporary()?;
            self.emit(Op::Assign { to: spurious, value: Expr::int(0) })?;
            test = Expr::binary(BinaryOp::And, test, Expr::unary(UnaryOp::Not, Expr::Register(spurious)));
            ordering.spurious = Some(spurious);
        }
        let update = Update { only_if: Some(test.clone()), value: desired.converted(old.kind) };
        self.emit(Op::Atomic { to, address: pointer.expr, update, ordering })?;
        let success = self.temporary()?;
        self.emit(Op::Assign { to: success, value: test })?;
        let skip = self.emit(Op::Branch { test: Expr::Register(success), target: 0 })?;
        let found = old.converted(slot.kind());
        self.write(slot, found)?;
        self.land([skip]);
        Ok(Typed::int(Expr::Register(success)))
    }
}
