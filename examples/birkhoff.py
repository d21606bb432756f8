"""Print the n × n doubly stochastic matrices, dilated t times (default 1), as a latdist file.

python examples/birkhoff.py 6 | latdist ehrhart -
python examples/birkhoff.py 6 100 | latdist count -
"""

import json
import sys

if __name__ == "__main__":
    n, t, *_ = *map(int, sys.argv[1:]), 1
    rows = [[int(cell // n == i) for cell in range(n * n)] for i in range(n)]
    columns = [[int(cell % n == i) for cell in range(n * n)] for i in range(n)]
    print(json.dumps({"A": rows + columns, "y": [t] * (2 * n)}))
