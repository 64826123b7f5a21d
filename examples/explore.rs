//! The `grammar` command, from a checkout: `cargo run --example explore -- --help`.

fn main() -> std::process::ExitCode {
    grammar_cli::main()
}
