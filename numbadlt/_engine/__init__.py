"""Between the front and the algorithms: batches, axes, set-up, and the choice of method.

The front calls the `entry` kernels here with arguments that it has checked.
"""
