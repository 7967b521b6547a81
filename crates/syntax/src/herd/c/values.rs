//! Lowers an expression: its accesses become instructions, from left to right, and the rest its value.

use fencepost_core::program::{BinaryOp, Expr, MemoryOrder, Op, Ordering, Reg, UnaryOp, Value};

use super::expression::{Form, Node};
use super::function::{Binding, Function};
use super::types::CType;
use crate::herd::Result;
use crate::herd::scanner::shortened;
use crate::herd::types::Type;
use crate::native::operators::gives_truth;

const PLAIN: Ordering = Ordering::of(MemoryOrder::NonAtomic);

/// A value, which is within its type's range.
#[derive(Clone)]
pub(super) struct Typed {
    pub expr: Expr,
    pub kind: CType,
}

impl Typed {
    pub fn int(expr: Expr) -> Typed {
        Typed { expr, kind: CType::INT }
    }

    pub fn converted(self, kind: CType) -> Expr {
        if self.kind == kind { self.expr } else { kind.wrap(self.expr) }
    }
}

/// What can be assigned to.
#[derive(Clone)]
pub(super) enum Place {
    Variable(Reg, CType),
    /// What this pointer points to.
    Memory(Typed),
}

impl Place {
    pub fn kind(&self) -> CType {
        match self {
            Place::Variable(_, kind) => *kind,
            Place::Memory(pointer) => pointer.kind.pointee(),
        }
    }
}

