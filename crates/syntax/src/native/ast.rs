//! A program as it was written, before any name is resolved.

use std::ops::Range;

use fencepost_core::program::{BinaryOp, Op, Ordering, Quantifier, Statement as Line, UnaryOp};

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
    pub(super) body: Vec<Statement<'a>>,
    pub(super) lets: Vec<Name<'a>>,
    pub(super) listing: Vec<Line>,
}

pub(super) struct Statement<'a> {
    /// Its first line in the listing.
    pub(super) line: u16,
    pub(super) kind: StatementKind<'a>,
}

pub(super) enum StatementKind<'a> {
    /// `target = value`, or with an operator `target += value`.
    Assign(Node<'a>, Option<BinaryOp>, Node<'a>),
    Call(Node<'a>),
    Fence(Op),
    Acquire(Name<'a>),
    Release(Name<'a>),
    With(Name<'a>, Block<'a>),
    /// The `if`, each `else if` and the `else`, which has no test.
    If(Vec<(Option<Node<'a>>, Block<'a>)>),
    While(Node<'a>, Block<'a>),
    Label(Name<'a>),
    Goto(Option<Node<'a>>, Name<'a>),
    Break,
    Continue,
    Assert(Node<'a>),
    Assume(Node<'a>),
}

pub(super) struct Block<'a> {
    pub(super) body: Vec<Statement<'a>>,
    /// The line of the listing that closes it.
    pub(super) end: u16,
}

/// An expression.
pub(super) struct Node<'a> {
    pub(super) kind: NodeKind<'a>,
    pub(super) operands: Vec<Node<'a>>,
    pub(super) span: Span,
    pub(super) height: usize,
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
