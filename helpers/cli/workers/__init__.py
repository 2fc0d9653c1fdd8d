"""From a job to an executed notebook.

`pool` or `dask_pool` hands each of the `jobs` to `one_job`. That asks `kernels` for a kernel, which
the `kernel_launcher` starts, and runs the notebook on it through the `papermill_client`.
"""
