//! Places the map's groups in rows. An edge that spans rows has a slot of its own in each, so it
//! passes through no box.

use fencepost_core::analysis::compare::Map;

pub const NODE_HEIGHT: i32 = 26;
const ROW_PITCH: i32 = 64;
const GAP: i32 = 44;
const MARGIN: i32 = 8;
const LETTER_WIDTH: i32 = 8;

pub struct Node {
    pub label: String,
    /// The centre.
    pub x: i32,
    pub y: i32,
    pub width: i32,
}

pub struct Layout {
    pub width: i32,
    pub height: i32,
    pub nodes: Vec<Node>,
    /// SVG path data for each of the map's edges.
    pub paths: Vec<String>,
}

/// A group, or a place where an edge crosses a row.
struct Slot {
    row: usize,
    width: i32,
    x: i32,
}

impl Layout {
    pub fn of(map: &Map) -> Layout {
        let labels: Vec<String> = map.groups.iter().map(|names| names.join(" = ")).collect();
        let top = map.groups.iter().map(|names| map.height(&names[0])).max().unwrap_or(0);
        let slot = |(names, label): (&Vec<String>, &String)| Slot {
            row: top - map.height(&names[0]),
            width: label.len() as i32 * LETTER_WIDTH + 16,
            x: 0,
        };
        let mut slots: Vec<Slot> = map.groups.iter().zip(&labels).map(slot).collect();
        let group = |name: &String| map.groups.iter().position(|names| names[0] == *name).unwrap_or(0);
        let chains: Vec<Vec<usize>> =
            map.edges.iter().map(|edge| chain(&mut slots, group(&edge.weaker), group(&edge.stronger))).collect();
        let links: Vec<[usize; 2]> =
            chains.iter().flat_map(|chain| chain.windows(2).map(|pair| [pair[0], pair[1]])).collect();
        arrange(&mut slots, &links, top);
        let left = slots.iter().map(|slot| slot.x - slot.width / 2).min().unwrap_or(0) - MARGIN;
        slots.iter_mut().for_each(|slot| slot.x -= left);
        let nodes = labels.into_iter().zip(&slots).map(|(label, slot)| Node {
            label,
            x: slot.x,
            y: slot.y(),
            width: slot.width,
        });
        Layout {
            width: slots.iter().map(|slot| slot.x + slot.width / 2).max().unwrap_or(0) + MARGIN,
            height: top as i32 * ROW_PITCH + NODE_HEIGHT + 4,
            nodes: nodes.collect(),
            paths: chains.iter().map(|chain| path(&slots, chain)).collect(),
        }
    }
}

impl Slot {
    fn y(&self) -> i32 {
        self.row as i32 * ROW_PITCH + NODE_HEIGHT / 2 + 2
    }
}

/// The slots of an edge, from the top.
fn chain(slots: &mut Vec<Slot>, upper: usize, lower: usize) -> Vec<usize> {
    let first_new = slots.len();
    slots.extend((slots[upper].row + 1..slots[lower].row).map(|row| Slot { row, width: 0, x: 0 }));
    [upper].into_iter().chain(first_new..slots.len()).chain([lower]).collect()
}

/// Orders each row by where its slots' neighbours are, over and over, and then swaps any two slots
/// of a row if that makes the edges shorter.
fn arrange(slots: &mut [Slot], links: &[[usize; 2]], last_row: usize) {
    let members = |row| (0..slots.len()).filter(|&slot| slots[slot].row == row).collect();
    let mut rows: Vec<Vec<usize>> = (0..=last_row).map(members).collect();
    for row in (0..8).flat_map(|_| (0..=last_row).chain((0..last_row).rev())) {
        rows[row].sort_by_key(|&slot| {
            let neighbours =
                || links.iter().filter(|link| link.contains(&slot)).map(|link| slots[link[0] + link[1] - slot].x);
            neighbours().sum::<i32>() / (neighbours().count() as i32).max(1)
        });
        centre(slots, &rows[row]);
    }
    let length = |slots: &[Slot]| links.iter().map(|&[a, b]| (slots[a].x - slots[b].x).pow(2)).sum::<i32>();
    for row in (0..4).flat_map(|_| 0..=last_row) {
        let row = &mut rows[row];
        for (one, other) in (0..row.len()).flat_map(|one| (0..one).map(move |other| (one, other))) {
            let before = length(slots);
            row.swap(one, other);
            centre(slots, row);
            if length(slots) >= before {
                row.swap(one, other);
                centre(slots, row);
            }
        }
    }
}

/// Sets a row's slots side by side, around zero.
fn centre(slots: &mut [Slot], row: &[usize]) {
    let mut left = -(row.iter().map(|&slot| slots[slot].width + GAP).sum::<i32>() - GAP) / 2;
    for &slot in row {
        slots[slot].x = left + slots[slot].width / 2;
        left += slots[slot].width + GAP;
    }
}

/// Where an edge meets a slot: towards its other end, so that the edges of one box stay apart.
fn port(slot: &Slot, other: &Slot) -> i32 {
    let reach = (slot.width / 2 - MARGIN).max(0);
    slot.x + ((other.x - slot.x) * reach / 200).clamp(-reach, reach)
}

fn path(slots: &[Slot], chain: &[usize]) -> String {
    let segment = |pair: &[usize]| {
        let from = &slots[pair[0]];
        let to = &slots[pair[1]];
        let start = port(from, to);
        let end = port(to, from);
        let top = from.y() + NODE_HEIGHT / 2;
        let bottom = to.y() - NODE_HEIGHT / 2;
        let middle = (top + bottom) / 2;
        let command = if pair[0] == chain[0] { 'M' } else { 'L' };
        format!("{command}{start} {top}C{start} {middle} {end} {middle} {end} {bottom}")
    };
    chain.windows(2).map(segment).collect()
}
