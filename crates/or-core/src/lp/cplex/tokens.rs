//! The words, numbers and signs of an LP file.

use super::{KEYWORDS, Section};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Section(Section),
    /// A name with a colon after it.
    Label,
    Name,
    Number(f64),
    /// 1 or -1.
    Sign(f64),
    Relation(Relation),
    Times,
    /// Part of something that is not linear, with what it is.
    Unsupported(&'static str),
    Stray,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub line: usize,
}

/// The tokens of a file, split a line at a time so that they are never all in memory.
pub(super) fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> {
    let mut lexer = Lexer { section: None, is_in_comment: false, awaits_term: false, namesakes: Vec::new() };
    text.lines().zip(1..).flat_map(move |(line, number)| lexer.line(line, number))
}

struct Lexer {
    section: Option<Section>,
    /// Whether `\*` has opened a comment.
    is_in_comment: bool,
    /// Whether the last token was a sign, after which no section can start.
    awaits_term: bool,
    /// The variables so far that are spelt as a keyword is.
    namesakes: Vec<String>,
}

impl Lexer {
    fn line<'a>(&mut self, line: &'a str, number: usize) -> Vec<Token<'a>> {
        let (mut rest, mut tokens) = (line, Vec::new());
        loop {
            rest = self.after_comments(rest);
            if rest.is_empty() {
                return tokens;
            }
            let is_indented = line.starts_with([' ', '\t']);
            let heading = tokens.is_empty().then(|| self.heading(rest, is_indented)).flatten();
            let (kind, length) = heading.unwrap_or_else(|| token(rest));
            if let Kind::Section(section) = kind {
                self.section = Some(section);
            }
            self.awaits_term = matches!(kind, Kind::Sign(_) | Kind::Times);
            let text = if kind == Kind::Label {
                rest[..length].trim_end_matches(':').trim_end()
            } else {
                &rest[..length]
            };
            if kind == Kind::Name && is_keyword(text) && !self.is_namesake(text) {
                self.namesakes.push(text.to_owned());
            }
            tokens.push(Token { kind, text, line: number });
            rest = &rest[length..];
        }
    }

    fn is_namesake(&self, word: &str) -> bool {
        self.namesakes.iter().any(|name| name == word)
    }

    fn after_comments<'a>(&mut self, mut text: &'a str) -> &'a str {
        loop {
            if self.is_in_comment {
                let Some((_, rest)) = text.split_once("*\\") else { return "" };
                (text, self.is_in_comment) = (rest, false);
            }
            text = text.trim_start();
            match text.strip_prefix("\\*") {
                // Most writers close such a comment on its line. One that only starts so ends with the line.
                Some(rest) if rest.contains("*\\") => (text, self.is_in_comment) = (rest, true),
                _ => return if text.starts_with('\\') { "" } else { text },
            }
        }
    }

    /// The section that a line opens. Variables are called `bin`, `end` or `st` too, so a keyword
    /// counts only where no variable could stand.
    fn heading(&self, text: &str, is_indented: bool) -> Option<(Kind, usize)> {
        let mut keywords =
            KEYWORDS.iter().flat_map(|(words, section)| words.iter().map(move |word| (*word, *section)));
        let (length, section) =
            keywords.find_map(|(word, section)| Some((keyword_length(text, word)?, section)))?;
        let rest = text[length..].split('\\').next().unwrap_or_default().trim();
        let is_heading = match (section, self.section) {
            (Section::Objective(_), current) => current.is_none() && !rest.starts_with(':'),
            (_, None) => false,
            _ if self.awaits_term => false,
            (Section::Constraints, Some(Section::Objective(_))) => {
                text[..length].contains([' ', '.']) || !rest.starts_with(['+', '-', ':']) || !is_indented
            }
            // PuLP lists integer variables with no indent.
            (_, Some(Section::Generals | Section::Binaries))
                if section != Section::End && self.is_namesake(&text[..length]) =>
            {
                false
            }
            // An indented word alone in a list of names is a name, but for the closing one.
            (_, Some(Section::Generals | Section::Binaries)) if is_indented && length <= "semi".len() => {
                rest.is_empty() && section == Section::End
            }
            (Section::Generals | Section::Binaries | Section::Bounds, _) if !rest.is_empty() => {
                length > "semi".len()
                    && !is_indented
                    && rest.starts_with(char::is_alphanumeric)
                    && !rest.eq_ignore_ascii_case("free")
            }
            _ => rest.is_empty(),
        };
        let colon = usize::from(text[length..].starts_with(':'));
        is_heading.then_some((Kind::Section(section), length + colon))
    }
}

