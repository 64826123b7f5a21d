//! Settling a doubtful form by evidence, and keeping the record that `grammar check` prints.

use grammar_support::hashing::Map;

use super::file::{File, Site};
use crate::mistakes::{Mistake, Problem};
use crate::source::line_and_column;

/// How many characters of a form are quoted.
const LONGEST_FORM: usize = 32;

/// What a doubtful form may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reading {
    Terminal,
    Operator,
    Name,
    Empty,
    Comment,
    Description,
    Terminator,
    AnyCharacter,
    Class,
    Option,
    Group,
    Repetition,
    Exactly,
    AtLeast,
    Range,
    Difference,
    Sequence,
    Choice,
    Regex,
    Escape,
    Backslash,
    OneString,
    SeveralStrings,
    QuoteMark,
    Continuation,
    Heading,
    Layout,
    Member,
    Separator,
    WithinChar,
    Lazy,
    List,
}

impl Reading {
    fn wording(self) -> &'static str {
        match self {
            Self::Terminal => "a terminal",
            Self::Operator => "an operator",
            Self::Name => "the name of a rule",
            Self::Empty => "the empty string",
            Self::Comment => "a comment",
            Self::Description => "a description in words",
            Self::Terminator => "the end of the rule",
            Self::AnyCharacter => "any character",
            Self::Class => "a class of characters",
            Self::Option => "an optional part",
            Self::Group => "a group",
            Self::Repetition => "a repetition",
            Self::Exactly => "an exact count",
            Self::AtLeast => "a least count, as in ABNF",
            Self::Range => "a range",
            Self::Difference => "a difference",
            Self::Sequence => "a sequence",
            Self::Choice => "a choice between alternatives",
            Self::Regex => "a regular expression",
            Self::Escape => "an escape",
            Self::Backslash => "an ordinary backslash",
            Self::OneString => "one string with doubled quotes in it",
            Self::SeveralStrings => "strings side by side",
            Self::QuoteMark => "one quote mark",
            Self::Continuation => "the rest of the rule above",
            Self::Heading => "a heading or prose between rules",
            Self::Layout => "mere layout",
            Self::Member => "a member of the class",
            Self::Separator => "a separator",
            Self::WithinChar => "any `Char` but those",
            Self::Lazy => "a lazy repetition",
            Self::List => "a list with a separator",
        }
    }
}

/// Something that a file does, which is evidence wherever in it a doubt arises.
pub(crate) struct Habit {
    /// How `grammar check` states it, between "since" and the place.
    pub(super) wording: &'static str,
    pub(super) find: fn(&File<'_>) -> Option<usize>,
}

impl Habit {
    /// Where the `file` first shows it.
    pub(super) fn place_in(&self, file: &File<'_>) -> Option<usize> {
        if let Some(&known) = file.habits.borrow().get(self.wording) {
            return known;
        }
        let found = (self.find)(file);
        file.habits.borrow_mut().insert(self.wording, found);
        found
    }

    pub(super) fn is_in(&self, file: &File<'_>) -> bool {
        self.place_in(file).is_some()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Evidence {
    reading: Reading,
    because: &'static str,
    /// Where the evidence is, or `None` if the doubtful form itself shows it.
    place: Option<usize>,
}

#[derive(Clone, Copy)]
enum State {
    Open,
    /// Something speaks against all the evidence that is still to come.
    Contested,
    Settled(Evidence),
}

/// One place where a form has two readings. Its evidence is given from the strongest to the
/// weakest, and the first that holds settles it. There is no default.
#[must_use]
pub(crate) struct Doubt<'a> {
    file: &'a File<'a>,
    at: usize,
    form: &'a str,
    readings: [Reading; 2],
    /// How to write each reading so that there is no doubt.
    help: &'static str,
    state: State,
}

impl<'a> Doubt<'a> {
    pub(super) fn new(
        file: &'a File<'a>,
        at: usize,
        form: &'a str,
        readings: [Reading; 2],
    ) -> Self {
        Self {
            file,
            at,
            form,
            readings,
            help: "",
            state: State::Open,
        }
    }

    /// A doubt about one item.
    pub(super) fn about(site: Site<'a>, readings: [Reading; 2]) -> Self {
        Self::new(site.file, site.at, site.item().text, readings)
    }

    /// A doubt about the items from `first` to `last`.
    pub(super) fn spanning(first: Site<'a>, last: Site<'a>, readings: [Reading; 2]) -> Self {
        Self::new(first.file, first.at, first.text_to(last), readings)
    }

