//! Whether decoded text looks like writing, or like bytes read in the wrong code page.

use encoding_rs::{
    Encoding, ISO_8859_2, ISO_8859_4, ISO_8859_13, WINDOWS_1250, WINDOWS_1252, WINDOWS_1254,
    WINDOWS_1257, WINDOWS_1258,
};

/// Latin code pages, and the letters outside ASCII of each language that is written in them.
static ALPHABETS: [(&[&Encoding], &[&str]); 5] = [
    (
        &[WINDOWS_1252],
        &[
            "àâæçéèêëîïôœùûüÿ", // French
            "äöüßé",            // German
            "áéíñóúüºª",        // Spanish
            "áàâãçéêíóôõúüºª",  // Portuguese
            "àçèéíïòóúü",       // Catalan
            "àèéìíîòóùú",       // Italian
            "áèéêëíïóöúü",      // Dutch
            "æøåéèêóòô",        // Danish, Norwegian
            "åäöéüšž",          // Swedish, Finnish
            "áðéíóúýþæöø",      // Icelandic, Faroese
            "äöõüšž",           // Estonian
        ],
    ),
    (
        &[WINDOWS_1250, ISO_8859_2],
        &[
            "áčďéěíňóřšťúůýž",   // Czech
            "áäčďéíĺľňóôŕšťúýž", // Slovak
            "ąćęłńóśźż",         // Polish
            "áéíóöőúüű",         // Hungarian
            "čćđšž",             // Croatian, Slovene
            "ăâîşţ",             // Romanian
        ],
    ),
    (&[WINDOWS_1254], &["âçğıİîöşûü"]), // Turkish
    (
        &[WINDOWS_1257, ISO_8859_13, ISO_8859_4],
        &[
            "ąčęėįšųūž",   // Lithuanian
            "āčēģīķļņšūž", // Latvian
            "äöõüšž",      // Estonian
        ],
    ),
    (&[WINDOWS_1258], &["àáâăèéêíóôơùúưđ\u{300}\u{301}\u{303}\u{309}\u{323}"]), // Vietnamese
];

/// What may touch a letter without being one.
const PUNCTUATION: &str =
    "\u{a0}\u{ad}‘’‚“”„«»‹›–—―…·•¡¿°®™©€£§№،؛؟־׳״\u{200c}\u{200d}\u{200e}\u{200f}";

pub fn is_latin(encoding: &'static Encoding) -> bool {
    ALPHABETS.iter().any(|(encodings, _)| encodings.contains(&encoding))
}

/// Whether at most one in a hundred characters outside ASCII is out of place.
pub fn is_well_formed(text: &str, encoding: &'static Encoding) -> bool {
    let is_other_script = |c: char| !c.is_ascii() && c.is_alphabetic() && !is_latin(encoding);
    // Mac Cyrillic capitals read as Serbian letters in Windows-1251.
    let is_not_serbian = text.contains(['ы', 'ь', 'й']);
    let mut all = 0;
    let mut odd = 0;
    for (before, c, after) in non_ascii_in_context(text) {
        let is_odd = if encoding.is_single_byte() {
            is_symbol(c) && (before.is_alphabetic() || after.is_alphabetic())
                || before.is_lowercase() && c.is_uppercase()
                || is_not_serbian && "ЂЃЉЊЌЋЏђѓљњќћџ".contains(c)
                || is_other_script(c) && before.is_ascii_alphabetic() && after.is_alphabetic()
        } else {
            is_other_script(c) && before.is_ascii_lowercase() && after.is_ascii_lowercase()
        };
        all += 1;
        odd += usize::from(is_odd || c.is_control() || c == char::REPLACEMENT_CHARACTER);
    }
    odd * 100 <= all
}

fn is_symbol(c: char) -> bool {
    let is_mark = matches!(c, '\u{300}'..='\u{36f}' | '\u{e47}'..='\u{e4e}');
    !c.is_alphabetic() && !is_mark && !PUNCTUATION.contains(c)
}

