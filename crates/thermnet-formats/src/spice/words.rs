//! The pieces of one SPICE statement.

/// Splits off the first word. Commas and round brackets count as spaces; a formula in braces or
/// quotes is one word.
pub(super) fn first_word(text: &str) -> Option<(&str, &str)> {
    let is_gap = |c: char| c.is_whitespace() || matches!(c, ',' | '(' | ')');
    let text = text.trim_start_matches(is_gap);
    let mut nesting = Nesting::default();
    let ends = |&(_, character): &(usize, char)| {
        let is_end = is_gap(character) && nesting.is_outside();
        nesting.pass(character);
        is_end
    };
    let end = text
        .char_indices()
        .find(ends)
        .map_or(text.len(), |(at, _)| at);
    (end > 0).then(|| text.split_at(end))
}

pub(super) fn words(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let (word, rest) = first_word(text)?;
        text = rest;
        Some(word)
    })
}

#[derive(Default)]
struct Nesting {
    depth: usize,
    quote: Option<char>,
}

impl Nesting {
    fn is_outside(&self) -> bool {
        self.depth == 0 && self.quote.is_none()
    }

    fn pass(&mut self, character: char) {
        match character {
            _ if self.quote == Some(character) => self.quote = None,
            _ if self.quote.is_some() => {}
            '\'' | '"' => self.quote = Some(character),
            '{' | '(' => self.depth += 1,
            '}' | ')' => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
    }
}

pub(super) fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$')
}

/// Splits `lead a=1 b = 2 + 3` into its lead, less any `PARAMS:`, and its names and values. A name
/// may have brackets after it, as in `f(x)=` and `V(node)=`.
pub(super) fn assignments(text: &str) -> (&str, Vec<(&str, &str)>) {
    let mut nesting = Nesting::default();
    let mut names = Vec::new();
    let mut value_start = 0;
    for (at, character) in text.char_indices() {
        nesting.pass(character);
        let is_comparison =
            || text[..at].ends_with(['=', '<', '>', '!']) || text[at + 1..].starts_with('=');
        if character == '=' && nesting.is_outside() && !is_comparison() {
            let before = text[value_start..at].trim_end();
            let stem = before
                .rfind('(')
                .filter(|_| before.ends_with(')'))
                .map_or(before, |open| &before[..open]);
            names.push(value_start + stem.trim_end_matches(is_name_character).len()..at);
            value_start = at + 1;
        }
    }
    let start_of = |index: usize| names.get(index).map_or(text.len(), |name| name.start);
    let pairs = names.iter().enumerate().map(|(index, name)| {
        let value = text[name.end + 1..start_of(index + 1)]
            .trim()
            .trim_end_matches(',');
        (text[name.clone()].trim(), value)
    });
    let lead = text[..start_of(0)].trim();
    let keyword = lead
        .to_ascii_lowercase()
        .find("params:")
        .unwrap_or(lead.len());
    (&lead[..keyword], pairs.collect())
}

/// Reads the number at the start of `text` with its scale (`M` is milli) and any unit after that.
pub(super) fn number(text: &str) -> Option<(f64, &str)> {
    const SCALES: [(&str, i32); 12] = [
        ("meg", 6),
        ("mil", -6),
        ("t", 12),
        ("g", 9),
        ("k", 3),
        ("m", -3),
        ("u", -6),
        ("µ", -6),
        ("μ", -6),
        ("n", -9),
        ("p", -12),
        ("f", -15),
    ];
    let (mantissa, mut rest) = split_while(text, |c| c.is_ascii_digit() || c == '.');
    let mut exponent = 0_i32;
    if let Some(signed) = rest.strip_prefix(['e', 'E']) {
        let (digits, after) = split_while(signed.strip_prefix(['+', '-']).unwrap_or(signed), |c| {
            c.is_ascii_digit()
        });
        if !digits.is_empty() {
            (exponent, rest) = (signed[..signed.len() - after.len()].parse().ok()?, after);
        }
    }
    let (letters, rest) = split_while(rest, char::is_alphabetic);
    let letters = letters.to_lowercase();
    let (scale, power) = SCALES
        .into_iter()
        .find(|(name, _)| letters.starts_with(name))
        .unwrap_or(("r", 0));
    // `4k7` is 4700.
    let has_decimals =
        letters == scale && exponent == 0 && !mantissa.contains('.') && !mantissa.is_empty();
    let (decimals, rest) = split_while(rest, |c| has_decimals && c.is_ascii_digit());
    let point = if decimals.is_empty() { "" } else { "." };
    let value: f64 = format!(
        "{mantissa}{point}{decimals}e{}",
        exponent.saturating_add(power)
    )
    .parse()
    .ok()?;
    Some((if scale == "mil" { value * 25.4 } else { value }, rest))
}

pub(super) fn split_while(text: &str, is_kept: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|c| !is_kept(c)).unwrap_or(text.len()))
}
