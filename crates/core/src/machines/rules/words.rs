//! What the rule machine's buttons say, and why they wait.

use alloc::format;
use alloc::string::{String, ToString};

use super::guards::{Rule, Wait};
use super::state::{Kind, State};
use super::{
    ACQUIRE, ATOMIC, BYPASS, FAIL, FENCE, FLUSH, GUESS, ISSUE, PROPAGATE, READ, RELEASE, RuleMachine, SETTLE, WRITE,
};
use crate::machine::{Caption, Log, Machine, Step};
use crate::machines::processor::compute_caption;
use crate::program::{Loc, Op, Pc};

impl RuleMachine {
    pub(super) fn caption_of(&self, state: &State, step: Step) -> Caption {
        let program = self.program();
        let pc = step.item as Pc;
        let op = program.thread(step.thread).op(pc);
        let issue_rule = if matches!(op, Some(Op::Store { .. })) { "st_local" } else { "Issue(RB)" };
        let (label, rule) = match step.action {
            FLUSH => return Caption::new("flush", "st_global"),
            PROPAGATE => return Caption::new("propagate", "st_global contd."),
            SETTLE => {
                let value = state.memory[self.cell(step.thread, pc)].value;
                return Caption::new(format!("end with {}", program.value_text(value)), "final value");
            }
            READ | BYPASS => return self.load_caption(state, step),
            ISSUE => ("issue".to_string(), issue_rule),
            GUESS => (self.guess_label(step), "guess"),
            WRITE => ("write".to_string(), "st_global"),
            FENCE => ("fence".to_string(), "Fence"),
            ATOMIC => ("perform".to_string(), "read-modify-write"),
            FAIL => ("fail".to_string(), "read-modify-write"),
            ACQUIRE => ("acquire".to_string(), "lock"),
            RELEASE => ("release".to_string(), "lock"),
            _ => return compute_caption(&self.context, step, "local"),
        };
        Caption::new(label, rule).on(pc)
    }

    /// Says what the load would read, if it may read now.
    fn load_caption(&self, state: &State, step: Step) -> Caption {
        let core = state.core(step.thread);
        let (index, load) = match core.cursor.op(&self.context, step.thread).filter(|_| self.loads_in_order) {
            Some(op) => {
                (core.window.len(), self.entry(core, op, self.operands(core, step.thread, op).unwrap_or_default()))
            }
            None => (core.index_of(step.item), core.window[core.index_of(step.item)]),
        };
        let mut label = step.action.name();
        if self.may_load(state, step.thread, index, &load).is_ok() {
            label += &format!(
                " {}",
                self.program().value_text(self.read(state, step.thread, index, &load, &mut Log::default()))
            );
        }
        let caption = Caption::new(label, if step.action == BYPASS { "ld (hit)" } else { "ld (miss)" });
        if self.loads_in_order { caption.on(load.pc) } else { caption }
    }

    fn guess_label(&self, step: Step) -> String {
        let thread = self.program().thread(step.thread);
        let pc = step.item as Pc;
        match thread.op(pc) {
            Some(&Op::Branch { target, .. }) => {
                // `if` and `while` branch past their block when the person's test is false; `goto` is the other way round.
                let is_block = thread.statement(pc).text.contains('{') && !thread.statement(pc).text.contains("goto");
                let is_whole_test = thread.op(target).is_none()
                    || thread.code[usize::from(target)].statement != thread.code[usize::from(pc)].statement;
                let taken = step.choice != 0;
                let word = match (is_block && is_whole_test, taken) {
                    (true, true) => "false",
                    (true, false) => "true",
                    (false, true) => "jump",
                    (false, false) => "no jump",
                };
                format!("guess {word}")
            }
            Some(Op::Assume(_)) => "guess true".to_string(),
            _ => format!("guess {}", self.program().location_name(step.choice as Loc)),
        }
    }

    pub(super) fn reason(&self, state: &State, step: Step, wait: Wait) -> String {
        let program = self.program();
        let (thread, index, rule) = match wait {
            Wait::Access(thread, index, rule) => (thread, index, rule),
            Wait::Lock(lock) => return state.locks.wait(program, lock).unwrap_or_default(),
            Wait::Limit => return "waits for room in its buffers".to_string(),
        };
        let access = &state.core(thread).window[index];
        let whose = if thread == step.thread {
            "the earlier".to_string()
        } else {
            format!("{}'s", program.thread(thread).name)
        };
        let kind = if access.kind == Kind::Load { "load of" } else { "store to" };
        let reach = match rule {
            _ if access.seen == 0 => String::new(),
            Rule::Coherence | Rule::StoreStore if step.action == PROPAGATE => {
                format!(" to reach {}", program.threads[step.choice as usize].name)
            }
            Rule::Coherence => format!(" to reach {}", program.thread(step.thread).name),
            _ => " to reach every processor".to_string(),
        };
        format!("waits for {whose} {kind} {}{reach} ({})", program.location_name(access.location), rule.name())
    }
}

impl Rule {
    fn name(self) -> &'static str {
        match self {
            Rule::LoadLoad => "ld→ld",
            Rule::LoadStore => "ld→st",
            Rule::StoreLoad => "st→ld",
            Rule::StoreStore => "st→st",
            Rule::SameLocation => "one location",
            Rule::Dependency => "a dependency",
            Rule::Guess => "nothing takes effect on a guess",
            Rule::Fence => "a fence",
            Rule::Cumulativity => "a cumulative fence",
            Rule::Acquire => "an acquire load",
            Rule::Release => "a release store",
            Rule::Coherence => "coherence",
            Rule::Atomicity => "it writes every copy at once",
        }
    }
}
