//! Turns untidy text into the prose that phrases are taken from.

mod addresses;
mod codes;
mod emphasis;
mod hyphens;
mod lines;
mod mail;

/// `text` with a paragraph on each line, and without mail headers, addresses, codes and emphasis marks.
pub fn clean(text: &str) -> String {
    without_codes(&lines::unwrap(text, &message_lines(text)))
}

/// The same with its lines as they are, which is much quicker, for where only its words count.
pub fn clean_words(text: &str) -> String {
    let lines: Vec<_> = message_lines(text).iter().map(|line| line.text).collect();
    without_codes(lines.join("\n").trim_start())
}

fn message_lines(text: &str) -> Vec<lines::Line<'_>> {
    let mut lines = lines::split(text);
    mail::keep_message(&mut lines);
    mail::remove_envelopes(&mut lines);
    lines
}

fn without_codes(text: &str) -> String {
    emphasis::remove(&addresses::remove(&codes::remove_tags(text)))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded(512))]

        #[test]
        fn it_never_adds_letters(text in "([a-cA-C1é語 \n\r*_`~./@:>(\\\\\u{ad}\u{a0}-]|www\\.|://|-\n){0,60}") {
            let letters = |text: &str| text.chars().filter(|c| c.is_alphanumeric()).count();
            prop_assert!(letters(&clean(&text)) <= letters(&text));
        }
    }
}
