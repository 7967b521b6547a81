//! What herd's logs know of a final state's items, and a [`Program`](fencepost_core::Program) does not keep.

/// How herd7 and litmus7 print one item of a final state.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ItemFormat {
    /// How many of its value's bits they print.
    pub bits: u8,
    /// Whether it is an element of an array that the test names whole, so that they print `a={1,2}`.
    pub is_in_whole_array: bool,
}