impl<'a> Function<'_, 'a> {
    /// Lowers an expression whose value is not wanted.
    pub fn effect(&mut self, node: &Node<'a>) -> Result<()> {
        match &node.bare().form {
            Form::Call(name, arguments) => self.call(node.bare(), name, arguments).map(drop),
            Form::Cast(_, operand) => self.effect(operand),
            Form::Assign { op, sides, .. } => self.assign(*op, sides, false, false).map(drop),
            _ => self.value(node).map(drop),
        }
    }

    pub fn value(&mut self, node: &Node<'a>) -> Result<Typed> {
        Ok(match &node.form {
            &Form::Number(number, kind) => Typed { expr: Expr::int(number), kind },
            Form::Name(name) => self.named(node, name)?,
            Form::Brackets(inner) => self.value(inner)?,
            Form::Cast(kind, operand) => Typed { expr: self.value(operand)?.converted(*kind), kind: *kind },
            Form::Unary(op, operand) => unary(*op, self.value(operand)?),
            Form::Binary(op @ (BinaryOp::And | BinaryOp::Or), operands) => {
                let left = self.held(&operands[0])?;
                let right = self.only_if(left.expr.clone(), *op == BinaryOp::And, &operands[1])?;
                Typed::int(Expr::binary(*op, left.expr, right.expr))
            }
            Form::Binary(op, operands) => {
                let [left, right] = self.operands(node, [&operands[0], &operands[1]])?;
                self.arithmetic(node, *op, left, right)?
            }
            Form::Select(parts) => {
                let test = self.held(&parts[0])?.expr;
                let yes = self.only_if(test.clone(), true, &parts[1])?;
                let no = self.only_if(test.clone(), false, &parts[2])?;
                let kind = yes.kind.common(no.kind);
                Typed { expr: Expr::select(test, yes.converted(kind), no.converted(kind)), kind }
            }
            Form::Dereference(_) | Form::Index(_) => {
                let place = self.place(node)?;
                self.note_plain(node, &place, None, true);
                self.read(&place)?
            }
            Form::AddressOf(operand) => match self.place(operand)? {
                Place::Memory(pointer) => pointer,
                Place::Variable(..) => {
                    let message = "a variable has no address, except as what a compare-exchange expects";
                    return Err(self.error(&node.span, message));
                }
            },
            Form::Call(name, arguments) => self
                .call(node, name, arguments)?
                .ok_or_else(|| self.error(&node.span, format!("`{name}` gives no value")))?,
            Form::Assign { op, sides, gives_old } => self.assign(*op, sides, *gives_old, true)?,
        })
    }

    fn named(&self, node: &Node, name: &str) -> Result<Typed> {
        let short = shortened(name);
        Ok(match (self.names.get(name), name) {
            (Some(&Binding::Variable(register, kind)), _) => Typed { expr: Expr::Register(register), kind },
            (Some(&Binding::Parameter(object, kind)), _) => {
                Typed { expr: Expr::Constant(Value::Address { object, offset: 0 }), kind }
            }
            (Some(Binding::Mutex(_)), _) => {
                return Err(self.error(&node.span, "a mutex can only be locked and unlocked"));
            }
            (None, "true") => Typed::int(Expr::int(1)),
            (None, "false" | "NULL" | "nullptr") => Typed::int(Expr::int(0)),
            (None, _) if self.file.symbols.named(name).is_some() => {
                let error = self.error(&node.span, format!("`{short}` is not a parameter of P{}", self.id));
                return Err(error.suggesting(format!("add `atomic_int* {short}` or `int* {short}` to its parameters")));
            }
            (None, _) => {
                let error =
                    self.error(&node.span, format!("`{short}` is neither a parameter nor a variable of P{}", self.id));
                return Err(error.suggesting_nearest(name, self.names.keys().copied()));
            }
        })
    }

    /// A value that stays as it is, and is short enough to repeat, whatever is lowered next.
    fn held(&mut self, node: &Node<'a>) -> Result<Typed> {
        let Typed { expr, kind } = self.value(node)?;
        let to = self.temporary()?;
        self.emit(Op::Assign { to, value: expr })?;
        Ok(Typed { expr: Expr::Register(to), kind })
    }

    /// Lowers an operand whose accesses happen only if a test comes out as `wanted`.
    fn only_if(&mut self, test: Expr, wanted: bool, node: &Node<'a>) -> Result<Typed> {
        let to = self.temporary()?;
        let start = self.emit(Op::Assign { to, value: Expr::int(0) })?;
        let skip = self.unless(if wanted { test } else { Expr::unary(UnaryOp::Not, test) })?;
        let value = self.value(node)?;
        if usize::from(self.here()) == skip + 1 {
            self.code.thread.code.truncate(start);
            return Ok(value);
        }
        self.emit(Op::Assign { to, value: value.expr })?;
        self.land([skip]);
        Ok(Typed { expr: Expr::Register(to), kind: value.kind })
    }

    /// Lowers operands that C may evaluate in any order.
    pub fn operands<const N: usize>(&mut self, whole: &Node, nodes: [&Node<'a>; N]) -> Result<[Typed; N]> {
        let mut values = [const { Typed { expr: Expr::Register(0), kind: CType::INT } }; N];
        let mut accessing = 0;
        for (value, node) in values.iter_mut().zip(nodes) {
            let start = usize::from(self.here());
            *value = self.value(node)?;
            accessing += usize::from(
                self.code.thread.code[start..].iter().any(|instruction| instruction.op.address().is_some()),
            );
        }
        if accessing > 1 {
            let message = "C leaves the order of these accesses open, and only left to right is tried";
            self.warn(&whole.span, message, "give each a statement of its own");
        }
        Ok(values)
    }

    pub fn arithmetic(&mut self, node: &Node, op: BinaryOp, left: Typed, right: Typed) -> Result<Typed> {
        use BinaryOp::*;
        let is_shift = matches!(op, ShiftLeft | ShiftRight);
        let kind = left.kind.common(if is_shift { CType::INT } else { right.kind });
        let has_array = self.file.symbols.locations.iter().any(|location| location.length.is_some());
        if kind.pointers > 0 && matches!(op, Add | Subtract) && has_array {
            self.warn(&node.span, "as in herd7, this counts bytes and not elements", "for an element, write `a[i]`");
        }
        let is_wide_unsigned = kind == CType::of(Type::unsigned(64));
        let left = left.converted(kind);
        let right = if is_shift { right.expr } else { right.converted(kind) };
        let not = |expr| Expr::unary(UnaryOp::Not, expr);
        let expr = match op {
            _ if !is_wide_unsigned => Expr::binary(op, left, right),
            Less => Expr::binary(LessUnsigned, left, right),
            Greater => Expr::binary(LessUnsigned, right, left),
            LessOrEqual => not(Expr::binary(LessUnsigned, right, left)),
            GreaterOrEqual => not(Expr::binary(LessUnsigned, left, right)),
            ShiftRight => Expr::binary(ShiftRightUnsigned, left, right),
            Divide | Remainder => return Err(self.error(&node.span, "unsigned 64-bit division is not supported")),
            _ => Expr::binary(op, left, right),
        };
        Ok(match op {
            _ if gives_truth(op) => Typed::int(expr),
            Add | Subtract | Multiply | Divide | ShiftLeft => Typed { expr: kind.wrap(expr), kind },
            _ => Typed { expr, kind },
        })
    }

    pub fn place(&mut self, node: &Node<'a>) -> Result<Place> {
        match &node.bare().form {
            Form::Dereference(pointer) => self.value(pointer).map(Place::Memory),
            Form::Index(parts) => {
                let [array, index] = self.operands(node, [&parts[0], &parts[1]])?;
                let element = match array.expr {
                    Expr::Constant(Value::Address { object, .. }) => {
                        self.file.symbols.locations[usize::from(object)].shown_as()
                    }
                    _ => array.kind.pointee().held_as(),
                };
                let offset = Expr::binary(BinaryOp::Multiply, index.expr, Expr::int((element.bits / 8).into()));
                Ok(Place::Memory(Typed { expr: Expr::binary(BinaryOp::Add, array.expr, offset), kind: array.kind }))
            }
            &Form::Name(name) => match self.names.get(name) {
                Some(&Binding::Variable(register, kind)) => Ok(Place::Variable(register, kind)),
                Some(_) => {
                    let name = shortened(name);
                    let error = self.error(&node.span, format!("`{name}` already points to the location"));
                    Err(error.suggesting(format!("write `*{name}` for the location, and `{name}` for its address")))
                }
                None => self.named(node, name).and(Err(self.error(&node.span, "this cannot be assigned to"))),
            },
            _ => Err(self.error(&node.span, "this is neither a variable nor a location")),
        }
    }

    /// Reads a place, with no ordering.
    pub fn read(&mut self, place: &Place) -> Result<Typed> {
        match place {
            &Place::Variable(register, kind) => Ok(Typed { expr: Expr::Register(register), kind }),
            Place::Memory(pointer) => self.load(pointer.clone(), PLAIN),
        }
    }

    pub fn load(&mut self, pointer: Typed, ordering: Ordering) -> Result<Typed> {
        let to = self.temporary()?;
        self.emit(Op::Load { to, address: pointer.expr, ordering, exclusive: false })?;
        Ok(Typed { expr: Expr::Register(to), kind: pointer.kind.pointee() })
    }

    /// Writes a place, with no ordering.
    pub fn write(&mut self, place: Place, value: Expr) -> Result<()> {
        match place {
            Place::Variable(register, _) => self.set(register, value),
            Place::Memory(pointer) => self.emit(Op::Store { address: pointer.expr, value, ordering: PLAIN }).map(drop),
        }
    }

    /// Sets a variable. The temporary of a load that has just been laid down gives way to it.
    pub fn set(&mut self, register: Reg, value: Expr) -> Result<()> {
        let thread = &mut self.code.thread;
        match thread.code.last_mut().map(|instruction| &mut instruction.op) {
            Some(Op::Load { to, .. })
                if value == Expr::Register(*to) && thread.registers[usize::from(*to)].name.is_none() =>
            {
                *to = register;
                Ok(())
            }
            _ => self.emit(Op::Assign { to: register, value }).map(drop),
        }
    }

    fn assign(
        &mut self,
        op: Option<BinaryOp>,
        [target, source]: &[Node<'a>; 2],
        gives_old: bool,
        is_used: bool,
    ) -> Result<Typed> {
        // herd7 needs no declaration of a variable.
        if let (None, &Form::Name(name)) = (op, &target.bare().form)
            && !self.names.contains_key(name)
            && self.file.symbols.named(name).is_none()
        {
            self.declare(name, CType::INT, target.span.clone())?;
        }
        let place = self.place(target)?;
        let kind = place.kind();
        let mut value = self.value(source)?;
        self.note_plain(target, &place, Some(source), op.is_none() && !is_used);
        let mut result = None;
        if let Some(op) = op {
            let old = self.read(&place)?;
            result = gives_old.then(|| old.expr.clone());
            value = self.arithmetic(target, op, old, value)?;
        }
        let mut value = value.converted(kind);
        if is_used {
            // The write may change what either value is made of.
            let to = self.temporary()?;
            self.emit(Op::Assign { to, value: result.clone().unwrap_or(value.clone()) })?;
            value = if result.is_some() { value } else { Expr::Register(to) };
            result = Some(Expr::Register(to));
        }
        self.write(place, value)?;
        Ok(Typed { expr: result.unwrap_or(Expr::int(0)), kind })
    }
}

fn unary(op: UnaryOp, operand: Typed) -> Typed {
    let kind = operand.kind.common(CType::INT);
    match (op, operand.expr) {
        (UnaryOp::Not, expr) => Typed::int(Expr::unary(op, expr)),
        (UnaryOp::Negate, Expr::Constant(Value::Int(number))) => {
            Typed { expr: kind.wrap(Expr::int(number.wrapping_neg())), kind }
        }
        (_, expr) => Typed { expr: kind.wrap(Expr::unary(op, expr)), kind },
    }
}
