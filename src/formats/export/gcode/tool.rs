//! The lines that switch the tool on or off. They are written as they are given, but for a job's power.

use std::borrow::Cow;

/// For a job whose lines switch the tool on without one. It is full power on GRBL.
const DEFAULT_POWER: f64 = 1000.0;

pub(super) struct ToolLines {
    /// Without blank lines, and each with its end.
    pub text: String,
    /// Each letter and its number, outside comments.
    words: Vec<(char, f64)>,
}

impl ToolLines {
    pub fn new(given: &str) -> Self {
        let lines = given.lines().map(str::trim).filter(|line| !line.is_empty());
        Self { text: lines.clone().flat_map(|line| [line, "\n"]).collect(), words: lines.flat_map(words).collect() }
    }

    /// The text with `power` as the number of each `S` word. Where there is none, one comes first, as it also does without
    /// a power if the lines start a spindle or a laser.
    pub fn with_power(&self, power: Option<f64>) -> Cow<'_, str> {
        match (power.or(self.has_code('M', &[3.0, 4.0]).then_some(DEFAULT_POWER)), self.has_any("S")) {
            (Some(power), false) => format!("S{power}\n{}", self.text).into(),
            (Some(given), true) if power.is_some() => {
                self.text.lines().map(|line| replace_power(line, given) + "\n").collect()
            }
            _ => self.text.as_str().into(),
        }
    }

    /// Whether it has any of these numbers after `letter`.
    pub fn has_code(&self, letter: char, numbers: &[f64]) -> bool {
        self.words.iter().any(|word| word.0 == letter && numbers.contains(&word.1))
    }

    /// Whether it has any of these letters.
    pub fn has_any(&self, letters: &str) -> bool {
        self.words.iter().any(|word| letters.contains(word.0))
    }

    /// Its lengths and feeds other than zero, whose meaning depends on the program's units.
    pub fn lengths(&self) -> impl Iterator<Item = String> {
        let lengths = self.words.iter().filter(|(letter, number)| "XYZF".contains(*letter) && *number != 0.0);
        lengths.map(|(letter, number)| format!("{letter}{number}"))
    }

    /// Whether it is certain to leave the tool over the same spot: it only lifts, waits, and switches spindle or coolant.
    pub fn stays_in_place(&self) -> bool {
        self.words.iter().all(|&(letter, number)| match letter {
            'G' => [0.0, 1.0, 4.0].contains(&number),
            'M' => [3.0, 4.0, 5.0, 7.0, 8.0, 9.0].contains(&number),
            _ => "ZFSP".contains(letter),
        })
    }
}

/// Comments stay as they are.
fn replace_power(line: &str, power: f64) -> String {
    let (mut replaced, mut rest, mut comment_end) = (String::new(), line, None);
    while let Some(letter) = rest.chars().next() {
        replaced.push(letter);
        rest = &rest[letter.len_utf8()..];
        let after_number = rest.trim_start().trim_start_matches(|next: char| next.is_ascii_digit() || next == '.');
        match (letter, comment_end) {
            ('(', None) => comment_end = Some(')'),
            (';', None) => comment_end = Some('\n'),
            ('S' | 's', None) if after_number.len() < rest.trim_start().len() => {
                (replaced, rest) = (format!("{replaced}{power}"), after_number)
            }
            _ => comment_end = comment_end.filter(|&end| end != letter),
        }
    }
    replaced
}

/// A letter without a number, as in the name of a macro, becomes `?`.
fn words(line: &str) -> Vec<(char, f64)> {
    let before_comment = line.split(';').next().unwrap_or_default();
    let code: String = before_comment.split(['(', ')']).step_by(2).flat_map(str::split_whitespace).collect();
    let word = |(at, letter): (usize, char)| {
        let number = code[at + 1..].split(|next: char| next.is_ascii_alphabetic()).next().unwrap_or_default();
        number.parse().map_or(('?', 0.0), |number| (letter.to_ascii_uppercase(), number))
    };
    code.char_indices().filter(|(_, letter)| letter.is_ascii_alphabetic()).map(word).collect()
}
