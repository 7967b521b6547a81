//! The switches that plug components in and out.

use fencepost_core::Model;
use fencepost_core::model::{Chain, WriteBuffer};
use yew::prelude::*;

use super::Machine;

/// A setting of a chain that is on or off.
struct Switch {
    name: &'static str,
    tip: &'static str,
    is_on: fn(Chain) -> bool,
    set: fn(&mut Chain, bool),
}

const FUTURE_READ: Switch = Switch {
    name: "FutureRead",
    tip: "Answers a read with a guess, which another processor's write must then make true",
    is_on: |chain| chain.future_read,
    set: |chain, on| chain.future_read = on,
};

const DEPENDENCIES: Switch = Switch {
    name: "dependencies",
    tip: "Keeps a write that rests on an unpaid guess from memory. Without it, values come out of thin air",
    is_on: |chain| chain.dependencies,
    set: |chain, on| chain.dependencies = on,
};

const WRITE_BUF: Switch = Switch {
    name: "WriteBuf",
    tip: "Holds writes back from memory, and answers its processor's reads of them",
    is_on: |chain| chain.write_buffer != WriteBuffer::None,
    set: |chain, on| chain.write_buffer = if on { WriteBuffer::One } else { WriteBuffer::None },
};

const PER_LOCATION: Switch = Switch {
    name: "one per location",
    tip: "A buffer for each location, so that writes to different ones can overtake each other",
    is_on: |chain| chain.write_buffer == WriteBuffer::PerLocation,
    set: |chain, on| chain.write_buffer = if on { WriteBuffer::PerLocation } else { WriteBuffer::One },
};

const SET_READ: Switch = Switch {
    name: "SetRead",
    tip: "Remembers the values that memory has held since the last fence, and answers a read with any of them",
    is_on: |chain| chain.set_read,
    set: |chain, on| chain.set_read = on,
};

impl Machine<'_> {
    pub(super) fn switches(&self) -> Html {
        html! {
            <div class="plugs" role="group" aria-label="Components">
                {self.plug(&FUTURE_READ, Some(&DEPENDENCIES))}
                {self.plug(&WRITE_BUF, Some(&PER_LOCATION))}
                {self.plug(&SET_READ, None)}
            </div>
        }
    }

    /// A component's switch, and the option that applies only while it is plugged in.
    fn plug(&self, component: &Switch, option: Option<&Switch>) -> Html {
        let is_plugged_in = (component.is_on)(self.chain);
        html! {
            <div class={classes!("plug", is_plugged_in.then_some("in"))}>
                {self.checkbox(component, true)}
                {option.map(|option| self.checkbox(option, is_plugged_in))}
            </div>
        }
    }

    fn checkbox(&self, switch: &Switch, applies: bool) -> Html {
        let is_on = (switch.is_on)(self.chain);
        let mut flipped = self.chain;
        (switch.set)(&mut flipped, !is_on);
        // A setting with no effect must not keep a chain from being one of the named models.
        flipped.dependencies |= !flipped.future_read;
        html! {
            <label class="switch" data-tip={switch.tip}>
                <input type="checkbox" checked={is_on} disabled={!applies}
                    onchange={self.scene.on_model.reform(move |_| Model::Components(flipped))} />
                {switch.name}
            </label>
        }
    }
}
