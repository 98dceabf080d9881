"""Between the public functions and the methods: axes, batches, set-up, and the choice of method.

Each `entry` here gets checked arguments. It sets up a job, and has `lines.for_each_line` apply one
kernel to the array's vectors, as rows. That kernel calls the methods.
"""
