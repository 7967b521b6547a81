//! Reading, editing and writing herd's `.litmus` files.

mod c;
mod compilers;
mod export;
mod export_c;
mod fences;
mod forms;
mod ordering;
mod properties;
mod refusals;
mod slips;
mod support;
mod values;
