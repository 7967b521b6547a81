//! herd7's flags, which have one dash. clap would read `-hexa` as `-h`, and `-model` as `-m odel`.

use std::ffi::OsString;

use crate::diagnostic::Diagnostic;

const NO_CAT: &str = "write `--model` and a model file, or a name that `fencepost models` lists";
const GRAPHS: &str = "`fencepost witness --format dot` draws an execution";

/// herd7's flags, with what to do in place of each.
const ADVICE: [(&str, &str); 10] = [
    ("model cat", NO_CAT),
    ("c11 bell macros conf variant archcheck I libdir set-libdir", "`--model` chooses everything about the model"),
    ("unroll", "loops need no unrolling, and `--max-states` and `--max-buffer` bound the search"),
    ("hexa", "values print in decimal, and `--against` reads a log in either radix"),
    ("names excl rename", "name the tests to run, or give a list of them as `@FILE`"),
    ("kinds conds", "`--expect` and `--against` check the results"),
    ("speedcheck optace", "the search is always reduced, unless you give `--plain`"),
    ("through throughflag skipcheck skipchecks cycles", "`fencepost why-not` says what forbids an outcome"),
    ("show showflag showevents nshow doshow unshow graph gv view evince preview web dotmode mono o", GRAPHS),
    ("v q debug exit machsize endian", "`fencepost run --help` lists the flags"),
];

/// Refuses the first argument that is one of herd7's flags, or one of our long ones with a dash missing.
pub fn check(arguments: impl Iterator<Item = OsString>, command: impl Fn() -> clap::Command) -> Result<(), Diagnostic> {
    for argument in arguments.take_while(|argument| argument != "--") {
        let Some(flag) = argument.to_str().and_then(|argument| argument.strip_prefix('-')) else { continue };
        let name = flag.split_once('=').map_or(flag, |(name, _)| name);
        let advice = match ADVICE.iter().find(|(flags, _)| flags.split(' ').any(|known| known == name)) {
            Some((_, advice)) => (*advice).to_owned(),
            // `-h` and `-help` do what they say, and a short flag may run into its value, as in `-j4`.
            None if name.len() < 2 || name.starts_with('-') || name == "help" => continue,
            None if name == "version" || has_long_flag(&command(), name) => format!("write `--{name}`"),
            None if name.starts_with('h') => "`--help` lists the flags".to_owned(),
            None => continue,
        };
        return Err(Diagnostic::new(format!("there is no flag `-{name}`")).suggesting(advice));
    }
    Ok(())
}

fn has_long_flag(command: &clap::Command, name: &str) -> bool {
    command.get_arguments().any(|flag| flag.get_long() == Some(name))
        || command.get_subcommands().any(|command| has_long_flag(command, name))
}
