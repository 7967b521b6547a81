//! The programs that a comparison tries.

use alloc::format;
use alloc::vec;
use alloc::vec::Vec;

use crate::program::{
    BinaryOp, Expr, Instruction, Loc, Object, Observed, Op, Ordering, Program, Reg, Register, Statement, Thread, Value,
};

const LOCATIONS: [&str; super::MOST_ACCESSES] = ["x", "y", "z", "a", "b", "c", "d", "e"];

/// What stands between an access and the one before it in its thread.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Link {
    Nothing,
    Fence,
    /// Its address depends on that one, which is a load.
    Dependency,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Access {
    pub thread: u8,
    pub reads: bool,
    pub location: u8,
    pub link: Link,
}

/// Accesses, thread by thread. A location's stores write 1, 2, 3 and so on, which tells apart every
/// run that other values would.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Sketch(pub Vec<Access>);

/// Every way to share out accesses among threads, longest thread first and fewest threads first.
fn shapes(accesses: usize, longest: usize) -> Vec<Vec<usize>> {
    let starting_with =
        |first: usize| shapes(accesses - first, first).into_iter().map(move |rest| [vec![first], rest].concat());
    let mut all: Vec<_> =
        if accesses == 0 { vec![Vec::new()] } else { (1..=longest.min(accesses)).flat_map(starting_with).collect() };
    all.sort_by_key(Vec::len);
    all
}

/// Every way to give accesses locations, numbered in the order of their first use.
fn placements(accesses: usize) -> Vec<Vec<u8>> {
    let extended = |start: Vec<u8>| {
        (0..=start.iter().max().map_or(0, |last| last + 1)).map(move |next| [&start[..], &[next]].concat())
    };
    (0..accesses).fold(vec![Vec::new()], |all, _| all.into_iter().flat_map(extended).collect())
}

impl Sketch {
    /// Every sketch of so many accesses with no links, up to the naming of locations.
    pub fn bare(accesses: usize) -> impl Iterator<Item = Sketch> {
        let owners =
            |shape: Vec<usize>| (0..).zip(shape).flat_map(|(thread, length)| vec![thread; length]).collect::<Vec<u8>>();
        let with_locations =
            move |threads: Vec<u8>| placements(accesses).into_iter().map(move |locations| (threads.clone(), locations));
        shapes(accesses, accesses).into_iter().map(owners).flat_map(with_locations).flat_map(
            move |(threads, locations)| {
                (0..1u32 << accesses).map(move |loads| {
                    let access = |index: usize| Access {
                        thread: threads[index],
                        reads: loads >> index & 1 == 1,
                        location: locations[index],
                        link: Link::Nothing,
                    };
                    Sketch((0..accesses).map(access).collect())
                })
            },
        )
    }

    pub fn threads(&self) -> impl Iterator<Item = &[Access]> {
        self.0.chunk_by(|one, other| one.thread == other.thread)
    }

    /// Whether it comes first of the sketches that differ from it only in the order of their threads.
    pub fn is_canonical(&self) -> bool {
        !self.has_earlier_order(&self.threads().collect::<Vec<_>>(), 0, &[])
    }

    /// Whether the `unplaced` threads can follow the first `done` accesses, which have `named` these
    /// locations, so as to come before this sketch.
    fn has_earlier_order(&self, unplaced: &[&[Access]], done: usize, named: &[u8]) -> bool {
        (0..unplaced.len()).filter(|&next| unplaced[next].len() == unplaced[0].len()).any(|next| {
            let thread = unplaced[next];
            let mut named = named.to_vec();
            let renamed = |access: &Access| {
                let known = named.iter().position(|&location| location == access.location);
                let location = known.unwrap_or(named.len());
                named.extend(known.is_none().then_some(access.location));
                (access.reads, location as u8)
            };
            let own = self.0[done..][..thread.len()].iter().map(|access| (access.reads, access.location));
            let order = thread.iter().map(renamed).cmp(own);
            let rest = || [&unplaced[..next], &unplaced[next + 1..]].concat();
            order.is_lt() || order.is_eq() && self.has_earlier_order(&rest(), done + thread.len(), &named)
        })
    }

    /// The sketches with one more link, after all that this one has.
    pub fn linked(&self, dependencies: bool) -> Vec<Sketch> {
        let first = self.0.iter().rposition(|access| access.link != Link::Nothing).unwrap_or(0) + 1;
        let mut all = Vec::new();
        for index in (first..self.0.len()).filter(|&index| self.0[index - 1].thread == self.0[index].thread) {
            for link in
                [Link::Fence].into_iter().chain((dependencies && self.0[index - 1].reads).then_some(Link::Dependency))
            {
                let mut sketch = self.clone();
                sketch.0[index].link = link;
                all.push(sketch);
            }
        }
        all
    }

    /// A program that shows every register, and every location whose final value can vary.
    pub fn program(&self) -> Program {
        let cells = self.0.iter().map(|access| Loc::from(access.location) + 1).max().unwrap_or(0);
        let object = |cell: Loc| Object {
            name: LOCATIONS[usize::from(cell)].into(),
            cells: cell..cell + 1,
            is_array: false,
            stride: 1,
        };
        let mut program = Program {
            objects: (0..cells).map(object).collect(),
            memory: vec![Value::ZERO; cells.into()],
            ..Program::default()
        };
        let mut stores = [0; LOCATIONS.len()];
        for accesses in self.threads() {
            let thread = thread(accesses, &mut stores, &mut program.observed);
            program.threads.push(thread);
        }
        program.observed.extend((0..cells).filter(|&cell| stores[usize::from(cell)] > 1).map(Observed::Location));
        program
    }
}

fn thread(accesses: &[Access], stores: &mut [i64], observed: &mut Vec<Observed>) -> Thread {
    let id = accesses[0].thread;
    let mut thread = Thread { name: format!("P{id}"), statements: vec![Statement::default()], ..Thread::default() };
    for access in accesses {
        let to = thread.registers.len() as Reg;
        let mut address = Expr::Constant(Value::Address { object: access.location.into(), offset: 0 });
        match access.link {
            Link::Nothing => {}
            Link::Fence => thread.code.push(Instruction { op: Op::FULL_FENCE, statement: 0 }),
            Link::Dependency => {
                let zero = Expr::binary(BinaryOp::BitXor, Expr::Register(to - 1), Expr::Register(to - 1));
                address = Expr::binary(BinaryOp::Add, address, zero);
            }
        }
        let op = if access.reads {
            observed.push(Observed::Register(id, to));
            thread.registers.push(Register { name: Some(format!("r{}", observed.len())), initial: Value::ZERO });
            Op::Load { to, address, ordering: Ordering::PLAIN, exclusive: false }
        } else {
            let count = &mut stores[usize::from(access.location)];
            *count += 1;
            Op::Store { address, value: Expr::int(*count), ordering: Ordering::PLAIN }
        };
        thread.code.push(Instruction { op, statement: 0 });
    }
    thread
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_sketch_stands_for_each_class() {
        // Two accesses: 8 in one thread, and in two threads 3 pairs of kinds on one location or on two.
        assert_eq!(Sketch::bare(2).filter(Sketch::is_canonical).count(), 8 + 6);
        // Two threads of two have 15 placements and 16 kinds; a swap of threads fixes 7 and 4 of them.
        let is_square = |sketch: &Sketch| sketch.threads().map(<[Access]>::len).eq([2, 2]);
        assert_eq!(Sketch::bare(4).filter(is_square).filter(Sketch::is_canonical).count(), (15 * 16 + 7 * 4) / 2);
    }
}
