//! A formatter for a small language. It keeps every comment, and single blank lines.
//!
//! `echo 'fn f(a,b){return a+b;/* sum */}' | cargo run --example formatter`

use std::io::{self, Read};
use std::process::ExitCode;

use grammar_core::{Node, Tree};

grammar_macros::grammar! {
    #[lossless]
    #[kinds(Kind)]
    #[maximal_munch]
    grammar Script {
        program   = statement*;
        block     = open:"{" statement* close:"}";
        list<x>   = "(" x ** comma:"," ")";
        statement = #[kind(function)] keyword:"fn" name list<name> block
                  | #[kind(branch)]   keyword:"if" expr block (otherwise:"else" block)?
                  | #[kind(simple)]   (keyword:"let" name sign:"=" | keyword:"return")? expr end:";";
        expr      = name | number | string | "(" expr ")"
                  > #[kind(call)]     expr list<expr>
                  > #[kind(negation)] sign:"-" expr
                  > #[kind(binary)]   expr sign:("*" | "/") expr
                  > #[kind(binary)]   expr sign:("+" | "-") expr
                  > #[kind(binary)]   expr sign:("<" | "==" | ">") expr;

        #[token] name    = r"[a-z_][a-z_0-9]*"re - ("else" | "fn" | "if" | "let" | "return");
        #[token] number  = ['0'..='9']+;
        #[token] string  = '"' [^ '"']* '"';
        #[skip]  space   = [' ' | '\t' | '\r' | '\n']+;
        #[skip]  comment = "//" [^ '\r' | '\n']* | "/*" (!"*/" [_])* "*/";
    }
}

/// What stands between two pieces of text. Where both have a wish, the greater wins.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    #[default]
    None,
    Space,
    /// A line break that a comment forces in the middle of a statement.
    Continuation,
    Line,
}

#[derive(Default)]
struct Printer {
    output: String,
    depth: usize,
    /// What is due before the next text.
    gap: Gap,
    /// Whether the input had a blank line since the last text.
    has_blank_line: bool,
}

impl Printer {
    fn widen(&mut self, gap: Gap) {
        self.gap = self.gap.max(gap);
    }

    fn write(&mut self, text: &str) {
        let indent = "    ".repeat(self.depth);
        self.output += &match self.gap {
            _ if self.output.is_empty() => String::new(),
            Gap::None => String::new(),
            Gap::Space => " ".to_owned(),
            Gap::Continuation => format!("\n{indent}    "),
            Gap::Line if self.has_blank_line => format!("\n\n{indent}"),
            Gap::Line => format!("\n{indent}"),
        };
        self.output += text;
        (self.gap, self.has_blank_line) = (Gap::None, false);
    }

    /// Each comment among the `skips` gets a line of its own.
    fn write_leading<'a>(&mut self, skips: impl Iterator<Item = Node<'a>>) {
        for skip in skips {
            if Kind::of(skip) == Some(Kind::Comment) {
                let gap = self.gap.max(Gap::Continuation);
                self.gap = if self.output.is_empty() {
                    Gap::Line
                } else {
                    gap
                };
                let after = self.gap;
                self.write(text(skip));
                self.gap = after;
            } else {
                self.note_space(skip);
            }
        }
    }

    /// Comments stay on the line of the token before them.
    fn write_trailing<'a>(&mut self, skips: impl Iterator<Item = Node<'a>>) {
        for skip in skips {
            if Kind::of(skip) == Some(Kind::Comment) {
                self.gap = Gap::Space;
                self.write(text(skip));
                let ends_line = text(skip).starts_with("//") || text(skip).contains('\n');
                self.gap = if ends_line {
                    Gap::Continuation
                } else {
                    Gap::Space
                };
            } else {
                self.note_space(skip);
            }
        }
    }

    fn note_space(&mut self, space: Node<'_>) {
        self.has_blank_line |= text(space).matches('\n').count() > 1;
    }

    fn write_token(&mut self, token: Node<'_>, parent: Node<'_>) {
        let is = |label: &str| parent.fields(label).any(|field| field == token);
        let (before, after) = match Kind::of(parent) {
            Some(Kind::Block) if is("open") => (Gap::Space, Gap::Line),
            Some(Kind::Block) => (Gap::Line, Gap::Line),
            Some(Kind::Binary | Kind::Simple) if is("sign") => (Gap::Space, Gap::Space),
            Some(Kind::Simple) if is("end") => (Gap::None, Gap::Line),
            Some(Kind::List) if is("comma") => (Gap::None, Gap::Space),
            Some(Kind::Branch) if is("otherwise") => {
                // It joins the `}` before it, unless a comment has come between.
                if !follows_comment(token) {
                    self.gap = Gap::Space;
                }
                (Gap::Space, Gap::Space)
            }
            _ if is("keyword") => (Gap::None, Gap::Space),
            _ => (Gap::None, Gap::None),
        };
        self.widen(before);
        self.write_leading(token.leading());
        self.depth -= usize::from(is("close"));
        self.write(text(token));
        self.depth += usize::from(is("open"));
        self.write_trailing(token.trailing());
        self.widen(after);
    }
}

fn text(node: Node<'_>) -> &str {
    node.text().expect("the input is text")
}

fn follows_comment(token: Node<'_>) -> bool {
    let earlier = std::iter::successors(token.previous_sibling(), |node| node.previous_sibling());
    let mut skips = earlier.take_while(|node| node.is_skip());
    skips.any(|skip| Kind::of(skip) == Some(Kind::Comment))
}

fn formatted(tree: &Tree) -> String {
    let mut printer = Printer::default();
    let mut written = 0;
    for leaf in tree.root().leaves().filter(|leaf| !leaf.is_skip()) {
        if let Some(parent) = leaf.parent() {
            printer.write_token(leaf, parent);
            written = leaf.trailing().last().unwrap_or(leaf).range().end;
        }
    }
    // The skips after the last line of code lead no token.
    let rest = tree.root().children();
    printer.write_leading(rest.filter(|skip| skip.range().start >= written));
    printer.output + "\n"
}

fn main() -> io::Result<ExitCode> {
    let mut input = String::new();
    io::stdin().read_to_string(&mut input)?;
    Ok(match Script::parse(&input) {
        Ok(tree) => {
            print!("{}", formatted(&tree));
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    })
}
