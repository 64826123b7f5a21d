use grammar_macros::grammar;

grammar! {
    #[regular]
    grammar Nested {
        list = item ** ",";
        item = "x" | group;
        group = "(" list ")";
    }

    #[regular]
    grammar Exploding {
        line = tail "\n";
        tail = [_]* "a" [_]{40};
    }

    grammar Difference = Nested - "x";
}

fn main() {}
