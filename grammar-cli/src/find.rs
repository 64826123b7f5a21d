//! `grammar find`: each match in files, folders or standard input.
//!
//! It chooses and decodes files as ripgrep does, and with ripgrep's libraries.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use encoding_rs_io::DecodeReaderBytesBuilder;
use grammar_core::{Error, InputKind, Recognizer};
use ignore::{DirEntry, WalkBuilder};
use same_file::Handle;

use crate::Failure;
use crate::options::Haystacks;

const STANDARD_INPUT: &str = "(standard input)";

/// How much of a file is read before it is tested for being binary.
const FIRST_BLOCK: u64 = 64 << 10;

struct Searcher<'a, W> {
    recognizer: &'a Recognizer,
    haystacks: &'a Haystacks,
    out: &'a mut W,
    /// The file that standard output goes to. Searching it would find the matches again.
    output_file: Option<Handle>,
    /// A terminal must not be sent the control characters of a match.
    is_terminal: bool,
    has_match: bool,
    has_trouble: bool,
}

/// A line and a column, both from 1. Columns count characters.
#[derive(Clone, Copy)]
struct Position {
    line: usize,
    column: usize,
}

impl Position {
    const START: Self = Self { line: 1, column: 1 };

    fn advance(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            if byte == b'\n' {
                self.line += 1;
                self.column = 1;
            } else if byte & 0xC0 != 0x80 {
                self.column += 1;
            }
        }
    }
}

/// Searches each path. As with grep, one that fails does not stop the others, but decides the exit
/// code.
pub fn run(
    recognizer: &Recognizer,
    haystacks: &Haystacks,
    out: &mut impl Write,
) -> Result<(), Failure> {
    let is_file = |handle: &Handle| handle.as_file().metadata().is_ok_and(|data| data.is_file());
    let mut searcher = Searcher {
        recognizer,
        haystacks,
        out,
        output_file: Handle::stdout().ok().filter(is_file),
        is_terminal: io::stdout().is_terminal(),
        has_match: false,
        has_trouble: false,
    };
    let standard_input = [PathBuf::from("-")];
    let paths = match &haystacks.paths[..] {
        [] => &standard_input,
        paths => paths,
    };
    for path in paths {
        if path.as_os_str() == "-" {
            searcher.search_standard_input()?;
        } else {
            searcher.search_path(path)?;
        }
    }
    if searcher.has_trouble {
        Err(Failure::Quiet(2))
    } else if searcher.has_match {
        Ok(())
    } else {
        Err(Failure::Quiet(1))
    }
}

impl<W: Write> Searcher<'_, W> {
    fn complain(&mut self, message: String) {
        self.has_trouble = true;
        Failure::Trouble(message).report();
    }

    fn reads_bytes(&self) -> bool {
        self.recognizer.input_kind() == InputKind::Bytes
    }

    /// For a grammar of text or words, drops a byte-order mark, and turns UTF-16 into UTF-8.
    fn decoded<R: Read>(&self, reader: R) -> impl Read + use<R, W> {
        DecodeReaderBytesBuilder::new()
            .bom_sniffing(!self.reads_bytes())
            .strip_bom(!self.reads_bytes())
            .build(reader)
    }

    fn search_standard_input(&mut self) -> io::Result<()> {
        let mut bytes = Vec::new();
        self.decoded(io::stdin().lock()).read_to_end(&mut bytes)?;
        self.search(STANDARD_INPUT, &bytes)
    }

    fn search_path(&mut self, path: &Path) -> io::Result<()> {
        if let Err(error) = path.metadata() {
            self.complain(format!("cannot read `{}`: {error}", path.display()));
            return Ok(());
        }
        let entries = WalkBuilder::new(path)
            .standard_filters(!self.haystacks.no_ignore)
            .hidden(!self.haystacks.hidden)
            .sort_by_file_name(Ord::cmp)
            .build();
        for entry in entries {
            match entry {
                Ok(entry) => {
                    let name = entry.path().display().to_string();
                    match self.contents(&entry) {
                        Ok(Some(bytes)) => self.search(&name, &bytes)?,
                        Ok(None) => {}
                        Err(error) => self.complain(format!("cannot read `{name}`: {error}")),
                    }
                }
                Err(error) => self.complain(format!("cannot read {error}")),
            }
        }
        Ok(())
    }

    /// What is in `entry`, unless it is to be passed over. Inside a folder, links, devices and
    /// binary files are; a path that the command line names is searched whatever it is.
    fn contents(&self, entry: &DirEntry) -> io::Result<Option<Vec<u8>>> {
        let is_named = entry.depth() == 0;
        let is_wanted = if is_named {
            !entry.path().is_dir()
        } else {
            entry.file_type().is_some_and(|kind| kind.is_file())
        };
        if !is_wanted {
            return Ok(None);
        }
        let handle = Handle::from_file(File::open(entry.path())?)?;
        if self.output_file.as_ref() == Some(&handle) {
            return Ok(None);
        }
        let skips_binary = !(is_named || self.haystacks.binary || self.reads_bytes());
        let is_skipped = |bytes: &[u8]| skips_binary && bytes.contains(&0);
        let mut reader = self.decoded(handle.as_file());
        let mut bytes = Vec::new();
        reader.by_ref().take(FIRST_BLOCK).read_to_end(&mut bytes)?;
        if !is_skipped(&bytes) {
            reader.read_to_end(&mut bytes)?;
        }
        Ok((!is_skipped(&bytes)).then_some(bytes))
    }

    /// Prints the matches in `bytes`. For a grammar of text or words, what is not UTF-8 is read as
    /// U+FFFD.
    fn search(&mut self, name: &str, bytes: &[u8]) -> io::Result<()> {
        let recognizer = self.recognizer;
        if self.reads_bytes() {
            let matches = recognizer.find_iter(bytes).map(|found| Ok(found?.range()));
            return self.print(name, bytes, matches);
        }
        let text = String::from_utf8_lossy(bytes);
        if recognizer.input_kind() == InputKind::Text {
            let matches = recognizer.find_iter(&*text).map(|found| Ok(found?.range()));
            return self.print(name, text.as_bytes(), matches);
        }
        let words: Vec<&str> = text.split_whitespace().collect();
        let offset = |index: usize| words[index].as_ptr().addr() - text.as_ptr().addr();
        let in_bytes = |Range { start, end }| offset(start)..offset(end - 1) + words[end - 1].len();
        let matches = recognizer
            .find_iter(&words)
            .map(|found| Ok(in_bytes(found?.range())));
        self.print(name, text.as_bytes(), matches)
    }

    fn print(
        &mut self,
        name: &str,
        bytes: &[u8],
        matches: impl Iterator<Item = Result<Range<usize>, Error>>,
    ) -> io::Result<()> {
        let (mut position, mut counted) = (Position::START, 0);
        for found in matches {
            let range = match found {
                Ok(range) => range,
                Err(error) => {
                    self.complain(format!("{name}: {error}"));
                    break;
                }
            };
            position.advance(&bytes[counted..range.start]);
            counted = range.start;
            self.has_match = true;
            write!(self.out, "{name}:{}:{}:", position.line, position.column)?;
            if self.is_terminal {
                let is_hidden =
                    |character: char| character.is_control() && !"\n\t".contains(character);
                let text = String::from_utf8_lossy(&bytes[range]).replace(is_hidden, "\u{FFFD}");
                self.out.write_all(text.as_bytes())?;
            } else {
                self.out.write_all(&bytes[range])?;
            }
            writeln!(self.out)?;
        }
        self.out.flush()
    }
}
