//! Turns untidy text into the prose that phrases are taken from.

mod addresses;
mod codes;
mod emphasis;
mod hyphens;
mod lines;
mod mail;

/// `text` with a paragraph on each line, and without mail headers, addresses, codes and emphasis marks.
pub fn clean(text: &str) -> String {
    let mut lines = lines::split(text);
    mail::keep_message(&mut lines);
    mail::remove_envelopes(&mut lines);
    let unwrapped = lines::unwrap(text, &lines);
    emphasis::remove(&addresses::remove(&codes::remove_tags(&unwrapped)))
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
