"""Checks src/tensor/tensorflow/gpu-ops.ts against the kernels that a release of TensorFlow registers.

    pip install tensorflow==VERSION && python scripts/gpu/check_registrations.py

It needs the GPU wheel, not tensorflow-cpu, but neither a GPU nor CUDA.
"""

import re
import sys
from pathlib import Path

import tensorflow as tf
from tensorflow.python.framework import kernels, op_def_registry

FLOAT64, INT32, INT64, BOOL = (t.as_datatype_enum for t in (tf.float64, tf.int32, tf.int64, tf.bool))
# The types with which the backend uses each attribute. Any other is an int32 size or axis.
TYPES = {"T": FLOAT64, "Tparams": FLOAT64, "Tindices": INT64, "output_type": INT64}
CASTS = [(FLOAT64, BOOL), (BOOL, FLOAT64), (FLOAT64, INT64), (INT64, FLOAT64)]


def runs_on_gpu(op, types):
    """Whether a GPU kernel takes these types, and keeps none but int32 arguments on the host."""
    definition = op_def_registry.get(op)
    type_of = {a.name: a.type or types.get(a.type_attr, INT32) for a in [*definition.input_arg, *definition.output_arg]}
    return any(
        kernel.device_type in ("GPU", "DEFAULT")
        and all(types.get(c.name, INT32) in c.allowed_values.list.type for c in kernel.constraint)
        and all(type_of[name] == INT32 for name in kernel.host_memory_arg)
        for kernel in kernels.get_registered_kernels_for_op(op).kernel
    )


def is_served(op):
    uses = [{"SrcT": source, "DstT": target} for source, target in CASTS] if op == "Cast" else [TYPES]
    return all(runs_on_gpu(op, types) for types in uses)


if __name__ == "__main__":
    if not tf.test.is_built_with_gpu_support():
        sys.exit("This TensorFlow has no GPU kernels. Install tensorflow, not tensorflow-cpu.")
    ops = sys.argv[1:] or re.findall(r"'([A-Z]\w+)'", (Path(__file__).parents[2] / "src/tensor/tensorflow/gpu-ops.ts").read_text())
    missing = [op for op in ops if not is_served(op)]
    print(f"TensorFlow {tf.__version__}: {len(ops) - len(missing)} of {len(ops)} ops have a float64 GPU kernel.")
    sys.exit(f"These have none: {', '.join(missing)}" if missing else 0)
