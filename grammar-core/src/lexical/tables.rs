//! Packing the lexer for the runtime.

use grammar_runtime::lex::token::MOST_LEXEMES;
use grammar_runtime::tables::alphabet::{Alphabet, ClassSets};
use grammar_runtime::tables::packed::{Lists, Shared};
use grammar_runtime::tables::scanner::network::{self, Action, Transition};
use grammar_runtime::tables::scanner::{
    CLOSES, Indentation, LexemeId, LexemeInfo, OPENS, PatternId, PatternInfo, Scanner,
};
use grammar_support::hashing::Set;

use super::automaton::Lexicon;
use super::context::Context;
use super::grammar::{LexicalGrammar, Pattern};
use super::modes::{self, Neighbours, lexemes_by_mode};
use super::network::{Move, Network};
use super::quick;
use crate::automata::conditions::Logic;
use crate::grammar::Grammar;
use crate::grammar::values::ValueSet;
use crate::resolve::tree::IndentationToken;
use crate::support::bits::{BitRows, insert, unite};
use crate::support::graph::Components;

/// `readers` are the grammars that will read the lexemes, the one as written first. `names` are by
/// pattern. `None` if the tables are too large.
pub(crate) fn pack(
    context: &mut Context,
    network: &Network,
    readers: &[&Grammar],
    alphabet: Alphabet,
    names: &[String],
) -> Option<Scanner> {
    let Context {
        logic,
        lexicon,
        lexical,
        ..
    } = context;
    let mut neighbours = Vec::new();
    for rules in readers {
        neighbours.extend(modes::neighbours(rules));
    }
    let followers = followers(lexical, lexicon, &neighbours);
    let by_pattern = |lexemes: &mut dyn Iterator<Item = LexemeId>| {
        let mut lists = vec![Vec::new(); names.len()];
        for lexeme in lexemes {
            lists[lexical.lexeme(lexeme).pattern.0 as usize].push(lexeme);
        }
        lists.iter_mut().for_each(|list| list.sort_unstable());
        lists
    };
    let by_mode = lexemes_by_mode(lexical, &neighbours);
    let mut read = Set::default();
    for own in &by_mode {
        read.extend(own.iter().copied());
    }
    let lexemes_of = by_pattern(&mut read.iter().copied());
    let builder = quick::Builder {
        lexical,
        lexicon,
        readable: by_mode
            .iter()
            .map(|own| by_pattern(&mut own.iter().copied()))
            .collect(),
        followers: &followers,
        logic,
        contests: Set::default(),
    };
    let quick = builder.build(&alphabet);

    let mut marks = Vec::new();
    for own in &lexicon.marks {
        let mut pack =
            |&(pattern, condition): &(PatternId, _)| [pattern.0, logic.number(condition).0.into()];
        marks.push(Vec::from_iter(own.iter().map(&mut pack)).into_flattened());
    }
    let infos = lexical.lexemes.iter().map(|lexeme| LexemeInfo {
        pattern: lexeme.pattern,
        mode: lexeme.mode,
        guard: logic.number(lexeme.guard),
        is_in_gap: lexeme.is_in_gap,
    });
    let lexemes = infos.map(LexemeInfo::pack).collect();
    let network = (!network.states.is_empty()).then(|| pack_network(network, &alphabet, logic));
    let open = open_tokens(lexicon, alphabet.class_of(b' '.into()));
    let conditions = Shared::new(logic.table(alphabet));
    let lists = |lists: &[Vec<PatternId>]| -> Lists {
        lists
            .iter()
            .map(|list| list.iter().map(|id| id.0))
            .collect()
    };
    let fits = !logic.is_overflowed && lexical.lexemes.len() < MOST_LEXEMES;
    fits.then(|| Scanner {
        conditions,
        starts: lexicon.starts.iter().copied().collect(),
        moves: lexicon
            .rows
            .concat()
            .into_iter()
            .map(|state| state as u16)
            .collect(),
        marks: marks.into_iter().collect(),
        alive: lists(&lexicon.alive),
        open: open
            .into_iter()
            .map(|own| own.map_or(0, |id| id.0 + 1))
            .collect(),
        patterns: lexicon
            .patterns
            .iter()
            .copied()
            .map(PatternInfo::pack)
            .collect(),
        lexemes_of: lexemes_of
            .iter()
            .map(|list| list.iter().map(|id| id.0))
            .collect(),
        lexemes,
        skips: lists(&lexicon.skips),
        names: names.iter().map(String::as_str).collect(),
        followers: class_sets(&followers),
        network: network.map(Shared::new),
        indentation: indentation(lexical, readers[0]).map(Shared::new),
        commands: lexicon.commands.clone().map(Shared::new),
        quick,
        has_spelt_gaps: read.iter().any(|&lexeme| lexical.lexeme(lexeme).is_in_gap),
        is_context_free: lexical.memories.is_empty()
            && lexicon.commands.is_none()
            && lexical.brackets.is_none()
            && lexical.modal_groups.is_empty(),
    })
}

