//! The calls of a [`Recognizer`] that go on after errors.

use grammar_runtime::chart::Chart;
use grammar_runtime::recognize::dynamic_input::{Input, with_source};
use grammar_runtime::recover::{Recovered, diagnose, parse_recovering};
use grammar_runtime::report::error::Error;
use grammar_runtime::report::place::Place;
use grammar_runtime::tables::repairs::RepairTables;
use grammar_runtime::trees::tree::Tree;

use super::Recognizer;
use crate::compile::repair_tables::repair_tables;

impl Recognizer {
    /// Every error in order, each with its [repair](Error::edits). There are none exactly when
    /// [`check`](Self::check) passes, and the first is at the place of its error.
    ///
    /// The grammar needs no `#[recover]`. The first call makes the tables for repairs.
    pub fn diagnose(&self, input: &(impl Input + ?Sized)) -> Vec<Error> {
        self.diagnose_with(&mut Chart::new(), input)
    }

    /// [`diagnose`](Self::diagnose), with the limits of `chart`.
    pub fn diagnose_with(&self, chart: &mut Chart, input: &(impl Input + ?Sized)) -> Vec<Error> {
        let result = with_source(&self.tables, Place::START, input, |source| {
            Ok(diagnose(&self.tables, self.repairs(), chart, source))
        });
        result.unwrap_or_else(|error| vec![error])
    }

    /// The errors of [`diagnose`](Self::diagnose), and a tree in spite of them.
    ///
    /// ```
    /// use grammar_core::{Grammar, Notation, Recovered};
    ///
    /// let rules = r#"list = "[" item ** "," "]"; #[token] item = ['a'..='z']+; #[skip] s = " ";"#;
    /// let lists = Grammar::parse(rules, Notation::Macro)?.compile()?;
    /// let Recovered { output, errors } = lists.parse_recovering("[a, b c, d, e");
    /// let repairs = errors.iter().flat_map(|error| error.edits());
    /// assert!(repairs.map(|edit| edit.text()).eq([",", "]"]));
    /// assert_eq!(output.unwrap().root().children_named("item").count(), 5);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn parse_recovering(&self, input: &(impl Input + ?Sized)) -> Recovered<Tree> {
        self.parse_recovering_with(&mut Chart::new(), input)
    }

    /// [`parse_recovering`](Self::parse_recovering), with the limits of `chart`.
    pub fn parse_recovering_with(
        &self,
        chart: &mut Chart,
        input: &(impl Input + ?Sized),
    ) -> Recovered<Tree> {
        let (tables, view) = (&self.tables, &self.parse_tables);
        let result = with_source(tables, Place::START, input, |source| {
            Ok(parse_recovering(
                tables,
                self.repairs(),
                view,
                chart,
                source,
                true,
            ))
        });
        result.unwrap_or_else(|error| Recovered {
            output: None,
            errors: vec![error],
        })
    }

    fn repairs(&self) -> &RepairTables {
        let repairs = &self.lazy.repairs;
        repairs.get_or_init(|| repair_tables(&self.lazy.grammar, &self.tables))
    }
}
