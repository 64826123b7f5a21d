//! Notes whether the grammars that go through the macro are there.

fn main() {
    println!("cargo::rerun-if-env-changed=GRAMMAR_LANGUAGES");
    println!("cargo::rustc-check-cfg=cfg(has_languages)");
    if std::env::var_os("GRAMMAR_LANGUAGES").is_some() {
        println!("cargo::rustc-cfg=has_languages");
    }
}
