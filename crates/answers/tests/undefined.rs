//! What is said of a data race: that it is undefined behaviour, between which accesses, and for want of which edge.

use fencepost_answers::{Checker, Verdict};

/// What follows the first sentence of a race's message.
#[track_caller]
fn missing_edge(threads: &str, model: &str) -> String {
    let check = Checker::new(&format!("init plain data = 0\n{threads}"), model).unwrap().check();
    assert_eq!((check.verdict, check.condition_holds), (Verdict::Race, None), "{}", check.message);
    check.message.split_once("happens before the other. ").unwrap().1.to_owned()
}

fn message_passing(publish: &str, receive: &str) -> String {
    format!("thread W {{ data = 1; {publish} }}\nthread R {{ {receive}; if r1 == 1 {{ r2 = data }} }}\nexists r2 == 0")
}

#[test]
fn the_end_that_is_too_weak_is_named() {
    for (publish, receive, lack) in [
        ("flag = 1", "r1 = flag", "the write is not a release, and the read is not an acquire"),
        ("store(flag, 1, release)", "r1 = flag", "the read is not an acquire"),
        ("flag = 1", "r1 = load(flag, acquire)", "the write is not a release"),
        ("fence(release); flag = 1", "r1 = flag", "the read is not an acquire"),
        ("flag = 1", "r1 = flag; fence(acquire)", "the write is not a release"),
        // A fence on the wrong side of its access is no help.
        ("flag = 1; fence(release)", "r1 = load(flag, acquire)", "the write is not a release"),
        ("store(flag, 1, release)", "fence(acquire); r1 = flag", "the read is not an acquire"),
    ] {
        for model in ["rc11", "cpp20"] {
            let edge = missing_edge(&message_passing(publish, receive), model);
            assert!(edge.ends_with(&format!("on line 3, which sees it: {lack}.")), "{publish}, {receive}: {edge}");
        }
    }
}

#[test]
fn a_relaxed_update_in_a_release_sequence_is_not_blamed() {
    let threads = "thread W { data = 1; store(flag, 1, release) }
        thread Middle { cas(flag, 1, 2, relaxed) }
        thread R { if flag == 2 { r2 = data } }";
    let expected = "The missing edge is synchronises-with, from W's “store(flag, 1, release)” on line 2 to R's \
                    “if flag == 2” on line 4, which sees it: the read is not an acquire.";
    assert_eq!(missing_edge(threads, "cpp20"), expected);
}

#[test]
fn of_a_relay_only_the_links_that_do_not_synchronise_are_named() {
    let relay = |first: &str| {
        let threads = format!(
            "thread W {{ data = 1; store(a, 1, {first}) }}
            thread Relay {{ if load(a, acquire) {{ store(b, 1, release) }} }}
            thread R {{ if b {{ r2 = data }} }}"
        );
        missing_edge(&threads, "rc11")
    };
    assert!(relay("release").starts_with("The missing edge is synchronises-with, from Relay's “store(b, 1, release)”"));
    let both = relay("relaxed");
    assert!(both.starts_with("The missing edges are") && both.contains("not a release; and from Relay's"), "{both}");
}

#[test]
fn threads_that_never_hear_of_each_other_have_no_edge_to_strengthen() {
    let edge = missing_edge("thread { data = 1 }\nthread { r1 = data }", "cpp20");
    assert!(edge.contains("no lock and no atomic location leads from one access to the other"), "{edge}");
}
