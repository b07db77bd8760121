"""The 3D pictures, the viewer and the files for ParaView."""

from tendonfem.runtime.moved import names_of

__getattr__ = names_of("tendonfem.post.scene.stage_view")  # released as one module
