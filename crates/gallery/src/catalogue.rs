//! The list of examples. Each has its name, its file's extension and the model that shows it best;
//! then its sentence; then the models that allow it.

use super::Example;

macro_rules! catalogue {
    ($($group:literal { $($name:literal . $extension:ident on $model:literal $about:literal $allowed:literal;)* })*) => {
        pub(super) static ALL: &[Example] = &[$($(Example {
            name: $name,
            group: $group,
            about: $about,
            source: include_str!(concat!("../programs/", $name, ".", stringify!($extension))),
            model: $model,
            allowed: $allowed,
        },)*)*];
    };
}

catalogue! {
    "Store buffers" {
        "SB".lit on "tso" "Store buffering: each thread's load overtakes its own store, so both read 0."
            "ibm370 tso pso rmo alpha pc powerpc pram itanium womm lc cache-update cache-update-local cache-invalidate parts-tso parts-pso pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "SB+fences".lit on "tso" "A full fence in each thread empties its buffer before the load."
            "womm lc";
        "SB+fence+po".lit on "tso" "With store buffers one fence is not enough: the other thread still holds its store back."
            "ibm370 tso pso rmo alpha pc powerpc pram itanium womm lc parts-tso parts-pso pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "SB+wrong-fences".lit on "tso" "Fences between stores and between loads do not keep a store before a load."
            "ibm370 tso pso rmo alpha pc powerpc pram itanium womm lc armv8 rvwmo rc11 cpp20";
        "SB+swaps".lit on "tso" "On hardware an atomic swap is also a full fence."
            "womm lc rc11 cpp20";
        "SB+rel+acq".lit on "tso" "A release store and a later acquire load may still pass each other, though not on Arm or RISC-V."
            "ibm370 tso pso rmo alpha pc powerpc itanium cache-update cache-update-local cache-invalidate parts-tso parts-pso pslo parts-rmo rc11 cpp20";
        "SB+rfis".lit on "tso" "Each thread reads its own store from its buffer before anyone else can see it."
            "tso pso rmo alpha pc powerpc pram itanium womm lc cache-update cache-update-local cache-invalidate parts-tso parts-pso pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "3.SB".lit on "tso" "Store buffering round a ring of three threads."
            "ibm370 tso pso rmo alpha pc powerpc pram itanium womm lc cache-update cache-update-local cache-invalidate parts-tso parts-pso pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "R".lit on "tso" "The store to y that comes last belongs to a thread that has still not seen x."
            "ibm370 tso pso rmo alpha pc powerpc pram itanium womm lc cache-update cache-update-local cache-invalidate parts-tso parts-pso pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "2+2W".lit on "pso" "Two threads store to two locations in opposite orders, and both first stores win."
            "pso rmo alpha powerpc pram itanium womm lc cache-update cache-update-local cache-invalidate parts-pso pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "2+2W+fences".lit on "pso" "A fence between each thread's stores lets at most one first store win."
            "womm lc rc11 cpp20";
    }
    "Message passing" {
        "MP".lit on "pso" "Message passing: the reader sees the flag, but not the data that was written before it."
            "pso rmo alpha powerpc itanium womm lc cache-update cache-update-local cache-invalidate parts-pso pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "MP+fence+po".lit on "rmo" "The writer's fence is enough only where the reader's loads stay in order."
            "rmo alpha powerpc itanium womm lc pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "MP+po+fence".lit on "pso" "The reader's fence is no help while the writer's stores can swap."
            "pso rmo alpha powerpc itanium womm lc parts-pso pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "MP+fences".lit on "rmo" "A fence on each side delivers the message, except where a fence cannot stop a stale read."
            "womm lc";
        "MP+rel+acq".lit on "rmo" "A release store and an acquire load deliver the message with no fence."
            "";
        "MP+spin".lit on "pso" "Waiting in a loop for the flag does not make the data arrive first."
            "pso rmo alpha powerpc itanium womm lc cache-update cache-update-local cache-invalidate parts-pso pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "MP+fence+spin".lit on "rmo" "A processor guesses that the loop will end, and loads the data before the flag."
            "rmo alpha powerpc itanium womm lc pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "MP+fences+spin".lit on "rmo" "A fence after the loop keeps the load of the data behind the load of the flag."
            "womm lc";
        "S".lit on "pso" "A store made after seeing the flag is overwritten by one made before the flag was set."
            "pso rmo alpha powerpc itanium womm lc cache-update cache-update-local cache-invalidate parts-pso pslo parts-rmo armv8 rvwmo rc11 cpp20";
    }
    "Dependencies" {
        "MP+fence+addr".lit on "alpha" "An address that depends on the flag orders the two loads, though not on Alpha."
            "alpha womm lc pslo parts-rmo rc11 cpp20";
        "MP+fence+ctrl".lit on "rmo" "A branch on the flag orders no load, since the processor can guess the branch."
            "rmo alpha powerpc itanium womm lc pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "publish".lit on "alpha" "The reader follows a new pointer and finds what was there before it was published."
            "alpha womm lc pslo parts-rmo rc11 cpp20";
        "LB".lit on "rmo" "Load buffering: each load reads a store that comes after the other load."
            "rmo alpha powerpc itanium womm parts-rmo armv8 rvwmo cpp20";
        "LB+fences".lit on "rmo" "A fence keeps each store behind the load before it."
            "cpp20";
        "LB+data+po".lit on "rmo" "A dependency in one thread leaves the other free to store early."
            "rmo alpha powerpc itanium womm parts-rmo armv8 rvwmo cpp20";
        "LB+datas".lit on "rmo" "Each store needs the value loaded before it, though that value cancels out."
            "";
        "LB+ctrls".lit on "parts-rmo" "Out of thin air, which every built-in model forbids: each store happens only if the other already has."
            "";
        "PPOCA".lit on "armv8" "A store made on a guessed branch is read by its own thread before the guess is confirmed."
            "rmo alpha powerpc itanium womm lc pslo parts-rmo armv8 rvwmo rc11 cpp20";
    }
    "One location" {
        "CoRR".lit on "rmo" "Two loads of one location read the new value, then the old."
            "rmo itanium womm lc cache-update cache-update-local pslo parts-rmo";
        "CoWW".lit on "sc" "On every built-in model a thread's second store to a location outlasts its first."
            "";
        "CoWR".lit on "pram" "A thread reads another's store after its own, yet its own is the final value."
            "pram womm lc";
        "CoRW".lit on "womm" "A thread reads a store and then overwrites it, yet that store is the final value."
            "womm lc cache-update cache-update-local";
        "CoRR2".lit on "pram" "Two readers see two stores to one location in opposite orders."
            "rmo pram itanium womm lc cache-update cache-update-local pslo parts-rmo";
        "crossed-stores".lit on "pram" "Each of two threads sees its own store overwritten by the other's."
            "pram womm lc";
    }
    "Stores that are not atomic" {
        "IRIW".lit on "pc" "Independent reads of independent writes: two readers disagree on which store came first."
            "rmo alpha pc powerpc pram itanium womm lc cache-update cache-update-local cache-invalidate pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "IRIW+addrs".lit on "powerpc" "The readers' loads stay in order, so only stores that reach them at different times explain this."
            "alpha pc powerpc pram itanium womm lc cache-update cache-update-local cache-invalidate pslo parts-rmo rc11 cpp20";
        "IRIW+fences".lit on "powerpc" "The readers' fences make them agree only where stores are atomic or fences are cumulative."
            "pc pram itanium womm lc";
        "WRC".lit on "pc" "Write-to-read causality: news of a store reaches a third thread before the store does."
            "rmo alpha pc powerpc pram itanium womm lc cache-update cache-update-local cache-invalidate pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "WRC+fences".lit on "powerpc" "A cumulative fence passes on the stores that its thread has seen, and not only its own."
            "pc pram itanium womm lc";
        "RWC".lit on "tso" "Read-to-write causality: one thread sees x before y, and another misses x after storing y."
            "ibm370 tso pso rmo alpha pc powerpc pram itanium womm lc cache-update cache-update-local cache-invalidate parts-tso parts-pso pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "ISA2".lit on "pc" "A message relayed through a second thread arrives without its data."
            "pso rmo alpha pc powerpc pram itanium womm lc cache-update cache-update-local cache-invalidate parts-pso pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "WWC".lit on "pc" "A store that was caused by another is overwritten by it."
            "rmo alpha powerpc pram itanium womm lc cache-update cache-update-local parts-rmo armv8 rvwmo rc11 cpp20";
    }
    "From the papers" {
        "WOMM-1".lit on "womm" "Figure 1 of the WOMM paper: two stores commit out of order."
            "pso rmo alpha powerpc itanium womm lc cache-update cache-update-local cache-invalidate parts-pso pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "WOMM-2".lit on "womm" "Figure 2 of the WOMM paper: two threads see one thread's stores to x in opposite orders."
            "womm lc cache-update cache-update-local";
        "WOMM-8".lit on "womm" "Figure 8 of the WOMM paper: stores commit before earlier loads, which Location Consistency forbids."
            "rmo alpha powerpc itanium womm parts-rmo armv8 rvwmo cpp20";
        "WMMSIM-3".lit on "pram" "Figure 3 of the WMMSIM paper: a thread hears that two stores were seen, and misses one itself."
            "rmo alpha pc powerpc pram itanium womm lc cache-update cache-update-local cache-invalidate pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "SB+barred".lit on "cache-update" "The caches paper's barred read waits until every cache agrees."
            "womm lc";
    }
    "Locks and atomics" {
        "counter".lit on "sc" "Two increments, each a load and then a store, lose an update even under sequential consistency."
            "sc ibm370 tso pso rmo alpha pc powerpc pram itanium womm lc cache-update cache-update-local cache-invalidate parts-sc parts-tso parts-pso pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "counter+lock".lit on "womm" "A lock round each increment removes the race, and the lost update with it."
            "";
        "counter+fetch_add".lit on "tso" "An atomic increment reads and writes in one step."
            "";
        "counter+two-locks".lit on "sc" "Two different locks exclude nobody."
            "sc ibm370 tso pso rmo alpha pc powerpc pram itanium womm lc cache-update cache-update-local cache-invalidate parts-sc parts-tso parts-pso pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "MP+lock".lit on "womm" "A lock round the flag alone also delivers the data that was written before it."
            "";
        "spinlock".lit on "pso" "A plain store gives the lock back before the counter's new value is visible."
            "pso rmo alpha powerpc itanium womm lc parts-pso pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "spinlock+release".lit on "pso" "A release store gives the lock back only after the critical section."
            "";
        "deadlock".lit on "sc" "Two threads take two locks in opposite orders, and each can end up waiting for the other."
            "sc ibm370 tso pso rmo alpha pc powerpc pram itanium womm lc cache-update cache-update-local cache-invalidate parts-sc parts-tso parts-pso pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "philosophers".lit on "sc" "Three diners each pick up the fork on their left, and nobody eats."
            "";
    }
    "Algorithms" {
        "peterson".lit on "tso" "Peterson's lock lets both threads in when each one's loads overtake its stores."
            "ibm370 tso pso rmo alpha pc powerpc pram itanium womm lc cache-update cache-update-local cache-invalidate parts-tso parts-pso pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "peterson+fences".lit on "tso" "Peterson's lock, with fences that order its entry and enclose its critical section."
            "pram womm lc rc11 cpp20";
        "dekker".lit on "tso" "Dekker's lock lets both threads in when neither sees the other's flag."
            "ibm370 tso pso rmo alpha pc powerpc pram itanium womm lc cache-update cache-update-local cache-invalidate parts-tso parts-pso pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "dekker+fences".lit on "tso" "Dekker's lock, with a fence after each raising of a flag and round the critical section."
            "womm lc";
        "bakery".lit on "tso" "Lamport's bakery for two serves both at once when their tickets are still in their buffers."
            "ibm370 tso pso rmo alpha pc powerpc pram itanium womm lc cache-update cache-update-local cache-invalidate parts-tso parts-pso pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "bakery+fences".lit on "tso" "Lamport's bakery for two, with its doorway and its critical section fenced."
            "womm lc";
        "ticket-lock".lit on "pso" "A ticket lock serves the next thread before the last one's stores are visible."
            "pso rmo alpha powerpc itanium womm lc cache-update cache-update-local cache-invalidate parts-pso pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "ticket-lock+rel+acq".lit on "pso" "A ticket lock that is handed on by a release store and an acquire load."
            "";
        "seqlock".lit on "pso" "A seqlock's reader accepts half of an update, though the sequence number did not change."
            "pso rmo alpha powerpc itanium womm lc cache-update cache-update-local cache-invalidate parts-pso pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "seqlock+fences".lit on "pso" "A seqlock whose data is fenced off from its sequence number on both sides."
            "womm lc";
        "double-checked".lit on "pso" "Double-checked locking: the fast path sees the flag, and uses an object that is not yet built."
            "pso rmo alpha powerpc itanium womm lc cache-update cache-update-local cache-invalidate parts-pso pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "double-checked+rel+acq".lit on "pso" "Double-checked locking with the flag set by a release store and first read by an acquire load."
            "";
        "ring-buffer".lit on "pso" "A single-producer ring buffer hands over a slot before the item in it is visible."
            "pso rmo alpha powerpc itanium womm lc cache-update cache-update-local cache-invalidate parts-pso pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "ring-buffer+rel+acq".lit on "pso" "A single-producer ring buffer whose head and tail are released and acquired."
            "";
        "treiber".lit on "alpha" "A Treiber stack loses a node when a pop reads a stale link from the node on top."
            "alpha womm lc pslo parts-rmo rc11 cpp20";
        "treiber+acquire".lit on "alpha" "A Treiber stack whose pop reads the top with an acquire load."
            "";
        "chase-lev".lit on "tso" "The Chase-Lev deque gives one task to both owner and thief when take's load overtakes its store."
            "ibm370 tso pso rmo alpha pc powerpc pram itanium womm lc cache-update cache-update-local cache-invalidate parts-tso parts-pso pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "chase-lev+fences".lit on "tso" "The Chase-Lev deque with its fences: store→store in push, store→load in take, load→load in steal."
            "womm lc rc11 cpp20";
        "lost-wake-up".lit on "tso" "A worker falls asleep just as work arrives, and its boss sees nobody to wake: the run hangs."
            "ibm370 tso pso rmo alpha pc powerpc pram itanium womm lc cache-update cache-update-local cache-invalidate parts-tso parts-pso pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "lost-wake-up+fences".lit on "tso" "With a fence on each side, either the worker sees the work or the boss sees the sleeper."
            "womm lc";
    }
    "C++ and Rust orderings" {
        "MP+relaxed".lit on "cpp20" "Relaxed accesses order nothing, so the reader can see the flag and miss the data."
            "pso rmo alpha powerpc itanium womm lc cache-update cache-update-local cache-invalidate parts-pso pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "MP+release+acquire".lit on "cpp20" "An acquire load that reads a release store synchronises with it, and may then read plain data."
            "";
        "c-MP".litmus on "cpp20" "Message passing by release and acquire, as one of herd's C litmus tests."
            "";
        "MP+race".lit on "cpp20" "A release store is no use to a relaxed load: the plain data races, which is undefined behaviour."
            "rmo alpha powerpc itanium womm lc pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "MP+thread-fences".lit on "cpp20" "A release fence before a relaxed store synchronises with an acquire fence after a relaxed load."
            "womm lc";
        "MP+late-fence".lit on "cpp20" "A release fence publishes only through the stores that come after it."
            "pso rmo alpha powerpc itanium womm lc parts-pso pslo parts-rmo armv8 rvwmo rc11 cpp20";
        "ISA2+acq_rel".lit on "cpp20" "An acq_rel fence takes over what one thread released, and passes it on to a third."
            "womm lc";
        "CoRR+relaxed".lit on "cpp20" "Even relaxed loads follow the modification order: after the new value, never the old."
            "rmo itanium womm lc cache-update cache-update-local pslo parts-rmo";
        "LB+relaxed".lit on "cpp20" "Load buffering, which C++20 allows and RC11 forbids."
            "rmo alpha powerpc itanium womm parts-rmo armv8 rvwmo cpp20";
        "release-sequence".lit on "cpp20" "A relaxed read-modify-write carries on a release sequence, so whoever reads it still synchronises."
            "";
        "release-sequence+store".lit on "cpp20" "A thread's later store continues its release sequence on RC11, and no longer does in C++20."
            "cpp20";
        "refcount+relaxed".lit on "cpp20" "With a relaxed decrement, the last owner's destructor races with another owner's use."
            "armv8 rvwmo rc11 cpp20";
        "refcount+acq_rel".lit on "cpp20" "With an acq_rel decrement, every owner's use happens before the destructor."
            "";
        "refcount+fence".lit on "cpp20" "Rust's Arc: each owner releases, and only the last pays for an acquire fence."
            "";
    }
    "Where seq_cst matters" {
        "SB+release+acquire".lit on "cpp20" "Release and acquire do not keep a store before a later load, so both threads can read 0."
            "ibm370 tso pso rmo alpha pc powerpc itanium cache-update cache-update-local cache-invalidate parts-tso parts-pso pslo parts-rmo rvwmo rc11 cpp20";
        "SB+seq_cst".lit on "cpp20" "All seq_cst accesses fall in one order, in which some store comes first."
            "";
        "SB+one-acquire".lit on "cpp20" "One load weaker than seq_cst is enough to bring store buffering back."
            "rc11 cpp20";
        "SB+seq_cst-fences".lit on "cpp20" "A seq_cst fence in each thread forbids store buffering among relaxed accesses."
            "womm lc";
        "SB+acq_rel-fences".lit on "cpp20" "An acq_rel fence is no full fence: it lets a later load overtake an earlier store."
            "ibm370 tso pso rmo alpha pc pram itanium womm lc parts-tso rvwmo rc11 cpp20";
        "IRIW+acquire".lit on "cpp20" "With release and acquire, two readers can disagree on which of two stores came first."
            "powerpc rc11 cpp20";
        "IRIW+seq_cst".lit on "cpp20" "With seq_cst, every thread agrees on the order of the stores."
            "";
        "IRIW+seq_cst-fences".lit on "cpp20" "A seq_cst fence between each reader's relaxed loads makes them agree too, which C++11 did not promise."
            "pc pram itanium womm lc";
        "seq_cst+mixed".lit on "cpp20" "Happens-before through a release store does not put two seq_cst accesses in order (Z6.U of the RC11 paper)."
            "rc11 cpp20";
    }
    "Machine code" {
        "x86-SB".litmus on "tso" "Store buffering in Intel's syntax: the one reordering that x86 shows."
            "ibm370 tso pso rmo alpha pc powerpc pram itanium womm lc cache-update cache-update-local cache-invalidate parts-tso parts-pso pslo parts-rmo armv8 rvwmo";
        "x86-SB+mfences".litmus on "tso" "MFENCE empties the store buffer, here in AT&T's syntax."
            "womm lc";
        "x86-MP".litmus on "tso" "Message passing needs no fence on x86."
            "pso rmo alpha powerpc itanium womm lc cache-update cache-update-local cache-invalidate parts-pso pslo parts-rmo armv8 rvwmo";
        "arm-MP".litmus on "armv8" "Message passing fails on Arm with plain loads and stores."
            "pso rmo alpha powerpc itanium womm lc cache-update cache-update-local cache-invalidate parts-pso pslo parts-rmo armv8 rvwmo";
        "arm-MP+stlr+ldar".litmus on "armv8" "STLR and LDAR are Arm's release store and acquire load."
            "";
        "arm-MP+dmb+ctrlisb".litmus on "armv8" "On Arm a branch orders a later load once an ISB follows it."
            "rmo alpha powerpc itanium womm lc pslo parts-rmo rvwmo";
        "riscv-MP".litmus on "rvwmo" "Message passing fails on RISC-V with plain loads and stores."
            "pso rmo alpha powerpc itanium womm lc cache-update cache-update-local cache-invalidate parts-pso pslo parts-rmo armv8 rvwmo";
        "riscv-MP+fences".litmus on "rvwmo" "RISC-V's fence names the kinds of access that it orders."
            "womm lc";
        "riscv-LB".litmus on "rvwmo" "RISC-V lets a store overtake an earlier load of another location."
            "rmo alpha powerpc itanium womm parts-rmo armv8 rvwmo";
    }
}
