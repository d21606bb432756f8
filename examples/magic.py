"""Write the polytope of n × n magic squares as JSON: magic.py N [SUM]"""

import json
import sys

n, total = int(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 1
cells = [(i, j) for i in range(n) for j in range(n)]
A = [[int(cell[axis] == k) for cell in cells] for axis in (0, 1) for k in range(n)]
A += [[int(i == j) for i, j in cells], [int(i + j == n - 1) for i, j in cells]]
print(json.dumps({"A": A, "y": [total] * len(A)}))