/// Whether Windows-1252 made nonsense of the bytes, as it does of DOS and Mac code pages.
pub fn is_garbled_western(text: &str) -> bool {
    let is_accented = |c: char| !c.is_ascii() && c.is_alphabetic();
    let mut all = 0;
    let mut odd = 0;
    let mut in_runs = 0;
    for (before, c, after) in non_ascii_in_context(text) {
        all += 1;
        odd += usize::from(
            c.is_control()
                || before.is_lowercase() && c.is_uppercase()
                || before.is_alphabetic() && after.is_alphabetic() && "‚„†‡ˆ‰ƒ".contains(c),
        );
        // Another script turns into whole words of accented letters.
        in_runs += usize::from([before, c, after].into_iter().all(is_accented));
    }
    odd >= 3 && odd * 3 >= all || in_runs >= 20 && in_runs * 3 >= all
}

/// Whether `encoding` gives one language's letters, and every other reading does worse.
pub fn is_best_alphabet(bytes: &[u8], encoding: &'static Encoding) -> bool {
    let own = Reading::decode(bytes, encoding);
    // A tenth is left for foreign names.
    own.misfits * 10 <= own.letters
        && readings(bytes).all(|other| other.text == own.text || other.misfits > own.misfits)
}

/// Whether Windows-1252 gives one language's letters, and `guess` does no better.
pub fn is_western_after_all(bytes: &[u8], guess: &'static Encoding) -> bool {
    let western = Reading::decode(bytes, WINDOWS_1252);
    let guessed = Reading::decode(bytes, guess);
    // Central European code pages have letters in the places of £, « and ».
    let quotes_pair_up = western.text.matches('«').count() == western.text.matches('»').count();
    western.misfits == 0
        && (guessed.misfits > 0 || western.letters < guessed.letters && quotes_pair_up)
}

/// Each character outside ASCII, between its neighbours.
fn non_ascii_in_context(text: &str) -> impl Iterator<Item = (char, char, char)> {
    let before = std::iter::once(' ').chain(text.chars());
    let after = text.chars().skip(1).chain([' ']);
    let all = before.zip(text.chars()).zip(after).map(|((before, c), after)| (before, c, after));
    all.filter(|(_, c, _)| !c.is_ascii())
}

/// A code page in which the bytes spell one language, where Windows-1252 gives a mix of several.
pub fn rival_of_western(bytes: &[u8]) -> Option<&'static Encoding> {
    let western = Reading::decode(bytes, WINDOWS_1252);
    if western.letters < 6 || western.misfits == 0 {
        return None;
    }
    let best = readings(bytes).min_by_key(|reading| reading.misfits)?;
    (best.misfits * 8 < western.misfits && best.text != western.text).then_some(best.encoding)
}

fn readings(bytes: &[u8]) -> impl Iterator<Item = Reading> {
    let encodings = ALPHABETS.iter().flat_map(|(encodings, _)| *encodings);
    encodings.map(|encoding| Reading::decode(bytes, encoding))
}

struct Reading {
    encoding: &'static Encoding,
    text: String,
    /// The characters that are neither ASCII nor punctuation.
    letters: usize,
    /// Those of them that the closest alphabet lacks.
    misfits: usize,
}

impl Reading {
    fn decode(bytes: &[u8], encoding: &'static Encoding) -> Self {
        let text = encoding.decode_without_bom_handling(bytes).0.into_owned();
        let mut letters = Vec::new();
        let mut misplaced = 0;
        for (before, c, after) in non_ascii_in_context(&text) {
            if !PUNCTUATION.contains(c) {
                letters.push(c);
            } else if after.is_alphabetic() && "®©£".contains(c)
                || before.is_alphabetic() && "¿¡".contains(c)
                || before.is_alphabetic() && after.is_alphabetic() && "«»§".contains(c)
            {
                misplaced += 1;
            }
        }
        let misfits = |alphabet: &&str| {
            let fits =
                |c: char| alphabet.contains(c) || c.to_lowercase().all(|c| alphabet.contains(c));
            letters.iter().filter(|&&c| !fits(c)).count()
        };
        let own = ALPHABETS.iter().filter(|(encodings, _)| encodings.contains(&encoding));
        let fewest = own.flat_map(|(_, alphabets)| *alphabets).map(misfits).min();
        let misfits = fewest.unwrap_or(letters.len()) + misplaced;
        Self { encoding, text, letters: letters.len(), misfits }
    }
}
