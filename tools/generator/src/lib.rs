//! Small random programs, the same on every run for one seed.

use fastrand::Rng;

/// What a program may use besides plain loads, stores and full fences.
#[derive(Clone, Copy, Debug, Default)]
pub struct Features {
    pub partial_fences: bool,
    /// Data, address and control dependencies, and pointers.
    pub dependencies: bool,
    /// Read-modify-writes, acquire loads and release stores.
    pub atomics: bool,
    /// Blocks under one lock or two, which may deadlock.
    pub locks: bool,
    /// Spin loops.
    pub loops: bool,
    /// `assert`, `assume`, division, and indices that may be out of range.
    pub faults: bool,
    /// Puts every access under its location's lock, so that the program is race-free.
    pub race_free: bool,
    /// Loops that write, take locks or have no way out, and more of them.
    pub busy_loops: bool,
}

impl Features {
    pub const PLAIN: Features = Features {
        partial_fences: false,
        dependencies: false,
        atomics: false,
        locks: false,
        loops: false,
        faults: false,
        race_free: false,
        busy_loops: false,
    };
    /// Everything that always ends in a final state or a deadlock.
    pub const STRAIGHT: Features =
        Features { partial_fences: true, dependencies: true, atomics: true, locks: true, ..Features::PLAIN };
    pub const ALL: Features = Features { loops: true, faults: true, ..Features::STRAIGHT };
    pub const LOOPING: Features = Features { busy_loops: true, ..Features::ALL };
    pub const RACE_FREE: Features = Features { race_free: true, ..Features::PLAIN };
}

/// `count` programs of two or three threads and about `size` statements in all. Their final states
/// show every register and every written location.
pub fn sources(seed: u64, count: usize, size: usize, features: Features) -> impl Iterator<Item = String> {
    let mut generator = Generator { rng: Rng::with_seed(seed), features, registers: 0, stores: 0 };
    (0..count).map(move |_| generator.program(size))
}

struct Generator {
    rng: Rng,
    features: Features,
    /// How many registers the current thread has set.
    registers: usize,
    stores: usize,
}

impl Generator {
    fn program(&mut self, size: usize) -> String {
        let mut lengths = vec![1; if size > 4 && self.rng.u8(..3) == 0 { 3 } else { 2 }];
        for extra in lengths.len()..size {
            let thread = if self.rng.bool() { extra % lengths.len() } else { self.rng.usize(..lengths.len()) };
            lengths[thread] += 1;
        }
        let mut source = String::from("init x = 0, y = 0");
        source += if self.features.dependencies { ", p = &x" } else { "" };
        source += if self.features.faults { ", a[2]\n" } else { "\n" };
        for (thread, length) in lengths.into_iter().enumerate() {
            self.registers = 0;
            let statements: Vec<String> = (0..length).map(|_| self.statement()).collect();
            source += &format!("thread P{thread} {{\n  {}\n}}\n", statements.join("\n  "));
        }
        source
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.rng.usize(..choices.len())]
    }

    fn location(&mut self) -> &'static str {
        self.pick(&["x", "y"])
    }

    fn value(&mut self) -> usize {
        self.stores += 1;
        self.stores % 3 + 1
    }

    fn fresh(&mut self) -> String {
        self.registers += 1;
        format!("r{}", self.registers)
    }

    fn access(&mut self, place: &str) -> String {
        if self.rng.bool() { format!("{} = {place}", self.fresh()) } else { format!("{place} = {}", self.value()) }
    }

    fn plain(&mut self) -> String {
        let location = self.location();
        self.access(location)
    }

    fn statement(&mut self) -> String {
        let features = self.features;
        if features.race_free {
            let location = self.location();
            let second = if self.rng.u8(..3) == 0 { self.access(location) } else { String::new() };
            return format!("with lock_{location} {{ {}; {second} }}", self.access(location));
        }
        match self.rng.u8(..20) {
            0 => "fence".to_string(),
            1 if features.partial_fences => {
                format!("fence({}, {})", self.pick(&["r", "w", "rw"]), self.pick(&["r", "w", "rw"]))
            }
            2..=5 if features.dependencies && self.registers > 0 => self.dependent(),
            6..=7 if features.atomics => self.atomic(),
            8 if features.locks => self.locked(),
            9..=10 if features.loops => self.spin(),
            11..=13 if features.faults && self.registers > 0 => self.risky(),
            14..=16 if features.busy_loops => self.busy_loop(),
            _ => self.plain(),
        }
    }

    fn earlier(&mut self) -> String {
        format!("r{}", self.rng.usize(1..=self.registers))
    }

    fn dependent(&mut self) -> String {
        let register = self.earlier();
        let location = self.location();
        match self.rng.u8(..6) {
            0 => format!("{location} = {register} + 1"),
            1 => self.access(&format!("*(&{location} + ({register} ^ {register}))")),
            2 => format!("if {register} != 0 {{ {} }}", self.plain()),
            3 => format!("if {register} == 1 {{ {} }} else {{ {} }}", self.plain(), self.plain()),
            4 => "p = &y".to_string(),
            _ => self.access("*p"),
        }
    }

    fn atomic(&mut self) -> String {
        let location = self.location();
        let value = self.value();
        match self.rng.u8(..7) {
            0 | 1 => format!("store_release({location}, {value})"),
            2 | 3 => format!("{} = load_acquire({location})", self.fresh()),
            4 => format!("{} = swap({location}, {value})", self.fresh()),
            5 => format!("{} = fetch_add({location}, 1)", self.fresh()),
            _ => format!("{} = cas({location}, 0, {value})", self.fresh()),
        }
    }

    fn locked(&mut self) -> String {
        match self.rng.u8(..3) {
            0 => format!("with l {{ with m {{ {} }} }}", self.plain()),
            1 => format!("with m {{ with l {{ {} }} }}", self.plain()),
            _ => format!("with l {{ {} }}", self.plain()),
        }
    }

    fn spin(&mut self) -> String {
        let location = self.location();
        match self.rng.u8(..4) {
            0 => "while x == 0 && y == 0 { }".to_string(),
            1 if self.features.atomics => format!("while swap({location}, 1) == 1 {{ }}"),
            2 => {
                let register = self.fresh();
                format!("while {register} == 0 {{ {register} = {location} }}")
            }
            _ => format!("while {location} == 0 {{ }}"),
        }
    }

    fn busy_loop(&mut self) -> String {
        let location = self.location();
        let value = self.rng.u8(..3);
        match self.rng.u8(..8) {
            0 => format!("while {location} != {value} {{ }}"),
            1 => format!("while {location} == {value} {{ fence }}"),
            2 => format!("while cas({location}, {value}, 3) != {value} {{ }}"),
            3 => format!("while load_acquire({location}) == {value} {{ }}"),
            4 => format!("with l {{ while {location} == {value} {{ }} }}"),
            5 => {
                let register = self.fresh();
                format!("while {register} == 0 {{ with l {{ {register} = {location} }} }}")
            }
            6 => format!("if {location} == {value} {{ while 1 {{ }} }}"),
            _ => format!("{location} = 0"),
        }
    }

    fn risky(&mut self) -> String {
        let register = self.earlier();
        match self.rng.u8(..5) {
            0 | 1 => format!("assert {register} != {}", self.rng.u8(..3)),
            2 => format!("assume {register} != {}", self.rng.u8(..3)),
            3 => format!("{} = 6 / {register}", self.fresh()),
            _ => self.access(&format!("a[{register}]")),
        }
    }
}
