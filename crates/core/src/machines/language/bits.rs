//! A set of places in a list, which follows the list as entries come and go.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use crate::machine::Pack;

const WORD: usize = u64::BITS as usize;

/// A set of small numbers. It allocates only for those past the first word.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Bits {
    low: u64,
    /// The words after the first. The last is never zero, so equal sets have equal fields.
    high: Box<[u64]>,
}

impl Bits {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.low == 0 && self.high.is_empty()
    }

    #[inline]
    fn word(&self, place: usize) -> u64 {
        if place == 0 { self.low } else { self.high.get(place - 1).copied().unwrap_or(0) }
    }

    /// Becomes the set whose first `length` words are given by `word`, from the set as it was.
    #[cold]
    fn rebuild(&mut self, length: usize, word: &dyn Fn(&Bits, usize) -> u64) {
        let mut high: Vec<u64> = (1..length).map(|place| word(self, place)).collect();
        while high.last() == Some(&0) {
            high.pop();
        }
        *self = Bits { low: word(self, 0), high: high.into() };
    }

    #[inline]
    pub fn contains(&self, member: usize) -> bool {
        self.word(member / WORD) >> (member % WORD) & 1 == 1
    }

    #[inline]
    pub fn set(&mut self, member: usize, is_in: bool) {
        let bit = 1 << (member % WORD);
        if member < WORD {
            self.low = if is_in { self.low | bit } else { self.low & !bit };
        } else if self.contains(member) != is_in {
            let length = self.high.len().max(member / WORD) + 1;
            self.rebuild(length, &|old, place| old.word(place) ^ if place == member / WORD { bit } else { 0 });
        }
    }

    #[inline]
    pub fn add_all(&mut self, members: Range<usize>) {
        members.for_each(|member| self.set(member, true));
    }

    #[inline]
    pub fn join(&mut self, other: &Bits) {
        self.low |= other.low;
        if !other.high.is_empty() {
            self.rebuild(self.high.len().max(other.high.len()) + 1, &|old, place| old.word(place) | other.word(place));
        }
    }

    pub fn includes(&self, other: &Bits) -> bool {
        (0..=other.high.len()).all(|place| other.word(place) & !self.word(place) == 0)
    }

    /// The members that pass a test.
    pub fn filter(&self, keeps: impl Fn(usize) -> bool) -> Bits {
        self.members().filter(|&member| keeps(member)).collect()
    }

    pub fn members(&self) -> impl Iterator<Item = usize> + '_ {
        let mut place = 0;
        let mut rest = self.low;
        core::iter::from_fn(move || {
            while rest == 0 {
                rest = *self.high.get(place)?;
                place += 1;
            }
            let member = place * WORD + rest.trailing_zeros() as usize;
            rest &= rest - 1;
            Some(member)
        })
    }

    /// Follows a list that gains an entry at `place`, which the set does not have.
    #[inline]
    pub fn open(&mut self, place: usize) {
        if !self.high.is_empty() || self.low >> (WORD - 1) == 1 {
            *self = self.members().map(|member| member + usize::from(member >= place)).collect();
        } else if place < WORD {
            let below = (1 << place) - 1;
            self.low = self.low & below | (self.low & !below) << 1;
        }
    }

    /// Follows a list that loses its entry at `place`.
    #[inline]
    pub fn close(&mut self, place: usize) {
        if !self.high.is_empty() {
            let others = self.members().filter(|&member| member != place);
            *self = others.map(|member| member - usize::from(member > place)).collect();
        } else if place < WORD {
            let below = (1 << place) - 1;
            self.low = self.low & below | self.low >> 1 & !below;
        }
    }
}

impl FromIterator<usize> for Bits {
    fn from_iter<I: IntoIterator<Item = usize>>(members: I) -> Bits {
        let mut bits = Bits::default();
        members.into_iter().for_each(|member| bits.set(member, true));
        bits
    }
}

/// One number: the first word, above a bit that says whether the set is too wide for that.
impl Pack for Bits {
    #[inline]
    fn pack(&self, bytes: &mut Vec<u8>) {
        if self.high.is_empty() && self.low >> (WORD - 1) == 0 {
            (self.low << 1).pack(bytes);
        } else {
            ((self.high.len() as u64) << 1 | 1).pack(bytes);
            self.low.pack(bytes);
            self.high.pack(bytes);
        }
    }

    #[inline]
    fn unpack(&mut self, bytes: &mut &[u8]) {
        let mut number = 0u64;
        number.unpack(bytes);
        *self = Bits { low: number >> 1, high: Box::default() };
        if number & 1 == 1 {
            self.high = alloc::vec![0; self.low as usize].into();
            self.low.unpack(bytes);
            self.high.unpack(bytes);
        }
    }

    #[inline]
    fn assign(&mut self, other: &Bits) {
        self.low = other.low;
        if !(self.high.is_empty() && other.high.is_empty()) {
            self.high = other.high.clone();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_set_follows_its_list_across_words() {
        let members = [0, 5, 62, 63, 64, 127, 200];
        for place in 0..210 {
            let mut bits: Bits = members.into_iter().collect();
            bits.open(place);
            assert!(bits.members().eq(members.map(|member| member + usize::from(member >= place))));
            bits.set(place, true);
            bits.close(place);
            assert!(bits.members().eq(members));
        }
    }

    #[test]
    fn a_set_is_read_back_as_it_was_packed() {
        for last in [0, 62, 63, 64, 130] {
            let mut bits: Bits = [3, last, 300].into_iter().collect();
            bits.set(300, false);
            let mut bytes = Vec::new();
            bits.pack(&mut bytes);
            let mut copy: Bits = [99].into_iter().collect();
            copy.unpack(&mut &bytes[..]);
            assert_eq!(copy, [3, last].into_iter().collect());
        }
    }
}
