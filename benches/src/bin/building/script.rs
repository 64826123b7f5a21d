//! The language of `script.grammar`, as a syntax tree.

use grammar_benches::*;

#[derive(Debug, PartialEq)]
pub enum Statement<'a> {
    Function(&'a str, Vec<&'a str>, Body<'a>),
    If(Term<'a>, Body<'a>, Option<Body<'a>>),
    While(Term<'a>, Body<'a>),
    Let(&'a str, Term<'a>),
    Set(&'a str, Term<'a>),
    Return(Term<'a>),
    Do(Term<'a>),
}

pub type Body<'a> = Vec<Statement<'a>>;

#[derive(Debug, PartialEq)]
pub enum Term<'a> {
    Word(&'a str),
    Integer(u64),
    Quoted(&'a str),
    Call(&'a str, Vec<Term<'a>>),
    Prefix(&'a str, Box<Term<'a>>),
    Infix(Box<Term<'a>>, &'a str, Box<Term<'a>>),
}

pub fn infix<'a>(left: Term<'a>, sign: &'a str, right: Term<'a>) -> Term<'a> {
    Term::Infix(Box::new(left), sign, Box::new(right))
}

grammar_macros::grammar! {


    grammar Typed {
        program -> Body<'input> = statement*;
        body -> Body<'input> = "{" statement* "}";
        statement -> Statement<'input> = "fn" n:word "(" p:word ** "," ")" b:body => { Statement::Function(n, p, b) }
            | "if" c:term t:body ("else" e:body)? => { Statement::If(c, t, e) }
            | "while" c:term b:body => { Statement::While(c, b) }
            | "let" n:word "=" t:term ";" => { Statement::Let(n, t) }
            | n:word "=" t:term ";" => { Statement::Set(n, t) }
            | "return" t:term ";" => { Statement::Return(t) }
            | t:term ";" => { Statement::Do(t) };
        term -> Term<'input> = n:word => { Term::Word(n) }
            | n:word "(" a:term ** "," ")" => { Term::Call(n, a) }
            | n:integer => { Term::Integer(n.parse()?) }
            | q:quoted => { Term::Quoted(q) }
            | "(" term ")"
            > l:term "[" r:term "]" => { infix(l, "[", r) }
            > #[right] l:term s:"^" r:term => { infix(l, s, r) }
            > s:("!" | "-") t:term => { Term::Prefix(s, Box::new(t)) }
            > l:term s:("*" | "/" | "%") r:term => { infix(l, s, r) }
            > l:term s:("+" | "-") r:term => { infix(l, s, r) }
            > #[nonassoc] l:term s:("<" | "<=" | "==" | "!=" | ">=" | ">") r:term => { infix(l, s, r) }
            > l:term s:"&&" r:term => { infix(l, s, r) }
            > l:term s:"||" r:term => { infix(l, s, r) };
        #[token] word = r"[_[:alpha:]][[:word:]]*"re - ("else" | "fn" | "if" | "let" | "return" | "while");
        #[token] integer = r"[0-9]+"re;
        #[token] quoted = r#""([^"\\]|\\(?s:.))*""#re;
        #[skip] blank = r"[ \t\r\n]+"re;
        #[skip] remark = r"//[^\n]*"re | "/*" (!"*/" [_])* "*/";
    }
}

peg::parser! {
    grammar ordered() for str {
        pub rule program() -> Body<'input> = _ all:statement()* { all }
        rule body() -> Body<'input> = "{" _ all:statement()* "}" _ { all }
        rule statement() -> Statement<'input> = keyword(<"let">) n:word() "=" _ t:ended() { Statement::Let(n, t) }
            / keyword(<"if">) c:term() t:body() e:(keyword(<"else">) e:body() { e })? { Statement::If(c, t, e) }
            / keyword(<"while">) c:term() b:body() { Statement::While(c, b) }
            / keyword(<"return">) t:ended() { Statement::Return(t) }
            / keyword(<"fn">) n:word() p:list(<word()>) b:body() { Statement::Function(n, p, b) }
            / n:word() !"==" "=" _ t:ended() { Statement::Set(n, t) }
            / t:ended() { Statement::Do(t) }
        rule ended() -> Term<'input> = t:term() ";" _ { t }
        rule list<T>(item: rule<T>) -> Vec<T> = "(" _ all:item() ** ("," _) ")" _ { all }
        rule term() -> Term<'input> = precedence! {
            l:(@) s:$("||") _ r:@ { infix(l, s, r) }
            --
            l:(@) s:$("&&") _ r:@ { infix(l, s, r) }
            --
            l:(@) s:$(['<' | '>'] "="? / ['=' | '!'] "=") _ r:@ { infix(l, s, r) }
            --
            l:(@) s:$['+' | '-'] _ r:@ { infix(l, s, r) }
            --
            l:(@) s:$['*' | '/' | '%'] _ r:@ { infix(l, s, r) }
            --
            s:$['!' | '-'] _ t:(@) { Term::Prefix(s, Box::new(t)) }
            --
            l:@ s:$"^" _ r:(@) { infix(l, s, r) }
            --
            l:@ "[" _ r:term() "]" _ { infix(l, "[", r) }
            --
            n:word() a:list(<term()>)? { a.map_or(Term::Word(n), |a| Term::Call(n, a)) }
            n:integer() { Term::Integer(n) }
            q:$(['"'] ("\\" [_] / [^ '"'])* ['"']) _ { Term::Quoted(q) }
            "(" _ t:term() ")" _ { t }
        }
        rule integer() -> u64 = n:$(['0'..='9']+) _ {? n.parse().or(Err("an integer")) }
        rule word() -> &'input str = w:$(!['0'..='9'] in_word()+) _ {?
            if matches!(w, "else" | "fn" | "if" | "let" | "return" | "while") { Err("a word") } else { Ok(w) }
        }
        rule keyword(text: rule<()>) = text() !in_word() _
        rule in_word() = ['a'..='z' | '_' | '0'..='9' | 'A'..='Z']
        rule _ = quiet! { ([' ' | '\n' | '\r' | '\t'] / "/" ("/" [^ '\n']* / "*" (!"*/" [_])* "*/"))* }
    }
}

pub fn values() {
    let text = inputs::script(1_000_000);
    let ours = Typed::value(&text).ok();
    assert!(ours == ordered::program(&text).ok() && ours == crate::pratt::program(&text));
    let rivals: Rivals = vec![
        ("peg", Box::new(|input| ordered::program(input).is_ok())),
        (
            "logos under a Pratt parser",
            Box::new(|input| crate::pratt::program(input).is_some()),
        ),
    ];
    race(
        "Script to a syntax tree, 1 MB",
        Box::new(|input| Typed::value(input).is_ok()),
        rivals,
        &[text],
        "let",
    );
}
