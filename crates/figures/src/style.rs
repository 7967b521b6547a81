//! The colours and dashes of an export. A relation has both, so that it survives printing in grey.

use fencepost_core::execution::Relation;
use fencepost_core::program::ThreadId;

/// The colour of text.
pub(crate) const INK: u32 = 0x24292f;
/// What is drawn under each edge of the cycle.
pub(crate) const HIGHLIGHT: Pen = Pen { colour: 0xffe680, dashes: &[], width: 7.0 };

/// How a line is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pen {
    /// Its colour on white, as `0xRRGGBB`.
    pub colour: u32,
    /// The lengths of its dashes and gaps in turn; none for a solid line.
    pub dashes: &'static [u8],
    /// Its thickness.
    pub width: f32,
}

impl Pen {
    /// The pen for a relation, in the colour that herd and CppMem give it.
    pub fn of(relation: Relation) -> Pen {
        let (colour, dashes, width): (u32, &[u8], f32) = match relation {
            Relation::Po => (INK, &[], 1.0),
            Relation::Rf => (0xcf222e, &[], 1.8),
            Relation::Co => (0x0b5cd5, &[7, 3], 1.5),
            Relation::Fr => (0xb85c00, &[3, 3], 1.5),
            Relation::Sw => (0x8a2be2, &[9, 3, 2, 3], 1.5),
            Relation::Hb => (0x1a7f37, &[1, 3], 1.5),
        };
        Pen { colour, dashes, width }
    }

    /// The dashes, as SVG's `stroke-dasharray`.
    pub fn dash_array(&self) -> String {
        if self.dashes.is_empty() {
            "none".into()
        } else {
            self.dashes.iter().map(u8::to_string).collect::<Vec<_>>().join(" ")
        }
    }
}

/// What a relation's name stands for: "reads from".
pub fn meaning(relation: Relation) -> &'static str {
    match relation {
        Relation::Po => "program order",
        Relation::Rf => "reads from",
        Relation::Co => "coherence order",
        Relation::Fr => "from-read",
        Relation::Sw => "synchronises with",
        Relation::Hb => "happens before",
    }
}

/// As in the page's light theme.
pub(crate) fn thread_colour(thread: ThreadId) -> u32 {
    const COLOURS: [u32; 8] = [0x1c5fc4, 0xa94a00, 0x0a7060, 0x8a3bb8, 0xb3266a, 0x5a6a00, 0x096a8c, 0x7a5536];
    COLOURS[usize::from(thread) % COLOURS.len()]
}
