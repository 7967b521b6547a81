//! Files to programs.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use fencepost_answers::models::NamedModel;
use fencepost_answers::subject::{self, Subject};
use fencepost_answers::{examples, portability};
use fencepost_core::Program;
use fencepost_syntax::{MAX_BYTES, Parsed};

use crate::diagnostic::Diagnostic;
use crate::output::{Exit, Reply};

/// A program, and where it came from.
pub struct Test {
    pub path: PathBuf,
    pub source: String,
    pub program: Rc<Program>,
    pub warnings: Vec<Diagnostic>,
}

impl Test {
    pub fn read(path: &Path) -> Result<Test, Diagnostic> {
        let source =
            read_text(path).map_err(|diagnostic| match examples::named(&shown(path)).filter(|_| !path.exists()) {
                Some(example) => diagnostic
                    .suggesting(format!("`fencepost examples {}` prints the example of that name", example.name)),
                None => diagnostic,
            })?;
        let Parsed { mut program, warnings } =
            fencepost_syntax::parse(&source).map_err(|error| Diagnostic::of(path, &source, error))?;
        if program.name.is_empty() {
            program.name = stem(path);
        }
        let warnings = warnings.into_iter().map(|warning| Diagnostic::of(path, &source, warning)).collect();
        Ok(Test { path: path.to_owned(), source, program: Rc::new(program), warnings })
    }

    /// The program's name as one word, which is what readers of herd's logs expect.
    pub fn name(&self) -> String {
        self.program.name.replace(char::is_whitespace, "_")
    }

    /// A reply that so far holds the warnings.
    pub fn reply(&self) -> Reply {
        let mut reply = Reply::default();
        self.warnings.iter().for_each(|warning| reply.note(Exit::Complete, &warning.text("warning")));
        reply
    }

    /// The program on a model, unless the model cannot give an exact answer for it.
    pub fn on(&self, model: &NamedModel) -> Result<Subject, Diagnostic> {
        Subject::new(&self.program, model.model).map_err(|refusal| {
            let span = refusal.span(&self.source);
            let message = format!("{} cannot run this: {}", model.name, refusal.cause);
            let column = subject::column(&self.source, span.start);
            Diagnostic::about(&self.path, message).at(&self.source, refusal.line, column, span.len())
        })
    }

    /// Warns that a program for a language's model was run on a processor's only because none was named.
    pub fn note_default(&self, model: &NamedModel, reply: &mut Reply) {
        if portability::has_orderings(&self.program) && !model.model.descriptor().is_language {
            let language = &portability::language().name;
            let remark =
                format!("the orderings are compiled for it; `--model {language}` gives all that C++ and Rust allow");
            reply.note(Exit::Complete, &self.remark(model, &remark));
        }
    }

    /// A line for standard error about this test on a model.
    pub fn remark(&self, model: &NamedModel, remark: &str) -> String {
        format!("{}: on {}, {remark}", shown(&self.path), model.name)
    }
}

pub fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// A path as a message names it.
pub fn shown(path: &Path) -> String {
    if is_standard_input(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

pub fn stem(path: &Path) -> String {
    if is_standard_input(path) {
        "stdin".to_owned()
    } else {
        path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }
}

pub fn read_text(path: &Path) -> Result<String, Diagnostic> {
    fencepost_syntax::decode(&read_bytes(path, MAX_BYTES)?).map_err(|error| Diagnostic::of(path, "", error))
}

/// A log or a list, which may be far longer than a program.
pub fn read_long_text(path: &Path) -> Result<String, Diagnostic> {
    const MOST: usize = 1 << 28;
    let bytes = read_bytes(path, MOST)?;
    if bytes.len() > MOST {
        return Err(Diagnostic::about(path, format!("this is past the limit of {MOST} bytes in a log or a list")));
    }
    fencepost_syntax::decode_any_size(&bytes).map_err(|error| Diagnostic::of(path, "", error))
}

/// Stops one byte past `most`, so that an endless file ends.
fn read_bytes(path: &Path, most: usize) -> Result<Vec<u8>, Diagnostic> {
    let mut bytes = Vec::with_capacity(1 << 12);
    let limit = most as u64 + 1;
    let read = if is_standard_input(path) {
        io::stdin().take(limit).read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|file| file.take(limit).read_to_end(&mut bytes))
    };
    read.map(|_| bytes).map_err(|error| Diagnostic::unreadable(path, &error))
}
