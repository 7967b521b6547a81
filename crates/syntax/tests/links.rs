//! Links, written by hand and by Share, whole and damaged.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use fencepost_core::machine::{Action, Step};
use fencepost_gallery as examples;
use fencepost_syntax::link::{Link, Opened, Problem};
use fencepost_syntax::models;

const SOURCE: &str = "name stored\ninit p = &x\nthread A { x = 1; r1 = y }\nthread B { y = 1; r2 = *p }\nexists r1 == 0 ∧ r2 == 0 // 100%\n";

fn full() -> Link {
    let mut link = Link::to_source(SOURCE);
    link.model = Some(models::parse(include_str!("fixtures/rules.toml")).unwrap());
    link.steps = vec![
        Step::new(0, Action::new("issue"), 0u32),
        Step::new(1, Action::new("a:b,c"), 7u32).choosing(-2),
        Step::new(1, Action::new("flush"), 10u32),
    ];
    link.position = Some(1);
    link.view = Some("graph".to_owned());
    link.extras.insert("caption".to_owned(), "Why <b>0</b>?\n& how".to_owned());
    link
}

fn whole(address: &str) -> Link {
    let Opened { link, problems } = Link::open(address);
    assert_eq!(problems, []);
    link
}

#[test]
fn the_stored_link_opens_for_ever() {
    assert_eq!(whole(include_str!("fixtures/version-1.link")), full());
}

#[test]
fn the_two_hand_written_forms_open() {
    let link = whole("https://example.org/fencepost/#example=SB&model=tso");
    assert_eq!(link.program(), Some(examples::named("SB").unwrap().source));
    assert_eq!(link.model.as_ref(), models::named("tso"));
    let link = whole("#model=cache-update&cold&source=thread%20%7B%20c%20=%20c+1%20%7D&embed=1");
    assert_eq!((link.program(), link.extras["embed"].as_str()), (Some("thread { c = c+1 }"), "1"));
    assert_eq!(link.model, Some(models::named("cache-update").unwrap().clone().cold()));
}

#[test]
fn a_source_survives_careless_escaping() {
    let source = "thread { p = &x; c = c + 1 } exists c==1&&p==&x";
    assert_eq!(whole(&format!("source={}&view=fix", source.replace(' ', "%20"))).program(), Some(source));
    assert_eq!(
        whole(&format!("source={}", source.replace('+', "%2B").replace('&', "%26").replace(' ', "+"))).program(),
        Some(source)
    );
}

#[test]
fn a_parameter_may_follow_the_packed_part() {
    let link = whole(&format!("{}&position=99&present", full().fragment()));
    assert_eq!((link.position, link.extras.contains_key("present"), link.steps), (Some(3), true, full().steps));
    assert_eq!(whole(&format!("{}).", full().fragment())), full());
}

#[test]
fn a_link_cut_anywhere_says_so_and_keeps_what_it_can() {
    let full = full();
    let fragment = full.fragment();
    let mut kept_the_source = 0;
    for length in "#v=".len()..fragment.len() {
        let Opened { link, problems } = Link::open(&fragment[..length]);
        assert_eq!(problems, [Problem::CutShort], "{length}");
        assert!(SOURCE.starts_with(link.program().unwrap_or_default()) && full.steps.starts_with(&link.steps));
        assert!(link.model.is_none() || link.model == full.model);
        kept_the_source += usize::from(link.source == full.source);
    }
    assert!(kept_the_source > fragment.len() / 3);
}

#[test]
fn a_newer_link_says_so_and_opens() {
    assert_eq!(
        Link::open(&full().fragment().replace("v=1&", "v=2&")),
        Opened { link: full(), problems: vec![Problem::Newer(2)] }
    );
    assert_eq!(Link::open("#v=7&z=AAAA").problems, [Problem::Newer(7)]);
}

#[test]
fn an_altered_link_says_so() {
    let mut fragment = full().fragment();
    let at = fragment.len() - 3;
    fragment.replace_range(at..=at, if &fragment[at..=at] == "A" { "B" } else { "A" });
    assert_eq!(Link::open(&fragment).problems, [Problem::Damaged]);
}

#[test]
fn one_bad_field_does_not_lose_the_others() {
    let Opened { link, problems } = Link::open("#example=SB&model=tsso&steps=0:issue:0,oops&position=x");
    assert_eq!(
        problems,
        [Problem::UnknownModel("tsso".to_owned()), Problem::BadField("steps"), Problem::BadField("position")]
    );
    assert_eq!((link.program().is_some(), link.steps.len()), (true, 1));
    assert!(problems[0].to_string().ends_with("It may mean tso."));
    assert_eq!(Link::open("#steps=0:%00a:0").problems, [Problem::BadField("steps")]);
    assert_eq!(Link::open("#example=none").problems, [Problem::UnknownExample("none".to_owned())]);
}

#[test]
fn a_link_that_inflates_past_the_limit_is_refused() {
    let fields = format!("source 3000000\n{}", " ".repeat(3_000_000));
    let packed = URL_SAFE_NO_PAD.encode(miniz_oxide::deflate::compress_to_vec_zlib(fields.as_bytes(), 1));
    assert_eq!(
        Link::open(&format!("#v=1&z={packed}")),
        Opened { link: Link::default(), problems: vec![Problem::TooLarge] }
    );
}

#[test]
fn a_link_copied_from_html_or_markdown_opens_whole() {
    let clean = Link::open("#example=SB&model=pso");
    assert_eq!(Link::open("#example=SB&amp;model=pso"), clean);
    assert_eq!(Link::open("```\n#example=SB&model=pso\n```"), clean);
    assert_eq!(Link::open("#model=cache-update&cold=Off"), Link::open("#model=cache-update"));
}
