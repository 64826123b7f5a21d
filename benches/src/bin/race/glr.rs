//! `rusty_lr`, on the rules that the build script writes.

use grammar_benches::Runner;

#[allow(warnings, clippy::all)]
mod generated {
    include!(concat!(env!("OUT_DIR"), "/glr.rs"));
}

/// `rusty_lr` in GLR mode. It takes exponential time on the ambiguous grammars, so has none of
/// them.
pub fn runner(name: &str) -> Option<Runner> {
    macro_rules! runner {
        ($module:ident) => {
            Box::new(|input| {
                let mut context = generated::$module::WholeContext::with_default_userdata();
                input.bytes().all(|byte| context.feed(byte).is_ok()) && context.can_accept()
            })
        };
    }
    Some(match name {
        "json" => runner!(json),
        "arithmetic" => runner!(arithmetic),
        "uri" => runner!(uri),
        "palindrome" => runner!(palindrome),
        _ => return None,
    })
}
