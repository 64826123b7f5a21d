//! The codes of a tree's nodes, for a grammar that has kinds or fields, or is lossless.

use grammar_runtime::parse::tables::ParseTables;
use grammar_runtime::tables::kinds::{CodeInfo, Kinds, NodeRole};
use grammar_runtime::tables::packed::Shared;
use grammar_support::hashing::{Map, Set};

use crate::analysis::symbols::{accessible, useful};
use crate::grammar::nodes::{Mark, Nodes};
use crate::grammar::{Grammar, Production, Symbol};

/// A written rule's code is its index as a nonterminal. The others come after those.
pub(super) struct Codes<'a> {
    grammar: &'a Grammar,
    nodes: &'a Nodes,
    /// By code.
    infos: Vec<CodeInfo>,
    /// The names of the codes that are no nonterminals.
    further_names: Vec<&'a str>,
    /// The kinds that some node can have.
    kinds: Set<&'a str>,
    of_alternatives: Map<(Symbol, u32), u32>,
    /// By action.
    of_marks: Vec<u32>,
    /// By pattern.
    of_skips: Vec<u32>,
    literal: u32,
    space: u32,
}

impl<'a> Codes<'a> {
    pub(super) fn new(grammar: &'a Grammar, nodes: &'a Nodes) -> Self {
        // A view has one more nonterminal than its grammar, for its root.
        let mut infos = vec![CodeInfo::default(); grammar.nonterminals.len() + 1];
        for (info, &role) in infos.iter_mut().zip(&nodes.roles) {
            info.role = role;
        }
        let mut codes = Self {
            grammar,
            nodes,
            infos,
            further_names: Vec::new(),
            kinds: Set::default(),
            of_alternatives: Map::default(),
            of_marks: Vec::new(),
            of_skips: Vec::new(),
            literal: 0,
            space: 0,
        };
        codes.add_rules();
        codes.add_leaves_and_labels();
        codes
    }

    fn add(&mut self, name: &'a str, info: CodeInfo) -> u32 {
        self.further_names.push(name);
        self.infos.push(info);
        self.infos.len() as u32 - 1
    }

    fn name(&self, rule: Symbol) -> &'a str {
        &self.grammar.nonterminals[rule.index()].name
    }

    /// Notes that some node can have the code of `rule` itself.
    fn use_own_code(&mut self, rule: Symbol) -> u32 {
        let (kind, _) = self.kinds.add(self.name(rule));
        self.infos[rule.index()].kind = Some(kind);
        rule.node()
    }

    fn add_rules(&mut self) {
        let grammar = self.grammar;
        let is_useful = useful(grammar);
        let is_reached = accessible(grammar);
        let can_occur = |rule: &&Production| {
            is_reached[rule.left.index()] && rule.uses().all(|used| is_useful[used.index()])
        };
        let alternatives = grammar.rules.iter().filter(can_occur).filter_map(|rule| {
            Some((
                grammar.shown_node_of(rule)?,
                rule.provenance.alternative.unwrap_or(0),
            ))
        });
        let mut alternatives = Vec::from_iter(alternatives);
        alternatives.sort_unstable();
        alternatives.dedup();

        let start = &grammar.nonterminals[grammar.start.index()];
        let has_root = |&(rule, _): &(Symbol, u32)| self.name(rule) == &*start.name;
        if start.is_hidden || !alternatives.iter().any(has_root) {
            self.use_own_code(grammar.start);
        }
        for key @ (rule, _) in alternatives {
            let Some(alternative) = self.nodes.alternatives.get(&key) else {
                self.use_own_code(rule);
                continue;
            };
            let name = self.name(rule);
            let (kind, _) = self.kinds.add(alternative.kind.as_deref().unwrap_or(name));
            let [first_field, last_field] = alternative.end_fields;
            let info = CodeInfo {
                role: self.infos[rule.index()].role,
                kind: Some(kind),
                first_field,
                last_field,
            };
            let code = self.add(name, info);
            self.of_alternatives.insert(key, code);
        }
    }

    fn add_leaves_and_labels(&mut self) {
        let with_role = |role: NodeRole| CodeInfo {
            role,
            ..CodeInfo::default()
        };
        self.literal = self.add("", with_role(NodeRole::Token));
        self.space = self.add("", with_role(NodeRole::Skip));
        for &mark in &self.nodes.marks {
            let code = match mark {
                Mark::Leaf => self.literal,
                Mark::Label(field) => {
                    let mut info = with_role(NodeRole::Label);
                    info.first_field = Some(field);
                    self.add("", info)
                }
            };
            self.of_marks.push(code);
        }
        let scanner = self.grammar.terminals.scanner.as_ref();
        for scanner in scanner.iter().filter(|_| self.nodes.is_lossless) {
            let skips = scanner.modes().flat_map(|mode| scanner.skips_of(mode));
            let skips: Set<usize> = skips.map(|pattern| pattern.0 as usize).collect();
            for (pattern, rule) in self.nodes.pattern_rules.iter().enumerate() {
                // `#[gaps]` can make a skip of a rule that is a token elsewhere.
                let code =
                    match rule.filter(|_| scanner.commands.is_some() || skips.contains(&pattern)) {
                        Some(rule) => {
                            let mut info = with_role(NodeRole::Skip);
                            info.kind = Some(self.kinds.add(self.name(rule)).0);
                            self.add(self.name(rule), info)
                        }
                        None => self.space,
                    };
                self.of_skips.push(code);
            }
        }
    }

    /// That of the event for `rule`, if it has one.
    pub(super) fn of(&self, rule: &Production) -> Option<u32> {
        let Some(node) = self.grammar.shown_node_of(rule) else {
            return self
                .of_marks
                .get(rule.provenance.action?.0 as usize)
                .copied();
        };
        let key = (node, rule.provenance.alternative.unwrap_or(0));
        Some(*self.of_alternatives.get(&key).unwrap_or(&node.node()))
    }

    /// Gives `view` the further names, and the table.
    pub(super) fn add_to(self, view: ParseTables) -> ParseTables {
        let kinds = Kinds {
            codes: self.infos.into_iter().map(CodeInfo::pack).collect(),
            names: self.kinds.iter().copied().collect(),
            fields: self.nodes.fields.iter().map(String::as_str).collect(),
            skips: self.of_skips.into_iter().collect(),
            literal: self.literal,
            space: self.space,
            is_lossless: self.nodes.is_lossless,
        };
        ParseTables {
            names: view.names.iter().chain(self.further_names).collect(),
            kinds: Some(Shared::new(kinds)),
            ..view
        }
    }
}
