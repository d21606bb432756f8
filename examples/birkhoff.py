"""Print the Birkhoff polytope B_n, the n × n doubly stochastic matrices, as a latdist file.

python examples/birkhoff.py 6 | latdist ehrhart -
"""

import json
import sys

if __name__ == "__main__":
    n = int(sys.argv[1])
    rows = [[int(cell // n == i) for cell in range(n * n)] for i in range(n)]
    columns = [[int(cell % n == i) for cell in range(n * n)] for i in range(n)]
    print(json.dumps({"A": rows + columns, "y": [1] * (2 * n)}))
