"""`span`: the load that a simply supported girder with external tendons can carry."""
