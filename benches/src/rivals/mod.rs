//! The rivals, each set up beforehand and building nothing that it need not.

pub mod ordered;

use crate::Runner;

pub fn serde_json() -> Runner {
    Box::new(|input| serde_json::from_str::<serde::de::IgnoredAny>(input).is_ok())
}

/// The language of `uri.grammar`. A dotted address needs no case of its own, as a name covers it.
/// It `captures` the scheme, the host, the port, the path after those, and the query.
pub fn uri_regex(captures: bool) -> regex::Regex {
    let part = |pattern: &str| {
        if captures {
            format!("({pattern})")
        } else {
            format!("(?:{pattern})")
        }
    };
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
    let [scheme, host, port, steps_part, extra] = [
        "[a-zA-Z][-+.a-zA-Z0-9]*",
        &host,
        "[0-9]*",
        &steps,
        &format!("{in_extra}*"),
    ]
    .map(part);
    let place =
        format!("(?://(?:{in_user}*@)?{host}(?::{port})?{steps_part}|/?(?:{in_step}+{steps})?)");
    regex::Regex::new(&format!(
        r"\A{scheme}:{place}(?:\?{extra})?(?:#{in_extra}*)?\z"
    ))
    .unwrap()
}
