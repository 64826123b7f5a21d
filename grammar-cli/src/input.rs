//! Reading the input that the command line names, and explaining why it is refused.

use std::io::Read;
use std::path::Path;

use grammar_core::{Error, InputKind, Recognizer, Sentence};

use crate::Failure;
use crate::loading::read;
use crate::options::{Input, is_flag_name};
use crate::underline::refusal;

impl Input {
    /// Reads the input and gives it to `call`. If it is refused, every error is underlined, with
    /// help if the way that the input was passed is the likely cause.
    pub fn apply<T>(
        &self,
        recognizer: &Recognizer,
        call: impl FnOnce(&Sentence) -> Result<T, Error>,
    ) -> Result<T, Failure> {
        let input = as_input(self.bytes()?, recognizer.input_kind())?;
        call(&input).map_err(|error| {
            if let Some(flag) = self.as_short_flag() {
                return Failure::Trouble(format!("`{flag}` is no flag, and no sentence either"))
                    .with_help(&format!("to see why it is no sentence, write `-- {flag}`"));
            }
            let errors = match error.limit() {
                None => recognizer.diagnose(&input),
                Some(_) => vec![error.clone()],
            };
            let path = self.file.as_ref().filter(|path| path.as_os_str() != "-");
            let failure = refusal(&errors, &input, path.and_then(|path| path.to_str()));
            if error.limit().is_none() && only_last_line_break_is_wrong(recognizer, &input) {
                return failure.with_help(
                    "without its last line break the input is accepted; `echo` and most editors \
                     add one, and `printf` does not",
                );
            }
            failure
        })
    }

    fn bytes(&self) -> Result<Vec<u8>, Failure> {
        match (&self.text, &self.file) {
            (Some(text), _) => Ok(text.clone().into_bytes()),
            (None, path) => bytes_at(path.as_deref().unwrap_or(Path::new("-"))),
        }
    }

    /// The text, if it could be a mistyped flag. `-x` is also a common sentence, so only the
    /// grammar can tell.
    fn as_short_flag(&self) -> Option<&str> {
        let text = self.text.as_deref()?;
        let is_escaped = std::env::args_os().any(|argument| argument == "--");
        (text.strip_prefix('-').is_some_and(is_flag_name) && !is_escaped).then_some(text)
    }
}

/// Reads the file at `path`, or standard input if that is `-`.
fn bytes_at(path: &Path) -> Result<Vec<u8>, Failure> {
    if path.as_os_str() != "-" {
        return read(path);
    }
    let mut bytes = Vec::new();
    std::io::stdin().read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// One of several files of input, whose messages name it.
pub struct InputFile<'a> {
    path: &'a Path,
    input: Sentence,
    bytes: Vec<u8>,
}

impl<'a> InputFile<'a> {
    pub fn read(path: &'a Path, recognizer: &Recognizer) -> Result<Self, Failure> {
        let bytes = bytes_at(path)?;
        let input = as_input(bytes.clone(), recognizer.input_kind());
        let input = input.map_err(|failure| failure.in_file(path))?;
        Ok(Self { path, input, bytes })
    }

    /// Gives the input to `call`. An error is underlined in it.
    pub fn apply<T>(&self, call: impl FnOnce(&Sentence) -> Result<T, Error>) -> Result<T, Failure> {
        call(&self.input).map_err(|error| refusal(&[error], &self.input, None).in_file(self.path))
    }

    /// An offset in the input as `path:line:column`.
    pub fn place(&self, offset: usize) -> String {
        let text = String::from_utf8_lossy(&self.bytes);
        let before = match self.input {
            Sentence::Words(_) => {
                let word = text.split_whitespace().nth(offset);
                let start = word.map(|word| word.as_ptr().addr() - text.as_ptr().addr());
                &self.bytes[..start.unwrap_or(text.len())]
            }
            _ => &self.bytes[..offset],
        };
        let before = String::from_utf8_lossy(before);
        let line = before.split('\n').count();
        let column = before.chars().rev().take_while(|&it| it != '\n').count() + 1;
        format!("{}:{line}:{column}", self.path.display())
    }
}

fn only_last_line_break_is_wrong(recognizer: &Recognizer, input: &Sentence) -> bool {
    let bytes = match input {
        Sentence::Text(text) => text.as_bytes(),
        Sentence::Bytes(bytes) => bytes,
        _ => return false,
    };
    let line = bytes.strip_suffix(b"\r\n").or(bytes.strip_suffix(b"\n"));
    line.and_then(|line| as_input(line.to_vec(), recognizer.input_kind()).ok())
        .is_some_and(|line| recognizer.check(&line).is_ok())
}

/// The `bytes` as the kind of input that a grammar reads.
pub fn as_input(bytes: Vec<u8>, kind: InputKind) -> Result<Sentence, Failure> {
    if kind == InputKind::Bytes {
        return Ok(Sentence::Bytes(bytes));
    }
    let text = String::from_utf8(bytes).map_err(|error| {
        let failure = Failure::Rejected(format!("the input is not text: {error}"));
        match error.as_bytes() {
            [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] => {
                failure.with_help("it starts with the byte-order mark of UTF-16; save it as UTF-8")
            }
            _ => failure,
        }
    })?;
    Ok(if kind == InputKind::Text {
        Sentence::Text(text)
    } else {
        Sentence::Words(text.split_whitespace().map(String::from).collect())
    })
}
