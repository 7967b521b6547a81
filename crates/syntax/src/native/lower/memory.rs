//! What the threads share: locations, their first values, and locks.

use std::collections::BTreeMap;

use fencepost_core::program::{Expr, Loc, LockId, Object, Program, Reg, ThreadId, Value};

use super::Result;
use super::mentions::{Mentions, UnsetRegister};
use crate::native::ast::{Init, Name, Node, NodeKind, Span};
use crate::native::is_numbered_register;
use crate::warnings::Warnings;
use crate::{Diagnostic, limits};

/// The register that a `print` sets.
pub(super) struct Printed {
    pub(super) register: (ThreadId, Reg),
    pub(super) span: Span,
    pub(super) runs: Runs,
}

/// How often a statement runs, as far as the blocks round it show.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Runs {
    Once,
    Perhaps,
    Repeatedly,
}

#[derive(Default)]
pub(super) struct Memory<'a> {
    pub(super) source: &'a str,
    pub(super) objects: Vec<Object>,
    pub(super) mentions: Vec<Mentions>,
    pub(super) cells: Vec<Value>,
    by_name: BTreeMap<&'a str, u16>,
    plain_objects: Vec<u16>,
    /// Each by its first mention.
    pub(super) locks: Vec<Name<'a>>,
    pub(super) printed: Vec<Printed>,
    pub(super) unset_registers: Vec<UnsetRegister>,
    warnings: Warnings,
}

impl<'a> Memory<'a> {
    pub(super) fn new(source: &'a str, warnings: Warnings) -> Memory<'a> {
        Memory { source, warnings, ..Memory::default() }
    }

    pub(super) fn error(&self, span: &Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self.source, span.clone(), message)
    }

    pub(super) fn warn(&mut self, warning: impl FnOnce(&Self) -> Diagnostic) {
        let mut warnings = std::mem::take(&mut self.warnings);
        warnings.add(|| warning(self));
        self.warnings = warnings;
    }

    pub(super) fn find(&self, name: &str) -> Option<u16> {
        self.by_name.get(name).copied()
    }

    /// The object with this name. Its first mention makes it.
    pub(super) fn object(&mut self, name: &'a str, span: &Span) -> Result<u16> {
        self.find(name).map_or_else(|| self.declare(name, None, span), Ok)
    }

    /// The object with this name, which must be a single cell.
    pub(super) fn scalar(&mut self, name: &'a str, span: &Span) -> Result<u16> {
        let object = self.object(name, span)?;
        if self.objects[usize::from(object)].is_array {
            return Err(self
                .error(span, format!("`{name}` is an array"))
                .suggesting(format!("a cell is `{name}[0]`, and its address is `&{name}`")));
        }
        Ok(object)
    }

    fn declare(&mut self, name: &'a str, length: Option<usize>, span: &Span) -> Result<u16> {
        let object = self.objects.len() as u16;
        let start = self.cells.len();
        let end = start.saturating_add(length.unwrap_or(1));
        limits::CELLS.check(end, self.source, span)?;
        self.cells.resize(end, Value::ZERO);
        self.objects.push(Object {
            name: name.to_owned(),
            cells: start as Loc..end as Loc,
            is_array: length.is_some(),
            stride: 1,
        });
        self.mentions.push(Mentions::default());
        self.by_name.insert(name, object);
        Ok(object)
    }

    /// One cell of an object.
    pub(super) fn cell(&self, object: u16, index: i64, span: &Span) -> Result<Loc> {
        let Object { name, cells, .. } = &self.objects[usize::from(object)];
        let cell = usize::try_from(index).ok().and_then(|index| cells.clone().nth(index));
        cell.ok_or_else(|| self.error(span, format!("`{name}` has no cell {index}: its last is {}", cells.len() - 1)))
    }

    pub(super) fn lock(&mut self, name: &Name<'a>) -> Result<LockId> {
        let place = self.locks.iter().position(|lock| lock.text == name.text).unwrap_or_else(|| {
            self.locks.push(name.clone());
            self.locks.len() - 1
        });
        limits::LOCKS.check(self.locks.len(), self.source, &name.span)?;
        Ok(place as LockId)
    }

