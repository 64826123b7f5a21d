//! Railroad diagrams.

use railroad::{
    Choice, Comment, Diagram, Empty, LabeledBox, Node, NonTerminal, Optional, Repeat, Sequence,
    SimpleEnd, SimpleStart, Stack, Terminal,
};

use crate::expr::{Expr, ExprKind};
use crate::module::Definition;
use crate::printing::count;

/// A sequence wider than this many pixels is folded into rows.
const WIDEST_ROW: i64 = 760;
/// Deeper parts are drawn as text: measuring a diagram takes time exponential in its depth.
const DEEPEST: usize = 12;
/// A longer label is cut short.
const LONGEST_LABEL: usize = 72;

/// The style sheet that the diagrams need.
pub const STYLE: &str = railroad::DEFAULT_CSS;

impl Definition {
    /// An `svg` element of class `railroad` with no style of its own. All text in it is escaped.
    pub fn diagram(&self) -> String {
        let body = captioned(
            track(&self.body, DEEPEST),
            self.head.role.attribute().trim(),
        );
        let parts: Vec<Box<dyn Node>> = vec![Box::new(SimpleStart), body, Box::new(SimpleEnd)];
        let diagram = Diagram::new(Sequence::new(parts));
        let (svg, width) = (diagram.to_string(), diagram.width());
        // The crate writes the root's attributes in hash order, and with no width.
        let inside = svg.split_once('>').map_or("", |(_, inside)| inside);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"railroad\" width=\"{width}\" \
             viewBox=\"0 0 {width} {}\">{inside}",
            diagram.height()
        )
    }
}

fn label(text: &impl ToString) -> String {
    let text = text.to_string();
    let mut shown: String = text.chars().take(LONGEST_LABEL).collect();
    if shown.len() < text.len() {
        shown.push('…');
    }
    shown.replace(char::is_control, "\u{FFFD}")
}

/// Puts `inner` in a box with this caption, unless the caption is empty.
fn captioned(inner: Box<dyn Node>, caption: &str) -> Box<dyn Node> {
    if caption.is_empty() {
        inner
    } else {
        Box::new(LabeledBox::new(inner, Comment::new(caption.to_owned())))
    }
}

fn optional_if(is_optional: bool, inner: Box<dyn Node>) -> Box<dyn Node> {
    if is_optional {
        Box::new(Optional::new(inner))
    } else {
        inner
    }
}

fn track(expr: &Expr, levels: usize) -> Box<dyn Node> {
    let track = |inner: &Expr| track(inner, levels - 1);
    match &expr.kind {
        _ if levels == 0 => Box::new(NonTerminal::new(label(expr))),
        ExprKind::Sequence(items) | ExprKind::Joined(items) => folded(items.iter().map(track)),
        ExprKind::Action { item, .. }
        | ExprKind::Kind { item, .. }
        | ExprKind::Labelled { item, .. } => track(item),
        ExprKind::Look { item, is_negated } => captioned(
            track(item),
            if *is_negated {
                "not before"
            } else {
                "only before"
            },
        ),
        ExprKind::Lazy(repeat) => captioned(track(repeat), "as few as possible"),
        ExprKind::Levels(tiers) => {
            let boxes = tiers.iter().enumerate().map(|(index, level)| {
                let caption = format!("{}level {}", level.attribute(), index + 1);
                captioned(
                    Box::new(Choice::new(
                        level.alternatives.iter().map(track).collect::<Vec<_>>(),
                    )),
                    &caption,
                )
            });
            Box::new(Choice::new(boxes.collect::<Vec<_>>()))
        }
        ExprKind::Choice(alternatives) if alternatives.len() == 1 => track(&alternatives[0]),
        ExprKind::Choice(alternatives) => Box::new(Choice::new(
            alternatives.iter().map(track).collect::<Vec<_>>(),
        )),
        ExprKind::Repeat { max: Some(0), .. } => Box::new(Empty),
        ExprKind::Repeat {
            item,
            min,
            max: Some(1),
        } => optional_if(*min == 0, track(item)),
        ExprKind::Repeat {
            item,
            min: min @ ..=1,
            max: None,
        } => optional_if(*min == 0, Box::new(Repeat::new(track(item), Empty))),
        ExprKind::Repeat { item, min, max } => optional_if(
            *min == 0,
            Box::new(Repeat::new(track(item), Comment::new(count(*min, *max)))),
        ),
        ExprKind::Separated {
            item,
            separator,
            may_be_empty,
        } => optional_if(
            *may_be_empty,
            Box::new(Repeat::new(track(item), track(separator))),
        ),
        ExprKind::Difference { kept, removed } => Box::new(LabeledBox::new(
            track(kept),
            Comment::new(label(&format_args!("except {removed}"))),
        )),
        ExprKind::Text { text, .. } if text.is_empty() => Box::new(Empty),
        ExprKind::Name { .. }
        | ExprKind::Apply { .. }
        | ExprKind::Prose { .. }
        | ExprKind::Special(_)
        | ExprKind::Inherited(_) => Box::new(NonTerminal::new(label(expr))),
        _ => Box::new(Terminal::new(label(expr))),
    }
}

fn folded(items: impl Iterator<Item = Box<dyn Node>>) -> Box<dyn Node> {
    let (mut rows, mut row, mut width) = (Vec::new(), Vec::new(), 0);
    for item in items {
        if !row.is_empty() && width + item.width() > WIDEST_ROW {
            rows.push(Sequence::new(std::mem::take(&mut row)));
            width = 0;
        }
        width += item.width();
        row.push(item);
    }
    if rows.is_empty() {
        return Box::new(Sequence::new(row));
    }
    rows.push(Sequence::new(row));
    Box::new(Stack::new(rows))
}
