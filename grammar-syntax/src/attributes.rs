//! What attributes say about a rule, and about a whole grammar or import.

use crate::expr::{Code, Expr};

/// How a rule reads its input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    /// As its expression says.
    #[default]
    Plain,
    /// `#[token]`.
    Token,
    /// `#[skip]`.
    Skip,
}

/// All that is written before a rule's `=`, but its name.
#[derive(Clone, Debug, Default)]
pub struct Head {
    /// The text of its doc comments.
    pub docs: Vec<String>,
    /// Whether it is a token or a skip.
    pub role: Role,
    /// `#[hidden]`.
    pub is_hidden: bool,
    /// `#[label]`.
    pub label: Option<String>,
    /// Whether its warnings are silenced.
    pub allows_dead_code: bool,
    /// The type after `->`.
    pub value_type: Option<Code>,
    /// The names between `<` and `>`, each with its position.
    pub parameters: Vec<(usize, String)>,
    /// Those of the parameters that its type names.
    pub type_parameters: Vec<String>,
    /// `#[gaps]`.
    pub gaps: Option<GapNames>,
    /// `#[ambiguous]`.
    pub is_ambiguous: bool,
    /// The code of `#[fallback]`, which the macro keeps as a block.
    pub fallback: Option<Code>,
}

/// The list in `#[gaps]`, as written.
#[derive(Clone, Debug)]
pub struct GapNames {
    /// The rules that it names.
    pub skips: Vec<RuleName>,
    /// Whether it has `..`, which stands for the grammar's `#[skip]` rules.
    pub has_default: bool,
}

/// `#[indentation]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Indentation {
    /// Where the attribute is.
    pub at: usize,
    /// The openers and closers between which line breaks are ignored.
    pub brackets: Vec<(char, char)>,
}

/// `#[kinds]`.
#[derive(Clone, Debug)]
pub struct Kinds {
    /// Where the attribute is.
    pub at: usize,
    /// The position and the name of the enum that it asks for.
    pub enum_name: Option<(usize, String)>,
}

/// A rule's name in an attribute.
#[derive(Clone, Debug)]
pub struct RuleName {
    /// Where the field's name is.
    pub at: usize,
    /// The grammar or import before `::`.
    pub unit: Option<String>,
    /// The name itself.
    pub name: String,
}

/// One field of `#[captures]`.
#[derive(Clone, Debug)]
pub struct Capture {
    /// The field's name.
    pub field: String,
    /// Where that is.
    pub at: usize,
    /// The rules whose text it holds.
    pub rules: Vec<RuleName>,
}

/// Which literals `#[ignore_case]` covers.
#[derive(Clone, Debug)]
pub enum AnyCase {
    Only(Vec<String>),
    AllExcept(Vec<String>),
}

impl AnyCase {
    /// Whether `part` ignores case. It is the `whole` literal, or one of the words that its spaces
    /// split it into.
    pub fn covers(&self, whole: &str, part: &str) -> bool {
        match self {
            Self::Only(listed) => listed
                .iter()
                .any(|text| text.eq_ignore_ascii_case(whole) || text.eq_ignore_ascii_case(part)),
            Self::AllExcept(listed) => listed.iter().all(|text| text != whole && text != part),
        }
    }
}

/// The attributes of a grammar or an import that need no Rust.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub any_case: Option<AnyCase>,
    pub maximal_munch: bool,
    /// The literals in `#[maximal_munch(except(…))]`.
    pub munch_exceptions: Vec<String>,
    /// Where that attribute is.
    pub munch_exceptions_at: usize,
    pub indentation: Option<Indentation>,
    pub skips: Vec<Expr>,
    pub tokens: Option<Vec<RuleName>>,
    pub nodes: Option<Vec<RuleName>>,
    /// The fields of `#[captures]`.
    pub captures: Option<Vec<Capture>>,
    /// Where `#[unambiguous]` is.
    pub unambiguous: Option<usize>,
    /// Where `#[linear]` is.
    pub linear: Option<usize>,
    /// Where `#[recover]` is.
    pub recover: Option<usize>,
    /// Where `#[ignore_code]` is.
    pub ignore_code: Option<usize>,
    /// Where `#[lossless]` is.
    pub lossless: Option<usize>,
    /// `#[kinds]`.
    pub kinds: Option<Kinds>,
}
