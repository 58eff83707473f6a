//! The words of all branches for an article's fields and classes. English has looser rules of its own.

use std::sync::LazyLock;

use super::Branch;

/// A field's name ends within this many bytes of the start of its line.
const MAX_NAME_BYTES: usize = 120;
/// The longest word, as in "revised", that may stand before a heading in a script without spaces.
const MAX_QUALIFIER_CHARS: usize = 6;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Term {
    Item,
    Class,
    SecondaryClass,
    OtherClass,
    Procedures,
    Description,
    /// Heads the description only if nothing else does.
    Summary,
}

/// A field's name at the start of a line.
#[derive(Debug, Clone, Copy)]
pub struct Name {
    pub term: Term,
    /// Where the value starts.
    pub end: usize,
    pub has_colon: bool,
}

static TERMS: LazyLock<Vec<(String, Term)>> = LazyLock::new(|| {
    let terms = |branch: &'static Branch| {
        [
            (&branch.item, Term::Item),
            (&branch.class, Term::Class),
            (&branch.secondary_class, Term::SecondaryClass),
            (&branch.other_classes, Term::OtherClass),
            (&branch.procedures, Term::Procedures),
            (&branch.description, Term::Description),
            (&branch.summary, Term::Summary),
        ]
        .into_iter()
        .flat_map(|(names, term)| names.iter().map(move |name| (folded(name), term)))
    };
    let english: Vec<(String, Term)> =
        Branch::with_code("en").into_iter().flat_map(terms).collect();
    let all = Branch::all().iter().flat_map(terms);
    all.filter(|term| !term.0.is_empty() && !english.contains(term)).collect()
});

/// The words in lower case, without punctuation. Latin ones stay apart: `Class-E` is not `Classe`.
fn folded(text: &str) -> String {
    let mut folded = String::with_capacity(text.len());
    for word in text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()) {
        if folded.ends_with(|c: char| c.is_ascii()) {
            folded.push(' ');
        }
        if word.is_ascii() {
            folded.extend(word.bytes().map(|byte| char::from(byte.to_ascii_lowercase())));
        } else {
            folded.extend(word.to_lowercase().chars().map(simplified));
        }
    }
    folded
}

/// Chinese authors mix the traditional and simplified forms of the characters in a field's name.
fn simplified(character: char) -> char {
    match character {
        '項' => '项',
        '編' => '编',
        '號' => '号',
        '級' => '级',
        '類' => '类',
        '別' => '别',
        '擾' => '扰',
        '動' => '动',
        '風' => '风',
        '險' => '险',
        other => other,
    }
}

/// The name that `line` starts with, before a colon or alone.
pub fn leading_name(line: &str) -> Option<Name> {
    let start = &line[..line.floor_char_boundary(MAX_NAME_BYTES)];
    // 0xEF starts the full-width colon.
    let colon = memchr::memchr2_iter(b':', 0xEF, start.as_bytes())
        .find(|&at| start[at..].starts_with([':', '：']));
    let (name, end) = match colon {
        Some(at) => (&line[..at], line.ceil_char_boundary(at + 1)),
        None if start.len() == line.len() && !line.ends_with(['.', '。']) => (line, line.len()),
        None => return None,
    };
    let has_colon = colon.is_some();
    // A remark in brackets may follow the name.
    let name = name.trim_start_matches(|c: char| !c.is_alphabetic());
    let name = folded(name.split(['(', '[', '（', '［']).next()?);
    let is_qualified = |(known, term): &&(String, Term)| {
        *term == Term::Procedures
            && name
                .strip_suffix(known.as_str())
                .is_some_and(|before| before.chars().count() <= MAX_QUALIFIER_CHARS)
    };
    let exact = TERMS.iter().find(|(known, _)| *known == name);
    let (_, term) =
        if has_colon { exact.or_else(|| TERMS.iter().find(is_qualified))? } else { exact? };
    Some(Name { term: *term, end, has_colon })
}

/// The English name of the class that `value`, in lower case, starts with, and the rest of `value`.
pub fn english_class(value: &str) -> Option<(&'static str, &str)> {
    static CLASSES: LazyLock<Vec<(String, &str)>> = LazyLock::new(|| {
        let rows = Branch::all().iter();
        rows.flat_map(|row| [(&row.safe, "safe"), (&row.euclid, "euclid"), (&row.keter, "keter")])
            .flat_map(|(names, class)| names.iter().map(move |name| (name.to_lowercase(), class)))
            .filter(|(name, _)| !name.is_empty())
            .collect()
    });
    CLASSES.iter().find_map(|(name, class)| {
        let rest = value.strip_prefix(name.as_str())?;
        (!rest.starts_with(char::is_alphabetic)).then_some((*class, rest))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn english_is_not_taken_for_the_words_of_a_branch() {
        assert_eq!(leading_name("CLASSE : Sûr").unwrap().term, Term::Class);
        for line in ["Class-E (old)", "Class E: Staff.", "Description 2: A cup."] {
            assert!(leading_name(line).is_none(), "{line}");
        }
    }
}
