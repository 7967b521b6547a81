//! Expressions and assignments. Each mention of a location is one load, left to right, and what is
//! left is one expression over registers, never simplified.

use fencepost_core::program::{BinaryOp, Expr, Op, Ordering, Reg, UnaryOp, Update, Value};

use super::code::{Code, Hole};
use super::mentions::Access;
use super::{Result, usage};
use crate::native::ast::{Function, Node, NodeKind};

impl<'a> Code<'a, '_> {
    /// `target = value`, or `target op= value`.
    pub(super) fn assign(
        &mut self,
        target: &Node<'a>,
        op: Option<BinaryOp>,
        value: &Node<'a>,
        access: Access,
    ) -> Result<()> {
        if let Some(name) = self.register_name(target) {
            let to = self.mention_register(name, &target.span)?;
            let Some(op) = op else { return self.set(to, value) };
            let value = Expr::binary(op, Expr::Register(to), self.value(value)?);
            return self.emit(Op::Assign { to, value }).map(drop);
        }
        let access = if self.is_access(value) { Access::Copy } else { access };
        let address = self.address(target)?;
        let value = match op {
            None => self.value(value)?,
            Some(op) => Expr::binary(
                op,
                Expr::Register(self.load(target, address.clone(), Ordering::PLAIN, None)?),
                self.value(value)?,
            ),
        };
        self.record(target, &address, access);
        self.emit(Op::Store { address, value, ordering: Ordering::PLAIN }).map(drop)
    }

    /// Gives a register a value. A load or an atomic goes straight into it.
    pub(super) fn set(&mut self, to: Reg, value: &Node<'a>) -> Result<()> {
        if self.is_access(value) {
            return self.access(value, Some(to)).map(drop);
        }
        let value = self.value(value)?;
        self.emit(Op::Assign { to, value }).map(drop)
    }

    /// Notes an access for the warnings, if its object is known.
    fn record(&mut self, place: &Node<'a>, address: &Expr, access: Access) {
        if let Some(object) = usage::base(address) {
            self.memory.mentions[usize::from(object)].record(self.id, access, &place.span);
        }
    }

    /// A call that is a statement.
    pub(super) fn call(&mut self, call: &Node<'a>) -> Result<()> {
        let NodeKind::Call(Function::Store, ordering) = call.kind else {
            return self.access(call, None).map(drop);
        };
        let address = self.argument_address(&call.operands[0])?;
        self.record(&call.operands[0], &address, Access::Synchronising);
        let value = self.value(&call.operands[1])?;
        self.emit(Op::Store { address, value, ordering }).map(drop)
    }

    /// Lays down an expression's accesses, and gives the rest.
    pub(super) fn value(&mut self, node: &Node<'a>) -> Result<Expr> {
        let operands = &node.operands[..];
        match node.kind {
            NodeKind::Number(number) => Ok(Expr::int(number)),
            NodeKind::Name(name) if self.is_register(name) => self.read_register(name, &node.span).map(Expr::Register),
            NodeKind::AddressOf => self.address_of(&operands[0]),
            NodeKind::Unary(op) => self.value(&operands[0]).map(|operand| Expr::unary(op, operand)),
            NodeKind::Binary(op) if self.may_skip_access(node) => {
                self.value(&operands[0]).and_then(|left| self.short_circuit(op, left, &operands[1]))
            }
            NodeKind::Binary(op) => {
                self.value(&operands[0]).and_then(|left| Ok(Expr::binary(op, left, self.value(&operands[1])?)))
            }
            NodeKind::Select => self.select(node),
            _ => self.access(node, None).map(Expr::Register),
        }
    }

    /// Lays down branches that are taken when the test comes out as `when`, and adds them to `holes`.
    pub(super) fn branch(&mut self, test: &Node<'a>, when: bool, holes: &mut Vec<Hole>) -> Result<()> {
        match test.kind {
            NodeKind::Unary(UnaryOp::Not) if self.may_skip_access(&test.operands[0]) => {
                self.branch(&test.operands[0], !when, holes)
            }
            NodeKind::Binary(op) if self.may_skip_access(test) => {
                // The left side settles an `||` when it is true, and an `&&` when it is false.
                let decisive = op == BinaryOp::Or;
                let mut past = Vec::new();
                self.branch(&test.operands[0], decisive, if decisive == when { holes } else { &mut past })?;
                self.branch(&test.operands[1], when, holes)?;
                self.land(past);
                Ok(())
            }
            _ => self.value(test).and_then(|test| self.branch_on(test, when)).map(|hole| holes.push(hole)),
        }
    }

    fn branch_on(&mut self, test: Expr, when: bool) -> Result<Hole> {
        self.emit(Op::Branch { test: if when { test } else { Expr::unary(UnaryOp::Not, test) }, target: 0 })
    }

    /// The result mentions both sides, so that it depends on each that was worked out.
    fn short_circuit(&mut self, op: BinaryOp, left: Expr, right: &Node<'a>) -> Result<Expr> {
        let to = self.temporary()?;
        self.emit(Op::Assign { to, value: Expr::binary(BinaryOp::NotEqual, left, Expr::int(0)) })?;
        let skip = self.branch_on(Expr::Register(to), op == BinaryOp::Or)?;
        let right = self.value(right)?;
        self.emit(Op::Assign { to, value: Expr::binary(op, Expr::Register(to), right) })?;
        self.land([skip]);
        Ok(Expr::Register(to))
    }

    fn select(&mut self, node: &Node<'a>) -> Result<Expr> {
        let test = self.value(&node.operands[0])?;
        let [yes, no] = [1, 2].map(|side| &node.operands[side]);
        if !self.may_skip_access(node) {
            return Ok(Expr::select(test, self.value(yes)?, self.value(no)?));
        }
        let to = self.temporary()?;
        let otherwise = self.branch_on(test.clone(), false)?;
        let value = Expr::select(test.clone(), self.value(yes)?, Expr::int(0));
        self.emit(Op::Assign { to, value })?;
        let done = self.emit(Op::Jump(0))?;
        self.land([otherwise]);
        let value = Expr::select(test, Expr::int(0), self.value(no)?);
        self.emit(Op::Assign { to, value })?;
        self.land([done]);
        Ok(Expr::Register(to))
    }

    /// Lays down a load or an atomic, into `wanted` or a temporary, and gives that register.
    fn access(&mut self, node: &Node<'a>, wanted: Option<Reg>) -> Result<Reg> {
        let NodeKind::Call(function, ordering) = node.kind else {
            let address = self.address(node)?;
            return self.load(node, address, Ordering::PLAIN, wanted);
        };
        let place = &node.operands[0];
        let address = self.argument_address(place)?;
        self.record(place, &address, Access::Synchronising);
        match function {
            Function::Load => self.load(place, address, ordering, wanted),
            Function::Barred => {
                self.emit(Op::FULL_FENCE).and_then(|_| self.load(place, address, Ordering::PLAIN, wanted))
            }
            Function::Store => {
                Err(self.memory.error(&node.span, "a store has no value").suggesting("make it a statement of its own"))
            }
            Function::Swap | Function::FetchAdd | Function::Cas => {
                self.atomic(function, ordering, address, &node.operands[1..], wanted)
            }
        }
    }

    fn load(&mut self, place: &Node<'a>, address: Expr, ordering: Ordering, wanted: Option<Reg>) -> Result<Reg> {
        if let Some(object) = usage::base(&address) {
            self.memory.mentions[usize::from(object)].first_read.get_or_insert_with(|| place.span.clone());
        }
        self.record(place, &address, Access::Read);
        let to = wanted.map_or_else(|| self.temporary(), Ok)?;
        self.emit(Op::Load { to, address, ordering, exclusive: false })?;
        Ok(to)
    }

    fn atomic(
        &mut self,
        function: Function,
        ordering: Ordering,
        address: Expr,
        arguments: &[Node<'a>],
        wanted: Option<Reg>,
    ) -> Result<Reg> {
        let first = self.value(&arguments[0])?;
        let second = arguments.get(1).map(|argument| self.value(argument)).transpose()?;
        // The update sees the old value in `to`, which must hide no operand.
        let mut hidden = false;
        [&address, &first]
            .into_iter()
            .chain(&second)
            .for_each(|operand| operand.each_register(&mut |register| hidden |= Some(register) == wanted));
        let to = wanted.filter(|_| !hidden).map_or_else(|| self.temporary(), Ok)?;
        let update = match (function, second) {
            (_, Some(value)) => {
                Update { only_if: Some(Expr::binary(BinaryOp::Equal, Expr::Register(to), first)), value }
            }
            (Function::FetchAdd, _) => {
                Update { only_if: None, value: Expr::binary(BinaryOp::Add, Expr::Register(to), first) }
            }
            _ => Update { only_if: None, value: first },
        };
        self.emit(Op::Atomic { to, address, update, ordering })?;
        if let Some(wanted) = wanted.filter(|_| hidden) {
            self.emit(Op::Assign { to: wanted, value: Expr::Register(to) })?;
        }
        Ok(wanted.unwrap_or(to))
    }

    /// `swap(&x, 1)`, as C has it, is `swap(x, 1)`.
    fn argument_address(&mut self, node: &Node<'a>) -> Result<Expr> {
        if node.kind == NodeKind::AddressOf { self.value(node) } else { self.address(node) }
    }

    fn address_of(&mut self, node: &Node<'a>) -> Result<Expr> {
        match node.kind {
            NodeKind::Name(name) if !self.is_register(name) => {
                let object = self.memory.object(name, &node.span)?;
                self.memory.mentions[usize::from(object)].is_pointed_to = true;
                Ok(cell(object, 0))
            }
            _ => self.address(node),
        }
    }

    /// The address of `x`, `*e` or `a[e]`.
    fn address(&mut self, node: &Node<'a>) -> Result<Expr> {
        match node.kind {
            NodeKind::Name(name) if self.is_register(name) => {
                let error =
                    self.memory.error(&node.span, format!("`{name}` is a register, and a location is needed here"));
                Err(error.suggesting(format!("what it points to is `*{name}`")))
            }
            NodeKind::Name(name) => Ok(cell(self.memory.scalar(name, &node.span)?, 0)),
            NodeKind::Dereference => self.value(&node.operands[0]),
            NodeKind::Index => self.element(&node.operands[0], &node.operands[1]),
            _ => Err(self.memory.error(&node.span, "expected a location, such as `x`, `a[1]` or `*r1`")),
        }
    }

    /// A location's name stands for its address here; anything else is a pointer.
    fn element(&mut self, array: &Node<'a>, index: &Node<'a>) -> Result<Expr> {
        let start = match array.kind {
            NodeKind::Name(name) if !self.is_register(name) => {
                let object = self.memory.object(name, &array.span)?;
                if !self.memory.objects[usize::from(object)].is_array {
                    self.memory.mentions[usize::from(object)].indexed.get_or_insert_with(|| array.span.clone());
                }
                if let NodeKind::Number(offset) = index.kind {
                    return Ok(cell(object, offset));
                }
                cell(object, 0)
            }
            _ => self.value(array)?,
        };
        Ok(Expr::binary(BinaryOp::Add, start, self.value(index)?))
    }

    fn register_name(&self, node: &Node<'a>) -> Option<&'a str> {
        match node.kind {
            NodeKind::Name(name) if self.is_register(name) => Some(name),
            _ => None,
        }
    }

    fn is_access(&self, node: &Node<'a>) -> bool {
        matches!(node.kind, NodeKind::Name(_) | NodeKind::Dereference | NodeKind::Index | NodeKind::Call(..))
            && self.register_name(node).is_none()
    }

    fn has_access(&self, node: &Node<'a>) -> bool {
        let inner = match (node.kind, &node.operands[..]) {
            (NodeKind::AddressOf, [Node { kind: NodeKind::Index, operands, .. }])
                if matches!(operands[0].kind, NodeKind::Name(_)) =>
            {
                &operands[1..]
            }
            (NodeKind::AddressOf, [place]) => &place.operands[..],
            (_, operands) => operands,
        };
        self.is_access(node) || inner.iter().any(|operand| self.has_access(operand))
    }

    /// Whether this is an `&&`, `||` or `?:` with an access on a side that may be skipped.
    fn may_skip_access(&self, node: &Node<'a>) -> bool {
        matches!(node.kind, NodeKind::Binary(BinaryOp::And | BinaryOp::Or) | NodeKind::Select)
            && node.operands[1..].iter().any(|side| self.has_access(side))
    }
}

fn cell(object: u16, offset: i64) -> Expr {
    Expr::Constant(Value::Address { object, offset })
}
