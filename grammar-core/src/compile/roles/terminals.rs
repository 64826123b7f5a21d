//! The terminals that roles are about: the patterns of a lexer, or else the classes of symbols.

use std::collections::VecDeque;

use grammar_runtime::tables::alphabet::{Alphabet, InputKind, has_vocabulary};
use grammar_runtime::tables::labels::FIRST_LABEL;
use grammar_runtime::tables::scanner::{DEAD_STATE, LexemeId, LexemeInfo, PatternId, Scanner};

use crate::grammar::values::ValueSet;
use crate::grammar::words::word_with_value;
use crate::grammar::{Grammar, Symbol};
use crate::spelling::specimens;

/// How a terminal is written in the input.
#[derive(Clone, Debug, Default)]
pub(crate) struct Spelling {
    /// The values of a shortest input for it.
    pub(crate) values: Vec<u32>,
    /// The same as text.
    pub(crate) text: String,
    /// The values of a shortest skip that may follow it.
    pub(crate) gap: Vec<u32>,
    /// Whether it also matches longer inputs.
    pub(super) is_variable: bool,
    /// Whether it is only a character, and so at most a part of a word.
    is_character: bool,
}

impl Spelling {
    pub(super) fn is_word(&self) -> bool {
        !self.is_character
            && self
                .text
                .starts_with(|first: char| first.is_alphabetic() || first == '_')
    }

    pub(super) fn is_keyword(&self) -> bool {
        self.is_word() && !self.is_variable
    }

    /// The rules cannot tell `a, b` from `a + b`, but writing has long used these two for lists.
    pub(super) fn is_separator(&self) -> bool {
        matches!(&*self.text, "," | ";")
    }
}

pub(crate) struct Terminals {
    /// By terminal.
    pub(crate) spellings: Vec<Spelling>,
    /// By class of the chart: a terminal that has it.
    pub(crate) by_class: Vec<Option<u32>>,
    /// By terminal symbol of the grammar: the terminals that it matches.
    matched: Vec<Vec<u32>>,
}

impl Terminals {
    /// `alphabet` is that of the tables for `grammar`.
    pub(crate) fn new(grammar: &Grammar, alphabet: &Alphabet) -> Self {
        match &grammar.terminals.scanner {
            Some(scanner) => Self::patterns(grammar, scanner, alphabet),
            None => Self::classes(grammar, alphabet),
        }
    }

    fn patterns(grammar: &Grammar, scanner: &Scanner, alphabet: &Alphabet) -> Self {
        let (texts, variable) = (specimens::of_patterns(scanner), variable_patterns(scanner));
        // Repairs write these as white space, and only where they are due.
        let is_layout = |pattern: &PatternId| {
            let own = scanner.indentation.as_ref();
            own.is_some_and(|own| {
                [own.line_break, own.newline, own.indent, own.dedent].contains(pattern)
            })
        };
        let text = |pattern: PatternId| {
            texts[pattern.0 as usize]
                .as_ref()
                .filter(|_| !is_layout(&pattern))
        };
        let mut spellings = vec![Spelling::default(); texts.len()];
        let mut by_class: Vec<Option<u32>> = vec![None; alphabet.class_count as usize];
        // No rule has the lexemes of the first class.
        let used = (0..scanner.lexeme_count()).filter(|&index| alphabet.class_of(index) != 0);
        for index in used.rev() {
            let LexemeInfo { pattern, mode, .. } = scanner.lexeme(LexemeId(index));
            let chosen = &mut by_class[alphabet.class_of(index) as usize];
            let can_be_written = text(pattern).is_some() || is_layout(&pattern);
            if can_be_written && chosen.is_none_or(|chosen| !variable[chosen as usize]) {
                *chosen = Some(pattern.0);
            }
            let skips = scanner.skips_of(mode).filter_map(text);
            let gap = skips.min_by_key(|skip| (skip[..] != [u32::from(b' ')], skip.len()));
            let values = text(pattern).cloned().unwrap_or_default();
            spellings[pattern.0 as usize] = Spelling {
                text: text_of(&values),
                values,
                gap: gap.cloned().unwrap_or_default(),
                is_variable: variable[pattern.0 as usize],
                is_character: false,
            };
        }
        let patterns = |set: &ValueSet| {
            // Some sets are left over from the insides of tokens, and no rule has those.
            let lexemes = set
                .values()
                .take_while(|&value| value < scanner.lexeme_count());
            distinct(lexemes.map(|lexeme| scanner.lexeme(LexemeId(lexeme)).pattern.0))
        };
        Self {
            spellings,
            by_class,
            matched: grammar.terminals.sets.iter().map(patterns).collect(),
        }
    }

