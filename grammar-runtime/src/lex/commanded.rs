//! What the lexer of an ANTLR grammar keeps from one step to the next, such as its stacks of modes.

use grammar_support::hashing::Set;

use super::cursor::{Cursor, StackId};
use super::scan::Match;
use super::simulation::Simulation;
use crate::limits::{Limit, Meter};
use crate::tables::scanner::commands::{Commands, ModeChange};
use crate::tables::scanner::{ModeId, PatternId};

/// After this many empty matches at one place, only those that pop a mode may follow. Any other
/// could go round for ever.
const MOST_EMPTY_MATCHES: u32 = 256;
/// About what one more stack of modes takes, with its share of the table's spare room.
const STACK_BYTES: usize = 48;

/// The matches that `more` has joined so far.
#[derive(Clone, Copy, Debug)]
pub(super) struct Joined {
    pub(super) from: Cursor,
    pub(super) to: Cursor,
    pub(super) is_hidden: bool,
}

/// What a lexer with commands keeps from one step to the next.
#[derive(Clone, Debug, Default)]
pub(super) struct Commanded {
    /// Each stack's top, and the stack under that. Equal stacks have one index.
    pub(super) stacks: Set<(ModeId, Option<StackId>)>,
    /// Where the last step that needed input had got to.
    pub(super) joined: Option<Joined>,
    pub(super) simulation: Option<Simulation>,
    /// The pattern that ended the last edge.
    pub(super) last: Option<PatternId>,
    /// Where `Lexer::commanded_skips` has got to.
    pub(super) replayed: Option<Cursor>,
}

impl Commanded {
    pub(super) fn forget(&mut self) {
        (self.joined, self.simulation) = (None, None);
    }

    /// The cursor after a match at `from` and its commands. It is `None` where ANTLR would throw or
    /// never stop.
    pub(super) fn after(
        &mut self,
        commands: &Commands,
        from: Cursor,
        Match { pattern, end }: Match,
        meter: &mut Meter,
    ) -> Result<Option<Cursor>, Limit> {
        let mut to = from.moved_to(end);
        if to.empties > MOST_EMPTY_MATCHES && !commands.mode_changes(pattern).eq([ModeChange::Pop])
        {
            return Ok(None);
        }
        for change in commands.mode_changes(pattern) {
            match (change, to.stack) {
                (ModeChange::Set(mode), _) => to.mode = mode,
                (ModeChange::Push(mode), under) => {
                    let (index, is_new) = self.stacks.add((to.mode, under));
                    meter.charge(usize::from(is_new) * STACK_BYTES)?;
                    (to.mode, to.stack) = (mode, Some(StackId(index)));
                }
                (ModeChange::Pop, Some(top)) => (to.mode, to.stack) = self.stacks[top.0 as usize],
                (ModeChange::Pop, None) => return Ok(None),
            }
        }
        Ok(Some(to))
    }
}
