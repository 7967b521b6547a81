//! A condition is mathematics, not C: `0 < r1 < 3` is a chain, and `~r1 = 1` is "not".

use fencepost_core::program::{BinaryOp, UnaryOp};

use super::ast::{Node, NodeKind};
use crate::{Diagnostic, limits};

/// Rewrites a condition's test so that C's meaning of it is what its writer meant.
pub(super) fn read_as_mathematics(source: &str, test: &mut Node<'_>) -> Result<(), Diagnostic> {
    read_negations(test, true);
    expand_chains(source, test)
}

/// `~` is "not" where a truth is wanted, and takes in a comparison that it starts. Elsewhere it flips bits.
fn read_negations(node: &mut Node<'_>, wants_truth: bool) {
    if wants_truth && node.is_comparison() && take_leading_tilde(node) {
        *node = Node::over(NodeKind::Unary(UnaryOp::Not), vec![node.clone()]);
    } else if is_tilde(node) && (wants_truth || node.operands[0].gives_truth()) {
        node.kind = NodeKind::Unary(UnaryOp::Not);
    }
    for (index, operand) in node.operands.iter_mut().enumerate() {
        let wants_truth = match node.kind {
            NodeKind::Unary(UnaryOp::Not) | NodeKind::Binary(BinaryOp::And | BinaryOp::Or) => true,
            NodeKind::Select => index == 0 || wants_truth,
            _ => false,
        };
        read_negations(operand, wants_truth);
    }
}

/// `~0` is a number.
fn is_tilde(node: &Node<'_>) -> bool {
    node.kind == NodeKind::Unary(UnaryOp::Complement) && !matches!(node.operands[0].kind, NodeKind::Number(_))
}

/// Removes the `~` that a comparison starts with, if it has one.
fn take_leading_tilde(comparison: &mut Node<'_>) -> bool {
    let left = &mut comparison.operands[0];
    if left.is_bare_comparison() {
        return take_leading_tilde(left);
    }
    let has_tilde = is_tilde(left) && !left.is_bracketed;
    if has_tilde {
        *left = left.operands.remove(0);
    }
    has_tilde
}

fn expand_chains(source: &str, node: &mut Node<'_>) -> Result<(), Diagnostic> {
    if !node.is_chain() || compares_truths(source, node) {
        return node.operands.iter_mut().try_for_each(|operand| expand_chains(source, operand));
    }
    let mut terms = Vec::new();
    let mut ops = Vec::new();
    flatten(node, &mut terms, &mut ops);
    limits::CHAIN.check(ops.len(), source, &node.span)?;
    let mut terms: Vec<Node<'_>> = terms.into_iter().cloned().collect();
    terms.iter_mut().try_for_each(|term| expand_chains(source, term))?;
    // An inner term is written twice, so chains within chains would double at each level.
    for term in &terms[1..ops.len()] {
        limits::CHAIN.check(size(term), source, &term.span)?;
    }
    // `r1 = r2 = 0` becomes `r1 = 0 && r2 = 0`, which herd's notation can say too.
    let is_number = |term: &Node<'_>| matches!(term.kind, NodeKind::Number(_));
    let pairs: Vec<Vec<Node<'_>>> = match terms.iter().position(is_number) {
        Some(number) if ops.iter().all(|&op| op == BinaryOp::Equal) => {
            let number = terms.remove(number);
            terms.into_iter().map(|term| vec![term, number.clone()]).collect()
        }
        _ => terms.windows(2).map(<[_]>::to_vec).collect(),
    };
    let links = pairs.into_iter().zip(ops).map(|(pair, op)| Node::over(NodeKind::Binary(op), pair));
    let all = links.reduce(|left, right| Node::over(NodeKind::Binary(BinaryOp::And), vec![left, right]));
    *node = all.expect("a chain has links");
    limits::CHAIN.check(node.height, source, &node.span)
}

/// `r1 < 2 == true` and `r1 == 1 != r2 < 1` compare the results of comparisons, and keep C's meaning.
fn compares_truths(source: &str, chain: &Node<'_>) -> bool {
    let mut terms = Vec::new();
    let mut ops = Vec::new();
    flatten(chain, &mut terms, &mut ops);
    let is_equality = |op: &BinaryOp| matches!(op, BinaryOp::Equal | BinaryOp::NotEqual);
    let has_truth = terms.iter().any(|term| matches!(&source[term.span.clone()], "true" | "false"));
    let has_inner_number = terms[1..ops.len()].iter().any(|term| matches!(term.kind, NodeKind::Number(_)));
    (has_truth && !ops.iter().all(is_equality)) || (ops.len() == 3 && is_equality(&ops[1]) && has_inner_number)
}

/// A chain's terms and operators, in the order of the text.
fn flatten<'n, 'a>(chain: &'n Node<'a>, terms: &mut Vec<&'n Node<'a>>, ops: &mut Vec<BinaryOp>) {
    for (index, side) in chain.operands.iter().enumerate() {
        if let (1, NodeKind::Binary(op)) = (index, chain.kind) {
            ops.push(op);
        }
        if side.is_bare_comparison() { flatten(side, terms, ops) } else { terms.push(side) }
    }
}

fn size(node: &Node<'_>) -> usize {
    1 + node.operands.iter().map(size).sum::<usize>()
}
