#!/usr/bin/env bash
# What a user's crate pays at build time for the last commit, beside pest. Needs GNU time.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
unset CARGO_TARGET_DIR

# A name, its dependencies, its items, and its verdict on `input`.
crate() {
    cargo new --quiet --vcs none "$scratch/$1"
    printf '%s\n[profile.release]\nstrip = true\n' "$2" >> "$scratch/$1/Cargo.toml"
    program "$1" "$3" "$4"
    (cd "$scratch/$1" && cargo fetch --quiet)
}

program() {
    echo "$2 fn main() { let input = std::env::args().next().unwrap(); println!(\"{}\", $3); }" > "$scratch/$1/src/main.rs"
}

# One debug build after the given command: seconds, then peak KiB.
timed() {
    cd "$scratch/$1"
    eval "$2"
    /usr/bin/time -f '%e %M' cargo build --quiet 2>&1
}

size() {
    cd "$scratch/$1"
    cargo build --quiet --release
    stat -c %s "target/release/$1"
}

json="grammar_macros::grammar! { use \"$here/grammars/json.grammar\" as json; grammar Json = json; }"
crate bare "" "" "input.is_empty()"
# Cargo builds a dependency on a path incrementally, which takes longer. So both ways are timed.
crate ours "grammar-core.git = \"file://$(dirname "$here")\"
grammar-macros.git = \"file://$(dirname "$here")\"" "$json" "Json::matches(&input)"
crate nearby "grammar-core.path = \"$here/../grammar-core\"
grammar-macros.path = \"$here/../grammar-macros\"" "$json" "Json::matches(&input)"
crate theirs 'pest = "2.9.7"
pest_derive = "2.9.7"' '#[derive(pest_derive::Parser)] #[grammar = "json.pest"] struct Json;' "<Json as pest::Parser<Rule>>::parse(Rule::json, &input).is_ok()"
sed '/^arithmetic/,$d' "$here/grammars/rivals.pest" > "$scratch/theirs/src/json.pest"

# The crates take turns, so that a slow spell of the machine hits them all.
for build in "clean build:rm -rf target" "rebuild:touch src/main.rs"; do
    for _ in 1 2 3 4 5; do
        for name in ours nearby theirs; do
            echo "$name $(timed "$name" "${build#*:}")"
        done
    done | awk -v row="${build%%:*}" '
        !($1 in best) || $2 < best[$1] { best[$1] = $2 }
        END {
            printf "%s: from git %s s, from a path %s s, pest %s s, ratios %.2f and %.2f\n", row,
                best["ours"], best["nearby"], best["theirs"],
                best["ours"] / best["theirs"], best["nearby"] / best["theirs"]
        }'
done
echo "JSON's matches adds $(($(size ours) - $(size bare))) bytes to a stripped release binary"

# A row, its items, and optionally a verdict on `input` that uses them.
expand() {
    program ours "grammar_macros::grammar! { $2 }" "${3:-input.is_empty()}"
    for _ in 1 2 3; do timed ours "touch src/main.rs"; done | sort -n | sed -n 1p |
        awk -v row="$1" '{ printf "rebuild with %s: %s s, %d MiB\n", row, $1, $2 / 1024 }'
}
expand "one literal" 'grammar G = "a";'
expand "an automaton that would explode" 'grammar G = [_]* "a" [_]{40};'
if [ -n "${GRAMMAR_LANGUAGES:-}" ]; then
    expand "Lua and its \`parse\`" "use \"$GRAMMAR_LANGUAGES/lua.grammar\" as file; grammar G = file;" "G::parse(&input).is_ok()"
fi
if [ -n "${GRAMMAR_CORPUS:-}" ]; then
    xz -dc "$GRAMMAR_CORPUS/nltk-commandtalk/commandtalk.cfg.xz" > "$scratch/ours/commandtalk.cfg"
    expand "RFC 3986" "use \"$GRAMMAR_CORPUS/uri-rfc3986/rfc3986.abnf\" as file; #[regular] grammar G = file::URI;"
    expand "TOML" "use \"$GRAMMAR_CORPUS/toml-1.0/toml.abnf\" as file; grammar G = file;"
    layout="#[skip(WS, \"#\" [^ '\\r' | '\\n']*)] #[maximal_munch] #[ignore_case(except(\"a\"))]"
    expand "SPARQL" "#[allow(dead_code)] $layout use \"$GRAMMAR_CORPUS/sparql/sparql.bnf\" as file; grammar G = file::QueryUnit;"
    expand "CommandTalk" '#[allow(dead_code)] use "commandtalk.cfg" as file; grammar G for [&str] = file;'
fi
