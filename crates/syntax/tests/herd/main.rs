//! Reading, editing and writing herd's `.litmus` files.

mod export;
mod fences;
mod forms;
mod ordering;
mod properties;
mod refusals;
mod support;
mod values;
