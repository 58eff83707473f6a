"""Times tantivy: tantivy_search.py CORPUS QUERIES

Prints the seconds to index with positions and stored texts, the seconds to answer without
snippets and with them, and how many queries had a hit.
"""

import json
import re
import sys
import tempfile
import time

import tantivy
from bm25s.stopwords import STOPWORDS_EN
from bm25s_search import texts


def answer(index: tantivy.Index, queries: list[str], with_snippets: bool) -> tuple[float, int]:
    start, answered = time.perf_counter(), 0
    searcher = index.searcher()
    for words in filter(None, queries):
        query = index.parse_query(words, ["text"])
        hits = searcher.search(query, 10, count=False).hits
        answered += bool(hits)
        if with_snippets:
            snippets = tantivy.SnippetGenerator.create(searcher, query, index.schema, "text")
            for _, address in hits:
                snippets.snippet_from_doc(searcher.doc(address))
    return time.perf_counter() - start, answered


def main() -> None:
    documents, typed = map(texts, sys.argv[1:])
    # Stop words would only slow it down, and the other two sides drop them.
    split = (re.findall(r"[^\W_]+", text.lower()) for text in typed)
    queries = [" ".join(word for word in words if word not in STOPWORDS_EN) for words in split]
    schema = tantivy.SchemaBuilder().add_text_field("text", stored=True, tokenizer_name="en_stem")
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        index = tantivy.Index(schema.build(), path=folder)
        writer = index.writer(heap_size=400_000_000, num_threads=2)
        for text in documents:
            writer.add_document(tantivy.Document(text=text))
        writer.commit()
        indexing = time.perf_counter() - start
        writer.wait_merging_threads()
        index.reload()
        asking, answered = answer(index, queries, with_snippets=False)
        # Snippets are so slow that a tenth of the queries stands for all.
        with_snippets, _ = answer(index, queries[: len(queries) // 10], with_snippets=True)
    print(json.dumps([indexing, asking, 10 * with_snippets, answered]))


if __name__ == "__main__":
    main()
