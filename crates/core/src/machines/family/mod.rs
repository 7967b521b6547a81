//! What a family of machines says of itself. Analyses, menus and model files ask this, and never
//! match on a family. Nothing here has a default, so a family that forgets a part does not compile.

mod descriptor;
mod mapping;
mod preset;
mod setting;
mod weakening;

use alloc::string::String;

pub use descriptor::{Descriptor, Guarantees, Pair, Synchronisation};
pub(crate) use mapping::{Access, FULL, Mapping, Sides, Slips};
pub use preset::Preset;
pub(crate) use setting::setting;
pub use setting::{Choices, Setting, Table};
pub use weakening::Rule;
pub(crate) use weakening::Weakener;

use super::Context;
use crate::machine::Machine;
use crate::program::{Kinds, MemoryOrder, Program};

/// A family of machines, implemented by the settings that pick one of it.
pub(crate) trait Family: Copy + PartialEq + 'static {
    /// The family's built-in models, in the order of the menus.
    const PRESETS: &'static [Preset<Self>];

    /// The settings that a model file's table starts from when the file names no base. None if it must name one.
    const BLANK: Option<Self>;

    /// Every way to weaken one setting, the milder first. `why-not` tries those that change a model.
    const WEAKENERS: &'static [Weakener<Self>];

    /// The machine, set up to run one program.
    fn machine(self, context: Context) -> impl Machine + 'static;

    /// The plain facts about the model.
    fn descriptor(self) -> Descriptor;

    /// Why the model cannot give an exact answer for a program, if it cannot: the source line, and the cause.
    fn refusal(self, program: &Program) -> Option<(u32, String)>;

    /// The kinds that `fence(before, after)` orders here, which may be more than it names.
    fn fence(self, before: Kinds, after: Kinds) -> (Kinds, Kinds);

    /// What a compiler makes of an access or a fence with one of C's orderings. None if the model runs it as written.
    fn mapping(self, access: Access, order: MemoryOrder) -> Option<Mapping>;

    /// The conditions under which a program has only its sequentially consistent final states here.
    fn guarantees(self) -> Guarantees;

    /// Whether no other thread can ever tell that a pair of plain accesses was not performed in
    /// order. `compare` skips programs by it, so false is always safe, and only costs time.
    fn keeps_order(self, pair: Pair) -> bool;

    /// The settings that a model file can give, if there are any.
    fn table(&mut self) -> Option<Table<'_>>;
}
