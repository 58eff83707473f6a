//! The people in one line of text, where a comma may part two of them or turn one name around.

const SUFFIXES: [&str; 8] = ["jr", "sr", "ii", "iii", "iv", "phd", "inc", "ltd"];
/// What a family name may start with, as in `van Gogh, Vincent Willem`.
const PARTICLES: [&str; 11] =
    ["van", "von", "de", "del", "der", "da", "di", "du", "la", "le", "dos"];

/// `Smith, John` is one author, and `Ann Lee, Bob Ray` are two.
pub fn split_authors(line: &str) -> Vec<String> {
    if line.contains([';', '|']) {
        return trimmed(line.split([';', '|'])).map(String::from).collect();
    }
    // Without a comma, "and" may be part of a name, as in "Food and Drug Administration".
    if !line.contains(',') {
        return trimmed([line].into_iter()).map(String::from).collect();
    }
    line.split(" and ").flat_map(|part| part.split(" & ")).flat_map(split_at_commas).collect()
}

fn split_at_commas(text: &str) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for part in trimmed(text.split(',')) {
        match names.last_mut() {
            Some(name) if is_suffix(part) || is_initials(part) && !name.contains(',') => {
                *name = format!("{name}, {part}");
            }
            _ => names.push(part.to_owned()),
        }
    }
    match &names[..] {
        [family, given] if is_turned_around(family, given) => vec![format!("{family}, {given}")],
        _ => names,
    }
}

fn trimmed<'a>(parts: impl Iterator<Item = &'a str>) -> impl Iterator<Item = &'a str> {
    parts.map(str::trim).filter(|part| !part.is_empty())
}

fn is_suffix(part: &str) -> bool {
    SUFFIXES.contains(&&*part.replace('.', "").to_lowercase())
}

/// Such as `J.`, `J.-P.` or `JR`.
fn is_initials(part: &str) -> bool {
    let mut letters = part.split(['.', ' ', '-']);
    part.starts_with(char::is_uppercase)
        && letters.all(|run| run.chars().count() <= 2 && run.chars().all(char::is_uppercase))
}

/// Two whole names have two words each, and user names are in lower case or have digits.
fn is_turned_around(family: &str, given: &str) -> bool {
    let given = given.split(',').next().unwrap_or(given);
    let has_particle = family
        .split_once(' ')
        .is_some_and(|(first, _)| PARTICLES.contains(&&*first.to_lowercase()));
    let is_name = |part: &str| {
        part.contains(char::is_uppercase)
            && part.chars().all(|sign| !sign.is_numeric() && !"_@".contains(sign))
    };
    let ends_in_initial = given.rsplit(' ').next().is_some_and(is_initials);
    is_name(family)
        && is_name(given)
        && !is_initials(family.rsplit([' ', ',']).next().unwrap_or_default())
        && (!family.contains(' ') || !given.contains(' ') || has_particle || ends_in_initial)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_that_is_turned_around_is_one_author() {
        for name in [
            "Smith, John",
            "Smith, John Paul",
            "Smith, J. R.",
            "García Márquez, Gabriel",
            "van Gogh, Vincent Willem",
            "Lloyd Webber, Julian A.",
            "King, Martin Luther, Jr.",
            "Sam Davis, Jr.",
            "Толстой, Лев",
            "Food and Drug Administration",
        ] {
            assert_eq!(split_authors(name), [name]);
        }
    }

    #[test]
    fn a_list_is_split_between_its_people() {
        for (line, names) in [
            ("Ann Lee, Bob Ray", &["Ann Lee", "Bob Ray"][..]),
            ("Ann Lee, Bob Ray, and Cy Fox", &["Ann Lee", "Bob Ray", "Cy Fox"]),
            ("Smith, John; Doe, Jane", &["Smith, John", "Doe, Jane"]),
            ("Smith, John and Doe, Jane", &["Smith, John", "Doe, Jane"]),
            ("Smith, J., Doe, A. B., & Roe, C.", &["Smith, J.", "Doe, A. B.", "Roe, C."]),
            ("Smith J, Doe AB", &["Smith J", "Doe AB"]),
            ("alice, bob", &["alice", "bob"]),
            ("Ann, Bob, Cy", &["Ann", "Bob", "Cy"]),
        ] {
            assert_eq!(split_authors(line), names);
        }
    }
}
