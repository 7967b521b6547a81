//! The built-in rule tables.

use super::settings::Order::{Never, SameLocation};
use super::settings::Rules;
use super::settings::Stores::{Coherent, Independent};
use crate::machines::family::Preset;

const TSO: Rules = Rules { store_load: Never, ..Rules::SC };
const PSO: Rules = Rules { store_store: SameLocation, ..TSO };
const RMO: Rules = Rules { load_load: Never, load_store: SameLocation, ..PSO };

pub(super) const PRESETS: &[Preset<Rules>] = &[
    Preset::new(
        "sc",
        "Sequential consistency: the threads take turns on one memory, and nothing is reordered",
        Rules::SC,
    )
    .titled("SC"),
    Preset::new(
        "ibm370",
        "IBM System/370: a load may overtake a store to another location, but never reads its own store early",
        Rules { store_load: SameLocation, ..Rules::SC },
    )
    .titled("IBM370"),
    Preset::new(
        "tso",
        "Total store order, as on x86: stores wait in a buffer, which later loads overtake or read from",
        TSO,
    )
    .titled("TSO")
    .suggested_for(&["x86", "x86_64", "x86-64", "x86tso", "x86-tso"]),
    Preset::new("pso", "SPARC's partial store order: as TSO, and stores to different locations may swap too", PSO)
        .titled("PSO"),
    Preset::new("rmo", "SPARC's relaxed memory order: loads are reordered as well, even two of one location", RMO)
        .titled("RMO"),
    Preset::new(
        "alpha",
        "DEC Alpha: accesses to different locations may swap, even a load whose address depends on another",
        Rules { load_load: SameLocation, dependencies: false, ..RMO },
    )
    .titled("Alpha"),
    Preset::new(
        "pc",
        "Processor consistency: TSO's orders, but a store may reach one processor before another",
        Rules { stores: Coherent, ..TSO },
    )
    .titled("PC"),
    Preset::new(
        "powerpc",
        "The rules paper's PowerPC, not the POWER architecture: order per location only, and cumulative fences",
        Rules { load_load: SameLocation, stores: Coherent, cumulative: true, ..RMO },
    )
    .titled("PowerPC"),
    Preset::new(
        "pram",
        "Pipelined RAM: nothing is reordered, but each processor merges the others' stores in its own order",
        Rules { stores: Independent, ..Rules::SC },
    )
    .titled("PRAM"),
    Preset::new(
        "itanium",
        "Itanium: plain accesses keep almost no order and stores are not atomic; acquire and release give order",
        Rules { stores: Coherent, ..RMO },
    )
    .titled("Itanium"),
];
