//! SVG with presentation attributes only, which every slide and drawing program reads.

use super::sheet::{SAMPLE, Sample, Sheet, TITLE_SIZE, border, outlines, shade};
use crate::figure::{Edge, Figure, Node};
use crate::geometry::{FONT_SIZE, LABEL_FONT_SIZE, Point};
use crate::style::{HIGHLIGHT, INK, Pen, thread_colour};

const FONTS: &str = "'DejaVu Sans Mono', Menlo, Consolas, 'Liberation Mono', monospace";
const BOLD: &str = r#" font-weight="bold""#;

pub(super) fn write(figure: &Figure) -> Vec<String> {
    let sheet = Sheet::around(figure);
    let Point { x, y } = sheet.area.min();
    let width = sheet.area.width;
    let height = sheet.area.height;
    let mut lines = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="{x} {y} {width} {height}" role="img" font-family="{FONTS}" text-anchor="middle">"#
        ),
        format!("<title>{}</title>", escape(&figure.title)),
        format!("<desc>{}</desc>", escape(&super::text::write(figure)[1..].join(" "))),
        format!(r##"<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="#ffffff"/>"##),
        text(&figure.title, sheet.title, TITLE_SIZE, INK, BOLD),
    ];
    for heading in &figure.headings {
        lines.push(text(
            &heading.text,
            heading.area.centre,
            FONT_SIZE,
            heading.thread.map_or(INK, thread_colour),
            BOLD,
        ));
    }
    lines.extend(
        figure.edges.iter().filter(|edge| edge.highlighted).map(|edge| line(&edge.arrow.line_path(), HIGHLIGHT)),
    );
    lines.extend(figure.edges.iter().map(arrow));
    lines.extend(figure.edges.iter().filter_map(label));
    lines
        .extend(figure.nodes.iter().map(|node| boxed(node) + &text(&node.label, node.area.centre, FONT_SIZE, INK, "")));
    for key in &sheet.legend {
        lines.push(match key.sample {
            Sample::Line(pen) => line(&format!("M{} {}h{SAMPLE}", key.at.x, key.at.y), pen),
            Sample::Box { pending, marked } => boxed(&key.node(pending, marked)),
        });
        lines.push(text(&key.text, key.text_at(), LABEL_FONT_SIZE, INK, r#" text-anchor="start""#));
    }
    lines.push("</svg>".into());
    lines
}

fn line(path: &str, pen: Pen) -> String {
    let Pen { colour, width, .. } = pen;
    format!(
        r##"<path d="{path}" fill="none" stroke="#{colour:06x}" stroke-width="{width}" stroke-dasharray="{}"/>"##,
        pen.dash_array()
    )
}

fn arrow(edge: &Edge) -> String {
    let pen = Pen::of(edge.relation);
    format!(
        r##"{}<path d="{}" fill="#{:06x}"/>"##,
        line(&edge.arrow.line_path(), pen),
        edge.arrow.head_path(),
        pen.colour
    )
}

/// The label, over a white copy of itself that clears any line beneath.
fn label(edge: &Edge) -> Option<String> {
    let centre = edge.label_area?.centre;
    let halo = text(
        edge.label,
        centre,
        LABEL_FONT_SIZE,
        0xffffff,
        r##" stroke="#ffffff" stroke-width="3" aria-hidden="true""##,
    );
    Some(halo + &text(edge.label, centre, LABEL_FONT_SIZE, Pen::of(edge.relation).colour, ""))
}

fn boxed(node: &Node) -> String {
    let dashes = if node.pending { "4 3" } else { "none" };
    let paint = format!(
        r##"fill="#{:06x}" stroke="#{:06x}" stroke-width="1.3" stroke-dasharray="{dashes}""##,
        shade(node),
        border(node)
    );
    let rects = outlines(node).map(|area| {
        format!(
            r#"<rect x="{}" y="{}" width="{}" height="{}" rx="5" {paint}/>"#,
            area.min().x,
            area.min().y,
            area.width,
            area.height
        )
    });
    rects.collect()
}

fn text(words: &str, at: Point, size: i32, colour: u32, attributes: &str) -> String {
    let baseline = at.y + size * 35 / 100;
    format!(
        r##"<text x="{}" y="{baseline}" font-size="{size}" fill="#{colour:06x}"{attributes}>{}</text>"##,
        at.x,
        escape(words)
    )
}

fn escape(text: &str) -> String {
    super::escape(text, |letter| match letter {
        '&' => Some("&amp;"),
        '<' => Some("&lt;"),
        '>' => Some("&gt;"),
        '"' => Some("&quot;"),
        _ => None,
    })
}
