//! DOT with every node pinned and every edge's spline given, so that Graphviz draws the same figure.

use super::sheet::{SAMPLE, Sample, Sheet, TITLE_SIZE, border, shade};
use crate::figure::{Edge, Figure, Node};
use crate::geometry::{FONT_SIZE, LABEL_FONT_SIZE, Point, text_width};
use crate::style::{HIGHLIGHT, INK, Pen, thread_colour};

const POINTS_PER_INCH: f32 = 72.0;

pub(super) fn write(figure: &Figure) -> Vec<String> {
    let sheet = Sheet::around(figure);
    let mut lines = vec![
        "digraph figure {".into(),
        "  // Remove `layout` to let Graphviz place the nodes itself.".into(),
        "  graph [layout=nop2, splines=true, pad=0.2, outputorder=edgesfirst];".into(),
        format!(r#"  node [fontname="Courier", fontsize={FONT_SIZE}, shape=plain];"#),
        format!(r#"  edge [fontname="Courier", fontsize={LABEL_FONT_SIZE}, arrowsize=0.7];"#),
        text("title", &figure.title, sheet.title, TITLE_SIZE, INK),
    ];
    for (index, heading) in figure.headings.iter().enumerate() {
        let colour = heading.thread.map_or(INK, thread_colour);
        lines.push(text(&format!("heading{index}"), &heading.text, heading.area.centre, FONT_SIZE, colour));
    }
    lines.extend(figure.nodes.iter().enumerate().map(|(index, node)| boxed(&format!("n{index}"), node)));
    lines.extend(
        figure.edges.iter().filter(|edge| edge.highlighted).map(|edge| arrow(edge, HIGHLIGHT, "arrowhead=none")),
    );
    lines.extend(figure.edges.iter().map(|edge| arrow(edge, Pen::of(edge.relation), &label(edge))));
    for (index, key) in sheet.legend.iter().enumerate() {
        let name = format!("key{index}");
        lines.push(match key.sample {
            Sample::Line(pen) => sample(&name, key.at, pen),
            Sample::Box { pending, marked } => boxed(&name, &key.node(pending, marked)),
        });
        let centre = key.text_at().moved(text_width(&key.text, LABEL_FONT_SIZE) / 2, 0);
        lines.push(text(&format!("{name}text"), &key.text, centre, LABEL_FONT_SIZE, INK));
    }
    lines.push("}".into());
    lines
}

/// Graphviz has y pointing up.
fn position(point: Point) -> String {
    format!("{},{}", point.x, -point.y)
}

fn text(name: &str, words: &str, at: Point, size: i32, colour: u32) -> String {
    format!(
        r##"  {name} [label="{}", pos="{}", fontsize={size}, fontcolor="#{colour:06x}"];"##,
        escape(words),
        position(at)
    )
}

fn boxed(name: &str, node: &Node) -> String {
    let inset = if node.marked { 8 } else { 0 };
    let [width, height] = [node.area.width, node.area.height].map(|length| (length - inset) as f32 / POINTS_PER_INCH);
    format!(
        r##"  {name} [label="{}", pos="{}", shape=box, fixedsize=shape, width={width:.3}, height={height:.3}, style="rounded,filled{}", peripheries={}, color="#{:06x}", fillcolor="#{:06x}"];"##,
        escape(&node.label),
        position(node.area.centre),
        if node.pending { ",dashed" } else { "" },
        1 + u8::from(node.marked),
        border(node),
        shade(node),
    )
}

fn stroke(pen: Pen) -> String {
    let style = match pen.dashes.first() {
        None => "solid",
        Some(..=3) => "dotted",
        Some(_) => "dashed",
    };
    format!(r##"color="#{0:06x}", fontcolor="#{0:06x}", penwidth={1}, style={style}"##, pen.colour, pen.width)
}

fn label(edge: &Edge) -> String {
    match edge.label_area {
        Some(area) => format!(r#"label="{}", lp="{}""#, edge.label, position(area.centre)),
        None => format!(r#"tooltip="{}""#, edge.relation.name()),
    }
}

fn arrow(edge: &Edge, pen: Pen, attributes: &str) -> String {
    let spline: Vec<String> =
        [&edge.arrow.start].into_iter().chain(edge.arrow.curves.iter().flatten()).copied().map(position).collect();
    let tip = position(edge.arrow.head[0]);
    format!(r#"  n{} -> n{} [{attributes}, {}, pos="e,{tip} {}"];"#, edge.from, edge.to, stroke(pen), spline.join(" "))
}

fn sample(name: &str, at: Point, pen: Pen) -> String {
    let [from, to] = [at, at.moved(SAMPLE, 0)].map(position);
    let end = |end: &str, at: &str| format!(r#"{name}{end} [label="", pos="{at}"];"#);
    let line = format!(r#"{name}a -> {name}b [arrowhead=none, {}, pos="{from} {from} {to} {to}"];"#, stroke(pen));
    format!("  {} {} {line}", end("a", &from), end("b", &to))
}

/// Graphviz reads entities such as `&lt;` in every label.
fn escape(text: &str) -> String {
    super::escape(text, |letter| match letter {
        '"' => Some("\\\""),
        '\\' => Some("\\\\"),
        '&' => Some("&amp;"),
        _ => None,
    })
}
