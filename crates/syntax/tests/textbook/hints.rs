//! A hint is right: following it gives a program, and the one that was meant.

use crate::{error, fixed, program};

#[test]
fn another_languages_spelling_is_translated() {
    for (typed, meant) in [
        ("r1 <- n", "r1 = n"),
        ("a[0]<-1", "a[0]=1"),
        ("release(flag, 1)", "store_release(flag, 1)"),
        ("while !acquire(flag) { }", "while !load_acquire(flag) { }"),
        ("pthread_mutex_lock(&m);", "acquire m;"),
        ("Unlock(m)", "release m"),
        ("smp_wmb()", "fence(w, w)"),
        ("WRITE_ONCE(n, a[1] + (2))", "n = a[1] + (2)"),
        ("r1 = READ_ONCE(n)", "r1 = n"),
        ("r1 = atomic_load_explicit(&n, memory_order_acquire)", "r1 = load(n, acquire)"),
        ("atomic_store(&n, 1)", "store(n, 1, seq_cst)"),
        ("atomic_thread_fence(memory_order_seq_cst)", "fence(seq_cst)"),
        ("while (test_and_set(&n));", "while (swap(n, 1));"),
        ("r1 = CAS(n, 0, 1)", "r1 = cas(n, 0, 1)"),
        ("fetch_sub(n, 1)", "fetch_add(n, -(1))"),
        ("printf(\"%d\\n\", n)", "print n"),
    ] {
        let within = |body: &str| format!("init n, flag, a[2]\nthread {{ {body} }}");
        assert_eq!(fixed(&within(typed)), within(meant));
        program(&within(meant));
    }
}

#[test]
fn following_a_hint_gives_a_program() {
    for (typed, hint, followed) in [
        ("r1 <- n", "to assign, write `=`", "r1 = n"),
        ("release(n, 1)", "write `store_release(n, 1)`", "store_release(n, 1)"),
        ("if (n = 1) { }", "to compare, write `==`", "if (n == 1) { }"),
        ("assert n = 1", "to compare, write `==`", "assert n == 1"),
        ("n == 1", "start the line with `assert`", "assert n == 1"),
        ("r1 = r2 = 0", "each assignment a statement of its own", "r1 = 0; r2 = 0"),
        ("while ((r1 = n) == 0);", "an assignment is a statement of its own", "do r1 = n; while (r1 == 0);"),
        ("while (n); { r1 = 1 }", "remove that line's `;`", "while (n) { r1 = 1 }"),
        ("if n == 1\n  r1 = 1", "in braces", "if n == 1 { r1 = 1 }"),
        ("while (n)", "even an empty one", "while (n) { }"),
        ("if (n) then r1 = 1", "`if test { … }`", "if (n) { r1 = 1 }"),
        ("do n = 1; until (n)", "end the loop with `while (…)`", "do n = 1; while (!n)"),
        ("for i in 0..2 { }", "`for (int i = 0; i < 2; i++) { … }`", "for (int i = 0; i < 2; i++) { }"),
        ("n.store(1)", "`store(x, 1, release)`", "store(n, 1, release)"),
        ("if n <> 1 { }", "`!=`", "if n != 1 { }"),
        ("print \"hello\"", "never text", "print 1"),
        ("var t = n", "`let n = 0`", "let t = n"),
        ("FENCE", "did you mean `fence`?", "fence"),
    ] {
        let within = |body: &str| format!("init n\nthread {{ {body} }}");
        assert!(error(&within(typed)).contains(hint), "{}", error(&within(typed)));
        program(&within(followed));
    }
    for (typed, hint, followed) in [
        ("exists r1 = 1 => x = 1", "`!(a) || b`", "exists !(r1 = 1) || x = 1"),
        ("exists (r1, x) = (0, 0)", "join the parts with `&&`", "exists r1 = 0 && x = 0"),
        ("r1 == 0", "start the line with `exists`", "exists r1 == 0"),
        ("Reader: r2 = x", "`Thread Reader:`", "Thread Reader: r2 = x"),
        ("Initially all are 0", "`Initially x = y = 0`", "Initially x = y = 0"),
        ("exists Q:r1 = 0", "the threads are `A`", "exists A:r1 = 0"),
    ] {
        let after = |part: &str| format!("thread A {{ x = 1; r1 = x }}\n{part}");
        assert!(error(&after(typed)).contains(hint), "{}", error(&after(typed)));
        program(&after(followed));
    }
}
