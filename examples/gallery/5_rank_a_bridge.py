"""
Rank a bridge's tendons
=======================

``assess`` reads an inspection sheet and gives each tendon's corrosion margin: how much deeper its
pits can grow before it is lost. The sheet here is made up.
"""

import tendonfem

result = tendonfem.assess("../inspection.csv", workers=1, samples=200)
result.plot(result.charts[0]).show()
print(result.finding())
