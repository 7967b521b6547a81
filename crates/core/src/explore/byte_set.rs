//! An exact set of byte strings, numbered in the order in which they were added.

use alloc::vec::Vec;
use core::hash::{BuildHasher, Hasher};

use foldhash::fast::FixedState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

/// Holds up to 4 GB in all.
#[derive(Debug)]
pub(super) struct ByteSet {
    bytes: Vec<u8>,
    /// Where each member starts, and where the next would.
    starts: Vec<u32>,
    /// Each member's number, and its hash, which spares growth and most mismatches a look at the bytes.
    table: HashTable<(u32, u32)>,
}

fn hash_of(key: &[u8]) -> u32 {
    let mut hasher = FixedState::default().build_hasher();
    hasher.write(key);
    (hasher.finish() >> 16) as u32
}

fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl ByteSet {
    pub fn with_capacity(members: usize) -> ByteSet {
        let mut starts = Vec::with_capacity(members + 1);
        starts.push(0);
        ByteSet { bytes: Vec::with_capacity(members * 32), starts, table: HashTable::with_capacity(members) }
    }

    pub fn get(&self, member: u32) -> &[u8] {
        &self.bytes[self.starts[member as usize] as usize..self.starts[member as usize + 1] as usize]
    }

    /// The number of the member equal to `key`, if there is one.
    pub fn find(&self, key: &[u8]) -> Option<u32> {
        self.table.find(spread(hash_of(key)), |&(member, _)| self.get(member) == key).map(|&(member, _)| member)
    }

    /// The number of the member equal to `key`, and whether it is new.
    pub fn insert(&mut self, key: &[u8]) -> (u32, bool) {
        let hash = hash_of(key);
        let bytes = &self.bytes;
        let starts = &self.starts;
        let is_key = |&(member, other): &(u32, u32)| {
            other == hash && bytes[starts[member as usize] as usize..starts[member as usize + 1] as usize] == *key
        };
        match self.table.entry(spread(hash), is_key, |&(_, hash)| spread(hash)) {
            Entry::Occupied(found) => (found.get().0, false),
            Entry::Vacant(vacancy) => {
                let member = self.starts.len() as u32 - 1;
                vacancy.insert((member, hash));
                // Doubling would overshoot the memory limit, which is checked after the fact.
                if self.bytes.capacity() - self.bytes.len() < key.len() {
                    self.bytes.reserve_exact(key.len() + (self.bytes.len() / 2).min(32 << 20));
                }
                self.bytes.extend_from_slice(key);
                self.starts.push(self.bytes.len() as u32);
                (member, true)
            }
        }
    }

    pub fn memory(&self) -> usize {
        self.bytes.capacity() + self.starts.capacity() * size_of::<u32>() + self.table.allocation_size()
    }
}
