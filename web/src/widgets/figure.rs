//! A laid-out figure in the page's own colours, and the buttons that save it.

use fencepost_core::Program;
use fencepost_core::execution::Execution;
use fencepost_figures::{Edge, FONT_SIZE, Figure, Format, Heading, LABEL_FONT_SIZE, Node, Pen, Point};
use yew::prelude::*;

use super::thread_class;
use crate::host;
use crate::pointing::{Pointing, Target};
use crate::words::file_name;

/// A figure as SVG, with its text form for a screen reader. Its nodes light up with their instructions.
pub fn figure_view(figure: &Figure, program: &Program, execution: &Execution, pointing: Pointing) -> Html {
    let node = |node: &Node| {
        let target =
            node.event.map(|event| Target::event(program, event, execution.event(event).and_then(|event| event.pc)));
        node_view(node, target, pointing)
    };
    let heading = |heading: &Heading| text(&heading.text, heading.area.centre, FONT_SIZE, thread_class(heading.thread));
    html! {
        <svg class="figure" role="img" aria-label={figure.write(Format::Text)} width={figure.width.to_string()}
            viewBox={format!("0 0 {} {}", figure.width, figure.height)}>
            <g class="headings">{for figure.headings.iter().map(heading)}</g>
            <g class="cycle">
                {for figure.edges.iter().filter(|edge| edge.highlighted).map(|edge| html! {
                    <path d={edge.arrow.line_path()} />
                })}
            </g>
            <g>{for figure.edges.iter().map(edge_view)}</g>
            <g>{for figure.nodes.iter().map(node)}</g>
        </svg>
    }
}

fn text(words: &str, at: Point, size: i32, class: &'static str) -> Html {
    html! { <text {class} x={at.x.to_string()} y={at.y.to_string()} font-size={size.to_string()}>{words}</text> }
}

fn edge_view(edge: &Edge) -> Html {
    let pen = Pen::of(edge.relation);
    html! {
        <g class={classes!("edge", edge.relation.name())} data-cycle={edge.highlighted.then_some("true")}>
            <path class="line" d={edge.arrow.line_path()} stroke-dasharray={pen.dash_array()} />
            <path d={edge.arrow.head_path()} />
            {edge.label_area.map(|area| text(edge.label, area.centre, LABEL_FONT_SIZE, ""))}
        </g>
    }
}

fn node_view(node: &Node, target: Option<Target>, pointing: Pointing) -> Html {
    let area = node.area;
    let lit = target.and_then(|target| pointing.lit(target));
    html! {
        <g
            class={classes!("node", thread_class(node.thread()), node.pending.then_some("pending"),
                node.marked.then_some("marked"), lit)}
            data-point={target.map(Target::attribute)} data-tip={node.description.clone()}>
            <rect x={area.min().x.to_string()} y={area.min().y.to_string()} width={area.width.to_string()}
                height={area.height.to_string()} rx="6" />
            {text(&node.label, area.centre, FONT_SIZE, "")}
        </g>
    }
}

/// Buttons that save a figure as SVG, PNG, DOT and TikZ. `make` is called when one is pressed, and
/// `subject` goes into the file's name.
pub fn figure_exports(program: &Program, subject: &str, make: Callback<(), Figure>) -> Html {
    let stem = file_name(program, &format!("-{subject}"));
    let button = |(label, format): (&'static str, Option<Format>)| {
        let stem = stem.clone();
        let make = make.clone();
        html! { <button class="button small" onclick={move |_| save(&make.emit(()), &stem, format)}>{label}</button> }
    };
    let formats = [("SVG", Some(Format::Svg)), ("PNG", None), ("DOT", Some(Format::Dot)), ("TikZ", Some(Format::Tikz))];
    html! {
        <div class="actions save-as" role="group" aria-label={format!("Save the {subject}")}>
            <span class="soft">{"Save"}</span>{for formats.map(button)}
        </div>
    }
}

/// With no format, as the SVG's pixels.
fn save(figure: &Figure, stem: &str, format: Option<Format>) {
    match format {
        Some(format) => {
            host::save_text(&format!("{stem}.{}", format.extension()), format.media_type(), &figure.write(format))
        }
        None => host::save_png(&format!("{stem}.png"), &figure.write(Format::Svg)),
    }
}
