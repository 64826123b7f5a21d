//! The lexical grammar: what the lexer is to look for, before any of it is an automaton.

use grammar_runtime::tables::scanner::{LexemeId, ModeId, PatternId};
use grammar_support::hashing::{Map, Set};

use crate::grammar::Symbol;
use crate::grammar::condition::Condition;
use crate::grammar::draft::{Draft, Terminal};
use crate::resolve::tree::{IndentationToken, RuleId};

/// Under maximal munch, the patterns of one unit compete. This is that unit's index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Group(pub(crate) usize);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Pattern {
    Literal {
        text: String,
        symbols: Vec<Terminal>,
        /// Whether it must not run into a word character.
        has_boundary: bool,
        group: Option<Group>,
        /// Whether it matches though a longer pattern of its group does.
        is_exempt: bool,
    },
    Class(Terminal),
    /// A token or a skip.
    Token {
        rule: RuleId,
        group: Option<Group>,
    },
    /// What starts the part of this token that is not regular.
    Trigger(PatternId),
    /// A line break under `#[indentation]`, with the white space after it.
    LineBreak,
    Indentation(IndentationToken),
    /// A further way for an ANTLR lexer to match as this rule, with other commands.
    Variant {
        rule: RuleId,
        number: usize,
    },
    /// What an ANTLR lexer's automaton matches where it gives up.
    Unknown,
}

impl Pattern {
    pub(crate) fn group(&self) -> Option<Group> {
        match self {
            Self::Literal { group, .. } | Self::Token { group, .. } => *group,
            _ => None,
        }
    }
}

/// A pattern in a place: a terminal of the syntactic grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Lexeme {
    pub(crate) pattern: PatternId,
    /// The mode after it. So a lexeme takes the gap that follows it along.
    pub(crate) mode: ModeId,
    /// What must hold where it starts.
    pub(crate) guard: Condition,
    /// Whether it is a skip in a gap that the rules spell out.
    pub(crate) is_in_gap: bool,
}

impl Lexeme {
    pub(crate) fn new(pattern: PatternId, mode: ModeId) -> Self {
        Self {
            pattern,
            mode,
            guard: Condition::TRUE,
            is_in_gap: false,
        }
    }
}

/// A kind of gap.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Mode {
    /// What it is made of, ascending.
    pub(crate) skips: Vec<PatternId>,
    /// Whether the rules read those skips themselves, so that the lexer passes none. That is so
    /// where no lexeme can take the gap along, as after a regular expression outside tokens.
    pub(crate) is_spelt: bool,
}

/// The rules of a token, a character at a time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TokenRules {
    pub(crate) whole: Symbol,
    /// `x` and `y`, if the whole is `x - y`.
    pub(crate) sides: Option<[Symbol; 2]>,
}

/// A part of a token that depends on earlier text. Its symbol's rules derive all that it can match,
/// and more.
#[derive(Clone, Debug)]
pub(crate) enum Memory {
    /// `name:x` at the position `at`, where a `same` names it.
    Label {
        label: u32,
        name: String,
        rule: RuleId,
        at: usize,
    },
    Same {
        label: u32,
    },
    /// An `until` that has a `same` in it.
    Until {
        rule: RuleId,
        at: usize,
    },
}

/// Something outside tokens that has no gaps inside and may end anywhere.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unbroken {
    /// What stands for it, and for the gap after it.
    pub(crate) placeholder: Symbol,
    /// Its rules, a character at a time.
    pub(crate) inner: Symbol,
    pub(crate) mode: ModeId,
}

#[derive(Default)]
pub(crate) struct LexicalGrammar {
    pub(crate) patterns: Set<Pattern>,
    pub(crate) lexemes: Set<Lexeme>,
    pub(crate) modes: Set<Mode>,
    pub(crate) tokens: Map<RuleId, TokenRules>,
    pub(crate) memories: Map<Symbol, Memory>,
    pub(crate) unbroken: Vec<Unbroken>,
    /// The modes whose gaps stand in the rules as symbols, and those symbols.
    pub(crate) gaps: Map<ModeId, Symbol>,
    /// The skips that the rules name where a gap could have taken them.
    pub(crate) named_skips: Vec<PatternId>,
    /// The groups in which a pattern competes only with those of its own mode.
    pub(crate) modal_groups: Vec<Group>,
    /// Under `#[indentation]`: the openers and closers between which line breaks are ignored.
    pub(crate) brackets: Option<Vec<(char, char)>>,
}

impl LexicalGrammar {
    pub(crate) fn add_pattern(&mut self, pattern: &Pattern) -> PatternId {
        PatternId(self.patterns.intern(pattern))
    }

    pub(crate) fn find_pattern(&self, pattern: &Pattern) -> Option<PatternId> {
        self.patterns.find(pattern).map(PatternId)
    }

    pub(crate) fn pattern(&self, pattern: PatternId) -> &Pattern {
        &self.patterns[pattern.0 as usize]
    }

    pub(crate) fn pattern_ids(&self) -> impl Iterator<Item = PatternId> + use<> {
        (0..self.patterns.len() as u32).map(PatternId)
    }

    pub(crate) fn lexeme(&self, lexeme: LexemeId) -> Lexeme {
        self.lexemes[lexeme.0 as usize]
    }

    pub(crate) fn mode(&self, mode: ModeId) -> &Mode {
        &self.modes[mode.0 as usize]
    }

    pub(crate) fn add_mode(&mut self, mut skips: Vec<PatternId>, is_spelt: bool) -> ModeId {
        skips.sort_unstable();
        skips.dedup();
        let is_spelt = is_spelt && !skips.is_empty();
        ModeId(self.modes.intern(&Mode { skips, is_spelt }))
    }

    /// Whether any of these `parts` is a `same`, or a label that one names.
    pub(crate) fn remembers(&self, parts: &[Symbol]) -> bool {
        parts.iter().any(|part| self.memories.contains_key(part))
    }

    /// The mode in which the rules read the skips of `mode`.
    pub(crate) fn spelt(&mut self, mode: ModeId) -> ModeId {
        self.add_mode(self.mode(mode).skips.clone(), true)
    }

    /// Whether the gaps of `mode` can hold anything that the user wrote.
    pub(crate) fn has_skips(&self, mode: ModeId) -> bool {
        let mut skips = self.mode(mode).skips.iter();
        skips.any(|&skip| *self.pattern(skip) != Pattern::LineBreak)
    }

    pub(crate) fn terminal(&mut self, draft: &mut Draft, lexeme: Lexeme) -> Symbol {
        draft.terminal(&Terminal::Lexeme(LexemeId(self.lexemes.intern(&lexeme))))
    }

    /// The terminal for `pattern` before a gap of `mode`. Only before skips does a keyword need a
    /// boundary.
    pub(crate) fn terminal_before(
        &mut self,
        draft: &mut Draft,
        mut pattern: Pattern,
        mode: ModeId,
    ) -> Symbol {
        if let Pattern::Literal {
            text, has_boundary, ..
        } = &mut pattern
        {
            let is_mark = |last: char| last.is_ascii_punctuation() && last != '_';
            *has_boundary = self.has_skips(mode) && !text.ends_with(is_mark);
        }
        let pattern = self.add_pattern(&pattern);
        self.terminal(draft, Lexeme::new(pattern, mode))
    }

    /// The symbol for a gap of `mode`, which gets its rules with the other placeholders.
    pub(crate) fn gap(&mut self, draft: &mut Draft, mode: ModeId) -> Symbol {
        *self
            .gaps
            .entry(mode)
            .or_insert_with(|| draft.nonterminal("gap", true))
    }
}