pub(super) fn class_sets(rows: &BitRows) -> ClassSets {
    ClassSets {
        stride: rows.stride(),
        bits: rows.words().iter().copied().collect(),
    }
}

/// By lexeme: the letters that can come straight after it in some sentence.
fn followers(lexical: &LexicalGrammar, lexicon: &Lexicon, neighbours: &[Neighbours]) -> BitRows {
    let letters = lexicon.rows[0].len();
    let mut firsts = BitRows::new(lexical.patterns.len(), letters);
    for &start in &lexicon.starts {
        for (letter, &next) in (0..).zip(&lexicon.rows[start as usize]) {
            let at_once = lexicon.marks[start as usize].iter().map(|mark| mark.0);
            for pattern in lexicon.alive[next as usize].iter().copied().chain(at_once) {
                let token = lexicon.pattern(pattern).triggers.unwrap_or(pattern);
                insert(firsts.row_mut(token.0), letter);
            }
        }
    }
    let mut followers = BitRows::new(lexical.lexemes.len(), letters);
    for Neighbours { before, after } in neighbours {
        let mut row = vec![0; firsts.stride()];
        for &next in after {
            unite(&mut row, firsts.row(lexical.lexeme(next).pattern.0));
        }
        for lexeme in before.iter().flatten() {
            unite(followers.row_mut(lexeme.0), &row);
        }
    }
    for (index, lexeme) in (0..).zip(lexical.lexemes.iter()) {
        let skips = &lexicon.skips[lexeme.mode.0 as usize];
        for pattern in skips.iter().chain(&lexicon.line_break) {
            unite(followers.row_mut(index), firsts.row(pattern.0));
        }
        // What follows an `INDENT` or a `DEDENT` also follows the `NEWLINE` before it.
        if matches!(lexical.pattern(lexeme.pattern), Pattern::Indentation(_)) {
            followers.row_mut(index).fill(u32::MAX);
        }
    }
    followers
}

/// By state: the string or comment that it is in the middle of. That is a pattern that has not
/// ended, and that either is in a loop that takes spaces, or may yet nest or remember.
fn open_tokens(lexicon: &Lexicon, space: u32) -> Vec<Option<PatternId>> {
    let components = Components::new(&lexicon.rows);
    let mut takes_spaces = vec![false; components.members.len()];
    for (state, row) in (0..).zip(&lexicon.rows) {
        takes_spaces[components.component_of[state as usize] as usize] |=
            components.are_together(state, row[space as usize]);
    }
    let open = |state: usize| {
        let (alive, marks) = (&lexicon.alive[state], &lexicon.marks[state]);
        let triggered = |pattern: PatternId| lexicon.pattern(pattern).triggers;
        if takes_spaces[components.component_of[state] as usize] {
            let has_ended = |pattern: &PatternId| marks.iter().any(|mark| mark.0 == *pattern);
            let mut tokens = alive.iter().map(|&own| triggered(own).unwrap_or(own));
            return tokens.find(|token| !has_ended(token));
        }
        let has_begun = marks.is_empty() && !lexicon.starts.contains(&(state as u32));
        alive
            .iter()
            .copied()
            .find_map(triggered)
            .filter(|_| has_begun)
    };
    (0..lexicon.rows.len()).map(open).collect()
}

