//! The script language by hand: a logos lexer, recursive descent and binding powers. It gives no
//! messages.

use logos::{Lexer, Logos};

use crate::script::{Body, Statement, Term, infix};

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(skip r"[ \t\r\n]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
#[logos(skip r"/\*[^*]*\*+([^/*][^*]*\*+)*/")]
enum Kind {
    #[token("fn")]
    Fn,
    #[token("if")]
    If,
    #[token("else")]
    Else,
    #[token("while")]
    While,
    #[token("let")]
    Let,
    #[token("return")]
    Return,
    #[regex("[_a-zA-Z][_a-zA-Z0-9]*")]
    Word,
    #[regex("[0-9]+")]
    Integer,
    #[regex(r#""([^"\\]|\\[\s\S])*""#)]
    Quoted,
    /// With its binding power.
    #[token("||", |_| 1)]
    #[token("&&", |_| 2)]
    #[regex("<=?|>=?|==|!=", |_| 3)]
    #[regex("[-+]", |_| 4)]
    #[regex("[*/%]", |_| 5)]
    #[token("^", |_| POWER)]
    #[token("[", |_| INDEX)]
    Operator(u8),
    #[regex(r"[!=,;(){}\]]", |lexer| lexer.slice().as_bytes()[0])]
    Sign(u8),
    End,
}

const PREFIX: u8 = 6;
const POWER: u8 = 7;
const INDEX: u8 = 8;

struct Reader<'a> {
    lexer: Lexer<'a, Kind>,
    kind: Kind,
}

pub fn program(text: &str) -> Option<Body<'_>> {
    let mut reader = Reader {
        lexer: Kind::lexer(text),
        kind: Kind::End,
    };
    reader.bump()?;
    reader.until(Kind::End, None, Reader::statement)
}

impl<'a> Reader<'a> {
    fn bump(&mut self) -> Option<(Kind, &'a str)> {
        let token = (self.kind, self.lexer.slice());
        self.kind = self.lexer.next().map_or(Some(Kind::End), Result::ok)?;
        Some(token)
    }

    fn expect(&mut self, kind: Kind) -> Option<&'a str> {
        (self.kind == kind)
            .then(|| self.bump())?
            .map(|(_, text)| text)
    }

    fn until<T>(
        &mut self,
        closer: Kind,
        separator: Option<u8>,
        item: fn(&mut Self) -> Option<T>,
    ) -> Option<Vec<T>> {
        let mut items = Vec::new();
        while self.kind != closer {
            if let (Some(sign), [_, ..]) = (separator, &items[..]) {
                self.expect(Kind::Sign(sign))?;
            }
            items.push(item(self)?);
        }
        self.bump().and(Some(items))
    }

    fn body(&mut self) -> Option<Body<'a>> {
        self.expect(Kind::Sign(b'{'))?;
        self.until(Kind::Sign(b'}'), None, Self::statement)
    }

    fn list<T>(&mut self, item: fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        self.expect(Kind::Sign(b'('))?;
        self.until(Kind::Sign(b')'), Some(b','), item)
    }

    fn term_before(&mut self, sign: u8) -> Option<Term<'a>> {
        let term = self.term(0)?;
        self.expect(Kind::Sign(sign)).and(Some(term))
    }

    fn assigned(&mut self) -> Option<Term<'a>> {
        self.expect(Kind::Sign(b'='))?;
        self.term_before(b';')
    }

    fn statement(&mut self) -> Option<Statement<'a>> {
        if !matches!(
            self.kind,
            Kind::Fn | Kind::If | Kind::While | Kind::Let | Kind::Return
        ) {
            return match (self.term(0)?, self.kind) {
                (Term::Word(name), Kind::Sign(b'=')) => {
                    Some(Statement::Set(name, self.assigned()?))
                }
                (term, _) => self.expect(Kind::Sign(b';')).and(Some(Statement::Do(term))),
            };
        }
        Some(match self.bump()?.0 {
            Kind::Fn => Statement::Function(
                self.expect(Kind::Word)?,
                self.list(|reader| reader.expect(Kind::Word))?,
                self.body()?,
            ),
            Kind::If => {
                let (condition, then) = (self.term(0)?, self.body()?);
                let otherwise = match self.expect(Kind::Else) {
                    Some(_) => Some(self.body()?),
                    None => None,
                };
                Statement::If(condition, then, otherwise)
            }
            Kind::While => Statement::While(self.term(0)?, self.body()?),
            Kind::Let => Statement::Let(self.expect(Kind::Word)?, self.assigned()?),
            _ => Statement::Return(self.term_before(b';')?),
        })
    }

    /// A term whose operators bind tighter than `floor`.
    fn term(&mut self, floor: u8) -> Option<Term<'a>> {
        let mut left = match self.bump()? {
            (Kind::Word, name) if self.kind == Kind::Sign(b'(') => {
                Term::Call(name, self.list(|reader| reader.term(0))?)
            }
            (Kind::Word, name) => Term::Word(name),
            (Kind::Integer, digits) => Term::Integer(digits.parse().ok()?),
            (Kind::Quoted, text) => Term::Quoted(text),
            (Kind::Sign(b'('), _) => self.term_before(b')')?,
            (_, sign @ ("!" | "-")) => Term::Prefix(sign, Box::new(self.term(PREFIX)?)),
            _ => return None,
        };
        while let Kind::Operator(power) = self.kind
            && power > floor
        {
            let (_, sign) = self.bump()?;
            let right = match power {
                INDEX => self.term_before(b']')?,
                POWER => self.term(power - 1)?,
                _ => self.term(power)?,
            };
            left = infix(left, sign, right);
        }
        Some(left)
    }
}
