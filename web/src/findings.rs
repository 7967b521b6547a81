//! The places in the program that the open tab's answer points to, which the editor marks.

use std::ops::Range;
use std::rc::Rc;

use fencepost_core::analysis::Site;
use yew::prelude::*;

/// A statement, and the words to put under its line, if any.
#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    pub span: Range<usize>,
    pub note: String,
}

impl Finding {
    pub fn at(site: &Site, note: impl Into<String>) -> Finding {
        Finding { span: site.span.clone(), note: note.into() }
    }
}

pub type Findings = UseStateHandle<Rc<Vec<Finding>>>;

/// The findings that are marked now.
#[hook]
pub fn use_findings() -> Rc<Vec<Finding>> {
    use_context::<Findings>().map(|findings| Rc::clone(&findings)).unwrap_or_default()
}

/// Marks findings for as long as the caller is shown.
#[hook]
pub fn use_marking(findings: Vec<Finding>) {
    let setter = use_context::<Findings>().map(|findings| findings.setter());
    use_effect_with(findings, move |findings| {
        let setter = setter.filter(|_| !findings.is_empty());
        setter.iter().for_each(|setter| setter.set(Rc::new(findings.clone())));
        move || setter.iter().for_each(|setter| setter.set(Rc::default()))
    });
}
