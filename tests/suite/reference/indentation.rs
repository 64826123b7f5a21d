//! Section 2.1 of Python's reference, a line at a time.

/// The characters of `input` that are tokens, with `N`, `I` and `D` for `NEWLINE`, `INDENT` and
/// `DEDENT`. `None` if the indentation is wrong. `#` starts a comment.
pub fn tokens(input: &str) -> Option<String> {
    let (mut tokens, mut levels, mut brackets) = (String::new(), vec![(0, 0)], 0);
    for line in input.replace("\r\n", "\n").split(['\n', '\r']) {
        let code = line
            .split('#')
            .next()?
            .trim_start_matches([' ', '\t', '\x0C']);
        if code.is_empty() {
            continue;
        }
        if brackets == 0 {
            let white = &line[..line.find(code)?];
            let white = white.rsplit('\x0C').next()?;
            let step = |width: usize, next| {
                if next == '\t' {
                    width / 8 * 8 + 8
                } else {
                    width + 1
                }
            };
            let width = (white.chars().fold(0, step), white.len());
            if width.0 > levels.last()?.0 {
                (width.1 > levels.last()?.1).then_some(())?;
                levels.push(width);
                tokens.push('I');
            }
            while width.0 < levels.last()?.0 {
                levels.pop();
                tokens.push('D');
            }
            (width == *levels.last()?).then_some(())?;
        }
        tokens.extend(code.chars().filter(|next| !next.is_whitespace()));
        brackets = (brackets + code.matches('(').count()).checked_sub(code.matches(')').count())?;
        tokens.extend((brackets == 0).then_some('N'));
    }
    Some(tokens + &"D".repeat(levels.len() - 1))
}
