//! Light stemming, for languages that Snowball lacks: only the commonest endings of nouns and
//! adjectives are removed.

pub struct Affixes {
    /// Both are lists between spaces.
    prefixes: &'static str,
    suffixes: &'static str,
    /// A stem keeps at least this many characters.
    min_stem: usize,
}

impl Affixes {
    /// `word` without its longest prefix and its longest suffix.
    pub fn strip<'a>(&self, word: &'a str) -> &'a str {
        let shortest = |word: &'a str, stems: &mut dyn Iterator<Item = &'a str>| {
            let stems = stems.filter(|stem| stem.chars().count() >= self.min_stem);
            stems.min_by_key(|stem| stem.len()).unwrap_or(word)
        };
        let word = shortest(
            word,
            &mut self.prefixes.split(' ').filter_map(|prefix| word.strip_prefix(prefix)),
        );
        shortest(word, &mut self.suffixes.split(' ').filter_map(|suffix| word.strip_suffix(suffix)))
    }
}

const fn suffixes(min_stem: usize, suffixes: &'static str) -> Affixes {
    Affixes { prefixes: "", suffixes, min_stem }
}

pub static AZERBAIJANI: Affixes = suffixes(
    3,
    "lar lər ları ləri ların lərin lara lərə larda lərdə lardan lərdən ın in un ün nın nin da də dan dən ya yə",
);
pub static BELARUSIAN: Affixes = suffixes(
    3,
    "а я у ю ы і е о ам ям ах ях аў яў оў амі ямі ай ой ом ая ае ыя ія ага ому аму ых іх ым ім ымі імі ую",
);
pub static BENGALI: Affixes =
    suffixes(2, "ের র কে তে ে রা েরা দের টি টা টির টার গুলো গুলি গুলোর গুলির গুলোতে");
pub static BULGARIAN: Affixes = suffixes(
    3,
    "а я е и о ът ят от та то те ата ята ото ето ите ия ият иот ове овете ови овите еве евете",
);
pub static GUJARATI: Affixes =
    suffixes(2, "ો ી ા ું ઓ નો ની નું ના ને માં થી ોનો ોની ોનું ોના ોને ોમાં ોથી ઓનો ઓની ઓના ઓને ઓમાં");
/// The prefixes are the article and the prepositions and conjunctions that are joined to it.
pub static HEBREW: Affixes = Affixes {
    prefixes: "ה ו ב ל וה וב ול שה שב של מה כש",
    suffixes: "ים ות יות ית ה",
    min_stem: 3,
};
pub static KANNADA: Affixes =
    suffixes(2, "ಗಳು ಗಳ ಗಳನ್ನು ಗಳಿಗೆ ಗಳಲ್ಲಿ ಗಳಿಂದ ವನ್ನು ಯನ್ನು ದಲ್ಲಿ ಯಲ್ಲಿ ದಿಂದ ಯಿಂದ ಕ್ಕೆ ಗೆ ವು ಯು ದ ಯ");
pub static LATVIAN: Affixes = suffixes(
    3,
    "s š is us as es a ā e ē i ī u ū am ai ei im um iem ām ēm īm os ās ēs īs ais ajā ajiem",
);
pub static MALAYALAM: Affixes =
    suffixes(2, "ം ത്തിൽ ത്തിന്റെ ത്തിന് ത്തെ ങ്ങൾ ങ്ങളുടെ ങ്ങളിൽ ങ്ങളെ കൾ കളുടെ കളിൽ കളെ യുടെ യിൽ യെ ിന്റെ ിൽ");
pub static MARATHI: Affixes = suffixes(
    2,
    "ा े ी ात ाला ाचा ाची ाचे ाच्या ाने ांना ांचा ांची ांचे ांच्या ांनी ांमध्ये ामध्ये ला चा ची चे च्या ने मध्ये",
);
pub static PUNJABI: Affixes = suffixes(2, "ਾ ੇ ੀ ਾਂ ਿਆਂ ੀਆਂ ਆਂ ੋਂ ਵਾਂ");
pub static SLOVAK: Affixes = suffixes(
    3,
    "a á e é i í o u ú y ý ia ie iu om ou ov ovi ami ach ách ám iam iach och ého ému ej ých ým ými mi",
);
pub static SLOVENE: Affixes =
    suffixes(3, "a e i o u om em ov ev ih im ah am ami ama oma imi ega emu");
pub static TELUGU: Affixes = suffixes(2, "ం లు ల లో లలో ను లను కు కి లకు తో లతో ాలు ాల ాన్ని ానికి ంలో ాలలో ాలను");
pub static URDU: Affixes = suffixes(2, "وں یں یاں یوں ات ے ی ا ہ");
pub static UZBEK: Affixes =
    suffixes(3, "lar lari larni larning larga larda lardan ni ning ga da dan");
