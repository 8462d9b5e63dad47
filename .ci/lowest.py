"""Print the lowest version that setup.cfg allows of each package, as constraints for pip."""

import re
from pathlib import Path

declared = (Path(__file__).parent.parent / "setup.cfg").read_text(encoding="utf-8")
for name, floor in sorted(set(re.findall(r"^ +([\w-]+)(?:\[\w+\])?>=(\S+)$", declared, re.M))):
    print(f"{name}=={floor}")
