//! The rivals, each set up beforehand and building nothing that it need not.

pub mod earley;
pub mod ordered;
mod plain;

use crate::Runner;

#[allow(warnings, clippy::all)]
mod generated {
    include!(concat!(env!("OUT_DIR"), "/glr.rs"));
}

/// `rusty_lr` in GLR mode. It takes exponential time on the ambiguous grammars, so has none of them.
pub fn glr(name: &str) -> Option<Runner> {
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

pub fn serde_json() -> Runner {
    Box::new(|input| serde_json::from_str::<serde::de::IgnoredAny>(input).is_ok())
}

/// The language of `uri.grammar`. A dotted address needs no case of its own, as a name covers it.
pub fn uri_regex() -> Runner {
    let (safe, hex) = ("-a-zA-Z0-9._~!$&-,;=", "[0-9a-fA-F]");
    let [plain, in_user, in_step, in_extra] =
        ["", ":", ":@", ":@/?"].map(|more| format!("(?:[{safe}{more}]|%{hex}{hex})"));
    let (word, byte) = (
        format!("{hex}{{1,4}}"),
        "(?:25[0-5]|2[0-4][0-9]|1[0-9][0-9]|[1-9]?[0-9])",
    );
    let low = format!(r"(?:{word}:{word}|{byte}\.{byte}\.{byte}\.{byte})");
    let mut six = vec![format!("(?:{word}:){{6}}{low}")];
    for before in 0..=7 {
        let left = if before == 0 {
            String::new()
        } else {
            format!("(?:{word}(?::{word}){{0,{}}})?", before - 1)
        };
        let right = match before {
            7 => String::new(),
            6 => word.clone(),
            _ => format!("(?:{word}:){{{}}}{low}", 5 - before),
        };
        six.push(format!("{left}::{right}"));
    }
    let (host, steps) = (
        format!(
            r"(?:\[(?:{}|[vV]{hex}+\.[{safe}:]+)\]|{plain}*)",
            six.join("|")
        ),
        format!("(?:/{in_step}*)*"),
    );
    let place = format!("(?://(?:{in_user}*@)?{host}(?::[0-9]*)?{steps}|/?(?:{in_step}+{steps})?)");
    let regex = regex::Regex::new(&format!(
        r"\A[a-zA-Z][-+.a-zA-Z0-9]*:{place}(?:\?{in_extra}*)?(?:#{in_extra}*)?\z"
    ))
    .unwrap();
    Box::new(move |input| regex.is_match(input))
}
