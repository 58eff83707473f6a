"""The text of each PDF in a folder by pypdf: pypdf_extract.py FOLDER

Prints the seconds, and the texts by file name.
"""

import json
import sys
import time
from pathlib import Path

from pypdf import PdfReader

texts = {}
start = time.perf_counter()
for path in sorted(Path(sys.argv[1]).glob("*.pdf")):
    texts[path.stem] = "\n".join(page.extract_text() for page in PdfReader(path).pages)
print(json.dumps([time.perf_counter() - start, texts]))
