//! A file as people really save it gives the same result as a clean one.

use fencepost_syntax::{TokenKind, decode, highlight, models, parse, print};

const PROGRAM: &str = "name saved\n// café\nthread A {\n  x = -1\n  r1 = y\n}\nthread B {\n  y = 2 - 1\n}\nexists !(r1 != 0) && x <= 0 || y >= 1\n";
const HERD: &str = "X86 saved\n(* café *)\n{ x = -1; }\n P0 | P1 ;\n MOV [y],$1 | MOV EAX,[y] ;\nexists (~(1:EAX != 0) /\\ x=-1 \\/ y=1)\n";
const MODEL: &str = "# café\nname = \"my model\"\nbase = \"tso\"\n\n[rules]\n  store-store = \"same-location\"\n";

fn savings(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{text}");
    let windows = text.replace('\n', "\r\n");
    let latin1 = |text: &str| text.chars().map(|character| character as u8).collect::<Vec<u8>>();
    let mut savings = vec![latin1(text), latin1(&text.replace(' ', "\u{a0}"))];
    savings.extend(
        [&marked, &windows].into_iter().flat_map(|text| [utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)]),
    );
    let respellings = [
        marked,
        windows,
        text.replace('\n', "\r"),
        text.replace("  ", "\t"),
        text.replace(' ', "\u{a0}"),
        text.trim_end().to_owned(),
    ];
    savings.extend(respellings.map(String::into_bytes));
    savings
}

fn from_a_paper(text: &str) -> String {
    let symbols = [
        ("-", "−"),
        ("&&", "∧"),
        ("/\\", "∧"),
        ("||", "∨"),
        ("\\/", "∨"),
        ("!=", "≠"),
        ("!", "¬"),
        ("~", "¬"),
        ("<=", "≤"),
        (">=", "≥"),
    ];
    symbols.iter().fold(text.to_owned(), |text, (plain, typeset)| text.replace(plain, typeset))
}

/// The program, and each line of its listing with its number.
fn meaning(text: &str) -> (String, Vec<(u32, String)>) {
    let program = parse(text).unwrap_or_else(|error| panic!("{text:?}: {error}")).program;
    let lines = program
        .threads
        .iter()
        .flat_map(|thread| &thread.statements)
        .map(|line| (line.line, line.text.replace('\u{a0}', " ")));
    (print(&program), lines.collect())
}

#[test]
fn a_program_reads_the_same_however_it_was_saved() {
    for clean in [PROGRAM, HERD] {
        for bytes in savings(clean) {
            assert_eq!(meaning(&decode(&bytes).unwrap()), meaning(clean));
        }
        // Text pasted into the page is never decoded.
        for pasted in [from_a_paper(clean), format!("\u{feff}{clean}"), clean.replace('\n', "\r\n")] {
            assert_eq!(meaning(&pasted), meaning(clean));
        }
    }
}

#[test]
fn a_model_file_reads_the_same_however_it_was_saved() {
    let clean = models::parse(MODEL).unwrap();
    for bytes in savings(MODEL) {
        assert_eq!(models::parse(&decode(&bytes).unwrap()).unwrap(), clean);
    }
    for pasted in [from_a_paper(MODEL), MODEL.replace("\"tso\"", "“tso”"), format!("\u{feff}{MODEL}")] {
        assert_eq!(models::parse(&pasted).unwrap(), clean);
    }
}

#[test]
fn a_span_is_bytes_and_a_column_is_characters() {
    let source = "thread\u{a0}A { x = −1 ∧ @ }";
    let error = parse(source).unwrap_err();
    assert_eq!((&source[error.span], error.column), ("@", 21));
}

fn coloured(source: &str, kind: TokenKind) -> Vec<&str> {
    highlight(source).into_iter().filter(|token| token.kind == kind).map(|token| &source[token.span]).collect()
}

#[test]
fn native_text_is_coloured_by_meaning() {
    let source = "name A+B # note\nthread T { let n = swap(bar, 1); fence(w, r); top: r1 = n @ w }";
    assert_eq!(coloured(source, TokenKind::Name), ["A+B", "top"]);
    assert_eq!(coloured(source, TokenKind::Thread), ["T"]);
    assert_eq!(coloured(source, TokenKind::Register), ["n", "r1", "n"]);
    assert_eq!(coloured(source, TokenKind::Keyword), ["name", "thread", "let", "swap", "fence", "w", "r"]);
    assert_eq!(coloured(source, TokenKind::Location), ["bar", "w"]);
    assert_eq!(coloured(source, TokenKind::Comment), ["# note"]);
    assert_eq!(coloured(source, TokenKind::Invalid), ["@"]);
}

#[test]
fn a_herd_file_is_coloured_by_place() {
    assert_eq!(coloured(HERD, TokenKind::Keyword), ["X86", "MOV", "MOV", "exists"]);
    assert_eq!(coloured(HERD, TokenKind::Register), ["EAX", "EAX"]);
    assert_eq!(coloured(HERD, TokenKind::Comment), ["(* café *)"]);
}

#[test]
fn a_code_fence_round_any_input_is_left_out() {
    let fenced = |text: &str| {
        [
            format!("```\n{text}```\n"),
            format!("\u{feff}~~~~ c\r\n{text}~~~~"),
            format!("```text\n{}```", text.trim_end()),
            format!("```\n{text}"),
        ]
    };
    for clean in [PROGRAM, HERD] {
        for text in fenced(clean) {
            assert_eq!(meaning(&text), meaning(&format!("\n{clean}")), "{text}");
            assert_eq!(coloured(&text, TokenKind::Keyword), coloured(clean, TokenKind::Keyword));
        }
    }
    for text in fenced(MODEL) {
        assert_eq!(models::parse(&text), models::parse(MODEL));
    }
    assert_eq!(parse("```thread { x = 1 }```").unwrap().program.threads.len(), 1);
    assert_eq!(parse("```\nthread { x = }\n```").unwrap_err().line, 2);
    assert_eq!(models::parse("```toml\nbase = 3\n```").unwrap_err().line, 2);
}

#[test]
fn the_words_of_textbooks_are_coloured_only_where_they_are_keywords() {
    let source =
        "Initially x = 0\nP1:           Thread 2\nint t = print     do x++; while (for)\nprint t           await int";
    assert_eq!(coloured(source, TokenKind::Thread), ["P1:", "Thread 2"]);
    assert_eq!(coloured(source, TokenKind::Keyword), ["Initially", "int", "do", "while", "print", "await"]);
    assert_eq!(coloured(source, TokenKind::Register), ["t", "t"]);
    assert_eq!(coloured(source, TokenKind::Location), ["x", "print", "x", "for", "int"]);
}
