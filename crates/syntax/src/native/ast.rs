//! A program as it was written, before any name is resolved.

use std::ops::Range;

use fencepost_core::program::{BinaryOp, Op, Ordering, Quantifier, Statement as Line, UnaryOp};

use super::operators;

pub(super) type Span = Range<usize>;

#[derive(Clone)]
pub(super) struct Name<'a> {
    pub(super) text: &'a str,
    pub(super) span: Span,
}

#[derive(Default)]
pub(super) struct File<'a> {
    pub(super) name: Option<&'a str>,
    pub(super) inits: Vec<Init<'a>>,
    pub(super) threads: Vec<Thread<'a>>,
    pub(super) observed: Option<Vec<Node<'a>>>,
    pub(super) condition: Option<(Quantifier, Node<'a>)>,
}

/// `x`, `x = 1`, `plain x`, `a[4]`, `a[2] = {1, 2}` or `0:r1 = 1`.
pub(super) struct Init<'a> {
    pub(super) thread: Option<Name<'a>>,
    pub(super) name: Name<'a>,
    /// The number in square brackets: an array's size, or a cell of one that is already declared.
    pub(super) bracket: Option<usize>,
    pub(super) values: Vec<Node<'a>>,
    /// Whether the values stand in braces.
    pub(super) is_list: bool,
    /// Whether it is declared not atomic.
    pub(super) is_plain: bool,
}

pub(super) struct Thread<'a> {
    pub(super) name: String,
    /// Its name or heading.
    pub(super) span: Span,
    pub(super) body: Vec<Statement<'a>>,
    pub(super) declarations: Vec<Declaration<'a>>,
    pub(super) listing: Vec<Line>,
}

/// A `let` or an `int`.
pub(super) struct Declaration<'a> {
    pub(super) name: Name<'a>,
    /// The part of the source in which its writer expects the name to be this register.
    pub(super) scope: Span,
}

pub(super) struct Statement<'a> {
    /// Its first line in the listing.
    pub(super) line: u16,
    pub(super) kind: StatementKind<'a>,
}

pub(super) enum StatementKind<'a> {
    /// `target = value`, or with an operator `target += value`.
    Assign(Node<'a>, Option<BinaryOp>, Node<'a>),
    Declare(Name<'a>, Option<Node<'a>>),
    /// The parts of one line, as in `int a = 1, b = 2`.
    Sequence(Vec<StatementKind<'a>>),
    Print(Node<'a>),
    Call(Node<'a>),
    Fence(Op),
    Acquire(Name<'a>),
    Release(Name<'a>),
    With(Name<'a>, Block<'a>),
    /// The `if`, each `else if` and the `else`, which has no test.
    If(Vec<(Option<Node<'a>>, Block<'a>)>),
    Loop(Box<Loop<'a>>),
    DoWhile(Block<'a>, Node<'a>),
    Await(Node<'a>),
    Label(Name<'a>),
    Goto(Option<Node<'a>>, Name<'a>),
    Break,
    Continue,
    Assert(Node<'a>),
    Assume(Node<'a>),
}

/// A `for`, or a `while`, which has only a test.
pub(super) struct Loop<'a> {
    pub(super) first: Option<StatementKind<'a>>,
    pub(super) test: Option<Node<'a>>,
    pub(super) step: Option<StatementKind<'a>>,
    pub(super) body: Block<'a>,
}

pub(super) struct Block<'a> {
    pub(super) body: Vec<Statement<'a>>,
    /// The line of the listing that closes it.
    pub(super) end: u16,
}

/// An expression.
#[derive(Clone)]
pub(super) struct Node<'a> {
    pub(super) kind: NodeKind<'a>,
    pub(super) operands: Vec<Node<'a>>,
    pub(super) span: Span,
    pub(super) height: usize,
    /// Whether it stands in round brackets, which are not in its span.
    pub(super) is_bracketed: bool,
}

impl<'a> Node<'a> {
    /// A node that was not written, over one or more that were.
    pub(super) fn over(kind: NodeKind<'a>, operands: Vec<Node<'a>>) -> Node<'a> {
        let span =
            operands.iter().map(|operand| operand.span.clone()).reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
        let height = operands.iter().map(|operand| operand.height + 1).max().unwrap_or(0);
        Node { kind, operands, span: span.unwrap_or_default(), height, is_bracketed: true }
    }

    /// Visits this node and all below it.
    pub(super) fn walk(&self, visit: &mut impl FnMut(&Node<'a>)) {
        visit(self);
        self.operands.iter().for_each(|operand| operand.walk(visit));
    }

    pub(super) fn gives_truth(&self) -> bool {
        self.kind == NodeKind::Unary(UnaryOp::Not)
            || matches!(self.kind, NodeKind::Binary(op) if operators::gives_truth(op))
    }

    pub(super) fn is_comparison(&self) -> bool {
        matches!(self.kind, NodeKind::Binary(op) if operators::compares(op))
    }

    pub(super) fn is_bare_comparison(&self) -> bool {
        self.is_comparison() && !self.is_bracketed
    }

    /// Whether it is written as `a < b < c` is.
    pub(super) fn is_chain(&self) -> bool {
        self.is_comparison() && self.operands.iter().any(Node::is_bare_comparison)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NodeKind<'a> {
    Number(i64),
    Name(&'a str),
    /// `thread:register`, in a condition.
    Qualified(&'a str, &'a str),
    /// `[x]`, in a condition.
    Bracketed,
    AddressOf,
    Dereference,
    Index,
    Unary(UnaryOp),
    Binary(BinaryOp),
    Select,
    /// Its operands are the arguments before any ordering.
    Call(Function, Ordering),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Function {
    Load,
    Store,
    Swap,
    FetchAdd,
    Cas,
    Barred,
}