    fn classes(grammar: &Grammar, alphabet: &Alphabet) -> Self {
        let runs = || {
            alphabet
                .runs()
                .filter(|run| run.0 < FIRST_LABEL && run.2 != 0)
        };
        let mut ranges = vec![Vec::new(); alphabet.class_count as usize];
        for (first, last, class) in runs() {
            ranges[class as usize].push([first, last]);
        }
        let spelling = |ranges: Vec<[u32; 2]>| {
            let values = ValueSet::from_iter(ranges);
            let Some(value) = values.specimen(alphabet.kind) else {
                return Spelling::default();
            };
            let is_character = !has_vocabulary(alphabet.kind);
            Spelling {
                values: vec![value],
                text: match alphabet.kind {
                    InputKind::Text | InputKind::Bytes => text_of(&[value]),
                    _ => word_with_value(&alphabet.vocabulary, value),
                },
                is_variable: values.values().nth(1).is_some(),
                is_character,
                gap: Vec::new(),
            }
        };
        let classes = |set: &ValueSet| {
            let meets = |run: &(u32, u32, u32)| set.least_from(run.0).is_some_and(|v| v <= run.1);
            distinct(runs().filter(meets).map(|run| run.2))
        };
        let in_input = |(class, ranges): (u32, &Vec<_>)| (!ranges.is_empty()).then_some(class);
        Self {
            by_class: (0..).zip(&ranges).map(in_input).collect(),
            spellings: ranges.into_iter().map(spelling).collect(),
            matched: grammar.terminals.sets.iter().map(classes).collect(),
        }
    }

    /// The terminals that `symbol` matches. A nonterminal matches none.
    pub(super) fn of(&self, symbol: Symbol) -> &[u32] {
        if symbol.is_terminal() {
            &self.matched[symbol.index()]
        } else {
            &[]
        }
    }
}

/// By pattern: whether it matches texts of several lengths. A keyword in any case does not.
fn variable_patterns(scanner: &Scanner) -> Vec<bool> {
    let patterns = (0..scanner.names.len() as u32).map(PatternId);
    let mut variable: Vec<bool> = patterns
        .map(|one| scanner.pattern(one).entry.is_some())
        .collect();
    // By state and by pattern: the length of the first text that is found to lead there.
    let (mut depths, mut lengths) = (vec![None; scanner.marks.len()], vec![None; variable.len()]);
    let mut queue = VecDeque::from_iter(scanner.modes().map(|mode| (scanner.start(mode), 0)));
    let mut looping = vec![false; depths.len()];
    while let Some((state, depth)) = queue.pop_front() {
        if let Some(first) = depths[state as usize] {
            looping[state as usize] |= first != depth;
            continue;
        }
        depths[state as usize] = Some(depth);
        for (PatternId(pattern), _) in scanner.marks_at(state) {
            variable[pattern as usize] |= *lengths[pattern as usize].get_or_insert(depth) != depth;
        }
        let classes = 0..scanner.conditions.alphabet.class_count;
        let nexts = classes.map(|class| scanner.step(state, class));
        queue.extend(
            nexts
                .filter(|&next| next != DEAD_STATE)
                .map(|next| (next, depth + 1)),
        );
    }
    for (state, _) in (0..).zip(looping).filter(|&(_, is_looping)| is_looping) {
        scanner
            .alive_at(state)
            .for_each(|one| variable[one.0 as usize] = true);
    }
    variable
}

fn text_of(values: &[u32]) -> String {
    values.iter().copied().filter_map(char::from_u32).collect()
}

fn distinct(numbers: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut numbers: Vec<u32> = numbers.collect();
    numbers.sort_unstable();
    numbers.dedup();
    numbers
}
