"""The Fourier methods' vector machine: writing its programs, estimating their cost, running them.

A table's passes are the same at every point, so they are written once as a program, which one
precompiled kernel interprets. The instruction set is in kernels/opcodes.py.
"""
