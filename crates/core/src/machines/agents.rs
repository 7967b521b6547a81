//! Partial-order reduction by stubborn sets (Valmari, 1989), from what a machine declares.
//!
//! A machine splits a state into *agents*: parts that move by themselves, such as a buffered store
//! or the rest of a thread. A set of agents is stubborn when nothing outside it can conflict with
//! an enabled step inside it, or enable a new step inside it. Trying only its steps still reaches
//! every state in which no step is enabled.

use smallvec::SmallVec;

use crate::flow::Footprint;

/// A set of agents, by their place in [`Agents`].
pub(crate) type AgentSet = u64;

/// A part of a state that moves by itself.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Agent {
    /// How many of its steps are enabled.
    pub enabled: u8,
    /// What those steps touch.
    pub now: Footprint,
    /// What it, and whatever it may start, can ever touch.
    pub ever: Footprint,
    /// Agents that must be in any set with it: one that has to move before it gains a step, and any
    /// whose steps conflict with its own in a way that footprints do not show.
    pub needs: AgentSet,
}

/// All the agents of one state.
#[derive(Debug, Default)]
pub(crate) struct Agents(SmallVec<[Agent; 32]>);

impl Agents {
    /// A state with more agents than this is not reduced.
    pub const MOST: usize = AgentSet::BITS as usize;

    #[inline]
    pub fn push(&mut self, agent: Agent) {
        self.0.push(agent);
    }

    /// The stubborn set with the fewest enabled steps, of those that have any.
    pub fn smallest_stubborn_set(&self) -> AgentSet {
        let mut best = AgentSet::MAX;
        let mut fewest = u32::MAX;
        let mut tried = 0;
        if self.0.len() > Agents::MOST {
            return best;
        }
        for (seed, _) in self.0.iter().enumerate().filter(|(_, agent)| agent.enabled > 0) {
            if let Some(found) = self.close(seed, fewest, tried) {
                (best, fewest) = found;
                if fewest == 1 {
                    break;
                }
            }
            tried |= 1 << seed;
        }
        best
    }

    /// The least stubborn set with `seed` in it, unless it has `limit` steps. A set that takes in a
    /// seed already `tried` holds all of that seed's set, so it is no better.
    fn close(&self, seed: usize, limit: u32, tried: AgentSet) -> Option<(AgentSet, u32)> {
        let mut set: AgentSet = 1 << seed;
        // The members whose needs have yet to be added.
        let mut open: AgentSet = 1 << seed;
        let mut steps: u32 = 0;
        while open != 0 {
            let agent = &self.0[open.trailing_zeros() as usize];
            // Clears the lowest bit, which is the agent just taken.
            open &= open - 1;
            steps += u32::from(agent.enabled);
            let mut needed = agent.needs;
            if agent.now != Footprint::default() {
                for (index, other) in self.0.iter().enumerate() {
                    needed |= AgentSet::from(agent.now.conflicts_with(other.ever)) << index;
                }
            }
            if steps >= limit || needed & tried != 0 {
                return None;
            }
            open |= needed & !set;
            set |= needed;
        }
        Some((set, steps))
    }
}
