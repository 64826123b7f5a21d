//! Finding a grammar among the code fences of a Markdown page.

use std::ops::Range;

use super::ebnf::heads::Heads;
use crate::notation::Notation;

/// What a fence says of its contents, from the surest sign of a grammar to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Label {
    Grammar,
    Plain,
    Other,
}

struct Block {
    label: Label,
    inside: Range<usize>,
}

/// If the grammar is in fenced blocks, replaces all other text with blanks, so that each offset
/// stays as it was.
pub(super) fn without_fences(text: &str) -> String {
    let blocks = blocks(text);
    let inside = |block: &Block| &text[block.inside.clone()];
    let has_rule =
        |block: &&Block| inside(block).contains(['=', ':', '>', '→', '←', '⇒', '≔', '<']);
    let Some(surest) = blocks
        .iter()
        .filter(has_rule)
        .map(|block| block.label)
        .min()
    else {
        return text.to_owned();
    };
    let main = String::from_iter(
        blocks
            .iter()
            .filter(|block| block.label == surest)
            .map(inside),
    );
    let heads = Heads::new(&main);
    // Blocks with no label may be examples of the language, rather than more of its rules.
    let is_grammar = |block: &&Block| {
        let code = inside(block);
        let has_rules = code.contains(heads.sign) || code.trim_start().starts_with(['|', '#']);
        match block.label {
            Label::Grammar => true,
            label if label == surest => has_rules,
            Label::Plain => has_rules && is_related(code, &main, &heads),
            Label::Other => false,
        }
    };
    let mut kept = String::new();
    let blank_out = |kept: &mut String, end: usize| {
        let blanks = text[kept.len()..end]
            .bytes()
            .map(|byte| if byte == b'\n' { '\n' } else { ' ' });
        kept.extend(Vec::from_iter(blanks));
    };
    for block in blocks.iter().filter(is_grammar) {
        blank_out(&mut kept, block.inside.start);
        kept.push_str(inside(block));
    }
    blank_out(&mut kept, text.len());
    kept
}

/// Whether `code` defines a rule that the `main` blocks mention, or mentions one that they define.
fn is_related(code: &str, main: &str, main_heads: &Heads) -> bool {
    let mentions = |text: &str, heads: &Heads| {
        let is_apart = |character: char| !character.is_alphanumeric() && !"_-".contains(character);
        let mut words = text
            .split(['"', '\''])
            .step_by(2)
            .flat_map(|part| part.split(is_apart));
        words.any(|word| heads.names.contains(word))
            || heads
                .names
                .iter()
                .any(|name| name.contains(' ') && text.contains(name))
    };
    mentions(main, &Heads::new(code)) || mentions(code, main_heads)
}

/// If `line` is a fence, its marks and what follows them.
fn fence(line: &str) -> Option<(&str, &str)> {
    let line = line.trim();
    let mark = line.chars().next().filter(|mark| "`~".contains(*mark))?;
    let info = line.trim_start_matches(mark);
    let marks = &line[..line.len() - info.len()];
    (marks.len() >= 3 && !info.contains(mark)).then_some((marks, info))
}

fn label(info: &str) -> Label {
    let mut words = info.split(|character: char| !character.is_alphanumeric());
    let language = words
        .find(|word| !word.is_empty())
        .unwrap_or_default()
        .to_lowercase();
    match &*language {
        _ if language.ends_with("bnf") || Notation::from_name(&language).is_some() => {
            Label::Grammar
        }
        "" | "text" | "txt" | "plain" | "plaintext" | "none" => Label::Plain,
        _ => Label::Other,
    }
}

/// The length of the comment that opens on the first line of `text` and goes on past it. A comment
/// that would end inside a block is taken for prose.
fn long_comment_len(text: &str) -> Option<usize> {
    let line = text.lines().next()?;
    [["(*", "*)"], ["/*", "*/"]]
        .into_iter()
        .find_map(|[opener, closer]| {
            let start = line
                .rfind(opener)
                .filter(|&start| !line[start..].contains(closer))?;
            let len = start + text[start..].find(closer)?;
            let fences = text[..len].lines().filter_map(fence).count();
            (fences % 2 == 0).then_some(len)
        })
}

/// The fenced blocks outside the grammar's own comments. The last may be left open.
fn blocks(text: &str) -> Vec<Block> {
    let (mut blocks, mut at) = (Vec::<Block>::new(), 0);
    let mut opener: Option<&str> = None;
    while let Some(line) = text[at..].split_inclusive('\n').next() {
        let mut len = line.len();
        match (opener, fence(line), blocks.last_mut()) {
            (Some(open), Some((marks, "")), Some(block)) if marks.starts_with(open) => {
                block.inside.end = at;
                opener = None;
            }
            (None, Some((marks, info)), _) => {
                blocks.push(Block {
                    label: label(info),
                    inside: at + len..text.len(),
                });
                opener = Some(marks);
            }
            (None, None, _) => len = long_comment_len(&text[at..]).unwrap_or(len),
            _ => {}
        }
        at += len;
    }
    blocks
}

#[cfg(test)]
mod tests {
    use super::without_fences;

    #[test]
    fn only_the_grammars_blocks_stay() {
        for (page, wanted) in [
            (
                "é\n```ebnf title=x\na = b;\n```\n```json\n{\"a\": 1}\n```",
                "a = b;",
            ),
            (
                "```\nx = 1\n```\n```ebnf\na = b;\n```\n```\nb = c;\n```",
                "a = b; b = c;",
            ),
            ("```\na ::= b\n```\nSuch as:\n```\nb b\n```", "a ::= b"),
            (
                "a = b; (*\n```\nt = u;\n```\n*)",
                "a = b; (* ``` t = u; ``` *)",
            ),
            ("See src/*.rs\n~~~~\na = b; /* c */\n~~~~", "a = b; /* c */"),
        ] {
            let kept = without_fences(page);
            assert_eq!(kept.len(), page.len());
            assert_eq!(Vec::from_iter(kept.split_whitespace()).join(" "), wanted);
        }
    }
}
