//! herd's `.litmus` files.
