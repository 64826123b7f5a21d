//! `grammar find`.

use std::fs;

use crate::{TIME, assert_says, command, folder, run};

#[test]
fn find_prints_places_and_exits_as_grep_does() {
    let here = folder(
        "find",
        &[
            TIME,
            ("logs/b/two.txt", b"\xFF\xFD 09:30"),
            ("logs/a.txt", "none\n港é 12:45 1:00 23:59".as_bytes()),
        ],
    );
    let found = "logs/a.txt:2:4:12:45\nlogs/a.txt:2:15:23:59\nlogs/b/two.txt:1:4:09:30\n";
    assert_eq!(
        run(&here, &["find", "-g", "time.abnf", "logs"], b""),
        (0, found.into())
    );
    assert_eq!(
        run(&here, &["find", "-g", "time.abnf"], b"at 10:00"),
        (0, "(standard input):1:4:10:00\n".into())
    );
    assert_eq!(
        run(&here, &["find", "-g", "time.abnf", "-"], b"at ten"),
        (1, String::new())
    );
    assert_says(
        &here,
        &["find", "-g", "time.abnf", "absent", "logs"],
        2,
        "09:30\nerror: cannot read `absent`",
    );
}

#[test]
fn find_reads_words_and_stops_at_a_closed_pipe() {
    let here = folder(
        "words",
        &[
            ("s.cfg", b"S -> 'very' S | 'good'"),
            ("long.txt", "so very\n good ".repeat(50_000).as_bytes()),
        ],
    );
    assert_eq!(
        run(&here, &["find", "-g", "s.cfg"], b"so very  good"),
        (0, "(standard input):1:4:very  good\n".into())
    );
    let mut child = command(&here, &["find", "-g", "s.cfg", "long.txt"])
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]));
}

#[test]
fn find_passes_over_what_ripgrep_does() {
    let here = folder(
        "ignored",
        &[
            TIME,
            ("all/.git/log", b"01:00"),
            ("all/.gitignore", b"built.txt"),
            ("all/built.txt", b"02:00"),
            ("all/image", b"03:00\0"),
            ("all/notes.txt", b"04:00"),
        ],
    );
    let hours = |more: &[&str]| {
        let (_, text) = run(&here, &[&["find", "-g", "time.abnf"], more].concat(), b"");
        String::from_iter(
            text.lines()
                .map(|line| &line[line.len() - 4..line.len() - 3]),
        )
    };
    assert_eq!(hours(&["all"]), "4");
    assert_eq!(hours(&["all", "--hidden"]), "14");
    assert_eq!(hours(&["all", "--no-ignore"]), "24");
    assert_eq!(hours(&["all", "--binary"]), "34");
    assert_eq!(hours(&["all", "--reads", "bytes"]), "34");
    assert_eq!(
        hours(&["all/.git/log", "all/built.txt", "all/image"]),
        "123"
    );

    let output = here.join("all/output.txt");
    let status = command(&here, &["find", "-g", "time.abnf", "all", "all/output.txt"])
        .stdout(fs::File::create(&output).unwrap())
        .status();
    assert!(status.unwrap().success());
    assert_eq!(
        fs::read_to_string(output).unwrap(),
        "all/notes.txt:1:1:04:00\n"
    );
}

#[test]
fn find_decodes_by_the_byte_order_mark() {
    let text = "\u{FEFF}é 10:30";
    let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in [text.as_bytes(), &little, &big] {
        let here = folder("marks", &[TIME, ("in/a.txt", bytes)]);
        let found = |path| run(&here, &["find", "-g", "time.abnf", path], bytes).1;
        assert_eq!(found("in"), "in/a.txt:1:3:10:30\n");
        assert_eq!(found("-"), "(standard input):1:3:10:30\n");
    }
}
