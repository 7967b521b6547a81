//! The pieces of JSON that several commands print.

use fencepost_answers::trace::{Trace, TraceLine};
use fencepost_core::{Bound, Program, Value};
use serde::{Serialize, Serializer};
use serde_json::json;

use crate::options::{SearchFlags, flag_for};

pub fn text(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("every key is a string")
}

/// The name of each part of a final state, as `0:r1` or `x`.
pub fn observed_names(program: &Program) -> Vec<String> {
    program.observed.iter().map(|&item| program.observed_name(item)).collect()
}

/// A final state, as an object in the order shown. An address is a string such as `"&x"`.
pub struct State<'a> {
    pub program: &'a Program,
    pub names: &'a [String],
    pub values: &'a [Value],
}

impl Serialize for State<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let value = |value: &Value| match *value {
            Value::Int(number) => json!(number),
            address => json!(self.program.value_text(address)),
        };
        serializer.collect_map(self.names.iter().zip(self.values.iter().map(value)))
    }
}

/// What cut a search, or null.
pub fn bound(bound: Option<Bound>, flags: &SearchFlags) -> serde_json::Value {
    json!(bound.map(|bound| json!({ "message": flags.describe(bound), "flag": flag_for(bound) })))
}

/// Every step of a run. Those that are not told have null for their words.
pub fn steps(trace: &Trace) -> serde_json::Value {
    lines(&trace.lines())
}

pub fn lines(lines: &[TraceLine]) -> serde_json::Value {
    let steps = lines.iter().map(|TraceLine { step, rule, sentence }| {
        json!({
            "thread": step.thread,
            "action": step.action,
            "item": step.item,
            "choice": step.choice,
            "rule": rule,
            "text": sentence,
        })
    });
    steps.collect()
}
