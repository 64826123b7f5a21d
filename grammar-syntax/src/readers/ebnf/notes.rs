//! Skipping what W3C specifications put among their rules: numbers, constraints and directives.

use super::cut::Cut;
use crate::readers::cursor::Cursor;

/// Skips a note, and returns whether there was one.
pub(super) fn skip(cut: &mut Cut<'_, '_>) -> bool {
    let at = cut.cursor.at;
    if cut.cursor.eat("@pass") {
        cut.cursor.take_line();
        let mut next_line = cut.cursor;
        while !next_line.skip_blanks().is_empty() && next_line.peek() == Some('|') {
            next_line.take_line();
            cut.cursor = next_line;
        }
    } else if cut.cursor.eat("@terminals") || cut.cursor.eat("<?TOKENS?>") {
        cut.terminals_from = Some(at);
    } else if let Some(after) = after_constraint(cut.cursor).or_else(|| after_rule_number(cut)) {
        cut.cursor = after;
    } else {
        return false;
    }
    cut.w3c_note.get_or_insert(at);
    true
}

/// The place after a `[WFC: …]`, `[VC: …]` or `[NSC: …]`, which may wrap over lines.
fn after_constraint(mut cursor: Cursor<'_>) -> Option<Cursor<'_>> {
    if !cursor.eat("[") {
        return None;
    }
    cursor.skip_blanks();
    let label = cursor.take_while(|character| character.is_ascii_alphabetic());
    let is_note = ["wfc", "vc", "nsc"]
        .iter()
        .any(|known| label.eq_ignore_ascii_case(known))
        && cursor.eat(":")
        && cursor
            .take_while(|character| character != ']')
            .contains(char::is_alphabetic)
        && cursor.eat("]");
    is_note.then_some(cursor)
}

/// The place after a rule's number, such as `[4a]`, which looks like a class. It is a number if it
/// starts a line and a rule's name follows. The name must be on that line, unless no operand could
/// stand here.
fn after_rule_number<'a>(cut: &Cut<'a, '_>) -> Option<Cursor<'a>> {
    let mut after = cut.cursor;
    if !after.eat("[") {
        return None;
    }
    let label = after.take_while(|character| character.is_ascii_alphanumeric() || character == '.');
    let has_digit = label.contains(|character: char| character.is_ascii_digit());
    if !(has_digit && after.eat("]") && cut.cursor.starts_line()) {
        return None;
    }
    let mut name = after;
    let is_alone = name.skip_blanks().contains('\n');
    let may_stand_alone = cut.items.is_empty() || (cut.w3c_note.is_some() && !cut.wants_operand());
    let is_before_rule = name.peek() != Some('[') && cut.known.heads.start_at(name);
    (is_before_rule && (may_stand_alone || !is_alone)).then_some(after)
}
