//! Copies of a text with one mistake each, of the kinds that people make.

use std::ops::Range;

/// The words of `text`, and its other characters but white space. It knows no language, so it also
/// finds those inside strings and comments, where most damage then does no harm.
fn pieces(text: &str) -> Vec<Range<usize>> {
    let mut pieces: Vec<Range<usize>> = Vec::new();
    let is_in_word = |character: char| character.is_alphanumeric() || character == '_';
    for (at, character) in text.char_indices().filter(|(_, one)| !one.is_whitespace()) {
        let end = at + character.len_utf8();
        match pieces.last_mut() {
            Some(last) if is_in_word(character) && text[..at].ends_with(is_in_word) => {
                last.end = end
            }
            _ => pieces.push(at..end),
        }
    }
    pieces
}

pub const KINDS: [&str; 5] = ["dropped", "doubled", "stray", "replaced", "shifted"];

/// `text` with a piece dropped or doubled, a piece from elsewhere put in or in the place of
/// another, or a line shifted sideways.
pub fn damaged(text: &str, kind: &str, random: &mut fastrand::Rng) -> Option<String> {
    let pieces = pieces(text);
    let (own, other) = (
        random.choice(&pieces)?.clone(),
        random.choice(&pieces)?.clone(),
    );
    let mut copy = text.to_owned();
    match kind {
        "dropped" => {
            let starts_line = text[..own.start]
                .trim_end_matches([' ', '\t'])
                .ends_with('\n');
            let rest = &text[own.end..];
            let blanks = rest.len() - rest.trim_start_matches(' ').len();
            let gap = if starts_line { "" } else { " " };
            copy.replace_range(own.start..own.end + blanks, gap);
        }
        "doubled" => copy.insert_str(own.end, &format!(" {}", &text[own])),
        "stray" => copy.insert_str(own.end, &format!(" {} ", &text[other])),
        "replaced" => copy.replace_range(own, &text[other]),
        _ => {
            let line = text[..own.start].rfind('\n').map_or(0, |at| at + 1);
            let rest = text[line..].strip_prefix("  ").filter(|_| random.bool());
            copy.replace_range(
                line..,
                &rest.map_or(format!("  {}", &text[line..]), String::from),
            );
        }
    }
    Some(copy)
}
