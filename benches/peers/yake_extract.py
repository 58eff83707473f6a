"""Prints the seconds that YAKE takes for ten phrases a document: yake_extract.py CORPUS"""

import json
import sys
import time

import yake

with open(sys.argv[1], encoding="utf-8") as lines:
    texts = [json.loads(line)["text"] for line in lines]
extractor = yake.KeywordExtractor(top=10)
start = time.perf_counter()
for text in texts:
    extractor.extract_keywords(text)
print(time.perf_counter() - start)
