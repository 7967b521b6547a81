//! What happens before a point in a run, as far as any later step can tell.

use alloc::vec::Vec;

use super::bits::Bits;
use super::trail::Release;
use crate::machine::Pack;

/// A thread has a view of its next instruction. A release hands its view to the acquire that
/// synchronises with it, so "happens before" is membership of these sets.
#[derive(Clone, Debug, Default)]
pub(super) struct View {
    /// The stores that were written or read before here, and all that they overwrote.
    pub seen: Bits,
    /// The stores that were written before here, and all that they overwrote.
    pub written: Bits,
    /// The early stores whose threads have yet to say what they release.
    pub awaited: Bits,
    /// The accesses that could race, and happen before here.
    pub accesses: Bits,
    /// The `seq_cst` events that happen before here.
    pub seq_cst: Bits,
    /// Those of them whose thread went on to another location before here (RC11's `sb|≠loc; hb`).
    pub left_behind: Bits,
    /// The `seq_cst` events that coherence puts before any `seq_cst` fence after here.
    pub before_fence: Bits,
    /// The releases that it comes from. A ghost.
    pub releases: Vec<Release>,
}

impl View {
    #[inline]
    fn sets(&self) -> [&Bits; 7] {
        [&self.seen, &self.written, &self.awaited, &self.accesses, &self.seq_cst, &self.left_behind, &self.before_fence]
    }

    #[inline]
    fn sets_mut(&mut self) -> [&mut Bits; 7] {
        let View { seen, written, awaited, accesses, seq_cst, left_behind, before_fence, releases: _ } = self;
        [seen, written, awaited, accesses, seq_cst, left_behind, before_fence]
    }

    pub fn join(&mut self, other: &View) {
        self.sets_mut().into_iter().zip(other.sets()).for_each(|(own, other)| own.join(other));
        for release in &other.releases {
            if !self.releases.iter().any(|known| known.site == release.site) {
                self.releases.push(release.clone());
            }
        }
    }
}

/// Most sets of most views are empty, so one byte says which are not.
impl Pack for View {
    fn pack(&self, bytes: &mut Vec<u8>) {
        let mask = bytes.len();
        bytes.push(0);
        for (place, set) in self.sets().into_iter().enumerate() {
            if !set.is_empty() {
                bytes[mask] |= 1 << place;
                set.pack(bytes);
            }
        }
    }

    fn unpack(&mut self, bytes: &mut &[u8]) {
        let mut mask = 0u8;
        mask.unpack(bytes);
        for (place, set) in self.sets_mut().into_iter().enumerate() {
            if mask >> place & 1 == 1 { set.unpack(bytes) } else { *set = Bits::default() }
        }
        self.releases.clear();
    }

    fn assign(&mut self, other: &View) {
        self.sets_mut().into_iter().zip(other.sets()).for_each(|(own, other)| own.assign(other));
        self.releases.clear();
    }
}
