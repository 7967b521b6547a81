//! What the threads share: locations, their first values, and locks.

use std::collections::BTreeMap;

use fencepost_core::program::{Expr, Loc, LockId, Object, Program, Value};

use super::{Result, usage};
use crate::native::ast::{Init, Name, Node, NodeKind, Span};
use crate::native::is_numbered_register;
use crate::{Diagnostic, limits};

/// More warnings than this help nobody.
const MOST_WARNINGS: usize = 20;

/// How the source uses an object.
#[derive(Default)]
pub(super) struct Mentions {
    initialised: bool,
    pub(super) first_read: Option<Span>,
    /// Where it is first indexed, though it is no array.
    pub(super) indexed: Option<Span>,
}

#[derive(Default)]
pub(super) struct Memory<'a> {
    pub(super) source: &'a str,
    pub(super) objects: Vec<Object>,
    pub(super) mentions: Vec<Mentions>,
    pub(super) cells: Vec<Value>,
    by_name: BTreeMap<&'a str, u16>,
    plain_objects: Vec<u16>,
    locks: Vec<String>,
    warnings: Vec<Diagnostic>,
}

impl<'a> Memory<'a> {
    pub(super) fn new(source: &'a str) -> Memory<'a> {
        Memory { source, ..Memory::default() }
    }

    pub(super) fn error(&self, span: &Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self.source, span.clone(), message)
    }

    pub(super) fn warn(&mut self, warning: impl FnOnce(&Self) -> Diagnostic) {
        if self.warnings.len() < MOST_WARNINGS {
            self.warnings.push(warning(self));
        }
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    /// The object with this name. Its first mention makes it.
    pub(super) fn object(&mut self, name: &'a str, span: &Span) -> Result<u16> {
        self.by_name.get(name).copied().map_or_else(|| self.declare(name, None, span), Ok)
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
        let (object, start) = (self.objects.len() as u16, self.cells.len());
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
        let place = self.locks.iter().position(|lock| lock == name.text).unwrap_or_else(|| {
            self.locks.push(name.text.to_owned());
            self.locks.len() - 1
        });
        limits::LOCKS.check(self.locks.len(), self.source, &name.span)?;
        Ok(place as LockId)
    }

    /// Declares every location first, so that a first value may be the address of a later one.
    pub(super) fn initialise(&mut self, inits: &[Init<'a>]) -> Result<()> {
        let inits = || inits.iter().filter(|init| !names_register(init));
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

    /// The cell at which an item's values start.
    fn first_cell(&mut self, init: &Init<'a>) -> Result<Loc> {
        let Name { text: name, span } = &init.name;
        let sets_one_cell = init.bracket.is_some() && !init.is_list && !init.values.is_empty();
        match (self.by_name.get(name).copied(), init.bracket) {
            (Some(object), Some(index)) if sets_one_cell && !init.is_plain => {
                return self.cell(object, index as i64, span);
            }
            (Some(_), _) => return Err(self.error(span, format!("`{name}` is in `init` twice"))),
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
        let object = self.declare(name, length, span)?;
        self.mentions[usize::from(object)].initialised = true;
        self.plain_objects.extend(init.is_plain.then_some(object));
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
        let mut operand = |index: usize| self.without_access(&node.operands[index], leaf);
        Ok(match node.kind {
            NodeKind::Number(number) => Expr::int(number),
            NodeKind::Unary(op) => Expr::unary(op, operand(0)?),
            NodeKind::Binary(op) => Expr::binary(op, operand(0)?, operand(1)?),
            NodeKind::Select => Expr::select(operand(0)?, operand(1)?, operand(2)?),
            NodeKind::AddressOf => self
                .fixed_address(&node.operands[0])
                .map(|(object, offset)| Expr::Constant(Value::Address { object, offset }))?,
            _ => leaf(self, node)?,
        })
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
        let written = usage::written_cells(&self, program);
        for index in 0..self.objects.len() {
            let is_written = self.objects[index].cells.clone().any(|cell| written[usize::from(cell)]);
            let mentions = std::mem::take(&mut self.mentions[index]);
            if let Some(span) = mentions.indexed {
                self.warn(|memory| memory.not_an_array(index, &span));
            } else if let Some(span) = mentions.first_read.filter(|_| !is_written && !mentions.initialised) {
                self.warn(|memory| memory.never_written(index, &span, program));
            }
        }
        program.objects = self.objects;
        program.plain_objects = self.plain_objects;
        program.memory = self.cells;
        program.locks = self.locks;
        self.warnings.sort_by_key(|warning| warning.span.start);
        self.warnings
    }

    fn not_an_array(&self, object: usize, span: &Span) -> Diagnostic {
        let name = &self.objects[object].name;
        let warning = self.error(span, format!("`{name}` is one cell, so any index but 0 is outside it"));
        warning.suggesting(format!("declare an array as `init {name}[4]`, or follow a pointer as `*({name} + 1)`"))
    }

    fn never_written(&self, object: usize, span: &Span, program: &Program) -> Diagnostic {
        let name = &self.objects[object].name;
        let registers =
            program.threads.iter().flat_map(|thread| &thread.registers).filter_map(|register| register.name.as_deref());
        let warning = self.error(span, format!("`{name}` is read but never written, so it is always 0"));
        warning
            .suggesting(format!("if that is meant, add `init {name} = 0`"))
            .suggesting_nearest(name, self.by_name.keys().copied().chain(registers))
    }
}

pub(super) fn names_register(init: &Init<'_>) -> bool {
    init.thread.is_some() || is_numbered_register(init.name.text)
}
