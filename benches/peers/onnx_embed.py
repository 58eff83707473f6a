"""Embeds with onnxruntime: onnx_embed.py MODEL CORPUS [f32|int8]

Prints the seconds and all cosines. Like scp, it runs one text at a time on each core.
"""

import json
import os
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import onnxruntime
from onnx import TensorProto, helper, numpy_helper
from onnxruntime.quantization import quantize_dynamic
from safetensors.numpy import load_file
from tokenizers import Tokenizer

folder = Path(sys.argv[1])
config = json.loads((folder / "config.json").read_bytes())
weights = load_file(folder / "model.safetensors")
width, heads = config["hidden_size"], config["num_attention_heads"]
nodes: list[Any] = []
constants: list[Any] = []


def constant(value: Any) -> str:
    constants.append(numpy_helper.from_array(np.asarray(value), f"c{len(constants)}"))
    return f"c{len(constants) - 1}"


def op(kind: str, *inputs: str, **attributes: Any) -> str:
    nodes.append(helper.make_node(kind, inputs, [f"n{len(nodes)}"], **attributes))
    return f"n{len(nodes) - 1}"


def linear(x: str, name: str) -> str:
    product = op("MatMul", x, constant(weights[f"{name}.weight"].T))
    return op("Add", product, constant(weights[f"{name}.bias"]))


def norm(x: str, name: str) -> str:
    scale, bias = (constant(weights[f"{name}.LayerNorm.{part}"]) for part in ("weight", "bias"))
    return op("LayerNormalization", x, scale, bias, epsilon=config["layer_norm_eps"])


def layer(x: str, name: str) -> str:
    def split(part: str, order: list[int]) -> str:
        by_head = constant([0, 0, heads, width // heads])
        projected = linear(x, f"{name}.attention.self.{part}")
        return op("Transpose", op("Reshape", projected, by_head), perm=order)

    scores = op("MatMul", split("query", [0, 2, 1, 3]), split("key", [0, 2, 3, 1]))
    attention = op("Softmax", op("Mul", scores, constant(np.float32((width / heads) ** -0.5))))
    mixed = op(
        "Transpose", op("MatMul", attention, split("value", [0, 2, 1, 3])), perm=[0, 2, 1, 3]
    )
    attended = linear(
        op("Reshape", mixed, constant([0, 0, width])), f"{name}.attention.output.dense"
    )
    x = norm(op("Add", attended, x), f"{name}.attention.output")
    expanded = op("Gelu", linear(x, f"{name}.intermediate.dense"))
    return norm(op("Add", linear(expanded, f"{name}.output.dense"), x), f"{name}.output")


def build() -> Any:
    """BERT for one text without padding, which is the quickest way to run it on a CPU."""
    word, position, segment = (
        weights[f"embeddings.{name}_embeddings.weight"]
        for name in ("word", "position", "token_type")
    )
    placed = op("Gather", constant(position + segment[0]), "positions")
    x = norm(op("Add", op("Gather", constant(word), "ids"), placed), "embeddings")
    for number in range(config["num_hidden_layers"]):
        x = layer(x, f"encoder.layer.{number}")
    describe = helper.make_tensor_value_info
    inputs = [describe(name, TensorProto.INT64, [1, "n"]) for name in ("ids", "positions")]
    output = describe(x, TensorProto.FLOAT, [1, "n", width])
    graph = helper.make_graph(nodes, "bert", inputs, [output], constants)
    return helper.make_model(graph, opset_imports=[helper.make_opsetid("", 20)], ir_version=9)


def serialized(precision: str = "f32") -> bytes:
    if precision == "f32":
        return bytes(build().SerializeToString())
    if precision != "int8":
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "int8.onnx")
        # As ours: the linear layers only, with a scale for each output. Without `reduce_range`,
        # its sums saturate on a CPU without VNNI.
        quantize_dynamic(
            build(), path, op_types_to_quantize=["MatMul"], per_channel=True, reduce_range=True
        )
        return path.read_bytes()


def embed(text: str) -> Any:
    ids = tokenizer.encode(text).ids
    return session.run(None, {"ids": [ids], "positions": [list(range(len(ids)))]})[0][0].mean(
        axis=0
    )


options = onnxruntime.SessionOptions()
options.intra_op_num_threads = 1
session = onnxruntime.InferenceSession(serialized(*sys.argv[3:]), options)
tokenizer = Tokenizer.from_file(str(folder / "tokenizer.json"))
tokenizer.no_padding()
tokenizer.enable_truncation(256)
with open(sys.argv[2], encoding="utf-8") as lines:
    texts = [json.loads(line)["text"] for line in lines]
start = time.perf_counter()
with ThreadPoolExecutor(os.cpu_count()) as pool:
    means = list(pool.map(embed, texts))
seconds = time.perf_counter() - start
vectors = np.array(means) / np.linalg.norm(means, axis=1, keepdims=True)
print(json.dumps([seconds, (vectors @ vectors.T).tolist()]))
