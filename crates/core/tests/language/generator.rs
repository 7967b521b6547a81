//! Small random programs in which every access has an ordering.

use fastrand::Rng;

/// What a program may use besides atomic accesses, fences and dependencies.
#[derive(Clone, Copy, Default)]
pub struct Features {
    pub locks: bool,
    /// Accesses to the `plain` location `d`, which may race.
    pub plain: bool,
    /// Spin loops, on loads, exchanges and compare-exchanges.
    pub loops: bool,
    /// `assert`, `assume` and division.
    pub faults: bool,
}

impl Features {
    pub const ATOMIC: Features = Features { locks: true, plain: false, loops: false, faults: false };
    pub const ALL: Features = Features { locks: true, plain: true, loops: true, faults: true };
}

/// `count` programs of two or three threads and `size` statements in all.
pub fn sources(seed: u64, count: usize, size: usize, features: Features) -> impl Iterator<Item = String> {
    let mut generator = Generator { rng: Rng::with_seed(seed), features, registers: 0, relaxed_share: 0 };
    (0..count).map(move |_| generator.program(size))
}

struct Generator {
    rng: Rng,
    features: Features,
    /// How many registers the current thread has set.
    registers: usize,
    /// How many accesses in four are relaxed for sure. Load buffering needs many, and `seq_cst` cycles few.
    relaxed_share: u8,
}

impl Generator {
    fn program(&mut self, size: usize) -> String {
        self.relaxed_share = self.rng.u8(..4);
        let threads = if size > 5 && self.rng.u8(..3) == 0 { 3 } else { 2 };
        let mut source = format!("init x = 0, y = 0{}\n", if self.features.plain { ", plain d = 0" } else { "" });
        for thread in 0..threads {
            self.registers = 0;
            let length = (size + thread) / threads;
            let statements: Vec<String> = (0..length).map(|place| self.statement(place == 0)).collect();
            source += &format!("thread P{thread} {{\n  {}\n}}\n", statements.join("\n  "));
        }
        source
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.rng.usize(..choices.len())]
    }

    fn order(&mut self, stronger: &[&'static str]) -> &'static str {
        if self.rng.u8(..4) < self.relaxed_share { "relaxed" } else { self.pick(stronger) }
    }

    fn update_order(&mut self) -> &'static str {
        self.order(&["acquire", "release", "acq_rel", "seq_cst"])
    }

    fn fresh(&mut self) -> String {
        self.registers += 1;
        format!("r{}", self.registers)
    }

    fn earlier(&mut self) -> String {
        format!("r{}", self.rng.usize(1..=self.registers))
    }

    fn load(&mut self) -> String {
        format!("load({}, {})", self.pick(&["x", "y"]), self.order(&["acquire", "seq_cst"]))
    }

    fn store(&mut self, value: &str) -> String {
        format!("store({}, {value}, {})", self.pick(&["x", "y"]), self.order(&["release", "seq_cst"]))
    }

    fn access(&mut self) -> String {
        let value = self.pick(&["1", "2"]);
        match self.rng.u8(..6) {
            0 if self.features.plain => format!("d = {value}"),
            1 if self.features.plain => format!("{} = d", self.fresh()),
            0..=3 => self.store(value),
            _ => format!("{} = {}", self.fresh(), self.load()),
        }
    }

    fn statement(&mut self, is_first: bool) -> String {
        let Features { locks, loops, faults, .. } = self.features;
        let location = self.pick(&["x", "y"]);
        let failure = self.pick(&["", ", relaxed"]);
        match self.rng.u8(..20) {
            0..=7 if is_first => format!("{} = {}", self.fresh(), self.load()),
            0 | 1 => format!("fence({})", self.pick(&["acquire", "release", "acq_rel", "seq_cst", "seq_cst"])),
            2 if self.registers > 0 => {
                let value = format!("{} + 1", self.earlier());
                self.store(&value)
            }
            3 if self.registers > 0 => format!("if {} == 1 {{ {} }}", self.earlier(), self.access()),
            4 | 5 if faults && self.registers > 0 => {
                let register = self.earlier();
                match self.rng.u8(..3) {
                    0 => format!("assert {register} != 1"),
                    1 => format!("assume {register} != 2"),
                    _ => format!("{} = 6 / ({register} - 1)", self.fresh()),
                }
            }
            8 => format!("{} = swap({location}, 1, {})", self.fresh(), self.update_order()),
            9 => format!("{} = fetch_add({location}, 1, {})", self.fresh(), self.update_order()),
            10 => format!("{} = cas({location}, 1, 2, {}{failure})", self.fresh(), self.update_order()),
            11 if locks => format!("with l {{ {} }}", self.access()),
            12..=14 if loops => self.spin(location),
            _ => self.access(),
        }
    }

    fn spin(&mut self, location: &str) -> String {
        match self.rng.u8(..6) {
            0 => format!("while swap({location}, 1, {}) == 1 {{ }}", self.update_order()),
            1 => format!("while cas({location}, 0, 1, {}, relaxed) != 0 {{ }}", self.update_order()),
            2 => format!("while {} == 0 && {} == 0 {{ }}", self.load(), self.load()),
            3 => format!("while swap({location}, 1, {}) == 1 && {} == 0 {{ }}", self.update_order(), self.load()),
            _ => format!("while {} != 1 {{ }}", self.load()),
        }
    }
}
