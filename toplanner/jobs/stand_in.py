"""A worker that needs no compiling, as it runs the search in plain Python."""

import os
import warnings

if __name__ == "__main__":
    os.environ["NUMBA_DISABLE_JIT"] = "1"
    # The kernels count on whole numbers that wrap round and on infinities, at which NumPy warns.
    warnings.filterwarnings("ignore", category=RuntimeWarning, module=r"toplanner\.solvers\.search")
    from toplanner.jobs.worker import main

    main()
