"""
A broken strand recovers
========================

With frictional bond, a broken strand regains its force over more than a metre of grout. The picture
shows the strands near the void after two breaks, shortened ten times along the tendon.
"""

import pyvista

import tendonfem

case = tendonfem.load_case("lee-kang", "beam").replace(
    void={"transfer_length": None}, bond={"stress": "3 MPa"}, damage={"breaks": [2, 3]}
)
grid = tendonfem.run(case).grid()
z = grid.cell_centers().points[:, 2]
is_strand = (grid["strand"] > 0) & (grid["recovered"] == 1)
strands = grid.extract_cells(is_strand & (abs(z - 5) < 2))

plotter = pyvista.Plotter(window_size=(1000, 500))
plotter.add_mesh(
    strands.scale([1, 1, 0.1]),
    scalars="axial_stress_MPa",
    clim=(0, 1800),
    scalar_bar_args={"title": "Axial stress (MPa)\n", "fmt": "%.0f", "position_x": 0.2},
)
plotter.view_vector((1, 0.6, 0.3), viewup=(0, 1, 0))
plotter.camera.zoom(1.8)
plotter.show()
