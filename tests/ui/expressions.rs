use grammar_macros::grammar;

grammar! {
    grammar Mistakes {
        backwards = ['z'..='a' | '9'..='0'] "a"{3,2};
        blank = "a" | | "b" |;
        nothing = ;
        counts = "a"{100_001} "b"{x};
        dangling = "a" ** ;
        bare = 'a'..='z' 65 _ 1.5 "a"x;
        classes = ["ab"] ['a'..'z'] [] [Token::Plus];
        foreign = "a" ~ "b" / "c" . !"d";
        regexes = "(a"re "^a"re "a{100001}"re;
        unended = "a"
        next ::= "b";
        lonely;
        repeat = * "a";
        /// Nothing follows.
    }
}

fn main() {}
