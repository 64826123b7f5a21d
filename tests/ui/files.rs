use grammar_macros::grammar;

grammar! {
    use "/no/such/file.abnf" as missing;
    use "files/broken.abnf" as broken;
    use "files/prose.abnf" as prose;
    use "files/prose.abnf" as helped with nobody;
    use "files/notes.txt" as notes;
    use "files" as folder;
    #[notation = "yacc"]
    use "files/notes.txt" as yacc;
    #[allow(dead_code)]
    use "files/words.cfg" as words;

    grammar Follows = missing::rule | broken | helped | notes;
    grammar Prose = prose;
    grammar Wide for [u8] = prose::wide;
    grammar Text = words;
    #[regular]
    grammar Nested = prose::nested;
}

fn main() {}
