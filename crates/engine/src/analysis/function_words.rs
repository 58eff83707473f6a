//! English words that carry grammar and no subject.
//!
//! Unlike scikit-learn's stop list, these leave `fire`, `system` and `interest` alone.

use std::sync::LazyLock;

use super::table::TermTable;

/// A noun phrase may follow.
const DETERMINERS: &str =
    "a an the this these those its their our his her my your each any some no such every";
/// A verb may follow.
const BEFORE_VERBS: &str = "to can cannot may will shall should must could would might we they it which that \
    who also not he she i you do does did";
/// A participle may follow.
const AUXILIARIES: &str = "am is are was were be been being has have had having";
const OTHERS: &str = "about above across after afterwards again against all almost along already although always \
    among amongst and another anybody anyone anything anywhere around as at because before behind below beside \
    besides between beyond both but by despite doing done down during either else elsewhere enough etc even ever \
    everybody everyone everything everywhere except few for from further hence here hers herself him himself how \
    however if in indeed inside instead into itself just least less many me more moreover most much myself neither \
    never nevertheless nobody none nor nothing now of off often on once only onto or other others otherwise ours \
    ourselves out outside over own per perhaps quite rather same several since so somebody someone something \
    sometimes somewhere still than them themselves then there thereby therefore though through throughout thus \
    together too toward towards under unless until up upon us very via what whatever when whenever where whereas \
    wherever whether while whoever whom whose why with within without yet yours yourself";

pub fn english_function_words() -> impl Iterator<Item = &'static str> {
    [DETERMINERS, BEFORE_VERBS, AUXILIARIES, OTHERS].into_iter().flat_map(|words| words.split(' '))
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FunctionWord {
    Determiner,
    BeforeVerb,
    Auxiliary,
    Other,
}

impl FunctionWord {
    /// `word` must be in lower case.
    pub fn parse(word: &str) -> Option<Self> {
        use FunctionWord::*;
        static WORDS: LazyLock<(TermTable, Vec<FunctionWord>)> = LazyLock::new(|| {
            let mut table = TermTable::default();
            let mut kinds = Vec::new();
            let lists = [
                (Determiner, DETERMINERS),
                (BeforeVerb, BEFORE_VERBS),
                (Auxiliary, AUXILIARIES),
                (Other, OTHERS),
            ];
            for (kind, words) in lists {
                for word in words.split(' ') {
                    table.insert(word);
                }
                kinds.resize(table.terms().len(), kind);
            }
            (table, kinds)
        });
        WORDS.0.get(word).map(|id| WORDS.1[id as usize])
    }
}
