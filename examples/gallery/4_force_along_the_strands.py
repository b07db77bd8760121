"""
Edit a chart of the report
==========================

``result.plot`` gives any chart of the report as a matplotlib figure. This one shows the force in
each strand along a tendon with two deviators.
"""

import tendonfem

result = tendonfem.run("box-girder", set={"damage.breaks": [8, 14, 11, 17], "bond.stress": "3 MPa"})
figure = result.plot("force-along")
figure.suptitle("Four of 19 strands cut, with a bond stress of 3 MPa")
figure.show()
