"""python -m benchmarks [derive] [firmware] [arrays] [modal]"""

import importlib
import os
import sys

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"  # before NumPy is imported

for name in sys.argv[1:] or ("derive", "firmware", "arrays", "modal"):
    print(f"## {name}\n", flush=True)
    importlib.import_module(f"benchmarks.{name}").main()