fn is_keyword(name: &str) -> bool {
    name.bytes().all(|byte| byte.is_ascii_alphabetic())
        && KEYWORDS.iter().flat_map(|(words, _)| *words).any(|word| word.eq_ignore_ascii_case(name))
}

/// The length of `keyword` at the start of `text`, in any case and with any spaces between its words.
fn keyword_length(text: &str, keyword: &str) -> Option<usize> {
    let mut rest = text;
    for word in keyword.split(' ') {
        let (head, tail) = rest.trim_start().split_at_checked(word.len())?;
        rest = head.eq_ignore_ascii_case(word).then_some(tail)?;
    }
    (rest.is_empty() || rest.starts_with([' ', '\t', '\\', ':'])).then_some(text.len() - rest.len())
}

/// The first token of `text`, which starts with no space, and its length.
fn token(text: &str) -> (Kind, usize) {
    const SIGNS: [(&str, Kind); 16] = [
        ("<->", Kind::Unsupported("indicator constraints")),
        ("->", Kind::Unsupported("indicator constraints")),
        ("<=", Kind::Relation(Relation::AtMost)),
        ("=<", Kind::Relation(Relation::AtMost)),
        (">=", Kind::Relation(Relation::AtLeast)),
        ("=>", Kind::Relation(Relation::AtLeast)),
        ("==", Kind::Relation(Relation::Equal)),
        ("<", Kind::Relation(Relation::AtMost)),
        (">", Kind::Relation(Relation::AtLeast)),
        ("=", Kind::Relation(Relation::Equal)),
        ("+", Kind::Sign(1.0)),
        ("-", Kind::Sign(-1.0)),
        ("*", Kind::Times),
        ("[", Kind::Unsupported("quadratic terms")),
        ("^", Kind::Unsupported("quadratic terms")),
        ("::", Kind::Unsupported("special ordered sets")),
    ];
    if let Some(&(sign, kind)) = SIGNS.iter().find(|(sign, _)| text.starts_with(sign)) {
        return (kind, sign.len());
    }
    let name = name_length(text);
    let after_name = text[name..].trim_start();
    if name > 0 && after_name.starts_with(':') && !after_name.starts_with("::") {
        return (Kind::Label, text.len() - after_name.len() + 1);
    }
    match number_length(text) {
        0 if name == 0 => (Kind::Stray, text.chars().next().map_or(1, char::len_utf8)),
        0 if ["inf", "infinity"].iter().any(|word| text[..name].eq_ignore_ascii_case(word)) => {
            (Kind::Number(f64::INFINITY), name)
        }
        0 => (Kind::Name, name),
        // What is left of 1,5 or 1.2.3 must not pass for a variable.
        length if text[length..].starts_with([',', '.']) => (Kind::Stray, name.max(length)),
        length => (text[..length].parse().map_or(Kind::Stray, Kind::Number), length),
    }
}

/// A name runs to a space or an operator. Within square brackets, as in Gurobi's `x[a,-1]`, it
/// runs on over operators.
fn name_length(text: &str) -> usize {
    let mut depth = 0_usize;
    let is_end = |letter: char| {
        match letter {
            '[' => depth += 1,
            ']' if depth > 0 => depth -= 1,
            _ => {
                return letter.is_whitespace()
                    || letter == '\\'
                    || (depth == 0 && "+-<>=:*^]".contains(letter));
            }
        }
        false
    };
    text.find(is_end).unwrap_or(text.len())
}

/// The length of the number that starts `text`. In `2e` and `3each` the letter starts a name.
fn number_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let digits = |from: usize| bytes.iter().skip(from).take_while(|byte| byte.is_ascii_digit()).count();
    let whole = digits(0);
    let fraction = if bytes.get(whole) == Some(&b'.') { 1 + digits(whole + 1) } else { 0 };
    if whole == 0 && fraction <= 1 {
        return 0;
    }
    let mantissa = whole + fraction;
    let sign = usize::from(matches!(bytes.get(mantissa + 1), Some(b'+' | b'-')));
    match (bytes.get(mantissa), digits(mantissa + 1 + sign)) {
        (Some(b'e' | b'E'), exponent @ 1..) => mantissa + 1 + sign + exponent,
        _ => mantissa,
    }
}
