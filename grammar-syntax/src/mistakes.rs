//! All that can be wrong with a grammar's text, as data, and the one place that words it.

use std::fmt;

/// A mistake, or a doubt, at one position.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Problem {
    /// Where it is.
    pub at: usize,
    /// What it is. It displays as one line, then any lines of `note:` and `help:`.
    pub mistake: Mistake,
    /// Where the rule was first defined, if this is a second definition.
    pub earlier: Option<usize>,
}

impl Problem {
    /// Puts the `problems` of one text in reading order.
    pub fn sort(problems: &mut [Self]) {
        problems.sort_by_key(|problem| problem.at);
    }
}

/// Declares each kind with its fields and its wording.
macro_rules! mistakes {
    ($($kind:ident $({ $($field:ident: $type:ty),* })? => $wording:literal,)*) => {
        /// The kind of a [`Problem`].
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        #[allow(missing_docs)]
        pub enum Mistake {
            $($kind $({ $($field: $type),* })?,)*
        }

        impl fmt::Display for Mistake {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                match self {
                    $(Self::$kind $({ $($field),* })? => write!(f, $wording),)*
                }
            }
        }
    };
}

impl Mistake {
    pub fn at(self, at: usize) -> Problem {
        Problem {
            at,
            mistake: self,
            earlier: None,
        }
    }
}

/// A line of help that offers a similar name, if there is one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Near(pub Option<String>);

impl fmt::Display for Near {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Some(near) => write!(f, "\nhelp: did you mean `{near}`?"),
            None => Ok(()),
        }
    }
}

/// Names in back quotes, with commas between.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct NameList(pub Vec<String>);

impl fmt::Display for NameList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", self.0.join("`, `"))
    }
}

/// A number of arguments, with its noun.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Arguments(pub usize);

impl fmt::Display for Arguments {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            1 => f.write_str("1 argument"),
            count => write!(f, "{count} arguments"),
        }
    }
}

/// A note that counts the other places with the same mistake, if there are any.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Others(pub usize);

impl fmt::Display for Others {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            0 => Ok(()),
            count => write!(f, "\nnote: the grammar has {count} more of such code"),
        }
    }
}

type Text = &'static str;

