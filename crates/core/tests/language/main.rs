//! The models of C, C++ and Rust.

mod cases;
mod generator;
mod laws;
mod stepping;
#[path = "../support/mod.rs"]
mod support;

/// A native program of these threads, named P0, P1 and so on.
fn program(init: &str, threads: &[&str], condition: &str) -> String {
    let init = if init.is_empty() { String::new() } else { format!("init {init}\n") };
    let threads: String = threads.iter().enumerate().map(|(id, code)| format!("thread P{id} {{ {code} }}\n")).collect();
    format!("{init}{threads}{condition}")
}