    /// Declares every location first, so that a first value may be the address of a later one.
    pub(super) fn initialise(&mut self, inits: &[Init<'a>]) -> Result<()> {
        let inits = || inits.iter().filter(|init| !names_register(init));
        self.declare_listed_arrays(inits())?;
        let starts = inits().map(|init| self.first_cell(init)).collect::<Result<Vec<_>>>()?;
        let mut given = vec![false; self.cells.len()];
        for (init, start) in inits().zip(starts) {
            for (cell, value) in (usize::from(start)..).zip(&init.values) {
                if std::mem::replace(&mut given[cell], true) {
                    return Err(
                        self.error(&init.name.span, format!("`{}` is given a first value twice", init.name.text))
                    );
                }
                self.cells[cell] = self.constant(value)?;
            }
        }
        Ok(())
    }

    /// `flag[0] = 1, flag[1] = 0` lists an array's cells from the first, and so gives its size.
    fn declare_listed_arrays<'i>(&mut self, inits: impl Iterator<Item = &'i Init<'a>>) -> Result<()>
    where
        'a: 'i,
    {
        let mut listed = BTreeMap::<&str, (&Init<'a>, usize)>::new();
        for init in inits {
            let (_, last) = listed.entry(init.name.text).or_insert((init, 0));
            *last = init.bracket.map_or(*last, |index| index.max(*last));
        }
        for (first, last) in listed.into_values().filter(|&(first, last)| first.bracket == Some(0) && last > 0) {
            self.declare_initialised(first, Some(last.saturating_add(1)))?;
        }
        Ok(())
    }

    fn declare_initialised(&mut self, init: &Init<'a>, length: Option<usize>) -> Result<u16> {
        let object = self.declare(init.name.text, length, &init.name.span)?;
        self.mentions[usize::from(object)].initialised = Some(init.name.span.clone());
        self.plain_objects.extend(init.is_plain.then_some(object));
        Ok(object)
    }

    /// The cell at which an item's values start.
    fn first_cell(&mut self, init: &Init<'a>) -> Result<Loc> {
        let Name { text: name, span } = &init.name;
        let sets_one_cell = init.bracket.is_some() && !init.is_list && !init.values.is_empty();
        match (self.by_name.get(name).copied(), init.bracket) {
            (Some(object), Some(index))
                if sets_one_cell && (!init.is_plain || self.plain_objects.contains(&object)) =>
            {
                return self.cell(object, index as i64, span);
            }
            (Some(object), _) => {
                let first = self.mentions[usize::from(object)].initialised.as_ref().unwrap_or(span);
                return Err(self
                    .error(span, format!("`{name}` is in `init` twice"))
                    .related_to(first, "the first is here"));
            }
            // `a[4] = 0` means the same whether it is one cell or all four.
            (None, _) if sets_one_cell && (init.bracket == Some(0) || init.values[0].kind != NodeKind::Number(0)) => {
                let error = self.error(span, format!("`{name}` is not yet declared as an array"));
                return Err(error.suggesting(format!("give its size and its values, as in `{name}[2] = {{1, 2}}`")));
            }
            _ => {}
        }
        let length = init.bracket.or(init.is_list.then_some(init.values.len()));
        match length {
            Some(0) => return Err(self.error(span, "an array has at least one cell")),
            Some(length) if length < init.values.len() => {
                return Err(self.error(
                    &init.values[length].span,
                    format!("there are more values than `{name}[{length}]` has cells"),
                ));
            }
            _ => {}
        }
        let object = self.declare_initialised(init, length)?;
        self.cell(object, 0, span)
    }

    pub(super) fn constant(&mut self, node: &Node<'a>) -> Result<Value> {
        let expr = self.without_access(node, &mut |memory, leaf| {
            let error = memory.error(&leaf.span, "a first value is made of numbers and addresses only");
            Err(match leaf.kind {
                NodeKind::Name(name) if !is_numbered_register(name) => {
                    error.suggesting(format!("the address of `{name}` is `&{name}`"))
                }
                _ => error,
            })
        })?;
        expr.evaluate_in(&[])
            .map_err(|_| self.error(&node.span, "this has no value: it divides by zero, or misuses an address"))
    }

    /// An expression that runs no instruction. `leaf` gives the meaning of all but numbers, addresses and operators.
    pub(super) fn without_access(
        &mut self,
        node: &Node<'a>,
        leaf: &mut dyn FnMut(&mut Self, &Node<'a>) -> Result<Expr>,
    ) -> Result<Expr> {
        match node.kind {
            NodeKind::Unary(_) | NodeKind::Binary(_) | NodeKind::Select => {
                let mut operands = Vec::new();
                for operand in &node.operands {
                    operands.push(self.without_access(operand, leaf)?);
                }
                Ok(operator(node.kind, operands))
            }
            NodeKind::Number(number) => Ok(Expr::int(number)),
            NodeKind::AddressOf => self.constant_address(&node.operands[0]),
            _ => leaf(self, node),
        }
    }

    fn constant_address(&mut self, place: &Node<'a>) -> Result<Expr> {
        let (object, offset) = self.fixed_address(place)?;
        self.mentions[usize::from(object)].is_pointed_to = true;
        Ok(Expr::Constant(Value::Address { object, offset }))
    }

    /// The object and the index in `x` or `a[2]`.
    pub(super) fn fixed_address(&mut self, node: &Node<'a>) -> Result<(u16, i64)> {
        match (node.kind, node.operands.first().map(|base| base.kind), node.operands.get(1).map(|index| index.kind)) {
            (NodeKind::Name(name), ..) if !is_numbered_register(name) => Ok((self.object(name, &node.span)?, 0)),
            (NodeKind::Index, Some(NodeKind::Name(name)), Some(NodeKind::Number(index)))
                if !is_numbered_register(name) =>
            {
                Ok((self.object(name, &node.span)?, index))
            }
            _ => Err(self.error(&node.span, "expected a location, such as `x` or `a[2]`")),
        }
    }

    /// Hands the memory to the program, and gives the warnings in source order.
    pub(super) fn finish(mut self, program: &mut Program) -> Vec<Diagnostic> {
        self.warn_of_slips(program);
        program.objects = self.objects;
        program.plain_objects = self.plain_objects;
        program.memory = self.cells;
        program.locks = self.locks.iter().map(|lock| lock.text.to_owned()).collect();
        self.warnings.finish()
    }
}

/// Apart from [`Memory::without_access`], whose frame is on the stack once for each operator in a chain.
fn operator(kind: NodeKind<'_>, operands: Vec<Expr>) -> Expr {
    let mut operands = operands.into_iter();
    let mut next = || operands.next().expect("the parser gives an operator its operands");
    match kind {
        NodeKind::Unary(op) => Expr::unary(op, next()),
        NodeKind::Binary(op) => Expr::binary(op, next(), next()),
        _ => Expr::select(next(), next(), next()),
    }
}

pub(super) fn names_register(init: &Init<'_>) -> bool {
    init.thread.is_some() || is_numbered_register(init.name.text)
}
