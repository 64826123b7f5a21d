//! The warnings about levels, skips and tokens that do not do what they seem to.

use grammar_core::{GrammarFile, Notation};

fn warnings(text: &str) -> Vec<String> {
    let file = GrammarFile::parse(text, Notation::Macro).unwrap();
    let (_, warnings) = file.grammar_and_warnings().unwrap();
    warnings.iter().map(ToString::to_string).collect()
}

/// Each of `doubtful` has one warning, with these words in it, and each of `sound` has none.
#[track_caller]
fn assert_warns(around: &str, doubtful: &[(&str, &str)], sound: &[&str]) {
    for (text, words) in doubtful {
        let found = warnings(&around.replace("@@", text));
        assert!(
            matches!(&found[..], [only] if only.contains(words)),
            "{text}: {found:#?}"
        );
    }
    for text in sound {
        assert_eq!(warnings(&around.replace("@@", text)), [""; 0], "{text}");
    }
}

#[test]
fn a_literal_or_token_that_a_skip_always_takes() {
    assert_warns(
        r#"@@ #[token] n = r"[a-z]+"re;"#,
        &[
            (
                r#"s = n ++ "\n"; #[skip] w = r"\s+"re;"#,
                "`w` always takes this literal",
            ),
            (
                r##"s = n ("#" n)?; #[skip] c = "#" [^ '\n']*;"##,
                "`c` always takes",
            ),
            (
                r##"s = "#if" n; #[skip] c = "#" (!"\n" [_])* "\n";"##,
                "`c` always takes",
            ),
            (
                r#"s = n ++ nl; #[token] nl = "\r"? "\n"; #[skip] w = r"\s"re;"#,
                "this token",
            ),
            (
                r#"s = n ['\t' | ' '] n; #[skip] w = r"\s"re;"#,
                "this class",
            ),
            (
                r#"s = tag ++ "\n"; #[gaps()] tag = "@" n "\n"; #[skip] w = r"\s"re;"#,
                "this literal",
            ),
            (
                r#"#![indentation] s = (n+ NEWLINE)*; #[skip] w = r"\s+"re;"#,
                "takes every line break",
            ),
        ],
        &[
            r#"s = n ++ "\n"; #[skip] w = " "+ | "\\\n";"#,
            r#"s = n "/" n "-" n; #[skip] c = "//" [^ '\n']* | "--" [^ '\n']*;"#,
            r##"s = "#" "if" n; #[skip] c = "#" !"if" [^ '\n']*;"##,
            r#"s = t; #[token] t = n " " n; #[skip] w = " ";"#,
            r#"#![indentation] s = (n+ NEWLINE)*; #[skip] w = " " | "\\\n";"#,
            r#"s = "order by" n ['\n' | ';']; #[skip] w = r"\s"re;"#,
            r#"#[allow(dead_code)] s = n ++ "\n"; #[skip] w = r"\s+"re;"#,
        ],
    );
}

#[test]
fn a_comment_or_string_that_runs_past_its_end() {
    assert_warns(
        r#"s = "a"; #[skip] c = @@;"#,
        &[
            (r#""/*" [_]* "*/""#, "the last `*/` of the input"),
            (r#"" " | r"(?s)<!--.*-->"re"#, r#"until<"-->">"#),
            (r#"'"' [^ '\n']* '"'"#, "of the line"),
        ],
        &[
            r#""/*" (!"*/" [_])* "*/""#,
            r#""'" ([^ '\''] | "''")* "'""#,
            r#"r"/\*([^*]|\*+[^*/])*\*+/"re"#,
            r#""//" [^ '\n']* "\n""#,
        ],
    );
}

#[test]
fn a_reserved_word_that_is_a_name_in_another_case() {
    assert_warns(
        r#"#![ignore_case] s = "begin" n "end"; #[skip] w = " "; #[token] n = @@;"#,
        &[
            (
                r#"r"[A-Za-z]+"re - ("begin"i | "end")"#,
                "`END` is still a `n`",
            ),
            (r#"r"\w+"re - k; k = "BEGIN" | "END""#, "`begin` is still"),
        ],
        &[
            r#"r"[A-Za-z]+"re - ("begin"i | "end"i)"#,
            r#"r"[a-z]+"re - ("begin" | "end")"#,
            r#"r"[A-Za-z]+"re - "other""#,
        ],
    );
}

#[test]
fn a_token_that_gives_a_symbol_back_to_pass_its_look_ahead() {
    assert_warns(
        r#"s = v [_]*; #[token] v = @@;"#,
        &[
            (
                r#"r"[a-z]+"re !"(""#,
                "on `print(` this token takes the shorter `prin`",
            ),
            (r#"['0'..='9']+ !".." "#, "on `123..`"),
            (r#""$" r"\w+"re !['(' | '[']"#, "`$prin`"),
        ],
        &[
            r#"r"[a-z]+"re !("(" | ['a'..='z'])"#,
            r#"r"[a-z]+"re &"(""#,
            r#""print" !"(""#,
            r#"['0'..='9']+ "." !".""#,
        ],
    );
}

#[test]
fn a_level_that_has_no_effect() {
    assert_warns(
        r#"e = x > e "*" e > @@; x = "x" | "(" e ")";"#,
        &[
            (r#"x "+" x"#, "whose operands are `x`"),
            (r#"sum; sum = x "+" x | x "-" x"#, "whose operands are `x`"),
            (r#"e "+" e !"!""#, "a look-ahead or a difference hides"),
            (r#"not; not = "!" not | "!" e"#, "inside `not`"),
            (r#""f" ("a" | e){0,20}"#, "too many shapes"),
        ],
        &[
            r#"sum; sum = e "+" e"#,
            r#"e "+" !"+" e | "[" e "]" | e "(" e ** "," ")""#,
            r#""return" e?"#,
        ],
    );
}

#[test]
fn an_exception_to_maximal_munch_that_is_no_literal() {
    assert_warns(
        r#"#![maximal_munch(except(@@))] s = "a" (">" | ">>" | ['<'] | "not in"); #[skip] w = " ";"#,
        &[
            (r#""<""#, r#"the literal "<""#),
            (r#"">", "> >""#, r#""> >""#),
        ],
        &[r#"">""#, r#""in""#],
    );
}

#[test]
fn indentation_with_no_newline_is_an_error() {
    let file = |rules: &str| {
        let text = format!("#![indentation] {rules} #[token] n = 'a'+; #[skip] w = ' ';");
        GrammarFile::parse(text, Notation::Macro).unwrap()
    };
    for rules in ["s = n+;", "s = n INDENT n DEDENT; line = n NEWLINE;"] {
        let error = file(rules).grammar().unwrap_err().to_string();
        assert!(error.contains("no rule that the start leads to"), "{error}");
    }
    // No input has an `INDENT` in the middle of a line, so the search for a sentence must give up.
    let endless = file("s = (n INDENT NEWLINE)+;").grammar().unwrap();
    assert_eq!(endless.shortest_sentence(), None);
}
