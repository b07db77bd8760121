"""The solver's tolerances, limits and tuned constants, each with its reason.

Only the first group decides how exact an answer is. The second decides whether one is found. The
rest change only the time that it takes. Sizes that are compiled into a kernel stay beside it.
"""

# --- When an answer is accepted -----------------------------------------------------------------

FORCE_TOLERANCE = 1e-5
"""Residual, over the loads and reactions. Forces are reported to four or five digits."""
MOTION_TOLERANCE = 1e-4
"""Next step, over the increment's displacement. Yielded steel is so soft that a small residual
alone can hide a large error in its strain."""
ROUND_OFF = 1e-10
"""A residual or a step below this share is the noise of summing many elements."""
LEAST_FORCE_SHARE = 1e-3
"""Of the forces before the increment. A structure that unloads fully is judged against this."""
LANCZOS_TOLERANCE = 5e-3
"""Of a mode's residual. Its frequency is right to about the square of this."""
DAVIDSON_TOLERANCE = 5e-4
"""Of ω², before a mode's last correction. That correction leaves a tenth of the error or less."""

# --- When an increment is cut back, and when a search gives up ------------------------------------

MOST_ITERATIONS = 25
"""Newton's method converges in under ten where it converges well, so a smaller step is cheaper."""
MOST_ITERATIONS_WITH_FRICTION = 80
"""The edge of a sliding zone moves only a few nodes in each iteration."""
CUTBACK = 3
"""A failed increment is divided by this. Halving would more often fail a second time."""
SMALLEST_INCREMENT = 1e-4
"""Of the step: nine cutbacks. What fails at this size is a limit load, not a hard increment."""
EASY_ITERATIONS, GROWTH = 6, 1.5
"""After so few iterations the next increment grows, by less than a cutback would shrink it."""
STIFFENINGS = (1e-3, 1e-2, 1e-1)
"""Shares by which the diagonal of an indefinite K is raised. More would hide real instability."""
MOST_BACKTRACKS, BACKTRACK_TOLERANCE = 6, 0.8
"""Of the slope at the start. It is loose, because a full step keeps convergence quadratic."""
MOST_SEARCHES, SEARCH_TOLERANCE = 20, 0.3
"""The same with friction, where a loose search cycles between sticking and sliding."""
LONGEST_STEP = 8.0
"""In Newton steps. A tangent that sticks is far too stiff for a contact that goes on to slide."""
MOST_LANCZOS_VECTORS = 600
"""It bounds the memory, and is ten times the 60 bending modes that a case can ask for."""

# --- Short cuts in Newton's method. A plain structure takes none. ---------------------------------

LEAST_ENTRIES_OF_A_COSTLY_FACTOR = 500_000
"""Below this a new tangent costs little more than the forces, so corrections would save nothing."""
FEWEST_CORRECTIONS, MOST_CORRECTIONS = 2, 20
"""After each Newton step. The first two are always made, since they teach the secants."""
MOST_SECANTS = MOST_CORRECTIONS
"""So one run of corrections forgets none of its own steps."""
SLOWEST_FALL = 0.65
"""Of Δu · r from one correction to the next. If it falls more slowly, a new tangent pays."""
CORRECTIONS_AN_ITERATION = 4
"""So many make about the progress of one Newton step, when an increment is judged easy or hard."""
TOLERANCE_BEFORE_CORRECTIONS = 0.2
"""Of the linear solve, when corrections will follow and remove its error."""
FALSE_RISE = 4
"""A step that raises the residual this much has strained a part by turning it."""
MOST_DRIFT = 6e-3
"""The share by which a kept stiffness may be out of date. It is well below the error of a solve."""

# --- Short cuts in the linear solve. A plain structure takes none. --------------------------------

TIGHTEST_SOLVE, LOOSEST_SOLVE = 0.05, 0.3
"""Relative error of conjugate gradients. Newton's next iteration removes the rest."""
MOST_GRADIENT_ITERATIONS = 30
"""A factor that needs more is too old, and is renewed."""
NEGLIGIBLE_CHANGE = 0.02
"""Of a diagonal entry. It is below the error of a solve, so the old factor serves as well."""
SPEED_OF_FACTORISING = 4
"""Arithmetic per second, over that of a substitution, which waits for memory."""
LEAST_INTERFACE_COST_TO_KEEP = 3
"""In substitutions. At the speed above, a cheaper interface is renewed in less time than the one
further iteration that keeping it would risk."""
LEAST_STEADY_COST_TO_KEEP = 30
"""In substitutions. Below it, modes are found sooner on a new, exact factor."""
LEAST_ENTRIES_TO_ROUND = 500_000
"""A smaller factor stays in the processor's cache, so single precision would gain nothing."""
MOST_MODE_CORRECTIONS = 5
"""Modes that need more were not close to the last ones, and Lanczos iteration takes over."""

# --- Threads --------------------------------------------------------------------------------------

LEAST_ENTRIES_TO_SHARE = 8e6
"""In substitution. Waking a thread takes as long as a million entries."""
LEAST_OPERATIONS_FOR_BLAS_THREADS = 2e9
"""Of one panel. A smaller one is finished before waking BLAS's threads has paid."""
LEAST_OPERATIONS_TO_SHARE = 2e7
"""Of a group's factorisation. One thread finishes less before the others have woken."""
FEWEST_RUNS = 12
"""Subtrees are joined up to this fraction of the work, so that threads still get even shares."""
FEWEST_ELEMENTS_IN_A_RUN = 24
"""In assembly. A shorter run does not repay handing it to a thread."""
FEWEST_POINTS_TO_SHARE_FORCES = 10_000
"""Of integration points. The forces at fewer take less time than waking a thread."""
