"""Systems → programs for the machine in kernels/machine.py. Plain Python; nothing runs here."""
