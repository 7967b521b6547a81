//! States as bytes. The visited set keeps the bytes whole, so it is exact, and it is also the
//! explorer's queue.

use alloc::vec::Vec;

use crate::program::Value;

/// A part of a state that can be written as bytes and read back. For a struct, use
/// [`impl_pack!`](crate::impl_pack).
pub trait Pack {
    /// Appends the bytes. Two values match exactly when their bytes do.
    fn pack(&self, bytes: &mut Vec<u8>);

    /// Becomes the value that `pack` wrote at the front of `bytes`, and consumes it.
    fn unpack(&mut self, bytes: &mut &[u8]);

    /// Becomes a copy of `other`, in the memory that it already has.
    fn assign(&mut self, other: &Self);
}

/// Implements [`Pack`] for a struct, given all its fields. Those after `; ghosts:` are `Clone`,
/// serve only graphs and drawings, and are left out of the bytes: in a search they hold leftovers.
///
/// ```
/// #[derive(Clone, Default)]
/// struct Cell { value: i64, writer: u32 }
/// fencepost_core::impl_pack!(Cell { value; ghosts: writer });
/// ```
#[macro_export]
macro_rules! impl_pack {
    ($name:ident { $($field:ident),* $(; ghosts: $($ghost:ident),+)? }) => {
        impl $crate::machine::Pack for $name {
            #[inline]
            fn pack(&self, bytes: &mut $crate::__Vec<u8>) {
                let $name { $($field,)* $($($ghost: _,)+)? } = self;
                $($crate::machine::Pack::pack($field, bytes);)*
            }

            #[inline]
            fn unpack(&mut self, bytes: &mut &[u8]) {
                $($crate::machine::Pack::unpack(&mut self.$field, bytes);)*
            }

            #[inline]
            fn assign(&mut self, other: &Self) {
                $($crate::machine::Pack::assign(&mut self.$field, &other.$field);)*
                $($(Clone::clone_from(&mut self.$ghost, &other.$ghost);)+)?
            }
        }
    };
}

/// Seven bits a byte, so that the small numbers of a litmus test take one.
#[inline(always)]
fn put(number: u64, bytes: &mut Vec<u8>) {
    if number < 0x80 { bytes.push(number as u8) } else { put_large(number, bytes) }
}

#[inline(never)]
fn put_large(mut number: u64, bytes: &mut Vec<u8>) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

#[inline(always)]
fn take(bytes: &mut &[u8]) -> u64 {
    match **bytes {
        [small @ 0..0x80, ref rest @ ..] => {
            *bytes = rest;
            small.into()
        }
        _ => take_large(bytes),
    }
}

#[inline(never)]
fn take_large(bytes: &mut &[u8]) -> u64 {
    let mut number = 0;
    let mut shift = 0;
    while let Some((&byte, rest)) = bytes.split_first() {
        *bytes = rest;
        number |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            break;
        }
        shift += 7;
    }
    number
}

macro_rules! pack_as_number {
    ($($name:ty: $from:expr),*) => {$(
        impl Pack for $name {
            #[inline]
            fn pack(&self, bytes: &mut Vec<u8>) {
                put(*self as u64, bytes);
            }

            #[inline]
            fn unpack(&mut self, bytes: &mut &[u8]) {
                *self = $from(take(bytes));
            }

            #[inline]
            fn assign(&mut self, other: &Self) {
                *self = *other;
            }
        }
    )*};
}

pack_as_number!(bool: |n| n != 0, u8: |n| n as u8, u16: |n| n as u16, u32: |n| n as u32, u64: |n| n, i64: |n| n as i64);

/// The two greatest one-byte numbers are tags, so that any value from 0 to 125 takes one byte.
const LARGE_NUMBER: u64 = 0x7e;
const ADDRESS: u64 = 0x7f;

#[inline(never)]
fn put_unusual(value: Value, bytes: &mut Vec<u8>) {
    match value {
        Value::Int(number) => [LARGE_NUMBER, number as u64].into_iter().for_each(|part| put(part, bytes)),
        Value::Address { object, offset } => {
            [ADDRESS, object.into(), offset as u64].into_iter().for_each(|part| put(part, bytes))
        }
    }
}

impl Pack for Value {
    #[inline(always)]
    fn pack(&self, bytes: &mut Vec<u8>) {
        match *self {
            Value::Int(number) if (number as u64) < LARGE_NUMBER => bytes.push(number as u8),
            _ => put_unusual(*self, bytes),
        }
    }

    #[inline]
    fn unpack(&mut self, bytes: &mut &[u8]) {
        *self = match take(bytes) {
            LARGE_NUMBER => Value::Int(take(bytes) as i64),
            ADDRESS => Value::Address { object: take(bytes) as u16, offset: take(bytes) as i64 },
            small => Value::Int(small as i64),
        };
    }

    #[inline]
    fn assign(&mut self, other: &Self) {
        *self = *other;
    }
}

impl<T: Pack + Default> Pack for Option<T> {
    #[inline]
    fn pack(&self, bytes: &mut Vec<u8>) {
        self.is_some().pack(bytes);
        if let Some(inner) = self {
            inner.pack(bytes);
        }
    }

    #[inline]
    fn unpack(&mut self, bytes: &mut &[u8]) {
        if take(bytes) == 0 { *self = None } else { self.get_or_insert_default().unpack(bytes) }
    }

    #[inline]
    fn assign(&mut self, other: &Self) {
        match other {
            Some(inner) => self.get_or_insert_default().assign(inner),
            None => *self = None,
        }
    }
}

impl<T: Pack + Default> Pack for Vec<T> {
    #[inline]
    fn pack(&self, bytes: &mut Vec<u8>) {
        put(self.len() as u64, bytes);
        self.iter().for_each(|item| item.pack(bytes));
    }

    #[inline]
    fn unpack(&mut self, bytes: &mut &[u8]) {
        self.resize_with(take(bytes) as usize, T::default);
        self.iter_mut().for_each(|item| item.unpack(bytes));
    }

    #[inline]
    fn assign(&mut self, other: &Self) {
        self.resize_with(other.len(), T::default);
        self.iter_mut().zip(other).for_each(|(item, other)| item.assign(other));
    }
}

/// A list whose length is the same in every state, and so takes no byte.
impl<T: Pack> Pack for alloc::boxed::Box<[T]> {
    #[inline]
    fn pack(&self, bytes: &mut Vec<u8>) {
        self.iter().for_each(|item| item.pack(bytes));
    }

    #[inline]
    fn unpack(&mut self, bytes: &mut &[u8]) {
        self.iter_mut().for_each(|item| item.unpack(bytes));
    }

    #[inline]
    fn assign(&mut self, other: &Self) {
        self.iter_mut().zip(other).for_each(|(item, other)| item.assign(other));
    }
}
