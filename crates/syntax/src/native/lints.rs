//! Warnings for expressions that C reads one way, and their writer probably another.

use fencepost_core::program::{BinaryOp, UnaryOp};

use super::ast::{File, Function, Node, NodeKind, Statement, StatementKind};
use crate::Diagnostic;
use crate::warnings::Warnings;

pub(super) fn check(source: &str, file: &File<'_>, warnings: &mut Warnings) {
    let mut linter = Linter { source, warnings };
    file.inits.iter().flat_map(|init| &init.values).for_each(|value| linter.expression(value));
    file.threads.iter().for_each(|thread| linter.statements(&thread.body));
    file.condition.iter().for_each(|(_, test)| linter.expression(test));
}

struct Linter<'s, 'w> {
    source: &'s str,
    warnings: &'w mut Warnings,
}

impl Linter<'_, '_> {
    fn statements(&mut self, body: &[Statement<'_>]) {
        body.iter().for_each(|statement| self.statement(&statement.kind));
    }

    fn statement(&mut self, statement: &StatementKind<'_>) {
        use StatementKind::*;
        match statement {
            Assign(target, _, value) => [target, value].into_iter().for_each(|node| self.expression(node)),
            Declare(_, Some(node)) | Goto(Some(node), _) | Call(node) | Print(node) | Assert(node) | Assume(node) => {
                self.expression(node);
            }
            Await(test) => self.test(test, true),
            Sequence(parts) => parts.iter().for_each(|part| self.statement(part)),
            With(_, block) => self.statements(&block.body),
            If(arms) => {
                for (test, block) in arms {
                    test.iter().for_each(|test| self.test(test, true));
                    self.statements(&block.body);
                }
            }
            Loop(repeated) => {
                repeated.first.iter().chain(&repeated.step).for_each(|part| self.statement(part));
                repeated.test.iter().for_each(|test| self.test(test, false));
                self.statements(&repeated.body.body);
            }
            DoWhile(block, test) => {
                self.statements(&block.body);
                self.test(test, false);
            }
            Declare(_, None) | Goto(None, _) | Fence(_) | Acquire(_) | Release(_) | Label(_) | Break | Continue => {}
        }
    }

    fn warn(&mut self, node: &Node<'_>, message: &str, suggestion: impl Into<String>) {
        self.warnings.add(|| Diagnostic::new(self.source, node.span.clone(), message).suggesting(suggestion));
    }

    fn text(&self, node: &Node<'_>) -> &str {
        &self.source[node.span.clone()]
    }

    /// A test that lets the thread go ahead when it comes out as `goes_ahead`. In Java and C++, `cas` says
    /// whether it succeeded, so `while (!cas(l, 0, 1));` is written for a lock that here does the opposite.
    fn test(&mut self, test: &Node<'_>, goes_ahead: bool) {
        self.expression(test);
        let is_negated = test.kind == NodeKind::Unary(UnaryOp::Not);
        let call = if is_negated { &test.operands[0] } else { test };
        if let NodeKind::Call(Function::Cas, _) = call.kind
            && (goes_ahead != is_negated || call.operands[1].kind != NodeKind::Number(0))
        {
            let suggestion = format!("it succeeded if `{} == {}`", self.text(call), self.text(&call.operands[1]));
            self.warn(call, "`cas` gives the old value, not whether it succeeded", suggestion);
        }
    }

    fn expression(&mut self, node: &Node<'_>) {
        let is_not = |side: &Node<'_>| side.kind == NodeKind::Unary(UnaryOp::Not);
        match (node.kind, &node.operands[..]) {
            _ if node.is_chain() => self.warn(
                node,
                "as in C, this compares the 0 or 1 that one comparison gives",
                "for a chain, join the comparisons with `&&`; to keep this meaning, add brackets",
            ),
            (_, [left, right]) if node.is_comparison() && is_not(left) && !left.is_bracketed && !is_not(right) => {
                self.warn(
                    left,
                    "as in C, this `!` applies to the left side only",
                    "to negate the comparison, write `!( … )`",
                );
            }
            (NodeKind::Binary(BinaryOp::BitAnd | BinaryOp::BitOr | BinaryOp::BitXor), [left, right])
                if (left.is_bare_comparison() && !right.gives_truth())
                    || (right.is_bare_comparison() && !left.gives_truth()) =>
            {
                self.warn(
                    node,
                    "as in C, the comparison comes before the operation on bits",
                    "add brackets, as in `(x & 1) == 0`",
                );
            }
            (NodeKind::Binary(BinaryOp::And | BinaryOp::Or), [_, right])
                if matches!(right.kind, NodeKind::Number(_)) && !matches!(self.text(right), "true" | "false") =>
            {
                self.warn(
                    right,
                    "this number is a test by itself",
                    "write the comparison out, as in `r1 == 1 || r1 == 2`",
                );
            }
            (NodeKind::Number(value), _)
                if value >= 8 && matches!(self.text(node).as_bytes(), [b'0', b'0'..=b'9', ..]) =>
            {
                self.warn(
                    node,
                    &format!("this is {value}: a leading 0 does not make it octal or binary"),
                    "leave out the 0, or start with `0x` or `0b`",
                );
            }
            _ => {}
        }
        node.operands.iter().for_each(|operand| self.expression(operand));
    }
}