    /// If the evidence `holds`, in the form itself or beside it, it speaks for `reading`.
    pub(super) fn here(self, reading: Reading, because: &'static str, holds: bool) -> Self {
        if !holds {
            return self;
        }
        self.with(State::Settled(Evidence {
            reading,
            because,
            place: None,
        }))
    }

    /// If there is a `place` with this evidence, it speaks for `reading`.
    pub(super) fn elsewhere(
        self,
        reading: Reading,
        because: &'static str,
        place: Option<usize>,
    ) -> Self {
        if place.is_none() {
            return self;
        }
        self.with(State::Settled(Evidence {
            reading,
            because,
            place,
        }))
    }

    /// If the file has this `habit`, it speaks for `reading`.
    pub(super) fn habit(self, reading: Reading, habit: &Habit) -> Self {
        self.habit_if(reading, habit, true)
    }

    /// A `habit` that is evidence only where it `applies`.
    pub(super) fn habit_if(self, reading: Reading, habit: &Habit, applies: bool) -> Self {
        if !applies || !matches!(self.state, State::Open) {
            return self;
        }
        let place = habit.place_in(self.file);
        self.elsewhere(reading, habit.wording, place)
    }

    /// If this `holds` and nothing has settled the doubt yet, the weaker evidence that follows
    /// cannot, and the doubt is an error.
    pub(super) fn contested_if(self, holds: bool) -> Self {
        if holds {
            self.with(State::Contested)
        } else {
            self
        }
    }

    pub(super) fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    fn with(mut self, state: State) -> Self {
        if matches!(self.state, State::Open) {
            self.state = state;
        }
        self
    }

    /// The form in back quotes, cut short if it is long.
    fn quoted_form(&self) -> String {
        let line = self.form.lines().next().unwrap_or_default();
        let shown = String::from_iter(line.chars().take(LONGEST_FORM));
        let cut = if shown.len() < self.form.len() {
            "…"
        } else {
            ""
        };
        format!("`{shown}{cut}`")
    }

    fn into_problem(self) -> Problem {
        let [one, other] = self.readings.map(Reading::wording);
        let mistake = Mistake::Doubtful {
            form: self.quoted_form(),
            one,
            other,
            choice: self.help,
        };
        mistake.at(self.at)
    }
}

/// The first form that a piece of evidence settled, and how many it settled in all.
struct Finding {
    at: usize,
    form: String,
    count: usize,
}

/// The doubts of one file that have been settled.
#[derive(Default)]
pub(crate) struct Ledger {
    /// A trial cut only gathers evidence, so it takes an unsettled doubt's first reading.
    is_trial: bool,
    findings: Map<Evidence, Finding>,
}

impl Ledger {
    pub(super) fn for_trial() -> Self {
        Self {
            is_trial: true,
            ..Self::default()
        }
    }

    /// The reading that the evidence gives, or the error that names both.
    pub(super) fn settle(&mut self, doubt: Doubt<'_>) -> Result<Reading, Problem> {
        let State::Settled(evidence) = doubt.state else {
            return match self.is_trial {
                true => Ok(doubt.readings[0]),
                false => Err(doubt.into_problem()),
            };
        };
        let first = || Finding {
            at: doubt.at,
            form: doubt.quoted_form(),
            count: 0,
        };
        self.findings.entry(evidence).or_insert_with(first).count += 1;
        Ok(evidence.reading)
    }

    /// Settles the `doubt`, if there is one.
    pub(super) fn settle_any(
        &mut self,
        doubt: Option<Doubt<'_>>,
    ) -> Result<Option<Reading>, Problem> {
        doubt.map(|doubt| self.settle(doubt)).transpose()
    }

    /// Fails with the `problem` if it `holds`, unless this is a trial.
    pub(super) fn refuse_if(&self, holds: bool, problem: Problem) -> Result<(), Problem> {
        if holds && !self.is_trial {
            Err(problem)
        } else {
            Ok(())
        }
    }

    /// One line for each piece of evidence, in the order of the forms in `text`.
    pub(super) fn into_findings(self, text: &str) -> Vec<String> {
        let place = |at: usize| {
            let (line, column) = line_and_column(text, at);
            format!("line {line}, column {column}")
        };
        let mut findings = Vec::from_iter(self.findings);
        findings.sort_by_key(|(_, finding)| finding.at);
        let line = |(evidence, finding): (Evidence, Finding)| {
            let mut line = format!(
                "{}: {} is {}, since {}",
                place(finding.at),
                finding.form,
                evidence.reading.wording(),
                evidence.because
            );
            if let Some(at) = evidence.place {
                line += &format!(" at {}", place(at));
            }
            if finding.count > 1 {
                line += &format!(" (and {} more like it)", finding.count - 1);
            }
            line
        };
        findings.into_iter().map(line).collect()
    }
}
