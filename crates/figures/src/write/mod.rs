//! Figures as files. Each stands alone, with its title, its legend and its own styles.

mod dot;
mod sheet;
mod svg;
mod text;
mod tikz;

use crate::figure::Figure;

/// A kind of file that a figure can be written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// An image.
    Svg,
    /// A graph for Graphviz.
    Dot,
    /// A LaTeX document that holds one `tikzpicture`.
    Tikz,
    /// Sentences, for a screen reader or a terminal.
    Text,
}

impl Format {
    /// The usual ending of such a file's name, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Format::Svg => "svg",
            Format::Dot => "dot",
            Format::Tikz => "tex",
            Format::Text => "txt",
        }
    }

    /// Its media type.
    pub fn media_type(self) -> &'static str {
        match self {
            Format::Svg => "image/svg+xml",
            Format::Dot => "text/vnd.graphviz",
            Format::Tikz => "application/x-tex",
            Format::Text => "text/plain",
        }
    }
}

impl Figure {
    /// The whole of a file that shows it.
    pub fn write(&self, format: Format) -> String {
        let lines = match format {
            Format::Svg => svg::write(self),
            Format::Dot => dot::write(self),
            Format::Tikz => tikz::write(self),
            Format::Text => text::write(self),
        };
        lines.join("\n") + "\n"
    }
}

/// `text` with each character that `replacement` knows replaced. No format can hold a control
/// character, so those become spaces.
fn escape(text: &str, replacement: fn(char) -> Option<&'static str>) -> String {
    let mut escaped = String::new();
    for letter in text.chars() {
        match replacement(letter) {
            Some(safe) => escaped.push_str(safe),
            None if letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}') => escaped.push(' '),
            None => escaped.push(letter),
        }
    }
    escaped
}