mistakes! {
    // Any notation.
    NoRules => "there is no rule in this grammar",
    Expected { wanted: Text, found: String } => "expected {wanted}, found {found}",
    TypographicQuote { quote: char, code: u32 } =>
        "found the typographic quote `{quote}` (U+{code:04X})\n\
         help: write a straight quote; word processors and web pages curl them",
    Unclosed { opener: char } => "this `{opener}` is never closed",
    UnclosedComment => "this comment is never closed",
    ClosesNothing { bracket: char } => "this `{bracket}` closes nothing",
    UnendedRule { name: String } => "expected `;` to end the rule `{name}` before this one",
    NoDefiningSign { sign: Text, name: String } => "expected `{sign}` after the rule name `{name}`",
    NoRuleHere { sign: Text } => "expected a rule, which starts with a name and `{sign}`",
    NoNameBefore { sign: Text } => "expected one rule name before this `{sign}`",
    EarlyEnd => "the rule cannot end here",
    DefinedTwice { name: String, bar: Text } =>
        "the rule `{name}` is defined twice\nhelp: add alternatives to a rule with `{bar}`",
    SecondCount => "expected something to repeat, found a second count",
    NothingToRepeat => "there is nothing before this to repeat",
    NoLeftOperand => "this operator needs an expression before it",
    NoOperand => "expected an expression after this",
    BlankAlternative => "an alternative is blank\nhelp: write `\"\"` for the empty string",
    CountTooLarge => "this count is past the limit of 100,000 repetitions",
    CountBackwards { min: u32, max: u32 } =>
        "this count runs backwards: at least {min}, but at most {max}",
    RangeBackwards { swapped: String } =>
        "this range runs backwards, so it matches nothing\nhelp: swap its ends: `{swapped}`",
    TooDeep =>
        "brackets and operators nest past the limit of 256 here\n\
         help: move the inner part to a rule of its own",

    // The macro's notation.
    BareRange => "a range goes in a class\nhelp: write it as `['a'..='z']`",
    BareUnderscore => "`_` goes in a class\nhelp: write `[_]` for any symbol",
    BareNumber =>
        "a number goes in a class or a count\n\
         help: write `[0x41]` for a value, or `x{{3}}` for a repetition",
    ColonsEquals => "a rule is defined with `=`, not `::=`",
    Slash => "alternatives are separated by `|`, not `/`",
    SequenceMark { mark: String } =>
        "unexpected `{mark}`\nhelp: a sequence is written with only spaces between its parts",
    Dot => "unexpected `.`\nhelp: write `[_]` for any symbol",
    StrayMark { mark: String } => "unexpected `{mark}` in a rule",
    MisplacedRegex =>
        "a regular expression is a string literal that stands by itself, as in `r\"[a-z]+\"re`",
    UnknownSuffix { suffix: String } =>
        "unknown suffix `{suffix}`\n\
         help: the suffixes are `i` and `re`; put a space before a rule name",
    LooksLikeRegex =>
        "this is a literal, not a regular expression\n\
         help: write `re` after its closing quote; or, if it is meant as it stands, write it \
         without the `r`",
    BadCount => "expected a count such as `{{3}}`, `{{2,}}` or `{{2,5}}`\nhelp: group with `( )`",
    OpenRange => "a range is written with `..=`, and includes both ends",
    PatternInText =>
        "a pattern needs a grammar over tokens\n\
         help: write `for [YourToken]` after the grammar's name",
    BadMember =>
        "expected a symbol or a range in this class, as in `['a'..='z' | '_']`\n\
         help: an optional part is written `( … )?`",
    RegexClass { ours: String } =>
        "a class is written as a Rust pattern, not as in a regular expression\n\
         help: write `{ours}`",
    Pest =>
        "this is pest's notation\n\
         help: write `item = \"x\" \"y\" | \"z\";`, with no braces and no `~`, and a \
         `;` at the end",
    Peg =>
        "this is rust-peg's notation\n\
         help: write `item = \"x\" | \"y\";`, with no `rule` and no `()`, `|` for `/`, and a \
         `;` at the end",
    PublicRule { name: String } =>
        "a rule has no visibility: only a grammar has functions\n\
         help: to give `{name}` its own entry point, write `pub grammar Entry = \
         ThisGrammar::{name};` in the same invocation",
    RustInFile { mark: String } =>
        "`{mark}` leads to Rust code, which only the macro can have\n\
         help: move this rule into `grammar!`",

    AfterBlock => "a block ends its alternative\nhelp: write `|`, `>` or `;` after it",
    OnlyAtTop { what: Text } => "{what} can only stand at the top of a rule, outside all brackets",
    MisplacedAssociativity =>
        "an associativity starts a level, so it comes straight after `=` or `>`",
    MisplacedKind =>
        "`#[kind]` goes once before an alternative at the top of a rule, after `=`, `|` or `>`",
    BadParameters => "expected the names of this rule's parameters, as in `list<x, sep> = …;`",
    ParameterTwice { name: String } => "the parameter `{name}` is named twice",
    BlankArgument => "expected an argument here\nhelp: write `\"\"` for the empty string",
    NotAscii => "a byte literal holds only ASCII and escapes",
    LongChar => "single quotes hold one character\nhelp: write a string in double quotes",
    BadEscape => "this is not one of Rust's escapes",

    // Attributes.
    StrayAttribute => "an attribute or doc comment must come just before a rule",
    EmptyAttribute => "this attribute is empty",
    ConditionOnRule { name: String } =>
        "a macro cannot evaluate `#[{name}]` here\nhelp: put `#[cfg]` on a whole grammar",
    MisplacedAttribute { name: String, owner: Text } => "`#[{name}]` goes on {owner}",
    UnknownAttribute { name: String } => "`#[{name}]` has no meaning here",
    BadAttribute { example: Text } => "expected this attribute in the form `#[{example}]`",

    // Other notations.
    Foreign { looks_like: Text } =>
        "this file looks like {looks_like}, a notation that is not read\n\
         help: the notations are ABNF, EBNF (W3C, ISO 14977 and Wirth's), BNF, GBNF, NLTK, ANTLR \
         and the macro's own",
    Misnamed { looks_like: Text, name: Text, cause: String } =>
        "this file looks like {looks_like}, and cannot be read as its name says: {cause}\n\
         help: `#[notation = \"{name}\"]` chooses that notation",
    Doubtful { form: String, one: Text, other: Text, choice: Text } =>
        "{form} could be {one} or {other}, and nothing in the file decides which\nhelp: {choice}",
    NotInNotation { form: Text, notation: Text } =>
        "{form} is no part of {notation}\n\
         help: `#[notation = \"ebnf\"]` reads mixtures of notations",
    StrayText =>
        "this text stands between rules, and is part of none\n\
         help: make a heading or prose a comment",
    UnquotedSign { sign: char } =>
        "`{sign}` is no operator here\nhelp: put a terminal in quotes, as the file's others are",
    UnindentedEquals => "expected one rule name at the start of the line before this `=`",
    HttpList =>
        "`#` lists are HTTP's own addition to ABNF\n\
         help: write the list out, as the RFC's collected ABNF does",
    PostfixStar =>
        "in ABNF a `*` comes before what it repeats, but this one touches the item in front of \
         it\nhelp: write `*ALPHA`, not `ALPHA*`",
    ModelToken =>
        "this matches a token of a language model, which has no meaning without that \
         model's vocabulary",
    FewHexDigits { digits: usize } => "expected {digits} hexadecimal digits after this",
    Probability => "probabilities and features are not part of a context-free grammar",
    NltkEscape =>
        "NLTK has no backslash escapes, so this quote ends the word\n\
         help: put the word in the other kind of quotes",
    NoStartRule { name: String } => "the start symbol `{name}` has no rule",

    // ANTLR.
    MisnamedAntlr =>
        "this file looks like ANTLR, and cannot be read as its name says\n\
         help: end its name in `.g4`, or write `#[notation = \"antlr\"]`",
    RuleInRule { name: String } => "expected `;` to end the rule before `{name}`",
    BadAntlrEscape =>
        "this is not one of ANTLR's escapes\n\
         help: they are `\\n`, `\\r`, `\\t`, `\\b`, `\\f`, `\\u0041`, `\\u{{41}}`, and a \
         backslash before a sign",
    UnknownProperty { name: String } =>
        "`{name}` is no Unicode category, script or binary property\n\
         help: write a block as a range",
    EmptyLiteral => "a literal cannot be empty\nhelp: leave the alternative blank",
    NotOneCharacter => "expected one character or a set of them, as a range and `~` need",
    NotOneToken => "expected one token or a choice of them, as `~` needs",
    BadCommand =>
        "expected a lexer command: `skip`, `more`, `popMode`, `type(…)`, `channel(…)`, `mode(…)` \
         or `pushMode(…)`",
    NoSuch { what: Text, name: String } => "there is no {what} `{name}`",
    NoGrammarFile { name: String } =>
        "there is no grammar `{name}`\nhelp: put `{name}.g4` beside this file",
    OnlyLexer { name: String } =>
        "`{name}` is a lexer grammar, which has no rule to start at\n\
         help: use the parser grammar whose `tokenVocab` it is",
    NoLexer { name: String } =>
        "the parser grammar `{name}` has no lexer\n\
         help: name one with `options {{ tokenVocab = …; }}`",
    LiteralWithoutToken { text: String } =>
        "no lexer rule is just the literal {text:?}, and a parser grammar cannot define a token",
    SeveralStarts { names: NameList } =>
        "the grammar could start at any of {names}\n\
         help: name one, as in `file::rule`, or with `--start`",
    AntlrCode { what: Text, others: Others } =>
        "this {what} is code that may change the language, and it cannot be run{others}\n\
         help: `#[ignore_code]` on the `use`, or `--ignore-code`, takes predicates as true and \
         drops other code",
    EndlessLexerRule { name: String } =>
        "the lexer rule `{name}` calls itself before it reads anything, or has more than 100,000 \
         ways to go on",
    BesideAntlr =>
        "an ANTLR grammar's lexer reads all the input, so nothing else can match text beside it\n\
         help: use only the rules and tokens of that one file",

    // Names.
    NoUnit { name: String, near: Near } =>
        "there is no grammar or import `{name}` in this invocation{near}",
    ConditionalUnit { name: String } =>
        "which `{name}` this means depends on `#[cfg]`, which a macro cannot evaluate\n\
         help: put each `#[cfg]` on a whole invocation",
    NoRule { name: String, near: Near } => "there is no rule `{name}`{near}",
    NoIndentation { name: String } =>
        "there is no rule `{name}`\n\
         help: `#[indentation]` on the grammar or the `use` defines `NEWLINE`, `INDENT` \
         and `DEDENT`",
    RuleElsewhere { name: String, owner: String } =>
        "there is no rule `{name}`\nhelp: `{owner}` has one: write `{owner}::{name}`",
    NoRuleIn { name: String, unit: String, near: Near } =>
        "there is no rule `{name}` in `{unit}`{near}",
    MissingRule { name: String } =>
        "there is no rule `{name}`\n\
         help: define it in another file or in a grammar, and import this file `with` that",
    MissingRules { names: NameList, near: Near } =>
        "there is no rule for {names}{near}\n\
         help: define them in another file or in a grammar, and import this file `with` that",
    UnclearName { name: String, one: String, other: String } =>
        "`{name}` could be `{one}` or `{other}`\nhelp: give the exact name in quotes",
    HyphenInName { spelling: String } =>
        "a `-` between names is a difference, not part of a name\nhelp: write `{spelling}`",
    SymbolWithoutRule { name: String } => "`{name}` has no rule, so it matches nothing",
    Prose { text: String } =>
        "`<{text}>` is prose, which cannot be matched\n\
         help: import the file that defines it, and name that import after `with`",
    Special { text: String, name: String } =>
        "`{text}` is a special sequence, which only describes and cannot be matched\n\
         help: spell it out, or define the whole rule `{name}` elsewhere and import this \
         file `with` that",
    OnlyComment { text: String, name: String } =>
        "this rule is blank but for the comment `{text}`, which only describes and cannot be \
         matched\n\
         help: spell it out, or define the whole rule `{name}` elsewhere and import this \
         file `with` that",
    NoBase { name: String } =>
        "`=/` adds to `{name}`, which has no `=` definition\n\
         help: import this file `with` the one that defines it",
    Unreached { name: String } =>
        "the start of this grammar never leads to `{name}`, so no tree has it",
    ArgumentCount { name: String, wanted: Arguments, given: usize } =>
        "`{name}` takes {wanted}, but is given {given}",
    SameNeedsLabel => "`same` takes the name of a label, as in `marks:(\"#\"*) … same<marks>`",
    NoEarlierLabel { label: String } =>
        "no label `{label}` comes before this in the same alternative",

    // Rules with parameters.
    NeedsArguments { name: String } =>
        "`{name}` has parameters, so it cannot be a start or a skip rule\n\
         help: add a rule that gives it arguments, as in `other = {name}<…>;`",
    ParameterApplied { name: String } => "`{name}` is a parameter, so it takes no arguments",
    LabelInArgument { label: String } =>
        "the label `{label}` is in an argument, which becomes a part of another rule\n\
         help: label the whole use, or the parameter in that rule",
    ArgumentsGrow { name: String } =>
        "the arguments of `{name}` grow without end, since this use leads back to itself with \
         a larger one",
    ArgumentsTooLarge { name: String } =>
        "the arguments of `{name}` grow past the limit: 128 levels deep, or 200,000 parts in \
         all expansions",
    InUse { name: String, cause: String } => "in this use of `{name}`: {cause}",

    // Kinds of input.
    MixedUnits { other: String, reads: Text, own: Text, help: Text } =>
        "cannot mix input types: `{other}` reads {reads}, but this grammar reads {own}\n\
         help: {help}",
    TextInTokens =>
        "cannot mix input types: this grammar reads tokens, not text\n\
         help: match a token with a pattern, as in `[Token::Plus]`",
    BytesIn { own: Text } =>
        "cannot mix input types: this is bytes, but the grammar reads {own}\n\
         help: write `for [u8]` after the grammar's name",
    PartOfWord { member: String } =>
        "cannot mix input types: `{member}` is part of a word, but this grammar reads whole words",
    RegexIn { own: Text } =>
        "cannot mix input types: a regular expression matches text, but this grammar reads {own}",
    StringInClass { member: String } =>
        "a class holds single symbols, not the string `{member}`\n\
         help: write characters in single quotes, or a choice as `(\"ab\" | \"c\")`",
    AboveByte { value: u32 } =>
        "the value 0x{value:X} is above 0xFF, so it does not fit in a byte\n\
         help: this grammar reads bytes; without `for [u8]` it would read characters",
    WideCharInBytes { member: String } =>
        "`{member}` is not ASCII, so in UTF-8 it is more than one byte\n\
         help: write a byte as a number, and text as a string",
    AboveChar { value: u32 } => "the value 0x{value:X} is above 0x10FFFF, so it is no character",
    BadRegex { character: usize, cause: String } =>
        "in this regular expression, at character {character}: {cause}",
    RegexAnchor =>
        "a regular expression in a grammar cannot have anchors or word boundaries\n\
         help: it matches its whole part of the input anyway",
    RegexCountTooLarge =>
        "a count in this regular expression is past the limit of 100,000 repetitions",

    // Differences, look-ahead, tokens and precedence.
    UsesOwnRule { what: Text, name: String } =>
        "{what} must be regular, but `{name}`, the rule that it is in, is used inside it",
    NotRegular { what: Text, name: String } =>
        "{what} must be regular, but `{name}` can occur inside itself with input on both sides",
    AutomatonTooLarge { what: Text, name: String } =>
        "the automaton for this {what} is too large, because of `{name}`",
    TooManyPatterns =>
        "a difference or a look-ahead over tokens is past the limit of 12 patterns\n\
         help: join patterns in one pair of brackets, as in `[A | B]`",
    TooLarge { limit: Text } => "the grammar is too large: {limit}",
    LayoutIn { own: Text } =>
        "tokens and skips are for text and bytes, but this grammar reads {own}, which are \
         tokens already",
    EmptyToken { name: String } =>
        "the token `{name}` can be empty\n\
         help: make it take at least one symbol, as with `+` for `*`, and write `{name}?` where \
         it is optional",
    LazyInToken =>
        "a token takes its longest match, so a lazy quantifier does not stop it\n\
         help: say where it ends, as in `\"/*\" until<\"*/\">` or `\"/*\" (!\"*/\" [_])* \"*/\"`",
    SkipByName { name: String } =>
        "the skip rule `{name}` can never match here: the gap before this place has already taken \
         it\nhelp: remove it, or use it inside a `#[token]` rule, which has no gaps",
    OutsideToken { what: Text } =>
        "`{what}` can only be used inside a token or a skip\n\
         help: move it to a `#[token]` rule, or to a rule that only tokens use",
    LabelInDoubt { label: String } =>
        "where the label `{label}` ends is in doubt: a character could belong to it, or to what \
         follows\nhelp: put a delimiter or a look-ahead after it",
    NotRegularToRemember { what: Text } =>
        "{what} must be regular, but something in it nests or remembers",
    NeedsMemory { what: Text } =>
        "{what} must be regular, so there can be no `same` in it, and no label that a `same` names",
    IndentationInToken =>
        "`NEWLINE`, `INDENT` and `DEDENT` cannot be used inside a token, a skip or a difference",
    LookAcrossLines =>
        "under `#[indentation]`, a look-ahead cannot see `NEWLINE`, `INDENT` or `DEDENT`, or more \
         than one token\nhelp: write the alternatives out; the parser tries them all",
    NoNewline =>
        "`#[indentation]` ends every line with a `NEWLINE`, the last one too, but no rule that \
         the start leads to takes one\n\
         help: put `NEWLINE` where a line ends, as in `line = word+ NEWLINE;`",
    NoInfix =>
        "this level has no infix operator, so it has no associativity\n\
         note: an infix operator starts and ends with the rule itself",
    Ambiguous { report: String } => "{report}",

    // Doubts, which are only warnings.
    TakenBySkip { what: Text, skip: String } =>
        "the skip rule `{skip}` always takes this {what}, so it can never match here\n\
         help: leave this text out of `{skip}`, or use it inside a `#[token]` rule, \
         which has no gaps",
    SkipsLineBreaks =>
        "this skip takes every line break, so `#[indentation]` sees the input as one line\n\
         help: leave line breaks out of it, as in `[' ' | '\\t']+`; blank lines are ignored anyway",
    IdleException { text: String } =>
        "no rule has the literal {text:?}, so this exception has no effect\n\
         note: it names the shorter literal, as `\">\"` beside `\">>\"`, and does not reach \
         classes or tokens",
    RunsToLast { closer: String, stretch: Text, literal: String } =>
        "this runs to the last `{closer}` of the {stretch}, since a token takes its longest \
         match\n\
         help: to stop at the first, write `until<{literal}>` in place of this and the `{closer}`",
    BacksOff { input: String, shorter: String } =>
        "on `{input}` this token takes the shorter `{shorter}`, where its look-ahead holds\n\
         help: to forbid that, add the token's own characters to the look-ahead, as in \
         `['a'..='z']+ !(\"(\" | ['a'..='z'])`",
    ReservedInOneCase { word: String, name: String } =>
        "`{word}` is still a `{name}`, since `#[ignore_case]` does not reach inside tokens\n\
         help: make each exception ignore case, as in `\"{word}\"i`",
    OtherOperand { name: String, other: String } =>
        "its level has no effect on this alternative, whose operands are `{other}`\n\
         help: an operator starts or ends with `{name}` itself",
    OperandInRule { name: String, inner: String } =>
        "its level has no effect on the `{name}` at the end of this alternative, inside \
         `{inner}`\n\
         note: an operator's own rule must be in the same grammar, with no levels, no `#[gaps]` \
         and no use of itself\nhelp: write the operator out here",
    OperandBehindTest { name: String } =>
        "its level has no effect on the `{name}` at the end of this alternative, which a \
         look-ahead or a difference hides\nhelp: move that test between the operands",
    TooManyShapes =>
        "its level has no effect on this alternative, whose options and counts give it too many \
         shapes\nhelp: move its middle to a rule of its own",

    // Values.
    LabelTwice { label: String } => "the label `{label}` is used twice in this alternative",
    LabelTypes { label: String } =>
        "the label `{label}` names different kinds of value in the alternatives of this group",
    LabelWithoutBlock { label: String } =>
        "no block can see the label `{label}`\n\
         help: give the rule a type, and end this alternative with `=> {{ … }}`",
    KindInToken =>
        "a token or a skip is one leaf, so its alternatives cannot have kinds\n\
         help: make each a token of its own",
    LabelInside { label: String } =>
        "the label `{label}` is inside a difference or a look-ahead, whose parts have no values\n\
         help: put the label in front of the whole difference",
    LabelOverLabel { label: String } =>
        "the value under the label `{label}` has a label already, and a value cannot be \
         in two places",
    BlockWithoutType { name: String } =>
        "a block gives a value, but the rule `{name}` has no type\n\
         help: write `{name} -> Type = …`",
    NoValue { name: String } =>
        "this alternative of the typed rule `{name}` gives no value\n\
         help: end it with `=> {{ … }}`",
    TwoValues { one: String, other: String } =>
        "`{one}` and `{other}` both have values here, and only one can be passed on\n\
         help: give each a label, and join them in a block",
}
