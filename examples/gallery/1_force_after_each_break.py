"""
The force hardly drops
======================

Strands of the Lee-Kang tendon break one by one. Each broken strand re-anchors in the grout, so the
tendon keeps much more force than its share of whole strands suggests.
"""

import matplotlib.pyplot as plt

import tendonfem

result = tendonfem.run("lee-kang", "beam", set={"analysis.rupture": "mean"})
broken = range(len(result.stages))

figure, axes = plt.subplots(layout="constrained")
axes.plot(broken, [100 * share for share in result.forces_left], "o-", label="Tendon force")
axes.plot(broken, [100 * (1 - count / 7) for count in broken], "--", label="Share of strands left")
axes.set(xlabel="Strands cut, of 7", ylabel="Share of the intact value (%)")
axes.legend()
plt.show()
print(result.finding())
