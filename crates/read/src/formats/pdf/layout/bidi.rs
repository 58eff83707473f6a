//! Arabic and Hebrew are drawn from left to right like all else, and must be turned round.

fn is_right_to_left(letter: char) -> bool {
    matches!(letter, '\u{590}'..='\u{8ff}') && !letter.is_numeric()
}

fn is_left_to_right(letter: char) -> bool {
    letter.is_alphanumeric() && !is_right_to_left(letter)
}

pub fn is_mostly_right_to_left(text: &str) -> bool {
    let count = |test: fn(char) -> bool| text.chars().filter(|&letter| test(letter)).count();
    !text.is_ascii() && count(is_right_to_left) * 2 > count(char::is_alphabetic)
}

/// Puts the letters of one glyph, such as lam-alef, in the order in which they are seen.
pub fn reverse_cluster(text: &mut String) {
    if text.contains(is_right_to_left) {
        *text = text.chars().rev().collect();
    }
}

/// From the order in which a line is seen to that in which it is read.
pub fn to_logical(visual: &str, in_right_to_left_block: bool) -> String {
    if !visual.contains(is_right_to_left) {
        return visual.to_owned();
    }
    let mut letters: Vec<char> = visual.chars().collect();
    if in_right_to_left_block || is_mostly_right_to_left(visual) {
        letters.reverse();
        restore_left_to_right(&mut letters);
    } else {
        reverse_runs(&mut letters, is_right_to_left, is_left_to_right);
    }
    letters.into_iter().collect()
}

/// Turns Latin phrases and numbers back. Numbers with only a space between them keep their order.
fn restore_left_to_right(letters: &mut [char]) {
    for part in letters.split_mut(|&letter| is_right_to_left(letter)) {
        if part.iter().any(|letter| letter.is_alphabetic()) {
            reverse_runs(part, is_left_to_right, is_right_to_left);
        } else {
            reverse_runs(part, is_left_to_right, char::is_whitespace);
        }
    }
}

/// Reverses each stretch from a member to a member that has no border in it.
fn reverse_runs(letters: &mut [char], is_member: fn(char) -> bool, is_border: fn(char) -> bool) {
    for part in letters.split_mut(|&letter| is_border(letter)) {
        if let Some(first) = part.iter().position(|&letter| is_member(letter))
            && let Some(last) = part.iter().rposition(|&letter| is_member(letter))
        {
            part[first..=last].reverse();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_and_latin_words_keep_their_order() {
        let seen = "\u{5d1}\u{5d0}";
        let read = "\u{5d0}\u{5d1}";
        let line = format!(".{seen} New York {seen} 12.5 {seen}");
        assert_eq!(to_logical(&line, true), format!("{read} 12.5 {read} New York {read}."));
        assert_eq!(to_logical(&format!("we say {seen}."), false), format!("we say {read}."));
    }
}
