"""
A short void is worse
=====================

This sweep varies the void's length and the stressing of a made-up tendon of 19 strands. In a short
void, the strands that are left must stretch over a short length, so they rupture sooner.
"""

import matplotlib.pyplot as plt

import tendonfem

vary = {"void.length": "100mm..2000mm:20", "tendon.stressing": [0.5, 0.6, 0.7]}
table = tendonfem.sweep("box-girder", "axial", vary=vary).to_dataframe()

figure, axes = plt.subplots(layout="constrained")
for stressing, rows in table.groupby("tendon.stressing"):
    axes.plot(rows["void.length"], rows["lambda_crit"], "o-", label=f"{stressing:.0%}")
axes.set(xlabel="Length of the void (m)", ylabel="Critical share of broken strands, λcrit")
axes.legend(title="Stressing")
plt.show()
