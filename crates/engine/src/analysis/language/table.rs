//! What each language gets. To add one, add a row here and one in docs/languages.md.
//!
//! Saved models depend on these rules, so a row that has been released does not change.

use Stemmer::{English, Light, Snowball};
use frostem::Algorithm;
use unicode_script::Script::{self, *};
use whatlang::Lang;

use super::fold::Letters::{self, All, Only};
use super::light_stemmers::{self as light, Affixes};

pub struct Row {
    pub code: &'static str,
    pub name: &'static str,
    pub scripts: &'static [Script],
    /// The detector's name for it. Without one, only its function words can show it.
    pub detected_as: Option<Lang>,
    pub stemmer: Stemmer,
    pub letters: Letters,
}

#[derive(Clone, Copy)]
pub enum Stemmer {
    None,
    /// Snowball's, in the version that is used without a language too.
    English,
    Snowball(Algorithm),
    Light(&'static Affixes),
}

const fn row(
    code: &'static str,
    name: &'static str,
    scripts: &'static [Script],
    detected_as: Option<Lang>,
    stemmer: Stemmer,
    letters: Letters,
) -> Row {
    Row { code, name, scripts, detected_as, stemmer, letters }
}

/// English is first, and within a script the commoner languages come before the others.
#[rustfmt::skip]
pub static LANGUAGES: [Row; 70] = [
    row("en", "English", &[Latin], Some(Lang::Eng), English, Only("")),
    row("es", "Spanish", &[Latin], Some(Lang::Spa), Snowball(Algorithm::Spanish), Only("ñ")),
    row("fr", "French", &[Latin], Some(Lang::Fra), Snowball(Algorithm::French), Only("")),
    row("de", "German", &[Latin], Some(Lang::Deu), Snowball(Algorithm::German), Only("äöü")),
    row("pt", "Portuguese", &[Latin], Some(Lang::Por), Snowball(Algorithm::Portuguese), Only("")),
    row("it", "Italian", &[Latin], Some(Lang::Ita), Snowball(Algorithm::Italian), Only("")),
    row("nl", "Dutch", &[Latin], Some(Lang::Nld), Snowball(Algorithm::Dutch), Only("")),
    row("pl", "Polish", &[Latin], Some(Lang::Pol), Snowball(Algorithm::Polish), All),
    row("tr", "Turkish", &[Latin], Some(Lang::Tur), Snowball(Algorithm::Turkish), Only("çğöşü")),
    row("id", "Indonesian", &[Latin], Some(Lang::Ind), Snowball(Algorithm::Indonesian), Only("")),
    row("vi", "Vietnamese", &[Latin], Some(Lang::Vie), Stemmer::None, All),
    row("sv", "Swedish", &[Latin], Some(Lang::Swe), Snowball(Algorithm::Swedish), Only("åäö")),
    row("da", "Danish", &[Latin], Some(Lang::Dan), Snowball(Algorithm::Danish), Only("å")),
    row("no", "Norwegian", &[Latin], Some(Lang::Nob), Snowball(Algorithm::Norwegian), Only("å")),
    row("fi", "Finnish", &[Latin], Some(Lang::Fin), Snowball(Algorithm::Finnish), Only("åäö")),
    row("cs", "Czech", &[Latin], Some(Lang::Ces), Snowball(Algorithm::Czech), All),
    row("ro", "Romanian", &[Latin], Some(Lang::Ron), Snowball(Algorithm::Romanian), Only("ăâîșț")),
    row("hu", "Hungarian", &[Latin], Some(Lang::Hun), Snowball(Algorithm::Hungarian), All),
    row("ca", "Catalan", &[Latin], Some(Lang::Cat), Snowball(Algorithm::Catalan), Only("")),
    row("hr", "Croatian", &[Latin], Some(Lang::Hrv), Snowball(Algorithm::Serbian), Only("čćšž")),
    row("sk", "Slovak", &[Latin], Some(Lang::Slk), Light(&light::SLOVAK), All),
    row("sl", "Slovene", &[Latin], Some(Lang::Slv), Light(&light::SLOVENE), Only("čšž")),
    row("lt", "Lithuanian", &[Latin], Some(Lang::Lit), Snowball(Algorithm::Lithuanian), All),
    row("lv", "Latvian", &[Latin], Some(Lang::Lav), Light(&light::LATVIAN), All),
    row("et", "Estonian", &[Latin], Some(Lang::Est), Snowball(Algorithm::Estonian), All),
    row("az", "Azerbaijani", &[Latin], Some(Lang::Aze), Light(&light::AZERBAIJANI), Only("çğöşü")),
    row("uz", "Uzbek", &[Latin], Some(Lang::Uzb), Light(&light::UZBEK), Only("")),
    row("tl", "Tagalog", &[Latin], Some(Lang::Tgl), Stemmer::None, Only("ñ")),
    row("af", "Afrikaans", &[Latin], Some(Lang::Afr), Stemmer::None, Only("")),
    row("eo", "Esperanto", &[Latin], Some(Lang::Epo), Snowball(Algorithm::Esperanto), All),
    row("ms", "Malay", &[Latin], None, Snowball(Algorithm::Indonesian), Only("")),
    row("sw", "Swahili", &[Latin], None, Stemmer::None, Only("")),
    row("eu", "Basque", &[Latin], None, Snowball(Algorithm::Basque), Only("ñ")),
    row("ga", "Irish", &[Latin], None, Snowball(Algorithm::Irish), All),
    row("st", "Sesotho", &[Latin], None, Snowball(Algorithm::Sesotho), Only("")),
    row("ru", "Russian", &[Cyrillic], Some(Lang::Rus), Snowball(Algorithm::Russian), Only("й")),
    row("uk", "Ukrainian", &[Cyrillic], Some(Lang::Ukr), Snowball(Algorithm::Ukrainian), Only("їй")),
    row("bg", "Bulgarian", &[Cyrillic], Some(Lang::Bul), Light(&light::BULGARIAN), Only("й")),
    row("sr", "Serbian", &[Cyrillic, Latin], Some(Lang::Srp), Snowball(Algorithm::Serbian), Only("čćšž")),
    row("be", "Belarusian", &[Cyrillic], Some(Lang::Bel), Light(&light::BELARUSIAN), Only("йўё")),
    row("mk", "Macedonian", &[Cyrillic], Some(Lang::Mkd), Light(&light::BULGARIAN), Only("ѓќ")),
    row("kk", "Kazakh", &[Cyrillic], None, Stemmer::None, All),
    row("el", "Greek", &[Greek], Some(Lang::Ell), Snowball(Algorithm::Greek), Only("")),
    row("hy", "Armenian", &[Armenian], Some(Lang::Hye), Snowball(Algorithm::Armenian), All),
    row("ka", "Georgian", &[Georgian], Some(Lang::Kat), Stemmer::None, All),
    row("ar", "Arabic", &[Arabic], Some(Lang::Ara), Snowball(Algorithm::Arabic), Only("")),
    row("fa", "Persian", &[Arabic], Some(Lang::Pes), Snowball(Algorithm::Persian), Only("")),
    row("ur", "Urdu", &[Arabic], Some(Lang::Urd), Light(&light::URDU), Only("")),
    row("he", "Hebrew", &[Hebrew], Some(Lang::Heb), Light(&light::HEBREW), Only("")),
    row("yi", "Yiddish", &[Hebrew], Some(Lang::Yid), Snowball(Algorithm::Yiddish), Only("")),
    row("am", "Amharic", &[Ethiopic], Some(Lang::Amh), Stemmer::None, All),
    row("hi", "Hindi", &[Devanagari], Some(Lang::Hin), Snowball(Algorithm::Hindi), Only("")),
    row("mr", "Marathi", &[Devanagari], Some(Lang::Mar), Light(&light::MARATHI), Only("")),
    row("ne", "Nepali", &[Devanagari], Some(Lang::Nep), Snowball(Algorithm::Nepali), Only("")),
    row("bn", "Bengali", &[Bengali], Some(Lang::Ben), Light(&light::BENGALI), All),
    row("pa", "Punjabi", &[Gurmukhi], Some(Lang::Pan), Light(&light::PUNJABI), All),
    row("gu", "Gujarati", &[Gujarati], Some(Lang::Guj), Light(&light::GUJARATI), All),
    row("or", "Odia", &[Oriya], Some(Lang::Ori), Stemmer::None, All),
    row("ta", "Tamil", &[Tamil], Some(Lang::Tam), Snowball(Algorithm::Tamil), All),
    row("te", "Telugu", &[Telugu], Some(Lang::Tel), Light(&light::TELUGU), All),
    row("kn", "Kannada", &[Kannada], Some(Lang::Kan), Light(&light::KANNADA), All),
    row("ml", "Malayalam", &[Malayalam], Some(Lang::Mal), Light(&light::MALAYALAM), All),
    row("si", "Sinhala", &[Sinhala], Some(Lang::Sin), Stemmer::None, All),
    row("zh", "Chinese", &[Han], Some(Lang::Cmn), Stemmer::None, All),
    row("ja", "Japanese", &[Hiragana, Katakana, Han], Some(Lang::Jpn), Stemmer::None, All),
    row("ko", "Korean", &[Hangul], Some(Lang::Kor), Stemmer::None, All),
    row("th", "Thai", &[Thai], Some(Lang::Tha), Stemmer::None, All),
    row("lo", "Lao", &[Lao], None, Stemmer::None, All),
    row("km", "Khmer", &[Khmer], Some(Lang::Khm), Stemmer::None, All),
    row("my", "Burmese", &[Myanmar], Some(Lang::Mya), Stemmer::None, All),
];
