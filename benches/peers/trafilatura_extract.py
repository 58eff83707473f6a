"""The main text of each page by trafilatura, with its defaults: trafilatura_extract.py FOLDER

Prints the seconds, and the texts by file name.
"""

import json
import sys
import time
from pathlib import Path

import trafilatura

files = sorted(Path(sys.argv[1]).glob("*.html"))
pages = {file.stem: file.read_text("utf-8", errors="replace") for file in files}
start = time.perf_counter()
texts = {name: trafilatura.extract(page) or "" for name, page in pages.items()}
print(json.dumps([time.perf_counter() - start, texts]))