fn pack_network(network: &Network, alphabet: &Alphabet, logic: &mut Logic) -> network::Network {
    let mut sets: Set<ValueSet> = Set::default();
    let mut pack = |(own, to): &(Move, usize)| {
        let action = match *own {
            Move::Read(ref letters) => Action::Read {
                set: sets.intern(letters),
            },
            Move::Test(condition) => Action::Test(logic.number(condition)),
            Move::Call(entry) => Action::Call {
                entry: entry as u32,
                first: network.firsts[&entry]
                    .as_ref()
                    .map(|first| sets.intern(first)),
            },
            Move::Until(entry) => Action::Until {
                entry: entry as u32,
            },
            Move::Return => Action::Return,
            Move::Open => Action::Open,
            Move::Close(label) => Action::Close { label },
            Move::Same { label, like } => Action::Same {
                label,
                like: like as u32,
            },
        };
        Transition {
            action,
            to: *to as u32,
        }
        .pack()
    };
    let states = network.states.iter();
    let transitions = states
        .map(|moves| Vec::from_iter(moves.iter().map(&mut pack)).into_flattened())
        .collect();
    let mut rows = BitRows::new(sets.len(), alphabet.class_count as usize);
    for (index, set) in (0..).zip(sets.iter()) {
        set.values()
            .for_each(|letter| insert(rows.row_mut(index), letter));
    }
    network::Network {
        transitions,
        sets: class_sets(&rows),
    }
}

fn indentation(lexical: &LexicalGrammar, rules: &Grammar) -> Option<Indentation> {
    let pairs = lexical.brackets.as_ref()?;
    let token = |token: IndentationToken| lexical.find_pattern(&Pattern::Indentation(token));
    let text_of = |lexeme: u32| match lexical.pattern(lexical.lexeme(LexemeId(lexeme)).pattern) {
        Pattern::Literal { text, .. } => text.as_str(),
        _ => "",
    };
    let is_just = |text: &str, bracket: char| text.chars().eq([bracket]);
    let mut brackets = vec![0; lexical.lexemes.len()];
    // A literal such as `${` is no bracket by itself, but the `}` that closes it is one.
    let mut long_openers = Set::default();
    for rule in &rules.rules {
        let mut texts = Vec::new();
        for &terminal in rule.right.iter().filter(|symbol| symbol.is_terminal()) {
            for lexeme in rules.set_of(terminal).values() {
                texts.push(text_of(lexeme));
            }
        }
        for &(opener, closer) in pairs {
            let last = texts.iter().rposition(|text| is_just(text, closer));
            let before = &texts[..last.unwrap_or(0)];
            if !before.iter().any(|text| is_just(text, opener)) {
                long_openers.extend(before.iter().copied().find(|text| text.ends_with(opener)));
            }
        }
    }
    for (lexeme, bracket) in (0..).zip(&mut brackets) {
        let text = text_of(lexeme);
        if long_openers.contains(&text) || pairs.iter().any(|pair| is_just(text, pair.0)) {
            *bracket = OPENS;
        } else if pairs.iter().any(|pair| is_just(text, pair.1)) {
            *bracket = CLOSES;
        }
    }
    Some(Indentation {
        line_break: lexical.find_pattern(&Pattern::LineBreak)?,
        newline: token(IndentationToken::Newline)?,
        indent: token(IndentationToken::Indent)?,
        dedent: token(IndentationToken::Dedent)?,
        brackets: brackets.into_iter().collect(),
    })
}
