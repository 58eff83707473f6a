//! Each language's function words: a published list, and the common ones that it lacks.
//!
//! The lists are NLTK's, which mostly come from Snowball, and otherwise those of Stopwords ISO.

use super::Language;
use crate::analysis::function_words::english_function_words;

const ADDITIONS: &[(&str, &str)] = &[
    (
        "de",
        "ab beim bereits dabei dafür daher darauf davon deren dessen etwa gegenüber immer innerhalb ja jedoch je kein laut mehr neben nie schon seit sowie statt trotz viele vielen wann warum wegen wer werden worden wurde wurden wäre zudem",
    ),
    (
        "el",
        "ένα ένας έναν ενός μία μια μιας της τους τις στις στους έχει έχουν είχε ήταν όπως όταν επίσης μεταξύ οποίο οποία οποίος οποίοι ποιος ποια ποιο πόσο πολύ μας σας μου σου επειδή ενώ",
    ),
    (
        "es",
        "ante así aunque bajo cada cómo cuál cuáles cuándo cuánto cuántos cuyo cuya después dónde entonces luego mientras mismo misma puede pueden quién según ser sido sino solo sólo tan toda todas tras unas varios varias",
    ),
    (
        "fr",
        "afin ainsi alors après assez aucun aucune auquel aussi autre autres avant avoir car ceci cela celle celles celui cependant cet cette ceux chaque chez combien comme comment contre déjà depuis dès donc dont durant elles encore entre être faire fait ici jamais jusqu jusque là laquelle lequel lesquels leurs lors lorsqu lorsque moins ni où parce parmi pendant peu peut peuvent plus plusieurs pourquoi puis quand quel quelle quelles quelques quels quoi sans selon si sous toujours tous tout toute toutes très trop vers ça aujourd hui quelqu presqu puisqu quoiqu",
    ),
    ("hi", "क्या किस किसने किसे कब कहाँ क्यों कितने कितनी कितना कैसे गई गए लिए होगा"),
    (
        "it",
        "allora altro altri ancora dopo dove durante essere fino fra già mentre molto ogni oltre poi presso prima può quando senza sempre solo sopra sotto stato stata tutta tutte verso",
    ),
    (
        "ko",
        "있다 있는 있습니다 없다 한다 하는 했다 합니다 됩니다 된다 되는 이다 입니다 대한 위한 위해 통해 것은 것이 수 및 매우 아주 가장 또한 것을",
    ),
    (
        "nl",
        "alleen binnen echter enkele mijn onze sinds tijdens tussen volgens waar waarin wanneer we welke werden zoals zullen",
    ),
    (
        "pt",
        "ainda antes após assim cada contra desde durante enquanto onde outra outras outro outros pode podem porque sobre sob toda todas todo todos umas uns",
    ),
    (
        "ru",
        "её весь всё вокруг его ещё их каждый какая какие какое когда кроме который которая которое которые которого которой котором которых между наш наша наши около однако очень поэтому против своей своего своих свой свои среди также такие таких является являются это этих",
    ),
    (
        "sr",
        "и у на је се да су са за од по из до о а али или не ни што као који која које био била било бити ће сам си смо он она оно они то тај та овај ова ово код при када како већ још само i u na je se da su sa za od po iz do o a ali ili ne ni što kao koji koja koje bio bila bilo biti će sam si smo on ona ono oni to taj ta ovaj ova ovo kod pri kada kako već još samo",
    ),
    (
        "tr",
        "ancak arasında ayrıca bazen ben bile bir böyle bunu bunun bunlar çok değil göre hangi kadar kendi mi olan olarak olduğu olup onu onun onlar önce sadece sen sonra tarafından üzere var yok üzerine üzerinde",
    ),
    (
        "uk",
        "і й в у на з із зі до від за по про для та а але або що як не ні це цей ця ці той він вона воно вони ми ви я ти його її їх який яка яке які є був була було були також при після під над між через вже дуже тому ще лише тільки бути",
    ),
    (
        "yi",
        "און די דער דאס דעם א אן אין איז פון צו מיט אויף ניט נישט ער זי עס זיי איך דו מיר האט האבן זענען זיינען געווען וואס אז ווי ביי פאר אבער אדער זיך",
    ),
    ("ro", "într dintr printr"),
    ("pl", "został została zostało zostały zostali"),
    ("he", "מאוד"),
    (
        "zh",
        "一个 一种 一些 没有 很 都 更 最 中 上 下 内 不 每 这家 這 這個 這些 個 們 與 為 於 從 對 會 沒有 他們 我們 什麼 因為 並 將 還 該 後 已經 但是 雖然 現在 這樣 那麼 對於 關於",
    ),
];

pub fn listed(language: Language) -> Box<dyn Iterator<Item = &'static str>> {
    if language == Language::ENGLISH {
        return Box::new(english_function_words());
    }
    let published = stop_words::lookup(language.code()).unwrap_or_default();
    let added = ADDITIONS.iter().filter(move |(code, _)| *code == language.code());
    Box::new(
        published
            .iter()
            .map(|word| word.trim())
            .chain(added.flat_map(|(_, words)| words.split(' '))),
    )
}
