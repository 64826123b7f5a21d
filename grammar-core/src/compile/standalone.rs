//! The automaton of a grammar of text or bytes, in the plain arrays that code with no runtime
//! holds.

use grammar_runtime::tables::Tables;
use grammar_runtime::tables::alphabet::InputKind;
use grammar_runtime::tables::automaton::Move;
use grammar_support::hashing::Set;

/// With `n` states, a move below `n` shifts to that state, and one below `2n` pushes and goes to
/// the state `n` less. Then come the moves that refuse and accept, and those that pop.
#[derive(Clone, Debug)]
pub struct Standalone {
    /// The column of each byte, or for text of each ASCII character.
    pub low_columns: Vec<u32>,
    /// The first of each run of further characters, and its column.
    pub run_starts: Vec<u32>,
    /// By run.
    pub run_columns: Vec<u32>,
    /// By column, then state.
    pub moves: Vec<u32>,
    /// How many states there are.
    pub states: u32,
    /// The column of the end of the input. Those of the pops follow it.
    pub end_column: u32,
    /// The most states on the stack for each level of nesting.
    pub pushes_per_level: usize,
}

impl Standalone {
    /// The automaton of `tables` must be deterministic.
    pub fn new(tables: &Tables) -> Self {
        let (automaton, alphabet) = (&tables.automaton, &tables.alphabet);
        let states = automaton.state_count() as u32;
        let columns = (0..=alphabet.end_class())
            .chain(automaton.first_pop..automaton.moves.len() as u32 / states);
        let mut found = Vec::new();
        for column in columns {
            for state in 0..states {
                found.push(automaton.step(state as u16, column));
            }
        }
        let encode = |found: &Move| match *found {
            Move::Shift(next) => next.into(),
            Move::Push(next) => states + u32::from(next),
            Move::Accept => 2 * states + 1,
            Move::Pop(pop) => 2 * states + 2 + u32::from(pop),
            Move::Dead | Move::Chart | Move::Decode => 2 * states,
        };
        // A stack that has a context twice has a rule inside itself.
        let pushed = found.iter().filter_map(|found| {
            if let Move::Push(next) = *found {
                Some(automaton.contexts.get(next.into()))
            } else {
                None
            }
        });
        let low = if alphabet.kind == InputKind::Text {
            0x80
        } else {
            0x100
        };
        let runs = alphabet.runs().filter(|&(first, last, _)| {
            alphabet.kind == InputKind::Text && last >= low && first <= char::MAX.into()
        });
        let (run_starts, run_columns) = runs
            .map(|(first, _, class)| (first.max(low), class))
            .unzip();
        Self {
            low_columns: (0..low)
                .map(|value| alphabet.class_of(value))
                .collect::<Vec<_>>(),
            run_starts,
            run_columns,
            moves: found.iter().map(encode).collect::<Vec<_>>(),
            states,
            end_column: alphabet.end_class(),
            pushes_per_level: pushed.collect::<Set<u16>>().len(),
        }
    }
}
