"""Prints the seconds that fit_transform alone takes: sklearn_fit.py CORPUS PARAMETERS FIELD..."""

import ast
import json
import sys
import time

from sklearn.feature_extraction.text import TfidfVectorizer

path, parameters, *fields = sys.argv[1:]
with open(path, encoding="utf-8") as lines:
    rows = [json.loads(line) for line in lines]
columns = [[row[field] for row in rows] for field in fields]
start = time.perf_counter()
matrices = [TfidfVectorizer(**ast.literal_eval(parameters)).fit_transform(it) for it in columns]
print(time.perf_counter() - start)
