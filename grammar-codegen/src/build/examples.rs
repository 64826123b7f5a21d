//! Checking `#[accepts]` and `#[rejects]` with the tables that are about to be emitted.

use grammar_core::__compiler::Compiled;
use grammar_core::{ErrorKind, InputKind, Recognizer, Sentence};

use crate::diagnostics::Diagnostic;
use crate::parse::attributes::Example;

pub(super) fn failures<'a>(
    examples: &'a [Example],
    compiled: &Compiled,
) -> impl Iterator<Item = Diagnostic> + use<'a> {
    let recognizer = (!examples.is_empty()).then(|| compiled.clone().into_recognizer());
    examples.iter().filter_map(move |example| {
        Some(Diagnostic::new(
            example.span,
            failure(recognizer.as_ref()?, example)?,
        ))
    })
}

/// The error message, if the verdict on `example` is not the one that its attribute states.
fn failure(recognizer: &Recognizer, example: &Example) -> Option<String> {
    let verdict = match (recognizer.input_kind(), &example.input) {
        (InputKind::Tokens, _) => {
            let message = "examples cannot be checked in a token grammar: \
                           its patterns run only in your program";
            return Some(message.into());
        }
        (InputKind::Words, Sentence::Text(text)) => {
            recognizer.check(&text.split_whitespace().collect::<Vec<_>>())
        }
        (_, input) => recognizer.check(input),
    };
    match verdict {
        Ok(()) if example.is_accepted => None,
        Ok(()) => Some("the grammar accepts this, but `#[rejects]` says that it must not".into()),
        Err(error) if !matches!(error.kind(), ErrorKind::Unexpected | ErrorKind::Incomplete) => {
            Some(format!("this example has no verdict\nnote: {error}"))
        }
        Err(error) if example.is_accepted => Some(format!(
            "the grammar rejects this, but `#[accepts]` says that it must not\nnote: {error}"
        )),
        Err(_) => None,
    }
}
