//! Five parts of a URI, from RFC 3986 as published.

#[cfg(has_corpus)]
pub fn captures() {
    use grammar_benches::*;

    grammar_macros::grammar! {
        use concat!(env!("GRAMMAR_CORPUS"), "/uri-rfc3986/rfc3986.abnf") as rfc;
        #[captures(scheme, host, port, path = path_abempty, query)]
        grammar Parts = rfc::URI;
    }

    let (uris, regex) = (inputs::uris(1000), rivals::uri_regex(true));
    for uri in &uris {
        let (ours, theirs) = (Parts::captures(uri).unwrap(), regex.captures(uri).unwrap());
        let theirs = [1, 2, 3, 4, 5].map(|group| theirs.get(group).map(|found| found.as_str()));
        assert_eq!(
            [
                Some(ours.scheme),
                ours.host,
                ours.port,
                ours.path,
                ours.query
            ],
            theirs
        );
    }
    let ours: Runner = Box::new(|input| std::hint::black_box(Parts::captures(input)).is_ok());
    race(
        "Five parts of a URI, 1,000",
        ours,
        vec![(
            "regex",
            Box::new(move |input| regex.captures(input).is_some()),
        )],
        &uris,
        "%4",
    );
}

#[cfg(not(has_corpus))]
pub fn captures() {
    eprintln!("captures are left out: GRAMMAR_CORPUS is not set");
}
