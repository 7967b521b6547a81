//! The list of the functions at which the module is cut.

use anyhow::{Result, bail};

/// One line of the list.
pub struct Cut<'a> {
    /// A part's name, or `*` for the name that the pattern's `*` stands for.
    part: &'a str,
    pub pattern: &'a str,
}

pub fn parse(text: &str) -> Result<Vec<Cut<'_>>> {
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    lines
        .map(|line| match line.split_whitespace().collect::<Vec<_>>()[..] {
            [part, pattern] if (part == "*") == pattern.contains('*') => Ok(Cut { part, pattern }),
            _ => bail!("expected a part and a pattern, with a * in both or in neither: {line}"),
        })
        .collect()
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

impl<'a> Cut<'a> {
    /// The part that a function enters, if this line matches its demangled name.
    pub fn part_of(&self, function: &'a str) -> Option<&'a str> {
        // A closure is named after the function that holds it, and is no entry itself.
        if function.ends_with('}') {
            return None;
        }
        let Some((before, after)) = self.pattern.split_once('*') else {
            let rest = function.strip_prefix(self.pattern)?;
            let splits_a_name = self.pattern.ends_with(is_in_name) && rest.starts_with(is_in_name);
            return (!splits_a_name).then_some(self.part);
        };
        let rest = function.strip_prefix(before)?;
        let (name, rest) = rest.split_at(rest.find(|character| !is_in_name(character)).unwrap_or(rest.len()));
        rest.starts_with(after).then_some(name)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_line_matches_whole_names_and_no_closure() {
        let cuts = super::parse("# why\nherd  a::parse\n\n*  a::build::<b::*::").unwrap();
        assert_eq!(cuts[0].part_of("a::parse"), Some("herd"));
        assert_eq!(cuts[0].part_of("a::parse_header"), None);
        assert_eq!(cuts[0].part_of("a::parse::{closure#0}"), None);
        assert_eq!(cuts[1].part_of("a::build::<b::womm::Womm, c::Begin>"), Some("womm"));
        assert_eq!(cuts[1].part_of("a::build::<c::Begin>"), None);
    }

    #[test]
    fn a_star_on_one_side_is_refused() {
        assert!(super::parse("*  a::parse").is_err());
        assert!(super::parse("herd").is_err());
    }
}
