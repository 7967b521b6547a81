//! The map of the built-in models. Each edge opens the program that tells its two ends apart.

mod layout;

use fencepost_answers::{compare, models};
use fencepost_core::analysis::compare::Edge;
use yew::prelude::*;

use self::layout::{Layout, NODE_HEIGHT, Node};
use super::Showing;
use crate::state::Dispatch;
use crate::widgets::close_dialog;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub dispatch: Dispatch,
}

#[component]
pub fn ModelMap(Props { dispatch }: &Props) -> Html {
    let map = compare::stored_map();
    let Layout { width, height, nodes, paths } = Layout::of(&map);
    let edge = |(edge, path): (&Edge, String)| {
        let showing =
            Showing { source: Some(edge.source.clone()), model: models::named(&edge.weaker).cloned(), run: Vec::new() };
        let dispatch = dispatch.clone();
        let open = Callback::from(move |()| {
            close_dialog();
            showing.clone().show(&dispatch);
        });
        let pressed = open.clone();
        let onkeydown = move |event: KeyboardEvent| {
            if matches!(&*event.key(), "Enter" | " ") {
                event.prevent_default();
                pressed.emit(());
            }
        };
        let label = format!("What {} allows and {} does not", edge.weaker, edge.stronger);
        html! {
            <g class="map-edge" role="button" tabindex="0" aria-label={label.clone()} onclick={open.reform(drop)}
                {onkeydown}>
                <title>{label}</title><path class="reach" d={path.clone()} /><path d={path} />
            </g>
        }
    };
    let caption = format!(
        "Press a line to open a smallest program that only the upper model allows. Models in one box agree on every \
         program of up to {} accesses.",
        map.accesses
    );
    html! {
        <>
            <p class="soft">{caption}</p>
            <div class="map">
                <svg role="group" aria-label="Map of the models" viewBox={format!("0 0 {width} {height}")}
                    width={width.to_string()}>
                    {for map.edges.iter().zip(paths).map(edge)}
                    {for nodes.iter().map(node)}
                </svg>
            </div>
        </>
    }
}

fn node(Node { label, x, y, width }: &Node) -> Html {
    html! {
        <g class="map-node">
            <rect x={(x - width / 2).to_string()} y={(y - NODE_HEIGHT / 2).to_string()} width={width.to_string()}
                height={NODE_HEIGHT.to_string()} rx="6" />
            <text x={x.to_string()} y={y.to_string()}>{label}</text>
        </g>
    }
}
