//! How likely a run of tokens is, going by the rest of the same input.
//!
//! The grammar allows `,` or `+` between two strings, and only the file shows which its author
//! writes. This is a trigram model with absolute discounting, in which line breaks are symbols too.

use core::cmp::Ordering;

use grammar_support::hashing::Map;

use super::tokens::Token;

/// A cost: the negative logarithm of a probability.
pub(super) type Bits = f32;

/// Pads a shorter n-gram at its start.
const NONE: u32 = u32::MAX - 1;
/// The symbols for a break before a line that is indented less than the last, the same, or more.
const DEDENT: u32 = u32::MAX - 2;
const NEWLINE: u32 = u32::MAX - 3;
const INDENT: u32 = u32::MAX - 4;
/// The chance of a symbol that the input never has.
const UNSEEN: f32 = 1.0 / 64.0;
/// A context counts as seen this many more times, and that share of its probability goes to the
/// shorter context.
const PSEUDOCOUNT: f32 = 1.0;
/// The weight of the model's costs, for a long input.
const FULL_WEIGHT: f32 = 0.6;
/// The length of input at which the model has half of its full weight.
const SYMBOLS_FOR_HALF: f32 = 24.0;

/// The counts for one n-gram.
#[derive(Clone, Copy, Default)]
struct Seen {
    times: u32,
    /// How many different symbols came next.
    followers: u32,
}

/// The counts of each run of up to three symbols in the input.
#[derive(Default)]
pub(super) struct NgramModel(Map<[u32; 3], Seen>);

impl NgramModel {
    pub(super) fn learn(tokens: impl Iterator<Item = Token>) -> Self {
        let mut model = Self::default();
        for trigram in trigrams(tokens) {
            model.0.entry([NONE; 3]).or_default().times += 1;
            for (gram, context) in suffixes(trigram) {
                let seen = model.0.entry(gram).or_default();
                seen.times += 1;
                if seen.times == 1 {
                    model.0.entry(context).or_default().followers += 1;
                }
            }
        }
        model
    }

    /// How much the model's costs count beside the fixed costs of edits. A short input says little
    /// about its author, so it gets less.
    pub(super) fn weight(&self) -> f32 {
        let symbols = self.seen([NONE; 3]).times as f32;
        FULL_WEIGHT * symbols / (symbols + SYMBOLS_FOR_HALF)
    }

    /// How often the input has this terminal.
    pub(super) fn times(&self, token: u32) -> u32 {
        self.seen([NONE, NONE, token]).times
    }

    fn seen(&self, gram: [u32; 3]) -> Seen {
        self.0.get(&gram).copied().unwrap_or_default()
    }

    /// The cost of the `tokens`, one after another.
    pub(super) fn cost(&self, tokens: impl Iterator<Item = Token>) -> Bits {
        // One sighting of each n-gram is discounted, since that one may be the mistake itself.
        let refine = |shorter: f32, (gram, context): ([u32; 3], [u32; 3])| {
            let (own, context) = (self.seen(gram).times.saturating_sub(1), self.seen(context));
            (own as f32 + (context.followers as f32 + PSEUDOCOUNT) * shorter)
                / (context.times as f32 + PSEUDOCOUNT)
        };
        let chances = trigrams(tokens).map(|trigram| suffixes(trigram).fold(UNSEEN, refine));
        chances.map(|chance| -log2(chance)).sum()
    }
}

/// Each symbol of the `tokens`, line breaks included, with the two symbols before it.
fn trigrams(tokens: impl Iterator<Item = Token>) -> impl Iterator<Item = [u32; 3]> {
    let symbols = tokens.scan(None, |indent: &mut Option<u32>, token| {
        let line_break = indent
            .replace(token.indent)
            .map(|last| match token.indent.cmp(&last) {
                Ordering::Less => DEDENT,
                Ordering::Equal => NEWLINE,
                Ordering::Greater => INDENT,
            });
        Some([
            line_break.filter(|_| token.starts_line),
            Some(token.terminal.0),
        ])
    });
    symbols
        .flatten()
        .flatten()
        .scan([NONE; 3], |trigram, symbol| {
            *trigram = [trigram[1], trigram[2], symbol];
            Some(*trigram)
        })
}

/// The n-grams that end a trigram, the shortest first, each with its context.
fn suffixes([first, second, third]: [u32; 3]) -> impl Iterator<Item = ([u32; 3], [u32; 3])> {
    let all = [
        ([NONE, NONE, third], [NONE; 3]),
        ([NONE, second, third], [NONE, NONE, second]),
        ([first, second, third], [NONE, first, second]),
    ];
    let len = 1 + usize::from(second != NONE) + usize::from(first != NONE);
    all.into_iter().take(len)
}

/// The binary logarithm, to within a tenth. `core` has no logarithm, and this one gives the same
/// result on every machine.
pub(super) fn log2(number: f32) -> f32 {
    const MANTISSA: f32 = (1 << (f32::MANTISSA_DIGITS - 1)) as f32;
    (number.to_bits() as f32 - 1.0_f32.to_bits() as f32) / MANTISSA
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tables::roles::TerminalId;

    fn tokens(text: &str) -> impl Iterator<Item = Token> {
        text.bytes().map(|byte| Token {
            start: 0,
            end: 0,
            terminal: TerminalId(byte.into()),
            indent: 0,
            starts_line: false,
        })
    }

    #[test]
    fn the_usual_run_is_the_cheaper() {
        let model = NgramModel::learn(tokens("(a,a,a)(a,a)(b+b+b+b)"));
        let cost = |text| model.cost(tokens(text));
        assert!(cost("a,a") < cost("a+a") && cost("b+b") < cost("b,b"));
    }

    #[test]
    fn the_logarithm_is_close() {
        for number in [1.0_f32, 0.7, 0.5, 0.001, 1e-9] {
            assert!((log2(number) - number.log2()).abs() < 0.1, "{number}");
        }
    }
}
