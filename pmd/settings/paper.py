"""The [paper] section."""

from pydantic import Field

from pmd.settings.section import Section


class PaperSettings(Section):
    """The published values, where there are any. `None` is scaled to the plant."""

    iterations: int = Field(default=100, ge=1)
    """Applies when the solver has neither a time limit nor iterations of its own."""
    particles: int = Field(default=300, ge=1)
    inertia: float = Field(default=0.5, ge=0, le=1)
    personal_pull: float = Field(default=2, ge=0, le=100)
    global_pull: float = Field(default=2, ge=0, le=100)
    start_lots: float = Field(default=20, gt=0, le=1e12)
    """Outer positions start between 0 and this."""

    inner_particles: int = Field(default=32, ge=1)
    inner_iterations: int = Field(default=100, ge=1, le=10**9)

    outer_penalty: float | None = Field(default=None, ge=0, le=1e18)
    """Money for each hour over capacity."""
    inner_penalty: float | None = Field(default=None, ge=0, le=1e18)
    """Money for each piece that is used but not there."""

    epsilon: float | None = Field(default=None, ge=0)
    """A weak particle is reborn if its fitness is at least this much money below the best."""
    rebirth_forgets: bool = True
    """Whether a reborn particle loses its personal best."""

    population: int = Field(default=100, ge=2)
    crossover: float = Field(default=0.8, ge=0, le=1)
    mutation: float = Field(default=0.2, ge=0, le=1)
