"""The figures of Vecino, Renedo, García-Palacios and Díaz, laid out as their text describes."""
