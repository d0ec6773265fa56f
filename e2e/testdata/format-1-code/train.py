import json
import sys

import util

print(json.dumps({"value": util.SCALE * len(sys.argv[1])}))
