from cadlink.spec import *
from cadlink.synthesis.selection import select as solve
