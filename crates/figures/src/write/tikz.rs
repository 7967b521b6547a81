//! A LaTeX document of one `tikzpicture`, which needs no TikZ library and defines its own colours.

use std::collections::BTreeSet;

use super::sheet::{SAMPLE, Sample, Sheet, TITLE_SIZE, border, outlines, shade};
use crate::figure::{Edge, Figure, Node};
use crate::geometry::{FONT_SIZE, LABEL_FONT_SIZE, Point};
use crate::style::{HIGHLIGHT, INK, Pen, thread_colour};

/// The size of a pixel, in points.
const SCALE: f32 = 0.75;
/// The picture is set in a box, and the page cut to it, with nothing but LaTeX's own class.
const OPENING: &str = r"\documentclass{article}
\usepackage{tikz}
\newsavebox\figurebox
\begin{document}
\begin{lrbox}{\figurebox}% The tikzpicture can be copied into any document that loads tikz.
\begin{tikzpicture}[x=0.75pt, y=-0.75pt, every node/.style={inner sep=0pt}]
% pdfLaTeX stops at a character that it does not know, so such a one is shown by its code.
\def\glyph#1#2{\ifdefined\Umathchar#1\else\ifcsname u8:\detokenize{#1}\endcsname#1\else[#2]\fi\fi}";
const CLOSING: &str = r"\end{tikzpicture}
\end{lrbox}
\ifdefined\pdfpagewidth\else\let\pdfpagewidth\pagewidth\let\pdfpageheight\pageheight\fi
\pdfpagewidth=\wd\figurebox \pdfpageheight=\ht\figurebox \hoffset=-1in \voffset=-1in
\shipout\box\figurebox
\end{document}";

pub(super) fn write(figure: &Figure) -> Vec<String> {
    let sheet = Sheet::around(figure);
    let mut picture = Picture::default();
    picture.lines.push(format!(
        r"\useasboundingbox {} rectangle {};",
        position(sheet.area.min()),
        position(sheet.area.max())
    ));
    picture.text(&figure.title, sheet.title, TITLE_SIZE, INK, "");
    for heading in &figure.headings {
        picture.text(&heading.text, heading.area.centre, FONT_SIZE, heading.thread.map_or(INK, thread_colour), "");
    }
    figure.edges.iter().filter(|edge| edge.highlighted).for_each(|edge| picture.line(&path(edge), HIGHLIGHT));
    figure.edges.iter().for_each(|edge| picture.arrow(edge));
    for (edge, area) in figure.edges.iter().filter_map(|edge| Some((edge, edge.label_area?))) {
        picture.text(edge.label, area.centre, LABEL_FONT_SIZE, Pen::of(edge.relation).colour, ", fill=white");
    }
    for node in &figure.nodes {
        picture.boxed(node);
        picture.text(&node.label, node.area.centre, FONT_SIZE, INK, "");
    }
    for key in &sheet.legend {
        match key.sample {
            Sample::Line(pen) => picture.line(&format!("{} -- +({SAMPLE},0)", position(key.at)), pen),
            Sample::Box { pending, marked } => picture.boxed(&key.node(pending, marked)),
        }
        picture.text(&key.text, key.text_at(), LABEL_FONT_SIZE, INK, ", anchor=mid west");
    }
    let colours =
        picture.colours.iter().map(|colour| format!(r"\definecolor{{c{colour:06X}}}{{HTML}}{{{colour:06X}}}"));
    [OPENING.into()].into_iter().chain(colours).chain(picture.lines).chain([CLOSING.into()]).collect()
}

#[derive(Default)]
struct Picture {
    lines: Vec<String>,
    colours: BTreeSet<u32>,
}

impl Picture {
    fn colour(&mut self, colour: u32) -> String {
        self.colours.insert(colour);
        format!("c{colour:06X}")
    }

    fn text(&mut self, words: &str, at: Point, size: i32, colour: u32, options: &str) {
        let colour = self.colour(colour);
        let size = size as f32 * SCALE;
        let font = format!(r"font=\fontsize{{{size}}}{{{size}}}\ttfamily");
        self.lines.push(format!(
            r"\node[text={colour}, {font}, anchor=mid{options}] at {} {{{}}};",
            position(at),
            escape(words)
        ));
    }

    fn line(&mut self, path: &str, pen: Pen) {
        let dashes = pen
            .dashes
            .chunks(2)
            .map(|pair| format!("on {}pt off {}pt ", f32::from(pair[0]) * SCALE, f32::from(pair[1]) * SCALE));
        let pattern = if pen.dashes.is_empty() {
            String::new()
        } else {
            format!(", dash pattern={}", dashes.collect::<String>().trim_end())
        };
        let colour = self.colour(pen.colour);
        self.lines.push(format!(r"\draw[{colour}, line width={:.2}pt{pattern}] {path};", pen.width * SCALE));
    }

    fn arrow(&mut self, edge: &Edge) {
        let pen = Pen::of(edge.relation);
        self.line(&path(edge), pen);
        let colour = self.colour(pen.colour);
        self.lines.push(format!(r"\fill[{colour}] {} -- cycle;", edge.arrow.head.map(position).join(" -- ")));
    }

    fn boxed(&mut self, node: &Node) {
        let paint = format!(
            "draw={}, fill={}{}",
            self.colour(border(node)),
            self.colour(shade(node)),
            if node.pending { ", dashed" } else { "" }
        );
        for area in outlines(node) {
            let min = position(area.min());
            let max = position(area.max());
            self.lines.push(format!(r"\path[{paint}, line width=0.9pt, rounded corners=2pt] {min} rectangle {max};"));
        }
    }
}

fn position(point: Point) -> String {
    format!("({},{})", point.x, point.y)
}

fn path(edge: &Edge) -> String {
    let curves = edge
        .arrow
        .curves
        .iter()
        .map(|curve| curve.map(position))
        .map(|[a, b, end]| format!(" .. controls {a} and {b} .. {end}"));
    position(edge.arrow.start) + &curves.collect::<String>()
}

/// Typewriter fonts have every ASCII character at its own code, so `\char` gives just that one.
fn escape(text: &str) -> String {
    let escaped = super::escape(text, |letter| match letter {
        '\\' => Some(r"{\char92}"),
        '{' => Some(r"{\char123}"),
        '}' => Some(r"{\char125}"),
        '_' => Some(r"{\char95}"),
        '^' => Some(r"{\char94}"),
        '~' => Some(r"{\char126}"),
        '"' => Some(r"{\char34}"),
        '`' => Some(r"{\char96}"),
        '<' => Some(r"{\char60}"),
        '>' => Some(r"{\char62}"),
        '$' => Some(r"{\char36}"),
        '&' => Some(r"\&"),
        '#' => Some(r"\#"),
        '%' => Some(r"\%"),
        '→' => Some(r"$\to$"),
        _ => None,
    });
    let guard = |letter: char| {
        if letter.is_ascii() { letter.into() } else { format!(r"\glyph{{{letter}}}{{{:04X}}}", u32::from(letter)) }
    };
    escaped.chars().map(guard).collect()
}
